//! What the compiler emits for a program's templates and rules: constant tables, and the code that they name.

pub(crate) use clp_front::language::network::ClassPatterns;
pub use clp_front::language::network::Deferral;

use super::network::{Form, Network};
use crate::constraint::{Constraint, SlotDefault};
use crate::context::Context;
use crate::error::Origin;
pub use crate::matcher::plan::{Boundary, Comparison, Length, PURE_OPERANDS, Part, Place, Shared, Split};
pub use crate::matcher::read::{Match, Matched, Parts};
pub use crate::matcher::steps::Instance;
pub use crate::matcher::steps::walk::{Hits, Tree};
pub use crate::matcher::store::hash::Hash;
pub use crate::matcher::test::compare;
use crate::program::{Stages, Thunk};
use crate::{Kind, Result, Value};

pub type Steps = crate::matcher::steps::Steps<Context>;

/// For the constants of generated tests.
pub const fn symbol(name: &'static str) -> Value {
    Value::literal(Kind::Symbol, name)
}

/// A rule's compiled actions, given the values of the variables that they use.
pub type Actions = fn(&[Value], &mut Context) -> Result<()>;

/// Reads the variables of the [match in hand](Context::matched), and calls a rule's actions.
pub type Fire = fn(&mut Context) -> Result<()>;

pub struct Rulebase {
    pub templates: &'static [Template],
    /// In the order in which `reset` asserts them.
    pub deffacts: &'static [Deffacts],
    pub rules: &'static [RuleCode],
    pub network: &'static Network,
    pub specialised: &'static Specialised,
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
        network: &NO_NETWORK,
        specialised: &Specialised::NONE,
        importers: &[],
        matching_has_effects: false,
    };
}

/// The parts of the network that are code too. The general steps run the rest.
pub struct Specialised {
    /// Each with the joins that use it.
    pub instances: &'static [(Steps, &'static [u32])],
    /// Each with the number of its template.
    pub trees: &'static [(u32, Tree)],
    /// Each with the number of its rule.
    pub firings: &'static [(u32, Fire)],
    /// By the number of the class.
    pub class_trees: &'static [Option<Tree>],
}

impl Specialised {
    pub const NONE: Self = Self { instances: &[], trees: &[], firings: &[], class_trees: &[] };
}

static NO_NETWORK: Network =
    Network::new(&Form::Described { nodes: &[], memories: &[], joins: &[], rules: &[], classes: &[] });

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
