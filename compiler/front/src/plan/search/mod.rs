//! Plans how each join finds its partners, from what its tests mean.
//!
//! | Module | Its job |
//! | --- | --- |
//! | `formula` | Writes a test as one expression over the places of a match, whatever its spelling |
//! | `terms` | Makes terms of the parts that read one side, and checks that keep the rest from failing |
//! | `relations` | Finds the equalities and the comparisons between the two sides |
//! | `bridges` | Finds the products that a later pattern links |
//! | `purity` | Tells what a function may do |

mod bridges;
mod formula;
mod purity;
mod relations;
mod terms;
#[cfg(test)]
mod tests;

use self::formula::Formulas;
use self::purity::{Purities, Purity};
use self::relations::Relations;
use self::terms::{Reads, Terms};
use super::{Builder, Join, Test};
use crate::ir::rules::Salience;
use crate::ir::{Function, FunctionId, Program};
use crate::language::Constant;
use crate::language::network::JoinKind;
use crate::language::network::search::{self, Side};
use crate::language::patterns::Place;
use crate::table::Builtin;

pub type Search = search::Search<Constant, FunctionId>;
pub type Index = search::Index<Constant, FunctionId>;
pub type Term = search::Term<Constant, FunctionId>;
pub type Check = search::Check<Constant, FunctionId>;
pub type Key = search::Key<Constant, FunctionId>;
pub type Bound = search::Bound<Constant, FunctionId>;

/// The first test of a join that the planner could not look past.
#[derive(Clone, Debug)]
pub struct Obstacle {
    pub join: u32,
    pub test: Test,
    pub reason: Reason,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// It has effects or reads the engine, loops, or is too long to follow.
    Opaque,
    /// It could fail for some pair, although each side is in order.
    MayFail,
    /// It reads a global that could change while the index is in use.
    Global,
}

/// Plans every join of a linked program. The parts of tests that indexes compute become new functions.
pub fn plan_searches(program: &mut Program, builder: &mut Builder) -> Vec<Obstacle> {
    let mut planner = Planner::new(program);
    planner.new_functions = Some(Vec::new());
    planner.has_steady_globals = !program.is_open && !planner.matching_sets_globals(builder);
    if !can_see_partial_matches(program) {
        planner.only_successors =
            builder.successors().iter().map(|all| all.first().copied().filter(|_| all.len() == 1)).collect();
    }
    let joins = 0..builder.network.joins.len() as u32;
    let obstacles = joins.filter_map(|join| planner.plan(builder, join)).collect();
    for function in planner.new_functions.unwrap_or_default() {
        program.functions.push(function);
    }
    obstacles
}

/// Plans the joins of a rule that is added at run time, as far as that takes no new function.
pub fn plan_late_searches(program: &Program, builder: &mut Builder, joins: &[u32]) {
    let mut planner = Planner::new(program);
    joins.iter().for_each(|&join| drop(planner.plan(builder, join)));
}

struct Planner<'p> {
    program: &'p Program,
    purities: Purities<'p>,
    /// They are numbered after those of the program. None if there can be no more.
    new_functions: Option<Vec<Function>>,
    /// Whether no global can change in the middle of a search.
    has_steady_globals: bool,
    /// For each join, the only one that it passes its matches to. Empty if tests must stay where they are written.
    only_successors: Vec<Option<u32>>,
}

impl<'p> Planner<'p> {
    fn new(program: &'p Program) -> Self {
        let purities = Purities::new(program);
        Self {
            program,
            purities,
            new_functions: None,
            has_steady_globals: false,
            only_successors: Vec::new(),
        }
    }

    fn plan(&mut self, builder: &mut Builder, number: u32) -> Option<Obstacle> {
        let join = &builder.network.joins[number as usize];
        let has_pattern = join.kind.right_input().and_then(|it| builder.template_of_memory(it)).is_some();
        if !has_pattern || join.parent.is_none() {
            return None;
        }
        let position = builder.line(number).len() as u8 - 1;
        let safe_with_numbers = self.numbers_needed(join, position);
        let (index, obstacle) = self.index(builder, number, position);
        builder.network.joins[number as usize].search = Search { index, safe_with_numbers, bridges: 0 };
        builder.network.joins[number as usize].search.bridges = bridges::find(builder, number);
        obstacle.map(|(test, reason)| Obstacle { join: number, test, reason })
    }

