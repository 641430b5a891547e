//! Finds out what a script loads, by running it in a sandbox inside the compiler.
//!
//! The result is a prediction: a compiled program compares each request with the one foreseen, and falls back on the
//! interpreter if they differ. So a command that cannot be run here is abandoned, and the later ones are still tried.

use std::collections::BTreeSet;
use std::io;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use clp_front::check::Checker;
use clp_front::diagnostic::Diagnostic;
use clp_front::ir::Host;
use clp_front::source::{FileId, Sources, Span};
use clp_front::syntax::{Entry, reach_of_loads};
use clp_front::table::Builtin;

use super::Source;
use super::calls::Call;
use crate::context::Context;
use crate::program::Program;
use crate::script::{Reading, cannot_open, report};
use crate::{Error, Options, Result, Stopper, Value};

/// How many calls and rounds of loops the sandbox runs, in all.
pub const MAX_STEPS: u64 = 2_000_000;
/// Matching takes no steps, so this bounds it.
pub const MAX_SECONDS: u64 = 20;
const MAX_BYTES: usize = 1 << 30;
const MAX_LOADS: usize = 20_000;

/// The compiler's way of reading sources.
pub trait Files: Send + Sync {
    /// Adds the file that `path` means in the file of this name, if there is one.
    fn add(
        &self,
        path: &str,
        naming_file: &str,
        sources: &mut Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<FileId>;
}

pub struct Foresight {
    /// The script, with what each command loads after it.
    pub script: Vec<Entry>,
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    /// The commands that are sure to load just that, whenever the program runs.
    pub certain: BTreeSet<Span>,
    /// Each path that was opened or loaded, with its file.
    pub paths: Vec<(String, FileId)>,
}

pub(super) struct Sandbox {
    files: Arc<dyn Files>,
    stopper: Stopper,
    found: Foresight,
    steps_left: u64,
    deadline: Instant,
    /// The commands that are running, innermost last.
    commands: Vec<Span>,
    /// The commands that have started, in order.
    started: Vec<Span>,
    /// Whether all so far has gone as it will whenever the program runs.
    is_certain: bool,
    /// Whether the program may have written files, after which none can be read ahead of time.
    has_written: bool,
}

/// Runs a script as far as it may load anything.
pub fn foresee(script: &[Entry], sources: Sources, host: Option<&Host>, files: Arc<dyn Files>) -> Foresight {
    static PROGRAM: Program =
        Program { source: Some(&Source::EMPTY), is_debug_build: cfg!(debug_assertions), ..Program::EMPTY };
    let (mut cx, stopper) = (Context::new(&PROGRAM), Stopper::new());
    let options =
        Options::new().output("t", io::sink()).output("stderr", io::sink()).deny_files().deny_system();
    options
        .input("t", io::BufReader::new(Unforeseeable(stopper.clone())))
        .stopper(stopper.clone())
        .memory_limit(MAX_BYTES)
        .apply(&mut cx);
    cx.embedding.is_sandbox = true;
    cx.open_with(Checker::new(sources, host));
    let found = Foresight {
        script: Vec::new(),
        sources: Sources::default(),
        diagnostics: Vec::new(),
        certain: BTreeSet::new(),
        paths: Vec::new(),
    };
    let (commands, started) = Default::default();
    let new = Sandbox {
        files,
        stopper: stopper.clone(),
        found,
        steps_left: MAX_STEPS,
        deadline: Instant::now() + Duration::from_secs(MAX_SECONDS),
        commands,
        started,
        is_certain: true,
        has_written: false,
    };
    cx.session().open().into_iter().zip([new]).for_each(|(open, new)| open.sandbox = Some(new));

    let (finished, wait) = mpsc::channel::<()>();
    let mut rest = script;
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let is_late =
                wait.recv_timeout(Duration::from_secs(MAX_SECONDS)) == Err(mpsc::RecvTimeoutError::Timeout);
            is_late.then(|| stopper.stop());
        });
        let mut unneeded = script.len();
        while sandbox(&mut cx).can_go_on() {
            // What has been loaded may have given later commands a way to load more.
            if rest.len() <= unneeded {
                let session = cx.session();
                let read =
                    session.open().and_then(|open| open.sandbox.as_ref()).map(|it| it.found.script.clone());
                unneeded = rest.len() - reach_of_loads(&read.unwrap_or_default(), rest, session.sources());
                if rest.len() == unneeded {
                    break;
                }
            }
            let length = 1 + Entry::answers(&rest[1..]).len();
            try_form(&rest[..length], &mut cx);
            rest = &rest[length..];
        }
        drop(finished);
    });
    let sources = std::mem::take(cx.session().sources());
    let found = &mut sandbox(&mut cx).found;
    found.script.extend_from_slice(rest);
    let Foresight { script, diagnostics, certain, paths, .. } = found;
    use std::mem::take;
    Foresight {
        script: take(script),
        sources,
        diagnostics: take(diagnostics),
        certain: take(certain),
        paths: take(paths),
    }
}

