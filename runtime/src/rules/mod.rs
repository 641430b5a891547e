//! Facts, rules and the agenda.
//!
//! | Module | Its job |
//! | --- | --- |
//! | `shape` | The constant tables that the compiler emits |
//! | `arena`, `blocks`, `hash` | Storage |
//! | `entity`, `facts` | Working memory |
//! | `network` | Keeping the matches up to date as working memory changes |
//! | `logical` | Truth maintenance |
//! | `agenda`, `run` | Choosing and firing rules |
//! | `lifecycle`, `trace` | Defining, `reset` and `clear`; and `watch` |

pub(crate) mod agenda;
mod arena;
mod blocks;
pub mod builtins;
pub(crate) mod entity;
pub(crate) mod facts;
mod hash;
mod lifecycle;
mod logical;
mod network;
mod run;
pub mod shape;
mod trace;

use self::agenda::Agenda;
use self::entity::Entities;
use self::facts::{FactBase, Waiting};
use self::logical::Logic;
use self::network::Network;
use self::shape::Place;
use crate::program::Program;
use crate::{Error, Value};

pub(crate) struct State {
    pub(crate) entities: Entities,
    pub(crate) facts: FactBase,
    waiting: Waiting,
    network: Network,
    logic: Logic,
    pub(crate) agenda: Agenda,
    /// The modules in focus, the current one last.
    pub(crate) focus: Vec<u32>,
    is_running: bool,
    pub(crate) is_halted: bool,
    /// Whether the rule that is firing has called `return`.
    pub(crate) leaves_module: bool,
    /// Whether a test or a salience is being computed.
    pub(crate) is_matching: bool,
    /// The first error of a test. A change always runs to its end, so that the network stays whole.
    failure: Option<Error>,
    /// What `get-beta-memory-resizing` answers.
    pub(crate) claims_resizing: bool,
    /// Buffers, kept to save allocating them.
    test_arguments: Vec<Value>,
    action_arguments: Vec<Value>,
}

impl State {
    pub(crate) fn new(program: &'static Program) -> Self {
        let rulebase = program.rulebase;
        let most_loads = rulebase.nodes.iter().map(|node| node.loads.len()).max().unwrap_or(0);
        Self {
            entities: Entities::new(1 + most_loads),
            facts: FactBase::new(rulebase),
            waiting: Waiting::default(),
            network: Network::new(rulebase),
            logic: Logic::default(),
            agenda: Agenda::new(program),
            focus: vec![0],
            is_running: false,
            is_halted: false,
            leaves_module: false,
            is_matching: false,
            failure: None,
            claims_resizing: true,
            test_arguments: Vec::new(),
            action_arguments: Vec::new(),
        }
    }

    /// A value of the match in hand.
    #[inline(always)]
    fn value(&self, place: Place) -> &Value {
        &self.entities.values[self.network.locate(place)]
    }
}
