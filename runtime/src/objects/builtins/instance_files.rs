//! Saving and loading instances. The binary variants use the text format too.

use crate::context::Context;
use crate::objects::manner::Manner;
use crate::objects::store::InstanceId;
use crate::reader::Reader;
use crate::{Error, Kind, Result, Value};

/// The number of instances that were saved. After a failure, the file is as it was.
pub fn save_instances(path: &str, reach: Option<&str>, classes: &[&Value], cx: &mut Context) -> Result<i64> {
    let mut text = String::new();
    let chosen = choose(reach, classes, cx)?;
    chosen.iter().for_each(|&id| cx.write_instance(id, &mut text));
    if !cx.write_file("save-instances", path, text.as_bytes())? {
        return Err(Error::new("ARGACCES3", format!("save-instances cannot write the file {path}.")));
    }
    Ok(chosen.len() as i64)
}

fn choose(reach: Option<&str>, names: &[&Value], cx: &Context) -> Result<Vec<InstanceId>> {
    let refusal = |position, wanted| Error::argument_value("save-instances", position, wanted);
    let is_local = match reach {
        None | Some("local") => true,
        Some("visible") => false,
        Some(_) => return Err(refusal(2, "local or visible")),
    };
    let is_in_reach = |class: u32| {
        let class = &cx.class(class).construct;
        if is_local { class.module == cx.module } else { class.is_visible_from(cx.module) }
    };
    let store = &cx.objects.store;
    if names.is_empty() {
        return Ok(store.all().into_iter().filter(|&id| is_in_reach(store[id].class)).collect());
    }
    let inherits = names.len() > 1 && names[0].text() == "inherit";
    let mut classes = Vec::new();
    for (name, position) in names.iter().zip(3..).skip(inherits.into()) {
        let class = cx.find_class(name.text()).filter(|_| name.kind() == Kind::Symbol);
        let class = class
            .filter(|class| is_in_reach(class.number()) && (inherits || !class.is_abstract))
            .ok_or_else(|| {
                refusal(position, "the name of a class within that reach, and concrete unless inherited")
            })?;
        for class in if inherits { cx.family(class) } else { vec![class] } {
            if is_in_reach(class.number()) && !classes.contains(&class.number()) {
                classes.push(class.number());
            }
        }
    }
    Ok(classes.into_iter().flat_map(|class| store.members(class)).collect())
}

pub fn load_instances(path: &str, cx: &mut Context) -> Result<i64> {
    load("load-instances", path, Manner::BY_MESSAGE, cx)
}

pub fn restore_instances(path: &str, cx: &mut Context) -> Result<i64> {
    load("restore-instances", path, Manner::PLAIN, cx)
}

fn load(function: &str, path: &str, manner: Manner, cx: &mut Context) -> Result<i64> {
    let Some(text) = cx.read_file(function, path)? else {
        return Err(Error::new("INSFILE1", format!("{function} cannot read the file {path}.")));
    };
    let mut reader = Reader::of_saved_file(&text);
    cx.read_instances(&mut reader, None, manner).map_err(|error| error.in_file(path, reader.line()))
}
