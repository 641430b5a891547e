//! What patterns match: facts, and anything else that is given an entity.

use super::arena::{Arena, Id, Item};
use super::blocks::{Block, Blocks};
use super::entry::EntryId;
use super::numbered::in_bounds;
use crate::matcher::support::Support;
use crate::{Kind, Value};

/// How much of a fact's address holds its entity.
pub(crate) const ID_BITS: u32 = 28;

pub(crate) type EntityId = Id<Entity>;

#[derive(Default)]
pub struct Entity {
    /// Its address, and then a fact's slots. Empty once the entity is gone.
    pub(crate) block: Block,
    pub(crate) time_tag: u64,
    pub(crate) newest_entry: EntryId,
    /// It has logical support if it has any at all.
    pub(crate) newest_support: Id<Support>,
    /// The rest is for facts only.
    pub(crate) template: u32,
    pub(crate) hash: u32,
    /// Its place among the facts of its template.
    pub(crate) place: u32,
    /// The next fact of its template in the chain for its hash.
    pub(crate) next: EntityId,
}

impl Item for Entity {
    #[inline(always)]
    fn spare_link(&mut self) -> &mut Id<Self> {
        &mut self.next
    }
}

#[derive(Default)]
pub(crate) struct Entities {
    pub(crate) all: Arena<Entity>,
    pub(crate) values: Blocks<Value>,
    /// How many of `all` are instances.
    pub(crate) instances: usize,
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
        in_bounds(self.values[self.all[fact].block].get(1..))
    }

    /// Its tag holds the entity, and above that the number of resets.
    #[inline(always)]
    pub(crate) fn fact_address(&self, fact: EntityId, index: i64) -> Value {
        Value::from_bits(Kind::FactAddress, self.resets << ID_BITS | u64::from(fact.index()), index as u64)
    }

    /// The fact at an address, unless it has been retracted.
    #[inline(always)]
    pub(crate) fn fact_at(&self, address: &Value) -> Option<EntityId> {
        let fact = Id::at(address.tag() as u32 & ((1 << ID_BITS) - 1));
        let block = self.all.get(fact)?.block;
        (block.len != 0 && self.values[block.start as usize].words() == address.words()).then_some(fact)
    }

    /// Whether a fact's address was made since the last reset.
    pub(crate) fn is_current(&self, address: &Value) -> bool {
        address.tag() >> ID_BITS == self.fact_address(Id::NONE, 0).tag() >> ID_BITS
    }

    pub(crate) fn time_tag(&self, entity: EntityId) -> u64 {
        self.all[entity].time_tag
    }

    #[inline(always)]
    pub(crate) fn next_time_tag(&mut self) -> u64 {
        self.last_time_tag += 1;
        self.last_time_tag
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
    pub(crate) fn release(&mut self, entity: EntityId) {
        self.values.release(std::mem::take(&mut self.all.release(entity).block));
    }

    /// A fact also has its places in the table and the list of its template.
    pub(crate) fn bytes(&self) -> usize {
        self.all.bytes() * 2 + self.values.bytes()
    }

    pub(crate) fn clear(&mut self) {
        self.all.truncate(0);
        self.values.clear();
        self.instances = 0;
        self.last_time_tag = 0;
        self.resets += 1;
    }
}
