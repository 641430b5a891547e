//! Puts the steps of a script in stages, so that each command sees the definitions above it.
//!
//! A stage ends only when a definition follows a step that could have noticed its absence. A program
//! that defines everything first therefore has one stage, and each name has one meaning.

use crate::language::Stages;

use super::Checker;
use crate::ir::{Action, CallableId, Definition, Expr, Function, FunctionId, Step, Version};

#[derive(Default)]
pub(super) struct Timeline {
    stage: u32,
    is_observed: bool,
}

impl Checker<'_> {
    pub fn stage(&self) -> u32 {
        self.timeline.stage
    }

    /// The stages of something that is defined now, until it is replaced.
    pub fn stages_from_now(&self) -> Stages {
        Stages(self.stage(), u32::MAX)
    }

    pub fn begin_definition(&mut self) {
        if std::mem::take(&mut self.timeline.is_observed) {
            self.timeline.stage += 1;
        }
    }

    /// Notes that the definitions so far are used before the next is made.
    pub(super) fn observe(&mut self) {
        self.timeline.is_observed = true;
    }

    pub fn add_step(&mut self, action: Action, sees_definitions: bool) {
        self.program.steps.push(Step { stage: self.stage(), action });
        self.timeline.is_observed |= sees_definitions;
    }

    /// Adds a step for the part of a definition that is left to run time.
    pub fn add_definition_step(&mut self, name: &str, body: Expr, sees_definitions: bool) -> FunctionId {
        let empty = Function::new(name, body.span).for_runtime();
        let function = self.program.functions.push(Function { body, ..empty });
        self.add_step(Action::Define(function), sees_definitions);
        function
    }

    /// Gives a function a new meaning from now on. One that no step has seen is forgotten.
    pub(super) fn redefine(&mut self, callable: CallableId, definition: Definition) {
        let (stage, stages) = (self.stage(), self.stages_from_now());
        let versions = &mut self.program.callables[callable].versions;
        versions.pop_if(|last| last.stages.0 == stage);
        if let Some(last) = versions.last_mut() {
            last.stages.1 = stage;
        }
        versions.push(Version { stages, definition });
    }
}
