//! Applying tests to the match in hand.

use super::checks::Next;
use crate::context::Context;
use crate::error::At as _;
use crate::rules::State;
use crate::rules::shape::{Comparison, Part, Place, Predicate, PurePredicate, Test};
use crate::{Error, Result, Value};

/// Whether a test holds, or `None` if it needs the context, meets a wrong type, or `value` cannot give an operand.
#[inline(always)]
pub(super) fn compare<'a>(test: &Test, value: impl Fn(Place) -> Option<&'a Value>) -> Option<bool> {
    let is_among = |subject: Place, places: &[Place]| {
        places.iter().try_fold(false, |is_found, &place| Some(is_found || value(place)? == value(subject)?))
    };
    match *test {
        Test::Any { .. } | Test::Call(..) => None,
        Test::Pure(predicate, places) => call_pure(predicate, places, value)?.ok(),
        Test::Same(left, right) => Some(value(left)? == value(right)?),
        Test::NoneOf(subject, others) => Some(!is_among(subject, others)?),
        Test::OneOf { subject, places, values } => {
            Some(is_among(subject, places)? || values.contains(value(subject)?))
        }
        Test::Is(left, ref right) => Some(value(left)? == right),
        Test::IsNot(left, ref right) => Some(value(left)? != right),
        Test::Compare(left, comparison, right) => compare_numbers(comparison, value(left)?, value(right)?),
        Test::CompareTo(left, comparison, ref right) => compare_numbers(comparison, value(left)?, right),
    }
}

/// None if `value` cannot give an operand.
#[inline(always)]
pub(super) fn call_pure<'a>(
    predicate: PurePredicate,
    places: &[Place],
    value: impl Fn(Place) -> Option<&'a Value>,
) -> Option<Result<bool>> {
    let mut operands = [const { &Value::VOID }; Test::PURE_OPERANDS];
    let operands = operands.get_mut(..places.len())?;
    for (operand, &place) in operands.iter_mut().zip(places) {
        *operand = value(place)?;
    }
    Some(predicate(operands))
}

impl State {
    /// Whether some checks hold of the match in hand, if that can be told without the context.
    #[inline(always)]
    pub(super) fn decide(&self, first: Next) -> Option<bool> {
        self.network.checks.follow(first, &self.network.row, self.entities.values.all()).verdict()
    }
}

impl Context {
    /// Whether all the tests hold. An error is kept for the end of the change, and counts as `on_error`.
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
        compare(test, |place| Some(self.rules.value(place))).map_or_else(|| self.refuse_operands(test), Ok)
    }

    /// Raises the error of a pure test, or of a comparison of what are not two numbers.
    #[cold]
    fn refuse_operands(&self, test: &Test) -> Result<bool> {
        if let Test::Pure(predicate, places) = *test {
            call_pure(predicate, places, |place| Some(self.rules.value(place))).transpose()?;
        }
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

/// `None` unless both are numbers.
#[inline(always)]
pub(super) fn compare_numbers(comparison: Comparison, left: &Value, right: &Value) -> Option<bool> {
    match (left.as_integer(), right.as_integer()) {
        (Some(left), Some(right)) => Some(comparison.admits(left.cmp(&right))),
        _ => compare_any(comparison, left, right),
    }
}

#[cold]
fn compare_any(comparison: Comparison, left: &Value, right: &Value) -> Option<bool> {
    let order = left.as_number()?.partial_cmp(&right.as_number()?);
    Some(order.map_or(comparison == Comparison::Unequal, |order| comparison.admits(order)))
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
        Test::Pure(_, places) | Test::Call(_, places) => {
            places.iter().map(|place| place.0).min().unwrap_or(u8::MAX)
        }
    };
    tests.iter().map(of_test).min().unwrap_or(u8::MAX)
}
