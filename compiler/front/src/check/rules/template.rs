//! `deftemplate`, and the templates that ordered facts imply.

use crate::language::Constant;
use crate::language::ConstructKind;
use crate::language::patterns::RESERVED_RELATIONS;
use crate::table::Builtin;

use super::{Slot, Template, TemplateId, User};
use crate::check::{Attributes, Checker, Name};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Constraint, Construct, Expr, ExprKind, Id as _, SlotDefault};
use crate::source::Span;
use crate::syntax::{Cursor, Node};

pub(super) const USAGE: &str =
    "`(deftemplate NAME (slot NAME ATTRIBUTE ...) (multislot NAME ATTRIBUTE ...) ...)`";

/// The runtime numbers slots and fields in sixteen bits.
pub(super) const MAX_FIELDS: usize = 10_000;

impl Checker<'_> {
    pub(super) fn deftemplate(&mut self, mut cursor: Cursor<'_>) -> Checked<()> {
        let name = self.construct_name(&mut cursor)?;
        refuse_reserved(name)?;
        self.refuse_redefinition(name)?;
        let comment = self.comment(&mut cursor);
        let mut slots: Vec<Slot> = Vec::new();
        while cursor.peek().is_some() {
            // The template is defined in spite of a bad slot, so that its uses add no errors of their own.
            let slot = cursor.list("a slot").and_then(|items| self.slot(name, items, &mut slots));
            if let Err(error) = slot {
                self.report(*error);
                cursor.accept(|node| node.as_list().is_none().then_some(()));
            }
        }
        if slots.len() > MAX_FIELDS {
            let error =
                Diagnostic::error(name.span, format!("a deftemplate can have {MAX_FIELDS} slots at most"));
            return Err(error.hint("split it").into());
        }
        let computes_defaults = slots.iter().any(|slot| matches!(slot.default, SlotDefault::Once(_)));
        let template = self.add_template(name, comment, Some(slots))?;
        if computes_defaults {
            let define = Expr::builtin(
                Builtin::DefineTemplate,
                [self.template_number(template, name.span)],
                name.span,
            );
            self.add_definition_step(&format!("define {}", name.text), define, true);
        }
        Ok(())
    }

    fn add_template(
        &mut self,
        name: Name<'_>,
        comment: Option<String>,
        slots: Option<Vec<Slot>>,
    ) -> Checked<TemplateId> {
        let construct =
            self.define(ConstructKind::Deftemplate, name, self.program.rulebase.templates.len())?;
        Ok(self.program.rulebase.templates.push(Template {
            construct,
            comment,
            is_flat: slots.is_none(),
            slots,
        }))
    }

    fn refuse_redefinition(&self, name: Name<'_>) -> Checked<()> {
        let Some(old) = self.find_in(self.current_module(), ConstructKind::Deftemplate, name.text) else {
            return Ok(());
        };
        let stands = |user: &&User| {
            self.find_in(user.module, user.kind, &user.name).is_some_and(|it| it.span == user.span)
        };
        let mut users = self.rules.users.get(&TemplateId::from_index(old.index)).into_iter().flatten();
        let Some(user) = users.find(stands) else { return Ok(()) };
        let error =
            Diagnostic::error(name.span, format!("`{}` cannot be defined while it is in use", name.text));
        let error =
            error.code("CSTRCPSR4").related(user.span, format!("this {} uses it", user.kind.keyword()));
        Err(error.hint("define a deftemplate once, above all its uses").into())
    }

    /// Adds a slot to the list as soon as it has a name.
    fn slot(&mut self, template: Name<'_>, mut items: Cursor<'_>, slots: &mut Vec<Slot>) -> Checked<()> {
        let (is_multi, _) = items.expect("`slot` or `multislot`", |node| match node.as_symbol()? {
            "slot" | "field" => Some(false),
            "multislot" | "multifield" => Some(true),
            _ => None,
        })?;
        let (name, span) = items.expect("the name of the slot", Node::as_symbol)?;
        if let Some(first) = slots.iter().take(MAX_FIELDS).find(|slot| slot.name == name) {
            return Err(Name { text: name, span }.given_twice(first.span).into());
        }
        let (constraint, default, at) = (Constraint::ANY, SlotDefault::Derived, slots.len());
        slots.push(Slot { name: name.into(), span, is_multi, constraint, default, facets: Vec::new() });
        let slot = &mut slots[at];

        let (mut attributes, mut default) = (Attributes::default(), None);
        while items.peek().is_some() {
            let mut attribute = items.list("an attribute")?;
            let (text, span) = attribute.expect("the name of an attribute", Node::as_symbol)?;
            match text {
                "default" | "default-dynamic" => {
                    if let Some((first, _)) = default.replace((Name { text, span }, attribute)) {
                        return Err(Name { text, span }.given_twice(first.span).into());
                    }
                }
                "facet" | "multifacet" => slot.facets.push(facet(text == "multifacet", attribute)?),
                _ if attributes.accept(Name { text, span }, &mut attribute)? => {}
                _ => {
                    let error =
                        Diagnostic::error(span, format!("there is no attribute `{text}`")).code("PRNTUTIL2");
                    let error = error
                        .hint("a slot can have `default`, `type`, `allowed-values`, `range` and the like");
                    return Err(error
                        .suggest(text, Attributes::keywords().chain(["default", "default-dynamic"]))
                        .into());
                }
            }
        }
        slot.constraint = attributes.finish(is_multi)?;
        if let Some((keyword, items)) = default {
            let owner = format!("deftemplate {}", template.text);
            slot.default =
                self.slot_default(slot.rules(), &owner, keyword.text == "default-dynamic", items)?;
        }
        Ok(())
    }

    /// The template that a fact or pattern starts with, which is implied if there is none.
    pub(super) fn relation(&mut self, name: Name<'_>, function: &str) -> Checked<TemplateId> {
        refuse_reserved(name)?;
        if name.text.contains("::") {
            let error =
                Diagnostic::error(name.span, "a fact or pattern cannot name a module").code("MODULDEF1");
            return Err(error.hint("import the deftemplate, and use its plain name").into());
        }
        let template = match self.find(ConstructKind::Deftemplate, name.text) {
            Some(construct) => TemplateId::from_index(construct.index),
            None => {
                self.begin_definition();
                self.add_template(name, None, None)?
            }
        };
        self.note_use(template, function);
        Ok(template)
    }

    /// `function` is the name of the function that is being lowered, if any.
    pub(super) fn note_use(&mut self, template: TemplateId, function: &str) {
        let user = self.rules.reading.clone().or_else(|| self.user(ConstructKind::Deffunction, function));
        let users = self.rules.users.entry(template).or_default();
        if users.last() != user.as_ref() {
            users.extend(user);
        }
    }

    pub(super) fn user(&self, kind: ConstructKind, name: &str) -> Option<User> {
        let construct = self.find_in(self.current_module(), kind, name)?;
        Some(User { kind, module: construct.module, name: name.into(), span: construct.span })
    }

    pub(super) fn template_name(&self, template: TemplateId) -> &str {
        &self.program.constructs[self.program.rulebase.templates[template].construct].name
    }

    pub(super) fn template_number(&self, template: TemplateId, span: Span) -> Expr {
        Expr::new(ExprKind::Named(self.template_name(template).into(), template.index() as i64), span)
    }

    /// The number of a slot. `given` holds the slots that the same form has named, and gains this one.
    pub(super) fn find_slot(
        &self,
        template: TemplateId,
        name: Name<'_>,
        given: &mut Vec<(usize, Span)>,
    ) -> Checked<usize> {
        let Template { slots, construct, .. } = &self.program.rulebase.templates[template];
        let slots = slots.as_deref().unwrap_or_default();
        let Some(at) = slots.iter().position(|slot| slot.name == name.text) else {
            let (construct, names) =
                (&self.program.constructs[*construct], slots.iter().map(|slot| &*slot.name));
            let error =
                Diagnostic::error(name.span, format!("`{}` has no slot `{}`", construct.name, name.text));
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
    pub(super) fn explain_missing_template(&self, error: Diagnostic, template: TemplateId) -> Diagnostic {
        let name = self.template_name(template);
        let error = error.hint(format!("to give `{name}` slots, define it with `deftemplate` above this"));
        let is_other =
            |it: &&Construct| it.kind == ConstructKind::Deftemplate && it.index != template.index();
        match self.all_constructs().filter(is_other).filter(|it| it.name == name).min_by_key(|it| it.index) {
            Some(hidden) => error
                .related(hidden.span, "this one is not imported")
                .hint("export it there, and import it here"),
            None => error,
        }
    }

    pub(super) fn note_importers(&mut self) {
        // No port can name the empty name, so it passes only where all deftemplates do.
        let importers = |module| self.importers_of(module, ConstructKind::Deftemplate, "");
        self.program.rulebase.importers = self.program.modules.ids().map(importers).collect();
    }
}

fn facet(is_multi: bool, mut items: Cursor<'_>) -> Checked<(String, Constant)> {
    let (name, _) = items.expect("the name of the facet", Node::as_symbol)?;
    let mut values = Vec::new();
    while if is_multi { items.peek().is_some() } else { values.is_empty() } {
        values.push(items.expect("a constant", Node::as_constant)?.0);
    }
    items.finish()?;
    Ok((name.into(), if is_multi { Constant::from_iter(values).into() } else { values.remove(0) }))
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
