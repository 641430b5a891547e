//! `format`, which follows C's `printf`.

use super::arithmetic::integer;
use super::output::is_nil;
use crate::core::Core;
use crate::core::value::{Decimal, Digits, TextBuilder, Types};
use crate::{Error, Result, Value};

/// The largest width or precision. Rust's own formatting takes no more.
const MAX_WIDTH: usize = 65_000;

pub fn format(name: &Value, template: &str, arguments: &[&Value], cx: &mut Core) -> Result<Value> {
    let port = if is_nil(name) {
        None
    } else {
        let Some(port) = cx.port_or_report(name) else { return Ok(Value::string("")) };
        Some(port)
    };
    let Some(text) = substitute(template, arguments) else {
        let bytes = interpret(template, arguments, cx)?;
        port.into_iter().for_each(|port| cx.write_to(port, |out| out.extend_from_slice(&bytes)));
        return Ok(str::from_utf8(&bytes).map_or_else(|_| with_stray_bytes(&bytes), Value::string));
    };
    if let Some(port) = port {
        cx.write_to(port, |out| out.extend_from_slice(text.text().as_bytes()));
    }
    Ok(text)
}

/// A string in which the bytes that spell no character are taken for Latin-1.
#[cold]
fn with_stray_bytes(bytes: &[u8]) -> Value {
    let characters = bytes
        .utf8_chunks()
        .flat_map(|it| it.valid().chars().chain(it.invalid().iter().map(|&byte| byte.into())));
    Value::string(&characters.collect::<String>())
}

/// The result of a template that has only `%s`, `%d` and `%n`, if it is short and is given just what those take.
#[inline]
fn substitute(template: &str, arguments: &[&Value]) -> Option<Value> {
    let (mut text, mut arguments) = (TextBuilder::new(), arguments.iter());
    let mut rest = text.push_until(template, b'%')?;
    while !rest.is_empty() {
        match rest.as_bytes().get(1)? {
            b'n' => text.push_str("\n"),
            b's' => text.push_text(arguments.next().filter(|argument| argument.is(Types::LEXEME))?),
            b'd' => text.push_integer(arguments.next()?.as_integer()?),
            _ => None,
        }?;
        rest = text.push_until(rest.get(2..)?, b'%')?;
    }
    arguments.next().is_none().then(|| text.to_value())
}

/// Gives bytes, since `%c` can write any.
#[inline(never)]
fn interpret(template: &str, arguments: &[&Value], cx: &mut Core) -> Result<Vec<u8>> {
    let wanted = Pieces(template).try_fold(0, |count, piece| -> Result<usize> {
        Ok(count + usize::from(matches!(piece?, Piece::Directive(_))))
    })?;
    if wanted != arguments.len() {
        return Err(Error::argument_count("format", wanted + 2, Some(wanted + 2), arguments.len() + 2));
    }

    let mut text = String::with_capacity(template.len() + 8 * wanted);
    let (mut arguments, mut high_bytes) = (arguments.iter().zip(3..), Vec::new());
    for piece in Pieces(template) {
        match piece? {
            Piece::Text(piece) => text.push_str(piece),
            Piece::Directive(directive) => {
                let Some((argument, position)) = arguments.next() else { break };
                match argument.arg(directive.types(), "format", position) {
                    Ok(argument) => {
                        directive.write(&mut text, argument);
                        let byte =
                            argument.as_integer().filter(|_| directive.conversion == b'c').map(|it| it as u8);
                        if let Some(byte @ 0x80..) = byte {
                            high_bytes.extend(text.rfind(char::from(byte)).map(|at| (at, byte)));
                        }
                    }
                    // CLIPS carries on after this one mistake.
                    Err(error) if directive.conversion == b'c' => {
                        cx.report(&error);
                        return Ok(Vec::new());
                    }
                    Err(error) => return Err(error),
                }
            }
        }
    }
    let mut bytes = text.into_bytes();
    // Each was written as the character of that number, which takes two bytes.
    high_bytes.into_iter().rev().for_each(|(at, byte)| drop(bytes.splice(at..at + 2, [byte])));
    Ok(bytes)
}

