//! Reads CLIPS text at run time, as tokens or as whole forms, and writes values so that they read back.

mod scanner;
#[cfg(test)]
mod tests;
mod writer;

use std::fmt;

use clp_front::language::MAX_NESTING;

use crate::{Error, Kind, Result, Value};

pub(crate) use scanner::{Bytes, Scanner, parse_number};
pub(crate) use writer::Quoted;
pub use writer::Readable;

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Open,
    Close,
    /// A number, symbol, string or instance name.
    Constant(Value),
    /// `?name`, without its prefix. The wildcard `?` has an empty name.
    Variable(Box<str>),
    /// `$?name`, without its prefix. The wildcard `$?` has an empty name.
    MultiVariable(Box<str>),
    /// `?*name*`, without its prefix and stars.
    Global(Box<str>),
    /// `$?*name*`, without its prefix and stars.
    MultiGlobal(Box<str>),
    /// `&`, `|` or `~`.
    Connective(char),
    /// A control character.
    Unprintable,
}

impl Token {
    /// What the token is as data: anything but a constant becomes the symbol that spells it.
    pub fn into_value(self) -> Value {
        match self {
            Self::Constant(value) => value,
            other => Value::symbol(&other.to_string()),
        }
    }
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Open => f.write_str("("),
            Self::Close => f.write_str(")"),
            Self::Constant(value) => Readable(value).fmt(f),
            Self::Variable(name) => write!(f, "?{name}"),
            Self::MultiVariable(name) => write!(f, "$?{name}"),
            Self::Global(name) => write!(f, "?*{name}*"),
            Self::MultiGlobal(name) => write!(f, "$?*{name}*"),
            Self::Connective(connective) => connective.fmt(f),
            Self::Unprintable => f.write_str("<<<unprintable character>>>"),
        }
    }
}

/// A token other than a parenthesis, or a list of forms.
#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    Atom(Token),
    List(Vec<Form>),
}

impl Form {
    pub fn as_constant(&self) -> Option<&Value> {
        match self {
            Self::Atom(Token::Constant(value)) => Some(value),
            _ => None,
        }
    }

    pub fn as_symbol(&self) -> Option<&str> {
        self.as_constant().filter(|value| value.kind() == Kind::Symbol).map(Value::text)
    }

    pub fn as_list(&self) -> Option<&[Self]> {
        match self {
            Self::List(forms) => Some(forms),
            Self::Atom(_) => None,
        }
    }
}

/// Reads from a string.
pub struct Reader<'a> {
    text: &'a str,
    rest: &'a [u8],
    scanner: Scanner,
    reads_escapes: bool,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, rest: text.as_bytes(), scanner: Scanner::default(), reads_escapes: false }
    }

    /// Like `new`, but its forms may hold the escapes that [`Readable`] writes.
    pub fn of_saved_file(text: &'a str) -> Self {
        Self { reads_escapes: true, ..Self::new(text) }
    }

    /// The next token, or `None` at the end.
    pub fn token(&mut self) -> Result<Option<Token>> {
        self.scanner.token(&mut self.rest)
    }

    /// The next form, or `None` at the end.
    pub fn form(&mut self) -> Result<Option<Form>> {
        let mut open: Vec<Vec<Form>> = Vec::new();
        loop {
            let form = match self.token()? {
                None if open.is_empty() => return Ok(None),
                None => return Err(Error::new("EXPRNPSR2", "The text ends before a closing parenthesis.")),
                Some(Token::Open) if open.len() == MAX_NESTING => {
                    return Err(Error::new("LIMIT1", format!("Forms nest more than {MAX_NESTING} deep.")));
                }
                Some(Token::Open) => {
                    open.push(Vec::new());
                    continue;
                }
                Some(Token::Close) => match open.pop() {
                    Some(forms) => Form::List(forms),
                    None => return Err(Error::new("EXPRNPSR2", "A closing parenthesis has no opening one.")),
                },
                Some(Token::Connective('&')) if self.reads_escapes => {
                    Form::Atom(Token::Constant(self.escape()?))
                }
                Some(token) => Form::Atom(token),
            };
            match open.last_mut() {
                Some(forms) => forms.push(form),
                None => return Ok(Some(form)),
            }
        }
    }

    /// The rest of an escape, after its `&`.
    fn escape(&mut self) -> Result<Value> {
        let value = match (self.token()?, self.token()?) {
            (Some(Token::Constant(kind)), Some(Token::Constant(text))) if text.kind() == Kind::String => {
                writer::unescape(kind.text(), text.text())
            }
            _ => None,
        };
        value.ok_or_else(|| {
            Error::new("PRNTUTIL2", "An & must start an escape, such as &SYMBOL\"two words\".")
        })
    }

    /// The line that reading has reached, counted from one. It takes a pass over the text.
    pub fn line(&self) -> usize {
        let read = &self.text.as_bytes()[..self.text.len() - self.rest.len()];
        1 + read.iter().filter(|&&byte| byte == b'\n').count()
    }

    /// Shows the faults that reading carried on after: an unclosed string, or an integer out of range.
    pub(crate) fn report_faults(&mut self, cx: &mut crate::core::Core) {
        self.scanner.report_faults(cx);
    }
}
