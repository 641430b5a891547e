//! Runs a program's top-level forms, and the loads that the compiler has foreseen.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use crate::context::Context;
use crate::program::{Action, Program, Step};
use crate::value::Outgrown;
use crate::{Error, Kind, Result, Value};

/// What to do about a form that fails. An error from this ends the script.
pub(crate) type OnError<'a> = &'a mut dyn FnMut(&mut Context, Error) -> Result<()>;

/// How far the script has got.
#[derive(Default)]
pub(crate) struct Script {
    /// The number of the next step.
    next: usize,
    /// The number of the latest step that has started.
    pub(crate) started: usize,
    /// How many foreseen loads are running.
    pub(crate) depth: usize,
    pub(crate) prints_results: bool,
    /// The files that `batch` has been given, to be run when the command ends, the last first.
    batches: Vec<Box<str>>,
    /// Whether the program has been opened for changes. Its compiled steps then stop at `end`, and `rest` follows.
    pub(crate) is_open: bool,
    pub(crate) end: usize,
    #[cfg(feature = "eval")]
    pub(crate) rest: std::collections::VecDeque<clp_front::syntax::Entry>,
}

/// What is read, and how.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reading {
    Constructs,
    Commands,
    /// The text of one construct.
    Text,
}

impl Reading {
    pub(crate) fn function(self) -> &'static str {
        ["load", "batch", "build"][self as usize]
    }
}

/// The `main` of a compiled program. A form that fails is abandoned, and the rest still run.
pub fn run_main(program: &'static Program, print_results: bool) -> ExitCode {
    run_process(program, print_results, |cx| cx.run_script(&mut report))
}

/// Does all the work of a process that is nothing but this program.
pub(crate) fn run_process(
    program: &'static Program,
    print_results: bool,
    work: impl FnOnce(&mut Context) -> Result<()>,
) -> ExitCode {
    let mut cx = Context::new(program);
    cx.io.own_process();
    cx.script.prints_results = print_results;
    let outcome = catch_unwind(AssertUnwindSafe(|| cx.enter(work)));
    let result = outcome.unwrap_or_else(|panic| Err(Outgrown::caught(panic)));
    let exit_status = result.err().and_then(|error| {
        error.exit_status().or_else(|| {
            cx.report(&error);
            None
        })
    });
    cx.close_files();
    cx.flush();
    exit_status.map_or(u8::from(cx.has_failed), |status| status as u8).into()
}

/// Shows an error and goes on, unless it is one that must end the program's work.
pub(crate) fn report(cx: &mut Context, error: Error) -> Result<()> {
    if error.is_final() {
        return Err(error);
    }
    cx.report(&error);
    Ok(())
}

impl Context {
    /// Runs the steps that are left, or those of the foreseen load that has just begun.
    pub(crate) fn run_script(&mut self, on_error: OnError<'_>) -> Result<()> {
        loop {
            #[cfg(feature = "eval")]
            if let Some(source) = self.program.source.filter(|_| self.must_read_rest()) {
                return (source.means.run_rest)(self, on_error);
            }
            let Some(step) = self.start_step() else { return Ok(()) };
            match step.action {
                Action::End => return Ok(()),
                // Only a program that is sure of its loads gets here, after an error. Later forms count on this one.
                Action::Begin(_) => self.run_nested(on_error)?,
                Action::Answer(_, values) => {
                    values.iter().try_for_each(|it| self.conclude(Ok(it.clone()), true, on_error))?
                }
                Action::Command(_) => self.run_command(step, on_error)?,
                #[cfg(feature = "gamma")]
                Action::Statement(_) => match self.step(step) {
                    Ok(value) if self.script.prints_results => self.print_gamma_result(&value),
                    Err(error) if self.io.owns_process => return Err(error),
                    result => self.conclude(result, false, on_error)?,
                },
                _ => match self.step(step) {
                    // Later code counts on every defglobal having a value of its type.
                    Err(error) if self.io.owns_process && matches!(step.action, Action::DefineGlobal(_)) => {
                        return Err(error);
                    }
                    result => self.conclude(result, false, on_error)?,
                },
            }
        }
    }

    /// From now on every definition holds, also those after the last step.
    pub(crate) fn end_script(&mut self) {
        if !self.script.is_open {
            (self.stage, self.script.started) = (self.program.last_stage, self.program.steps.len());
        }
    }

    /// Whether the compiled steps no longer hold: the program has changed, or has not loaded what was foreseen.
    #[cfg(feature = "eval")]
    fn must_read_rest(&self) -> bool {
        match self.program.steps.get(self.script.next).map(|step| &step.action) {
            _ if self.script.is_open => self.script.next >= self.script.end,
            Some(Action::Begin(_) | Action::ReadRest) => true,
            _ => false,
        }
    }

