//! How Gamma's atoms and forms are written, on which the compiler and the runtime must agree.

use super::Number;

/// The forms that are written as one character before their operand.
pub const PREFIXES: [(&str, &str); 3] = [("quote", "'"), ("backquote", "`"), ("comma", ",")];

const ESCAPES: [(char, char); 4] = [('n', '\n'), ('t', '\t'), ('f', '\x0c'), ('r', '\r')];

/// The text that a symbol is stored under, and back again. `t` and `nil` trade places with CLIPS's truth values.
pub fn stored_name(name: &str) -> &str {
    match name {
        "t" => "TRUE",
        "TRUE" => "t",
        "nil" => "FALSE",
        "FALSE" => "nil",
        _ => name,
    }
}

/// The operator that a form such as `+=` applies. `+++` and `---` are the postfix `++` and `--`.
pub fn updating_operator(form: &str) -> Option<&str> {
    match form {
        "++" | "+++" | "--" | "---" => Some(&form[..1]),
        "+=" | "-=" | "*=" | "/=" | "%=" | "&=" | "|=" | "^=" | "<<=" | ">>=" => form.strip_suffix('='),
        _ => None,
    }
}

/// What a character stands for after a backslash.
pub fn escaped(character: char) -> char {
    ESCAPES.iter().find(|(letter, _)| *letter == character).map_or(character, |(_, meant)| *meant)
}

/// The number that the whole of `text` spells. An integer keeps up to 63 bits.
pub fn unsigned_number(text: &str) -> Option<Number> {
    let (radix, digits) = match text.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (16, digits),
        Some(("0o" | "0O", digits)) => (8, digits),
        Some(("0b" | "0B", digits)) => (2, digits),
        _ => (10, text),
    };
    if !digits.starts_with(|first: char| first.is_digit(radix) || first == '.') {
        return None;
    }
    let real = || match radix {
        10 => digits.parse().ok(),
        _ => digits
            .chars()
            .try_fold(0.0, |sum, it| Some(sum * f64::from(radix) + f64::from(it.to_digit(radix)?))),
    };
    i64::from_str_radix(digits, radix).ok().map(Number::Integer).or_else(|| real().map(Number::Float))
}

pub fn ends_symbol(character: char) -> bool {
    character.is_whitespace() || "()[]\"'`,".contains(character)
}

pub fn write_string(out: &mut String, text: &str) {
    out.push('"');
    write_escaping(out, text, |character| character == '"');
    out.push('"');
}

pub fn write_symbol(out: &mut String, name: &str) {
    if unsigned_number(name.strip_prefix(['-', '+']).unwrap_or(name)).is_some() {
        out.push('\\');
    }
    write_escaping(out, name, ends_symbol);
}

fn write_escaping(out: &mut String, text: &str, is_special: impl Fn(char) -> bool) {
    for character in text.chars() {
        match ESCAPES.iter().find(|(_, meant)| *meant == character) {
            Some((letter, _)) => out.extend(['\\', *letter]),
            None if character == '\\' || is_special(character) => out.extend(['\\', character]),
            None => out.push(character),
        }
    }
}
