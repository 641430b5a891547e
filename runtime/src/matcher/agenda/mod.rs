//! The activations that wait to fire, for each module.
//!
//! Those of one module and salience form a *level*: a stack under the depth strategy, a queue under breadth, and a
//! heap under the others. Nothing looks for an activation whose facts have gone. It is stale, and is dropped when its
//! turn comes, or when its level is swept.

mod strategy;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use self::strategy::Ranked;
pub(crate) use self::strategy::Strategy;
use super::store::numbered::Numbered;
use super::store::token::{Filing, Partial, TokenId};
use super::store::{Stamp, Store};
use super::{Host, Matcher, NONE};
use crate::core::budget::make_room;

/// A match of a whole rule.
#[derive(Clone, Copy)]
pub struct Activation {
    pub(crate) partial: Partial,
    pub(crate) stamp: Stamp,
    /// Its end join; or for a placeholder, the join at which its newcomer is [postponed](super::shortcuts::postponed).
    pub(crate) end: u32,
    /// Its token, if that join [keeps its matches](super::network::join::End::keeps_matches).
    pub(crate) kept: TokenId,
}

#[derive(Default)]
struct Level {
    /// Oldest first. Empty under a strategy that uses the heap.
    list: Vec<Activation>,
    /// How many at the start of the list have been taken, under breadth.
    taken: usize,
    heap: BinaryHeap<Ranked>,
    module: u32,
    salience: i32,
    /// Its place in the order of all levels.
    rank: u32,
}

pub(crate) struct Agenda {
    strategy: Strategy,
    /// Level zero stands for none.
    levels: Numbered<Level>,
    /// The other levels, by module and then by falling salience.
    order: Numbered<u32>,
    /// The module that was last asked for an activation, and the ranks of its levels.
    module: u32,
    ranks: Range<u32>,
    /// Those of its levels with a lower rank than this are empty.
    first_busy: u32,
    /// How many activations with a token wait. It is exact only while every join is linked.
    kept: usize,
    /// The room of all levels, in bytes.
    room: usize,
    /// The state of the random strategy.
    salt: u64,
    /// A buffer for ranking an activation.
    keys: Vec<u64>,
}

impl Default for Agenda {
    fn default() -> Self {
        Self {
            strategy: Strategy::Depth,
            levels: [Level::default()].into_iter().collect(),
            order: Numbered::default(),
            module: NONE,
            ranks: 0..0,
            first_busy: 0,
            kept: 0,
            room: 0,
            salt: 0,
            keys: Vec::new(),
        }
    }
}

impl Agenda {
    /// A level is swept only once it has so many activations.
    const FEW: usize = 32;

    #[inline(always)]
    pub(crate) fn strategy(&self) -> Strategy {
        self.strategy
    }

    /// The number of the level for a module and a salience.
    pub(super) fn level(&mut self, module: u32, salience: i32) -> u32 {
        let place = |level: &u32| (self.levels[*level].module, Reverse(self.levels[*level].salience));
        let rank =
            self.order.binary_search_by_key(&(module, Reverse(salience)), place).unwrap_or_else(|rank| {
                self.order.insert(rank, self.levels.len() as u32);
                self.levels.push(Level { module, salience, ..Level::default() });
                (rank as u32..self.order.len() as u32)
                    .for_each(|rank| self.levels[self.order[rank]].rank = rank);
                self.module = NONE;
                rank
            });
        self.order[rank as u32]
    }

    pub(crate) fn salience(&self, level: u32) -> i32 {
        self.levels[level].salience
    }

    fn ranks_of(&self, module: u32) -> Range<u32> {
        let start_of =
            |module| self.order.partition_point(|&level| self.levels[level].module < module) as u32;
        start_of(module)..start_of(module + 1)
    }

    /// By falling salience.
    fn levels_of(&self, module: u32) -> Vec<u32> {
        self.ranks_of(module).map(|rank| self.order[rank]).collect()
    }

    #[inline(never)]
    fn turn_to(&mut self, module: u32) {
        (self.module, self.ranks, self.first_busy) = (module, self.ranks_of(module), 0);
    }

    pub(super) fn drop_first(&mut self, level: u32) {
        self.levels[level].take_first(self.strategy);
    }

    /// How many activations wait, if every join is linked.
    pub(crate) fn len(&self) -> usize {
        self.kept
    }

    pub(super) fn bytes(&self) -> usize {
        self.room
    }

