//! Expressions. Operands are evaluated from left to right.

use crate::language::Constant;
use crate::language::Types;
use crate::table::{Builtin, Effect};

use super::{CallableId, FunctionId, Global, LocalId, Type};
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    /// What the expression yields. Until the optimiser has run, this is only what CLIPS's parser would know.
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Constant(Constant),
    /// An integer that generated code spells by a name, such as the number of a template.
    Named(String, i64),
    /// The address of a function whose linkage is fixed, as an argument of a built-in.
    Address(FunctionId),

    Local(LocalId, Read),
    SetLocal(LocalId, Box<Expr>),
    UnbindLocal(LocalId),
    Global(Global),
    SetGlobal(Global, Box<Expr>),
    UnbindGlobal(Global),

    /// Yields what the last expression does. Never empty.
    Sequence(Vec<Expr>),
    /// A condition, and what to do if it is and is not true.
    If(Box<[Expr; 3]>),
    /// A condition and a body. Loops yield void.
    While(Box<[Expr; 2]>),
    /// Runs a body for each integer from the first to the last: `[first, last, body]`.
    Count(LocalId, Box<[Expr; 3]>),
    /// Runs a body for each field: `[multifield, body]`. The index counts from one.
    ForEach {
        field: LocalId,
        index: LocalId,
        parts: Box<[Expr; 2]>,
    },
    Break,
    Return(Box<Expr>),
    /// A body, and a handler for its errors that must call `%report-caught` or `%rethrow`.
    Catch(Box<[Expr; 2]>),
    /// Raises an error with a code and a message.
    Fail(&'static str, String),

    /// Yields its operand if that has one of the types, and fails if not.
    Expect(Types, Demand, Box<Expr>),
    IsType(Types, Box<Expr>),
    /// `TRUE` for anything but `FALSE`.
    Truth(Box<Expr>),
    Not(Box<Expr>),
    /// Evaluates the second operand only if the first does not decide.
    Logic(Logic, Box<[Expr; 2]>),
    /// The operands are numbers.
    Arithmetic(Arithmetic, Box<[Expr; 2]>),
    /// The operands are numbers.
    Compare(Comparison, Box<[Expr; 2]>),
    /// CLIPS's `eq`.
    Identical(Box<[Expr; 2]>),
    /// CLIPS's `create$`.
    Concat(Vec<Expr>),
    /// A list of arguments, in which a multifield stays whole.
    Arguments(Vec<Expr>),
    /// The fields of a multifield after the first so many, each as an argument of its own.
    /// It stands only in `Arguments`, or last among the arguments of a built-in.
    Spread(usize, Box<Expr>),

    /// The arguments have the number and types that the built-in requires.
    Builtin(Builtin, Vec<Expr>),
    /// One argument for each parameter.
    Call(FunctionId, Vec<Expr>),
    /// A call whose target depends on definitions that may still follow. The linker leaves none.
    Unlinked(Link, Vec<Expr>),
}

/// What the optimiser has found out about one read of a local.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Read {
    #[default]
    Shared,
    /// Nothing reads this value again, so it can be moved.
    Last,
    /// The variable may be unbound.
    Checked,
}

/// Who needs a value to have a type, which decides the error if it has not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    /// An argument of a built-in, counted from one.
    Argument(&'static str, usize),
    /// An argument of one of the program's own functions, which cannot be void.
    NotVoid,
    /// An argument whose class a method asks for, in a program that has no classes and so no instances.
    HasClass,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    /// `/`, on floats.
    Divide,
    /// `div`, on integers.
    Quotient,
    /// `mod`.
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    /// The one that holds where this does not, for any numbers but `nan`.
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
        }
    }
}

/// The target of an unlinked call. Its arguments may include `Spread`s.
#[derive(Clone, Copy, Debug)]
pub enum Link {
    Callable(CallableId),
    /// A built-in whose number of arguments is known only at run time.
    Builtin(Builtin),
    /// `call-specific-method`, with the method's index before the arguments.
    SpecificMethod(CallableId),
    NextMethod,
    HasNextMethod,
    OverrideNextMethod,
    Objects(crate::ir::objects::Link),
}

