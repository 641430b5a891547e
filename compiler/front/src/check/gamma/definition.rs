//! Functions, methods and classes. An argument that is left out is passed as void.

use crate::language::Types;
use crate::table::Builtin;

use super::{Body, Certainty, Lowerer, nil, symbol};
use crate::check::Checker;
use crate::ir::gamma::FunctionValue;
use crate::ir::{Expr, ExprKind, Function, Type};
use crate::source::{Sources, Span};
use crate::syntax::comment_text;
use crate::syntax::gamma::{Lambda, Node, Parameter};

impl<'n> Body<'_, 'n> {
    pub fn definition(&mut self, node: &'n Node) -> Expr {
        let (span, name) = (node.span, &node.children()[0]);
        let define = |body: &mut Self, value, is_final: bool| {
            Expr::builtin(
                Builtin::GammaDefine,
                [body.variable(name.text(), span), value, Expr::constant(is_final, span)],
                span,
            )
        };
        match (Lambda::of_definition(node), node.as_form()) {
            (Some(lambda), Some(("defun", _))) => {
                let function = self.function_value(lambda, "function", name.text());
                define(self, function, !self.lowerer.survey.is_variable(name.text()))
            }
            (Some(lambda), _) => {
                let method = lambda.name.text();
                let function = self.function_value(lambda, "method", &format!("{}.{method}", name.text()));
                Expr::builtin(
                    Builtin::GammaAddMethod,
                    [self.read(name), symbol(method, span), function],
                    span,
                )
            }
            (None, _) => {
                let class = self.class(name.text(), &node.children()[1], node.children()[2].children(), span);
                define(self, class, false)
            }
        }
    }

    fn class(&mut self, name: &str, parent: &'n Node, fields: &'n [Node], span: Span) -> Expr {
        let mut parts = vec![symbol(name, span), self.read(parent)];
        for field in fields {
            let field_name = field.as_declaration().0.text();
            let lower =
                |default| self.function_value(default, "the default of", &format!("{name}.{field_name}"));
            parts.extend([symbol(field_name, span), Lambda::of_field(field).map_or(nil(span), lower)]);
        }
        Expr::builtin(Builtin::GammaClass, parts, span)
    }

    /// Compiles a lambda, and gives an expression for it as a value.
    fn function_value(&mut self, lambda: Lambda<'n>, kind: &str, name: &str) -> Expr {
        let (id, span) = (self.lowerer.function_id(&lambda, self.checker), lambda.name.span);
        let function = Function {
            description: Some(format!("{kind} {name}")),
            comment: comment_above(lambda.node.span, &self.checker.sources),
            ..Function::new(name, span)
        };
        let certainty = match self.lowerer.survey.has_handlers() {
            _ if name == "main" => Certainty::Runs,
            true => Certainty::MayBeCaught,
            false => Certainty::MayRun,
        };
        let unit = self.lowerer.survey.lambda_unit(&lambda);
        let body =
            Body { is_top_level: false, certainty, ..Body::new(self.lowerer, self.checker, function, unit) };
        self.checker.program.functions[id] = body.finish(|body| {
            body.scoped(|body| {
                let bindings: Vec<_> =
                    lambda.parameters.iter().filter_map(|parameter| body.parameter(parameter)).collect();
                Expr::sequence(bindings.into_iter().chain([body.progn(lambda.body, span)]), span)
            })
        });
        let number = self.lowerer.tables.functions.len();
        self.lowerer.tables.functions.push(FunctionValue {
            name: name.into(),
            source: lambda.node.to_lisp(),
            arity: lambda.arity(),
            unevaluated: lambda.parameters.iter().map(|parameter| parameter.is_unevaluated).collect(),
            entry: None,
        });
        self.lowerer.values.push((number, lambda));
        Expr::builtin(
            Builtin::GammaFunction,
            [Expr::new(ExprKind::Named(format!("fn {name}"), number as i64), span)],
            span,
        )
    }

    /// Adds a parameter, and gives what must be done to bind it.
    fn parameter(&mut self, parameter: &Parameter<'n>) -> Option<Expr> {
        let (name, span) = (parameter.name, self.function.span);
        let ty = if parameter.is_optional { Type::FIELD | Type::VOID } else { Type::FIELD };
        if !parameter.is_optional || (parameter.is_rest && parameter.default.is_none()) {
            let id = self.function.add_parameter(name, ty);
            return self.bind_parameter(name, id, parameter.is_optional);
        }
        let given = Expr::local(self.function.add_parameter(&format!("given {name}"), ty), span);
        let default = match parameter.default {
            Some(default) => self.at_most(Certainty::MayRun, |body| body.value(default)),
            None => symbol("_undefined_", span),
        };
        Some(self.bind(name, Expr::branch(given.clone().is_type(Types::VOID), default, given), false))
    }
}

impl Lowerer<'_> {
    /// Gives each function that may be called as a value a way in that takes a list of arguments.
    pub(super) fn write_entries(&mut self, checker: &mut Checker) {
        for (number, lambda) in std::mem::take(&mut self.values) {
            let (name, span) = (&self.tables.functions[number].name, lambda.name.span);
            let is_only_named = self
                .survey
                .definitions(name)
                .iter()
                .any(|it| it.is_top_level && std::ptr::eq(it.node, lambda.node));
            if is_only_named && !self.fetched.contains(name.as_str()) && !self.survey.reflects {
                continue;
            }
            let mut entry = Function::new(format!("apply {name}"), span).for_runtime();
            let list = Expr::local(entry.add_parameter("args", Type::ARGUMENTS), span);
            let argument = |(at, parameter): (usize, &Parameter<'_>)| {
                let row = match (parameter.is_rest, parameter.is_optional) {
                    (true, _) => Builtin::GammaRestArgument,
                    (false, true) => Builtin::GammaOptionalArgument,
                    (false, false) => Builtin::GammaArgument,
                };
                Expr::builtin(row, [list.clone(), Expr::index(at, span)], span)
            };
            let arguments = lambda.parameters.iter().enumerate().map(argument).collect();
            entry.body = Expr::call(self.function_id(&lambda, checker), arguments, span);
            self.tables.functions[number].entry = Some(checker.program.functions.push(entry));
        }
    }
}

/// The `//` or `/* */` comment on the lines just above a definition, without rows of decoration.
pub(super) fn comment_above(span: Span, sources: &Sources) -> Option<String> {
    let mut is_in_block = false;
    let is_comment = |line: &&str| {
        let belongs = is_in_block || line.starts_with("//") || line.ends_with("*/");
        let opens = line.contains("/*") && !line.starts_with("//");
        is_in_block = belongs && !opens && (is_in_block || !line.starts_with("//"));
        belongs && (!opens || line.starts_with("/*"))
    };
    comment_text(sources.lines_above(span).take_while(is_comment).map(|line| line.trim_matches(['/', '*'])))
}
