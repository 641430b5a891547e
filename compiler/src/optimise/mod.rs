//! Gives a linked program its types, and works out how Rust can hold and pass each value.

mod base_case;
mod call_graph;
mod condition;
mod effects;
mod gamma;
mod guard;
mod in_place;
mod infer;
mod liveness;
mod outline;
mod parameters;
mod profile;
mod rules;
mod simplify;
mod specialise;
mod state;
mod storage;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

pub use effects::Effects;
pub use profile::{Temperature, hash_shape};
pub use rules::{Instance, Rules, Tree};

use clp_front::ir::{Function, FunctionId, Program, Table, Type};

/// Calls in these functions refer to these functions, not to those of the [`Program`].
pub struct Optimised {
    pub functions: Table<FunctionId, Specialised>,
    /// For each of the program's functions that is not internal, what it became.
    pub roots: HashMap<FunctionId, FunctionId>,
    pub rules: Rules,
}

impl Optimised {
    /// The clones and the parts of one function stand together.
    pub fn in_source_order(&self) -> Vec<FunctionId> {
        let mut order: Vec<_> = self.functions.ids().collect();
        order.sort_by_key(|&id| (self.functions[id].function.span, self.functions[id].source));
        order
    }
}

/// A function for certain types of argument. The type of each of its locals covers all that the local ever holds.
pub struct Specialised {
    pub function: Function,
    /// The program's function that it was made from.
    pub source: FunctionId,
    pub parameters: Vec<Parameter>,
    pub result: Type,
    pub effects: Effects,
    pub temperature: Temperature,
    /// Whether it was cut out of a function that was too long.
    pub is_part: bool,
}

#[derive(Clone, Copy)]
pub struct Parameter {
    pub ty: Type,
    /// Whether the caller hands the value over, rather than lends it.
    pub is_owned: bool,
}

pub fn optimise(program: &mut Program) -> Optimised {
    let network = rules::plan(program);
    rules::number_slots(program);
    program.functions.iter_mut().for_each(in_place::prepare);
    base_case::split_all(&mut program.functions);
    let mut optimised = specialise::specialise(program);
    outline::bound_sizes(&mut optimised.functions);
    for specialised in optimised.functions.iter_mut() {
        liveness::mark_last_reads(&mut specialised.function);
        storage::choose_types(specialised);
    }
    let calls = optimised.functions.map(|specialised| call_graph::callees(&specialised.function.body));
    for component in call_graph::components(&calls) {
        storage::choose_ownership(&component, &mut optimised.functions);
        effects::find(&component, &calls, &mut optimised.functions);
    }
    optimised.rules = rules::finish(network, program, &optimised);
    optimised
}
