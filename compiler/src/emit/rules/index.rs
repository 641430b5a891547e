//! Writes the plan of a join's index as a constant.

use clp_front::language::network::search::KeyKind;
use clp_front::plan::search::{Bound, Check, Index, Key, Term};
use proc_macro2::TokenStream;
use quote::quote;

use super::described::{Describer, Templates, literal};
use super::slice;
use crate::emit::code::types_constant;
use crate::emit::variant;

impl Describer<'_, '_> {
    pub(super) fn index(&self, index: &Index, templates: Templates<'_>) -> TokenStream {
        let checks = slice(index.checks.iter().map(|check| self.check(check, templates)));
        let keys = slice(index.keys.iter().map(|key| self.key(key, templates)));
        let bounds = slice(index.bounds.iter().map(|bound| self.bound(bound, templates)));
        let is_decisive = index.is_decisive;
        quote!(&Index { checks: #checks, keys: #keys, bounds: #bounds, is_decisive: #is_decisive })
    }

    fn check(&self, check: &Check, templates: Templates<'_>) -> TokenStream {
        match check {
            Check::Has(side, term, types) => {
                let (side, term, types) = (variant(side), self.term(term, templates), types_constant(*types));
                quote!(Check::Has(Side::#side, #term, #types))
            }
            Check::Holds(side, test) => {
                let (side, test) = (variant(side), self.test(test, templates));
                quote!(Check::Holds(Side::#side, #test))
            }
        }
    }

    fn key(&self, key: &Key, templates: Templates<'_>) -> TokenStream {
        let (entry, token) = (self.term(&key.entry, templates), self.term(&key.token, templates));
        let (kind, side) = match key.kind {
            KeyKind::Member(side) => (variant(format_args!("Member")), Some(variant(side))),
            kind => (variant(kind), None),
        };
        let side = side.map(|side| quote!((Side::#side)));
        quote!(Key { kind: KeyKind::#kind #side, entry: #entry, token: #token })
    }

    fn bound(&self, bound: &Bound, templates: Templates<'_>) -> TokenStream {
        let summands = slice(bound.summands.iter().map(|summand| {
            let sign = if summand.is_negated { quote!(Minus) } else { quote!(Plus) };
            let (side, term) = (variant(summand.side), self.term(&summand.term, templates));
            quote!(Summand::#sign(Side::#side, #term))
        }));
        let precision = variant(bound.precision);
        quote!(Bound { summands: #summands, precision: Precision::#precision })
    }

    fn term(&self, term: &Term, templates: Templates<'_>) -> TokenStream {
        let all = |terms: &[Term]| slice(terms.iter().map(|term| self.term(term, templates)));
        let (name, operands) = match term {
            Term::Place(place) => (quote!(Place), vec![self.place(*place, templates)]),
            Term::Constant(constant) => (quote!(Constant), vec![literal(constant)]),
            Term::Arithmetic(operator, terms) => {
                let operator = variant(operator);
                (quote!(Arithmetic), vec![quote!(Operator::#operator), all(terms)])
            }
            Term::List(terms) => (quote!(List), vec![all(terms)]),
            Term::Call(function, places) => {
                (quote!(Call), vec![self.writer.predicate(*function), self.places(places, templates)])
            }
        };
        quote!(Term::#name(#(#operands),*))
    }
}
