//! Checks forms for a program that is running, and removes constructs from it.

use super::script::with_form;
use super::{Checker, command, deffunction, objects, rules};
use crate::diagnostic::Diagnostic;
use crate::ir::objects::{HandlerId, SlotId};
use crate::ir::rules::RuleId;
use crate::ir::{
    CallableId, Construct, ConstructId, Definition, Function, FunctionId, Id as _, MethodId, Program, Step,
};
use crate::language::ConstructKind;
use crate::source::Span;
use crate::syntax::tree::{Form, Name};

/// What one form has changed, for the engine to follow.
#[derive(Default)]
pub struct Changes {
    /// The code to run, if the form is a command.
    pub command: Option<Function>,
    pub added: Vec<ConstructId>,
    pub removed: Vec<ConstructId>,
    /// The constructs that more modules see now.
    pub imported: Vec<ConstructId>,
    pub callables: Vec<CallableId>,
    pub handlers: Vec<HandlerId>,
    /// The slots that have had to change their place in instances, each with the one that it had.
    pub moved_slots: Vec<(SlotId, i32)>,
    pub has_new_module: bool,
    /// The functions that it has added, which are needed while its constructs stand.
    pub functions: Vec<FunctionId>,
    pub steps: Vec<Step>,
}

/// Lets the engine refuse a change for what only it knows, such as a template that has facts.
pub type Veto<'v> = &'v (dyn Fn(&Program, &Changes) -> Option<Diagnostic> + Sync);

impl Checker {
    /// From now on, each definition takes effect at once, in this stage.
    pub fn go_live(&mut self, stage: u32) {
        (self.is_live, self.timeline.stage) = (true, stage);
        self.functions_ahead.clear();
        self.diagnostics.clear();
        self.program.steps.clear();
        self.program.watched.items.insert("globals".into());
        // Compiled code no longer asks which version of a function holds.
        for callable in self.program.callables.iter_mut() {
            callable.versions.drain(..callable.versions.len().saturating_sub(1));
        }
    }

    /// Takes the first command, or the construct, in `span`. On an error or a veto nothing changes, and it gives `None`.
    pub fn add_live(&mut self, span: Span, veto: Veto<'_>) -> Option<Changes> {
        let reported = self.diagnostics.len();
        let add = |checker: &mut Self, form: &Form<'_>| match form {
            Form::Command(command) => Some(command::lower(checker, command)),
            construct => {
                checker.form(construct);
                rules::supply_initial_facts(checker);
                objects::supply_live_initial_object(checker);
                None
            }
        };
        let check = |checker: &mut Self| {
            let command = with_form(checker, span, add);
            let changes = Changes { command, ..checker.changes() };
            if !checker.has_errors_since(reported) {
                checker.diagnostics.extend(veto(&checker.program, &changes));
            }
            (!checker.has_errors_since(reported)).then_some(changes)
        };
        self.attempt(check, |_, changes| changes.is_some())
    }

    /// Makes it an error again to call a function that is defined nowhere. A compiled host has no more to offer.
    pub fn close_host(&mut self) {
        self.foreign.takes_undefined = false;
    }

    /// Reports what `add_live` would, and changes nothing.
    pub fn try_live(&mut self, span: Span) {
        self.attempt(|checker| with_form(checker, span, Self::form), |_, ()| false);
    }

    /// Adds the template of ordered facts that the engine has met outside any form.
    pub fn imply_template(&mut self, name: &str) -> Changes {
        self.edit(|checker| drop(rules::relation(checker, Name { text: name, span: Span::default() })))
    }

    pub fn remove(&mut self, id: ConstructId) -> Changes {
        self.edit(|checker| {
            let (stage, Construct { kind, index, .. }) = (checker.stage(), &checker.program.constructs[id]);
            match (*kind, *index) {
                (ConstructKind::Defglobal, index) => {
                    super::defglobal::end_global_definitions(checker, |it| it.index() == index)
                }
                (ConstructKind::Defclass, index) => {
                    objects::end_handlers(checker, |it| it.class.index() == index)
                }
                _ => {}
            }
            checker.program.retire(id, stage);
        })
    }

    pub fn remove_method(&mut self, generic: CallableId, method: MethodId) -> Changes {
        let methods =
            self.program.callables[generic].definition().methods().iter().copied().filter(|&it| it != method);
        let remaining = Definition::Generic(methods.collect());
        self.edit(|checker| deffunction::redefine(checker, generic, remaining))
    }

    pub fn remove_handler(&mut self, handler: HandlerId) -> Changes {
        self.edit(|checker| checker.program.objects.handlers[handler].stages.1 = checker.stage())
    }

    /// Removes every construct and module.
    pub fn clear(&mut self) -> Changes {
        self.edit(command::forget_constructs)
    }

    /// Gives back the memory of a construct that has been removed.
    pub fn release(&mut self, id: ConstructId) {
        match self.program.constructs[id].reference() {
            (ConstructKind::Defrule, index) => {
                self.program.rulebase.rules[RuleId::from_index(index)].alternatives = Vec::new();
                self.program.rulebase.rules.release(RuleId::from_index(index));
            }
            (ConstructKind::Deffunction | ConstructKind::Defgeneric | ConstructKind::Defglobal, _) => {}
            // Other tables name these by their construct for good.
            _ => return self.program.constructs[id].written = Default::default(),
        }
        self.program.constructs.release(id);
    }

    /// Likewise for the functions of such a construct, once nothing calls them.
    pub fn release_functions(&mut self, functions: &[FunctionId]) {
        for &function in functions {
            self.program.functions[function] = Function::new("", Span::default());
            self.program.functions.release(function);
        }
    }

    fn edit(&mut self, edit: impl FnOnce(&mut Self)) -> Changes {
        let check = |checker: &mut Self| {
            edit(checker);
            checker.changes()
        };
        self.attempt(check, |_, _| true)
    }

    /// Reads the journals of the tables.
    fn changes(&mut self) -> Changes {
        let Program { constructs, callables, objects, modules, functions, steps, .. } = &mut self.program;
        let moved_slots = objects
            .classes
            .added()
            .to_vec()
            .into_iter()
            .flat_map(|class| objects.lay_out_class(class))
            .collect();
        let stands = |id: &ConstructId| constructs[*id].stages.is_open();
        let (imported, removed) = constructs.changed().iter().map(|it| it.0).partition(stands);
        Changes {
            command: None,
            moved_slots,
            added: constructs.added().iter().copied().filter(stands).collect(),
            removed,
            imported,
            callables: callables.touched().collect(),
            handlers: objects.handlers.touched().collect(),
            has_new_module: modules.touched().next().is_some(),
            functions: functions.added().to_vec(),
            steps: std::mem::take(steps),
        }
    }
}
