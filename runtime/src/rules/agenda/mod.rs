//! The activations that wait to fire, for each module.
//!
//! An activation is a token at an end join. Those of one module and salience form a *level*, a list in
//! order of age, so that depth and breadth take constant time. The other strategies add a heap to it.

mod activation;
mod strategy;

use std::collections::BinaryHeap;

use self::strategy::Ranked;
use super::State;
use super::arena::Id;
use super::network::{Token, TokenId};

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

/// When a computed salience is evaluated. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Evaluation {
    WhenDefined,
    WhenActivated,
    EveryCycle,
}

#[derive(Default)]
struct Level {
    module: u32,
    salience: i32,
    /// Its place in its module's list.
    rank: usize,
    newest: TokenId,
    oldest: TokenId,
    /// Activations stay here after they leave the list, until they come to the top or crowd it.
    heap: BinaryHeap<Ranked>,
}

#[derive(Clone, Default)]
struct Levels {
    /// By falling salience.
    all: Vec<u32>,
    /// Those before this one are empty.
    first_busy: usize,
}

pub(crate) struct Agenda {
    pub(crate) strategy: Strategy,
    pub(crate) evaluation: Evaluation,
    /// Level zero stands for none.
    levels: Vec<Level>,
    modules: Vec<Levels>,
    /// Whether any rule has had auto-focus or a computed salience.
    has_special_rules: bool,
    pub(super) has_breakpoints: bool,
    pub(super) len: usize,
    last_stamp: u64,
    /// Makes the random strategy's order.
    salt: u64,
    /// A buffer for ranking an activation.
    keys: Vec<u64>,
}

impl Default for Agenda {
    fn default() -> Self {
        Self {
            strategy: Strategy::Depth,
            evaluation: Evaluation::WhenDefined,
            levels: vec![Level::default()],
            modules: Vec::new(),
            has_special_rules: false,
            has_breakpoints: false,
            len: 0,
            last_stamp: 0,
            salt: 0,
            keys: Vec::new(),
        }
    }
}

impl Agenda {
    #[inline(always)]
    fn uses_heaps(&self) -> bool {
        !matches!(self.strategy, Strategy::Depth | Strategy::Breadth)
    }

    fn level(&mut self, module: u32, salience: i32) -> u32 {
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

    pub(super) fn salience(&self, token: &Token) -> i32 {
        self.levels[token.level().unwrap_or(0) as usize].salience
    }
}

impl State {
    #[inline(always)]
    fn add_activation(&mut self, rule: usize, token: TokenId) {
        self.agenda.last_stamp += 1;
        self.network.tokens[token].activation_stamp = self.agenda.last_stamp as u32;
        self.enqueue(token, self.rules[rule].level);
    }

    #[inline(always)]
    fn enqueue(&mut self, token: TokenId, number: u32) {
        let (agenda, mut tokens) = (&mut self.agenda, self.network.tokens.view());
        let level = &mut agenda.levels[number as usize];
        tokens[token].set_level(Some(number));
        tokens.prepend(token, level.newest, |token| &mut token.in_list);
        if std::mem::replace(&mut level.newest, token).get().is_none() {
            level.oldest = token;
            let first_busy = &mut agenda.modules[level.module as usize].first_busy;
            *first_busy = level.rank.min(*first_busy);
        }
        agenda.len += 1;
        if agenda.uses_heaps() {
            self.push_on_heap(token, number);
        }
    }

    #[inline(always)]
    pub(super) fn dequeue(&mut self, token: TokenId) {
        let mut tokens = self.network.tokens.view();
        let level = &mut self.agenda.levels[tokens[token].level().unwrap_or(0) as usize];
        tokens[token].set_level(None);
        let link = tokens[token].in_list;
        if let Some(newest) = tokens.bridge(link, |token| &mut token.in_list) {
            level.newest = newest;
        }
        if link.next.get().is_none() {
            level.oldest = link.previous;
        }
        self.agenda.len -= 1;
    }

    /// The activation of a module that fires next.
    #[inline(always)]
    pub(super) fn first_activation(&mut self, module: u32) -> Option<TokenId> {
        let list = self.agenda.modules.get_mut(module as usize)?;
        loop {
            let number = *list.all.get(list.first_busy)? as usize;
            let level = &self.agenda.levels[number];
            if level.newest.get().is_some() {
                return match self.agenda.strategy {
                    Strategy::Depth => Some(level.newest),
                    Strategy::Breadth => Some(level.oldest),
                    _ => self.top_of_heap(number),
                };
            }
            list.first_busy += 1;
        }
    }

    /// The newest activation with the module and salience of a rule.
    pub(super) fn newest_activation_beside(&self, rule: usize) -> Option<TokenId> {
        self.agenda.levels[self.rules[rule].level as usize].newest.get()
    }

    /// Empties the agenda, when all tokens are about to be forgotten.
    pub(super) fn clear_agenda(&mut self) {
        if self.agenda.len > 0 || self.agenda.uses_heaps() {
            for level in &mut self.agenda.levels {
                (level.newest, level.oldest) = (Id::NONE, Id::NONE);
                level.heap.clear();
            }
        }
        self.agenda.len = 0;
    }

    fn level_of(&self, activation: TokenId) -> u32 {
        self.network.tokens[activation].level().unwrap_or(0)
    }

    /// Puts activations back on the agenda, at the given levels, as old as they were.
    fn requeue(&mut self, mut activations: Vec<(TokenId, u32)>) {
        for &(token, _) in &activations {
            let level = self.level_of(token);
            self.agenda.levels[level as usize].heap.clear();
            self.dequeue(token);
        }
        activations.sort_by_key(|&(token, _)| self.serial(token));
        activations.into_iter().for_each(|(token, level)| self.enqueue(token, level));
    }
}
