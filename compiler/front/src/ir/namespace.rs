//! Which construct a name means, given the modules and what they import and export.

use std::collections::HashMap;

use super::{Table, Transaction, define_id};
use crate::ir::objects::Handler;
use crate::ir::{CallableId, Id as _};
use crate::language::{ConstructKind, Stages};
use crate::source::Span;

define_id!(
    /// The default is `MAIN`.
    ModuleId,
    ConstructId,
);

#[derive(Clone, Debug)]
pub struct Module {
    pub name: String,
    pub stages: Stages,
    pub exports: Vec<Port>,
    pub imports: Vec<(ModuleId, Port)>,
    /// Its `defmodule`. `MAIN` need not have one.
    pub source: Option<Span>,
}

impl Module {
    pub fn new(name: &str, stages: Stages) -> Self {
        Self { name: name.into(), stages, exports: Vec::new(), imports: Vec::new(), source: None }
    }

    pub fn exports(&self, kind: ConstructKind, name: &str) -> bool {
        self.exports.iter().any(|port| port.admits(kind, name))
    }
}

/// Picks out constructs. `None` stands for all.
#[derive(Clone, Debug, Default)]
pub struct Port {
    pub kind: Option<ConstructKind>,
    pub name: Option<String>,
}

impl Port {
    fn admits(&self, kind: ConstructKind, name: &str) -> bool {
        let is_portable =
            !matches!(kind, ConstructKind::Defrule | ConstructKind::Deffacts | ConstructKind::Definstances);
        is_portable
            && self.kind.is_none_or(|own| own == kind)
            && self.name.as_ref().is_none_or(|own| own == name)
    }
}

#[derive(Clone, Debug)]
pub struct Construct {
    pub kind: ConstructKind,
    pub name: String,
    pub module: ModuleId,
    /// The other modules that see it.
    pub importers: Vec<ModuleId>,
    pub stages: Stages,
    /// Its index in the table of its kind.
    pub index: usize,
    /// Of its name.
    pub span: Span,
    pub written: Written,
}

impl Construct {
    pub fn is_visible_from(&self, module: ModuleId) -> bool {
        self.module == module || self.importers.contains(&module)
    }

    pub fn reference(&self) -> Reference {
        (self.kind, self.index)
    }
}

/// A construct by its kind and index, which stay the same when a function or a global is defined again.
pub type Reference = (ConstructKind, usize);

/// What there is to know of the text of a construct, a method or a handler.
#[derive(Clone, Debug, Default)]
pub struct Written {
    /// `None` if it is implied.
    pub source: Option<Span>,
    /// The constructs that it names, which cannot be removed while it stands.
    pub uses: Vec<Reference>,
}

/// The constructs that stand now, by name.
#[derive(Clone, Debug, Default)]
pub struct Names(HashMap<String, Vec<ConstructId>>);

impl Names {
    pub fn insert(&mut self, name: &str, id: ConstructId) {
        self.0.entry(name.into()).or_default().push(id);
    }

    pub fn remove(&mut self, name: &str, id: ConstructId) {
        if let Some(namesakes) = self.0.get_mut(name) {
            namesakes.retain(|&other| other != id);
            if namesakes.is_empty() {
                self.0.remove(name);
            }
        }
    }

    /// Ends a transaction on the constructs that these are the names of.
    pub(super) fn end(&mut self, constructs: &mut Table<ConstructId, Construct>, keeps: bool) {
        if !keeps {
            for &id in constructs.added() {
                self.remove(&constructs[id].name, id);
            }
            for (id, old) in
                constructs.changed().iter().filter(|(id, old)| old.stages != constructs[*id].stages)
            {
                self.insert(&old.name, *id);
            }
        }
        constructs.end(keeps);
    }
}

impl super::Program {
    /// The modules that stand now, in order of definition.
    pub fn live_modules(&self) -> impl Iterator<Item = ModuleId> {
        self.modules.entries().filter(|(_, module)| module.stages.is_open()).map(|(id, _)| id)
    }

