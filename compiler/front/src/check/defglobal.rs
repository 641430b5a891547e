//! `defglobal`.

use super::{Body, Checker, Place};
use crate::check::command::follow_settings;
use crate::check::defmodule::expect_module;
use crate::check::unknown::explain_unknown;
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Action, DefglobalId, GlobalDefinition, Id as _, Initial};
use crate::language::ConstructKind;
use crate::syntax::tree::{Assignment, Expression, Name};

pub(super) fn defglobal(
    checker: &mut Checker,
    module: Option<Name<'_>>,
    assignments: &[Assignment<'_>],
) -> Checked<()> {
    if let Some(name) = module {
        let module = expect_module(checker, name)?;
        checker.enter_module(module);
    }
    assignments.iter().try_for_each(|it| {
        checker.begin_definition();
        define_global(checker, it.global, &it.value)
    })
}

fn define_global(checker: &mut Checker, name: Name<'_>, value: &Expression<'_>) -> Checked<()> {
    let initial = initial_value(checker, name, value);
    let earlier = checker.find_own(ConstructKind::Defglobal, name.text);
    let global = match earlier.map(|construct| DefglobalId::from_index(construct.index)) {
        Some(global) => {
            end_global_definitions(checker, |it| it == global);
            global
        }
        None => checker.program.defglobals.push(name.text.into()),
    };
    let construct = checker.define(ConstructKind::Defglobal, name, global.index())?;
    checker.finish_construct(construct, name.span.to(value.span));
    let sees_definitions =
        matches!(initial, Initial::Computed(id) if checker.program.functions[id].body.sees_definitions());
    let definition = GlobalDefinition { global, stages: checker.stages_from_now(), initial };
    let definition = checker.program.global_definitions.push(definition);
    checker.add_step(Action::DefineGlobal(definition.index()), sees_definitions);
    follow_settings(checker, value);
    Ok(())
}

fn initial_value(checker: &mut Checker, name: Name<'_>, value: &Expression<'_>) -> Initial {
    if let Some(constant) = value.as_constant() {
        return Initial::Constant(constant.clone());
    }
    let description = format!("defglobal ?*{}*", name.text);
    let mut body =
        Body::new(checker, Place::Function, &format!("initial {}", name.text), description, value.span);
    let expr = body.operand(value);
    let function = body.finish(expr);
    if let Some(constant) = function.body.as_constant() {
        return Initial::Constant(constant.clone());
    }
    Initial::Computed(checker.program.functions.push(function.for_runtime()))
}

pub(super) fn end_global_definitions(checker: &mut Checker, is_ended: impl Fn(DefglobalId) -> bool) {
    let (stage, all) = (checker.stage(), &mut checker.program.global_definitions);
    for id in all.ids() {
        if is_ended(all[id].global) && all[id].stages.is_open() {
            all[id].stages.1 = stage;
        }
    }
}

pub(super) fn use_global(checker: &mut Checker, name: Name<'_>) -> Checked<DefglobalId> {
    expect_global(checker, name).inspect(|global| checker.note_use(ConstructKind::Defglobal, global.index()))
}

pub fn expect_global(checker: &Checker, name: Name<'_>) -> Checked<DefglobalId> {
    let found = checker.find(ConstructKind::Defglobal, name.text);
    found.map(|construct| DefglobalId::from_index(construct.index)).ok_or_else(|| {
        let error = Diagnostic::error(name.span, format!("there is no global `?*{}*`", name.text))
            .code("GLOBLPSR1")
            .hint(format!("define it above this, with `(defglobal ?*{}* = VALUE)`", name.text));
        explain_unknown(checker, error, &[ConstructKind::Defglobal], name.text, []).into()
    })
}
