//! Cuts text into top-level forms, so that an error in one leaves the others to be read.

use std::ops::Range;

use crate::diagnostic::Diagnostic;
use crate::language::MAX_NESTING;
use crate::source::{FileId, Span};
use crate::table::CONSTRUCTS;

/// What it takes to tell where a form ends. The grammar tells atoms apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lexeme {
    Open,
    Close,
    String,
    EndlessString,
    Word,
}

/// Each lexeme with its bytes. Blanks and comments are left out.
pub fn lexemes(text: &str) -> impl Iterator<Item = (Lexeme, Range<usize>)> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    let is_blank = |byte: u8| byte <= b' ' || byte == 0x7f;
    let find = |from: usize, ends: &dyn Fn(u8) -> bool| {
        bytes[from..].iter().position(|&byte| ends(byte)).map_or(bytes.len(), |length| from + length)
    };
    std::iter::from_fn(move || {
        loop {
            match *bytes.get(at)? {
                b';' => at = find(at, &|byte| byte == b'\n'),
                byte if is_blank(byte) => at += 1,
                _ => break,
            }
        }
        let (lexeme, end) = match bytes[at] {
            b'(' => (Lexeme::Open, at + 1),
            b')' => (Lexeme::Close, at + 1),
            b'"' => end_of_string(bytes, at)
                .map_or((Lexeme::EndlessString, bytes.len()), |end| (Lexeme::String, end)),
            b'&' | b'|' | b'~' => (Lexeme::Word, at + 1),
            _ => (Lexeme::Word, find(at + 1, &|byte| is_blank(byte) || b"\"&();<|~".contains(&byte))),
        };
        Some((lexeme, std::mem::replace(&mut at, end)..end))
    })
}

