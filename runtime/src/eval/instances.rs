//! The forms that make and change instances, and the instance-set queries.

use super::call::Arguments;
use super::query::{Source, query};
use super::{Expression, Locals, Outcome, Syntax, Translator, malformed};
use crate::context::Context;
use crate::objects::builtins::{instances, lowering};
use crate::objects::manner::{Manner, Operation};
use crate::reader::Form;
use crate::value::Types;
use crate::{Error, Multifield, Result, Value};
use clp_front::table::Query;

const INSTANCES: Source = Source {
    groups: lowering::query_classes,
    next: lowering::next_instance,
    exists: instances::instance_existp,
    shown: lowering::query_name,
    slot_function: "%query-instance-slot",
};

macro_rules! operations {
    ($name:expr, $($known:literal)*) => {
        match $name {
            $($known => Some(|translator, forms, cx| operation($known, translator, forms, cx)),)*
            _ => None,
        }
    };
}

pub(super) fn syntax(name: &str) -> Option<Syntax> {
    Some(match name {
        "any-instancep" => |translator, forms, cx| query(Query::Any, &INSTANCES, translator, forms, cx),
        "find-instance" => |translator, forms, cx| query(Query::Find, &INSTANCES, translator, forms, cx),
        "find-all-instances" => {
            |translator, forms, cx| query(Query::FindAll, &INSTANCES, translator, forms, cx)
        }
        "do-for-instance" => |translator, forms, cx| query(Query::Do, &INSTANCES, translator, forms, cx),
        "do-for-all-instances" => {
            |translator, forms, cx| query(Query::DoAll, &INSTANCES, translator, forms, cx)
        }
        "delayed-do-for-all-instances" => {
            |translator, forms, cx| query(Query::DelayedDoAll, &INSTANCES, translator, forms, cx)
        }
        "%query-instance-slot" => query_slot,
        "object-pattern-match-delay" => delayed,
        "next-handlerp" => |_, _, _| Ok(Expression::constant(Value::FALSE)),
        "call-next-handler" | "override-next-handler" => |_, _, _| {
            Ok(Expression::new(Types::ANY, |_, _| {
                Err(Error::new("MSGPASS1", "There is no next handler here.").into())
            }))
        },
        _ => {
            return operations!(name,
                "make-instance" "active-make-instance"
                "initialize-instance" "active-initialize-instance"
                "modify-instance" "active-modify-instance"
                "message-modify-instance" "active-message-modify-instance"
                "duplicate-instance" "active-duplicate-instance"
                "message-duplicate-instance" "active-message-duplicate-instance"
            );
        }
    })
}

fn query_slot(translator: &mut Translator, forms: &[Form], cx: &mut Context) -> Result<Expression> {
    let [name, slot] = forms else { return Err(malformed("?INSTANCE:SLOT")) };
    let (name, slot) = (translator.operand(name, cx)?, translator.operand(slot, cx)?);
    Ok(Expression::new(Types::VALUE, move |locals, cx| {
        let name = name.run(locals, cx)?;
        let address = instances::instance_address(&name, None, cx).unwrap_or(name);
        Ok(lowering::query_slot(&address, &slot.run(locals, cx)?, cx)?)
    }))
}

fn delayed(translator: &mut Translator, forms: &[Form], cx: &mut Context) -> Result<Expression> {
    let actions = translator.sequence(forms, cx)?;
    Ok(Expression::new(Types::ANY, move |locals, cx| {
        lowering::delay_matching(cx);
        let outcome = actions.run(locals, cx);
        let resumed = lowering::resume_matching(cx);
        outcome.and_then(|value| Ok(resumed.map(|()| value)?))
    }))
}

/// A form with overrides, checked.
struct Call {
    manner: Manner,
    /// The instance, or for `make-instance` the class.
    subject: Expression,
    /// The name of the new instance.
    name: Option<Expression>,
    overrides: Vec<(Expression, Arguments)>,
}