/// Matches each kind of expression with its operands, for both shared and mutable access.
macro_rules! operands {
    ($kind:expr, $one:path, $none:expr, $($borrow:tt)+) => {
        match $kind {
            ExprKind::Constant(_)
            | ExprKind::Named(..)
            | ExprKind::Address(_)
            | ExprKind::Local(..)
            | ExprKind::UnbindLocal(_)
            | ExprKind::Global(_)
            | ExprKind::UnbindGlobal(_)
            | ExprKind::Break
            | ExprKind::Fail(..) => $none,
            ExprKind::SetLocal(_, operand)
            | ExprKind::SetGlobal(_, operand)
            | ExprKind::Return(operand)
            | ExprKind::Expect(_, _, operand)
            | ExprKind::IsType(_, operand)
            | ExprKind::Truth(operand)
            | ExprKind::Not(operand)
            | ExprKind::Spread(_, operand) => $one(operand),
            ExprKind::While(pair)
            | ExprKind::ForEach { parts: pair, .. }
            | ExprKind::Catch(pair)
            | ExprKind::Logic(_, pair)
            | ExprKind::Arithmetic(_, pair)
            | ExprKind::Compare(_, pair)
            | ExprKind::Identical(pair) => $($borrow)+ pair[..],
            ExprKind::If(triple) | ExprKind::Count(_, triple) => $($borrow)+ triple[..],
            ExprKind::Sequence(all)
            | ExprKind::Concat(all)
            | ExprKind::Arguments(all)
            | ExprKind::Builtin(_, all)
            | ExprKind::Call(_, all)
            | ExprKind::Unlinked(_, all) => all,
        }
    };
}

impl Expr {
    /// The expressions directly inside this one, in the order in which they first run.
    pub fn operands(&self) -> &[Self] {
        operands!(&self.kind, std::slice::from_ref, &[], &)
    }

    pub fn operands_mut(&mut self) -> &mut [Self] {
        operands!(&mut self.kind, std::slice::from_mut, &mut [], &mut)
    }

    /// The same node with other operands, as many as it has now.
    pub fn with_operands(&self, operands: impl IntoIterator<Item = Self>) -> Self {
        let mut operands = operands.into_iter();
        let mut next = || operands.next().unwrap_or_else(|| Self::void(self.span));
        let kind = match &self.kind {
            ExprKind::SetLocal(local, _) => ExprKind::SetLocal(*local, next().into()),
            ExprKind::SetGlobal(global, _) => ExprKind::SetGlobal(*global, next().into()),
            ExprKind::Return(_) => ExprKind::Return(next().into()),
            ExprKind::Expect(types, demand, _) => ExprKind::Expect(*types, *demand, next().into()),
            ExprKind::Spread(skipped, _) => ExprKind::Spread(*skipped, next().into()),
            ExprKind::While(_) => ExprKind::While([next(), next()].into()),
            ExprKind::Count(counter, _) => ExprKind::Count(*counter, [next(), next(), next()].into()),
            &ExprKind::ForEach { field, index, .. } => {
                ExprKind::ForEach { field, index, parts: [next(), next()].into() }
            }
            ExprKind::Arithmetic(operator, _) => ExprKind::Arithmetic(*operator, [next(), next()].into()),
            ExprKind::Compare(comparison, _) => ExprKind::Compare(*comparison, [next(), next()].into()),
            ExprKind::Builtin(builtin, _) => ExprKind::Builtin(*builtin, operands.collect()),
            // This suits any node, but copies the old operands. The arms above spare that where it would add up.
            other => {
                let mut copy = Self { kind: other.clone(), ..*self };
                copy.operands_mut().iter_mut().for_each(|operand| *operand = next());
                copy.kind
            }
        };
        Self { kind, ..*self }
    }

    /// Calls `visit` on this expression and then on all inside it.
    pub fn walk<'e>(&'e self, visit: &mut impl FnMut(&'e Self)) {
        visit(self);
        self.operands().iter().for_each(|operand| operand.walk(visit));
    }

    /// Calls `rewrite` on all the expressions inside this one, innermost first, and then on this one.
    pub fn rewrite(&mut self, rewrite: &mut impl FnMut(&mut Self)) {
        self.operands_mut().iter_mut().for_each(|operand| operand.rewrite(rewrite));
        rewrite(self);
    }

    /// Whether `test` holds of this expression or any inside it.
    pub fn any(&self, test: &impl Fn(&ExprKind) -> bool) -> bool {
        test(&self.kind) || self.operands().iter().any(|operand| operand.any(test))
    }

    /// The number of its nodes.
    pub fn size(&self) -> usize {
        1 + self.operands().iter().map(Self::size).sum::<usize>()
    }

