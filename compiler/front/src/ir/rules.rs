//! The checked templates, deffacts and rules of a program.

use crate::language::Constant;
use crate::language::patterns::Comparison;
pub use crate::language::patterns::Place as Location;

use super::left_side::{Alternative, Audience};
use crate::ir::{Constraint, ConstructId, FunctionId, LocalId, ModuleId, SlotDefault, Table, define_id};
use crate::source::Span;

define_id!(TemplateId, RuleId);

#[derive(Clone, Debug, Default)]
pub struct Rulebase {
    pub templates: Table<TemplateId, Template>,
    pub deffacts: Vec<Deffacts>,
    pub rules: Table<RuleId, Rule>,
    /// Those of the object patterns.
    pub audiences: Vec<Audience>,
    /// For each module, the modules that would import a template that it gains at run time.
    pub importers: Vec<Vec<ModuleId>>,
    /// What object patterns have in place of a template. It has a slot for each that any of them names.
    pub object_template: Option<TemplateId>,
}

#[derive(Clone, Debug)]
pub struct Template {
    pub construct: ConstructId,
    pub comment: Option<String>,
    /// None if it is implied by an ordered fact or pattern.
    pub slots: Option<Vec<Slot>>,
}

#[derive(Clone, Debug)]
pub struct Slot {
    pub name: String,
    pub span: Span,
    pub is_multi: bool,
    pub constraint: Constraint,
    pub default: SlotDefault,
    pub facets: Vec<(String, Constant)>,
}

#[derive(Clone, Debug)]
pub struct Deffacts {
    /// What gives it its module and stages. For `initial-fact`, that is the template.
    pub construct: ConstructId,
    pub parts: Vec<Facts>,
}

#[derive(Clone, Debug)]
pub enum Facts {
    /// Constant facts of one template, in CLIPS's syntax.
    Written(TemplateId, String),
    Computed(FunctionId),
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub construct: ConstructId,
    pub salience: Salience,
    pub auto_focus: bool,
    pub alternatives: Vec<Alternative>,
    /// From `declare` or the first pattern to `=>`, inclusive.
    pub left_side: Span,
    pub actions: FunctionId,
    pub addresses: Vec<Address>,
}

/// A parameter of a rule's actions that holds a matched fact.
#[derive(Clone, Debug)]
pub struct Address {
    pub local: LocalId,
    pub template: TemplateId,
}

#[derive(Clone, Copy, Debug)]
pub enum Salience {
    Constant(i32),
    Computed(FunctionId),
}

#[derive(Clone, Debug)]
pub enum Test<P> {
    /// `eq`, or with `false` `neq`.
    Same(bool, P, P),
    Is(bool, P, Constant),
    Compare(P, Comparison, P),
    CompareTo(P, Comparison, Constant),
    Any(Vec<Vec<Test<P>>>),
    Call(FunctionId, Vec<P>),
}

/// The name of the last parameter of a test for `=(...)`. No variable can have it.
pub const COMPARED_FIELD: &str = "the field";
