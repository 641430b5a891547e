//! From syntax trees to a [`Program`]: resolves names, reports every error, and lowers code to the IR.
//!
//! A [`Checker`] takes one form at a time, in the compiler and in a running program alike. Each construct has a
//! file whose functions are given the checker; `Body` lowers the code inside them.

mod body;
mod builtins;
mod call;
mod class;
mod command;
mod constraint;
mod deffunction;
mod defglobal;
mod defmodule;
mod foreign;
mod forms;
mod gamma;
mod generic;
pub mod live;
mod objects;
mod parameter;
mod precedence;
mod rules;
pub mod script;
#[cfg(test)]
pub(crate) mod tests;
mod unknown;

use std::collections::HashMap;

use self::body::{Body, Place};
use self::call::concat;
use self::command::Settings;
use self::constraint::{Attributes, SlotRules};
use self::foreign::{Foreign, ForeignFunctions};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{
    Action, CallableId, Construct, ConstructId, Expr, Function, FunctionId, Host, Id as _, Module, ModuleId,
    Program, Reference, Step, Transaction, Written,
};
use crate::language::{ConstructKind, Stages};
use crate::source::{Sources, Span};
use crate::syntax::tree::{self, Form, Heading, Name};
use crate::syntax::{Lexeme, comment_above, lexemes};

pub struct Checker {
    pub sources: Sources,
    pub program: Program,
    pub diagnostics: Vec<Diagnostic>,
    /// The current module.
    pub module: ModuleId,
    pub settings: Settings,
    timeline: Timeline,
    /// Whether the program is running, so that each definition takes effect at once and no stage ends.
    is_live: bool,
    /// What the construct that is being read has named so far.
    uses: Vec<Reference>,
    foreign: ForeignFunctions,
    /// The first definition of each function, wherever in the script it is.
    functions_ahead: HashMap<String, Span>,
    rules: rules::State,
    objects: objects::State,
}

/// Puts the steps of a script in stages, so that each command sees the definitions above it.
///
/// A stage ends only when a definition follows a step that could have noticed its absence. A program that defines
/// everything first therefore has one stage, and each name has one meaning.
#[derive(Clone, Copy, Default)]
struct Timeline {
    stage: u32,
    is_observed: bool,
}

impl Checker {
    /// A program with a host is a library, and one without is a binary.
    pub fn new(sources: Sources, host: Option<&Host>) -> Self {
        let mut program = Program { objects: objects::system_objects(), ..Program::default() };
        program.modules.push(Module::new("MAIN", Stages::ALL));
        let mut checker = Self {
            sources,
            program,
            diagnostics: Vec::new(),
            module: ModuleId::default(),
            settings: Settings::default(),
            timeline: Timeline::default(),
            is_live: false,
            uses: Vec::new(),
            foreign: ForeignFunctions::default(),
            functions_ahead: HashMap::new(),
            rules: rules::State::default(),
            objects: objects::State::default(),
        };
        if let Some(host) = host {
            foreign::add_host(&mut checker, host);
        }
        checker
    }

    /// Adds a construct, or the step of a command.
    fn form(&mut self, form: &Form<'_>) {
        let checked = match form {
            Form::Command(command) => return command::add(self, command),
            Form::Construct(construct) => self.construct(construct),
            Form::Malformed { keyword, name, error } => {
                // Its callers then add no errors of their own.
                if let ("deffunction" | "defmethod" | "defgeneric", Some(name)) = (*keyword, name) {
                    deffunction::declare_unreadable(self, keyword, *name);
                }
                Err(error.clone())
            }
        };
        self.accept(checked);
    }

    fn construct(&mut self, construct: &tree::Construct<'_>) -> Checked<()> {
        use tree::Construct::*;
        self.begin_definition();
        self.uses.clear();
        match construct {
            Defmodule(heading, ports) => defmodule::defmodule(self, heading, ports),
            Defglobal { module, assignments } => defglobal::defglobal(self, *module, assignments),
            Deffunction(heading, function) => deffunction::deffunction(self, heading, function),
            Defgeneric(heading) => generic::defgeneric(self, heading),
            Defmethod(heading, method) => generic::defmethod(self, heading, method),
            Deftemplate(heading, slots) => rules::deftemplate(self, heading, slots),
            Deffacts(heading, facts) => rules::deffacts(self, heading, facts),
            Defrule(heading, rule) => rules::defrule(self, heading, rule),
            Defclass(heading, class) => objects::defclass(self, heading, class),
            DefmessageHandler(heading, handler) => objects::defmessage_handler(self, heading, handler),
            Definstances { heading, is_active, instances } => {
                objects::definstances(self, heading, *is_active, instances)
            }
        }
    }

