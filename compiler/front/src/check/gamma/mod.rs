//! Lowers Gamma's forms to the IR, and reports what is sure to fail.
//!
//! `survey` finds which variables a callee can see and which functions never change. The rest become plain locals
//! and direct calls.

mod call;
mod control;
mod definition;
mod expression;
mod foreign;
mod survey;
mod variable;

use std::collections::{HashMap, HashSet};

use crate::table::gamma::stored_name;

use self::survey::{Survey, UnitId};
use self::variable::Scope;
use crate::check::Checker;
use crate::diagnostic::{Diagnostic, Severity};
use crate::ir::gamma::Tables;
use crate::ir::{Action, Expr, Function, FunctionId};
use crate::source::Span;
use crate::syntax::gamma::Statement;
use crate::syntax::gamma::{Lambda, Node};

/// Takes a program's Gamma code through the checker in three steps: [`declare`](Self::declare) before the CLIPS
/// forms, [`place`](Self::place) among them, and [`finish`](Self::finish) after them.
pub struct Lowerer<'n> {
    statements: &'n [Statement],
    survey: Survey<'n>,
    tables: Tables,
    variable_numbers: HashMap<&'n str, usize>,
    quoted_count: usize,
    /// The function of each `Lambda`, by its address.
    functions: HashMap<*const Node, FunctionId>,
    /// The functions of the statements that have been placed.
    steps: Vec<FunctionId>,
    /// The functions through which CLIPS and Rust call, each with the last definition of its name.
    gateways: Vec<(FunctionId, Lambda<'n>)>,
    /// The lambdas that are values, each with its index in the tables.
    values: Vec<(usize, Lambda<'n>)>,
    /// The names whose value is fetched at run time.
    fetched: HashSet<&'n str>,
    /// After a syntax error, any name may have been defined by what was skipped.
    is_incomplete: bool,
    has_clips: bool,
    /// Whether the Gamma code decides when the rules are reset and run.
    drives_rules: bool,
}

impl<'n> Lowerer<'n> {
    pub fn declare(statements: &'n [Statement], has_clips: bool, checker: &mut Checker) -> Self {
        let mut lowerer = Self {
            statements,
            survey: Survey::new(statements.iter().map(|statement| &statement.node)),
            tables: Tables::default(),
            variable_numbers: HashMap::new(),
            quoted_count: 0,
            functions: HashMap::new(),
            steps: Vec::new(),
            gateways: Vec::new(),
            values: Vec::new(),
            fetched: HashSet::new(),
            is_incomplete: checker.has_errors(),
            has_clips,
            drives_rules: false,
        };
        lowerer.declare_gateways(checker);
        lowerer
    }

    /// Adds the steps of the statements that come before the CLIPS form with this index.
    pub fn place(&mut self, form: usize, checker: &mut Checker) {
        while let Some(statement) = self.statements.get(self.steps.len()).filter(|it| it.after_forms <= form)
        {
            let function = checker.program.functions.push(Function::new("", statement.node.span));
            checker.add_step(Action::Statement(function), Lambda::of_definition(&statement.node).is_none());
            self.steps.push(function);
        }
    }

    /// Lowers all the code. Tells whether that decides when the rules are reset and run.
    pub fn finish(mut self, checker: &mut Checker) -> bool {
        if self.statements.is_empty() {
            return false;
        }
        self.place(usize::MAX, checker);
        for (index, Statement { node, .. }) in self.statements.iter().enumerate() {
            let name = match Lambda::of_definition(node) {
                Some(lambda) => format!("define {}", lambda.name.text()),
                None => format!("statement at line {}", checker.sources.line(node.span)),
            };
            let function = Function {
                description: Some("a top-level statement".into()),
                ..Function::new(name, node.span)
            };
            let (id, unit) = (self.steps[index], self.survey.statement_unit(index));
            let function = Body::new(&mut self, checker, function, unit).finish(|body| body.value(node));
            checker.program.functions[id] = function.for_runtime();
        }
        self.call_main(checker);
        self.write_gateways(checker);
        self.add_foreign_values(checker);
        self.write_entries(checker);
        checker.program.gamma = Some(self.tables);
        self.drives_rules
    }

    /// A library leaves `main` to its host.
    fn call_main(&mut self, checker: &mut Checker) {
        let Some(main) = self.survey.definitions("main").last().filter(|_| !checker.program.is_library)
        else {
            return;
        };
        let (name, last) = (&main.node.children()[0], self.survey.statement_unit(self.statements.len() - 1));
        let is_certain = main.is_top_level;
        let function = Body::new(self, checker, Function::new("start", name.span), last).finish(|body| {
            let call = body.call(name, &[], name.span).then(Expr::void(name.span));
            if is_certain { call } else { Expr::branch(body.has_no_value(name), Expr::void(name.span), call) }
        });
        let function = checker.program.functions.push(function.for_runtime());
        checker.add_step(Action::Statement(function), true);
        self.drives_rules = true;
    }

    fn function_id(&mut self, lambda: &Lambda<'_>, checker: &mut Checker) -> FunctionId {
        let add = || checker.program.functions.push(Function::new("", lambda.name.span));
        *self.functions.entry(lambda.node).or_insert_with(add)
    }
}

/// One function of the IR, while it is being written.
struct Body<'b, 'n> {
    lowerer: &'b mut Lowerer<'n>,
    checker: &'b mut Checker,
    function: Function,
    unit: UnitId,
    /// Innermost last. A top-level statement starts with none.
    scopes: Vec<Scope<'n>>,
    is_top_level: bool,
    certainty: Certainty,
}

/// How sure it is that a fault in the code being lowered would end the program, from most to least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Certainty {
    Runs,
    MayRun,
    MayBeCaught,
    /// The code may never be meant to run, or to succeed.
    Tentative,
}

impl<'b, 'n> Body<'b, 'n> {
    fn new(lowerer: &'b mut Lowerer<'n>, checker: &'b mut Checker, function: Function, unit: UnitId) -> Self {
        Self {
            lowerer,
            checker,
            function,
            unit,
            scopes: Vec::new(),
            is_top_level: true,
            certainty: Certainty::Runs,
        }
    }

    fn finish(mut self, lower: impl FnOnce(&mut Self) -> Expr) -> Function {
        let body = lower(&mut self);
        Function { body, ..self.function }
    }

    fn at_most<T>(&mut self, certainty: Certainty, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.certainty;
        self.certainty = outer.max(certainty);
        let lowered = lower(self);
        self.certainty = outer;
        lowered
    }

    /// Reports code that fails whenever it runs. Gamma finds such faults only then, and a program may catch
    /// them, so it is only a warning unless it is at least as certain as `fatal`.
    fn fault(&mut self, error: Diagnostic, fatal: Certainty) {
        if self.certainty <= fatal {
            self.checker.report(error);
        } else if self.certainty < Certainty::Tentative {
            self.checker.report(Diagnostic { severity: Severity::Warning, ..error });
        }
    }

    /// Evaluates `value` now, by adding to `steps`, and gives an expression that yields it any number of times.
    fn remember(&mut self, name: &str, value: Expr, steps: &mut Vec<Expr>) -> Expr {
        self.function.remember(name, value, steps)
    }
}

fn nil(span: Span) -> Expr {
    Expr::constant(false, span)
}

fn symbol(name: &str, span: Span) -> Expr {
    Expr::symbol(stored_name(name), span)
}
