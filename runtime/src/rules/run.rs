//! Firing rules, and the stack of modules in focus.

use super::Activity;
use super::agenda::{Evaluation, Strategy};
use super::logical::Grant;
use super::network::{End, TokenId};
use super::rule::Rule;
use super::shape::Code;
use super::trace::Statistics;
use crate::context::Context;
use crate::watch::WatchItem;
use crate::{Result, Value};

impl Context {
    /// Fires rules until none is left, one halts or fails, or `limit` have fired. Gives their number.
    pub fn run(&mut self, limit: Option<u64>) -> Result<u64> {
        self.run_then(limit, &|_, _| {})
    }

    /// Like `run`, with something to do with that number before any statistics are printed.
    pub(crate) fn run_then(&mut self, limit: Option<u64>, finish: &dyn Fn(u64, &mut Self)) -> Result<u64> {
        if self.rules.is_running || self.rules.activity == Activity::Matching {
            return Ok(0);
        }
        self.poll()?;
        self.check_can_change("run")?;
        (self.rules.is_running, self.rules.is_halted) = (true, false);
        let mut statistics = self.watches(WatchItem::Statistics).then(|| Statistics::start(self));
        let (mut fired, mut arguments) = (0, std::mem::take(&mut self.rules.action_arguments));
        let result = self.one_level_deeper(|cx| {
            loop {
                let goes_on = Some(fired) != limit && !cx.rules.is_halted;
                if let Some(end) = cx.match_or_foresee(|cx| goes_on && cx.can_fire_unmatched()) {
                    fired += 1;
                    cx.fire_foreseen(end, &mut arguments)?;
                } else {
                    let next = cx.next_activation();
                    let breaks = fired > 0
                        && cx.rules.agenda.has_breakpoints
                        && next.is_some_and(|it| cx.breaks_at(it));
                    let Some(token) = next.filter(|_| goes_on && !breaks) else { return Ok(fired) };
                    fired += 1;
                    cx.fire(token, fired, &mut arguments)?;
                    statistics.iter_mut().for_each(|statistics| statistics.sample(cx));
                }
                cx.poll()?;
                cx.check_can_change("run")?;
            }
        });
        self.rules.action_arguments = arguments;
        self.match_deferred();
        self.rules.is_running = false;
        if result.is_err() {
            self.next_activation();
        }
        finish(fired, self);
        if let Some(statistics) = statistics {
            statistics.print(fired, self);
        }
        result.map_err(|error: crate::Error| error.showing(Value::VOID))
    }

    /// Leaves each module in focus that has nothing to do.
    #[inline(always)]
    fn next_activation(&mut self) -> Option<TokenId> {
        if self.rules.focus.is_empty() {
            self.push_focus(0);
        }
        loop {
            let module = *self.rules.focus.last()?;
            if let Some(token) = self.rules.first_activation(module) {
                return Some(token);
            }
            self.remove_focus(module);
        }
    }

    #[inline(never)]
    fn fire(&mut self, token: TokenId, count: u64, arguments: &mut Vec<Value>) -> Result<()> {
        let end = self.rules.network.end_of(token);
        self.rules.dequeue(token);
        if self.may_watch(WatchItem::Rules) {
            self.trace_firing(count, token);
        }
        // A match that is made again goes out of turn when it is deleted, which only this trace can show.
        let drops_match = end.drops_fired && !self.may_watch(WatchItem::Activations);
        let rules = &mut self.rules;
        let support = rules.network.load(token, end.logical, end.length);
        if end.logical != 0 {
            rules.network.load(support, 0, end.logical);
            rules.network.note_support_from(support);
            rules.logic.put_in_force(support);
        }
        if drops_match {
            rules.network.release(token);
        }
        self.act(&end, false, arguments)
    }

    #[inline(never)]
    fn fire_foreseen(&mut self, end: u32, arguments: &mut Vec<Value>) -> Result<()> {
        self.act(&self.rules.network.end_at(end), true, arguments)
    }

