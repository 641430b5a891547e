//! Templates, facts and rules, from their syntax to the runtime's constant tables.
//!
//! A rule's left side goes through these steps:
//!
//! ```text
//! syntax -> normal -> resolve (with scope, geometry, condition, domain) -> layout -> place -> emit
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
mod query;
mod resolve;
mod rule;
mod scope;
mod sieve;
mod syntax;
mod template;

use crate::table::Builtin;
use std::collections::{BTreeSet, HashMap};

use crate::language::ConstructKind;

use crate::check::{Body, Checker};
use crate::diagnostic::Checked;
use crate::ir::rules::*;
use crate::ir::{Expr, FunctionId, ModuleId};
use crate::source::Span;
use crate::syntax::{self as tree, Cursor};

/// What the checker remembers from one form to the next.
#[derive(Default)]
pub struct State {
    objects: object::ObjectPatterns,
    /// The compiled tests, so that equal ones share a function.
    predicates: HashMap<condition::Signature, FunctionId>,
    /// The construct that is being read, if it is a rule or a deffacts.
    reading: Option<User>,
    users: HashMap<TemplateId, Vec<User>>,
    /// The templates that some pattern matches.
    matched: BTreeSet<TemplateId>,
    /// The templates that some code or deffacts asserts.
    asserted: BTreeSet<TemplateId>,
    /// In a rule's actions, the variables that are known to hold facts of one template.
    addresses: HashMap<String, TemplateId>,
    definitions: Option<rule::Definitions>,
}

/// A construct that keeps a template from being redefined, for as long as it stands.
#[derive(Clone, PartialEq)]
struct User {
    kind: ConstructKind,
    module: ModuleId,
    name: String,
    span: Span,
}

impl Checker<'_> {
    /// Checks a construct, or gives `None` if its keyword is not one of ours.
    pub fn rule_construct(&mut self, keyword: &str, items: &[tree::Node], span: Span) -> Option<Checked<()>> {
        let cursor = |usage| Cursor::new(items, span, usage);
        let checked = match keyword {
            "deftemplate" => self.deftemplate(cursor(template::USAGE)),
            "deffacts" => self.deffacts(cursor(deffacts::USAGE)),
            "defrule" => self.defrule(cursor(rule::USAGE)),
            _ => return None,
        };
        self.rules.reading = None;
        Some(checked)
    }

    pub fn finish_rules(&mut self) {
        self.supply_initial_facts();
        self.note_importers();
    }
}

/// Lowers a special form, or gives `None` if `name` is not one of ours.
pub fn lower(body: &mut Body<'_, '_>, name: &str, items: &[tree::Node], span: Span) -> Option<Checked<Expr>> {
    let cursor = |usage| Cursor::new(items, span, usage);
    Some(match name {
        "assert" => fact::assert(body, cursor(fact::ASSERT_USAGE)),
        "modify" => fact::change(body, Builtin::Modify, cursor("`(modify FACT (SLOT VALUE ...) ...)`")),
        "duplicate" => {
            fact::change(body, Builtin::Duplicate, cursor("`(duplicate FACT (SLOT VALUE ...) ...)`"))
        }
        _ => return query::lower(body, name, items, span),
    })
}
