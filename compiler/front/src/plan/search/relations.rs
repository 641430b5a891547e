//! The equalities and the comparisons that a formula demands of the two sides of a join.

use super::terms::{Reads, Terms};
use super::{Bound, Check, Index, Key, Reason, Term};
use crate::ir::{Arithmetic, Comparison, Expr, ExprKind, FunctionId, Logic};
use crate::language::Constant;
use crate::language::network::search::{self, KeyKind, Precision, Side};
use crate::plan::Test;
use crate::table::Builtin;

type Summand = search::Summand<Constant, FunctionId>;

#[derive(Default)]
pub(super) struct Relations {
    keys: Vec<Key>,
    bounds: Vec<Bound>,
    /// How many of the checks come before the last condition that rules pairs out.
    checks_needed: usize,
    /// How many conditions there have been, and whether a pair strictly within the first bound meets the latest.
    conditions: usize,
    is_decided: bool,
}

impl Relations {
    pub fn add_filter(&mut self, terms: &mut Terms, side: Side, test: &Test) {
        terms.checks.push(Check::Holds(side, test.clone()));
        (self.checks_needed, self.conditions) = (terms.checks.len(), self.conditions + 1);
    }

    /// Adds what follows if the truth of a formula is `sense`, as far as the first part that could fail.
    pub fn add(&mut self, terms: &mut Terms, formula: &Expr, sense: bool) -> Result<(), Reason> {
        let (formula, sense) = without_negations(formula, sense);
        if let ExprKind::Logic(logic, operands) = &formula.kind
            && (*logic == Logic::And) == sense
        {
            return operands.iter().try_for_each(|operand| self.add(terms, operand, sense));
        }
        terms.guard(formula)?;
        let before = self.keys.len() + self.bounds.len();
        (self.conditions, self.is_decided) = (self.conditions + 1, false);
        if terms.reads(formula) == Reads::Both {
            self.relate(terms, formula, sense);
        }
        if self.keys.len() + self.bounds.len() > before {
            self.checks_needed = terms.checks.len();
        }
        Ok(())
    }

    fn relate(&mut self, terms: &mut Terms, formula: &Expr, sense: bool) -> Option<()> {
        match &formula.kind {
            ExprKind::Identical(both) if sense => self.add_key(terms, KeyKind::Same, &both[0], &both[1]),
            ExprKind::Builtin(Builtin::Member, both) if sense => {
                let kind = KeyKind::Member(terms.side(&both[1]).ok()?);
                self.add_key(terms, kind, &both[0], &both[1])
            }
            ExprKind::Compare(how, both) => {
                self.compare(terms, &both[0], if sense { *how } else { how.negated() }, &both[1])
            }
            ExprKind::Logic(..) => self.add_alternatives(terms, formula, sense),
            _ => None,
        }
    }

    fn add_key(&mut self, terms: &mut Terms, kind: KeyKind, left: &Expr, right: &Expr) -> Option<()> {
        let (entry, token) = match (terms.side(left).ok()?, terms.side(right).ok()?) {
            (Side::Entry, Side::Token) => (left, right),
            (Side::Token, Side::Entry) => (right, left),
            _ => return None,
        };
        self.keys.push(Key { kind, entry: terms.term(entry)?, token: terms.term(token)? });
        Some(())
    }

    fn compare(&mut self, terms: &mut Terms, left: &Expr, how: Comparison, right: &Expr) -> Option<()> {
        match how {
            Comparison::NotEqual => None,
            Comparison::Less => self.add_bounds(terms, left, right, Precision::Strict),
            Comparison::LessOrEqual => self.add_bounds(terms, left, right, Precision::Exact),
            Comparison::Greater => self.add_bounds(terms, right, left, Precision::Strict),
            Comparison::GreaterOrEqual => self.add_bounds(terms, right, left, Precision::Exact),
            Comparison::Equal => match compared_texts(left, right).or(compared_texts(right, left)) {
                Some((left, right)) => self.add_key(terms, KeyKind::Text, left, right),
                None => self.add_key(terms, KeyKind::Number, left, right).or_else(|| {
                    let below = self.add_bounds(terms, left, right, Precision::Exact);
                    self.add_bounds(terms, right, left, Precision::Exact).or(below)
                }),
            },
        }
    }

