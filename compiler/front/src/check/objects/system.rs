//! The classes and handlers that every program has.

use super::precedence::precedence;
use super::{Class, ClassId, Handler, HandlerBody, Objects};
use crate::check::class::system_superclasses;
use crate::ir::{Id as _, Table, Written};
use crate::language::Stages;
use crate::language::objects::{Role, SYSTEM_CLASSES, SystemMessage};

/// Each class follows its superclasses, and siblings have the order in which CLIPS lists them.
const ORDER: [&str; 16] = [
    "OBJECT",
    "PRIMITIVE",
    "USER",
    "NUMBER",
    "INTEGER",
    "FLOAT",
    "LEXEME",
    "SYMBOL",
    "STRING",
    "MULTIFIELD",
    "ADDRESS",
    "EXTERNAL-ADDRESS",
    "FACT-ADDRESS",
    "INSTANCE",
    "INSTANCE-ADDRESS",
    "INSTANCE-NAME",
];

pub(super) fn class_named(name: &str) -> Option<ClassId> {
    SYSTEM_CLASSES.iter().position(|known| *known == name).map(ClassId::from_index)
}

/// Whether it is one of the classes of references to instances, which are never receivers or superclasses.
pub(super) fn is_reference_class(name: &str) -> bool {
    matches!(name, "INSTANCE" | "INSTANCE-NAME" | "INSTANCE-ADDRESS")
}

pub fn system_objects() -> Objects {
    let class = |name: &&str| Class { name: (*name).into(), is_abstract: true, ..Class::default() };
    let mut classes: Table<ClassId, Class> = SYSTEM_CLASSES.iter().map(class).collect();
    for id in ORDER.into_iter().filter_map(class_named) {
        let parents: Vec<_> = system_superclasses(&classes[id].name).filter_map(class_named).collect();
        parents.iter().for_each(|&parent| classes[parent].subclasses.push(id));
        classes[id].precedence = precedence(id, &parents, &classes).unwrap_or_default();
        classes[id].superclasses = parents;
    }
    let mut objects = Objects { classes, ..Objects::default() };
    let class = class_named("USER").unwrap_or_default();
    for (system, name, _) in SystemMessage::ALL {
        let (message, body) = (objects.message(name), HandlerBody::System(system));
        objects.add_handler(
            Handler {
                class,
                message,
                role: Role::Primary,
                stages: Stages::ALL,
                body,
                written: Written::default(),
            },
            None,
        );
    }
    objects
}
