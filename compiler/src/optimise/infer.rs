//! Types one function along its flow, and drops the checks and branches that the types decide.

use std::collections::HashMap;

use clp_front::language::Constant;
use clp_front::language::Types;

use super::simplify::{discard, sequence};
use super::specialise::Specialiser;
use super::state::{Binding, State};
use clp_front::ir::{Arithmetic, Expr, ExprKind, Function, FunctionId, Global, LocalId, Read, Type};
use clp_front::source::Span;

/// The typed body of the clone `id`, and the type of its result.
pub(super) fn infer(
    specialiser: &mut Specialiser<'_>,
    id: FunctionId,
    function: &Function,
    arguments: &[Type],
    guards: &[Expr],
) -> (Expr, Type) {
    let mut bindings = function.locals.map(|_| Binding::UNBOUND);
    function
        .parameters
        .iter()
        .zip(arguments)
        .for_each(|(&parameter, &ty)| bindings[parameter] = Binding::holding(ty));
    let mut inference = Inference {
        specialiser,
        id,
        function,
        state: State::default(),
        returned: Type::NEVER,
        back_edges: HashMap::new(),
        is_settled: false,
        breaks: Vec::new(),
        catches: Vec::new(),
        is_in_guard: false,
    };
    // Going over the whole function again, rather than over each loop, keeps nested loops from multiplying.
    loop {
        (inference.state, inference.is_settled) = (State::new(bindings.clone()), true);
        inference.is_in_guard = true;
        let mut steps: Vec<_> = guards.iter().map(|guard| inference.expr(guard)).collect();
        inference.is_in_guard = false;
        steps.push(inference.expr(&function.body));
        if inference.is_settled {
            let body = sequence(steps, function.span);
            let result = inference.returned | body.ty;
            return (body, result);
        }
    }
}

pub(super) struct Inference<'a, 'p> {
    specialiser: &'a mut Specialiser<'p>,
    id: FunctionId,
    function: &'a Function,
    pub state: State,
    returned: Type,
    /// For each loop, by its address, the state at the end of its body.
    back_edges: HashMap<*const Expr, State>,
    is_settled: bool,
    /// For each enclosing loop, the state where it is left.
    breaks: Vec<State>,
    /// For each enclosing `Catch`, the state at any point where its body may fail.
    catches: Vec<State>,
    is_in_guard: bool,
}

impl Inference<'_, '_> {
    pub fn expr(&mut self, expr: &Expr) -> Expr {
        let typed = self.node(expr);
        if typed.ty.is_never() {
            self.state = State::default();
        }
        typed
    }

