//! Calls from CLIPS to Gamma.

use super::Linker;
use super::arguments::{CallArguments, Shape};
use crate::ir::{Arity, Expr, ExprKind, FunctionId};
use crate::table::Builtin;

impl Linker<'_> {
    /// Calls the gateway to a Gamma function with a number of arguments that it accepts.
    pub(super) fn call_gamma(&self, gateway: FunctionId, arity: Arity, given: &CallArguments) -> Expr {
        let (span, has_rest) = (given.span, arity.max.is_none());
        let regular = self.program.functions[gateway].parameters.len() - usize::from(has_rest);
        let argument = |at| match given.shape() {
            Shape::List if at >= arity.min => {
                Expr::builtin(Builtin::GammaOptionalArgument, [given.list(), Expr::index(at, span)], span)
            }
            Shape::Separate(count) if at >= count => Expr::void(span),
            _ => given.nth(at),
        };
        let rest = has_rest.then(|| {
            let (list, from) = match given.shape() {
                Shape::List => (given.list(), regular),
                Shape::Separate(_) => (
                    Expr::new(
                        ExprKind::Arguments(given.arguments.iter().skip(regular).cloned().collect()),
                        span,
                    ),
                    0,
                ),
            };
            Expr::builtin(Builtin::GammaImportRest, [list, Expr::index(from, span)], span)
        });
        let call = Expr::call(gateway, (0..regular).map(argument).chain(rest).collect(), span);
        Expr::builtin(Builtin::GammaForClips, [call], span)
    }
}
