//! How the partners at a join can be found without trying every pair.
//!
//! None of this changes which matches there are. It only rules out pairs whose tests are sure to be false without
//! an error, and the join's own tests are still applied to the rest.

use super::{Test, Translate};
use crate::language::Types;
use crate::language::patterns::Place;

/// What the planner has found out about the tests of a join. [`Search::PLAIN`] is always right.
#[derive(Clone, Debug, PartialEq)]
pub struct Search<C, F> {
    pub index: Option<Box<Index<C, F>>>,
    /// Places such that, while they all hold numbers, the tests cannot fail and read nothing but the match.
    pub safe_with_numbers: Option<Vec<Place>>,
    /// Bit `n` is set if this join *bridges* the product that starts `n` joins above it: it is the first whose
    /// equalities tie all those patterns to the ones before them.
    pub bridges: u8,
}

impl<C, F> Search<C, F> {
    pub const PLAIN: Self = Self { index: None, safe_with_numbers: None, bridges: 0 };
}

/// How many joins below the start of a product its bridge can be.
pub const LONGEST_BRIDGE: u8 = 4;

/// Conditions on a token and an entry, each of whose sides can be computed without the other.
///
/// Either side can then be filed under its values, and looked up by those of the other. One that has no such values,
/// as when a number is wanted and it holds a symbol, is a *stray*, and is tried with every partner.
#[derive(Clone, Debug, PartialEq)]
pub struct Index<C, F> {
    /// In the order in which the tests would come to them.
    pub checks: Vec<Check<C, F>>,
    pub keys: Vec<Key<C, F>>,
    /// Two at most.
    pub bounds: Vec<Bound<C, F>>,
    /// Whether it has one exact bound, and every pair that is strictly within that passes all the tests.
    pub is_decisive: bool,
}

impl<C, F> Index<C, F> {
    /// Rules nothing out.
    pub const EMPTY: Self =
        Self { checks: Vec::new(), keys: Vec::new(), bounds: Vec::new(), is_decisive: false };

    /// Places such that, while they all hold numbers, no check makes a stray. None if that is not enough.
    pub fn numbers_checked(&self) -> Option<Vec<Place>> {
        let mut places = self.checks.iter().map(Check::number_needed).collect::<Option<Vec<_>>>()?;
        self.numbers().try_for_each(|term| term.add_places(&mut places))?;
        Some(places)
    }

    /// The terms that it needs to be numbers, whatever its checks.
    pub fn numbers(&self) -> impl Iterator<Item = &Term<C, F>> {
        let keys = self
            .keys
            .iter()
            .filter(|key| key.kind == KeyKind::Number)
            .flat_map(|key| [&key.entry, &key.token]);
        keys.chain(self.bounds.iter().flat_map(|bound| &bound.summands).map(|summand| &summand.term))
    }

    /// Its keys that compare two places as they are.
    pub fn equalities(&self) -> impl Iterator<Item = Equality> {
        self.keys.iter().filter_map(|key| match (key.kind, &key.entry, &key.token) {
            (KeyKind::Same | KeyKind::Number, &Term::Place(entry), &Term::Place(token)) => {
                Some(Equality { kind: key.kind, places: [entry, token] })
            }
            _ => None,
        })
    }
}

/// Two places of a match that must be equal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Equality {
    pub kind: KeyKind,
    pub places: [Place; 2],
}

/// What a term reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Entry,
    Token,
    /// Constants and globals. It is computed for each search.
    Neither,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Term<C, F> {
    Place(Place),
    Constant(C),
    /// Of two terms.
    Arithmetic(Operator, Vec<Self>),
    /// A multifield.
    List(Vec<Self>),
    /// A part of a test that has become a function of its own. It has no effects, and always ends.
    Call(F, Vec<Place>),
}

