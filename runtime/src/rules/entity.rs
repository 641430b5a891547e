//! What patterns match: facts, and anything else that is given an entity.

use super::arena::{Arena, ID_BITS, Id, Item};
use super::blocks::{Block, Blocks};
use super::logical::Support;
use super::network::Entry;
use crate::{Kind, Value};

pub(crate) type EntityId = Id<Entity>;

#[derive(Default)]
pub(crate) struct Entity {
    /// Its address, and then a fact's slots. Empty once the entity is gone.
    pub(super) block: Block,
    pub(super) time_tag: u64,
    pub(super) newest_entry: Id<Entry>,
    /// It has logical support if it has any at all.
    pub(super) newest_support: Id<Support>,
    /// The rest is for facts only.
    pub(super) template: u32,
    pub(super) hash: u32,
    /// Its place among the facts of its template.
    pub(super) place: u32,
    pub(super) next_free: EntityId,
}

impl Item for Entity {
    fn spare_link(&mut self) -> &mut Id<Self> {
        &mut self.next_free
    }
}

#[derive(Default)]
pub(crate) struct Entities {
    pub(super) all: Arena<Entity>,
    pub(super) values: Blocks<Value>,
    /// How many of `all` are instances.
    pub(super) instances: usize,
    last_time_tag: u64,
    /// Indices start again with each reset, but an address from before it must stay dead.
    resets: u64,
}

impl Entities {
    #[inline(always)]
    pub(crate) fn address(&self, entity: EntityId) -> &Value {
        &self.values[self.all[entity].block.start as usize]
    }

    /// A fact's slots, or the fields of an ordered fact.
    #[inline(always)]
    pub(crate) fn slots(&self, fact: EntityId) -> &[Value] {
        &self.values[self.all[fact].block][1..]
    }

    /// Its tag holds the entity, and above that the number of resets.
    #[inline(always)]
    pub(super) fn fact_address(&self, fact: EntityId, index: i64) -> Value {
        Value::from_bits(Kind::FactAddress, self.resets << ID_BITS | u64::from(fact.index()), index as u64)
    }

    /// The fact at an address, unless it has been retracted.
    #[inline(always)]
    pub(crate) fn fact_at(&self, address: &Value) -> Option<EntityId> {
        let fact = self.all.id_at(address.tag() as u32 & ((1 << ID_BITS) - 1))?;
        let block = self.all[fact].block;
        (block.len != 0 && self.values[block.start as usize].words() == address.words()).then_some(fact)
    }

    /// Whether a fact's address was made since the last reset.
    pub(super) fn is_current(&self, address: &Value) -> bool {
        address.tag() >> ID_BITS == self.fact_address(Id::NONE, 0).tag() >> ID_BITS
    }

    pub(crate) fn time_tag(&self, entity: EntityId) -> u64 {
        self.all[entity].time_tag
    }

    #[inline(always)]
    pub(super) fn touch(&mut self, entity: EntityId) {
        self.last_time_tag += 1;
        self.all[entity].time_tag = self.last_time_tag;
    }

    /// Starts a new time tag, which several instances can then get.
    #[cfg(feature = "objects")]
    pub(crate) fn tick(&mut self) {
        self.last_time_tag += 1;
    }

    #[cfg(feature = "objects")]
    pub(crate) fn stamp(&mut self, entity: EntityId) {
        self.all[entity].time_tag = self.last_time_tag;
    }

    #[inline(always)]
    pub(super) fn release(&mut self, entity: EntityId) {
        self.values.release(std::mem::take(&mut self.all[entity].block));
        self.all.release(entity);
    }

    pub(super) fn clear(&mut self) {
        self.all.clear();
        self.values.clear();
        self.instances = 0;
        self.last_time_tag = 0;
        self.resets += 1;
    }
}
