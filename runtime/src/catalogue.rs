//! Finding and listing a program's constructs by name, as they stand in the current stage.
//!
//! Only built-ins with the effect `names` may use this: without one, the compiler leaves the list empty.

use crate::context::Context;
use std::collections::BTreeMap;

use crate::program::{Callable, Construct, ConstructKind, Global, Initial, Stages};
use crate::{Error, Multifield, Value};

/// The modules that a listing covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    Module(u32),
    All,
}

/// The lists of a program that has been opened for changes.
#[derive(Default)]
pub(crate) struct Edited {
    /// Each name, unless the module is gone.
    pub(crate) modules: Vec<Option<Box<str>>>,
    /// In order of definition, without the classes.
    pub(crate) constructs: Vec<Listed>,
    /// Those of each generic function that has changed.
    pub(crate) methods: BTreeMap<usize, Vec<ListedMethod>>,
    pub(crate) global_definitions: Vec<(Global, Initial)>,
}

/// A [`Construct`] that owns its name.
pub(crate) struct Listed {
    pub(crate) kind: ConstructKind,
    pub(crate) name: Box<str>,
    pub(crate) module: u32,
    pub(crate) importers: Box<[u32]>,
    pub(crate) index: usize,
}

impl From<&Construct<'_>> for Listed {
    fn from(&Construct { kind, name, module, importers, index, .. }: &Construct<'_>) -> Self {
        Self { kind, name: name.into(), module, importers: importers.into(), index }
    }
}

impl Listed {
    pub(crate) fn view(&self) -> Construct<'_> {
        let Self { kind, module, index, .. } = *self;
        Construct { kind, name: &self.name, module, importers: &self.importers, stages: Stages::ALL, index }
    }
}

/// Likewise a [`Method`](crate::program::Method).
#[derive(Clone)]
pub(crate) struct ListedMethod {
    pub(crate) index: i64,
    pub(crate) is_system: bool,
    pub(crate) min_arguments: usize,
    pub(crate) max_arguments: Option<usize>,
    /// The classes of each parameter, and whether it has a query.
    pub(crate) restrictions: Vec<(Vec<String>, bool)>,
    pub(crate) applies: Option<Callable>,
}

impl Construct<'_> {
    pub(crate) fn is_visible_from(&self, module: u32) -> bool {
        self.module == module || self.importers.contains(&module)
    }
}

impl Context {
    /// The numbers of the modules, in order of definition.
    pub(crate) fn modules(&self) -> impl Iterator<Item = u32> + use<> {
        let stand: Vec<_> = match &self.catalogue {
            Some(edited) => edited.modules.iter().map(Option::is_some).collect(),
            None => self.program.modules.iter().map(|module| module.stages.contains(self.stage)).collect(),
        };
        (0..).zip(stand).filter(|(_, stands)| *stands).map(|(module, _)| module)
    }

    pub(crate) fn module_name(&self, module: u32) -> &str {
        match &self.catalogue {
            Some(edited) => {
                edited.modules.get(module as usize).and_then(Option::as_deref).unwrap_or_default()
            }
            None => self.program.modules[module as usize].name,
        }
    }

    pub(crate) fn find_module(&self, name: &str) -> Option<u32> {
        let position = match &self.catalogue {
            Some(edited) => edited.modules.iter().position(|known| known.as_deref() == Some(name)),
            None => {
                self.program.modules.iter().position(|it| it.name == name && it.stages.contains(self.stage))
            }
        };
        position.map(|module| module as u32)
    }

