//! Writes a test as one expression, whose locals stand for places of the match.
//!
//! Variables that the checker added are replaced by their values, and short deffunctions by their bodies, so that
//! `(< ?start ?at ?end)` and `(within ?at ?start ?end)` come out alike.

use std::collections::HashMap;

use super::purity::{Purities, Purity};
use crate::ir::{Comparison, Demand, Expr, ExprKind, FunctionId, Id as _, LocalId, Logic, Program, Type};
use crate::language::Types;
use crate::language::patterns::{self, Place};
use crate::plan::Test;
use crate::source::Span;

/// A larger expression is not worth following.
const MOST_NODES: usize = 200;

pub(super) struct Formulas<'a, 'p> {
    program: &'p Program,
    pub purities: &'a mut Purities<'p>,
    /// What each local stands for.
    pub variables: Vec<Variable>,
    /// The values of arguments and of variables. They are computed, and may fail, even if no formula keeps them.
    pub bound_values: Vec<Expr>,
}

pub(super) struct Variable {
    pub place: Place,
    pub name: String,
    pub ty: Type,
}

type Bindings = HashMap<LocalId, Expr>;

impl<'a, 'p> Formulas<'a, 'p> {
    pub fn new(program: &'p Program, purities: &'a mut Purities<'p>) -> Self {
        Self { program, purities, variables: Vec::new(), bound_values: Vec::new() }
    }

    /// None if it does more than compute a value.
    pub fn of(&mut self, test: &Test) -> Option<Expr> {
        let span = Span::default();
        let with_sense = |sense: bool, expr: Expr| if sense { expr } else { expr.negated() };
        let number = |expr: Expr| expr.expect(Types::NUMBER, Demand::NotVoid);
        Some(match test {
            &Test::Same(sense, left, right) => with_sense(sense, self.read(left).identical(self.read(right))),
            Test::Is(sense, left, right) => {
                with_sense(*sense, self.read(*left).identical(Expr::constant(right.clone(), span)))
            }
            &Test::Compare(left, how, right) => {
                number(self.read(left)).compare(comparison(how), number(self.read(right)))
            }
            Test::CompareTo(left, how, right) => {
                number(self.read(*left)).compare(comparison(*how), Expr::constant(right.clone(), span))
            }
            Test::Any(alternatives) => {
                let mut all = |tests: &Vec<Test>| {
                    Some(Expr::logic(
                        Logic::And,
                        tests.iter().map(|it| self.of(it)).collect::<Option<Vec<_>>>()?,
                        span,
                    ))
                };
                Expr::logic(Logic::Or, alternatives.iter().map(&mut all).collect::<Option<Vec<_>>>()?, span)
            }
            Test::Call(id, places) => {
                let function = &self.program.functions[*id];
                let parameters = function.parameters.iter().map(|&it| &function.locals[it]);
                let arguments =
                    places.iter().zip(parameters).map(|(&place, it)| self.local(place, &it.name, it.ty));
                let arguments = arguments.collect();
                self.call(*id, arguments, function.span)?
            }
        })
    }

    fn read(&mut self, place: Place) -> Expr {
        self.local(place, "value", Type::VALUE)
    }

    fn local(&mut self, place: Place, name: &str, ty: Type) -> Expr {
        let known = self.variables.iter().position(|it| it.place == place && it.ty == ty);
        let at = known.unwrap_or_else(|| {
            self.variables.push(Variable { place, name: name.into(), ty });
            self.variables.len() - 1
        });
        Expr::local(LocalId::from_index(at), Span::default()).typed(ty)
    }

    /// The function's body, or if that is more than an expression, a call of it.
    fn call(&mut self, id: FunctionId, arguments: Vec<Expr>, span: Span) -> Option<Expr> {
        if self.purities.of_function(id) > Purity::ReadsGlobals {
            return None;
        }
        let (function, known) = (&self.program.functions[id], self.bound_values.len());
        self.bound_values.extend(arguments.iter().cloned());
        let mut bindings = function.parameters.iter().copied().zip(arguments.iter().cloned()).collect();
        let is_short = function.body.size() <= MOST_NODES && self.bound_values.len() <= MOST_NODES;
        is_short.then(|| self.expand(&function.body, &mut bindings, true)).flatten().or_else(|| {
            self.bound_values.truncate(known);
            Some(Expr::call(id, arguments, span))
        })
    }

    /// `is_last` tells whether the function ends with this expression.
    fn expand(&mut self, expr: &Expr, bindings: &mut Bindings, is_last: bool) -> Option<Expr> {
        let expanded = match &expr.kind {
            ExprKind::Local(local, _) => bindings.get(local)?.clone(),
            ExprKind::Return(value) if is_last => self.expand(value, bindings, true)?,
            ExprKind::Sequence(steps) => {
                let (last, earlier) = steps.split_last()?;
                for step in earlier {
                    let ExprKind::SetLocal(local, value) = &step.kind else { return None };
                    let value = self.expand(value, &mut bindings.clone(), false)?;
                    self.bound_values.push(value.clone());
                    bindings.insert(*local, value).is_none().then_some(())?;
                }
                self.expand(last, bindings, is_last)?
            }
            // What the first operand binds is bound whenever the second is reached.
            ExprKind::Truth(_) | ExprKind::Logic(Logic::And, _) => {
                let operands = expr.operands().iter().map(|it| self.expand(it, bindings, false));
                expr.with_operands(operands.collect::<Option<Vec<_>>>()?)
            }
            ExprKind::Return(_) | ExprKind::Break | ExprKind::ForEach { .. } => return None,
            ExprKind::SetLocal(..) | ExprKind::UnbindLocal(_) => return None,
            kind => {
                let ends_with = |at: usize| is_last && at > 0 && matches!(kind, ExprKind::If(_));
                let operands = expr.operands().iter().enumerate();
                let operands = operands.map(|(at, it)| self.expand(it, &mut bindings.clone(), ends_with(at)));
                let mut operands = operands.collect::<Option<Vec<_>>>()?;
                match *kind {
                    ExprKind::Call(function, _) => self.call(function, operands, expr.span)?,
                    ExprKind::Expect(types, demand, _) => operands.pop()?.expect(types, demand),
                    _ => expr.with_operands(operands),
                }
            }
        };
        (expanded.size() <= MOST_NODES).then_some(expanded)
    }
}

fn comparison(how: patterns::Comparison) -> Comparison {
    match how {
        patterns::Comparison::Less => Comparison::Less,
        patterns::Comparison::AtMost => Comparison::LessOrEqual,
        patterns::Comparison::Equal => Comparison::Equal,
        patterns::Comparison::Unequal => Comparison::NotEqual,
        patterns::Comparison::AtLeast => Comparison::GreaterOrEqual,
        patterns::Comparison::Greater => Comparison::Greater,
    }
}
