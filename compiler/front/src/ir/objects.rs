//! The checked classes, handlers and definstances of a program. The runtime's `model` is their constant form.

use std::collections::HashMap;

use crate::ir::{
    Arity, Constraint, ConstructId, Expr, ExprKind, Function, FunctionId, Id as _, ModuleId, Program,
    SlotDefault, Table, Type, define_id,
};
use crate::language::objects::{Column, Facets, Role, SYSTEM_CLASSES, SystemMessage};
use crate::language::{ConstructKind, Stages};
use crate::source::Span;

define_id!(ClassId, SlotId, HandlerId, MessageId);

#[derive(Clone, Debug, Default)]
pub struct Objects {
    pub classes: Table<ClassId, Class>,
    pub slots: Table<SlotId, Slot>,
    pub shared_slots: usize,
    pub handlers: Table<HandlerId, Handler>,
    pub messages: Table<MessageId, Message>,
    pub message_ids: HashMap<String, MessageId>,
    pub definstances: Vec<Definstances>,
}

impl Objects {
    pub fn has_user_classes(&self) -> bool {
        self.classes.len() > SYSTEM_CLASSES.len()
    }

    /// Adds a class, and lists it among the subclasses of its superclasses.
    pub fn add_class(&mut self, class: Class) {
        let id = self.classes.next_id();
        class.superclasses.iter().for_each(|&parent| self.classes[parent].subclasses.push(id));
        self.classes.push(class);
    }

    /// The message of this name, which is added if it is new.
    pub fn message(&mut self, name: &str) -> MessageId {
        let add = || self.messages.push(Message { name: name.into(), handlers: Vec::new(), entry: None });
        *self.message_ids.entry(name.into()).or_insert_with(add)
    }

    /// Adds a handler to its class, at the end or else just after the one that it replaces.
    pub fn add_handler(&mut self, handler: Handler, replaced: Option<HandlerId>) -> HandlerId {
        let (class, message) = (handler.class, handler.message);
        let id = self.handlers.push(handler);
        let siblings = &mut self.classes[class].handlers;
        let after = siblings.iter().position(|&sibling| Some(sibling) == replaced);
        siblings.insert(after.map_or(siblings.len(), |at| at + 1), id);
        self.messages[message].handlers.push(id);
        id
    }

    pub fn written_handlers(&self) -> impl DoubleEndedIterator<Item = &Function> {
        self.handlers.iter().filter_map(|handler| match &handler.body {
            HandlerBody::Written(function, _) => Some(&**function),
            _ => None,
        })
    }

    pub fn is_written(&self, handler: HandlerId) -> bool {
        matches!(self.handlers[handler].body, HandlerBody::Written(..))
    }

    /// The handlers, of all stages, that an instance of `class` runs for a message, in the order in which they start.
    pub fn applicable(&self, class: ClassId, message: MessageId) -> Vec<HandlerId> {
        let rank = |&id: &HandlerId| {
            let Handler { class: owner, role, .. } = self.handlers[id];
            let distance = self.classes[class].precedence.iter().position(|&it| it == owner)? as isize;
            Some((role, if role == Role::After { -distance } else { distance }, id))
        };
        let mut ranked: Vec<_> = self.messages[message].handlers.iter().filter_map(rank).collect();
        ranked.sort();
        ranked.into_iter().map(|(.., id)| id).collect()
    }

    /// The messages of `USER` for which the instances of a class run anything but that one handler.
    pub fn intercepts(&self, class: ClassId) -> impl Iterator<Item = SystemMessage> {
        let is_intercepted =
            move |name: &str| self.runs_written(class, name) || self.handlers_for(class, name).is_empty();
        let messages = SystemMessage::ALL.into_iter().filter(move |_| !self.classes[class].is_abstract);
        messages.filter(move |(_, name, _)| is_intercepted(name)).map(|(message, ..)| message)
    }

    /// Whether a written handler may run for the override message of any slot of a class.
    pub fn intercepts_overrides(&self, class: ClassId) -> bool {
        self.classes[class]
            .slots
            .iter()
            .any(|&slot| self.runs_written(class, &self.slots[slot].override_message()))
    }

    fn runs_written(&self, class: ClassId, message: &str) -> bool {
        self.handlers_for(class, message).into_iter().any(|handler| self.is_written(handler))
    }

