//! The functions that take code, or the name of a function, as data.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use clp_front::diagnostic::Diagnostic;
use clp_front::table::{self, Builtin};

use super::calls::{call_checked, call_of};
use super::code::Code;
use super::{Callee, Running};
use crate::catalogue::not_found;
use crate::context::Context;
use crate::core::builtins::sort::sort_with;
use crate::program::ConstructKind;
use crate::stack::recurse;
use crate::value::{Borrowed, Types};
use crate::{Error, Kind, Multifield, Result, Value};

/// How many texts `eval` keeps the code of.
const MAX_EVALUATED: usize = 512;

pub fn eval(text: &str, cx: &mut Context) -> Result<Value> {
    cx.declare();
    let setting = (cx.module, cx.library.recognises_sequence_operator);
    if let Some((_, code)) = cx.session().evaluated.get(text).filter(|known| known.0 == setting) {
        return code.clone().call(&[], cx);
    }
    let file = cx.session().sources().add("eval".into(), text);
    let code = cx.expression_code(file);
    let session = cx.session();
    session.sources().release(file);
    let Some(code) = code?.map(Arc::new) else {
        cx.declare_afresh();
        return eval(text, cx);
    };
    if session.evaluated.len() == MAX_EVALUATED {
        session.evaluated.clear();
    }
    session.evaluated.insert(text.into(), (setting, code.clone()));
    code.call(&[], cx)
}

impl Context {
    /// Gives `None` if the text has implied a template that the checker must be told of again.
    fn expression_code(&mut self, file: clp_front::source::FileId) -> Result<Option<Code>> {
        let unclosed = |error: Error| {
            if error.code() == "PRNTUTIL2" { Error::new("EXPRNPSR2", error.message()) } else { error }
        };
        let forms = self.forms_of(file).map_err(unclosed)?;
        let form = *forms.first().ok_or_else(|| Error::new("EXPRNPSR2", "eval was given no expression."))?;
        if self.is_construct(form) {
            let error = Diagnostic::error(form, "`eval` cannot define a construct").code("EXPRNPSR3");
            return Err(self.session().error(&error.hint("use `build`")));
        }
        if self.script.is_open {
            self.adopt_implied_templates()?;
        }
        let mut changes = self.check(form, &|_, _| None)?;
        let command =
            changes.command.take().map(|command| clp_front::ir::Function { description: None, ..command });
        if self.script.is_open {
            self.install(changes, None)?;
        } else if self.imply_templates(&changes.added) {
            return Ok(None);
        }
        if forms.len() > 1 {
            return Err(Error::new("STRNGFUN2", "eval was given more than one expression."));
        }
        Ok(command.map(|command| self.command_code(command)))
    }

    /// A closed program numbers its templates itself. Tells whether there were any.
    fn imply_templates(&mut self, _implied: &[clp_front::ir::ConstructId]) -> bool {
        #[cfg(feature = "rules")]
        for &id in _implied {
            let name = Value::symbol(&self.session().program().constructs[id].name);
            self.find_template(name.text()).unwrap_or_else(|| self.imply_template(&name));
        }
        cfg!(feature = "rules") && !_implied.is_empty()
    }
}

/// What can be called with a list of values.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Builtin(Builtin),
    Function(usize),
}

/// The names that have been looked up, and the stage and module for which they hold.
#[derive(Default)]
pub(super) struct Callees((u32, u32), BTreeMap<Box<str>, Target>);

impl Callees {
    pub fn clear(&mut self) {
        self.1.clear();
    }
}

impl Target {
    /// What a name means in the current module. The program's functions come before the built-ins.
    fn named(name: &str, cx: &mut Context) -> Option<Self> {
        let Callees(place, known) = &mut cx.interpreter.callees;
        if std::mem::replace(place, (cx.stage, cx.module)) != (cx.stage, cx.module) {
            known.clear();
        }
        if let Some(&target) = known.get(name) {
            return Some(target);
        }
        let mut kinds = [ConstructKind::Deffunction, ConstructKind::Defgeneric].into_iter();
        let function =
            kinds.find_map(|kind| cx.find_construct(kind, name)).map(|it| Self::Function(it.index));
        let target = function
            .or_else(|| Builtin::named(name).filter(|&it| call_of(it).is_some()).map(Self::Builtin))?;
        cx.interpreter.callees.1.insert(name.into(), target);
        Some(target)
    }

    fn expect(function: &str, name: &str, cx: &mut Context) -> Result<Self> {
        let unknown =
            || Error::argument_value(function, 1, &format!("the name of a plain function, not {name}"));
        Self::named(name, cx).ok_or_else(unknown)
    }

    fn takes_two(self, cx: &Context) -> bool {
        let (min, max) = match self {
            Self::Builtin(builtin) => (builtin.required.len(), builtin.max_arguments()),
            Self::Function(number) if cx.interpreter.staleness.of_function(number) => return true,
            Self::Function(number) => {
                (cx.program.functions[number].min_arguments, cx.program.functions[number].max_arguments)
            }
        };
        min <= 2 && max.is_none_or(|max| max >= 2)
    }

