//! Calls: finds the function that a name means, and checks its arguments.

use super::builtins::{find_public, is_system_function, modern_name};
use super::{Body, Checker, Place, forms};
use crate::check::foreign::declare_host_function;
use crate::check::unknown::unknown_function;
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Arity, CallableId, Demand, Expr, ExprKind, Function, Id as _, Link, Type};
use crate::language::{Constant, ConstructKind, Types};
use crate::source::Span;
use crate::syntax::tree::{Call, Expression, ExpressionKind, Name, Special};
use crate::table::{Builtin, CONSTRUCTS, WINDOW_COMMANDS};

/// What a name in a call means.
#[derive(Clone, Copy)]
pub enum Target {
    Callable(CallableId),
    Builtin(Builtin),
}

impl Target {
    /// The number of arguments, unless one is spread, must be right.
    pub(super) fn apply(self, arguments: Vec<Expr>, caller: &mut Function, span: Span) -> Expr {
        let link = match self {
            Self::Builtin(builtin) if !Expr::any_spread(&arguments) => {
                return caller.apply(builtin, arguments, span);
            }
            Self::Builtin(builtin) => Link::Builtin(builtin),
            Self::Callable(callable) => Link::Callable(callable),
        };
        Expr::new(ExprKind::Unlinked(link, arguments), span)
    }
}

/// What a call can return, as far as the name of its function tells.
pub fn returned_types(checker: &Checker, call: &Expression<'_>) -> Types {
    let name = call.as_call().map(|call| call.0).filter(|name| checker.find_callable(name).is_none());
    name.and_then(Builtin::find)
        .map_or(Types::ANY, |builtin| Type::returned(builtin.returns, [Type::VALUE]).types())
}

