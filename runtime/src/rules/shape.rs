//! What the compiler emits for a program's templates and rules: constant tables, and the code that they name.

use std::ops::Deref;
use std::sync::OnceLock;

pub use clp_front::language::network::Deferral;
use clp_front::language::network::{self, Translate, encoding};
pub(crate) use clp_front::language::network::{
    ClassPatterns, JoinKind, Memory, NodeKind, SiblingOrder, Source,
};
pub use clp_front::language::patterns::{Boundary, Comparison, Length, Part, Place, Split};

pub use super::network::{Candidates, Hits, Match, Partner, Parts, compare};
use crate::constraint::{Constraint, SlotDefault};
use crate::context::Context;
use crate::error::Origin;
use crate::program::{Stages, Thunk};
use crate::{Kind, Result, Value};

pub(crate) type Node = network::Node<Value, Predicate>;
pub(crate) type Join = network::Join<Value, Predicate>;
pub(crate) type Test = network::Test<Value, Predicate>;
pub(crate) type Plan = network::Network<Value, Predicate>;

/// For the constants of generated tests.
pub const fn symbol(name: &'static str) -> Value {
    Value::literal(Kind::Symbol, name)
}

/// A test that is more than a comparison, given the values of the variables that it uses.
#[derive(Clone, Copy)]
pub enum Predicate {
    /// It needs no context, and so can read its operands where they lie.
    Pure(fn(&[&Value]) -> Result<bool>),
    Call(fn(&[Value], &mut Context) -> Result<bool>),
    #[cfg(feature = "eval")]
    Interpreted(u32),
}

impl Predicate {
    /// The most operands that a pure one can have.
    pub const PURE_OPERANDS: usize = 8;
}

/// A rule's compiled actions, given the values of the variables that they use.
pub type Actions = fn(&[Value], &mut Context) -> Result<()>;

/// The tests of a join as one loop, which finds the first of some entries to go with the match in hand.
pub type Search = fn(Match<'_>, Candidates) -> Partner;

/// The tests that follow a not, exists or test join. None leaves them to the general steps.
pub type Filter = fn(Match<'_>) -> Option<bool>;

/// A pattern tree as code, which lists the memories that a fact or an instance enters.
#[derive(Clone, Copy)]
pub struct Tree {
    pub walk: fn(Parts<'_>, &mut Hits),
    /// How many memories lie below its root. It stands for the tree only while just these are in use.
    pub memories: u32,
}

pub struct Rulebase {
    pub templates: &'static [Template],
    /// In the order in which `reset` asserts them.
    pub deffacts: &'static [Deffacts],
    pub rules: &'static [RuleCode],
    pub network: Option<&'static EncodedNetwork>,
    /// These four are numbered by the network.
    pub constants: &'static [Value],
    pub predicates: &'static [Predicate],
    pub searches: &'static [Search],
    pub filters: &'static [Filter],
    /// By the number of the class.
    pub class_trees: &'static [Option<Tree>],
    /// For each module, the modules that would see a template that it gains at run time.
    pub importers: &'static [&'static [u32]],
    /// Whether a match that comes and goes can be noticed: through auto-focus, or a test with effects.
    pub matching_has_effects: bool,
}

impl Rulebase {
    pub const EMPTY: Self = Self {
        templates: &[],
        deffacts: &[],
        rules: &[],
        network: None,
        constants: &[],
        predicates: &[],
        searches: &[],
        filters: &[],
        class_trees: &[],
        importers: &[],
        matching_has_effects: false,
    };

    pub(super) fn plan(&'static self) -> &'static Plan {
        static NO_RULES: Plan = Plan::EMPTY;
        let Some(EncodedNetwork { text, decoded }) = self.network else { return &NO_RULES };
        decoded.get_or_init(|| match encoding::decode(text) {
            Some(numbered) => Tables(self).network(&numbered),
            None => unreachable!("the compiler pins the runtime that reads what it encodes"),
        })
    }
}

/// The first engine decodes it, and all share the result.
pub struct EncodedNetwork {
    text: &'static str,
    decoded: OnceLock<Plan>,
}

impl EncodedNetwork {
    pub const fn new(text: &'static str) -> Self {
        Self { text, decoded: OnceLock::new() }
    }
}

struct Tables(&'static Rulebase);

impl Translate<u32, u32> for Tables {
    type Constant = Value;
    type Function = Predicate;

    fn constant(&mut self, &number: &u32) -> Value {
        self.0.constants[number as usize].clone()
    }

    fn function(&mut self, &number: &u32) -> Predicate {
        self.0.predicates[number as usize]
    }
}

/// Part of a construct: compiled into the program, or made at run time and freed with its last user.
pub enum Shared<T: ?Sized + 'static> {
    Compiled(&'static T),
    #[cfg(feature = "eval")]
    Built(std::sync::Arc<T>),
}

impl<T: ?Sized> Clone for Shared<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        match self {
            Self::Compiled(item) => Self::Compiled(item),
            #[cfg(feature = "eval")]
            Self::Built(item) => Self::Built(item.clone()),
        }
    }
}

impl<T: ?Sized> Deref for Shared<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        match self {
            Self::Compiled(item) => item,
            #[cfg(feature = "eval")]
            Self::Built(item) => item,
        }
    }
}