    fn start_step(&mut self) -> Option<&'static Step> {
        let step = self.program.steps.get(self.script.next)?;
        (self.script.started, self.script.next) = (self.script.next, self.script.next + 1);
        if !self.script.is_open {
            self.stage = step.stage;
        }
        Some(step)
    }

    /// The lines that follow a command are its input, ahead of any other.
    fn run_command(&mut self, step: &Step, on_error: OnError<'_>) -> Result<()> {
        let first = self.script.next;
        let lines = self.program.steps[first..].iter().map_while(|next| match next.action {
            Action::Answer(line, _) => Some(line),
            _ => None,
        });
        let offered = self.offer_input(lines.clone());
        let result = self.step(step);
        let read = lines.count() - self.withdraw_input(offered);
        (0..read).for_each(|_| _ = self.start_step());
        #[cfg(feature = "eval")]
        if self.script.is_open && read > 0 {
            self.script.rest.drain(..read.min(self.script.rest.len()));
        }
        self.conclude(result, true, on_error)?;
        self.run_batches(on_error)
    }

    /// Deals with the outcome of a top-level form.
    pub(crate) fn conclude(
        &mut self,
        result: Result<Value>,
        is_command: bool,
        on_error: OnError<'_>,
    ) -> Result<()> {
        let value = result.or_else(|error| {
            let shown = error.shown_value();
            on_error(self, error).map(|()| shown)
        })?;
        if is_command && self.script.prints_results && value.kind() != Kind::Void {
            self.print_fmt(format_args!("{value}\n"));
        }
        Ok(())
    }

    pub(crate) fn run_batches(&mut self, on_error: OnError<'_>) -> Result<()> {
        for path in std::mem::take(&mut self.script.batches).into_iter().rev() {
            self.read(Reading::Commands, &path).map(drop).or_else(|error| on_error(self, error))?;
        }
        Ok(())
    }

    fn run_nested(&mut self, on_error: OnError<'_>) -> Result<()> {
        self.script.depth += 1;
        let result = self.run_script(on_error);
        self.script.depth -= 1;
        result
    }

    fn is_foreseen(step: &Step, argument: &str) -> bool {
        matches!(step.action, Action::Begin(foreseen) if foreseen == argument)
    }

    fn read(&mut self, reading: Reading, argument: &str) -> Result<bool> {
        let next = self.program.steps.get(self.script.next).filter(|_| !self.script.is_open);
        if next.is_some_and(|step| Self::is_foreseen(step, argument)) {
            self.start_step();
            let mut is_whole = true;
            self.run_nested(&mut |cx, error| {
                is_whole = false;
                report(cx, error)
            })?;
            return Ok(is_whole || reading == Reading::Commands);
        }
        #[cfg(feature = "eval")]
        if let Some(source) = self.program.source {
            return (source.means.read)(reading, argument, self);
        }
        let reason = "its source does not name it, and it is neither editable nor has a prompt";
        Err(Error::new("EXPRNPSR3", format!("This program cannot use {}: {reason}.", reading.function())))
    }
}

pub fn load(path: &str, cx: &mut Context) -> Result<bool> {
    cx.read(Reading::Constructs, path)
}

pub fn build(text: &str, cx: &mut Context) -> Result<bool> {
    cx.read(Reading::Text, text)
}

/// It shows no results.
pub fn batch_now(path: &str, cx: &mut Context) -> Result<bool> {
    let prints_results = std::mem::take(&mut cx.script.prints_results);
    let result = cx.read(Reading::Commands, path);
    cx.script.prints_results = prints_results;
    result
}

/// With no command running that it could wait for, as when a host calls, it runs the file at once.
pub fn batch(path: &str, cx: &mut Context) -> Result<bool> {
    if cx.embedding.has_started {
        return batch_now(path, cx);
    }
    let is_compiled = cx.program.steps.iter().any(|step| Context::is_foreseen(step, path));
    if !is_compiled && !cx.embedding.is_sandbox && cx.read_file("batch", path)?.is_none() {
        return Ok(cannot_open("batch", path, cx));
    }
    cx.script.batches.push(path.into());
    Ok(true)
}

/// Reports it, and gives `false`.
pub(crate) fn cannot_open(function: &str, path: &str, cx: &mut Context) -> bool {
    cx.report(&Error::new("ARGACCES3", format!("{function} cannot open the file {path}.")));
    false
}
