//! Files that are read or written whole.

use std::borrow::Cow;
use std::fs;
use std::io::Read;
use std::path::Path;

use super::denied;
use super::encoding::decode_data;
use crate::context::Context;
use crate::{Error, Result};

const MAX_FILE_BYTES: u64 = 1 << 30;

impl Context {
    /// Fails if the host keeps `function` from the file system.
    pub(crate) fn check_file_access(&self, function: &str) -> Result<()> {
        if self.io.denies_files { Err(denied(function)) } else { Ok(()) }
    }

    /// The whole of a file, decoded. Only a denial is an error: `None` means that it cannot be read.
    pub(crate) fn read_file(&mut self, function: &str, path: &str) -> Result<Option<String>> {
        self.check_file_access(function)?;
        self.io.flush_named();
        let mut bytes = Vec::new();
        let file = fs::File::open(&*native_path(path));
        Ok(match file.and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)) {
            Ok(len) if len as u64 > MAX_FILE_BYTES => {
                return Err(Error::new("LIMIT1", format!("{function} reads files of up to 1 GiB.")));
            }
            Ok(_) => Some(decode_data(&bytes)),
            Err(_) => None,
        })
    }

    /// Replaces a file, or leaves it as it was. Only a denial is an error: `false` means that it failed.
    #[cfg(any(feature = "rules", feature = "objects"))]
    pub(crate) fn write_file(&mut self, function: &str, path: &str, contents: &[u8]) -> Result<bool> {
        self.check_file_access(function)?;
        self.flush();
        Ok(replace_file(&native_path(path), contents).is_ok())
    }
}

/// A path written for Windows works elsewhere too, unless a file has that very name.
pub(crate) fn native_path(path: &str) -> Cow<'_, Path> {
    if cfg!(not(windows)) && path.contains('\\') && !Path::new(path).exists() {
        Cow::Owned(path.replace('\\', "/").into())
    } else {
        Cow::Borrowed(Path::new(path))
    }
}

#[cfg(any(feature = "rules", feature = "objects"))]
fn replace_file(path: &Path, contents: &[u8]) -> std::io::Result<()> {
    use std::io::{ErrorKind, Write};

    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe is written to, not replaced.
        return fs::write(path, contents);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(ErrorKind::PermissionDenied.into());
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let mut draft = path.clone().into_os_string();
    // The address of a local tells this process's threads apart.
    draft.push(format!(".{}-{:p}.tmp", std::process::id(), &old));
    let mut file = fs::File::create_new(&draft)?;
    old.map_or(Ok(()), |old| file.set_permissions(old.permissions()))
        .and_then(|()| file.write_all(contents))
        .and_then(|()| {
            drop(file);
            fs::rename(&draft, &path)
        })
        .inspect_err(|_| drop(fs::remove_file(&draft)))
}
