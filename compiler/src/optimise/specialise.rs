//! Clones functions for the types that they are called with, until no result or global changes its type.
//!
//! Types start empty and only grow, so a recursive function gets the least type that fits it.

use std::collections::{BTreeSet, HashMap};

use clp_front::language::Types;

use super::call_graph::callees;
use super::infer::infer;
use super::parameters::{Summary, summarise};
use super::{Effects, Optimised, Parameter, Specialised, Temperature, guard, profile};
use clp_front::ir::{Expr, ExprKind, Function, FunctionId, Global, Initial, Linkage, Program, Table, Type};

/// A function is cloned until its clones add up to about this many nodes, within the bounds below.
const NODE_BUDGET: usize = 1500;
const MIN_CLONES: usize = 2;
const MAX_CLONES: usize = 24;
/// A new callee is typed at once, which spares typing its caller again; but not from this many calls deep.
const MAX_EAGER_DEPTH: usize = 50;

struct Specialisation {
    source: FunctionId,
    arguments: Vec<Type>,
    result: Type,
    body: Expr,
    callers: BTreeSet<FunctionId>,
}

#[derive(Default)]
struct GlobalType {
    ty: Type,
    readers: BTreeSet<FunctionId>,
}

pub(super) struct Specialiser<'p> {
    functions: &'p Table<FunctionId, Function>,
    summaries: Table<FunctionId, Summary>,
    temperatures: Table<FunctionId, Temperature>,
    clones_left: Table<FunctionId, usize>,
    clones: Table<FunctionId, Specialisation>,
    by_key: HashMap<(FunctionId, Vec<Type>), FunctionId>,
    /// `None` if anything can be assigned to them.
    globals: Option<HashMap<Global, GlobalType>>,
    initialisers: HashMap<FunctionId, Global>,
    stale: BTreeSet<FunctionId>,
    depth: usize,
}

pub(super) fn specialise(program: &Program) -> Optimised {
    // `eval` and a host can assign anything to a global.
    let globals_are_open = program.has_eval() || program.is_library;
    let functions = &program.functions;
    let mut specialiser = Specialiser {
        functions,
        summaries: summarise(functions),
        temperatures: profile::estimate(program),
        clones_left: functions
            .map(|function| (NODE_BUDGET / function.body.size()).clamp(MIN_CLONES, MAX_CLONES)),
        clones: Table::default(),
        by_key: HashMap::new(),
        globals: (!globals_are_open).then(HashMap::new),
        initialisers: HashMap::new(),
        stale: BTreeSet::new(),
        depth: 0,
    };
    for definition in program.global_definitions.iter() {
        let global = Global::Defglobal(definition.global);
        match &definition.initial {
            Initial::Constant(value) => specialiser.assign_global(global, Type::of_constant(value)),
            Initial::Computed(function) => drop(specialiser.initialisers.insert(*function, global)),
        }
    }
    let roots = functions.entries().filter(|(_, function)| function.linkage != Linkage::Internal);
    let roots: Vec<_> =
        roots.map(|(id, function)| (id, specialiser.clone_for(id, declared(function)))).collect();
    while let Some(clone) = specialiser.stale.pop_last() {
        specialiser.analyse(clone);
    }
    specialiser.collect(&roots)
}

