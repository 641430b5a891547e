//! Runs code by walking its tree.

use std::mem::ManuallyDrop;

use clp_front::ir::{Arithmetic, Comparison, Demand, FunctionId, Logic};

use super::calls::call_checked;
use super::code::{Code, Condition, Node};
use crate::context::Context;
use crate::core::builtins::arithmetic;
use crate::core::builtins::sort::sort_with;
use crate::error::At as _;
use crate::globals::UNBOUND;
use crate::program::Global;
use crate::value::Borrowed;
use crate::{Error, Multifield, Number, Result, Value};

/// So many locals or arguments need no allocation.
const FEW: usize = 6;

/// What cuts an evaluation short.
enum Jump {
    Break,
    Return(Value),
    /// With the line where it arose.
    Error(Error, u32),
}

/// The frame holds the [`Jump`], so that an outcome fits in two registers.
struct Jumped;

type Outcome<T = Value> = Result<T, Jumped>;

/// One call.
struct Frame<'a> {
    code: &'a Code,
    locals: &'a mut [Value],
    jump: Option<Jump>,
}

impl Code {
    pub fn call(&self, arguments: &[Value], cx: &mut Context) -> Result<Value> {
        with_room(self.locals.len(), |locals| {
            // A rule is passed void for a variable that the alternative which matched does not bind.
            let given =
                self.parameters.iter().zip(arguments).filter(|(_, argument)| **argument != Value::VOID);
            given.for_each(|(&local, argument)| locals[local] = argument.clone());
            self.run(locals, cx)
        })
    }

    #[inline(never)]
    fn call_moving(&self, arguments: &mut [Value], cx: &mut Context) -> Result<Value> {
        with_room(self.locals.len(), |locals| {
            self.parameters
                .iter()
                .zip(arguments)
                .for_each(|(&local, value)| std::mem::swap(&mut locals[local], value));
            self.run(locals, cx)
        })
    }

    #[inline(always)]
    fn run(&self, locals: &mut [Value], cx: &mut Context) -> Result<Value> {
        cx.poll()?;
        let (mut frame, depth) = (Frame { code: self, locals, jump: None }, cx.interpreter.running.len());
        if let Some(owner) = self.owner {
            cx.interpreter.running.push(owner);
        }
        let outcome = frame.eval(&self.body, cx);
        cx.interpreter.running.truncate(depth);
        outcome.or_else(|Jumped| self.land(frame.jump, cx))
    }

    #[inline(never)]
    fn land(&self, jump: Option<Jump>, cx: &mut Context) -> Result<Value> {
        match (jump, &self.origin) {
            (Some(Jump::Return(value)), _) => Ok(value),
            (Some(Jump::Error(error, line)), Some((description, file))) if line > 0 => {
                Err(error.at(cx.session().origin(description, file), line))
            }
            (Some(Jump::Error(error, _)), _) => Err(error),
            (Some(Jump::Break) | None, _) => Ok(Value::VOID),
        }
    }
}

#[inline(always)]
fn with_room<T>(count: usize, fill: impl FnOnce(&mut [Value]) -> T) -> T {
    // Only the values in use are dropped, and in line. Nothing else is left to drop, unless `fill` unwinds.
    let (mut few, mut many) = (ManuallyDrop::new([UNBOUND; FEW]), Vec::new());
    if count > FEW {
        many.resize(count, UNBOUND);
    }
    let room = few.get_mut(..count).unwrap_or(&mut many);
    let result = fill(room);
    room.iter_mut().for_each(|value| *value = UNBOUND);
    result
}

