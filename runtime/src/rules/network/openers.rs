//! Rules that open with `not`, `exists` or `test`. No fact starts their matches, so a reset has to.

use super::{Network, ROOT};
use crate::context::Context;
use crate::rules::arena::Id;
use crate::rules::logical::Loss;
use crate::rules::shape::JoinKind;

#[derive(Clone, Copy, PartialEq)]
enum Opener {
    Test,
    Not,
    Exists,
}

impl Context {
    /// Deletes what the opening joins have passed on, and keeps them from passing on more.
    pub(in crate::rules) fn hold_openers(&mut self) {
        for kind in [Opener::Test, Opener::Not] {
            for at in (0..self.rules.network.openers.len()).rev() {
                if self.rules.network.opener_kind(at) == kind {
                    let token = std::mem::take(&mut self.rules.network.openers[at].1);
                    token.get().into_iter().for_each(|token| self.delete_token(token, Loss::Inherited));
                }
            }
        }
    }

    /// Starts the opening joins that are being held, newest first: the tests, and then the nots.
    pub(in crate::rules) fn start_openers(&mut self) {
        for kind in [Opener::Exists, Opener::Test, Opener::Not] {
            for at in (0..self.rules.network.openers.len()).rev() {
                let network = &self.rules.network;
                if network.opener_kind(at) == kind && network.openers[at].1.get().is_none() {
                    self.start_opener(at);
                }
            }
        }
    }

    pub(super) fn start_opener(&mut self, at: usize) {
        self.rules.network.openers[at].1 = self.extend(self.rules.network.openers[at].0, ROOT, Id::NONE);
    }
}

impl Network {
    fn opener_kind(&self, at: usize) -> Opener {
        match self.joins[self.openers[at].0 as usize].shape.kind {
            JoinKind::Not(_) => Opener::Not,
            JoinKind::Exists(_) => Opener::Exists,
            _ => Opener::Test,
        }
    }
}
