//! Turns the tokens that pest finds into top-level forms.

use std::convert::identity;

use crate::language::MAX_NESTING;
use crate::table::CONSTRUCTS;
use pest::Parser as _;
use pest::iterators::Pair;

use super::{Node, NodeKind, unescape};
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

#[derive(pest_derive::Parser)]
#[grammar = "syntax/clips.pest"]
struct Grammar;

enum Token {
    Open,
    /// An opening parenthesis that starts a line and a construct.
    OpenConstruct,
    Close,
    Atom(NodeKind),
}

/// The well-formed top-level forms of a file.
pub fn parse(file: FileId, text: &str, diagnostics: &mut Vec<Diagnostic>) -> Vec<Node> {
    let pairs = match Grammar::parse(Rule::tokens, text) {
        Ok(pairs) => pairs,
        Err(error) => {
            diagnostics.push(Diagnostic::error(Span::new(file, 0..0), error.variant.message()));
            return Vec::new();
        }
    };
    let mut builder =
        Builder { forms: Vec::new(), open: Vec::new(), excess_depth: 0, ends_in_string: false, diagnostics };
    let tokens: Vec<_> = pairs.filter_map(|pair| builder.token(file, text, &pair)).collect();
    let unclosed = first_unclosed(&tokens);
    for (at, (token, span)) in tokens.into_iter().enumerate() {
        // Only once a form is known never to close is a construct taken as the sign of where it should have.
        if matches!(token, Token::OpenConstruct) && unclosed.is_some_and(|start| at > start) {
            builder.abandon(Some(span));
        }
        builder.push(token, span);
    }
    if !builder.ends_in_string {
        builder.abandon(None);
    }
    builder.forms
}

/// The position of the top-level parenthesis that is still open at the end.
fn first_unclosed(tokens: &[(Token, Span)]) -> Option<usize> {
    let (mut depth, mut start) = (0_usize, 0);
    for (at, (token, _)) in tokens.iter().enumerate() {
        match token {
            Token::Open | Token::OpenConstruct if depth == 0 => (depth, start) = (1, at),
            Token::Open | Token::OpenConstruct => depth += 1,
            Token::Close => depth = depth.saturating_sub(1),
            Token::Atom(_) => {}
        }
    }
    (depth > 0).then_some(start)
}

struct Builder<'d> {
    forms: Vec<Node>,
    /// The lists being read, outermost first.
    open: Vec<(Span, Vec<Node>)>,
    /// How many lists are open in a form that is being skipped for its depth.
    excess_depth: usize,
    /// A string that never ends takes the closing parentheses with it, which is no second error.
    ends_in_string: bool,
    diagnostics: &'d mut Vec<Diagnostic>,
}

