//! Firing rules, and the stack of modules in focus.

use super::Activity;
use super::rule::Rule;
use super::salience::Evaluation;
use super::shape::Code;
use super::shortcuts::Shortcut;
use super::trace::Statistics;
use crate::context::Context;

use crate::matcher::read::Match;
use crate::matcher::shortcuts::postponed::next_match;
use crate::watch::WatchItem;
use crate::{Result, Value};

impl Context {
    /// Fires rules until none is left, one halts or fails, or `limit` have fired. Gives their number.
    pub fn run(&mut self, limit: Option<u64>) -> Result<u64> {
        self.run_then(limit, |_, _| {})
    }

    /// Like `run`, with something to do with that number before any statistics are printed.
    #[inline(always)]
    pub(crate) fn run_then(
        &mut self,
        limit: Option<u64>,
        finish: impl FnOnce(u64, &mut Self),
    ) -> Result<u64> {
        if self.rules.is_running || self.rules.activity == Activity::Matching {
            return Ok(0);
        }
        self.poll()?;
        self.check_can_change("run")?;
        (self.rules.is_running, self.rules.is_halted) = (true, false);
        let mut statistics = self.watches(WatchItem::Statistics).then(|| Statistics::start(self));
        let mut fired = 0;
        let result = self.one_level_deeper(|cx| {
            cx.fire_all(&mut fired, limit.unwrap_or(u64::MAX), statistics.as_deref_mut())
        });
        self.match_deferred();
        self.rules.is_running = false;
        if result.is_err() {
            self.next_activation();
        }
        finish(fired, self);
        if let Some(statistics) = statistics {
            statistics.print(fired, self);
        }
        result.map(|()| fired).map_err(|error: crate::Error| error.showing(Value::VOID))
    }

    #[inline(never)]
    fn fire_all(
        &mut self,
        fired: &mut u64,
        limit: u64,
        mut statistics: Option<&mut Statistics>,
    ) -> Result<()> {
        loop {
            let goes_on = *fired != limit && !self.rules.is_halted;
            self.match_deferred();
            if (!goes_on || self.rules.has_breakpoints) && self.stops(goes_on, *fired) {
                return self.settle();
            }
            let Some(end) = self.in_first_busy_module(take_activation) else { return self.settle() };
            if self.may_notice(WatchItem::Rules) {
                self.trace_firing(*fired + 1, end);
            }
            *fired += 1;
            self.act(end)?;
            statistics.iter_mut().for_each(|statistics| statistics.sample(self));
            self.poll()?;
            self.check_can_change("run")?;
        }
    }

    /// Whether a run ends before its next firing, at its limit or at a breakpoint.
    #[inline(never)]
    fn stops(&mut self, goes_on: bool, fired: u64) -> bool {
        self.next_activation().is_none_or(|next| (fired > 0 && self.breaks_at(next)) || !goes_on)
    }

    /// Its end join.
    fn next_activation(&mut self) -> Option<u32> {
        self.in_first_busy_module(|cx, module| next_match::next(cx, module, false))
    }

    /// Leaves each module in focus for which `find` gives no activation.
    #[inline(always)]
    fn in_first_busy_module(&mut self, find: impl Fn(&mut Self, u32) -> Option<u32>) -> Option<u32> {
        if self.rules.focus.is_empty() {
            self.push_focus(0);
        }
        loop {
            let module = *self.rules.focus.last()?;
            if let found @ Some(_) = find(self, module) {
                return found;
            }
            self.remove_focus(module);
        }
    }

    /// Runs the actions of an end join's rule for the match in hand. Its new facts may be left waiting.
    #[inline(always)]
    fn act(&mut self, end: u32) -> Result<()> {
        let rule = self.rules.matcher.rule_of(end);
        let Rule { fire, defers, module, .. } = self.rules.rules[rule];
        self.rules.deferred.is_open = defers && self.takes(Shortcut::Deferral);
        let result = match fire {
            Some(fire) => fire(self),
            None => self.call_actions(rule, end),
        };
        self.rules.deferred.is_open = false;
        self.rules.matcher.supports.end_firing();
        if self.rules.is_halted && result.is_ok() {
            self.trace_halt(rule);
        }
        if self.rules.leaves_module {
            self.rules.leaves_module = false;
            self.remove_focus(module);
        }
        result?;
        if self.rules.evaluation == Evaluation::EveryCycle {
            self.refresh_all_agendas()?;
        }
        Ok(())
    }

    /// What the generated code that fires a rule does, for any rule.
    #[inline(never)]
    fn call_actions(&mut self, rule: usize, end: u32) -> Result<()> {
        let (mut arguments, matcher) = (std::mem::take(&mut self.rules.arguments), &self.rules.matcher);
        arguments.extend(matcher.arguments(end).iter().map(|place| matcher.in_hand().copy(place)));
        let result = match self.rules.rules[rule].actions {
            Code::Compiled(actions) => actions(&arguments, self),
            #[cfg(feature = "eval")]
            Code::Interpreted(function) => self.interpret(function, &arguments).map(drop),
        };
        arguments.clear();
        self.rules.arguments = arguments;
        result
    }

    /// The match of the rule that is about to fire.
    #[inline(always)]
    pub fn matched(&self) -> Match<'_> {
        self.rules.matcher.in_hand()
    }

    #[cold]
    fn refresh_all_agendas(&mut self) -> Result<()> {
        self.match_deferred();
        self.modules().try_for_each(|module| self.refresh_agenda(module))
    }

    /// Tells whether the rule of an end join has a breakpoint, and announces it.
    #[cold]
    fn breaks_at(&mut self, end: u32) -> bool {
        let rule = &self.rules.rules[self.rules.matcher.rule_of(end)];
        let notice = rule.has_breakpoint.then(|| format!("Breaking on rule {}.\n", rule.name));
        notice.inspect(|notice| self.print(notice)).is_some()
    }

    /// Sets or removes the breakpoint of a rule, and tells whether it had one.
    pub(crate) fn set_breakpoint(&mut self, rule: usize, is_set: bool) -> bool {
        self.rules.has_breakpoints |= is_set;
        std::mem::replace(&mut self.rules.rules[rule].has_breakpoint, is_set)
    }

    pub(crate) fn remove_breakpoints(&mut self) {
        self.rules.has_breakpoints = false;
        self.rules.rules.iter_mut().for_each(|rule| rule.has_breakpoint = false);
    }

    pub(crate) fn has_breakpoint(&self, rule: usize) -> bool {
        self.rules.rules[rule].has_breakpoint
    }

    /// Also makes the module the current one.
    #[inline]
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
    #[inline]
    pub(crate) fn remove_focus(&mut self, module: u32) {
        let focus = &mut self.rules.focus;
        let Some(at) = focus.iter().rposition(|&other| other == module) else { return };
        if at + 1 == focus.len() {
            focus.truncate(at)
        } else {
            _ = focus.remove(at)
        }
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

/// Takes the activation of a module that fires next off the agenda, and gives its end join.
#[inline(always)]
fn take_activation(cx: &mut Context, module: u32) -> Option<u32> {
    if cx.rules.matcher.shortcuts.has_postponed() {
        return next_match::next(cx, module, true);
    }
    cx.rules.matcher.take_activation(module).map(|activation| activation.end)
}
