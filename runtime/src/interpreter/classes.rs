//! Gives the object system the tables of classes that are defined at run time.
//!
//! Its hot paths hold plain references to those tables, so they are made to last as long as the process.

use std::collections::BTreeSet;

use clp_front::check::live::Changes;
use clp_front::ir::objects::{self as ir, ClassId, Objects, SlotId};
use clp_front::ir::{Id, Program, SlotDefault as Default};
use clp_front::language::Stages;

use crate::constraint::{Constraint, SlotDefault};
use crate::context::Context;
use crate::objects::model::{Class, Handler, HandlerBody, Slot};
use crate::program::{Construct, ConstructKind};
use crate::{Number, Value};

impl Context {
    /// Forgets the classes that were compiled for later forms, and tells `program` where the others keep their slots.
    pub(super) fn open_classes(&mut self, program: &mut Program) {
        let (objects, tables) = (&mut program.objects, &mut self.objects.tables);
        objects.slots.iter_mut().zip(&tables.slots).for_each(|(slot, compiled)| slot.place = compiled.place);
        objects.shared_slots = self.program.model.shared_slots;
        tables.slots.truncate(objects.slots.len());
        if tables.classes.len() != objects.classes.len() {
            tables.classes = program.objects.classes.ids().map(|id| class(id, program)).collect();
        }
    }

    pub(super) fn install_classes(&mut self, program: &Program, changes: &Changes) {
        let constructs = changes
            .added
            .iter()
            .chain(&changes.removed)
            .chain(&changes.imported)
            .map(|&id| &program.constructs[id]);
        let objects = &program.objects;
        let classes = constructs
            .clone()
            .filter(|it| it.kind == ConstructKind::Defclass)
            .map(|it| ClassId::from_index(it.index));
        let mut changed: BTreeSet<_> =
            classes.flat_map(|id| objects.classes[id].superclasses.iter().copied().chain([id])).collect();
        let owners: BTreeSet<_> =
            changes.handlers.iter().map(|&handler| objects.handlers[handler].class).collect();
        if !owners.is_empty() {
            changed.extend(
                objects
                    .classes
                    .entries()
                    .filter(|(_, it)| it.precedence.iter().any(|it| owners.contains(it)))
                    .map(|it| it.0),
            );
        }
        if changes.has_new_module {
            changed.extend(objects.classes.entries().filter(|(_, it)| it.construct.is_none()).map(|it| it.0));
        }
        for &(moved, from) in &changes.moved_slots {
            self.objects.tables.slots[moved.index()] = self.slot_table(moved, objects);
            for (id, _) in objects.classes.entries().filter(|(_, it)| it.slots.contains(&moved)) {
                self.move_slot(number(id), from as usize, objects.slots[moved].place as usize);
                changed.insert(id);
            }
        }
        for id in objects.slots.ids().skip(self.objects.tables.slots.len()) {
            let slot = self.slot_table(id, objects);
            self.objects.tables.slots.push(slot);
        }
        self.objects.share_slots(objects.shared_slots);
        for id in changed {
            let classes = &mut self.objects.tables.classes;
            classes.resize(classes.len().max(id.index() + 1), &Class::PLAIN);
            classes[id.index()] = class(id, program);
        }
        if constructs
            .clone()
            .any(|it| matches!(it.kind, ConstructKind::Definstances | ConstructKind::Defclass))
        {
            let mut all: Vec<_> = objects
                .definstances
                .iter()
                .filter(|it| program.constructs[it.construct].stages.is_open())
                .collect();
            all.sort_by_key(|it| it.turn(program));
            self.objects.tables.definstances =
                Some(all.into_iter().map(|it| definstances(it, program)).collect());
        }
    }

