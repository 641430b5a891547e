//! Facts as C structs, and rules.

use std::ptr;

use clp_runtime::__private::embed::dynamic::Element;
use clp_runtime::{Result, Value};

use super::engine::{Handle, with};
use super::status::{Failure, Outcome, Status, status_of};
use super::values::{CValue, FactId, List, Out, Owner, Storage, Text, give};

/// The struct of a deftemplate.
pub trait Fact: Copy + 'static {
    const TEMPLATE: usize;
    const EMPTY: Self;

    fn to_slots(&self) -> Outcome<Vec<Value>>;
    fn from_slots(slots: &[Value], storage: &mut Storage) -> Outcome<Self>;
    fn owner(&mut self) -> &mut Owner;
}

/// The C type of a field.
pub trait Field: Sized {
    const EMPTY: Self;

    fn to_slot(&self) -> Outcome<Value>;
    fn from_slot(slot: &Value, storage: &mut Storage) -> Outcome<Self>;
}

macro_rules! plain_fields {
    ($($ty:ty = $empty:expr),*) => {$(
        impl Field for $ty {
            const EMPTY: Self = $empty;

            fn to_slot(&self) -> Outcome<Value> {
                Ok((*self).into())
            }

            fn from_slot(slot: &Value, _: &mut Storage) -> Outcome<Self> {
                Ok(slot.try_into()?)
            }
        }
    )*};
}

plain_fields!(i64 = 0, f64 = 0.0, bool = false);

impl Field for Text {
    const EMPTY: Self = Self::of(c"");

    fn to_slot(&self) -> Outcome<Value> {
        self.read("a field's text").map(Value::string)
    }

    fn from_slot(slot: &Value, storage: &mut Storage) -> Outcome<Self> {
        storage.text(&String::try_from(slot)?)
    }
}

impl Field for CValue {
    const EMPTY: Self = Self::VOID;

    fn to_slot(&self) -> Outcome<Value> {
        self.read()
    }

    fn from_slot(slot: &Value, storage: &mut Storage) -> Outcome<Self> {
        storage.value(slot)
    }
}

pub fn to_slot(field: &impl Field, element: Element) -> Outcome<Value> {
    field.to_slot().map(|value| element.adapt(value))
}

/// Defines a deftemplate's struct, and exports the functions that are the same for each.
macro_rules! template {
    ($number:literal, $prefix:literal, { $($field:ident: $ty:ty as $element:ident),* }) => {
        #[derive(Clone, Copy)]
        #[repr(C)]
        struct Struct {
            $($field: $ty,)*
            _owner: Owner,
        }

        impl facts::Fact for Struct {
            const TEMPLATE: usize = $number;
            const EMPTY: Self = Self { $($field: facts::Field::EMPTY,)* _owner: Owner::NONE };

            fn to_slots(&self) -> Outcome<Vec<Value>> {
                Ok(vec![$(facts::to_slot(&self.$field, Element::$element)?),*])
            }

            fn from_slots(slots: &[Value], storage: &mut Storage) -> Outcome<Self> {
                let mut slots = slots.iter();
                let mut next = || slots.next().unwrap_or(const { &Value::VOID });
                Ok(Self { $($field: facts::Field::from_slot(next(), storage)?,)* _owner: Owner::NONE })
            }

            fn owner(&mut self) -> &mut Owner {
                &mut self._owner
            }
        }

        #[unsafe(export_name = concat!($prefix, "_assert"))]
        extern "C" fn assert(engine: Handle<'_>, fact: Option<&Struct>, id: Out<'_, FactId>) -> Status {
            facts::assert(engine, fact, id)
        }

        #[unsafe(export_name = concat!($prefix, "_modify"))]
        extern "C" fn modify(engine: Handle<'_>, id: FactId, fact: Option<&Struct>) -> Status {
            facts::modify(engine, id, fact)
        }

        #[unsafe(export_name = concat!($prefix, "_read"))]
        extern "C" fn read(engine: Handle<'_>, id: FactId, fact: Out<'_, Struct>) -> Status {
            facts::read(engine, id, fact)
        }

        #[unsafe(export_name = concat!($prefix, "_free"))]
        extern "C" fn free(fact: Option<&mut Struct>) {
            facts::free(fact);
        }

        #[unsafe(export_name = concat!($prefix, "_facts"))]
        extern "C" fn all(engine: Handle<'_>, list: Out<'_, facts::Facts<Struct>>) -> Status {
            facts::all(engine, list)
        }

        #[unsafe(export_name = concat!($prefix, "_list_free"))]
        extern "C" fn list_free(list: Option<&mut facts::Facts<Struct>>) {
            facts::list_free(list);
        }
    };
}

#[repr(C)]
pub struct Facts<T> {
    items: *const T,
    ids: *const FactId,
    count: usize,
    owner: Owner,
}

impl<T> Facts<T> {
    const EMPTY: Self = Self { items: ptr::null(), ids: ptr::null(), count: 0, owner: Owner::NONE };

