//! The order within a level, under the strategies that need more than its list.

use super::Strategy;
use crate::context::Context;
use crate::rules::State;
use crate::rules::network::TokenId;

/// The greatest fires first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ranked {
    /// What the strategy looks at first, padded with zeros. Only long matches have any `more`.
    keys: [u64; KEYS],
    more: Box<[u64]>,
    complexity: u32,
    /// The inverse of its serial, so that the oldest wins a tie.
    age: u64,
    /// Its index.
    token: u32,
}

const KEYS: usize = 4;

impl State {
    #[inline(never)]
    pub(super) fn push_on_heap(&mut self, token: TokenId, level: u32) {
        let mut heap = std::mem::take(&mut self.agenda.levels[level as usize].heap);
        if heap.len() > 2 * self.agenda.len + 32 {
            heap.retain(|ranked| self.waiting(ranked).is_some());
        }
        let mut keys = std::mem::take(&mut self.agenda.keys);
        heap.push(self.rank(token, &mut keys));
        self.agenda.keys = keys;
        self.agenda.levels[level as usize].heap = heap;
    }

    /// The activation that was ranked, if it is still on the agenda.
    fn waiting(&self, ranked: &Ranked) -> Option<TokenId> {
        let token = self.network.tokens.id_at(ranked.token)?;
        let is_it = self.network.is_activation(token)
            && self.network.tokens[token].activation_stamp == !ranked.age as u32;
        is_it.then_some(token)
    }

    pub(super) fn top_of_heap(&mut self, level: usize) -> Option<TokenId> {
        loop {
            if let top @ Some(_) = self.waiting(self.agenda.levels[level].heap.peek()?) {
                return top;
            }
            self.agenda.levels[level].heap.pop();
        }
    }

    /// The full count of activations when this one was made, of which a token has room for only half.
    pub(super) fn serial(&self, token: TokenId) -> u64 {
        let last = self.agenda.last_stamp;
        last - u64::from((last as u32).wrapping_sub(self.network.tokens[token].activation_stamp))
    }

    /// `keys` is a buffer.
    fn rank(&self, token: TokenId, keys: &mut Vec<u64>) -> Ranked {
        let (serial, mut complexity) = (self.serial(token), 0);
        let own_complexity = self.network.complexity(token);
        keys.clear();
        match self.agenda.strategy {
            Strategy::Depth => keys.push(serial),
            Strategy::Breadth => {}
            Strategy::Complexity => complexity = own_complexity,
            Strategy::Simplicity => complexity = !own_complexity,
            Strategy::Random => keys.push(scramble(serial.wrapping_add(self.agenda.salt))),
            Strategy::Lex | Strategy::Mea => {
                self.list_time_tags(token, keys);
                complexity = own_complexity;
            }
        }
        Ranked {
            keys: std::array::from_fn(|at| keys.get(at).copied().unwrap_or(0)),
            more: keys.get(KEYS..).unwrap_or_default().into(),
            complexity,
            age: !serial,
            token: token.index(),
        }
    }

    /// Newest first, and under `mea` after that of the first position. One is added, so that even a `*`
    /// beats the padding and puts a longer list first.
    fn list_time_tags(&self, token: TokenId, tags: &mut Vec<u64>) {
        let tag = |entity: Option<_>| 1 + entity.map_or(0, |entity| self.entities.time_tag(entity));
        tags.extend(self.network.entities_backwards(token).map(tag));
        let first = tags.last().copied();
        tags.sort_unstable_by(|left, right| right.cmp(left));
        if let (Strategy::Mea, Some(first)) = (self.agenda.strategy, first) {
            tags.insert(0, first);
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
        for &level in agenda.modules.get(module as usize).into_iter().flat_map(|it| &it.all) {
            let start = all.len();
            all.extend(network.tokens.list(agenda.levels[level as usize].newest, |token| token.in_list.next));
            let heap = &agenda.levels[level as usize].heap;
            if !heap.is_empty() {
                // The heap has the time tags as they were, and an instance may have a new one since.
                let mut ranked: Vec<_> = heap.iter().collect();
                ranked.sort_unstable_by(|left, right| right.cmp(left));
                all.splice(start.., ranked.into_iter().filter_map(|ranked| self.rules.waiting(ranked)));
            } else if agenda.strategy != Strategy::Depth {
                all[start..]
                    .sort_by_cached_key(|&token| std::cmp::Reverse(self.rules.rank(token, &mut Vec::new())));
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
