//! Finding the one match of a postponed newcomer that fires, without making the others.
//!
//! Under the depth strategy that is the last which would be made, and under breadth the first. So the joins below
//! are searched in the order of the ordinary steps, or in its reverse, and nothing is stored.

use super::partners::Partners;
use super::postponed::{self, Postponed};
use super::{Among, Newcomer, indexed};
use crate::Value;
use crate::index::{Direction, Member, Window};
use crate::matcher::agenda::{Activation, Strategy};
use crate::matcher::network::join::{Join, Role};
use crate::matcher::store::arena::Id;
use crate::matcher::store::entry::EntryId;
use crate::matcher::store::hash::Hash;
use crate::matcher::store::{Held, Stamp};
use crate::matcher::{Host, Matcher};

/// So many partners must lead nowhere before they are remembered.
const LONG_RUN: usize = 16;
/// Each search passes over the matches that have fired and still hold.
const MOST_FIRED: usize = 32;
/// As if it were so many tokens, besides one for each partner tried.
const COST_OF_A_SEARCH: usize = 8;
/// A search goes so far along a chain before it turns to an index, or to what it remembers.
const FEW: usize = 8;

/// How far down the joins a search has got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Depth(u16);

impl Depth {
    const FOUND: Self = Self(u16::MAX);

    pub(super) fn at(position: u8) -> Self {
        Self(2 * u16::from(position))
    }

    /// As far as the tests that follow a `not` or an `exists`.
    pub(super) fn after(position: u8) -> Self {
        Self(Self::at(position).0 + 1)
    }
}

/// Matches that have fired before they were made.
#[derive(Default)]
pub(super) struct FiredMatches {
    /// The end join of each, and its length.
    ends: Vec<(u32, u8)>,
    /// What fills their positions, one match after another.
    entries: Vec<EntryId>,
}

impl FiredMatches {
    pub(super) fn clear(&mut self) {
        self.ends.clear();
        self.entries.clear();
    }

    fn push(&mut self, end: u32, entries: impl ExactSizeIterator<Item = EntryId>) {
        self.ends.push((end, entries.len() as u8));
        self.entries.extend(entries);
    }

    fn iter(&self) -> impl Iterator<Item = (u32, &[EntryId])> {
        let mut rest = &self.entries[..];
        self.ends.iter().filter_map(move |&(end, len)| Some((end, rest.split_off(..usize::from(len))?)))
    }
}

/// What a search is for: the matches that would arrive at a join, or those that would be activated at a level.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    Join(u32),
    Level(u32),
}

#[derive(Clone, Copy)]
struct Search {
    goal: Goal,
    /// Forwards is the order in which the matches would be made.
    direction: Direction,
    horizon: Stamp,
}

/// Is shown each match in hand that reaches the goal, with the join there. Tells whether to stop.
type Visit<'v, H> = &'v mut dyn FnMut(&mut H, u32) -> bool;

/// The partners at the start of a search that led nowhere, such as the rows that a rule has already marked.
/// The next search passes over them, unless something that ruled them out has changed.
pub(super) struct Skip {
    direction: Direction,
    goal: Goal,
    first: u64,
    last: Member,
    /// The furthest that any of them got, and the values that the joins read on the way.
    reached: Depth,
    values: Vec<Value>,
    time: Stamp,
}

/// The end join of the activation of a module that fires next, whose match is then in hand.
/// With `fires`, it is taken off the agenda.
#[inline(never)]
pub(crate) fn next<H: Host>(host: &mut H, module: u32, fires: bool) -> Option<u32> {
    postponed::shorten_queue(host);
    loop {
        let matcher = host.matcher_mut();
        let (level, Activation { end, stamp, .. }) = matcher.next_activation(module)?;
        if matcher.joins[end].role == Role::End {
            return if fires { matcher.take_activation(module).map(|it| it.end) } else { Some(end) };
        }
        let at = matcher.shortcuts.queue.waiting.iter().position(|postponed| postponed.stamp == stamp);
        if let Some(at) = at.filter(|&at| matcher.has_fired_often(at)) {
            postponed::replay(host, at + 1);
        } else if let Some(end) = at.and_then(|at| first_to_fire(host, at, level, fires)) {
            return Some(end);
        } else {
            host.matcher_mut().agenda.drop_first(level);
        }
    }
}