impl Builder<'_> {
    fn token(&mut self, file: FileId, source: &str, pair: &Pair<'_, Rule>) -> Option<(Token, Span)> {
        let (text, range) = (pair.as_str(), pair.as_span().start()..pair.as_span().end());
        let span = Span::new(file, range.clone());
        let atom = match pair.as_rule() {
            Rule::open if begins_construct(source, range.start) => return Some((Token::OpenConstruct, span)),
            Rule::open => return Some((Token::Open, span)),
            Rule::close => return Some((Token::Close, span)),
            Rule::and => NodeKind::And,
            Rule::or => NodeKind::Or,
            Rule::not => NodeKind::Not,
            // A backslash only ever stands for the character after it.
            Rule::string => NodeKind::String(unescape(&text[1..text.len() - 1], identity)),
            Rule::variable | Rule::multi_variable if has_bad_name(text) => {
                let error = Diagnostic::error(span, "the name of a variable must start with a letter");
                self.diagnostics.push(error.code("SCANNER2").hint("rename it, or put a space after the `?`"));
                NodeKind::Symbol(text.into())
            }
            Rule::variable => variable(&text[1..], NodeKind::Wildcard, NodeKind::Global, NodeKind::Variable),
            Rule::multi_variable => {
                variable(&text[2..], NodeKind::MultiWildcard, NodeKind::MultiGlobal, NodeKind::MultiVariable)
            }
            Rule::integer => NodeKind::Integer(self.integer(text, span)),
            Rule::float => NodeKind::Float(text.parse().ok()?),
            Rule::word => match between(text, '[', ']') {
                Some(name) => NodeKind::InstanceName(name.into()),
                None => NodeKind::Symbol(text.into()),
            },
            Rule::open_string => {
                self.ends_in_string = true;
                let hint = "end it with `\"`; a quote inside a string is written `\\\"`";
                self.diagnostics
                    .push(Diagnostic::error(span, "this string never ends").code("SCANNER1").hint(hint));
                return None;
            }
            _ => return None,
        };
        Some((Token::Atom(atom), span))
    }

    fn integer(&mut self, digits: &str, span: Span) -> i64 {
        digits.parse().unwrap_or_else(|_| {
            let nearest = if digits.starts_with('-') { i64::MIN } else { i64::MAX };
            let warning = Diagnostic::warning(
                span,
                format!("this integer does not fit 64 bits, and reads as {nearest}"),
            );
            self.diagnostics.push(warning.code("SCANNER1").hint("add `.0` to make it a float"));
            nearest
        })
    }

    fn push(&mut self, token: Token, span: Span) {
        match token {
            Token::Open | Token::OpenConstruct if self.excess_depth > 0 => self.excess_depth += 1,
            Token::Close if self.excess_depth > 0 => self.excess_depth -= 1,
            Token::Atom(_) if self.excess_depth > 0 => {}
            Token::Open | Token::OpenConstruct if self.open.len() == MAX_NESTING => {
                let error =
                    Diagnostic::error(span, format!("parentheses are nested more than {MAX_NESTING} deep"));
                self.diagnostics.push(error.hint("move the inner part into a deffunction"));
                self.open.clear();
                self.excess_depth = MAX_NESTING + 1;
            }
            Token::Open | Token::OpenConstruct => self.open.push((span, Vec::new())),
            Token::Close => match self.open.pop() {
                Some((start, items)) => self.add(Node { kind: NodeKind::List(items), span: start.to(span) }),
                None => self.stray_close(span),
            },
            Token::Atom(kind) => self.add(Node { kind, span }),
        }
    }

    fn add(&mut self, node: Node) {
        self.open.last_mut().map_or(&mut self.forms, |(_, items)| items).push(node);
    }

    fn stray_close(&mut self, span: Span) {
        let mut error = Diagnostic::error(span, "this `)` closes nothing").code("CSTRCPSR1");
        if let Some(form) = self.forms.iter().rev().find(|form| form.is_construct()) {
            error = error.related(form.span, "the last construct before it");
        }
        self.diagnostics
            .push(error.hint("remove it, or look for an earlier `)` that closes the construct too soon"));
    }

    /// Gives up the form that is being read, if there is one.
    fn abandon(&mut self, next_construct: Option<Span>) {
        let missing = self.open.len();
        let Some((start, items)) = self.open.drain(..).next() else { return };
        let heading: Vec<&Node> =
            items.iter().take(2).take_while(|item| item.as_symbol().is_some()).collect();
        let span = heading.last().map_or(start, |last| start.to(last.span));
        let mut error = Diagnostic::error(span, "this `(` is never closed").code("PRNTUTIL2");
        if let Some(next) = next_construct {
            error = error.related(next, "the next construct starts here");
        }
        self.diagnostics.push(error.hint(format!("add {missing} `)`")));
    }
}

fn begins_construct(source: &str, at: usize) -> bool {
    (at == 0 || source[..at].ends_with('\n'))
        && CONSTRUCTS.iter().any(|keyword| source[at + 1..].starts_with(keyword))
}

fn between(text: &str, open: char, close: char) -> Option<&str> {
    text.strip_prefix(open)?.strip_suffix(close).filter(|inner| !inner.is_empty())
}

fn has_bad_name(variable: &str) -> bool {
    let name = variable.split_once('?').map_or("", |(_, name)| name);
    name.starts_with(|first: char| first.is_ascii() && !first.is_ascii_alphabetic() && first != '*')
}

fn variable(
    name: &str,
    wildcard: NodeKind,
    global: fn(String) -> NodeKind,
    local: fn(String) -> NodeKind,
) -> NodeKind {
    match between(name, '*', '*') {
        Some(name) => global(name.into()),
        None if name.is_empty() => wildcard,
        None => local(name.into()),
    }
}