    pub(super) fn clear(&mut self) {
        /// Any more room than this is given back, so that it does not count against the next run.
        const SMALL: usize = 1 << 16;
        if self.room > SMALL {
            self.levels.iter_mut().for_each(|level| (level.list, level.heap) = Default::default());
            self.room = 0;
        }
        self.levels.iter_mut().for_each(Level::clear);
        self.kept = 0;
    }
}

impl Level {
    #[inline(always)]
    fn clear(&mut self) {
        self.list.clear();
        self.heap.clear();
        self.taken = 0;
    }

    #[inline(always)]
    fn take_first(&mut self, strategy: Strategy) -> Option<Activation> {
        match strategy {
            Strategy::Depth => self.list.pop(),
            Strategy::Breadth => self.list.get(self.taken).copied().inspect(|_| self.taken += 1),
            _ => strategy::pop(&mut self.heap),
        }
    }

    fn first(&self, strategy: Strategy) -> Option<Activation> {
        match strategy {
            Strategy::Depth => self.list.last(),
            Strategy::Breadth => self.list.get(self.taken),
            _ => self.heap.peek().map(|ranked| &ranked.activation),
        }
        .copied()
    }
}

impl<H: Host> Matcher<H> {
    #[inline(always)]
    pub(super) fn enqueue(&mut self, number: u32, activation: Activation) {
        let Level { list, rank, .. } = &mut self.agenda.levels[number];
        self.agenda.first_busy = self.agenda.first_busy.min(*rank);
        // A level that uses its heap has no room in its list.
        if list.len() == list.capacity() {
            let Activation { partial, stamp, end, kept } = activation;
            return self.enqueue_slowly(number, partial, stamp, end, kept);
        }
        list.push(activation);
    }

    /// The activation comes in parts, which stay in registers.
    #[inline(never)]
    fn enqueue_slowly(&mut self, number: u32, partial: Partial, stamp: Stamp, end: u32, kept: TokenId) {
        let activation = Activation { partial, stamp, end, kept };
        if self.agenda.strategy.uses_heap() {
            return self.push_on_heap(number, activation);
        }
        let (level, store) = (&mut self.agenda.levels[number], &self.store);
        let before = level.list.capacity();
        level.list.drain(..std::mem::take(&mut level.taken));
        level.list.retain(|it| store.is_current(it.partial, it.stamp));
        let more = level.list.len().max(Agenda::FEW);
        make_room(&mut level.list, more);
        level.list.push(activation);
        self.agenda.room += (level.list.capacity() - before) * size_of::<Activation>();
    }

    /// Takes the activation of a module that fires next off the agenda. It is then the match in hand, and its
    /// logical part supports what is asserted.
    #[inline(always)]
    pub(crate) fn take_activation(&mut self, module: u32) -> Option<Activation> {
        if self.agenda.module != module {
            self.agenda.turn_to(module);
        }
        let Agenda { levels, order, ranks, first_busy, strategy, .. } = &mut self.agenda;
        let mut rank = ranks.start.max(*first_busy);
        while rank < ranks.end {
            let level = &mut levels[order[rank]];
            while let Some(activation) = level.take_first(*strategy) {
                let end = &self.joins[activation.end];
                if self.store.load(activation.partial, activation.stamp, end.position) {
                    *first_busy = rank;
                    if end.end.keeps_matches || end.end.logical != 0 {
                        self.begin_firing(activation.partial, activation.end, activation.kept);
                    }
                    return Some(activation);
                }
            }
            rank += 1;
        }
        *first_busy = rank;
        None
    }

    #[inline(never)]
    fn begin_firing(&mut self, partial: Partial, end: u32, kept: TokenId) {
        kept.get().into_iter().for_each(|kept| self.mark_fired(kept));
        self.put_in_force(partial, end, kept);
    }

    /// The activation of a module that fires next, with its level.
    pub(super) fn next_activation(&mut self, module: u32) -> Option<(u32, Activation)> {
        if self.agenda.module != module {
            self.agenda.turn_to(module);
        }
        let Agenda { levels, order, ranks, first_busy, strategy, .. } = &mut self.agenda;
        for rank in ranks.start.max(*first_busy)..ranks.end {
            let level = &mut levels[order[rank]];
            *first_busy = rank;
            while let Some(first) = level.first(*strategy) {
                if self.store.is_current(first.partial, first.stamp) {
                    return Some((order[rank], first));
                }
                level.take_first(*strategy);
            }
        }
        None
    }

