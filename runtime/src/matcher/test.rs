//! The general steps that apply any test to the match in hand.

use super::plan::{Comparison, Function, JoinKind, JoinPlan, PURE_OPERANDS, Place, Test};
use super::read::{Match, Matched, Operand};
use super::store::entity::EntityId;
use super::store::entry::EntryId;
use super::{Event, Host};
use crate::{Error, Result, Value};

/// A test that has ended in an error.
pub struct Failure {
    pub(crate) error: Error,
    /// The first rule to use the test.
    pub(crate) rule: usize,
    /// The values that it could not take, or if that is unknown all that it was given, each with its entity.
    pub(crate) operands: Vec<(Value, Option<EntityId>)>,
    /// The entity that was walking a pattern tree, if the test is of that alone.
    pub(crate) walker: Option<EntityId>,
}

/// Where a test stands, with the first rule to use it.
#[derive(Clone, Copy)]
pub(super) enum Site {
    Tree(u32),
    Join(u32),
}

/// Whether all the tests hold, or none if one needs the host or meets an error.
#[inline(always)]
pub(super) fn decide<'a>(tests: &[Test], read: &impl Fn(Place) -> Operand<'a>) -> Option<bool> {
    for test in tests {
        let holds = match *test {
            Test::Same(sense, left, right) => (*read(left) == *read(right)) == sense,
            Test::Is(sense, left, ref right) => (*read(left) == *right) == sense,
            Test::Compare(left, how, right) => compare_generally(&read(left), how, &read(right))?,
            Test::CompareTo(left, how, ref right) => compare_generally(&read(left), how, right)?,
            Test::Any(ref alternatives) => decide_any(alternatives, read)?,
            Test::Call(Function::Pure(predicate), ref places) => call_pure(predicate, places, read).ok()?,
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
            let operands: [_; PURE_OPERANDS] = std::array::from_fn(|at| {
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
    // In CLIPS, only `=` is false of `nan`.
    Some(order.map_or(how != Comparison::Equal, |order| how.admits(order)))
}

impl<'a> Match<'a> {
    #[inline(never)]
    pub(super) fn decide(self, tests: &[Test]) -> Option<bool> {
        decide(tests, &|place| self.read(place))
    }

    /// Whether a fact goes with the match in hand at a join. Its hash is right, so its key is compared last.
    #[inline(never)]
    pub(super) fn accepts(self, fact: Matched<'a>, plan: &JoinPlan) -> Option<bool> {
        let read = |it: Place| if it.position == plan.position { fact.read(it.part) } else { self.read(it) };
        decide(&plan.shape.tests, &read).map(|holds| holds && self.shares_key(fact, plan))
    }
}

/// Whether an entry goes with the match in hand, at a join whose quick tests gave no verdict.
/// An error counts as a match only inside `not`.
#[inline(never)]
pub(super) fn goes_with<H: Host>(host: &mut H, number: u32, entry: EntryId) -> bool {
    let matcher = host.matcher_mut();
    let plan = matcher.joins[number].plan.clone();
    matcher.store.hold(plan.position, entry);
    matcher.in_hand().shares_key(matcher.in_hand().at(plan.position), &plan)
        && holds(host, &plan.shape.tests, Site::Join(plan.shape.rule))
            .unwrap_or(matches!(plan.shape.kind, JoinKind::Not(_)))
}

/// Whether the tests that follow the numbered join hold.
#[inline(never)]
pub(super) fn passes_after<H: Host>(host: &mut H, number: u32) -> bool {
    let join = &host.matcher().joins[number];
    if let Some(passes) = (join.steps.passes)(host.matcher().in_hand(), &join.plan) {
        return passes;
    }
    let plan = join.plan.clone();
    holds(host, &plan.shape.after, Site::Join(plan.shape.rule)) == Some(true)
}

/// Whether all the tests hold, or none after an error, which the host is told of.
#[inline(never)]
pub(super) fn holds<H: Host>(host: &mut H, tests: &[Test], site: Site) -> Option<bool> {
    for test in tests {
        let verdict = match test {
            Test::Any(alternatives) => {
                let mut verdicts = alternatives.iter().map(|tests| holds(host, tests, site));
                Ok(verdicts.find(|&verdict| verdict != Some(false)).unwrap_or(Some(false))?)
            }
            Test::Call(function, places) => call(host, *function, places),
            _ => match host.matcher().in_hand().decide(std::slice::from_ref(test)) {
                Some(holds) => Ok(holds),
                None => refuse_operands(host.matcher().in_hand(), test),
            },
        };
        if !verdict.map_err(|error| report(host, test, site, error)).ok()? {
            return Some(false);
        }
    }
    Some(true)
}

#[inline(always)]
pub(super) fn call<H: Host>(host: &mut H, function: Function, places: &[Place]) -> Result<bool> {
    match function {
        Function::Pure(predicate) => {
            call_pure(predicate, places, &|place| host.matcher().in_hand().read(place))
        }
        Function::Hosted(call) => {
            with_arguments(host, places, |host, arguments| host.call_test(call, arguments))
        }
    }
}

/// Hands copies of the values at some places to the host.
#[inline(always)]
pub(super) fn with_arguments<H: Host, T>(
    host: &mut H,
    places: &[Place],
    call: impl FnOnce(&mut H, &[Value]) -> T,
) -> T {
    let in_hand = host.matcher().in_hand();
    match places {
        [only] => {
            let arguments = [in_hand.copy(only)];
            call(host, &arguments)
        }
        [first, second] => {
            let arguments = [in_hand.copy(first), in_hand.copy(second)];
            call(host, &arguments)
        }
        _ => {
            let mut arguments = std::mem::take(&mut host.matcher_mut().arguments);
            arguments.extend(places.iter().map(|place| host.matcher().in_hand().copy(place)));
            let result = call(host, &arguments);
            arguments.clear();
            host.matcher_mut().arguments = arguments;
            result
        }
    }
}

/// Raises the error of a comparison of what are not two numbers.
#[cold]
fn refuse_operands(in_hand: Match<'_>, test: &Test) -> Result<bool> {
    if let Test::Compare(left, how, _) | Test::CompareTo(left, how, _) = *test {
        in_hand.read(left).number_arg(how.function(), 1)?;
    }
    if let Test::Compare(_, how, right) = *test {
        in_hand.read(right).number_arg(how.function(), 2)?;
    }
    Ok(false)
}

#[cold]
fn report<H: Host>(host: &mut H, test: &Test, site: Site, error: Error) {
    let (in_hand, mut operands) = (host.matcher().in_hand(), Vec::new());
    let (rule, walker) = match site {
        Site::Tree(rule) => (rule, in_hand.owner(Place::FACT)),
        Site::Join(rule) => (rule, None),
    };
    Test::each_place(std::slice::from_ref(test), &mut |place| {
        let value = in_hand.copy(&place);
        if matches!(test, Test::Call(..)) || value.as_number().is_none() {
            operands.push((value, in_hand.owner(place.position)));
        }
    });
    host.notify(Event::TestFailed(Failure { error, rule: rule as usize, operands, walker }));
}
