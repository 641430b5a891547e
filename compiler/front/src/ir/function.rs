//! Functions: every piece of code that becomes a Rust function.

use super::{Expr, ExprKind, Table, Type, define_id};
use crate::source::Span;

define_id!(FunctionId, LocalId);

#[derive(Clone, Debug)]
pub struct Function {
    /// What its Rust name is made from.
    pub name: String,
    /// How an error's chain of calls names it, such as `deffunction factorial`.
    /// Glue that the program did not write has none, and stays out of the chain.
    pub description: Option<String>,
    pub comment: Option<String>,
    pub span: Span,
    pub linkage: Linkage,
    /// Whether it only handles a base case and leaves the rest to another function. It is inlined.
    pub is_preamble: bool,
    /// Whether the runtime never calls it while it is running, as with the actions of a rule.
    pub never_nests: bool,
    pub parameters: Vec<LocalId>,
    pub locals: Table<LocalId, Local>,
    pub body: Expr,
}

/// Who calls a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Linkage {
    /// Other functions. It is cloned for the types that they pass, and dropped if none does.
    Internal,
    /// Code that an emitter writes, which adapts to whatever signature the optimiser finds.
    Exported,
    /// The runtime, through a pointer. It borrows its parameters, takes the context, and returns a `Result` of this type.
    Fixed(Type),
}

#[derive(Clone, Debug)]
pub struct Local {
    pub name: String,
    /// For a parameter, what callers may pass.
    pub ty: Type,
}

impl Function {
    /// An internal function that takes nothing and returns `FALSE`.
    pub fn new(name: impl Into<String>, span: Span) -> Self {
        Self {
            name: name.into(),
            description: None,
            comment: None,
            span,
            linkage: Linkage::Internal,
            is_preamble: false,
            never_nests: false,
            parameters: Vec::new(),
            locals: Table::default(),
            body: Expr::constant(false, span),
        }
    }

    /// The same function as one that the runtime calls, and that may return anything.
    pub fn for_runtime(self) -> Self {
        Self { linkage: Linkage::Fixed(Type::ANY), ..self }
    }

    /// The function to which it hands its arguments, if that is all that it does.
    pub fn forwards_to(&self) -> Option<FunctionId> {
        let ExprKind::Call(callee, arguments) = &self.body.kind else { return None };
        let passed = arguments.iter().map(|argument| match argument.kind {
            ExprKind::Local(local, _) => Some(local),
            _ => None,
        });
        passed.eq(self.parameters.iter().copied().map(Some)).then_some(*callee)
    }

    pub fn add_local(&mut self, name: &str) -> LocalId {
        self.locals.push(Local { name: name.into(), ty: Type::ANY })
    }

    pub fn add_parameter(&mut self, name: &str, ty: Type) -> LocalId {
        let local = self.locals.push(Local { name: name.into(), ty });
        self.parameters.push(local);
        local
    }

    /// Evaluates `value` now, by adding to `steps`, and gives an expression that yields it any number of times.
    pub fn remember(&mut self, name: &str, value: Expr, steps: &mut Vec<Expr>) -> Expr {
        if value.as_constant().is_some() {
            return value;
        }
        let (local, ty, span) = (self.add_local(name), value.ty, value.span);
        steps.push(Expr::set(local, value));
        Expr::local(local, span).typed(ty)
    }
}
