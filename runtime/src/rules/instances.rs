//! Instances in the network.
//!
//! All object patterns share one tree, whose leaves each stand for some classes. An instance walks it as
//! a fact does, but only along the paths to the memories that its class and its changes concern.

use crate::context::Context;
use crate::matcher::steps::unmatch::{unmatch, unmatch_in};
use crate::matcher::steps::walk::match_in;
use crate::matcher::store::entity::{Entity, EntityId};
use crate::rules::State;
use crate::{Error, Kind, Value};

impl State {
    /// An entity with room for the columns up to `last_column`, and any support that the firing rule gives.
    pub(crate) fn add_instance(&mut self, address: Value, last_column: u16) -> EntityId {
        let (block, values) = self.matcher.store.entities.values.allocate(1 + usize::from(last_column));
        values.fill(Value::VOID);
        values[0] = address;
        let entity =
            self.matcher.store.entities.all.insert(Entity { block, template: u32::MAX, ..Entity::default() });
        self.matcher.store.entities.instances += 1;
        self.matcher.support_new(entity);
        entity
    }

    #[inline]
    pub(crate) fn set_column(&mut self, entity: EntityId, column: u16, value: Value) {
        let block = self.matcher.store.entities.all[entity].block;
        self.matcher.store.entities.values[block][usize::from(column)] = value;
    }

    /// Makes room for the columns up to `last_column`, which a rule that was added at run time reads.
    #[cfg(feature = "eval")]
    pub(crate) fn widen_instance(&mut self, entity: EntityId, last_column: u16) {
        let Entity { block: old, newest_entry, .. } = self.matcher.store.entities.all[entity];
        let values = &mut self.matcher.store.entities.values;
        if u32::from(last_column) < old.len {
            return;
        }
        let (block, _) = values.allocate(1 + usize::from(last_column));
        old.range().zip(block.range()).for_each(|(from, to)| values[to] = values[from].clone());
        values.release(old);
        self.matcher.store.entities.all[entity].block = block;
        let entries = &mut self.matcher.store.entries;
        for entry in entries.list(newest_entry, |entry| entry.older_of_owner).collect::<Vec<_>>() {
            entries[entry].block = block;
        }
    }

    pub(crate) fn refuses_new_entities(&self) -> bool {
        self.matcher.supports.refuses_new_entities()
    }
}

impl Context {
    /// The part of a fact's constraints that only the object system can check.
    #[cold]
    pub(super) fn check_allowed_classes(&mut self, fact: EntityId) {
        let relation = self.rules.relation_of(fact);
        let mut slots = relation.slots().unwrap_or_default().iter().zip(self.rules.entities().slots(fact));
        if let Some((slot, value)) = slots
            .find(|(slot, value)| !slot.with_constraint(|it| self.is_of_allowed_classes(it.classes, value)))
        {
            let message = format!(
                "In the slot {} of {}, {value} is not of an allowed class.",
                slot.name, relation.name
            );
            self.rules.failure.get_or_insert(Error::new("CSTRNCHK1", message));
        }
    }

    /// Undoes the matches that an instance takes part in through some memories.
    pub(crate) fn unmatch_instance(&mut self, entity: EntityId, memories: &[u32]) {
        if let Err(error) = self.prepare_to_grow() {
            self.rules.failure.get_or_insert(error);
        }
        unmatch_in(self, entity, |memory| memories.contains(&memory));
    }

    /// Makes the matches that an instance of a class takes part in through some memories, at least one.
    #[inline]
    pub(crate) fn match_instance(&mut self, entity: EntityId, class: usize, memories: &[u32]) {
        let tree = self.program.rulebase.specialised.class_trees.get(class).copied().flatten();
        if let Some(root) = self.rules.matcher.object_root() {
            match_in(self, entity, root, self.rules.matcher.walk_of(root, tree), memories);
        }
    }

    pub(crate) fn remove_instance(&mut self, entity: EntityId) {
        self.prepare_to_shrink();
        unmatch(self, entity);
        self.rules.entities_mut().instances -= 1;
        self.rules.entities_mut().release(entity);
    }

    /// Deletes what has lost its logical support, if it is an instance. Tells whether it is.
    pub(super) fn drop_unsupported_instance(&mut self, address: &Value) -> bool {
        let is_instance = address.kind() == Kind::InstanceAddress;
        if is_instance && let Err(error) = self.unmake(address) {
            self.rules.failure.get_or_insert(error);
        }
        is_instance
    }
}
