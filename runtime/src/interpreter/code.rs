//! A linked function of the IR, in the form that the interpreter runs: with its constants as values, and its
//! built-ins as pointers.

use clp_front::ir::{
    self, Arithmetic, Comparison, Demand, Expr, ExprKind, Function, FunctionId, Id as _, Logic, Program,
};
use clp_front::source::Sources;
use clp_front::table::Builtin;

use super::Running;
use super::calls::{Call, call_of};
use crate::Value;
use crate::context::Context;
use crate::program::Global;
use crate::value::Types;

pub(super) struct Code {
    pub body: Node,
    /// The local that takes each argument.
    pub parameters: Box<[usize]>,
    /// Whether those are the first locals, in order, so that the arguments can stay where they are.
    pub starts_with_parameters: bool,
    pub locals: Box<[Box<str>]>,
    /// How an error's chain of calls names it, and its file. A stub has neither.
    pub origin: Option<(Box<str>, Box<str>)>,
    pub owner: Option<Running>,
}

/// As in the IR. A node that can fail has its line.
pub(super) enum Node {
    Constant(Value),
    Local(usize, u32),
    /// A local that can be read in place while it has one of these types, and the node for when it has not.
    CheckedLocal(usize, Types, Box<Node>),
    SetLocal(usize, Box<Node>),
    UnbindLocal(usize),
    Global(Global),
    /// A top-level variable, by its name unless the compiled program has it.
    Variable(Result<Global, Box<str>>, u32),
    /// With no value, it unbinds.
    SetGlobal(Result<Global, Box<str>>, Option<Box<Node>>),
    Sequence(Box<[Node]>, Box<Node>),
    If(Box<[Node; 3]>),
    While(Box<[Node; 2]>),
    Count(usize, Box<[Node; 3]>),
    ForEach {
        field: usize,
        index: usize,
        parts: Box<[Node; 2]>,
    },
    Break,
    Return(Box<Node>),
    Catch(Box<[Node; 2]>),
    Fail(&'static str, Box<str>, u32),
    Expect(Types, Box<(Demand, Node)>, u32),
    Condition(Box<Condition>),
    Arithmetic(Arithmetic, Box<[Node; 2]>, u32),
    Concat(Box<[Node]>),
    Arguments(Box<[Node]>),
    Spread(usize, Box<Node>),
    Builtin(Call, Box<[Node]>, u32),
    /// A built-in whose last argument is a `Spread`, and has yet to be checked.
    SpreadBuiltin(Builtin, Box<[Node]>, u32),
    /// `sort`, with the function that compares.
    Sort(FunctionId, Box<[Node]>, u32),
    Call(FunctionId, Box<[Node]>, u32),
}

impl Node {
    fn local(local: usize, line: u32) -> Self {
        Self::CheckedLocal(local, Types::VALUE, Box::new(Self::Local(local, line)))
    }

    fn expect(self, types: Types, demand: Demand, line: u32) -> Self {
        let checked = |operand| Self::Expect(types, Box::new((demand, operand)), line);
        match self {
            Self::CheckedLocal(local, known, in_full) => {
                Self::CheckedLocal(local, known.and(types), Box::new(checked(*in_full)))
            }
            operand => checked(operand),
        }
    }
}

/// What gives `TRUE` or `FALSE`, and so need make no value where only that is asked.
pub(super) enum Condition {
    IsType(Types, Node),
    /// Whether the truth of its operand is this one.
    Truth(bool, Node),
    Logic(Logic, Vec<Node>),
    Compare(Comparison, [Node; 2]),
    Identical([Node; 2]),
}

pub(super) fn translate(
    function: &Function,
    owner: Option<Running>,
    (program, sources): (&Program, &Sources),
    is_sandboxed: bool,
    cx: &Context,
) -> Code {
    let translator =
        Translator { program, sources: function.description.as_ref().map(|_| sources), is_sandboxed, cx };
    let file = || sources.file(function.span.file).name.as_str().into();
    Code {
        body: translator.metered(translator.node(&function.body)),
        parameters: function.parameters.iter().map(|local| local.index()).collect(),
        starts_with_parameters: function.parameters.iter().enumerate().all(|(at, local)| local.index() == at),
        locals: function.locals.iter().map(|local| local.name.as_str().into()).collect(),
        origin: function.description.as_ref().map(|description| (description.as_str().into(), file())),
        owner,
    }
}

struct Translator<'a> {
    program: &'a Program,
    /// Only if errors are to have lines.
    sources: Option<&'a Sources>,
    #[cfg_attr(not(feature = "compiler"), allow(dead_code))]
    is_sandboxed: bool,
    cx: &'a Context,
}

