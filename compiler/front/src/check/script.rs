//! Checks a whole script, at compile time.

use std::collections::HashMap;

use super::gamma::Lowerer;
use super::{Checker, command, foreign, objects, rules};
use crate::diagnostic::{Diagnostic, Severity};
use crate::ir::Action;
use crate::source::Span;
use crate::syntax::Entry;
use crate::syntax::gamma::Statement;
use crate::syntax::tree::Form;
use crate::syntax::{calls, heading, parse};
use crate::table::{Builtin, CONSTRUCTS, Effect, WINDOW_COMMANDS};

/// What to do about a form with an error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnError {
    /// Keep what there is of it, so that later forms add no errors of their own.
    Fail,
    /// Warn, and take it out of the script.
    LeaveOut,
}

/// Checks each entry. `script` then holds what must be checked again to get the same program.
pub fn check(checker: &mut Checker, script: &mut Vec<Entry>, statements: &[Statement], on_error: OnError) {
    look_ahead(checker, script);
    let entries = std::mem::take(script);
    let mut gamma = Lowerer::declare(statements, !entries.is_empty(), checker);
    let mut edits = Edits::default();
    let mut rest = entries.iter().enumerate();
    while let Some((index, entry)) = rest.next() {
        gamma.place(index, checker);
        let (reported, may_differ) = (checker.diagnostics.len(), edits.may_have_happened(checker, entry));
        if let Entry::Faulty(form) = *entry {
            script.push(add_faulty(checker, form));
            continue;
        }
        let is_left_out = if on_error == OnError::LeaveOut || may_differ {
            add_if_sound(checker, entry).is_some()
        } else {
            add(checker, entry);
            false
        };
        if !is_left_out {
            script.push(entry.clone());
            continue;
        }
        let consequence =
            if may_differ { "this form and the rest are read at run time" } else { "this form is left out" };
        excuse_errors(checker, reported, consequence);
        if may_differ {
            checker.add_step(Action::ReadRest, true);
            script.extend(entries[index..].iter().cloned());
            break;
        }
        // What a command would have loaded goes with it.
        while let Some(Entry::Begin(_)) = entries.get(entries.len() - rest.len()) {
            rest.nth(nested_length(&entries[entries.len() - rest.len()..]) - 1);
        }
    }
    let gamma_drives_rules = gamma.finish(checker);
    let is_driven = gamma_drives_rules || checker.program.has_prompt;
    if !is_driven && !script.is_empty() && script.iter().all(|entry| is_declaration(checker, entry)) {
        script.push(Entry::Start);
        add(checker, &Entry::Start);
    }
    checker.program.is_open |= needs_source(checker, script);
    finish(checker);
}

/// Checks a script again, as far as the entry that has the step with this number. Gives the number of entries read.
pub fn check_again(checker: &mut Checker, script: &[Entry], step: usize) -> usize {
    look_ahead(checker, script);
    for (index, entry) in script.iter().enumerate() {
        if checker.program.steps.len() > step {
            return index;
        }
        add(checker, entry);
    }
    script.len()
}

/// How many entries there are from a `Begin` to its `End`, both included.
pub fn nested_length(entries: &[Entry]) -> usize {
    let mut depth = 0;
    let is_last = |entry: &Entry| {
        depth += i32::from(matches!(entry, Entry::Begin(_))) - i32::from(*entry == Entry::End);
        depth == 0
    };
    entries.iter().position(is_last).map_or(entries.len(), |last| last + 1)
}

fn add(checker: &mut Checker, entry: &Entry) {
    match entry {
        &Entry::Form(span) => with_form(checker, span, Checker::form),
        // Only a script that is checked again has one here, and only the number of its step matters.
        Entry::Faulty(_) => checker.add_step(Action::Refuse("", String::new()), true),
        &Entry::Answer(line) => command::add_answer(checker, line),
        Entry::Begin(request) => checker.add_step(Action::Begin(request.clone()), true),
        Entry::End => checker.add_step(Action::End, true),
        Entry::Start => command::add_start(checker),
    }
}

/// Gives the first error of an entry that has any, and then leaves the program as it was.
fn add_if_sound(checker: &mut Checker, entry: &Entry) -> Option<Diagnostic> {
    let reported = checker.diagnostics.len();
    checker.attempt(|checker| add(checker, entry), |checker, ()| !checker.has_errors_since(reported));
    checker.diagnostics[reported..].iter().find(|it| it.is_error()).cloned()
}

