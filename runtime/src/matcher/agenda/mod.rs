//! The activations that wait to fire, for each module.
//!
//! Those of one module and salience form a *level*: a stack under the depth strategy, a queue under breadth, and a
//! heap under the others. Nothing looks for an activation whose facts have gone. It is stale, and is dropped when its
//! turn comes, or when its level is swept.

mod strategy;

use std::collections::BinaryHeap;

use self::strategy::Ranked;
pub(crate) use self::strategy::Strategy;
use super::store::Stamp;
use super::store::token::{Filing, Partial, TokenId};
use super::{Host, Matcher};
use crate::core::budget::make_room;

/// A match of a whole rule.
#[derive(Clone, Copy)]
pub struct Activation {
    pub(crate) partial: Partial,
    pub(crate) stamp: Stamp,
    /// Its end join.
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
    /// Its place in its module's list.
    rank: usize,
}

#[derive(Clone, Default)]
struct Levels {
    /// By falling salience.
    all: Vec<u32>,
    /// Those before this one are empty.
    first_busy: usize,
}

pub(crate) struct Agenda {
    strategy: Strategy,
    /// Level zero stands for none.
    levels: Vec<Level>,
    modules: Vec<Levels>,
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
            levels: vec![Level::default()],
            modules: Vec::new(),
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
        self.modules.resize(self.modules.len().max(module as usize + 1), Levels::default());
        let list = &mut self.modules[module as usize];
        let found = list.all.binary_search_by(|&level| salience.cmp(&self.levels[level as usize].salience));
        let rank = found.unwrap_or_else(|rank| {
            list.all.insert(rank, self.levels.len() as u32);
            list.first_busy = 0;
            self.levels.push(Level { module, salience, ..Level::default() });
            (rank..list.all.len()).for_each(|rank| self.levels[list.all[rank] as usize].rank = rank);
            rank
        });
        list.all[rank]
    }

    pub(crate) fn salience(&self, level: u32) -> i32 {
        self.levels[level as usize].salience
    }

    /// By falling salience, but for some that are empty.
    fn busy_levels(&self, module: u32) -> &[u32] {
        self.modules.get(module as usize).map_or(&[], |list| &list.all[list.first_busy..])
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
        for list in &mut self.modules {
            for &number in &list.all[std::mem::replace(&mut list.first_busy, list.all.len())..] {
                self.levels[number as usize].clear();
            }
        }
        self.kept = 0;
    }

    #[inline(always)]
    fn note_busy(&mut self, level: u32) {
        let Level { module, rank, .. } = self.levels[level as usize];
        let first_busy = &mut self.modules[module as usize].first_busy;
        *first_busy = rank.min(*first_busy);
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
    fn first(&self, strategy: Strategy) -> Option<&Activation> {
        match strategy {
            Strategy::Depth => self.list.last(),
            Strategy::Breadth => self.list.get(self.taken),
            _ => self.heap.peek().map(|ranked| &ranked.activation),
        }
    }

    #[inline(always)]
    fn remove_first(&mut self, strategy: Strategy) {
        match strategy {
            Strategy::Depth => drop(self.list.pop()),
            Strategy::Breadth => self.taken += 1,
            _ => strategy::pop(&mut self.heap),
        }
    }
}

impl<H: Host> Matcher<H> {
    #[inline(always)]
    pub(super) fn enqueue(&mut self, number: u32, activation: Activation) {
        let list = &mut self.agenda.levels[number as usize].list;
        // A level that uses its heap has no room in its list.
        if list.len() == list.capacity() {
            return self.enqueue_slowly(
                number,
                activation.partial,
                activation.stamp,
                activation.end,
                activation.kept,
            );
        }
        list.push(activation);
        if list.len() == 1 {
            self.agenda.note_busy(number);
        }
    }

