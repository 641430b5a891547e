//! The instances that exist: by address, by name, and by class in the order of their making.
//!
//! An address owns only a name to print. Instances that refer to each other therefore own nothing of
//! each other, and are freed with the store.

use std::any::Any;
use std::fmt;
use std::ops::{Index, IndexMut};
use std::sync::atomic::{AtomicU8, Ordering};

use super::matching::Presence;
use crate::core::budget::make_room;
use crate::index::query::{Comparisons, Row, Rows, Sieves};
use crate::value::{NameMap, Object};
use crate::{Kind, Value};

/// A place in the store. It is used again once its instance is deleted, so only an address can be kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct InstanceId(u32);

pub(super) struct Instance {
    /// Void while the place is free.
    pub address: Value,
    pub values: Vec<Value>,
    pub class: u32,
    /// Whether a change to a slot must be noted: during initialisation, or for patterns.
    pub is_observed: bool,
    pub phase: Phase,
    pub name: Value,
    /// Tells the order in which instances were made.
    serial: u64,
    /// Its index among the members of its class.
    rank: u32,
    pub presence: Presence,
    /// The address of the last instance in this place. If nobody holds it any more, the next is spared making one.
    retired: Value,
}

impl Instance {
    fn vacant() -> Self {
        Self {
            address: Value::VOID,
            values: Vec::new(),
            class: 0,
            is_observed: false,
            phase: Phase::Settled,
            name: Value::VOID,
            serial: 0,
            rank: 0,
            presence: Presence::default(),
            retired: Value::VOID,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Phase {
    Settled,
    Initialising,
    /// `init-slots` has run, but the initialisation has not ended.
    Filled,
}

/// What an instance address points to.
pub(super) struct Address {
    pub name: Value,
    serial: u64,
    fate: AtomicU8,
}

const ALIVE: u8 = 0;
const DELETED: u8 = 1;
/// It was the newest of its class when it was deleted, so a query that has reached it goes no further.
const DELETED_LAST: u8 = 2;

impl Address {
    pub fn of(value: &Value) -> Option<&Self> {
        (value.as_object()? as &dyn Any).downcast_ref()
    }

    pub fn is_stale(&self) -> bool {
        self.fate.load(Ordering::Relaxed) != ALIVE
    }
}

impl Object for Address {
    fn name(&self) -> Option<&Value> {
        Some(&self.name)
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let stale = if self.is_stale() { "Stale " } else { "" };
        write!(f, "<{stale}Instance-{}>", self.name.text())
    }
}

/// The direct instances of a class, oldest first. Deleted ones are swept out when they are half of all.
#[derive(Default)]
struct Members {
    all: Vec<(u64, Option<InstanceId>)>,
    deleted: usize,
    /// How many of those come before the first instance.
    leading_gaps: usize,
    sieves: Sieves,
}

/// The instances of a class, as a query sees them.
struct Instances<'a> {
    members: &'a [(u64, Option<InstanceId>)],
    leading_gaps: usize,
    instances: &'a [Instance],
}

impl Rows for Instances<'_> {
    fn count(&self) -> usize {
        self.members.len()
    }

    #[inline(always)]
    fn starting_at(&self, place: usize) -> impl Iterator<Item = (Row, &[Value])> {
        let members = self.members.get(place.max(self.leading_gaps)..).unwrap_or_default().iter();
        members
            .filter_map(|&(serial, id)| Some(((serial, id?.0), &self.instances[id?.0 as usize].values[..])))
    }

    fn place_after(&self, order: u64) -> usize {
        let is_earlier = |member: &(u64, _)| member.0 <= order;
        if self.members.last().is_none_or(is_earlier) {
            self.members.len()
        } else {
            self.members.partition_point(is_earlier)
        }
    }

    fn values(&self, (serial, id): Row) -> Option<&[Value]> {
        let instance = &self.instances[id as usize];
        (instance.serial == serial && instance.address.kind() != Kind::Void).then_some(&instance.values)
    }
}

#[derive(Default)]
pub(super) struct Store {
    instances: Vec<Instance>,
    free: Vec<InstanceId>,
    by_name: NameMap<InstanceId>,
    by_class: Vec<Members>,
    last_serial: u64,
    /// How many values all the instances have.
    values: usize,
    /// Whether any class has had a sieve, which must hear of changes.
    is_sifted: bool,
}

impl Store {
    /// The instance at an address, unless it has been deleted. An address keeps its pointer in use, so
    /// that of a later instance in the same place, or of another engine's, always differs.
    #[inline(always)]
    pub fn at(&self, address: &Value) -> Option<InstanceId> {
        let id = address.tag() as u32;
        let is_same = self.instances.get(id as usize)?.address.bits() == address.bits();
        (is_same && address.kind() == Kind::InstanceAddress).then_some(InstanceId(id))
    }

