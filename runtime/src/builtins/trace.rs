//! `watch` and its kin, and the traces of functions, methods and globals.

use super::generic::Signature;
use crate::catalogue::{Listed, Scope};
use crate::context::Context;
use crate::program::{Construct, ConstructKind, Global};
use crate::watch::{TracedCall, WatchItem};
use crate::{Error, Kind, Multifield, Result, Value};

pub fn watch(item: &str, subjects: &[&Value], cx: &mut Context) -> Result<()> {
    switch("watch", item, subjects, true, cx).map(|()| cx.note_watching())
}

pub fn unwatch(item: &str, subjects: &[&Value], cx: &mut Context) -> Result<()> {
    switch("unwatch", item, subjects, false, cx)
}

fn switch(function: &str, item: &str, subjects: &[&Value], is_on: bool, cx: &mut Context) -> Result<()> {
    if item == "all" {
        no_subjects(function, subjects)?;
        WatchItem::ALL.iter().for_each(|&(item, ..)| cx.watch.set(item, is_on));
        return Ok(());
    }
    let item = item_named(function, item)?;
    if subjects.is_empty() {
        cx.watch.set(item, is_on);
    }
    for (construct, part) in find_subjects(function, item, subjects, cx)? {
        cx.watch.set_part(item, construct.index, part, is_on);
    }
    Ok(())
}

fn item_named(function: &str, name: &str) -> Result<WatchItem> {
    WatchItem::named(name).ok_or_else(|| Error::argument_value(function, 1, "something that can be watched"))
}

fn no_subjects(function: &str, subjects: &[&Value]) -> Result<()> {
    if subjects.is_empty() {
        Ok(())
    } else {
        Err(Error::argument_count(function, 1, Some(1), 1 + subjects.len()))
    }
}

/// The constructs named after a watch item, each with the method or handler that follows it.
fn find_subjects(
    function: &str,
    item: WatchItem,
    subjects: &[&Value],
    cx: &Context,
) -> Result<Vec<(Listed, Vec<Value>)>> {
    let Some(kind) = item.construct_kind() else {
        return no_subjects(function, subjects).map(|()| Vec::new());
    };
    let mut subjects = subjects.iter().copied().zip(2..).peekable();
    let mut found = Vec::new();
    while let Some((name, position)) = subjects.next() {
        let construct = (name.kind() == Kind::Symbol).then(|| cx.find_construct(kind, name.text())).flatten();
        let wanted =
            || Error::argument_value(function, position, &format!("the name of a {}", kind.keyword()));
        let construct = construct.ok_or_else(wanted)?;
        let mut part = Vec::new();
        if item == WatchItem::MessageHandlers {
            part.extend(subjects.by_ref().take(2).map(|(word, _)| word.clone()));
        } else if item == WatchItem::Methods
            && let Some((index, position)) = subjects.next()
        {
            if !cx.methods(construct.index).iter().any(|method| index.as_integer() == Some(method.index)) {
                return Err(Error::argument_value(function, position, "the index of a method"));
            }
            part.push(index.clone());
        }
        found.push((Listed::from(&construct), part));
    }
    Ok(found)
}

pub fn get_watch_item(item: &str, cx: &mut Context) -> Result<bool> {
    Ok(item != "all" && cx.watches(item_named("get-watch-item", item)?))
}

pub fn list_watch_items(item: Option<&str>, subjects: &[&Value], cx: &mut Context) -> Result<()> {
    const FUNCTION: &str = "list-watch-items";
    let Some(item) = item else {
        WatchItem::ALL.iter().for_each(|&(item, ..)| print_setting(item, cx));
        return Ok(());
    };
    let item = item_named(FUNCTION, item)?;
    print_setting(item, cx);
    for (construct, part) in find_subjects(FUNCTION, item, subjects, cx)? {
        settings(item, &construct.view(), &part, cx)
            .iter()
            .for_each(|line| cx.print_fmt(format_args!("{line}\n")));
    }
    if let (Some(kind), []) = (item.construct_kind(), subjects) {
        cx.print_constructs(kind, Scope::All, &|cx, construct| settings(item, construct, &[], cx));
    }
    Ok(())
}

