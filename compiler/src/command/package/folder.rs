//! Brings a crate's folder up to date without touching anything that someone else wrote.
//!
//! A record in the folder lists each file that was generated, with a checksum that shows whether it has been edited.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Write as _};
use std::path::{Component, Path, PathBuf};

use crate::checksum::checksum;
use crate::command::failure::{Context as _, Failure};
use crate::command::output::write_file;

const RECORD: &str = ".clp-to-rust";
const RECORD_HEADING: &str = "# The files that clp-to-rust wrote here, with their checksums.";
/// A crate's author is expected to edit these, and then keeps them.
const EDITABLE: [&str; 4] = ["Cargo.toml", "README.md", "pyproject.toml", "src/lib.rs"];

type Record = BTreeSet<(PathBuf, u64)>;

pub fn update(folder: &Path, files: &[(PathBuf, String)]) -> Result<(), Failure> {
    let old = read_record(folder)?;
    let (mut to_write, mut foreign) = (Vec::new(), Vec::new());
    for (path, text) in files {
        match present(&folder.join(path))? {
            Some(sum) if sum == checksum(text.as_bytes()) => {}
            Some(sum) if !old.contains(&(path.clone(), sum)) => {
                let was_ours = old.iter().any(|(recorded, _)| recorded == path);
                if was_ours && EDITABLE.iter().any(|editable| path == Path::new(editable)) {
                    let _ = writeln!(
                        io::stderr(),
                        "note: keeping your changes to `{}`",
                        folder.join(path).display()
                    );
                } else {
                    foreign.push(format!("\n  {}", folder.join(path).display()));
                }
            }
            _ => to_write.push((path, text)),
        }
    }
    if !foreign.is_empty() {
        let message = "nothing was written, because these files hold someone else's work; move them, or choose another folder:";
        return Err(Failure::Message(message.to_owned() + &foreign.concat()));
    }

    // Until all is done the record covers old and new alike, so that an interrupted update can be repeated.
    let new: Record = files.iter().map(|(path, text)| (path.clone(), checksum(text.as_bytes()))).collect();
    write(&folder.join(RECORD), &render(old.union(&new)))?;
    to_write.into_iter().try_for_each(|(path, text)| write(&folder.join(path), text))?;
    for (path, sum) in old.iter().filter(|(path, _)| files.iter().all(|(kept, _)| kept != path)) {
        let path = folder.join(path);
        if present(&path)? == Some(*sum) {
            fs::remove_file(&path).context(|| format!("cannot remove `{}`", path.display()))?;
        }
    }
    write(&folder.join(RECORD), &render(new.iter()))
}

/// Warns if an edited file lacks some group of lines. Each group comes with the place that it belongs in.
pub fn ask_for_lines(path: &Path, groups: &[(&str, &[&str])]) -> Result<(), Failure> {
    let text = read(path)?.unwrap_or_default();
    for (place, lines) in groups.iter().filter(|(_, lines)| lines.last().is_some_and(|it| !text.contains(it)))
    {
        let _ = writeln!(
            io::stderr(),
            "warning: the binding needs this in `{}`, {place}:\n  {}",
            path.display(),
            lines.join("\n  ")
        );
    }
    Ok(())
}

/// The checksum of a file, if there is one. Line ends do not count, since git may change them.
fn present(path: &Path) -> Result<Option<u64>, Failure> {
    Ok(read(path)?.map(|text| checksum(text.as_bytes())))
}

fn read(path: &Path) -> Result<Option<String>, Failure> {
    match fs::read(path) {
        Ok(bytes) => Ok(Some(String::from_utf8_lossy(&bytes).replace("\r\n", "\n"))),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error).context(|| format!("cannot read `{}`", path.display())),
    }
}

fn read_record(folder: &Path) -> Result<Record, Failure> {
    let path = folder.join(RECORD);
    let Some(text) = read(&path)? else { return Ok(Record::new()) };
    if !text.starts_with(RECORD_HEADING) {
        return Err(Failure::Message(format!(
            "`{}` was not written by clp-to-rust; move it",
            path.display()
        )));
    }
    let entry = |line: &str| {
        let (sum, path) = line.split_once(' ')?;
        let stays_inside = Path::new(path).components().all(|part| matches!(part, Component::Normal(_)));
        Some((PathBuf::from(path), u64::from_str_radix(sum, 16).ok()?)).filter(|_| stays_inside)
    };
    Ok(text.lines().filter_map(entry).collect())
}

fn render<'r>(entries: impl Iterator<Item = &'r (PathBuf, u64)>) -> String {
    let lines =
        entries.map(|(path, sum)| format!("{sum:016x} {}\n", path.display().to_string().replace('\\', "/")));
    format!("{RECORD_HEADING}\n{}", lines.collect::<String>())
}

fn write(path: &Path, text: &str) -> Result<(), Failure> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder).context(|| format!("cannot create `{}`", folder.display()))?;
    write_file(path, text.as_bytes())
}
