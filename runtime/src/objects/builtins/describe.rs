//! Listings of classes and handlers, laid out as CLIPS prints them.

use super::classes::{class_and_reach, facet_codes};
use crate::context::Context;
use crate::objects::message::no_primary_handler;
use crate::objects::model::{Class, Handler, Role, Slot};
use crate::value::Types;
use crate::{Error, Multifield, Result, Value};

type Owned = (&'static Class, &'static Handler);

fn print_lines(lines: &[String], cx: &mut Context) {
    lines.iter().for_each(|line| cx.print_fmt(format_args!("{line}\n")));
}

pub fn browse_classes(name: Option<&str>, cx: &mut Context) -> Result<()> {
    let mut pending = vec![(cx.expect_class("browse-classes", name.unwrap_or("OBJECT"))?, 0)];
    while let Some((class, indent)) = pending.pop() {
        let mark = if class.superclasses.len() > 1 { " *" } else { "" };
        cx.print_fmt(format_args!("{:indent$}{}{mark}\n", "", class.name()));
        pending.extend(cx.subclasses(class).rev().map(|subclass| (subclass, indent + 2)));
    }
    Ok(())
}

/// The most general class comes first.
fn handlers_of(class: &Class, inherits: bool, cx: &Context) -> Vec<Owned> {
    let owners = class.precedence[..if inherits { class.precedence.len() } else { 1 }].iter().rev();
    owners.flat_map(|&owner| cx.handlers(cx.class(owner)).map(move |it| (cx.class(owner), it))).collect()
}

/// Those of a class, or else of all classes that the current module defines.
fn chosen_handlers(
    function: &str,
    class: Option<&str>,
    keyword: Option<&str>,
    cx: &Context,
) -> Result<Vec<Owned>> {
    let Some(class) = class else {
        let own = cx.classes().filter(|class| class.construct.module == cx.module);
        return Ok(own.flat_map(|class| handlers_of(class, false, cx)).collect());
    };
    let (found, inherits) = class_and_reach(function, class, keyword, cx)?;
    // A module in front must be the class's own, and not one that imports it.
    if class
        .split_once("::")
        .is_some_and(|(module, _)| cx.find_module(module) != Some(found.construct.module))
    {
        return Err(Error::new("CLASSFUN1", format!("{function} was given {class}, which is not a class.")));
    }
    Ok(handlers_of(found, inherits, cx))
}

fn label((class, handler): Owned) -> String {
    format!("{} {} in class {}", handler.message, handler.role.name(), class.name())
}

pub fn list_handlers(class: Option<&str>, keyword: Option<&str>, cx: &mut Context) -> Result<()> {
    let handlers = chosen_handlers("list-defmessage-handlers", class, keyword, cx)?.into_iter();
    let line =
        |(class, it): Owned| format!("{} {} in class {}", it.message, it.role.name(), cx.shown_name(class));
    let lines: Vec<_> = handlers.map(line).collect();
    print_lines(&lines, cx);
    cx.print_tally(lines.len(), "message-handler", "message-handlers");
    Ok(())
}

pub fn get_handler_list(class: Option<&str>, keyword: Option<&str>, cx: &mut Context) -> Result<Multifield> {
    let handlers = chosen_handlers("get-defmessage-handler-list", class, keyword, cx)?.into_iter();
    Ok(handlers
        .flat_map(|(class, it)| [class.name(), it.message, it.role.name()])
        .map(Value::symbol)
        .collect())
}

pub fn preview_send(class: &str, message: &str, cx: &mut Context) -> Result<()> {
    let all = handlers_of(cx.expect_class("preview-send", class)?, true, cx);
    let [arounds, befores, primaries, mut afters] = Role::ALL.map(|role| {
        let applicable = all.iter().rev().filter(|(_, it)| it.message == message && it.role == role);
        applicable.copied().map(label).collect::<Vec<_>>()
    });
    if primaries.is_empty() {
        return Err(no_primary_handler(message));
    }
    afters.reverse();
    let nested = |labels: &[String], depth: usize, inside: Vec<String>| -> Vec<String> {
        let lines = |arrows| {
            labels.iter().enumerate().map(move |(at, it)| format!("{}{arrows} {it}", "| ".repeat(depth + at)))
        };
        lines(">>").chain(inside).chain(lines("<<").rev()).collect()
    };
    let core = befores.chunks(1).chain([&primaries[..]]).chain(afters.chunks(1));
    let core = core.flat_map(|labels| nested(labels, arounds.len(), Vec::new())).collect();
    print_lines(&nested(&arounds, 0, core), cx);
    Ok(())
}

