//! The way in for `tests/fuzz`.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::emit::Target;
use crate::load::Loader;
use crate::pipeline::{Settings, analyse};
use crate::render::render;
use clp_front::ir::Host;

/// Holds one file, so that no input can lead to the disk.
struct OneFile(PathBuf, Vec<u8>);

impl Loader for OneFile {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if path == self.0 { Ok(self.1.clone()) } else { Err(io::ErrorKind::NotFound.into()) }
    }

    fn identify(&self, path: &Path) -> Option<PathBuf> {
        (path == self.0).then(|| path.into())
    }
}

/// Takes one file through every stage.
pub fn compile(name: &str, bytes: &[u8]) {
    let settings = Settings { host: Some(Host::default()), ..Settings::default() };
    let analysis = analyse(&[name.into()], &settings, Arc::new(OneFile(name.into(), bytes.into())));
    for diagnostic in analysis.diagnostics.iter().take(5) {
        render(diagnostic, &analysis.sources, false);
    }
    if !analysis.has_errors() {
        analysis.generate(Target::Module);
    }
}