    fn slot_table(&mut self, id: SlotId, objects: &Objects) -> &'static Slot {
        let slot = &objects.slots[id];
        // The tables say which function stands behind this one.
        let interpreted = |_: &mut Context| Ok(Value::VOID);
        if let Default::Once(function) | Default::Dynamic(function) = slot.default {
            self.objects.tables.interpreted_defaults.insert(number(slot.default_owner), number(function));
        }
        let clp_front::ir::Constraint { types, restricted, range, cardinality, ref values, ref classes } =
            slot.constraint;
        let message = slot.override_message();
        Box::leak(Box::new(Slot {
            name: Value::symbol(&slot.name),
            class: number(slot.class),
            place: slot.place,
            facets: slot.facets,
            default: match &slot.default {
                Default::Required => SlotDefault::Required,
                Default::Derived => SlotDefault::Derived,
                Default::Constant(constant) => SlotDefault::Constant(Value::of_constant(constant)),
                Default::Once(_) => SlotDefault::Once(interpreted),
                Default::Dynamic(_) => SlotDefault::Dynamic(interpreted),
            },
            default_owner: number(slot.default_owner),
            constraint: Box::leak(Box::new(Constraint {
                types,
                restricted,
                values: lasting(values.iter().map(Value::of_constant)),
                classes: lasting(classes.iter().map(|name| text(name))),
                range: (range.0.map(Number::from_written), range.1.map(Number::from_written)),
                cardinality,
            })),
            is_put_by_accessor: slot.facets.has_putter && message == slot.putter(),
            override_message: text(&message),
            sources: numbers(&slot.sources),
        }))
    }
}

fn class(id: ClassId, program: &Program) -> &'static Class {
    let (objects, class) = (&program.objects, &program.objects.classes[id]);
    let (module, importers, stages) = match class.construct.map(|construct| &program.constructs[construct]) {
        Some(construct) => (number(construct.module), numbers(&construct.importers), construct.stages),
        None => (0, lasting(1..program.modules.len() as u32), Stages::ALL),
    };
    let handler = |handler: &ir::Handler| Handler {
        message: text(&objects.messages[handler.message].name),
        role: handler.role,
        stages: handler.stages,
        body: match handler.body {
            ir::HandlerBody::Written(..) => HandlerBody::Written,
            ir::HandlerBody::Get(slot) => HandlerBody::Get(number(slot)),
            ir::HandlerBody::Put(slot) => HandlerBody::Put(number(slot)),
            ir::HandlerBody::System(message) => HandlerBody::System(message),
        },
    };
    let name = text(&class.name);
    Box::leak(Box::new(Class {
        construct: Construct {
            kind: ConstructKind::Defclass,
            name,
            module,
            importers,
            stages,
            index: id.index(),
        },
        is_abstract: class.is_abstract,
        is_reactive: class.is_reactive,
        superclasses: numbers(&class.superclasses),
        subclasses: numbers(&class.subclasses),
        precedence: numbers(&class.precedence),
        slots: numbers(&class.slots),
        width: objects.width(id),
        handlers: lasting(
            class
                .handlers
                .iter()
                .map(|&it| &objects.handlers[it])
                .filter(|it| it.stages.is_open())
                .map(handler),
        ),
        intercepts: lasting(objects.intercepts(id)),
        intercepts_overrides: objects.intercepts_overrides(id),
    }))
}

fn definstances(
    definstances: &ir::Definstances,
    program: &Program,
) -> crate::objects::tables::EditedDefinstances {
    let part = |part: &ir::Instances| match part {
        ir::Instances::Written(class, written) => Ok((number(*class), written.as_str().into())),
        ir::Instances::Computed(function) => Err(number(*function)),
    };
    crate::objects::tables::EditedDefinstances {
        module: number(program.constructs[definstances.construct].module),
        is_active: definstances.is_active,
        parts: definstances.parts.iter().map(part).collect(),
    }
}

fn number(id: impl Id) -> u32 {
    id.index() as u32
}

fn numbers(ids: &[impl Id]) -> &'static [u32] {
    lasting(ids.iter().copied().map(number))
}

fn lasting<T>(items: impl Iterator<Item = T>) -> &'static [T] {
    Vec::leak(items.collect())
}

fn text(text: &str) -> &'static str {
    String::leak(text.into())
}
