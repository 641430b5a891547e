//! The IR as text, in a notation close to CLIPS's own. It is for people and for tests; nothing reads it back.

use std::fmt;

use super::{
    Arithmetic, Comparison, Expr, ExprKind, Function, FunctionId, Global, LocalId, Logic, Program, Read, Type,
};
use crate::language::{Constant, Types};

const WIDTH: usize = 100;

/// Prints one function.
pub struct Printer<'a> {
    pub program: &'a Program,
    pub function: &'a Function,
    /// What a call names its target by. After the optimiser, that is none of the program's own functions.
    pub name_of: &'a dyn Fn(FunctionId) -> String,
}

impl Printer<'_> {
    /// Its statements, each on a line that starts with `indent` spaces.
    pub fn body(&self, indent: usize) -> String {
        let body = &self.function.body;
        let is_sequence = matches!(body.kind, ExprKind::Sequence(_));
        let steps = if is_sequence { shown_operands(body) } else { vec![body] };
        steps.into_iter().map(|step| format!("{:indent$}{}\n", "", self.expr(step, indent))).collect()
    }

    /// A local that shares its name has its rank among those.
    pub fn local(&self, local: LocalId) -> String {
        let name = &self.function.locals[local].name;
        let earlier = self.function.locals.entries().filter(|(id, it)| *id < local && it.name == *name);
        format!("?{}{}", name.trim().replace(' ', "-"), "'".repeat(earlier.count()))
    }

    fn global(&self, global: Global) -> String {
        match global {
            Global::Defglobal(id) => format!("?*{}*", self.program.defglobals[id]),
            Global::Variable(id) => format!("?{}", self.program.variables[id]),
        }
    }

    /// Any further lines start with more than `indent` spaces.
    pub fn expr(&self, expr: &Expr, indent: usize) -> String {
        let head = match &expr.kind {
            ExprKind::Constant(Constant::Void) => return "void".into(),
            ExprKind::Constant(constant @ Constant::Multifield(_)) => return format!("'{constant}"),
            ExprKind::Constant(constant) => return constant.to_string(),
            ExprKind::Named(name, _) => return format!("#{}", name.replace(' ', "-")),
            ExprKind::Address(function) => return format!("&{}", (self.name_of)(*function)),
            ExprKind::Local(local, Read::Shared) => return self.local(*local),
            ExprKind::Local(local, Read::Last) if expr.ty.repr().is_plain() => return self.local(*local),
            ExprKind::Global(global) => return self.global(*global),
            ExprKind::Local(local, Read::Last) => format!("move {}", self.local(*local)),
            ExprKind::Local(local, Read::Checked) => format!("if-bound {}", self.local(*local)),
            ExprKind::SetLocal(local, _) | ExprKind::UnbindLocal(local) => {
                format!("bind {}", self.local(*local))
            }
            ExprKind::SetGlobal(global, _) | ExprKind::UnbindGlobal(global) => {
                format!("bind {}", self.global(*global))
            }
            ExprKind::Sequence(_) => "progn".into(),
            ExprKind::If(_) => "if".into(),
            ExprKind::While(_) => "while".into(),
            ExprKind::Count(counter, _) => format!("loop-for-count {}", self.local(*counter)),
            ExprKind::ForEach { field, .. } => format!("foreach {}", self.local(*field)),
            ExprKind::Break => "break".into(),
            ExprKind::Return(_) => "return".into(),
            ExprKind::Catch(_) => "catch".into(),
            ExprKind::Fail(code, _) => format!("fail {code}"),
            ExprKind::Expect(types, ..) => format!("expect {}", Type::of(*types)),
            ExprKind::IsType(types, _) => format!("is {}", Type::of(*types)),
            ExprKind::Truth(_) => "truth".into(),
            ExprKind::Not(_) => "not".into(),
            ExprKind::Logic(Logic::And, _) => "and".into(),
            ExprKind::Logic(Logic::Or, _) => "or".into(),
            ExprKind::Arithmetic(operator, _) => operator.to_string(),
            ExprKind::Compare(comparison, _) => comparison_sign(*comparison).into(),
            ExprKind::Identical(_) => "eq".into(),
            ExprKind::Concat(_) => "create$".into(),
            ExprKind::Arguments(_) => "arguments".into(),
            ExprKind::Spread(skipped, _) => format!("spread {skipped}"),
            ExprKind::Builtin(builtin, _) => builtin.name.into(),
            ExprKind::Call(function, _) => (self.name_of)(*function),
            ExprKind::Unlinked(link, _) => format!("unlinked {link:?}"),
        };
        let operands: Vec<_> =
            shown_operands(expr).into_iter().map(|operand| self.expr(operand, indent + 2)).collect();
        let width = indent + head.len() + operands.iter().map(|operand| operand.len() + 1).sum::<usize>() + 2;
        let gap = if width <= WIDTH { " ".into() } else { format!("\n{:1$}", "", indent + 2) };
        operands.iter().fold(format!("({head}"), |text, operand| text + &gap + operand) + ")"
    }
}

/// Without the voids that stand for nothing in a sequence.
fn shown_operands(expr: &Expr) -> Vec<&Expr> {
    let is_sequence = matches!(expr.kind, ExprKind::Sequence(_));
    expr.operands().iter().filter(|it| !is_sequence || it.as_constant() != Some(&Constant::Void)).collect()
}

impl fmt::Display for Arithmetic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Quotient => "div",
            Self::Remainder => "mod",
        })
    }
}

/// How CLIPS spells a comparison.
pub fn comparison_sign(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "=",
        Comparison::NotEqual => "<>",
        Comparison::Less => "<",
        Comparison::LessOrEqual => "<=",
        Comparison::Greater => ">",
        Comparison::GreaterOrEqual => ">=",
    }
}

/// Such as `integer|FALSE`, `multifield[number]` or `any-but-instance`.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const NAMED: [(Type, &str); 9] = [
            (Type::ANY, "any"),
            (Type::VALUE, "value"),
            (Type::FIELD, "field"),
            (Type::of(Types::ATOM), "atom"),
            (Type::NUMBER, "number"),
            (Type::of(Types::INSTANCE), "instance"),
            (Type::of(Types::ADDRESS), "address"),
            (Type::SYMBOL, "symbol"),
            (Type::BOOLEAN, "boolean"),
        ];
        let (mut names, mut covered) = (Vec::new(), Type::NEVER);
        let missing = Types::ANY.without(self.types());
        if missing.kinds().count() <= 3
            && *self == Type::of(self.types())
            && NAMED.iter().all(|it| it.0 != *self)
        {
            return write!(f, "any-but-{}", Type::of(missing));
        }
        for (ty, name) in NAMED {
            if ty.is_within(*self) && !ty.is_within(covered) {
                covered |= ty;
                names.push(name.to_owned());
            }
        }
        for kind in self.types().without(covered.types()).kinds() {
            let (part, name) = (self.only(Types::of(kind)), kind.name().to_ascii_lowercase());
            names.push(match part.field() {
                _ if part.is_within(Type::BOOLEAN) => Constant::Truth(part != Type::FALSE).to_string(),
                field if Types::MULTIFIELD.has(kind) && !Type::FIELD.is_within(field) => {
                    format!("{name}[{field}]")
                }
                _ => name,
            });
        }
        f.write_str(if names.is_empty() { "nothing".into() } else { names.join("|") }.as_str())
    }
}
