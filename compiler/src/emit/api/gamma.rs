//! The engine's method for each Gamma function.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::described;
use crate::emit::code::{Code, number};
use crate::emit::names::Names;
use crate::emit::{ModuleWriter, option};
use clp_front::ir::{Export, Repr};

/// The parameters of a method.
pub(super) struct Signature {
    required: Vec<Ident>,
    optional: Vec<Ident>,
    rest: Option<Ident>,
}

impl Signature {
    /// The regular parameters, and the catch-all.
    pub fn into_names(self) -> (Vec<Ident>, Option<Ident>) {
        ([self.required, self.optional].concat(), self.rest)
    }
}

impl ModuleWriter<'_> {
    pub(super) fn gamma_signature(&self, export: &Export) -> Signature {
        let (gateway, mut names) = (&self.program.functions[export.function], Names::reserving(&["result"]));
        let name = |&parameter| names.snake_avoiding(&gateway.locals[parameter].name, &self.scope);
        let mut required: Vec<_> = gateway.parameters.iter().map(name).collect();
        let rest = required.pop_if(|_| export.arity.max.is_none());
        let optional = required.split_off(export.arity.min.min(required.len()));
        Signature { required, optional, rest }
    }

    pub(super) fn gamma_method(&self, export: &Export, name: &Ident) -> TokenStream {
        let Signature { required, optional, rest } = self.gamma_signature(export);
        let arguments =
            required.iter().chain(&optional).chain(&rest).map(|it| Code::new(quote!(#it), Repr::Value));
        let (result, rest) = (self.call_export(export, arguments.collect()), Vec::from_iter(rest));
        let callable = &self.program.callables[export.callable];
        let docs =
            described(callable.comment.as_deref(), [format!("Calls the Gamma function {}.", callable.name)]);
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

    /// The body of the function's arm in `call`.
    pub(super) fn gamma_call_by_name(&self, export: &Export, method: &Ident) -> TokenStream {
        let Signature { required, optional, rest } = self.gamma_signature(export);
        let (min, max) = (number(export.arity.min), option(export.arity.max.map(number)));
        let regular = required.len() + optional.len();
        let (optional, required) = ((required.len()..regular).map(number), (0..required.len()).map(number));
        let rest = rest.map(|_| number(regular)).into_iter();
        quote! {
            rt::gamma::check_count(name, #min, #max, arguments)?;
            self.#method(
                #(&arguments[#required],)* #(arguments.get(#optional).cloned(),)* #(arguments.get(#rest..).unwrap_or_default())*
            )
        }
    }
}
