//! Builds the typed tree from what the grammar has matched.

mod construct;
mod expression;
mod rule;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::convert::identity;
use std::ops::Range;

use pest::Parser as _;
use pest::iterators::Pairs;

use super::fault::fault;
use super::tree::{Call, Expression, ExpressionKind, Form, Name, Variable};
use super::{Grammar, Rule, heading, unescape};
use crate::diagnostic::{Checked, Diagnostic};
use crate::language::Constant;
use crate::source::Span;

type Pair<'s> = pest::iterators::Pair<'s, Rule>;

/// Reads one of the forms that [`split`](super::split) gives. `diagnostics` gains what is wrong with single tokens.
pub fn parse<'s>(text: &'s str, span: Span, diagnostics: &mut Vec<Diagnostic>) -> Form<'s> {
    Builder::new(span, true).form(text, diagnostics)
}

/// The same for a form that stands in a string. All its parts have the place of that string.
pub fn parse_within<'s>(text: &'s str, string: Span, diagnostics: &mut Vec<Diagnostic>) -> Form<'s> {
    Builder::new(string, false).form(text, diagnostics)
}

impl<'s> Expression<'s> {
    /// A list as an ordinary call, whatever its first word.
    pub fn to_call(&self) -> Option<Call<'s>> {
        match &self.kind {
            ExpressionKind::Call(call) | ExpressionKind::Malformed(_, Some(call)) => Some(call.clone()),
            ExpressionKind::Special(..) => {
                Builder::new(self.span, self.span.range().len() == self.text.len()).plain_call(self.text)
            }
            _ => None,
        }
    }
}

struct Builder {
    /// Of the text that is being parsed.
    span: Span,
    /// Whether offsets in that text are offsets in the span.
    is_exact: bool,
    diagnostics: RefCell<Vec<Diagnostic>>,
}

impl Builder {
    fn new(span: Span, is_exact: bool) -> Self {
        Self { span, is_exact, diagnostics: RefCell::default() }
    }

    fn form<'s>(self, text: &'s str, diagnostics: &mut Vec<Diagnostic>) -> Form<'s> {
        let form = match Grammar::parse(Rule::form, text).ok().and_then(|mut pairs| pairs.next()) {
            Some(pair) if pair.as_rule() == Rule::expression => Form::Command(self.expression(pair)),
            Some(pair) if pair.as_rule() != Rule::malformed => Form::Construct(self.construct(pair)),
            _ => {
                let (keyword, name) = heading(text);
                let place = |word: &str| word.as_ptr().addr() - text.as_ptr().addr();
                let name =
                    name.map(|text| Name { text, span: self.place(place(text)..place(text) + text.len()) });
                let error = fault(Rule::construct, text, &|range| self.place(range)).into();
                Form::Malformed { keyword: keyword.unwrap_or_default(), name, error }
            }
        };
        diagnostics.append(&mut self.diagnostics.borrow_mut());
        form
    }

    fn place(&self, range: Range<usize>) -> Span {
        let start = self.span.range().start;
        if self.is_exact {
            Span::new(self.span.file, start + range.start..start + range.end)
        } else {
            self.span
        }
    }

    fn span(&self, pair: &Pair<'_>) -> Span {
        self.place(pair.as_span().start()..pair.as_span().end())
    }

    /// A builder for the text of one pair.
    fn inside(&self, pair: &Pair<'_>) -> Self {
        Self::new(self.span(pair), self.is_exact)
    }

    /// What is wrong with a `malformed` pair, which should have been a `wanted`.
    fn fault(&self, pair: &Pair<'_>, wanted: Rule) -> Box<Diagnostic> {
        let inside = self.inside(pair);
        fault(wanted, pair.as_str(), &|range| inside.place(range)).into()
    }

    /// Reads the parts that are each a `wanted`, or else malformed.
    fn recovering<'s, T>(
        &self,
        parts: &mut Parts<'s>,
        wanted: Rule,
        build: fn(&Self, Pair<'s>) -> T,
    ) -> Vec<Checked<T>> {
        let part = |pair: Pair<'s>| {
            if pair.as_rule() == wanted { Ok(build(self, pair)) } else { Err(self.fault(&pair, wanted)) }
        };
        std::iter::from_fn(|| parts.take(wanted).or_else(|| parts.take(Rule::malformed))).map(part).collect()
    }

    fn name<'s>(&self, pair: Pair<'s>) -> Name<'s> {
        Name { text: pair.as_str(), span: self.span(&pair) }
    }

    fn names<'s>(&self, parts: &mut Parts<'s>, rule: Rule) -> Vec<Name<'s>> {
        parts.all(rule).map(|pair| self.name(pair)).collect()
    }

    /// A variable or a global, of one field or several.
    fn variable<'s>(&self, pair: Pair<'s>) -> Variable<'s> {
        let (written, span) = (pair.as_str(), self.span(&pair));
        let is_multi = written.starts_with('$');
        let mut text = &written[1 + usize::from(is_multi)..];
        if matches!(pair.as_rule(), Rule::global | Rule::multi_global) {
            text = &text[1..text.len() - 1];
        } else if text
            .starts_with(|first: char| first.is_ascii() && !first.is_ascii_alphabetic() && first != '*')
        {
            let error =
                Diagnostic::error(span, "the name of a variable must start with a letter").code("SCANNER2");
            self.diagnostics.borrow_mut().push(error.hint("rename it, or put a space after the `?`"));
        }
        Variable { name: Name { text, span }, is_multi }
    }

    fn constant(&self, pair: Pair<'_>) -> Constant {
        let text = pair.as_str();
        match pair.as_rule() {
            Rule::constant => self.constant(Parts::of(pair).next()),
            Rule::string => Constant::string(&unescape(&text[1..text.len() - 1], identity)),
            Rule::instance_name => Constant::instance_name(&text[1..text.len() - 1]),
            Rule::integer => Constant::Integer(text.parse().unwrap_or_else(|_| self.nearest_integer(&pair))),
            Rule::float => Constant::Float(text.parse().unwrap_or(f64::NAN)),
            _ => Constant::symbol(text),
        }
    }

    fn nearest_integer(&self, digits: &Pair<'_>) -> i64 {
        let nearest = if digits.as_str().starts_with('-') { i64::MIN } else { i64::MAX };
        let message = format!("this integer does not fit 64 bits, and reads as {nearest}");
        let warning = Diagnostic::warning(self.span(digits), message).code("SCANNER1");
        self.diagnostics.borrow_mut().push(warning.hint("add `.0` to make it a float"));
        nearest
    }
}

/// The parts of a pair, which are there in the order that the grammar gives.
struct Parts<'s>(Pairs<'s, Rule>);

impl<'s> Parts<'s> {
    fn of(pair: Pair<'s>) -> Self {
        Self(pair.into_inner())
    }

    /// A part that the grammar requires.
    fn next(&mut self) -> Pair<'s> {
        self.0.next().unwrap_or_else(|| unreachable!("the grammar requires this part"))
    }

    /// An optional part.
    fn take(&mut self, rule: Rule) -> Option<Pair<'s>> {
        self.0.peek().filter(|next| next.as_rule() == rule).and_then(|_| self.0.next())
    }

    fn has(&mut self, rule: Rule) -> bool {
        self.take(rule).is_some()
    }

    /// A repeated part.
    fn all(&mut self, rule: Rule) -> impl Iterator<Item = Pair<'s>> {
        std::iter::from_fn(move || self.take(rule))
    }
}
