//! What is done between changes, now and then: sweeping stale tokens away, and keeping stamps from running out.

use super::store::Stamp;
use super::store::token::{Token, TokenId};
use super::{Event, Host, Matcher, shortcuts};

/// How far the clock goes from one tidying to the next, and in one change between two words to the host.
const INTERVAL: u32 = 1024;
/// A sweep is not worth starting for fewer tokens.
const FEW_TOKENS: usize = 256;
/// Nor is it put off for more, on the strength of an earlier run.
const MANY_TOKENS: usize = 1 << 18;
/// The stamps are renumbered once the clock is here, which leaves as many again for the longest change.
const LATE: Stamp = Stamp(1 << 31);
const TOO_LATE: Stamp = Stamp(3 << 30);

pub(super) struct Upkeep {
    next_tidying: Stamp,
    next_poll: Stamp,
    /// How many tokens call for a sweep.
    sweep_at: usize,
}

impl Default for Upkeep {
    fn default() -> Self {
        Self { next_tidying: Stamp(INTERVAL), next_poll: Stamp(2 * INTERVAL), sweep_at: FEW_TOKENS }
    }
}

impl Upkeep {
    /// For a reset. The next run is likely to need as many tokens as this one, whose room is there.
    #[inline(always)]
    pub(super) fn start_over(&mut self) {
        *self = Self { sweep_at: self.sweep_at.min(MANY_TOKENS), ..Self::default() };
    }
}

/// Lets the host end a change that is taking long. A short one is never left half done.
#[inline(always)]
pub(super) fn poll_now_and_then<H: Host>(host: &mut H) {
    let matcher = host.matcher();
    if matcher.store.clock >= matcher.upkeep.next_poll {
        poll(host);
    }
}

#[cold]
#[inline(never)]
fn poll<H: Host>(host: &mut H) {
    let matcher = host.matcher_mut();
    let clock = matcher.store.clock;
    matcher.upkeep.next_poll = Stamp(clock.0 + INTERVAL);
    host.notify(if clock < TOO_LATE { Event::StillMatching } else { Event::Exhausted });
}

/// It must not be called in the middle of a change.
pub(crate) fn tidy<H: Host>(host: &mut H) {
    shortcuts::postponed::charge_rent(host);
    if host.matcher().store.clock >= LATE {
        shortcuts::unwind(host, |_| false);
        host.matcher_mut().renumber();
    }
    let matcher = host.matcher_mut();
    if matcher.store.tokens.len() >= matcher.upkeep.sweep_at {
        matcher.sweep();
    }
    // Some join has made a great many matches at once, and should not do so again before its next detour.
    let overdue = matcher.store.clock.0.saturating_sub(matcher.upkeep.next_tidying.0);
    if overdue as usize > matcher.joins.len() + INTERVAL as usize / 4 {
        matcher.joins.iter_mut().for_each(|join| join.patience = [0; 2]);
    }
    let (clock, upkeep) = (matcher.store.clock.0, &mut matcher.upkeep);
    (upkeep.next_tidying, upkeep.next_poll) = (Stamp(clock + INTERVAL), Stamp(clock + 2 * INTERVAL));
}

impl<H: Host> Matcher<H> {
    /// Whether the host should [`tidy`] before its next change.
    #[inline(always)]
    pub(crate) fn is_due(&self) -> bool {
        self.store.clock >= self.upkeep.next_tidying
    }

    pub(crate) fn make_due(&mut self) {
        self.upkeep.next_tidying = Stamp::default();
    }

    /// Frees every stale token. The next sweep waits for enough new ones to pay for it.
    pub(crate) fn sweep(&mut self) {
        let (before, mut linked) = (self.store.tokens.len(), 0);
        if std::mem::take(&mut self.store.has_losses) {
            // Most tokens lie after their parent, whose verdict then stands for all their ancestors.
            for id in self.store.tokens.ids() {
                let Token { partial, stamp, join, .. } = self.store.tokens[id];
                let Some(join) = self.joins.get(join) else { continue };
                let (entry, parent) =
                    (&self.store.entries[partial.entry], &self.store.tokens[partial.parent]);
                if join.is_linked {
                    linked += 1;
                } else if entry.stamp > stamp
                    || parent.stamp > stamp
                    || (partial.parent.index() > id.index() && !self.store.is_current(parent.partial, stamp))
                {
                    self.unfile(id);
                    self.store.free_token(id);
                }
            }
        }
        let (live, places) = (self.store.tokens.len(), self.store.tokens.places());
        // Where few have gone stale, few are likely to.
        let patience = if before - live < (live - linked) / 4 { 3 } else { 1 };
        self.upkeep.sweep_at = live + (patience * (live - linked)).max(places / 8).max(FEW_TOKENS);
    }

