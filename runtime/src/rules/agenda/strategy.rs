//! The order within a level, under the strategies that need more than its list.

use super::Strategy;
use crate::context::Context;
use crate::rules::State;
use crate::rules::arena::Id;
use crate::rules::network::TokenId;

/// The greatest fires first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ranked {
    rank: Vec<u64>,
    token: u32,
    stamp: u32,
}

impl State {
    #[inline(never)]
    pub(super) fn push_on_heap(&mut self, token: TokenId, level: u32) {
        let mut heap = std::mem::take(&mut self.agenda.levels[level as usize].heap);
        if heap.len() > 2 * self.agenda.len + 32 {
            heap.retain(|ranked| self.is_waiting(ranked));
        }
        let stamp = self.network.tokens[token].activation_stamp();
        heap.push(Ranked { rank: self.rank(token), token: token.0, stamp });
        self.agenda.levels[level as usize].heap = heap;
    }

    fn is_waiting(&self, ranked: &Ranked) -> bool {
        let token = Id::new(ranked.token);
        self.network.is_activation(token) && self.network.tokens[token].activation_stamp() == ranked.stamp
    }

    pub(super) fn top_of_heap(&mut self, level: usize) -> Option<TokenId> {
        loop {
            let top = self.agenda.levels[level].heap.peek()?;
            if self.is_waiting(top) {
                return Some(Id::new(top.token));
            }
            self.agenda.levels[level].heap.pop();
        }
    }

    /// The full count of activations when this one was made, of which a token has room for only half.
    pub(super) fn serial(&self, token: TokenId) -> u64 {
        let last = self.agenda.last_stamp;
        last - u64::from((last as u32).wrapping_sub(self.network.tokens[token].activation_stamp()))
    }

    /// Within a level, the activation with the greatest rank fires first.
    fn rank(&self, token: TokenId) -> Vec<u64> {
        let serial = self.serial(token);
        let complexity = u64::from(self.network.end_of(token).complexity);
        match self.agenda.strategy {
            Strategy::Depth => vec![serial],
            Strategy::Breadth => vec![!serial],
            Strategy::Complexity => vec![complexity, !serial],
            Strategy::Simplicity => vec![!complexity, !serial],
            Strategy::Random => vec![scramble(serial.wrapping_add(self.agenda.salt)), !serial],
            Strategy::Lex | Strategy::Mea => {
                // One is added so that the zero after the tags puts a longer list first.
                let tag =
                    |entity: Option<_>| 1 + entity.map_or(0, |entity| self.entities.all[entity].time_tag);
                let mut rank: Vec<u64> = self.network.entities_of(token).into_iter().map(tag).collect();
                let first = rank[0];
                rank.sort_unstable_by(|left, right| right.cmp(left));
                if self.agenda.strategy == Strategy::Mea {
                    rank.insert(0, first);
                }
                rank.extend([0, complexity, !serial]);
                rank
            }
        }
    }
}

fn scramble(number: u64) -> u64 {
    let mix = |bits: u64| (bits ^ bits >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    mix(mix(mix(number)))
}

impl Context {
    /// A module's activations in the order in which they would fire.
    pub(in crate::rules) fn activations_in(&self, module: u32) -> Vec<TokenId> {
        let State { agenda, network, .. } = &self.rules;
        let mut all = Vec::new();
        for &level in &agenda.modules[module as usize].all {
            let start = all.len();
            all.extend(network.tokens.list(agenda.levels[level as usize].newest, |token| token.in_lane.next));
            let heap = &agenda.levels[level as usize].heap;
            if !heap.is_empty() {
                // The heap has the time tags as they were, and an instance may have a new one since.
                let mut ranked: Vec<_> = heap.iter().filter(|ranked| self.rules.is_waiting(ranked)).collect();
                ranked.sort_unstable_by(|left, right| right.cmp(left));
                all.splice(start.., ranked.into_iter().map(|ranked| Id::new(ranked.token)));
            } else if agenda.strategy != Strategy::Depth {
                all[start..].sort_by_cached_key(|&token| std::cmp::Reverse(self.rules.rank(token)));
            }
        }
        all
    }

    pub(crate) fn set_strategy(&mut self, strategy: Strategy) {
        self.rules.agenda.strategy = strategy;
        if strategy == Strategy::Random {
            self.rules.agenda.salt = self.random_bits();
        }
        self.rules.agenda.levels.iter_mut().for_each(|level| level.heap.clear());
        let activations = self.modules().flat_map(|module| self.activations_in(module));
        let activations = activations.map(|token| (token, self.rules.level_of(token))).collect();
        self.rules.requeue(activations);
    }
}
