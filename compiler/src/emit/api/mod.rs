//! Writes what a library offers to Rust: the `Engine`, and the `Host` trait if it calls back.

pub mod description;
mod facts;
mod functions;
mod gamma;
mod naming;

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use self::description::{Description, HostFunction};
use super::ModuleWriter;
use super::text::{Text, documentation, plain_markdown};

/// The public items of a module.
#[derive(Default)]
pub(super) struct Api {
    pub items: Text,
    /// The names to re-export.
    pub public: Vec<TokenStream>,
    pub description: Description,
}

impl ModuleWriter<'_> {
    pub(super) fn api(&mut self) -> Api {
        let description = self.describe();
        let (mut items, mut public) = (Text::default(), vec![quote!(Engine)]);
        let header = if let Some(functions) = &description.host_functions {
            let names = functions.iter().map(|it| ident(&it.name));
            items.items(host_trait(functions));
            items.items(quote!(rt::engine!(PROGRAM, #(#names),*);));
            public.extend([quote!(Caller), quote!(Host)]);
            "impl<H: Host, C: std::borrow::BorrowMut<Context>> Engine<H, C>"
        } else {
            items.items(quote!(rt::engine!(PROGRAM);));
            "impl Engine"
        };
        items.block(header, &self.methods(&description));
        if description.has_rules {
            facts::write_structs(&description.templates, &mut items);
            public.extend(
                description.templates.iter().map(|it| ident(&it.name)).map(|name| quote!(facts::#name)),
            );
        }
        Api { items, public, description }
    }

    fn methods(&mut self, description: &Description) -> Text {
        let mut methods = Text::default();
        for (export, function) in self.program.exports.iter().zip(&description.functions) {
            methods.items(self.method_for(export, function));
        }
        if !description.globals.is_empty() {
            let mut rows = Text::default();
            rows.paragraph(&String::from_iter(description.globals.iter().map(|it| self.accessors(it))));
            methods.block("rt::accessors!", &rows);
        }
        methods.items(self.call_by_name(&description.functions));
        if description.has_objects {
            methods.items(quote!(rt::instance_methods!();));
        }
        if description.has_rules {
            methods.items(quote!(rt::rule_methods!(Library);));
        }
        methods
    }

    /// A row for the runtime's macro, which defines the two methods.
    fn accessors(&self, global: &description::Global) -> String {
        let number = global.number;
        format!(
            "{:?} => {number}, {}, {};\n",
            plain_markdown(&global.clips_name),
            global.getter,
            global.setter
        )
    }
}

fn host_trait(functions: &[HostFunction]) -> TokenStream {
    let docs =
        functions.iter().map(|it| documentation(&format!("What the program calls as {}.", it.clips_name)));
    let names = functions.iter().map(|it| ident(&it.name));
    quote! {
        /// The functions that the program calls and its host defines.
        ///
        /// Each gets the engine, through which it reaches the host's state and can call back.
        pub trait Host: Send + Sized + 'static {
            #(#docs fn #names(engine: &mut Caller<'_, Self>, arguments: &[Value]) -> Result<Value>;)*
        }
    }
}

fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

fn idents<'n>(names: impl IntoIterator<Item = &'n String>) -> Vec<Ident> {
    names.into_iter().map(|name| ident(name)).collect()
}
