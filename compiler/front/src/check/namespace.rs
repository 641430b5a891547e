//! Which construct a name means, given the modules and what they import and export.

use std::collections::{BTreeMap, HashMap};

use crate::language::{ConstructKind, Stages};

use super::{Checker, Name};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Action, Construct, ConstructId, Module, ModuleId, Program};
use crate::syntax::{Cursor, Node};

/// Everything that has been defined since the last `clear`.
#[derive(Default)]
pub(super) struct Namespace {
    pub current: ModuleId,
    pub modules: BTreeMap<ModuleId, Ports>,
    constructs: HashMap<String, Vec<ConstructId>>,
    pub has_redefined_main: bool,
}

#[derive(Default)]
pub(super) struct Ports {
    pub exports: Vec<Port>,
    pub imports: Vec<(ModuleId, Port)>,
}

/// Picks out constructs. `None` stands for all.
pub(super) struct Port {
    pub kind: Option<ConstructKind>,
    pub name: Option<String>,
}

impl Port {
    pub fn admits(&self, kind: ConstructKind, name: &str) -> bool {
        let is_portable =
            !matches!(kind, ConstructKind::Defrule | ConstructKind::Deffacts | ConstructKind::Definstances);
        is_portable
            && self.kind.is_none_or(|own| own == kind)
            && self.name.as_ref().is_none_or(|own| own == name)
    }
}

impl Namespace {
    pub fn new(program: &mut Program) -> Self {
        if program.modules.is_empty() {
            program.modules.push(Module { name: "MAIN".into(), stages: Stages::ALL });
        }
        Self { modules: BTreeMap::from([(ModuleId::default(), Ports::default())]), ..Self::default() }
    }

    pub fn exports(&self, module: ModuleId, kind: ConstructKind, name: &str) -> bool {
        self.modules[&module].exports.iter().any(|port| port.admits(kind, name))
    }

    /// The modules whose construct of this kind and name can be used in `module`, itself first.
    fn providers(&self, module: ModuleId, kind: ConstructKind, name: &str) -> Vec<ModuleId> {
        let mut found = vec![module];
        let mut next = 0;
        while let Some(importer) = found.get(next).copied() {
            for (exporter, port) in &self.modules[&importer].imports {
                if port.admits(kind, name) && self.exports(*exporter, kind, name) && !found.contains(exporter)
                {
                    found.push(*exporter);
                }
            }
            next += 1;
        }
        found
    }
}