fn operation(
    function: &str,
    translator: &mut Translator,
    forms: &[Form],
    cx: &mut Context,
) -> Result<Expression> {
    let usage = || {
        malformed(&format!(
            "({function} INSTANCE (SLOT VALUE...)...), with of CLASS or to NAME where it takes one"
        ))
    };
    let (operation, manner) = Operation::named(function).ok_or_else(usage)?;
    let is = |form: &Form, word| form.as_symbol() == Some(word);
    let (subject, name, overrides) = match (operation, forms) {
        (Operation::Make, [name, of, class, rest @ ..]) if is(of, "of") => (class, Some(name), rest),
        (Operation::Make, [of, class, rest @ ..]) if is(of, "of") => (class, None, rest),
        (Operation::Make, _) | (_, []) => return Err(usage()),
        (Operation::Duplicate, [instance, to, name, rest @ ..]) if is(to, "to") => {
            (instance, Some(name), rest)
        }
        (_, [instance, rest @ ..]) => (instance, None, rest),
    };
    if let Some(class) = subject.as_constant().filter(|_| operation == Operation::Make) {
        lowering::class_named(class, cx).map_err(|error| Error::new("PRNTUTIL1", error.message()))?;
    }
    let name = name.map(|name| translator.operand(name, cx)).transpose()?;
    let mut call = Call { manner, subject: translator.operand(subject, cx)?, name, overrides: Vec::new() };
    for form in overrides {
        let Some([slot, values @ ..]) = form.as_list() else { return Err(usage()) };
        call.overrides.push((translator.operand(slot, cx)?, translator.arguments(values, cx)?));
    }
    Ok(Expression::new(Types::ANY, move |locals, cx| match operation {
        Operation::Make | Operation::Initialize => call.initialise(locals, cx),
        Operation::Modify | Operation::Duplicate => call.change(operation, locals, cx),
    }))
}

impl Call {
    fn new_name(&self, locals: &mut Locals, cx: &mut Context) -> Outcome {
        match &self.name {
            Some(name) => name.run(locals, cx),
            None => Ok(lowering::fresh_name(cx)),
        }
    }

    fn initialise(&self, locals: &mut Locals, cx: &mut Context) -> Outcome {
        let address = if self.manner.is(Manner::NEW) {
            let name = self.new_name(locals, cx)?;
            let class = lowering::class_named(&self.subject.run(locals, cx)?, cx)?;
            cx.start_making(&name, class as u32, self.manner)?
        } else {
            let instance = self.subject.run(locals, cx)?;
            cx.start_initialising(&instance, self.manner)?
        };
        if !address.is_true() {
            return Ok(address);
        }
        let overridden = self.overrides.iter().try_for_each(|(slot, values)| -> Outcome<()> {
            let (slot, values) = (slot.run(locals, cx)?, values.evaluate(locals, cx)?);
            Ok(cx.override_slot(&address, &slot, &values, self.manner)?)
        });
        overridden.inspect_err(|_| drop(cx.abandon(&address, self.manner)))?;
        Ok(cx.finish_initialising(&address, self.manner)?)
    }

    fn change(&self, operation: Operation, locals: &mut Locals, cx: &mut Context) -> Outcome {
        let mut settings = Vec::new();
        for (slot, values) in &self.overrides {
            settings.push(slot.run(locals, cx)?);
            settings.push(match &values.evaluate(locals, cx)?[..] {
                [] => Value::VOID,
                [only] => only.clone(),
                several => several.iter().cloned().collect::<Multifield>().into(),
            });
        }
        let (instance, settings) = (self.subject.run(locals, cx)?, Vec::from_iter(&settings));
        if operation == Operation::Modify {
            return Ok(cx.modify_instance(&instance, &settings, self.manner)?);
        }
        let name = self.new_name(locals, cx)?;
        Ok(cx.duplicate_instance(&instance, &name, &settings, self.manner)?)
    }
}
