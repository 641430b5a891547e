//! Classes, message handlers and instances, from their syntax to the runtime's constant tables.
//!
//! A handler becomes a function of the IR like any other. The linker joins handlers into chains.

mod defclass;
mod definstances;
mod handler;
mod initial;
mod instance;
mod precedence;
mod receiver;
mod slot;
mod system;

use std::collections::HashMap;

use crate::language::ConstructKind;
use crate::language::objects::SYSTEM_CLASSES;

pub use self::instance::query_classes;
use crate::check::{Body, Checker, Name, Place};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::objects::*;
use crate::ir::{self, ConstructId, Expr, Id as _};
use crate::source::Span;
use crate::syntax::{Cursor, Node};

/// What the checker remembers from one form to the next.
#[derive(Default)]
pub struct State {
    /// Whether `set-class-defaults-mode` has chosen `conservation`.
    pub is_conserving: bool,
    /// The class of `[initial-object]`, if a pattern needs it and the program does not define it.
    initial_class: Option<ClassId>,
    makes_initial_object: bool,
    /// The handler that is being read.
    receiver: Option<receiver::Receiver>,
    /// What keeps each class from being defined again: a construct while it stands, or with `None` anything else.
    users: HashMap<ClassId, Vec<(Option<ConstructId>, Span)>>,
}

impl Checker<'_> {
    /// Checks a construct, or gives `None` if its keyword is not one of ours.
    pub fn object_construct(&mut self, keyword: &str, items: &[Node], span: Span) -> Option<Checked<()>> {
        let cursor = |usage| Cursor::new(items, span, usage);
        Some(match keyword {
            "defclass" => self.defclass(cursor(defclass::USAGE)),
            "definstances" => self.definstances(cursor(definstances::USAGE)),
            "defmessage-handler" => self.defmessage_handler(cursor(handler::USAGE)),
            _ => return None,
        })
    }

    /// What a name means in the current module, or `MODULE::name` in that one.
    fn find_class(&self, name: &str) -> Option<ClassId> {
        let (module, own) = name.split_once("::").map_or((None, name), |(module, own)| (Some(module), own));
        let in_module = || self.find_in(self.find_module(module?)?, ConstructKind::Defclass, own);
        let defined = || self.find(ConstructKind::Defclass, name).or_else(in_module);
        let supplied = self.objects.initial_class.filter(|_| own == initial::CLASS);
        system::class_named(own)
            .or_else(|| defined().map(|construct| ClassId::from_index(construct.index)))
            .or(supplied)
    }

    pub fn expect_class(&self, name: Name<'_>, code: &'static str) -> Checked<ClassId> {
        self.find_class(name.text).ok_or_else(|| {
            let error = Diagnostic::error(name.span, format!("there is no class `{}`", name.text));
            let error = error.code(code).hint("define it above this, with `defclass`");
            self.explain_unknown(error, &[ConstructKind::Defclass], name.text, SYSTEM_CLASSES).into()
        })
    }

    /// The classes whose instances a pattern in the current module can match.
    pub fn matchable_classes(&self) -> Vec<ClassId> {
        let classes = self.program.objects.classes.entries();
        classes
            .filter(|&(id, class)| class.is_reactive && self.find_class(&class.name) == Some(id))
            .map(|(id, _)| id)
            .collect()
    }

    /// A class of the program's own, as the restriction of a method's parameter.
    pub fn class_restriction(&mut self, name: Name<'_>) -> Option<ir::Class> {
        let id = self.find_class(name.text).filter(|id| id.index() >= SYSTEM_CLASSES.len())?;
        self.objects.users.entry(id).or_default().push((None, name.span));
        let classes = &self.program.objects.classes;
        let superclasses = classes[id].precedence[1..].iter().map(|&it| classes[it].name.clone()).collect();
        let types = crate::language::Types::NONE;
        Some(ir::Class { name: classes[id].name.clone(), number: id.index(), superclasses, types })
    }

    /// Notes that the construct that is being read refers to a class.
    pub fn note_class_use(&mut self, class: ClassId, place: Place, span: Span) {
        let is_named = match place {
            Place::Command => return,
            Place::Method | Place::Query | Place::Handler => false,
            Place::Function | Place::Rule | Place::Pattern | Place::Data => true,
        };
        // A pattern or an assert may have implied a construct since that one began.
        let (constructs, implied) =
            (&self.program.constructs, [ConstructKind::Deftemplate, ConstructKind::Defclass]);
        let user = constructs.ids().rfind(|&id| !implied.contains(&constructs[id].kind)).filter(|_| is_named);
        self.objects.users.entry(class).or_default().push((user, span));
    }

    pub fn finish_objects(&mut self) {
        self.supply_initial_object();
    }

    /// Ends the handlers of the system classes, which alone outlive a `clear`.
    pub fn clear_objects(&mut self) {
        self.supply_initial_object();
        let stage = self.stage();
        for handler in self.program.objects.handlers.iter_mut() {
            if matches!(handler.body, HandlerBody::Written(..)) {
                handler.stages.1 = handler.stages.1.min(stage);
            }
        }
    }
}

/// Lowers a special form, or gives `None` if the call is not one of ours.
pub fn lower(body: &mut Body<'_, '_>, name: &str, items: &[Node], span: Span) -> Option<Checked<Expr>> {
    receiver::lower(body, name, items, span).or_else(|| instance::lower(body, name, items, span))
}
