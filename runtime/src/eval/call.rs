//! Calls of built-ins and of the program's own functions.

use super::{Expression, Locals, Outcome, Translator};
use crate::calls::call_of;
use crate::context::Context;
use crate::core::builtins::output::{printable, printout};
use crate::error::check_argument_count;
use crate::program::{ConstructKind, Function};
use crate::reader::{Form, Token};
use crate::stack::recurse;
use crate::value::{Borrowed, Types};
use crate::{Error, Result, Value};
use clp_front::table::{self, Builtin};

/// Whatever can be called with a list of values.
#[derive(Clone, Copy)]
pub(crate) enum Callee {
    Builtin(Builtin),
    Program(&'static str, &'static Function),
}

impl Context {
    pub(super) fn program_function(&self, name: &str) -> Option<Callee> {
        let kinds = [ConstructKind::Deffunction, ConstructKind::Defgeneric];
        let construct = kinds.into_iter().find_map(|kind| self.find_construct(kind, name))?;
        Some(Callee::Program(construct.name, self.program.functions.get(construct.index)?))
    }

    /// What a name means in the current module. The program's functions come before the built-ins.
    pub(crate) fn callee(&mut self, name: &str) -> Option<Callee> {
        let (place, known) = &mut self.interpreter.callees;
        if std::mem::replace(place, (self.stage, self.module)) != (self.stage, self.module) {
            known.clear();
        }
        if let Some(&callee) = known.get(name) {
            return Some(callee);
        }
        let builtin =
            || Builtin::named(name).filter(|builtin| call_of(*builtin).is_some()).map(Callee::Builtin);
        let callee = self.program_function(name).or_else(builtin)?;
        self.interpreter.callees.1.insert(name.into(), callee);
        Some(callee)
    }
}

impl Callee {
    fn name(self) -> &'static str {
        match self {
            Self::Builtin(builtin) => builtin.name,
            Self::Program(name, _) => name,
        }
    }

    pub(crate) fn check_count(self, count: usize) -> Result<()> {
        let (min, max) = match self {
            Self::Builtin(builtin) => (builtin.required.len(), builtin.max_arguments()),
            Self::Program(_, function) => (function.min_arguments, function.max_arguments),
        };
        check_argument_count(self.name(), min, max, count)
    }

    /// Fails if the argument at `index`, counted from zero, can have none of these types.
    fn check_type(self, index: usize, types: Types) -> Result<()> {
        let Self::Builtin(builtin) = self else { return Ok(()) };
        match (builtin.parameter(index), types.kinds().next()) {
            (Some(parameter), Some(kind)) if !parameter.types.overlaps(types) => {
                Err(Error::argument_type(builtin.name, index as u32 + 1, parameter.types, kind))
            }
            _ => Ok(()),
        }
    }

    fn result_types(self) -> Types {
        match self {
            Self::Builtin(builtin) => builtin.returns.types(),
            Self::Program(..) => Types::ANY,
        }
    }

    pub(crate) fn call(self, arguments: &[Value], cx: &mut Context) -> Result<Value> {
        recurse(cx, |cx| match self {
            Self::Program(_, function) => (function.call)(&Borrowed::new(arguments), cx),
            Self::Builtin(builtin) => {
                self.check_count(arguments.len())?;
                for (index, argument) in arguments.iter().enumerate() {
                    if builtin.parameter(index).is_some_and(|parameter| !argument.is(parameter.types)) {
                        self.check_type(index, Types::of(argument.kind()))?;
                    }
                }
                call_of(builtin).ok_or_else(|| unknown_function(builtin.name))?(arguments, cx)
            }
        })
    }
}

fn unknown_function(name: &str) -> Error {
    let message = if let Some((_, advice)) = table::UNSUPPORTED.iter().find(|(known, _)| *known == name) {
        format!("{name} needs an interpreter. {advice}")
    } else if let Some(feature) = Builtin::named(name).and_then(|builtin| builtin.feature) {
        format!("{name} was left out of this program, whose source does not use {feature}.")
    } else if table::FORMS.contains(&name) || matches!(name, "load" | "load*" | "batch" | "batch*" | "clear")
    {
        format!("{name} cannot be evaluated here; write the call in the source.")
    } else {
        format!("There is no function named {name}.")
    };
    Error::new("EXPRNPSR3", message)
}

