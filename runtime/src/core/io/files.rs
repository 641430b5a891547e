//! Files that are read or written whole.

use std::borrow::Cow;
use std::fs;
use std::io::{Read as _, Write as _};
use std::path::Path;

use super::encoding::decode_data;
use super::{denied, replace_file};
use crate::core::Core;
use crate::{Error, Result};

const MAX_FILE_BYTES: u64 = 1 << 30;

impl Core {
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
            Ok(_) => Some(decode_data(&bytes, self.io.charset)),
            Err(_) => None,
        })
    }

    /// Replaces a file, or leaves it as it was. Only a denial is an error: `false` means that it failed.
    pub fn write_file(&mut self, function: &str, path: &str, contents: &[u8]) -> Result<bool> {
        self.check_file_access(function)?;
        self.flush();
        let path = native_path(path);
        let is_read_only = fs::metadata(&path).is_ok_and(|old| old.is_file() && old.permissions().readonly());
        Ok(!is_read_only && replace_file(&path, |file| file.write_all(contents)).is_ok())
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