enum Piece<'a> {
    Text(&'a str),
    Directive(Directive),
}

/// What is left of a template.
struct Pieces<'a>(&'a str);

impl<'a> Iterator for Pieces<'a> {
    type Item = Result<Piece<'a>>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let (piece, len) = match self.0.as_bytes() {
            [] => return None,
            [b'%', b'%', ..] => (Piece::Text("%"), 2),
            [b'%', b'n', ..] => (Piece::Text("\n"), 2),
            [b'%', b'r', ..] => (Piece::Text("\r"), 2),
            [b'%', b't', ..] => (Piece::Text("\t"), 2),
            [b'%', b'v', ..] => (Piece::Text("\x0b"), 2),
            [b'%', rest @ ..] => match Directive::parse(rest) {
                Some((directive, len)) => (Piece::Directive(directive), 1 + len),
                None => return Some(Err(bad_directive(std::mem::take(&mut self.0)))),
            },
            bytes => {
                let len = bytes.iter().position(|&byte| byte == b'%').unwrap_or(bytes.len());
                (Piece::Text(&self.0[..len]), len)
            }
        };
        self.0 = &self.0[len..];
        Some(Ok(piece))
    }
}

#[cold]
fn bad_directive(rest: &str) -> Error {
    let start: String = rest.chars().take(12).collect();
    Error::new("IOFUN3", format!("format does not understand the directive at \"{start}\"."))
}

/// `%`, flags, a width, a precision and a conversion.
#[derive(Clone, Copy, Default)]
pub(crate) struct Directive {
    is_left_aligned: bool,
    pads_with_zeros: bool,
    is_alternate: bool,
    /// What a number that is not negative starts with.
    plus: &'static str,
    width: usize,
    precision: Option<usize>,
    conversion: u8,
}

impl Directive {
    /// The directive that follows a `%`, and its length.
    pub(crate) fn parse(bytes: &[u8]) -> Option<(Self, usize)> {
        let (mut directive, mut at) = (Self::default(), 0);
        loop {
            match bytes.get(at)? {
                b'-' => directive.is_left_aligned = true,
                b'0' => directive.pads_with_zeros = true,
                b'#' => directive.is_alternate = true,
                b'+' => directive.plus = "+",
                b' ' if directive.plus.is_empty() => directive.plus = " ",
                b' ' => {}
                _ => break,
            }
            at += 1;
        }
        let number = |at: &mut usize| {
            let mut digits = bytes[*at..].iter().take_while(|byte| byte.is_ascii_digit());
            digits.try_fold(0, |number, digit| {
                *at += 1;
                Some(10 * number + usize::from(digit - b'0')).filter(|&number| number <= MAX_WIDTH)
            })
        };
        directive.width = number(&mut at)?;
        if bytes.get(at) == Some(&b'.') {
            at += 1;
            directive.precision = Some(number(&mut at)?);
        }
        directive.conversion = *bytes.get(at).filter(|byte| b"doxufegsc".contains(byte))?;
        Some((directive, at + 1))
    }

    fn types(self) -> Types {
        match self.conversion {
            b's' => Types::LEXEME,
            b'c' => Types::LEXEME | Types::INTEGER,
            _ => Types::NUMBER,
        }
    }

    pub(crate) fn write(self, out: &mut String, argument: &Value) {
        match (self.conversion, argument.as_str()) {
            (b's', Some(text)) => self.write_text(out, text, self.precision),
            (_, Some(text)) => self.write_text(out, text, Some(1)),
            (b'c', None) => {
                let character = char::from(argument.to_i64() as u8);
                self.write_text(out, character.encode_utf8(&mut [0; 4]).trim_matches('\0'), None);
            }
            (b'f' | b'e' | b'g', None) => self.write_float(out, argument.to_number().to_f64()),
            (_, None) => self.write_integer(out, integer(argument.to_number())),
        }
    }

