//! The CLIPS prompt: reads a form, runs it, and prints its value.

use std::process::ExitCode;

use clp_front::syntax::{Lexeme, lexemes, unfinished};

use super::Source;
use crate::Result;
#[cfg(feature = "prompt")]
use crate::Stopper;
use crate::context::Context;
use crate::io::Port;
use crate::program::Program;
use crate::script::{report, run_process};

/// The `main` of a program that is compiled with `--prompt`.
pub fn run_with_prompt(program: &'static Program, print_results: bool) -> ExitCode {
    run_process(program, print_results, |cx| cx.run_script(&mut report).and_then(|()| prompt(cx)))
}

/// The prompt with no compiled program, after running the forms of some files, each given by its name and text.
pub fn repl(files: &[(String, String)], charset: crate::io::Charset, takes_shortcuts: bool) -> ExitCode {
    let program = Box::leak(Box::new(Program {
        source: Some(&Source::EMPTY),
        charset,
        takes_shortcuts,
        ..Program::EMPTY
    }));
    let load = |(name, text): &(String, String), cx: &mut Context| {
        let file = cx.session().sources().add(name.clone(), text.as_str());
        cx.read_nested(file, crate::script::Reading::Commands).map(drop)
    };
    run_process(program, false, |cx| {
        cx.open("repl")?;
        files.iter().try_for_each(|file| load(file, cx)).and_then(|()| prompt(cx))
    })
}

fn prompt(cx: &mut Context) -> Result<()> {
    cx.end_script();
    cx.script.prints_results = true;
    #[cfg(feature = "prompt")]
    {
        let stopper = Stopper::new();
        cx.flush();
        if let Some(terminal) = crate::terminal::Terminal::open(stopper.clone()) {
            crate::Options::new().stopper(stopper.clone()).apply(cx);
            return converse(terminal, &stopper, cx);
        }
    }
    let mut lines = 0;
    while let Some((line, text)) = next_form(&mut lines, cx) {
        run_typed(&text, line, cx)?;
    }
    Ok(())
}

/// Ctrl-C stops the command, and the errors of a conversation do not count against its exit status.
#[cfg(feature = "prompt")]
fn converse(mut terminal: crate::terminal::Terminal, stopper: &Stopper, cx: &mut Context) -> Result<()> {
    loop {
        cx.flush();
        cx.has_failed = false;
        let builtins = super::dynamic::get_function_list();
        let builtins =
            builtins.iter().map(|name| name.text()).chain(clp_front::table::CONSTRUCTS.iter().copied());
        let constructs = crate::program::ConstructKind::ALL.into_iter().flat_map(|kind| cx.constructs(kind));
        let name = |it: crate::program::Construct<'_>| match it.kind {
            crate::program::ConstructKind::Defglobal => format!("?*{}*", it.name),
            _ => it.name.to_owned(),
        };
        let Some(text) = terminal.read(builtins.map(String::from).chain(constructs.map(name)).collect())
        else {
            return Ok(());
        };
        stopper.resume();
        match run_typed(&text, 1, cx) {
            Err(error) if error.exit_status().is_none() => {
                cx.abandon_calls();
                cx.report(&error);
            }
            result => result?,
        }
    }
}

/// Runs the forms of a text that starts at some line of the input.
fn run_typed(text: &str, line: usize, cx: &mut Context) -> Result<()> {
    cx.open("the prompt")?;
    let file = cx.session().sources().add_from_line("prompt".into(), text, line);
    let forms = cx.forms_of(file).or_else(|error| report(cx, error).map(|()| Vec::new()))?;
    forms.iter().try_for_each(|&form| {
        let is_command = !cx.is_construct(form);
        let result = cx.run_form(form, forms.len() == 1);
        cx.conclude(result, is_command, &mut report)?;
        cx.run_batches(&mut report)
    })
}

/// Takes whole lines of standard input up to the end of a form, and leaves the rest for that form to read.
/// Gives the number of its first line too.
fn next_form(lines: &mut usize, cx: &mut Context) -> Option<(usize, String)> {
    let (mut text, mut first, mut depth) = (String::new(), *lines + 1, 0_isize);
    while let Some(line) = cx.read_line(Port::Input) {
        let line = crate::io::decode(&line, cx.io.charset).0;
        *lines += 1;
        text.extend([&line, "\n"]);
        // Counting each line by itself is wrong only around a string of several lines, and spares a scan of them all.
        let weight = |(lexeme, _)| isize::from(lexeme == Lexeme::Open) - isize::from(lexeme == Lexeme::Close);
        depth += lexemes(&line).map(weight).sum::<isize>();
        if lexemes(&text).next().is_none() {
            (first, depth) = (*lines + 1, 0);
            text.clear();
        } else if (depth <= 0 || text.len() < 1 << 16 || line.contains('"')) && unfinished(&text).is_none() {
            break;
        }
    }
    (!text.is_empty()).then_some((first, text))
}
