//! Finding the one match of a postponed newcomer that fires, without making the others.
//!
//! Under the depth strategy that is the last which would be made, and under breadth the first. So the joins below
//! are searched in the order of the ordinary steps, or in its reverse, and nothing is stored.

use super::replay::replay;
use super::skip::{Depth, each_partner};
use super::{Postponed, shorten_queue};
use crate::index::{Direction, Window};
use crate::matcher::agenda::{Activation, Strategy};
use crate::matcher::network::join::{Join, Role};
use crate::matcher::shortcuts::partners::Partners;
use crate::matcher::shortcuts::{Among, Newcomer, indexed};
use crate::matcher::store::Stamp;
use crate::matcher::store::arena::Id;
use crate::matcher::store::entry::EntryId;
use crate::matcher::store::hash::Hash;
use crate::matcher::{Host, Matcher};

/// As if it were so many tokens, besides one for each partner tried.
const COST_OF_A_SEARCH: usize = 8;
/// A search goes so far along a chain before it turns to an index, or to what it remembers.
const FEW: usize = 8;

/// What a search is for: the matches that would arrive at a join, or those that would be activated at a level.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    Join(u32),
    Level(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Search {
    pub(super) goal: Goal,
    /// Forwards is the order in which the matches would be made.
    pub(super) direction: Direction,
    pub(super) horizon: Stamp,
}

/// Is shown each match in hand that reaches the goal, with the join there. Tells whether to stop.
type Visit<'v, H> = &'v mut dyn FnMut(&mut H, u32) -> bool;

/// The end join of the activation of a module that fires next, whose match is then in hand.
/// With `fires`, it is taken off the agenda.
#[inline(never)]
pub(crate) fn next<H: Host>(host: &mut H, module: u32, fires: bool) -> Option<u32> {
    shorten_queue(host);
    loop {
        let matcher = host.matcher_mut();
        let (level, Activation { end, stamp, .. }) =
            matcher.next_activation(module).filter(|_| !matcher.is_suspended)?;
        if matcher.joins[end].role == Role::End {
            return if fires { matcher.take_activation(module).map(|it| it.end) } else { Some(end) };
        }
        let at = matcher.shortcuts.queue.waiting.iter().position(|postponed| postponed.stamp == stamp);
        if let Some(at) = at.filter(|&at| matcher.has_fired_often(at)) {
            replay(host, at + 1);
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
    queue.waiting[at].effort += COST_OF_A_SEARCH + queue.tried;
    (queue.tried, queue.tried_at_poll) = (0, 0);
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

impl<H: Host> Matcher<H> {
    fn leads_to(&self, join: u32, goal: Goal) -> bool {
        self.subtree(join).is_some_and(|subtree| match goal {
            Goal::Join(join) => subtree.joins.contains(&join),
            Goal::Level(level) => subtree.levels.contains(&level),
        })
    }
}
