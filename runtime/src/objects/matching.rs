//! Keeps the rules' network up to date as instances come, change and go.
//!
//! The network has its own copy of the slots that patterns read. While matching is delayed, the changes
//! to each instance are merged, and the instances wait in the order of their first change. A
//! deletion goes ahead of the others, up to the deletion before it.

use super::model::{Column, Slot};
use super::store::{Address, InstanceId};
use crate::context::Context;
use crate::matcher::steps::unmatch::mark_leaving;
use crate::matcher::store::entity::EntityId;
use crate::rules::Activity;
use crate::{Error, Multifield, Result, Value};

#[derive(Default)]
pub(super) struct Matching {
    /// How many delays are in force.
    delays: usize,
    waiting: Vec<Waiting>,
    /// The turn of the last deletion that waits.
    last_deletion: usize,
    /// Emptied lists of slots, kept to save allocating them.
    spare: Vec<Vec<u32>>,
}

struct Waiting {
    /// Lower turns are matched first.
    turn: usize,
    entity: EntityId,
    /// `None` once it is deleted.
    instance: Option<InstanceId>,
    is_new: bool,
    changed: Vec<u32>,
}

/// An instance's part in the network. It has no entity if the program has no rules.
#[derive(Default)]
pub(super) struct Presence {
    entity: Option<EntityId>,
    /// Its index among those that wait.
    waiting: Option<u32>,
    /// Whether it is reactive, and not already waiting to be matched from scratch.
    hears_of_changes: bool,
}

impl Presence {
    #[inline(always)]
    pub(super) fn hears_of_changes(&self) -> bool {
        self.hears_of_changes
    }
}

impl Context {
    #[inline]
    pub(super) fn delay_matching(&mut self) {
        self.objects.matching.delays += 1;
    }

    pub(super) fn cancel_delays(&mut self) {
        self.objects.matching.delays = 0;
    }

    #[inline]
    pub(super) fn resume_matching(&mut self) -> Result<()> {
        let delays = &mut self.objects.matching.delays;
        *delays = delays.saturating_sub(1);
        if *delays > 0 || !self.rules.has_rules() { Ok(()) } else { self.catch_up() }
    }

    /// `verb` starts the phrase "... a reactive instance".
    #[inline]
    pub(super) fn refuse_while_matching(&self, code: &'static str, verb: &str) -> Result<()> {
        if self.rules.activity == Activity::Matching {
            return Err(Error::new(
                code,
                format!("A pattern cannot {verb} a reactive instance: matching is under way."),
            ));
        }
        self.check_can_change(verb)
    }

    pub(super) fn refuses_new_instances(&self) -> bool {
        self.rules.refuses_new_entities()
    }

    pub(super) fn note_new(&mut self, id: InstanceId) -> Result<()> {
        if !self.rules.has_rules() {
            return Ok(());
        }
        let (class, address) = (self.class_of(id), self.objects.store[id].address.clone());
        let entity = self.rules.add_instance(address, self.last_column(id));
        self.objects.store[id].presence = Presence { entity: Some(entity), ..Presence::default() };
        if !class.is_reactive {
            return Ok(());
        }
        if let Some(waiting) = self.enlist(id) {
            waiting.is_new = true;
        }
        self.catch_up()
    }

    #[inline]
    fn class_number(&self, id: InstanceId) -> usize {
        self.objects.store[id].class as usize
    }

    /// Whether any pattern is for the class of an instance.
    #[inline]
    pub(super) fn is_matched(&self, id: InstanceId) -> bool {
        self.rules.classes.get(self.class_number(id)).is_some_and(|patterns| !patterns.memories.is_empty())
    }

    fn last_column(&self, id: InstanceId) -> u16 {
        let patterns = self.rules.classes.get(self.class_number(id));
        patterns.and_then(|patterns| patterns.columns.last()).map_or(0, |column| column.0)
    }

    pub(super) fn note_change(&mut self, id: InstanceId, slot: u32) -> Result<()> {
        if self.objects.store[id].presence.entity.is_none() {
            return Ok(());
        }
        if !self.slot(slot).facets.is_shared {
            return self.note_own_change(id, slot);
        }
        let classes = self.family(self.class(self.slot(slot).class)).into_iter();
        let classes = classes.filter(|class| class.is_reactive && class.slots.contains(&slot));
        let holders = classes.flat_map(|class| self.objects.store.members(class.number()));
        for address in holders.map(|holder| self.objects.store[holder].address.clone()).collect::<Vec<_>>() {
            self.objects.store.at(&address).map_or(Ok(()), |holder| self.note_own_change(holder, slot))?;
        }
        Ok(())
    }

