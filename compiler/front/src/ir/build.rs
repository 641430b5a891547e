//! Short ways to put expressions together.

use crate::language::Constant;
use crate::language::Types;
use crate::table::{Builtin, Passing};

use super::{Arithmetic, Comparison, Demand, Expr, ExprKind, FunctionId, LocalId, Logic, Read, Type};
use crate::source::Span;

impl Expr {
    pub fn new(kind: ExprKind, span: Span) -> Self {
        Self { kind, ty: Type::ANY, span }
    }

    pub fn typed(self, ty: Type) -> Self {
        Self { ty, ..self }
    }

    pub fn constant(value: impl Into<Constant>, span: Span) -> Self {
        let value = value.into();
        Self { ty: Type::of_constant(&value), kind: ExprKind::Constant(value), span }
    }

    pub fn symbol(name: &str, span: Span) -> Self {
        Self::constant(Constant::symbol(name), span)
    }

    pub fn index(index: usize, span: Span) -> Self {
        Self::constant(index as i64, span)
    }

    pub fn void(span: Span) -> Self {
        Self::constant(Constant::VOID, span)
    }

    /// Stands in for code whose error has been reported. Its type causes no further errors.
    pub fn erroneous(span: Span) -> Self {
        Self::constant(false, span).typed(Type::ANY)
    }

    pub fn local(local: LocalId, span: Span) -> Self {
        Self::new(ExprKind::Local(local, Read::Shared), span)
    }

    pub fn set(local: LocalId, value: Self) -> Self {
        value.wrap(|value| ExprKind::SetLocal(local, value))
    }

    /// Puts this expression inside a node that has one operand.
    pub fn wrap(self, node: impl FnOnce(Box<Self>) -> ExprKind) -> Self {
        let span = self.span;
        Self::new(node(Box::new(self)), span)
    }

    /// Runs the expressions in order. With none, it yields `FALSE`.
    pub fn sequence(steps: impl IntoIterator<Item = Self>, span: Span) -> Self {
        let mut flat = Vec::new();
        for step in steps {
            match step.kind {
                ExprKind::Sequence(inner) => flat.extend(inner),
                _ => flat.push(step),
            }
        }
        match flat.len() {
            0 | 1 => flat.pop().unwrap_or_else(|| Self::constant(false, span)),
            _ => Self::new(ExprKind::Sequence(flat), span),
        }
    }

    /// This expression and then `next`, whose value it yields.
    pub fn then(self, next: Self) -> Self {
        let span = self.span;
        Self::sequence([self, next], span)
    }

    pub fn branch(condition: Self, then: Self, otherwise: Self) -> Self {
        let span = condition.span;
        Self::new(ExprKind::If(Box::new([condition, then, otherwise])), span)
    }

    /// The expression of the first arm whose condition holds.
    pub fn first_of(arms: Vec<(Self, Self)>, otherwise: Self) -> Self {
        arms.into_iter().rfold(otherwise, |rest, (condition, then)| Self::branch(condition, then, rest))
    }

    pub fn fail(code: &'static str, message: impl Into<String>, span: Span) -> Self {
        Self::new(ExprKind::Fail(code, message.into()), span)
    }

    /// Runs `cleanup` after this expression whether or not that fails, keeping its value in `result`.
    pub fn finally(self, cleanup: Self, result: LocalId) -> Self {
        let span = self.span;
        let handler = cleanup.clone().then(Self::builtin(Builtin::Rethrow, [], span));
        let guarded = Self::new(ExprKind::Catch(Box::new([Self::set(result, self), handler])), span);
        Self::sequence([guarded, cleanup, Self::local(result, span)], span)
    }

    pub fn expect(self, types: Types, demand: Demand) -> Self {
        if self.ty.types().is_within(types) {
            return self;
        }
        let ty = self.ty.only(types);
        self.wrap(|operand| ExprKind::Expect(types, demand, operand)).typed(ty)
    }

    pub fn any_spread(arguments: &[Self]) -> bool {
        arguments.iter().any(|argument| matches!(argument.kind, ExprKind::Spread(..)))
    }

    /// The multifield that this spreads whole, or else itself.
    pub fn unspread(self) -> Self {
        if let ExprKind::Spread(0, multifield) = self.kind { *multifield } else { self }
    }

    pub fn is_type(self, types: Types) -> Self {
        self.wrap(|operand| ExprKind::IsType(types, operand))
    }

    pub fn negated(self) -> Self {
        self.wrap(ExprKind::Not)
    }

    /// `and` or `or` of any number of conditions.
    pub fn logic(logic: Logic, conditions: impl IntoIterator<Item = Self>, span: Span) -> Self {
        let mut conditions = conditions.into_iter();
        let Some(first) = conditions.next() else { return Self::constant(logic == Logic::And, span) };
        conditions.fold(first.wrap(ExprKind::Truth), |all, next| {
            Self::new(ExprKind::Logic(logic, Box::new([all, next])), span)
        })
    }

    pub fn arithmetic(self, operator: Arithmetic, right: Self, span: Span) -> Self {
        Self::new(ExprKind::Arithmetic(operator, Box::new([self, right])), span)
    }

    pub fn compare(self, comparison: Comparison, right: Self) -> Self {
        let span = self.span;
        Self::new(ExprKind::Compare(comparison, Box::new([self, right])), span)
    }

    pub fn identical(self, right: Self) -> Self {
        let span = self.span;
        Self::new(ExprKind::Identical(Box::new([self, right])), span)
    }

    pub fn call(function: FunctionId, arguments: Vec<Self>, span: Span) -> Self {
        Self::new(ExprKind::Call(function, arguments), span)
    }

    /// Calls a built-in with a number of arguments that it accepts, checking their types as they are evaluated.
    pub fn builtin(builtin: Builtin, arguments: impl IntoIterator<Item = Self>, span: Span) -> Self {
        let arguments = Self::checked_arguments(builtin, arguments);
        Self::new(ExprKind::Builtin(builtin, arguments), span)
            .typed(Type::returned(builtin.returns, [Type::VALUE]))
    }

    pub fn checked_arguments(builtin: Builtin, arguments: impl IntoIterator<Item = Self>) -> Vec<Self> {
        let check = |(index, argument): (usize, Self)| match builtin.parameter(index) {
            _ if matches!(argument.kind, ExprKind::Spread(..)) => argument,
            Some(parameter) if parameter.passing != Passing::Callable => {
                argument.expect(parameter.types, Demand::Argument(builtin.name, index + 1))
            }
            _ => argument,
        };
        arguments.into_iter().enumerate().map(check).collect()
    }
}
