//! A static profile: which functions are worth the build time that fast code costs.
//!
//! It guesses how often each function runs from who calls it and from inside how many loops. The most frequent
//! are *hot*, until they fill a budget. The rest are *cold*: they get no clones, and are written compactly.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash as _, Hasher as _};
use std::mem::discriminant;

use clp_front::ir::{Action, Expr, ExprKind, Function, FunctionId, Initial, Linkage, Program, Table};

use super::call_graph::{callees, components};

/// How many nodes the hot functions may have in all. Most programs have fewer.
const HOT_NODES: usize = 12_000;
/// Up to this size, even a function that runs once is hot: that costs little, and tells its callers its types.
const SMALL_NODES: usize = 100;

/// How many rounds a loop or a recursion is taken to make.
const ROUNDS: f32 = 20.0;
/// How often each kind of entry point is taken to be called.
const ONCE: f32 = 1.0;
const BY_NAME: f32 = 0.1;
const BY_HOST: f32 = 5.0;
const BY_AGENDA: f32 = 200.0;
const BY_MATCHING: f32 = 5_000.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Temperature {
    Hot,
    Cold,
}

pub(super) fn estimate(program: &Program) -> Table<FunctionId, Temperature> {
    let functions = &program.functions;
    let runs = runs_per_node(program);
    let mut ranking: Vec<_> = functions.ids().collect();
    ranking.sort_by(|&left, &right| runs[right].total_cmp(&runs[left]));

    // Functions of one shape are merged when they are written, and so are paid for once.
    let (mut by_shape, mut nodes_left) = (HashMap::new(), HOT_NODES);
    let mut temperatures = functions.map(|_| Temperature::Cold);
    for id in ranking.into_iter().filter(|&id| runs[id] > 0.0) {
        let size = functions[id].body.size();
        if runs[id] == ONCE && size > SMALL_NODES {
            continue;
        }
        temperatures[id] = *by_shape.entry(shape(&functions[id])).or_insert_with(|| {
            let Some(rest) = nodes_left.checked_sub(size) else { return Temperature::Cold };
            nodes_left = rest;
            Temperature::Hot
        });
    }
    temperatures
}

/// For each function, how often its average node runs.
fn runs_per_node(program: &Program) -> Table<FunctionId, f32> {
    let functions = &program.functions;
    let mut calls = calls_from_outside(program);
    let mut runs = functions.map(|_| 0.0);
    for component in components(&functions.map(|function| callees(&function.body))).iter().rev() {
        let entries: f32 = component.functions.iter().map(|&id| calls[id]).sum();
        let entries = if component.is_recursive { entries * ROUNDS } else { entries };
        for &id in &component.functions {
            let body = &functions[id].body;
            runs[id] = count_runs(body, entries, &mut calls) / body.size() as f32;
        }
    }
    runs
}

fn calls_from_outside(program: &Program) -> Table<FunctionId, f32> {
    let mut calls = program.functions.map(|function| match function.linkage {
        Linkage::Internal => 0.0,
        Linkage::Exported if !function.never_nests => BY_MATCHING,
        Linkage::Exported | Linkage::Fixed(_) => BY_AGENDA,
    });
    program.exports.iter().for_each(|export| calls[export.function] = BY_HOST);
    program.callables.iter().filter_map(|callable| callable.entry).for_each(|entry| calls[entry] = BY_NAME);
    for step in &program.steps {
        if let Action::Command(function) | Action::Statement(function) | Action::Define(function) =
            step.action
        {
            calls[function] = ONCE;
        }
    }
    for definition in program.global_definitions.iter() {
        if let Initial::Computed(function) = definition.initial {
            calls[function] = ONCE;
        }
    }
    calls
}

/// How many nodes run if `expr` runs so many `times`. Its calls are added to their callees'.
fn count_runs(expr: &Expr, times: f32, calls: &mut Table<FunctionId, f32>) -> f32 {
    if let ExprKind::Call(callee, _) = expr.kind {
        calls[callee] += times;
    }
    let inside = if expr.kind.is_loop() { times * ROUNDS } else { times };
    times + expr.operands().iter().map(|operand| count_runs(operand, inside, calls)).sum::<f32>()
}

/// A hash of a function that leaves out which constants and globals it names.
fn shape(function: &Function) -> u64 {
    let mut hasher = DefaultHasher::new();
    function.locals.iter().for_each(|local| local.name.hash(&mut hasher));
    function.body.walk(&mut |expr| {
        expr.kind.local().hash(&mut hasher);
        hash_shape(expr, &mut hasher);
    });
    hasher.finish()
}

/// Hashes what one node does, but not which constant or variable it names.
pub fn hash_shape(expr: &Expr, hasher: &mut DefaultHasher) {
    (discriminant(&expr.kind), expr.operands().len(), expr.kind.builtin()).hash(hasher);
    match &expr.kind {
        ExprKind::Constant(constant) => discriminant(constant).hash(hasher),
        ExprKind::Call(callee, _) => callee.hash(hasher),
        ExprKind::Arithmetic(operator, _) => discriminant(operator).hash(hasher),
        ExprKind::Compare(comparison, _) => discriminant(comparison).hash(hasher),
        _ => {}
    }
}
