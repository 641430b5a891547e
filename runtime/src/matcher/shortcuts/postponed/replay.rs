//! Matching postponed newcomers after all, as if that had been done when they came.

use super::Postponed;
use crate::matcher::agenda::Activation;
use crate::matcher::network::join::Role;
use crate::matcher::shortcuts::{Newcomer, match_now};
use crate::matcher::store::Stamp;
use crate::matcher::store::entry::EntryId;
use crate::matcher::{Host, Matcher};

/// Makes every match that has been postponed.
pub(crate) fn catch_up<H: Host>(host: &mut H) {
    host.matcher_mut().drop_departed();
    replay(host, usize::MAX);
}

/// Matches at least the first so many newcomers. It can come in the middle of another change.
#[inline(never)]
pub(super) fn replay<H: Host>(host: &mut H, mut count: usize) {
    let matcher = host.matcher_mut();
    let queue = &mut matcher.shortcuts.queue;
    if queue.is_empty() || std::mem::replace(&mut queue.is_replaying, true) {
        return;
    }
    let hand = matcher.store.hand;
    while let Some(next) = host.matcher_mut().next_to_replay(&mut count) {
        replay_one(host, next);
    }
    let matcher = host.matcher_mut();
    (matcher.store.hand, matcher.shortcuts.queue.is_replaying) = (hand, false);
}

fn replay_one<H: Host>(host: &mut H, postponed: Postponed) {
    let Postponed { join, newcomer, horizon, stamp, .. } = postponed;
    let matcher = host.matcher_mut();
    matcher.settle_account(&postponed, -(postponed.size as i64));
    if let Newcomer::Entry(held, _) = newcomer
        && matcher.joins[join].role == Role::Positive
    {
        let turn = matcher.store.tick();
        matcher.shortcuts.of_mut(join).late_entries.insert(held.entry.index().into(), [horizon, turn]);
    }
    let mut later = matcher.take_activations_since(stamp);
    later.retain(|(_, activation)| activation.stamp != stamp);
    let start = matcher.store.clock;
    if matcher.store.load(postponed.partial(), horizon, matcher.joins[join].position) {
        matcher.store.horizon = horizon;
        match_now(host, join, newcomer);
    }
    let matcher = host.matcher_mut();
    matcher.store.horizon = Stamp::NO_HORIZON;
    matcher.set_patience(join, newcomer.searches());
    matcher.retire(&postponed.fired, start);
    matcher.put_back(later);
}

impl<H: Host> Matcher<H> {
    /// When an entry met the tokens at a join. Those that a replay made before it have later stamps than its own.
    pub(crate) fn time_of_meeting(&self, join: u32, entry: EntryId) -> Stamp {
        let own = self.store.entries[entry].stamp;
        let late = self.shortcuts.of(join).and_then(|it| it.late_entries.get(&entry.index().into()));
        late.filter(|[stamp, _]| *stamp == own).map_or(own, |&[_, turn]| turn)
    }

    /// A replay goes on as far as the last entry that waits at a `not`, since that may block what it has made.
    fn next_to_replay(&mut self, count: &mut usize) -> Option<Postponed> {
        let waiting = &mut self.shortcuts.queue.waiting;
        let blocks = |it: &Postponed| self.joins[it.join].role == Role::Negative;
        if *count == 0 && !waiting.iter().any(blocks) {
            return None;
        }
        *count = count.saturating_sub(1);
        waiting.pop_front()
    }

    /// Puts activations on the agenda again, after the newer ones that a replay has made.
    fn put_back(&mut self, activations: Vec<(u32, Activation)>) {
        let mut placed = 0;
        for group in activations.chunk_by(|left, right| left.1.stamp == right.1.stamp) {
            self.restamp_unplaced(&mut placed, group[0].1.stamp);
            let stamp = self.store.tick();
            let waiting = &mut self.shortcuts.queue.waiting;
            if let Some(postponed) = waiting.get_mut(placed).filter(|it| it.stamp == group[0].1.stamp) {
                (postponed.stamp, placed) = (stamp, placed + 1);
            }
            group
                .iter()
                .for_each(|&(level, activation)| self.enqueue(level, Activation { stamp, ..activation }));
        }
        self.restamp_unplaced(&mut placed, Stamp::GONE);
    }

    /// Keeps the newcomers that have no placeholder in their place too, as far as an old stamp.
    fn restamp_unplaced(&mut self, placed: &mut usize, limit: Stamp) {
        while let Some(postponed) =
            self.shortcuts.queue.waiting.get_mut(*placed).filter(|it| it.stamp < limit)
        {
            (postponed.stamp, *placed) = (self.store.tick(), *placed + 1);
        }
    }
}