    fn handlers_for(&self, class: ClassId, message: &str) -> Vec<HandlerId> {
        self.message_ids.get(message).map_or(Vec::new(), |&message| self.applicable(class, message))
    }

    pub fn find_slot(&self, class: ClassId, name: &str) -> Option<SlotId> {
        self.classes[class].slots.iter().copied().find(|&slot| self.slots[slot].name == name)
    }

    /// A class's number, by its name in generated code.
    pub fn class_number(&self, class: ClassId, span: Span) -> Expr {
        let name = format!("class {}", self.classes[class].name);
        Expr::new(ExprKind::Named(name, class.index() as i64), span).typed(Type::INTEGER)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Class {
    pub name: String,
    /// `None` for a system class.
    pub construct: Option<ConstructId>,
    pub is_abstract: bool,
    pub is_reactive: bool,
    pub superclasses: Vec<ClassId>,
    pub subclasses: Vec<ClassId>,
    /// Itself, and then all that it inherits from, the most specific first.
    pub precedence: Vec<ClassId>,
    /// Its own and those that it inherits.
    pub slots: Vec<SlotId>,
    /// Its own, of all stages.
    pub handlers: Vec<HandlerId>,
    /// What object patterns read of its instances, by place in an entity.
    pub columns: Vec<(u16, Column)>,
}

/// One definition of a slot. A class that inherits it has this very one.
#[derive(Clone, Debug)]
pub struct Slot {
    pub name: String,
    pub span: Span,
    pub class: ClassId,
    /// As in the runtime's `Slot`. It is settled once all classes are known.
    pub place: i32,
    pub facets: Facets,
    pub constraint: Constraint,
    pub default: SlotDefault,
    pub default_owner: SlotId,
    /// Only if the `override-message` facet names one.
    pub override_message: Option<String>,
    pub sources: Vec<ClassId>,
}

impl Slot {
    /// The name of its accessor for writing.
    pub fn putter(&self) -> String {
        format!("put-{}", self.name)
    }

    pub fn override_message(&self) -> String {
        self.override_message.clone().unwrap_or_else(|| self.putter())
    }
}

#[derive(Clone, Debug)]
pub struct Message {
    pub name: String,
    /// Those of all classes and stages.
    pub handlers: Vec<HandlerId>,
    /// A function with fixed linkage that takes the receiver and the arguments in a list, if the runtime needs one.
    pub entry: Option<FunctionId>,
}

#[derive(Clone, Debug)]
pub struct Handler {
    pub class: ClassId,
    pub message: MessageId,
    pub role: Role,
    pub stages: Stages,
    pub body: HandlerBody,
    pub written: crate::ir::Written,
}

#[derive(Clone, Debug)]
pub enum HandlerBody {
    /// Its parameters are `?self` and then like a deffunction's. The arity counts `?self`.
    Written(Box<Function>, Arity),
    Get(SlotId),
    Put(SlotId),
    System(SystemMessage),
}

#[derive(Clone, Debug)]
pub struct Definstances {
    pub construct: ConstructId,
    pub is_active: bool,
    pub parts: Vec<Instances>,
}

impl Definstances {
    /// `reset` goes module by module, after `[initial-object]`, whose construct is its class.
    pub fn turn(&self, program: &Program) -> (bool, ModuleId) {
        let construct = &program.constructs[self.construct];
        (construct.kind != ConstructKind::Defclass, construct.module)
    }
}

#[derive(Clone, Debug)]
pub enum Instances {
    /// Constant instances of one class, in CLIPS's syntax.
    Written(ClassId, String),
    Computed(FunctionId),
}

/// Code that depends on classes and handlers that may still follow.
#[derive(Clone, Copy, Debug)]
pub enum Link {
    /// Takes the receiver and the arguments.
    Send(MessageId),
    NextHandler,
    HasNextHandler,
    /// Takes `?self` and the new arguments.
    OverrideNextHandler,
    /// Yields a slot's place.
    Place(SlotId),
    /// Takes `?self` in a handler of the class, and fails if a subclass has done away with the slot.
    CheckSlot(ClassId, SlotId),
}

impl Link {
    pub fn with(self, arguments: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
        Expr::new(ExprKind::Unlinked(crate::ir::Link::Objects(self), arguments.into_iter().collect()), span)
    }
}
