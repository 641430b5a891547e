//! Lays a construct out as CLIPS's `ppdefrule` and its kin do, stray blanks included.
//!
//! It works on bare lists, since only a few words of a construct matter to its layout.

use super::{Lexeme, lexemes, unescape};

const STEP: usize = 3;
/// The width of `(and `.
const ELEMENT_STEP: usize = 5;
/// The width of `(assert ` and of `(object `.
const WORD_STEP: usize = 8;

/// `text` is one construct of `module` that has been checked, or one global's `?*name* = value`.
pub fn pretty(text: &str, module: &str) -> String {
    let mut printer = Printer { out: String::new(), indent: STEP };
    match &items(&mut lexemes(text).map(|(lexeme, range)| (lexeme, &text[range])))[..] {
        [Item::List(construct)] => printer.construct(construct, module),
        assignment => {
            printer.out = format!("(defglobal {module}");
            printer.beside(assignment);
        }
    }
    printer.out + ")\n"
}

enum Item<'t> {
    Atom(&'t str),
    List(Vec<Item<'t>>),
}

/// The items up to the end of the list that is open.
fn items<'t>(lexemes: &mut impl Iterator<Item = (Lexeme, &'t str)>) -> Vec<Item<'t>> {
    let next = || match lexemes.next()? {
        (Lexeme::Open, _) => Some(Item::List(items(lexemes))),
        (Lexeme::Close, _) => None,
        (_, text) => Some(Item::Atom(text)),
    };
    std::iter::from_fn(next).collect()
}

impl<'t> Item<'t> {
    /// Empty for a list.
    fn text(&self) -> &'t str {
        if let Self::Atom(text) = self { text } else { "" }
    }

    /// Empty for an atom.
    fn list(&self) -> &[Self] {
        if let Self::List(items) = self { items } else { &[] }
    }
}

fn head<'t>(items: &[Item<'t>]) -> &'t str {
    items.first().map_or("", Item::text)
}

/// The first `count` items, or as many as there are, and the rest.
fn cut<'i, 't>(items: &'i [Item<'t>], count: usize) -> (&'i [Item<'t>], &'i [Item<'t>]) {
    items.split_at(count.min(items.len()))
}

struct Printer {
    out: String,
    indent: usize,
}

impl Printer {
    fn construct(&mut self, items: &[Item], module: &str) {
        let [Item::Atom(keyword), Item::Atom(name), rest @ ..] = items else { return self.open(items) };
        let name = name.split_once("::").map_or(*name, |(_, name)| name);
        self.out += &if *keyword == "defmodule" {
            format!("({keyword} {name}")
        } else {
            format!("({keyword} {module}::{name}")
        };
        let is_heading = |item: &&Item| match keyword {
            &"defrule" => item.text().starts_with('"'),
            _ => matches!(item, Item::Atom(_)),
        };
        let (heading, parts) = cut(rest, rest.iter().take_while(is_heading).count());
        self.beside(heading);
        match (*keyword, parts) {
            ("defrule", _) => {
                let (elements, actions) = cut(parts, parts.iter().take_while(|it| it.text() != "=>").count());
                self.elements(elements, true);
                self.below(actions, Self::expression);
            }
            ("deffunction" | "defmessage-handler", [parameters, actions @ ..]) => {
                // A handler leaves room for the type that it does not name.
                if matches!(heading, [_, comment] if comment.text().starts_with('"')) {
                    self.out.push(' ');
                }
                self.new_line();
                self.plain(parameters);
                self.below(actions, Self::expression);
            }
            ("defmethod", [parameters, actions @ ..]) => {
                self.new_line();
                self.out.push('(');
                self.indented(1, |it| it.column(parameters.list(), Self::plain));
                self.out.push(')');
                self.below(actions, Self::expression);
            }
            ("defclass", _) => self.below(parts, |it, part| match head(part.list()) {
                "slot" | "multislot" | "single-slot" => it.hanging(part.list(), 2, Self::plain),
                _ => it.plain(part),
            }),
            ("definstances", _) => self.below(parts, |it, instance| it.instance(instance.list())),
            _ => self.below(parts, Self::plain),
        }
    }