    fn of<S>(facts: Vec<(Value, S)>, convert: impl Fn(&S, &mut Storage) -> Outcome<T>) -> Outcome<Self>
    where
        T: 'static,
    {
        let mut storage = Storage::default();
        let items = facts.iter().map(|(_, fact)| convert(fact, &mut storage)).collect::<Outcome<_>>()?;
        let (items, count) = storage.list(items).parts();
        let (ids, _) = storage.list(facts.iter().map(|(address, _)| FactId::of(address)).collect()).parts();
        Ok(Self { items, ids, count, owner: storage.into_owner() })
    }
}

const NO_FACT: FactId = FactId { index: -1, tag: 0 };

pub fn assert<T: Fact>(engine: Handle<'_>, fact: Option<&T>, id: Out<'_, FactId>) -> Status {
    let assert = || {
        let mut slots = fact.ok_or(Failure::NullPointer("the fact"))?.to_slots()?;
        with(engine, |engine| engine.assert(T::TEMPLATE, &mut slots))
    };
    status_of(|| give(id, NO_FACT, assert(), |address| Ok(FactId::of(&address))))
}

pub fn modify<T: Fact>(engine: Handle<'_>, id: FactId, fact: Option<&T>) -> Status {
    status_of(|| {
        let slots = fact.ok_or(Failure::NullPointer("the fact"))?.to_slots()?;
        with(engine, |engine| engine.modify(T::TEMPLATE, &id.address(), slots.into_iter().enumerate()))
            .map(drop)
    })
}

pub fn read<T: Fact>(engine: Handle<'_>, id: FactId, fact: Out<'_, T>) -> Status {
    status_of(|| {
        give(fact, T::EMPTY, with(engine, |engine| engine.slots(T::TEMPLATE, &id.address())), |slots| {
            let mut storage = Storage::default();
            let mut fact = T::from_slots(&slots, &mut storage)?;
            *fact.owner() = storage.into_owner();
            Ok(fact)
        })
    })
}

pub fn free<T: Fact>(fact: Option<&mut T>) {
    if let Some(fact) = fact {
        fact.owner().free();
        *fact = T::EMPTY;
    }
}

pub fn all<T: Fact>(engine: Handle<'_>, list: Out<'_, Facts<T>>) -> Status {
    status_of(|| {
        let facts = with(engine, |engine| {
            let addresses = engine.facts(T::TEMPLATE);
            let read = |address| engine.slots(T::TEMPLATE, &address).map(|slots| (address, slots));
            addresses.into_iter().map(read).collect::<Result<Vec<_>>>()
        });
        give(list, Facts::EMPTY, facts, |facts| {
            Facts::of(facts, |slots, storage| T::from_slots(slots, storage))
        })
    })
}

pub fn list_free<T>(list: Option<&mut Facts<T>>) {
    if let Some(list) = list {
        list.owner.free();
        *list = Facts::EMPTY;
    }
}

#[unsafe(export_name = prefixed!("run"))]
extern "C" fn run(engine: Handle<'_>, fired: Out<'_, u64>) -> Status {
    status_of(|| give(fired, 0, with(engine, |engine| engine.run(None)), Ok))
}

#[unsafe(export_name = prefixed!("run_at_most"))]
extern "C" fn run_at_most(engine: Handle<'_>, limit: u64, fired: Out<'_, u64>) -> Status {
    status_of(|| give(fired, 0, with(engine, |engine| engine.run(Some(limit))), Ok))
}

#[unsafe(export_name = prefixed!("retract"))]
extern "C" fn retract(engine: Handle<'_>, id: FactId) -> Status {
    status_of(|| with(engine, |engine| engine.retract(&id.address())))
}

#[unsafe(export_name = prefixed!("assert_ordered"))]
unsafe extern "C" fn assert_ordered(
    engine: Handle<'_>,
    relation: Text,
    fields: *const CValue,
    count: usize,
) -> Status {
    // SAFETY: C promises that there are so many.
    let fields = unsafe { List::new(fields, count) };
    status_of(|| {
        let (relation, fields) = (relation.read("the relation")?, fields.values()?);
        with(engine, |engine| engine.context().call_from_host(|cx| cx.assert_ordered(relation, &fields)))
    })
}

#[unsafe(export_name = prefixed!("ordered_facts"))]
extern "C" fn ordered_facts(engine: Handle<'_>, relation: Text, list: Out<'_, Facts<CValue>>) -> Status {
    let facts = || {
        let relation = relation.read("the relation")?;
        with(engine, |engine| engine.ordered_facts(relation))
    };
    status_of(|| {
        give(list, Facts::EMPTY, facts(), |facts| {
            Facts::of(facts, |fields, storage| storage.value(fields.as_value()))
        })
    })
}

#[unsafe(export_name = prefixed!("ordered_list_free"))]
extern "C" fn ordered_list_free(list: Option<&mut Facts<CValue>>) {
    list_free(list);
}
