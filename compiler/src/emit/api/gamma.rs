//! The engine's method for each Gamma function.

use proc_macro2::TokenStream;
use quote::quote;

use super::description::Function;
use super::{ident, idents};
use crate::emit::code::{Code, number};
use crate::emit::text::documentation;
use crate::emit::{ModuleWriter, option};
use clp_front::ir::{Export, Repr};

impl ModuleWriter<'_> {
    pub(super) fn gamma_method(&self, export: &Export, function: &Function) -> TokenStream {
        let (required, optional, rest) =
            (idents(&function.required), idents(&function.optional), idents(&function.rest));
        let arguments =
            required.iter().chain(&optional).chain(&rest).map(|it| Code::new(quote!(#it), Repr::Value));
        let result = self.call_export(export, arguments.collect());
        let (name, docs) = (ident(&function.name), documentation(&function.documentation));
        quote! {
            #docs
            pub fn #name(
                &mut self #(, #required: impl Into<Value>)* #(, #optional: Option<Value>)* #(, #rest: &[Value])*
            ) -> Result<Value> {
                #(let #required = #required.into();)*
                #(let #optional = #optional.unwrap_or(Value::VOID);)*
                #(let #rest = rt::gamma::import_rest(&Borrowed::new(#rest), 0);)*
                let result: Value = #result;
                Ok(rt::gamma::for_host(&result))
            }
        }
    }
}

/// The body of the function's arm in `call`.
pub(super) fn call_by_name(export: &Export, function: &Function) -> TokenStream {
    let (method, Function { required, optional, rest, .. }) = (ident(&function.name), function);
    let (min, max) = (number(export.arity.min), option(export.arity.max.map(number)));
    let regular = required.len() + optional.len();
    let (optional, required) = ((required.len()..regular).map(number), (0..required.len()).map(number));
    let rest = rest.iter().map(|_| number(regular));
    quote! {
        rt::gamma::check_count(name, #min, #max, arguments)?;
        self.#method(
            #(&arguments[#required],)* #(arguments.get(#optional).cloned(),)* #(arguments.get(#rest..).unwrap_or_default())*
        )
    }
}
