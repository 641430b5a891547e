//! Putting off the work of a join, in the hope that it need never be done.
//!
//! ```text
//! (defrule add ?s <- (sale ?cents) ?t <- (total ?sum) => (retract ?s ?t) (assert (total (+ ?sum ?cents))))
//! ```
//!
//! Each new total matches every sale, and the first of those matches to fire takes all the others away. So the
//! total is *postponed* at its join: it waits in a queue, and one *placeholder* on the agenda stands for all its
//! matches. When that comes first, `next_match` finds the one that fires. If the total then goes, nothing more is done.
//!
//! Whatever comes to the joins below is postponed too, so that the queue keeps the order of events. A change that
//! cannot wait *replays* the queue: each newcomer is matched after all, blind to the entries that came after it, and
//! its activations take the place of its placeholder.

mod fired;
pub(crate) mod next_match;
mod policy;
mod replay;
mod skip;
mod subtree;

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use self::fired::FiredMatches;
pub(crate) use self::policy::{Postponing, charge_rent, review, stop_all};
pub(crate) use self::replay::catch_up;
use self::replay::replay;
use self::skip::Depth;
pub(super) use self::skip::Skip;
use self::subtree::MOST_LEVELS;
pub(super) use self::subtree::Subtree;
use super::{Newcomer, bridged};
use crate::matcher::agenda::Activation;
use crate::matcher::network::join::{Join, Role};

use crate::matcher::store::hash::Hash;
use crate::matcher::store::token::{Filing, Partial, TokenId};
use crate::matcher::store::{Stamp, Store};
use crate::matcher::{Host, Matcher};

/// Each change looks through the queue, so only newcomers with many matches can make it long.
const LONG_QUEUE: RangeInclusive<usize> = 32..=1024;
/// Each of these entries makes a search go through the matches of the newcomers before it.
const MOST_ENTRIES_BELOW: usize = 4;

#[derive(Default)]
pub(super) struct Queue {
    /// Oldest first.
    waiting: VecDeque<Postponed>,
    is_replaying: bool,
    /// Kept to save allocating it.
    spare: FiredMatches,
    /// How far the latest search for a match has got.
    reached: Depth,
    /// How many partners it has tried, and how many it had when the host last heard of it.
    tried: usize,
    tried_at_poll: usize,
}

impl Queue {
    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    pub(super) fn is_replaying(&self) -> bool {
        self.is_replaying
    }
}

struct Postponed {
    join: u32,
    newcomer: Newcomer,
    /// It meets no entry with a later stamp than this.
    horizon: Stamp,
    /// That of its placeholders.
    stamp: Stamp,
    /// About how many tokens and activations it would make, or zero if it waits only to keep the order.
    size: usize,
    /// Whether it is an entry that would meet tokens which earlier newcomers have yet to make.
    meets_unmade: bool,
    /// Its matches that have fired, and what the searches for them have cost, as if it were so many tokens.
    fired: FiredMatches,
    effort: usize,
}

impl Postponed {
    /// It is current while the newcomer is.
    fn partial(&self) -> Partial {
        match self.newcomer {
            Newcomer::Token(partial) => partial,
            Newcomer::Entry(held, _) => Partial { parent: Store::ROOT, entry: held.entry },
        }
    }
}

/// Postpones a newcomer at a watched join if it should be, and tells whether it has.
pub(super) fn intercept<H: Host>(host: &mut H, number: u32, newcomer: Newcomer) -> bool {
    if host.matcher().shortcuts.queue.is_replaying {
        return false;
    }
    if host.matcher().shortcuts.has_postponed() {
        shorten_queue(host);
        // Many tokens that wait at the start of a product are better served by a bridge.
        let len = host.matcher().shortcuts.queue.waiting.len();
        if len > 0
            && len.is_multiple_of(bridged::SEVERAL)
            && matches!(newcomer, Newcomer::Token(_))
            && host.matcher().paths_to_links(number).is_some()
        {
            stop_all(host);
        }
    }
    let matcher = host.matcher_mut();
    let Join { role, memory, is_exists, .. } = matcher.joins[number];
    let is_below = matcher.waiting_subtrees().any(|subtree| subtree.joins.contains(&number));
    let mut size = 0;
    if role == Role::Positive {
        size =
            matcher.shortcuts.of_mut(number).postponing[newcomer.searches() as usize].size_of_next(is_below);
    } else if matcher.shortcuts.has_postponed() {
        // The order in which one entry blocks tokens shows later, across all the joins of its memory.
        let blocks_none =
            matches!(newcomer, Newcomer::Entry(_, hash) if !matcher.has_free_token(number, hash));
        if !blocks_none || (is_below && is_exists) {
            make_way_in(host, memory);
            return false;
        }
    }
    if is_below || size > 0 {
        matcher.postpone(number, newcomer, size);
    }
    is_below || size > 0
}

/// Drops the newcomers that have gone, and replays the first while they are not worth the wait.
fn shorten_queue<H: Host>(host: &mut H) {
    host.matcher_mut().drop_departed();
    loop {
        let waiting = &host.matcher().shortcuts.queue.waiting;
        let Some(first) = waiting.front() else { return };
        let is_crowded = || {
            waiting.len() >= (first.size / 8).clamp(*LONG_QUEUE.start(), *LONG_QUEUE.end())
                || waiting.iter().filter(|it| it.meets_unmade).count() > MOST_ENTRIES_BELOW
        };
        if first.size > 0 && (waiting.len() == 1 || !is_crowded()) {
            return;
        }
        replay(host, 1);
    }
}

