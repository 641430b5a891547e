//! The facts of working memory, by template and by contents.

mod change;
mod distinct;
mod slots;
mod templates;
pub(crate) mod text;
mod waiting;

use self::distinct::Distinct;
pub(super) use self::waiting::Waiting;
use super::State;
use super::arena::Id;
use super::blocks::Block;
use super::entity::{Entities, Entity, EntityId};
use super::shape::{Layout, Patience, Rulebase, Slot, Template};
use crate::context::Context;
use crate::program::Stages;
use crate::{Error, Kind, Multifield, Value};

/// A template and its facts.
pub(crate) struct Relation {
    pub(crate) name: Value,
    pub(crate) module: u32,
    importers: &'static [u32],
    stages: Stages,
    pub(crate) layout: Layout,
    has_multislots: bool,
    tree: Option<u32>,
    patience: Patience,
    /// The defaults that were computed when the template was defined.
    defaults: Vec<Value>,
    /// Its facts with their indices, which ascend. Retracted ones leave gaps, but never at the end.
    members: Vec<(i64, EntityId)>,
    gaps: usize,
    /// The index of the latest fact that was the last when it was retracted.
    cut_at: i64,
}

impl Relation {
    fn new(name: Value, template: &Template) -> Self {
        let &Template { module, importers, stages, layout, tree, patience, .. } = template;
        Self {
            name,
            module,
            importers,
            stages,
            layout,
            has_multislots: matches!(layout, Layout::Slots { slots } if slots.iter().any(|slot| slot.is_multi)),
            tree,
            patience,
            defaults: Vec::new(),
            members: Vec::new(),
            gaps: 0,
            cut_at: 0,
        }
    }

    /// None if its facts are ordered.
    pub(crate) fn slots(&self) -> Option<&'static [Slot]> {
        match self.layout {
            Layout::Slots { slots } => Some(slots),
            Layout::Ordered | Layout::Flat => None,
        }
    }

    pub(crate) fn is_visible_from(&self, module: u32) -> bool {
        self.module == module || self.importers.contains(&module)
    }

    #[cold]
    pub(crate) fn unknown_slot(&self, slot: &Value) -> Error {
        Error::new("TMPLTDEF1", format!("The deftemplate {} has no slot named {slot}.", self.name))
    }
}

pub(crate) struct FactBase {
    /// The program's templates, and then those that ordered facts have implied at run time.
    pub(crate) relations: Vec<Relation>,
    distinct: Distinct,
    last_index: i64,
    pub(crate) allows_duplicates: bool,
    /// The written parts of each deffacts, once they have been read.
    deffacts: Vec<Vec<Vec<text::Draft>>>,
    /// A buffer for the slots that a modify or a duplicate sets.
    changes: Vec<(usize, Value)>,
}

