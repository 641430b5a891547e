//! Finding the one match of a new fact that will fire, without making the others.
//!
//! A goal or request in the first pattern may have thousands of matches, although the first to fire
//! retracts it. Under the depth strategy, the first to fire is the last that would be made. So the joins
//! are searched backwards while the fact waits, and nothing is stored. If the actions leave the fact
//! alone after all, it is matched in the ordinary way.

use super::{NONE, Network, TokenId};
use crate::rules::State;
use crate::rules::entity::EntityId;
use crate::rules::shape::{JoinKind, Rulebase, Salience};

/// A match that fires before it has been made.
#[derive(Clone, Copy)]
pub(in crate::rules) struct Foreseen {
    pub(in crate::rules) fact: EntityId,
    pub(in crate::rules) end: u32,
}

#[derive(Default)]
pub(super) struct Lookahead {
    /// The latest match that was foreseen: the start of each position's values, or zero for a `*`.
    row: Vec<u32>,
    /// Buffers, kept to save allocating them.
    memories: Vec<u32>,
    openers: Vec<(u32, i32)>,
}

impl State {
    /// The match that would fire next if `fact` were matched now, if it is one of that fact's and can be
    /// found so. It becomes the match in hand.
    pub(in crate::rules) fn foresee(
        &mut self,
        fact: EntityId,
        root: u32,
        rulebase: &Rulebase,
    ) -> Option<Foreseen> {
        let end = self.list_openers(fact, root, rulebase).and_then(|count| {
            self.network.row[0] = self.entities.all[fact].block.start;
            (0..count).find_map(|at| self.last_match_through(self.network.lookahead.openers[at].0))
        })?;
        let Network { lookahead, row, joins, .. } = &mut self.network;
        row[..joins[end as usize].position.into()].clone_into(&mut lookahead.row);
        Some(Foreseen { fact, end })
    }

    /// Lists the joins that the fact enters whose rules could fire next, the likeliest first, and counts them.
    fn list_openers(&mut self, fact: EntityId, root: u32, rulebase: &Rulebase) -> Option<usize> {
        let module = *self.focus.last()?;
        let rival =
            self.first_activation(module).map(|token| self.agenda.salience(&self.network.tokens[token]));
        let mut entered = std::mem::take(&mut self.network.lookahead.memories);
        entered.clear();
        self.list_memories(fact, root, &mut entered)?;
        let Network { lookahead, memories, joins, .. } = &mut self.network;
        lookahead.memories = entered;
        lookahead.openers.clear();
        for &memory in lookahead.memories.iter().rev() {
            for &(number, _) in &memories[memory as usize].joins {
                let shape = joins[number as usize].shape;
                let rule = &rulebase.rules[shape.rule as usize];
                let (true, Salience::Constant(salience)) = (shape.is_consumed, rule.salience) else {
                    return None;
                };
                if rule.module == module && Some(salience) >= rival {
                    lookahead.openers.push((number, salience));
                }
            }
        }
        lookahead.openers.sort_by_key(|&(_, salience)| -salience);
        Some(lookahead.openers.len())
    }

    /// The end join of the last match that would grow from the one in hand, which fills a join's position.
    fn last_match_through(&mut self, number: u32) -> Option<u32> {
        let join = &self.network.joins[number as usize];
        let is_positive = matches!(join.kind, JoinKind::Positive(_));
        let passes = self.decide(if is_positive { join.tests } else { join.after })?;
        if !passes {
            return None;
        }
        let (first, joins) = (join.first_successor, &self.network.joins);
        if first != NONE && joins[first as usize].next_sibling == NONE {
            return self.last_match_at(first);
        }
        let successors: Vec<u32> = self.network.successors(number).collect();
        successors.into_iter().rev().find_map(|successor| self.last_match_at(successor))
    }

    /// Likewise, for a match that arrives at a join.
    fn last_match_at(&mut self, number: u32) -> Option<u32> {
        let join = self.network.joins[number as usize];
        let Some(memory) = join.shape.right_input() else { return Some(number) };
        let bucket = self.bucket_of_match(number, memory);
        let (mut next, position) = (self.network.buckets.newest(bucket), usize::from(join.position));
        let mut has_partner = false;
        while let Some(entry) = next.get().filter(|_| !has_partner) {
            let entry = &self.network.entries[entry];
            (self.network.row[position], next) = (entry.start, entry.in_bucket.previous);
            match join.kind {
                JoinKind::Positive(_) => match self.last_match_through(number) {
                    None => {}
                    found => return found,
                },
                _ => has_partner = self.decide(join.tests)?,
            }
        }
        self.network.row[position] = 0;
        match (join.kind, has_partner) {
            (JoinKind::Not(_), false) | (JoinKind::Exists(_), true) => self.last_match_through(number),
            _ => None,
        }
    }

    /// Whether an activation is the match that has already fired.
    pub(in crate::rules) fn was_foreseen(&self, token: TokenId, foreseen: Foreseen) -> bool {
        let starts = self.network.ancestry(token).map(|token| &token.start);
        self.network.tokens[token].join == foreseen.end && starts.eq(self.network.lookahead.row.iter().rev())
    }
}
