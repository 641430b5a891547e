//! Writes the tests of a node or a join as code, with each value named after its slot.

use std::collections::HashMap;

use clp_front::ir::Repr;
use clp_front::language::patterns::{Part, Place};
use clp_front::language::{Constant, Kind};
use clp_front::plan::Test;
use proc_macro2::TokenStream;
use quote::quote;

use super::call;
use super::names::{Holder, NetworkNames};
use crate::emit::code::Precedence;
use crate::emit::names::Names;
use crate::emit::{Code, Holding, ModuleWriter, literal, variant};

const OWN_NAMES: &[&str] =
    &["rt", "fact", "hits", "matched", "end", "splits", "symbol", "compare", "at", "own", "values", "cx"];

/// Writes tests as an expression that leaves its function with `None` where it meets an error.
pub(super) struct TestWriter<'w, 'a> {
    module: &'w ModuleWriter<'a>,
    network: &'w NetworkNames<'a>,
    names: Names,
    variables: HashMap<Place, TokenStream>,
    pub can_fail: std::cell::Cell<bool>,
}

impl<'w, 'a> TestWriter<'w, 'a> {
    pub fn new(module: &'w ModuleWriter<'a>, network: &'w NetworkNames<'a>) -> Self {
        let (names, variables) = (Names::reserving(OWN_NAMES), HashMap::new());
        Self { module, network, names, variables, can_fail: false.into() }
    }

    /// The statement that reads a place into a variable named after `words`, unless it has been read.
    pub fn bind(&mut self, place: Place, words: &str, holder: &Holder) -> Option<TokenStream> {
        if self.variables.contains_key(&place) {
            return None;
        }
        let name = self
            .names
            .snake_avoiding(&words.replace(|it: char| !it.is_alphanumeric(), " "), &self.module.scope);
        let is_window = matches!(place.part, Part::Fields(..));
        self.variables.insert(place, if is_window { quote!(#name.as_value()) } else { quote!(#name) });
        let read = self.network.read(place.part, holder);
        Some(quote!(let #name = #read;))
    }

    /// The `&Value` that has been read from a place.
    pub fn variable(&self, place: &Place) -> &TokenStream {
        &self.variables[place]
    }

    /// An `Option<bool>` for all the tests. `last` are pure ones that come after any pure ones among `tests`.
    pub fn verdict(&self, tests: &[Test], last: &[Test]) -> TokenStream {
        let pure = self.module.optimised.pure_prefix(tests);
        let condition = self.all(&[pure, last].concat());
        if pure.len() == tests.len() {
            quote!(Some(#condition))
        } else {
            quote!(if #condition { None } else { Some(false) })
        }
    }

    pub fn all(&self, tests: &[Test]) -> Code {
        connect(tests.iter().map(|test| self.test(test)), &quote!(&&), Precedence::And)
    }

    pub fn test(&self, test: &Test) -> Code {
        let value = |place: &Place| &self.variables[place];
        let equality = |sense: bool, left: &TokenStream, right: TokenStream| {
            let operator = if sense { quote!(==) } else { quote!(!=) };
            Code::new(quote!(*#left #operator #right), Repr::Boolean).binding(Precedence::Comparison)
        };
        let comparison = |left: &TokenStream, how, right: TokenStream| {
            self.can_fail.set(true);
            let how = variant(how);
            Code::new(quote!(compare(#left, Comparison::#how, #right)?), Repr::Boolean)
        };
        match test {
            Test::Same(sense, left, right) => {
                let right = value(right);
                equality(*sense, value(left), quote!(*#right))
            }
            Test::Is(sense, left, right) => equality(*sense, value(left), constant(right)),
            Test::Compare(left, how, right) => {
                let right = value(right);
                comparison(value(left), how, quote!(#right))
            }
            Test::CompareTo(left, how, right) => {
                let right = constant(right);
                comparison(value(left), how, quote!(&#right))
            }
            Test::Any(alternatives) => {
                connect(alternatives.iter().map(|all| self.all(all)), &quote!(||), Precedence::Or)
            }
            Test::Call(function, places) => {
                let argument = |at: usize| {
                    let name = value(&places[at]);
                    Code::new(quote!(#name), Repr::Value).held(Holding::Reference)
                };
                let (call, callee) = call(self.module, *function, argument);
                self.can_fail.set(self.can_fail.get() | callee.effects.can_fail);
                let result = if callee.effects.can_fail { quote!(#call.ok()?) } else { call };
                Code::new(result, callee.result.repr()).convert(callee.result, Repr::Boolean)
            }
        }
    }
}

/// `precedence` is that of `&&` or `||`. With no operands, it is what each of those starts from.
fn connect(operands: impl Iterator<Item = Code>, operator: &TokenStream, precedence: Precedence) -> Code {
    let joined = operands.reduce(|all, next| all.binary(operator.clone(), &next, precedence, Repr::Boolean));
    let start = precedence == Precedence::And;
    joined.unwrap_or_else(|| Code::new(quote!(#start), Repr::Boolean))
}

/// A constant that rustc can fold into the comparison.
fn constant(constant: &Constant) -> TokenStream {
    let value = literal(constant);
    match constant {
        Constant::Symbol(name) => {
            let name = &**name;
            quote!(const { symbol(#name) })
        }
        _ if matches!(constant.kind(), Kind::String | Kind::InstanceName) => quote!(const { #value }),
        _ => value,
    }
}
