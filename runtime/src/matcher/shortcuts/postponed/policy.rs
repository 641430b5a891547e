//! When a join starts to postpone its newcomers, and when it stops.
//!
//! It starts once a newcomer has made many tokens, and keeps an account in tokens: it gains those of a newcomer that
//! goes unmatched, and loses them for one that has to be replayed.

use super::Postponed;
use super::replay::{catch_up, replay};
use crate::index::trial::Backoff;
use crate::matcher::shortcuts::Among;
use crate::matcher::shortcuts::watch::Needs;
use crate::matcher::{Host, Matcher};

/// A newcomer that makes so many tokens and activations is worth postponing.
const MANY: usize = 24;
/// What watching costs from one tidying to the next, and what a newcomer does, as if they were so many tokens.
const RENT: i64 = 48;
const COST_OF_POSTPONING: i64 = 12;

/// Whether a join postpones the newcomers on one of its sides.
#[derive(Default)]
pub(crate) struct Postponing {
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
    pub(crate) fn is_on(&self) -> bool {
        self.needs.is_some()
    }

    /// About how many tokens the next newcomer would make, or zero if it should be matched at once for its own sake.
    /// `must_wait` tells whether it is postponed in any case.
    #[inline(always)]
    pub(super) fn size_of_next(&mut self, must_wait: bool) -> usize {
        if !(self.is_on() && (must_wait || (self.until_measured > 0 && self.balance >= 0))) {
            return 0;
        }
        self.until_measured = self.until_measured.saturating_sub(1);
        self.size
    }
}

/// Comes after a positive join has matched a newcomer at once, and `made` so many tokens and activations.
pub(crate) fn review<H: Host>(host: &mut H, number: u32, among: Among, made: usize) {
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

impl<H: Host> Matcher<H> {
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

    /// For a newcomer that leaves the queue. The balance is bounded, so that a use which has passed is soon noticed.
    pub(super) fn settle_account(&mut self, postponed: &Postponed, gain: i64) {
        if postponed.size > 0 {
            let among = postponed.newcomer.searches();
            let balance = &mut self.shortcuts.of_mut(postponed.join).postponing[among as usize].balance;
            *balance = (*balance + gain - COST_OF_POSTPONING - postponed.effort as i64)
                .min(4 * (postponed.size as i64 + RENT));
        }
    }
}