    /// Frees all that it can, when memory is short.
    pub(crate) fn drop_all_stale(&mut self) {
        if self.store.has_losses {
            self.sweep();
            let activations = self.take_activations();
            self.restore_activations(activations);
        }
    }

    /// Drops all that is stale, and gives the rest the lowest stamps that keep their order.
    #[cold]
    fn renumber(&mut self) {
        self.store.has_losses = true;
        self.sweep();
        let mut activations = self.take_activations();
        let mut stamps: Vec<&mut Stamp> = activations.iter_mut().map(|it| &mut it.1.stamp).collect();
        let store = &mut self.store;
        stamps.extend(store.entries.iter_mut().map(|entry| &mut entry.stamp));
        let tokens = store.tokens.iter_mut().filter(|token| token.stamp != Stamp::GONE);
        stamps.extend(tokens.flat_map(|token| [&mut token.stamp, &mut token.born]));
        stamps.extend(self.shortcuts.stamps());
        stamps.retain(|stamp| **stamp != Stamp::GONE);
        stamps.sort_unstable();
        let (mut old, mut new) = (Stamp::default(), Stamp::default());
        for stamp in stamps {
            new.0 += u32::from(std::mem::replace(&mut old, *stamp) != *stamp);
            *stamp = new;
        }
        store.clock = new;
        self.restore_activations(activations);
        self.refile_shortcuts();
    }

    /// About how much memory is in use.
    pub(crate) fn bytes(&self) -> usize {
        self.store.bytes() + self.agenda.bytes() + self.supports.bytes() + self.shortcuts.bytes()
    }

    /// Whether the numbers of entities or tokens are about to outgrow the bits that hold them.
    pub(crate) fn is_nearly_full(&self) -> bool {
        const MARGIN: usize = 1 << 16;
        self.store.entities.all.len() + MARGIN >= 1 << super::store::entity::ID_BITS
            || self.store.tokens.len().max(self.store.entries.len()) + MARGIN >= TokenId::MOST
    }
}

#[cfg(feature = "eval")]
#[cfg(test)]
mod tests {
    use super::*;
    use crate::matcher::store::Store;
    use crate::matcher::testing::Rig;

    const RULE: &str = "(a ?x) (not (b ?x)) (c ?x) (not (and (a ?y) (b ?y) (c ?y)))";

    /// Keeps a few facts coming and going, and gives what fires.
    fn churn(rig: &mut Rig, changes: i64) -> Vec<String> {
        let mut fired = Vec::new();
        for change in 0..changes {
            let index =
                rig.assert(&format!("{} {}", ["a", "c", "a", "c", "b"][change as usize % 5], change % 7));
            if index > 12 {
                rig.retract(index - 12);
            }
            fired.extend((change % 9 == 0).then(|| rig.fire()).flatten());
        }
        fired
    }

    #[test]
    fn stamps_that_run_out_change_nothing() {
        let (mut early, mut late) = (Rig::new(RULE), Rig::new(RULE));
        [&mut early, &mut late].into_iter().for_each(|rig| _ = rig.define("(a ?x) (c ?) (not (b ?x)) (a ?)"));
        for _ in 0..10 {
            late.matcher.store.clock = Stamp(LATE.0 - 500);
            let fired = churn(&mut early, 1000);
            assert!(fired.len() > 50);
            assert_eq!((churn(&mut late, 1000), late.agenda()), (fired, early.agenda()));
            assert!(late.matcher.store.clock < Stamp(LATE.0 / 2));
        }
    }

    #[test]
    fn memory_is_flat_although_nothing_meets_the_stale_tokens() {
        let mut rig = Rig::new("(a ?x) (c ?y) (never ?x ?y)");
        rig.define("(a ?) (c ?)");
        churn(&mut rig, 100_000);
        let Store { tokens, entries, .. } = &rig.matcher.store;
        assert!(tokens.places() < 2000 && entries.places() < 50 && rig.matcher.bytes() < 100_000);
    }
}
