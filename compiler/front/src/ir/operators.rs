//! The built-ins that become nodes of their own, so that the optimiser can see into them.

use crate::language::Types;
use crate::table::Builtin;

use super::{Arithmetic, Comparison, Expr, ExprKind, Function, Logic, Type};
use crate::source::Span;

impl Function {
    /// A call of any built-in with a number of arguments that it accepts.
    pub fn apply(&mut self, builtin: Builtin, arguments: Vec<Expr>, span: Span) -> Expr {
        let plain = Expr::builtin(builtin, arguments, span);
        let (ty, mut arguments) = match plain.kind {
            ExprKind::Builtin(_, arguments) => (plain.ty, arguments),
            _ => return plain,
        };
        let lowered = match builtin {
            Builtin::Add => fold(Arithmetic::Add, arguments, span),
            Builtin::Subtract => fold(Arithmetic::Subtract, arguments, span),
            Builtin::Multiply => fold(Arithmetic::Multiply, arguments, span),
            Builtin::Divide => fold(Arithmetic::Divide, arguments, span),
            Builtin::Div => fold(Arithmetic::Quotient, arguments.into_iter().map(truncated).collect(), span),
            Builtin::Mod => fold(Arithmetic::Remainder, arguments, span),
            Builtin::Less => self.neighbours(Comparison::Less, arguments, span),
            Builtin::LessOrEqual => self.neighbours(Comparison::LessOrEqual, arguments, span),
            Builtin::Greater => self.neighbours(Comparison::Greater, arguments, span),
            Builtin::GreaterOrEqual => self.neighbours(Comparison::GreaterOrEqual, arguments, span),
            Builtin::Equal => {
                self.first_with_each(|first, next| first.compare(Comparison::Equal, next), arguments, span)
            }
            Builtin::NotEqual | Builtin::BangEqual => {
                self.first_with_each(|first, next| first.compare(Comparison::NotEqual, next), arguments, span)
            }
            Builtin::Eq => self.first_with_each(Expr::identical, arguments, span),
            Builtin::Neq => {
                self.first_with_each(|first, next| first.identical(next).negated(), arguments, span)
            }
            Builtin::And => Expr::logic(Logic::And, arguments, span),
            Builtin::Or => Expr::logic(Logic::Or, arguments, span),
            Builtin::Not => arguments.remove(0).negated(),
            Builtin::Create => Expr::new(ExprKind::Concat(arguments), span),
            Builtin::Printout => self.print(arguments.remove(0), arguments, span),
            Builtin::Print => self.print(Expr::symbol("t", span), arguments, span),
            Builtin::Println => {
                arguments.push(Expr::symbol("crlf", span));
                self.print(Expr::symbol("t", span), arguments, span)
            }
            _ => match tested_types(builtin) {
                Some(types) => arguments.remove(0).is_type(types),
                None => Expr::new(ExprKind::Builtin(builtin, arguments), span),
            },
        };
        lowered.typed(ty)
    }

    /// Compares each number with the next, and stops at the first comparison that fails.
    fn neighbours(&mut self, comparison: Comparison, mut numbers: Vec<Expr>, span: Span) -> Expr {
        let (mut left, last) = (numbers.remove(0), numbers.remove(numbers.len() - 1));
        let mut steps = Vec::new();
        let mut conditions = Vec::new();
        if !numbers.is_empty() {
            left = self.remember("low", left, &mut steps);
        }
        for middle in numbers {
            let middle = self.remember("middle", middle, &mut steps);
            steps.push(std::mem::replace(&mut left, middle.clone()).compare(comparison, middle));
            conditions.push(Expr::sequence(steps.drain(..), span));
        }
        conditions.push(left.compare(comparison, last));
        Expr::logic(Logic::And, conditions, span)
    }

    fn first_with_each(&mut self, test: fn(Expr, Expr) -> Expr, mut values: Vec<Expr>, span: Span) -> Expr {
        let first = values.remove(0);
        if values.len() == 1 {
            return test(first, values.remove(0));
        }
        let mut steps = Vec::new();
        let first = self.remember("first", first, &mut steps);
        steps.push(Expr::logic(Logic::And, values.into_iter().map(|value| test(first.clone(), value)), span));
        Expr::sequence(steps, span)
    }

    /// CLIPS prints each item before it evaluates the next. The optimiser joins the calls again where that cannot show.
    fn print(&mut self, name: Expr, items: Vec<Expr>, span: Span) -> Expr {
        let mut steps = Vec::new();
        let name = self.remember("output", name, &mut steps);
        let prints =
            items.into_iter().map(|item| Expr::builtin(Builtin::Printout, [name.clone(), item], span));
        let prints = Expr::sequence(prints.chain([Expr::void(span)]), span);
        steps.push(if name.as_constant().is_some_and(|name| name.as_str() == Some("t")) {
            prints
        } else {
            Expr::branch(Expr::builtin(Builtin::Printable, [name], span), prints, Expr::void(span))
        });
        Expr::sequence(steps, span)
    }
}

impl Expr {
    /// Makes `<`, `<=`, `>` and `>=` true of `nan`, as CLIPS has them: it asks whether the opposite is false.
    pub fn admit_nan(&mut self) {
        self.rewrite(&mut |expr| {
            if let ExprKind::Compare(how, operands) = &mut expr.kind
                && !matches!(how, Comparison::Equal | Comparison::NotEqual)
                && operands.iter().any(|operand| operand.ty != Type::INTEGER)
            {
                *how = how.negated();
                *expr = expr.take().negated().typed(Type::BOOLEAN);
            }
        });
    }
}

fn fold(operator: Arithmetic, mut numbers: Vec<Expr>, span: Span) -> Expr {
    let first = numbers.remove(0);
    numbers.into_iter().fold(first, |total, next| total.arithmetic(operator, next, span))
}

fn truncated(number: Expr) -> Expr {
    let span = number.span;
    if number.ty == Type::INTEGER { number } else { Expr::builtin(Builtin::Integer, [number], span) }
}

fn tested_types(predicate: Builtin) -> Option<Types> {
    Some(match predicate {
        Builtin::Integerp => Types::INTEGER,
        Builtin::Floatp => Types::FLOAT,
        Builtin::Numberp => Types::NUMBER,
        Builtin::Symbolp => Types::SYMBOL,
        Builtin::Stringp => Types::STRING,
        Builtin::Lexemep => Types::LEXEME,
        Builtin::Multifieldp => Types::MULTIFIELD,
        Builtin::ExternalAddressp | Builtin::Pointerp => Types::EXTERNAL_ADDRESS,
        Builtin::FactAddressp => Types::FACT_ADDRESS,
        Builtin::Instancep => Types::INSTANCE,
        Builtin::InstanceNamep => Types::INSTANCE_NAME,
        Builtin::InstanceAddressp => Types::INSTANCE_ADDRESS,
        _ => return None,
    })
}
