//! Finding the one match of a new fact that will fire, without making the others.
//!
//! A goal or request in the first pattern may have thousands of matches, although the first to fire
//! retracts it. Under the depth strategy, the first to fire is the last that would be made. So the joins
//! are searched backwards while the fact waits, and nothing is stored. If the actions leave the fact
//! alone after all, it is matched in the ordinary way.

use crate::matcher::network::join::Role;
use crate::matcher::steps::walk::Walk;
use crate::matcher::store::Stamp;
use crate::matcher::store::entity::EntityId;
use crate::matcher::store::entry::{Entry, EntryId};
use crate::matcher::{Host, Matcher, NONE};

/// A match that fires before it has been made.
#[derive(Clone, Copy)]
pub(crate) struct Early {
    pub(crate) fact: EntityId,
    pub(crate) end: u32,
}

#[derive(Default)]
pub(crate) struct Lookahead {
    /// The latest early match, without its first position.
    entries: Vec<EntryId>,
    /// A buffer for the joins that the fact would start, each with the salience of its rules.
    starts: Vec<(u32, i32)>,
}

impl<H: Host> Matcher<H> {
    /// The match that would fire next in `module` if `fact` were matched now, if it is one of that fact's and can be
    /// found so. It becomes the match in hand. `rank` gives the module and salience of a rule.
    pub(crate) fn look_ahead(
        &mut self,
        (fact, root, walk): (EntityId, u32, Option<Walk>),
        module: u32,
        rank: impl Fn(usize) -> (u32, i32),
    ) -> Option<Early> {
        let rival = self.next_activation(module).map(|(salience, _)| salience);
        self.find_hits(fact, root, walk, None);
        let mut starts = std::mem::take(&mut self.lookahead.starts);
        starts.clear();
        for number in self.trees.hits.plain_memories()?.flat_map(|memory| self.joins_of(memory)) {
            let shape = Some(&self.joins[number].plan.shape).filter(|it| it.shortcuts.is_consumed)?;
            let (own_module, salience) = rank(shape.rule as usize);
            starts.extend((own_module == module && Some(salience) >= rival).then_some((number, salience)));
        }
        starts.reverse();
        starts.sort_by_key(|&(_, salience)| -salience);
        // The fact has no entry yet, so one stands in for it.
        let stand_in =
            self.store.entries.insert(Entry { block: self.store.walker.block, ..Entry::default() });
        self.store.hold(0, stand_in);
        let end = starts.iter().find_map(|&(join, _)| self.last_match_through(join));
        self.lookahead.starts = starts;
        // The actions can still read it, as its place is not used again before they start.
        let released = self.store.entries.release(stand_in);
        (released.stamp, released.memory) = (Stamp::GONE, NONE);
        let held = &self.store.hand[1..self.joins[end?].position.into()];
        self.lookahead.entries.clear();
        self.lookahead.entries.extend(held.iter().map(|held| held.entry));
        Some(Early { fact, end: end? })
    }

    /// The end join of the last match that would grow from the one in hand, which fills a join's position.
    fn last_match_through(&mut self, number: u32) -> Option<u32> {
        let join = &self.joins[number];
        let passes = match join.role {
            Role::First => !join.has_tests || self.in_hand().decide(&join.plan.shape.tests)?,
            _ => !join.has_after || (join.steps.passes)(self.in_hand(), &join.plan)?,
        };
        if !passes {
            return None;
        }
        let first = join.first_successor;
        if first != NONE && self.joins[first].next_sibling == NONE {
            return self.last_match_at(first);
        }
        let successors: Vec<u32> = self.successors(number).collect();
        successors.into_iter().rev().find_map(|successor| self.last_match_at(successor))
    }

    /// Likewise, for a match that arrives at a join.
    fn last_match_at(&mut self, number: u32) -> Option<u32> {
        let join = &self.joins[number];
        if join.role == Role::End {
            return Some(number);
        }
        let (hash, position) = ((join.steps.key)(self.in_hand(), &join.plan), join.position);
        let chain = self.memories[join.memory].entries.head(hash);
        if join.role != Role::Positive {
            let is_blocked = self.search(number, hash, chain.oldest).entry.get().is_some();
            let passes = is_blocked == join.is_exists;
            self.store.hold(position, EntryId::NONE);
            return passes.then(|| self.last_match_through(number))?;
        }
        let mut next = chain.newest;
        while let Some(entry) = next.get() {
            let Entry { in_chain, hash: own_hash, .. } = self.store.entries[entry];
            next = in_chain.previous;
            if own_hash == hash && self.accepts(number, entry) == Some(true) {
                self.store.hold(position, entry);
                if let found @ Some(_) = self.last_match_through(number) {
                    return found;
                }
            }
        }
        None
    }

    /// What fills each position of an early match, while it is in hand.
    pub(crate) fn entities_of_early(&self, early: Early) -> Vec<Option<EntityId>> {
        let others = self.lookahead.entries.iter().map(|&entry| self.store.owner(entry));
        [Some(early.fact)].into_iter().chain(others).collect()
    }

    /// Comes after the fact of an early match has been matched after all. That match has fired, so it is taken off the
    /// agenda, unless it has gone since. It is the newest of its salience.
    pub(crate) fn retire(&mut self, early: Early) {
        self.dequeue_newest_if(self.joins[early.end].memory, |matcher, newest| {
            let (store, others) = (&matcher.store, &matcher.lookahead.entries);
            let mut entries = store.entries_backwards(newest.partial, others.len() as u8 + 1);
            newest.end == early.end
                && entries.by_ref().take(others.len()).eq(others.iter().rev().copied())
                && entries.next().and_then(|first| store.owner(first)) == Some(early.fact)
        });
    }
}

#[cfg(feature = "eval")]
#[cfg(test)]
mod tests {
    use crate::matcher::steps::walk::match_fact;
    use crate::matcher::testing::Rig;

    #[test]
    fn it_finds_the_match_that_would_fire_first_and_stores_nothing() {
        let mut rig = Rig::new("(goal ?x) (a ?x ?y) (not (b ?y)) (c ?z&:(> ?z ?y))");
        rig.assert("a 1 1, a 1 2, a 1 3, a 2 1, b 3, c 5, c 6, c 0");
        let (fact, root) = (rig.make("goal 1"), rig.root_of("goal").unwrap());
        let early = rig.matcher.look_ahead((fact, root, None), 0, |_| (0, 0)).unwrap();
        assert_eq!((&*rig.show(&rig.matcher.entities_of_early(early)), rig.tokens()), ("9,2,*,7", 0));
        match_fact(&mut rig, fact, root, None);
        assert_eq!(rig.agenda(), "9,2,*,7 9,2,*,6 9,1,*,7 9,1,*,6");
        rig.matcher.retire(early);
        assert_eq!(rig.agenda(), "9,2,*,6 9,1,*,7 9,1,*,6");
    }

    #[test]
    fn it_gives_way_to_an_activation_of_higher_salience() {
        let mut rig = Rig::new("(goal)");
        rig.define("(other)");
        rig.assert("other");
        let walker = (rig.make("goal"), rig.root_of("goal").unwrap(), None);
        assert!(rig.matcher.look_ahead(walker, 0, |_| (0, -1)).is_none());
        assert!(rig.matcher.look_ahead(walker, 0, |_| (0, 0)).is_some());
    }
}
