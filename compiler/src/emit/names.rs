//! Turns CLIPS names into Rust identifiers. `a-b`, `a_b` and `A-B` all differ in CLIPS, so clashes are numbered.

use std::collections::{HashMap, HashSet};

use heck::{ToShoutySnakeCase as _, ToSnakeCase as _, ToUpperCamelCase as _};
use proc_macro2::{Ident, Span};

use crate::checksum::checksum;

/// For private names. A public one is never cut short, so that it stays apart from the others.
const MAX_LENGTH: usize = 60;

/// Public names depend on this list, so a word that a later edition reserves must become a raw identifier instead.
const KEYWORDS: &[&str] = &[
    "Self", "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "crate", "do",
    "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let", "loop",
    "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return", "self", "static",
    "struct", "super", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use", "virtual",
    "where", "while", "yield",
];

/// Hands out distinct identifiers within one Rust scope.
#[derive(Default)]
pub struct Names {
    taken: HashSet<String>,
    /// The last number tried for each stem, so that many clashes take linear time.
    attempts: HashMap<String, usize>,
}

impl Names {
    pub fn reserving(names: &[&str]) -> Self {
        Self { taken: names.iter().map(|&name| name.into()).collect(), ..Self::default() }
    }

    /// For a function, variable or field.
    pub fn snake(&mut self, name: &str) -> Ident {
        self.snake_avoiding(name, &Self::default())
    }

    /// For a variable, which must not hide a function of the `outer` scope.
    pub fn snake_avoiding(&mut self, name: &str, outer: &Self) -> Ident {
        self.claim(snake_case(name), outer)
    }

    /// For a static or constant.
    pub fn shouty(&mut self, name: &str) -> Ident {
        self.claim(words(name).to_shouty_snake_case(), &Self::default())
    }

    /// For a module, which must not hide a primitive type.
    pub fn module(&mut self, name: &str) -> Ident {
        const PRIMITIVE: &[&str] = &["bool", "f64", "i64", "u8", "u16", "u32", "usize"];
        self.claim(snake_case(name), &Self::reserving(PRIMITIVE))
    }

    /// For a type.
    pub fn camel(&mut self, name: &str) -> Ident {
        let stem = camel_case(name);
        let mut names = [stem.clone()].into_iter().chain((2..).map(|attempt| format!("{stem}V{attempt}")));
        let name =
            names.find(|name| !is_keyword(name) && self.taken.insert(name.clone())).unwrap_or_default();
        Ident::new(&name, Span::call_site())
    }

    fn claim(&mut self, mut stem: String, outer: &Self) -> Ident {
        stem.truncate(MAX_LENGTH);
        if is_keyword(&stem) {
            stem.push('_');
        }
        let mut name = stem.clone();
        while self.taken.contains(&name) || outer.taken.contains(&name) {
            let attempt = self.attempts.entry(stem.clone()).or_insert(1);
            *attempt += 1;
            name = format!("{}_{attempt}", stem.trim_end_matches('_'));
        }
        let ident = Ident::new(&name, Span::call_site());
        self.taken.insert(name);
        ident
    }
}

/// A name with a few digits from `content`. Unlike a count of clashes, those stay the same when the program is edited.
pub fn tagged(name: &str, content: &str) -> String {
    format!("{} x{:04x}", String::from_iter(name.chars().take(30)), checksum(content.as_bytes()) >> 48)
}

pub fn is_keyword(name: &str) -> bool {
    KEYWORDS.contains(&name)
}

pub fn snake_case(name: &str) -> String {
    words(name).to_snake_case()
}

pub fn camel_case(name: &str) -> String {
    words(name).to_upper_camel_case()
}

/// The name as ASCII words that begin with a letter. Operators are spelled out.
fn words(name: &str) -> String {
    let mut words = String::new();
    for part in name.replace("->", " to ").split(' ') {
        let is_operator = !part.chars().any(char::is_alphanumeric);
        for character in part.chars() {
            match character {
                _ if character.is_ascii_alphanumeric() => words.push(character),
                '-' if !is_operator => words.push(' '),
                _ if character.is_alphanumeric() => words.push_str(&format!("u{:x}", u32::from(character))),
                _ => words.extend([" ", spelled(character, is_operator), " "]),
            }
        }
        words.push(' ');
    }
    if !words.trim_start().starts_with(|first: char| first.is_ascii_alphabetic()) {
        words.insert_str(0, "n ");
    }
    words
}

fn spelled(character: char, is_operator: bool) -> &'static str {
    match character {
        '+' => "plus",
        '<' => "less",
        '>' => "greater",
        '=' => "equal",
        '-' => "minus",
        '*' if is_operator => "times",
        '/' if is_operator => "slash",
        _ => "",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clashes_keywords_and_operators_get_distinct_names() {
        let mut names = Names::reserving(&["cx"]);
        let clips =
            ["a-b", "a_b", "A-B", "a-b-2", "type", "type", "cx", "+", "int->text", "2nd", "?", "größe"];
        let rust = clips.map(|name| names.snake(name).to_string()).join(" ");
        assert_eq!(rust, "a_b a_b_2 a_b_3 a_b_2_2 type_ type_2 cx_2 plus int_to_text n_2nd n gruf6udfe");
    }
}