    fn terms(&mut self, position: u8) -> Terms<'_, 'p> {
        let first_new = self.program.functions.len();
        let new_functions = self.new_functions.as_mut().map(|functions| (first_new, functions));
        Terms::new(
            Formulas::new(self.program, &mut self.purities),
            position,
            new_functions,
            self.has_steady_globals,
        )
    }

    fn numbers_needed(&mut self, join: &Join, position: u8) -> Option<Vec<Place>> {
        let mut terms = self.terms(position).without_calls();
        for test in join.tests.iter().chain(&join.after) {
            let formula = terms.formula(test).ok()?;
            terms.guard(&formula).ok()?;
        }
        terms.checks.iter().map(Check::number_needed).collect()
    }

    fn index(
        &mut self,
        builder: &Builder,
        number: u32,
        position: u8,
    ) -> (Option<Box<Index>>, Option<(Test, Reason)>) {
        let (tests, join) = (self.tests_from(builder, number), &builder.network.joins[number as usize]);
        let (mut terms, mut relations) = (self.terms(position), Relations::default());
        let obstacle = tests.iter().enumerate().find_map(|(at, &(test, is_required))| {
            let reason = add_test(&mut terms, &mut relations, test, is_required).err()?;
            Some((at, test.clone(), reason))
        });
        let is_whole = obstacle.is_none() && tests.len() == 1 && !matches!(join.kind, JoinKind::Positive(_));
        let index = relations.into_index(terms, is_whole).map(Box::new);
        (index, obstacle.filter(|it| it.0 < join.tests.len()).map(|it| (it.1, it.2)))
    }

    /// The tests that a pair meets from a join on, each with whether it must hold for the pair to lead anywhere.
    ///
    /// In `(a ?x) (b ?y) (c) (test (= ?x ?y))` the test stands at the third join, and can serve the second.
    fn tests_from<'b>(&self, builder: &'b Builder, number: u32) -> Vec<(&'b Test, bool)> {
        const MOST_JOINS: usize = 8;
        let joins = &builder.network.joins;
        let mut tests: Vec<_> = joins[number as usize].tests.iter().map(|test| (test, true)).collect();
        if matches!(joins[number as usize].kind, JoinKind::Positive(_)) {
            let next = |join: &u32| *self.only_successors.get(*join as usize)?;
            for later in std::iter::successors(next(&number), next).take(MOST_JOINS) {
                let later = &joins[later as usize];
                let is_positive = matches!(later.kind, JoinKind::Positive(_));
                tests.extend(later.tests.iter().map(|test| (test, is_positive)));
                tests.extend(later.after.iter().map(|test| (test, true)));
            }
        }
        tests
    }

    fn matching_sets_globals(&mut self, builder: &Builder) -> bool {
        let mut functions = Vec::new();
        for tests in builder.network.joins.iter().flat_map(|join| [&join.tests, &join.after]) {
            Test::each(tests, &mut |test| {
                if let Test::Call(function, _) = test {
                    functions.push(*function);
                }
            });
        }
        functions.extend(self.program.rulebase.rules.iter().filter_map(|rule| match rule.salience {
            Salience::Computed(function) => Some(function),
            Salience::Constant(_) => None,
        }));
        functions.into_iter().any(|function| self.purities.of_function(function) == Purity::SetsGlobals)
    }
}

fn add_test(
    terms: &mut Terms,
    relations: &mut Relations,
    test: &Test,
    is_required: bool,
) -> Result<(), Reason> {
    if let Reads::One(side @ (Side::Entry | Side::Token)) = terms.reads_of_test(test)
        && is_required
        && terms.is_pure(test)
    {
        relations.add_filter(terms, side, test);
        return Ok(());
    }
    let formula = terms.formula(test)?;
    if is_required { relations.add(terms, &formula, true) } else { terms.guard(&formula) }
}

/// Whether the program could tell that a token which leads nowhere was never made.
fn can_see_partial_matches(program: &Program) -> bool {
    let lists_matches = |function: &Function| function.body.calls_builtin(|it| it == Builtin::Matches);
    program.is_open || program.has_eval() || program.functions.iter().any(lists_matches)
}
