//! `deftemplate`, and the templates that ordered facts imply.

use super::{Slot, Template, TemplateId};
use crate::check::constraint::slot_default;
use crate::check::defmodule::construct_name;
use crate::check::{Attributes, Checker};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Constraint, Construct, Expr, ExprKind, Id as _, ModuleId, SlotDefault};
use crate::language::ConstructKind;
use crate::language::patterns::RESERVED_RELATIONS;
use crate::source::Span;
use crate::syntax::tree;
use crate::syntax::tree::{AttributeKind, Heading, Name};
use crate::table::Builtin;

/// What `reset` asserted before CLIPS 6.40.
pub const INITIAL_FACT: &str = "initial-fact";

/// The runtime numbers slots and fields in sixteen bits.
pub(super) const MAX_FIELDS: usize = 10_000;

pub fn deftemplate(
    checker: &mut Checker,
    heading: &Heading<'_>,
    written: &[Checked<tree::Slot<'_>>],
) -> Checked<()> {
    let (name, comment) = (construct_name(checker, heading.name)?, checker.comment(heading));
    refuse_reserved(name)?;
    refuse_redefinition(checker, name)?;
    let mut slots: Vec<Slot> = Vec::new();
    for slot in written {
        // The template is defined in spite of a bad slot, so that its uses add no errors of their own.
        let added =
            slot.as_ref().map_err(Clone::clone).and_then(|slot| add_slot(checker, name, slot, &mut slots));
        checker.accept(added);
    }
    if slots.len() > MAX_FIELDS {
        let error =
            Diagnostic::error(name.span, format!("a deftemplate can have {MAX_FIELDS} slots at most"));
        return Err(error.hint("split it").into());
    }
    let computes_defaults = slots.iter().any(|slot| matches!(slot.default, SlotDefault::Once(_)));
    let template = add_template(checker, name, comment, Some(slots))?;
    checker.finish_construct(checker.program.rulebase.templates[template].construct, heading.span);
    if computes_defaults && !checker.is_live {
        let define = Expr::builtin(
            Builtin::DefineTemplate,
            [template_number(checker, template, name.span)],
            name.span,
        );
        checker.add_definition_step(&format!("define {}", name.text), define, true);
    }
    Ok(())
}

fn add_template(
    checker: &mut Checker,
    name: Name<'_>,
    comment: Option<String>,
    slots: Option<Vec<Slot>>,
) -> Checked<TemplateId> {
    let construct =
        checker.define(ConstructKind::Deftemplate, name, checker.program.rulebase.templates.len())?;
    Ok(checker.program.rulebase.templates.push(Template { construct, comment, slots }))
}

fn refuse_redefinition(checker: &Checker, name: Name<'_>) -> Checked<()> {
    let Some(old) = checker.find_own(ConstructKind::Deftemplate, name.text) else {
        return Ok(());
    };
    let Some(user) = checker.program.user_of(&[old.reference()]) else { return Ok(()) };
    let error = Diagnostic::error(name.span, format!("`{}` cannot be defined while it is in use", name.text));
    let error = error.code("CSTRCPSR4").related(user, "this uses it");
    Err(error.hint("define a deftemplate once, above all its uses").into())
}

/// Adds a slot to the list as soon as it has a name.
fn add_slot(
    checker: &mut Checker,
    template: Name<'_>,
    written: &tree::Slot<'_>,
    slots: &mut Vec<Slot>,
) -> Checked<()> {
    let tree::Slot { name, is_multi, .. } = *written;
    if let Some(first) = slots.iter().take(MAX_FIELDS).find(|slot| slot.name == name.text) {
        return Err(name.given_twice(first.span).into());
    }
    let (constraint, default, at) = (Constraint::ANY, SlotDefault::Derived, slots.len());
    slots.push(Slot {
        name: name.text.into(),
        span: name.span,
        is_multi,
        constraint,
        default,
        facets: Vec::new(),
    });
    let (slot, mut attributes, mut default) = (&mut slots[at], Attributes::default(), None);
    for attribute in &written.attributes {
        let attribute = attribute.as_ref().map_err(Clone::clone)?;
        match &attribute.kind {
            AttributeKind::Default(values) => {
                if let Some((first, _)) = default.replace((attribute, values)) {
                    return Err(attribute.keyword.given_twice(first.keyword.span).into());
                }
            }
            AttributeKind::UserFacet(name, value) => slot.facets.push(((*name).into(), value.clone())),
            _ => drop(attributes.accept(attribute)?),
        }
    }
    slot.constraint = attributes.finish(is_multi)?;
    if let Some((attribute, values)) = default {
        slot.default = slot_default(
            checker,
            slot.rules(),
            &format!("deftemplate {}", template.text),
            values,
            attribute.span,
        )?;
    }
    Ok(())
}

/// The template that a fact or pattern starts with, which is implied if there is none.
pub fn relation(checker: &mut Checker, name: Name<'_>) -> Checked<TemplateId> {
    refuse_reserved(name)?;
    if name.text.contains("::") {
        let error = Diagnostic::error(name.span, "a fact or pattern cannot name a module").code("MODULDEF1");
        return Err(error.hint("import the deftemplate, and use its plain name").into());
    }
    let template = match checker.find(ConstructKind::Deftemplate, name.text) {
        Some(construct) => TemplateId::from_index(construct.index),
        None => {
            checker.begin_definition();
            // In CLIPS 6.30 it belongs to `MAIN` from the start.
            let (main, user) = (ModuleId::default(), checker.module);
            if name.text == INITIAL_FACT
                && checker.program.imports(user, main, ConstructKind::Deftemplate, INITIAL_FACT)
            {
                checker.module = main;
            }
            let implied = add_template(checker, name, None, None);
            checker.module = user;
            implied?
        }
    };
    checker.note_use(ConstructKind::Deftemplate, template.index());
    Ok(template)
}

pub(super) fn template_name(checker: &Checker, template: TemplateId) -> &str {
    &checker.program.constructs[checker.program.rulebase.templates[template].construct].name
}

pub(super) fn template_number(checker: &Checker, template: TemplateId, span: Span) -> Expr {
    Expr::new(ExprKind::Named(template_name(checker, template).into(), template.index() as i64), span)
}

/// The number of a slot. `given` holds the slots that the same form has named, and gains this one.
pub(super) fn find_slot(
    checker: &Checker,
    template: TemplateId,
    name: Name<'_>,
    given: &mut Vec<(usize, Span)>,
) -> Checked<usize> {
    let Template { slots, construct, .. } = &checker.program.rulebase.templates[template];
    let slots = slots.as_deref().unwrap_or_default();
    let Some(at) = slots.iter().position(|slot| slot.name == name.text) else {
        let (construct, names) =
            (&checker.program.constructs[*construct], slots.iter().map(|slot| &*slot.name));
        let error = Diagnostic::error(name.span, format!("`{}` has no slot `{}`", construct.name, name.text));
        let error = error.code("TMPLTDEF1").related(construct.span, "defined here");
        return Err(error.hint("add the slot to the deftemplate").suggest(name.text, names).into());
    };
    if let Some(&(_, first)) = given.iter().find(|other| other.0 == at) {
        return Err(name.given_twice(first).into());
    }
    given.push((at, name.span));
    Ok(at)
}

/// Explains a list in an ordered fact or pattern, which was probably meant as a slot.
pub(super) fn explain_missing_template(
    checker: &Checker,
    error: Diagnostic,
    template: TemplateId,
) -> Diagnostic {
    let name = template_name(checker, template);
    let error = error.hint(format!("to give `{name}` slots, define it with `deftemplate` above this"));
    let is_other = |it: &&Construct| it.kind == ConstructKind::Deftemplate && it.index != template.index();
    match checker
        .program
        .live_constructs()
        .map(|it| it.1)
        .filter(is_other)
        .filter(|it| it.name == name)
        .min_by_key(|it| it.index)
    {
        Some(hidden) => {
            error.related(hidden.span, "this one is not imported").hint("export it there, and import it here")
        }
        None => error,
    }
}

fn refuse_reserved(name: Name<'_>) -> Checked<()> {
    if !RESERVED_RELATIONS.contains(&name.text) {
        return Ok(());
    }
    let error = Diagnostic::error(
        name.span,
        format!("`{}` has a meaning in rules, and cannot name a fact", name.text),
    );
    Err(error.code("PATTERN1").hint("choose another name").into())
}
