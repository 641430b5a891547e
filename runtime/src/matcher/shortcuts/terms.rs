//! Computing the key and the point of the token or the entry in hand, as the plan of an index says.

use crate::index::key::{KeyMaker, below, coordinate};
use crate::index::{ANYWHERE, Keys, Point, Probe, UNBOUNDED};
use crate::matcher::plan::{
    Bound, Check, Function, IndexPlan, KeyKind, Operator, Precision, Side, Term, Test,
};
use crate::matcher::store::hash::Hash;
use crate::matcher::{Host, test};
use crate::{Multifield, Value};

/// How a token or an entry is filed.
pub(super) enum Filed {
    Under(Keys, Point),
    /// It fails a test by itself.
    Nowhere,
    /// A test could fail for it, so it is tried with every partner.
    AsStray,
}

/// The key of the strays in the chain for a hash.
pub(super) fn strays_key(hash: Hash) -> u64 {
    KeyMaker::new(hash.0.into()).of_strays()
}

pub(super) fn file<H: Host>(host: &mut H, plan: &IndexPlan, side: Side, hash: Hash) -> Filed {
    try_to_file(host, plan, side, hash).unwrap_or(Filed::AsStray)
}

fn try_to_file<H: Host>(host: &mut H, plan: &IndexPlan, side: Side, hash: Hash) -> Option<Filed> {
    if !passes_checks(host, plan, side)? {
        return Some(Filed::Nowhere);
    }
    let mut maker = KeyMaker::new(hash.0.into());
    for key in &plan.keys {
        let value = evaluate(host, if side == Side::Entry { &key.entry } else { &key.token })?;
        match key.kind {
            KeyKind::Same => maker.add(&value),
            KeyKind::Number => maker.add_number(&value)?,
            KeyKind::Text => maker.add_text(&value)?,
            KeyKind::Member(list) => maker.add_membership(value, list == side)?,
        }
    }
    let mut point = ANYWHERE;
    for (coordinate, bound) in point.iter_mut().zip(&plan.bounds) {
        *coordinate = least_sum(host, bound, side)?;
    }
    Some(Filed::Under(maker.finish(), point))
}

/// What the partners of the token or entry in hand must be filed under. None if it is a stray.
pub(super) fn probe<H: Host>(host: &mut H, plan: &IndexPlan, side: Side, hash: Hash) -> Option<Probe> {
    passes_checks(host, plan, Side::Neither)?;
    let (keys, point) = match try_to_file(host, plan, side, hash)? {
        Filed::Under(keys, point) => (keys, point),
        Filed::Nowhere | Filed::AsStray => (Keys::Any(Vec::new()), ANYWHERE),
    };
    let mut limits = UNBOUNDED;
    for ((limit, bound), own) in limits.iter_mut().zip(&plan.bounds).zip(point) {
        *limit = match bound.precision {
            Precision::Exact => -own,
            Precision::Strict => below(-own),
            Precision::Rearranged => -(own + least_sum(host, bound, Side::Neither)?),
        };
    }
    Some(Probe { keys, limits, strays: strays_key(hash) })
}

/// None for a stray.
#[inline(always)]
fn passes_checks<H: Host>(host: &mut H, plan: &IndexPlan, side: Side) -> Option<bool> {
    for check in &plan.checks {
        match check {
            Check::Has(own, term, types) if *own == side => evaluate(host, term)?.is(*types).then_some(())?,
            Check::Holds(own, test) if *own == side && !holds_quietly(host, test)? => return Some(false),
            Check::Has(..) | Check::Holds(..) => {}
        }
    }
    Some(true)
}

fn holds_quietly<H: Host>(host: &mut H, test: &Test) -> Option<bool> {
    match test {
        Test::Call(function, places) => test::call(host, *function, places).ok(),
        _ => host.matcher().in_hand().decide(std::slice::from_ref(test)),
    }
}

/// The sum of one side's summands. If the test adds them in another order, it is lower by all that rounding could
/// change, and there is none if integers could overflow.
fn least_sum<H: Host>(host: &mut H, bound: &Bound, side: Side) -> Option<f64> {
    let count = bound.summands.len() as f64;
    let (mut sum, mut slack) = (0.0, 0.0);
    for summand in bound.summands.iter().filter(|summand| summand.side == side) {
        let number = match summand.term {
            Term::Place(place) => coordinate(&host.matcher().in_hand().read(place)),
            ref term => coordinate(&compute(host, term)?),
        }?;
        sum += if summand.is_negated { -number } else { number };
        if bound.precision == Precision::Rearranged {
            (number.abs() < 9e18 / count).then_some(())?;
            slack += number.abs() * 4.0 * count * f64::EPSILON;
        }
    }
    Some(sum - slack)
}

/// None after an error.
#[inline(always)]
fn evaluate<H: Host>(host: &mut H, term: &Term) -> Option<Value> {
    match term {
        Term::Place(place) => Some(host.matcher().in_hand().copy(place)),
        _ => compute(host, term),
    }
}

fn compute<H: Host>(host: &mut H, term: &Term) -> Option<Value> {
    match term {
        Term::Place(place) => Some(host.matcher().in_hand().copy(place)),
        Term::Constant(constant) => Some(constant.clone()),
        Term::Arithmetic(operator, terms) => {
            let mut operand = |at: usize| compute(host, terms.get(at)?)?.as_number();
            let (left, right) = (operand(0)?, operand(1)?);
            Some(Value::from(match operator {
                Operator::Add => left + right,
                Operator::Subtract => left - right,
                Operator::Multiply => left * right,
            }))
        }
        Term::List(terms) => {
            let values = terms.iter().map(|term| compute(host, term)).collect::<Option<Vec<_>>>()?;
            Some(Multifield::concat(&Vec::from_iter(&values)).into())
        }
        Term::Call(Function::Hosted(call), places) => {
            test::with_arguments(host, places, |host, arguments| host.call_term(*call, arguments)).ok()
        }
        Term::Call(Function::Pure(_), _) => None,
    }
}
