//! What the unit tests of the stages share.

use std::fs;
use std::sync::Arc;

use crate::disk::Disk;
use crate::explain::View;
use crate::pipeline::{Settings, analyse};

/// What `explain --ir` says of a script, without places.
pub fn optimised(source: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("test.bat");
    fs::write(&path, source).unwrap();
    let analysis = analyse(std::slice::from_ref(&path), &Settings::default(), Arc::new(Disk::default()));
    assert!(!analysis.has_errors(), "{source} has errors");
    let text = analysis.explain(View::Text { shows_ir: true });
    let place = format!("  {}", path.display());
    text.lines().flat_map(|line| [line.split_once(&place).map_or(line, |(start, _)| start), "\n"]).collect()
}

/// The lines under one heading of [`optimised`], with their least indentation taken off.
pub fn section(source: &str, heading: &str) -> String {
    let text = optimised(source);
    let lines = text.lines().skip_while(|line| *line != heading).skip(1).take_while(|line| !line.is_empty());
    Vec::from_iter(lines.map(|line| &line[2..])).join("\n")
}
