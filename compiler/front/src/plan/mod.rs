//! Lays out what a checked program keeps in memory: the rule network, and the slots of instances.

mod network;
pub mod search;
mod slots;

pub use self::network::{Builder, Change, Join, Network, Node, Test};
use crate::ir::Program;

/// Gives the slots of instances their places. A [`Builder`] plans the network.
pub fn plan(program: &mut Program) {
    program.objects.lay_out();
}
