//! The constant description of a program's templates and rules.
//!
//! The compiler decides which patterns and joins are shared. Their order among their siblings, which
//! decides the order of firing, follows at run time from the order in which the rules are defined.

pub use clp_front::language::patterns::*;

use crate::constraint::{Constraint, SlotDefault};
use crate::context::Context;
use crate::error::Origin;
use crate::program::{Stages, Thunk};
use crate::{Result, Value};

/// A compiled test, given the values of the variables that it uses.
pub type Predicate = fn(&[Value], &mut Context) -> Result<bool>;
pub type PurePredicate = fn(&[&Value]) -> Result<bool>;

/// A rule's compiled actions, given the values of the variables that they use.
pub type Actions = fn(&[Value], &mut Context) -> Result<()>;

pub struct Rulebase {
    pub templates: &'static [Template],
    /// In the order in which `reset` asserts them.
    pub deffacts: &'static [Deffacts],
    pub rules: &'static [Rule],
    /// A node comes after its parent.
    pub nodes: &'static [Node],
    pub memories: &'static [Memory],
    /// A join comes after its parent.
    pub joins: &'static [Join],
    /// For each module, the modules that would see a template that it gains at run time.
    pub importers: &'static [&'static [u32]],
    /// Whether a match is still needed once it has fired: by `refresh`, or by a rule that is defined late.
    pub keeps_fired_matches: bool,
    /// Whether a match that comes and goes can be noticed: through auto-focus, or a test with effects.
    pub matching_has_effects: bool,
}

impl Rulebase {
    pub const EMPTY: Self = Self {
        templates: &[],
        deffacts: &[],
        rules: &[],
        nodes: &[],
        memories: &[],
        joins: &[],
        importers: &[],
        keeps_fired_matches: false,
        matching_has_effects: false,
    };
}

pub struct Template {
    pub name: &'static str,
    pub module: u32,
    /// The other modules that import it.
    pub importers: &'static [u32],
    pub stages: Stages,
    pub layout: Layout,
    /// The root of its pattern tree.
    pub tree: Option<u32>,
    pub patience: Patience,
}

/// How far the changes to a template's facts can be matched out of turn without anyone noticing.
#[derive(Clone, Copy)]
pub struct Patience {
    /// A new fact can be matched later, if still before any change that does not overtake it.
    pub can_wait: bool,
    /// A fact can go before the facts that wait have been matched: it blocks nothing and supports nothing.
    pub can_overtake: bool,
    /// Both hold, and some join of its facts [is consumed](Join::is_consumed).
    pub is_consumed: bool,
}

impl Patience {
    pub const FULL: Self = Self { can_wait: true, can_overtake: true, is_consumed: false };
    pub const NONE: Self = Self { can_wait: false, can_overtake: false, is_consumed: false };
}

#[derive(Clone, Copy)]
pub enum Layout {
    Slots {
        slots: &'static [Slot],
    },
    /// An ordered fact, kept as one multislot.
    Ordered,
    /// An ordered fact that no pattern takes a multifield from. Up to [`MAX_FLAT`] fields are kept like slots.
    Flat,
}

pub struct Slot {
    pub name: Value,
    pub is_multi: bool,
    pub default: SlotDefault,
    pub constraint: &'static Constraint<'static>,
    /// What `facet` and `multifacet` attached.
    pub facets: &'static [(&'static str, Value)],
}

pub struct Deffacts {
    pub stages: Stages,
    pub parts: &'static [Facts],
}

pub enum Facts {
    /// Facts of one template, in CLIPS's syntax. Text costs rustc nothing, however much there is.
    Written(u32, &'static str),
    Computed(Thunk),
}

pub struct Rule {
    pub name: &'static str,
    pub origin: Origin,
    pub line: u32,
    pub module: u32,
    pub salience: Salience,
    pub auto_focus: bool,
    /// Whether the facts that its actions assert wait, where they can, for a later change to overtake them.
    pub defers: bool,
    /// The end join of each alternative.
    pub ends: &'static [u32],
    pub actions: Actions,
}

#[derive(Clone, Copy)]
pub enum Salience {
    Constant(i32),
    Computed(Thunk),
}

/// One step in matching a fact against the patterns of its template.
pub struct Node {
    pub parent: Option<u32>,
    pub kind: NodeKind,
    pub length: Length,
    /// The parts of multislots that `tests` find at [`Place::LOADED`].
    pub loads: &'static [Part],
    pub tests: &'static [Test],
    /// Where a fact that gets this far is remembered.
    pub memory: Option<u32>,
    pub seat: Seat,
    /// A rule to blame if a test fails with an error.
    pub rule: u32,
}

#[repr(u8)]
pub enum NodeKind {
    Check,
    /// Goes on to the one child that is a branch for this part's value.
    Switch(Part),
    Branch(Value),
    /// Tries each length of a multifield, in a slot that has several.
    Split(Split),
}

/// The right input of some joins: the facts that match a pattern, or the matches of a group.
pub struct Memory {
    pub input: Input,
    /// The parts that an entry keeps. If there are none, it shares the fact's own address and slots.
    pub captures: &'static [Part],
    /// Which of an entry's values it is filed under.
    pub key: &'static [u16],
}

pub struct Join {
    pub parent: Option<u32>,
    pub kind: JoinKind,
    /// The values that select a bucket of the memory; for an end join, the arguments of the actions.
    pub key: &'static [Place],
    pub tests: &'static [Test],
    /// Must hold for a match to go on from a not or exists join.
    pub after: &'static [Test],
    /// Whether it opens only rules that retract or modify its fact, all of one module and salience.
    pub is_consumed: bool,
    /// The rule that an end join activates. For other joins, a rule to blame for an error.
    pub rule: u32,
}

#[repr(u8)]
pub enum Test {
    Same(Place, Place),
    Is(Place, Value),
    IsNot(Place, Value),
    Compare(Place, Comparison, Place),
    CompareTo(Place, Comparison, Value),
    /// The subject differs from all the others.
    NoneOf(Place, &'static [Place]),
    /// The subject is the same as one of the others.
    OneOf {
        subject: Place,
        places: &'static [Place],
        values: &'static [Value],
    },
    /// All the tests of some alternative hold.
    Any {
        of: &'static [&'static [Test]],
    },
    /// Code that needs no context, and so can read its operands where they lie.
    Pure(PurePredicate, &'static [Place]),
    Call(Predicate, &'static [Place]),
}

impl Test {
    /// The most places that a pure test can have.
    pub const PURE_OPERANDS: usize = 8;
}

/// What generated code leaves unsaid.
impl Node {
    pub const CHECK: Self = Self {
        parent: None,
        kind: NodeKind::Check,
        length: Length::Any,
        loads: &[],
        tests: &[],
        memory: None,
        seat: Seat::First,
        rule: 0,
    };
}

impl Join {
    pub const TEST: Self = Self {
        parent: None,
        kind: JoinKind::Test,
        key: &[],
        tests: &[],
        after: &[],
        is_consumed: false,
        rule: 0,
    };

    /// The memory on its right.
    pub(super) fn right_input(&self) -> Option<u32> {
        match self.kind {
            JoinKind::Positive(memory) | JoinKind::Not(memory) | JoinKind::Exists(memory) => Some(memory),
            JoinKind::Test | JoinKind::Feed(_) | JoinKind::End { .. } => None,
        }
    }
}

impl Memory {
    pub(super) fn feed(&self) -> Option<u32> {
        match self.input {
            Input::Group(feed) => Some(feed),
            Input::Pattern(_) => None,
        }
    }
}