impl Frame<'_> {
    /// The value of a leaf, as most operands are, unless it is void or fails its check.
    #[inline(always)]
    fn leaf<'a>(&'a self, node: &'a Node) -> Option<&'a Value> {
        match node {
            Node::Constant(value) => Some(value),
            Node::CheckedLocal(local, types, _) => {
                Some(&self.locals[*local]).filter(|value| value.is(*types))
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn eval(&mut self, node: &Node, cx: &mut Context) -> Outcome {
        match self.leaf(node) {
            Some(value) => Ok(value.clone()),
            None => self.eval_branch(node, cx),
        }
    }

    /// Looks at a node's value, without copying that of a leaf.
    #[inline(always)]
    fn inspect<T>(&mut self, node: &Node, cx: &mut Context, look: impl FnOnce(&Value) -> T) -> Outcome<T> {
        match self.leaf(node) {
            Some(value) => Ok(look(value)),
            None => Ok(look(&self.eval_branch(node, cx)?)),
        }
    }

    #[inline(always)]
    fn number(&mut self, node: &Node, cx: &mut Context) -> Outcome<Number> {
        self.inspect(node, cx, Value::to_number)
    }

    #[inline(always)]
    fn holds(&mut self, node: &Node, cx: &mut Context) -> Outcome<bool> {
        match node {
            Node::Condition(condition) => self.decide(condition, cx),
            _ => self.inspect(node, cx, Value::is_true),
        }
    }

    fn decide(&mut self, condition: &Condition, cx: &mut Context) -> Outcome<bool> {
        Ok(match condition {
            Condition::IsType(types, operand) => self.inspect(operand, cx, |value| value.is(*types))?,
            Condition::Truth(sense, operand) => self.holds(operand, cx)? == *sense,
            Condition::Logic(logic, operands) => {
                let settling = *logic == Logic::Or;
                for operand in operands {
                    if self.holds(operand, cx)? == settling {
                        return Ok(settling);
                    }
                }
                !settling
            }
            Condition::Compare(comparison, [left, right]) => {
                compare(*comparison, self.number(left, cx)?, self.number(right, cx)?)
            }
            Condition::Identical([left, right]) => {
                let left = self.eval(left, cx)?;
                self.inspect(right, cx, |right| left == *right)?
            }
        })
    }

    fn eval_branch(&mut self, node: &Node, cx: &mut Context) -> Outcome {
        if cx.stack_is_low() {
            return self.eval_on_new_stack(node, cx);
        }
        Ok(match node {
            Node::SetLocal(local, value) => {
                self.locals[*local] = self.eval(value, cx)?;
                Value::VOID
            }
            Node::Global(global) => cx.global(*global).clone(),
            Node::Sequence(steps, last) => {
                for step in steps {
                    self.eval(step, cx)?;
                }
                return self.eval(last, cx);
            }
            Node::If(parts) => {
                let branch = if self.holds(&parts[0], cx)? { 1 } else { 2 };
                return self.eval(&parts[branch], cx);
            }
            Node::Expect(types, checked, line) => match self.eval(&checked.1, cx)? {
                value if value.is(*types) => value,
                value => return Err(self.failing(mismatch(&value, *types, checked.0), *line)),
            },
            Node::Condition(condition) => self.decide(condition, cx)?.into(),
            Node::Arithmetic(operator, operands, line) => {
                let (left, right) = (self.number(&operands[0], cx)?, self.number(&operands[1], cx)?);
                calculate(*operator, left, right).map_err(|error| self.failing(error, *line))?.into()
            }
            Node::Builtin(call, arguments, line) => return self.builtin(*call, arguments, *line, cx),
            Node::Call(function, arguments, line) => return self.call(*function, arguments, *line, cx),
            Node::Return(value) => {
                let value = self.eval(value, cx)?;
                return Err(self.jumping(Jump::Return(value)));
            }
            _ => return self.eval_rare(node, cx),
        })
    }

    #[cold]
    #[inline(never)]
    fn eval_on_new_stack(&mut self, node: &Node, cx: &mut Context) -> Outcome {
        cx.on_new_stack(|cx| Ok(self.eval_branch(node, cx)))
            .unwrap_or_else(|error| Err(self.failing(error, 0)))
    }

    /// Kept apart so that the frames of the common nodes are small.
    #[inline(never)]
    fn eval_rare(&mut self, node: &Node, cx: &mut Context) -> Outcome {
        match node {
            Node::CheckedLocal(_, _, in_full) => self.eval_branch(in_full, cx),
            Node::Local(local, line) if self.locals[*local] == UNBOUND => {
                Err(self.failing(Error::unbound("PRCCODE5", &self.code.locals[*local]), *line))
            }
            Node::Local(local, _) => Ok(self.locals[*local].clone()),
            Node::UnbindLocal(local) => {
                self.locals[*local] = UNBOUND;
                Ok(Value::VOID)
            }
            Node::Variable(variable, line) => {
                read_variable(variable, cx).map_err(|error| self.failing(error, *line))
            }
            Node::SetGlobal(global, value) => {
                match (global, value.as_ref().map(|value| self.eval(value, cx)).transpose()?) {
                    (Ok(global), value) => cx.set_global(*global, value.unwrap_or(UNBOUND)),
                    (Err(name), Some(value)) => drop(cx.interpreter.variables.insert(name.clone(), value)),
                    (Err(name), None) => drop(cx.interpreter.variables.remove(name)),
                }
                Ok(Value::VOID)
            }
            Node::While(parts) => {
                while self.holds(&parts[0], cx)? && self.round(&parts[1], cx)? {}
                Ok(Value::VOID)
            }
            Node::Count(counter, parts) => {
                for count in self.eval(&parts[0], cx)?.to_i64()..=self.eval(&parts[1], cx)?.to_i64() {
                    self.locals[*counter] = count.into();
                    if !self.round(&parts[2], cx)? {
                        break;
                    }
                }
                Ok(Value::VOID)
            }
            Node::ForEach { field, index, parts } => {
                for (value, position) in self.eval(&parts[0], cx)?.fields().iter().zip(1_i64..) {
                    (self.locals[*field], self.locals[*index]) = (value.clone(), position.into());
                    if !self.round(&parts[1], cx)? {
                        break;
                    }
                }
                Ok(Value::VOID)
            }
            Node::Break => Err(self.jumping(Jump::Break)),
            Node::Catch(parts) => self.eval(&parts[0], cx).or_else(|Jumped| {
                let Some(Jump::Error(error, line)) =
                    self.jump.take_if(|jump| matches!(jump, Jump::Error(..)))
                else {
                    return Err(Jumped);
                };
                cx.catch(error).map_err(|error| self.failing(error, line))?;
                self.eval(&parts[1], cx)
            }),
            Node::Fail(code, message, line) => Err(self.failing(Error::new(code, &**message), *line)),
            Node::Concat(parts) => {
                Ok(Multifield::concat(&self.values(parts, cx)?.iter().collect::<Vec<_>>()).into())
            }
            Node::Arguments(parts) => Ok(Multifield::copy_of(&self.values(parts, cx)?, 0).into()),
            Node::SpreadBuiltin(builtin, arguments, line) => {
                call_checked(*builtin, &self.values(arguments, cx)?, cx)
                    .map_err(|error| self.failing(error, *line))
            }
            Node::Sort(compare, parts, line) => {
                let (values, compare) = (self.values(parts, cx)?, cx.code(*compare));
                let mut is_after = |pair: &[Value]| {
                    Ok(compare.call(&[Borrowed::new(pair).as_value().clone()], cx)?.is_true())
                };
                let sorted = sort_with(&values.iter().collect::<Vec<_>>(), |pair| is_after(pair));
                sorted.map(Value::from).map_err(|error| self.failing(error, *line))
            }
            _ => unreachable!("`eval` and `values` take the other nodes"),
        }
    }

    /// Runs the body of a loop, and tells whether to go on.
    #[inline(always)]
    fn round(&mut self, body: &Node, cx: &mut Context) -> Outcome<bool> {
        cx.poll().map_err(|error| self.failing(error, 0))?;
        match self.eval(body, cx) {
            Ok(_) => Ok(true),
            Err(Jumped) => self.jump.take_if(|jump| matches!(jump, Jump::Break)).map(|_| false).ok_or(Jumped),
        }
    }

    fn values(&mut self, parts: &[Node], cx: &mut Context) -> Outcome<Vec<Value>> {
        let mut values = Vec::with_capacity(parts.len());
        for part in parts {
            match part {
                Node::Spread(skipped, list) => {
                    values.extend(self.eval(list, cx)?.fields().iter().skip(*skipped).cloned())
                }
                _ => values.push(self.eval(part, cx)?),
            }
        }
        Ok(values)
    }

    #[inline(never)]
    fn builtin(
        &mut self,
        call: super::calls::Call,
        arguments: &[Node],
        line: u32,
        cx: &mut Context,
    ) -> Outcome {
        with_room(arguments.len(), |values| {
            for (value, argument) in values.iter_mut().zip(arguments) {
                *value = self.eval(argument, cx)?;
            }
            call(values, cx).map_err(|error| self.failing(error, line))
        })
    }

    #[inline(never)]
    fn call(&mut self, function: FunctionId, arguments: &[Node], line: u32, cx: &mut Context) -> Outcome {
        let result = with_room(arguments.len().max(FEW), |room| {
            for (value, argument) in room.iter_mut().zip(arguments) {
                *value = self.eval(argument, cx)?;
            }
            // An argument may have defined the function again.
            let code = cx.code(function);
            Ok(if code.starts_with_parameters && code.locals.len() <= room.len() {
                code.run(room, cx)
            } else {
                code.call_moving(room, cx)
            })
        });
        result?.map_err(|error| self.failing(error, line))
    }

    #[cold]
    fn failing(&mut self, error: Error, line: u32) -> Jumped {
        self.jumping(Jump::Error(error, line))
    }

    fn jumping(&mut self, jump: Jump) -> Jumped {
        self.jump = Some(jump);
        Jumped
    }
}

fn read_variable(variable: &Result<Global, Box<str>>, cx: &Context) -> Result<Value> {
    match variable {
        Ok(global) => cx.variable(*global).cloned(),
        Err(name) => {
            cx.interpreter.variables.get(name).cloned().ok_or_else(|| Error::unbound("EVALUATN1", name))
        }
    }
}

#[cold]
fn mismatch(value: &Value, types: crate::value::Types, demand: Demand) -> Error {
    match demand {
        Demand::Argument(function, position) => value.mismatch(types, function, position as u32),
        Demand::NotVoid => value.void_argument(),
        Demand::HasClass => value.without_class(),
    }
}

#[inline(always)]
fn calculate(operator: Arithmetic, left: Number, right: Number) -> Result<Number> {
    match operator {
        // CLIPS starts a sum at zero, which shows in -0.0 + -0.0.
        Arithmetic::Add if matches!(left, Number::Float(_)) => Ok(Number::Float(0.0) + left + right),
        Arithmetic::Add => Ok(left + right),
        Arithmetic::Subtract => Ok(left - right),
        Arithmetic::Multiply => Ok(left * right),
        Arithmetic::Divide => arithmetic::divide(left, right, &[]).map(Number::Float),
        Arithmetic::Quotient => arithmetic::div(left, right, &[]).map(Number::Integer),
        Arithmetic::Remainder => arithmetic::modulo(left, right),
    }
}

#[inline(always)]
fn compare(comparison: Comparison, left: Number, right: Number) -> bool {
    match comparison {
        Comparison::Equal => left == right,
        Comparison::NotEqual => left != right,
        Comparison::Less => left < right,
        Comparison::LessOrEqual => left <= right,
        Comparison::Greater => left > right,
        Comparison::GreaterOrEqual => left >= right,
    }
}
