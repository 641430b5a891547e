//! Lowers the code of one function: its variables, and the expressions that are not calls.

use std::collections::HashMap;

use super::Checker;
use crate::check::defglobal::use_global;
use crate::diagnostic::{Checked, Diagnostic, Severity};
use crate::ir::rules::TemplateId;
use crate::ir::{Expr, ExprKind, Function, Global, LocalId, Query, Type};
use crate::language::Types;
use crate::source::Span;
use crate::syntax::tree::{Expression, ExpressionKind, Name};
use crate::table::Builtin;

/// What kind of code is being lowered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// At the top level, where variables last from one command to the next.
    Command,
    Function,
    Method,
    /// The query of a method's restriction, which cannot bind.
    Query,
    /// The actions of a message handler.
    Handler,
    /// The actions of a rule.
    Rule,
    /// A test on the left side of a rule.
    Pattern,
    /// A value in a construct that has no variables, such as a field of a deffacts.
    Data,
}

/// The jumps that are allowed here. CLIPS allows none inside an argument.
#[derive(Clone, Copy, Default)]
pub struct Jumps {
    pub can_return: bool,
    /// How many cleanups were pending when the innermost loop began, if there is a loop.
    pub loop_cleanups: Option<usize>,
}

struct Variable {
    local: LocalId,
    /// Where it is first read, as long as nothing binds it.
    unbound_read: Option<Span>,
}

pub struct Body<'c> {
    pub checker: &'c mut Checker,
    pub function: Function,
    pub place: Place,
    pub jumps: Jumps,
    /// What must run when a jump leaves the enclosing forms, outermost first.
    pub cleanups: Vec<Expr>,
    /// Whether this is the text of an `eval`, which sees top-level variables in place of local ones.
    pub is_evaluated: bool,
    /// Whether a global need not be defined until the code runs.
    pub finds_globals_late: bool,
    /// In a handler, its `?self`.
    pub receiver: Option<super::objects::Receiver>,
    /// In a rule's actions, the variables that are known to hold facts of one template.
    pub addresses: HashMap<String, TemplateId>,
    variables: HashMap<String, Variable>,
    /// Read-only names that hide any variable, such as a loop's. The innermost is last.
    aliases: Vec<(String, Expr)>,
}

impl<'c> Body<'c> {
    pub fn new(checker: &'c mut Checker, place: Place, name: &str, description: String, span: Span) -> Self {
        Self {
            checker,
            function: Function { description: Some(description), ..Function::new(name, span) },
            place,
            jumps: Jumps { can_return: place != Place::Command, loop_cleanups: None },
            cleanups: Vec::new(),
            is_evaluated: false,
            finds_globals_late: place == Place::Command,
            receiver: None,
            addresses: HashMap::new(),
            variables: HashMap::new(),
            aliases: Vec::new(),
        }
    }

    pub fn parameter(&mut self, name: &str, ty: Type) -> LocalId {
        let local = self.function.add_parameter(name, ty);
        self.variables.insert(name.into(), Variable { local, unbound_read: None });
        local
    }

    pub fn finish(mut self, body: Expr) -> Function {
        self.report_unknown_variables();
        self.function.body = body;
        self.restore_parameters_on_unbind();
        self.function
    }

    /// A variable exists if anything in the function binds it, even further down.
    fn report_unknown_variables(&mut self) {
        let mut unknown: Vec<_> =
            self.variables.iter().filter_map(|(name, it)| Some((it.unbound_read?, name))).collect();
        unknown.sort();
        for (span, name) in unknown {
            let known =
                self.variables.iter().filter(|(_, it)| it.unbound_read.is_none()).map(|(name, _)| &**name);
            let hint = match crate::diagnostic::nearest(name, known) {
                Some(nearest) => format!("did you mean `?{nearest}`?"),
                None if self.place == Place::Rule => {
                    "bind it in a pattern: outside `not`, and in every alternative of an `or`".into()
                }
                None if self.place == Place::Pattern => "bind it in an earlier field or pattern".into(),
                None if self.place == Place::Data => "use a constant, a global or a call".into(),
                None => format!("make it a parameter, or give it a value with `(bind ?{name} VALUE)`"),
            };
            self.checker.report(
                Diagnostic::error(span, format!("there is no variable `?{name}`"))
                    .code(if self.place == Place::Pattern { "ANALYSIS4" } else { "PRCCODE3" })
                    .hint(hint),
            );
        }
    }

