//! Dynamically scoped variables. Each name has one slot, and a binding keeps what it hides on a stack.
//!
//! An error does not end the scopes that it leaves. Whatever catches it, or passes it out of Gamma, calls `unwind`.

use super::failure::{undefined_symbol, wrong_type};
use super::function::predefined_function;
use super::list::prepend;
use super::{NIL, Tables, UNDEFINED, name_of, symbol_named};
use crate::context::Context;
use crate::value::NameMap;
use crate::{Error, Kind, Result, Value};
use clp_front::table::gamma::constant;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Variable,
    /// An optional catch-all that was given nothing. It reads as `nil`, yet is undefined.
    Omitted,
    Constant,
    /// It holds a function that compiled code calls directly.
    Compiled,
    Unbound,
    /// It has not yet been looked up among the predefined names.
    Untouched,
}

#[derive(Clone)]
struct Slot {
    value: Value,
    status: Status,
    /// The height of the stack just after this binding was made. A global's is zero.
    height: usize,
}

const UNTOUCHED: Slot = Slot { value: NIL, status: Status::Untouched, height: 0 };

pub(crate) struct Variables {
    slots: Vec<Slot>,
    hidden: Vec<(usize, Slot)>,
    /// For each open scope, the height of the stack when it began.
    scopes: Vec<usize>,
    /// The slot of each symbol. It is filled when a name is first looked up at run time.
    by_name: NameMap<usize>,
    /// The symbols of the slots after those of the program.
    added: Vec<Value>,
}

impl Variables {
    pub(super) fn new(tables: &Tables) -> Self {
        let slots = vec![UNTOUCHED; tables.variables.len()];
        Self { slots, hidden: Vec::new(), scopes: Vec::new(), by_name: NameMap::default(), added: Vec::new() }
    }

    /// Ends all scopes but the first so many.
    pub(crate) fn unwind(&mut self, depth: usize) {
        let Some(&height) = self.scopes.get(depth) else { return };
        self.scopes.truncate(depth);
        for (variable, slot) in self.hidden.drain(height..).rev() {
            self.slots[variable] = slot;
        }
    }
}

fn name(variable: usize, cx: &Context) -> &str {
    let known = cx.program.gamma.variables;
    let added = || name_of(&cx.gamma.variables.added[variable - known.len()]).unwrap_or_default();
    known.get(variable).copied().unwrap_or_else(added)
}

/// The number of a symbol's variable, which is added if it is new.
pub(super) fn variable_of(symbol: &Value, cx: &mut Context) -> Result<i64> {
    if name_of(symbol).is_none() || *symbol == NIL {
        return Err(wrong_type("A variable's name", "to be a symbol", symbol));
    }
    let Variables { slots, by_name, added, .. } = &mut cx.gamma.variables;
    if by_name.is_empty() {
        by_name.extend(cx.program.gamma.variables.iter().map(|name| symbol_named(name)).zip(0..));
    }
    let variable = by_name.entry(symbol.clone()).or_insert_with(|| {
        added.push(symbol.clone());
        slots.push(UNTOUCHED);
        slots.len() - 1
    });
    Ok(*variable as i64)
}

fn predefined(name: &str, cx: &Context) -> (Value, Status) {
    let strings = |texts: Vec<String>| prepend(texts.into_iter().map(Value::from), NIL);
    let value = match name {
        "_last_error_" => Some(NIL),
        "argv" if cx.io.owns_process => {
            Some(strings(std::env::args_os().map(|it| it.to_string_lossy().into()).collect()))
        }
        "argv" => Some(NIL),
        "_require_path_" => Some(strings(vec![String::new()])),
        "_load_extensions_" => Some(strings(vec![".g".into(), String::new()])),
        _ => predefined_function(name, cx),
    };
    let variable = || value.map_or((NIL, Status::Unbound), |value| (value, Status::Variable));
    constant(name).as_ref().map(Value::of_constant).map_or_else(variable, |value| (value, Status::Constant))
}

fn slot(variable: i64, cx: &mut Context) -> &mut Slot {
    let variable = variable as usize;
    if cx.gamma.variables.slots[variable].status == Status::Untouched {
        let (value, status) = predefined(name(variable, cx), cx);
        cx.gamma.variables.slots[variable] = Slot { value, status, height: 0 };
    }
    &mut cx.gamma.variables.slots[variable]
}

