//! Writing a file so that it is either whole or untouched. The compiler writes its results this way too.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

/// Has `fill` write a draft, and renames that to `path`. What is no plain file is written to instead.
pub fn replace_file(path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if let Some(mut stream) = old.as_ref().and_then(|old| open_stream(path, old)).transpose()? {
        return fill(&mut stream);
    }
    // A link stays, and leads to the new file.
    let path = path.canonicalize().unwrap_or_else(|_| path.into());
    let (draft, mut file) = create_draft(&path)?;
    let filled =
        old.map_or(Ok(()), |old| file.set_permissions(old.permissions())).and_then(|()| fill(&mut file));
    drop(file);
    filled.and_then(|()| fs::rename(&draft, &path)).inspect_err(|_| drop(fs::remove_file(&draft)))
}

/// Opens a device, a pipe, or a file that the shell has opened for us, as in `-o /dev/stdout >> log`.
fn open_stream(path: &Path, found: &Metadata) -> Option<io::Result<File>> {
    if let Some(standard) = standard_stream(found) {
        return Some(Ok(standard));
    }
    let is_descriptor = path.starts_with("/dev/fd") || path.starts_with("/proc/self/fd");
    (!found.is_file() || is_descriptor).then(|| File::options().append(true).open(path))
}

/// Standard output or error, if it leads to this file. Opening that anew would lose its position.
#[cfg(unix)]
fn standard_stream(found: &Metadata) -> Option<File> {
    use std::os::fd::AsFd as _;
    use std::os::unix::fs::MetadataExt as _;

    let streams = [io::stdout().as_fd().try_clone_to_owned(), io::stderr().as_fd().try_clone_to_owned()];
    let is_same =
        |file: &File| file.metadata().is_ok_and(|it| (it.dev(), it.ino()) == (found.dev(), found.ino()));
    streams.into_iter().flatten().map(File::from).find(is_same)
}

#[cfg(not(unix))]
fn standard_stream(_: &Metadata) -> Option<File> {
    None
}

/// A new file in the folder of `path`, since a rename cannot leave its file system.
fn create_draft(path: &Path) -> io::Result<(PathBuf, File)> {
    let mut attempt = 0_u64;
    loop {
        let draft = path.with_file_name(format!(".clp-draft-{}-{attempt}", std::process::id()));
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
        let failed = replace_file(&path, |outer| {
            outer.write_all(b"half")?;
            replace_file(&path, |inner| inner.write_all(b"whole"))?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert_eq!(failed.unwrap_err().kind(), io::ErrorKind::StorageFull);
        assert_eq!(fs::read_to_string(&path).unwrap(), "whole");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
