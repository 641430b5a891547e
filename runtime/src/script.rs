//! The `main` of a compiled program.

use std::process::ExitCode;

use crate::Kind;
use crate::context::Context;
use crate::program::{Action, Program};

/// Runs the program's steps. One that fails is abandoned, and the rest still run.
pub fn run_main(program: &'static Program, print_results: bool) -> ExitCode {
    let mut cx = Context::new(program);
    cx.io.own_process();
    let exit_status = run_steps(&mut cx, print_results);
    cx.close_files();
    cx.flush();
    exit_status.map_or(u8::from(cx.has_failed), |status| status as u8).into()
}

/// The status, if the program called `exit`.
fn run_steps(cx: &mut Context, print_results: bool) -> Option<i32> {
    for step in cx.program.steps {
        let shows_result = print_results && matches!(step.action, Action::Command(_));
        let value = match cx.step(step) {
            Err(error) if error.exit_status().is_some() => return error.exit_status(),
            #[cfg(feature = "gamma")]
            result if matches!(step.action, Action::Statement(_)) => {
                match result {
                    Ok(value) if print_results => crate::gamma::print_result(&value, cx),
                    Ok(_) => {}
                    Err(error) => {
                        cx.report(&error);
                        break;
                    }
                }
                continue;
            }
            Ok(value) => value,
            Err(error) => {
                cx.report(&error);
                // Later code counts on every defglobal having a value of its type.
                if matches!(step.action, Action::DefineGlobal(_)) {
                    break;
                }
                error.shown_value()
            }
        };
        if shows_result && value.kind() != Kind::Void {
            cx.print_fmt(format_args!("{value}\n"));
        }
    }
    None
}
