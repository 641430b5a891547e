//! Finds out what cargo must watch, so that it reruns a build script exactly when the result could differ.

use std::collections::BTreeSet;
use std::io;
use std::path::{self, Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::disk::Disk;
use crate::load::Loader;

/// Reads from the disk, and remembers each path that it is asked about.
pub struct Inputs {
    disk: Disk,
    asked: Mutex<BTreeSet<PathBuf>>,
}

impl Loader for Inputs {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.remember(path);
        self.disk.read(path)
    }

    fn identify(&self, path: &Path) -> Option<PathBuf> {
        self.remember(path);
        self.disk.identify(path)
    }

    fn encoding(&self) -> Option<&'static encoding_rs::Encoding> {
        self.disk.encoding()
    }
}

impl Inputs {
    pub fn new(disk: Disk) -> Self {
        Self { disk, asked: Mutex::default() }
    }

    fn remember(&self, path: &Path) {
        self.asked.lock().unwrap_or_else(PoisonError::into_inner).insert(path.into());
    }

    /// The files that were found, and for each that was looked for in vain, the folder in which it would appear.
    ///
    /// Cargo reruns a script at every build while a path is missing, so that is named only as a last resort: where
    /// the folder has no source in it and may be huge, or holds `out_dir` and so changes at every build too.
    pub fn paths_to_watch(&self, out_dir: &Path) -> BTreeSet<PathBuf> {
        let asked = self.asked.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let (found, missing): (BTreeSet<_>, BTreeSet<_>) = asked.into_iter().partition(|path| path.exists());
        let can_watch = |folder: &&Path| {
            let holds_output =
                || Some(path::absolute(out_dir).ok()?.starts_with(folder.canonicalize().ok()?));
            found.iter().any(|file| file.parent().is_some_and(|it| folder.starts_with(it)))
                && holds_output() == Some(false)
        };
        let stand_in = |path: &PathBuf| {
            path.ancestors().find(|it| it.is_dir()).filter(can_watch).unwrap_or(path).to_owned()
        };
        // A path from Windows is tried as it is written, but nobody will give a file such a name.
        let is_plausible = |path: &&PathBuf| cfg!(windows) || !path.to_string_lossy().contains('\\');
        missing.iter().filter(is_plausible).map(stand_in).chain(found.iter().cloned()).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_missing_file_is_watched_through_its_folder_where_that_stays_quiet() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().canonicalize().unwrap();
        fs::create_dir(root.join("rules")).unwrap();
        let inputs = Inputs::new(Disk::default());
        for found in ["top.clp", "rules/main.clp"] {
            fs::write(root.join(found), "").unwrap();
            inputs.read(&root.join(found)).unwrap();
        }
        for missing in ["rules/local/extra.clp", "extra.clp"] {
            assert_eq!(inputs.identify(&root.join(missing)), None);
        }
        let expected = ["extra.clp", "rules", "rules/main.clp", "top.clp"].map(|path| root.join(path));
        assert_eq!(inputs.paths_to_watch(&root.join("target/out")), expected.into());
    }
}