impl Checker<'_> {
    pub fn current_module(&self) -> ModuleId {
        self.namespace.current
    }

    pub fn find_module(&self, name: &str) -> Option<ModuleId> {
        self.namespace.modules.keys().copied().find(|&module| self.program.modules[module].name == name)
    }

    pub fn expect_module(&self, name: Name<'_>) -> Checked<ModuleId> {
        self.find_module(name.text).ok_or_else(|| {
            let known = self.namespace.modules.keys().map(|&module| &*self.program.modules[module].name);
            let error =
                Diagnostic::error(name.span, format!("there is no module `{}`", name.text)).code("PRNTUTIL1");
            error.hint("define it with `defmodule` before this").suggest(name.text, known).into()
        })
    }

    /// Makes a module current, both here and when the program runs.
    pub fn enter_module(&mut self, module: ModuleId) {
        self.namespace.current = module;
        self.add_step(Action::EnterModule(module), false);
    }

    /// Reads the name of a construct. `MODULE::name` also makes that module current.
    pub fn construct_name<'n>(&mut self, cursor: &mut Cursor<'n>) -> Checked<Name<'n>> {
        let missing = |cursor: &Cursor<'_>| cursor.expected("a name").code("CSTRCPSR2");
        let (text, span) = cursor.accept(Node::as_symbol).ok_or_else(|| missing(cursor))?;
        let Some((module, text)) = text.split_once("::") else { return Ok(Name { text, span }) };
        if module.is_empty() || text.is_empty() || text.contains("::") {
            let error =
                Diagnostic::error(span, "`::` must stand between a module and a name").code("PRNTUTIL2");
            return Err(error.hint("write `MODULE::name`").into());
        }
        let module = self.expect_module(Name { text: module, span })?;
        self.enter_module(module);
        Ok(Name { text, span })
    }

    /// The constructs of a kind and name, in whatever module.
    pub(super) fn named(
        &self,
        kind: ConstructKind,
        name: &str,
    ) -> impl Iterator<Item = (ConstructId, &Construct)> {
        let all = self.namespace.constructs.get(name).into_iter().flatten();
        all.map(|&id| (id, &self.program.constructs[id])).filter(move |(_, construct)| construct.kind == kind)
    }

    /// The construct that `module` itself defines.
    pub fn find_in(&self, module: ModuleId, kind: ConstructKind, name: &str) -> Option<&Construct> {
        self.named(kind, name).map(|(_, construct)| construct).find(|construct| construct.module == module)
    }

    pub(super) fn visible_from(&self, module: ModuleId, kind: ConstructKind, name: &str) -> Vec<&Construct> {
        if self.named(kind, name).next().is_none() {
            return Vec::new();
        }
        let providers = self.namespace.providers(module, kind, name);
        providers.into_iter().filter_map(|provider| self.find_in(provider, kind, name)).collect()
    }

    /// The construct that a name means in the current module. `MODULE::name` reaches whatever that module exports.
    pub fn find(&self, kind: ConstructKind, name: &str) -> Option<&Construct> {
        let Some((module, name)) = name.split_once("::") else {
            return self.visible_from(self.current_module(), kind, name).first().copied();
        };
        let module = self.find_module(module)?;
        self.find_in(module, kind, name)
            .filter(|_| module == self.current_module() || self.namespace.exports(module, kind, name))
    }

    /// All constructs since the last `clear`, in no order.
    pub fn all_constructs(&self) -> impl Iterator<Item = &Construct> {
        self.namespace.constructs.values().flatten().map(|&id| &self.program.constructs[id])
    }

    /// Adds a construct to the current module, in place of any that it has of that kind and name.
    /// `index` is the construct's place in the table of its kind.
    pub fn define(&mut self, kind: ConstructKind, name: Name<'_>, index: usize) -> Checked<ConstructId> {
        let (module, stages) = (self.current_module(), self.stages_from_now());
        let replaced = self.named(kind, name.text).find(|(_, old)| old.module == module).map(|(id, _)| id);
        let (span, importers) = (name.span, Vec::new());
        let id = self.program.constructs.push(Construct {
            kind,
            name: name.text.into(),
            module,
            importers,
            stages,
            index,
            span,
        });
        if let Some(replaced) = replaced {
            self.retire(replaced);
        }
        self.namespace.constructs.entry(name.text.into()).or_default().push(id);
        self.refuse_conflict(kind, name).inspect_err(|_| self.retire(id)).map(|()| id)
    }

    /// Ends a construct's life.
    pub fn retire(&mut self, id: ConstructId) {
        self.program.constructs[id].importers = self.importers(&self.program.constructs[id]);
        self.program.constructs[id].stages.1 = self.stage();
        if let Some(namesakes) = self.namespace.constructs.get_mut(&self.program.constructs[id].name) {
            namesakes.retain(|&other| other != id);
        }
    }

    /// No module may see two constructs of one kind and name.
    pub(super) fn refuse_conflict(&self, kind: ConstructKind, name: Name<'_>) -> Checked<()> {
        if self.named(kind, name.text).nth(1).is_none() {
            return Ok(());
        }
        for &module in self.namespace.modules.keys() {
            if let [first, second, ..] = self.visible_from(module, kind, name.text)[..] {
                let (module, keyword) = (&self.program.modules[module].name, kind.keyword());
                let message = format!("module {module} would see two {keyword}s named `{}`", name.text);
                let mut error = Diagnostic::error(name.span, message).code("CSTRCPSR3");
                for other in [first, second].into_iter().filter(|other| other.span != name.span) {
                    error = error.related(
                        other.span,
                        format!("defined in {}", self.program.modules[other.module].name),
                    );
                }
                return Err(error.hint("rename one of them, or import less").into());
            }
        }
        Ok(())
    }

    fn importers(&self, construct: &Construct) -> Vec<ModuleId> {
        self.importers_of(construct.module, construct.kind, &construct.name)
    }

    /// The modules that would import a construct of `module`.
    pub fn importers_of(&self, module: ModuleId, kind: ConstructKind, name: &str) -> Vec<ModuleId> {
        if !self.namespace.modules.contains_key(&module) || !self.namespace.exports(module, kind, name) {
            return Vec::new();
        }
        let imports = |other: &ModuleId| self.namespace.providers(*other, kind, name)[1..].contains(&module);
        self.namespace.modules.keys().copied().filter(imports).collect()
    }

    fn live_constructs(&self) -> Vec<ConstructId> {
        self.namespace.constructs.values().flatten().copied().collect()
    }

    pub(super) fn record_importers(&mut self) {
        for id in self.live_constructs() {
            self.program.constructs[id].importers = self.importers(&self.program.constructs[id]);
        }
    }

    /// Forgets every construct and module, as `clear` does.
    pub(super) fn clear_namespace(&mut self) {
        self.live_constructs().into_iter().for_each(|id| self.retire(id));
        for &module in self.namespace.modules.keys().skip(1) {
            self.program.modules[module].stages.1 = self.stage();
        }
        self.namespace = Namespace::new(&mut self.program);
    }
}