impl Translator<'_> {
    fn node(&self, expr: &Expr) -> Node {
        let line = || self.sources.map_or(0, |sources| sources.line(expr.span) as u32);
        let one = |operand: &Expr| Box::new(self.node(operand));
        let two = |operands: &[Expr; 2]| Box::new(self.pair(operands));
        match &expr.kind {
            ExprKind::Constant(constant) => Node::Constant(Value::of_constant(constant)),
            ExprKind::Named(_, number) => Node::Constant(Value::integer(*number)),
            ExprKind::Local(local, _) => Node::local(local.index(), line()),
            ExprKind::SetLocal(local, value) => Node::SetLocal(local.index(), one(value)),
            ExprKind::UnbindLocal(local) => Node::UnbindLocal(local.index()),
            ExprKind::Global(ir::Global::Defglobal(global)) => Node::Global(Global(global.index())),
            ExprKind::Global(variable) => Node::Variable(self.global(*variable), line()),
            ExprKind::SetGlobal(global, value) => Node::SetGlobal(self.global(*global), Some(one(value))),
            ExprKind::UnbindGlobal(global) => Node::SetGlobal(self.global(*global), None),
            ExprKind::Sequence(steps) => {
                Node::Sequence(self.nodes(&steps[..steps.len() - 1]), one(&steps[steps.len() - 1]))
            }
            ExprKind::If(parts) => Node::If(Box::new(parts.each_ref().map(|it| self.node(it)))),
            ExprKind::While(parts) => {
                Node::While(Box::new([self.node(&parts[0]), self.metered(self.node(&parts[1]))]))
            }
            ExprKind::Count(counter, parts) => {
                let [first, last, body] = parts.each_ref().map(|it| self.node(it));
                Node::Count(counter.index(), Box::new([first, last, self.metered(body)]))
            }
            ExprKind::ForEach { field, index, parts } => {
                Node::ForEach { field: field.index(), index: index.index(), parts: two(parts) }
            }
            ExprKind::Break => Node::Break,
            ExprKind::Return(value) => Node::Return(one(value)),
            ExprKind::Catch(parts) => Node::Catch(two(parts)),
            ExprKind::Fail(code, message) => Node::Fail(code, message.as_str().into(), line()),
            ExprKind::Expect(types, demand, operand) => self.node(operand).expect(*types, *demand, line()),
            ExprKind::IsType(..)
            | ExprKind::Truth(_)
            | ExprKind::Not(_)
            | ExprKind::Logic(..)
            | ExprKind::Compare(..)
            | ExprKind::Identical(_) => Node::Condition(self.condition(expr)),
            ExprKind::Arithmetic(operator, operands) => Node::Arithmetic(*operator, two(operands), line()),
            ExprKind::Concat(parts) => Node::Concat(self.nodes(parts)),
            ExprKind::Arguments(parts) => Node::Arguments(self.nodes(parts)),
            ExprKind::Spread(skipped, list) => Node::Spread(*skipped, one(list)),
            ExprKind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments, line()),
            ExprKind::Call(function, arguments) => Node::Call(*function, self.nodes(arguments), line()),
            ExprKind::Address(_) | ExprKind::Unlinked(..) => unreachable!("the linker and `sort` leave none"),
        }
    }

    fn condition(&self, expr: &Expr) -> Box<Condition> {
        Box::new(match &expr.kind {
            ExprKind::IsType(types, operand) => Condition::IsType(*types, self.node(operand)),
            ExprKind::Truth(operand) => Condition::Truth(true, self.node(operand)),
            ExprKind::Not(operand) => Condition::Truth(false, self.node(operand)),
            ExprKind::Logic(logic, _) => {
                let mut operands = Vec::new();
                self.chain(*logic, expr, &mut operands);
                Condition::Logic(*logic, operands)
            }
            ExprKind::Compare(comparison, operands) => Condition::Compare(*comparison, self.pair(operands)),
            ExprKind::Identical(operands) => Condition::Identical(self.pair(operands)),
            _ => Condition::Truth(true, self.node(expr)),
        })
    }

    fn pair(&self, [left, right]: &[Expr; 2]) -> [Node; 2] {
        [self.node(left), self.node(right)]
    }

    /// Gathers the operands of nested `and`s, or of nested `or`s.
    fn chain(&self, logic: Logic, expr: &Expr, operands: &mut Vec<Node>) {
        match &expr.kind {
            ExprKind::Logic(inner, pair) if *inner == logic => {
                pair.iter().for_each(|operand| self.chain(logic, operand, operands))
            }
            ExprKind::Truth(operand) => self.chain(logic, operand, operands),
            _ => operands.push(self.node(expr)),
        }
    }

    fn nodes(&self, all: &[Expr]) -> Box<[Node]> {
        all.iter().map(|expr| self.node(expr)).collect()
    }

    fn global(&self, global: ir::Global) -> Result<Global, Box<str>> {
        let name = match global {
            ir::Global::Defglobal(global) => return Ok(Global(global.index())),
            ir::Global::Variable(variable) => &self.program.variables[variable],
        };
        let compiled = self.cx.program.globals.iter().enumerate().skip(self.cx.program.defglobal_count);
        compiled
            .into_iter()
            .find(|(_, known)| *known == name)
            .map(|(at, _)| Global(at))
            .ok_or_else(|| name.as_str().into())
    }

    fn builtin(&self, builtin: Builtin, arguments: &[Expr], line: u32) -> Node {
        #[cfg(feature = "compiler")]
        if let Some(call) = super::foresee::stand_in(builtin).filter(|_| self.is_sandboxed) {
            return Node::Builtin(call, self.nodes(arguments), line);
        }
        match (call_of(builtin).filter(|_| self.cx.has_tables_for(builtin)), arguments) {
            (None, _) => Node::Fail("EXPRNPSR3", super::calls::left_out(builtin).into(), line),
            (_, [Expr { kind: ExprKind::Address(compare), .. }, values @ ..]) => {
                Node::Sort(*compare, self.nodes(values), line)
            }
            _ if Expr::any_spread(arguments) => Node::SpreadBuiltin(builtin, self.nodes(arguments), line),
            (Some(call), _) => Node::Builtin(call, self.nodes(arguments), line),
        }
    }

    /// In the compiler's sandbox, each round of a loop and each call uses up some of a budget.
    fn metered(&self, body: Node) -> Node {
        #[cfg(feature = "compiler")]
        if self.is_sandboxed {
            return Node::Sequence(
                Box::new([Node::Builtin(super::foresee::spend, Box::new([]), 0)]),
                Box::new(body),
            );
        }
        body
    }
}
