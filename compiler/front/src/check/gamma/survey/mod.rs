//! Finds how little of Gamma's dynamic scope a whole program can observe.
//!
//! A binding must be dynamic only if something that runs while it holds uses that name freely, or looks names
//! up at run time. A name can be taken for its function if nothing assigns it or binds it dynamically.

mod scan;

use std::collections::{HashMap, HashSet};

use crate::table::gamma::{UNEVALUATING, constant, library};

pub use self::scan::{Definition, UnitId};
use self::scan::{Facts, Unit, scan};
use crate::ir::Table;
use crate::syntax::gamma::{Lambda, Node};

/// The library's functions that reach variables by a name that is known only at run time.
const REFLECTIVE: &[&str] = &["eval", "set", "undefined_symbol_p", "constant_p"];
/// Those that call whatever function they are given.
const HIGHER_ORDER: &[&str] = &["funcall", "new"];

pub struct Survey<'n> {
    facts: Facts<'n>,
    /// The units that lead to a reflective function.
    reflecting: HashSet<UnitId>,
    /// Those that lead to a scope that exists at run time.
    scoping: HashSet<UnitId>,
    /// Whether any code is reflective.
    pub reflects: bool,
    dynamic: HashSet<(UnitId, &'n str)>,
    /// The names that some unit binds dynamically.
    hidden: HashSet<&'n str>,
    /// For each top-level statement, how many before it may run the program's functions.
    stages: Vec<usize>,
}

impl<'n> Survey<'n> {
    pub fn new(statements: impl Iterator<Item = &'n Node>) -> Self {
        let mut facts = scan(statements);
        let graph = CallGraph::new(&mut facts);
        let reflecting = graph.leading_to([graph.reflection]);
        let mut users: HashMap<&str, (Vec<UnitId>, Vec<UnitId>)> = HashMap::new();
        for (id, unit) in facts.units.entries() {
            unit.bound.iter().for_each(|name| users.entry(name).or_default().0.push(id));
            unit.free.iter().for_each(|name| users.entry(name).or_default().1.push(id));
        }
        let mut dynamic = HashSet::new();
        for (name, (binders, free_users)) in users.into_iter().filter(|(_, (binders, _))| !binders.is_empty())
        {
            let seeing = graph.leading_to(free_users);
            let is_seen = |unit: &UnitId| seeing.contains(unit) || reflecting.contains(unit);
            dynamic.extend(binders.into_iter().filter(is_seen).map(|unit| (unit, name)));
        }
        let calling: HashSet<_> = graph.callers.iter().flatten().collect();
        let stages = facts.statement_units.iter().scan(0, |count, unit| {
            Some(std::mem::replace(count, *count + usize::from(calling.contains(unit))))
        });
        Self {
            reflects: reflecting.len() > 1,
            scoping: graph.leading_to(dynamic.iter().map(|(unit, _)| *unit).chain([graph.reflection])),
            reflecting,
            hidden: dynamic.iter().map(|(_, name)| *name).collect(),
            dynamic,
            stages: stages.collect(),
            facts,
        }
    }

    pub fn statement_unit(&self, index: usize) -> UnitId {
        self.facts.statement_units[index]
    }

    pub fn lambda_unit(&self, lambda: &Lambda<'_>) -> UnitId {
        self.facts.lambda_units[&std::ptr::from_ref(lambda.node)]
    }

    /// Whether a unit's bindings of a name must be dynamic.
    pub fn is_dynamic(&self, unit: UnitId, name: &str) -> bool {
        self.dynamic.contains(&(unit, name))
    }

    /// Whether `eval` may bind locals in the unit's scope.
    pub fn is_reflecting(&self, unit: UnitId) -> bool {
        self.reflecting.contains(&unit)
    }

    /// Whether an error from a unit may leave scopes open.
    pub fn leads_to_scope(&self, unit: UnitId) -> bool {
        self.scoping.contains(&unit)
    }

    pub fn is_hidden(&self, name: &str) -> bool {
        self.hidden.contains(name)
    }

    pub fn is_assigned(&self, name: &str) -> bool {
        self.facts.assigned.contains(name)
    }

    /// Whether a free name can have more than one meaning.
    pub fn is_variable(&self, name: &str) -> bool {
        self.is_hidden(name)
            || self.is_assigned(name)
            || (self.reflects && self.facts.quoted_names.contains(name))
            || !matches!(self.definitions(name), [] | [Definition { is_top_level: true, .. }])
    }

