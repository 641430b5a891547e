//! Reads the items of a list in order, with a uniform error for what is missing or out of place.

use super::Node;
use crate::diagnostic::{Checked, Diagnostic};
use crate::source::Span;

#[derive(Clone)]
pub struct Cursor<'n> {
    items: &'n [Node],
    /// The whole list.
    pub span: Span,
    /// How the form is written, which is the hint for any error in it.
    usage: &'static str,
}

impl<'n> Cursor<'n> {
    pub fn new(items: &'n [Node], span: Span, usage: &'static str) -> Self {
        Self { items, span, usage }
    }

    /// A cursor over the next item, which must be a list.
    pub fn list(&mut self, what: &str) -> Checked<Self> {
        let (items, span) = self.expect(what, Node::as_list)?;
        Ok(Self::new(items, span, self.usage))
    }

    pub fn peek(&self) -> Option<&'n Node> {
        self.items.first()
    }

    /// Takes the next item if `read` accepts it.
    pub fn accept<T>(&mut self, read: impl FnOnce(&'n Node) -> Option<T>) -> Option<(T, Span)> {
        let (next, rest) = self.items.split_first()?;
        let found = read(next)?;
        self.items = rest;
        Some((found, next.span))
    }

    /// Takes the next item, which `read` must accept.
    pub fn expect<T>(&mut self, what: &str, read: impl FnOnce(&'n Node) -> Option<T>) -> Checked<(T, Span)> {
        self.accept(read).ok_or_else(|| self.expected(what).into())
    }

    /// Takes the next item, whatever it is.
    pub fn item(&mut self, what: &str) -> Checked<&'n Node> {
        Ok(self.expect(what, Some)?.0)
    }

    /// Takes the next item if it is this symbol.
    pub fn keyword(&mut self, keyword: &str) -> bool {
        self.accept(|node| node.is_symbol(keyword).then_some(())).is_some()
    }

    pub fn expect_keyword(&mut self, keyword: &str) -> Checked<()> {
        if self.keyword(keyword) { Ok(()) } else { Err(self.expected(&format!("`{keyword}`")).into()) }
    }

    /// Takes the items up to, but not including, this symbol; or all, if it is not there.
    pub fn until(&mut self, keyword: &str) -> &'n [Node] {
        let end = self.items.iter().position(|node| node.is_symbol(keyword)).unwrap_or(self.items.len());
        let (taken, rest) = self.items.split_at(end);
        self.items = rest;
        taken
    }

    /// Takes all the items that are left.
    pub fn rest(&mut self) -> &'n [Node] {
        std::mem::take(&mut self.items)
    }

    pub fn finish(&self) -> Checked<()> {
        if self.items.is_empty() { Ok(()) } else { Err(self.expected("`)`").into()) }
    }

    /// An error at the next item, or at the closing parenthesis.
    pub fn expected(&self, what: &str) -> Diagnostic {
        let end = self.span.range().end;
        let span = self.peek().map_or(Span::new(self.span.file, end - 1..end), |next| next.span);
        Diagnostic::error(span, format!("expected {what}"))
            .code("PRNTUTIL2")
            .hint(format!("write {}", self.usage))
    }
}