impl Body<'_> {
    pub(super) fn call(&mut self, call: &Call<'_>) -> Checked<Expr> {
        let Call { name, arguments: ref nodes, span } = *call;
        if self.checker.find_callable(name.text).is_none()
            && let Some(lowered) = self.direct_call(name, nodes, span)
        {
            return Ok(lowered);
        }
        let target = self.target(name);
        // An unknown name may be a construct out of place, whose parts would all be errors too.
        let arguments = if target.is_ok() || !CONSTRUCTS.contains(&name.text) {
            self.arguments(nodes)
        } else {
            Vec::new()
        };
        let target = target?;
        self.check_arguments(target, &arguments, name)?;
        Ok(self.invoke(target, arguments, span))
    }

    /// A call that needs no built-in, given where it stands or which of its arguments are constant.
    fn direct_call(&mut self, name: Name<'_>, nodes: &[Expression<'_>], span: Span) -> Option<Expr> {
        let Some(builtin) = Builtin::named(name.text) else {
            let warning = || {
                Diagnostic::warning(name.span, format!("`{}` is a command of CLIPS's own window", name.text))
            };
            let is_for_window = WINDOW_COMMANDS.contains(&name.text) && !self.checker.foreign.takes_undefined;
            return is_for_window
                .then(|| self.checker.report(warning().hint("it does nothing here")))
                .map(|()| Expr::void(span));
        };
        // A running program can still change what a name means, but only a method or a handler knows its next.
        let is_settled = !self.checker.is_live || matches!(self.place, Place::Method | Place::Handler);
        match builtin {
            Builtin::Send => super::objects::send(self, nodes, span),
            Builtin::Eval if is_settled => forms::by_name::eval(self, nodes),
            Builtin::Funcall if is_settled => forms::by_name::funcall(self, nodes, span),
            Builtin::Sort if is_settled => forms::by_name::sort(self, nodes, span),
            _ => self
                .receiver
                .filter(|_| self.place == Place::Handler)?
                .builtin(self, name, builtin, nodes, span),
        }
    }

    /// Whether a call of this name means anything.
    pub fn is_function(&self, name: &str) -> bool {
        is_system_function(name) || modern_name(name).is_some() || self.checker.find_callable(name).is_some()
    }

    pub fn target(&mut self, name: Name<'_>) -> Checked<Target> {
        if let Some(callable) = self.checker.find_callable(name.text) {
            let is_generic = self.checker.program.callables[callable].definition().is_generic();
            let kind = if is_generic { ConstructKind::Defgeneric } else { ConstructKind::Deffunction };
            self.checker.note_use(kind, callable.index());
            return Ok(Target::Callable(callable));
        }
        let modern = modern_name(name.text);
        let builtin = find_public(name.text).or_else(|| find_public(modern?));
        if builtin.is_none() && self.is_left_to_host(name.text) {
            return Ok(Target::Callable(declare_host_function(self.checker, name.text, name.span)));
        }
        let builtin = builtin.ok_or_else(|| unknown_function(self.checker, name))?;
        if let Some(modern) = modern {
            let warning = Diagnostic::warning(name.span, format!("CLIPS 6.4 no longer has `{}`", name.text));
            self.checker.report(warning.hint(format!("use `{modern}`")));
        }
        if self.is_evaluated && self.may_be_overloaded_later(name.text) {
            return Err(unknown_function(self.checker, name).into());
        }
        Ok(Target::Builtin(builtin))
    }

    /// A name that CLIPS or the program has a use for is a mistake, not a host function.
    fn is_left_to_host(&self, name: &str) -> bool {
        let is_known = is_system_function(name)
            || CONSTRUCTS.contains(&name)
            || self.checker.functions_ahead.contains_key(name);
        self.checker.foreign.takes_undefined && !is_known && !name.contains("::")
    }

    /// Whether a name that is looked up at run time could by then mean a function that is still to come.
    pub fn may_be_overloaded_later(&self, name: &str) -> bool {
        self.place != Place::Command && self.checker.functions_ahead.contains_key(name)
    }

    /// The multifield that an argument asks to have spread out, if it does.
    pub fn expanded<'n>(&self, node: &'n Expression<'n>) -> Option<&'n Expression<'n>> {
        expanded(self.checker, node)
    }

    /// Lowers the arguments of a call, among which may be `Spread`s.
    pub fn arguments(&mut self, nodes: &[Expression<'_>]) -> Vec<Expr> {
        nodes.iter().map(|node| self.argument(node)).collect()
    }

    fn argument(&mut self, node: &Expression<'_>) -> Expr {
        let Some(multifield) = self.expanded(node) else { return self.operand(node) };
        let multifield = self.operand(multifield);
        self.refuse_mismatch(&multifield, Types::MULTIFIELD, "expand$", 1);
        multifield
            .expect(Types::MULTIFIELD, Demand::Argument("expand$", 1))
            .wrap(|it| ExprKind::Spread(0, it))
    }

    pub fn arity(&self, target: Target) -> Arity {
        match target {
            Target::Callable(callable) => self.checker.program.callables[callable].definition().arity(),
            Target::Builtin(builtin) => Arity::of(builtin),
        }
    }

    /// As in CLIPS, a call that spreads a multifield is checked only when it runs.
    fn check_arguments(&mut self, target: Target, arguments: &[Expr], name: Name<'_>) -> Checked<()> {
        if Expr::any_spread(arguments) {
            return Ok(());
        }
        let arity = self.arity(target);
        if !arity.accepts(arguments.len()) {
            let message = arity.complaint(&format!("`{}`", name.text), arguments.len());
            let error = Diagnostic::error(name.span, message).code("ARGACCES1");
            return Err(Box::new(match target {
                Target::Callable(callable) => error
                    .related(self.checker.program.callables[callable].span, "defined here")
                    .hint("change the call, or the function's parameters"),
                Target::Builtin(builtin) => error.hint(format!("`{}`:{}", builtin.name, builtin.summary)),
            }));
        }
        if let Target::Builtin(builtin) = target {
            for (index, argument) in arguments.iter().enumerate() {
                let types = builtin.parameter(index).map_or(Types::ANY, |parameter| parameter.types);
                // To the parser, a parameter that takes any value takes void as well.
                let types = if types == Types::VALUE { Types::ANY } else { types };
                self.refuse_mismatch(argument, types, name.text, index + 1);
            }
        }
        Ok(())
    }

    /// Makes a call whose number of arguments, unless one is spread, is right.
    pub fn invoke(&mut self, target: Target, mut arguments: Vec<Expr>, span: Span) -> Expr {
        // CLIPS evaluates what is to be spread before any other argument.
        let mut steps = Vec::new();
        let order_shows = arguments
            .iter()
            .any(|argument| !argument.unchecked().operands().is_empty() || argument.sees_definitions());
        for argument in arguments.iter_mut().filter(|_| order_shows) {
            if let ExprKind::Spread(_, multifield) = &mut argument.kind {
                **multifield = self.function.remember("expanded", multifield.take(), &mut steps);
            }
        }
        steps.push(self.invoke_in_order(target, arguments, span));
        Expr::sequence(steps, span)
    }

    fn invoke_in_order(&mut self, target: Target, arguments: Vec<Expr>, span: Span) -> Expr {
        match target {
            Target::Builtin(Builtin::Create) => return concat(arguments, span),
            Target::Builtin(Builtin::Watch) => self.note_watch(arguments.first()),
            _ => {}
        }
        target.apply(arguments, &mut self.function, span)
    }

    /// Only what the program may watch is traced, so that other programs pay nothing.
    fn note_watch(&mut self, item: Option<&Expr>) {
        let watched = &mut self.checker.program.watched;
        match item.and_then(Expr::as_constant).and_then(|item| item.as_str()) {
            None | Some("all") => watched.everything = true,
            Some(item) => drop(watched.items.insert(item.into())),
        }
    }
}

/// `create$`, to which a spread multifield is the same as a whole one.
pub fn concat(parts: Vec<Expr>, span: Span) -> Expr {
    let parts: Vec<_> = parts.into_iter().map(Expr::unspread).collect();
    match parts.iter().map(|part| part.as_constant().cloned()).collect::<Option<Constant>>() {
        Some(fields) => Expr::constant(fields, span),
        None => Expr::new(ExprKind::Concat(parts), span).typed(Type::MULTIFIELD),
    }
}

pub fn expanded<'n>(checker: &Checker, node: &'n Expression<'n>) -> Option<&'n Expression<'n>> {
    match (&node.kind, node.as_special()) {
        (_, Some(Special::Expand(multifield))) => Some(multifield),
        (ExpressionKind::Variable(variable) | ExpressionKind::Global(variable), _) => {
            (variable.is_multi && checker.settings.expands_sequences).then_some(node)
        }
        _ => None,
    }
}