fn setting(name: &str, is_on: bool) -> String {
    format!("{name} = {}", if is_on { "on" } else { "off" })
}

fn print_setting(item: WatchItem, cx: &mut Context) {
    let line = setting(item.name(), cx.watches(item));
    cx.print_fmt(format_args!("{line}\n"));
}

/// A line for the construct, or for each of its parts that starts with `wanted`.
fn settings(item: WatchItem, construct: &Construct<'_>, wanted: &[Value], cx: &Context) -> Vec<String> {
    parts(item, construct, cx)
        .into_iter()
        .filter(|(_, part)| part.starts_with(wanted))
        .map(|(label, part)| setting(&label, cx.watches_part(item, construct.index, &part)))
        .collect()
}

/// What can be watched in a construct, each with its label.
fn parts(item: WatchItem, construct: &Construct<'_>, cx: &Context) -> Vec<(String, Vec<Value>)> {
    let name = construct.name;
    match item {
        WatchItem::Methods => cx
            .methods(construct.index)
            .iter()
            .map(|it| (format!("{name} {}", Signature(it)), vec![it.index.into()]))
            .collect(),
        WatchItem::MessageHandlers => cx.handlers_to_watch(construct.index),
        _ => vec![(name.to_owned(), Vec::new())],
    }
}

/// `name` may have its module in front. `method` is negative for a system method.
pub fn trace_enter(item: &str, name: &str, method: i64, arguments: &Multifield, cx: &mut Context) {
    let item = WatchItem::named(item).unwrap_or(WatchItem::Deffunctions);
    // A method runs at the depth of its generic function.
    cx.watch.depth += usize::from(item != WatchItem::Methods);
    let description = cx.may_watch(item).then(|| describe_call(item, name, method, arguments, cx)).flatten();
    let call = TracedCall { item, description };
    print_call(&call, ">>", cx);
    cx.watch.calls.push(call);
}

pub fn trace_depth(change: i64, cx: &mut Context) {
    cx.watch.depth = cx.watch.depth.saturating_add_signed(change as isize);
}

pub fn trace_exit(cx: &mut Context) {
    if let Some(call) = cx.watch.calls.pop() {
        print_call(&call, "<<", cx);
        cx.watch.depth -= usize::from(call.item != WatchItem::Methods);
    }
}

fn describe_call(
    item: WatchItem,
    name: &str,
    method: i64,
    arguments: &Multifield,
    cx: &Context,
) -> Option<String> {
    let kind = item.construct_kind()?;
    let construct =
        cx.find_construct(kind, name).or_else(|| cx.constructs(kind).find(|it| it.name == name))?;
    if !cx.watches_part(item, construct.index, &[method.abs().into()]) {
        return None;
    }
    let name =
        if construct.module == cx.module { construct.name.to_owned() } else { cx.qualified_name(&construct) };
    let suffix = match item {
        WatchItem::Methods => format!(":#{}{} ", if method < 0 { "SYS" } else { "" }, method.abs()),
        WatchItem::GenericFunctions => " ".to_owned(),
        _ => String::new(),
    };
    Some(format!("{name}{suffix} ED:{} {arguments}", cx.watch.depth))
}

fn print_call(call: &TracedCall, arrows: &str, cx: &mut Context) {
    let tag = match call.item {
        WatchItem::GenericFunctions => "GNC",
        WatchItem::Methods => "MTH",
        _ => "DFN",
    };
    if let Some(description) = &call.description {
        cx.print_fmt(format_args!("{tag} {arrows} {description}\n"));
    }
}

/// Comes before the global is set.
#[inline]
pub fn trace_global(global: i64, new: &Value, cx: &mut Context) {
    if cx.may_watch(WatchItem::Globals) {
        print_global(Global(global as usize), new, cx);
    }
}

#[cold]
fn print_global(global: Global, new: &Value, cx: &mut Context) {
    if let Some(construct) = cx.construct_at(ConstructKind::Defglobal, global.0)
        && cx.watches_construct(WatchItem::Globals, global.0)
    {
        let old = cx.global(global);
        let line = format!(":== ?*{}* ==> {new} <== {old}\n", construct.name);
        cx.print(&line);
    }
}
