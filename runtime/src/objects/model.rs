//! The constant description of a program's classes.

pub use clp_front::language::objects::{Access, Column, Facets, Role, SYSTEM_CLASSES, SystemMessage};

use crate::constraint::{Constraint, SlotDefault};
use crate::program::{Callable, Construct, Stages, Thunk};
use crate::{Kind, Value};

pub struct Model {
    /// In order of definition, starting with the [`SYSTEM_CLASSES`].
    pub classes: &'static [Class],
    /// Each definition of a slot, once, however many classes inherit it.
    pub slots: &'static [Slot],
    pub shared_slots: usize,
    /// The compiled chains that the runtime may need, in order of name. Each takes the receiver first.
    pub messages: &'static [(&'static str, Callable)],
    /// In the order in which `reset` makes them.
    pub definstances: &'static [Definstances],
}

impl Model {
    pub const EMPTY: Self =
        Self { classes: &[], slots: &[], shared_slots: 0, messages: &[], definstances: &[] };
}

/// The number of the class of a value that is not an instance.
#[inline]
pub(super) fn primitive_class(kind: Kind) -> u32 {
    match kind {
        Kind::Float => 0,
        Kind::Integer => 1,
        Kind::String => 3,
        Kind::Multifield => 4,
        Kind::ExternalAddress => 5,
        Kind::FactAddress => 6,
        Kind::InstanceAddress => 7,
        Kind::InstanceName => 8,
        // Void counts as a symbol.
        _ => 2,
    }
}

pub struct Class {
    pub construct: Construct<'static>,
    pub is_abstract: bool,
    pub is_reactive: bool,
    pub superclasses: &'static [u32],
    /// The direct subclasses, of all stages.
    pub subclasses: &'static [u32],
    /// Itself, and then all that it inherits from, the most specific first.
    pub precedence: &'static [u32],
    /// Its own and those that it inherits, in the order in which they print.
    pub slots: &'static [u32],
    /// How many values an instance holds.
    pub width: usize,
    /// Its own, of all stages.
    pub handlers: &'static [Handler],
    /// The messages of `USER` for which its instances run anything but that one handler.
    pub intercepts: &'static [SystemMessage],
    /// Whether a written handler may run for the override message of any of its slots.
    pub intercepts_overrides: bool,
}

impl Class {
    /// What generated code leaves unsaid.
    pub const PLAIN: Self = Self {
        construct: Construct {
            kind: crate::program::ConstructKind::Defclass,
            name: "",
            module: 0,
            importers: &[],
            stages: Stages::ALL,
            index: 0,
        },
        is_abstract: false,
        is_reactive: false,
        superclasses: &[],
        subclasses: &[],
        precedence: &[],
        slots: &[],
        width: 0,
        handlers: &[],
        intercepts: &[],
        intercepts_overrides: false,
    };

    #[inline]
    pub(super) fn number(&self) -> u32 {
        self.construct.index as u32
    }

    pub(super) fn name(&self) -> &'static str {
        self.construct.name
    }

    pub(super) fn is_system(&self) -> bool {
        self.construct.index < SYSTEM_CLASSES.len()
    }
}

pub struct Slot {
    pub name: Value,
    /// The class that defines it.
    pub class: u32,
    /// Its index in every instance that has it. A shared slot has the complement of its index among those.
    pub place: i32,
    pub facets: Facets,
    pub default: SlotDefault,
    /// The slot that its default was written for, which is itself unless it is composite.
    pub default_owner: u32,
    pub constraint: &'static Constraint<'static>,
    /// The message that an override sends.
    pub override_message: &'static str,
    /// Whether that message is its own accessor's.
    pub is_put_by_accessor: bool,
    /// The classes that its facets come from, the most general first.
    pub sources: &'static [u32],
}

pub struct Handler {
    pub message: &'static str,
    pub role: Role,
    pub stages: Stages,
    pub body: HandlerBody,
}

#[derive(Clone, Copy)]
pub enum HandlerBody {
    /// It is part of a compiled chain.
    Written,
    /// The accessors of the slot with this number.
    Get(u32),
    Put(u32),
    System(SystemMessage),
}

pub struct Definstances {
    pub module: u32,
    pub stages: Stages,
    /// Whether patterns see each instance before it is whole.
    pub is_active: bool,
    pub parts: &'static [Instances],
}

pub enum Instances {
    /// Instances of one class, in CLIPS's syntax. Text costs rustc nothing, however much there is.
    Written(u32, &'static str),
    Computed(Thunk),
}
