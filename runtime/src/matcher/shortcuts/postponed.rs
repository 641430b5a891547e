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

use std::collections::VecDeque;

use super::next_match::{Depth, FiredMatches};
use super::watch::Needs;
use super::{Among, Newcomer, bridged, match_now};
use crate::index::trial::Backoff;
use crate::matcher::agenda::Activation;
use crate::matcher::network::join::{Join, Role};
use crate::matcher::plan::{Place, Test};
use crate::matcher::store::entry::EntryId;
use crate::matcher::store::hash::Hash;
use crate::matcher::store::token::{Filing, Partial, TokenId};
use crate::matcher::store::{Stamp, Store};
use crate::matcher::{Host, Matcher};

/// A newcomer that makes so many tokens and activations is worth postponing.
pub(super) const MANY: usize = 24;
/// Each change looks through the queue.
const LONG_QUEUE: usize = 32;
/// Each of these entries makes a search go through the matches of the newcomers before it.
const MOST_ENTRIES_BELOW: usize = 4;
/// What watching costs from one tidying to the next, and what a newcomer does, as if they were so many tokens.
const RENT: i64 = 48;
const COST_OF_POSTPONING: i64 = 12;
const MOST_JOINS: usize = 24;
const MOST_LEVELS: usize = 4;

#[derive(Default)]
pub(super) struct Queue {
    /// Oldest first.
    pub(super) waiting: VecDeque<Postponed>,
    pub(super) is_replaying: bool,
    /// Kept to save allocating it.
    spare: FiredMatches,
    /// How far the latest search for a match has got.
    pub(super) reached: Depth,
    /// How many partners it has tried.
    pub(super) tried: usize,
}

impl Queue {
    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    pub(super) fn clear(&mut self) {
        self.waiting.clear();
        self.is_replaying = false;
    }
}

pub(super) struct Postponed {
    pub(super) join: u32,
    pub(super) newcomer: Newcomer,
    /// It meets no entry with a later stamp than this.
    pub(super) horizon: Stamp,
    /// That of its placeholders.
    pub(super) stamp: Stamp,
    /// About how many tokens and activations it would make, or zero if it waits only to keep the order.
    pub(super) size: usize,
    /// Whether it is an entry that would meet tokens which earlier newcomers have yet to make.
    meets_unmade: bool,
    /// Its matches that have fired, and what the searches for them have cost, as if it were so many tokens.
    pub(super) fired: FiredMatches,
    pub(super) effort: usize,
}

impl Postponed {
    /// It is current while the newcomer is.
    pub(super) fn partial(&self) -> Partial {
        match self.newcomer {
            Newcomer::Token(partial) => partial,
            Newcomer::Entry(held, _) => Partial { parent: Store::ROOT, entry: held.entry },
        }
    }
}

/// Whether a join postpones the newcomers on one of its sides.
#[derive(Default)]
pub(super) struct Postponing {
    /// What it watches, while it does.
    needs: Option<Needs>,
    /// The tokens and activations that it has saved, less its own costs in the same coin.
    balance: i64,
    /// How many more are postponed before one is matched at once, to see if it is still large.
    until_measured: usize,
    /// How many tokens and activations that one made.
    size: usize,
    backoff: Backoff,
}

impl Postponing {
    #[inline(always)]
    pub(super) fn is_on(&self) -> bool {
        self.needs.is_some()
    }
}

/// A join and all below it.
#[derive(Default)]
pub(super) struct Subtree {
    pub(super) joins: Vec<u32>,
    /// The levels of the agenda that it reaches.
    pub(super) levels: Vec<u32>,
    /// The memories of its `not`s and `exists`.
    blockers: Vec<u32>,
    /// The joins that must take the detour while something waits here: its own, and those that share its blockers.
    concerned: Vec<u32>,
    /// Each place that a key or a test reads, with how far a search must get to read it.
    pub(super) reads: Vec<(Depth, Place)>,
}

