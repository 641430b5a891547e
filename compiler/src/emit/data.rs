//! The parts that constant tables are written with.

use std::fmt::Debug;

use clp_front::language::{Constant, Kind};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};

use super::code::Code;

/// A constant expression of type `Value`.
pub fn literal(value: &Constant) -> TokenStream {
    let text = value.text();
    match value.kind() {
        Kind::Integer => {
            let integer = Code::integer(value.to_i64());
            quote!(Value::integer(#integer))
        }
        Kind::Float => {
            let float = Code::float(value.to_f64());
            quote!(Value::float(#float))
        }
        Kind::Symbol if text == "TRUE" => quote!(Value::TRUE),
        Kind::Symbol if text == "FALSE" => quote!(Value::FALSE),
        Kind::Symbol => quote!(Value::literal(Kind::Symbol, #text)),
        Kind::String => quote!(Value::literal(Kind::String, #text)),
        Kind::InstanceName => quote!(Value::literal(Kind::InstanceName, #text)),
        Kind::Multifield => {
            let fields = value.spread().iter().map(literal);
            quote!(Value::multifield(Multifield::literal(const { &[#(#fields),*] })))
        }
        _ => quote!(Value::VOID),
    }
}

/// The name of a variant, without fields, of one of the runtime's enums.
pub fn variant(variant: impl Debug) -> Ident {
    format_ident!("{}", format!("{variant:?}"))
}

pub fn option(value: Option<impl ToTokens>) -> TokenStream {
    value.map_or_else(|| quote!(None), |value| quote!(Some(#value)))
}

pub fn field(name: &str, value: impl ToTokens) -> TokenStream {
    let name = format_ident!("{name}");
    quote!(#name: #value)
}

/// A field that holds a slice, unless that would be empty.
pub fn list(name: &str, items: impl Iterator<Item = impl ToTokens>) -> Option<TokenStream> {
    let items: Vec<_> = items.map(ToTokens::into_token_stream).collect();
    (!items.is_empty()).then(|| field(name, array(items)))
}

/// A reference to a constant array.
pub fn array(items: Vec<TokenStream>) -> TokenStream {
    const SHORT: usize = 50;
    let is_long = items.len() > SHORT;
    let items = items.into_iter().map(|item| if is_long { apart(item) } else { item });
    quote!(&[#(#items),*])
}

/// rustc takes quadratic time and memory over one constant, so each struct of a long list is an item of its own.
/// An inline `const` is only second best, as an incremental build hashes all its siblings for each.
fn apart(item: TokenStream) -> TokenStream {
    if !matches!(item.clone().into_iter().last(), Some(TokenTree::Group(_))) {
        return item;
    }
    match constructed_type(&item) {
        Some(ty) => quote!({ const ROW: #ty = #item; ROW }),
        None => quote!(const { #item }),
    }
}

/// `rt::Step` for `rt::Step { .. }`, and `Value` for `Value::literal(..)`.
fn constructed_type(item: &TokenStream) -> Option<TokenStream> {
    let mut path = TokenStream::new();
    for token in item.clone() {
        match &token {
            TokenTree::Ident(name) if name == "Some" => return None,
            TokenTree::Ident(name) if name.to_string().starts_with(char::is_uppercase) => {
                return Some(quote!(#path #name));
            }
            TokenTree::Ident(_) => path.extend([token]),
            TokenTree::Punct(colon) if colon.as_char() == ':' => path.extend([token]),
            _ => return None,
        }
    }
    None
}
