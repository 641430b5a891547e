//! Host functions: those that CLIPS code calls and Rust code defines.

use crate::language::{ConstructKind, Stages};

use super::Checker;
use crate::ir::{Callable, CallableId, Construct, Definition, Id as _, ModuleId};
use crate::source::Span;

/// What the Rust program around a library provides.
#[derive(Clone, Debug, Default)]
pub struct Host {
    pub functions: Vec<String>,
    /// Whether any function that is called but nowhere defined is the host's too.
    pub takes_undefined: bool,
}

impl Checker<'_> {
    pub(super) fn add_host(&mut self, host: &Host) {
        self.program.is_library = true;
        self.program.has_host = host.takes_undefined || !host.functions.is_empty();
        self.undefined_are_host = host.takes_undefined;
        for name in &host.functions {
            self.declare_host_function(name, Span::default());
        }
    }

    pub(super) fn declare_host_function(&mut self, name: &str, span: Span) -> CallableId {
        if let Some(&known) = self.host_functions.get(name) {
            return known;
        }
        let definition = Definition::Host(self.program.host_functions.len());
        let callable = self.program.callables.push(Callable::foreign(name, definition, span));
        self.program.host_functions.push(name.into());
        self.host_functions.insert(name.into(), callable);
        callable
    }

    /// To `eval` and `funcall`, a host or Gamma function is a deffunction that every module imports.
    pub(super) fn catalogue_foreign_functions(&mut self) {
        let mut functions: Vec<_> = self.host_functions.iter().chain(&self.gamma_functions).collect();
        functions.sort_by_key(|(_, callable)| **callable);
        for (name, callable) in functions {
            self.program.constructs.push(Construct {
                kind: ConstructKind::Deffunction,
                name: name.clone(),
                module: ModuleId::default(),
                importers: self.program.modules.ids().skip(1).collect(),
                stages: Stages::ALL,
                index: callable.index(),
                span: Span::default(),
            });
        }
    }
}