/// Runs a form with its answers.
fn try_form(entries: &[Entry], cx: &mut Context) {
    let start = sandbox(cx).found.script.len();
    let outcome = cx.call_from_host(|cx| cx.run_entries(entries, &mut report));
    let has_failed = cx.has_failed;
    let sandbox = sandbox(cx);
    sandbox.is_certain &= outcome.is_ok() && !has_failed && !sandbox.stopper.is_stopped();
    let started = std::mem::take(&mut sandbox.started);
    sandbox.found.certain.extend(started.into_iter().filter(|_| sandbox.is_certain));
    sandbox.commands.clear();
    sandbox.stopper.resume();
    if let Err(error) = outcome {
        let recorded = sandbox.found.script[start..].iter().filter(|entry| entries.contains(entry)).count();
        sandbox.found.script.extend_from_slice(&entries[recorded.min(entries.len())..]);
        sandbox.has_written |= error.exit_status().is_some();
        cx.abandon_calls();
    }
}

/// Lets the rest of a script or a batch file be tried, after a command of it that could not be run here.
pub(super) fn pass_over_abandoned(result: Result<Value>, cx: &mut Context) -> Result<Value> {
    if !cx.embedding.is_sandbox || !sandbox(cx).stopper.is_stopped() {
        return result;
    }
    let sandbox = sandbox(cx);
    sandbox.is_certain = false;
    sandbox.stopper.resume();
    // Asking only now cannot lose a stop that the deadline has made.
    if sandbox.can_go_on() { Ok(Value::VOID) } else { Err(sandbox.abandon()) }
}

impl Sandbox {
    fn can_go_on(&self) -> bool {
        let is_within_bounds = self.steps_left > 0 && self.found.paths.len() < MAX_LOADS;
        is_within_bounds && !self.has_written && Instant::now() < self.deadline
    }

    /// Ends the command that is running, in a way that it cannot catch.
    fn abandon(&mut self) -> Error {
        self.stopper.stop();
        Error::stopped()
    }
}

fn sandbox(cx: &mut Context) -> &mut Sandbox {
    cx.session()
        .open()
        .and_then(|open| open.sandbox.as_mut())
        .unwrap_or_else(|| unreachable!("only a sandbox runs these"))
}

/// Standard input. A command that reads it is stopped before it can load anything.
struct Unforeseeable(Stopper);

impl io::Read for Unforeseeable {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.stop();
        Ok(0)
    }
}

/// Tells whether this is a sandbox.
pub(super) fn record(entry: Entry, must_be_construct: bool, cx: &mut Context) -> bool {
    let is_command = matches!(entry, Entry::Form(form) if !cx.is_construct(form));
    let Some(sandbox) = cx.session().open().and_then(|open| open.sandbox.as_mut()) else { return false };
    if let Entry::Form(form) = entry {
        if is_command && must_be_construct {
            let warning =
                Diagnostic::warning(form, "expected a construct; this form is left out").code("CSTRCPSR1");
            let hint = "`load` reads only constructs; use `batch` for a file with commands";
            sandbox.found.diagnostics.push(warning.hint(hint));
            return true;
        }
        sandbox.commands.pop();
        sandbox.commands.push(form);
        sandbox.started.extend(is_command.then_some(form));
    }
    sandbox.found.script.push(entry);
    true
}

/// Marks the form that has just been recorded, if a load is reading it.
pub(super) fn record_fault(form: Span, cx: &mut Context) {
    let sandbox =
        cx.session().open().filter(|open| open.load_depth > 0).and_then(|open| open.sandbox.as_mut());
    if let Some(last) =
        sandbox.and_then(|it| it.found.script.last_mut()).filter(|it| **it == Entry::Form(form))
    {
        *last = Entry::Faulty(form);
    }
}

