//! Room for the compiler's recursion: every stage recurses over the program, which may be nested as deeply as the parser allows.

use std::{hint, io, panic, thread};

const MOST_BYTES: usize = 1 << 30;
const LEAST_BYTES: usize = 16 << 20;

/// Runs `compile` on a thread with a large stack.
pub fn with_large_stack<T: Send>(compile: impl FnOnce() -> T + Send) -> io::Result<T> {
    thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(affordable_bytes()).spawn_scoped(scope, compile)?;
        Ok(thread.join().unwrap_or_else(|panic| panic::resume_unwind(panic)))
    })
}

/// Stack that is never touched still counts against a limit such as `ulimit -v`, most of which the heap should get.
fn affordable_bytes() -> usize {
    let can_reserve = |bytes| hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok();
    let mut bytes = MOST_BYTES;
    while bytes > LEAST_BYTES && !can_reserve(3 * bytes) {
        bytes /= 2;
    }
    bytes
}
