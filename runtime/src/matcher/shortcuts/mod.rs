//! Work that the matcher can leave out, where a join has grown large. None of it changes a match or their order.
//!
//! | Modules | The work that they leave out |
//! | --- | --- |
//! | `indexed`, `partners`, `terms` | Trying the pairs that an index rules out |
//! | `bundles` | Handing tokens one by one from each blocker to the next |
//! | `postponed` | Making the matches of a fact that goes when the first of them fires |
//! | `bridged` | Making the pairs of a product that no later pattern links |
//! | `watch` | Tells the last two of the changes that concern them |
//!
//! The plan says what a join *can* do. Whether it does is decided as it runs: now and then a join takes a *detour*
//! through [`take`], which looks at the size of its work. A join that uses a short cut takes the detour every time.
//! So a small memory pays for nothing but counting down to the next.

pub(crate) mod bridged;
pub(crate) mod bundles;
pub(crate) mod indexed;

mod partners;
pub(crate) mod postponed;
mod terms;
pub(crate) mod watch;

use self::bridged::Bridge;
use self::bundles::Bundles;
use self::indexed::Lookup;

use self::postponed::{Postponing, Queue, Skip, Subtree};
use self::watch::Watch;
use super::network::join::Role;
use super::store::hash::Hash;
use super::store::numbered::Numbered;
use super::store::token::Partial;
use super::store::{Held, Stamp};
use super::{Host, Matcher};
use crate::index::WordMap;
use crate::index::trial::Backoff;

/// How many searches a join makes between two detours.
const PATIENCE: u8 = 63;
/// After a search that has made so many tokens and activations, the next is looked at too.
const VERY_MANY: usize = 256;

/// What has come to a join, and has yet to find its partners.
#[derive(Clone, Copy)]
pub(crate) enum Newcomer {
    /// The match in hand.
    Token(Partial),
    /// With the hash of its key.
    Entry(Held, Hash),
}

/// One of the two memories of a join.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Among {
    Entries,
    Tokens,
}

impl Newcomer {
    fn searches(self) -> Among {
        match self {
            Self::Token(_) => Among::Entries,
            Self::Entry(..) => Among::Tokens,
        }
    }
}

#[derive(Default)]
pub(crate) struct Shortcuts {
    is_off: bool,
    /// By the number of the join, for those that have grown large.
    tactics: Numbered<Option<Box<Tactics>>>,
    /// The joins that have any, and those of them that postpone.
    large_joins: Vec<u32>,
    postponing: Vec<(u32, Among)>,
    /// By the number of the memory, and how many of those can block.
    watches: Numbered<Watch>,
    watched_blockers: u32,
    queue: Queue,
    bundles: Bundles,
    /// A bridge is taken out while it is in use.
    bridges: Vec<Option<Box<Bridge>>>,
}

/// How one join finds its partners. Each pair is for searches [among](Among) its entries, and among its tokens.
#[derive(Default)]
struct Tactics {
    lookups: [Lookup; 2],
    postponing: [Postponing; 2],
    skips: [Option<Skip>; 2],
    /// What lies below it, while anything there may be postponed.
    subtree: Option<Subtree>,
    /// The postponing joins that must hear of all that comes to it.
    watchers: Vec<(u32, Among)>,
    /// By their index, the entries that were replayed here: the stamp of each, and when it was.
    late_entries: WordMap<u64, [Stamp; 2]>,
    /// The number of the bridge that it is a part of.
    bridge: Option<usize>,
    bridging: Backoff,
}

impl Shortcuts {
    #[inline(always)]
    fn of(&self, join: u32) -> Option<&Tactics> {
        self.tactics.get(join)?.as_deref()
    }

    #[inline(always)]
    fn of_mut(&mut self, join: u32) -> &mut Tactics {
        if self.of(join).is_none() {
            self.add(join);
        }
        self.tactics[join].get_or_insert_default()
    }

    #[cold]
    fn add(&mut self, join: u32) {
        self.tactics.extend_to(join as usize + 1, || None);
        self.tactics[join] = Some(Box::default());
        self.large_joins.push(join);
    }

    pub(crate) fn turn_off(&mut self) {
        self.is_off = true;
    }

    /// Whether any match may be waiting to be made.
    #[inline(always)]
    pub(crate) fn has_postponed(&self) -> bool {
        !self.queue.is_empty()
    }

    /// Whether anything wants to hear of the entries that go.
    #[inline(always)]
    pub(crate) fn is_watching(&self) -> bool {
        self.watched_blockers > 0
    }

    /// Those that must be renumbered, once it has been [unwound](unwind).
    pub(super) fn stamps(&mut self) -> impl Iterator<Item = &mut Stamp> {
        let late =
            self.tactics.iter_mut().flatten().flat_map(|tactics| tactics.late_entries.values_mut()).flatten();
        self.bridges.iter_mut().flatten().flat_map(|bridge| bridge.stamps()).chain(late)
    }

    /// About how much memory is in use.
    pub(super) fn bytes(&self) -> usize {
        let lookups = self.large_joins.iter().filter_map(|&join| self.of(join)).flat_map(|it| &it.lookups);
        lookups.map(Lookup::bytes).chain(self.bridges.iter().flatten().map(|it| it.bytes())).sum()
    }
}