    fn write_text(self, out: &mut String, text: &str, limit: Option<usize>) {
        let end = limit.and_then(|limit| text.char_indices().nth(limit)).map_or(text.len(), |(at, _)| at);
        Self { pads_with_zeros: false, ..self }.pad(out, "", 0, &text[..end]);
    }

    fn write_integer(self, out: &mut String, integer: i64) {
        let (decimal, other) = (Digits::of(integer), self.in_unsigned_base(integer));
        let mut digits = other.as_deref().unwrap_or_else(|| decimal.as_str().trim_start_matches('-'));
        if integer == 0 && self.precision == Some(0) {
            digits = "";
        }
        let zeros = self.precision.unwrap_or(0).saturating_sub(digits.len());
        let prefix = match self.conversion {
            b'd' if integer < 0 => "-",
            b'd' => self.plus,
            b'x' if self.is_alternate && integer != 0 => "0x",
            b'o' if self.is_alternate && zeros == 0 && digits != "0" => "0",
            _ => "",
        };
        let pads_with_zeros = self.pads_with_zeros && self.precision.is_none();
        Self { pads_with_zeros, ..self }.pad(out, prefix, zeros, digits);
    }

    fn in_unsigned_base(self, integer: i64) -> Option<String> {
        match self.conversion {
            b'x' => Some(format!("{integer:x}")),
            b'o' => Some(format!("{integer:o}")),
            b'u' => Some(integer.cast_unsigned().to_string()),
            _ => None,
        }
    }

    fn write_float(self, out: &mut String, float: f64) {
        let sign = if float.is_sign_negative() { "-" } else { self.plus };
        if !float.is_finite() {
            let word = if float.is_nan() { "nan" } else { "inf" };
            return Self { pads_with_zeros: false, ..self }.pad(out, sign, 0, word);
        }
        let (float, precision) = (float.abs(), self.precision.unwrap_or(6));
        let (mut digits, exponent) = match self.conversion {
            b'f' => (fixed(float, precision), None),
            b'e' => scientific(float, precision),
            _ => match scientific(float, precision.max(1) - 1) {
                (_, Some(exponent)) if (-4..precision.max(1) as i32).contains(&exponent) => {
                    (fixed(float, (precision.max(1) as i32 - 1 - exponent) as usize), None)
                }
                other => other,
            },
        };
        if self.is_alternate && !digits.contains('.') {
            digits.push('.');
        } else if self.conversion == b'g' && !self.is_alternate && digits.contains('.') {
            digits.truncate(digits.trim_end_matches('0').trim_end_matches('.').len());
        }
        if let Some(exponent) = exponent {
            digits = format!("{digits}e{exponent:+03}");
        }
        self.pad(out, sign, 0, &digits);
    }

    /// Writes `prefix`, `zeros` and `body`, filled out to the width.
    fn pad(self, out: &mut String, prefix: &str, zeros: usize, body: &str) {
        if self.width == 0 && zeros == 0 {
            return out.extend([prefix, body]);
        }
        let fill = self.width.saturating_sub(prefix.len() + zeros + body.chars().count());
        let (before, zeros, after) = match (self.is_left_aligned, self.pads_with_zeros) {
            (true, _) => (0, zeros, fill),
            (false, true) => (0, zeros + fill, 0),
            (false, false) => (fill, zeros, 0),
        };
        out.extend(std::iter::repeat_n(' ', before));
        out.push_str(prefix);
        out.extend(std::iter::repeat_n('0', zeros));
        out.push_str(body);
        out.extend(std::iter::repeat_n(' ', after));
    }
}

fn fixed(float: f64, places: usize) -> String {
    Decimal::round(float, places).map_or_else(|| format!("{float:.places$}"), |decimal| decimal.to_string())
}

/// The mantissa, with `precision` digits after its point, and the exponent.
fn scientific(float: f64, precision: usize) -> (String, Option<i32>) {
    let text = format!("{float:.precision$e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, ""));
    (mantissa.to_owned(), exponent.parse().ok())
}