    /// For `low` at most, or below, `high`.
    fn add_bounds(&mut self, terms: &mut Terms, low: &Expr, high: &Expr, precision: Precision) -> Option<()> {
        let is_exact = terms.side(low).is_ok() && terms.side(high).is_ok();
        // A distance that is at most a limit is so in both directions.
        let (low, signs) = match &low.unchecked().kind {
            ExprKind::Builtin(Builtin::Abs, distance) if !is_exact => (&distance[0], &[false, true][..]),
            _ => (low, &[false][..]),
        };
        for &is_negated in signs {
            let mut summands = Vec::new();
            add_summands(terms, low, is_negated, &mut summands)?;
            add_summands(terms, high, true, &mut summands)?;
            self.bounds.push(Bound {
                summands,
                precision: if is_exact { precision } else { Precision::Rearranged },
            });
        }
        self.is_decided = is_exact;
        Some(())
    }

    /// Adds what every alternative of an `or` demands.
    fn add_alternatives(&mut self, terms: &mut Terms, formula: &Expr, sense: bool) -> Option<()> {
        let mut each = Vec::new();
        for (alternative, sense) in alternatives(formula, sense) {
            let mut own = Self::default();
            own.add(terms, alternative, sense).ok()?;
            each.push(own);
        }
        self.keys.extend(key_of_any(&each));
        // As in "due earlier, or due together and numbered lower".
        let bound =
            each[0].bounds.first().filter(|bound| each.iter().all(|other| other.stays_within(bound)))?;
        let precision = if bound.precision == Precision::Strict { Precision::Exact } else { bound.precision };
        self.bounds.push(Bound { precision, ..bound.clone() });
        self.is_decided = each[0].conditions == 1 && each[0].is_decided;
        Some(())
    }

    fn stays_within(&self, bound: &Bound) -> bool {
        let is_tie = |key: &Key| {
            let is_compared = |term: &Term| bound.summands.iter().any(|summand| summand.term == *term);
            let is_numeric = matches!(key.kind, KeyKind::Same | KeyKind::Number);
            is_numeric
                && bound.precision != Precision::Rearranged
                && is_compared(&key.entry)
                && is_compared(&key.token)
        };
        let is_alike = |own: &Bound| {
            own.summands == bound.summands
                && (own.precision == Precision::Rearranged) == (bound.precision == Precision::Rearranged)
        };
        self.bounds.iter().any(is_alike) || self.keys.iter().any(is_tie)
    }

    /// `is_whole` tells whether all that the join tests has been added.
    pub fn into_index(mut self, mut terms: Terms, is_whole: bool) -> Option<Index> {
        if self.keys.is_empty() && self.bounds.is_empty() {
            return None;
        }
        let is_decisive = is_whole && self.conditions == 1 && self.is_decided && self.bounds.len() == 1;
        // Several lists would multiply.
        let mut lists = 0;
        self.keys.retain(|key| {
            lists += usize::from(matches!(key.kind, KeyKind::Member(_)));
            lists <= 1 || !matches!(key.kind, KeyKind::Member(_))
        });
        let mut checks = std::mem::take(&mut terms.checks);
        checks.truncate(self.checks_needed);
        terms.keep_functions();
        let mut index = Index { checks, keys: self.keys, bounds: best_two(self.bounds), is_decisive };
        drop_implied_checks(&mut index);
        Some(index)
    }
}

/// A side whose key or point cannot be computed is a stray anyway. But a test of that side alone could come first.
fn drop_implied_checks(index: &mut Index) {
    let mut numbers = Vec::new();
    index.numbers().for_each(|term| _ = term.add_places(&mut numbers));
    if !index.checks.iter().any(|check| matches!(check, Check::Holds(..))) {
        index.checks.retain(|check| check.number_needed().is_none_or(|place| !numbers.contains(&place)));
    }
}

