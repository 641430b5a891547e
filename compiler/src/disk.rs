//! Reads sources and writes results, for the command and for build scripts. No stage of the compiler uses this.

use std::fs::{self, File};
use std::io::{self, Read as _};
use std::path::{Path, PathBuf};

use crate::load::Loader;

/// It keeps the offsets in a file small enough for a `Span`.
const MAX_FILE_BYTES: u64 = 64 << 20;

pub struct Disk;

impl Loader for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        File::open(path)?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(io::Error::other(format!("it is larger than {} MiB", MAX_FILE_BYTES >> 20)));
        }
        Ok(bytes)
    }

    fn identify(&self, path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok()
    }
}

/// Writes a file so that it is either whole or untouched, by renaming a draft.
pub fn replace(path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
    // A device or a pipe is written to, not replaced.
    if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
        return fill(&mut File::create(path)?);
    }
    // A link stays, and leads to the new file.
    let path = path.canonicalize().unwrap_or_else(|_| path.into());
    let (draft, mut file) = create_draft(&path)?;
    let filled = fill(&mut file);
    drop(file);
    filled.and_then(|()| fs::rename(&draft, &path)).inspect_err(|_| drop(fs::remove_file(&draft)))
}

/// A new file in the folder of `path`, since a rename cannot leave its file system.
fn create_draft(path: &Path) -> io::Result<(PathBuf, File)> {
    let mut attempt = 0_u64;
    loop {
        let draft = path.with_file_name(format!(".clp-to-rust-{}-{attempt}", std::process::id()));
        match File::create_new(&draft) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
            created => return created.map(|file| (draft, file)),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write as _;

    use super::*;

    #[test]
    fn a_failed_write_leaves_no_trace_and_drafts_do_not_meet() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("module.rs");
        let failed = replace(&path, |outer| {
            outer.write_all(b"half")?;
            replace(&path, |inner| inner.write_all(b"whole"))?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert_eq!(failed.unwrap_err().kind(), io::ErrorKind::StorageFull);
        assert_eq!(fs::read_to_string(&path).unwrap(), "whole");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
