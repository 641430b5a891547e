//! Writes arithmetic, comparisons and logic as Rust's own operators wherever the types allow.

use proc_macro2::TokenStream;
use quote::quote;

use super::code::{Code, Precedence};
use super::function::FunctionWriter;
use clp_front::ir::{Arithmetic, Comparison, Expr, ExprKind, Logic, Repr, Type};

impl FunctionWriter<'_, '_> {
    /// A number, first in its own type and only then in the one that an operator works in.
    pub fn number(&mut self, expr: &Expr, repr: Repr) -> Code {
        if repr != Repr::Number && expr.as_constant().is_none() {
            self.owned(expr, expr.ty.repr()).convert(expr.ty, repr)
        } else {
            self.owned(expr, repr)
        }
    }

    pub fn arithmetic(&mut self, operator: Arithmetic, operands: &[Expr; 2], whole: &Expr) -> Code {
        let repr = whole.ty.repr();
        if whole.kind.can_fail() {
            return self.division(operator, operands, whole);
        }
        let [mut left, mut right] = operands.each_ref().map(|operand| self.number(operand, repr));
        if operator == Arithmetic::Add && repr != Repr::Integer && operands.iter().all(may_be_negative_zero) {
            // CLIPS starts a sum at zero, which shows in -0.0 + -0.0. A plain operand keeps it off the critical path.
            let plain = if operands[1].unchecked().operands().is_empty() { &mut right } else { &mut left };
            let zero = self.owned(&Expr::constant(0, whole.span), repr);
            *plain = zero.binary(quote!(+), plain, Precedence::Sum, repr);
        }
        let (symbol, precedence, wrapping) = match operator {
            Arithmetic::Add => (quote!(+), Precedence::Sum, Some(quote!(wrapping_add))),
            Arithmetic::Subtract => (quote!(-), Precedence::Sum, Some(quote!(wrapping_sub))),
            Arithmetic::Multiply => (quote!(*), Precedence::Product, Some(quote!(wrapping_mul))),
            Arithmetic::Divide | Arithmetic::Quotient => (quote!(/), Precedence::Product, None),
            Arithmetic::Remainder => (quote!(%), Precedence::Product, None),
        };
        match wrapping.filter(|_| repr == Repr::Integer) {
            Some(method) if operands[0].as_constant().is_some() && operator != Arithmetic::Subtract => {
                right.number_method(method, Some(&left))
            }
            Some(method) => left.number_method(method, Some(&right)),
            None => left.binary(symbol, &right, precedence, repr),
        }
    }

    /// A division that may fail, which the runtime does.
    fn division(&mut self, operator: Arithmetic, operands: &[Expr; 2], whole: &Expr) -> Code {
        let (function, repr) = match (operator, whole.ty.repr()) {
            (Arithmetic::Divide, repr) => (quote!(divide), repr),
            (Arithmetic::Quotient, repr) => (quote!(quotient), repr),
            (_, Repr::Integer) => (quote!(remainder), Repr::Integer),
            _ => (quote!(arithmetic::modulo), Repr::Number),
        };
        let [left, right] = operands.each_ref().map(|operand| self.number(operand, repr));
        self.attempt(quote!(rt::#function(#left, #right)), repr, whole.span)
    }

    pub fn compare(&mut self, comparison: Comparison, operands: &[Expr; 2]) -> Code {
        let repr = match operands.each_ref().map(|operand| operand.ty.repr()) {
            [Repr::Integer, Repr::Integer] => Repr::Integer,
            [Repr::Float, _] | [_, Repr::Float] => Repr::Float,
            _ => Repr::Number,
        };
        let operator = match comparison {
            Comparison::Equal => quote!(==),
            Comparison::NotEqual => quote!(!=),
            Comparison::Less => quote!(<),
            Comparison::LessOrEqual => quote!(<=),
            Comparison::Greater => quote!(>),
            Comparison::GreaterOrEqual => quote!(>=),
        };
        let [mut left, right] = operands.each_ref().map(|operand| self.number(operand, repr));
        // Comparing `Number`s borrows them.
        if repr == Repr::Number && operands[0].as_local().is_some_and(|local| operands[1].assigns(local)) {
            left = left.method(quote!(clone()), repr);
        }
        left.binary(operator, &right, Precedence::Comparison, Repr::Boolean)
    }

    pub fn identical(&mut self, operands: &[Expr; 2], operator: TokenStream) -> Code {
        // `eq` tells 0.0 from -0.0 and 1 from 1.0, which `==` on the unboxed types does not.
        let repr = match (operands[0].ty | operands[1].ty).repr() {
            repr @ (Repr::Integer | Repr::Boolean | Repr::Multifield) => repr,
            _ => Repr::Value,
        };
        let left = self.lent(&operands[0], repr, &operands[1..], false).dereferenced();
        let right = self.looked_at(&operands[1], repr).dereferenced();
        left.binary(operator, &right, Precedence::Comparison, Repr::Boolean)
    }

    pub fn logic(&mut self, logic: Logic, operands: &[Expr; 2]) -> Code {
        let (operator, precedence) =
            if logic == Logic::And { (quote!(&&), Precedence::And) } else { (quote!(||), Precedence::Or) };
        let [left, right] = operands.each_ref().map(|operand| self.owned(operand, Repr::Boolean));
        left.binary(operator, &right, precedence, Repr::Boolean)
    }

    pub fn truth(&mut self, operand: &Expr) -> Code {
        self.looked_at(operand, Repr::Value).method(quote!(is_true()), Repr::Boolean)
    }

    pub fn negation(&mut self, operand: &Expr) -> Code {
        match &operand.kind {
            ExprKind::Identical(operands) => self.identical(operands, quote!(!=)),
            _ => self.owned(operand, Repr::Boolean).negated(),
        }
    }
}

fn may_be_negative_zero(number: &Expr) -> bool {
    match &number.kind {
        _ if number.ty == Type::INTEGER => false,
        ExprKind::Constant(value) => value.to_f64().to_bits() == (-0.0_f64).to_bits(),
        ExprKind::Arithmetic(Arithmetic::Add, _) => false,
        ExprKind::Arithmetic(Arithmetic::Subtract, operands) => may_be_negative_zero(&operands[0]),
        ExprKind::Arithmetic(Arithmetic::Multiply, factors) => {
            factors[0].as_local().is_none_or(|local| factors[1].as_local() != Some(local))
        }
        _ => true,
    }
}
