//! The engine's method for each function, and the call by name.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::description::Function;
use super::{ident, idents};
use crate::emit::ModuleWriter;
use crate::emit::code::{Code, Holding};
use crate::emit::text::documentation;
use crate::optimise::Parameter;
use clp_front::ir::{Export, ModuleId, Passed, Repr};

/// A call by name is cut into parts with at most so many functions each.
const MAX_ARMS: usize = 32;

impl ModuleWriter<'_> {
    pub(super) fn method_for(&self, export: &Export, function: &Function) -> TokenStream {
        let (name, regular) = (ident(&function.name), idents(&function.required));
        let wildcard = function.rest.as_deref().map(ident);
        let values = regular.iter().map(|name| Code::new(quote!(#name.into()), Repr::Value));
        let in_place = |list| {
            Code::new(quote!(Borrowed::new(#list).fields()), Repr::Multifield).held(Holding::Reference)
        };
        let arguments: Vec<_> = match (export.passed, &wildcard) {
            (Passed::ToGamma, _) => return self.gamma_method(export, function),
            (Passed::InOneList, Some(rest)) if regular.is_empty() => vec![in_place(quote!(#rest))],
            (Passed::InOneList, rest) => vec![in_place(quote!(&[&[#(#regular.into()),*], #rest].concat()))],
            (Passed::AsParameters, rest) => values
                .chain(
                    rest.iter().map(|rest| Code::new(quote!(Multifield::from_iter(#rest)), Repr::Multifield)),
                )
                .collect(),
        };
        let result = self.call_export(export, arguments).into_ok();
        let (docs, wildcard) = (documentation(&function.documentation), wildcard.iter());
        quote! {
            #docs
            pub fn #name(&mut self #(, #regular: impl Into<Value>)* #(, #wildcard: &[Value])*) -> Result<Value> {
                #result
            }
        }
    }

    /// Calls an export's function, for a `Value`.
    pub(super) fn call_export(&self, export: &Export, arguments: Vec<Code>) -> Code {
        let id = self.optimised.roots[&export.function];
        let (callee, function) = (&self.optimised.functions[id], &self.function_names[id]);
        let pass = |(argument, parameter): (Code, &Parameter)| {
            if parameter.is_owned { argument.owned() } else { argument.reference() }
        };
        let arguments = arguments.into_iter().zip(&callee.parameters).map(pass);
        let context = callee.effects.needs_context.then(|| quote!(cx));
        let arguments = arguments.map(|argument| quote!(#argument)).chain(context);
        let (call, repr) = (quote!(#function(#(#arguments),*)), callee.result.repr());
        let call = if callee.effects.can_fail { call } else { quote!(Ok(#call)) };
        let call = match callee.effects.needs_context {
            true => quote!(self.context_mut().call_from_host(|cx| #call)),
            false => quote!(rt::embed::call_pure(|| #call)),
        };
        Code::attempted(call, repr).convert(callee.result, Repr::Value)
    }

    pub(super) fn call_by_name(&self, functions: &[Function]) -> TokenStream {
        let callables = || self.program.exports.iter().map(|export| &self.program.callables[export.callable]);
        // A bare name means the function of the first module that has one.
        let mut first_module = HashMap::new();
        for callable in callables() {
            let module = first_module.entry(&callable.name).or_insert(callable.module);
            *module = callable.module.min(*module);
        }
        let arms = self.program.exports.iter().zip(callables()).zip(functions).map(
            |((export, callable), function)| {
                let method = ident(&function.name);
                let qualified = format!("{}::{}", self.program.modules[callable.module].name, callable.name);
                let bare = (first_module[&callable.name] == callable.module).then_some(&callable.name);
                let patterns = bare
                    .into_iter()
                    .chain(Some(&qualified).filter(|_| callable.module != ModuleId::default()));
                let regular: Vec<_> = (1..=export.arity.min).map(|at| format_ident!("arg{at}")).collect();
                match export.arity.max {
                    _ if matches!(export.passed, Passed::ToGamma) => {
                        let call = super::gamma::call_by_name(export, function);
                        quote!(#(#patterns)|* => { #call })
                    }
                    Some(_) => quote! {
                        #(#patterns)|* => rt::embed::exactly(name, arguments).and_then(|[#(#regular),*]| self.#method(#(#regular),*)),
                    },
                    None if regular.is_empty() => quote!(#(#patterns)|* => self.#method(arguments),),
                    None => quote!(#(#patterns)|* => {
                        let ([#(#regular),*], rest) = rt::embed::at_least(name, arguments)?;
                        self.#method(#(#regular,)* rest)
                    }),
                }
            },
        );
        let arms: Vec<_> = arms.collect();
        let (subject, unknown) = (
            quote!(name.strip_prefix("MAIN::").unwrap_or(name)),
            quote!(rt::embed::call_other(name, arguments, self.context_mut())),
        );
        let (mut body, mut parts) = (quote!(match #subject { #(#arms)* _ => #unknown, }), TokenStream::new());
        if arms.len() > MAX_ARMS {
            // No method that comes from the program starts with an underscore.
            let names: Vec<_> =
                (1..=arms.len().div_ceil(MAX_ARMS)).map(|at| format_ident!("_call_{at}")).collect();
            parts.extend(names.iter().zip(arms.chunks(MAX_ARMS)).map(|(part, arms)| {
                quote! {
                    #[inline(never)]
                    fn #part(&mut self, name: &str, arguments: &[Value]) -> Result<Option<Value>> {
                        let result = match #subject { #(#arms)* _ => return Ok(None), };
                        result.map(Some)
                    }
                }
            }));
            body = quote! {
                for part in [#(Self::#names),*] {
                    if let Some(result) = part(self, name, arguments)? {
                        return Ok(result);
                    }
                }
                #unknown
            };
        }
        quote! {
            /// Calls a function by its name in the source, or as `MODULE::name`; or else a built-in.
            pub fn call(&mut self, name: &str, arguments: &[Value]) -> Result<Value> { #body }
            #parts
        }
    }
}
