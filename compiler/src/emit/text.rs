//! Lays generated items out as text.

use proc_macro2::TokenStream;
use quote::quote;

use super::layout::formatted;

/// Rust source, with a blank line between the things added to it.
#[derive(Default)]
pub struct Text(String);

impl Text {
    /// Adds items, formatted, with no blank lines among them.
    pub fn items(&mut self, items: TokenStream) {
        if !items.is_empty() {
            self.paragraph(&formatted(items));
        }
    }

    /// Adds a `//` comment.
    pub fn comment(&mut self, comment: &str) {
        self.paragraph(&comment.lines().map(|line| format!("// {}\n", printable(line))).collect::<String>());
    }

    /// Adds `header { body }`.
    pub fn block(&mut self, header: &str, body: &Self) {
        self.paragraph(&format!("{header} {{\n"));
        for line in body.0.lines() {
            self.0.extend([if line.is_empty() { "" } else { "    " }, line, "\n"]);
        }
        self.0.push_str("}\n");
    }

    pub fn append(&mut self, other: &Self) {
        if !other.0.is_empty() {
            self.paragraph(&other.0);
        }
    }

    /// Adds lines that are already laid out.
    pub fn paragraph(&mut self, text: &str) {
        if !self.0.is_empty() {
            self.0.push('\n');
        }
        self.0.push_str(text);
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn into_string(self) -> String {
        self.0
    }
}

/// Doc attributes that show a user's comment as plain text: no markup, no links, and above all no doc tests.
pub fn documentation(comment: &str) -> TokenStream {
    let lines = comment.trim().lines().map(|line| match plain_markdown(line.trim()) {
        line if line.is_empty() => line,
        line => format!(" {line}"),
    });
    quote!(#(#[doc = #lines])*)
}

/// One line of Markdown that shows as this text.
pub fn plain_markdown(line: &str) -> String {
    let (line, mut escaped) = (printable(line), String::new());
    let digits = line.bytes().take_while(u8::is_ascii_digit).count();
    for (at, character) in line.char_indices() {
        let starts_block = match character {
            '#' | '-' | '+' | '=' | '>' => at == 0,
            '.' | ')' => at == digits && digits > 0,
            ':' => line[at..].starts_with("://"),
            _ => false,
        };
        if starts_block || "\\`*_[]<~|&".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

/// Doc attributes that show source text as it is, in a fence that nothing in it can close.
pub fn source_block(source: &str) -> TokenStream {
    let fence = "`".repeat(3 + source.matches('`').count());
    let lines = source.lines().map(|line| format!(" {}", printable(line.trim())));
    let lines = [format!(" {fence}text")].into_iter().chain(lines).chain([format!(" {fence}")]);
    quote!(#(#[doc = #lines])*)
}

/// Without control characters, or those that change the direction of text, which rustc refuses in comments.
fn printable(line: &str) -> String {
    let is_hidden =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    line.chars().map(|character| if is_hidden(character) { ' ' } else { character }).collect()
}
