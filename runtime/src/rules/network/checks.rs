//! The tests of joins, flattened into *checks*: single comparisons that each name the check to make next.

use super::locate;
use super::test::call_pure;
use crate::Value;
use crate::rules::shape::{Comparison, Place, Test};

/// The number of a check, or else a verdict.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Next(u32);

impl Next {
    pub(super) const HOLDS: Self = Self(u32::MAX);
    pub(super) const FAILS: Self = Self(u32::MAX - 1);
    /// The tests need the context, or have met a wrong type.
    const UNDECIDED: Self = Self(u32::MAX - 2);

    #[inline(always)]
    pub(super) fn verdict(self) -> Option<bool> {
        (self != Self::UNDECIDED).then_some(self == Self::HOLDS)
    }
}

#[derive(Clone, Copy)]
struct Check {
    left: Place,
    right: Operand,
    /// None asks whether they are the same.
    comparison: Option<Comparison>,
    on_pass: Next,
    on_fail: Next,
}

#[derive(Clone, Copy)]
enum Operand {
    Variable(Place),
    Constant(&'static Value),
    /// A pure test, which stands in for both operands.
    Code(&'static Test),
}

#[derive(Default)]
pub(super) struct Checks(Vec<Check>);

impl Checks {
    /// Gives the first check.
    pub(super) fn add(&mut self, tests: &'static [Test]) -> Next {
        self.all(tests, Next::HOLDS, Next::FAILS)
    }

    fn all(&mut self, tests: &'static [Test], on_pass: Next, on_fail: Next) -> Next {
        tests.iter().rfold(on_pass, |on_pass, test| self.one(test, on_pass, on_fail))
    }

    fn one(&mut self, test: &'static Test, on_pass: Next, on_fail: Next) -> Next {
        use Operand::{Code, Constant, Variable};
        let mut check = |left, comparison, right, on_pass, on_fail| {
            self.0.push(Check { left, right, comparison, on_pass, on_fail });
            Next(self.0.len() as u32 - 1)
        };
        match *test {
            Test::Same(left, right) => check(left, None, Variable(right), on_pass, on_fail),
            Test::Is(left, ref right) => check(left, None, Constant(right), on_pass, on_fail),
            Test::IsNot(left, ref right) => check(left, None, Constant(right), on_fail, on_pass),
            Test::Compare(left, how, right) => check(left, Some(how), Variable(right), on_pass, on_fail),
            Test::CompareTo(left, how, ref right) => {
                check(left, Some(how), Constant(right), on_pass, on_fail)
            }
            Test::NoneOf(left, others) => {
                others.iter().rfold(on_pass, |next, &other| check(left, None, Variable(other), on_fail, next))
            }
            Test::OneOf { subject, places, values } => {
                let others = places.iter().copied().map(Variable).chain(values.iter().map(Constant));
                others.rfold(on_fail, |next, other| check(subject, None, other, on_pass, next))
            }
            Test::Any { of } => of.iter().rfold(on_fail, |next, tests| self.all(tests, on_pass, next)),
            Test::Pure(..) => check(Place::UNBOUND, None, Code(test), on_pass, on_fail),
            Test::Call(..) => Next::UNDECIDED,
        }
    }

    /// Follows the checks for the match in `row`, up to a verdict.
    #[inline(always)]
    pub(super) fn follow(&self, mut next: Next, row: &[u32; 256], values: &[Value]) -> Next {
        while let Some(check) = self.0.get(next.0 as usize) {
            let compare = |right| {
                let left = &values[locate(row, check.left)];
                check
                    .comparison
                    .map_or_else(|| Some(left == right), |how| super::test::compare_numbers(how, left, right))
            };
            let holds = match check.right {
                Operand::Variable(place) => compare(&values[locate(row, place)]),
                Operand::Constant(value) => compare(value),
                Operand::Code(test) => apply(test, row, values),
            };
            next = match holds {
                Some(true) => check.on_pass,
                Some(false) => check.on_fail,
                None => Next::UNDECIDED,
            };
        }
        next
    }
}

#[inline(never)]
fn apply(test: &Test, row: &[u32; 256], values: &[Value]) -> Option<bool> {
    let Test::Pure(predicate, places) = *test else { return None };
    call_pure(predicate, places, |place| values.get(locate(row, place)))?.ok()
}