    fn call(self, arguments: &[Value], cx: &mut Context) -> Result<Value> {
        recurse(cx, |cx| match self {
            Self::Builtin(builtin) => call_checked(builtin, arguments, cx),
            Self::Function(number) => call_function(number as i64, &Borrowed::new(arguments), cx),
        })
    }
}

pub(crate) fn call_named(name: &str, arguments: &[Value], cx: &mut Context) -> Result<Value> {
    let unknown = || Error::new("EXPRNPSR3", format!("There is no function named {name}."));
    Target::named(name, cx).ok_or_else(unknown)?.call(arguments, cx)
}

/// Calls a deffunction or generic function as it is now defined.
pub fn call_function(number: i64, arguments: &Multifield, cx: &mut Context) -> Result<Value> {
    let number = number as usize;
    if cx.interpreter.staleness.of_function(number) {
        return cx.try_interpret(Callee::Function(number), arguments).unwrap_or(Ok(Value::FALSE));
    }
    cx.interpreter.running.push(Running::Function(number));
    let result = recurse(cx, |cx| (cx.program.functions[number].call)(arguments, cx));
    leave_construct(cx);
    result
}

#[inline(always)]
pub fn is_stale(function: i64, cx: &mut Context) -> bool {
    cx.interpreter.staleness.of_function(function as usize)
}

#[inline(always)]
pub fn are_messages_stale(cx: &mut Context) -> bool {
    cx.interpreter.staleness.messages
}

pub fn enter_construct(kind: i64, number: i64, cx: &mut Context) {
    let running = match kind {
        _ if kind == ConstructKind::Defrule as i64 => Running::Rule,
        _ if kind == ConstructKind::Defclass as i64 => Running::HandlerOf,
        _ => Running::Function,
    };
    cx.interpreter.running.push(running(number as usize));
}

pub fn leave_construct(cx: &mut Context) {
    cx.interpreter.running.pop();
}

pub fn funcall(name: &str, arguments: &[&Value], cx: &mut Context) -> Result<Value> {
    let arguments: Vec<Value> = arguments.iter().copied().cloned().collect();
    Target::expect("funcall", name, cx)?.call(&arguments, cx)
}

/// A function that cannot compare is reported, and gives `FALSE`.
pub fn sort(name: &str, parts: &[&Value], cx: &mut Context) -> Result<Value> {
    let comparison = Target::expect("sort", name, cx).and_then(|target| match target.takes_two(cx) {
        true => Ok(target),
        false => Err(Error::argument_value("sort", 1, "the name of a function of two arguments")),
    });
    let Ok(comparison) = comparison.inspect_err(|error| cx.report(error)) else { return Ok(Value::FALSE) };
    sort_with(parts, |pair| Ok(comparison.call(pair, cx)?.is_true())).map(Value::from)
}

fn function_names() -> BTreeSet<&'static str> {
    let is_current =
        |name: &&str| !name.starts_with('%') && table::RENAMED.iter().all(|(old, _)| old != name);
    Builtin::all()
        .map(|builtin| builtin.name)
        .filter(is_current)
        .chain(table::FORMS.iter().copied())
        .collect()
}

pub fn get_function_list() -> Multifield {
    function_names().into_iter().map(Value::symbol).collect()
}

pub fn apropos(part: &str, cx: &mut Context) {
    let mut names = function_names();
    names.extend(ConstructKind::ALL.into_iter().flat_map(|kind| cx.constructs(kind)).map(|it| it.name));
    let lines: String =
        names.into_iter().filter(|name| name.contains(part)).flat_map(|name| [name, "\n"]).collect();
    cx.print(&lines);
}

pub fn get_function_restrictions(name: &str) -> Result<Value> {
    match Builtin::named(name) {
        Some(builtin) => Ok(Value::string(&restrictions(builtin))),
        None if table::FORMS.contains(&name) => Ok(Value::string("0;*;*")),
        None => Err(not_found("built-in function", name)),
    }
}

/// The least and most arguments, the types of any argument, and then those of each that differs.
fn restrictions(builtin: Builtin) -> String {
    let mut listed: Vec<Types> = builtin.required.iter().chain(builtin.optional).map(|it| it.types).collect();
    let shared = listed.first().copied().filter(|first| listed.iter().all(|types| types == first));
    let default = builtin.rest.or(shared).unwrap_or(Types::ANY);
    while listed.pop_if(|types| *types == default).is_some() {}
    let most = builtin.max_arguments().map_or("*".to_owned(), |most| most.to_string());
    let types: Vec<_> = [default].into_iter().chain(listed).map(letters).collect();
    format!("{};{most};{}", builtin.required.len(), types.join(";"))
}

fn letters(types: Types) -> String {
    const LETTERS: [(Kind, char); 9] = [
        (Kind::Integer, 'l'),
        (Kind::Float, 'd'),
        (Kind::String, 's'),
        (Kind::Symbol, 'y'),
        (Kind::InstanceName, 'n'),
        (Kind::Multifield, 'm'),
        (Kind::FactAddress, 'f'),
        (Kind::InstanceAddress, 'i'),
        (Kind::ExternalAddress, 'e'),
    ];
    if Types::VALUE.is_within(types) {
        return "*".to_owned();
    }
    LETTERS.iter().filter(|(kind, _)| types.has(*kind)).map(|(_, letter)| letter).collect()
}