    /// `name` is of kind instance name.
    #[inline]
    pub fn named(&self, name: &Value) -> Option<InstanceId> {
        self.by_name.get(name).copied()
    }

    /// Whether a new instance needs a new place.
    pub fn is_full(&self) -> bool {
        self.free.is_empty()
    }

    /// About how much memory is in use. An instance's address, name and listings take as much again as its place.
    pub fn bytes(&self) -> usize {
        (self.instances.len() - self.free.len()) * 2 * size_of::<Instance>()
            + self.values * size_of::<Value>()
    }

    /// A new instance with `width` values, all `nil`.
    pub fn insert(&mut self, name: Value, class: u32, width: usize) -> InstanceId {
        let id = self.free.pop().unwrap_or_else(|| {
            make_room(&mut self.instances, 1);
            self.instances.push(Instance::vacant());
            InstanceId(self.instances.len() as u32 - 1)
        });
        (self.last_serial, self.values) = (self.last_serial + 1, self.values + width);
        let serial = self.last_serial;
        if self.by_class.len() <= class as usize {
            self.by_class.resize_with(class as usize + 1, Members::default);
        }
        let members = &mut self.by_class[class as usize].all;
        let rank = members.len() as u32;
        members.push((serial, Some(id)));
        self.by_name.insert(name.clone(), id);

        let instance = &mut self.instances[id.0 as usize];
        let address = Address { name: name.clone(), serial, fate: AtomicU8::new(ALIVE) };
        instance.address = std::mem::replace(&mut instance.retired, Value::VOID);
        match instance.address.as_unshared_object().and_then(|old| (old as &mut dyn Any).downcast_mut()) {
            Some(old) => *old = address,
            None => {
                instance.address = Value::from_object(Kind::InstanceAddress, id.0.into(), Box::new(address))
            }
        }
        instance.values.resize(width, Value::NIL);
        (instance.name, instance.class, instance.serial, instance.rank) = (name, class, serial, rank);
        (instance.is_observed, instance.phase, instance.presence) =
            (false, Phase::Settled, Presence::default());
        id
    }

    pub fn remove(&mut self, id: InstanceId) {
        let instance = &mut self.instances[id.0 as usize];
        let address = std::mem::replace(&mut instance.address, Value::VOID);
        self.values -= instance.values.len();
        instance.values.clear();
        self.by_name.remove(&instance.name);
        self.free.push(id);

        let Members { all, deleted, leading_gaps, .. } = &mut self.by_class[instance.class as usize];
        let is_last = instance.rank as usize + 1 == all.len();
        all[instance.rank as usize].1 = None;
        *deleted += 1;
        while all.pop_if(|member| member.1.is_none()).is_some() {
            *deleted -= 1;
        }
        *leading_gaps = all.len().min(*leading_gaps);
        *leading_gaps += all[*leading_gaps..].iter().take_while(|member| member.1.is_none()).count();
        if 2 * *deleted > all.len() {
            (*deleted, *leading_gaps) = (0, 0);
            all.retain(|member| member.1.is_some());
            for (rank, member) in (0..).zip(all.iter().filter_map(|member| member.1)) {
                self.instances[member.0 as usize].rank = rank;
            }
        }
        if let Some(address) = Address::of(&address) {
            address.fate.store(if is_last { DELETED_LAST } else { DELETED }, Ordering::Relaxed);
        }
        self[id].retired = address;
    }

    /// Comes with each change to a slot that is not shared.
    #[inline(always)]
    pub fn note_write(&mut self, id: InstanceId) {
        if self.is_sifted {
            let Instance { class, serial, .. } = self[id];
            self.by_class[class as usize].sieves.note_change(|| (serial, id.0));
        }
    }

