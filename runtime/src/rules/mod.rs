//! Facts, rules and the agenda.
//!
//! | Module | Its job |
//! | --- | --- |
//! | `shape`, `rule` | What the compiler emits, and what an engine keeps of a rule |
//! | `arena`, `blocks`, `table`, `hash` | Storage |
//! | `entity`, `facts` | Working memory |
//! | `network` | Keeping the matches up to date as working memory changes |
//! | `logical` | Truth maintenance |
//! | `agenda`, `run` | Choosing and firing rules |
//! | `lifecycle`, `edit`, `interrupt` | Defining, `reset` and `clear`; constructs made at run time; stops |
//! | `trace` | `watch` |

pub(crate) mod agenda;
mod arena;
mod blocks;
pub mod builtins;
#[cfg(feature = "eval")]
mod edit;
pub(crate) mod entity;
pub(crate) mod facts;
mod hash;
mod interrupt;
mod lifecycle;
mod logical;
mod network;
mod rule;
mod run;
pub mod shape;
mod table;
#[cfg(test)]
#[cfg(feature = "eval")]
mod tests;
mod trace;

use self::agenda::Agenda;
use self::entity::Entities;
use self::facts::{Deferred, FactBase};
use self::logical::Logic;
use self::network::Network;
use self::rule::Rule;
use self::shape::{ClassPatterns, Shared};
use crate::program::Program;
use crate::{Error, Value};

pub(crate) struct State {
    pub(crate) entities: Entities,
    pub(crate) facts: FactBase,
    deferred: Deferred,
    /// Those that are not defined yet, or not any more, among them.
    rules: Vec<Rule>,
    /// By the number of the class.
    pub(crate) classes: Shared<[ClassPatterns]>,
    network: Network,
    logic: Logic,
    pub(crate) agenda: Agenda,
    /// The modules in focus, the current one last.
    pub(crate) focus: Vec<u32>,
    is_running: bool,
    pub(crate) is_halted: bool,
    /// Whether the rule that is firing has called `return`.
    pub(crate) leaves_module: bool,
    pub(crate) activity: Activity,
    /// Whether a match that comes and goes can be noticed: through auto-focus, or a test with effects.
    matching_has_effects: bool,
    /// The first error of a test. A change always runs to its end, so that the network stays whole.
    failure: Option<Error>,
    /// What `get-beta-memory-resizing` answers.
    pub(crate) claims_resizing: bool,
    /// Buffers, kept to save allocating them.
    test_arguments: Vec<Value>,
    action_arguments: Vec<Value>,
    /// The plan of the network, once rules can be added to it.
    #[cfg(feature = "eval")]
    builder: Option<Box<clp_front::plan::Builder>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Activity {
    Idle,
    /// A test or a salience is being computed.
    Matching,
    /// A change was given up half way.
    Interrupted,
}

impl State {
    pub(crate) fn new(program: &'static Program) -> Self {
        let rulebase = program.rulebase;
        let plan = rulebase.plan();
        Self {
            entities: Entities::default(),
            facts: FactBase::new(rulebase),
            deferred: Deferred::default(),
            rules: plan.rules.iter().zip(rulebase.rules).map(Rule::compiled).collect(),
            classes: Shared::Compiled(&plan.classes),
            network: Network::new(rulebase),
            logic: Logic::default(),
            agenda: Agenda::default(),
            focus: vec![0],
            is_running: false,
            is_halted: false,
            leaves_module: false,
            activity: Activity::Idle,
            matching_has_effects: rulebase.matching_has_effects,
            failure: None,
            claims_resizing: true,
            test_arguments: Vec::new(),
            action_arguments: Vec::new(),
            #[cfg(feature = "eval")]
            builder: None,
        }
    }

    /// Whether the program has rules, or has had any.
    #[inline(always)]
    pub(crate) fn has_rules(&self) -> bool {
        !self.rules.is_empty()
    }
}
