//! Turns a join's `eq` tests into parts of its key, so that `(b ?y&:(eq ?y ?x))` is hashed as `(b ?x)` is.
//!
//! A memory has one key, so all its joins must test the same part. The nodes and joins stay those of the rules as
//! they are written, and a bucket keeps its entries in order, so no match is made out of turn.

use clp_front::ir::Program;
use clp_front::language::patterns::{Part, Place};
use clp_front::plan::{Builder, Test};

use crate::optimise::Optimised;

/// A wider key would cost more to hash than it saves.
const MOST_PARTS: usize = 4;

/// A test that a part of the join's own fact equals an earlier place.
#[derive(Clone, Copy)]
struct Equality {
    test: usize,
    own: Part,
    earlier: Place,
}

pub(super) fn hash_equalities(program: &Program, optimised: &Optimised, plan: &mut Builder) {
    // A rule that is added at run time could share a memory without having the test.
    if program.is_open {
        return;
    }
    let positions = plan.positions();
    let mut users = vec![Vec::new(); plan.network.memories.len()];
    for (number, join) in plan.network.joins.iter().enumerate() {
        join.kind.right_input().into_iter().for_each(|memory| users[memory as usize].push(number));
    }
    for (memory, users) in users.iter().enumerate() {
        // `matches` lists the instances that changed together in the order of their memory.
        if plan
            .template_of_memory(memory as u32)
            .is_none_or(|it| Some(it) == program.rulebase.object_template)
        {
            continue;
        }
        let network = &mut plan.network;
        while network.memories[memory].key.len() < MOST_PARTS {
            let of_each =
                users.iter().map(|&join| equalities(&network.joins[join].tests, positions[join], optimised));
            let Some(shared) = on_one_part(&Vec::from_iter(of_each)) else { break };
            network.memories[memory].key.push(shared[0].own);
            for (&join, equality) in users.iter().zip(shared) {
                let join = &mut network.joins[join];
                join.tests.remove(equality.test);
                join.key.push(equality.earlier);
                join.shortcuts.hashed_tests += 1;
            }
        }
    }
}

/// Those of a join that can be applied first: nobody could tell that the tests before them were skipped.
fn equalities(tests: &[Test], position: u8, optimised: &Optimised) -> Vec<Equality> {
    let silent = tests.iter().take_while(|test| optimised.is_silent(std::slice::from_ref(test)));
    let equality = |(test, shape): (usize, &Test)| {
        let &Test::Same(true, left, right) = shape else { return None };
        let (own, earlier) = if left.position == position { (left, right) } else { (right, left) };
        (own.position == position && earlier.position < position).then_some(Equality {
            test,
            own: own.part,
            earlier,
        })
    };
    silent.enumerate().filter_map(equality).collect()
}

/// An equality of each join, all on the same part.
fn on_one_part(of_each: &[Vec<Equality>]) -> Option<Vec<Equality>> {
    let on = |part| of_each.iter().map(|all| all.iter().copied().find(|it| it.own == part)).collect();
    of_each.first()?.iter().find_map(|equality| on(equality.own))
}
