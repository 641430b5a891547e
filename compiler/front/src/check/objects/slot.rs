//! A slot of a defclass, and its facets.

use std::mem;

use super::{ClassId, Slot, SlotId};
use crate::check::call::returned_types;
use crate::check::constraint::slot_default;
use crate::check::{Attributes, Checker};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Constraint, Expr, SlotDefault};
use crate::language::objects::{Access, Facets};
use crate::language::{Constant, Types};
use crate::source::Span;
use crate::syntax::tree;
use crate::syntax::tree::{Attribute, AttributeKind, Expression, Name};

/// A slot's facets as they are written.
#[derive(Default)]
struct Written<'n> {
    seen: Vec<Name<'n>>,
    /// Each facet that chooses among words, with its word.
    chosen: Vec<(&'n str, &'n str)>,
    default: Option<(&'n tree::Default<'n>, Span)>,
    /// `Some(None)` for `?DEFAULT`.
    override_message: Option<Option<&'n str>>,
    attributes: Attributes<'n>,
}

impl<'n> Written<'n> {
    fn read(&mut self, attribute: &'n Attribute<'n>) -> Checked<()> {
        if self.attributes.accept(attribute)? {
            return Ok(());
        }
        let facet = Name { text: attribute.keyword.text.trim_end_matches("-dynamic"), ..attribute.keyword };
        if let Some(first) = self.seen.iter().find(|seen| seen.text == facet.text) {
            return Err(facet.given_twice(first.span).code("CLSLTPSR2").into());
        }
        self.seen.push(facet);
        match &attribute.kind {
            AttributeKind::Choice(word) => self.chosen.push((facet.text, word)),
            AttributeKind::Default(default) => self.default = Some((default, attribute.span)),
            AttributeKind::OverrideMessage(message) => self.override_message = Some(*message),
            _ => {}
        }
        Ok(())
    }

    fn chosen(&self, facet: &str) -> Option<&'n str> {
        self.chosen.iter().find(|chosen| chosen.0 == facet).map(|chosen| chosen.1)
    }

    /// What is not written comes from the `source` of a composite slot, or else is the usual.
    fn facets(&self, is_multi: bool, source: Option<&Slot>, is_conserving: bool) -> Facets {
        let base = source.map_or(Facets::DEFAULT, |source| source.facets);
        let is = |facet, word, otherwise| self.chosen(facet).map_or(otherwise, |chosen| chosen == word);
        let access = match self.chosen("access") {
            None => base.access,
            Some("read-only") => Access::ReadOnly,
            Some("initialize-only") => Access::InitializeOnly,
            Some(_) => Access::ReadWrite,
        };
        let (has_getter, has_putter) = match (self.chosen("create-accessor"), source) {
            (Some(word), _) => (word.contains("read"), word.contains("write")),
            (None, Some(_)) => (base.has_getter, base.has_putter),
            (None, None) => (!is_conserving, !is_conserving && access != Access::ReadOnly),
        };
        Facets {
            is_multi: is_multi || base.is_multi,
            is_shared: is("storage", "shared", base.is_shared),
            access,
            is_inherited: is("propagation", "inherit", true),
            is_composite: is("source", "composite", false),
            is_reactive: is("pattern-match", "reactive", base.is_reactive),
            is_public: is("visibility", "public", base.is_public),
            has_getter,
            has_putter,
        }
    }
}

/// Each kind of attribute that is not written is taken from `source`.
fn constraint(attributes: Attributes<'_>, is_multi: bool, source: Option<&Slot>) -> Checked<Constraint> {
    let [types, range, cardinality, classes] =
        ["type", "range", "cardinality", "allowed-classes"].map(|it| attributes.find(it).is_some());
    let own = attributes.finish(is_multi)?;
    let Some(Slot { constraint: base, facets, .. }) = source else { return Ok(own) };
    let is_widened = is_multi && !facets.is_multi && !cardinality;
    let pick = |is_written| if is_written { &own } else { base };
    let inherited = base.values.iter().filter(|value| !value.is(own.restricted));
    Ok(Constraint {
        types: pick(types).types,
        restricted: own.restricted | base.restricted,
        values: inherited.chain(&own.values).cloned().collect(),
        classes: pick(classes).classes.clone(),
        range: pick(range).range,
        cardinality: if is_widened { (1, Some(1)) } else { pick(cardinality).cardinality },
    })
}

