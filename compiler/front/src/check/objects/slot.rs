//! A slot of a defclass, and its facets.

use std::mem;

use crate::language::Types;
use crate::language::objects::{Access, Facets};

use super::{ClassId, Slot, SlotId};
use crate::check::{Attributes, Checker, Name};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Constraint, Expr, SlotDefault};
use crate::language::Constant;
use crate::syntax::{Cursor, Node};

/// The facets that choose among words.
const CHOICES: [(&str, &[&str]); 7] = [
    ("storage", &["local", "shared"]),
    ("access", &["read-write", "read-only", "initialize-only"]),
    ("propagation", &["no-inherit", "inherit"]),
    ("source", &["exclusive", "composite"]),
    ("pattern-match", &["non-reactive", "reactive"]),
    ("visibility", &["private", "public"]),
    ("create-accessor", &["?NONE", "read", "write", "read-write"]),
];

/// A slot's facets as they are written.
#[derive(Default)]
struct Written<'n> {
    seen: Vec<Name<'n>>,
    /// Each facet that chooses among words, with its word.
    chosen: Vec<(&'n str, &'static str)>,
    /// Whether it is dynamic, and its expressions.
    default: Option<(bool, Cursor<'n>)>,
    /// `Some(None)` for `?DEFAULT`.
    override_message: Option<Option<&'n str>>,
    attributes: Attributes<'n>,
}

/// Takes one of some words.
pub(super) fn choice(items: &mut Cursor<'_>, words: &[&'static str]) -> Checked<&'static str> {
    let is = |node: &Node, word: &str| {
        word.strip_prefix('?').map_or(node.is_symbol(word), |it| node.as_variable() == Some(it))
    };
    let what = format!("`{}`", words.join("` or `"));
    Ok(items.expect(&what, |node| words.iter().copied().find(|word| is(node, word)))?.0)
}

impl<'n> Written<'n> {
    fn read(&mut self, mut items: Cursor<'n>) -> Checked<()> {
        let (text, span) = items.expect("the name of a facet", Node::as_symbol)?;
        if self.attributes.accept(Name { text, span }, &mut items)? {
            return Ok(());
        }
        let facet = text.strip_suffix("-dynamic").unwrap_or(text);
        if let Some(first) = self.seen.iter().find(|seen| seen.text == facet) {
            return Err(Name { text: facet, span }.given_twice(first.span).code("CLSLTPSR2").into());
        }
        self.seen.push(Name { text: facet, span });
        match (text, CHOICES.iter().find(|known| known.0 == text)) {
            (_, Some((_, words))) => self.chosen.push((text, choice(&mut items, words)?)),
            ("default" | "default-dynamic", _) => {
                self.default = Some((text != facet, items));
                return Ok(());
            }
            ("override-message", _) => {
                let message = |node: &'n Node| {
                    node.as_symbol().map(Some).or((node.as_variable() == Some("DEFAULT")).then_some(None))
                };
                self.override_message =
                    Some(items.expect("the name of a message, or `?DEFAULT`", message)?.0);
            }
            _ => {
                let others = ["default", "default-dynamic", "override-message"];
                let known = CHOICES.iter().map(|known| known.0).chain(others).chain(Attributes::keywords());
                let error =
                    Diagnostic::error(span, format!("a slot has no facet `{text}`")).code("PRNTUTIL2");
                return Err(error
                    .hint("use a facet such as `default`, `type` or `access`")
                    .suggest(text, known)
                    .into());
            }
        }
        items.finish()
    }

    fn chosen(&self, facet: &str) -> Option<&'static str> {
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

impl Checker<'_> {
    /// Reads the rest of `slot` or `multislot`. `earlier` are the slots that the class has defined so far.
    pub(super) fn class_slot(
        &mut self,
        class: ClassId,
        is_multi: bool,
        mut items: Cursor<'_>,
        earlier: &[SlotId],
    ) -> Checked<SlotId> {
        let allowed = |node| Node::as_symbol(node).filter(|name| !matches!(*name, "is-a" | "name"));
        let (text, span) = items.expect("the name of a slot, other than `is-a` and `name`", allowed)?;
        let slots = &self.program.objects.slots;
        if let Some(&first) = earlier.iter().find(|&&slot| slots[slot].name == text) {
            return Err(Name { text, span }.given_twice(slots[first].span).code("CLSLTPSR1").into());
        }
        let mut written = Written::default();
        while items.peek().is_some() {
            written.read(items.list("a facet in parentheses")?)?;
        }

        let sources = self.composite_sources(class, text, written.chosen("source") == Some("composite"));
        let source = sources.first().copied();
        let facets = written.facets(is_multi, source, self.objects.is_conserving);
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
            default_owner: source
                .filter(|_| written.default.is_none())
                .map_or(id, |source| source.default_owner),
            override_message: written.override_message.unwrap_or_else(inherited_message).map(String::from),
            sources: sources.iter().rev().map(|source| source.class).chain([class]).collect(),
        };
        slot.default = self.class_slot_default(&slot, written.default)?;
        slot.facets.is_shared |=
            facets.access == Access::ReadOnly && !matches!(slot.default, SlotDefault::Dynamic(_));
        refuse_contradiction(&slot)?;
        Ok(self.program.objects.slots.push(slot))
    }

    /// The slots of this name that superclasses hand down, nearest first, as far as each is composite.
    fn composite_sources(&self, class: ClassId, name: &str, mut is_composite: bool) -> Vec<&Slot> {
        let objects = &self.program.objects;
        let handed_down = objects.classes[class].precedence[1..].iter().filter_map(|&owner| {
            let slot = &objects.slots[objects.find_slot(owner, name)?];
            (slot.class == owner && slot.facets.is_inherited).then_some(slot)
        });
        handed_down.take_while(|slot| mem::replace(&mut is_composite, slot.facets.is_composite)).collect()
    }

    fn class_slot_default(
        &mut self,
        slot: &Slot,
        written: Option<(bool, Cursor<'_>)>,
    ) -> Checked<SlotDefault> {
        let owner = format!("defclass {}", self.program.objects.classes[slot.class].name);
        match (written, &slot.default) {
            (Some((is_dynamic, items)), _) => {
                // Unlike a template's, a single-field slot takes a multifield of one field.
                let is_list = |node: &Node| self.returned_types(node) == Types::MULTIFIELD;
                let mut rules = slot.rules();
                rules.is_multi |= matches!(items.clone().rest(), [only] if is_list(only));
                match self.slot_default(rules, &owner, is_dynamic, items)? {
                    SlotDefault::Constant(value) => constant_default(slot, &value),
                    other => Ok(other),
                }
            }
            (None, SlotDefault::Constant(value)) => constant_default(slot, value),
            (None, inherited) => Ok(inherited.clone()),
        }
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