    /// Takes the activations with a stamp from some time on off the agenda, and gives those that are current, oldest
    /// first, with their levels. This and the next are for the strategies that use lists.
    pub(super) fn take_activations_since(&mut self, time: Stamp) -> Vec<(u32, Activation)> {
        let mut taken = Vec::new();
        for (number, level) in (0..).zip(self.agenda.levels.iter_mut()) {
            while level.list.len() > level.taken
                && let Some(newest) = level.list.pop_if(|it| it.stamp >= time)
            {
                taken.extend(self.store.is_current(newest.partial, newest.stamp).then_some((number, newest)));
            }
        }
        taken.sort_unstable_by_key(|it| it.1.stamp);
        taken
    }

    /// Takes one of the activations that a level has gained since some time off the agenda, as having fired.
    pub(super) fn dequeue_since(
        &mut self,
        number: u32,
        time: Stamp,
        is_wanted: impl Fn(&Store, &Activation) -> bool,
    ) {
        let list = &mut self.agenda.levels[number].list;
        let mut latest = list.iter().enumerate().rev().take_while(|it| it.1.stamp > time);
        if let Some((at, _)) = latest.find(|it| is_wanted(&self.store, it.1)) {
            list.remove(at).kept.get().into_iter().for_each(|kept| self.mark_fired(kept));
        }
    }

    /// The token of a match tells at which level it waits, so that deleting it can tell the host.
    #[inline(always)]
    pub(super) fn mark_waiting(&mut self, kept: TokenId, level: u32) {
        if kept.get().is_some() {
            self.store.tokens[kept].filing = Filing::under_number(level);
            self.agenda.kept = self.agenda.kept.wrapping_add(1);
        }
    }

    #[inline(always)]
    pub(super) fn mark_fired(&mut self, kept: TokenId) {
        self.store.tokens[kept].filing = Filing::under_number(0);
        self.agenda.kept = self.agenda.kept.wrapping_sub(1);
    }

    /// A module's activations in the order in which they would fire, each with its level.
    pub(crate) fn activations_in(&self, module: u32) -> Vec<(u32, Activation)> {
        let mut all = Vec::new();
        for number in self.agenda.levels_of(module) {
            let (level, start) = (&self.agenda.levels[number], all.len());
            let waiting = level.list[level.taken..].iter().chain(strategy::in_order(&level.heap));
            all.extend(
                waiting.filter(|it| self.store.is_current(it.partial, it.stamp)).map(|&it| (number, it)),
            );
            if self.agenda.strategy == Strategy::Depth {
                all[start..].reverse();
            }
        }
        all
    }

    fn all_activations(&self) -> Vec<(u32, Activation)> {
        let modules = 0..self.agenda.order.last().map_or(0, |&last| self.agenda.levels[last].module + 1);
        modules.flat_map(|module| self.activations_in(module)).collect()
    }

    /// Empties the agenda, and gives the activations of all modules with their levels.
    pub(super) fn take_activations(&mut self) -> Vec<(u32, Activation)> {
        let all = self.all_activations();
        self.agenda.clear();
        all
    }

    /// Puts activations on the agenda at the given levels, as old as they were.
    pub(super) fn restore_activations(&mut self, mut activations: Vec<(u32, Activation)>) {
        activations.sort_unstable_by_key(|it| it.1.stamp);
        for (level, activation) in activations {
            self.enqueue(level, activation);
            self.mark_waiting(activation.kept, level);
        }
    }

    /// Moves the activations of a module, which must be all that it has, to other levels.
    pub(crate) fn move_activations(&mut self, module: u32, activations: Vec<(u32, Activation)>) {
        for number in self.agenda.levels_of(module) {
            self.agenda.levels[number].clear();
        }
        activations.iter().filter_map(|it| it.1.kept.get()).for_each(|kept| self.mark_fired(kept));
        self.restore_activations(activations);
    }

    /// Changes each activation in a module, and drops those for which `keeps` then says so.
    pub(super) fn edit_activations(&mut self, module: u32, mut keeps: impl FnMut(&mut Activation) -> bool) {
        for number in self.agenda.levels_of(module) {
            let level = &mut self.agenda.levels[number];
            level.list.drain(..std::mem::take(&mut level.taken));
            level.list.retain_mut(&mut keeps);
            let mut ranked = std::mem::take(&mut level.heap).into_vec();
            ranked.retain_mut(|ranked| keeps(&mut ranked.activation));
            level.heap = ranked.into();
        }
    }

    /// Makes [`Agenda::len`] exact, once every activation has a token.
    pub(super) fn count_activations(&mut self) {
        self.agenda.kept = self.all_activations().len();
    }

    /// The module whose agenda an end join's activations go to.
    pub(super) fn module_of(&self, end: u32) -> u32 {
        self.agenda.levels[self.joins[end].memory].module
    }
}
