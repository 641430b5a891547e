//! Remembering the partners at the start of a search that led nowhere, such as the rows that a rule has already
//! marked. The next search passes over them, unless something that ruled them out has changed.

use super::next_match::{Goal, Search};
use crate::Value;
use crate::index::{Direction, Member, Window};
use crate::matcher::network::join::{Join, Role};
use crate::matcher::shortcuts::Among;
use crate::matcher::shortcuts::partners::Partners;
use crate::matcher::store::{Held, Stamp};
use crate::matcher::{Event, Host, Matcher};

/// So many partners must lead nowhere before they are remembered.
const LONG_RUN: usize = 16;

/// How far down the joins a search has got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Depth(u16);

impl Depth {
    pub(super) const FOUND: Self = Self(u16::MAX);

    pub(super) fn at(position: u8) -> Self {
        Self(2 * u16::from(position))
    }

    /// As far as the tests that follow a `not` or an `exists`.
    pub(super) fn after(position: u8) -> Self {
        Self(Self::at(position).0 + 1)
    }
}

pub(crate) struct Skip {
    direction: Direction,
    goal: Goal,
    first: u64,
    last: Member,
    /// The furthest that any of them got, and the values that the joins read on the way.
    reached: Depth,
    values: Vec<Value>,
    time: Stamp,
}

/// Shows the id of each partner at a join to `follow`, but for those that are known to lead nowhere.
/// With the join comes its newcomer, if that is an entry.
#[inline(always)]
pub(super) fn each_partner<H: Host>(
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
        stops = stops || is_cut_short(host);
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

/// Lets the host end a search that is taking long.
#[inline(always)]
fn is_cut_short<H: Host>(host: &mut H) -> bool {
    const INTERVAL: usize = 1 << 14;
    let queue = &mut host.matcher_mut().shortcuts.queue;
    if queue.tried >= queue.tried_at_poll + INTERVAL {
        queue.tried_at_poll = queue.tried;
        host.notify(Event::StillMatching);
    }
    host.matcher().is_suspended
}

impl<H: Host> Matcher<H> {
    #[inline(always)]
    pub(super) fn reach(&mut self, depth: Depth) {
        self.shortcuts.queue.reached = self.shortcuts.queue.reached.max(depth);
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
}

#[cfg(feature = "eval")]
#[cfg(test)]
mod tests {
    use crate::matcher::testing::{Rig, with_and_without};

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

    #[test]
    fn the_host_can_end_a_long_search() {
        let mut rig = Rig::new("(go ?) (a ?x) (a ?) (never ?x)");
        (0..200).for_each(|at| _ = rig.assert(&format!("a {at}")));
        let first = rig.assert("go 1");
        rig.retract(first);
        rig.assert("go 2");
        rig.is_stopped = true;
        assert!(rig.fire().is_none() && rig.matcher.is_suspended);
    }
}
