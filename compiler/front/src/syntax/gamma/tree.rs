//! Gamma code as Lisp forms, which is also what it is as data.
//!
//! | Gamma | Form |
//! | --- | --- |
//! | `function f (a, b? = 1) s` | `(defun f (a &optional (b 1)) s)` |
//! | `method C.m (a) s`, `class C P { a; b = 1; }` | `(defmethod C m (a) s)`, `(defclass C P (a (b 1)))` |
//! | `local a, b = 1;` | `(local a (b 1))` |
//! | `with v in e r = collect s` | `(with v in e collect s r)` |
//! | `switch (e) { case k: s default: s }` | `(switch e (case k s) (default s))` |
//! | `x.a`, `x.m(e)`, `x[i]`, `x++` | `(@ x a)`, `(call x m e)`, `(aref x i)`, `(+++ x)` |

use crate::language::{Constant, Kind as ValueKind};
use crate::table::gamma::{write_string, write_symbol};

use crate::source::Span;
use crate::table::Arity;

/// A `load` or `require` that has been followed: the call as it was written, and then what it does.
pub const LOADED: &str = "%loaded";

#[derive(Clone, Debug)]
pub struct Node {
    pub kind: Kind,
    pub span: Span,
    /// The number of levels below it.
    pub height: usize,
}

#[derive(Clone, Debug)]
pub enum Kind {
    /// A number or a string.
    Literal(Constant),
    Name(String),
    Array(Vec<Node>),
    /// A call, or a group within a form.
    List(Vec<Node>),
    /// An operator or a statement. Unlike a call, it means the same whatever its name is bound to.
    Form(&'static str, Vec<Node>),
}

impl Node {
    pub fn new(kind: Kind, span: Span) -> Self {
        let node = Self { kind, span, height: 0 };
        Self { height: node.children().iter().map(|child| child.height + 1).max().unwrap_or(0), ..node }
    }

    pub fn name(name: &str, span: Span) -> Self {
        Self::new(Kind::Name(name.into()), span)
    }

    pub fn form(head: &'static str, operands: impl Into<Vec<Self>>, span: Span) -> Self {
        Self::new(Kind::Form(head, operands.into()), span)
    }

    pub fn children(&self) -> &[Self] {
        match &self.kind {
            Kind::Literal(_) | Kind::Name(_) => &[],
            Kind::Array(children) | Kind::List(children) | Kind::Form(_, children) => children,
        }
    }

    pub fn children_mut(&mut self) -> &mut [Self] {
        match &mut self.kind {
            Kind::Literal(_) | Kind::Name(_) => &mut [],
            Kind::Array(children) | Kind::List(children) | Kind::Form(_, children) => children,
        }
    }

    pub fn as_name(&self) -> Option<&str> {
        if let Kind::Name(name) = &self.kind { Some(name) } else { None }
    }

    /// The name in a place where the parser accepts nothing else.
    pub fn text(&self) -> &str {
        self.as_name().unwrap_or_default()
    }

    pub fn as_string(&self) -> Option<&str> {
        if let Kind::Literal(value) = &self.kind { value.as_str() } else { None }
    }

    pub fn as_form(&self) -> Option<(&'static str, &[Self])> {
        if let Kind::Form(head, operands) = &self.kind { Some((head, operands)) } else { None }
    }

    /// The name and the arguments of a call by name.
    pub fn as_call(&self) -> Option<(&str, &[Self])> {
        let Kind::List(items) = &self.kind else { return None };
        Some((items.first()?.as_name()?, &items[1..]))
    }

    /// The name and the initial value of a local, a field or a parameter.
    pub fn as_declaration(&self) -> (&Self, Option<&Self>) {
        if let [name, value] = self.children() { (name, Some(value)) } else { (self, None) }
    }

    /// Whether `test` holds of this node or of any inside it.
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.any(test))
    }

    /// The text that the runtime reads this back from.
    pub fn to_lisp(&self) -> String {
        let mut text = String::new();
        self.write(&mut text);
        text
    }

    fn write(&self, out: &mut String) {
        let (open, head, close) = match &self.kind {
            Kind::Literal(value) => return write_literal(out, value),
            Kind::Name(name) => return write_symbol(out, name),
            Kind::Form(LOADED, parts) => return parts[0].write(out),
            Kind::Form(head, _) => ('(', *head, ')'),
            Kind::List(_) => ('(', "", ')'),
            Kind::Array(_) => ('[', "", ']'),
        };
        out.push(open);
        out.push_str(head);
        for (at, child) in self.children().iter().enumerate() {
            out.extend((at > 0 || !head.is_empty()).then_some(' '));
            child.write(out);
        }
        out.push(close);
    }
}

fn write_literal(out: &mut String, value: &Constant) {
    match value.kind() {
        ValueKind::String => write_string(out, value.text()),
        ValueKind::Float => out.push_str(&format!("{:?}", value.to_f64()).replace("inf", "1e999")),
        _ => out.push_str(&value.to_string()),
    }
}

#[derive(Clone, Copy)]
pub struct Parameter<'n> {
    pub name: &'n str,
    pub default: Option<&'n Node>,
    pub is_optional: bool,
    pub is_rest: bool,
    pub is_unevaluated: bool,
}

/// A function, a method, or the default of a field.
pub struct Lambda<'n> {
    /// The definition, or the field's declaration.
    pub node: &'n Node,
    pub name: &'n Node,
    /// Those of a method begin with `self`.
    pub parameters: Vec<Parameter<'n>>,
    pub body: &'n [Node],
}

impl<'n> Lambda<'n> {
    pub fn of_definition(node: &'n Node) -> Option<Self> {
        let (is_method, name, list, body) = match node.as_form()? {
            ("defun", [name, list, body @ ..]) => (false, name, list, body),
            ("defmethod", [_, name, list, body @ ..]) => (true, name, list, body),
            _ => return None,
        };
        let mut next = Parameter {
            name: "self",
            default: None,
            is_optional: false,
            is_rest: false,
            is_unevaluated: false,
        };
        let mut parameters = Vec::from_iter(is_method.then_some(next));
        for (name, default) in list.children().iter().map(Node::as_declaration) {
            match name.text() {
                "&optional" => next.is_optional = true,
                "&rest" => next.is_rest = true,
                "&noeval" => next.is_unevaluated = true,
                name => {
                    parameters.push(Parameter { name, default, ..next });
                    next.is_unevaluated = false;
                }
            }
        }
        Some(Self { node, name, parameters, body })
    }

    pub fn of_function(node: &'n Node) -> Option<Self> {
        Self::of_definition(node).filter(|_| matches!(node.kind, Kind::Form("defun", _)))
    }

    pub fn of_field(node: &'n Node) -> Option<Self> {
        let (name, default) = node.as_declaration();
        Some(Self { node, name, parameters: Vec::new(), body: std::slice::from_ref(default?) })
    }

    pub fn arity(&self) -> Arity {
        let min = self.parameters.iter().filter(|parameter| !parameter.is_optional).count();
        Arity { min, max: self.parameters.iter().all(|it| !it.is_rest).then_some(self.parameters.len()) }
    }

    /// Whether the argument at an index is passed unevaluated.
    pub fn takes_form(&self, index: usize) -> bool {
        let rest = self.parameters.last().filter(|last| last.is_rest);
        self.parameters.get(index).or(rest).is_some_and(|parameter| parameter.is_unevaluated)
    }
}