    /// Moves the expression out, leaving a constant.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::void(self.span))
    }

    pub fn as_constant(&self) -> Option<&Constant> {
        if let ExprKind::Constant(value) = &self.kind { Some(value) } else { None }
    }

    /// A constant that CLIPS's parser, too, would see as one, unlike `(progn 1)`.
    pub fn as_literal(&self) -> Option<&Constant> {
        self.as_constant().filter(|_| self.ty != Type::ANY)
    }

    /// The expression whose value this one merely checks or spreads.
    pub fn unchecked(&self) -> &Self {
        match &self.kind {
            ExprKind::Expect(_, _, operand) | ExprKind::Spread(_, operand) => operand.unchecked(),
            _ => self,
        }
    }

    /// The local whose value this expression yields as it is.
    pub fn as_local(&self) -> Option<LocalId> {
        if let ExprKind::Local(local, _) = self.unchecked().kind { Some(local) } else { None }
    }

    pub fn assigns(&self, local: LocalId) -> bool {
        self.any(
            &|kind| matches!(kind, ExprKind::SetLocal(id, _) | ExprKind::UnbindLocal(id) if *id == local),
        )
    }

    pub fn mentions(&self, local: LocalId) -> bool {
        self.any(&|kind| kind.local() == Some(local))
    }

    /// Whether it calls a built-in that `test` accepts.
    pub fn calls_builtin(&self, test: impl Fn(Builtin) -> bool) -> bool {
        self.any(&|kind| kind.builtin().is_some_and(&test))
    }

    /// Whether it may run other code of the program.
    pub fn runs_code(&self) -> bool {
        self.any(&|kind| match kind {
            ExprKind::Builtin(builtin, _) => builtin.effect >= Effect::Runs,
            ExprKind::Call(..) | ExprKind::Unlinked(..) => true,
            _ => false,
        })
    }

    /// Whether it calls anything that depends on which constructs are defined.
    pub fn sees_definitions(&self) -> bool {
        self.any(&|kind| match kind {
            ExprKind::Builtin(builtin, _) => builtin.effect > Effect::Pure,
            ExprKind::Call(..) | ExprKind::Unlinked(..) => true,
            _ => false,
        })
    }
}

impl ExprKind {
    /// The local that this node itself reads or assigns.
    pub fn local(&self) -> Option<LocalId> {
        match self {
            Self::Local(local, _) | Self::SetLocal(local, _) | Self::UnbindLocal(local) => Some(*local),
            _ => None,
        }
    }

    /// Whether this node does nothing but compute a value from those of its operands.
    pub fn is_pure(&self) -> bool {
        match self {
            Self::Constant(_)
            | Self::Named(..)
            | Self::Address(_)
            | Self::IsType(..)
            | Self::Truth(_)
            | Self::Not(_)
            | Self::Compare(..)
            | Self::Identical(_)
            | Self::Concat(_)
            | Self::Arguments(_)
            | Self::Spread(..) => true,
            Self::Local(..) | Self::Global(_) | Self::Arithmetic(..) => !self.can_fail(),
            Self::Builtin(builtin, _) => builtin.effect == Effect::Pure && !self.can_fail(),
            _ => false,
        }
    }

    /// Whether this node itself can raise an error. For a `Call` that depends on the function.
    pub fn can_fail(&self) -> bool {
        match self {
            Self::Local(_, read) => *read == Read::Checked,
            Self::Global(global) => matches!(global, Global::Variable(_)),
            Self::Fail(..) | Self::Expect(..) | Self::Catch(_) => true,
            Self::Builtin(builtin, arguments) => builtin.can_fail || Expr::any_spread(arguments),
            Self::Arithmetic(Arithmetic::Divide, operands) => operands[1]
                .as_constant()
                .and_then(Constant::as_number)
                .is_none_or(|divisor| divisor.to_f64() == 0.0),
            // Dividing the least integer by -1 overflows. The remainder of floats is left to the runtime.
            Self::Arithmetic(Arithmetic::Quotient | Arithmetic::Remainder, operands) => {
                let divisor = operands[1].as_constant().and_then(Constant::as_integer);
                operands[0].ty != Type::INTEGER || divisor.is_none_or(|divisor| matches!(divisor, -1 | 0))
            }
            _ => false,
        }
    }

    /// The built-in that this node calls.
    pub fn builtin(&self) -> Option<Builtin> {
        match self {
            Self::Builtin(builtin, _) | Self::Unlinked(Link::Builtin(builtin), _) => Some(*builtin),
            _ => None,
        }
    }

    pub fn is_loop(&self) -> bool {
        matches!(self, Self::While(_) | Self::Count(..) | Self::ForEach { .. })
    }
}
