//! The syntax tree. Names borrow from the text, and are kept without their punctuation: `?*x*` is `x`.
//!
//! A part that can be wrong by itself is a `Checked`, so that an error leaves the rest of its form to be used.

mod construct;
mod expression;
mod rule;

pub use construct::*;
pub use expression::*;
pub use rule::*;

use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// A top-level form.
#[derive(Clone, Debug)]
pub enum Form<'s> {
    Construct(Construct<'s>),
    Command(Expression<'s>),
    /// A construct that cannot be read, with what there is of its heading.
    Malformed {
        keyword: &'s str,
        name: Option<Name<'s>>,
        error: Box<Diagnostic>,
    },
}

/// A name with the place where it is written.
#[derive(Clone, Copy, Debug)]
pub struct Name<'s> {
    pub text: &'s str,
    pub span: Span,
}

impl Name<'_> {
    pub fn given_twice(self, first: Span) -> Diagnostic {
        let error = Diagnostic::error(self.span, format!("`{}` is given twice", self.text)).code("PRNTUTIL5");
        error.related(first, "first here").hint("keep one of the two")
    }
}

/// `?name`, or if it `is_multi`, `$?name`.
#[derive(Clone, Copy, Debug)]
pub struct Variable<'s> {
    pub name: Name<'s>,
    pub is_multi: bool,
}
