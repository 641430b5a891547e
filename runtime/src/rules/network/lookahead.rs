//! Finding the one match of a new fact that will fire, without making the others.
//!
//! A goal or request in the first pattern may have thousands of matches, although the first to fire
//! retracts it. Under the depth strategy, the first to fire is the last that would be made. So the joins
//! are searched backwards while the fact waits, and nothing is stored. If the actions leave the fact
//! alone after all, it is matched in the ordinary way.

use super::{Candidates, EntryId, NONE, Network, TokenId, WALKER};
use crate::rules::State;
use crate::rules::entity::EntityId;
use crate::rules::shape::{JoinKind, Tree};

/// A match that fires before it has been made.
#[derive(Clone, Copy)]
pub(in crate::rules) struct Foreseen {
    pub(in crate::rules) fact: EntityId,
    pub(in crate::rules) end: u32,
}

#[derive(Default)]
pub(super) struct Lookahead {
    /// The latest match that was foreseen, without its first position.
    row: Vec<EntryId>,
    /// A buffer for the joins that the fact would start, each with the salience of its rules.
    starts: Vec<(u32, i32)>,
}

impl State {
    /// The match that would fire next if `fact` were matched now, if it is one of that fact's and can be
    /// found so. It becomes the match in hand.
    pub(in crate::rules) fn foresee(
        &mut self,
        fact: EntityId,
        root: u32,
        tree: Option<Tree>,
    ) -> Option<Foreseen> {
        let count = self.list_starts(fact, root, tree)?;
        self.network.row[0] = WALKER;
        let end = (0..count).find_map(|at| self.last_match_through(self.network.lookahead.starts[at].0))?;
        let Network { lookahead, row, joins, .. } = &mut self.network;
        row[1..joins[end as usize].position.into()].clone_into(&mut lookahead.row);
        Some(Foreseen { fact, end })
    }

    /// Lists the joins that the fact enters whose rules could fire next, the likeliest first, and counts them.
    fn list_starts(&mut self, fact: EntityId, root: u32, tree: Option<Tree>) -> Option<usize> {
        let module = *self.focus.last()?;
        let rival =
            self.first_activation(module).map(|token| self.agenda.salience(&self.network.tokens[token]));
        self.find_hits(fact, root, tree, None);
        let mut starts = std::mem::take(&mut self.network.lookahead.starts);
        starts.clear();
        for number in
            self.network.walker.hits.plain_memories()?.flat_map(|memory| self.network.joins_of(memory))
        {
            let join =
                Some(&self.network.joins[number as usize]).filter(|join| join.shape.shortcuts.is_consumed)?;
            let rule = &self.rules[join.rule as usize];
            if rule.module == module && Some(rule.salience) >= rival {
                starts.push((number, rule.salience));
            }
        }
        starts.reverse();
        starts.sort_by_key(|&(_, salience)| -salience);
        self.network.lookahead.starts = starts;
        Some(self.network.lookahead.starts.len())
    }

    /// The end join of the last match that would grow from the one in hand, which fills a join's position.
    fn last_match_through(&mut self, number: u32) -> Option<u32> {
        let (join, joins) = (&self.network.joins[number as usize], &self.network.joins);
        let passes = match join.shape.kind {
            JoinKind::Positive(_) => join.position > 0 || self.in_hand().decide(&join.shape.tests)?,
            _ => !join.has_after || self.in_hand().passes_after(join)?,
        };
        if !passes {
            return None;
        }
        let first = join.first_successor;
        if first != NONE && joins[first as usize].next_sibling == NONE {
            return self.last_match_at(first);
        }
        let successors: Vec<u32> = self.network.successors(number).collect();
        successors.into_iter().rev().find_map(|successor| self.last_match_at(successor))
    }

    /// Likewise, for a match that arrives at a join.
    fn last_match_at(&mut self, number: u32) -> Option<u32> {
        let join = &self.network.joins[number as usize];
        let (kind, position) = (join.shape.kind, usize::from(join.position));
        if kind.right_input().is_none() {
            return Some(number);
        }
        let bucket = self.in_hand().any_bucket(join);
        if !matches!(kind, JoinKind::Positive(_)) {
            let all = Candidates { next: bucket.oldest, end: EntryId::NONE };
            let is_blocked = self.in_hand().first_partner(join, all).entry.get().is_some();
            self.network.row[position] = EntryId::NONE;
            return (is_blocked == matches!(kind, JoinKind::Exists(_)))
                .then(|| self.last_match_through(number))?;
        }
        let mut next = bucket.newest;
        while let Some(id) = next.get() {
            let (entry, join) = (&self.network.entries[id], &self.network.joins[number as usize]);
            let only = Candidates { next, end: entry.in_bucket.next };
            next = entry.in_bucket.previous;
            if self.in_hand().first_partner(join, only).entry == id {
                self.network.row[position] = id;
                if let found @ Some(_) = self.last_match_through(number) {
                    return found;
                }
            }
        }
        None
    }

    /// Whether an activation is the match that has already fired.
    pub(in crate::rules) fn was_foreseen(&self, token: TokenId, foreseen: Foreseen) -> bool {
        let (network, row) = (&self.network, &self.network.lookahead.row);
        network.tokens[token].join == foreseen.end
            && network.entries_backwards(token).take(row.len()).eq(row.iter().rev().copied())
            && network.entities_backwards(token).last() == Some(Some(foreseen.fact))
    }
}