    pub fn definitions(&self, name: &str) -> &[Definition<'n>] {
        self.facts.definitions.get(name).map_or(&[], Vec::as_slice)
    }

    /// Whether a top-level definition has run by the time that a unit does.
    pub fn precedes(&self, definition: Definition<'_>, unit: UnitId) -> bool {
        let [defined, user] = [definition.unit, unit].map(|unit| self.facts.units[unit].statement);
        defined <= user || self.stages[defined] == self.stages[user]
    }

    /// Whether the program asks `undefined_p` of a name, and so expects that it may have no value.
    pub fn is_tested(&self, name: &str) -> bool {
        self.facts.tested.contains(name)
    }

    pub fn has_handlers(&self) -> bool {
        self.facts.has_handlers
    }

    /// Whether a function that is found at run time may take an argument unevaluated.
    pub fn may_pass_forms(&self) -> bool {
        self.reflects || !self.facts.unevaluating.is_empty()
    }

    /// The names that `eval` may come to look up.
    pub fn evaluated_names(&self) -> impl Iterator<Item = &'n str> {
        self.facts.quoted_calls.union(&self.facts.quoted_names).copied().filter(|_| self.reflects)
    }

    /// The names that the program gives values to, in no order.
    pub fn known_names(&self) -> impl Iterator<Item = &'n str> {
        self.facts.definitions.keys().chain(&self.facts.assigned).copied()
    }
}

pub fn is_in_library(name: &str) -> bool {
    library(name).is_some() || UNEVALUATING.iter().any(|(known, ..)| *known == name)
}

struct CallGraph {
    callers: Table<UnitId, Vec<UnitId>>,
    /// Stands for the reflective functions.
    reflection: UnitId,
}

impl CallGraph {
    fn new(facts: &mut Facts<'_>) -> Self {
        // `unknown` stands for any function that is a value, and `foreign` for CLIPS or the host, which can call back.
        let [reflection, unknown, foreign] = [(); 3].map(|()| facts.units.push(Unit::default()));
        let mut callers = facts.units.map(|_| Vec::new());
        let bound: HashSet<_> = facts.units.iter().flat_map(|unit| &unit.bound).collect();
        let mut add_calls = |caller: UnitId, name: &str| {
            let definitions = facts.definitions.get(name).map_or(&[][..], Vec::as_slice);
            let may_vary =
                bound.contains(&name) || facts.assigned.contains(name) || facts.quoted_names.contains(name);
            // As a value, a function such as `and` evaluates its arguments at run time.
            let evaluates = (may_vary || caller == unknown) && UNEVALUATING.iter().any(|it| it.0 == name);
            let others = [
                (reflection, evaluates || REFLECTIVE.contains(&name)),
                (unknown, may_vary || HIGHER_ORDER.contains(&name)),
                (foreign, definitions.is_empty() && !is_in_library(name) && !facts.assigned.contains(name)),
            ];
            let others = others.into_iter().filter(|(_, is_called)| *is_called).map(|(callee, _)| callee);
            definitions
                .iter()
                .map(|it| it.unit)
                .chain(others)
                .for_each(|callee| callers[callee].push(caller));
        };
        for (id, unit) in facts.units.entries() {
            unit.called.iter().for_each(|name| add_calls(id, name));
        }
        facts.read.iter().filter(|name| constant(name).is_none()).for_each(|name| add_calls(unknown, name));
        callers[unknown]
            .extend(facts.units.entries().filter(|(_, unit)| unit.calls_unknown).map(|(id, _)| id));
        facts.anonymous.iter().for_each(|&unit| callers[unit].push(unknown));
        facts.definitions.values().flatten().for_each(|definition| callers[definition.unit].push(foreign));
        Self { callers, reflection }
    }

    /// The units from which calls lead to one of `targets`, these included.
    fn leading_to(&self, targets: impl IntoIterator<Item = UnitId>) -> HashSet<UnitId> {
        let mut pending: Vec<_> = targets.into_iter().collect();
        let mut found: HashSet<_> = pending.iter().copied().collect();
        while let Some(unit) = pending.pop() {
            pending.extend(self.callers[unit].iter().filter(|&&caller| found.insert(caller)));
        }
        found
    }
}
