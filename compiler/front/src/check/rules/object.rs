//! Object patterns. They are read into the same form as fact patterns, over one template of their own.
//!
//! Its slots are *columns*: one for each slot name that any pattern uses. The classes that a pattern can
//! match are settled here, and the runtime sends an instance only to the patterns that include its class.

use std::collections::HashMap;

use super::pattern::{Field, Pattern, SlotPattern, Term, TermKind, fields};
use super::{Slot, Template, TemplateId};
use crate::check::Checker;
use crate::check::objects::{expect_class, matchable_classes, supply_initial_class};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::left_side::Audience;
use crate::ir::objects::ClassId;
use crate::ir::{Constraint, Construct, Id as _, ModuleId, SlotDefault, Written};
use crate::language::objects::Column;
use crate::language::{Constant, ConstructKind, Stages, Types};
use crate::source::Span;
use crate::syntax::tree;
use crate::syntax::tree::Name;

#[derive(Default)]
pub(super) struct ObjectPatterns {
    /// The number of each column, by the name of its slot and whether it is read as a multifield.
    columns: HashMap<(String, bool), usize>,
    /// The number of each audience.
    pub audiences: HashMap<Audience, usize>,
}

/// One of the parenthesised parts of a pattern.
struct Attribute<'n> {
    name: Name<'n>,
    fields: Vec<Field<'n>>,
    span: Span,
}

pub(super) fn object_pattern<'n>(
    checker: &mut Checker,
    items: &'n tree::Pattern<'n>,
) -> Checked<Pattern<'n>> {
    let mut attributes = attributes(checker, items)?;
    let mut classes = matchable_classes(checker);
    for attribute in &mut attributes {
        match attribute.name.text {
            "is-a" => restrict_by_class(checker, attribute, &mut classes)?,
            "name" => {}
            slot => classes.retain(|&class| {
                let objects = &checker.program.objects;
                objects.find_slot(class, slot).is_some_and(|slot| objects.slots[slot].facets.is_reactive)
            }),
        }
        if classes.is_empty() {
            return Err(unmatchable(attribute.span).into());
        }
    }
    if classes.is_empty() {
        return Err(unmatchable(items.span).code("OBJRTBLD1").into());
    }
    classes.iter().for_each(|class| checker.note_use(ConstructKind::Defclass, class.index()));

    // To CLIPS, `name` counts as a slot, but only beside others.
    let names = attributes.iter().map(|it| it.name.text).filter(|&name| name != "is-a");
    let has_slots = names.clone().any(|name| name != "name");
    let names = names.filter(|_| has_slots);
    let audience = Audience { classes, slots: names.map(String::from).collect() };
    let slots = attributes
        .into_iter()
        .map(|it| column_pattern(checker, it, &audience.classes))
        .collect::<Checked<_>>()?;
    let audiences = &mut checker.rules.objects.audiences;
    let all = &mut checker.program.rulebase.audiences;
    let audience = Some(*audiences.entry(audience).or_insert_with_key(|audience| {
        all.push(audience.clone());
        all.len() - 1
    }));
    Ok(Pattern {
        template: object_template(checker),
        address: items.address,
        slots,
        audience,
        span: items.span,
    })
}

fn attributes<'n>(checker: &mut Checker, items: &'n tree::Pattern<'n>) -> Checked<Vec<Attribute<'n>>> {
    let mut attributes: Vec<Attribute<'_>> = Vec::new();
    for &tree::SlotPattern { name, fields: ref written, span } in &items.slots {
        if let Some(first) = attributes.iter().find(|it| it.name.text == name.text) {
            return Err(name.given_twice(first.name.span).code("OBJRTBLD4").into());
        }
        attributes.push(Attribute { name, fields: fields(checker, written)?, span });
    }
    let names = |attribute: &str, wanted: Constant| {
        let fields = attributes.iter().filter(|it| it.name.text == attribute).flat_map(|it| &it.fields);
        let mut terms = fields.flat_map(|field| field.alternatives.iter().flatten());
        terms.any(|term| {
            !term.is_negated && matches!(&term.kind, TermKind::Literal(value) if *value == wanted)
        })
    };
    if names("is-a", Constant::symbol("INITIAL-OBJECT"))
        || (attributes.len() == 1 && names("name", Constant::instance_name("initial-object")))
    {
        supply_initial_class(checker, items.span)?;
    }
    Ok(attributes)
}

