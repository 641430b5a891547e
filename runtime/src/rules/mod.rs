//! Facts and rules, as a program sees them. The `matcher` keeps their matches.
//!
//! | Module | Its job |
//! | --- | --- |
//! | `shape`, `network`, `rule` | What the compiler emits, and what an engine keeps of a rule |
//! | `facts`, `instances` | Working memory |
//! | `host`, `shortcuts` | What the matcher asks of the engine, and which work it may leave out |
//! | `salience`, `run` | Choosing and firing rules |
//! | `lifecycle`, `edit`, `interrupt` | Defining, `reset` and `clear`; constructs made at run time; stops |
//! | `trace` | `watch` |

pub mod builtins;
#[cfg(feature = "eval")]
mod edit;
pub(crate) mod facts;
mod host;
#[cfg(feature = "objects")]
mod instances;
mod interrupt;
mod lifecycle;
pub mod network;
mod rule;
mod run;
mod salience;
pub mod shape;
mod shortcuts;
#[cfg(test)]
#[cfg(feature = "eval")]
mod tests;
mod trace;

use self::facts::{Deferred, FactBase};
use self::network::{CompiledTerm, CompiledTest};
use self::rule::Rule;
use self::salience::Evaluation;
use self::shape::{ClassPatterns, Shared};
use crate::context::Context;
use crate::matcher::Matcher;
use crate::matcher::store::entity::Entities;
use crate::matcher::store::numbered::Numbered;
use crate::program::Program;
use crate::{Error, Value};

pub(crate) struct State {
    pub(crate) matcher: Matcher<Context>,
    pub(crate) facts: FactBase,
    deferred: Deferred,
    /// Those that are not defined yet, or not any more, among them.
    rules: Numbered<Rule>,
    compiled_tests: &'static [CompiledTest],
    compiled_terms: &'static [CompiledTerm],
    /// By the number of the class.
    pub(crate) classes: Shared<[ClassPatterns]>,
    /// The modules in focus, the current one last.
    pub(crate) focus: Vec<u32>,
    evaluation: Evaluation,
    has_breakpoints: bool,
    is_running: bool,
    pub(crate) is_halted: bool,
    /// Whether the rule that is firing has called `return`.
    pub(crate) leaves_module: bool,
    pub(crate) activity: Activity,
    /// Whether what has lost its logical support is being removed.
    is_settling: bool,
    /// Whether a match that comes and goes can be noticed: through auto-focus, or a test with effects.
    matching_has_effects: bool,
    /// The first error of a test. A change always runs to its end, so that the network stays whole.
    failure: Option<Error>,
    /// What `get-beta-memory-resizing` answers.
    pub(crate) claims_resizing: bool,
    /// A buffer for the arguments of a rule's actions.
    arguments: Vec<Value>,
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
        let network = rulebase.network.read();
        let mut rules: Numbered<_> = network.rules.iter().zip(rulebase.rules).map(Rule::compiled).collect();
        rulebase.specialised.firings.iter().for_each(|&(rule, fire)| rules[rule].fire = Some(fire));
        Self {
            matcher: Matcher::new(&network.plan, rulebase.specialised.instances),
            facts: FactBase::new(rulebase),
            deferred: Deferred::default(),
            rules,
            compiled_tests: &network.tests,
            compiled_terms: &network.terms,
            classes: Shared::Compiled(&network.classes),
            focus: vec![0],
            evaluation: Evaluation::WhenDefined,
            has_breakpoints: false,
            is_running: false,
            is_halted: false,
            leaves_module: false,
            activity: Activity::Idle,
            is_settling: false,
            matching_has_effects: rulebase.matching_has_effects,
            failure: None,
            claims_resizing: true,
            arguments: Vec::new(),
            #[cfg(feature = "eval")]
            builder: None,
        }
    }

    #[inline(always)]
    pub(crate) fn entities(&self) -> &Entities {
        &self.matcher.store.entities
    }

    #[inline(always)]
    pub(crate) fn entities_mut(&mut self) -> &mut Entities {
        &mut self.matcher.store.entities
    }

    /// Whether the program has rules, or has had any.
    #[inline(always)]
    pub(crate) fn has_rules(&self) -> bool {
        !self.rules.is_empty()
    }
}
