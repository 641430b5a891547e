//! How values print. Nothing here recurses, so a list of any depth can be printed.

use std::collections::BTreeSet;

use super::cell::Cell;
use super::class::Class;
use super::function::Function;
use super::list::{as_pair, list_of};
use super::read::read;
use super::{NIL, caddr, cadr, car, cdddr, cdr, cons, name_of};
use crate::context::Context;
use crate::core::builtins::format::Directive;
use crate::{Kind, Value};
use clp_front::table::gamma::{PREFIXES, public_name, write_string, write_symbol};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// As `princ` shows it.
    Bare,
    /// As `print` does.
    Readable,
}

/// Something that is still to be written.
pub(super) enum Piece {
    Text(&'static str),
    Value(Value),
    /// What follows an element of a list.
    Tail(Value),
    /// The end of the cell with this address.
    End(u64),
}

pub fn princ(values: &[&Value], cx: &mut Context) -> bool {
    cx.print(&joined(values, Style::Bare));
    true
}

pub fn print(values: &[&Value], cx: &mut Context) -> bool {
    cx.print(&joined(values, Style::Readable));
    true
}

pub fn terpri(cx: &mut Context) -> bool {
    cx.print("\n");
    true
}

/// The first value grows in place if it is a string that nothing else holds.
pub fn string(first: Option<Value>, others: &[&Value]) -> Value {
    let mut text = match first {
        Some(first) if first.kind() == Kind::String => first,
        first => first.map(|first| rendered(&first, Style::Bare)).unwrap_or_default().into(),
    };
    for &value in others {
        match value.kind() {
            Kind::String => text.push_str(value.text()),
            _ => text.push_str(&rendered(value, Style::Bare)),
        }
    }
    text
}

pub(crate) fn print_result(value: &Value, cx: &mut Context) {
    if value.kind() != Kind::Void {
        print(&[value], cx);
        terpri(cx);
    }
}

pub(super) fn rendered(value: &Value, style: Style) -> String {
    joined(&[value], style)
}

fn joined(values: &[&Value], style: Style) -> String {
    let mut out = String::new();
    for &value in values {
        match Cell::of(value) {
            Some(_) => write(&mut out, vec![Piece::Value(value.clone())], style),
            None => write_atom(&mut out, value, style),
        }
    }
    out
}

/// A cell that is met again inside itself is written as `...`.
pub(super) fn write(out: &mut String, mut pending: Vec<Piece>, style: Style) {
    pending.reverse();
    let mut open = BTreeSet::new();
    while let Some(piece) = pending.pop() {
        let (value, is_tail) = match piece {
            Piece::Value(value) => (value, false),
            Piece::Tail(value) => (value, true),
            Piece::Text(text) => {
                out.push_str(text);
                continue;
            }
            Piece::End(address) => {
                open.remove(&address);
                continue;
            }
        };
        if is_tail && as_pair(&value).is_none() {
            if value != NIL {
                pending.extend([Piece::Value(value), Piece::Text(" . ")]);
            }
            continue;
        }
        if is_tail {
            out.push(' ');
        }
        let Some(cell) = Cell::of(&value) else {
            write_atom(out, &value, style);
            continue;
        };
        if cell.slots().is_some() {
            if !open.insert(value.bits()) {
                out.push_str("...");
                continue;
            }
            pending.push(Piece::End(value.bits()));
        }
        match cell {
            Cell::Pair(pair) if is_tail => {
                pending.extend([Piece::Tail(pair.part(1)), Piece::Value(pair.part(0))])
            }
            _ => pending.extend(contents(cell).into_iter().rev()),
        }
    }
}

pub(super) fn contents(cell: &Cell) -> Vec<Piece> {
    let between = |start, values: Vec<Value>, end| {
        let spaced = values.into_iter().flat_map(|value| [Piece::Text(" "), Piece::Value(value)]).skip(1);
        [Piece::Text(start)].into_iter().chain(spaced).chain([Piece::Text(end)]).collect()
    };
    let named = |name| vec![Piece::Text("(defun "), Piece::Text(name), Piece::Text(" ...)")];
    match cell {
        Cell::Pair(pair) => {
            let (first, rest) = (pair.part(0), pair.part(1));
            let takes_one = as_pair(&rest).is_some() && cdr(&rest) == NIL;
            match PREFIXES.iter().find(|(name, _)| takes_one && name_of(&first) == Some(name)) {
                Some((_, prefix)) if !has_slots(&rest) => vec![Piece::Text(prefix), Piece::Value(car(&rest))],
                _ => vec![Piece::Text("("), Piece::Value(first), Piece::Tail(rest), Piece::Text(")")],
            }
        }
        Cell::Array(slots) => between("[", slots.to_vec(), "]"),
        Cell::Instance { class, fields } => {
            let Some(class) = Class::of(class) else { return Vec::new() };
            let fields =
                class.fields.iter().zip(fields.to_vec()).map(|(name, value)| cons(name.clone(), value));
            between("{", [class.name.clone()].into_iter().chain(fields).collect(), "}")
        }
        Cell::Class(class) => {
            let parent = Class::of(class.parent()).map_or(NIL, |parent| parent.name.clone());
            between("(defclass ", vec![class.name.clone(), parent, list_of(&class.fields)], ")")
        }
        Cell::Function(Function::Compiled(definition)) => {
            read(definition.source).map_or_else(|_| named(definition.name), defun)
        }
        Cell::Function(Function::Interpreted(form)) => defun(form.clone()),
        Cell::Function(Function::Library(builtin)) => named(public_name(*builtin)),
        Cell::Function(Function::Unevaluating(name)) => named(name),
    }
}

/// An empty list of arguments is written `()`, not `nil`.
fn defun(form: Value) -> Vec<Piece> {
    if caddr(&form) != NIL || name_of(&car(&form)) != Some("defun") {
        return vec![Piece::Value(form)];
    }
    let (name, body) = (Piece::Value(cadr(&form)), Piece::Tail(cdddr(&form)));
    vec![Piece::Text("(defun "), name, Piece::Text(" ()"), body, Piece::Text(")")]
}

/// Whether a cycle may pass through the value, which then must not be skipped.
fn has_slots(value: &Value) -> bool {
    Cell::of(value).and_then(Cell::slots).is_some()
}

fn write_atom(out: &mut String, atom: &Value, style: Style) {
    match (atom.kind(), style) {
        (Kind::String, Style::Bare) => out.push_str(atom.text()),
        (Kind::String, Style::Readable) => write_string(out, atom.text()),
        (Kind::Symbol, Style::Bare) => out.extend(name_of(atom)),
        (Kind::Symbol, Style::Readable) => write_symbol(out, name_of(atom).unwrap_or_default()),
        (Kind::Float, _) if atom.to_f64().is_nan() => out.push_str("nan"),
        (Kind::Float, _) => Directive::parse(b".20g").into_iter().for_each(|(it, _)| it.write(out, atom)),
        _ => out.push_str(&atom.to_string()),
    }
}
