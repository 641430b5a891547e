//! The order within a level, under the strategies that need more than a list.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::{Activation, Agenda};
use crate::matcher::plan::JoinKind;
use crate::matcher::{Host, Matcher};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    Depth,
    Breadth,
    Lex,
    Mea,
    Complexity,
    Simplicity,
    Random,
}

impl Strategy {
    pub(crate) fn uses_heap(self) -> bool {
        !matches!(self, Self::Depth | Self::Breadth)
    }
}

/// The greatest fires first, and of equals the oldest.
pub(super) struct Ranked {
    /// What the strategy looks at first, padded with zeros. Only long matches have any `more`.
    keys: [u64; KEYS],
    more: Box<[u64]>,
    complexity: u32,
    pub(super) activation: Activation,
}

const KEYS: usize = 4;

impl Ord for Ranked {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        (self.keys.cmp(&other.keys))
            .then_with(|| self.more.cmp(&other.more))
            .then(self.complexity.cmp(&other.complexity))
            .then(other.activation.stamp.cmp(&self.activation.stamp))
    }
}

impl PartialOrd for Ranked {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ranked {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Ranked {}

#[inline(never)]
pub(super) fn pop(heap: &mut BinaryHeap<Ranked>) -> Option<Activation> {
    heap.pop().map(|ranked| ranked.activation)
}

/// The first to fire comes first.
pub(super) fn in_order(heap: &BinaryHeap<Ranked>) -> impl Iterator<Item = &Activation> {
    let mut all: Vec<_> = heap.iter().collect();
    all.sort_unstable_by(|left, right| right.cmp(left));
    all.into_iter().map(|ranked| &ranked.activation)
}

impl<H: Host> Matcher<H> {
    /// `salt` makes the order of the random strategy.
    pub(crate) fn set_strategy(&mut self, strategy: Strategy, salt: u64) {
        let activations = self.take_activations();
        self.agenda.levels.iter_mut().for_each(|level| (level.list, level.heap) = Default::default());
        (self.agenda.strategy, self.agenda.salt, self.agenda.room) = (strategy, salt, 0);
        self.restore_activations(activations);
    }

    pub(super) fn push_on_heap(&mut self, level: u32, activation: Activation) {
        let ranked = self.rank(activation);
        let (heap, store) = (&mut self.agenda.levels[level].heap, &self.store);
        if heap.len() == heap.capacity() {
            let before = heap.capacity();
            heap.retain(|it| store.is_current(it.activation.partial, it.activation.stamp));
            heap.reserve_exact(heap.len().max(Agenda::FEW));
            self.agenda.room += (heap.capacity() - before) * size_of::<Ranked>();
        }
        heap.push(ranked);
    }

    fn rank(&mut self, activation: Activation) -> Ranked {
        let (Agenda { strategy, keys, salt, .. }, end) = (&mut self.agenda, &self.joins[activation.end]);
        let JoinKind::End { mut complexity, .. } = end.plan.shape.kind else {
            unreachable!("it is an end join")
        };
        keys.clear();
        match strategy {
            Strategy::Depth | Strategy::Breadth | Strategy::Complexity => {}
            Strategy::Simplicity => complexity = !complexity,
            Strategy::Random => {
                *salt = salt.wrapping_add(1);
                keys.push(scramble(*salt));
            }
            // One is added to each time tag, so that even a `*` beats the padding and puts a longer list first.
            Strategy::Lex | Strategy::Mea => {
                let store = &self.store;
                let tag = |entry| 1 + store.owner(entry).map_or(0, |entity| store.entities.time_tag(entity));
                keys.extend(store.entries_backwards(activation.partial, end.position).map(tag));
                let first = keys.last().copied();
                keys.sort_unstable_by(|left, right| right.cmp(left));
                if let (Strategy::Mea, Some(first)) = (strategy, first) {
                    keys.insert(0, first);
                }
            }
        }
        Ranked {
            keys: std::array::from_fn(|at| keys.get(at).copied().unwrap_or(0)),
            more: keys.get(KEYS..).unwrap_or_default().into(),
            complexity,
            activation,
        }
    }
}

fn scramble(number: u64) -> u64 {
    let mix = |bits: u64| (bits ^ bits >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    mix(mix(mix(number)))
}
