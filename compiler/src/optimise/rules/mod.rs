//! The short cuts of the rule network, which rest on knowing every rule and what each function does.
//!
//! The plan is right without any of them. The runtime's `rules::shortcuts` decides when each holds.

mod deferral;

mod slots;
mod specialise;

use std::ops::Range;

use clp_front::ir::rules::{Salience, TemplateId};
use clp_front::ir::{FunctionId, Program, Table};
use clp_front::language::network::Deferral;
use clp_front::plan::search::{Obstacle, plan_searches};
use clp_front::plan::{Builder, Test};
use clp_runtime::__private::shape::PURE_OPERANDS;

pub(super) use self::slots::number_slots;
pub use self::specialise::{Instance, Tree};
use super::Optimised;

#[derive(Default)]
pub struct Rules {
    /// Its joins and rules have their short cuts filled in.
    pub plan: Builder,
    /// The tests that keep joins from having indexes, or better ones.
    pub obstacles: Vec<Obstacle>,
    /// The functions that compute terms of indexes.
    pub terms: Range<usize>,
    pub deferral: Table<TemplateId, Deferral>,
    /// Whether a match that comes and goes can be noticed: through auto-focus, or a test with effects.
    pub matching_has_effects: bool,
    /// The joins that become code.
    pub instances: Vec<Instance>,
    /// The rules whose variables are read by code.
    pub firings: Vec<u32>,
    /// The pattern trees that become code.
    pub trees: Vec<Tree>,
}

/// Plans the network. That comes before types are inferred, as it adds functions.
pub(super) fn plan(program: &mut Program) -> Rules {
    let (mut plan, first_term) = (Builder::of(program), program.functions.len());
    let obstacles = if program.forgoes_shortcuts { Vec::new() } else { plan_searches(program, &mut plan) };
    Rules { plan, obstacles, terms: first_term..program.functions.len(), ..Rules::default() }
}

/// Adds the short cuts that depend on what each function does.
pub(super) fn finish(mut rules: Rules, program: &Program, optimised: &Optimised) -> Rules {
    if program.forgoes_shortcuts {
        let deferral = program.rulebase.templates.map(|_| Deferral::NONE);
        return Rules { deferral, matching_has_effects: true, ..rules };
    }
    let deferral = deferral::find(program, optimised, &mut rules.plan);
    let plan = &rules.plan;
    let has_effects = |function: &FunctionId| optimised.needs_context(*function);
    let mut joins = plan.network.joins.iter();
    let matching_has_effects = joins
        .any(|it| Test::calls(&it.tests, has_effects) || Test::calls(&it.after, has_effects))
        || (program.rulebase.rules.iter()).any(|rule| {
            rule.auto_focus || matches!(&rule.salience, Salience::Computed(it) if has_effects(it))
        });
    let instances = specialise::instances(plan, optimised);
    let firings = specialise::firings(plan);
    let trees = specialise::trees(program, plan);
    Rules { deferral, matching_has_effects, instances, firings, trees, ..rules }
}

impl Optimised {
    fn needs_context(&self, function: FunctionId) -> bool {
        self.functions[self.roots[&function]].effects.needs_context
    }

    /// Whether a compiled test can read its operands where they lie, and be applied out of turn.
    pub fn is_pure_test(&self, function: FunctionId) -> bool {
        !self.needs_context(function)
            && self.functions[self.roots[&function]].parameters.len() <= PURE_OPERANDS
    }

    /// The tests that come before any that needs the context.
    pub fn pure_prefix<'t>(&self, tests: &'t [Test]) -> &'t [Test] {
        let is_pure = |test: &&Test| !Test::calls(std::slice::from_ref(*test), |&it| !self.is_pure_test(it));
        &tests[..tests.iter().take_while(is_pure).count()]
    }

    /// Whether nobody can tell when some tests are made: they cannot fail, and read nothing but facts.
    fn is_silent(&self, tests: &[Test]) -> bool {
        let mut is_silent = true;
        Test::each(tests, &mut |test| {
            is_silent &= match *test {
                Test::Same(..) | Test::Is(..) | Test::Any(_) => true,
                Test::Compare(..) | Test::CompareTo(..) => false,
                Test::Call(function, _) => {
                    self.is_pure_test(function) && !self.functions[self.roots[&function]].effects.can_fail
                }
            }
        });
        is_silent
    }
}
