//! The parts of a formula that read one side of a join, and the checks on them that keep the whole from failing.

use std::collections::HashMap;

use super::formula::Formulas;
use super::purity::Purity;
use super::{Check, Reason, Term};
use crate::ir::{Arithmetic, Expr, ExprKind, Function, FunctionId, Id as _, Linkage, Logic};
use crate::language::network::search::{Operator, Side};
use crate::language::patterns::Place;
use crate::language::{Constant, Types};
use crate::plan::Test;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reads {
    One(Side),
    Both,
    /// A pattern after the join.
    Later,
}

impl Reads {
    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Later, _) | (_, Self::Later) => Self::Later,
            (Self::One(Side::Neither), reads) | (reads, Self::One(Side::Neither)) => reads,
            _ if self == other => self,
            _ => Self::Both,
        }
    }
}

pub(super) struct Terms<'a, 'p> {
    formulas: Formulas<'a, 'p>,
    /// The one that the join fills.
    position: u8,
    /// The number of the first, and those that earlier joins have added.
    new_functions: Option<(usize, &'a mut Vec<Function>)>,
    /// This join's, each with the expression that it computes, as text.
    outlined: Vec<(String, Function)>,
    has_steady_globals: bool,
    pub checks: Vec<Check>,
}

impl<'a, 'p> Terms<'a, 'p> {
    pub fn new(
        formulas: Formulas<'a, 'p>,
        position: u8,
        new_functions: Option<(usize, &'a mut Vec<Function>)>,
        has_steady_globals: bool,
    ) -> Self {
        Self {
            formulas,
            position,
            new_functions,
            outlined: Vec::new(),
            has_steady_globals,
            checks: Vec::new(),
        }
    }

    /// Allows only the terms that need no function, and so no global.
    pub fn without_calls(self) -> Self {
        Self { new_functions: None, has_steady_globals: false, ..self }
    }

    /// Adds the functions of this join's terms to the program's.
    pub fn keep_functions(self) {
        if let Some((_, functions)) = self.new_functions {
            functions.extend(self.outlined.into_iter().map(|it| it.1));
        }
    }

    pub fn formula(&mut self, test: &Test) -> Result<Expr, Reason> {
        let formula = self.formulas.of(test).ok_or(Reason::Opaque)?;
        std::mem::take(&mut self.formulas.bound_values).iter().try_for_each(|value| self.guard(value))?;
        Ok(formula)
    }

    pub fn is_pure(&mut self, test: &Test) -> bool {
        let mut is_pure = true;
        Test::each(std::slice::from_ref(test), &mut |test| {
            if let Test::Call(function, _) = test {
                is_pure &= self.formulas.purities.of_function(*function) == Purity::Pure;
            }
        });
        is_pure
    }

    fn reads_of_place(&self, place: Place) -> Reads {
        match place.position.cmp(&self.position) {
            std::cmp::Ordering::Less => Reads::One(Side::Token),
            std::cmp::Ordering::Equal => Reads::One(Side::Entry),
            std::cmp::Ordering::Greater => Reads::Later,
        }
    }

    pub fn reads_of_test(&self, test: &Test) -> Reads {
        let mut reads = Reads::One(Side::Neither);
        Test::each_place(std::slice::from_ref(test), &mut |place| {
            reads = reads.and(self.reads_of_place(place))
        });
        reads
    }

    pub fn reads(&self, expr: &Expr) -> Reads {
        let own = match expr.kind {
            ExprKind::Local(local, _) => self.reads_of_place(self.formulas.variables[local.index()].place),
            _ => Reads::One(Side::Neither),
        };
        expr.operands().iter().fold(own, |reads, operand| reads.and(self.reads(operand)))
    }

    /// The side whose term an expression can be. What is filed in an index must not depend on a global.
    pub fn side(&mut self, expr: &Expr) -> Result<Side, Reason> {
        let Reads::One(side) = self.reads(expr) else { return Err(Reason::MayFail) };
        let is_steady = side == Side::Neither && self.has_steady_globals;
        if is_steady || self.formulas.purities.of(expr) == Purity::Pure {
            Ok(side)
        } else {
            Err(Reason::Global)
        }
    }

    /// Adds the checks under which an expression cannot fail.
    pub fn guard(&mut self, expr: &Expr) -> Result<(), Reason> {
        match &expr.kind {
            ExprKind::Expect(types, _, operand) => self.check(operand, *types),
            ExprKind::Global(_) if !self.has_steady_globals => Err(Reason::Global),
            _ if cannot_fail(expr) => expr.operands().iter().try_for_each(|operand| self.guard(operand)),
            _ => self.check(expr, Types::ANY),
        }
    }

    fn check(&mut self, expr: &Expr, mut types: Types) -> Result<(), Reason> {
        let mut inner = expr;
        while let ExprKind::Expect(more, _, operand) = &inner.kind {
            (types, inner) = (types.and(*more), operand);
        }
        let check = Check::Has(self.side(inner)?, self.term(inner).ok_or(Reason::MayFail)?, types);
        if !self.checks.contains(&check) {
            self.checks.push(check);
        }
        Ok(())
    }

    /// For an expression that has a [`side`](Self::side).
    pub fn term(&mut self, expr: &Expr) -> Option<Term> {
        let operator = match &expr.kind {
            ExprKind::Expect(_, _, operand) => return self.term(operand),
            ExprKind::Local(local, _) => {
                return Some(Term::Place(self.formulas.variables[local.index()].place));
            }
            ExprKind::Constant(constant) => return Some(Term::Constant(constant.clone())),
            ExprKind::Arithmetic(Arithmetic::Add, _) => Operator::Add,
            ExprKind::Arithmetic(Arithmetic::Subtract, _) => Operator::Subtract,
            ExprKind::Arithmetic(Arithmetic::Multiply, _) => Operator::Multiply,
            _ => return self.outline(expr),
        };
        Some(Term::Arithmetic(
            operator,
            expr.operands().iter().map(|it| self.term(it)).collect::<Option<_>>()?,
        ))
    }

    /// Makes a function of an expression.
    fn outline(&mut self, expr: &Expr) -> Option<Term> {
        let first = self.new_functions.as_ref().map(|(first, earlier)| first + earlier.len())?;
        let mut function = Function { linkage: Linkage::Exported, ..Function::new("index term", expr.span) };
        let (mut body, mut parameters, mut places) = (expr.clone(), HashMap::new(), Vec::new());
        body.rewrite(&mut |inner| {
            if let ExprKind::Local(local, _) = &mut inner.kind {
                let variable = &self.formulas.variables[local.index()];
                *local = *parameters.entry(*local).or_insert_with(|| {
                    places.push(variable.place);
                    function.add_parameter(&variable.name, variable.ty)
                });
                inner.span = expr.span;
            }
        });
        function.body = body;
        let text = format!("{places:?} {:?}", function.body);
        let at = self.outlined.iter().position(|known| known.0 == text).unwrap_or_else(|| {
            self.outlined.push((text, function));
            self.outlined.len() - 1
        });
        Some(Term::Call(FunctionId::from_index(first + at), places))
    }
}

/// Whether this node itself is sure to succeed.
fn cannot_fail(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Logic(Logic::And | Logic::Or, _) | ExprKind::If(_) => true,
        ExprKind::Arithmetic(Arithmetic::Remainder, operands) => {
            operands[1].as_constant().and_then(Constant::as_integer).is_some_and(|divisor| divisor > 0)
        }
        kind => kind.is_pure(),
    }
}
