//! The cache of built runtimes and programs.
//!
//! Each entry is a folder named after a hash of all that went into it. It is built under an exclusive lock,
//! used under a shared one, and sealed last of all with a hash of its products. So builds can run at once,
//! and an entry that was interrupted or damaged is simply built again.

use std::cmp::Reverse;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher as _};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::failure::{Context as _, Failure};

const LOCATION_VARIABLE: &str = "CLP_TO_RUST_CACHE";
/// Beyond this, the entries used longest ago are removed.
const MAX_BYTES: u64 = 2 << 30;

const LOCK: &str = "lock";
const SEAL: &str = "seal";
const PRODUCTS: &str = "products";
const WORK: &str = "work";

#[derive(Clone, Copy)]
pub enum Shelf {
    Programs,
    Runtimes,
    /// What rustc keeps of a large program from one build to the next.
    Builds,
}

impl Shelf {
    fn name(self) -> &'static str {
        match self {
            Self::Programs => "programs",
            Self::Runtimes => "runtimes",
            Self::Builds => "builds",
        }
    }
}

pub struct Cache {
    pub root: PathBuf,
}

/// A folder of products, which stays as it is for as long as this lives.
pub struct Entry {
    pub products: PathBuf,
    _lock: File,
}

impl Entry {
    /// Has the next [`Cache::get`] build it again.
    pub fn discard(self) {
        let _ = fs::remove_file(self.products.with_file_name(SEAL));
    }
}

/// Where a build puts what is to be kept, and where it does its work.
pub struct Site {
    pub products: PathBuf,
    pub work: PathBuf,
}

impl Cache {
    pub fn open() -> Result<Self, Failure> {
        let chosen = std::env::var_os(LOCATION_VARIABLE).filter(|path| !path.is_empty()).map(PathBuf::from);
        let root = chosen.or_else(|| Some(dirs::cache_dir()?.join("clp-to-rust")));
        let root = root.ok_or_else(|| {
            Failure::Message(format!("there is no cache folder; set {LOCATION_VARIABLE} to one"))
        })?;
        Ok(Self { root: std::path::absolute(&root).unwrap_or(root) })
    }

    /// The entry for a [`digest`] of its inputs, which `build` makes unless it is there already.
    pub fn get(
        &self,
        shelf: Shelf,
        key: &str,
        build: impl FnOnce(&Site) -> Result<(), Failure>,
    ) -> Result<Entry, Failure> {
        let trouble = || self.trouble();
        let folder = self.root.join(shelf.name()).join(key);
        let site = Site { products: folder.join(PRODUCTS), work: folder.join(WORK) };
        let is_sealed = || {
            fs::read_to_string(folder.join(SEAL))
                .is_ok_and(|seal| seal_of(&site.products).is_ok_and(|it| it == seal))
        };

        let lock = open_lock(&folder).context(trouble)?;
        lock.lock_shared().context(trouble)?;
        if !is_sealed() {
            lock.unlock().and_then(|()| lock.lock()).context(trouble)?;
            if !is_sealed() {
                [&site.products, &site.work]
                    .into_iter()
                    .try_for_each(|part| make_empty(part))
                    .context(trouble)?;
                build(&site)?;
                let _ = fs::remove_dir_all(&site.work);
                seal_of(&site.products)
                    .and_then(|seal| fs::write(folder.join(SEAL), seal))
                    .context(trouble)?;
                self.shrink_to(MAX_BYTES);
            }
            lock.unlock().and_then(|()| lock.lock_shared()).context(trouble)?;
        }
        Ok(Entry { products: site.products, _lock: lock })
    }

    /// An entry that is never sealed, but changed by one build after another. Other builds of it wait their turn.
    pub fn build_folder(&self, key: &str) -> Result<Entry, Failure> {
        let folder = self.root.join(Shelf::Builds.name()).join(key);
        let lock =
            open_lock(&folder).and_then(|lock| lock.lock().map(|()| lock)).context(|| self.trouble())?;
        Ok(Entry { products: folder.join(WORK), _lock: lock })
    }

