//! The values that live on the heap and have an identity.

use std::any::Any;
use std::fmt;
use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use super::NIL;
use super::class::Class;
use super::function::Function;
use super::print::{Style, write};
use crate::value::Object;
use crate::{Kind, Value};

pub(super) enum Cell {
    Pair(Pair),
    Array(Slots),
    Instance { class: Value, fields: Slots },
    Class(Box<Class>),
    Function(Function),
}

/// Few pairs are ever altered, and the others are read without a lock.
pub(super) struct Pair {
    original: [Value; 2],
    altered: OnceLock<Box<Slots>>,
}

/// Values that can be replaced. Every cycle passes through some, since all else refers only to older cells.
pub(super) struct Slots {
    values: Mutex<Vec<Value>>,
    /// Whether the collector of cycles knows of them.
    pub is_tracked: AtomicBool,
}

impl Slots {
    pub fn new(values: Vec<Value>) -> Self {
        Self { values: Mutex::new(values), is_tracked: AtomicBool::new(false) }
    }

    #[inline]
    pub fn lock(&self) -> MutexGuard<'_, Vec<Value>> {
        self.values.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `nil` past the end.
    #[inline]
    pub fn get(&self, index: usize) -> Value {
        self.lock().get(index).map_or(NIL, Value::clone)
    }

    pub fn to_vec(&self) -> Vec<Value> {
        self.lock().clone()
    }
}

impl Pair {
    pub fn new(car: Value, cdr: Value) -> Self {
        Self { original: [car, cdr], altered: OnceLock::new() }
    }

    /// The car for 0, and the cdr for 1.
    #[inline]
    pub fn part(&self, index: usize) -> Value {
        self.altered.get().map_or_else(|| self.original[index].clone(), |parts| parts.get(index))
    }

    #[inline]
    pub fn unaltered(&self) -> Option<&[Value; 2]> {
        self.altered.get().is_none().then_some(&self.original)
    }

    pub fn alterable(&self) -> &Slots {
        self.altered.get_or_init(|| Box::new(Slots::new(self.original.to_vec())))
    }
}

impl Cell {
    #[inline]
    pub fn of(value: &Value) -> Option<&Self> {
        let object: &dyn Any = value.as_object()?;
        object.downcast_ref()
    }

    pub fn into_value(self) -> Value {
        Value::from_object(Kind::ExternalAddress, 0, Box::new(self))
    }

    /// The values that it has held since it was made.
    pub fn fixed(&self) -> &[Value] {
        match self {
            Self::Pair(pair) => &pair.original,
            Self::Instance { class: only, .. } | Self::Function(Function::Interpreted(only)) => {
                std::slice::from_ref(only)
            }
            Self::Class(class) => &class.parts,
            Self::Array(_) | Self::Function(_) => &[],
        }
    }

    pub fn slots(&self) -> Option<&Slots> {
        match self {
            Self::Pair(pair) => pair.altered.get().map(Box::as_ref),
            Self::Array(slots) | Self::Instance { fields: slots, .. } => Some(slots),
            Self::Class(class) => Some(&class.methods),
            Self::Function(_) => None,
        }
    }

    /// Moves out every value that may be a cell.
    fn give_up(&mut self, mut take: impl FnMut(Value)) {
        let (fixed, slots): (&mut [Value], _) = match self {
            Self::Pair(pair) => (&mut pair.original, pair.altered.get_mut().map(Box::as_mut)),
            Self::Array(slots) => (&mut [], Some(slots)),
            Self::Instance { class, fields } => (std::slice::from_mut(class), Some(fields)),
            Self::Class(class) => (&mut class.parts, Some(&mut class.methods)),
            Self::Function(Function::Interpreted(definition)) => (std::slice::from_mut(definition), None),
            Self::Function(_) => return,
        };
        let changing = slots.map(|slots| slots.values.get_mut().unwrap_or_else(PoisonError::into_inner));
        for value in fixed.iter_mut().chain(changing.into_iter().flatten()) {
            if value.kind() == Kind::ExternalAddress {
                take(std::mem::replace(value, NIL));
            }
        }
    }
}

/// Empties the cells that go with this one in a loop, where the usual drop would recurse as deep as they are.
impl Drop for Cell {
    fn drop(&mut self) {
        // A plain list has one orphan at a time, and needs no vector.
        let (mut next, mut others) = (None, Vec::new());
        self.give_up(|orphan| others.extend(next.replace(orphan)));
        while let Some(mut value) = next.take().or_else(|| others.pop()) {
            if let Some(cell) = value.as_unshared_object().and_then(|it| (it as &mut dyn Any).downcast_mut())
            {
                Self::give_up(cell, |orphan| others.extend(next.replace(orphan)));
            }
        }
    }
}

impl Object for Cell {
    fn elements(&self, address: &Value) -> Option<crate::Multifield> {
        super::fields_of(address)
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        write(&mut text, super::print::contents(self), Style::Readable);
        f.write_str(&text)
    }
}
