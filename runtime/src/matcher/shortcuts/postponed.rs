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

use super::next_match::FiredMatch;
use super::watch::Needs;
use super::{Among, Newcomer, match_now};
use crate::index::trial::Backoff;
use crate::matcher::agenda::Activation;
use crate::matcher::network::join::{Join, Role};
use crate::matcher::plan::{Place, Test};
use crate::matcher::store::hash::Hash;
use crate::matcher::store::token::{Filing, Partial, TokenId};
use crate::matcher::store::{Stamp, Store};
use crate::matcher::{Host, Matcher};

/// A newcomer that makes so many tokens and activations is worth postponing.
pub(super) const MANY: usize = 24;
/// Each change looks through the queue.
const LONGEST_QUEUE: usize = 32;
/// Each of these entries makes a search go through the matches of the newcomers before it.
const MOST_ENTRIES_BELOW: usize = 4;
const MOST_JOINS: usize = 24;
const MOST_LEVELS: usize = 4;

#[derive(Default)]
pub(super) struct Queue {
    /// Oldest first.
    pub(super) waiting: VecDeque<Postponed>,
    pub(super) is_replaying: bool,
    /// The deepest position that the latest search for a match has reached.
    pub(super) reached: u8,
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
    /// Whether it was postponed for its own many matches, and not to keep the order.
    is_large: bool,
    pub(super) fired: Vec<FiredMatch>,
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
    /// It gains when a newcomer goes unmatched, and loses when one is replayed.
    score: i32,
    /// How many more are postponed before one is matched at once, to see if it is still large.
    until_measured: usize,
    backoff: Backoff,
}

/// A join and all below it.
#[derive(Default)]
pub(super) struct Subtree {
    pub(super) joins: Vec<u32>,
    /// The levels of the agenda that it reaches.
    pub(super) levels: Vec<u32>,
    /// The memories of its `not`s and `exists`.
    blockers: Vec<u32>,
    /// Each place that a key or a test reads, with the position of its join.
    pub(super) reads: Vec<(u8, Place)>,
}

/// Comes after a positive join has matched a newcomer at once, and `made` so many tokens and activations.
pub(super) fn review<H: Host>(host: &mut H, number: u32, among: Among, made: usize) {
    let matcher = host.matcher_mut();
    let is_on = matcher.shortcuts.of(number).is_some_and(|it| it.postponing[among as usize].needs.is_some());
    if !is_on && made < MANY {
        return;
    }
    let postponing = &mut matcher.shortcuts.of_mut(number).postponing[among as usize];
    postponing.until_measured = 16 * made;
    if is_on && (postponing.score <= 0 || made < MANY) {
        if postponing.score <= 0 {
            postponing.backoff.fail(made);
        }
        catch_up(host);
        host.matcher_mut().stop_postponing(number, among);
    } else if !is_on && postponing.backoff.allows(made) {
        let needs = matcher.start_postponing(number);
        let postponing = &mut matcher.shortcuts.of_mut(number).postponing[among as usize];
        if needs.is_none() {
            postponing.backoff.fail(made);
        }
        (postponing.needs, postponing.score) = (needs, 3);
    }
}

/// Postpones a newcomer at a watched join if it should be, and tells whether it has.
pub(super) fn intercept<H: Host>(host: &mut H, number: u32, newcomer: Newcomer) -> bool {
    if host.matcher().shortcuts.queue.is_replaying {
        return false;
    }
    shorten_queue(host);
    let matcher = host.matcher_mut();
    let Join { role, memory, is_exists, .. } = matcher.joins[number];
    let is_below = matcher.waiting_subtrees().any(|subtree| subtree.joins.contains(&number));
    let mut is_large = false;
    if role == Role::Negative {
        // The order in which one entry blocks tokens shows later, across all the joins of its memory.
        let blocks_none =
            matches!(newcomer, Newcomer::Entry(_, hash) if !matcher.has_free_token(number, hash));
        if !blocks_none || (is_below && is_exists) {
            make_way_in(host, memory);
            return false;
        }
    } else if !is_below {
        let postponing = &mut matcher.shortcuts.of_mut(number).postponing[newcomer.searches() as usize];
        is_large = postponing.needs.is_some() && postponing.score > 0 && postponing.until_measured > 0;
        postponing.until_measured -= usize::from(is_large);
    }
    if is_below || is_large {
        matcher.postpone(number, newcomer, is_large);
    }
    is_below || is_large
}

