//! Reads and runs forms at run time: from the text of a `build`, from files, and from the rest of the script.

use clp_front::check::live::Changes;
use clp_front::diagnostic::Diagnostic;
use clp_front::ir::{Id as _, Program};
use clp_front::source::{FileId, Span};
use clp_front::syntax::Entry;
use clp_front::syntax::{heading, split, with_answers};
use clp_front::table::CONSTRUCTS;

use super::Running;
use crate::context::Context;
use crate::program::ConstructKind;
use crate::script::{OnError, Reading, cannot_open, report};
use crate::{Error, Result, Value};

const MAX_LOAD_DEPTH: usize = 100;

/// What `load`, `batch` or `build` does if the compiler has not foreseen it.
pub(super) fn read(reading: Reading, argument: &str, cx: &mut Context) -> Result<bool> {
    let function = reading.function();
    #[cfg(feature = "compiler")]
    if cx.embedding.is_sandbox {
        return super::foresee::read(reading, argument, cx);
    }
    let text = match (reading, cx.program.source.and_then(|source| source.text_at(argument))) {
        (Reading::Text, _) => {
            return cx.build_construct(argument).or_else(|error| report(cx, error).map(|()| false));
        }
        (_, Some(compiled)) => compiled.to_owned(),
        (_, None) => match cx.read_file(function, argument)? {
            Some(text) => text.replace("\r\n", "\n"),
            // Nothing has changed, so the compiled steps still hold.
            None => return Ok(cannot_open(function, argument, cx)),
        },
    };
    cx.check_load_depth(function)?;
    let file = cx.session().sources().add(argument.into(), text);
    cx.read_nested(file, reading)
}

impl Context {
    pub(super) fn check_load_depth(&mut self, function: &str) -> Result<()> {
        if self.open(function)?.load_depth == MAX_LOAD_DEPTH {
            return Err(Error::new("LIMIT1", format!("Loads are nested more than {MAX_LOAD_DEPTH} deep.")));
        }
        Ok(())
    }

    /// Tells whether the text starts with a construct.
    pub(crate) fn build_construct(&mut self, text: &str) -> Result<bool> {
        self.open("build")?;
        let file = self.session().sources().add("build".into(), text);
        let forms = self.forms_of(file).inspect_err(|_| self.session().sources().release(file))?;
        let Some(&form) = forms.first().filter(|&&form| self.is_construct(form)) else { return Ok(false) };
        self.run_form(form, forms.len() == 1)?;
        let extra = || Error::new("STRNGFUN2", "build was given more than one construct.");
        if forms.len() == 1 { Ok(true) } else { Err(extra()) }
    }

    pub(crate) fn load_until_error(&mut self, path: &str) -> Result<()> {
        self.open("load")?;
        let missing = || Error::new("ARGACCES3", format!("load cannot open the file {path}."));
        let text = self.read_file("load", path)?.ok_or_else(missing)?;
        let file = self.session().sources().add(path.into(), text.replace("\r\n", "\n"));
        self.forms_of(file)?.into_iter().try_for_each(|form| self.load_form(form))
    }

    /// The top-level forms of a file, or the first fault in its parentheses.
    pub(super) fn forms_of(&mut self, file: FileId) -> Result<Vec<Span>> {
        let checker = self.session().checker();
        let forms = split(file, &checker.sources.file(file).text, &mut checker.diagnostics);
        self.take_diagnostics().map(|()| forms)
    }

    pub(super) fn is_construct(&mut self, form: Span) -> bool {
        heading(self.session().sources().text(form)).0.is_some_and(|keyword| CONSTRUCTS.contains(&keyword))
    }

    /// Tells whether each form could be read. One that cannot is reported, and the rest still are.
    pub(super) fn read_nested(&mut self, file: FileId, reading: Reading) -> Result<bool> {
        let checker = self.session().checker();
        let text = checker.sources.file(file).text.clone();
        let forms = split(file, &text, &mut checker.diagnostics);
        let mut is_whole = true;
        let mut on_error = |cx: &mut Context, error| {
            is_whole = false;
            report(cx, error)
        };
        self.take_diagnostics().or_else(|error| on_error(self, error))?;
        self.open(reading.function())?.load_depth += 1;
        let result = match reading {
            Reading::Commands => self.run_entries(&with_answers(&forms, &text), &mut on_error),
            _ => forms
                .into_iter()
                .try_for_each(|form| self.load_form(form).or_else(|error| on_error(self, error))),
        };
        self.open(reading.function())?.load_depth -= 1;
        result.map(|()| is_whole || reading == Reading::Commands)
    }

    fn load_form(&mut self, form: Span) -> Result<()> {
        self.poll()?;
        let is_recorded = self.note_entry(Entry::Form(form), true);
        if self.is_construct(form) {
            return self.run_form(form, false).map(drop);
        } else if is_recorded {
            return Ok(());
        }
        let error = Diagnostic::error(form, "expected a construct").code("CSTRCPSR1");
        Err(self
            .session()
            .error(&error.hint("`load` reads only constructs; use `batch` for a file with commands")))
    }