/// The detour: finds the partners of a newcomer at the numbered join, in whichever way now suits it.
#[inline(never)]
pub(crate) fn take<H: Host>(host: &mut H, number: u32, newcomer: Newcomer) {
    if let Some(tactics) = host.matcher().shortcuts.of(number) {
        if let Some(bridge) = tactics.bridge {
            return bridged::admit(host, bridge, number, newcomer);
        }
        if !tactics.watchers.is_empty() && postponed::intercept(host, number, newcomer) {
            return;
        }
    }
    let start = host.matcher().store.clock;
    let hash =
        if let Newcomer::Entry(_, hash) = newcomer { hash } else { host.matcher().key_in_hand(number) };
    match_now(host, number, newcomer);
    let matcher = host.matcher_mut();
    let (among, made) = (newcomer.searches(), (matcher.store.clock.0 - start.0) as usize);
    if !matcher.shortcuts.is_off && !matcher.is_suspended {
        matcher.review_index(number, among, hash);
        let is_replaying = matcher.shortcuts.queue.is_replaying();
        if matcher.joins[number].role == Role::Positive
            && (!is_replaying || !matcher.shortcuts.has_postponed())
        {
            let is_bridged = made >= bridged::MANY && bridged::review(host, number);
            if !is_bridged && !is_replaying {
                postponed::review(host, number, among, made);
            }
        }
    }
    host.matcher_mut().set_patience(number, among);
    if made >= VERY_MANY {
        host.matcher_mut().joins[number].patience[among as usize] = 0;
    }
}

/// Takes the ordinary step, or the one that uses an index.
fn match_now<H: Host>(host: &mut H, number: u32, newcomer: Newcomer) {
    let matcher = host.matcher_mut();
    if matcher.is_indexed(number, newcomer.searches()) {
        return indexed::admit(host, number, newcomer);
    }
    let join = &mut matcher.joins[number];
    match newcomer {
        Newcomer::Token(partial) => {
            join.patience[Among::Entries as usize] = 1;
            (join.arrive)(host, number, partial);
        }
        Newcomer::Entry(entry, hash) => {
            let first = join.chain_to_search(hash, &mut matcher.store.tokens);
            (join.steps.meet)(host, number, entry, hash, first);
        }
    }
}

/// Makes all the tokens and activations that have been left out of some joins, so that they can be looked at or
/// changed. The short cuts start again when they are needed.
pub(crate) fn unwind<H: Host>(host: &mut H, concerns: impl Fn(u32) -> bool) {
    if !host.matcher().shortcuts.large_joins.is_empty() {
        postponed::stop_all(host);
        let matcher = host.matcher_mut();
        matcher.dismantle_bridges(&concerns);
        matcher.untie_all_bundles();
    }
}

impl<H: Host> Matcher<H> {
    fn key_in_hand(&self, number: u32) -> Hash {
        let join = &self.joins[number];
        (join.steps.key)(self.in_hand(), &join.plan)
    }

    /// Comes after anything that may have changed whether a join must take the detour every time.
    fn set_patience(&mut self, number: u32, among: Among) {
        let has_postponed = self.shortcuts.has_postponed();
        let is_steered = self.shortcuts.of(number).is_some_and(|it| {
            it.bridge.is_some()
                || it.lookups[among as usize].is_on()
                || it.postponing[among as usize].is_on()
                || (has_postponed && !it.watchers.is_empty())
        });
        self.joins[number].patience[among as usize] = if is_steered { 0 } else { PATIENCE };
    }

    /// For a change that was given up half way, which may have left a short cut so too.
    pub(super) fn forget_shortcuts(&mut self) {
        self.shortcuts = Shortcuts { is_off: self.shortcuts.is_off, ..Shortcuts::default() };
        self.memories.iter_mut().for_each(|memory| memory.is_watched = false);
        self.store.horizon = Stamp::NO_HORIZON;
    }

    /// For a join that goes out of use, after it has been [unwound](unwind).
    pub(crate) fn forget_tactics(&mut self, number: u32) {
        if let Some(tactics) = self.shortcuts.tactics.get_mut(number).and_then(Option::as_mut) {
            **tactics = Tactics::default();
        }
    }

    /// Comes after the tokens and entries have been dropped or renumbered. Each join keeps its tactics.
    #[inline(always)]
    pub(super) fn refile_shortcuts(&mut self) {
        if !self.shortcuts.large_joins.is_empty() {
            self.refile_large_joins();
        }
    }

    #[inline(never)]
    fn refile_large_joins(&mut self) {
        let Shortcuts { tactics, large_joins, watches, queue, bundles, .. } = &mut self.shortcuts;
        for &join in &*large_joins {
            if let Some(tactics) = &mut tactics[join] {
                tactics.lookups.iter_mut().for_each(Lookup::empty);
                tactics.skips = [None, None];
                tactics.late_entries.retain(|_, [stamp, _]| *stamp <= self.store.clock);
            }
        }
        watches.iter_mut().for_each(Watch::start_over);
        *bundles = Bundles::default();
        *queue = Queue::default();
        self.refill_bridges();
    }
}
