//! A struct for each deftemplate, with the types that its constraints promise.

use clp_front::language::Types;
use clp_front::language::{Constant, Kind};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens as _, quote};

use super::described;
use super::naming::{member_names, struct_names};
use crate::emit::text::{Text, documentation};
use crate::emit::{Code, ModuleWriter, literal, number};
use clp_front::ir::rules::{Slot, Template, TemplateId};
use clp_front::ir::{Id as _, SlotDefault};

impl ModuleWriter<'_> {
    /// Writes the module `facts`, and gives the names of its structs.
    pub(super) fn fact_structs(&self, items: &mut Text) -> Vec<Ident> {
        let program = self.program;
        let construct = |template: &Template| &program.constructs[template.construct];
        let is_offered = |template: &Template| {
            template.slots.is_some() && construct(template).stages.contains(program.last_stage)
        };
        let templates: Vec<_> =
            program.rulebase.templates.entries().filter(|(_, template)| is_offered(template)).collect();
        let subject = |(_, it): &(_, &Template)| self.subject(&construct(it).name, construct(it).module);
        let names = struct_names(&templates.iter().map(subject).collect::<Vec<_>>());

        // `Library` keeps the facts of one program from being given to the engine of another.
        items.items(quote! {
            #[doc(hidden)]
            pub enum Library {}
        });
        let mut module = Text::default();
        module.items(quote!(
            use ::clp_runtime::{__private as rt, Fact, Kind, Number, Result, Value};
        ));
        for ((id, template), name) in templates.into_iter().zip(&names) {
            write_struct(&mut module, name, id, template, &construct(template).name);
        }
        items.block("pub mod facts", &module);
        names
    }
}

fn write_struct(module: &mut Text, name: &Ident, id: TemplateId, template: &Template, clips_name: &str) {
    let slots = template.slots.as_deref().unwrap_or_default();
    let names = member_names(slots.iter().map(|slot| &slot.name));
    let fields: Vec<_> =
        slots.iter().zip(names.iter().cloned()).map(|(slot, name)| Field::new(slot, name)).collect();
    let docs = described(template.comment.as_deref(), [format!("A fact of the deftemplate {clips_name}.")]);
    let (field_docs, types) = (fields.iter().map(Field::documentation), fields.iter().map(Field::ty));
    module.items(quote! {
        #docs
        #[derive(Clone, Debug, PartialEq)]
        pub struct #name { #(#field_docs pub #names: #types,)* }
    });

    let required: Vec<_> = fields.iter().filter(|field| field.is_required()).collect();
    let (required_names, required_types): (Vec<_>, Vec<_>) =
        required.iter().map(|it| (&it.name, it.ty())).unzip();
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

    let (template, count) = (number(id.index()), number(fields.len()));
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

/// The Rust type of one of a slot's values.
#[derive(Clone, Copy, PartialEq)]
enum Element {
    Integer,
    Float,
    Number,
    Boolean,
    Symbol,
    String,
    Any,
}

struct Field<'s> {
    slot: &'s Slot,
    name: Ident,
    element: Element,
    /// `None` if the slot has no default, or only the engine can compute it.
    default: Option<Constant>,
}

impl<'s> Field<'s> {
    fn new(slot: &'s Slot, name: Ident) -> Self {
        let mut constraint = slot.constraint.clone();
        // CLIPS lets an address pass `allowed-values`, but no author means it to.
        if Types::ATOM.is_within(constraint.restricted) {
            constraint.types = constraint.types.and(Types::ATOM);
        }
        constraint.drop_empty_types();
        let is_truth = |value: &Constant| [Constant::TRUE, Constant::FALSE].contains(value);
        let element = match constraint.types {
            Types::INTEGER => Element::Integer,
            Types::FLOAT => Element::Float,
            Types::NUMBER => Element::Number,
            Types::SYMBOL
                if constraint.restricted.has(Kind::Symbol) && constraint.values.iter().all(is_truth) =>
            {
                Element::Boolean
            }
            Types::SYMBOL => Element::Symbol,
            Types::STRING => Element::String,
            _ => Element::Any,
        };
        let default = match &slot.default {
            SlotDefault::Constant(value) => Some(value.clone()),
            SlotDefault::Derived => constraint.derived_default(slot.is_multi),
            _ => None,
        };
        Self { slot, name, element, default }
    }

    fn is_required(&self) -> bool {
        matches!(self.slot.default, SlotDefault::Required)
    }

    fn is_optional(&self) -> bool {
        self.default.is_none() && !self.is_required()
    }

    fn documentation(&self) -> TokenStream {
        let mut text = format!("The slot {}", self.slot.name);
        if self.element != Element::Boolean && !self.slot.constraint.values.is_empty() {
            text += &format!(
                ", which allows {}",
                Constant::from_iter(self.slot.constraint.values.iter().cloned())
            );
        }
        documentation(
            &(text
                + if self.is_optional() { ". None asks for its default, which is computed." } else { "." }),
        )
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
        let contents = if self.slot.is_multi { quote!(Vec<#element>) } else { element };
        if self.is_optional() { quote!(Option<#contents>) } else { contents }
    }

    fn initialiser(&self) -> TokenStream {
        let name = &self.name;
        let value = match &self.default {
            None if self.is_required() => return quote!(#name),
            None => quote!(None),
            Some(contents) if self.slot.is_multi => {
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
            Some(value) => self.constant(value),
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
        let encode = |contents: TokenStream| match (self.element, self.slot.is_multi) {
            (Element::Symbol, false) => quote!(Value::symbol(&#contents)),
            (Element::Symbol, true) => {
                quote!(Value::multifield(#contents.iter().map(|name| Value::symbol(name)).collect()))
            }
            _ => quote!(#contents.into()),
        };
        let name = &self.name;
        if !self.is_optional() {
            return encode(quote!(self.#name));
        }
        let given = encode(quote!(given));
        quote!(self.#name.map_or(Value::VOID, |given| #given))
    }

    fn decoded(&self, at: usize) -> TokenStream {
        let at = number(at);
        if self.is_optional() { quote!(Some(slots.get(#at)?)) } else { quote!(slots.get(#at)?) }
    }
}
