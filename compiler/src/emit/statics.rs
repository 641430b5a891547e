//! The statics and constants that functions refer to, gathered as they are first needed.

use std::collections::HashMap;

use clp_front::language::Constant;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::code::Code;
use super::data::literal;
use super::layout::formatted;
use super::names::{Names, tagged};
use super::text::Text;

/// The sections of the output, in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Section {
    Symbols,
    Multifields,
    Numbers,
    Origins,
    Tables,
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Value(Constant),
    Global(usize),
    Named(String, i64),
    Origin(String, String, usize),
}

pub struct Item {
    pub name: String,
    section: Section,
    pub text: String,
}

impl Item {
    /// An origin changes with the lines above its function, and so would have that function's module built again.
    pub fn can_join_its_user(&self) -> bool {
        self.section != Section::Origins
    }
}

/// Adds items to a text, section by section.
pub fn write_items(mut items: Vec<Item>, text: &mut Text) {
    items.sort_by_key(|item| item.section);
    for section in items.chunk_by(|left, right| left.section == right.section) {
        text.paragraph(&String::from_iter(section.iter().map(|item| &*item.text)));
    }
}

pub struct Statics {
    pub names: Names,
    known: HashMap<Key, Ident>,
    pub items: Vec<Item>,
}

impl Statics {
    pub fn new() -> Self {
        Self {
            names: Names::reserving(&["PROGRAM", "RULEBASE", "NETWORK", "MODEL"]),
            known: HashMap::new(),
            items: Vec::new(),
        }
    }

    fn intern(
        &mut self,
        key: Key,
        section: Section,
        name: &str,
        item: impl FnOnce(&Ident) -> String,
    ) -> Ident {
        let define = || {
            let ident = self.names.shouty(name);
            self.items.push(Item { name: ident.to_string(), section, text: item(&ident) });
            ident
        };
        self.known.entry(key).or_insert_with(define).clone()
    }

    /// A `static Value` for a symbol, a string or an instance name.
    pub fn text(&mut self, constant: &Constant) -> Ident {
        let name = match constant {
            Constant::String(text) => {
                tagged(&format!("text {}", text.replace(|it: char| !it.is_ascii(), " ")), text)
            }
            _ => constant.text().into(),
        };
        let define = |name: &Ident| {
            let literal = literal(constant);
            formatted(quote!(static #name: Value = #literal;))
        };
        self.intern(Key::Value(constant.clone()), Section::Symbols, &name, define)
    }

    /// A `static Multifield`.
    pub fn multifield(&mut self, multifield: &Constant) -> Ident {
        let define = |name: &Ident| {
            let fields = multifield.spread().iter().map(literal);
            formatted(quote!(static #name: Multifield = Multifield::literal(const { &[#(#fields),*] });))
        };
        self.intern(Key::Value(multifield.clone()), Section::Multifields, "fields", define)
    }

    pub fn global(&mut self, name: &str, index: usize) -> Ident {
        self.intern(Key::Global(index), Section::Numbers, name, |name| {
            format!("const {name}: Global = Global({index});\n")
        })
    }

    pub fn named(&mut self, name: &str, integer: i64) -> Ident {
        let value = Code::integer(integer);
        self.intern(Key::Named(name.into(), integer), Section::Numbers, name, |name| {
            formatted(quote!(const #name: i64 = #value;))
        })
    }

    pub fn origin(&mut self, name: &str, description: &str, file: &str, base_line: usize) -> Ident {
        let base = if base_line > 0 { format!(".counting_from({base_line})") } else { String::new() };
        let define =
            |name: &Ident| format!("static {name}: Origin = Origin::new({description:?}, {file:?}){base};\n");
        self.intern(
            Key::Origin(description.into(), file.into(), base_line),
            Section::Origins,
            &format!("in {name}"),
            define,
        )
    }

    /// The rows that a loop in `function` goes over.
    pub fn table(
        &mut self,
        function: &str,
        row: TokenStream,
        rows: impl Iterator<Item = TokenStream>,
    ) -> Ident {
        let name = self.names.shouty(&format!("{function} rows"));
        let text = formatted(quote!(static #name: &[#row] = &[#(#rows),*];));
        self.items.push(Item { name: name.to_string(), section: Section::Tables, text });
        name
    }
}
