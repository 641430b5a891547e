//! `read` and its kin.

use super::output::port_and_code;
use crate::core::Core;
use crate::core::io::{Port, Stream};
use crate::core::reader::{Bytes, Scanner, Token, parse_number};
use crate::{Kind, Result, Value};

const EOF: Value = Value::literal(Kind::Symbol, "EOF");

impl Core {
    /// What a function that reads one field returns. It leaves its complaint for `get-error`.
    pub(super) fn field_from(&mut self, token: Result<Option<Token>>, complaint: &str) -> Value {
        let (field, error_value) = match token.inspect_err(|error| self.report(error)) {
            Ok(None) | Err(_) => (EOF, EOF),
            Ok(Some(Token::Unprintable)) => (Value::FALSE, Value::symbol(complaint)),
            Ok(Some(token)) => (token.into_value(), Value::FALSE),
        };
        self.library.error_value = error_value;
        field
    }

    fn input_port(&self, name: Option<&Value>) -> Result<Port> {
        name.map_or(Ok(Port::Terminal), |name| self.port(name))
    }

    pub(crate) fn read_line(&mut self, port: Port) -> Option<Vec<u8>> {
        let line = self.input(port).and_then(Stream::line)?;
        if !matches!(port, Port::Named(_)) {
            self.dribble_typed(&line);
        }
        Some(line)
    }

    /// Finds one item with `scan`. Typed input gives the first item of a line, and drops the rest.
    fn scan_input<T>(
        &mut self,
        port: Port,
        mut scan: impl FnMut(&mut dyn Bytes) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        if let Port::Named(_) = port {
            return self.input(port).map_or(Ok(None), |stream| scan(stream));
        }
        while let Some(line) = self.read_line(port) {
            if let Some(item) = scan(&mut &line[..])? {
                return Ok(Some(item));
            }
        }
        Ok(None)
    }
}

pub fn read(name: Option<&Value>, cx: &mut Core) -> Result<Value> {
    let port = cx.input_port(name).inspect_err(|_| cx.library.set_error("LOGICAL_NAME_ERROR"))?;
    let mut scanner = Scanner::with_charset(cx.io.charset);
    let token = cx.scan_input(port, |source| scanner.token(source));
    scanner.report_faults(cx);
    Ok(cx.field_from(token, "READ_ERROR"))
}

pub fn read_number(name: Option<&Value>, cx: &mut Core) -> Result<Value> {
    let word = cx.scan_input(cx.input_port(name)?, |source| {
        while source.next_if(|byte| byte.is_ascii_whitespace()).is_some() {}
        let bytes = std::iter::from_fn(|| source.next().filter(|byte| !byte.is_ascii_whitespace()));
        Ok(Some(bytes.collect::<Vec<_>>()).filter(|word| !word.is_empty()))
    })?;
    let Some(word) = word else { return Ok(EOF) };
    let number = parse_number(&cx.io.charset.decode(&word)).map(|(number, _)| number);
    if number.is_none() {
        cx.library.set_error("READ_ERROR");
    }
    Ok(number.unwrap_or(Value::FALSE))
}

pub fn readline(name: Option<&Value>, cx: &mut Core) -> Result<Value> {
    let line = cx.read_line(cx.input_port(name)?);
    Ok(line.map_or(EOF, |line| Value::string(&cx.io.charset.decode(&line))))
}

pub fn get_char(name: Option<&Value>, cx: &mut Core) -> Result<i64> {
    Ok(cx.input(cx.input_port(name)?).and_then(Bytes::next).map_or(-1, i64::from))
}

pub fn unget_char(first: &Value, second: Option<i64>, cx: &mut Core) -> Result<i64> {
    let (port, code) = port_and_code("unget-char", first, second, cx)?;
    Ok(match cx.input(port) {
        Some(stream) if code != -1 => {
            stream.put_back(code as u8);
            i64::from(code as u8)
        }
        _ => -1,
    })
}
