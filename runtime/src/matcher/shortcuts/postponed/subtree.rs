//! What lies below a join, and whether its work can be done at another time without anyone telling.

use super::skip::Depth;
use crate::matcher::network::join::Role;
use crate::matcher::plan::{Place, Test};
use crate::matcher::shortcuts::watch::Needs;
use crate::matcher::{Host, Matcher};

const MOST_JOINS: usize = 24;
pub(super) const MOST_LEVELS: usize = 4;

/// A join and all below it.
#[derive(Default)]
pub(crate) struct Subtree {
    pub(super) joins: Vec<u32>,
    /// The levels of the agenda that it reaches.
    pub(super) levels: Vec<u32>,
    /// The memories of its `not`s and `exists`.
    pub(super) blockers: Vec<u32>,
    /// The joins that must take the detour while something waits here: its own, and those that share its blockers.
    pub(super) concerned: Vec<u32>,
    /// Each place that a key or a test reads, with how far a search must get to read it.
    pub(super) reads: Vec<(Depth, Place)>,
}

impl<H: Host> Matcher<H> {
    pub(super) fn subtree(&self, join: u32) -> Option<&Subtree> {
        self.shortcuts.of(join)?.subtree.as_ref()
    }

    /// None unless nobody could tell when its work is done.
    pub(super) fn survey_subtree(&self, root: u32, needs: &mut Needs) -> Option<Subtree> {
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
}