impl Specialiser<'_> {
    /// The clone that a call goes to, and what that returns so far. A guard's call may exceed the bound on clones.
    pub fn call(
        &mut self,
        caller: FunctionId,
        callee: FunctionId,
        arguments: &[Expr],
        is_guard: bool,
    ) -> (FunctionId, Type) {
        let key = (callee, self.worthwhile_types(callee, arguments));
        let may_clone = self.has_clones(callee)
            && (is_guard || self.clones_left[callee] > 0 || self.by_key.contains_key(&key));
        let clone = self.clone_for(callee, if may_clone { key.1 } else { declared(&self.functions[callee]) });
        self.clones[clone].callers.insert(caller);
        (clone, self.clones[clone].result)
    }

    fn has_clones(&self, function: FunctionId) -> bool {
        self.temperatures[function] == Temperature::Hot
            && !matches!(self.functions[function].linkage, Linkage::Fixed(_))
    }

    /// The types of the arguments, as far as a clone can profit by them.
    fn worthwhile_types(&self, callee: FunctionId, arguments: &[Expr]) -> Vec<Type> {
        let (summary, general) = (&self.summaries[callee], declared(&self.functions[callee]));
        let useful = |at: usize| match arguments[at].ty {
            _ if !summary.parameters[at].type_matters => general[at],
            ty if ty.is_within(Type::MULTIFIELD) && !summary.fields_matter => {
                widened(Type::MULTIFIELD, general[at])
            }
            ty => widened(ty, general[at]),
        };
        let mut types: Vec<_> = (0..general.len()).map(useful).collect();
        // A guard that must test one boxed argument may as well test the integers too, and spare a clone.
        if guard::tested(summary, &types).iter().any(|&at| types[at] != Type::NUMBER) {
            for at in guard::tested(summary, &general) {
                if types[at] == Type::INTEGER && summary.parameters[at].as_number == Types::INTEGER {
                    types[at] = general[at];
                }
            }
        }
        types
    }

    pub fn read_global(&mut self, reader: FunctionId, global: Global) -> Type {
        let Some(globals) = &mut self.globals else { return Type::VALUE };
        let known = globals.entry(global).or_default();
        known.readers.insert(reader);
        known.ty
    }

    pub fn assign_global(&mut self, global: Global, ty: Type) {
        let Some(globals) = &mut self.globals else { return };
        let known = globals.entry(global).or_default();
        if !ty.is_within(known.ty) {
            known.ty |= ty;
            self.stale.extend(&known.readers);
        }
    }

    fn clone_for(&mut self, source: FunctionId, arguments: Vec<Type>) -> FunctionId {
        let key = (source, arguments);
        if let Some(&known) = self.by_key.get(&key) {
            return known;
        }
        let body = Expr::void(self.functions[source].span);
        let new = Specialisation {
            source,
            arguments: key.1.clone(),
            result: Type::NEVER,
            body,
            callers: BTreeSet::new(),
        };
        let id = self.clones.push(new);
        self.by_key.insert(key, id);
        self.clones_left[source] = self.clones_left[source].saturating_sub(1);
        if self.depth < MAX_EAGER_DEPTH {
            // Settling its own recursion now keeps its caller from asking for clones that it will not need.
            self.analyse(id);
            while self.stale.remove(&id) {
                self.analyse(id);
            }
        } else {
            self.stale.insert(id);
        }
        id
    }

    fn analyse(&mut self, id: FunctionId) {
        let (source, arguments) = (self.clones[id].source, self.clones[id].arguments.clone());
        let function = &self.functions[source];
        let guards = match self.has_clones(source) {
            true => guard::guards(source, function, &self.summaries[source], &arguments),
            false => Vec::new(),
        };
        self.depth += 1;
        let (body, result) = infer(self, id, function, &arguments, &guards);
        self.depth -= 1;
        if let Some(&global) = self.initialisers.get(&source) {
            self.assign_global(global, result);
        }
        let clone = &mut self.clones[id];
        clone.body = body;
        let result = if let Linkage::Fixed(declared) = function.linkage { declared } else { result };
        if !result.is_within(clone.result) {
            clone.result |= result;
            self.stale.extend(&clone.callers);
        }
    }

    /// Keeps the clones that the roots lead to, in the order of the source.
    fn collect(mut self, roots: &[(FunctionId, FunctionId)]) -> Optimised {
        let mut reached = BTreeSet::new();
        let mut unvisited: Vec<_> = roots.iter().map(|(_, clone)| *clone).collect();
        while let Some(clone) = unvisited.pop() {
            if reached.insert(clone) {
                unvisited.extend(callees(&self.clones[clone].body));
            }
        }
        let mut order: Vec<_> = reached.into_iter().collect();
        order.sort_by_key(|&id| (self.functions[self.clones[id].source].span, self.clones[id].source));
        let order: Table<FunctionId, FunctionId> = order.into_iter().collect();
        let renumbered: HashMap<_, _> = order.entries().map(|(new, &old)| (old, new)).collect();
        let functions = order.map(|&old| {
            let clone = &mut self.clones[old];
            let mut function = Function { body: clone.body.take(), ..self.functions[clone.source].clone() };
            function.body.rewrite(&mut |expr| {
                if let ExprKind::Call(callee, _) = &mut expr.kind {
                    *callee = renumbered[callee];
                }
            });
            let parameters = clone.arguments.iter().map(|&ty| Parameter { ty, is_owned: false }).collect();
            Specialised {
                function,
                source: clone.source,
                parameters,
                result: clone.result,
                effects: Effects::default(),
                temperature: self.temperatures[clone.source],
                is_part: false,
            }
        });
        Optimised {
            rules: Default::default(),
            functions,
            roots: roots.iter().map(|(source, clone)| (*source, renumbered[clone])).collect(),
        }
    }
}

fn declared(function: &Function) -> Vec<Type> {
    function.parameters.iter().map(|&parameter| function.locals[parameter].ty).collect()
}

/// The least of the few types that are worth a clone, within what the parameter is declared to be.
fn widened(argument: Type, declared: Type) -> Type {
    const WORTHWHILE: [Type; 11] = [
        Type::INTEGER,
        Type::FLOAT,
        Type::NUMBER,
        Type::BOOLEAN,
        Type::STRING,
        Type::SYMBOL,
        Type::multifield(Types::INTEGER),
        Type::multifield(Types::FLOAT),
        Type::MULTIFIELD,
        Type::ARGUMENTS,
        Type::VOID,
    ];
    WORTHWHILE.into_iter().find(|&ty| argument.is_within(ty) && ty.is_within(declared)).unwrap_or(declared)
}
