//! Values as C holds them.
//!
//! Only C makes a [`Text`], a [`List`] or a [`CValue`] from nothing, and the header has it promise that each pointer
//! in one is null or valid for the call. That is what makes their methods safe.

use std::ffi::{CStr, CString, c_char, c_int};
use std::mem::MaybeUninit;
use std::{ptr, slice};

use clp_runtime::{Kind, Multifield, Value};

use super::status::{Failure, Outcome, Status, status_of};

const VOID: c_int = 0;
const INTEGER: c_int = 1;
const FLOAT: c_int = 2;
const SYMBOL: c_int = 3;
const STRING: c_int = 4;
const INSTANCE_NAME: c_int = 5;
const MULTIFIELD: c_int = 6;
const FACT: c_int = 7;
const ADDRESS: c_int = 8;

/// Where a result goes.
pub type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Text(*const c_char);

#[derive(Clone, Copy)]
#[repr(C)]
pub struct List<T> {
    items: *const T,
    count: usize,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct FactId {
    pub index: i64,
    pub tag: u64,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct CValue {
    kind: c_int,
    payload: Payload,
    owner: Owner,
}

#[derive(Clone, Copy)]
#[repr(C)]
union Payload {
    integer: i64,
    real: f64,
    text: Text,
    fields: List<CValue>,
    fact: FactId,
    address: *const Value,
}

/// All that the pointers of one result lead to.
#[derive(Default)]
pub struct Storage(Vec<Box<dyn Kept>>);

trait Kept {}

impl<T> Kept for T {}

/// A [`Storage`] that C must give back, or null.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Owner(*mut Storage);

impl Text {
    pub const fn of(text: &'static CStr) -> Self {
        Self(text.as_ptr())
    }

    pub fn is_null(self) -> bool {
        self.0.is_null()
    }

    pub fn read(&self, what: &'static str) -> Outcome<&str> {
        if self.is_null() {
            return Err(Failure::NullPointer(what));
        }
        // SAFETY: see the module.
        unsafe { CStr::from_ptr(self.0) }.to_str().map_err(|_| Failure::BadUtf8)
    }
}

impl<T> List<T> {
    /// # Safety
    /// `items` is null, or leads to `count` items for as long as this is used.
    pub unsafe fn new(items: *const T, count: usize) -> Self {
        Self { items, count }
    }

    pub fn read(&self) -> Outcome<&[T]> {
        match (self.count, self.items.is_null()) {
            (0, _) => Ok(&[]),
            (_, true) => Err(Failure::NullPointer("an array")),
            // SAFETY: see the module.
            _ => Ok(unsafe { slice::from_raw_parts(self.items, self.count) }),
        }
    }

    pub fn parts(self) -> (*const T, usize) {
        (self.items, self.count)
    }
}

impl List<CValue> {
    pub fn values(&self) -> Outcome<Vec<Value>> {
        self.read()?.iter().map(CValue::read).collect()
    }
}

impl FactId {
    pub fn of(address: &Value) -> Self {
        let (index, tag) = clp_runtime::__private::embed::dynamic::fact_address_parts(address);
        Self { index, tag }
    }

    pub fn address(self) -> Value {
        clp_runtime::__private::embed::dynamic::fact_address(self.index, self.tag)
    }
}

impl CValue {
    pub const VOID: Self = Self { kind: VOID, payload: Payload { integer: 0 }, owner: Owner::NONE };

    /// One that owns what it points to.
    pub fn owned(value: &Value) -> Outcome<Self> {
        let mut storage = Storage::default();
        let value = storage.value(value)?;
        Ok(Self { owner: storage.into_owner(), ..value })
    }

    pub fn read(&self) -> Outcome<Value> {
        // SAFETY: the kind tells which member C has set, and for the pointers see the module.
        Ok(unsafe {
            match self.kind {
                VOID => Value::VOID,
                INTEGER => Value::integer(self.payload.integer),
                FLOAT => Value::float(self.payload.real),
                SYMBOL => Value::symbol(self.payload.text.read("a symbol")?),
                STRING => Value::string(self.payload.text.read("a string")?),
                INSTANCE_NAME => Value::instance_name(self.payload.text.read("an instance name")?),
                MULTIFIELD => {
                    let fields = self.payload.fields.read()?.iter().map(|field| match field.kind {
                        MULTIFIELD => Err(Failure::BadValue("A multifield cannot hold a multifield.")),
                        _ => field.read(),
                    });
                    Value::multifield(fields.collect::<Outcome<Multifield>>()?)
                }
                FACT => self.payload.fact.address(),
                ADDRESS => self.payload.address.as_ref().ok_or(Failure::NullPointer("an address"))?.clone(),
                _ => return Err(Failure::BadValue("A value is of no known kind.")),
            }
        })
    }

    pub fn free(&mut self) {
        self.owner.free();
        *self = Self::VOID;
    }
}

impl Storage {
    pub fn value(&mut self, value: &Value) -> Outcome<CValue> {
        let (kind, payload) = match value.kind() {
            Kind::Void => return Ok(CValue::VOID),
            Kind::Integer => (INTEGER, Payload { integer: value.to_i64() }),
            Kind::Float => (FLOAT, Payload { real: value.to_f64() }),
            Kind::Symbol => (SYMBOL, Payload { text: self.text(value.text())? }),
            Kind::String => (STRING, Payload { text: self.text(value.text())? }),
            Kind::InstanceName => (INSTANCE_NAME, Payload { text: self.text(value.text())? }),
            Kind::FactAddress => (FACT, Payload { fact: FactId::of(value) }),
            // A list or an array of Gamma has fields too.
            _ => match Vec::<Value>::try_from(value) {
                Ok(fields) => (MULTIFIELD, Payload { fields: self.values(&fields)? }),
                Err(_) => (ADDRESS, Payload { address: self.list(vec![value.clone()]).items }),
            },
        };
        Ok(CValue { kind, payload, owner: Owner::NONE })
    }

    pub fn values(&mut self, values: &[Value]) -> Outcome<List<CValue>> {
        let values = values.iter().map(|value| self.value(value)).collect::<Outcome<_>>()?;
        Ok(self.list(values))
    }

    pub fn text(&mut self, text: &str) -> Outcome<Text> {
        let text = CString::new(text).map_err(|_| Failure::BadValue("A text holds a null character."))?;
        Ok(Text(self.list(text.into_bytes_with_nul()).items.cast()))
    }

    pub fn list<T: 'static>(&mut self, items: Vec<T>) -> List<T> {
        let list = List { items: items.as_ptr(), count: items.len() };
        self.0.push(Box::new(items));
        list
    }

    pub fn into_owner(self) -> Owner {
        if self.0.is_empty() { Owner::NONE } else { Owner(Box::into_raw(Box::new(self))) }
    }
}

impl Owner {
    pub const NONE: Self = Self(ptr::null_mut());

    pub fn free(&mut self) {
        let Self(storage) = std::mem::replace(self, Self::NONE);
        if !storage.is_null() {
            // SAFETY: it came from `into_owner`, and the header has C free each result once.
            drop(unsafe { Box::from_raw(storage) });
        }
    }
}

/// A result that C need not ask for. After a failure it is `empty`, so that freeing it is always right.
pub fn give<T, R>(
    out: Out<'_, T>,
    empty: T,
    result: Outcome<R>,
    convert: impl FnOnce(R) -> Outcome<T>,
) -> Outcome {
    let Some(out) = out else { return result.map(drop) };
    let out = out.write(empty);
    *out = convert(result?)?;
    Ok(())
}

pub fn give_value(out: Out<'_, CValue>, result: Outcome<Value>) -> Outcome {
    give(out, CValue::VOID, result, |value| CValue::owned(&value))
}

#[unsafe(export_name = prefixed!("value_copy"))]
extern "C" fn value_copy(value: CValue, copy: Out<'_, CValue>) -> Status {
    status_of(|| give_value(copy, value.read()))
}

#[unsafe(export_name = prefixed!("value_free"))]
extern "C" fn value_free(value: Option<&mut CValue>) {
    if let Some(value) = value {
        value.free();
    }
}
