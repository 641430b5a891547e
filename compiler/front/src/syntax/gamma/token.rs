//! Reads the tokens that pest finds.

use crate::language::Number;
use crate::table::gamma::{escaped, unsigned_number};
use pest::Parser as _;

use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};
use crate::syntax::unescape;

#[derive(pest_derive::Parser)]
#[grammar = "syntax/gamma/gamma.pest"]
struct Grammar;

pub(super) struct Token<'s> {
    pub kind: TokenKind,
    /// As it is written, so that no string or escaped name is taken for a keyword.
    pub text: &'s str,
    pub span: Span,
}

#[derive(PartialEq)]
pub(super) enum TokenKind {
    Number(Number),
    String(String),
    Name(String),
    Punctuation,
    /// Something that has already been reported.
    Invalid,
    End,
}

/// The last token is the end of the file.
pub(super) fn tokens<'s>(file: FileId, source: &'s str, diagnostics: &mut Vec<Diagnostic>) -> Vec<Token<'s>> {
    let mut tokens = Vec::new();
    let pairs = Grammar::parse(Rule::tokens, source).inspect_err(|error| {
        diagnostics.push(Diagnostic::error(Span::new(file, 0..0), error.variant.message()))
    });
    for pair in pairs.into_iter().flatten() {
        let (text, start) = (pair.as_str(), pair.as_span().start());
        let inside = || unescape(&text[1..text.len() - 1], escaped);
        let kind = match pair.as_rule() {
            Rule::EOI => break,
            Rule::number => unsigned_number(text).map_or(TokenKind::Invalid, TokenKind::Number),
            Rule::character => {
                TokenKind::Number(Number::Integer(inside().chars().map(|it| i64::from(u32::from(it))).sum()))
            }
            Rule::string => TokenKind::String(inside()),
            Rule::name => TokenKind::Name(unescape(text, std::convert::identity)),
            Rule::raw_name => TokenKind::Name(text[1..].into()),
            Rule::punctuation => TokenKind::Punctuation,
            rule => {
                let first = text.chars().next().map_or(0, char::len_utf8);
                diagnostics.push(complaint(rule, &text[..first], Span::new(file, start..start + first)));
                TokenKind::Invalid
            }
        };
        tokens.push(Token { kind, text, span: Span::new(file, start..start + text.len()) });
    }
    let end = tokens.last().map_or(0, |last| last.span.range().end);
    tokens.push(Token { kind: TokenKind::End, text: "", span: Span::new(file, end..end) });
    tokens
}

fn complaint(rule: Rule, first: &str, span: Span) -> Diagnostic {
    let (message, hint) = match (rule, first) {
        (Rule::open_comment, _) => ("this comment never ends", "end it with `*/`"),
        (Rule::open_string, _) => {
            ("this string never ends", "end it with `\"`; a quote inside a string is written `\\\"`")
        }
        (_, "'") => {
            ("single quotes hold one character", "a string is written `\"text\"`, and a symbol `#name`")
        }
        (_, "“" | "”" | "‘" | "’") => ("this is a curly quote", "replace it with a straight one"),
        (_, "\u{a0}") => ("this is a no-break space", "replace it with an ordinary space"),
        _ => ("this character has no meaning in Gamma", "remove it, or put `\\` before it in a name"),
    };
    Diagnostic::error(span, message).hint(hint)
}
