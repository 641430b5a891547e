//! Facts to and from text. The binary variants use the text format too.

use super::facts::visible_facts;
use crate::catalogue::Scope;
use crate::context::Context;
use crate::reader::{Form, Reader, Token};
use crate::rules::facts::text::{Draft, constant, malformed};
use crate::value::Types;
use crate::{Error, Kind, Multifield, Result, Value};

pub fn assert_string(text: &str, cx: &mut Context) -> Result<Value> {
    let fact = Reader::new(text).form().ok().flatten().ok_or_else(|| malformed("it must be a whole list"))?;
    match cx.outline(&fact).and_then(|outline| cx.draft(&outline, evaluate)) {
        Ok(draft) => cx.assert_draft(&draft),
        Err(error) if error.code().starts_with("TMPLTDEF") || error.code() == "CSTRNCHK1" => {
            cx.report(&error);
            Ok(Value::FALSE)
        }
        Err(error) => Err(error),
    }
}

/// The compiler switches `eval` on for a program that calls `assert-string`.
fn evaluate(form: &Form, cx: &mut Context) -> Result<Value> {
    match form {
        Form::Atom(Token::Variable(name) | Token::MultiVariable(name)) => Err(Error::new(
            "PRNTUTIL6",
            format!("The text of assert-string cannot use the variable ?{name}."),
        )),
        #[cfg(feature = "eval")]
        Form::List(_) | Form::Atom(Token::Global(_)) => cx.evaluate_text(&source_of(form)),
        _ => constant(form, cx),
    }
}

#[cfg(feature = "eval")]
fn source_of(form: &Form) -> String {
    match form {
        Form::List(items) => format!("({})", items.iter().map(source_of).collect::<Vec<_>>().join(" ")),
        Form::Atom(Token::Constant(value)) => {
            value.to_constant().map(|it| it.to_string()).unwrap_or_default()
        }
        Form::Atom(token) => token.to_string(),
    }
}

/// The number of facts that were read, or -1 if the file cannot be.
pub fn load_facts(path: &str, cx: &mut Context) -> Result<i64> {
    let Some(text) = cx.read_file("load-facts", path)? else {
        return Ok(cannot_open("load-facts", path, cx));
    };
    let (mut reader, mut count) = (Reader::of_saved_file(&text), 0);
    loop {
        let draft = match reader.form() {
            Ok(Some(fact @ Form::List(_))) => saved_fact(&fact, cx),
            Ok(Some(Form::Atom(Token::Unprintable))) if count == 0 => {
                Err(Error::new("FACTFILE1", "The file is not text. CLIPS's save-facts can write it as text."))
            }
            // As in CLIPS, the first thing that is not a list ends the facts.
            Ok(_) => return Ok(count),
            Err(error) => Err(error),
        };
        cx.assert_draft(&draft.map_err(|error| error.in_file(path, reader.line()))?)?;
        count += 1;
    }
}

/// Each slot is checked against its constraint, unless it holds what `save-facts` made of an address.
fn saved_fact(fact: &Form, cx: &mut Context) -> Result<Draft> {
    let outline = cx.outline(fact)?;
    let slots = cx.rules.facts.relations[outline.template].slots.clone();
    let mut draft = cx.empty_draft(outline.template);
    for &(at, forms) in &outline.parts {
        let fields: Multifield = forms.iter().map(|form| constant(form, cx)).collect::<Result<_>>()?;
        let allowed = slots.as_ref().map_or(Types::FIELD, |slots| slots[at].with_constraint(|it| it.types));
        let is_checked = !fields.iter().any(|field| was_address(field, allowed));
        cx.fill_draft(&mut draft, at, fields, is_checked)?;
    }
    Ok(draft)
}

/// Whether a slot of the `allowed` types can have held `field` only as an address.
fn was_address(field: &Value, allowed: Types) -> bool {
    let addresses = match field.kind() {
        Kind::String if field.text().starts_with('<') => Types::ADDRESS,
        Kind::InstanceName => Types::INSTANCE_ADDRESS,
        _ => Types::NONE,
    };
    allowed.overlaps(addresses) && !field.is(allowed)
}

/// The number of facts that were saved, or -1. After a failure, the file is as it was.
pub fn save_facts(path: &str, reach: Option<&str>, templates: &[&Value], cx: &mut Context) -> Result<i64> {
    let refuse = |position, wanted, cx: &mut Context| {
        cx.report(&Error::argument_value("save-facts", position, wanted));
        Ok(-1)
    };
    let is_local = match reach {
        None | Some("local") => true,
        Some("visible") => false,
        Some(_) => return refuse(2, "local or visible", cx),
    };
    let module = cx.module;
    let mut chosen = Vec::new();
    for (name, position) in templates.iter().zip(3..) {
        let relation = cx.find_template(name.text()).map(|template| &cx.rules.facts.relations[template]);
        match relation.filter(|relation| !is_local || relation.module == module) {
            Some(relation) => chosen.push(relation.name.clone()),
            None => return refuse(position, "the name of a deftemplate within that reach", cx),
        }
    }
    let (mut text, mut count) = (String::new(), 0);
    for fact in visible_facts(Scope::Module(module), cx) {
        let relation = cx.rules.relation_of(fact);
        if (!is_local || relation.module == module) && (chosen.is_empty() || chosen.contains(&relation.name))
        {
            text.extend([&cx.rules.save_fact(fact), "\n"]);
            count += 1;
        }
    }
    Ok(if cx.write_file("save-facts", path, text.as_bytes())? {
        count
    } else {
        cannot_open("save-facts", path, cx)
    })
}

fn cannot_open(function: &str, path: &str, cx: &mut Context) -> i64 {
    cx.report(&Error::new("ARGACCES3", format!("{function} cannot use the file {path}.")));
    -1
}
