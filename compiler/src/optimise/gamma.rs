//! Turns Gamma's operators into the IR's own nodes, once the types of their operands show that the two agree.

use clp_front::language::Constant;
use clp_front::language::Types;
use clp_front::table::Builtin;

use clp_front::ir::{Arithmetic, Comparison, Expr, ExprKind, Type};
use clp_front::source::Span;

/// A typed expression for a call of a built-in with typed operands, which it takes, if there is a better one.
pub fn refine(builtin: Builtin, operands: &mut [Expr], span: Span) -> Option<Expr> {
    match operands {
        _ if builtin.feature != Some("gamma") => None,
        [operand] => unary(builtin, operand, span),
        [left, right] => binary(builtin, [left, right], span),
        _ => None,
    }
}

fn unary(builtin: Builtin, operand: &mut Expr, span: Span) -> Option<Expr> {
    let ty = operand.ty;
    let is_same_outside = ty.is_within(Type::NUMBER | Type::STRING | Type::BOOLEAN);
    Some(match builtin {
        Builtin::GammaNeg if ty == Type::FLOAT => {
            Expr::constant(-1.0, span).arithmetic(Arithmetic::Multiply, operand.take(), span).typed(ty)
        }
        Builtin::GammaCeil | Builtin::GammaFloor | Builtin::GammaRound if ty == Type::INTEGER => {
            operand.take()
        }
        Builtin::GammaImport if ty == Type::INTEGER => {
            Expr::builtin(Builtin::GammaNarrowed, [operand.take()], span)
        }
        Builtin::GammaImport if is_same_outside && !ty.types().overlaps(Types::INTEGER) => operand.take(),
        Builtin::GammaForClips | Builtin::GammaForHost if is_same_outside => operand.take(),
        Builtin::GammaIsUndefined
            if operand.as_local().is_some() && (is_same_outside || ty == Type::VOID) =>
        {
            Expr::constant(ty == Type::VOID, span)
        }
        _ => return None,
    })
}

fn binary(builtin: Builtin, operands: [&mut Expr; 2], span: Span) -> Option<Expr> {
    let [left, right] = [operands[0].ty, operands[1].ty];
    let are_numbers = (left | right).is_within(Type::NUMBER);
    let are_integers = left | right == Type::INTEGER;
    let has_real = left == Type::FLOAT || right == Type::FLOAT;
    let is_positive_constant =
        operands[1].as_constant().and_then(Constant::as_integer).is_some_and(|it| it > 0);
    let arithmetic = |operator, ty, [left, right]: [&mut Expr; 2]| {
        Some(left.take().arithmetic(operator, right.take(), span).typed(ty))
    };
    let comparison = match builtin {
        Builtin::GammaAdd if has_real => return arithmetic(Arithmetic::Add, Type::FLOAT, operands),
        Builtin::GammaSubtract if has_real => return arithmetic(Arithmetic::Subtract, Type::FLOAT, operands),
        Builtin::GammaMultiply if has_real => return arithmetic(Arithmetic::Multiply, Type::FLOAT, operands),
        Builtin::GammaDivide if has_real => return arithmetic(Arithmetic::Divide, Type::FLOAT, operands),
        Builtin::GammaDiv if are_integers && is_positive_constant => {
            return arithmetic(Arithmetic::Quotient, Type::INTEGER, operands);
        }
        Builtin::GammaRemainder if are_integers && is_positive_constant => {
            return arithmetic(Arithmetic::Remainder, Type::INTEGER, operands);
        }
        // A remainder is smaller than its divisor.
        Builtin::GammaRemainder if right == Type::INTEGER => {
            return Some(
                Expr::new(ExprKind::Builtin(builtin, operands.map(Expr::take).into()), span).typed(right),
            );
        }
        _ if !are_numbers => return None,
        Builtin::GammaIsEqual | Builtin::GammaEqual => Comparison::Equal,
        Builtin::GammaIsUnequal => Comparison::NotEqual,
        Builtin::GammaLess => Comparison::Less,
        Builtin::GammaLessOrEqual => Comparison::LessOrEqual,
        Builtin::GammaGreater => Comparison::Greater,
        Builtin::GammaGreaterOrEqual => Comparison::GreaterOrEqual,
        _ => return None,
    };
    let [left, right] = operands.map(Expr::take);
    Some(left.compare(comparison, right).typed(Type::BOOLEAN))
}
