//! Writes the network of a large program as text, which costs rustc nothing.

use std::collections::HashMap;
use std::hash::Hash;

use clp_front::ir::FunctionId;
use clp_front::language::Constant;
use clp_front::language::network::{Translate, encoding};
use proc_macro2::TokenStream;
use quote::quote;

use super::Writer;
use crate::emit::data::array;
use crate::emit::literal;

impl Writer<'_, '_> {
    pub(super) fn encoded_network(&self) -> TokenStream {
        const LINE: usize = 100;
        let mut numbers = Numbers::default();
        let mut network = numbers.network(&self.module.optimised.rules.plan.network);
        for (number, rule) in network.rules.iter_mut().enumerate() {
            rule.line = self.line_of(number);
        }
        let text = encoding::encode(&network);
        let lines: String =
            text.as_bytes().chunks(LINE).map(|it| format!("\n    {}", String::from_utf8_lossy(it))).collect();
        let text: TokenStream = format!("\"{lines}\"").parse().unwrap_or_else(|_| quote!(#text));
        let constants = array(numbers.constants.items.iter().map(literal).collect());
        let predicates = array(numbers.functions.items.iter().map(|&it| self.predicate(it)).collect());
        quote! {
            /// The pattern trees and the joins. `clp-to-rust explain` shows them by name.
            static FORM: Form = Form::Encoded { text: #text, constants: #constants, predicates: #predicates };
        }
    }
}

/// Numbers the constants and the functions of the network, in the order in which it names them.
#[derive(Default)]
struct Numbers {
    constants: Numbered<Constant>,
    functions: Numbered<FunctionId>,
}

struct Numbered<T> {
    items: Vec<T>,
    numbers: HashMap<T, u32>,
}

impl<T> Default for Numbered<T> {
    fn default() -> Self {
        Self { items: Vec::new(), numbers: HashMap::new() }
    }
}

impl<T: Clone + Eq + Hash> Numbered<T> {
    fn number(&mut self, item: &T) -> u32 {
        *self.numbers.entry(item.clone()).or_insert_with(|| {
            self.items.push(item.clone());
            self.items.len() as u32 - 1
        })
    }
}

impl Translate<Constant, FunctionId> for Numbers {
    type Constant = u32;
    type Function = u32;

    fn constant(&mut self, constant: &Constant) -> u32 {
        self.constants.number(constant)
    }

    fn function(&mut self, function: &FunctionId) -> u32 {
        self.functions.number(function)
    }
}