/// Comes after a positive join has matched a newcomer at once, and `made` so many tokens and activations.
pub(super) fn review<H: Host>(host: &mut H, number: u32, among: Among, made: usize) {
    let matcher = host.matcher_mut();
    let is_on = matcher.shortcuts.of(number).is_some_and(|it| it.postponing[among as usize].is_on());
    if !is_on && made < MANY {
        return;
    }
    let postponing = &mut matcher.shortcuts.of_mut(number).postponing[among as usize];
    (postponing.until_measured, postponing.size) = (16 * made, made);
    if is_on && (made < MANY || postponing.balance < 0) {
        if postponing.balance < 0 {
            postponing.backoff.fail(made);
        }
        stop(host, number, among);
    } else if !is_on && postponing.backoff.allows(made) {
        let needs = matcher.start_postponing(number, among);
        let postponing = &mut matcher.shortcuts.of_mut(number).postponing[among as usize];
        if needs.is_none() {
            postponing.backoff.fail(made);
        }
        (postponing.needs, postponing.balance) = (needs, made as i64 + 2 * RENT);
    }
}

fn stop<H: Host>(host: &mut H, root: u32, among: Among) {
    let matcher = host.matcher_mut();
    matcher.drop_departed();
    let is_watched =
        |it: &Postponed| matcher.shortcuts.of(it.join).is_some_and(|it| it.watchers.contains(&(root, among)));
    if let Some(last) = matcher.shortcuts.queue.waiting.iter().rposition(is_watched) {
        replay(host, last + 1);
    }
    host.matcher_mut().stop_postponing(root, among);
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
        let postponing = &mut matcher.shortcuts.of_mut(number).postponing[newcomer.searches() as usize];
        if postponing.is_on() && ((postponing.until_measured > 0 && postponing.balance >= 0) || is_below) {
            (size, postponing.until_measured) =
                (postponing.size, postponing.until_measured.saturating_sub(1));
        }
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
pub(super) fn shorten_queue<H: Host>(host: &mut H) {
    host.matcher_mut().drop_departed();
    loop {
        let waiting = &host.matcher().shortcuts.queue.waiting;
        let Some(first) = waiting.front() else { return };
        let is_crowded = || {
            waiting.len() >= LONG_QUEUE.max(first.size / 8)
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

/// Makes every match that has been postponed.
pub(crate) fn catch_up<H: Host>(host: &mut H) {
    host.matcher_mut().drop_departed();
    replay(host, usize::MAX);
}

/// Likewise, and postpones no more until a join is found large again.
pub(crate) fn stop_all<H: Host>(host: &mut H) {
    catch_up(host);
    while let Some((join, among)) = host.matcher_mut().shortcuts.postponing.pop() {
        host.matcher_mut().stop_postponing(join, among);
    }
}

/// Comes now and then between changes. Watching has a cost, so a join that no longer gains must stop.
pub(crate) fn charge_rent<H: Host>(host: &mut H) {
    let mut at = 0;
    while let Some(&(root, among)) = host.matcher().shortcuts.postponing.get(at) {
        let postponing = &mut host.matcher_mut().shortcuts.of_mut(root).postponing[among as usize];
        postponing.balance -= RENT + postponing.balance / 8;
        if postponing.balance < 0 {
            postponing.backoff.fail(postponing.size);
            stop(host, root, among);
        } else {
            at += 1;
        }
    }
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
    pub(super) fn subtree(&self, join: u32) -> Option<&Subtree> {
        self.shortcuts.of(join)?.subtree.as_ref()
    }

    fn waiting_subtrees(&self) -> impl Iterator<Item = &Subtree> {
        self.shortcuts.queue.waiting.iter().filter_map(|postponed| self.subtree(postponed.join))
    }

    /// None unless nobody could tell when its work is done.
    fn survey_subtree(&self, root: u32, needs: &mut Needs) -> Option<Subtree> {
        let (mut subtree, mut pending) = (Subtree::default(), vec![root]);
        while let Some(number) = pending.pop() {
            let join = &self.joins[number];
            let is_bridged = self.shortcuts.of(number).is_some_and(|it| it.bridge.is_some());
            if join.is_linked || join.end.is_announced || is_bridged || subtree.joins.len() == MOST_JOINS {
                return None;
            }
            subtree.joins.push(number);
            pending.extend(self.successors(number));
            match join.role {
                Role::End if join.end.logical != 0 => return None,
                Role::End => {
                    subtree.levels.extend(Some(join.memory).filter(|it| !subtree.levels.contains(it)))
                }
                Role::Positive | Role::Negative => {
                    self.add_needs(needs, number, join.plan.numbers_needed()?);
                    subtree.blockers.extend((join.role == Role::Negative).then_some(join.memory));
                    let (plan, position) = (&join.plan, join.position);
                    let after = Depth::after(position);
                    Test::each_place(&plan.shape.after, &mut |place| subtree.reads.push((after, place)));
                    let mut read = |place| subtree.reads.push((Depth::at(position), place));
                    plan.shape.key.iter().for_each(|&place| read(place));
                    plan.fact_key.iter().for_each(|&part| read(Place { position, part }));
                    Test::each_place(&plan.shape.tests, &mut read);
                }
                Role::First | Role::Group | Role::Feed | Role::Test => return None,
            }
        }
        let sharers = subtree.blockers.iter().flat_map(|&memory| self.joins_of(memory));
        let sharers =
            sharers.filter(|join| self.joins[*join].role == Role::Negative && !subtree.joins.contains(join));
        subtree.concerned = subtree
            .joins
            .iter()
            .copied()
            .filter(|&it| self.joins[it].role != Role::End)
            .chain(sharers)
            .collect();
        (subtree.levels.len() <= MOST_LEVELS).then_some(subtree)
    }

    fn watched_by(&self, root: u32) -> Vec<u32> {
        self.subtree(root).map(|it| it.concerned.clone()).unwrap_or_default()
    }

    fn start_postponing(&mut self, root: u32, among: Among) -> Option<Needs> {
        let mut needs = Needs::default();
        let joins = self.survey_subtree(root, &mut needs)?.joins;
        if self.agenda.strategy().uses_heap() || !self.watch(&needs) {
            return None;
        }
        for join in joins {
            self.shortcuts.of_mut(join).subtree = self.survey_subtree(join, &mut Needs::default());
        }
        for join in self.watched_by(root) {
            self.shortcuts.of_mut(join).watchers.push((root, among));
        }
        self.shortcuts.postponing.push((root, among));
        Some(needs)
    }

    /// Nothing may wait at the joins that it watches.
    fn stop_postponing(&mut self, root: u32, among: Among) {
        let Some(needs) = self.shortcuts.of_mut(root).postponing[among as usize].needs.take() else { return };
        self.stop_watching(&needs);
        self.shortcuts.postponing.retain(|&other| other != (root, among));
        for join in self.watched_by(root) {
            let tactics = self.shortcuts.of_mut(join);
            tactics.watchers.retain(|&watcher| watcher != (root, among));
            tactics.skips = [None, None];
        }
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

    /// When an entry met the tokens at a join. Those that a replay made before it have later stamps than its own.
    pub(crate) fn time_of_meeting(&self, join: u32, entry: EntryId) -> Stamp {
        let own = self.store.entries[entry].stamp;
        let late = self.shortcuts.of(join).and_then(|it| it.late_entries.get(&entry.index().into()));
        late.filter(|[stamp, _]| *stamp == own).map_or(own, |&[_, turn]| turn)
    }

    /// For a newcomer that leaves the queue. The balance is bounded, so that a use which has passed is soon noticed.
    fn settle_account(&mut self, postponed: &Postponed, gain: i64) {
        if postponed.size > 0 {
            let among = postponed.newcomer.searches();
            let balance = &mut self.shortcuts.of_mut(postponed.join).postponing[among as usize].balance;
            *balance = (*balance + gain - COST_OF_POSTPONING - postponed.effort as i64)
                .min(4 * (postponed.size as i64 + RENT));
        }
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