    /// Whether nothing depends on a match being an activation before it fires.
    fn can_fire_unmatched(&self) -> bool {
        let watched = [WatchItem::Rules, WatchItem::Activations, WatchItem::Statistics];
        self.rules.agenda.strategy == Strategy::Depth
            && !self.rules.agenda.has_breakpoints
            && !watched.into_iter().any(|item| self.may_watch(item))
    }

    /// Runs the actions of a rule for the match in hand. Its new facts may be left waiting.
    /// `arguments` is an empty buffer.
    #[inline(always)]
    fn act(&mut self, end: &End, is_foreseen: bool, arguments: &mut Vec<Value>) -> Result<()> {
        let Rule { actions, defers, module, .. } = self.rules.rules[end.rule];
        let in_hand = self.rules.in_hand();
        for place in self.rules.network.arguments(end) {
            arguments.push(in_hand.copy(place));
        }
        self.rules.deferred.is_open = is_foreseen || (defers && !self.may_watch(WatchItem::Activations));
        let result = match actions {
            Code::Compiled(actions) => actions(arguments, self),
            #[cfg(feature = "eval")]
            Code::Interpreted(function) => self.interpret(function, arguments).map(drop),
        };
        self.rules.deferred.is_open = false;
        arguments.clear();
        self.rules.logic.grant = Grant::Permanence;
        if self.rules.is_halted && result.is_ok() {
            self.trace_halt(end.rule);
        }
        if std::mem::take(&mut self.rules.leaves_module) {
            self.remove_focus(module);
        }
        result?;
        if self.rules.agenda.evaluation == Evaluation::EveryCycle {
            self.refresh_all_agendas()?;
        }
        Ok(())
    }

    #[cold]
    fn refresh_all_agendas(&mut self) -> Result<()> {
        self.match_deferred();
        self.modules().try_for_each(|module| self.refresh_agenda(module))
    }

    /// Tells whether the rule of an activation has a breakpoint, and announces it.
    #[cold]
    fn breaks_at(&mut self, token: TokenId) -> bool {
        let rule = &self.rules.rules[self.rules.network.end_of(token).rule];
        let notice = rule.has_breakpoint.then(|| format!("Breaking on rule {}.\n", rule.name));
        notice.inspect(|notice| self.print(notice)).is_some()
    }

    /// Sets or removes the breakpoint of a rule, and tells whether it had one.
    pub(crate) fn set_breakpoint(&mut self, rule: usize, is_set: bool) -> bool {
        self.rules.agenda.has_breakpoints |= is_set;
        std::mem::replace(&mut self.rules.rules[rule].has_breakpoint, is_set)
    }

    pub(crate) fn remove_breakpoints(&mut self) {
        self.rules.agenda.has_breakpoints = false;
        self.rules.rules.iter_mut().for_each(|rule| rule.has_breakpoint = false);
    }

    pub(crate) fn has_breakpoint(&self, rule: usize) -> bool {
        self.rules.rules[rule].has_breakpoint
    }

    /// Also makes the module the current one.
    #[inline(never)]
    pub(crate) fn push_focus(&mut self, module: u32) {
        self.module = module;
        let top = self.rules.focus.last().copied();
        if top != Some(module) {
            if self.watches(WatchItem::Focus) {
                self.trace_focus("==>", module, "from", top);
            }
            self.rules.focus.push(module);
        }
    }

    /// Removes a module's highest place on the stack, if it has one.
    #[inline(never)]
    pub(crate) fn remove_focus(&mut self, module: u32) {
        let focus = &mut self.rules.focus;
        let Some(at) = focus.iter().rposition(|&other| other == module) else { return };
        focus.remove(at);
        // Only leaving the top of the stack leads to another module.
        let below = focus.last().copied().filter(|_| at == focus.len());
        self.module = below.unwrap_or(self.module);
        if self.watches(WatchItem::Focus) {
            self.trace_focus("<==", module, "to", below);
        }
    }

    pub(crate) fn clear_focus(&mut self) {
        while let Some(&module) = self.rules.focus.last() {
            self.remove_focus(module);
        }
    }
}