/// A compiled function, or the number of one that the interpreter runs.
#[derive(Clone, Copy)]
pub enum Code<F> {
    Compiled(F),
    #[cfg(feature = "eval")]
    Interpreted(u32),
}

impl Code<Thunk> {
    pub(super) fn call(self, cx: &mut Context) -> Result<Value> {
        match self {
            Self::Compiled(thunk) => thunk(cx),
            #[cfg(feature = "eval")]
            Self::Interpreted(function) => cx.interpret(function, &[]),
        }
    }
}

pub struct Template {
    pub name: &'static str,
    pub module: u32,
    /// The other modules that import it.
    pub importers: &'static [u32],
    pub stages: Stages,
    /// None if its facts are ordered.
    pub slots: Option<&'static [Slot]>,
    pub tree: Option<Tree>,
    pub deferral: Deferral,
}

pub struct Slot {
    pub name: Value,
    pub is_multi: bool,
    pub(crate) declaration: Declaration,
}

/// What a deftemplate says of a slot, besides its name.
pub(crate) enum Declaration {
    Compiled {
        default: SlotDefault,
        constraint: &'static Constraint<'static>,
        facets: &'static [(&'static str, Value)],
    },
    #[cfg(feature = "eval")]
    Built(Box<super::edit::BuiltSlot>),
}

/// What a slot holds when an assert does not mention it.
#[derive(Clone)]
pub(crate) enum Default {
    Required,
    Derived,
    Constant(Value),
    /// Computed when the template is defined.
    Once(Code<Thunk>),
    Dynamic(Code<Thunk>),
}

impl Slot {
    /// `facets` are what `facet` and `multifacet` attached.
    pub const fn new(
        name: &'static str,
        is_multi: bool,
        default: SlotDefault,
        constraint: &'static Constraint<'static>,
        facets: &'static [(&'static str, Value)],
    ) -> Self {
        let declaration = Declaration::Compiled { default, constraint, facets };
        Self { name: Value::literal(Kind::Symbol, name), is_multi, declaration }
    }

    pub(crate) fn default(&self) -> Default {
        match &self.declaration {
            Declaration::Compiled { default, .. } => match *default {
                SlotDefault::Required => Default::Required,
                SlotDefault::Derived => Default::Derived,
                SlotDefault::Constant(ref value) => Default::Constant(value.clone()),
                SlotDefault::Once(thunk) => Default::Once(Code::Compiled(thunk)),
                SlotDefault::Dynamic(thunk) => Default::Dynamic(Code::Compiled(thunk)),
            },
            #[cfg(feature = "eval")]
            Declaration::Built(slot) => slot.default.clone(),
        }
    }

    pub(crate) fn with_constraint<T>(&self, read: impl FnOnce(&Constraint<'_>) -> T) -> T {
        match &self.declaration {
            Declaration::Compiled { constraint, .. } => read(constraint),
            #[cfg(feature = "eval")]
            Declaration::Built(slot) => slot.with_constraint(read),
        }
    }

    pub(crate) fn facet(&self, name: &str) -> Option<&Value> {
        match &self.declaration {
            Declaration::Compiled { facets, .. } => facets.iter().find(|it| it.0 == name).map(|it| &it.1),
            #[cfg(feature = "eval")]
            Declaration::Built(slot) => slot.facets.iter().find(|it| it.0 == name).map(|it| &it.1),
        }
    }
}

pub struct Deffacts {
    pub module: u32,
    pub stages: Stages,
    pub parts: &'static [Facts],
}

pub enum Facts {
    /// Facts of one template, in CLIPS's syntax. Text costs rustc nothing, however much there is.
    Written(u32, Shared<str>),
    Computed(Code<Thunk>),
    /// The `(initial-fact)` of old programs, which is f-0.
    Initial(u32),
}

/// The rest of a rule is in the network.
pub struct RuleCode {
    pub(super) name: &'static str,
    pub(super) origin: Origin,
    pub(super) actions: Actions,
    pub(super) salience: Option<Thunk>,
}

impl RuleCode {
    /// `description` is how errors name its left side, and ends in the rule's name.
    pub const fn new(
        description: &'static str,
        file: &'static str,
        salience: Option<Thunk>,
        actions: Actions,
    ) -> Self {
        let name = description.split_at(Self::LEFT_SIDE.len()).1;
        Self { name, origin: Origin::new(description, file), actions, salience }
    }

    pub const LEFT_SIDE: &str = "the left side of defrule ";
}