    fn trouble(&self) -> String {
        format!("cannot use the cache in `{}` (set {LOCATION_VARIABLE} to move it)", self.root.display())
    }

    /// Removes entries that nobody is using, those used longest ago first. Gives the bytes that this freed.
    pub fn shrink_to(&self, max_bytes: u64) -> u64 {
        let folders = [Shelf::Programs, Shelf::Runtimes, Shelf::Builds]
            .into_iter()
            .flat_map(|shelf| children(&self.root.join(shelf.name())));
        let last_used = |folder: &Path| fs::metadata(folder.join(LOCK)).and_then(|lock| lock.modified()).ok();
        let mut entries: Vec<_> =
            folders.filter(|folder| is_entry(folder)).map(|it| (Reverse(last_used(&it)), it)).collect();
        entries.sort();
        let (mut total, mut freed) = (0, 0);
        for (_, folder) in entries {
            let size = size_of(&folder);
            total += size;
            let lock = (total > max_bytes).then(|| File::create(folder.join(LOCK)).ok()).flatten();
            if lock.as_ref().is_some_and(|lock| lock.try_lock().is_ok())
                && fs::remove_dir_all(&folder).is_ok()
            {
                freed += size;
            }
        }
        freed
    }
}

/// Creates an entry's folder if need be, and notes that it was used now.
fn open_lock(folder: &Path) -> io::Result<File> {
    let shelf = folder.parent().unwrap_or(folder);
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(shelf)?;
    // Other users must not read the programs here, nor plant any. This fails if the folder is one of theirs.
    #[cfg(unix)]
    fs::set_permissions(shelf, std::os::unix::fs::PermissionsExt::from_mode(0o700))?;
    if !folder.is_dir() {
        let _ = fs::remove_file(folder);
    }
    builder.create(folder)?;
    let lock = File::create(folder.join(LOCK))?;
    lock.set_modified(SystemTime::now())?;
    Ok(lock)
}

fn make_empty(folder: &Path) -> io::Result<()> {
    let _ = fs::remove_dir_all(folder).or_else(|_| fs::remove_file(folder));
    fs::create_dir_all(folder)
}

fn seal_of(products: &Path) -> io::Result<String> {
    let mut files = children(products);
    files.sort();
    let read = |file: &PathBuf| Ok((format!("{:?}", fs::metadata(file)?.permissions()), fs::read(file)?));
    Ok(digest(&files.iter().map(read).collect::<io::Result<Vec<_>>>()?))
}

/// 128 bits, in hexadecimal.
pub fn digest(inputs: &impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    inputs.hash(&mut hasher);
    let first = hasher.finish();
    hasher.write_u8(0);
    format!("{first:016x}{:016x}", hasher.finish())
}

/// The cache's folder may have been chosen badly, and hold other things too.
fn is_entry(folder: &Path) -> bool {
    let name = folder.file_name().unwrap_or_default().as_encoded_bytes();
    name.len() == 32 && name.iter().all(u8::is_ascii_hexdigit)
}

pub fn children(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect()
}

fn size_of(path: &Path) -> u64 {
    match fs::symlink_metadata(path) {
        Ok(found) if found.is_dir() => {
            found.len() + children(path).iter().map(|child| size_of(child)).sum::<u64>()
        }
        found => found.map_or(0, |file| file.len()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shrinking_keeps_the_newest_and_those_in_use() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache { root: folder.path().into() };
        let build =
            |site: &Site| fs::write(site.products.join("product"), vec![0; 100_000]).context(String::new);
        let [in_use, old, new] = [1, 2, 3].map(|key| {
            let entry = cache.get(Shelf::Programs, &digest(&key), build).ok().unwrap();
            entry._lock.set_modified(SystemTime::UNIX_EPOCH + std::time::Duration::from_secs(key)).unwrap();
            entry
        });
        let paths = [&in_use, &old, &new].map(|entry| entry.products.clone());
        drop((old, new));
        cache.shrink_to(150_000);
        assert_eq!(paths.map(|path| path.exists()), [true, false, true]);
    }
}