/// As in CLIPS, the load reports the form and goes on, so the rest is compiled. Gives the entry that it turns out to be.
fn add_faulty(checker: &mut Checker, form: Span) -> Entry {
    let reported = checker.diagnostics.len();
    let Some(error) = add_if_sound(checker, &Entry::Form(form)) else { return Entry::Form(form) };
    let (code, message) = error.at_run_time(&checker.sources);
    checker.add_step(Action::Refuse(code, message), true);
    excuse_errors(checker, reported, "its load will report this form and leave it out");
    Entry::Faulty(form)
}

/// Turns the errors from a place in the list on into warnings.
fn excuse_errors(checker: &mut Checker, first: usize, consequence: &str) {
    for error in checker.diagnostics[first..].iter_mut().filter(|it| it.is_error()) {
        (error.severity, error.message) = (Severity::Warning, format!("{}; {consequence}", error.message));
    }
}

pub(super) fn with_form<T>(
    checker: &mut Checker,
    span: Span,
    check: impl FnOnce(&mut Checker, &Form<'_>) -> T,
) -> T {
    let text = checker.sources.file(span.file).text.clone();
    let form = parse(&text[span.range()], span, &mut checker.diagnostics);
    check(checker, &form)
}

fn look_ahead(checker: &mut Checker, script: &[Entry]) {
    let function = |entry: &Entry| match *entry {
        Entry::Form(span) => match heading(checker.sources.text(span)) {
            (Some("deffunction" | "defgeneric" | "defmethod"), Some(name)) => Some((name.to_owned(), span)),
            _ => None,
        },
        _ => None,
    };
    checker.functions_ahead = script.iter().rev().filter_map(function).collect::<HashMap<_, _>>();
}

/// Whether it leaves the running of the program to others.
fn is_declaration(checker: &Checker, entry: &Entry) -> bool {
    let is_idle = |keyword: &str| CONSTRUCTS.contains(&keyword) || WINDOW_COMMANDS.contains(&keyword);
    matches!(*entry, Entry::Form(span) if heading(checker.sources.text(span)).0.is_some_and(is_idle))
}

fn needs_source(checker: &Checker, script: &[Entry]) -> bool {
    let program = &checker.program;
    let may_edit = |entry: &Entry| {
        let &Entry::Form(form) = entry else { return false };
        let edits = |name: &&str| Builtin::named(name).is_some_and(|it| it.effect == Effect::Edits);
        !program.foreseen_commands.contains(&form) && calls(checker.sources.text(form)).iter().any(edits)
    };
    program.unforeseen_edits().next().is_some()
        || matches!(program.steps.last(), Some(step) if matches!(step.action, Action::ReadRest))
        || program.gamma.is_none() && program.has_eval() && script.iter().any(may_edit)
}

fn finish(checker: &mut Checker) {
    rules::finish(checker);
    objects::supply_initial_object(checker);
    foreign::catalogue_foreign_functions(checker);
    checker.program.last_stage = checker.stage();
    if checker.program.gamma.is_some() && checker.program.is_open {
        let error = Diagnostic::error(
            checker.program.edits().next().map(|it| it.1),
            "a program with Gamma code cannot read CLIPS at run time",
        );
        checker.report(error.hint("load the file at the top level, by a constant path"));
    }
}

/// Tells when a form can no longer be judged by the definitions above it.
#[derive(Default)]
struct Edits {
    /// How many functions and steps have been looked at.
    seen: (usize, usize),
    is_named: bool,
    may_have_happened: bool,
}

impl Edits {
    /// Whether the steps so far may define constructs that the compiler does not know, before `next`.
    fn may_have_happened(&mut self, checker: &Checker, next: &Entry) -> bool {
        let program = &checker.program;
        let (functions, steps) =
            std::mem::replace(&mut self.seen, (program.functions.len(), program.steps.len()));
        let edits =
            |it: &crate::ir::Function| it.body.calls_builtin(|builtin| builtin.effect == Effect::Edits);
        self.is_named |= program.functions.get(functions..).unwrap_or_default().iter().any(edits)
            || program.methods.last().and_then(|method| method.function()).is_some_and(edits)
            || program.objects.written_handlers().next_back().is_some_and(edits);
        let runs_code = |step: &crate::ir::Step| match step.action {
            Action::Command(function) => program.functions[function].body.runs_code(),
            _ => false,
        };
        let is_foreseen = |span| program.foreseen_commands.contains(&span);
        let new_steps = program.steps.get(steps..).unwrap_or_default().iter();
        let mut commands = new_steps.filter(
            |step| !matches!(step.action, Action::Command(it) if is_foreseen(program.functions[it].span)),
        );
        self.may_have_happened |= self.is_named && commands.any(runs_code);
        self.may_have_happened && matches!(next, Entry::Form(_))
    }
}