#[inline(always)]
pub fn get(variable: i64, cx: &mut Context) -> Result<Value> {
    let slot = &cx.gamma.variables.slots[variable as usize];
    if matches!(slot.status, Status::Unbound | Status::Untouched) {
        return get_unbound(variable, cx);
    }
    Ok(slot.value.clone())
}

#[cold]
fn get_unbound(variable: i64, cx: &mut Context) -> Result<Value> {
    bound_value(variable, cx).ok_or_else(|| undefined_symbol(name(variable as usize, cx)))
}

pub(super) fn bound_value(variable: i64, cx: &mut Context) -> Option<Value> {
    let slot = slot(variable, cx);
    (slot.status != Status::Unbound).then(|| slot.value.clone())
}

#[inline(always)]
pub fn set(variable: i64, value: Value, cx: &mut Context) -> Result<()> {
    let slot = &mut cx.gamma.variables.slots[variable as usize];
    if slot.status != Status::Variable {
        return assign(variable, value, Status::Variable, cx);
    }
    slot.value = value;
    Ok(())
}

pub fn set_constant(variable: i64, value: Value, cx: &mut Context) -> Result<()> {
    assign(variable, value, Status::Constant, cx)
}

#[cold]
fn assign(variable: i64, value: Value, status: Status, cx: &mut Context) -> Result<()> {
    let slot = slot(variable, cx);
    let reason = match slot.status {
        Status::Constant => "is a constant",
        Status::Compiled => "is compiled as a function that never changes; assign it by name in the source",
        _ => {
            (slot.value, slot.status) = (value, status);
            return Ok(());
        }
    };
    Err(Error::new("GAMMA4", format!("Cannot assign {}, which {reason}.", name(variable as usize, cx))))
}

/// Assigns the global variable, whatever bindings hide it. `is_final` if compiled code relies on the value.
pub fn define(variable: i64, value: Value, is_final: bool, cx: &mut Context) -> Result<Value> {
    let swap_with_global = |cx: &mut Context| {
        let Variables { slots, hidden, .. } = &mut cx.gamma.variables;
        if let Some((_, global)) = hidden.iter_mut().find(|(hidden, _)| *hidden == variable as usize) {
            std::mem::swap(global, &mut slots[variable as usize]);
        }
    };
    swap_with_global(cx);
    let result =
        assign(variable, value.clone(), if is_final { Status::Compiled } else { Status::Variable }, cx);
    swap_with_global(cx);
    result.map(|()| value)
}

/// Whether `undefined_p` holds of a variable.
pub fn has_no_value(variable: i64, cx: &mut Context) -> bool {
    let slot = slot(variable, cx);
    matches!(slot.status, Status::Unbound | Status::Omitted) || slot.value == UNDEFINED
}

#[inline]
pub fn enter_scope(cx: &mut Context) {
    let variables = &mut cx.gamma.variables;
    variables.scopes.push(variables.hidden.len());
}

#[inline]
pub fn leave_scope(cx: &mut Context) {
    unwind(scope_depth(cx) - 1, cx);
}

#[inline]
pub fn scope_depth(cx: &mut Context) -> i64 {
    cx.gamma.variables.scopes.len() as i64
}

#[inline]
pub fn unwind(depth: i64, cx: &mut Context) {
    cx.gamma.variables.unwind(depth as usize);
}

/// Binds a variable until the innermost scope ends. Void stands for a catch-all that was given nothing.
pub fn bind(variable: i64, value: Value, cx: &mut Context) {
    let Variables { slots, hidden, scopes, .. } = &mut cx.gamma.variables;
    let slot = &mut slots[variable as usize];
    if scopes.last().is_some_and(|&scope| slot.height <= scope) {
        hidden.push((variable as usize, std::mem::replace(slot, UNTOUCHED)));
        slot.height = hidden.len();
    }
    (slot.value, slot.status) =
        if value.kind() == Kind::Void { (NIL, Status::Omitted) } else { (value, Status::Variable) };
}

pub fn set_named(symbol: &Value, value: Value, cx: &mut Context) -> Result<Value> {
    set(variable_of(symbol, cx)?, value.clone(), cx)?;
    Ok(value)
}

pub fn undefined_symbol_p(symbol: &Value, cx: &mut Context) -> bool {
    variable_of(symbol, cx).is_ok_and(|variable| bound_value(variable, cx).is_none())
}

pub fn constant_p(symbol: &Value, cx: &mut Context) -> bool {
    variable_of(symbol, cx).is_ok_and(|variable| slot(variable, cx).status == Status::Constant)
}