impl FactBase {
    pub(super) fn new(rulebase: &Rulebase) -> Self {
        Self {
            relations: rulebase
                .templates
                .iter()
                .map(|it| Relation::new(Value::symbol(it.name), it))
                .collect(),
            distinct: Distinct::default(),
            last_index: 0,
            allows_duplicates: false,
            deffacts: rulebase.deffacts.iter().map(|_| Vec::new()).collect(),
            changes: Vec::new(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.distinct.len()
    }

    pub(super) fn clear(&mut self, entities: &Entities) {
        for (_, fact) in entities.all.iter() {
            if let Some(relation) = self.relations.get_mut(fact.template as usize) {
                relation.members.clear();
                (relation.gaps, relation.cut_at) = (0, 0);
            }
        }
        self.distinct.clear();
        self.last_index = 0;
    }
}

impl State {
    #[inline(always)]
    pub(crate) fn relation_of(&self, fact: EntityId) -> &Relation {
        &self.facts.relations[self.entities.all[fact].template as usize]
    }

    /// The fields of an ordered fact.
    pub(crate) fn fields_of(&self, fact: EntityId) -> Multifield {
        match self.entities.slots(fact) {
            [only] if only.as_multifield().is_some() => only.fields().clone(),
            flat => Multifield::copy_of(flat, 0),
        }
    }

    /// The contents of a slot. An ordered fact has the one slot `implied`.
    #[inline]
    pub(crate) fn slot_named(&self, fact: EntityId, name: &Value) -> Option<Value> {
        match self.relation_of(fact).slots() {
            Some(slots) => slots
                .iter()
                .position(|slot| slot.name == *name)
                .map(|at| self.entities.slots(fact)[at].clone()),
            None => (name.text() == "implied").then(|| self.fields_of(fact).into()),
        }
    }

    /// In order of index.
    pub(crate) fn all_facts(&self) -> Vec<EntityId> {
        let members = self.facts.relations.iter().flat_map(|relation| &relation.members);
        let mut members: Vec<_> = members.filter(|(_, fact)| fact.get().is_some()).collect();
        members.sort_by_key(|(index, _)| *index);
        members.into_iter().map(|&(_, fact)| fact).collect()
    }

    /// Whether a value is a field of any fact.
    pub(crate) fn holds(&self, field: &Value) -> bool {
        let mut values = self.entities.all.iter().flat_map(|(_, entity)| &self.entities.values[entity.block]);
        values.any(|value| value.spread().contains(field))
    }

    pub(crate) fn fact_with_index(&self, index: i64) -> Option<EntityId> {
        self.facts.relations.iter().find_map(|Relation { members, .. }| {
            members[members.binary_search_by_key(&index, |member| member.0).ok()?].1.get()
        })
    }

    /// In order of index.
    pub(crate) fn facts_of(&self, template: usize) -> impl Iterator<Item = EntityId> {
        self.facts.relations[template].members.iter().filter_map(|member| member.1.get())
    }

    /// The address and slots of each fact of a template that comes after `previous`, which may have been
    /// retracted since. If that is not an address, they are all its facts.
    #[inline(always)]
    pub(crate) fn facts_after(&self, template: usize, previous: &Value) -> impl Iterator<Item = &[Value]> {
        let (relation, entities) = (&self.facts.relations[template], &self.entities);
        let place = match previous.kind() {
            Kind::FactAddress => match entities.fact_at(previous) {
                Some(fact) => entities.all[fact].place as usize + 1,
                None => self.place_after_retracted(relation, previous),
            },
            _ => 0,
        };
        let facts = relation.members[place..].iter().filter_map(|member| member.1.get());
        facts.map(|fact| &entities.values[entities.all[fact].block])
    }

    /// As in CLIPS, a fact that was the last when it went does not lead on to those that came later.
    fn place_after_retracted(&self, Relation { members, cut_at, .. }: &Relation, address: &Value) -> usize {
        let place = members.partition_point(|member| member.0 <= address.to_i64());
        let next = members[place..].iter().find(|member| member.1.get().is_some());
        let is_cut = next.is_some_and(|next| (address.to_i64()..next.0).contains(cut_at));
        if is_cut || !self.entities.is_current(address) { members.len() } else { place }
    }

    /// Makes a fact of a filled block, with the next index.
    #[inline(always)]
    fn enrol(&mut self, template: u32, block: Block, hash: u32) -> EntityId {
        self.facts.last_index += 1;
        let (index, members) = (self.facts.last_index, &mut self.facts.relations[template as usize].members);
        let place = members.len() as u32;
        let fact = self.entities.all.insert(Entity { block, template, hash, place, ..Entity::default() });
        members.push((index, fact));
        self.entities.values[block.start as usize] = self.entities.fact_address(fact, index);
        fact
    }

    /// Takes a fact that matches nothing any more out of its template's list, and frees it.
    #[inline]
    fn discard(&mut self, fact: EntityId) {
        let entity = &self.entities.all[fact];
        let Relation { members, gaps, cut_at, .. } = &mut self.facts.relations[entity.template as usize];
        members[entity.place as usize].1 = Id::NONE;
        *gaps += 1;
        if entity.place as usize + 1 == members.len() {
            *cut_at = members[entity.place as usize].0;
            while members.pop_if(|(_, fact)| fact.get().is_none()).is_some() {
                *gaps -= 1;
            }
        } else if *gaps > 8 + members.len() / 2 {
            members.retain(|(_, fact)| fact.get().is_some());
            (0..).zip(&*members).for_each(|(place, &(_, fact))| self.entities.all[fact].place = place);
            *gaps = 0;
        }
        self.entities.release(fact);
    }
}

impl Context {
    /// Enters every fact in those of some memories whose patterns it matches.
    pub(super) fn prime_facts(&mut self, memories: &[u32]) {
        if self.rules.facts.len() == 0 {
            return;
        }
        for fact in self.rules.all_facts() {
            if let Some(root) = self.rules.relation_of(fact).tree {
                self.match_only(fact, root, memories);
            }
        }
    }
}
