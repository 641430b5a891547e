//! `definstances`. Constant instances stay text, which costs rustc nothing however much there is.

use crate::language::ConstructKind;
use crate::language::objects::Manner;

use super::instance::{concrete_class, make, name_and_class};
use super::{Definstances, Instances};
use crate::check::{Body, Checker, Name, Place};
use crate::diagnostic::Checked;
use crate::syntax::{Cursor, Node, write_field};

pub(super) const USAGE: &str = "`(definstances NAME (NAME of CLASS (SLOT VALUE ...) ...) ...)`";

impl Checker<'_> {
    pub(super) fn definstances(&mut self, mut cursor: Cursor<'_>) -> Checked<()> {
        let name = self.construct_name(&mut cursor)?;
        let is_active = cursor.keyword("active");
        self.comment(&mut cursor);
        let construct =
            self.define(ConstructKind::Definstances, name, self.program.objects.definstances.len())?;
        let mut definstances = Definstances { construct, is_active, parts: Vec::new() };
        while cursor.peek().is_some() {
            if let Err(error) = self.initial_instance(name, cursor.list("an instance")?, &mut definstances) {
                self.report(*error);
            }
        }
        self.program.objects.definstances.push(definstances);
        Ok(())
    }

    fn initial_instance(
        &mut self,
        owner: Name<'_>,
        items: Cursor<'_>,
        definstances: &mut Definstances,
    ) -> Checked<()> {
        let (name, description) =
            (format!("instance of {}", owner.text), format!("definstances {}", owner.text));
        let mut body = Body::new(self, Place::Data, &name, description, items.span);
        body.finds_globals_late = true;
        let mut overrides = items.clone();
        let (name, class) = name_and_class(body.checker, &mut overrides)?;
        if let Some((text, line)) = class.as_symbol().zip(write_instance(name, class, overrides.rest())) {
            let class = concrete_class(&mut body, Name { text, span: class.span })?;
            match definstances.parts.last_mut() {
                Some(Instances::Written(earlier, text)) if *earlier == class => text.extend(["\n", &line]),
                _ => definstances.parts.push(Instances::Written(class, line)),
            }
            return Ok(());
        }
        let activity = if definstances.is_active { Manner::ACTIVE } else { Manner::PLAIN };
        let make = make(&mut body, items, activity.and(Manner::BY_MESSAGE).and(Manner::NEW))?;
        let function = body.finish(make).for_runtime();
        definstances.parts.push(Instances::Computed(self.program.functions.push(function)));
        Ok(())
    }
}

/// The text of an instance, if it is constant.
fn write_instance(name: Option<&Node>, class: &Node, overrides: &[Node]) -> Option<String> {
    let mut text = String::new();
    name.iter().try_for_each(|name| write_field(&mut text, &name.as_constant()?))?;
    text.extend([" of ", class.as_symbol()?]);
    for item in overrides {
        let (slot, values) = item.as_call()?;
        text.extend([" (", slot]);
        values.iter().try_for_each(|value| write_field(&mut text, &value.as_constant()?))?;
        text.push(')');
    }
    Some(format!("({})", text.trim_start()))
}
