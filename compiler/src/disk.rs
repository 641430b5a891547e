//! Reads sources, for the command and for build scripts. No stage of the compiler uses this.

use std::fs::File;
use std::io::{self, Read as _};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use crate::load::Loader;

/// It keeps the offsets in a file small enough for a `Span`.
const MAX_FILE_BYTES: u64 = 64 << 20;

#[derive(Default)]
pub struct Disk {
    pub encoding: Option<&'static Encoding>,
}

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

    fn encoding(&self) -> Option<&'static Encoding> {
        self.encoding
    }
}
