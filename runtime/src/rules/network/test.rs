//! Applying tests to the match in hand.

use super::locate;
use crate::context::Context;
use crate::error::At as _;
use crate::rules::State;
use crate::rules::shape::{Comparison, Part, Place, Predicate, Test};
use crate::{Error, Result, Value};

/// The match in hand, for the tests that need nothing else.
#[derive(Clone, Copy)]
pub(super) struct Match<'a> {
    pub(super) row: &'a [u32; 256],
    pub(super) values: &'a [Value],
}

impl<'a> Operands<'a> for Match<'a> {
    #[inline(always)]
    fn value(self, place: Place) -> Option<&'a Value> {
        Some(&self.values[locate(self.row, place)])
    }
}

/// Where tests find their values.
pub(super) trait Operands<'a>: Copy {
    /// None if it would have to be made first.
    fn value(self, place: Place) -> Option<&'a Value>;

    /// Whether all the tests hold, or `None` at one that calls code or meets a wrong type.
    #[inline(always)]
    fn decide(self, tests: &[Test]) -> Option<bool> {
        for test in tests {
            let holds = match test {
                Test::Any { of } => self.decide_any(of)?,
                _ => self.compare(test)?,
            };
            if !holds {
                return Some(false);
            }
        }
        Some(true)
    }

    #[inline(never)]
    fn decide_any(self, alternatives: &[&[Test]]) -> Option<bool> {
        for tests in alternatives {
            let holds = match tests {
                [only] if !matches!(only, Test::Any { .. }) => self.compare(only)?,
                _ => self.decide(tests)?,
            };
            if holds {
                return Some(true);
            }
        }
        Some(false)
    }

    #[inline(always)]
    fn is_among(self, subject: &Value, places: &[Place]) -> Option<bool> {
        for &place in places {
            if self.value(place)? == subject {
                return Some(true);
            }
        }
        Some(false)
    }

    #[inline(always)]
    fn compare(self, test: &Test) -> Option<bool> {
        let value = |place: &Place| self.value(*place);
        // The commonest test comes before the jump table.
        if let Test::NoneOf(subject, others) = test {
            return Some(!self.is_among(value(subject)?, others)?);
        }
        match test {
            Test::NoneOf(..) | Test::Any { .. } | Test::Call(..) => None,
            Test::Same(left, right) => Some(value(left)? == value(right)?),
            Test::OneOf { subject, places, values } => {
                let subject = value(subject)?;
                Some(self.is_among(subject, places)? || values.contains(subject))
            }
            Test::Is(left, right) => Some(value(left)? == right),
            Test::IsNot(left, right) => Some(value(left)? != right),
            Test::Compare(left, comparison, right) => comparison.apply(value(left)?, value(right)?),
            Test::CompareTo(left, comparison, right) => comparison.apply(value(left)?, right),
        }
    }
}

impl State {
    #[inline(always)]
    pub(super) fn in_hand(&self) -> Match<'_> {
        Match { row: &self.network.row, values: self.entities.values.all() }
    }
}

impl Context {
    /// Whether all the tests hold. An error is kept for the end of the change, and counts as `on_error`.
    #[inline(always)]
    pub(super) fn holds(&mut self, tests: &'static [Test], rule: u32, on_error: bool) -> bool {
        self.rules.in_hand().decide(tests).unwrap_or_else(|| self.holds_in_full(tests, rule, on_error))
    }

    /// Like `holds`, for tests that [`Operands`] cannot decide.
    #[inline(never)]
    pub(super) fn holds_in_full(&mut self, tests: &'static [Test], rule: u32, on_error: bool) -> bool {
        self.all_hold(tests, &[]).unwrap_or_else(|error| {
            self.fail_in(rule, error);
            on_error
        })
    }

    #[cold]
    pub(in crate::rules) fn fail_in(&mut self, rule: u32, error: Error) {
        let rule = &self.program.rulebase.rules[rule as usize];
        self.rules.failure.get_or_insert_with(|| error.at(&rule.origin, rule.line));
    }