pub fn describe_class(name: &str, cx: &mut Context) -> Result<()> {
    let class = cx.expect_class("describe-class", name)?;
    let rule = |mark: &str| mark.repeat(80);
    let listed = |title: &str, classes: &mut dyn Iterator<Item = &'static Class>| {
        classes.fold(title.to_owned(), |line, class| line + " " + &cx.shown_name(class))
    };
    let mut lines = vec![rule("="), rule("*")];
    lines.extend(role_lines(class).iter().map(|&line| line.to_owned()));
    lines.extend([
        String::new(),
        listed("Direct Superclasses:", &mut class.superclasses.iter().map(|&it| cx.class(it))),
        listed("Inheritance Precedence:", &mut class.precedence.iter().map(|&it| cx.class(it))),
        listed("Direct Subclasses:", &mut cx.subclasses(class)),
    ]);
    if !class.slots.is_empty() {
        lines.push(rule("-"));
        lines.extend(slot_tables(class, cx));
    }
    let handlers = handlers_of(class, true, cx);
    if !handlers.is_empty() {
        lines.extend([rule("-"), "Recognized message-handlers:".to_owned()]);
        lines.extend(handlers.into_iter().map(label));
    }
    lines.extend([rule("*"), rule("=")]);
    print_lines(&lines, cx);
    Ok(())
}

fn role_lines(class: &Class) -> &'static [&'static str] {
    const CONCRETE: &str = "Concrete: direct instances of this class can be created.";
    match (class.is_abstract, class.is_reactive) {
        (true, _) => &["Abstract: direct instances of this class cannot be created."],
        (false, true) => &[CONCRETE, "Reactive: direct instances of this class can match defrule patterns."],
        (false, false) => {
            &[CONCRETE, "Non-reactive: direct instances of this class cannot match defrule patterns."]
        }
    }
}

fn slot_tables(class: &Class, cx: &Context) -> Vec<String> {
    let slots = || class.slots.iter().map(|&slot| cx.slot(slot));
    let names = slots().map(|slot| slot.name.text().len()).max().unwrap_or(0).clamp(5, 16);
    let messages = slots().map(|slot| facet_codes(slot)[9].len()).max().unwrap_or(0).clamp(8, 12);
    let row = |name: &str, rest: &str| format!("{name:names$.names$} : {rest}");

    let heading = format!("FLD DEF PRP ACC STO MCH SRC VIS CRT {:messages$} SOURCE(S)", "OVRD-MSG");
    let mut lines = vec![row("SLOTS", &heading)];
    for slot in slots() {
        let [codes @ .., message] = facet_codes(slot);
        let codes = codes.map(|code| format!("{code:^3}")).join(" ");
        let sources: Vec<_> = slot.sources.iter().map(|&class| cx.shown_name(cx.class(class))).collect();
        lines.push(row(
            slot.name.text(),
            &format!("{codes} {message:messages$.messages$} {}", sources.join(" ")),
        ));
    }
    lines.push("\nConstraint information for slots:\n".to_owned());
    lines.push(row("SLOTS", "SYM STR INN INA EXA FTA INT FLT"));
    lines.extend(slots().map(|slot| row(slot.name.text(), &constraint_row(slot))));
    lines
}

/// `+` marks a type that is allowed, and `#` one of which only some values are.
fn constraint_row(slot: &Slot) -> String {
    const COLUMNS: [Types; 8] = [
        Types::SYMBOL,
        Types::STRING,
        Types::INSTANCE_NAME,
        Types::INSTANCE_ADDRESS,
        Types::EXTERNAL_ADDRESS,
        Types::FACT_ADDRESS,
        Types::INTEGER,
        Types::FLOAT,
    ];
    let constraint = slot.constraint;
    let by_values = if constraint.restricted == Types::ATOM { Types::FIELD } else { constraint.restricted };
    let restricted = if constraint.classes.is_empty() { by_values } else { by_values | Types::INSTANCE };
    let mark = |types| match (constraint.types.overlaps(types), restricted.overlaps(types)) {
        (false, _) => "    ",
        (true, false) => " +  ",
        (true, true) => " #  ",
    };
    let mut row = COLUMNS.map(mark).concat();
    if let [low, high] = &constraint.range_bounds().fields()[..] {
        row += &format!("RNG:[{low}..{high}] ");
    }
    if let [fewest, most] = &constraint.cardinality_bounds(slot.facets.is_multi)[..] {
        row += &format!("CRD:[{fewest}..{most}]");
    }
    row
}