/// `earlier` are the slots that the class has defined so far.
pub(super) fn class_slot(
    checker: &mut Checker,
    class: ClassId,
    declared: &tree::Slot<'_>,
    earlier: &[SlotId],
) -> Checked<SlotId> {
    let tree::Slot { name: Name { text, span }, is_multi, .. } = *declared;
    if matches!(text, "is-a" | "name") {
        let error = Diagnostic::error(span, "expected the name of a slot, other than `is-a` and `name`")
            .code("PRNTUTIL2");
        return Err(error.hint("patterns use those two for the class and the name of an instance").into());
    }
    let slots = &checker.program.objects.slots;
    if let Some(&first) = earlier.iter().find(|&&slot| slots[slot].name == text) {
        return Err(Name { text, span }.given_twice(slots[first].span).code("CLSLTPSR1").into());
    }
    let mut written = Written::default();
    declared.attributes.iter().try_for_each(|it| written.read(it.as_ref().map_err(Clone::clone)?))?;

    let sources = composite_sources(checker, class, text, written.chosen("source") == Some("composite"));
    let source = sources.first().copied();
    let facets = written.facets(is_multi, source, checker.settings.is_conserving);
    let id = slots.next_id();
    let inherited_message = || source?.override_message.as_deref();
    let mut slot = Slot {
        name: text.into(),
        span,
        class,
        place: 0,
        facets,
        constraint: constraint(written.attributes, facets.is_multi, source)?,
        default: source.map_or(SlotDefault::Derived, |source| source.default.clone()),
        default_owner: source.filter(|_| written.default.is_none()).map_or(id, |source| source.default_owner),
        override_message: written.override_message.unwrap_or_else(inherited_message).map(String::from),
        sources: sources.iter().rev().map(|source| source.class).chain([class]).collect(),
    };
    slot.default = class_slot_default(checker, &slot, written.default)?;
    slot.facets.is_shared |=
        facets.access == Access::ReadOnly && !matches!(slot.default, SlotDefault::Dynamic(_));
    refuse_contradiction(&slot)?;
    Ok(checker.program.objects.slots.push(slot))
}

/// The slots of this name that superclasses hand down, nearest first, as far as each is composite.
fn composite_sources<'c>(
    checker: &'c Checker,
    class: ClassId,
    name: &str,
    mut is_composite: bool,
) -> Vec<&'c Slot> {
    let objects = &checker.program.objects;
    let handed_down = objects.classes[class].precedence[1..].iter().filter_map(|&owner| {
        let slot = &objects.slots[objects.find_slot(owner, name)?];
        (slot.class == owner && slot.facets.is_inherited).then_some(slot)
    });
    handed_down.take_while(|slot| mem::replace(&mut is_composite, slot.facets.is_composite)).collect()
}

fn class_slot_default(
    checker: &mut Checker,
    slot: &Slot,
    written: Option<(&tree::Default<'_>, Span)>,
) -> Checked<SlotDefault> {
    let owner = format!("defclass {}", checker.program.objects.classes[slot.class].name);
    match (written, &slot.default) {
        (Some((default, span)), _) => {
            // Unlike a template's, a single-field slot takes a multifield of one field.
            let is_list = |node: &Expression<'_>| returned_types(checker, node) == Types::MULTIFIELD;
            let mut rules = slot.rules();
            rules.is_multi |= matches!(default, tree::Default::Static(all) | tree::Default::Dynamic(all) if matches!(&all[..], [only] if is_list(only)));
            match slot_default(checker, rules, &owner, default, span)? {
                SlotDefault::Constant(value) => constant_default(slot, &value),
                other => Ok(other),
            }
        }
        (None, SlotDefault::Constant(value)) => constant_default(slot, value),
        (None, inherited) => Ok(inherited.clone()),
    }
}

fn constant_default(slot: &Slot, value: &Constant) -> Checked<SlotDefault> {
    let fields = value.as_multifield().map_or(std::slice::from_ref(value), |fields| fields);
    let parts = fields.iter().map(|field| Expr::constant(field.clone(), slot.span)).collect();
    let contents = slot.rules().contents(parts, slot.span)?;
    Ok(SlotDefault::Constant(contents.as_constant().unwrap_or(value).clone()))
}

fn refuse_contradiction(slot: &Slot) -> Checked<()> {
    let is_read_only = slot.facets.access == Access::ReadOnly;
    let (code, message, hint) = if is_read_only && matches!(slot.default, SlotDefault::Required) {
        ("CLSLTPSR4", "a read-only slot must have a default", "give it one, or make it `initialize-only`")
    } else if is_read_only && slot.facets.has_putter {
        (
            "CLSLTPSR5",
            "a read-only slot cannot have an accessor for writing",
            "give it `(create-accessor read)`",
        )
    } else if slot.facets.is_public && !slot.facets.is_inherited {
        ("CLSLTPSR6", "a slot that is not inherited cannot be public", "remove one of the two facets")
    } else {
        return Ok(());
    };
    Err(Diagnostic::error(slot.span, message).code(code).hint(hint).into())
}
