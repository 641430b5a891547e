//! What a program's top level consists of, in the order in which it is checked.

use super::heading;
use crate::source::{FileId, Span};
use crate::table::CONSTRUCTS;

#[derive(Clone, Debug, PartialEq)]
pub enum Entry {
    /// A construct or a command.
    Form(Span),
    /// A form that a foreseen load will refuse, unless the program has changed by then.
    Faulty(Span),
    /// A line after a command, which that command may read as its input.
    Answer(Span),
    /// The command before will load this path, or build this text. The entries up to the matching `End` are what it then reads.
    Begin(String),
    End,
    /// A program of constructs alone resets, and runs its rules.
    Start,
}

impl Entry {
    /// The answers at the start of the entries that follow a form.
    pub fn answers<'e>(following: impl IntoIterator<Item = &'e Self>) -> Vec<Span> {
        let line = |entry: &Self| if let Self::Answer(line) = entry { Some(*line) } else { None };
        following.into_iter().map_while(line).collect()
    }

    /// A line for each entry, for an open program to carry. The text of a request is not needed again.
    pub fn encode(script: &[Self]) -> String {
        let place = |letter, span: &Span| {
            format!("{letter} {} {} {}\n", span.file.index(), span.range().start, span.range().end)
        };
        let line = |entry: &Self| match entry {
            Self::Form(span) => place('F', span),
            Self::Faulty(span) => place('X', span),
            Self::Answer(span) => place('A', span),
            Self::Begin(_) => "B\n".into(),
            Self::End => "E\n".into(),
            Self::Start => "S\n".into(),
        };
        script.iter().map(line).collect()
    }

    pub fn decode(text: &str) -> Vec<Self> {
        let entry = |line: &str| {
            let mut numbers = line.split(' ').skip(1).filter_map(|number| number.parse().ok());
            let mut span =
                || Some(Span::new(FileId::from_index(numbers.next()?), numbers.next()?..numbers.next()?));
            match line.chars().next()? {
                'F' => span().map(Self::Form),
                'X' => span().map(Self::Faulty),
                'A' => span().map(Self::Answer),
                'B' => Some(Self::Begin(String::new())),
                'E' => Some(Self::End),
                _ => Some(Self::Start),
            }
        };
        text.lines().filter_map(entry).collect()
    }
}

/// As in CLIPS's `batch`, a command reads its input from the lines that follow it. Those that are nothing but
/// constants become answers.
pub fn with_answers(forms: &[Span], text: &str) -> Vec<Entry> {
    let is_constant = |form: &Span| !text[form.range()].starts_with(['(', '?', '$', '&', '|', '~']);
    let on_one_line = |left: &Span, right: &Span| !text[left.range().end..right.range().start].contains('\n');
    let (mut entries, mut follows_command) = (Vec::new(), false);
    for line in forms.chunk_by(on_one_line) {
        let (first, last) = (line[0], line[line.len() - 1]);
        if follows_command && line.iter().all(is_constant) && !text[first.to(last).range()].contains('\n') {
            entries.push(Entry::Answer(first.to(last)));
        } else {
            entries.extend(line.iter().copied().map(Entry::Form));
            follows_command = heading(&text[last.range()]).0.is_some_and(|name| !CONSTRUCTS.contains(&name));
        }
    }
    entries
}
