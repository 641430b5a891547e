//! The activations that wait to fire, for each module.
//!
//! An activation is a token at an end join. Those of one module and salience form a *level*, a list in
//! order of age, so that depth and breadth take constant time. The other strategies add a heap to it.

use std::collections::BinaryHeap;

use super::State;
use super::arena::Id;
use super::network::{Token, TokenId};
use super::shape::Salience;
use crate::context::Context;
use crate::program::Program;
use crate::watch::WatchItem;
use crate::{Error, Result};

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

pub const SALIENCE_RANGE: std::ops::RangeInclusive<i64> = -10_000..=10_000;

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

/// The greatest fires first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Ranked {
    rank: Vec<u64>,
    token: u32,
    stamp: u32,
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
    /// For each rule, the level of its latest salience.
    level_of_rule: Vec<u32>,
    /// Whether any rule has auto-focus or a computed salience.
    has_special_rules: bool,
    pub(super) len: usize,
    last_stamp: u64,
    /// Makes the random strategy's order.
    salt: u64,
}

impl Agenda {
    pub(super) fn new(program: &Program) -> Self {
        Self {
            strategy: Strategy::Depth,
            evaluation: Evaluation::WhenDefined,
            levels: vec![Level::default()],
            modules: vec![Levels::default(); program.modules.len()],
            level_of_rule: vec![0; program.rulebase.rules.len()],
            has_special_rules: program
                .rulebase
                .rules
                .iter()
                .any(|rule| rule.auto_focus || matches!(rule.salience, Salience::Computed(_))),
            len: 0,
            last_stamp: 0,
            salt: 0,
        }
    }

    #[inline(always)]
    fn uses_heaps(&self) -> bool {
        !matches!(self.strategy, Strategy::Depth | Strategy::Breadth)
    }

    fn level(&mut self, module: u32, salience: i32) -> u32 {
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
        self.network.tokens[token].set_activation_stamp(self.agenda.last_stamp as u32);
        self.enqueue(token, self.agenda.level_of_rule[rule]);
    }

    #[inline(always)]
    fn enqueue(&mut self, token: TokenId, number: u32) {
        let (agenda, mut tokens) = (&mut self.agenda, self.network.tokens.view());
        let level = &mut agenda.levels[number as usize];
        tokens[token].set_level(Some(number));
        tokens.prepend(token, level.newest, |token| &mut token.in_lane);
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
        let link = tokens[token].in_lane;
        if let Some(newest) = tokens.bridge(link, |token| &mut token.in_lane) {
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
        let list = &mut self.agenda.modules[module as usize];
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
        self.agenda.levels[self.agenda.level_of_rule[rule] as usize].newest.get()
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

    #[inline(never)]
    fn push_on_heap(&mut self, token: TokenId, level: u32) {
        let mut heap = std::mem::take(&mut self.agenda.levels[level as usize].heap);
        if heap.len() > 2 * self.agenda.len + 32 {
            heap.retain(|ranked| self.is_waiting(ranked));
        }
        let stamp = self.network.tokens[token].activation_stamp();
        heap.push(Ranked { rank: self.rank(token), token: token.0, stamp });
        self.agenda.levels[level as usize].heap = heap;
    }

    fn level_of(&self, activation: TokenId) -> u32 {
        self.network.tokens[activation].level().unwrap_or(0)
    }

    fn is_waiting(&self, ranked: &Ranked) -> bool {
        let token = Id::new(ranked.token);
        self.network.is_activation(token) && self.network.tokens[token].activation_stamp() == ranked.stamp
    }

    fn top_of_heap(&mut self, level: usize) -> Option<TokenId> {
        loop {
            let top = self.agenda.levels[level].heap.peek()?;
            if self.is_waiting(top) {
                return Some(Id::new(top.token));
            }
            self.agenda.levels[level].heap.pop();
        }
    }

    /// The full count of activations when this one was made, of which a token has room for only half.
    fn serial(&self, token: TokenId) -> u64 {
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

fn scramble(number: u64) -> u64 {
    let mix = |bits: u64| (bits ^ bits >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    mix(mix(mix(number)))
}

impl Context {
    #[inline(always)]
    pub(super) fn activate(&mut self, rule: usize, token: TokenId) {
        if self.rules.agenda.has_special_rules || self.may_watch(WatchItem::Activations) {
            self.activate_in_full(rule, token);
        } else {
            self.rules.add_activation(rule, token);
        }
    }

    #[inline(never)]
    fn activate_in_full(&mut self, rule: usize, token: TokenId) {
        let shape = &self.program.rulebase.rules[rule];
        if self.rules.agenda.evaluation != Evaluation::WhenDefined
            && matches!(shape.salience, Salience::Computed(_))
        {
            self.reevaluate_salience(rule);
        }
        self.rules.add_activation(rule, token);
        if shape.auto_focus {
            self.push_focus(shape.module);
        }
        if self.may_watch(WatchItem::Activations) {
            self.trace_activation("==>", token);
        }
    }

    #[inline(always)]
    pub(super) fn deactivate(&mut self, token: TokenId) {
        if self.may_watch(WatchItem::Activations) {
            self.trace_activation("<==", token);
        }
        self.rules.dequeue(token);
    }

    pub(super) fn evaluate_salience(&mut self, rule: usize) -> Result<()> {
        let shape = &self.program.rulebase.rules[rule];
        let salience = match shape.salience {
            Salience::Constant(salience) => salience,
            Salience::Computed(compute) => match self.while_matching(compute)?.as_integer() {
                Some(salience) if SALIENCE_RANGE.contains(&salience) => salience as i32,
                Some(salience) => {
                    return Err(Error::new(
                        "PRNTUTIL9",
                        format!("A salience of {salience} is beyond ±10000."),
                    ));
                }
                None => return Err(Error::new("PRNTUTIL10", "A salience must be an integer.")),
            },
        };
        self.rules.agenda.level_of_rule[rule] = self.rules.agenda.level(shape.module, salience);
        Ok(())
    }

    /// After an error, the rule keeps the salience that it had.
    #[inline(never)]
    fn reevaluate_salience(&mut self, rule: usize) {
        if let Err(error) = self.evaluate_salience(rule) {
            self.fail_in(rule as u32, error);
        }
    }

    /// A module's activations in the order in which they would fire.
    pub(super) fn activations_in(&self, module: u32) -> Vec<TokenId> {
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

    /// Evaluates the salience of each of a module's activations again.
    pub(crate) fn refresh_agenda(&mut self, module: u32) -> Result<()> {
        let mut activations = Vec::new();
        for token in self.activations_in(module) {
            let rule = self.rules.network.end_of(token).rule;
            self.reevaluate_salience(rule);
            activations.push((token, self.rules.agenda.level_of_rule[rule]));
        }
        if activations.iter().any(|&(token, level)| self.rules.level_of(token) != level) {
            self.rules.requeue(activations);
        }
        self.rules.failure.take().map_or(Ok(()), Err)
    }

    /// Activates the matches of a rule that have fired.
    pub(crate) fn refresh_rule(&mut self, rule: usize) -> Result<()> {
        for &end in self.program.rulebase.rules[rule].ends {
            for token in self.rules.network.tokens_at(end) {
                if !self.rules.network.is_activation(token) {
                    self.activate(rule, token);
                }
            }
        }
        self.rules.failure.take().map_or(Ok(()), Err)
    }
}
