//! Writes the constant description of a program's Gamma code.

use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::{ModuleWriter, field, list, number};
use clp_front::ir::gamma::FunctionValue;

/// The value of the program table's field `gamma`, if it needs one.
pub fn tables(module: &mut ModuleWriter<'_>) -> Option<TokenStream> {
    let tables = module.program.gamma.as_ref()?;
    module.features.extend(["gamma", "eval"]);
    let (variables, functions) =
        (&tables.variables, tables.functions.iter().map(|it| definition(it, module)));
    Some(quote!(rt::gamma::Tables { variables: &[#(#variables),*], functions: &[#(#functions),*] }))
}

fn definition(function: &FunctionValue, module: &ModuleWriter<'_>) -> TokenStream {
    let FunctionValue { name, source, arity, unevaluated, entry } = function;
    let is_rest_unevaluated = arity.max.is_none() && unevaluated.last() == Some(&true);
    let fields = [
        (arity.min > 0).then(|| field("min_arguments", number(arity.min))),
        arity.max.map(number).map(|max| field("max_arguments", quote!(Some(#max)))),
        list("unevaluated", unevaluated.iter().filter(|_| unevaluated.contains(&true))),
        is_rest_unevaluated.then(|| field("is_rest_unevaluated", true)),
        entry.map(|entry| module.root_name(entry)).map(|entry| field("call", quote!(Some(#entry)))),
    ];
    let fields = fields.into_iter().flatten();
    quote!(rt::gamma::Definition { name: #name, source: #source, #(#fields,)* ..rt::gamma::Definition::PLAIN })
}