/// The same among the matches at a level of the newcomer at some place in the queue.
fn first_to_fire<H: Host>(host: &mut H, at: usize, level: u32, fires: bool) -> Option<u32> {
    let is_depth = host.matcher().agenda.strategy() == Strategy::Depth;
    let (direction, mut found) = (if is_depth { Direction::Backwards } else { Direction::Forwards }, None);
    matches_of(host, at, Goal::Level(level), direction, &mut |host: &mut H, end| {
        let Matcher { shortcuts, store, .. } = host.matcher();
        let is_in_hand = |(own, entries): (u32, &[EntryId])| {
            own == end && entries.iter().zip(&store.hand).all(|(&it, held)| it == held.entry)
        };
        found = Some(end).filter(|_| !shortcuts.queue.waiting[at].fired.iter().any(is_in_hand));
        found.is_some()
    });
    let matcher = host.matcher_mut();
    let queue = &mut matcher.shortcuts.queue;
    queue.waiting[at].effort += COST_OF_A_SEARCH + std::mem::take(&mut queue.tried);
    let end = found?;
    if fires {
        let entries = matcher.store.hand[..matcher.joins[end].position.into()].iter().map(|held| held.entry);
        matcher.shortcuts.queue.waiting[at].fired.push(end, entries);
    }
    Some(end)
}

/// Visits what the newcomer at some place in the queue would make. This and the rest tell whether to stop.
fn matches_of<H: Host>(
    host: &mut H,
    at: usize,
    goal: Goal,
    direction: Direction,
    visit: Visit<'_, H>,
) -> bool {
    let matcher = host.matcher_mut();
    let &Postponed { join, newcomer, horizon, .. } = &matcher.shortcuts.queue.waiting[at];
    let (search, position) = (Search { goal, direction, horizon }, matcher.joins[join].position);
    let (held, hash) = match newcomer {
        Newcomer::Token(partial) => {
            return matcher.store.load(partial, horizon, position) && arrive(host, join, search, visit);
        }
        Newcomer::Entry(..) if goal == Goal::Join(join) || matcher.joins[join].role == Role::Negative => {
            return false;
        }
        Newcomer::Entry(held, hash) => (held, hash),
    };
    let mut meet = |host: &mut H, _: u32| go_on_with(host, join, held.entry, search, visit);
    // An entry meets the tokens newest first, and the newest are those that earlier newcomers have yet to make.
    let by_age = direction.reversed();
    let meet_made = |host: &mut H, meet: Visit<'_, H>| {
        host.matcher_mut().review_index(join, Among::Tokens, hash);
        let partners = Partners::tokens(host.matcher_mut(), join, held, hash, by_age);
        each_partner(host, (join, Some(held)), partners, Search { direction: by_age, ..search }, meet)
    };
    let meet_unmade = |host: &mut H, earlier: usize, meet: Visit<'_, H>| {
        let above = host.matcher().shortcuts.queue.waiting[earlier].join;
        host.matcher().leads_to(above, Goal::Join(join))
            && matches_of(host, earlier, Goal::Join(join), by_age, meet)
    };
    match by_age {
        Direction::Forwards => {
            meet_made(host, &mut meet) || (0..at).any(|it| meet_unmade(host, it, &mut meet))
        }
        Direction::Backwards => {
            (0..at).rev().any(|it| meet_unmade(host, it, &mut meet)) || meet_made(host, &mut meet)
        }
    }
}

/// Follows the match in hand from the numbered join on.
fn arrive<H: Host>(host: &mut H, number: u32, search: Search, visit: Visit<'_, H>) -> bool {
    let matcher = host.matcher_mut();
    let Join { role, position, memory, is_exists, has_after, .. } = matcher.joins[number];
    if search.goal == Goal::Join(number) || (role == Role::End && search.goal == Goal::Level(memory)) {
        let stops = visit(host, number);
        host.matcher_mut().shortcuts.queue.reached = Depth::FOUND;
        return stops;
    }
    if role == Role::End {
        return false;
    }
    let hash = matcher.key_in_hand(number);
    matcher.reach(Depth::at(position));
    if role == Role::Positive {
        return each_entry(host, number, hash, search, visit);
    }
    if is_blocked(host, number, hash) != is_exists {
        return false;
    }
    let matcher = host.matcher_mut();
    matcher.reach(Depth::after(position));
    matcher.store.hold(position, EntryId::NONE);
    let join = &matcher.joins[number];
    (!has_after || (join.steps.passes)(matcher.in_hand(), &join.plan) == Some(true))
        && pass_on(host, number, search, visit)
}

#[inline(always)]
fn each_entry<H: Host>(host: &mut H, number: u32, hash: Hash, search: Search, visit: Visit<'_, H>) -> bool {
    let (matcher, is_forwards) = (host.matcher(), search.direction == Direction::Forwards);
    let ends = matcher.memories[matcher.joins[number].memory].entries.head(hash);
    let mut next = if is_forwards { ends.oldest } else { ends.newest };
    for _ in 0..FEW {
        let Some(id) = next.get() else { return false };
        let entry = &host.matcher().store.entries[id];
        next = if is_forwards { entry.in_chain.next } else { entry.in_chain.previous };
        if entry.hash == hash && entry.stamp <= search.horizon && go_on_with(host, number, id, search, visit)
        {
            return true;
        }
    }
    each_entry_from(host, (number, hash), next, search, visit)
}