/// Comes before a change to the blocking by the entries of a memory.
pub(super) fn make_way_in<H: Host>(host: &mut H, memory: u32) {
    let is_concerned =
        |matcher: &Matcher<H>| matcher.waiting_subtrees().any(|it| it.blockers.contains(&memory));
    if is_concerned(host.matcher()) {
        host.matcher_mut().drop_departed();
        if is_concerned(host.matcher()) {
            catch_up(host);
        }
    }
}

impl<H: Host> Matcher<H> {
    fn waiting_subtrees(&self) -> impl Iterator<Item = &Subtree> {
        self.shortcuts.queue.waiting.iter().filter_map(|postponed| self.subtree(postponed.join))
    }

    fn has_free_token(&mut self, number: u32, hash: Hash) -> bool {
        let mut next = self.joins[number].chain_to_search(hash, &mut self.store.tokens);
        while let Some(id) = next.get() {
            next = self.store.tokens[id].in_chain.next;
            let is_own = self.store.tokens[id].filing == Filing::under_key(hash);
            if is_own && (self.store.is_token_current(id) || !self.drop_unless_linked(id)) {
                return true;
            }
        }
        false
    }

    fn postpone(&mut self, join: u32, newcomer: Newcomer, size: usize) {
        let makes_matches = self.joins[join].role == Role::Positive;
        let makes_tokens = |earlier: &Postponed| {
            (earlier.join != join || matches!(earlier.newcomer, Newcomer::Token(_)))
                && self.subtree(earlier.join).is_some_and(|it| it.joins.contains(&join))
        };
        let (horizon, meets_unmade) = match newcomer {
            Newcomer::Token(_) => (self.store.tick(), false),
            Newcomer::Entry(held, _) => (
                self.store.entries[held.entry].stamp,
                makes_matches && self.shortcuts.queue.waiting.iter().any(makes_tokens),
            ),
        };
        let stamp = self.store.tick();
        let postponed = Postponed {
            join,
            newcomer,
            horizon,
            stamp,
            size,
            meets_unmade,
            fired: std::mem::take(&mut self.shortcuts.queue.spare),
            effort: 0,
        };
        let placeholder = Activation { partial: postponed.partial(), stamp, end: join, kept: TokenId::NONE };
        let mut levels = [0; MOST_LEVELS];
        if let Some(subtree) = self.shortcuts.of(join).and_then(|it| it.subtree.as_ref()) {
            subtree.concerned.iter().for_each(|&join| self.joins[join].patience = [0; 2]);
            levels.iter_mut().zip(&subtree.levels).for_each(|(level, &own)| *level = own);
        }
        levels
            .into_iter()
            .filter(|&level| level != 0 && makes_matches)
            .for_each(|level| self.enqueue(level, placeholder));
        self.shortcuts.queue.waiting.push_back(postponed);
    }

    fn drop_departed(&mut self) {
        let mut at = 0;
        while let Some(postponed) = self.shortcuts.queue.waiting.get(at) {
            if self.store.is_current(postponed.partial(), postponed.horizon) {
                at += 1;
            } else if let Some(mut departed) = self.shortcuts.queue.waiting.remove(at) {
                self.settle_account(&departed, departed.size as i64);
                departed.fired.clear();
                self.shortcuts.queue.spare = departed.fired;
            }
        }
    }
}

#[cfg(feature = "eval")]
#[cfg(test)]
mod tests {
    use crate::matcher::agenda::Strategy;
    use crate::matcher::testing::{Rig, with_and_without};

    /// Replaces the counter after most firings, and takes away the row at some position of the match.
    fn count(rig: &mut Rig, row: usize) -> Vec<String> {
        (0..500).for_each(|at| _ = rig.assert(&format!("row {at}")));
        let mut counter = rig.assert("count 0");
        let mut fire = |at| {
            let fired = rig.fire()?;
            rig.retract(fired.split(',').nth(row)?.parse().ok()?);
            if at % 5 != 0 {
                rig.retract(counter);
                counter = rig.assert(&format!("count {at}"));
            }
            Some(fired)
        };
        let mut fired = Vec::from_iter((1..300).filter_map(&mut fire));
        fired.extend([rig.fire().unwrap(), rig.agenda()]);
        fired
    }

    #[test]
    fn a_counter_makes_only_the_matches_that_fire_wherever_it_stands() {
        for (patterns, row) in [("(row ?) (count ?)", 0), ("(count ?) (row ?x) (not (done ?x))", 1)] {
            for strategy in [Strategy::Depth, Strategy::Breadth] {
                let rigs = with_and_without(patterns, |rig| {
                    rig.matcher.set_strategy(strategy, 0);
                    count(rig, row)
                });
                let [with, without] = rigs.map(|rig| rig.matcher.store.clock.0);
                assert!(10 * with < without, "{patterns}");
            }
        }
    }

    #[test]
    fn a_replay_puts_activations_where_they_would_have_been() {
        with_and_without("(row ?) (count ?)", |rig| {
            rig.define("(other ?)");
            count(rig, 0);
            rig.assert("other 1, count -1, other 2, row -1, other 3, count -2");
            vec![rig.fire().unwrap(), rig.agenda()]
        });
    }

    #[test]
    fn a_stray_is_matched_at_once_so_that_its_error_is_not_lost() {
        let [with, _] = with_and_without("(row ?x) (count ?n&:(<> ?n ?x))", |rig| {
            count(rig, 0);
            rig.assert("count -1, count word");
            vec![rig.heard.len().to_string()]
        });
        assert!(with.heard.len() > 100);
    }
}
