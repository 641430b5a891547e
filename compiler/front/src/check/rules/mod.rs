//! Templates, facts and rules.
//!
//! A rule's left side goes through these steps, and comes out as the IR's `left_side`:
//!
//! ```text
//! pattern -> normal -> resolve (with scope, geometry, condition, domain)
//! ```
//!
//! Its actions, and any test that is more than a comparison, become functions of the IR like any other.

mod condition;
mod deffacts;
mod domain;
mod fact;
mod geometry;
mod normal;
mod object;
mod pattern;
mod query;
mod resolve;
mod rule;
mod scope;

mod template;

use std::collections::{BTreeSet, HashMap};

use super::Checker;
use crate::ir::rules::*;
use crate::ir::{FunctionId, Id as _, Program};
use crate::language::ConstructKind;
pub use {
    deffacts::{deffacts, supply_initial_facts},
    fact::{assert, change},
    query::query,
    rule::defrule,
    template::{INITIAL_FACT, deftemplate, relation},
};

/// What the checker remembers from one form to the next.
#[derive(Default)]
pub struct State {
    objects: object::ObjectPatterns,
    /// The compiled tests, so that equal ones share a function.
    predicates: HashMap<condition::Signature, FunctionId>,
    /// The templates named `initial-fact` that some pattern matches.
    awaited: BTreeSet<TemplateId>,
    /// The templates that some code or deffacts asserts.
    asserted: BTreeSet<TemplateId>,
    definitions: Option<rule::Definitions>,
}

impl State {
    /// Forgets what a form that was taken back had added.
    pub fn forget_missing(&mut self, program: &Program) {
        let exists = |template: &TemplateId| template.index() < program.rulebase.templates.len();
        self.awaited.retain(exists);
        self.asserted.retain(exists);
        self.predicates.retain(|_, function| function.index() < program.functions.len());
        self.objects.audiences.retain(|_, number| *number < program.rulebase.audiences.len());
        self.definitions.take_if(|it| it.steps > program.steps.len());
    }
}

pub fn finish(checker: &mut Checker) {
    supply_initial_facts(checker);
    let program = &mut checker.program;
    // No port can name the empty name, so it passes only where all deftemplates do.
    let importers = |module| program.importers_of(module, ConstructKind::Deftemplate, "");
    program.rulebase.importers = program.modules.ids().map(importers).collect();
}