#[inline(never)]
fn each_entry_from<H: Host>(
    host: &mut H,
    (number, hash): (u32, Hash),
    next: EntryId,
    search: Search,
    visit: Visit<'_, H>,
) -> bool {
    host.matcher_mut().review_index(number, Among::Entries, hash);
    let window = Window { first: 1, last: search.horizon.0.into() };
    let partners = Partners::entries(host.matcher(), number, hash, window, search.direction).from(next);
    each_partner(host, (number, None), partners, search, &mut |host: &mut H, entry| {
        go_on_with(host, number, Id::at(entry), search, visit)
    })
}

/// An entry that came later blocks the match all the same, by the time that it would fire.
#[inline(always)]
fn is_blocked<H: Host>(host: &mut H, number: u32, hash: Hash) -> bool {
    let matcher = host.matcher_mut();
    matcher.review_index(number, Among::Entries, hash);
    let oldest = matcher.memories[matcher.joins[number].memory].entries.head(hash).oldest;
    match matcher.is_indexed(number, Among::Entries) {
        true => indexed::first_blocker(host, number, hash, oldest).is_some(),
        false => oldest.get().is_some() && matcher.search(number, hash, oldest).entry.get().is_some(),
    }
}

#[inline(always)]
fn go_on_with<H: Host>(
    host: &mut H,
    number: u32,
    entry: EntryId,
    search: Search,
    visit: Visit<'_, H>,
) -> bool {
    let matcher = host.matcher_mut();
    matcher.shortcuts.queue.tried += 1;
    if matcher.accepts(number, entry) != Some(true) {
        return false;
    }
    matcher.store.hold(matcher.joins[number].position, entry);
    pass_on(host, number, search, visit)
}

#[inline(always)]
fn pass_on<H: Host>(host: &mut H, number: u32, search: Search, visit: Visit<'_, H>) -> bool {
    let matcher = host.matcher();
    let first = matcher.joins[number].first_successor;
    if matcher.joins.get(matcher.joins[first].next_sibling).is_none() {
        return arrive(host, first, search, visit);
    }
    pass_to_each(host, number, search, visit)
}

#[inline(never)]
fn pass_to_each<H: Host>(host: &mut H, number: u32, search: Search, visit: Visit<'_, H>) -> bool {
    let matcher = host.matcher();
    let mut successors =
        Vec::from_iter(matcher.successors(number).filter(|&it| matcher.leads_to(it, search.goal)));
    if search.direction == Direction::Backwards {
        successors.reverse();
    }
    successors.into_iter().any(|successor| arrive(host, successor, search, visit))
}

/// Shows the id of each partner at a join to `follow`, but for those that are known to lead nowhere.
/// With the join comes its newcomer, if that is an entry.
#[inline(always)]
fn each_partner<H: Host>(
    host: &mut H,
    (number, entry): (u32, Option<Held>),
    mut partners: Partners,
    search: Search,
    follow: &mut (impl FnMut(&mut H, u32) -> bool + ?Sized),
) -> bool {
    let matcher = host.matcher_mut();
    let (among, position) =
        (if entry.is_some() { Among::Tokens } else { Among::Entries }, matcher.joins[number].position);
    let known = matcher.valid_skip(number, among, entry, search);
    let outer = std::mem::replace(&mut matcher.shortcuts.queue.reached, Depth::at(position));
    let (mut run, mut run_len, mut stops) = (None, 0, false);
    while let Some(mut partner) = partners.next(host) {
        let first = run.map_or(partner.order, |(first, _, _)| first);
        match known.filter(|(window, ..)| window.holds(partner.order)) {
            Some((_, last, reached)) => {
                partners.skip_past(host.matcher(), last);
                let deepest = &mut host.matcher_mut().shortcuts.queue.reached;
                (*deepest, partner, run_len) = (reached.max(*deepest), last, LONG_RUN);
            }
            None => stops = follow(host, partner.id),
        }
        match host.matcher().shortcuts.queue.reached {
            Depth::FOUND => {}
            reached => (run, run_len) = (Some((first, partner, reached)), run_len + 1),
        }
        if stops {
            break;
        }
    }
    let matcher = host.matcher_mut();
    matcher.reach(outer);
    if let Some((first, last, reached)) = run.filter(|_| run_len >= LONG_RUN) {
        let values = matcher.values_read(number, entry, reached).collect();
        let (Search { goal, direction, horizon }, tactics) = (search, matcher.shortcuts.of_mut(number));
        tactics.skips[among as usize] =
            Some(Skip { direction, goal, first, last, reached, values, time: horizon });
    }
    stops
}

