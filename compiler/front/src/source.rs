//! Source files, and places in them.

use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);

impl FileId {
    pub fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A range of bytes in one file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    start: u32,
    end: u32,
}

impl Span {
    /// The loader refuses files whose offsets would not fit.
    pub fn new(file: FileId, range: Range<usize>) -> Self {
        Self { file, start: range.start as u32, end: range.end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of a later one.
    pub fn to(self, last: Self) -> Self {
        Self { end: last.end, ..self }
    }
}

#[derive(Clone, Debug, Default, Hash)]
pub struct File {
    /// The path as the user, or a `load`, gave it.
    pub name: String,
    pub text: Arc<str>,
    line_starts: Vec<usize>,
    /// How many lines came before it, if it is a part of some input.
    lines_before: usize,
}

impl File {
    /// The line that holds a byte, counted from one.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) + self.lines_before
    }

    /// The bytes of a line, without its line break.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let line = line - self.lines_before;
        self.line_starts[line - 1]..self.line_starts.get(line).map_or(self.text.len(), |next| next - 1)
    }
}

/// Every file of a program.
#[derive(Clone, Debug, Default, Hash)]
pub struct Sources {
    files: Vec<File>,
    released: Vec<FileId>,
}

impl Sources {
    pub fn add(&mut self, name: String, text: impl Into<Arc<str>>) -> FileId {
        let text = text.into();
        let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let id = self.released.pop().unwrap_or_else(|| {
            self.files.push(File::default());
            FileId(self.files.len() as u32 - 1)
        });
        self.files[id.index()] = File { name, text, line_starts, lines_before: 0 };
        id
    }

    /// Adds a part of some input, which starts at this line of it.
    pub fn add_from_line(&mut self, name: String, text: &str, line: usize) -> FileId {
        let id = self.add(name, text);
        self.files[id.index()].lines_before = line - 1;
        id
    }

    /// Drops a file that no span will be asked of again.
    pub fn release(&mut self, id: FileId) {
        self.files[id.index()] = File::default();
        self.released.push(id);
    }

    pub fn ids(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files.len()).map(FileId::from_index)
    }

    pub fn file(&self, id: FileId) -> &File {
        &self.files[id.index()]
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|file| &*file.name)
    }

    pub fn text(&self, span: Span) -> &str {
        &self.file(span.file).text[span.range()]
    }

    pub fn line(&self, span: Span) -> usize {
        self.file(span.file).line_of(span.range().start)
    }

    /// The lines before the one that `span` starts in, trimmed, the nearest first.
    pub fn lines_above(&self, span: Span) -> impl Iterator<Item = &str> {
        let file = self.file(span.file);
        (file.lines_before + 1..self.line(span)).rev().map(|line| file.text[file.line_range(line)].trim())
    }
}
