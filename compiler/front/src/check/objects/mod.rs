//! Classes, message handlers and instances, from their syntax to the IR.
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

use crate::check::Checker;
use crate::check::unknown::explain_unknown;
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::objects::*;
use crate::ir::{self, Id as _, Program};
use crate::language::ConstructKind;
use crate::language::objects::SYSTEM_CLASSES;
use crate::syntax::tree::Name;
pub use {
    defclass::defclass,
    definstances::definstances,
    handler::defmessage_handler,
    initial::{supply_initial_class, supply_initial_object, supply_live_initial_object},
    instance::{change, delayed, make, operation, query_classes, send},
    receiver::{Receiver, bind_in_handler, next_handler},
    system::system_objects,
};

/// What the checker remembers from one form to the next.
#[derive(Default)]
pub struct State {
    /// The class of `[initial-object]`, if a pattern needs it and the program does not define it.
    initial_class: Option<ClassId>,
    makes_initial_object: bool,
    is_initial_object_supplied: bool,
}

impl State {
    /// Forgets what a form that was taken back had added.
    pub fn forget_missing(&mut self, program: &Program) {
        self.initial_class.take_if(|class| class.index() >= program.objects.classes.len());
    }
}

/// What a name means in the current module, or `MODULE::name` in that one.
fn find_class(checker: &Checker, name: &str) -> Option<ClassId> {
    let (module, own) = name.split_once("::").map_or((None, name), |(module, own)| (Some(module), own));
    let in_module = || {
        Some(checker.program.find_in(checker.program.find_module(module?)?, ConstructKind::Defclass, own)?.1)
    };
    let defined = || checker.find(ConstructKind::Defclass, name).or_else(in_module);
    let supplied = checker.objects.initial_class.filter(|_| own == initial::CLASS);
    system::class_named(own)
        .or_else(|| defined().map(|construct| ClassId::from_index(construct.index)))
        .or(supplied)
}

pub fn expect_class(checker: &Checker, name: Name<'_>, code: &'static str) -> Checked<ClassId> {
    find_class(checker, name.text).ok_or_else(|| {
        let error = Diagnostic::error(name.span, format!("there is no class `{}`", name.text));
        let error = error.code(code).hint("define it above this, with `defclass`");
        explain_unknown(checker, error, &[ConstructKind::Defclass], name.text, SYSTEM_CLASSES).into()
    })
}

/// The classes whose instances a pattern in the current module can match.
pub fn matchable_classes(checker: &Checker) -> Vec<ClassId> {
    let classes = checker.program.objects.classes.entries();
    classes
        .filter(|&(id, class)| class.is_reactive && find_class(checker, &class.name) == Some(id))
        .map(|(id, _)| id)
        .collect()
}

/// A class of the program's own, as the restriction of a method's parameter.
pub fn class_restriction(checker: &mut Checker, name: Name<'_>) -> Option<ir::Class> {
    let id = find_class(checker, name.text).filter(|id| id.index() >= SYSTEM_CLASSES.len())?;
    checker.note_use(ConstructKind::Defclass, id.index());
    let classes = &checker.program.objects.classes;
    let superclasses = classes[id].precedence[1..].iter().map(|&it| classes[it].name.clone()).collect();
    let types = crate::language::Types::NONE;
    Some(ir::Class { name: classes[id].name.clone(), number: id.index(), superclasses, types })
}

pub fn end_handlers(checker: &mut Checker, is_ended: impl Fn(&Handler) -> bool) {
    let (stage, all) = (checker.stage(), &mut checker.program.objects.handlers);
    for id in all.ids() {
        if all[id].stages.is_open() && is_ended(&all[id]) {
            all[id].stages.1 = stage;
        }
    }
}
