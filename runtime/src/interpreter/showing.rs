//! The text of constructs: `ppdefrule` and its kin, and `save`.

use clp_front::ir::{CallableId, Construct, Id as _, ModuleId, Program};
use clp_front::source::Span;
use clp_front::syntax::pretty;

use crate::catalogue::not_found;
use crate::context::Context;
use crate::program::ConstructKind;
use crate::script::cannot_open;
use crate::{Error, Result, Value};

macro_rules! printers {
    ($($function:ident $kind:ident)*) => {$(
        pub fn $function(name: &str, output: Option<&Value>, cx: &mut Context) -> Result<Value> {
            cx.open(stringify!($function))?;
            let kind = ConstructKind::$kind;
            let found = cx.find_written(kind, name).map(|id| {
                let construct = &cx.session().program().constructs[id];
                (construct.written.source, construct.module)
            });
            cx.show(found.ok_or_else(|| not_found(kind.keyword(), name)), output)
        }
    )*};
}

printers! {
    ppdefglobal Defglobal  ppdeffunction Deffunction  ppdefgeneric Defgeneric  ppdeftemplate Deftemplate
    ppdeffacts Deffacts  ppdefrule Defrule  ppdefclass Defclass  ppdefinstances Definstances
}

pub fn ppdefmodule(name: &str, output: Option<&Value>, cx: &mut Context) -> Result<Value> {
    cx.open("ppdefmodule")?;
    let program = cx.session().program();
    let found = program.find_module(name).map(|module| (program.modules[module].source, module));
    cx.show(found.ok_or_else(|| not_found("defmodule", name)), output)
}

pub fn ppdefmethod(name: &str, index: i64, output: Option<&Value>, cx: &mut Context) -> Result<Value> {
    cx.open("ppdefmethod")?;
    let unknown =
        || Error::new("GENRCFUN3", format!("ppdefmethod was given {name}, which is not a generic function."));
    let generic = cx.find_written(ConstructKind::Defgeneric, name).ok_or_else(unknown)?;
    let (program, missing) =
        (cx.session().program(), || format!("The generic function {name} has no method #{index}."));
    let generic = &program.constructs[generic];
    let method = methods(program, generic)
        .find(|method| method.index == index)
        .ok_or_else(|| Error::new("GENRCFUN2", missing()))?;
    let found = (method.written.source, generic.module);
    cx.show(Ok(found), output)
}

pub fn ppdefmessage_handler(
    class: &str,
    message: &str,
    role: Option<&str>,
    output: Option<&Value>,
    cx: &mut Context,
) -> Result<Value> {
    let role = role.unwrap_or("primary");
    let missing = || Error::new("MSGCOM2", format!("The class {class} has no {role} handler for {message}."));
    let found = match super::removing::find_handlers("ppdefmessage-handler", [class, message, role], cx) {
        Err(error) if error.code() != "CLASSFUN1" => return Err(error),
        found => found.ok().and_then(|all| all.first().copied()).ok_or_else(missing)?,
    };
    let program = cx.session().program();
    let handler = &program.objects.handlers[found];
    let found = (handler.written.source, module_of_class(program, handler.class));
    cx.show(Ok(found), output)
}

pub fn save(path: &str, cx: &mut Context) -> Result<bool> {
    cx.check_file_access("save")?;
    cx.open("save")?;
    let program = cx.session().lend();
    let mut text = String::new();
    for module in program.live_modules() {
        for source in sources_of(&program, module, cx) {
            text += &(cx.pretty(source, module) + "\n");
        }
    }
    Ok(cx.write_file("save", path, text.as_bytes())? || cannot_open("save", path, cx))
}

/// The texts of a module in an order in which they load again: kind by kind, with each function
/// declared ahead, since a call may be older than the definition of its callee.
fn sources_of(program: &Program, module: ModuleId, cx: &mut Context) -> Vec<Text> {
    let listed = |kind| {
        cx.constructs(kind)
            .filter(|it| it.module as usize == module.index())
            .map(|it| it.name.to_owned())
            .collect::<Vec<_>>()
    };
    let of_kind =
        |kind| listed(kind).into_iter().filter_map(move |name| Some(program.find_in(module, kind, &name)?.1));
    let written = |kind| of_kind(kind).filter_map(|it| it.written.source).map(Text::Written);
    let declaration = |it: &Construct| {
        let arity = program.callables[CallableId::from_index(it.index)].definition().arity();
        let mut parameters: Vec<_> = (1..=arity.min).map(|at| format!("?p{at}")).collect();
        parameters.extend(arity.max.is_none().then(|| "$?rest".into()));
        Text::Made(format!("(deffunction {} ({}))", it.name, parameters.join(" ")))
    };
    let generic = |it: &Construct| {
        it.written.source.map_or_else(|| Text::Made(format!("(defgeneric {})", it.name)), Text::Written)
    };
    let is_own = |class| module_of_class(program, class) == module;
    let handlers = program.objects.handlers.iter().filter(|it| it.stages.is_open() && is_own(it.class));
    let mut texts = Vec::from_iter(program.modules[module].source.map(Text::Written));
    texts.extend(
        of_kind(ConstructKind::Deffunction)
            .map(declaration)
            .chain(of_kind(ConstructKind::Defgeneric).map(generic)),
    );
    let mut rest: Vec<_> = ConstructKind::ALL
        .into_iter()
        .filter(|&kind| kind != ConstructKind::Defgeneric)
        .flat_map(written)
        .collect();
    rest.extend(
        of_kind(ConstructKind::Defgeneric)
            .flat_map(|it| methods(program, it))
            .filter_map(|it| it.written.source)
            .map(Text::Written),
    );
    rest.extend(handlers.filter_map(|it| it.written.source).map(Text::Written));
    texts.append(&mut rest);
    texts
}

enum Text {
    Written(Span),
    Made(String),
}

fn methods<'p>(
    program: &'p Program,
    generic: &Construct,
) -> impl Iterator<Item = &'p clp_front::ir::Method> + use<'p> {
    program.callables[CallableId::from_index(generic.index)]
        .definition()
        .methods()
        .iter()
        .map(|&id| &program.methods[id])
}

fn module_of_class(program: &Program, class: clp_front::ir::objects::ClassId) -> ModuleId {
    program.objects.classes[class].construct.map(|it| program.constructs[it].module).unwrap_or_default()
}

impl Context {
    fn pretty(&mut self, text: Text, module: ModuleId) -> String {
        let module = self.module_name(module.index() as u32).to_owned();
        match text {
            Text::Written(source) => pretty(self.session().sources().text(source), &module),
            Text::Made(text) => pretty(&text, &module),
        }
    }

    /// What is implied has no text. With `nil` for a logical name, the text is the value.
    fn show(&mut self, found: Result<(Option<Span>, ModuleId)>, output: Option<&Value>) -> Result<Value> {
        let is_value = output == Some(&Value::NIL);
        let text = match found {
            Ok((source, module)) => {
                source.map(|source| self.pretty(Text::Written(source), module)).unwrap_or_default()
            }
            Err(error) => {
                self.report(&error);
                return Ok(if is_value { Value::string("") } else { Value::VOID });
            }
        };
        if is_value {
            return Ok(Value::string(&text));
        }
        self.print_to(output.unwrap_or(&Value::symbol("t")), &text);
        Ok(Value::VOID)
    }
}
