//! The prompt on a terminal: line editing, history, completion and Ctrl-C.

use std::io::{self, IsTerminal as _};

use clp_front::syntax::unfinished;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::MemHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Editor, Helper};

use crate::embed::Stopper;

pub(crate) struct Terminal {
    editor: Editor<Names, MemHistory>,
    stopper: Stopper,
}

/// What a word can be completed to, in order.
struct Names(Vec<String>);

impl Terminal {
    /// `None` off a terminal. From now on Ctrl-C stops `stopper`, and no longer ends the process.
    pub(crate) fn open(stopper: Stopper) -> Option<Self> {
        if !io::stdin().is_terminal() || !io::stdout().is_terminal() {
            return None;
        }
        // Output that does not end its line must not be wiped by the next prompt.
        let config = Config::builder().completion_type(CompletionType::List).check_cursor_position(true);
        let config = config.auto_add_history(true).build();
        let editor = Editor::with_history(config.clone(), MemHistory::with_config(&config)).ok()?;
        let interrupted = stopper.clone();
        // If the process has a handler already, that one stays in charge.
        let _ = ctrlc::set_handler(move || interrupted.stop());
        println!(
            "CLIPS 6.4.2 by clp-to-rust {}. Tab completes, and (exit) or Ctrl-D leaves.",
            env!("CARGO_PKG_VERSION")
        );
        Some(Self { editor, stopper })
    }

    /// The next whole forms, which may take several lines. `None` at Ctrl-D.
    pub(crate) fn read(&mut self, mut names: Vec<String>) -> Option<String> {
        names.sort_unstable();
        names.dedup();
        self.editor.set_helper(Some(Names(names)));
        loop {
            match self.editor.readline("CLIPS> ") {
                Err(ReadlineError::Interrupted) => {}
                outcome => {
                    self.stopper.resume();
                    return outcome.ok().map(|text| text + "\n");
                }
            }
        }
    }
}

impl Names {
    /// Where the word that `text` ends with begins, and the names that begin like it.
    fn completions(&self, text: &str) -> (usize, Vec<String>) {
        let start = text.trim_end_matches(|it: char| !it.is_whitespace() && !"()\"&|~".contains(it)).len();
        (start, self.0.iter().filter(|name| name.starts_with(&text[start..])).cloned().collect())
    }
}

impl Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &rustyline::Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.completions(&line[..at]))
    }
}

impl Validator for Names {
    fn validate(&self, typed: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        Ok(unfinished(typed.input()).map_or(ValidationResult::Valid(None), |_| ValidationResult::Incomplete))
    }
}

impl Hinter for Names {
    type Hint = String;
}

impl Highlighter for Names {}

impl Helper for Names {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_word_is_completed() {
        let names = Names(["?*rate*", "print", "println", "run"].map(String::from).into());
        assert_eq!(names.completions("(if é then (pri"), (13, vec!["print".into(), "println".into()]));
        assert_eq!(names.completions("(+ 1 ?*r"), (5, vec!["?*rate*".into()]));
    }
}