fn end_of_string(bytes: &[u8], start: usize) -> Option<usize> {
    let mut at = start + 1;
    loop {
        match bytes.get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

/// The first two words of a list, such as a construct's keyword and name.
pub fn heading(form: &str) -> (Option<&str>, Option<&str>) {
    let mut all = lexemes(form);
    let is_list = all.next().is_some_and(|(first, _)| first == Lexeme::Open);
    let mut words =
        all.map_while(|(lexeme, range)| (is_list && lexeme == Lexeme::Word).then(|| &form[range]));
    let keyword = words.next();
    (keyword, keyword.and_then(|_| words.next()))
}

/// Where the top-level form starts that is still open at the end of the text, if one is.
pub fn unfinished(text: &str) -> Option<usize> {
    let (mut depth, mut start) = (0_usize, 0);
    for (lexeme, range) in lexemes(text) {
        if depth == 0 {
            start = range.start;
        }
        match lexeme {
            Lexeme::Open => depth += 1,
            Lexeme::Close => depth = depth.saturating_sub(1),
            Lexeme::EndlessString => return Some(start),
            Lexeme::String | Lexeme::Word => {}
        }
    }
    (depth > 0).then_some(start)
}

/// The top-level forms whose parentheses are balanced, and nested within the limit.
pub fn split(file: FileId, text: &str, diagnostics: &mut Vec<Diagnostic>) -> Vec<Span> {
    let mut splitter =
        Splitter { file, text, diagnostics, forms: Vec::new(), start: 0, depth: 0, is_too_deep: false };
    // Only once a form is known never to close is a construct taken as the sign of where it should have.
    let unclosed = unfinished(text).unwrap_or(text.len());
    for (lexeme, range) in lexemes(text) {
        match lexeme {
            Lexeme::Open if range.start > unclosed && begins_construct(text, range.start) => {
                splitter.abandon(Some(range.clone()));
                splitter.open(range);
            }
            Lexeme::Open => splitter.open(range),
            Lexeme::Close => splitter.close(range),
            Lexeme::String | Lexeme::Word if splitter.depth == 0 => {
                splitter.forms.push(Span::new(file, range))
            }
            Lexeme::String | Lexeme::Word => {}
            Lexeme::EndlessString => {
                let error =
                    Diagnostic::error(Span::new(file, range), "this string never ends").code("SCANNER1");
                splitter
                    .diagnostics
                    .push(error.hint("end it with `\"`; a quote inside a string is written `\\\"`"));
                // It takes the closing parentheses with it, which is no second error.
                splitter.depth = 0;
            }
        }
    }
    splitter.abandon(None);
    splitter.forms
}

fn begins_construct(text: &str, at: usize) -> bool {
    text[..at].ends_with('\n') && CONSTRUCTS.iter().any(|keyword| text[at + 1..].starts_with(keyword))
}

struct Splitter<'a> {
    file: FileId,
    text: &'a str,
    diagnostics: &'a mut Vec<Diagnostic>,
    forms: Vec<Span>,
    /// Of the form that is being read.
    start: usize,
    depth: usize,
    is_too_deep: bool,
}

impl Splitter<'_> {
    fn open(&mut self, parenthesis: Range<usize>) {
        if self.depth == 0 {
            (self.start, self.is_too_deep) = (parenthesis.start, false);
        }
        self.depth += 1;
        if self.depth > MAX_NESTING && !std::mem::replace(&mut self.is_too_deep, true) {
            let message = format!("parentheses are nested more than {MAX_NESTING} deep");
            let error = Diagnostic::error(Span::new(self.file, parenthesis), message).code("LIMIT1");
            self.diagnostics.push(error.hint("move the inner part into a deffunction"));
        }
    }

    fn close(&mut self, parenthesis: Range<usize>) {
        match self.depth {
            0 => return self.stray_close(parenthesis),
            1 if !self.is_too_deep => self.forms.push(Span::new(self.file, self.start..parenthesis.end)),
            _ => {}
        }
        self.depth -= 1;
    }

    /// CLIPS reports it and reads on, so programs that work have such flaws.
    fn stray_close(&mut self, parenthesis: Range<usize>) {
        let mut warning = Diagnostic::warning(Span::new(self.file, parenthesis), "this `)` closes nothing");
        let is_construct =
            |form: &&Span| heading(&self.text[form.range()]).0.is_some_and(|it| CONSTRUCTS.contains(&it));
        if let Some(&form) = self.forms.iter().rev().take(100).find(is_construct) {
            warning = warning.related(form, "the last construct before it");
        }
        let hint = "remove it, or look for an earlier `)` that closes the construct too soon";
        self.diagnostics.push(warning.code("CSTRCPSR1").hint(hint));
    }

    /// Gives up the form that is being read, if there is one.
    fn abandon(&mut self, next_construct: Option<Range<usize>>) {
        let missing = std::mem::take(&mut self.depth);
        if missing == 0 || self.is_too_deep {
            return;
        }
        let words = lexemes(&self.text[self.start..]).skip(1).take(2).take_while(|it| it.0 == Lexeme::Word);
        let heading = Span::new(self.file, self.start..self.start + words.last().map_or(1, |it| it.1.end));
        let mut error = Diagnostic::error(heading, "this `(` is never closed").code("PRNTUTIL2");
        if let Some(next) = next_construct {
            error = error.related(Span::new(self.file, next), "the next construct starts here");
        }
        self.diagnostics.push(error.hint(format!("add {missing} `)`")));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn forms(text: &str) -> (Vec<&str>, Vec<String>) {
        let mut diagnostics = Vec::new();
        let forms = split(FileId::default(), text, &mut diagnostics);
        (
            forms.iter().map(|it| &text[it.range()]).collect(),
            diagnostics.into_iter().map(|it| it.message).collect(),
        )
    }

    #[test]
    fn strings_and_comments_hide_parentheses() {
        assert_eq!(forms("(a \")\\\"\" ; )\n b) c"), (vec!["(a \")\\\"\" ; )\n b)", "c"], vec![]));
    }

    #[test]
    fn an_unclosed_form_ends_at_the_next_construct() {
        let (forms, messages) = forms("(deffunction a ()\n(deffunction b ())");
        assert_eq!((forms, &*messages[0]), (vec!["(deffunction b ())"], "this `(` is never closed"));
    }
}
