//! Rules that start with `not`, `exists` or `test`. No fact starts their matches, so a reset has to.

use crate::matcher::plan::JoinKind;
use crate::matcher::steps::unmatch::delete_token;
use crate::matcher::store::Store;
use crate::matcher::store::token::Partial;
use crate::matcher::support::Loss;
use crate::matcher::{Host, Matcher};

#[derive(Clone, Copy, PartialEq)]
enum Start {
    Test,
    Not,
    Exists,
}

/// Deletes what the starting joins have passed on, and keeps them from passing on more.
pub(crate) fn hold_starting_joins<H: Host>(host: &mut H) {
    for kind in [Start::Test, Start::Not] {
        for at in (0..host.matcher().starts.len()).rev() {
            if host.matcher().start_kind(at) == kind
                && let Some(token) = std::mem::take(&mut host.matcher_mut().starts[at].1).get()
            {
                delete_token(host, token, Loss::Inherited);
            }
        }
    }
}

/// Starts the joins that are being held, newest first: the tests, and then the nots.
pub(crate) fn start_joins<H: Host>(host: &mut H) {
    for kind in [Start::Exists, Start::Test, Start::Not] {
        for at in (0..host.matcher().starts.len()).rev() {
            if host.matcher().start_kind(at) == kind && host.matcher().starts[at].1.get().is_none() {
                start_join(host, at);
            }
        }
    }
}

pub(super) fn start_join<H: Host>(host: &mut H, at: usize) {
    let matcher = host.matcher_mut();
    // A join makes its own token before any other.
    let (join, token) = (matcher.starts[at].0, matcher.store.tokens.next_id());
    (matcher.joins[join].arrive)(host, join, Partial::star(Store::ROOT));
    let matcher = host.matcher_mut();
    if matcher.store.tokens.get(token).is_some_and(|token| token.join == join) {
        matcher.starts[at].1 = token;
    }
}

impl<H> Matcher<H> {
    fn start_kind(&self, at: usize) -> Start {
        match self.joins[self.starts[at].0].plan.shape.kind {
            JoinKind::Not(_) => Start::Not,
            JoinKind::Exists(_) => Start::Exists,
            _ => Start::Test,
        }
    }
}
