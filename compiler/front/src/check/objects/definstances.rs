//! `definstances`. Constant instances stay text, which costs rustc nothing however much there is.

use super::instance::{concrete_class, make};
use crate::check::defmodule::construct_name;
use crate::check::{Body, Checker, Place};
use crate::diagnostic::Checked;
use crate::ir::objects::{Definstances, Instances};
use crate::language::ConstructKind;
use crate::language::objects::Manner;
use crate::syntax::tree::{Heading, Instance, Name, Override};
use crate::syntax::write_field;

pub fn definstances(
    checker: &mut Checker,
    heading: &Heading<'_>,
    is_active: bool,
    instances: &[Checked<Instance<'_>>],
) -> Checked<()> {
    let name = construct_name(checker, heading.name)?;
    let construct =
        checker.define(ConstructKind::Definstances, name, checker.program.objects.definstances.len())?;
    let mut definstances = Definstances { construct, is_active, parts: Vec::new() };
    for instance in instances {
        let added = instance
            .as_ref()
            .map_err(Clone::clone)
            .and_then(|it| add_instance(checker, name, it, &mut definstances));
        checker.accept(added);
    }
    checker.program.objects.definstances.push(definstances);
    checker.finish_construct(construct, heading.span);
    Ok(())
}

fn add_instance(
    checker: &mut Checker,
    owner: Name<'_>,
    instance: &Instance<'_>,
    definstances: &mut Definstances,
) -> Checked<()> {
    let (name, description) = (format!("instance of {}", owner.text), format!("definstances {}", owner.text));
    let mut body = Body::new(checker, Place::Data, &name, description, instance.span);
    body.finds_globals_late = true;
    if let Some((class, line)) = instance.class.as_symbol().zip(write_instance(instance)) {
        let class = concrete_class(&mut body, instance, class)?;
        match definstances.parts.last_mut() {
            Some(Instances::Written(earlier, text)) if *earlier == class => text.extend(["\n", &line]),
            _ => definstances.parts.push(Instances::Written(class, line)),
        }
        return Ok(());
    }
    let activity = if definstances.is_active { Manner::ACTIVE } else { Manner::PLAIN };
    let make = make(&mut body, instance, activity.and(Manner::BY_MESSAGE).and(Manner::NEW))?;
    let function = body.finish(make).for_runtime();
    definstances.parts.push(Instances::Computed(checker.program.functions.push(function)));
    Ok(())
}

/// The text of an instance, if it is constant.
fn write_instance(instance: &Instance<'_>) -> Option<String> {
    let mut text = String::new();
    instance.name.iter().try_for_each(|name| write_field(&mut text, name.as_constant()?))?;
    text.extend([" of ", instance.class.as_symbol()?]);
    for Override { slot, values } in &instance.overrides {
        text.extend([" (", slot.as_symbol()?]);
        values.iter().try_for_each(|value| write_field(&mut text, value.as_constant()?))?;
        text.push(')');
    }
    Some(format!("({})", text.trim_start()))
}
