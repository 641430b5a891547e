//! Rules that start with `not`, `exists` or `test`. No fact starts their matches, so a reset has to.

use super::{EntryId, Network, ROOT};
use crate::context::Context;
use crate::rules::logical::Loss;
use crate::rules::shape::JoinKind;

#[derive(Clone, Copy, PartialEq)]
enum Start {
    Test,
    Not,
    Exists,
}

impl Context {
    /// Deletes what the starting joins have passed on, and keeps them from passing on more.
    pub(in crate::rules) fn hold_starting_joins(&mut self) {
        for kind in [Start::Test, Start::Not] {
            for at in (0..self.rules.network.starts.len()).rev() {
                if self.rules.network.start_kind(at) == kind {
                    let token = std::mem::take(&mut self.rules.network.starts[at].1);
                    token.get().into_iter().for_each(|token| self.delete_token(token, Loss::Inherited));
                }
            }
        }
    }

    /// Starts the joins that are being held, newest first: the tests, and then the nots.
    pub(in crate::rules) fn start_joins(&mut self) {
        for kind in [Start::Exists, Start::Test, Start::Not] {
            for at in (0..self.rules.network.starts.len()).rev() {
                let network = &self.rules.network;
                if network.start_kind(at) == kind && network.starts[at].1.get().is_none() {
                    self.start_join(at);
                }
            }
        }
    }

    pub(super) fn start_join(&mut self, at: usize) {
        let join = self.rules.network.starts[at].0;
        self.extend(join, ROOT, EntryId::NONE);
        let Network { tokens, starts, .. } = &mut self.rules.network;
        starts[at].1 =
            Some(tokens[ROOT].first_child).filter(|&it| tokens[it].join == join).unwrap_or_default();
    }
}

impl Network {
    fn start_kind(&self, at: usize) -> Start {
        match self.joins[self.starts[at].0 as usize].shape.kind {
            JoinKind::Not(_) => Start::Not,
            JoinKind::Exists(_) => Start::Exists,
            _ => Start::Test,
        }
    }
}
