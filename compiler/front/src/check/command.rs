//! Top-level commands, and what they change about how later forms are read.

use super::{Body, Checker, Place, defglobal, objects};
use crate::diagnostic::Diagnostic;
use crate::ir::{Action, Expr, Function, Module, ModuleId};
use crate::language::{ConstructKind, Stages};
use crate::source::Span;
use crate::syntax::tree::{Expression, Form, Special};
use crate::syntax::{lexemes, parse};
use crate::table::Builtin;

/// The interpreter's switches that decide what source text means.
#[derive(Clone, Copy, Default)]
pub struct Settings {
    /// Whether `$?name` among a call's arguments stands for the fields of `?name`.
    pub expands_sequences: bool,
    /// Whether `set-class-defaults-mode` has chosen `conservation`.
    pub is_conserving: bool,
    /// The module at the bottom of the focus stack, which is current once the rules have run.
    lowest_focus: Option<ModuleId>,
}

pub(super) fn add(checker: &mut Checker, command: &Expression<'_>) {
    if let (Some(("clear", [])), false) = (command.as_call(), checker.is_live) {
        return clear(checker);
    }
    let mut function = lower(checker, command);
    function.name = format!("command at line {}", checker.sources.line(command.span));
    let sees_definitions = function.body.sees_definitions();
    let function = checker.program.functions.push(function);
    checker.add_step(Action::Command(function), sees_definitions);
    follow_settings(checker, command);
}

pub(super) fn lower(checker: &mut Checker, command: &Expression<'_>) -> Function {
    let mut body = Body::new(checker, Place::Command, "", "a top-level command".into(), command.span);
    let expr = body.operand(command);
    let function = body.finish(expr).for_runtime();
    checker.uses.clear();
    function
}

/// If no command reads the line, the prompt takes each of its words as a constant.
pub(super) fn add_answer(checker: &mut Checker, line: Span) {
    let text = checker.sources.text(line);
    let constant = |(_, word): (_, std::ops::Range<usize>)| match parse(&text[word], line, &mut Vec::new()) {
        Form::Command(word) => word.as_constant().cloned(),
        _ => None,
    };
    checker.add_step(
        Action::Answer { line: text.into(), values: lexemes(text).filter_map(constant).collect() },
        false,
    );
}

/// A program of constructs alone resets. A binary then runs its rules, while a library leaves that to its host.
pub(super) fn add_start(checker: &mut Checker) {
    use ConstructKind::{Deffacts, Deffunction, Defgeneric, Definstances, Defrule};
    let program = &checker.program;
    let last = |kinds: &[_]| {
        program.live_constructs().filter(|it| kinds.contains(&it.1.kind)).map(|it| it.1.span).max()
    };
    let (has_rules, is_binary) = (last(&[Defrule]).is_some(), !program.is_library);
    let resets = is_binary || last(&[Defrule, Deffacts, Definstances]).is_some();
    let span = last(&ConstructKind::ALL).unwrap_or_default();
    if let Some(function) = last(&[Deffunction, Defgeneric]).filter(|_| is_binary && !has_rules) {
        let warning = Diagnostic::warning(
            function,
            "this program defines functions, and has no command or rule that calls one",
        );
        checker.report(warning.hint("add a call such as `(main)` at the end, or run it with `--prompt`"));
    }
    for builtin in [resets.then_some(Builtin::Reset), (is_binary && has_rules).then_some(Builtin::Run)]
        .into_iter()
        .flatten()
    {
        let body = Expr::builtin(builtin, [], span).then(Expr::void(span));
        let function = checker
            .program
            .functions
            .push(Function { body, ..Function::new(builtin.name, span) }.for_runtime());
        checker.add_step(Action::Command(function), true);
    }
}

fn clear(checker: &mut Checker) {
    // Instances are sent `delete`.
    checker.timeline.is_observed |= checker.program.objects.has_user_classes();
    checker.begin_definition();
    forget_constructs(checker);
    checker.add_step(Action::Clear, false);
}

pub(super) fn forget_constructs(checker: &mut Checker) {
    objects::supply_initial_object(checker);
    objects::end_handlers(checker, |handler| handler.written.source.is_some());
    defglobal::end_global_definitions(checker, |_| true);
    let (stage, program) = (checker.stage(), &mut checker.program);
    let mut constructs: Vec<_> = program.live_constructs().map(|(id, _)| id).collect();
    constructs.sort_unstable();
    constructs.into_iter().for_each(|id| program.retire(id, stage));
    for module in program.live_modules().skip(1).collect::<Vec<_>>() {
        program.modules[module].stages.1 = stage;
    }
    checker.module = ModuleId::default();
    program.modules[checker.module] = Module::new("MAIN", Stages::ALL);
    checker.settings.lowest_focus = Some(checker.module);
}

/// Does at compile time what a command with constant arguments will do to the parser at run time.
pub(super) fn follow_settings(checker: &mut Checker, command: &Expression<'_>) {
    if let Some(Special::Progn(commands)) = command.as_special() {
        return commands.iter().for_each(|command| follow_settings(checker, command));
    }
    let Some((Some(builtin), arguments)) = command.as_call().map(|call| (Builtin::named(call.0), call.1))
    else {
        return;
    };
    let (program, settings) = (&checker.program, &mut checker.settings);
    let module = |name: &Expression<'_>| program.find_module(name.as_symbol()?);
    let current = match (builtin, arguments) {
        (Builtin::SetSequenceOperatorRecognition, [switch]) => {
            return settings.expands_sequences = switch.as_symbol() != Some("FALSE");
        }
        (Builtin::SetClassDefaultsMode, [mode])
            if matches!(mode.as_symbol(), Some("conservation" | "convenience")) =>
        {
            return settings.is_conserving = mode.as_symbol() == Some("conservation");
        }
        (Builtin::SetCurrentModule, [name]) => module(name),
        (Builtin::Reset, []) => Some(*settings.lowest_focus.insert(ModuleId::default())),
        (Builtin::Focus, names) => {
            settings.lowest_focus = settings.lowest_focus.or(names.last().and_then(module));
            names.first().and_then(module)
        }
        (Builtin::Run, []) => Some(settings.lowest_focus.take().unwrap_or_default()),
        _ => None,
    };
    checker.module = current.unwrap_or(checker.module);
}