    /// The place among the direct instances of a class after `previous`, or the first if that is not an address.
    #[inline(always)]
    fn place_after(&self, class: u32, previous: &Value) -> Option<usize> {
        let members = &self.by_class.get(class as usize)?.all;
        Some(match self.at(previous) {
            Some(previous) => self[previous].rank as usize + 1,
            None => match Address::of(previous) {
                None => 0,
                Some(gone) if gone.fate.load(Ordering::Relaxed) == DELETED_LAST => return None,
                Some(gone) => members.partition_point(|member| member.0 <= gone.serial),
            },
        })
    }

    /// The direct instance of a class that follows `previous`.
    #[inline]
    pub fn next_of(&self, class: u32, previous: &Value) -> Option<InstanceId> {
        let (start, members) = (self.place_after(class, previous)?, &self.by_class[class as usize]);
        members.all.get(start.max(members.leading_gaps)..)?.iter().find_map(|member| member.1)
    }

    /// The same, passing over those that some comparisons reject.
    #[inline(always)]
    pub fn sift(
        &mut self,
        class: u32,
        previous: &Value,
        comparisons: &Comparisons<'_>,
    ) -> Option<InstanceId> {
        let start = self.place_after(class, previous)?;
        let Members { all, leading_gaps, sieves, .. } = &mut self.by_class[class as usize];
        let instances = Instances { members: all, leading_gaps: *leading_gaps, instances: &self.instances };
        let found = sieves.next(&instances, start, comparisons);
        self.is_sifted |= !sieves.is_empty();
        found.map(|(_, id)| InstanceId(id))
    }

    /// The direct instances of a class, oldest first.
    pub fn members(&self, class: u32) -> impl Iterator<Item = InstanceId> {
        let members = self.by_class.get(class as usize).into_iter().flat_map(|members| &members.all);
        members.filter_map(|member| member.1)
    }

    /// Oldest first.
    pub fn all(&self) -> Vec<InstanceId> {
        let mut all: Vec<_> = (0..self.by_class.len() as u32).flat_map(|class| self.members(class)).collect();
        all.sort_by_key(|&id| self[id].serial);
        all
    }
}

impl Index<InstanceId> for Store {
    type Output = Instance;

    #[inline(always)]
    fn index(&self, id: InstanceId) -> &Instance {
        &self.instances[id.0 as usize]
    }
}

impl IndexMut<InstanceId> for Store {
    #[inline(always)]
    fn index_mut(&mut self, id: InstanceId) -> &mut Instance {
        &mut self.instances[id.0 as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn add(store: &mut Store, name: &str) -> Value {
        let id = store.insert(Value::instance_name(name), 0, 0);
        store[id].address.clone()
    }

    fn delete(store: &mut Store, address: &Value) {
        store.at(address).into_iter().for_each(|id| store.remove(id));
    }

    #[test]
    fn an_address_stays_stale_when_its_place_is_used_again() {
        let mut store = Store::default();
        let old = add(&mut store, "a");
        delete(&mut store, &old);
        let new = add(&mut store, "a");
        assert_eq!(old.tag(), new.tag());
        assert!(store.at(&old).is_none() && store.at(&new).is_some());
        assert_eq!(format!("{old} {new}"), "<Stale Instance-a> <Instance-a>");
    }

    #[test]
    fn an_address_that_nobody_holds_serves_the_next_instance() {
        let mut store = Store::default();
        let old = add(&mut store, "a");
        delete(&mut store, &old);
        drop(old);
        let new = add(&mut store, "b");
        assert!(store.at(&new).is_some());
        assert_eq!(new.to_string(), "<Instance-b>");
    }

    #[test]
    fn an_address_means_nothing_to_another_store() {
        let (mut first, mut second) = (Store::default(), Store::default());
        add(&mut first, "a");
        assert!(first.at(&add(&mut second, "a")).is_none());
    }

    #[test]
    fn a_walk_goes_on_from_a_deleted_instance_after_a_sweep() {
        let mut store = Store::default();
        let all = ["a", "b", "c", "d", "e"].map(|name| add(&mut store, name));
        all[..3].iter().for_each(|address| delete(&mut store, address));

        let after = |previous| store.next_of(0, previous).map(|id| store[id].name.text());
        assert_eq!([&all[1], &all[3], &all[4]].map(after), [Some("d"), Some("e"), None]);
    }
}
