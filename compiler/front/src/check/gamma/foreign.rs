//! The calls that cross between Gamma and CLIPS or Rust.

use std::collections::BTreeSet;

use super::definition::comment_above;
use super::{Body, Lowerer};
use crate::check::foreign::{declare_gamma_function, foreign_function, leave_to_host, refuse_namesake};
use crate::check::gamma::survey::is_in_library;
use crate::check::{Checker, Foreign};
use crate::ir::gamma::FunctionValue;
use crate::ir::{Expr, ExprKind, Function, Linkage, Type};
use crate::language::Types;
use crate::source::Span;
use crate::syntax::gamma::{Lambda, Node};
use crate::table::Builtin;

impl<'n> Body<'_, 'n> {
    /// A call of a function of CLIPS or of the host, if there is one of this name.
    pub fn foreign_call(&mut self, callee: &Node, nodes: &'n [Node], span: Span) -> Option<Expr> {
        let name = callee.text();
        let foreign = foreign_function(self.checker, name, self.lowerer.has_clips);
        let foreign = foreign.or_else(|| leave_to_host(self.checker, name, callee.span))?;
        let arguments = self.values(nodes);
        if !foreign.arity.accepts(arguments.len()) {
            return Some(self.wrong_count(callee, foreign.arity, arguments, foreign.span));
        }
        self.lowerer.drives_rules |=
            matches!(name, "reset" | "run") && (self.is_top_level || !self.checker.program.is_library);
        let row = if foreign.is_host { Builtin::GammaForHost } else { Builtin::GammaForClips };
        let arguments = arguments.into_iter().map(|argument| Expr::builtin(row, [argument], span)).collect();
        Some(imported(foreign.call(arguments, &mut self.function, span)))
    }
}

fn imported(value: Expr) -> Expr {
    let span = value.span;
    Expr::builtin(Builtin::GammaImport, [value], span)
}

impl<'n> Lowerer<'n> {
    /// Offers each top-level function to CLIPS and to Rust, with the arguments of its last definition.
    pub(super) fn declare_gateways(&mut self, checker: &mut Checker) {
        for lambda in self.statements.iter().filter_map(|statement| Lambda::of_function(&statement.node)) {
            let (name, span) = (lambda.name.text(), lambda.name.span);
            let last = self.survey.definitions(name).iter().rfind(|definition| definition.is_top_level);
            if last.is_some_and(|last| std::ptr::eq(last.node, lambda.node)) {
                let id = checker.program.functions.push(Function::new("", span));
                let comment = comment_above(lambda.node.span, &checker.sources);
                declare_gamma_function(checker, name, span, comment, id, lambda.arity());
                self.gateways.push((id, lambda));
            }
        }
    }

    /// A gateway takes foreign values, void for one that is left out, and last the catch-all's own value.
    pub(super) fn write_gateways(&mut self, checker: &mut Checker) {
        for (id, lambda) in std::mem::take(&mut self.gateways) {
            let (name, span) = (lambda.name.text(), lambda.name.span);
            refuse_namesake(checker, name, span);
            let linkage = if checker.program.is_library { Linkage::Exported } else { Linkage::Internal };
            let function = Function { linkage, ..Function::new(format!("enter {name}"), span) };
            let unit = self.survey.lambda_unit(&lambda);
            checker.program.functions[id] =
                Body::new(self, checker, function, unit).finish(|body| body.gateway(&lambda));
        }
    }

    /// Makes values of the foreign functions that the program may look up at run time.
    pub(super) fn add_foreign_values(&mut self, checker: &mut Checker) {
        let names: BTreeSet<_> = self.fetched.iter().copied().chain(self.survey.evaluated_names()).collect();
        for name in names {
            let is_ours = is_in_library(name)
                || self.survey.is_assigned(name)
                || !self.survey.definitions(name).is_empty();
            if let Some(foreign) = foreign_function(checker, name, self.has_clips).filter(|_| !is_ours) {
                let entry = Some(checker.program.functions.push(foreign_entry(
                    name,
                    foreign,
                    self.statements[0].node.span,
                )));
                let (source, unevaluated) = (String::new(), Vec::new());
                self.tables.functions.push(FunctionValue {
                    name: name.into(),
                    source,
                    arity: foreign.arity,
                    unevaluated,
                    entry,
                });
            }
        }
    }
}

fn foreign_entry(name: &str, foreign: Foreign, span: Span) -> Function {
    let mut entry = Function::new(format!("apply {name}"), span).for_runtime();
    let list = Expr::local(entry.add_parameter("args", Type::ARGUMENTS), span);
    let row = if foreign.is_host { Builtin::GammaArgumentsForHost } else { Builtin::GammaArgumentsForClips };
    let spread = Expr::builtin(row, [list], span).wrap(|list| ExprKind::Spread(0, list));
    entry.body = imported(foreign.call(vec![spread], &mut entry, span));
    entry
}

impl<'n> Body<'_, 'n> {
    fn gateway(&mut self, lambda: &Lambda<'n>) -> Expr {
        let (name, span, arity) = (lambda.name.text(), lambda.name.span, lambda.arity());
        let mut arguments = Vec::new();
        for parameter in &lambda.parameters {
            let ty = match (parameter.is_rest, parameter.is_optional) {
                (true, _) => Type::FIELD | Type::VOID,
                (false, true) => Type::ANY,
                (false, false) => Type::VALUE,
            };
            let given = Expr::local(self.function.add_parameter(parameter.name, ty), span);
            let unless_void = |void, value| Expr::branch(given.clone().is_type(Types::VOID), void, value);
            arguments.push(match (parameter.is_rest, parameter.is_optional) {
                (true, true) => given,
                (true, false) => unless_void(
                    Expr::fail("ARGACCES1", arity.complaint(name, arity.min - 1) + ".", span),
                    given.clone(),
                ),
                (false, true) => unless_void(Expr::void(span), imported(given.clone())),
                (false, false) => imported(given),
            });
        }
        if !self.lowerer.survey.is_variable(name) {
            let call = Expr::call(self.lowerer.function_id(lambda, self.checker), arguments, span);
            let may_leave_scopes = self.lowerer.survey.leads_to_scope(self.unit);
            return if may_leave_scopes {
                self.catch(call, Expr::builtin(Builtin::Rethrow, [], span), span)
            } else {
                call
            };
        }
        let rest = arguments.pop_if(|_| arity.max.is_none()).unwrap_or_else(|| Expr::void(span));
        Expr::builtin(
            Builtin::GammaCallWithRest,
            [self.fetch(name, span), rest].into_iter().chain(arguments),
            span,
        )
    }
}
