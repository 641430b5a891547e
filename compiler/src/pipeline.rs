//! The stages of the compiler, in order. Nothing here touches the disk, except through a [`Loader`].

use std::path::PathBuf;
use std::sync::Arc;

use crate::emit::{Generated, Target, emit};
use crate::explain::{View, explain};
use crate::load::{Loaded, Loader, load};
use crate::optimise::{Optimised, optimise};
use clp_front::check::Checker;
use clp_front::check::script::{OnError, check};
use clp_front::diagnostic::{Diagnostic, Severity};
use clp_front::ir::{Action, Carried, Host, Program, Step};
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

/// How a program is to be taken.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// A program with a host is a library, and one without is a binary.
    pub host: Option<Host>,
    pub keeps_going: bool,
    /// Whether its host may change it.
    pub is_editable: bool,
    pub has_prompt: bool,
    pub forgoes_shortcuts: bool,
}

pub fn analyse(paths: &[PathBuf], settings: &Settings, loader: Arc<dyn Loader>) -> Analysis {
    let host = settings.host.as_ref();
    let Loaded { sources, mut diagnostics, mut script, statements, foreseen_commands, paths } =
        load(paths, host, &loader);
    let on_error = if settings.keeps_going { OnError::LeaveOut } else { OnError::Fail };
    // What could not be read as a form is not in the script. A file that cannot be read at all is still an error.
    for error in
        diagnostics.iter_mut().filter(|it| settings.keeps_going && it.is_error() && it.span.is_some())
    {
        (error.severity, error.message) = (Severity::Warning, format!("{}; this is left out", error.message));
    }
    let mut checker = Checker::new(sources, host);
    (checker.diagnostics, checker.program.foreseen_commands) = (diagnostics, foreseen_commands);
    checker.program.has_prompt = settings.has_prompt;
    checker.program.forgoes_shortcuts = settings.forgoes_shortcuts;
    checker.program.is_open = settings.has_prompt || settings.is_editable;
    check(&mut checker, &mut script, &statements, on_error);
    let Checker { sources, mut program, mut diagnostics, .. } = checker;
    program.carried = Carried { script, paths, takes_undefined: host.is_some_and(|it| it.takes_undefined) };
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

    /// Adds a note at each place where code may be read at run time.
    pub fn note_reading(&mut self) {
        let places = self.program.unforeseen_edits().filter(|(builtin, _)| builtin.is_load());
        self.diagnostics.extend(places.map(|(builtin, span)| {
            let message = format!("`{}` may read code at run time, which is then interpreted", builtin.name);
            let hint = "it is compiled when the top level leads to it, and constants, globals and files decide what it reads";
            Diagnostic { severity: Severity::Note, ..Diagnostic::warning(span, message).hint(hint) }
        }));
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.span);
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
