//! The steps of an instance-set query.

use crate::context::Context;
use crate::index::query::Comparisons;
use crate::objects::model::Class;
use crate::objects::store::{Address, InstanceId};
use crate::{Error, Kind, Multifield, Result, Value};

/// The numbers of the concrete classes at and below a class that `module` sees, or else the class's own module.
pub fn query_family(class: i64, module: i64, cx: &mut Context) -> Multifield {
    let root = cx.class(class as u32);
    let module =
        if root.construct.is_visible_from(module as u32) { module as u32 } else { root.construct.module };
    let family = cx.family(root).into_iter();
    let is_searched = |class: &&Class| !class.is_abstract && class.construct.is_visible_from(module);
    family.filter(is_searched).map(|class| i64::from(class.number())).collect()
}

/// The same for classes that are named at run time.
pub fn query_classes(names: &Multifield, cx: &mut Context) -> Result<Multifield> {
    if names.is_empty() || names.iter().any(|name| name.kind() != Kind::Symbol) {
        return Err(Error::new(
            "PRNTUTIL2",
            format!("A query needs the names of classes, but was given {names}."),
        ));
    }
    let mut classes = Multifield::new();
    for name in names.iter().map(Value::text) {
        let class = cx.expect_class("A query", name)?;
        classes.extend_from_slice(&query_family(class.number().into(), cx.module.into(), cx));
    }
    Ok(classes)
}

/// The address of the next direct instance that some comparisons do not reject, or `FALSE`.
#[inline]
pub fn next_instance(class: i64, previous: &Value, comparisons: &[&Value], cx: &mut Context) -> Value {
    let next = match comparisons.is_empty() || !cx.program.takes_shortcuts {
        true => cx.objects.store.next_of(class as u32, previous),
        false => sift(class as u32, previous, comparisons, cx),
    };
    next.map_or(Value::FALSE, |id| cx.objects.store[id].address.clone())
}

#[inline(never)]
fn sift(class: u32, previous: &Value, comparisons: &[&Value], cx: &mut Context) -> Option<InstanceId> {
    // The sieve cannot see a shared slot.
    let place_of = |name: &Value| usize::try_from(cx.slot(cx.find_slot(cx.class(class), name)?).place).ok();
    let comparisons = Comparisons::read(comparisons, place_of)?;
    cx.objects.store.sift(class, previous, &comparisons)
}

/// What a query's variable stands for, even once the instance is deleted.
#[inline]
pub fn query_name(address: &Value, cx: &mut Context) -> Value {
    match cx.objects.store.at(address) {
        Some(id) => cx.objects.store[id].name.clone(),
        None => Address::of(address).map_or(Value::FALSE, |address| address.name.clone()),
    }
}

#[inline]
pub fn query_slot(address: &Value, name: &Value, cx: &mut Context) -> Result<Value> {
    let failure = |code, complaint| {
        Error::new(code, format!("A query reads the slot {name} of {address}, {complaint}."))
    };
    let id = cx.objects.store.at(address).ok_or_else(|| failure("PRNTUTIL15", "which no longer exists"))?;
    let slot = cx.find_slot(cx.class_of(id), name).ok_or_else(|| failure("PRNTUTIL16", "which has none"))?;
    Ok(cx.objects.value(id, cx.slot(slot).place).clone())
}
