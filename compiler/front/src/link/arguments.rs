//! The arguments of a call, whether or not their number is known at compile time.

use crate::ir::{Arity, Comparison, Expr, ExprKind, Function, Logic, Type};
use crate::source::Span;
use crate::table::Builtin;

/// Beyond this many, arguments travel in a list, so that no function has more parameters.
pub(super) const MAX_SEPARATE: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    /// So many arguments, each passed by itself.
    Separate(usize),
    /// One list of arguments.
    List,
}

pub(super) struct CallArguments {
    /// What is passed: each argument, or the one list.
    pub arguments: Vec<Expr>,
    is_list: bool,
    pub span: Span,
}

impl CallArguments {
    pub fn separate(arguments: Vec<Expr>, span: Span) -> Self {
        Self { arguments, is_list: false, span }
    }

    pub fn from_call(arguments: Vec<Expr>, span: Span) -> Self {
        if Expr::any_spread(&arguments) || arguments.len() > MAX_SEPARATE {
            Self { arguments: vec![Expr::new(ExprKind::Arguments(arguments), span)], is_list: true, span }
        } else {
            Self::separate(arguments, span)
        }
    }

    /// Adds parameters of a shape to a function.
    pub fn declare(function: &mut Function, shape: Shape) -> Self {
        let span = function.span;
        let mut parameter = |name: &str, ty| Expr::local(function.add_parameter(name, ty), span);
        let arguments = match shape {
            Shape::Separate(count) => {
                (1..=count).map(|at| parameter(&format!("arg {at}"), Type::VALUE)).collect()
            }
            Shape::List => vec![parameter("args", Type::ARGUMENTS)],
        };
        Self { arguments, is_list: shape == Shape::List, span }
    }

    /// Makes a function of this arity take arguments of a shape. The steps give its old parameters their values.
    pub fn replace_parameters(function: &mut Function, arity: Arity, shape: Shape) -> (Self, Vec<Expr>) {
        let own_parameters = std::mem::take(&mut function.parameters);
        let mut given = Self::declare(function, shape);
        let mut steps = Vec::new();
        for (at, (local, value)) in own_parameters.into_iter().zip(given.for_parameters(arity)).enumerate() {
            if shape != Shape::List && at < arity.min && !function.body.assigns(local) {
                function.parameters[at] = local;
                given.arguments[at] = Expr::local(local, given.span);
            } else {
                steps.push(Expr::set(local, value));
            }
        }
        (given, steps)
    }

    pub fn shape(&self) -> Shape {
        if self.is_list { Shape::List } else { Shape::Separate(self.arguments.len()) }
    }

    pub fn list(&self) -> Expr {
        if self.is_list {
            self.arguments[0].clone()
        } else {
            Expr::new(ExprKind::Arguments(self.arguments.clone()), self.span)
        }
    }

    /// The argument at an index counted from zero.
    pub fn nth(&self, index: usize) -> Expr {
        if self.is_list {
            Expr::builtin(Builtin::Argument, [self.list(), Expr::index(index, self.span)], self.span)
        } else {
            self.arguments[index].clone()
        }
    }

    /// The arguments from an index on, merged into one multifield.
    pub fn wildcard(&self, from: usize) -> Expr {
        if self.is_list {
            Expr::builtin(Builtin::Wildcard, [self.list(), Expr::index(from, self.span)], self.span)
        } else {
            Expr::new(ExprKind::Concat(self.arguments[from..].to_vec()), self.span)
        }
    }

    /// What to pass to a function of this arity, whose wildcard is one parameter.
    pub fn for_parameters(&self, arity: Arity) -> Vec<Expr> {
        (0..arity.min)
            .map(|at| self.nth(at))
            .chain(arity.max.is_none().then(|| self.wildcard(arity.min)))
            .collect()
    }

    /// Whether the number of arguments suits, or `None` if it cannot.
    pub fn fits(&self, arity: Arity) -> Option<Expr> {
        if !self.is_list {
            return arity.accepts(self.arguments.len()).then(|| Expr::constant(true, self.span));
        }
        let count_is = |comparison, limit| {
            Expr::builtin(Builtin::Length, [self.list()], self.span)
                .compare(comparison, Expr::index(limit, self.span))
        };
        if arity.max == Some(arity.min) {
            return Some(count_is(Comparison::Equal, arity.min));
        }
        let low = (arity.min > 0).then(|| count_is(Comparison::GreaterOrEqual, arity.min));
        let high = arity.max.map(|max| count_is(Comparison::LessOrEqual, max));
        Some(Expr::logic(Logic::And, low.into_iter().chain(high), self.span))
    }

    /// Runs `call` if the number of arguments suits, and fails if not.
    pub fn checked(&self, name: &str, arity: Arity, call: impl FnOnce() -> Expr) -> Expr {
        let span = self.span;
        if self.is_list {
            let bounds =
                [arity.min as i64, arity.max.map_or(-1, |max| max as i64)].map(|it| Expr::constant(it, span));
            let arguments = [self.list(), Expr::symbol(name, span)].into_iter().chain(bounds);
            Expr::builtin(Builtin::CheckArity, arguments, span).then(call())
        } else if arity.accepts(self.arguments.len()) {
            call()
        } else {
            Expr::fail("ARGACCES1", arity.complaint(name, self.arguments.len()) + ".", span)
        }
    }
}
