//! Files, folders and other programs.

use std::fs::{self, OpenOptions};
use std::io::SeekFrom;
use std::process::{Command, ExitStatus};

use crate::core::Core;
use crate::core::io::{Port, Stream, logical_name, native_path};
use crate::{Error, Result, Value};

pub fn open(path: &str, name: &Value, mode: Option<&str>, cx: &mut Core) -> Result<bool> {
    cx.check_file_access("open")?;
    let name = cx.free_name(name)?;
    let mode = mode.unwrap_or("r");
    let Some((access @ ("r" | "w" | "a"), "" | "+" | "b" | "b+" | "+b")) = mode.split_at_checked(1) else {
        return Err(Error::argument_value("open", 3, "r, w or a, with or without + and b"));
    };
    let is_update = mode.contains('+');
    let is_writable = access != "r" || is_update;
    let file = OpenOptions::new()
        .read(access == "r" || is_update)
        .write(is_writable)
        .append(access == "a")
        .truncate(access == "w")
        .create(access != "r")
        .open(native_path(path));
    let Ok(file) = file else {
        let compiled = cx.io.compiled_files.iter().find(|(known, _)| *known == path && !is_writable);
        return Ok(compiled.map(|it| Stream::text(it.1)).map(|stream| cx.io.add(&name, stream)).is_some());
    };
    let mut stream = Stream::file(file, is_writable, mode == "r");
    if access == "a" && !is_update {
        stream.seek(SeekFrom::End(0));
    }
    cx.io.add(&name, stream);
    Ok(true)
}

/// `t` stands for two streams, and so for no file.
fn file_name<'a>(function: &str, name: &'a Value) -> Result<std::borrow::Cow<'a, str>> {
    let name = logical_name(name);
    if Port::reserved(&name) == Some(Port::Terminal) {
        return Err(Error::new("IOFUN1", format!("{function} cannot take the logical name {name}.")));
    }
    Ok(name)
}

impl Core {
    /// The logical name for a file that is being opened.
    pub(crate) fn free_name<'a>(&mut self, name: &'a Value) -> Result<std::borrow::Cow<'a, str>> {
        let name = file_name("open", name)?;
        if Port::reserved(&name).is_some() || self.io.stream(&name).is_some() {
            return Err(Error::new("IOFUN2", format!("The logical name {name} is already in use.")));
        }
        Ok(name)
    }

    /// Closes the file of that name, or else the first. Tells whether there was one.
    fn close_file(&mut self, name: Option<&str>) -> bool {
        let Some((name, mut stream)) = self.io.remove_file(name) else { return false };
        if let Err(cause) = stream.flush() {
            self.report(&Error::new("WRITE1", format!("Some output to the file {name} was lost: {cause}.")));
        }
        true
    }

    /// Tells whether any were open.
    pub(crate) fn close_files(&mut self) -> bool {
        let were_open = self.close_file(None);
        while self.close_file(None) {}
        were_open
    }

    /// The stream to move about in, unless the name is a standard one.
    fn seekable(&mut self, function: &str, name: &Value) -> Result<Option<&mut Stream>> {
        let text = file_name(function, name)?;
        self.port(name)?;
        Ok(self.io.stream(&text))
    }
}

pub fn close(name: Option<&Value>, cx: &mut Core) -> Result<bool> {
    Ok(match name {
        Some(name) => cx.close_file(Some(&file_name("close", name)?)),
        None => cx.close_files(),
    })
}

pub fn flush(name: Option<&Value>, cx: &mut Core) -> Result<bool> {
    cx.flush();
    Ok(match name {
        Some(name) => cx.io.stream(&file_name("flush", name)?).is_some_and(|stream| stream.flush().is_ok()),
        None => cx.io.flush_named(),
    })
}

pub fn rewind(name: &Value, cx: &mut Core) -> Result<bool> {
    Ok(cx.seekable("rewind", name)?.and_then(|stream| stream.seek(SeekFrom::Start(0))).is_some())
}

pub fn tell(name: &Value, cx: &mut Core) -> Result<Value> {
    let position = cx.seekable("tell", name)?.and_then(Stream::position);
    Ok(position.map_or(Value::FALSE, |position| Value::integer(position as i64)))
}

pub fn seek(name: &Value, offset: i64, from: &str, cx: &mut Core) -> Result<bool> {
    let stream = cx.seekable("seek", name)?;
    let to = match from {
        "seek-set" => u64::try_from(offset).ok().map(SeekFrom::Start),
        "seek-cur" => Some(SeekFrom::Current(offset)),
        "seek-end" => Some(SeekFrom::End(offset)),
        _ => {
            cx.report(&Error::argument_value("seek", 3, "seek-set, seek-cur or seek-end"));
            return Ok(false);
        }
    };
    Ok(stream.zip(to).and_then(|(stream, to)| stream.seek(to)).is_some())
}

pub fn dribble_on(path: &str, cx: &mut Core) -> Result<bool> {
    cx.check_file_access("dribble-on")?;
    dribble_off(cx);
    cx.io.console.dribble = fs::File::create(native_path(path)).ok();
    if cx.io.console.dribble.is_none() {
        cx.report(&Error::new("ARGACCES3", format!("dribble-on cannot use the file {path}.")));
    }
    Ok(cx.io.console.dribble.is_some())
}

pub fn dribble_off(cx: &mut Core) -> bool {
    cx.flush();
    cx.io.console.dribble = None;
    !std::mem::take(&mut cx.io.console.has_lost_dribble)
}

pub fn remove(path: &str, cx: &mut Core) -> Result<bool> {
    cx.check_file_access("remove")?;
    let path = native_path(path);
    Ok(fs::remove_file(&path).or_else(|_| fs::remove_dir(&path)).is_ok())
}

pub fn rename(old: &str, new: &str, cx: &mut Core) -> Result<bool> {
    cx.check_file_access("rename")?;
    Ok(fs::rename(native_path(old), native_path(new)).is_ok())
}

pub fn chdir(path: Option<&str>, cx: &mut Core) -> Result<bool> {
    cx.check_file_access("chdir")?;
    Ok(path.is_none_or(|path| std::env::set_current_dir(native_path(path)).is_ok()))
}

/// Without a command, tells that there is a shell.
pub fn system(parts: &[&Value], cx: &mut Core) -> Result<i64> {
    cx.check_shell_access()?;
    if parts.is_empty() {
        return Ok(1);
    }
    cx.flush();
    cx.io.flush_named();
    let line: String = parts.iter().map(|part| part.text()).collect();
    Ok(run_in_shell(&line).map_or(-1, raw_status))
}

#[cfg(windows)]
fn run_in_shell(line: &str) -> std::io::Result<ExitStatus> {
    std::os::windows::process::CommandExt::raw_arg(Command::new("cmd").arg("/C"), line).status()
}

#[cfg(not(windows))]
fn run_in_shell(line: &str) -> std::io::Result<ExitStatus> {
    Command::new("/bin/sh").args(["-c", line]).status()
}

/// What C's `system` returns.
fn raw_status(status: ExitStatus) -> i64 {
    #[cfg(unix)]
    let raw = std::os::unix::process::ExitStatusExt::into_raw(status);
    #[cfg(not(unix))]
    let raw = status.code().unwrap_or(-1);
    raw.into()
}
