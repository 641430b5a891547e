//! The engine's method for each function, and the call by name.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::described;
use crate::emit::ModuleWriter;
use crate::emit::code::{Code, Holding};
use crate::emit::names::Names;
use crate::optimise::Parameter;
use clp_front::ir::{Definition, Export, Function, ModuleId, Passed, Repr};

impl ModuleWriter<'_> {
    pub(super) fn method_for(&self, export: &Export, name: &Ident) -> TokenStream {
        let (regular, wildcard) = self.parameter_names(export);
        let values = regular.iter().map(|name| Code::new(quote!(#name), Repr::Value));
        let in_place = |list| {
            Code::new(quote!(Borrowed::new(#list).fields()), Repr::Multifield).held(Holding::Reference)
        };
        let arguments: Vec<_> = match (export.passed, &wildcard) {
            (Passed::ToGamma, _) => return self.gamma_method(export, name),
            (Passed::InOneList, Some(rest)) if regular.is_empty() => vec![in_place(quote!(#rest))],
            (Passed::InOneList, rest) => vec![in_place(quote!(&[&[#(#regular),*], #rest].concat()))],
            (Passed::AsParameters, rest) => values
                .chain(
                    rest.iter().map(|rest| Code::new(quote!(Multifield::from_iter(#rest)), Repr::Multifield)),
                )
                .collect(),
        };
        let result = self.call_export(export, arguments).into_ok();
        let (docs, wildcard) = (self.documentation(export), wildcard.iter());
        quote! {
            #docs
            pub fn #name(&mut self #(, #regular: impl Into<Value>)* #(, #wildcard: &[Value])*) -> Result<Value> {
                #(let #regular = #regular.into();)*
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

    pub(super) fn heading(&self, export: &Export, name: &Ident) -> String {
        let (regular, wildcard) = self.parameter_names(export);
        let parameters = regular.iter().map(Ident::to_string).chain(wildcard.map(|rest| format!("&{rest}")));
        format!("{name}({})", parameters.collect::<Vec<_>>().join(", "))
    }

    /// The deffunction, or the methods in order of precedence.
    fn sources_of(&self, export: &Export) -> Vec<&Function> {
        match self.program.callables[export.callable].definition() {
            Definition::Deffunction(function, _) => vec![&self.program.functions[*function]],
            definition => definition
                .methods()
                .iter()
                .filter_map(|&method| self.program.methods[method].function())
                .collect(),
        }
    }

    fn parameter_names(&self, export: &Export) -> (Vec<Ident>, Option<Ident>) {
        if let Passed::ToGamma = export.passed {
            return self.gamma_signature(export).into_names();
        }
        let is_deffunction = !self.program.callables[export.callable].definition().is_generic();
        let source = self.sources_of(export).pop().filter(|_| is_deffunction || export.arity.max.is_some());
        let mut names = Names::reserving(&["result"]);
        let mut name = |at: usize| {
            let written =
                source.map_or("arguments", |function| &function.locals[function.parameters[at]].name);
            names.snake_avoiding(written, &self.scope)
        };
        (
            (0..export.arity.min).map(&mut name).collect(),
            export.arity.max.is_none().then(|| name(export.arity.min)),
        )
    }

    fn documentation(&self, export: &Export) -> TokenStream {
        let callable = &self.program.callables[export.callable];
        let is_generic = callable.definition().is_generic();
        let of_methods = self
            .sources_of(export)
            .into_iter()
            .filter(|_| is_generic)
            .filter_map(|method| method.comment.clone());
        let summary = format!(
            "Calls the {} {}.",
            if is_generic { "generic function" } else { "deffunction" },
            callable.name
        );
        described(callable.comment.as_deref(), [summary].into_iter().chain(of_methods))
    }

    pub(super) fn call_by_name(&self, methods: &[Ident]) -> TokenStream {
        let callables = || self.program.exports.iter().map(|export| &self.program.callables[export.callable]);
        // A bare name means the function of the first module that has one.
        let mut first_module = HashMap::new();
        for callable in callables() {
            let module = first_module.entry(&callable.name).or_insert(callable.module);
            *module = callable.module.min(*module);
        }
        let arms =
            self.program.exports.iter().zip(callables()).zip(methods).map(|((export, callable), method)| {
                let qualified = format!("{}::{}", self.program.modules[callable.module].name, callable.name);
                let bare = (first_module[&callable.name] == callable.module).then_some(&callable.name);
                let patterns = bare
                    .into_iter()
                    .chain(Some(&qualified).filter(|_| callable.module != ModuleId::default()));
                let regular: Vec<_> = (1..=export.arity.min).map(|at| format_ident!("arg_{at}")).collect();
                match export.arity.max {
                    _ if matches!(export.passed, Passed::ToGamma) => {
                        let call = self.gamma_call_by_name(export, method);
                        quote!(#(#patterns)|* => { #call })
                    }
                    Some(_) => quote!(#(#patterns)|* => {
                        let [#(#regular),*] = rt::embed::exactly(name, arguments)?;
                        self.#method(#(#regular),*)
                    }),
                    None => quote!(#(#patterns)|* => {
                        let ([#(#regular),*], rest) = rt::embed::at_least(name, arguments)?;
                        self.#method(#(#regular,)* rest)
                    }),
                }
            });
        quote! {
            /// Calls a function by its name in the source, or as `MODULE::name`.
            pub fn call(&mut self, name: &str, arguments: &[Value]) -> Result<Value> {
                match name.strip_prefix("MAIN::").unwrap_or(name) {
                    #(#arms)*
                    _ => Err(rt::embed::no_such_function(name)),
                }
            }
        }
    }
}
