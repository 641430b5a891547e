//! Asking about the methods of generic functions.

use std::fmt;

use crate::catalogue::{Listed, ListedMethod, Scope};
use crate::context::Context;
use crate::program::{ConstructKind, Method};
use crate::value::Borrowed;
use crate::{Error, Multifield, Result, Value};

impl Context {
    /// Those of the generic function with this number, in order of precedence.
    pub(crate) fn methods(&self, generic: usize) -> Vec<ListedMethod> {
        if let Some(changed) = self.catalogue.as_ref().and_then(|edited| edited.methods.get(&generic)) {
            return changed.clone();
        }
        let compiled =
            self.program.generics.iter().find(|it| it.index == generic && it.stages.contains(self.stage));
        let listed = |method: &Method| {
            let &Method { index, is_system, min_arguments, max_arguments, applies, .. } = method;
            let restrictions = method.classes.iter().enumerate().map(|(at, classes)| {
                (classes.iter().map(|&class| class.into()).collect(), method.queries.contains(&at))
            });
            let restrictions = restrictions.collect();
            ListedMethod { index, is_system, min_arguments, max_arguments, restrictions, applies }
        };
        compiled.into_iter().flat_map(|it| it.methods).map(listed).collect()
    }

    fn generic(&self, function: &str, name: &str) -> Result<Listed> {
        self.find_construct(ConstructKind::Defgeneric, name).as_ref().map(Listed::from).ok_or_else(|| {
            Error::new("GENRCFUN3", format!("{function} was given {name}, which is not a generic function."))
        })
    }

    /// The one named, or else all those of the current module.
    fn generics(&self, function: &str, name: Option<&str>) -> Result<Vec<Listed>> {
        Ok(match name {
            Some(name) => vec![self.generic(function, name)?],
            None => self
                .constructs_in(ConstructKind::Defgeneric, Scope::Module(self.module))
                .iter()
                .map(Listed::from)
                .collect(),
        })
    }
}

/// A method's index and restrictions, as listings show them.
pub(super) struct Signature<'a>(pub(super) &'a ListedMethod);

impl fmt::Display for Signature<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let method = self.0;
        write!(f, "{}{:<2} ", if method.is_system { "SYS" } else { "" }, method.index)?;
        for (at, (classes, has_query)) in method.restrictions.iter().enumerate() {
            let is_wildcard = method.max_arguments.is_none() && at + 1 == method.restrictions.len();
            let mut words = Vec::from_iter(is_wildcard.then_some("$?"));
            words.extend(classes.iter().map(String::as_str));
            words.extend(has_query.then_some("<qry>"));
            let (open, close) = if words == ["$?"] { ("", "") } else { ("(", ")") };
            write!(f, "{}{open}{}{close}", if at == 0 { "" } else { " " }, words.join(" "))?;
        }
        Ok(())
    }
}

fn print_method(generic: &Listed, method: &ListedMethod, cx: &mut Context) {
    cx.print_fmt(format_args!("{} #{}\n", generic.name, Signature(method)));
}

pub fn list_defmethods(name: Option<&str>, cx: &mut Context) -> Result<()> {
    let mut count = 0;
    for (at, generic) in cx.generics("list-defmethods", name)?.into_iter().enumerate() {
        cx.print(if at == 0 { "" } else { "\n" });
        for method in &cx.methods(generic.index) {
            print_method(&generic, method, cx);
            count += 1;
        }
    }
    cx.print_tally(count, "method", "methods");
    Ok(())
}

pub fn get_defmethod_list(name: Option<&str>, cx: &mut Context) -> Result<Multifield> {
    let pairs = |generic: Listed| {
        cx.methods(generic.index)
            .into_iter()
            .flat_map(move |method| [Value::symbol(&generic.name), method.index.into()])
    };
    Ok(cx.generics("get-defmethod-list", name)?.into_iter().flat_map(pairs).collect())
}

pub fn get_method_restrictions(name: &str, index: i64, cx: &mut Context) -> Result<Multifield> {
    let methods = cx.methods(cx.generic("get-method-restrictions", name)?.index);
    let Some(method) = methods.iter().find(|method| method.index == index) else {
        return Err(Error::new("GENRCFUN2", format!("The generic function {name} has no method #{index}.")));
    };
    let count = method.restrictions.len() as i64;
    let most = method.max_arguments.map_or(-1, |most| most as i64);
    let mut head = Multifield::from_iter([method.min_arguments as i64, most, count]);
    let mut details = Multifield::new();
    for (classes, has_query) in &method.restrictions {
        // Where this restriction's details start in the result.
        head.push(Value::integer(4 + count + details.len() as i64));
        details.push((*has_query).into());
        details.push(Value::integer(classes.len() as i64));
        classes.iter().for_each(|class| details.push(Value::symbol(class)));
    }
    Ok(head.with_fields(&details))
}

pub fn preview_generic(name: &str, arguments: &[&Value], cx: &mut Context) -> Result<()> {
    let Ok(generic) = cx.generic("preview-generic", name).inspect_err(|error| cx.report(error)) else {
        return Ok(());
    };
    let arguments: Vec<Value> = arguments.iter().copied().cloned().collect();
    let mut any_applies = false;
    for (position, method) in cx.methods(generic.index).iter().enumerate() {
        if !(method.min_arguments..=method.max_arguments.unwrap_or(usize::MAX)).contains(&arguments.len()) {
            continue;
        }
        let applies = cx.interpreted_applies(generic.index, position, &arguments);
        let applies =
            applies.or_else(|| method.applies.map(|applies| applies(&Borrowed::new(&arguments), cx)));
        if applies.transpose()?.is_some_and(|it| it.is_true()) {
            print_method(&generic, method, cx);
            any_applies = true;
        }
    }
    if !any_applies {
        cx.print_fmt(format_args!("No applicable methods for {}.\n", generic.name));
    }
    Ok(())
}
