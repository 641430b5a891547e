//! Writes what a library offers to Rust: the `Engine`, and the `Host` trait if it calls back.

mod facts;
mod functions;
mod gamma;
mod naming;

use clp_front::language::ConstructKind;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use self::naming::{Subject, member_names, method_names};
use super::ModuleWriter;
use super::text::{Text, documentation, plain_markdown};
use clp_front::ir::{Construct, DefglobalId, Global, Id as _, ModuleId};

/// The public items of a module.
#[derive(Default)]
pub(super) struct Api {
    pub items: Text,
    /// The names to re-export.
    pub public: Vec<TokenStream>,
    /// How each function's method is called, such as `net_price(price, tier)`.
    pub headings: Vec<String>,
}

impl ModuleWriter<'_> {
    pub(super) fn api(&mut self) -> Api {
        let (mut items, mut public) = (Text::default(), vec![quote!(Engine)]);
        let header = if self.program.has_host {
            let functions = member_names(&self.program.host_functions);
            items.items(self.host_trait(&functions));
            items.items(quote!(rt::engine!(PROGRAM, #(#functions),*);));
            public.extend([quote!(Caller), quote!(Host)]);
            "impl<H: Host, C: std::borrow::BorrowMut<Context>> Engine<H, C>"
        } else {
            items.items(quote!(rt::engine!(PROGRAM);));
            "impl Engine"
        };
        let mut methods = Text::default();
        let headings = self.methods(&mut methods);
        if self.features.contains("objects") {
            methods.items(quote!(rt::instance_methods!();));
        }
        let has_rules = self.features.contains("rules");
        if has_rules {
            methods.items(quote!(rt::rule_methods!(Library);));
        }
        items.block(header, &methods);
        if has_rules {
            public.extend(self.fact_structs(&mut items).iter().map(|name| quote!(facts::#name)));
        }
        Api { items, public, headings }
    }

    fn host_trait(&self, functions: &[Ident]) -> TokenStream {
        let docs = self
            .program
            .host_functions
            .iter()
            .map(|name| documentation(&format!("What the program calls as {name}.")));
        quote! {
            /// The functions that the program calls and its host defines.
            ///
            /// Each gets the engine, through which it reaches the host's state and can call back.
            pub trait Host: Send + Sized + 'static {
                #(#docs fn #functions(engine: &mut Caller<'_, Self>, arguments: &[Value]) -> Result<Value>;)*
            }
        }
    }

    /// Writes the methods, and gives the headings of those that call functions.
    fn methods(&mut self, methods: &mut Text) -> Vec<String> {
        let program = self.program;
        let is_live =
            |it: &&Construct| it.kind == ConstructKind::Defglobal && it.stages.contains(program.last_stage);
        let globals: Vec<_> = program.constructs.iter().filter(is_live).collect();
        let functions = program.exports.iter().map(|export| &program.callables[export.callable]);
        let functions = functions.map(|callable| self.subject(&callable.name, callable.module));
        let accessors = globals.iter().flat_map(|global| {
            ["global_", "set_global_"]
                .map(|prefix| self.subject(&global.name, global.module).prefixed(prefix))
        });
        let names = method_names(&functions.chain(accessors).collect::<Vec<_>>());
        let (function_names, accessor_names) = names.split_at(program.exports.len());

        let named = || program.exports.iter().zip(function_names);
        named().for_each(|(export, name)| methods.items(self.method_for(export, name)));
        let mut rows = Text::default();
        let pairs = globals.iter().zip(accessor_names.chunks(2));
        rows.paragraph(&String::from_iter(
            pairs.map(|(global, names)| self.accessors(global, &names[0], &names[1])),
        ));
        if !globals.is_empty() {
            methods.block("rt::accessors!", &rows);
        }
        methods.items(self.call_by_name(function_names));
        named().map(|(export, name)| self.heading(export, name)).collect()
    }

    fn subject(&self, name: &str, module: ModuleId) -> Subject {
        Subject::new(name, (module != ModuleId::default()).then(|| self.program.modules[module].name.clone()))
    }

    /// A row for the runtime's macro, which defines the two methods.
    fn accessors(&mut self, global: &Construct, getter: &Ident, setter: &Ident) -> String {
        let constant = self.global(Global::Defglobal(DefglobalId::from_index(global.index)));
        format!("{:?} => {constant}, {getter}, {setter};\n", plain_markdown(&format!("?*{}*", global.name)))
    }
}

/// The documentation of an item: what its author wrote, and then paragraphs of our own.
fn described(comment: Option<&str>, paragraphs: impl IntoIterator<Item = String>) -> TokenStream {
    documentation(&Vec::from_iter(comment.map(String::from).into_iter().chain(paragraphs)).join("\n\n"))
}
