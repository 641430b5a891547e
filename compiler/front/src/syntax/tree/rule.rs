//! Rules, and the patterns on their left side.

use super::{Expression, Name, Variable};
use crate::diagnostic::Checked;
use crate::language::Constant;
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Defrule<'s> {
    /// Each with its keyword.
    pub properties: Vec<(Name<'s>, Property<'s>)>,
    pub elements: Vec<Checked<Element<'s>>>,
    /// From `declare` or the first pattern to `=>`.
    pub left_side: Span,
    pub actions: Vec<Expression<'s>>,
}

#[derive(Clone, Debug)]
pub enum Property<'s> {
    Salience(Expression<'s>),
    AutoFocus(bool),
}

/// A conditional element.
#[derive(Clone, Debug)]
pub enum Element<'s> {
    Pattern(Pattern<'s>),
    Test(Expression<'s>),
    Group(Connective, Name<'s>, Vec<Element<'s>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
    Not,
    Exists,
    Forall,
    Logical,
}

/// It has fields or slots, but not both.
#[derive(Clone, Debug)]
pub struct Pattern<'s> {
    /// The variable before `<-`.
    pub address: Option<Name<'s>>,
    pub relation: Name<'s>,
    pub fields: Vec<Field<'s>>,
    pub slots: Vec<SlotPattern<'s>>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct SlotPattern<'s> {
    pub name: Name<'s>,
    pub fields: Vec<Field<'s>>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Field<'s> {
    pub kind: FieldKind<'s>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum FieldKind<'s> {
    Wildcard {
        is_multi: bool,
    },
    /// Alternatives joined by `|`, of terms joined by `&`.
    Terms(Vec<Vec<Term<'s>>>),
}

#[derive(Clone, Debug)]
pub struct Term<'s> {
    pub is_negated: bool,
    pub kind: TermKind<'s>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TermKind<'s> {
    Literal(Constant),
    Variable(Variable<'s>),
    /// `:(...)`
    Predicate(Expression<'s>),
    /// `=(...)`
    Returned(Expression<'s>),
}
