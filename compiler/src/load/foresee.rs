//! Adds to a script what its commands can be foreseen to load.

use std::path::Path;
use std::sync::Arc;

use clp_front::check::Checker;
use clp_front::check::script::{OnError, check};
use clp_front::diagnostic::Diagnostic;
use clp_front::ir::Host;
use clp_front::source::{FileId, Sources};
use clp_front::syntax::{Entry, reach_of_loads};
use clp_runtime::__private::foresee::{self, Files};

use super::{Loaded, Loader, add_source, find};

pub fn foresee(loaded: &mut Loaded, host: Option<&Host>, loader: &Arc<dyn Loader>) {
    if !loaded.statements.is_empty() || !may_load(&loaded.script, &loaded.sources, host) {
        return;
    }
    let sources = std::mem::take(&mut loaded.sources);
    let mut found = foresee::foresee(&loaded.script, sources, host, Arc::new(Through(loader.clone())));
    loaded.diagnostics.append(&mut found.diagnostics);
    (loaded.script, loaded.sources, loaded.foreseen_commands) = (found.script, found.sources, found.certain);
    loaded.paths.append(&mut found.paths);
}

/// Its words may say so where `load` is only the name of a fact, so the checker has the last word.
fn may_load(script: &[Entry], sources: &Sources, host: Option<&Host>) -> bool {
    reach_of_loads(&[], script, sources) > 0 && {
        let mut checker = Checker::new(sources.clone(), host);
        check(&mut checker, &mut script.to_vec(), &[], OnError::Fail);
        checker.program.is_open
    }
}

struct Through(Arc<dyn Loader>);

impl Files for Through {
    fn add(
        &self,
        path: &str,
        naming_file: &str,
        sources: &mut Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<FileId> {
        add_source(&find(path, path, Path::new(naming_file), &*self.0), &*self.0, sources, diagnostics).ok()
    }
}
