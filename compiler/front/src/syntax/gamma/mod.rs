//! From Gamma's text to its Lisp forms. After an error the parser goes on with the next statement.

mod definition;
mod expression;
mod statement;
mod token;
mod tree;

use crate::language::MAX_NESTING;

use self::token::{Token, TokenKind, tokens};
pub use self::tree::*;
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

/// A top-level statement, and how many CLIPS forms come before it.
pub struct Statement {
    pub node: Node,
    pub after_forms: usize,
}

/// The well-formed top-level statements of a file.
pub fn parse(file: FileId, source: &str, diagnostics: &mut Vec<Diagnostic>) -> Vec<Node> {
    let tokens = tokens(file, source, diagnostics);
    let mut parser = Parser { source, tokens, at: 0, depth: 0, is_in_array: false, diagnostics };
    let mut statements = parser.statements(&[]);
    while parser.peek().kind != TokenKind::End {
        let error = Diagnostic::error(parser.advance(), "this `}` closes nothing");
        parser.report(error.hint("remove it, or look for a missing `{` above it"));
        statements.extend(parser.statements(&[]));
    }
    statements
}

/// Shows that an error has been reported.
struct Reported;

type Parsed<T = Node> = Result<T, Reported>;

struct Parser<'s, 'd> {
    source: &'s str,
    tokens: Vec<Token<'s>>,
    at: usize,
    depth: usize,
    /// Whether a space can end an expression, as it does between the elements of a literal array.
    is_in_array: bool,
    diagnostics: &'d mut Vec<Diagnostic>,
}

impl<'s> Parser<'s, '_> {
    fn ahead(&self, distance: usize) -> &Token<'s> {
        &self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> &Token<'s> {
        self.ahead(0)
    }

    fn previous(&self) -> &Token<'s> {
        &self.tokens[self.at.saturating_sub(1)]
    }

    fn advance(&mut self) -> Span {
        let span = self.peek().span;
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        span
    }

    fn accept(&mut self, text: &str) -> bool {
        (self.peek().text == text).then(|| self.advance()).is_some()
    }

    fn expect(&mut self, text: &str, usage: &str) -> Parsed<()> {
        if self.accept(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"), usage)) }
    }

    fn name(&mut self, what: &str, usage: &str) -> Parsed {
        match &self.peek().kind {
            TokenKind::Name(name) => Ok(Node::new(Kind::Name(name.clone()), self.advance())),
            _ => Err(self.expected(what, usage)),
        }
    }

    /// The text between the last token and the next.
    fn gap(&self) -> &str {
        self.source.get(self.previous().span.range().end..self.peek().span.range().start).unwrap_or_default()
    }

    fn report(&mut self, error: Diagnostic) -> Reported {
        self.diagnostics.push(error);
        Reported
    }

    fn expected(&mut self, what: &str, hint: &str) -> Reported {
        let found = match self.peek().kind {
            TokenKind::Invalid => return Reported,
            TokenKind::End if self.previous().kind == TokenKind::Invalid => return Reported,
            TokenKind::End => "the end of the file".into(),
            TokenKind::String(_) => "a string".into(),
            _ => format!("`{}`", self.peek().text),
        };
        self.report(
            Diagnostic::error(self.peek().span, format!("expected {what}, but found {found}")).hint(hint),
        )
    }

    /// Ends a bracket that was opened at `start`.
    fn close(&mut self, closer: &str, start: Span) -> Parsed<()> {
        if self.accept(closer) {
            return Ok(());
        }
        let (reported, hint) =
            (self.diagnostics.len(), format!("add the `{closer}`, or a missing `,` or operator"));
        self.expected(&format!("`{closer}`"), &hint);
        if let Some(error) = self.diagnostics.get_mut(reported) {
            error.related.push((start, "opened here".into()));
        }
        Err(Reported)
    }

    /// Parses something that may hold more of its kind.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_NESTING {
            return Err(self.too_deep(self.peek().span));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    /// A node that reaches from `start` to the last token.
    fn node(&mut self, kind: Kind, start: Span) -> Parsed {
        let node = Node::new(kind, start.to(self.previous().span));
        if node.height > MAX_NESTING { Err(self.too_deep(self.previous().span)) } else { Ok(node) }
    }

    fn form(&mut self, head: &'static str, operands: impl Into<Vec<Node>>, start: Span) -> Parsed {
        self.node(Kind::Form(head, operands.into()), start)
    }

    fn too_deep(&mut self, span: Span) -> Reported {
        let error = Diagnostic::error(span, format!("the code is nested more than {MAX_NESTING} deep"));
        self.report(error.hint("move a part into a function or a variable; a chain of operators nests too"))
    }

    /// Skips what is left of a statement that began with the token at `start`.
    fn recover(&mut self, start: usize) {
        // The `;` in the heading of a `for` ends no statement.
        let is_in_heading = |open: isize| open > 0 && self.tokens[start].text == "for";
        let (mut braces, mut parentheses) = (0, 0);
        let mut end = self.tokens.len() - 1;
        for (at, token) in self.tokens.iter().enumerate().skip(start) {
            match token.text {
                "{" => braces += 1,
                "}" if braces == 0 => {
                    end = at;
                    break;
                }
                "}" => braces -= 1,
                "(" => parentheses += 1,
                ")" => parentheses -= 1,
                _ => {}
            }
            let may_end = token.text == "}" || (token.text == ";" && !is_in_heading(parentheses));
            let goes_on = || ["else", "catch", "unwind", ")", ","].contains(&self.tokens[at + 1].text);
            if at >= self.at && braces == 0 && may_end && !goes_on() {
                end = at + 1;
                break;
            }
        }
        self.at = end;
    }
}
