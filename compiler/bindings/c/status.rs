//! How a call reports failure: a status, and the details for the thread to ask for.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};

use clp_runtime::Error;

pub type Status = c_int;

pub const OK: Status = 0;
const FAILED: Status = 1;
const NULL_POINTER: Status = 2;
const BAD_UTF8: Status = 3;
const BAD_VALUE: Status = 4;
const PANICKED: Status = 5;

pub type Outcome<T = ()> = Result<T, Failure>;

pub enum Failure {
    Clips(Error),
    /// It names what was null.
    NullPointer(&'static str),
    BadUtf8,
    BadValue(&'static str),
    Panic(String),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Clips(error)
    }
}

impl Failure {
    /// The status, the code and the message.
    fn describe(&self) -> (Status, &str, String) {
        match self {
            Self::Clips(error) => (FAILED, error.code(), error.to_string()),
            Self::NullPointer(what) => {
                (NULL_POINTER, "NULL1", format!("[NULL1] The pointer to {what} is null."))
            }
            Self::BadUtf8 => (BAD_UTF8, "CONVERT1", "[CONVERT1] A text is not UTF-8.".into()),
            Self::BadValue(fault) => (BAD_VALUE, "CONVERT1", format!("[CONVERT1] {fault}")),
            Self::Panic(message) => {
                (PANICKED, "PANIC1", format!("[PANIC1] The library has a bug: {message}"))
            }
        }
    }

    /// For a host function's failure, which the program sees.
    pub fn into_error(self) -> Error {
        match self {
            Self::Clips(error) => error,
            other => Error::host(other.describe().2),
        }
    }
}

struct Last {
    failure: Option<Failure>,
    code: CString,
    message: CString,
}

thread_local! {
    static LAST: RefCell<Option<Last>> = const { RefCell::new(None) };
}

/// Runs the body of an exported function. No panic gets past this.
pub fn status_of(body: impl FnOnce() -> Outcome) -> Status {
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => OK,
        Ok(Err(failure)) => record(failure),
        Err(panic) => {
            let words =
                panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            record(Failure::Panic(words.unwrap_or("a panic").into()))
        }
    }
}

#[cold]
fn record(failure: Failure) -> Status {
    let text = |text: &str| CString::new(text.replace('\0', "")).unwrap_or_default();
    let (status, code, message) = failure.describe();
    let last = Last { code: text(code), message: text(&message), failure: Some(failure) };
    // A destructor may call the library while its thread is ending.
    let _ = LAST.try_with(|cell| cell.replace(Some(last)));
    status
}

/// What this thread's last failing call left, if nothing has taken it since.
pub fn take_failure() -> Option<Failure> {
    LAST.try_with(|last| last.borrow_mut().as_mut()?.failure.take()).ok().flatten()
}

fn detail(part: fn(&Last) -> &CStr) -> *const c_char {
    let found = LAST.try_with(|last| last.borrow().as_ref().map(|last| part(last).as_ptr()));
    found.ok().flatten().unwrap_or(c"".as_ptr())
}

#[unsafe(export_name = prefixed!("error_code"))]
extern "C" fn error_code() -> *const c_char {
    detail(|last| &last.code)
}

#[unsafe(export_name = prefixed!("error_message"))]
extern "C" fn error_message() -> *const c_char {
    detail(|last| &last.message)
}

#[unsafe(export_name = prefixed!("fail"))]
extern "C" fn fail(message: super::values::Text) -> Status {
    status_of(|| Err(Error::host(message.read("a message")?).into()))
}
