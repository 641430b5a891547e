//! What a function or an expression may do besides computing its value.

use std::collections::HashMap;

use crate::ir::{Expr, ExprKind, FunctionId, Global, Program};
use crate::table::Effect;

/// Each allows more than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Purity {
    /// It depends on its arguments alone, and always ends. It may fail.
    Pure,
    ReadsGlobals,
    /// It uses the engine, or may never end.
    Impure,
    SetsGlobals,
}

pub(super) struct Purities<'p> {
    program: &'p Program,
    known: HashMap<FunctionId, Purity>,
}

impl<'p> Purities<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self { program, known: HashMap::new() }
    }

    pub fn of_function(&mut self, function: FunctionId) -> Purity {
        if let Some(&known) = self.known.get(&function) {
            return known;
        }
        // Whatever reaches this function again is recursive, and is given the worst.
        self.known.insert(function, Purity::SetsGlobals);
        let purity = self.of(&self.program.functions[function].body);
        self.known.insert(function, purity);
        purity
    }

    pub fn of(&mut self, expr: &Expr) -> Purity {
        let mut worst = Purity::Pure;
        expr.walk(&mut |inner| worst = worst.max(self.of_node(&inner.kind)));
        worst
    }

    fn of_node(&mut self, kind: &ExprKind) -> Purity {
        match kind {
            ExprKind::Global(Global::Defglobal(_)) => Purity::ReadsGlobals,
            ExprKind::Global(_) | ExprKind::While(_) | ExprKind::Count(..) | ExprKind::Catch(_) => {
                Purity::Impure
            }
            ExprKind::SetGlobal(..) | ExprKind::UnbindGlobal(_) | ExprKind::Unlinked(..) => {
                Purity::SetsGlobals
            }
            ExprKind::Call(function, _) => self.of_function(*function),
            ExprKind::Builtin(builtin, _) => match builtin.effect {
                Effect::Pure => Purity::Pure,
                Effect::Engine => Purity::Impure,
                Effect::Runs | Effect::Names | Effect::Edits => Purity::SetsGlobals,
            },
            _ => Purity::Pure,
        }
    }
}
