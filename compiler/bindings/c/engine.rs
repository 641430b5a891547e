//! Engines, their functions and globals, and the callbacks that they make.

use std::ffi::{c_char, c_void};
use std::io::{self, BufReader, Read, Write};
use std::ptr;
use std::sync::Arc;

use clp_runtime::__private::embed::dynamic::Dynamic;
use clp_runtime::{Error, Options, Result, Stopper, Value};

use super::HOST_FUNCTIONS;
use super::shared::Shared;
use super::status::{Failure, OK, Outcome, Status, status_of, take_failure};
use super::values::{CValue, List, Out, Storage, Text, give, give_value};

type HostFunction = extern "C" fn(&Link, *const CValue, usize, &mut CValue, Data) -> Status;
type Writer = extern "C" fn(*const c_char, usize, Data);
type Reader = extern "C" fn(*mut c_char, usize, Data) -> usize;

#[derive(Clone, Copy)]
#[repr(C)]
struct COptions {
    data: Data,
    output: Option<Writer>,
    errors: Option<Writer>,
    input: Option<Reader>,
    deny_files: bool,
    deny_system: bool,
    host: [Option<HostFunction>; HOST_FUNCTIONS.len()],
}

/// The host's own pointer, which is only ever handed back.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct Data(*mut c_void);

// SAFETY: the header says that a callback runs on whichever thread calls the engine, one at a time.
unsafe impl Send for Data {}
// SAFETY: the same.
unsafe impl Sync for Data {}

/// What C knows as an engine.
pub struct Link {
    shared: Shared,
    options: Option<COptions>,
    stopper: Stopper,
}

pub type Handle<'a> = Option<&'a Link>;

/// Uses the engine when it is this thread's turn.
pub fn with<T>(
    engine: Handle<'_>,
    call: impl FnOnce(&mut (dyn Dynamic + 'static)) -> Result<T>,
) -> Outcome<T> {
    let link = engine.ok_or(Failure::NullPointer("the engine"))?;
    Ok(call(link.shared.turn(|| Outcome::Ok(()))?.engine())?)
}

/// `rest` is the array for a wildcard, or for the optional parameters of Gamma.
pub fn call(
    engine: Handle<'_>,
    name: &str,
    regular: &[CValue],
    rest: Option<List<CValue>>,
    result: Out<'_, CValue>,
) -> Status {
    let call = || {
        let rest = rest.as_ref().map_or(Ok(&[][..]), List::read)?;
        let arguments = regular.iter().chain(rest).map(CValue::read).collect::<Outcome<Vec<_>>>()?;
        with(engine, |engine| engine.call_by_name(name, &arguments))
    };
    status_of(|| give_value(result, call()))
}

pub fn global(engine: Handle<'_>, global: usize, result: Out<'_, CValue>) -> Status {
    status_of(|| give_value(result, with(engine, |engine| Ok(engine.global(global)))))
}

pub fn set_global(engine: Handle<'_>, global: usize, value: CValue) -> Status {
    status_of(|| {
        let value = value.read()?;
        with(engine, |engine| {
            engine.set_global(global, value);
            Ok(())
        })
    })
}

impl Link {
    fn start(options: Option<COptions>) -> Outcome<Arc<Self>> {
        if !HOST_FUNCTIONS.is_empty() && options.is_none_or(|it| it.host.iter().any(Option::is_none)) {
            return Err(Failure::NullPointer("a host function"));
        }
        let link = Arc::new(Self { shared: Shared::default(), options, stopper: Stopper::new() });
        let mut settings = Options::new().stopper(link.stopper.clone());
        if let Some(COptions { data, output, errors, input, deny_files, deny_system, .. }) = options {
            for (name, writer) in [("t", output), ("stderr", errors)] {
                if let Some(writer) = writer {
                    settings = settings.output(name, Stream(Arc::clone(&link), writer, data));
                }
            }
            if let Some(reader) = input {
                settings = settings.input("t", BufReader::new(Stream(Arc::clone(&link), reader, data)));
            }
            settings = if deny_files { settings.deny_files() } else { settings };
            settings = if deny_system { settings.deny_system() } else { settings };
        }
        link.shared.start(|| super::start(Arc::clone(&link), settings))?;
        Ok(link)
    }

    pub fn call_host(&self, function: usize, caller: &mut dyn Dynamic, arguments: &[Value]) -> Result<Value> {
        let found = self.options.as_ref().and_then(|it| Some(((*it.host.get(function)?)?, it.data)));
        let (callback, data) = found.expect("every host function was checked at the start");
        let (mut storage, mut result) = (Storage::default(), CValue::VOID);
        let (first, count) = storage.values(arguments).map_err(Failure::into_error)?.parts();
        take_failure();
        let status = self.shared.call_back(Some(caller), || callback(self, first, count, &mut result, data));
        let unexplained =
            || Error::host(format!("The host function {} failed.", HOST_FUNCTIONS[function])).into();
        let value =
            if status == OK { result.read() } else { Err(take_failure().unwrap_or_else(unexplained)) };
        result.free();
        value.map_err(Failure::into_error)
    }
}

struct Stream<F>(Arc<Link>, F, Data);

impl Write for Stream<Writer> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Self(link, write, data) = self;
        link.shared.call_back(None, || write(bytes.as_ptr().cast(), bytes.len(), *data));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Read for Stream<Reader> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self(link, read, data) = self;
        let count = link.shared.call_back(None, || read(buffer.as_mut_ptr().cast(), buffer.len(), *data));
        Ok(if count <= buffer.len() { count } else { 0 })
    }
}

#[unsafe(export_name = prefixed!("engine_new"))]
extern "C" fn engine_new(options: Option<&COptions>, engine: Out<'_, *const Link>) -> Status {
    status_of(|| {
        let engine = engine.ok_or(Failure::NullPointer("the place for the engine"))?;
        give(Some(engine), ptr::null(), Link::start(options.copied()), |link| Ok(Arc::into_raw(link)))
    })
}

#[unsafe(export_name = prefixed!("engine_free"))]
unsafe extern "C" fn engine_free(engine: *const Link) -> Status {
    status_of(|| {
        // SAFETY: C promises that it is null or came from `engine_new`, and does not use it once this succeeds.
        unsafe {
            let Some(link) = engine.as_ref() else { return Ok(()) };
            link.shared.close()?;
            drop(Arc::from_raw(engine));
        }
        Ok(())
    })
}

#[unsafe(export_name = prefixed!("call"))]
unsafe extern "C" fn call_by_name(
    engine: Handle<'_>,
    name: Text,
    arguments: *const CValue,
    count: usize,
    result: Out<'_, CValue>,
) -> Status {
    // SAFETY: C promises that there are so many.
    let arguments = unsafe { List::new(arguments, count) };
    match name.read("the function's name") {
        Ok(name) => call(engine, name, &[], Some(arguments), result),
        Err(failure) => status_of(|| give_value(result, Err(failure))),
    }
}

#[unsafe(export_name = prefixed!("reset"))]
extern "C" fn reset(engine: Handle<'_>) -> Status {
    status_of(|| with(engine, |engine| engine.reset()))
}

#[unsafe(export_name = prefixed!("stop"))]
extern "C" fn stop(engine: Handle<'_>) {
    engine.inspect(|link| link.stopper.stop());
}

#[unsafe(export_name = prefixed!("resume"))]
extern "C" fn resume(engine: Handle<'_>) {
    engine.inspect(|link| link.stopper.resume());
}
