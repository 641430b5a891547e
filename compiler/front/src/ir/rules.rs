//! The checked templates, deffacts and rules of a program. The runtime's `shape` explains the network.

use crate::language::Constant;
use crate::language::patterns::{Comparison, Input, JoinKind, Length, Part, Place, Seat, Split};

use super::left_side::{Alternative, Audience};
use crate::ir::{Constraint, ConstructId, FunctionId, LocalId, ModuleId, SlotDefault, Table, define_id};
use crate::source::Span;

define_id!(TemplateId, RuleId);

#[derive(Debug, Default)]
pub struct Rulebase {
    pub templates: Table<TemplateId, Template>,
    pub deffacts: Vec<Deffacts>,
    pub rules: Table<RuleId, Rule>,
    pub network: Network,
    /// Those of the object patterns.
    pub audiences: Vec<Audience>,
    /// For each module, the modules that would import a template that it gains at run time.
    pub importers: Vec<Vec<ModuleId>>,
    /// Whether some rule is defined after others may have fired.
    pub has_late_rules: bool,
    /// What object patterns have in place of a template. It has a slot for each that any of them names.
    pub object_template: Option<TemplateId>,
}

impl Rulebase {
    /// The root of the one tree of all object patterns.
    pub fn object_root(&self) -> Option<u32> {
        self.network.roots.iter().find(|root| Some(root.0) == self.object_template).map(|root| root.1)
    }
}

#[derive(Debug)]
pub struct Template {
    pub construct: ConstructId,
    pub comment: Option<String>,
    /// None if it is implied by an ordered fact or pattern.
    pub slots: Option<Vec<Slot>>,
    /// Whether it is implied, and no pattern takes a multifield from it or has many fields.
    pub is_flat: bool,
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

#[derive(Debug)]
pub struct Deffacts {
    /// What gives it its module and stages. For `initial-fact`, that is the template.
    pub construct: ConstructId,
    pub parts: Vec<Facts>,
}

#[derive(Debug)]
pub enum Facts {
    /// Constant facts of one template, in CLIPS's syntax.
    Written(TemplateId, String),
    Computed(FunctionId),
}

#[derive(Debug)]
pub struct Rule {
    pub construct: ConstructId,
    pub salience: Salience,
    pub auto_focus: bool,
    pub alternatives: Vec<Alternative>,
    /// The end join of each alternative, once the network is planned.
    pub ends: Vec<u32>,
    pub actions: FunctionId,
    pub addresses: Vec<Address>,
}

/// A parameter of a rule's actions that holds a matched fact.
#[derive(Clone, Debug)]
pub struct Address {
    pub local: LocalId,
    pub template: TemplateId,
    /// Whether it is the first pattern's, in every alternative.
    pub is_first: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Salience {
    Constant(i32),
    Computed(FunctionId),
}

#[derive(Debug, Default)]
pub struct Network {
    pub nodes: Vec<Node<Place>>,
    pub memories: Vec<Memory>,
    pub joins: Vec<Join<Place>>,
    /// The root of each template's pattern tree.
    pub roots: Vec<(TemplateId, u32)>,
}

/// Where a variable is bound: a position in the match, and a part of the fact there.
/// While a pattern is being read, its own position is [`Place::FACT`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub position: u8,
    pub part: Part,
}

impl Location {
    /// For a variable that only some alternatives of a rule bind.
    pub const UNBOUND: Self = Self { position: Place::LOADED, part: Part::Slot(0) };
}

/// Here and below, `P` is first a [`Location`] and in the end a [`Place`].
#[derive(Debug)]
pub struct Node<P> {
    pub parent: Option<u32>,
    pub template: TemplateId,
    pub kind: NodeKind,
    pub length: Length,
    pub loads: Vec<Part>,
    pub tests: Vec<Test<P>>,
    pub memory: Option<u32>,
    pub seat: Seat,
    pub rule: RuleId,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind {
    Check,
    Switch(Part),
    Branch(Constant),
    Split(Split),
}

#[derive(Debug)]
pub struct Memory {
    pub input: Input,
    pub captures: Vec<Part>,
    pub key: Vec<u16>,
}

#[derive(Debug)]
pub struct Join<P> {
    pub parent: Option<u32>,
    pub kind: JoinKind,
    pub key: Vec<P>,
    pub tests: Vec<Test<P>>,
    pub after: Vec<Test<P>>,
    pub rule: RuleId,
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

impl<P: Copy> Test<P> {
    pub fn map_all<Q>(tests: &[Self], convert: &mut impl FnMut(P) -> Q) -> Vec<Test<Q>> {
        tests.iter().map(|test| test.map(convert)).collect()
    }

    fn map<Q>(&self, convert: &mut impl FnMut(P) -> Q) -> Test<Q> {
        match self {
            &Self::Same(sense, left, right) => Test::Same(sense, convert(left), convert(right)),
            Self::Is(sense, left, right) => Test::Is(*sense, convert(*left), right.clone()),
            &Self::Compare(left, comparison, right) => {
                Test::Compare(convert(left), comparison, convert(right))
            }
            Self::CompareTo(left, comparison, right) => {
                Test::CompareTo(convert(*left), *comparison, right.clone())
            }
            Self::Any(alternatives) => {
                Test::Any(alternatives.iter().map(|tests| Self::map_all(tests, convert)).collect())
            }
            Self::Call(function, arguments) => {
                Test::Call(*function, arguments.iter().map(|&it| convert(it)).collect())
            }
        }
    }
}