/// What `load`, `batch` and `build` do here.
pub(super) fn read(reading: Reading, argument: &str, cx: &mut Context) -> Result<bool> {
    cx.poll()?;
    cx.check_load_depth(reading.function())?;
    let file = match reading {
        Reading::Text => {
            let name = format!("text built in {}", naming_file(cx));
            Some(cx.session().sources().add(name, argument))
        }
        _ => find(argument, cx),
    };
    if !sandbox(cx).can_go_on() {
        return Err(sandbox(cx).abandon());
    }
    let Some(file) = file else { return Ok(cannot_open(reading.function(), argument, cx)) };
    let text = cx.session().sources().file(file).text.clone();
    let mut faults = Vec::new();
    let forms = clp_front::syntax::split(file, &text, &mut faults);
    if reading == Reading::Text {
        // A program may mean to build bad text, and must then hear of it when it does.
        let is_sound = matches!(forms[..], [form] if cx.is_construct(form)) && faults.is_empty() && {
            cx.with_checker(forms[0], |checker| checker.try_live(forms[0]));
            cx.take_diagnostics().is_ok() && !cx.replaces_running(forms[0])
        };
        if !is_sound {
            return Err(sandbox(cx).abandon());
        }
    }
    let state = sandbox(cx);
    state.found.diagnostics.append(&mut faults);
    state.found.script.push(Entry::Begin(argument.into()));
    state.commands.push(Span::new(file, 0..0));
    let result = cx.read_nested(file, reading);
    let state = sandbox(cx);
    state.commands.pop();
    if result.is_err() {
        // The rest of the file is compiled all the same.
        let last = state.found.script.iter().rev().find_map(|entry| match entry {
            Entry::Form(span) | Entry::Faulty(span) | Entry::Answer(span) if span.file == file => {
                Some(span.range().end)
            }
            _ => None,
        });
        let is_left = |entry: &Entry| matches!(entry, Entry::Form(span) | Entry::Answer(span) if span.range().start >= last.unwrap_or(0));
        state.found.script.extend(clp_front::syntax::with_answers(&forms, &text).into_iter().filter(is_left));
    }
    state.found.script.push(Entry::End);
    result
}

impl Context {
    /// Whether a construct has the name of a rule or function that is running, which the engine will refuse.
    fn replaces_running(&mut self, form: Span) -> bool {
        let name = clp_front::syntax::heading(self.session().sources().text(form)).1.unwrap_or_default();
        let name = name.rsplit("::").next().unwrap_or_default().to_owned();
        let mut kinds = crate::program::ConstructKind::ALL.into_iter();
        kinds.any(|kind| self.find_written(kind, &name).is_some_and(|id| !self.can_replace(id)))
    }
}

fn naming_file(cx: &mut Context) -> String {
    let command = sandbox(cx).commands.last().copied().unwrap_or_default();
    cx.session().sources().file(command.file).name.clone()
}

fn find(path: &str, cx: &mut Context) -> Option<FileId> {
    let (naming_file, files, mut diagnostics) = (naming_file(cx), sandbox(cx).files.clone(), Vec::new());
    let file = files.add(path, &naming_file, cx.session().sources(), &mut diagnostics);
    let found = &mut sandbox(cx).found;
    found.diagnostics.append(&mut diagnostics);
    found.paths.extend(file.map(|file| (path.into(), file)));
    file
}

/// What a built-in does here, if that is not what it does in a program.
pub(super) fn stand_in(builtin: Builtin) -> Option<Call> {
    Some(match builtin {
        Builtin::Open => open,
        _ if builtin.writes_outside() => |_, cx| {
            sandbox(cx).has_written = true;
            Err(sandbox(cx).abandon())
        },
        _ if builtin.varies() => |_, cx| Err(sandbox(cx).abandon()),
        _ => return None,
    })
}

/// `stand_in`, for a call that is made by name.
pub(super) fn stand_in_here(builtin: Builtin, cx: &mut Context) -> Option<Call> {
    cx.interpreter.session.as_mut()?.open()?.sandbox.as_ref().and(stand_in(builtin))
}

/// A file can be read, but may have changed by the time that the program runs.
fn open(arguments: &[Value], cx: &mut Context) -> Result<Value> {
    sandbox(cx).is_certain = false;
    if arguments.get(2).is_some_and(|mode| !matches!(mode.text(), "r" | "rb")) {
        sandbox(cx).has_written = true;
        return Err(sandbox(cx).abandon());
    }
    let Some(file) = find(arguments[0].text(), cx) else { return Ok(Value::FALSE) };
    let text = cx.session().sources().file(file).text.clone();
    let name = cx.free_name(&arguments[1])?;
    cx.io.add(&name, crate::io::Stream::text(&text));
    Ok(Value::TRUE)
}

pub(super) fn spend(_: &[Value], cx: &mut Context) -> Result<Value> {
    let sandbox = sandbox(cx);
    sandbox.steps_left = sandbox.steps_left.saturating_sub(1);
    if sandbox.steps_left == 0 { Err(sandbox.abandon()) } else { Ok(Value::VOID) }
}