    fn node(&mut self, expr: &Expr) -> Expr {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Constant(value) => Expr::constant(value.clone(), span),
            ExprKind::Local(local, _) => self.read(*local, span),
            ExprKind::Sequence(steps) => {
                let typed: Vec<_> =
                    steps.iter().map_while(|step| self.state.is_reached().then(|| self.expr(step))).collect();
                sequence(typed, span)
            }
            ExprKind::If(parts) => self.branch(parts),
            ExprKind::While(parts) => self.while_loop(expr, parts),
            ExprKind::Count(..) | ExprKind::ForEach { .. } => self.bounded_loop(expr),
            ExprKind::Catch(parts) => self.catch(parts, span),
            ExprKind::IsType(..) | ExprKind::Truth(_) | ExprKind::Not(_) | ExprKind::Logic(..) => {
                self.truth(expr)
            }
            _ => match self.operands(expr.operands(), span) {
                Ok(operands) => self.operation(expr, operands),
                Err(interrupted) => interrupted,
            },
        }
    }

    /// Types operands in order. If one never yields, the error is what is left of their evaluation.
    fn operands(&mut self, operands: &[Expr], span: Span) -> Result<Vec<Expr>, Expr> {
        let typed: Vec<_> = operands
            .iter()
            .map_while(|operand| self.state.is_reached().then(|| self.expr(operand)))
            .collect();
        if self.state.is_reached() { Ok(typed) } else { Err(sequence(typed, span)) }
    }

    /// Types a node that evaluates all its operands and then acts.
    fn operation(&mut self, expr: &Expr, mut operands: Vec<Expr>) -> Expr {
        let span = expr.span;
        if let Some(refined) =
            expr.kind.builtin().and_then(|it| super::gamma::refine(it, &mut operands, span))
        {
            return refined;
        }
        let first = operands.first().map_or(Type::NEVER, |operand| operand.ty);
        let ty = match &expr.kind {
            ExprKind::Named(..) => Type::INTEGER,
            ExprKind::Address(_) => Type::VOID,
            ExprKind::SetLocal(local, _) => self.assign(*local, Binding::holding(first)),
            ExprKind::UnbindLocal(local) => self.assign(*local, Binding::UNBOUND),
            ExprKind::Global(global) => return self.read_global(*global, span),
            ExprKind::SetGlobal(global, _) => {
                self.specialiser.assign_global(*global, first);
                Type::VOID
            }
            ExprKind::UnbindGlobal(_) => Type::VOID,
            ExprKind::Break => {
                self.breaks.last_mut().into_iter().for_each(|exit| exit.join(&self.state));
                Type::NEVER
            }
            ExprKind::Return(_) => {
                self.returned |= first;
                Type::NEVER
            }
            ExprKind::Fail(..) => Type::NEVER,
            ExprKind::Expect(types, ..) if first.types().is_within(*types) => return operands.remove(0),
            ExprKind::Expect(types, ..) => {
                self.state =
                    std::mem::take(&mut self.state).assuming(operands[0].as_local(), first.only(*types));
                first.only(*types)
            }
            ExprKind::Arithmetic(operator, _) => arithmetic(*operator, first, operands[1].ty),
            ExprKind::Compare(..) => Type::BOOLEAN,
            ExprKind::Identical(_) => {
                if first.types().overlaps(operands[1].ty.types()) {
                    Type::BOOLEAN
                } else {
                    return sequence(operands.into_iter().chain([Expr::constant(false, span)]), span);
                }
            }
            ExprKind::Concat(_) => return concat(operands, span),
            ExprKind::Arguments(_) => {
                Type::multifield(operands.iter().fold(Types::NONE, |all, it| all | as_arguments(it)))
            }
            ExprKind::Spread(..) => first,
            ExprKind::Builtin(builtin, _) if Expr::any_spread(&operands) => {
                Type::returned(builtin.returns, [Type::VALUE])
            }
            ExprKind::Builtin(builtin, _) => Type::returned(builtin.returns, field_sources(expr, &operands)),
            ExprKind::Call(callee, _) => {
                let (clone, result) = self.specialiser.call(self.id, *callee, &operands, self.is_in_guard);
                return Expr::call(clone, operands, span).typed(result);
            }
            _ => unreachable!("other nodes control their operands, or were removed by the linker"),
        };
        expr.with_operands(operands).typed(ty)
    }

    fn read(&mut self, local: LocalId, span: Span) -> Expr {
        let Binding { ty, may_be_unbound } = self.state.get(local);
        if ty.is_never() {
            let message = format!("Variable ?{} is unbound.", self.function.locals[local].name);
            return Expr::fail("PRCCODE5", message, span).typed(Type::NEVER);
        }
        self.state.set(local, Binding::holding(ty));
        Expr::new(ExprKind::Local(local, if may_be_unbound { Read::Checked } else { Read::Shared }), span)
            .typed(ty)
    }

    fn read_global(&mut self, global: Global, span: Span) -> Expr {
        let read = Expr::new(ExprKind::Global(global), span);
        match self.specialiser.read_global(self.id, global) {
            // Nothing gives it a value. A variable says so itself, by name, when it is read.
            Type::NEVER => sequence(
                [read, Expr::fail("GLOBLDEF1", "A global is unbound.", span).typed(Type::NEVER)],
                span,
            ),
            ty => read.typed(ty),
        }
    }

    fn assign(&mut self, local: LocalId, binding: Binding) -> Type {
        self.state.set(local, binding);
        self.catches.iter_mut().for_each(|state| state.widen(local, binding));
        Type::VOID
    }

    fn while_loop(&mut self, source: &Expr, [condition, body]: &[Expr; 2]) -> Expr {
        let head = self.enter_loop(source);
        let (condition, if_true, if_false) = self.condition(condition);
        if !if_true.is_reached() {
            self.state = if_false;
            return sequence([condition, Expr::void(source.span)], source.span);
        }
        let is_endless = !if_false.is_reached();
        self.state = if_true;
        let body = self.loop_body(source, body, &head, if_false);
        let parts = if is_endless {
            [Expr::constant(true, source.span), discard(sequence([condition, body], source.span))]
        } else {
            [condition, body]
        };
        let ty = if self.state.is_reached() { Type::VOID } else { Type::NEVER };
        source.with_operands(parts).typed(ty)
    }

    /// A loop over integers or fields, whose last operand is its body.
    fn bounded_loop(&mut self, source: &Expr) -> Expr {
        let (range, body) = source.operands().split_at(source.operands().len() - 1);
        let mut operands = match self.operands(range, source.span) {
            Ok(operands) => operands,
            Err(interrupted) => return interrupted,
        };
        let variables = match source.kind {
            ExprKind::ForEach { field, index, .. } => {
                vec![(field, operands[0].ty.field()), (index, Type::INTEGER)]
            }
            ExprKind::Count(counter, _) => vec![(counter, Type::INTEGER)],
            _ => Vec::new(),
        };
        if variables.iter().any(|(_, ty)| ty.is_never()) {
            return sequence(operands.into_iter().chain([Expr::void(source.span)]), source.span);
        }
        let head = self.enter_loop(source);
        variables.into_iter().for_each(|(local, ty)| self.state.set(local, Binding::holding(ty)));
        operands.push(self.loop_body(source, &body[0], &head, head.clone()));
        source.with_operands(operands).typed(Type::VOID)
    }

    fn enter_loop(&mut self, source: &Expr) -> State {
        if let Some(back_edge) = self.back_edges.get(&std::ptr::from_ref(source)) {
            self.state.join(back_edge);
        }
        self.state.clone()
    }

    /// Types a loop's body, and leaves the state after the loop, which `exit` or a `break` leads to.
    fn loop_body(&mut self, source: &Expr, body: &Expr, head: &State, exit: State) -> Expr {
        self.breaks.push(exit);
        let body = discard(self.expr(body));
        let mut next_head = head.clone();
        next_head.join(&self.state);
        if next_head != *head {
            self.is_settled = false;
            self.back_edges.insert(source, next_head);
        }
        self.state = self.breaks.pop().unwrap_or_default();
        body
    }

    fn catch(&mut self, [body, handler]: &[Expr; 2], span: Span) -> Expr {
        self.catches.push(self.state.clone());
        let body = self.expr(body);
        let on_error = self.catches.pop().unwrap_or_default();
        let on_success = std::mem::replace(&mut self.state, on_error);
        let handler = self.expr(handler);
        self.state.join(&on_success);
        let ty = body.ty | handler.ty;
        Expr::new(ExprKind::Catch(Box::new([body, handler])), span).typed(ty)
    }
}

