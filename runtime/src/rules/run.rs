//! Firing rules, and the stack of modules in focus.

use super::Activity;
use super::rule::Rule;
use super::salience::Evaluation;
use super::shape::Code;
use super::shortcuts::Shortcut;
use super::trace::Statistics;
use crate::context::Context;
use crate::matcher::agenda::Activation;
use crate::matcher::shortcuts::lookahead::Early;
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
        let (mut fired, mut arguments) = (0, std::mem::take(&mut self.rules.arguments));
        let limit = limit.unwrap_or(u64::MAX);
        let result = self.one_level_deeper(|cx| {
            loop {
                let goes_on = fired != limit && !cx.rules.is_halted;
                if let Some(early) = cx.match_or_look_ahead(goes_on) {
                    fired += 1;
                    cx.fire_early(early, fired, &mut arguments)?;
                } else {
                    let Some((level, activation)) = cx.next_activation() else { return Ok(fired) };
                    if (cx.rules.has_breakpoints && fired > 0 && cx.breaks_at(activation.end)) || !goes_on {
                        return Ok(fired);
                    }
                    fired += 1;
                    cx.fire(level, activation, fired, &mut arguments)?;
                    statistics.iter_mut().for_each(|statistics| statistics.sample(cx));
                }
                cx.poll()?;
                cx.check_can_change("run")?;
            }
        });
        self.rules.arguments = arguments;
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

    /// Leaves each module in focus that has nothing to do. The activation is then the match in hand.
    #[inline(always)]
    fn next_activation(&mut self) -> Option<(u32, Activation)> {
        if self.rules.focus.is_empty() {
            self.push_focus(0);
        }
        loop {
            let module = *self.rules.focus.last()?;
            if let next @ Some(_) = self.rules.matcher.next_activation(module) {
                return next;
            }
            self.remove_focus(module);
        }
    }

    /// `count` is the number of this firing.
    #[inline(always)]
    fn fire(
        &mut self,
        level: u32,
        activation: Activation,
        count: u64,
        arguments: &mut Vec<Value>,
    ) -> Result<()> {
        let Activation { partial, end, .. } = activation;
        self.rules.matcher.dequeue(level, activation);
        if self.may_notice(WatchItem::Rules) {
            self.trace_firing(count, self.rules.matcher.rule_of(end), &move |rules| {
                rules.matcher.entities_of(partial, end)
            });
        }
        self.rules.matcher.begin_firing(activation);
        self.act(end, false, arguments)
    }

    #[inline(never)]
    fn fire_early(&mut self, early: Early, count: u64, arguments: &mut Vec<Value>) -> Result<()> {
        if self.may_notice(WatchItem::Rules) {
            self.trace_firing(count, self.rules.matcher.rule_of(early.end), &|rules| {
                rules.matcher.entities_of_early(early)
            });
        }
        self.act(early.end, true, arguments)
    }

    /// Runs the actions of an end join's rule for the match in hand. Its new facts may be left waiting.
    /// `arguments` is an empty buffer.
    #[inline(always)]
    fn act(&mut self, end: u32, is_early: bool, arguments: &mut Vec<Value>) -> Result<()> {
        let (matcher, rule) = (&self.rules.matcher, self.rules.matcher.rule_of(end));
        let Rule { actions, defers, module, .. } = self.rules.rules[rule];
        for place in matcher.arguments(end) {
            arguments.push(matcher.in_hand().copy(place));
        }
        self.rules.deferred.is_open = is_early || (defers && self.takes(Shortcut::Deferral));
        let result = match actions {
            Code::Compiled(actions) => actions(arguments, self),
            #[cfg(feature = "eval")]
            Code::Interpreted(function) => self.interpret(function, arguments).map(drop),
        };
        self.rules.deferred.is_open = false;
        arguments.clear();
        self.rules.matcher.supports.end_firing();
        if self.rules.is_halted && result.is_ok() {
            self.trace_halt(rule);
        }
        if std::mem::take(&mut self.rules.leaves_module) {
            self.remove_focus(module);
        }
        result?;
        if self.rules.evaluation == Evaluation::EveryCycle {
            self.refresh_all_agendas()?;
        }
        Ok(())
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