    /// A change that the network need not hear of still uses up a time tag.
    #[inline(always)]
    pub(super) fn pass_over_change(&mut self, id: InstanceId, slot: &Slot) {
        if slot.facets.is_reactive && self.objects.store[id].presence.waiting.is_some() {
            self.rules.entities_mut().tick();
        }
    }

    fn note_own_change(&mut self, id: InstanceId, slot: u32) -> Result<()> {
        let Matching { delays, waiting, .. } = &self.objects.matching;
        let is_first = *delays == 0 && waiting.is_empty() && self.rules.activity != Activity::Matching;
        if let Some(entity) = self.objects.store[id].presence.entity.filter(|_| is_first) {
            self.rules.entities_mut().tick();
            self.rematch(id, entity, Some(&[slot]));
            return if self.objects.matching.waiting.is_empty() {
                self.settle()
            } else {
                self.match_waiting()
            };
        }
        if let Some(waiting) = self.enlist(id).filter(|it| !it.is_new && !it.changed.contains(&slot)) {
            waiting.changed.push(slot);
        }
        self.catch_up()
    }

    pub(super) fn note_deleted(&mut self, presence: Presence) -> Result<()> {
        let Some(entity) = presence.entity else { return Ok(()) };
        self.rules.matcher.forget_support_of(entity);
        let Matching { waiting, last_deletion, .. } = &mut self.objects.matching;
        match presence.waiting.map(|at| &mut waiting[at as usize]) {
            Some(earlier) => {
                earlier.instance = None;
                if !earlier.is_new {
                    *last_deletion = earlier.turn.max(*last_deletion);
                }
            }
            None => waiting.push(Waiting {
                turn: *last_deletion,
                entity,
                instance: None,
                is_new: false,
                changed: Vec::new(),
            }),
        }
        self.catch_up()
    }

    fn enlist(&mut self, id: InstanceId) -> Option<&mut Waiting> {
        let (presence, Matching { waiting, spare, .. }) =
            (&mut self.objects.store[id].presence, &mut self.objects.matching);
        let entity = presence.entity?;
        let at = *presence.waiting.get_or_insert_with(|| {
            waiting.push(Waiting {
                turn: waiting.len() + 1,
                entity,
                instance: Some(id),
                is_new: false,
                changed: spare.pop().unwrap_or_default(),
            });
            waiting.len() as u32 - 1
        });
        waiting.get_mut(at as usize)
    }

    /// Matches all that waits, unless that is delayed. Those instances get the same time tag.
    fn catch_up(&mut self) -> Result<()> {
        if self.rules.activity == Activity::Matching {
            return Ok(());
        }
        self.rules.entities_mut().tick();
        if self.objects.matching.delays > 0 {
            return Ok(());
        }
        self.match_waiting()
    }

    fn match_waiting(&mut self) -> Result<()> {
        if self.objects.matching.waiting.len() > 1 {
            self.line_up();
        }
        self.objects.matching.last_deletion = 0;
        // A test may add to the list, by making or changing an instance that is not reactive.
        let mut next = 0;
        while let Some(waiting) = self.objects.matching.waiting.get_mut(next) {
            let (entity, instance, is_new) = (waiting.entity, waiting.instance, waiting.is_new);
            let mut changed = std::mem::take(&mut waiting.changed);
            match instance {
                Some(id) => self.rematch(id, entity, (!is_new).then_some(&changed)),
                None => self.remove_instance(entity),
            }
            if changed.capacity() > 0 {
                changed.clear();
                self.objects.matching.spare.push(changed);
            }
            next += 1;
        }
        self.objects.matching.waiting.clear();
        self.settle()
    }

    /// Puts the instances in their order. None that is deleted takes over the blocking of a `not` from another.
    fn line_up(&mut self) {
        let mut waiting = std::mem::take(&mut self.objects.matching.waiting);
        waiting.sort_by_key(|waiting| waiting.turn);
        waiting.iter().filter(|it| it.instance.is_none()).for_each(|it| mark_leaving(self, it.entity));
        self.objects.matching.waiting = waiting;
    }

