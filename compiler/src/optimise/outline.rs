//! Outlining: moves regions of a long function into functions of their own, since rustc and LLVM take more than
//! linear time over one.
//!
//! A part takes the locals that are live where its region starts. If it has more to tell than the region's value,
//! because it assigns locals or jumps, it gives a list: which way it left, the value, and those locals.

use std::collections::{BTreeSet, HashMap, HashSet};

use clp_front::ir::{Comparison, Expr, ExprKind, Function, FunctionId, Local, LocalId, Table, Type};
use clp_front::source::Span;
use clp_front::table::Builtin;

use super::liveness::{Borders, live_at_borders};
use super::simplify::{discard, sequence};
use super::storage::{local_types, optional_locals};
use super::{Effects, Parameter, Specialised, Temperature};

/// A function with more nodes than this is cut up. A call of a part costs time, so hot code is allowed more.
fn max_nodes(temperature: Temperature) -> usize {
    match temperature {
        Temperature::Hot => 2_000,
        Temperature::Cold => 800,
    }
}

pub(super) fn bound_sizes(functions: &mut Table<FunctionId, Specialised>) {
    for id in functions.ids() {
        if functions[id].function.body.size() > max_nodes(functions[id].temperature) {
            split(id, functions);
        }
    }
}

fn split(id: FunctionId, functions: &mut Table<FunctionId, Specialised>) {
    let types = local_types(&functions[id]);
    let mut body = functions[id].function.body.take();
    let mut regions = HashSet::new();
    choose_regions(&mut body, max_nodes(functions[id].temperature), &mut regions);
    let borders = live_at_borders(&mut body, &functions[id].function.locals, &regions);
    let optional = optional_locals(&body);
    Outliner { id, functions, types, optional, borders, parts: 1 }.visit(&mut body, false);
    functions[id].function.body = body;
}

/// Picks regions from the inside out, by their addresses. Gives the size that is left of `expr` without them.
fn choose_regions(expr: &mut Expr, max: usize, regions: &mut HashSet<*const Expr>) -> usize {
    if matches!(expr.kind, ExprKind::Sequence(_) | ExprKind::Concat(_)) && expr.size() > max {
        gather(expr, max / 2);
    }
    let mut sizes: Vec<_> = expr
        .operands_mut()
        .iter_mut()
        .map(|it| (choose_regions(it, max, regions), std::ptr::from_ref(it)))
        .collect();
    let mut size = 1 + sizes.iter().map(|(size, _)| size).sum::<usize>();
    let limit = if size > max { max / 2 } else { size };
    sizes.sort_by_key(|(size, _)| *size);
    while let Some((largest, operand)) = sizes.pop().filter(|(it, _)| size > limit && *it > max / 16) {
        regions.insert(operand);
        size -= largest - 1;
    }
    size
}

/// Nests the runs of small operands of a sequence or a `create$`, so that each can be a region.
fn gather(expr: &mut Expr, run_nodes: usize) {
    let (span, whole) = (expr.span, expr.ty);
    let is_sequence = matches!(expr.kind, ExprKind::Sequence(_));
    let (ExprKind::Sequence(operands) | ExprKind::Concat(operands)) = &mut expr.kind else { return };
    let (mut runs, mut room) = (Vec::<Vec<Expr>>::new(), 0);
    for operand in operands.drain(..) {
        let size = operand.size();
        if size > room {
            runs.push(Vec::new());
            room = run_nodes;
        }
        room = room.saturating_sub(size);
        runs.last_mut().into_iter().zip([operand]).for_each(|(run, operand)| run.push(operand));
    }
    operands.extend(runs.into_iter().map(|mut run| match &run[..] {
        [] | [_] => run.remove(0),
        [.., last] if is_sequence => Expr { ty: last.ty, kind: ExprKind::Sequence(run), span },
        _ => Expr { ty: whole, kind: ExprKind::Concat(run), span },
    }));
}

/// The ways out of a region.
#[derive(Clone, Copy, PartialEq)]
enum Exit {
    End,
    Break,
    Return,
}