    /// `(bind ?parameter)` gives a parameter the value of its argument again.
    fn restore_parameters_on_unbind(&mut self) {
        for parameter in self.function.parameters.clone() {
            let unbinds =
                |kind: &ExprKind| matches!(kind, ExprKind::UnbindLocal(local) if *local == parameter);
            if !self.function.body.any(&unbinds) {
                continue;
            }
            let (argument, span) = (self.function.add_local("argument"), self.function.span);
            self.function.body.rewrite(&mut |expr| {
                if unbinds(&expr.kind) {
                    *expr = Expr::set(parameter, Expr::local(argument, expr.span));
                }
            });
            self.function.body =
                Expr::set(argument, Expr::local(parameter, span)).then(self.function.body.take());
        }
    }

    /// Lowers an expression in which the current jumps are allowed. An error is reported, and lowering goes on.
    pub fn action(&mut self, node: &Expression<'_>) -> Expr {
        self.expression(node).unwrap_or_else(|error| {
            self.checker.report(*error);
            Expr::erroneous(node.span)
        })
    }

    /// Lowers actions that run in order.
    pub fn actions(&mut self, nodes: &[Expression<'_>], span: Span) -> Expr {
        let steps: Vec<_> = nodes.iter().map(|node| self.whole(node, Self::action)).collect();
        Expr::sequence(steps, span).typed(Type::ANY)
    }

    /// Lowers an expression whose value is needed, and out of which nothing can jump.
    pub fn operand(&mut self, node: &Expression<'_>) -> Expr {
        self.with_jumps(Jumps::default(), |body| body.action(node))
    }

    /// Lowers an expression in a place where `$?name` cannot stand for several.
    fn whole(&mut self, node: &Expression<'_>, lower: fn(&mut Self, &Expression<'_>) -> Expr) -> Expr {
        if self.expanded(node).is_none() {
            return lower(self, node);
        }
        let error = Diagnostic::error(node.span, "a multifield cannot be expanded here").code("EXPRNPSR4");
        self.checker.report(
            error.hint("only the arguments of an ordinary function can be; use the multifield itself"),
        );
        Expr::erroneous(node.span)
    }

    /// Lowers the one value that a special form needs in some place.
    pub fn single(&mut self, node: &Expression<'_>) -> Expr {
        self.whole(node, Self::operand)
    }