    pub(super) fn run_entries(&mut self, mut entries: &[Entry], on_error: OnError<'_>) -> Result<()> {
        while let [first, rest @ ..] = entries {
            let lines = Entry::answers(rest);
            entries = &rest[lines.len()..];
            if let Entry::Form(form) = *first {
                self.run_top_level(form, &lines, on_error)?;
            }
        }
        Ok(())
    }

    /// Runs a form as the prompt does, with `answers` ahead of its input.
    pub(super) fn run_top_level(
        &mut self,
        form: Span,
        answers: &[Span],
        on_error: OnError<'_>,
    ) -> Result<()> {
        self.note_entry(Entry::Form(form), false);
        let lines: Vec<_> =
            answers.iter().map(|&line| self.session().sources().text(line).to_owned()).collect();
        let (is_command, offered) =
            (!self.is_construct(form), self.offer_input(lines.iter().map(String::as_str)));
        let result = self.run_form(form, false);
        #[cfg(feature = "compiler")]
        let result = super::foresee::pass_over_abandoned(result, self);
        let unread = self.withdraw_input(offered);
        self.conclude(result, is_command, on_error)?;
        self.run_batches(on_error)?;
        answers.iter().for_each(|&line| _ = self.note_entry(Entry::Answer(line), false));
        answers[answers.len() - unread..].iter().try_for_each(|&line| self.run_unread(line, on_error))
    }

    /// A line that no command has read holds constants, which the prompt shows.
    pub(super) fn run_unread(&mut self, line: Span, on_error: OnError<'_>) -> Result<()> {
        let text = self.session().sources().text(line).to_owned();
        clp_front::syntax::lexemes(&text).try_for_each(|(_, word)| {
            let value = super::dynamic::eval(&text[word], self);
            self.conclude(value, true, on_error)
        })
    }

    /// Defines a construct, or runs a command. If the form `owns_file`, that goes when the form is no longer needed.
    pub(super) fn run_form(&mut self, form: Span, owns_file: bool) -> Result<Value> {
        let checked = self.check_and_install(form, owns_file);
        if owns_file && !matches!(checked, Ok(None)) {
            self.session().sources().release(form.file);
        }
        checked?.map_or(Ok(Value::VOID), |code| code.call(&[], self))
    }

    fn check_and_install(&mut self, form: Span, owns_file: bool) -> Result<Option<super::code::Code>> {
        self.adopt_implied_templates()?;
        let (running, in_use) = (self.interpreter.running.clone(), self.constructs_with_contents(form));
        let checked = self.check(form, &|program, changes| veto(program, changes, &running, &in_use, form));
        #[cfg(feature = "compiler")]
        let checked = checked.inspect_err(|_| super::foresee::record_fault(form, self));
        let mut changes = checked?;
        let command = changes.command.take();
        let installed = self.install(changes, Some(form.file).filter(|_| owns_file && command.is_none()));
        // The constructs that it has left standing may still need the text.
        match installed {
            Err(error) if owns_file => report(self, error).map(|()| None),
            installed => installed.map(|()| command.map(|command| self.command_code(command))),
        }
    }

    /// Lets the compiler's sandbox record what is read. Tells whether there is one.
    fn note_entry(&mut self, _entry: Entry, _must_be_construct: bool) -> bool {
        #[cfg(feature = "compiler")]
        return super::foresee::record(_entry, _must_be_construct, self);
        #[cfg(not(feature = "compiler"))]
        false
    }
}

/// A construct cannot be replaced while it runs, or while it has facts or instances.
fn veto(
    program: &Program,
    changes: &Changes,
    running: &[Running],
    in_use: &[(ConstructKind, usize)],
    form: Span,
) -> Option<Diagnostic> {
    let mut classes = changes.handlers.iter().map(|&id| program.objects.handlers[id].class);
    if let Some(class) = classes.find(|class| running.contains(&Running::HandlerOf(class.index()))) {
        let name = &program.objects.classes[class].name;
        let message = format!("the handlers of `{name}` cannot be changed while one of them is running");
        return Some(Diagnostic::error(form, message).code("MSGPSR2"));
    }
    changes.removed.iter().map(|&id| &program.constructs[id]).find_map(|old| {
        let (code, reason) = match old.kind {
            ConstructKind::Defrule if running.contains(&Running::Rule(old.index)) => {
                ("CSTRCPSR4", "it is firing")
            }
            ConstructKind::Deffunction if running.contains(&Running::Function(old.index)) => {
                ("DFFNXPSR4", "it is running")
            }
            ConstructKind::Defgeneric if running.contains(&Running::Function(old.index)) => {
                ("GENRCFUN1", "it is running")
            }
            ConstructKind::Deftemplate if in_use.contains(&old.reference()) => ("CSTRCPSR4", "it has facts"),
            ConstructKind::Defclass if in_use.contains(&old.reference()) => ("CLASSPSR3", "it has instances"),
            _ => return None,
        };
        Some(
            Diagnostic::error(form, format!("`{}` cannot be defined again while {reason}", old.name))
                .code(code),
        )
    })
}
