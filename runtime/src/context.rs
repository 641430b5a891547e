//! All the state of one running program.

use std::ops::{Deref, DerefMut};

use crate::builtins::engine::Gensyms;
use crate::core::Core;
use crate::embed::Embedding;
use crate::globals::Globals;
use crate::program::Program;
use crate::stack::Stack;
use crate::watch::Watch;
use crate::{Error, Result};

/// The state behind an engine. Each part of the runtime keeps its own in one field.
pub struct Context {
    pub(crate) program: &'static Program,
    pub(crate) stage: u32,
    /// The number of the current module.
    pub(crate) module: u32,
    pub(crate) script: crate::script::Script,
    /// In place of the program's own lists, once it has been opened for changes.
    pub(crate) catalogue: Option<Box<crate::catalogue::Edited>>,
    pub(crate) stack: Stack,
    pub(crate) globals: Globals,
    pub(crate) resets_globals: bool,
    pub(crate) is_resetting: bool,
    /// The errors that handlers are dealing with, innermost last.
    pub(crate) caught: Vec<Error>,
    pub(crate) embedding: Embedding,
    pub(crate) core: Core,
    pub(crate) gensyms: Gensyms,
    pub(crate) watch: Watch,
    /// Whether slots are checked against their constraints as they are filled.
    pub(crate) checks_constraints: bool,
    #[cfg(feature = "rules")]
    pub(crate) rules: crate::rules::State,
    #[cfg(feature = "objects")]
    pub(crate) objects: crate::objects::State,
    #[cfg(feature = "eval")]
    pub(crate) interpreter: crate::interpreter::Interpreter,
    /// Last, so that its cycles are collected when nothing else holds them.
    #[cfg(feature = "gamma")]
    pub(crate) gamma: crate::gamma::State,
}

/// Lets a context be passed to the core's built-ins, which do not know it.
impl Deref for Context {
    type Target = Core;

    #[inline(always)]
    fn deref(&self) -> &Core {
        &self.core
    }
}

impl DerefMut for Context {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Core {
        &mut self.core
    }
}

impl Context {
    pub fn new(program: &'static Program) -> Self {
        Self {
            program,
            stage: 0,
            module: 0,
            script: Default::default(),
            catalogue: None,
            stack: Stack::default(),
            globals: Globals::new(program),
            resets_globals: true,
            is_resetting: false,
            caught: Vec::new(),
            embedding: Embedding::default(),
            core: Core::new(program.charset, program.compiled_files()),
            gensyms: Gensyms::default(),
            watch: Watch::default(),
            checks_constraints: false,
            #[cfg(feature = "rules")]
            rules: crate::rules::State::new(program),
            #[cfg(feature = "objects")]
            objects: crate::objects::State::new(program.model),
            #[cfg(feature = "eval")]
            interpreter: Default::default(),
            #[cfg(feature = "gamma")]
            gamma: crate::gamma::State::new(&program.gamma),
        }
    }

    /// Tells which of a redefined construct's definitions holds.
    #[inline(always)]
    pub fn stage(&self) -> u32 {
        self.stage
    }

    /// Keeps an error for the handler that is about to run, unless it is one that must end the program.
    pub fn catch(&mut self, error: Error) -> Result<()> {
        if error.is_final() {
            self.abandon_work();
            return Err(error);
        }
        self.caught.push(error);
        Ok(())
    }

    /// Undoes what the calls that are running would have undone as they returned.
    fn abandon_work(&mut self) {
        #[cfg(feature = "objects")]
        self.abandon_all();
        #[cfg(feature = "gamma")]
        self.gamma.variables.unwind(0);
    }

    /// The same for calls that have been unwound, and so have not even passed an error on.
    pub(crate) fn abandon_calls(&mut self) {
        self.caught.clear();
        self.is_resetting = false;
        #[cfg(feature = "eval")]
        self.interpreter.running.clear();
        #[cfg(feature = "rules")]
        self.recover_rules();
        self.abandon_work();
    }
}