/// Keeps the classes that the names in `is-a` allow, and leaves in the field only what they cannot decide.
fn restrict_by_class<'n>(
    checker: &Checker,
    attribute: &mut Attribute<'n>,
    classes: &mut Vec<ClassId>,
) -> Checked<()> {
    let [Field { alternatives, .. }] = &mut attribute.fields[..] else { return Ok(()) };
    let class_name = |term: &Term<'_>| match &term.kind {
        TermKind::Literal(value) if value.is(Types::SYMBOL) => Some(value.clone()),
        _ => None,
    };
    let (all, mut allowed) = (&checker.program.objects.classes, Vec::new());
    for terms in alternatives.iter_mut() {
        let mut some = matchable_classes(checker);
        for (term, name) in terms.iter().filter_map(|term| Some((term, class_name(term)?))) {
            let named = expect_class(checker, Name { text: name.text(), span: term.span }, "OBJRTBLD5")?;
            some.retain(|&class| all[class].precedence.contains(&named) != term.is_negated);
        }
        if some.is_empty() {
            return Err(unmatchable(attribute.span).into());
        }
        terms.retain(|term| class_name(term).is_none());
        allowed.push(some);
    }
    if !allowed.is_empty() {
        classes.retain(|class| allowed.iter().any(|some| some.contains(class)));
    }
    if alternatives.iter().all(Vec::is_empty) {
        alternatives.clear();
    } else if alternatives.len() > 1 {
        // Each alternative's other terms count only for its own classes.
        let spell_out = |(terms, some): (&Vec<Term<'n>>, Vec<ClassId>)| -> Vec<Vec<_>> {
            let is = |class: ClassId| TermKind::Literal(Constant::symbol(&all[class].name));
            let first = |class| Term { is_negated: false, kind: is(class), span: attribute.span };
            some.into_iter().map(|class| [first(class)].into_iter().chain(terms.clone()).collect()).collect()
        };
        *alternatives = alternatives.iter().zip(allowed).flat_map(spell_out).collect();
    }
    Ok(())
}

/// Finds an attribute's column, and has each of the classes fill it.
fn column_pattern<'n>(
    checker: &mut Checker,
    attribute: Attribute<'n>,
    classes: &[ClassId],
) -> Checked<SlotPattern<'n>> {
    let Attribute { name, mut fields, span } = attribute;
    let declared = merged_slot(checker, name, classes);
    match &mut fields[..] {
        _ if declared.is_multi => {}
        // To CLIPS, `$?x` alone takes a single-field slot's one value.
        [only]
            if !only.is_multi || (only.alternatives.is_empty() && !matches!(name.text, "is-a" | "name")) =>
        {
            only.is_multi = false
        }
        _ => return Err(declared.rules().needs_one_field(span).code("PRNTUTIL2").into()),
    }
    let (columns, objects) = (&mut checker.rules.objects.columns, &mut checker.program.objects);
    let next = columns.len();
    let number = *columns.entry((name.text.into(), declared.is_multi)).or_insert(next);
    let place = u16::try_from(number + 1).map_err(|_| {
        Diagnostic::error(span, "object patterns name too many different slots").hint("split the program")
    })?;
    for &class in classes {
        let column = match objects.find_slot(class, name.text) {
            None if name.text == "is-a" => Column::Class,
            None => Column::Name,
            Some(slot) if objects.slots[slot].facets.is_multi == declared.is_multi => {
                Column::Slot(slot.index() as u32)
            }
            Some(slot) => Column::Listed(slot.index() as u32),
        };
        let columns = &mut objects.classes[class].columns;
        if let Err(at) = columns.binary_search_by_key(&place, |column| column.0) {
            columns.insert(at, (place, column));
        }
    }
    Ok(SlotPattern { number, is_multi: declared.is_multi, fields, declared: Some(Box::new(declared)), span })
}

/// A slot that allows whatever any of the classes allows under this name.
fn merged_slot(checker: &Checker, name: Name<'_>, classes: &[ClassId]) -> Slot {
    let objects = &checker.program.objects;
    let slots: Vec<_> = classes
        .iter()
        .filter_map(|&class| Some(&objects.slots[objects.find_slot(class, name.text)?]))
        .collect();
    let is_multi = slots.iter().any(|slot| slot.facets.is_multi);
    let constraints = slots.iter().map(|slot| match is_multi && !slot.facets.is_multi {
        true => Constraint { cardinality: (1, Some(1)), ..slot.constraint.clone() },
        false => slot.constraint.clone(),
    });
    let types = if name.text == "is-a" { Types::SYMBOL } else { Types::INSTANCE_NAME };
    Slot {
        name: name.text.into(),
        span: slots.first().map_or(name.span, |slot| slot.span),
        is_multi,
        constraint: constraints
            .reduce(|all, next| all.union(&next))
            .unwrap_or(Constraint { types, ..Constraint::ANY }),
        default: SlotDefault::Derived,
        facets: Vec::new(),
    }
}

/// It belongs to no stage, and so no listing or look-up finds it.
fn object_template(checker: &mut Checker) -> TemplateId {
    let (constructs, rulebase) = (&mut checker.program.constructs, &mut checker.program.rulebase);
    *rulebase.object_template.get_or_insert_with(|| {
        let construct = constructs.push(Construct {
            kind: ConstructKind::Deftemplate,
            name: "object".into(),
            module: ModuleId::default(),
            importers: Vec::new(),
            stages: Stages(0, 0),
            index: rulebase.templates.len(),
            span: Span::default(),
            written: Written::default(),
        });
        rulebase.templates.push(Template { construct, comment: None, slots: Some(Vec::new()) })
    })
}

fn unmatchable(span: Span) -> Diagnostic {
    Diagnostic::error(span, "no instance of the classes that are defined so far can match this")
        .code("OBJRTBLD2")
        .hint("a class must be concrete, reactive and defined above the rule, and its slots must be reactive too")
}