    /// The activation comes in parts, which stay in registers.
    #[inline(never)]
    fn enqueue_slowly(&mut self, number: u32, partial: Partial, stamp: Stamp, end: u32, kept: TokenId) {
        let activation = Activation { partial, stamp, end, kept };
        self.agenda.note_busy(number);
        if self.agenda.strategy.uses_heap() {
            return self.push_on_heap(number, activation);
        }
        let (level, store) = (&mut self.agenda.levels[number as usize], &self.store);
        let before = level.list.capacity();
        level.list.drain(..std::mem::take(&mut level.taken));
        level.list.retain(|it| store.is_current(it.partial, it.stamp));
        let more = level.list.len().max(Agenda::FEW);
        make_room(&mut level.list, more);
        level.list.push(activation);
        self.agenda.room += (level.list.capacity() - before) * size_of::<Activation>();
    }

    /// The activation of a module that fires next, with its level. It is then the match in hand.
    #[inline(always)]
    pub(crate) fn next_activation(&mut self, module: u32) -> Option<(u32, Activation)> {
        let Agenda { modules, levels, strategy, .. } = &mut self.agenda;
        let list = modules.get_mut(module as usize)?;
        loop {
            let number = *list.all.get(list.first_busy)?;
            let level = &mut levels[number as usize];
            while let Some(&first) = level.first(*strategy) {
                if self.store.load(first.partial, first.stamp, self.joins[first.end as usize].position) {
                    return Some((number, first));
                }
                level.remove_first(*strategy);
            }
            level.clear();
            list.first_busy += 1;
        }
    }

    /// Takes what [`next_activation`](Self::next_activation) gave off the agenda.
    #[inline(always)]
    pub(crate) fn dequeue(&mut self, level: u32, activation: Activation) {
        self.agenda.levels[level as usize].remove_first(self.agenda.strategy);
        if activation.kept.get().is_some() {
            self.mark_fired(activation.kept);
        }
    }

    /// Takes the newest activation of a level off the agenda, if `is_wanted` says so. It is for the depth strategy.
    pub(super) fn dequeue_newest_if(&mut self, number: u32, is_wanted: impl Fn(&Self, Activation) -> bool) {
        let (list, store) = (&mut self.agenda.levels[number as usize].list, &self.store);
        while list.pop_if(|it| !store.is_current(it.partial, it.stamp)).is_some() {}
        if let Some(newest) = list.last().copied().filter(|&newest| is_wanted(self, newest)) {
            self.dequeue(number, newest);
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
        for &number in self.agenda.busy_levels(module) {
            let (level, start) = (&self.agenda.levels[number as usize], all.len());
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

    /// Empties the agenda, and gives the activations of all modules with their levels.
    pub(super) fn take_activations(&mut self) -> Vec<(u32, Activation)> {
        let all =
            (0..self.agenda.modules.len() as u32).flat_map(|module| self.activations_in(module)).collect();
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
        for number in self.agenda.busy_levels(module).to_vec() {
            self.agenda.levels[number as usize].clear();
        }
        activations.iter().filter_map(|it| it.1.kept.get()).for_each(|kept| self.mark_fired(kept));
        self.restore_activations(activations);
    }

    /// Changes each activation in a module, and drops those for which `keeps` then says so.
    pub(super) fn edit_activations(&mut self, module: u32, mut keeps: impl FnMut(&mut Activation) -> bool) {
        for number in self.agenda.busy_levels(module).to_vec() {
            let level = &mut self.agenda.levels[number as usize];
            level.list.drain(..std::mem::take(&mut level.taken));
            level.list.retain_mut(&mut keeps);
            let mut ranked = std::mem::take(&mut level.heap).into_vec();
            ranked.retain_mut(|ranked| keeps(&mut ranked.activation));
            level.heap = ranked.into();
        }
    }

    /// Makes [`Agenda::len`] exact, once every activation has a token.
    pub(super) fn count_activations(&mut self) {
        let modules = 0..self.agenda.modules.len() as u32;
        self.agenda.kept = modules.map(|module| self.activations_in(module).len()).sum();
    }

    /// The module whose agenda an end join's activations go to.
    pub(super) fn module_of(&self, end: u32) -> u32 {
        self.agenda.levels[self.joins[end as usize].memory as usize].module
    }
}
