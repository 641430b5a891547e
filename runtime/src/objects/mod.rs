//! Classes, instances and messages.
//!
//! | Module | Its job |
//! | --- | --- |
//! | `model`, `tables` | The constant tables that the compiler emits, and those that hold now |
//! | `classes` | Finding classes, slots and instances in them by name |
//! | `store`, `slots`, `edit` | Instances, and what they hold |
//! | `making`, `change`, `deleting` | Their lives, in one `manner` or another |
//! | `message` | Messages that are chosen at run time, and the handlers that nobody wrote |
//! | `matching` | Keeping the rules' network up to date |
//! | `text`, `trace` | Instances to and from text, and what `watch` shows |
//! | `host` | What an engine offers to Rust |
//! | `builtins` | What programs and generated code call |

pub mod builtins;
mod change;
mod classes;
mod deleting;
mod edit;
mod host;
mod making;
pub(crate) mod manner;
#[cfg_attr(not(feature = "rules"), path = "no_matching.rs")]
pub(crate) mod matching;
mod message;
pub mod model;
mod slots;
mod store;
pub(crate) mod tables;
mod text;
mod trace;

use self::matching::Matching;
use self::model::Model;
use self::slots::Shared;
use self::store::{InstanceId, Store};
use crate::Value;

pub(crate) struct State {
    pub(crate) tables: tables::Tables,
    store: Store,
    shared: Vec<Shared>,
    /// For each slot whose default is computed when its class is defined, that value.
    computed_defaults: Vec<Value>,
    /// The slots that have been set in the instances that are being initialised.
    given: Vec<(InstanceId, u32)>,
    matching: Matching,
    /// What `get-class-defaults-mode` says. The checker applies it.
    pub(crate) is_conserving: bool,
}

impl State {
    pub(crate) fn share_slots(&mut self, count: usize) {
        self.shared.resize(count, Shared::UNUSED);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.store.bytes()
    }

    pub(crate) fn new(model: &'static Model) -> Self {
        Self {
            tables: tables::Tables::new(model),
            store: Store::default(),
            shared: vec![Shared::UNUSED; model.shared_slots],
            computed_defaults: Vec::new(),
            given: Vec::new(),
            matching: Matching::default(),
            is_conserving: false,
        }
    }
}
