//! The `clp-to-rust` command: the only part of the compiler that starts processes.

mod arguments;
mod cache;
mod failure;
mod output;
mod package;
mod repl;
mod report;
mod toolchain;

use std::ffi::OsString;
use std::path::Path;
use std::process::{self, ExitCode};

use clap::{CommandFactory as _, Parser as _};

use self::arguments::{Arguments, BuildOptions, Command, ExplainFormat, Inputs};
use self::cache::{Cache, Entry, Shelf, digest};
use self::failure::{Context as _, Failure};
use self::package::Language;
use self::report::Stdout;
use self::toolchain::Job;
use crate::emit::Target;
use crate::explain::View;
use crate::large_stack::with_large_stack;
use crate::pipeline::{Analysis, Settings};

pub fn main() -> ExitCode {
    let Arguments { command } = Arguments::parse();
    let outcome = with_large_stack(|| execute(command)).context(|| "cannot start a thread".into());
    outcome.and_then(|outcome| outcome).unwrap_or_else(|failure| {
        failure.show();
        ExitCode::FAILURE
    })
}

fn execute(command: Command) -> Result<ExitCode, Failure> {
    match command {
        Command::Run { inputs, options, arguments } => {
            let entry = build(analyse(&inputs, options.into(), Stdout::Taken)?, &inputs, options)?;
            return run(&toolchain::binary_in(&entry.products), &arguments);
        }
        Command::Build { inputs, options, output } => {
            let analysis = analyse(&inputs, options.into(), Stdout::Free)?;
            let output = output::executable(output, std::env::consts::EXE_EXTENSION);
            output::refuse_source(&output, &analysis.sources)?;
            output::copy_file(&toolchain::binary_in(&build(analysis, &inputs, options)?.products), &output)?;
        }
        Command::Emit { inputs, host, output: None } => {
            output::print(&analyse(&inputs, host.into(), Stdout::Taken)?.generate(Target::Module).rust)?;
        }
        Command::Emit { inputs, host, output: Some(path) } => {
            let analysis = analyse(&inputs, host.into(), Stdout::Free)?;
            output::refuse_source(&path, &analysis.sources)?;
            output::write_file(&path, analysis.generate(Target::Module).rust.as_bytes())?;
        }
        Command::Check { inputs, host } => {
            let mut analysis = inputs.analyse(host.into());
            analysis.note_reading();
            reported(analysis, &inputs, Stdout::Free)?;
        }
        Command::Explain { inputs, host, format, ir, unindexed } => {
            let view = match format {
                ExplainFormat::Text if unindexed => View::Unindexed,
                ExplainFormat::Text => View::Text { shows_ir: ir },
                ExplainFormat::Dot => View::Dot,
            };
            let settings = Settings::from(host);
            let has_host =
                settings.host.as_ref().is_some_and(|it| it.takes_undefined || !it.functions.is_empty());
            let is_binary = |it: &Analysis| !has_host && !settings.is_editable && it.can_run();
            let analysis = Some(inputs.analyse(Settings::default())).filter(is_binary);
            let analysis = analysis.unwrap_or_else(|| inputs.analyse(settings));
            output::print(&reported(analysis, &inputs, Stdout::Taken)?.explain(view))?;
        }
        Command::Crate { inputs, host, name, out, python, c } => {
            let language = python.then_some(Language::Python).or(c.then_some(Language::C));
            let analysis = analyse(&inputs, host.into(), Stdout::Free)?;
            package::write(&name, &analysis.generate(Target::Module), language, &out)?;
        }
        Command::Repl { files, encoding, no_shortcuts, .. } => {
            return repl::run(&files, encoding, !no_shortcuts);
        }
        Command::Clean => {
            let cache = Cache::open()?;
            output::print(&format!("Freed {} MiB in {}\n", cache.shrink_to(0) >> 20, cache.root.display()))?;
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "clp-to-rust", &mut script);
            output::print(&String::from_utf8_lossy(&script))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// Checks a program and shows its diagnostics.
fn analyse(inputs: &Inputs, settings: Settings, stdout: Stdout) -> Result<Analysis, Failure> {
    reported(inputs.analyse(settings), inputs, stdout)
}

fn reported(analysis: Analysis, inputs: &Inputs, stdout: Stdout) -> Result<Analysis, Failure> {
    report::show(&analysis.diagnostics, &analysis.sources, inputs.message_format, stdout);
    if analysis.has_errors() { Err(Failure::Reported) } else { Ok(analysis) }
}

/// The cache's entry with the program's binary.
fn build(analysis: Analysis, inputs: &Inputs, options: BuildOptions) -> Result<Entry, Failure> {
    let target = Target::Binary { print_results: options.print_results, is_debug: options.debug };
    let this_compiler =
        std::env::current_exe().and_then(std::fs::metadata).ok().map(|it| (it.len(), it.modified().ok()));
    let encoding = inputs.encoding.map(|it| it.name());
    let key = digest(&(
        env!("CARGO_PKG_VERSION"),
        this_compiler,
        target,
        (options.prompt, options.no_shortcuts, inputs.keep_going),
        encoding,
        &analysis.sources,
    ));
    let cache = Cache::open()?;
    cache.get(Shelf::Programs, &key, |site| {
        let generated = analysis.generate(target);
        let job = Job { generated: &generated, is_debug: options.debug, files: &inputs.files };
        toolchain::compile(&job, &cache, site)
    })
}

fn run(binary: &Path, arguments: &[OsString]) -> Result<ExitCode, Failure> {
    let mut command = process::Command::new(binary);
    command.args(arguments);
    // Becoming the program lets signals and the exit status pass through untouched.
    #[cfg(unix)]
    let status: std::io::Result<process::ExitStatus> =
        Err(std::os::unix::process::CommandExt::exec(&mut command));
    #[cfg(not(unix))]
    let status = command.status();
    let status = status.context(|| format!("cannot run `{}`", binary.display()))?;
    Ok(status.code().map_or(ExitCode::FAILURE, |code| ExitCode::from(code as u8)))
}