    #[inline(always)]
    fn all_hold(&mut self, tests: &'static [Test], loads: &[Part]) -> Result<bool> {
        for test in tests {
            if !self.one_holds(test, loads)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline(always)]
    pub(super) fn one_holds(&mut self, test: &'static Test, loads: &[Part]) -> Result<bool> {
        match test {
            Test::Call(predicate, arguments) => self.call_test(*predicate, arguments, loads),
            Test::Any { of } => self.any_holds(of, loads),
            _ => self.compare_in_full(test, loads),
        }
    }

    #[inline(never)]
    fn compare_in_full(&mut self, test: &Test, loads: &[Part]) -> Result<bool> {
        self.rules.copy_parts(loads, 1);
        self.rules.in_hand().compare(test).map_or_else(|| self.refuse_operands(test), Ok)
    }

    /// Raises the error of a comparison of what are not two numbers.
    #[cold]
    fn refuse_operands(&self, test: &Test) -> Result<bool> {
        if let Test::Compare(left, comparison, _) | Test::CompareTo(left, comparison, _) = test {
            self.rules.value(*left).number_arg(comparison.function(), 1)?;
        }
        if let Test::Compare(_, comparison, right) = test {
            self.rules.value(*right).number_arg(comparison.function(), 2)?;
        }
        Ok(false)
    }

    fn any_holds(&mut self, alternatives: &[&'static [Test]], loads: &[Part]) -> Result<bool> {
        for tests in alternatives {
            if self.all_hold(tests, loads)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline(always)]
    fn call_test(&mut self, predicate: Predicate, places: &[Place], loads: &[Part]) -> Result<bool> {
        let value = |&place: &Place| self.rules.operand(place, loads);
        match places {
            [only] => self.call_with(predicate, &[value(only)]),
            [first, second] => self.call_with(predicate, &[value(first), value(second)]),
            [first, second, third] => self.call_with(predicate, &[value(first), value(second), value(third)]),
            _ => {
                let mut arguments = std::mem::take(&mut self.rules.test_arguments);
                arguments.extend(places.iter().map(|&place| self.rules.operand(place, loads)));
                let result = self.call_with(predicate, &arguments);
                arguments.clear();
                self.rules.test_arguments = arguments;
                result
            }
        }
    }

    #[inline(always)]
    fn call_with(&mut self, predicate: Predicate, arguments: &[Value]) -> Result<bool> {
        self.while_matching(|cx| predicate(arguments, cx))
    }

    /// Runs the program's own code in the middle of a change, when it must not start another.
    #[inline(always)]
    pub(in crate::rules) fn while_matching<T>(&mut self, code: impl FnOnce(&mut Self) -> T) -> T {
        let was_matching = std::mem::replace(&mut self.rules.is_matching, true);
        let result = code(self);
        self.rules.is_matching = was_matching;
        result
    }
}

impl Comparison {
    #[inline(always)]
    fn apply(self, left: &Value, right: &Value) -> Option<bool> {
        match (left.as_integer(), right.as_integer()) {
            (Some(left), Some(right)) => Some(self.admits(left.cmp(&right))),
            _ => self.apply_to_any(left, right),
        }
    }

    #[inline(never)]
    fn apply_to_any(self, left: &Value, right: &Value) -> Option<bool> {
        let order = left.as_number()?.partial_cmp(&right.as_number()?);
        Some(order.map_or(self == Self::Unequal, |order| self.admits(order)))
    }

    #[inline(always)]
    pub(super) fn admits(self, order: std::cmp::Ordering) -> bool {
        self as u8 >> (order as i8 + 1) & 1 != 0
    }
}

/// The first position that some tests read.
pub(super) fn reach(tests: &[Test]) -> u8 {
    let of_test = |test: &Test| match test {
        Test::Same(left, right) | Test::Compare(left, _, right) => left.0.min(right.0),
        Test::Is(place, _) | Test::IsNot(place, _) | Test::CompareTo(place, ..) => place.0,
        Test::NoneOf(subject, places) | Test::OneOf { subject, places, .. } => {
            places.iter().fold(subject.0, |least, place| least.min(place.0))
        }
        Test::Any { of } => of.iter().map(|tests| reach(tests)).min().unwrap_or(u8::MAX),
        Test::Call(_, places) => places.iter().map(|place| place.0).min().unwrap_or(u8::MAX),
    };
    tests.iter().map(of_test).min().unwrap_or(u8::MAX)
}
