//! The stages of the compiler, in order. Nothing here touches the disk, except through a [`Loader`].

use std::path::PathBuf;

use crate::emit::{Generated, Target, emit};
use crate::explain::{View, explain};
use crate::load::{Loader, load};
use crate::optimise::{Optimised, optimise};
use clp_front::check::Checker;
use clp_front::check::script::{OnError, check};
use clp_front::diagnostic::Diagnostic;
use clp_front::ir::Host;
use clp_front::ir::{Action, Program, Step};
use clp_front::link::link;
use clp_front::plan::plan;
use clp_front::source::Sources;
use clp_front::syntax::explain_pasted;

/// What reading and checking a program found.
pub struct Analysis {
    pub sources: Sources,
    /// In the order of the source.
    pub diagnostics: Vec<Diagnostic>,
    program: Program,
}

/// A program with a host is a library, and one without is a binary.
pub fn analyse(paths: &[PathBuf], host: Option<&Host>, loader: &dyn Loader) -> Analysis {
    let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
    let (mut script, gamma) = load(paths, loader, &mut sources, &mut diagnostics);
    let mut checker = Checker::new(sources, host);
    checker.diagnostics = diagnostics;
    check(&mut checker, &mut script, &gamma, OnError::Fail);
    let Checker { sources, mut program, mut diagnostics, .. } = checker;
    program.encoding = loader.encoding().map(|it| it.name());
    for file in sources.ids().filter(|&file| !crate::load::is_gamma(sources.file(file).name.as_ref())) {
        explain_pasted(file, &sources, &mut diagnostics);
    }
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    Analysis { sources, diagnostics, program }
}

impl Analysis {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Whether anything happens if it is run: it has commands or rules, and not only functions for others to call.
    pub fn can_run(&self) -> bool {
        let program = &self.program;
        let is_written = |step: &Step| match step.action {
            Action::Command(command) | Action::Statement(command) => {
                program.functions[command].description.is_some()
            }
            _ => false,
        };
        program.steps.iter().any(is_written) || !program.rulebase.rules.is_empty()
    }

    /// The program must have no errors.
    pub fn generate(mut self, target: Target) -> Generated {
        let optimised = self.optimise();
        emit(&self.program, &optimised, &self.sources, target)
    }

    /// The program must have no errors.
    pub fn explain(mut self, view: View) -> String {
        let optimised = self.optimise();
        explain(&self.program, &optimised, &self.sources, view)
    }

    fn optimise(&mut self) -> Optimised {
        plan(&mut self.program);
        link(&mut self.program);
        optimise(&mut self.program)
    }
}
