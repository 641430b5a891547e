//! A struct for each deftemplate, with the types that its constraints promise.

use clp_front::language::{Constant, Kind};
use proc_macro2::TokenStream;
use quote::{ToTokens as _, quote};

use super::description::{Element, Field, FieldDefault, Template};
use super::{ident, idents};
use crate::emit::text::{Text, documentation};
use crate::emit::{Code, literal, number};

/// Writes the module `facts`.
pub(super) fn write_structs(templates: &[Template], items: &mut Text) {
    // `Library` keeps the facts of one program from being given to the engine of another.
    items.items(quote! {
        #[doc(hidden)]
        pub enum Library {}
    });
    let mut module = Text::default();
    module.items(quote!(
        use ::clp_runtime::{__private as rt, Fact, Kind, Number, Result, Value};
    ));
    templates.iter().for_each(|template| write_struct(&mut module, template));
    items.block("pub mod facts", &module);
}

fn write_struct(module: &mut Text, template: &Template) {
    let Template { clips_name, fields, .. } = template;
    let (name, names) = (ident(&template.name), idents(fields.iter().map(|field| &field.name)));
    let docs = documentation(&template.documentation);
    let (field_docs, types) = (fields.iter().map(Field::rustdoc), fields.iter().map(Field::ty));
    module.items(quote! {
        #docs
        #[derive(Clone, Debug, PartialEq)]
        pub struct #name { #(#field_docs pub #names: #types,)* }
    });

    let required: Vec<_> = fields.iter().filter(|field| field.is_required()).collect();
    let (required_names, required_types): (Vec<_>, Vec<_>) =
        required.iter().map(|it| (ident(&it.name), it.ty())).unzip();
    let initialisers = fields.iter().map(Field::initialiser);
    module.items(quote! {
        impl #name {
            /// A fact with the default in each slot that has one.
            pub fn new(#(#required_names: #required_types),*) -> Self { Self { #(#initialisers),* } }
        }
    });
    if required.is_empty() {
        module.items(quote!(impl Default for #name { fn default() -> Self { Self::new() } }));
    }

    let (template, count) = (number(template.number), number(fields.len()));
    let (encoded, decoded) =
        (fields.iter().map(Field::encoded), fields.iter().enumerate().map(|(at, it)| it.decoded(at)));
    module.items(quote! {
        impl Fact for #name {
            const NAME: &'static str = #clips_name;
            const TEMPLATE: usize = #template;
            type Library = super::Library;
            fn into_slots(self) -> impl AsMut<[Value]> { let slots: [Value; #count] = [#(#encoded),*]; slots }
            fn from_slots(slots: &rt::embed::facts::Slots<'_>) -> Result<Self> { Ok(Self { #(#names: #decoded),* }) }
        }
    });
    module.items(quote!(rt::serde_fact!(#name, new(#(#required_names),*), [#(#names),*]);));
}

impl Field {
    fn rustdoc(&self) -> TokenStream {
        let note = if self.is_computed() { " None asks for its default, which is computed." } else { "" };
        documentation(&format!("{}{note}", self.documentation))
    }

    fn ty(&self) -> TokenStream {
        let element = match self.element {
            Element::Integer => quote!(i64),
            Element::Float => quote!(f64),
            Element::Number => quote!(Number),
            Element::Boolean => quote!(bool),
            Element::Symbol | Element::String => quote!(String),
            Element::Any => quote!(Value),
        };
        let contents = if self.is_multi { quote!(Vec<#element>) } else { element };
        if self.is_computed() { quote!(Option<#contents>) } else { contents }
    }

    fn initialiser(&self) -> TokenStream {
        let name = ident(&self.name);
        let value = match &self.default {
            FieldDefault::Required => return quote!(#name),
            FieldDefault::Computed => quote!(None),
            FieldDefault::Constant(contents) if self.is_multi => {
                match contents.spread() {
                    // A derived default repeats one field as often as the cardinality demands.
                    all @ [first, _, ..] if all.iter().all(|field| field == first) => {
                        let (field, count) = (self.constant(first), number(all.len()));
                        quote!(vec![#field; #count])
                    }
                    all => {
                        let fields = all.iter().map(|field| self.constant(field));
                        quote!(vec![#(#fields),*])
                    }
                }
            }
            FieldDefault::Constant(value) => self.constant(value),
        };
        quote!(#name: #value)
    }

    fn constant(&self, value: &Constant) -> TokenStream {
        let (integer, float, text) =
            (Code::integer(value.to_i64()), Code::float(value.to_f64()), value.text());
        match self.element {
            Element::Integer => quote!(#integer),
            Element::Float => quote!(#float),
            Element::Number if value.kind() == Kind::Integer => quote!(Number::Integer(#integer)),
            Element::Number => quote!(Number::Float(#float)),
            Element::Boolean => value.is_true().into_token_stream(),
            Element::Symbol | Element::String => quote!(#text.into()),
            Element::Any => literal(value),
        }
    }

    fn encoded(&self) -> TokenStream {
        let encode = |contents: TokenStream| match (self.element, self.is_multi) {
            (Element::Symbol, false) => quote!(Value::symbol(&#contents)),
            (Element::Symbol, true) => {
                quote!(Value::multifield(#contents.iter().map(|name| Value::symbol(name)).collect()))
            }
            _ => quote!(#contents.into()),
        };
        let name = ident(&self.name);
        if !self.is_computed() {
            return encode(quote!(self.#name));
        }
        let given = encode(quote!(given));
        quote!(self.#name.map_or(Value::VOID, |given| #given))
    }

    fn decoded(&self, at: usize) -> TokenStream {
        let at = number(at);
        if self.is_computed() { quote!(Some(slots.get(#at)?)) } else { quote!(slots.get(#at)?) }
    }
}
