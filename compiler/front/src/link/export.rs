//! The ways into a library that its `Engine` offers.

use super::arguments::Shape;
use super::{Linker, Stub};
use crate::ir::{Arity, CallableId, Definition, Export, Expr, ExprKind, Function, Id as _, Passed};
use crate::language::ConstructKind;
use crate::table::Builtin;

impl Linker<'_> {
    /// Each function that is still defined once the last form has run.
    pub(super) fn exports(&mut self) -> Vec<Export> {
        let program = self.program;
        let is_function = |kind| matches!(kind, ConstructKind::Deffunction | ConstructKind::Defgeneric);
        let live = program
            .constructs
            .iter()
            .filter(|it| is_function(it.kind) && it.stages.contains(program.last_stage));
        live.filter_map(|construct| self.export(CallableId::from_index(construct.index))).collect()
    }

    fn export(&mut self, callable: CallableId) -> Option<Export> {
        let arity = match self.program.callables[callable].definition() {
            Definition::Host(_) | Definition::Gamma(..) => return None,
            &Definition::Deffunction(function, arity)
                if self.is_direct(callable) && !self.program.is_open =>
            {
                return Some(Export { callable, function, arity, passed: Passed::AsParameters });
            }
            Definition::Deffunction(_, arity) => *arity,
            Definition::Generic(methods) => {
                let mut arities = methods.iter().map(|&method| self.program.methods[method].arity);
                let first = arities.next().unwrap_or(Arity::ANY);
                if first.max.is_some() && arities.all(|arity| arity == first) { first } else { Arity::ANY }
            }
        };
        let (shape, passed) = match arity.max {
            Some(count) => (Shape::Separate(count), Passed::AsParameters),
            None => (Shape::List, Passed::InOneList),
        };
        let function = if self.program.is_open {
            self.stub(Stub::Guarded(callable, shape))
        } else {
            self.way_in(callable, shape)
        };
        Some(Export { callable, function, arity, passed })
    }
}

/// Lets the host stop a loop that may have no end. The emitter does the same for recursion.
pub(super) fn make_stoppable(function: &mut Function) {
    function.body.rewrite(&mut |expr| {
        if matches!(expr.kind, ExprKind::While(_) | ExprKind::Count(..))
            && let Some(body) = expr.operands_mut().last_mut()
        {
            *body = Expr::builtin(Builtin::Poll, [], body.span).then(body.take());
        }
    });
}