    /// Runs `check`, and takes back all that it did unless it `keeps` the result. Diagnostics stay.
    fn attempt<T>(&mut self, check: impl FnOnce(&mut Self) -> T, keeps: impl FnOnce(&Self, &T) -> bool) -> T {
        let (before, lengths) = ((self.module, self.settings, self.timeline), self.program.lengths());
        self.program.begin();
        let result = check(self);
        let keeps = keeps(self, &result);
        self.program.end(keeps);
        if !keeps {
            (self.module, self.settings, self.timeline) = before;
            self.program.truncate(lengths);
            self.foreign.forget_missing(&self.program);
            self.rules.forget_missing(&self.program);
            self.objects.forget_missing(&self.program);
        }
        result
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    /// Reports an error, so that checking can go on without its part.
    fn accept<T>(&mut self, checked: Checked<T>) -> Option<T> {
        checked.map_err(|error| self.report(*error)).ok()
    }

    pub fn has_errors(&self) -> bool {
        self.has_errors_since(0)
    }

    fn has_errors_since(&self, reported: usize) -> bool {
        self.diagnostics[reported..].iter().any(Diagnostic::is_error)
    }

    // Names

    /// The construct that a name means in the current module.
    fn find(&self, kind: ConstructKind, name: &str) -> Option<&Construct> {
        self.program.find(self.module, kind, name)
    }

    /// The construct that the current module itself defines.
    fn find_own(&self, kind: ConstructKind, name: &str) -> Option<&Construct> {
        self.program.find_in(self.module, kind, name).map(|(_, construct)| construct)
    }

    fn find_callable(&self, name: &str) -> Option<CallableId> {
        let found = self
            .find(ConstructKind::Defgeneric, name)
            .or_else(|| self.find(ConstructKind::Deffunction, name));
        found.map(|construct| CallableId::from_index(construct.index)).or_else(|| self.foreign.find(name))
    }

    /// Makes a module current, both here and when the program runs.
    fn enter_module(&mut self, module: ModuleId) {
        self.module = module;
        self.add_step(Action::EnterModule(module), false);
    }

    /// Adds a construct to the current module, in place of any that it has of that kind and name.
    /// `index` is the construct's place in the table of its kind.
    fn define(&mut self, kind: ConstructKind, name: Name<'_>, index: usize) -> Checked<ConstructId> {
        let (module, stages, program) = (self.module, self.stages_from_now(), &mut self.program);
        if let Some((replaced, _)) = program.find_in(module, kind, name.text) {
            program.retire(replaced, stages.0);
        }
        let (importers, written) = (program.importers_of(module, kind, name.text), Written::default());
        let construct = Construct {
            kind,
            name: name.text.into(),
            module,
            importers,
            stages,
            index,
            span: name.span,
            written,
        };
        let id = program.constructs.push(construct);
        program.names.insert(name.text, id);
        defmodule::refuse_conflict(program, kind, name)
            .inspect_err(|_| program.retire(id, stages.0))
            .map(|()| id)
    }

    /// Notes that what is being read names a construct.
    fn note_use(&mut self, kind: ConstructKind, index: usize) {
        self.uses.push((kind, index));
    }

    /// Ends the reading of a construct, a method or a handler.
    fn written(&mut self, source: Span) -> Written {
        let mut uses = std::mem::take(&mut self.uses);
        uses.sort_unstable();
        uses.dedup();
        self.reserve_gensyms(source);
        Written { source: Some(source), uses }
    }

    fn finish_construct(&mut self, id: ConstructId, source: Span) {
        self.program.constructs[id].written = self.written(source);
    }

    /// Keeps `gensym*` from making a symbol that this text holds.
    fn reserve_gensyms(&mut self, span: Span) {
        let text = self.sources.text(span);
        if text.contains("gen") {
            let words =
                lexemes(text).filter(|it| it.0 == Lexeme::Word).map(|it| text[it.1].trim_matches(['[', ']']));
            self.program
                .reserved_gensyms
                .extend(words.filter_map(|word| word.strip_prefix("gen")?.parse::<i64>().ok()));
        }
    }

    /// A construct's comment string, or else the `;` comment above it.
    fn comment(&self, heading: &Heading<'_>) -> Option<String> {
        let given = heading.comment.clone().filter(|text| !text.trim().is_empty());
        given.or_else(|| comment_above(heading.span, &self.sources))
    }

    // Stages

    pub fn stage(&self) -> u32 {
        self.timeline.stage
    }

    /// The stages of something that is defined now, until it is replaced.
    fn stages_from_now(&self) -> Stages {
        Stages(self.stage(), u32::MAX)
    }

    fn begin_definition(&mut self) {
        if std::mem::take(&mut self.timeline.is_observed) && !self.is_live {
            self.timeline.stage += 1;
        }
    }

    fn add_step(&mut self, action: Action, sees_definitions: bool) {
        self.program.steps.push(Step { stage: self.stage(), action });
        self.timeline.is_observed |= sees_definitions;
    }

    /// Adds a step for the part of a definition that is left to run time.
    fn add_definition_step(&mut self, name: &str, body: Expr, sees_definitions: bool) -> FunctionId {
        let empty = Function::new(name, body.span).for_runtime();
        let function = self.program.functions.push(Function { body, ..empty });
        self.add_step(Action::Define(function), sees_definitions);
        function
    }
}
