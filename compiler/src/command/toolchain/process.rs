//! Starts Rust's tools.

use std::io::{self, Read};
use std::path::{self, PathBuf};
use std::process::{self, Command, Stdio};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

use super::progress::Progress;
use crate::command::failure::{Context as _, Failure};

/// How often a running tool is looked at.
const TICK: Duration = Duration::from_millis(200);

/// What to start for `cargo` or `rustc`, from any folder. Cargo names its own tools through the same variables.
pub fn program(name: &str) -> PathBuf {
    let named = std::env::var_os(name.to_uppercase()).filter(|path| !path.is_empty());
    let path = named.map_or_else(|| name.into(), PathBuf::from);
    if path.components().count() > 1 { path::absolute(&path).unwrap_or(path) } else { path }
}

/// Gives a tool's standard output, or fails with its standard error.
pub fn run(command: &mut Command) -> Result<String, Failure> {
    run_showing(command, None, &|| None)
}

/// The same for a tool that takes its time. `stage` may tell how far it is.
pub fn run_showing(
    command: &mut Command,
    mut progress: Option<&mut Progress>,
    stage: &dyn Fn() -> Option<String>,
) -> Result<String, Failure> {
    let name = command.get_program().display().to_string();
    let signals = Signals::hold();
    // The program's input is not theirs to read.
    let mut child = match command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            let message = format!("cannot find `{name}`; building needs Rust's cargo and rustc on the PATH");
            return Err(Failure::Message(message));
        }
        other => other.context(|| format!("cannot start `{name}`"))?,
    };
    let (stdout, stderr) = (read_aside(child.stdout.take()), read_aside(child.stderr.take()));
    let mut errors = String::new();
    let status = loop {
        // A tool's pipe closes as it ends, so waiting on that wastes no time.
        match stderr.recv_timeout(TICK) {
            Ok(text) => errors = text,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => thread::sleep(Duration::from_millis(1)),
        }
        if let Some(signal) = signals.received() {
            let _ = child.kill().and_then(|()| child.wait());
            progress.iter_mut().for_each(|progress| progress.wipe());
            end_by(signal);
        }
        match child.try_wait().context(|| format!("cannot wait for `{name}`"))? {
            Some(status) => break status,
            None => progress.iter_mut().for_each(|progress| progress.update(stage)),
        }
    };
    if status.success() {
        return Ok(stdout.recv().unwrap_or_default());
    }
    errors.extend(stderr.recv());
    Err(Failure::Message(format!("{name} failed ({status})\n{}", errors.trim_end())))
}

/// Reads a pipe to its end on another thread.
fn read_aside(pipe: Option<impl Read + Send + 'static>) -> Receiver<String> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut bytes = Vec::new();
        let _ = pipe.map(|mut pipe| pipe.read_to_end(&mut bytes));
        sender.send(String::from_utf8_lossy(&bytes).into_owned())
    });
    receiver
}

/// While a tool runs, a signal to end is only noted, so that the tool can be ended first.
struct Signals {
    is_idle: Arc<AtomicBool>,
    received: Arc<AtomicUsize>,
}

/// Gives signals their usual effect again when it is dropped.
struct HeldSignals(&'static Signals);

impl Signals {
    fn hold() -> HeldSignals {
        static SIGNALS: LazyLock<Signals> = LazyLock::new(|| {
            let signals = Signals { is_idle: Arc::default(), received: Arc::default() };
            for signal in [SIGINT, SIGTERM] {
                let _ = flag::register_conditional_default(signal, signals.is_idle.clone());
                let _ = flag::register_usize(signal, signals.received.clone(), signal as usize);
            }
            signals
        });
        SIGNALS.is_idle.store(false, Ordering::SeqCst);
        HeldSignals(&SIGNALS)
    }
}

impl HeldSignals {
    fn received(&self) -> Option<i32> {
        Some(self.0.received.load(Ordering::SeqCst) as i32).filter(|&signal| signal != 0)
    }
}

impl Drop for HeldSignals {
    fn drop(&mut self) {
        self.0.is_idle.store(true, Ordering::SeqCst);
        if let Some(signal) = self.received() {
            end_by(signal);
        }
    }
}

/// Ends as the signal would have, which tells a shell to end its script too.
fn end_by(signal: i32) -> ! {
    let _ = low_level::emulate_default_handler(signal);
    process::exit(128 + signal)
}