    /// One on each line, the first of them on a new one if `breaks_first`.
    fn elements(&mut self, mut items: &[Item], mut breaks_first: bool) {
        while let [first, rest @ ..] = items {
            if std::mem::replace(&mut breaks_first, true) {
                self.new_line();
            }
            items = match (first, rest) {
                (Item::Atom(variable), [arrow, pattern, rest @ ..]) => {
                    self.out += &format!("{variable} {} ", arrow.text());
                    self.element(pattern);
                    rest
                }
                _ => {
                    self.element(first);
                    rest
                }
            };
        }
    }

    fn element(&mut self, element: &Item) {
        let (keyword, (_, inner)) = (head(element.list()), cut(element.list(), 1));
        match keyword {
            "and" | "or" | "not" | "exists" | "forall" | "logical" => {
                let fits = keyword.len() <= "and".len();
                self.out += &if fits { format!("({keyword:<4}") } else { format!("({keyword}") };
                self.indented(ELEMENT_STEP, |it| it.elements(inner, !fits));
            }
            "object" => {
                self.out += "(object ";
                self.indented(WORD_STEP, |it| it.column(inner, Self::pattern));
            }
            "test" | "declare" => return self.plain(element),
            _ => return self.pattern(element),
        }
        self.out.push(')');
    }

    /// No blank stands beside `&` or `|`, or after `~`, `:` or `=`.
    fn pattern(&mut self, pattern: &Item) {
        self.out.push('(');
        let mut previous = "~";
        for item in pattern.list() {
            let is_computed = matches!((previous, item), (":" | "=", Item::List(_)));
            if !is_computed && !matches!(previous, "&" | "|" | "~") && !matches!(item.text(), "&" | "|") {
                self.out.push(' ');
            }
            match item {
                Item::List(_) if !is_computed => self.pattern(item),
                _ => self.expression(item),
            }
            previous = item.text();
        }
        self.out.push(')');
    }

    fn expression(&mut self, item: &Item) {
        let items = item.list();
        let is_do = |at: usize| items.get(at).is_some_and(|it| it.text() == "do");
        let has_range = items.get(1).is_some_and(|it| head(it.list()).starts_with('?'));
        match head(items) {
            "progn" | "try" | "object-pattern-match-delay" => self.hanging(items, 1, Self::expression),
            "if" => self.hanging(items, 2, Self::expression),
            "foreach" => self.hanging(items, 3, Self::expression),
            "with-open-file" => self.hanging(items, 2, Self::expression),
            "loop-for-count" | "progn$" if has_range => {
                let (heading, rest) = cut(items, 2);
                let (word, actions) = cut(rest, usize::from(is_do(2) && head(items) != "progn$"));
                self.open(heading);
                self.out.push(' ');
                self.beside(word);
                self.close_below(actions, Self::expression);
            }
            "progn$" => self.hanging(items, 2, Self::expression),
            "while" | "loop-for-count" => self.hanging(items, 2 + usize::from(is_do(2)), Self::expression),
            "switch" => {
                let (heading, cases) = cut(items, 2);
                self.indented(STEP, |it| it.open(heading));
                self.close_below(cases, Self::case);
            }
            "assert" => {
                self.out += "(assert ";
                self.indented(WORD_STEP, |it| it.column(&items[1..], Self::plain));
                self.out.push(')');
            }
            name if is_query(name) => self.hanging(items, 2, Self::expression),
            name if name.ends_with("make-instance") => self.instance(items),
            name if is_instance_change(name) => {
                let names_copy =
                    name.contains("duplicate") && items.get(2).is_some_and(|it| it.text() == "to");
                let (heading, slots) = cut(items, if names_copy { 4 } else { 2 });
                self.open(heading);
                self.out += if names_copy { "" } else { " " };
                self.close_below(slots, Self::plain);
            }
            _ => self.plain(item),
        }
    }

    fn case(&mut self, case: &Item) {
        match case.list() {
            [Item::Atom("default"), actions @ ..] => {
                self.out += "(default ";
                self.close_below(actions, Self::expression);
            }
            items => self.hanging(items, 3, Self::expression),
        }
    }

    /// The slots come after `of` and the class.
    fn instance(&mut self, items: &[Item]) {
        let of = items.iter().take(3).rposition(|item| item.text() == "of").unwrap_or_default();
        self.hanging(items, of + 2, Self::plain);
    }

    /// An atom, or a list on one line whatever its first word.
    fn plain(&mut self, item: &Item) {
        match item {
            Item::Atom(text) => self.out += &atom(text),
            Item::List(items) => {
                self.open(items);
                self.out.push(')');
            }
        }
    }