    /// The constructs that stand now, in no order.
    pub fn live_constructs(&self) -> impl Iterator<Item = (ConstructId, &Construct)> {
        self.names.0.values().flatten().map(|&id| (id, &self.constructs[id]))
    }

    pub fn find_module(&self, name: &str) -> Option<ModuleId> {
        self.live_modules().find(|&module| self.modules[module].name == name)
    }

    /// The constructs of a kind and name, in whatever module.
    pub fn named(&self, kind: ConstructKind, name: &str) -> impl Iterator<Item = (ConstructId, &Construct)> {
        let all = self.names.0.get(name).into_iter().flatten();
        all.map(|&id| (id, &self.constructs[id])).filter(move |(_, construct)| construct.kind == kind)
    }

    /// The construct that `module` itself defines.
    pub fn find_in(
        &self,
        module: ModuleId,
        kind: ConstructKind,
        name: &str,
    ) -> Option<(ConstructId, &Construct)> {
        self.named(kind, name).find(|(_, construct)| construct.module == module)
    }

    /// The construct that a name means in `module`. `MODULE::name` reaches whatever that module exports.
    pub fn find(&self, module: ModuleId, kind: ConstructKind, name: &str) -> Option<&Construct> {
        let Some((owner, name)) = name.contains(':').then(|| name.split_once("::")).flatten() else {
            return self.named(kind, name).map(|it| it.1).find(|construct| construct.is_visible_from(module));
        };
        let owner =
            self.find_module(owner).filter(|&it| it == module || self.modules[it].exports(kind, name))?;
        self.find_in(owner, kind, name).map(|it| it.1)
    }

    /// Whether `importer` would see a construct of `owner`, by way of any other modules.
    pub fn imports(&self, importer: ModuleId, owner: ModuleId, kind: ConstructKind, name: &str) -> bool {
        let (mut providers, mut next) = (vec![importer], 0);
        while let Some(&module) = providers.get(next) {
            for (exporter, port) in &self.modules[module].imports {
                if port.admits(kind, name)
                    && self.modules[*exporter].exports(kind, name)
                    && !providers.contains(exporter)
                {
                    if *exporter == owner {
                        return true;
                    }
                    providers.push(*exporter);
                }
            }
            next += 1;
        }
        false
    }

    /// The modules that would import a construct of `owner`.
    pub fn importers_of(&self, owner: ModuleId, kind: ConstructKind, name: &str) -> Vec<ModuleId> {
        if !self.modules[owner].exports(kind, name) {
            return Vec::new();
        }
        self.live_modules().filter(|&module| self.imports(module, owner, kind, name)).collect()
    }

    /// Ends a construct's life before this stage.
    pub fn retire(&mut self, id: ConstructId, stage: u32) {
        self.constructs[id].stages.1 = stage;
        self.names.remove(&self.constructs[id].name, id);
    }

    /// The place of a construct, a method or a handler that stands, and names one of `used` without being a part of one.
    pub fn user_of(&self, used: &[Reference]) -> Option<Span> {
        let others = || self.live_constructs().map(|it| it.1).filter(|it| !used.contains(&it.reference()));
        let generics = others().filter(|it| it.kind == ConstructKind::Defgeneric);
        let methods =
            generics.flat_map(|it| self.callables[CallableId::from_index(it.index)].definition().methods());
        let is_other = |handler: &&Handler| !used.contains(&(ConstructKind::Defclass, handler.class.index()));
        let handlers = self.objects.handlers.iter().filter(|it| it.stages.is_open()).filter(is_other);
        let all = others().map(|it| &it.written).chain(methods.map(|&it| &self.methods[it].written));
        let users =
            all.chain(handlers.map(|it| &it.written)).filter(|it| it.uses.iter().any(|it| used.contains(it)));
        users.filter_map(|it| it.source).min()
    }
}