impl<C, F> Term<C, F> {
    /// Adds the places that it computes with. None unless it is plain arithmetic.
    pub fn add_places(&self, places: &mut Vec<Place>) -> Option<()> {
        match self {
            Self::Place(place) => places.push(*place),
            Self::Constant(_) => {}
            Self::Arithmetic(_, terms) => terms.iter().try_for_each(|term| term.add_places(places))?,
            Self::List(_) | Self::Call(..) => return None,
        }
        Some(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Check<C, F> {
    /// Unless the term has one of the types, a test could fail, and its side is a stray.
    Has(Side, Term<C, F>, Types),
    /// A test of one side alone. If it is false, only strays can be partners of that side.
    Holds(Side, Test<C, F>),
}

impl<C, F> Check<C, F> {
    /// The place that it is of, if any number there passes it.
    pub fn number_needed(&self) -> Option<Place> {
        match *self {
            Self::Has(_, Term::Place(place), types) if Types::NUMBER.is_within(types) => Some(place),
            _ => None,
        }
    }
}

/// An equality, by which both sides are hashed.
#[derive(Clone, Debug, PartialEq)]
pub struct Key<C, F> {
    pub kind: KeyKind,
    pub entry: Term<C, F>,
    pub token: Term<C, F>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyKind {
    /// `eq`.
    Same,
    /// `=`, by which 1 and 1.0 are one key.
    Number,
    /// `str-compare` with zero, by which a symbol and a string can be.
    Text,
    /// `member$` of the multifield on this side.
    Member(Side),
}

/// A comparison, by which both sides are ordered. It says that a sum is at most zero.
///
/// `(<= (- ?end ?start) 30)` has the summands `?end`, `-?start` and `-30`.
#[derive(Clone, Debug, PartialEq)]
pub struct Bound<C, F> {
    pub summands: Vec<Summand<C, F>>,
    pub precision: Precision,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Summand<C, F> {
    pub side: Side,
    pub is_negated: bool,
    pub term: Term<C, F>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// The test compares just these two terms.
    Exact,
    /// Likewise, and their sum must be below zero.
    Strict,
    /// The test adds the terms in another order, so the bound has to allow for rounding and overflow.
    Rearranged,
}

pub(super) fn translate<C, F, T: Translate<C, F> + ?Sized>(
    search: &Search<C, F>,
    into: &mut T,
) -> Search<T::Constant, T::Function> {
    let index = search.index.as_ref().map(|index| {
        let checks = index.checks.iter().map(|check| match check {
            Check::Has(side, of, types) => Check::Has(*side, term(of, into), *types),
            Check::Holds(side, test) => Check::Holds(*side, into.test(test)),
        });
        let checks = checks.collect();
        let key = |it: &Key<C, F>| Key {
            kind: it.kind,
            entry: term(&it.entry, into),
            token: term(&it.token, into),
        };
        let keys = index.keys.iter().map(key).collect();
        let bounds = index.bounds.iter().map(|bound| {
            let summand = |it: &Summand<C, F>| Summand {
                side: it.side,
                is_negated: it.is_negated,
                term: term(&it.term, into),
            };
            Bound { summands: bound.summands.iter().map(summand).collect(), precision: bound.precision }
        });
        Box::new(Index { checks, keys, bounds: bounds.collect(), is_decisive: index.is_decisive })
    });
    Search { index, safe_with_numbers: search.safe_with_numbers.clone(), bridges: search.bridges }
}

fn term<C, F, T: Translate<C, F> + ?Sized>(of: &Term<C, F>, into: &mut T) -> Term<T::Constant, T::Function> {
    match of {
        Term::Place(place) => Term::Place(*place),
        Term::Constant(constant) => Term::Constant(into.constant(constant)),
        Term::Arithmetic(operator, terms) => {
            Term::Arithmetic(*operator, terms.iter().map(|it| term(it, into)).collect())
        }
        Term::List(terms) => Term::List(terms.iter().map(|it| term(it, into)).collect()),
        Term::Call(function, places) => Term::Call(into.function(function), places.clone()),
    }
}
