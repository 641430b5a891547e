//! Cuts bytes into tokens.

use std::num::IntErrorKind;

use super::Token;
use crate::core::Core;
use crate::core::io::Charset;
use crate::{Error, Result, Value};

/// The longest token, which keeps an endless one from taking all memory.
const MAX_TOKEN_BYTES: usize = 256 << 20;

/// A source that shows one byte ahead.
pub(crate) trait Bytes {
    fn peek(&mut self) -> Option<u8>;
    fn next(&mut self) -> Option<u8>;

    #[inline]
    fn next_if(&mut self, wanted: fn(u8) -> bool) -> Option<u8> {
        if wanted(self.peek()?) { self.next() } else { None }
    }
}

impl Bytes for &[u8] {
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        self.first().copied()
    }

    #[inline]
    fn next(&mut self) -> Option<u8> {
        self.split_off_first().copied()
    }
}

#[derive(Default)]
pub(crate) struct Scanner {
    charset: Charset,
    spelling: Vec<u8>,
    has_unclosed_string: bool,
    has_clamped_integer: bool,
}

impl Scanner {
    /// For bytes that may not be UTF-8.
    pub(crate) fn with_charset(charset: Charset) -> Self {
        Self { charset, ..Self::default() }
    }

    /// The next token, or `None` at the end. Nothing after the token is consumed.
    pub(crate) fn token(&mut self, source: &mut (impl Bytes + ?Sized)) -> Result<Option<Token>> {
        self.spelling.clear();
        let first = loop {
            match source.next() {
                None => return Ok(None),
                Some(b';') => while source.next_if(|byte| !matches!(byte, b'\n' | b'\r')).is_some() {},
                Some(byte) if byte.is_ascii_whitespace() => {}
                Some(byte) => break byte,
            }
        };
        Ok(Some(match first {
            b'(' => Token::Open,
            b')' => Token::Close,
            b'&' | b'|' | b'~' => Token::Connective(char::from(first)),
            b'"' => self.string(source)?,
            _ if first.is_ascii_control() => Token::Unprintable,
            _ => {
                self.keep(first)?;
                while let Some(byte) =
                    source.next_if(continues_word).or_else(|| self.rest_of_character(source))
                {
                    self.keep(byte)?;
                }
                self.word()?
            }
        }))
    }

    #[inline]
    fn rest_of_character(&self, source: &mut (impl Bytes + ?Sized)) -> Option<u8> {
        let is_due = self.charset.ends_inside_character(&self.spelling);
        is_due.then(|| source.next_if(|byte| matches!(byte, b'|' | b'~')))?
    }

    #[inline]
    fn keep(&mut self, byte: u8) -> Result<()> {
        if self.spelling.len() == MAX_TOKEN_BYTES {
            return Err(Error::new("LIMIT1", "A token is longer than 256 MiB."));
        }
        self.spelling.push(byte);
        Ok(())
    }

    fn string(&mut self, source: &mut (impl Bytes + ?Sized)) -> Result<Token> {
        loop {
            let byte = match source.next() {
                Some(b'"') => break,
                Some(b'\\') if !self.charset.ends_inside_character(&self.spelling) => source.next(),
                other => other,
            };
            let Some(byte) = byte else {
                self.has_unclosed_string = true;
                break;
            };
            self.keep(byte)?;
        }
        Ok(Token::Constant(Value::string(&self.charset.decode(&self.spelling))))
    }

    fn word(&mut self) -> Result<Token> {
        let word = self.charset.decode(&self.spelling);
        if let Some(name) = word.strip_prefix('?') {
            return variable(name, Token::Variable, Token::Global);
        }
        if let Some(name) = word.strip_prefix("$?") {
            return variable(name, Token::MultiVariable, Token::MultiGlobal);
        }
        Ok(Token::Constant(if let Some((number, is_clamped)) = parse_number(&word) {
            self.has_clamped_integer |= is_clamped;
            number
        } else if let Some(name) = between(&word, '[', ']') {
            Value::instance_name(name)
        } else {
            Value::symbol(&word)
        }))
    }

    pub(crate) fn report_faults(&mut self, cx: &mut Core) {
        if std::mem::take(&mut self.has_clamped_integer) {
            cx.warn(&Error::new("SCANNER1", "An integer is beyond 64 bits; the nearest one stands in."));
        }
        if std::mem::take(&mut self.has_unclosed_string) {
            cx.report(&Error::new("SCANNER1", "The text ends inside a string."));
        }
    }
}

#[inline]
fn continues_word(byte: u8) -> bool {
    !byte.is_ascii_control() && !matches!(byte, b' ' | b'"' | b'(' | b')' | b'&' | b'|' | b'~' | b'<' | b';')
}

/// Whether `name` is read as one token, which is the symbol of that name.
pub(super) fn spells_symbol(name: &str) -> bool {
    let [first, others @ ..] = name.as_bytes() else { return false };
    (*first == b'<' || continues_word(*first))
        && others.iter().copied().all(continues_word)
        && !name.starts_with('?')
        && !name.starts_with("$?")
        && between(name, '[', ']').is_none()
        && parse_number(name).is_none()
}

/// Whether `[name]` is read as one token, which is that instance name.
pub(super) fn spells_instance_name(name: &str) -> bool {
    !name.is_empty() && name.bytes().all(continues_word)
}

fn between(text: &str, open: char, close: char) -> Option<&str> {
    text.strip_prefix(open)?.strip_suffix(close).filter(|inner| !inner.is_empty())
}

fn variable(name: &str, local: fn(Box<str>) -> Token, global: fn(Box<str>) -> Token) -> Result<Token> {
    match name.chars().next() {
        Some(first) if first.is_ascii() && !first.is_ascii_alphabetic() && first != '*' => {
            Err(Error::new("SCANNER2", format!("The name of a variable cannot start with {first}.")))
        }
        _ => Ok(between(name, '*', '*').map_or_else(|| local(name.into()), |name| global(name.into()))),
    }
}

/// The number that a word spells, and whether it had to be clamped to 64 bits.
pub(crate) fn parse_number(word: &str) -> Option<(Value, bool)> {
    // Rust's grammar is CLIPS's, but for `inf` and `nan`.
    let digits = word.strip_prefix(['+', '-']).unwrap_or(word);
    if !digits.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
        return None;
    }
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return word.parse().ok().map(|float| (Value::float(float), false));
    }
    Some(match word.parse() {
        Ok(integer) => (Value::integer(integer), false),
        Err(error) if *error.kind() == IntErrorKind::NegOverflow => (Value::integer(i64::MIN), true),
        Err(_) => (Value::integer(i64::MAX), true),
    })
}
