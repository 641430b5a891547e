//! A small interpreter, for code and function names that are known only at run time.
//!
//! A form is checked as a whole and turned into a tree of closures, which then runs. A form with a syntax of
//! its own is one function, of type [`Syntax`], named in [`syntax`].

mod call;
mod control;
#[cfg(feature = "rules")]
mod facts;
#[cfg(feature = "objects")]
mod instances;
mod loops;
#[cfg(any(feature = "rules", feature = "objects"))]
mod query;
#[cfg(test)]
mod tests;
mod variable;

use std::collections::BTreeMap;

pub(crate) use call::Callee;

use crate::context::Context;
use crate::reader::{Form, Token};
use crate::stack::recurse;
use crate::value::Types;
use crate::{Error, Result, Value};

/// Checks and translates the arguments of a form with a syntax of its own.
pub(crate) type Syntax = fn(&mut Translator, &[Form], &mut Context) -> Result<Expression>;

fn syntax(name: &str) -> Option<Syntax> {
    Some(match name {
        "bind" => variable::bind,
        "progn" => Translator::sequence,
        "if" => control::conditional,
        "switch" => control::switch,
        "try" => control::attempt,
        "timer" => control::timer,
        "with-open-file" => control::with_open_file,
        "return" => |_, _, _| Err(misplaced("return")),
        "next-methodp" => |_, _, _| Ok(Expression::constant(Value::FALSE)),
        "call-next-method" | "override-next-method" => control::next_method,
        "expand$" => |_, _, _| Err(Error::new("MISCFUN1", "expand$ must be an argument of a call.")),
        "break" => loops::leave,
        "while" => loops::repeat_while,
        "loop-for-count" => loops::count,
        "foreach" => loops::foreach,
        "progn$" => loops::progn_each,
        _ => return OPTIONAL_SYNTAX.iter().find_map(|syntax| syntax(name)),
    })
}

/// The forms that come with cargo features.
const OPTIONAL_SYNTAX: &[fn(&str) -> Option<Syntax>] = &[
    #[cfg(feature = "objects")]
    instances::syntax,
    #[cfg(feature = "rules")]
    facts::syntax,
];

/// What an engine keeps between evaluations.
#[derive(Default)]
pub(crate) struct Interpreter {
    /// The top-level variables that the compiled program never mentions.
    pub(crate) variables: BTreeMap<Box<str>, Value>,
    /// The names that have been looked up, and the stage and module for which they hold.
    callees: ((u32, u32), BTreeMap<Box<str>, Callee>),
}

/// What cuts an evaluation short.
pub(crate) enum Interrupt {
    Break,
    Error(Error),
}

impl From<Error> for Interrupt {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

pub(crate) type Outcome<T = Value> = Result<T, Interrupt>;

/// The values of the variables that enclosing forms have bound, outermost first.
pub(crate) type Locals = Vec<Value>;

type Code = dyn Fn(&mut Locals, &mut Context) -> Outcome;

/// Checked code, ready to run.
pub(crate) struct Expression {
    /// What it may yield.
    pub(crate) types: Types,
    code: Box<Code>,
}

impl Expression {
    pub(crate) fn new(types: Types, code: impl Fn(&mut Locals, &mut Context) -> Outcome + 'static) -> Self {
        Self { types, code: Box::new(code) }
    }

    pub(crate) fn constant(value: Value) -> Self {
        Self::new(Types::of(value.kind()), move |_, _| Ok(value.clone()))
    }

    pub(crate) fn run(&self, locals: &mut Locals, cx: &mut Context) -> Outcome {
        recurse(cx, |cx| Ok((self.code)(locals, cx)))?
    }

    /// Runs the body of a loop with more locals. `None` means that it called `break`.
    pub(crate) fn run_with(
        &self,
        more: impl IntoIterator<Item = Value>,
        locals: &mut Locals,
        cx: &mut Context,
    ) -> Result<Option<Value>> {
        cx.poll()?;
        let outer = locals.len();
        locals.extend(more);
        let outcome = self.run(locals, cx);
        locals.truncate(outer);
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(Interrupt::Break) => Ok(None),
            Err(Interrupt::Error(error)) => Err(error),
        }
    }
}

