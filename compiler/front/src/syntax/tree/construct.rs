//! Constructs.

use super::{Defrule, Expression, Fact, Instance, Name, Variable};
use crate::diagnostic::Checked;
use crate::language::objects::Role;
use crate::language::{Constant, ConstructKind, Number};
use crate::source::Span;

#[derive(Clone, Debug)]
pub enum Construct<'s> {
    Defmodule(Heading<'s>, Vec<Checked<Port<'s>>>),
    Defglobal {
        module: Option<Name<'s>>,
        assignments: Vec<Assignment<'s>>,
    },
    Deffunction(Heading<'s>, Deffunction<'s>),
    Defgeneric(Heading<'s>),
    Defmethod(Heading<'s>, Defmethod<'s>),
    Deftemplate(Heading<'s>, Vec<Checked<Slot<'s>>>),
    Deffacts(Heading<'s>, Vec<Checked<Fact<'s>>>),
    Defrule(Heading<'s>, Defrule<'s>),
    Defclass(Heading<'s>, Defclass<'s>),
    /// Its heading has the name of the class.
    DefmessageHandler(Heading<'s>, DefmessageHandler<'s>),
    Definstances {
        heading: Heading<'s>,
        is_active: bool,
        instances: Vec<Checked<Instance<'s>>>,
    },
}

#[derive(Clone, Debug)]
pub struct Heading<'s> {
    /// It may start with `MODULE::`.
    pub name: Name<'s>,
    pub comment: Option<String>,
    /// The whole construct.
    pub span: Span,
}

/// An `export`, or an `import` from a module.
#[derive(Clone, Debug)]
pub struct Port<'s> {
    pub exporter: Option<Name<'s>>,
    /// `None` for all kinds.
    pub kind: Option<ConstructKind>,
    pub items: PortItems<'s>,
}

#[derive(Clone, Debug)]
pub enum PortItems<'s> {
    All(Span),
    None,
    Named(Vec<Name<'s>>),
}

#[derive(Clone, Debug)]
pub struct Assignment<'s> {
    pub global: Name<'s>,
    pub value: Expression<'s>,
}

#[derive(Clone, Debug)]
pub struct Deffunction<'s> {
    pub parameters: Checked<Vec<Variable<'s>>>,
    pub actions: Vec<Expression<'s>>,
}

#[derive(Clone, Debug)]
pub struct Defmethod<'s> {
    pub index: Option<(i64, Span)>,
    pub parameters: Vec<Restriction<'s>>,
    pub actions: Vec<Expression<'s>>,
}

#[derive(Clone, Debug)]
pub struct Restriction<'s> {
    pub parameter: Variable<'s>,
    pub classes: Vec<Name<'s>>,
    pub query: Option<Expression<'s>>,
}

#[derive(Clone, Debug)]
pub struct Defclass<'s> {
    pub superclasses: Vec<Name<'s>>,
    /// The `is-a` list.
    pub superclasses_span: Span,
    pub parts: Vec<Checked<ClassPart<'s>>>,
}

#[derive(Clone, Debug)]
pub enum ClassPart<'s> {
    Slot(Slot<'s>),
    Role {
        keyword: Name<'s>,
        is_abstract: bool,
    },
    PatternMatch {
        keyword: Name<'s>,
        is_reactive: bool,
    },
    /// It only documents a handler.
    MessageHandler,
}

#[derive(Clone, Debug)]
pub struct DefmessageHandler<'s> {
    pub message: Name<'s>,
    pub role: Role,
    pub parameters: Vec<Variable<'s>>,
    pub actions: Vec<Expression<'s>>,
}

/// A slot of a deftemplate or a defclass.
#[derive(Clone, Debug)]
pub struct Slot<'s> {
    pub name: Name<'s>,
    pub is_multi: bool,
    pub attributes: Vec<Checked<Attribute<'s>>>,
}

#[derive(Clone, Debug)]
pub struct Attribute<'s> {
    pub keyword: Name<'s>,
    pub kind: AttributeKind<'s>,
    pub span: Span,
}

/// An empty list or a `None` stands for `?VARIABLE`, which restricts nothing.
#[derive(Clone, Debug)]
pub enum AttributeKind<'s> {
    Default(Default<'s>),
    Type(Vec<Name<'s>>),
    Range(Option<Number>, Option<Number>),
    Cardinality(Option<Number>, Option<Number>),
    AllowedClasses(Vec<Name<'s>>),
    /// The keyword says of which types.
    Allowed(Vec<(Constant, Span)>),
    /// A template's `facet` or `multifacet`.
    UserFacet(&'s str, Constant),
    /// The word that a facet such as `access` chooses.
    Choice(&'s str),
    /// `None` for `?DEFAULT`.
    OverrideMessage(Option<&'s str>),
}

#[derive(Clone, Debug)]
pub enum Default<'s> {
    /// `?NONE`.
    Required,
    Derived,
    Static(Vec<Expression<'s>>),
    Dynamic(Vec<Expression<'s>>),
}