impl<H: Host> Matcher<H> {
    /// Whether the rest of the matches of the newcomer at some place in the queue had better be made.
    fn has_fired_often(&mut self, at: usize) -> bool {
        let Postponed { fired, effort, size, horizon, .. } = &mut self.shortcuts.queue.waiting[at];
        let is_costly = fired.ends.len() > 1 && *effort > *size / 4;
        if is_costly || fired.ends.len() < MOST_FIRED {
            return is_costly;
        }
        let (mut current, is_there) =
            (FiredMatches::default(), |&it: &EntryId| self.store.entries[it].stamp <= *horizon);
        for (end, entries) in fired.iter().filter(|(_, entries)| entries.iter().all(is_there)) {
            current.push(end, entries.iter().copied());
        }
        *fired = current;
        fired.ends.len() > MOST_FIRED / 2
    }

    #[inline(always)]
    fn reach(&mut self, depth: Depth) {
        self.shortcuts.queue.reached = self.shortcuts.queue.reached.max(depth);
    }

    fn leads_to(&self, join: u32, goal: Goal) -> bool {
        self.subtree(join).is_some_and(|subtree| match goal {
            Goal::Join(join) => subtree.joins.contains(&join),
            Goal::Level(level) => subtree.levels.contains(&level),
        })
    }

    /// The values of a newcomer that the joins from its own down to some depth read.
    fn values_read(&self, number: u32, entry: Option<Held>, deepest: Depth) -> impl Iterator<Item = Value> {
        let position = self.joins[number].position;
        let reads = self.subtree(number).into_iter().flat_map(|subtree| &subtree.reads);
        reads.filter(move |read| read.0 <= deepest).filter_map(move |&(_, place)| match entry {
            Some(held) => {
                (place.position == position).then(|| Value::clone(&self.in_hand().of(held).read(place.part)))
            }
            None => (place.position < position).then(|| self.in_hand().copy(&place)),
        })
    }

    /// The orders of the partners to pass over, the last of those, and how deep they reach.
    #[inline(always)]
    fn valid_skip(
        &self,
        number: u32,
        among: Among,
        entry: Option<Held>,
        search: Search,
    ) -> Option<(Window, Member, Depth)> {
        let skip = self.shortcuts.of(number)?.skips[among as usize].as_ref()?;
        let orders = Window { first: skip.first.min(skip.last.order), last: skip.first.max(skip.last.order) };
        self.still_holds(skip, number, entry, search).then_some((orders, skip.last, skip.reached))
    }

    #[inline(never)]
    fn still_holds(&self, skip: &Skip, number: u32, entry: Option<Held>, search: Search) -> bool {
        let admits_no_more = |join: &Join<H>| {
            let watch = self.shortcuts.watches.get(join.memory);
            let is_not = join.role == Role::Negative && !join.is_exists;
            watch.is_some_and(|watch| (if is_not { watch.shrank } else { watch.grew }) <= skip.time)
        };
        let below =
            self.subtree(number).into_iter().flat_map(|it| &it.joins[1..]).map(|&join| &self.joins[join]);
        (skip.goal, skip.direction) == (search.goal, search.direction)
            && below
                .filter(|join| join.role != Role::End && Depth::at(join.position) <= skip.reached)
                .all(admits_no_more)
            && self.values_read(number, entry, skip.reached).eq(skip.values.iter().cloned())
    }

    /// Takes the matches that have fired off the agenda, after a replay that began at `start` has made them.
    pub(super) fn retire(&mut self, fired: &FiredMatches, start: Stamp) {
        for (end, entries) in fired.iter() {
            self.dequeue_since(self.joins[end].memory, start, |store, activation| {
                let own = store.entries_backwards(activation.partial, entries.len() as u8);
                activation.end == end && own.eq(entries.iter().rev().copied())
            });
        }
    }
}

#[cfg(feature = "eval")]
#[cfg(test)]
mod tests {
    use crate::matcher::testing::with_and_without;

    #[test]
    fn the_rows_that_are_marked_are_passed_over_until_a_mark_goes() {
        let [with, _] = with_and_without("(count ?) (row ?x) (not (done ?x))", |rig| {
            (1..=300).for_each(|at| _ = rig.assert(&format!("row {at}")));
            let (mut counter, mut marks) = (rig.assert("count 0"), Vec::new());
            let fire = |at| {
                let fired = rig.fire()?;
                rig.retract(counter);
                if at % 70 == 0 {
                    rig.retract(marks.swap_remove(3));
                }
                counter = rig.assert(&format!("count {at}"));
                marks.push(rig.assert(&format!("done {}", fired.split(',').nth(1)?)));
                Some(fired)
            };
            (1..200).filter_map(fire).collect()
        });
        assert!(
            with.matcher.shortcuts.of(1).unwrap().skips[0]
                .as_ref()
                .is_some_and(|skip| skip.reached == super::Depth::at(2))
        );
    }
}