/// Turns forms into expressions.
#[derive(Default)]
pub(crate) struct Translator {
    /// The names of the [`Locals`], each with the code of the error for binding it.
    locals: Vec<(Box<str>, &'static str)>,
    can_break: bool,
}

impl Translator {
    /// A form that stands among the actions of another, and so may `break` out of its loop.
    pub(crate) fn action(&mut self, form: &Form, cx: &mut Context) -> Result<Expression> {
        let forms = match form {
            Form::Atom(token) => return self.atom(token, cx),
            Form::List(forms) => forms,
        };
        let Some(name) = forms.first().and_then(Form::as_symbol) else {
            return Err(Error::new("EXPRNPSR1", "A call must start with the name of a function."));
        };
        recurse(cx, |cx| match syntax(name) {
            Some(translate) if cx.program_function(name).is_none() => translate(self, &forms[1..], cx),
            _ => self.call(name, &forms[1..], cx),
        })
    }

    /// A form whose value is wanted.
    pub(crate) fn value(&mut self, form: &Form, cx: &mut Context) -> Result<Expression> {
        let could_break = std::mem::take(&mut self.can_break);
        let expression = self.action(form, cx);
        self.can_break = could_break;
        expression
    }

    /// Like `value`, for a place where a sequence cannot be expanded.
    pub(crate) fn operand(&mut self, form: &Form, cx: &mut Context) -> Result<Expression> {
        refuse_expansion(form, cx)?;
        self.value(form, cx)
    }

    /// Actions that run in order, and yield the value of the last, or `FALSE`.
    pub(crate) fn sequence(&mut self, forms: &[Form], cx: &mut Context) -> Result<Expression> {
        let action = |form| refuse_expansion(form, cx).and_then(|()| self.action(form, cx));
        let actions: Vec<_> = forms.iter().map(action).collect::<Result<_>>()?;
        Ok(Expression::new(Types::ANY, move |locals, cx| {
            actions.iter().try_fold(Value::FALSE, |_, action| action.run(locals, cx))
        }))
    }

    /// The body of a loop, for [`Expression::run_with`]. Binding one of `names` is the error `code`.
    pub(crate) fn loop_body(
        &mut self,
        names: &[&str],
        code: &'static str,
        forms: &[Form],
        cx: &mut Context,
    ) -> Result<Expression> {
        let (outer, could_break) = (self.locals.len(), std::mem::replace(&mut self.can_break, true));
        self.locals.extend(names.iter().map(|&name| (name.into(), code)));
        let body = self.sequence(forms, cx);
        self.locals.truncate(outer);
        self.can_break = could_break;
        body
    }

    fn atom(&self, token: &Token, cx: &Context) -> Result<Expression> {
        match token {
            Token::Constant(value) => Ok(Expression::constant(value.clone())),
            Token::Variable(name) | Token::MultiVariable(name) if !name.is_empty() => {
                Ok(self.variable(name, cx))
            }
            Token::Global(name) | Token::MultiGlobal(name) => Ok(variable::global(name, cx)),
            _ => Err(Error::new("EXPRNPSR2", format!("{token} is not a constant, a variable or a call."))),
        }
    }
}

/// Checks a form without running it.
pub(crate) fn check(form: &Form, cx: &mut Context) -> Result<Expression> {
    Translator::default().value(form, cx)
}

pub(crate) fn evaluate(form: &Form, cx: &mut Context) -> Result<Value> {
    // The check lets `break` stand only inside a loop.
    Ok(check(form, cx)?.run_with([], &mut Locals::new(), cx)?.unwrap_or(Value::VOID))
}

fn refuse_expansion(form: &Form, cx: &Context) -> Result<()> {
    match call::expanded(form, cx) {
        Some(_) => {
            Err(Error::new("EXPRNPSR4", "A sequence can be expanded only among the arguments of a call."))
        }
        None => Ok(()),
    }
}

/// `usage` shows how the form is written.
pub(crate) fn malformed(usage: &str) -> Error {
    Error::new("PRNTUTIL2", format!("This form must be written as {usage}."))
}

fn misplaced(function: &str) -> Error {
    Error::new("PRCDRPSR2", format!("There is nothing here for {function} to leave."))
}
