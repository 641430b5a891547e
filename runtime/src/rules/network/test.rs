//! The general steps that apply any test to the match in hand.

use super::read::Operand;
use super::{Candidates, Match, Partner};
use crate::context::Context;
use crate::error::At as _;
use crate::rules::Activity;
use crate::rules::shape::{Comparison, Place, Predicate, Test};
use crate::{Error, Result, Value};

/// Whether all the tests hold, or none if one needs the context or meets an error.
#[inline(always)]
pub(super) fn decide<'a>(tests: &[Test], read: &impl Fn(Place) -> Operand<'a>) -> Option<bool> {
    for test in tests {
        let holds = match *test {
            Test::Same(sense, left, right) => (*read(left) == *read(right)) == sense,
            Test::Is(sense, left, ref right) => (*read(left) == *right) == sense,
            Test::Compare(left, how, right) => compare_generally(&read(left), how, &read(right))?,
            Test::CompareTo(left, how, ref right) => compare_generally(&read(left), how, right)?,
            Test::Any(ref alternatives) => decide_any(alternatives, read)?,
            Test::Call(Predicate::Pure(predicate), ref places) => call_pure(predicate, places, read).ok()?,
            Test::Call(..) => return None,
        };
        if !holds {
            return Some(false);
        }
    }
    Some(true)
}

#[inline(never)]
fn decide_any<'a>(alternatives: &[Vec<Test>], read: &impl Fn(Place) -> Operand<'a>) -> Option<bool> {
    alternatives.iter().map(|tests| decide(tests, read)).find(|&it| it != Some(false)).unwrap_or(Some(false))
}

#[inline(never)]
fn call_pure<'a>(
    predicate: fn(&[&Value]) -> Result<bool>,
    places: &[Place],
    read: &impl Fn(Place) -> Operand<'a>,
) -> Result<bool> {
    match *places {
        [only] => predicate(&[&read(only)]),
        [first, second] => predicate(&[&read(first), &read(second)]),
        _ => {
            let operands: [_; Predicate::PURE_OPERANDS] = std::array::from_fn(|at| {
                places.get(at).map_or(Operand::Value(const { &Value::VOID }), |&it| read(it))
            });
            predicate(&operands.each_ref().map(|operand| &**operand))
        }
    }
}

/// None unless both are numbers.
#[inline(always)]
pub fn compare(left: &Value, how: Comparison, right: &Value) -> Option<bool> {
    match (left.as_integer(), right.as_integer()) {
        (Some(left), Some(right)) => Some(match how {
            Comparison::Less => left < right,
            Comparison::AtMost => left <= right,
            Comparison::Equal => left == right,
            Comparison::Unequal => left != right,
            Comparison::AtLeast => left >= right,
            Comparison::Greater => left > right,
        }),
        _ => compare_numbers(left, how, right),
    }
}

/// Like `compare`, without a branch on a comparison that is not a constant.
#[inline(always)]
fn compare_generally(left: &Value, how: Comparison, right: &Value) -> Option<bool> {
    match (left.as_integer(), right.as_integer()) {
        (Some(left), Some(right)) => Some(how.admits(left.cmp(&right))),
        _ => compare_numbers(left, how, right),
    }
}

#[inline(never)]
fn compare_numbers(left: &Value, how: Comparison, right: &Value) -> Option<bool> {
    let order = left.as_number()?.partial_cmp(&right.as_number()?);
    Some(order.map_or(how == Comparison::Unequal, |order| how.admits(order)))
}

impl Match<'_> {
    #[inline(never)]
    pub(super) fn decide(self, tests: &[Test]) -> Option<bool> {
        decide(tests, &|place| self.read(place))
    }

    /// What a join's generated loop does, for any tests.
    #[inline(never)]
    pub(super) fn search_generally(self, tests: &[Test], position: u8, candidates: Candidates) -> Partner {
        self.search(candidates, |candidate| {
            decide(tests, &|it| if it.position == position { candidate.read(it.part) } else { self.read(it) })
        })
    }
}

impl Context {
    /// Whether all the tests hold, or none after an error, which is kept for the end of the change.
    #[inline(never)]
    pub(super) fn holds(&mut self, tests: &[Test], rule: u32) -> Option<bool> {
        self.all_hold(tests).map_err(|error| self.fail_in(rule, error)).ok()
    }

    #[cold]
    pub(in crate::rules) fn fail_in(&mut self, rule: u32, error: Error) {
        if error.is_final() {
            return self.rules.interrupt(error);
        }
        let place = self.rules.rules.get(rule as usize).and_then(|rule| Some((rule.origin?, rule.line)));
        self.rules.failure.get_or_insert_with(|| match place {
            Some((origin, line)) => error.at(origin, line),
            None => error,
        });
    }

    fn all_hold(&mut self, tests: &[Test]) -> Result<bool> {
        for test in tests {
            let holds = match test {
                Test::Call(predicate, places) => self.call_test(*predicate, places)?,
                Test::Any(alternatives) => self.any_holds(alternatives)?,
                _ => match self.rules.in_hand().decide(std::slice::from_ref(test)) {
                    Some(holds) => holds,
                    None => self.refuse_operands(test)?,
                },
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn any_holds(&mut self, alternatives: &[Vec<Test>]) -> Result<bool> {
        let mut verdicts = alternatives.iter().map(|tests| self.all_hold(tests));
        verdicts.find(|verdict| !matches!(verdict, Ok(false))).unwrap_or(Ok(false))
    }

    /// Raises the error of a comparison of what are not two numbers.
    #[cold]
    fn refuse_operands(&self, test: &Test) -> Result<bool> {
        if let Test::Compare(left, how, _) | Test::CompareTo(left, how, _) = *test {
            self.rules.in_hand().read(left).number_arg(how.function(), 1)?;
        }
        if let Test::Compare(_, how, right) = *test {
            self.rules.in_hand().read(right).number_arg(how.function(), 2)?;
        }
        Ok(false)
    }

    #[inline(always)]
    fn call_test(&mut self, predicate: Predicate, places: &[Place]) -> Result<bool> {
        let in_hand = self.rules.in_hand();
        if let Predicate::Pure(predicate) = predicate {
            return call_pure(predicate, places, &|place| in_hand.read(place));
        }
        match places {
            [only] => self.call_with(predicate, &[in_hand.copy(only)]),
            [first, second] => self.call_with(predicate, &[in_hand.copy(first), in_hand.copy(second)]),
            _ => {
                let mut arguments = std::mem::take(&mut self.rules.test_arguments);
                arguments.extend(places.iter().map(|place| self.rules.in_hand().copy(place)));
                let result = self.call_with(predicate, &arguments);
                arguments.clear();
                self.rules.test_arguments = arguments;
                result
            }
        }
    }

    #[inline(always)]
    fn call_with(&mut self, predicate: Predicate, arguments: &[Value]) -> Result<bool> {
        self.poll()?;
        self.while_matching(|cx| match predicate {
            Predicate::Pure(predicate) => predicate(&Vec::from_iter(arguments)),
            Predicate::Call(predicate) => predicate(arguments, cx),
            #[cfg(feature = "eval")]
            Predicate::Interpreted(function) => Ok(cx.interpret(function, arguments)?.is_true()),
        })
    }

    /// Runs the program's own code in the middle of a change, when it must not start another.
    #[inline(always)]
    pub(in crate::rules) fn while_matching<T>(&mut self, code: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.rules.activity, Activity::Matching);
        let result = code(self);
        self.rules.activity = before;
        result
    }
}
