//! Instances as text: showing them, saving them, and reading them from files and constant definstances.

use std::fmt::Write as _;

use super::manner::Manner;
use super::model::Instances;
use super::store::InstanceId;
use crate::context::Context;
use crate::reader::{Form, Readable, Reader};
use crate::{Error, Result, Value};

impl Context {
    /// The part of a reset that comes after the globals are set.
    pub(crate) fn make_definstances(&mut self) -> Result<()> {
        #[cfg(feature = "eval")]
        if let Some(edited) = self.objects.tables.definstances.clone() {
            return edited.iter().try_for_each(|it| self.make_edited(it).inspect_err(|_| self.module = 0));
        }
        let stage = self.stage;
        for definstances in self.program.model.definstances.iter().filter(|it| it.stages.contains(stage)) {
            self.module = definstances.module;
            let manner = initial_manner(definstances.is_active);
            for part in definstances.parts {
                match *part {
                    Instances::Written(class, text) => {
                        self.read_instances(&mut Reader::new(text), Some(class), manner).map(drop)
                    }
                    Instances::Computed(make) => make(self).map(drop),
                }
                .inspect_err(|_| self.module = 0)?;
            }
        }
        Ok(())
    }

    #[cfg(feature = "eval")]
    fn make_edited(&mut self, definstances: &super::tables::EditedDefinstances) -> Result<()> {
        self.module = definstances.module;
        let manner = initial_manner(definstances.is_active);
        definstances.parts.iter().try_for_each(|part| match part {
            Ok((class, text)) => self.read_instances(&mut Reader::new(text), Some(*class), manner).map(drop),
            Err(function) => self.interpret(*function, &[]).map(drop),
        })
    }

    /// Makes each instance that is left to read, and gives their number. A `class` overrides what the text says.
    pub(super) fn read_instances(
        &mut self,
        reader: &mut Reader<'_>,
        class: Option<u32>,
        manner: Manner,
    ) -> Result<i64> {
        let mut count = 0;
        while let Some(form) = reader.form()? {
            let (name, class_name, slots) = match form.as_list().ok_or_else(malformed)? {
                [name, of, class, slots @ ..]
                    if of.as_symbol() == Some("of") && class.as_list().is_none() =>
                {
                    (name.as_constant().ok_or_else(malformed)?.clone(), class, slots)
                }
                [of, class, slots @ ..] if of.as_symbol() == Some("of") => (self.fresh_name(), class, slots),
                _ => return Err(malformed()),
            };
            let class = match class {
                Some(class) => class,
                None => self
                    .expect_class("load-instances", class_name.as_symbol().ok_or_else(malformed)?)?
                    .number(),
            };
            let overrides =
                slots.iter().map(read_override).collect::<Option<Vec<_>>>().ok_or_else(malformed)?;
            self.make_instance(&name, class, &overrides, manner.and(Manner::NEW))?;
            count += 1;
        }
        Ok(count)
    }

    pub(super) fn print_instance(&mut self, receiver: &Value) -> Result<()> {
        let Some(id) = self.objects.store.at(receiver) else { return Ok(()) };
        // The handler belongs to USER, and so names the class as MAIN would.
        let class = self.name_seen_from(0, self.class_of(id));
        let mut text = format!("{} of {class}", self.objects.store[id].name);
        for &slot in self.class_of(id).slots {
            let slot = self.slot(slot);
            text.extend(["\n(", slot.name.text()]);
            text.extend(self.objects.value(id, slot.place).spread().iter().map(|field| format!(" {field}")));
            text.push(')');
        }
        self.print_fmt(format_args!("{text}\n"));
        Ok(())
    }

    /// Such as `[door] of PART`.
    pub(super) fn heading(&self, id: InstanceId) -> String {
        format!("{} of {}", self.objects.store[id].name, self.shown_name(self.class_of(id)))
    }

    /// As `save-instances` writes it.
    pub(super) fn write_instance(&self, id: InstanceId, text: &mut String) {
        let (mut name, class) = (self.objects.store[id].name.clone(), self.class_of(id));
        // Else the start of the name would be taken for a module.
        if name.text().contains("::") {
            name = Value::instance_name(&format!(
                "{}::{}",
                self.module_name(class.construct.module),
                name.text()
            ));
        }
        let _ = write!(text, "({} of {}", Readable(&name), class.name());
        for &slot in class.slots {
            let slot = self.slot(slot);
            let _ = write!(text, "\n   ({}", slot.name);
            for field in self.objects.value(id, slot.place).spread() {
                let _ = write!(text, " {}", Readable(field));
            }
            text.push(')');
        }
        text.push_str(")\n\n");
    }
}

fn read_override(form: &Form) -> Option<(Value, Vec<Value>)> {
    let (slot, values) = form.as_list()?.split_first()?;
    let values = values.iter().map(|value| value.as_constant().cloned()).collect::<Option<_>>()?;
    Some((slot.as_constant()?.clone(), values))
}

fn malformed() -> Error {
    Error::new("PRNTUTIL2", "An instance must be written as (NAME of CLASS (SLOT CONSTANT...)...).")
}

fn initial_manner(is_active: bool) -> Manner {
    Manner::BY_MESSAGE.and(if is_active { Manner::ACTIVE } else { Manner::PLAIN })
}
