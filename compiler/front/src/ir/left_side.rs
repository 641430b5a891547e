//! The left side of a rule, with its names resolved: what the plan of the network is made from.

use std::collections::BTreeSet;

use super::objects::ClassId;
use super::rules::{Location, TemplateId, Test};
use crate::language::Constant;
use crate::language::patterns::{Boundary, Length, Part, Place, Split};

/// One way for a rule to match, once `or` is multiplied out.
#[derive(Clone, Debug)]
pub struct Alternative {
    pub joins: Vec<Planned>,
    pub complexity: u32,
    /// How many joins give logical support.
    pub logical: u8,
    /// Where the parameters of the actions are bound.
    pub arguments: Vec<Location>,
}

/// A join that has not yet been looked for among those of other rules.
#[derive(Clone, Debug)]
pub struct Planned {
    pub quantifier: Quantifier,
    pub input: Input,
    /// What the key of a pattern is compared with.
    pub key: Vec<Location>,
    /// They include the comparisons that the key makes, without tests, since their order decides sharing.
    pub conditions: Vec<Condition>,
    pub after: Vec<Condition>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    Each,
    Not,
    Exists,
}

#[derive(Clone, Debug)]
pub enum Input {
    /// For a test join.
    None,
    Pattern(Path),
    Group(Vec<Planned>),
}

/// The way through the pattern tree to a memory.
#[derive(Clone, Debug)]
pub struct Path {
    pub template: TemplateId,
    pub steps: Vec<Step>,
    pub key: Vec<Part>,
    /// As in the pattern. If there is one, the last step is a leaf that stands for it.
    pub audience: Option<usize>,
    pub span: crate::source::Span,
}

#[derive(Clone, Debug)]
pub struct Step {
    /// The numbers of the slot and of the field in it.
    pub field: (usize, usize),
    pub kind: StepKind,
    pub length: Length,
    pub conditions: Vec<Condition>,
    pub ends_multislot: bool,
    /// How many single fields follow it in its slot.
    pub fields_after: usize,
}

#[derive(Clone, Debug)]
pub enum StepKind {
    Check,
    Switch(Part, Constant),
    Split(Split),
}

/// A condition with its names resolved. Nodes and joins are shared if these are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Constant(Constant),
    Variable(Location),
    /// A construct or a parameter: a letter for its kind, and its number.
    Numbered(char, usize),
    List(Vec<Shape>),
}

impl Shape {
    pub fn call(function: &str, arguments: impl IntoIterator<Item = Self>) -> Self {
        Self::List([Self::Constant(Constant::symbol(function))].into_iter().chain(arguments).collect())
    }

    /// `and` or `or` of one or more.
    pub fn connect(function: &str, mut all: Vec<Self>) -> Self {
        if all.len() == 1 { all.remove(0) } else { Self::call(function, all) }
    }

    /// Visits the letter and the number of each function and global.
    pub fn each_construct(&self, visit: &mut impl FnMut(char, usize)) {
        match self {
            &Self::Numbered(letter @ ('f' | 'g'), index) => visit(letter, index),
            Self::List(all) => all.iter().for_each(|shape| shape.each_construct(visit)),
            _ => {}
        }
    }

    pub fn each_location(&self, visit: &mut impl FnMut(Location)) {
        match self {
            Self::Variable(location) => visit(*location),
            Self::List(all) => all.iter().for_each(|shape| shape.each_location(visit)),
            Self::Constant(_) | Self::Numbered(..) => {}
        }
    }
}

/// One conjunct of a pattern or a join.
#[derive(Clone, Debug)]
pub struct Condition {
    pub shape: Shape,
    pub tests: Vec<Test<Location>>,
    /// What it adds to the rule's complexity.
    pub complexity: u32,
}

impl Condition {
    /// `?x` or `~?x` on a field.
    pub fn same(sense: bool, field: Location, other: Location) -> Self {
        let is_slot = |it: Location| matches!(it.part, Part::Slot(_));
        let is_local = other.position == Place::FACT;
        let is_special =
            if is_local { is_slot(field) && is_slot(other) } else { is_fixed(field) && is_fixed(other) };
        let shape = Shape::call(equality(sense, is_special), [field, other].map(Shape::Variable));
        Self { shape, tests: vec![Test::Same(sense, field, other)], complexity: 1 }
    }

    pub fn any(alternatives: Vec<Vec<Self>>) -> Self {
        let shapes = alternatives
            .iter()
            .map(|all| Shape::connect("and", all.iter().map(|it| it.shape.clone()).collect()));
        Self {
            shape: Shape::call("or", shapes),
            complexity: alternatives.iter().flatten().map(|condition| condition.complexity).sum(),
            tests: vec![Test::Any(alternatives.iter().map(|all| Self::tests_of(all)).collect())],
        }
    }

    pub fn tests_of(all: &[Self]) -> Vec<Test<Location>> {
        all.iter().flat_map(|condition| condition.tests.iter().cloned()).collect()
    }

    /// Whether it reads nothing but the pattern that it is in.
    pub fn is_local(&self) -> bool {
        let mut is_local = true;
        self.shape.each_location(&mut |location| is_local &= location.position == Place::FACT);
        is_local
    }
}

/// CLIPS has special forms of the comparisons of such fields, which it does not share with `eq` and `neq`.
pub fn is_fixed(location: Location) -> bool {
    !matches!(location.part, Part::Fields(..) | Part::Field(_, Boundary::AfterSplit(..)))
}

pub fn equality(sense: bool, is_special: bool) -> &'static str {
    [["neq", "eq"], ["%differs", "%same"]][usize::from(is_special)][usize::from(sense)]
}

/// Which instances a pattern is for, and which of their slots it reacts to. Patterns share a memory only if
/// these are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Audience {
    pub classes: Vec<ClassId>,
    pub slots: BTreeSet<String>,
}