/// Drops the newcomers that have gone, and replays the first while they are not worth the wait.
pub(super) fn shorten_queue<H: Host>(host: &mut H) {
    host.matcher_mut().drop_departed();
    loop {
        let (waiting, joins) = (&host.matcher().shortcuts.queue.waiting, &host.matcher().joins);
        let Some(first) = waiting.front() else { return };
        let is_entry_below = |it: &&Postponed| {
            !it.is_large
                && matches!(it.newcomer, Newcomer::Entry(..))
                && joins[it.join].role == Role::Positive
        };
        let is_crowded = waiting.len() >= LONGEST_QUEUE
            || waiting.iter().filter(is_entry_below).count() > MOST_ENTRIES_BELOW;
        if first.is_large && !is_crowded {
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
    let matcher = host.matcher_mut();
    for join in matcher.shortcuts.large_joins.clone() {
        Among::BOTH.into_iter().for_each(|among| matcher.stop_postponing(join, among));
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
    matcher.score(&postponed, -1);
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
    postponed.fired.iter().for_each(|fired| matcher.retire(fired, start));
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
                    let mut read = |place| subtree.reads.push((position, place));
                    plan.shape.key.iter().for_each(|&place| read(place));
                    plan.fact_key.iter().for_each(|&part| read(Place { position, part }));
                    [&plan.shape.tests, &plan.shape.after]
                        .into_iter()
                        .for_each(|it| Test::each_place(it, &mut read));
                }
                Role::First | Role::Group | Role::Feed | Role::Test => return None,
            }
        }
        (subtree.levels.len() <= MOST_LEVELS).then_some(subtree)
    }

    /// The joins that must take the detour while a join postpones: those below it, and those that share blockers.
    fn watched_by(&self, root: u32) -> Vec<u32> {
        let Some(subtree) = self.subtree(root) else { return Vec::new() };
        let sharers = subtree.blockers.iter().flat_map(|&memory| self.joins_of(memory));
        let sharers = sharers.filter(|&join| self.joins[join].role == Role::Negative);
        subtree
            .joins
            .iter()
            .copied()
            .filter(|&join| self.joins[join].role != Role::End)
            .chain(sharers)
            .collect()
    }

    fn start_postponing(&mut self, root: u32) -> Option<Needs> {
        let mut needs = Needs::default();
        let joins = self.survey_subtree(root, &mut needs)?.joins;
        if self.agenda.strategy().uses_heap() || !self.watch(&needs) {
            return None;
        }
        for join in joins {
            self.shortcuts.of_mut(join).subtree = self.survey_subtree(join, &mut Needs::default());
        }
        for join in self.watched_by(root) {
            self.shortcuts.of_mut(join).watchers += 1;
            self.joins[join].patience = [0; 2];
        }
        Some(needs)
    }

    /// The queue must be empty.
    fn stop_postponing(&mut self, root: u32, among: Among) {
        let Some(needs) = self.shortcuts.of_mut(root).postponing[among as usize].needs.take() else { return };
        self.stop_watching(&needs);
        for join in self.watched_by(root) {
            let tactics = self.shortcuts.of_mut(join);
            (tactics.watchers, tactics.skips) = (tactics.watchers - 1, [None, None]);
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

    fn postpone(&mut self, join: u32, newcomer: Newcomer, is_large: bool) {
        let makes_matches = self.joins[join].role == Role::Positive;
        let horizon = match newcomer {
            Newcomer::Token(_) => self.store.tick(),
            Newcomer::Entry(held, _) => self.store.entries[held.entry].stamp,
        };
        if makes_matches && !is_large && matches!(newcomer, Newcomer::Entry(..)) {
            self.keep_matches_below(join, horizon);
        }
        let stamp = self.store.tick();
        let postponed = Postponed { join, newcomer, horizon, stamp, is_large, fired: Vec::new() };
        let placeholder = Activation { partial: postponed.partial(), stamp, end: join, kept: TokenId::NONE };
        for at in 0..self.subtree(join).filter(|_| makes_matches).map_or(0, |it| it.levels.len()) {
            self.enqueue(self.subtree(join).map_or(0, |subtree| subtree.levels[at]), placeholder);
        }
        self.shortcuts.queue.waiting.push_back(postponed);
    }

    /// The tokens that a replay makes have later stamps than an entry which waits behind them. So stamps could no
    /// longer tell the order of the matches that have fired.
    fn keep_matches_below(&mut self, join: u32, entry: Stamp) {
        let keeps_none = |end: &Join<H>| end.role == Role::End && !end.end.keeps_matches;
        while let Some(end) = { self.successors(join).find(|&end| keeps_none(&self.joins[end])) } {
            let waiting = self.shortcuts.queue.waiting.iter();
            let mut entries =
                waiting.filter(|it| it.join == join && matches!(it.newcomer, Newcomer::Entry(..)));
            self.store.horizon = Stamp(entries.next().map_or(entry, |first| first.horizon).0 - 1);
            self.keep_matches(end);
            self.store.horizon = Stamp::NO_HORIZON;
        }
    }

    fn score(&mut self, postponed: &Postponed, gain: i32) {
        const HIGHEST: i32 = 24;
        if postponed.is_large {
            let among = postponed.newcomer.searches();
            let score = &mut self.shortcuts.of_mut(postponed.join).postponing[among as usize].score;
            *score = (*score + gain).min(HIGHEST);
        }
    }

    fn drop_departed(&mut self) {
        let mut at = 0;
        while let Some(postponed) = self.shortcuts.queue.waiting.get(at) {
            if self.store.is_current(postponed.partial(), postponed.horizon) {
                at += 1;
            } else if let Some(departed) = self.shortcuts.queue.waiting.remove(at) {
                self.score(&departed, 2);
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
