//! The engine as the matcher's host: it applies tests, reports their errors, and decides when a change must end.

use std::fmt::Write as _;

use super::{Activity, State};
use crate::context::Context;
use crate::core::budget::outgrown;
use crate::error::At as _;
use crate::matcher::plan::Call;
use crate::matcher::store::entity::EntityId;
use crate::matcher::test::Failure;
use crate::matcher::{Event, Host, Matcher, upkeep};
use crate::watch::WatchItem;
use crate::{Error, Kind, Result, Value};

impl Host for Context {
    #[inline(always)]
    fn matcher(&self) -> &Matcher<Self> {
        &self.rules.matcher
    }

    #[inline(always)]
    fn matcher_mut(&mut self) -> &mut Matcher<Self> {
        &mut self.rules.matcher
    }

    fn call_test(&mut self, test: Call, arguments: &[Value]) -> Result<bool> {
        self.poll()?;
        self.while_matching(|cx| match test {
            Call::Compiled(number) => cx.rules.compiled_tests[number as usize](arguments, cx),
            #[cfg(feature = "eval")]
            Call::Interpreted(function) => Ok(cx.interpret(function, arguments)?.is_true()),
        })
    }

    fn call_term(&mut self, term: Call, arguments: &[Value]) -> Result<Value> {
        match term {
            Call::Compiled(number) => self.rules.compiled_terms[number as usize](arguments, self),
            #[cfg(feature = "eval")]
            Call::Interpreted(function) => self.interpret(function, arguments),
        }
    }

    fn notify(&mut self, event: Event) {
        match event {
            Event::TestFailed(failure) => self.fail_test(failure),
            Event::Activating(rule) => self.prepare_activation(rule),
            Event::Activated(activation, salience) => {
                let rule = &self.rules.rules[self.rules.matcher.rule_of(activation.end)];
                if rule.auto_focus {
                    self.push_focus(rule.module);
                }
                if self.may_watch(WatchItem::Activations) {
                    self.trace_activation("==>", activation, salience);
                }
            }
            Event::Deactivated(activation, salience) => {
                if self.may_watch(WatchItem::Activations) {
                    self.trace_activation("<==", activation, salience);
                }
            }
            Event::StillMatching => {
                if let Err(error) = self.poll().and_then(|()| self.check_memory()) {
                    self.rules.interrupt(error);
                }
            }
            Event::Exhausted => self.rules.interrupt(outgrown("what one change can match")),
        }
    }
}

impl Context {
    /// Runs the program's own code in the middle of a change, when it must not start another.
    #[inline(always)]
    pub(super) fn while_matching<T>(&mut self, code: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.rules.activity, Activity::Matching);
        let result = code(self);
        self.rules.activity = before;
        result
    }

    /// Comes before a change that adds to working memory. It fails if there is no room for more.
    #[inline(always)]
    pub(crate) fn prepare_to_grow(&mut self) -> Result<()> {
        if self.rules.matcher.is_due() { self.tidy_and_check_memory() } else { Ok(()) }
    }

    /// Comes before any other change.
    #[inline(always)]
    pub(super) fn prepare_to_shrink(&mut self) {
        if self.rules.matcher.is_due() {
            self.tidy();
        }
    }

    /// While there is no room, every change comes here.
    #[inline(never)]
    fn tidy(&mut self) {
        self.review_shortcuts();
        upkeep::tidy(self);
        if self.check_memory().is_err() {
            self.rules.matcher.make_due();
        }
    }

    #[inline(never)]
    fn tidy_and_check_memory(&mut self) -> Result<()> {
        self.tidy();
        if !self.rules.matcher.is_due() {
            return Ok(());
        }
        self.rules.matcher.drop_all_stale();
        self.check_memory()
    }

    #[cold]
    fn fail_test(&mut self, Failure { error, rule, operands, walker }: Failure) {
        if error.is_final() {
            return self.rules.interrupt(error);
        }
        let error = error.explained(&self.rules.describe_failure(rule, &operands, walker));
        let address = walker.map(|entity| self.rules.entities().address(entity));
        // An error in a test of an object pattern is reported, but ends nothing.
        if address.is_some_and(|address| address.kind() == Kind::InstanceAddress) {
            let error = self.rules.locate(rule, error);
            self.report(&error);
        } else {
            self.rules.fail_in(rule, error);
        }
    }
}

impl State {
    /// Keeps an error of a rule's left side for the end of the change.
    #[cold]
    pub(super) fn fail_in(&mut self, rule: usize, error: Error) {
        if error.is_final() {
            self.interrupt(error);
        } else if self.failure.is_none() {
            self.failure = Some(self.locate(rule, error));
        }
    }

    fn locate(&self, rule: usize, error: Error) -> Error {
        match self.rules.get(rule as u32).and_then(|rule| Some((rule.origin?, rule.line))) {
            Some((origin, line)) => error.at(origin, line),
            None => error,
        }
    }

    /// As in `A condition of the rule r was given abc from f-1 (order abc).`
    fn describe_failure(
        &self,
        rule: usize,
        operands: &[(Value, Option<EntityId>)],
        walker: Option<EntityId>,
    ) -> String {
        let mut text = match self.rules.get(rule as u32).filter(|rule| !rule.name.is_empty()) {
            Some(rule) => format!("A condition of the rule {}", rule.name),
            None => "A condition".to_owned(),
        };
        if operands.is_empty() {
            let entity = walker.map(|entity| format!(" on {}", self.show_entity(entity)));
            return format!("{text} failed{}.", entity.unwrap_or_default());
        }
        for (at, of_one) in operands.chunk_by(|left, right| left.1 == right.1).enumerate() {
            let values: Vec<_> = of_one.iter().map(|operand| shortened(operand.0.to_string())).collect();
            let _ = write!(text, "{} {}", if at == 0 { " was given" } else { "," }, values.join(" and "));
            if let Some(entity) = of_one[0].1 {
                let _ = write!(text, " from {}", self.show_entity(entity));
            }
        }
        text + "."
    }

    fn show_entity(&self, entity: EntityId) -> String {
        match self.entities().address(entity).kind() {
            Kind::FactAddress => {
                format!("{} {}", self.label(entity), shortened(self.show_fact(entity, None)))
            }
            _ => self.label(entity),
        }
    }
}

fn shortened(mut text: String) -> String {
    const MOST_CHARACTERS: usize = 200;
    if let Some((end, _)) = text.char_indices().nth(MOST_CHARACTERS) {
        text.replace_range(end.., "...");
    }
    text
}