fn without_negations(formula: &Expr, sense: bool) -> (&Expr, bool) {
    let truth = |expr: &Expr| expr.as_constant().map(|it| *it != Constant::from(false));
    match &formula.kind {
        ExprKind::Truth(operand) => without_negations(operand, sense),
        ExprKind::Not(operand) => without_negations(operand, !sense),
        ExprKind::If(parts) => match (truth(&parts[1]), truth(&parts[2])) {
            (Some(then), Some(otherwise)) if then != otherwise => without_negations(&parts[0], sense == then),
            _ => (formula, sense),
        },
        _ => (formula, sense),
    }
}

/// The formulas, each with its sense, of which one must hold.
fn alternatives(formula: &Expr, sense: bool) -> Vec<(&Expr, bool)> {
    let (formula, sense) = without_negations(formula, sense);
    match &formula.kind {
        ExprKind::Logic(logic, operands) if (*logic == Logic::Or) == sense => {
            operands.iter().flat_map(|operand| alternatives(operand, sense)).collect()
        }
        _ => vec![(formula, sense)],
    }
}

/// If each alternative is an `eq` of the same term, that term is a member of the list of the others.
fn key_of_any(each: &[Relations]) -> Option<Key> {
    let keys = each.iter().map(|it| it.keys.iter().find(|key| key.kind == KeyKind::Same));
    let keys = keys.collect::<Option<Vec<_>>>()?;
    let (entries, tokens): (Vec<_>, Vec<_>) =
        keys.iter().map(|it| (it.entry.clone(), it.token.clone())).unzip();
    let only = |terms: &[Term]| terms.iter().all(|term| *term == terms[0]).then(|| terms[0].clone());
    match (only(&entries), only(&tokens)) {
        (Some(entry), _) => {
            Some(Key { kind: KeyKind::Member(Side::Token), entry, token: Term::List(tokens) })
        }
        (None, token) => {
            Some(Key { kind: KeyKind::Member(Side::Entry), entry: Term::List(entries), token: token? })
        }
    }
}

/// The arguments of `str-compare`, if `call` is that and `zero` is 0.
fn compared_texts<'e>(call: &'e Expr, zero: &Expr) -> Option<(&'e Expr, &'e Expr)> {
    let ExprKind::Builtin(Builtin::StrCompare, arguments) = &call.kind else { return None };
    let is_zero = zero.as_constant().and_then(Constant::as_integer) == Some(0);
    (is_zero && arguments.len() == 2).then(|| (&arguments[0], &arguments[1]))
}

/// Takes a sum apart, as far as is needed for each part to read one side.
fn add_summands(terms: &mut Terms, expr: &Expr, is_negated: bool, summands: &mut Vec<Summand>) -> Option<()> {
    match (terms.side(expr), &expr.kind) {
        (Ok(side), _) => summands.push(Summand { side, is_negated, term: terms.term(expr)? }),
        (_, ExprKind::Arithmetic(operator @ (Arithmetic::Add | Arithmetic::Subtract), both)) => {
            add_summands(terms, &both[0], is_negated, summands)?;
            add_summands(terms, &both[1], is_negated != (*operator == Arithmetic::Subtract), summands)?;
        }
        _ => return None,
    }
    Some(())
}

/// Two bounds that pull one term in opposite directions leave the fewest partners.
fn best_two(mut bounds: Vec<Bound>) -> Vec<Bound> {
    let are_opposed = |first: &Bound, second: &Bound| {
        let opposes = |one: &Summand| {
            second.summands.iter().any(|other| other.term == one.term && other.is_negated != one.is_negated)
        };
        first.summands.iter().any(|it| it.side != Side::Neither && opposes(it))
    };
    let mut pairs = (0..bounds.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
    if let Some((first, second)) = pairs.find(|&(first, second)| are_opposed(&bounds[first], &bounds[second]))
    {
        return vec![bounds[first].clone(), bounds[second].clone()];
    }
    // As in `(< ?id ?other-id)`, which only keeps a pair from matching twice.
    let compares_like_with_like = |bound: &Bound| matches!(&bound.summands[..], [Summand { term: Term::Place(left), .. }, Summand { term: Term::Place(right), .. }] if left.part == right.part);
    bounds.sort_by_key(compares_like_with_like);
    bounds.truncate(2);
    bounds
}