    pub fn with_jumps<T>(&mut self, jumps: Jumps, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.jumps, jumps);
        let lowered = lower(self);
        self.jumps = outer;
        lowered
    }

    /// Lowers code in which each name stands for an expression.
    pub fn with_aliases<T>(
        &mut self,
        aliases: impl IntoIterator<Item = (String, Expr)>,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.aliases.len();
        self.aliases.extend(aliases);
        let lowered = lower(self);
        self.aliases.truncate(outer);
        lowered
    }

    pub(super) fn query(&mut self, node: &Expression<'_>, shape: Vec<String>) -> Query {
        let current_argument = self.function.add_local("current-argument");
        let alias = ("current-argument".into(), Expr::local(current_argument, node.span));
        self.place = Place::Query;
        let condition = self.with_aliases([alias], |body| body.operand(node));
        self.place = Place::Method;
        Query { condition, current_argument, shape, span: node.span }
    }

    fn expression(&mut self, node: &Expression<'_>) -> Checked<Expr> {
        // A function of the program or of the host can have the name of a special form.
        let is_hidden =
            |checker: &Checker| node.head().is_some_and(|name| checker.find_callable(name.text).is_some());
        match &node.kind {
            ExpressionKind::Constant(constant) => Ok(Expr::constant(constant.clone(), node.span)),
            ExpressionKind::Variable(variable) => Ok(self.read(variable.name)),
            ExpressionKind::Global(global) => self.read_global(global.name),
            ExpressionKind::Call(call) => self.call(call),
            ExpressionKind::Special(name, form) => {
                match is_hidden(self.checker).then(|| node.to_call()).flatten() {
                    Some(call) => self.call(&call),
                    None => super::forms::lower(self, *name, form, node.span),
                }
            }
            ExpressionKind::Malformed(_, Some(call)) if is_hidden(self.checker) => self.call(call),
            ExpressionKind::Malformed(error, _) => Err(error.clone()),
        }
    }

    fn read_global(&mut self, name: Name<'_>) -> Checked<Expr> {
        match use_global(self.checker, name) {
            Ok(global) => Ok(Expr::new(ExprKind::Global(Global::Defglobal(global)), name.span)),
            Err(error) if self.finds_globals_late && !self.is_evaluated => {
                self.checker.report(Diagnostic { severity: Severity::Warning, code: None, ..*error });
                Ok(Expr::builtin(Builtin::GlobalNamed, [Expr::symbol(name.text, name.span)], name.span))
            }
            Err(error) => Err(error),
        }
    }

    fn alias(&self, name: &str) -> Option<&Expr> {
        self.aliases.iter().rev().find(|(alias, _)| alias == name && !self.is_evaluated).map(|(_, expr)| expr)
    }

    fn read(&mut self, name: Name<'_>) -> Expr {
        if let Some(alias) = self.alias(name.text) {
            return Expr { span: name.span, ..alias.clone() };
        }
        match self.top_level_variable(name.text) {
            Some(variable) => Expr::new(ExprKind::Global(variable), name.span),
            None => Expr::local(self.variable(name.text, Some(name.span)).local, name.span),
        }
    }

    /// Assigns to a variable, or with no value unbinds it.
    pub fn assign(&mut self, name: Name<'_>, value: Option<Expr>) -> Checked<Expr> {
        let span = name.span;
        if self.place == Place::Query {
            let error = Diagnostic::error(span, "a query cannot bind a variable").code("GENRCPSR12");
            return Err(error.hint("move the work into a deffunction").into());
        }
        if self.alias(name.text).is_some() {
            let error =
                Diagnostic::error(span, format!("`?{}` is set by its loop and cannot be bound", name.text));
            let stem = name.text.trim_end_matches("-index");
            let is_of_foreach = self.alias(stem).and(self.alias(&format!("{stem}-index"))).is_some();
            let code = if is_of_foreach { "MULTIFUN2" } else { "PRCDRPSR1" };
            return Err(error.code(code).hint("bind a variable of another name").into());
        }
        let (write, read) = match (self.top_level_variable(name.text), value) {
            (Some(global), Some(value)) => {
                (ExprKind::SetGlobal(global, value.into()), Expr::new(ExprKind::Global(global), span))
            }
            (Some(global), None) => (ExprKind::UnbindGlobal(global), Expr::constant(false, span)),
            (None, value) => {
                let variable = self.variable(name.text, None);
                variable.unbound_read = None;
                match value {
                    Some(value) => {
                        (ExprKind::SetLocal(variable.local, value.into()), Expr::local(variable.local, span))
                    }
                    None => (ExprKind::UnbindLocal(variable.local), Expr::constant(false, span)),
                }
            }
        };
        Ok(Expr::new(write, span).then(read))
    }

    fn variable(&mut self, name: &str, unbound_read: Option<Span>) -> &mut Variable {
        self.variables
            .entry(name.into())
            .or_insert_with(|| Variable { local: self.function.add_local(name), unbound_read })
    }

    fn top_level_variable(&mut self, name: &str) -> Option<Global> {
        if self.place != Place::Command && !self.is_evaluated {
            return None;
        }
        let variables = &mut self.checker.program.variables;
        let known = variables.entries().find(|(_, known)| *known == name).map(|(id, _)| id);
        Some(Global::Variable(known.unwrap_or_else(|| variables.push(name.into()))))
    }

    /// Reports an argument that CLIPS's parser can see is of the wrong type.
    pub fn refuse_mismatch(&mut self, argument: &Expr, types: Types, function: &str, position: usize) {
        let found = argument.ty.types();
        if !found.overlaps(types) && !argument.ty.is_never() {
            let error = Diagnostic::error(
                argument.span,
                format!("argument {position} of `{function}` cannot be of type {found}"),
            );
            self.checker.report(error.code("ARGACCES2").hint(format!("it must be of type {types}")));
        }
    }
}