struct Outliner<'a> {
    id: FunctionId,
    functions: &'a mut Table<FunctionId, Specialised>,
    types: Table<LocalId, Type>,
    /// The locals that may be read while unbound, which no value can stand for.
    optional: HashSet<LocalId>,
    borders: HashMap<*const Expr, Borders>,
    parts: usize,
}

impl Outliner<'_> {
    /// `is_caught` says whether a handler around `expr` would see what it had assigned before an error.
    fn visit(&mut self, expr: &mut Expr, is_caught: bool) {
        let catches = matches!(expr.kind, ExprKind::Catch(_));
        for (at, operand) in expr.operands_mut().iter_mut().enumerate() {
            self.visit(operand, is_caught || (catches && at == 0));
        }
        if let Some(borders) = self.borders.remove(&std::ptr::from_ref(expr)) {
            self.outline(expr, &borders, is_caught);
        }
    }

    fn outline(&mut self, region: &mut Expr, borders: &Borders, is_caught: bool) {
        let (mut mentioned, mut assigned) = (BTreeSet::new(), BTreeSet::new());
        region.walk(&mut |expr| {
            mentioned.extend(expr.kind.local());
            assigned.extend(expr.kind.local().filter(|_| !matches!(expr.kind, ExprKind::Local(..))));
        });
        let live = |locals: &BTreeSet<LocalId>, at: &BTreeSet<LocalId>| Vec::from_iter(locals & at);
        let inputs = live(&mentioned, &borders.before);
        let breaks = has_break(region);
        let at_end = if region.ty.is_never() { Vec::new() } else { live(&assigned, &borders.after) };
        let at_break = if breaks { live(&assigned, &borders.after_loop) } else { Vec::new() };
        let crosses_optional =
            inputs.iter().chain(&at_end).chain(&at_break).any(|it| self.optional.contains(it));
        if crosses_optional
            || (is_caught && !assigned.is_empty())
            || matches!(region.kind, ExprKind::Spread(..))
        {
            return;
        }

        let mut returned = Type::NEVER;
        region.walk(&mut |expr| {
            if let ExprKind::Return(value) = &expr.kind {
                returned |= value.ty;
            }
        });
        let (span, ty) = (region.span, region.ty);
        if at_end.is_empty() && !breaks && returned.is_never() {
            *region = self.call_part(region.take(), &inputs);
            return;
        }
        let mut body = region.take();
        self.redirect_jumps(&mut body, &at_break, false);
        if !ty.is_never() {
            let (mut steps, value) = self.remembered(body);
            steps.push(self.pack(Exit::End, value, &at_end));
            body = sequence(steps, span);
        }
        let call = self.call_part(body, &inputs).typed(Type::ARGUMENTS);
        let (mut steps, list) = self.remembered(call);
        let jump = |kind| Expr::new(kind, span).typed(Type::NEVER);
        let mut exits = Vec::new();
        if !returned.is_never() {
            exits.push((Exit::Return, jump(ExprKind::Return(field(&list, 1, returned).into()))));
        }
        if breaks {
            exits.push((Exit::Break, self.unpack(&list, &at_break, jump(ExprKind::Break))));
        }
        if !ty.is_never() {
            exits.push((Exit::End, self.unpack(&list, &at_end, field(&list, 1, ty))));
        }
        let last = exits.pop().map(|(_, last)| last);
        steps.extend(exits.into_iter().map(|(exit, then)| {
            let way = field(&list, 0, Type::INTEGER);
            let is_taken = way.compare(Comparison::Equal, Expr::constant(exit as i64, span));
            Expr::branch(is_taken.typed(Type::BOOLEAN), then, Expr::void(span)).typed(Type::VOID)
        }));
        *region = sequence(steps.into_iter().chain(last), span);
    }

    /// Turns the jumps that leave a region into returns from its part.
    fn redirect_jumps(&self, expr: &mut Expr, at_break: &[LocalId], is_in_loop: bool) {
        let body = expr.operands().len().checked_sub(1).filter(|_| expr.kind.is_loop());
        for (at, operand) in expr.operands_mut().iter_mut().enumerate() {
            self.redirect_jumps(operand, at_break, is_in_loop || Some(at) == body);
        }
        let list = match &mut expr.kind {
            ExprKind::Return(value) => self.pack(Exit::Return, value.take(), &[]),
            ExprKind::Break if !is_in_loop => self.pack(Exit::Break, Expr::void(expr.span), at_break),
            _ => return,
        };
        expr.kind = ExprKind::Return(list.into());
    }

    fn pack(&self, exit: Exit, value: Expr, locals: &[LocalId]) -> Expr {
        let span = value.span;
        let locals = locals.iter().map(|&local| self.read(local, span));
        let fields = [Expr::constant(exit as i64, span), value].into_iter().chain(locals);
        Expr::new(ExprKind::Arguments(fields.collect()), span).typed(Type::ARGUMENTS)
    }

    fn unpack(&self, list: &Expr, locals: &[LocalId], then: Expr) -> Expr {
        let set = |(at, &local): (usize, &LocalId)| {
            Expr::set(local, field(list, at + 2, self.types[local])).typed(Type::VOID)
        };
        sequence(locals.iter().enumerate().map(set).chain([then]), list.span)
    }

    fn read(&self, local: LocalId, span: Span) -> Expr {
        Expr::local(local, span).typed(self.types[local])
    }

    /// The step that evaluates `value`, and an expression that yields it afterwards.
    fn remembered(&mut self, value: Expr) -> (Vec<Expr>, Expr) {
        let span = value.span;
        if value.ty == Type::VOID {
            return (vec![discard(value)], Expr::void(span));
        }
        let local = self.functions[self.id].function.add_local("outcome");
        self.types.push(value.ty);
        (vec![Expr::set(local, value).typed(Type::VOID)], self.read(local, span))
    }

    /// Makes a function of `body`, with locals of its own, and gives a call of it.
    fn call_part(&mut self, mut body: Expr, inputs: &[LocalId]) -> Expr {
        let whole = &self.functions[self.id];
        let (span, mut result) = (whole.function.span, body.ty);
        self.parts += 1;
        let mut function = Function {
            description: whole.function.description.clone(),
            never_nests: whole.function.never_nests,
            ..Function::new(format!("{} part {}", whole.function.name, self.parts), span)
        };
        let mut renumbered = HashMap::new();
        let mut renumber = |local: &mut LocalId| {
            let own = || Local { name: whole.function.locals[*local].name.clone(), ty: self.types[*local] };
            *local = *renumbered.entry(*local).or_insert_with(|| function.locals.push(own()));
        };
        let mut parameters = inputs.to_vec();
        parameters.iter_mut().for_each(&mut renumber);
        body.rewrite(&mut |expr| match &mut expr.kind {
            ExprKind::Local(local, _)
            | ExprKind::SetLocal(local, _)
            | ExprKind::UnbindLocal(local)
            | ExprKind::Count(local, _) => renumber(local),
            ExprKind::ForEach { field, index, .. } => [field, index].into_iter().for_each(&mut renumber),
            ExprKind::Return(value) => result |= value.ty,
            _ => {}
        });
        let part = Specialised {
            function: Function { parameters, body, ..function },
            parameters: inputs.iter().map(|&it| Parameter { ty: self.types[it], is_owned: false }).collect(),
            result,
            effects: Effects::default(),
            is_part: true,
            ..*whole
        };
        let arguments = inputs.iter().map(|&local| self.read(local, span)).collect();
        Expr::call(self.functions.push(part), arguments, span).typed(result)
    }
}

fn field(list: &Expr, at: usize, ty: Type) -> Expr {
    if ty == Type::VOID {
        return Expr::void(list.span);
    }
    Expr::builtin(Builtin::Argument, [list.clone(), Expr::index(at, list.span)], list.span).typed(ty)
}

/// Whether it breaks out of a loop around it.
fn has_break(expr: &Expr) -> bool {
    let operands = expr.operands();
    let outside_loops = &operands[..operands.len() - usize::from(expr.kind.is_loop())];
    matches!(expr.kind, ExprKind::Break) || outside_loops.iter().any(has_break)
}