    /// A list with `count` items on its first line, and each of the others on a line of its own.
    fn hanging(&mut self, items: &[Item], count: usize, print: fn(&mut Self, &Item)) {
        let (heading, rest) = cut(items, count);
        self.open(heading);
        self.close_below(rest, print);
    }

    fn open(&mut self, items: &[Item]) {
        let (first, rest) = cut(items, 1);
        self.out.push('(');
        first.iter().for_each(|item| self.expression(item));
        self.beside(rest);
    }

    fn close_below(&mut self, items: &[Item], print: fn(&mut Self, &Item)) {
        self.indented(STEP, |it| it.below(items, print));
        self.out.push(')');
    }

    /// In a fact, as in a pattern, `=` stands right before its call. A global's `=` has a blank.
    fn beside(&mut self, items: &[Item]) {
        for (at, item) in items.iter().enumerate() {
            let is_computed = matches!(&items[..=at], [.., Item::Atom("="), Item::List(_)]);
            let is_assigned = at == 2 && self.out.starts_with("(defglobal");
            self.out += if is_computed && !is_assigned { "" } else { " " };
            self.expression(item);
        }
    }

    fn below(&mut self, items: &[Item], print: fn(&mut Self, &Item)) {
        for item in items {
            self.new_line();
            print(self, item);
        }
    }

    /// The first here, and the others below it.
    fn column(&mut self, items: &[Item], print: fn(&mut Self, &Item)) {
        let (first, rest) = cut(items, 1);
        first.iter().for_each(|item| print(self, item));
        self.below(rest, print);
    }

    fn indented(&mut self, step: usize, print: impl FnOnce(&mut Self)) {
        self.indent += step;
        print(self);
        self.indent -= step;
    }

    fn new_line(&mut self) {
        self.out.push('\n');
        self.out.extend(std::iter::repeat_n(' ', self.indent));
    }
}

fn is_query(name: &str) -> bool {
    let forms = ["any-_p", "find-_", "find-all-_s", "do-for-_", "do-for-all-_s", "delayed-do-for-all-_s"];
    forms.contains(&&*name.replace("fact", "_").replace("instance", "_"))
}

fn is_instance_change(name: &str) -> bool {
    let name = name.trim_start_matches("active-").trim_start_matches("message-");
    matches!(name, "initialize-instance" | "modify-instance" | "duplicate-instance")
}

/// Numbers and strings are shown as their values print, not as they were written.
fn atom(text: &str) -> String {
    let is_number =
        text.trim_start_matches(['+', '-']).starts_with(|first: char| first.is_ascii_digit() || first == '.');
    match (text.parse::<i128>(), text.parse::<f64>()) {
        (Ok(integer), _) => integer.clamp(i64::MIN.into(), i64::MAX.into()).to_string(),
        (_, Ok(number)) if is_number && number.is_finite() => float(number),
        _ if text.starts_with('"') && text.len() > 1 => {
            let contents = unescape(&text[1..text.len() - 1], |character| character);
            format!("\"{}\"", contents.replace('\\', "\\\\").replace('"', "\\\""))
        }
        _ => text.into(),
    }
}

/// With 15 significant digits.
fn float(float: f64) -> String {
    let scientific = format!("{float:.14e}");
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or_default();
    match (exponent.parse().unwrap_or(0), scientific.parse().unwrap_or(float)) {
        (-4..15, rounded) => format!("{rounded:?}"),
        (exponent, _) => format!("{}e{exponent:+03}", mantissa.trim_end_matches('0').trim_end_matches('.')),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each is as CLIPS 6.4.2 printed it.
    const PRINTED: &str = include_str!("../../tests/pretty-printed.txt");

    #[test]
    fn constructs_are_laid_out_as_in_clips() {
        for expected in PRINTED.split_terminator("\n\n") {
            let squeezed = Vec::from_iter(expected.split_whitespace()).join("  ").replacen("MAIN::", "", 1);
            assert_eq!(pretty(&squeezed, "MAIN"), format!("{expected}\n"));
        }
    }

    #[test]
    fn atoms_are_shown_as_their_values() {
        let printed = pretty(r#"?*x* = (create$ 1.50 +4 1e3 1e30 0.1234567890123456789 "a\"\n" inf)"#, "M");
        assert_eq!(
            printed,
            "(defglobal M ?*x* = (create$ 1.5 4 1000.0 1e+30 0.123456789012346 \"a\\\"n\" inf))\n"
        );
    }
}
