//! Opens a program for changes: checks its source again, as far as it has run, and leaves the rest to the interpreter.

use clp_front::check::Checker;
use clp_front::check::script::{check_again, nested_length};
use clp_front::ir::Host;
use clp_front::link::Dependencies;
use clp_front::source::Sources;
use clp_front::syntax::Entry;

use super::not_carried;
use super::session::{Open, State};
use crate::Result;
use crate::context::Context;
use crate::script::{OnError, Reading};

/// What an open program carries.
pub struct Source {
    /// Each name and text.
    pub files: &'static [(&'static str, &'static str)],
    /// Its top-level entries, as the front end writes them.
    pub script: &'static str,
    /// Each path by which the compiler has foreseen that a file is opened or loaded, with the number of the file.
    pub paths: &'static [(&'static str, usize)],
    /// If it is a library: the host functions, in order.
    pub host: Option<&'static [&'static str]>,
    pub takes_undefined: bool,
    pub means: Means,
}

/// Pointers, so that only a program that has a source links what they lead to.
pub struct Means {
    pub(crate) read: fn(Reading, &str, &mut Context) -> Result<bool>,
    pub(crate) run_rest: fn(&mut Context, OnError<'_>) -> Result<()>,
}

impl Source {
    pub const EMPTY: Self = Self {
        files: &[("", "")],
        script: "",
        paths: &[],
        host: None,
        takes_undefined: false,
        means: Means { read: super::reading::read, run_rest },
    };

    /// The text of a file that was compiled, by the path that the program has for it.
    pub(crate) fn text_at(&self, path: &str) -> Option<&'static str> {
        self.paths.iter().find(|(known, _)| *known == path).map(|&(_, file)| self.files[file].1)
    }
}

impl Context {
    /// Comes before anything that changes the program or reads its text. `function` is the one that does.
    pub(super) fn open(&mut self, function: &str) -> Result<&mut Open> {
        if !self.script.is_open {
            let source = self.program.source.ok_or_else(|| not_carried(&format!("use {function}")))?;
            let mut sources = Sources::default();
            source.files.iter().for_each(|&(name, text)| _ = sources.add(name.into(), text));
            let functions = |names: &[&str]| names.iter().map(|&name| name.into()).collect();
            let host = source
                .host
                .map(|names| Host { functions: functions(names), takes_undefined: source.takes_undefined });
            let (mut checker, mut script) =
                (Checker::new(sources, host.as_ref()), Entry::decode(source.script));
            let read = self.on_real_stack(true, |cx| check_again(&mut checker, &script, cx.script.started));
            checker.close_host();
            // The compiled steps of the last form that was read are still to run.
            self.script.end = checker.program.steps.len();
            script.drain(..read);
            self.script.rest = script.into();
            self.open_with(checker);
        }
        Ok(self.session().open().unwrap_or_else(|| unreachable!("it has just been opened")))
    }

    /// `checker` has read what the engine has run.
    pub(super) fn open_with(&mut self, mut checker: Checker) {
        checker.go_live(self.stage);
        let program = &mut checker.program;
        program.is_open = true;
        // New globals come after the compiled top-level variables.
        (program.defglobals.len()..self.program.globals.len())
            .for_each(|_| _ = program.defglobals.push(String::new()));
        self.open_parts(program);
        let rules =
            program.rulebase.rules.iter().zip(0..).map(|(rule, number)| (rule.actions, number)).collect();
        let open = Open {
            dependencies: Dependencies::of(program),
            templates: program.rulebase.templates.len(),
            deffacts: program.rulebase.deffacts.len(),
            belongings: Default::default(),
            unowned: Vec::new(),
            rules,
            traces_calls: program.watched.traces_calls(),
            load_depth: 0,
            #[cfg(feature = "compiler")]
            sandbox: None,
        };
        self.script.is_open = true;
        self.interpreter.start(checker, State::Open(Box::new(open)));
    }
}

/// Runs what is left of the script, or of the foreseen load that is running.
fn run_rest(cx: &mut Context, on_error: OnError<'_>) -> Result<()> {
    cx.open("load")?;
    cx.run_batches(on_error)?;
    while let Some(entry) = cx.script.rest.pop_front() {
        match entry {
            Entry::Form(form) | Entry::Faulty(form) => {
                let lines = Entry::answers(&cx.script.rest);
                cx.script.rest.drain(..lines.len());
                cx.run_top_level(form, &lines, on_error)?;
            }
            Entry::Answer(line) => cx.run_unread(line, on_error)?,
            // Its command reads the file when it runs, if it still does.
            Entry::Begin(_) => {
                cx.script.rest.push_front(entry);
                let length = nested_length(cx.script.rest.make_contiguous());
                cx.script.rest.drain(..length);
            }
            Entry::End if cx.script.depth > 0 => break,
            Entry::End => {}
            Entry::Start => {
                cx.reset().and_then(|()| cx.run_if_binary()).or_else(|error| on_error(cx, error))?
            }
        }
    }
    Ok(())
}

impl Context {
    fn run_if_binary(&mut self) -> Result<()> {
        if self.io.owns_process { super::dynamic::funcall("run", &[], self).map(drop) } else { Ok(()) }
    }
}