    /// The constructs of one kind, in order of definition.
    pub(crate) fn constructs(&self, kind: ConstructKind) -> impl Iterator<Item = Construct<'_>> {
        let compiled = if self.catalogue.is_some() { &[] } else { self.program.constructs };
        let all = compiled
            .iter()
            .copied()
            .chain(self.catalogue.iter().flat_map(|edited| &edited.constructs).map(Listed::view));
        all.chain(self.class_constructs()).filter(move |it| it.kind == kind && it.stages.contains(self.stage))
    }

    /// The constructs that the modules of `scope` define, module by module.
    pub(crate) fn constructs_in(&self, kind: ConstructKind, scope: Scope) -> Vec<Construct<'_>> {
        let is_covered = |it: &Construct<'_>| scope == Scope::All || scope == Scope::Module(it.module);
        let mut constructs: Vec<_> = self.constructs(kind).filter(is_covered).collect();
        constructs.sort_by_key(|construct| construct.module);
        constructs
    }

    /// The construct with this [`Construct::index`].
    pub(crate) fn construct_at(&self, kind: ConstructKind, index: usize) -> Option<Construct<'_>> {
        self.constructs(kind).find(|construct| construct.index == index)
    }

    /// What `name` means in the current module, imports included, or what `MODULE::name` defines.
    pub(crate) fn find_construct(&self, kind: ConstructKind, name: &str) -> Option<Construct<'_>> {
        let mut constructs = self.constructs(kind);
        match name.split_once("::") {
            Some((module, name)) => {
                constructs.find(|it| it.name == name && self.module_name(it.module) == module)
            }
            None => constructs.find(|it| it.name == name && it.is_visible_from(self.module)),
        }
    }

    /// Like `find_construct`, but reports a name that means nothing.
    pub(crate) fn find_construct_or_report(&mut self, kind: ConstructKind, name: &str) -> Option<Listed> {
        let construct = self.find_construct(kind, name).as_ref().map(Listed::from);
        if construct.is_none() {
            self.report(&not_found(kind.keyword(), name));
        }
        construct
    }

    /// `MODULE::name`.
    pub(crate) fn qualified_name(&self, construct: &Construct<'_>) -> String {
        format!("{}::{}", self.module_name(construct.module), construct.name)
    }

    /// What the optional first argument of `function` asks for: a module, `*`, or else the current module.
    /// An unknown module is reported.
    pub(crate) fn scope(&mut self, function: &str, module: Option<&str>) -> Option<Scope> {
        let scope = match module {
            None => Some(Scope::Module(self.module)),
            Some("*") => Some(Scope::All),
            Some(name) => self.find_module(name).map(Scope::Module),
        };
        if scope.is_none() {
            self.report(&Error::argument_value(function, 1, "the name of a defmodule"));
        }
        scope
    }

    /// Prints the lines that `describe` gives for each construct, under a heading for each module if the
    /// scope is all of them. Returns the number of lines.
    pub(crate) fn print_constructs(
        &mut self,
        kind: ConstructKind,
        scope: Scope,
        describe: &dyn Fn(&Self, &Construct<'_>) -> Vec<String>,
    ) -> usize {
        self.print_modules(scope, &|cx, module| {
            let constructs = cx.constructs_in(kind, Scope::Module(module));
            constructs.into_iter().flat_map(|construct| describe(cx, &construct)).collect()
        })
    }

    /// Like `print_constructs`, given the lines for a whole module.
    pub(crate) fn print_modules(
        &mut self,
        scope: Scope,
        describe: &dyn Fn(&Self, u32) -> Vec<String>,
    ) -> usize {
        let mut count = 0;
        for module in self.modules().filter(|&module| scope == Scope::All || scope == Scope::Module(module)) {
            let indent = if scope == Scope::All { "   " } else { "" };
            if scope == Scope::All {
                let name = self.module_name(module).to_owned();
                self.print_fmt(format_args!("{name}:\n"));
            }
            for line in describe(self, module) {
                self.print_fmt(format_args!("{indent}{line}\n"));
                count += 1;
            }
        }
        count
    }

    /// The line that closes a listing, unless it was empty.
    pub(crate) fn print_tally(&mut self, count: usize, singular: &str, plural: &str) {
        if count > 0 {
            let noun = if count == 1 { singular } else { plural };
            self.print_fmt(format_args!("For a total of {count} {noun}.\n"));
        }
    }

    /// The body of `list-defrules` and its kin.
    pub(crate) fn list_constructs(&mut self, kind: ConstructKind, module: Option<&str>) {
        let plural = match kind {
            ConstructKind::Deffacts | ConstructKind::Definstances => kind.keyword().to_owned(),
            ConstructKind::Defclass => "defclasses".to_owned(),
            _ => format!("{}s", kind.keyword()),
        };
        if let Some(scope) = self.scope(&format!("list-{plural}"), module) {
            let count = self.print_constructs(kind, scope, &|_, construct| vec![construct.name.to_owned()]);
            self.print_tally(count, kind.keyword(), &plural);
        }
    }

    /// The body of `get-defrule-list` and its kin.
    pub(crate) fn construct_list(&mut self, kind: ConstructKind, module: Option<&str>) -> Multifield {
        let Some(scope) = self.scope(&format!("get-{}-list", kind.keyword()), module) else {
            return Multifield::new();
        };
        let name = |construct: Construct<'_>| match scope {
            Scope::All => Value::symbol(&self.qualified_name(&construct)),
            Scope::Module(_) => Value::symbol(construct.name),
        };
        self.constructs_in(kind, scope).into_iter().map(name).collect()
    }

    /// The body of `defrule-module` and its kin.
    pub(crate) fn construct_module(&mut self, kind: ConstructKind, name: &str) -> Value {
        // CLIPS takes a qualified name at its word.
        if let Some(module) = name.split_once("::").and_then(|(module, _)| self.find_module(module)) {
            return Value::symbol(self.module_name(module));
        }
        let construct = self.find_construct_or_report(kind, name);
        construct.map_or(Value::FALSE, |construct| Value::symbol(self.module_name(construct.module)))
    }
}

/// `what` is a noun such as `deftemplate`.
#[cold]
pub(crate) fn not_found(what: &str, name: &str) -> Error {
    Error::new("PRNTUTIL1", format!("There is no {what} named {name}."))
}