    /// Matches the patterns that mention a `changed` slot, or for a new instance all.
    fn rematch(&mut self, id: InstanceId, entity: EntityId, changed: Option<&[u32]>) {
        self.objects.store[id].presence =
            Presence { entity: Some(entity), waiting: None, hears_of_changes: true };
        self.rules.entities_mut().stamp(entity);
        let class = self.class_number(id);
        let Some(patterns) = self.rules.classes.get(class) else { return };
        let is_affected =
            |slots: &[u32]| changed.is_none_or(|changed| changed.iter().any(|slot| slots.contains(slot)));
        let mut memories = self.objects.matching.spare.pop().unwrap_or_default();
        for (memory, _) in patterns.memories.iter().filter(|memory| is_affected(&memory.1)) {
            memories.push(*memory);
        }
        if !memories.is_empty() {
            self.unmatch_instance(entity, &memories);
            self.copy_columns(id, entity, changed);
            self.match_instance(entity, class, &memories);
        }
        memories.clear();
        self.objects.matching.spare.push(memories);
    }

    fn copy_columns(&mut self, id: InstanceId, entity: EntityId, changed: Option<&[u32]>) {
        let class = self.class_number(id);
        for at in 0..self.rules.classes.get(class).map_or(0, |patterns| patterns.columns.len()) {
            let (place, column) = self.rules.classes[class].columns[at];
            let held = |slot| self.objects.value(id, self.slot(slot).place).clone();
            let value = match column {
                Column::Class | Column::Name if changed.is_some() => continue,
                Column::Slot(slot) | Column::Listed(slot)
                    if changed.is_some_and(|changed| !changed.contains(&slot)) =>
                {
                    continue;
                }
                Column::Class => Value::symbol(self.class_of(id).name()),
                Column::Name => self.objects.store[id].name.clone(),
                Column::Slot(slot) => held(slot),
                Column::Listed(slot) => Multifield::of([held(slot)]).into(),
            };
            self.rules.set_column(entity, place, value);
        }
    }

    /// Fills the new memories of a rule that is defined when there are instances.
    pub(crate) fn prime_instances(&mut self, new: &[u32]) {
        if self.rules.classes.is_empty() || new.is_empty() {
            return;
        }
        for id in self.objects.store.all() {
            let (presence, class) = (&self.objects.store[id].presence, self.class_number(id));
            if let (Some(entity), true) = (presence.entity, presence.hears_of_changes) {
                let own = self.rules.classes.get(class).into_iter().flat_map(|it| &it.memories);
                let memories: Vec<_> = own.map(|memory| memory.0).filter(|it| new.contains(it)).collect();
                if !memories.is_empty() {
                    self.match_instance(entity, class, &memories);
                }
            }
        }
    }

    /// Gives every instance the columns that its class has now, before a rule that reads them is added.
    #[cfg(feature = "eval")]
    pub(crate) fn widen_instances(&mut self) -> Result<()> {
        for id in self.objects.store.all() {
            self.objects.store[id].is_observed |= self.is_matched(id);
            match self.objects.store[id].presence.entity {
                Some(entity) => {
                    self.rules.widen_instance(entity, self.last_column(id));
                    self.copy_columns(id, entity, None);
                }
                None => self.note_new(id)?,
            }
        }
        Ok(())
    }

    /// After the network has been emptied, enters again the instances that refused to be deleted.
    pub(crate) fn readmit_instances(&mut self) -> Result<()> {
        self.objects.matching.waiting.clear();
        let survivors = self.objects.store.all();
        survivors.iter().for_each(|&id| self.objects.store[id].presence = Presence::default());
        survivors.into_iter().try_for_each(|id| self.note_new(id))
    }

    pub(crate) fn instance_entity(&self, instance: &Value) -> Option<EntityId> {
        self.objects.store[self.find_instance(instance)?].presence.entity
    }

    /// Oldest first.
    pub(crate) fn instance_entities(&self) -> Vec<EntityId> {
        self.objects.store.all().into_iter().filter_map(|id| self.objects.store[id].presence.entity).collect()
    }
}

/// How a match names the instance at an address, if it is one.
pub(crate) fn instance_label(address: &Value) -> Option<String> {
    let address = Address::of(address)?;
    Some(if address.is_stale() {
        format!("<stale instance {}>", address.name)
    } else {
        address.name.to_string()
    })
}