/// The sequence that a form expands, if it is such a form.
pub(super) fn expanded<'a>(form: &'a Form, cx: &Context) -> Option<&'a Form> {
    match form {
        Form::List(forms) => match &forms[..] {
            [name, sequence] if name.as_symbol() == Some("expand$") => Some(sequence),
            _ => None,
        },
        Form::Atom(Token::MultiVariable(_) | Token::MultiGlobal(_)) => {
            cx.library.recognises_sequence_operator.then_some(form)
        }
        Form::Atom(_) => None,
    }
}

/// The arguments of a call, each with whether its fields count as arguments of their own.
pub(crate) struct Arguments(Vec<(Expression, bool)>);

impl Arguments {
    pub(crate) fn evaluate(&self, locals: &mut Locals, cx: &mut Context) -> Outcome<Vec<Value>> {
        let mut values = Vec::with_capacity(self.0.len());
        for (expression, is_expanded) in &self.0 {
            let value = expression.run(locals, cx)?;
            if *is_expanded {
                values.extend_from_slice(value.arg(Types::MULTIFIELD, "expand$", 1)?.fields());
            } else {
                values.push(value);
            }
        }
        Ok(values)
    }

    /// The expressions, if their number is the number of arguments.
    fn into_fixed(self) -> Result<Vec<Expression>, Self> {
        if self.0.iter().any(|&(_, is_expanded)| is_expanded) {
            return Err(self);
        }
        Ok(self.0.into_iter().map(|(expression, _)| expression).collect())
    }
}

impl Translator {
    pub(crate) fn arguments(&mut self, forms: &[Form], cx: &mut Context) -> Result<Arguments> {
        let argument = |form| {
            let sequence = expanded(form, cx);
            Ok((self.value(sequence.unwrap_or(form), cx)?, sequence.is_some()))
        };
        forms.iter().map(argument).collect::<Result<_>>().map(Arguments)
    }

    pub(super) fn call(&mut self, name: &str, forms: &[Form], cx: &mut Context) -> Result<Expression> {
        let callee = cx.callee(name).ok_or_else(|| unknown_function(name))?;
        let arguments = match self.arguments(forms, cx)?.into_fixed() {
            Ok(arguments) => arguments,
            Err(arguments) => {
                return Ok(Expression::new(callee.result_types(), move |locals, cx| {
                    Ok(callee.call(&arguments.evaluate(locals, cx)?, cx)?)
                }));
            }
        };
        callee.check_count(arguments.len())?;
        for (index, argument) in arguments.iter().enumerate() {
            callee.check_type(index, argument.types)?;
        }
        Ok(match (callee, name) {
            (Callee::Builtin(_), "and" | "or") => short_circuit(name == "or", arguments),
            (Callee::Builtin(_), "printout" | "print" | "println") => print_in_turn(name, arguments),
            _ => plain_call(callee, arguments),
        })
    }
}

/// An argument of the wrong type keeps the later ones from being evaluated.
fn plain_call(callee: Callee, arguments: Vec<Expression>) -> Expression {
    Expression::new(callee.result_types(), move |locals, cx| {
        let mut values = Vec::with_capacity(arguments.len());
        for argument in &arguments {
            let value = argument.run(locals, cx)?;
            callee.check_type(values.len(), Types::of(value.kind()))?;
            values.push(value);
        }
        Ok(callee.call(&values, cx)?)
    })
}

/// Stops at the first operand whose truth is `decisive`.
fn short_circuit(decisive: bool, operands: Vec<Expression>) -> Expression {
    Expression::new(Types::SYMBOL, move |locals, cx| {
        for operand in &operands {
            if operand.run(locals, cx)?.is_true() == decisive {
                return Ok(decisive.into());
            }
        }
        Ok((!decisive).into())
    })
}

/// Each item is printed before the next is evaluated.
fn print_in_turn(function: &str, mut items: Vec<Expression>) -> Expression {
    let symbol = |name| Expression::constant(Value::symbol(name));
    let name = if function == "printout" { items.remove(0) } else { symbol("t") };
    items.extend((function == "println").then(|| symbol("crlf")));
    Expression::new(Types::VOID, move |locals, cx| {
        let name = name.run(locals, cx)?;
        if printable(&name, cx)? {
            for item in &items {
                printout(&name, &[&item.run(locals, cx)?], cx);
            }
        }
        Ok(Value::VOID)
    })
}