fn arithmetic(operator: Arithmetic, left: Type, right: Type) -> Type {
    match operator {
        Arithmetic::Divide => Type::FLOAT,
        Arithmetic::Quotient => Type::INTEGER,
        _ => (left & right & Type::INTEGER) | ((left | right) & Type::FLOAT),
    }
}

fn concat(mut parts: Vec<Expr>, span: Span) -> Expr {
    if let Some(fields) = parts.iter().map(|part| part.as_constant().cloned()).collect::<Option<Constant>>() {
        return Expr::constant(fields, span);
    }
    if parts.len() == 1 && parts[0].ty.is_within(Type::MULTIFIELD) {
        return parts.remove(0);
    }
    let fields = parts.iter().fold(Types::NONE, |all, part| all | part.ty.spread());
    Expr::new(ExprKind::Concat(parts), span).typed(Type::multifield(fields))
}

/// The kinds of argument that one item of an argument list adds.
fn as_arguments(item: &Expr) -> Types {
    if matches!(item.kind, ExprKind::Spread(..)) { item.ty.field().types() } else { item.ty.types() }
}

/// The types of a built-in's arguments, without its indices, which do not end up in its result.
fn field_sources<'e>(call: &'e Expr, arguments: &'e [Expr]) -> impl Iterator<Item = Type> + 'e {
    let is_index =
        |at| call.kind.builtin().and_then(|it| it.parameter(at)).is_some_and(|it| it.types == Types::INTEGER);
    arguments.iter().enumerate().filter(move |(at, _)| !is_index(*at)).map(|(_, argument)| argument.ty)
}
