//! The facts of working memory, by template and by contents.

mod change;
mod deferred;
mod members;
mod query;
mod slots;
mod templates;
pub(crate) mod text;

pub(super) use self::deferred::Deferred;
use super::State;
use super::shape::{Deferral, Facts, Rulebase, Shared, Slot, Template, Tree};
use crate::context::Context;
use crate::index::query::Sieves;
use crate::matcher::steps::walk::{Walk, match_in};
use crate::matcher::store::chains::Chains;
use crate::matcher::store::entity::{Entities, EntityId};
use crate::matcher::store::numbered::Numbered;
use crate::program::Stages;
use crate::{Error, Kind, Multifield, Value};

/// A template and its facts.
pub(crate) struct Relation {
    pub(crate) name: Value,
    pub(crate) module: u32,
    pub(crate) importers: Shared<[u32]>,
    pub(crate) stages: Stages,
    /// None if its facts are ordered.
    pub(crate) slots: Option<Shared<[Slot]>>,
    has_multislots: bool,
    /// Whether it was first met at run time, in a fact that was given as text.
    pub(super) is_implied_late: bool,
    /// Finds a fact by its contents, so that none is asserted twice.
    distinct: Chains<EntityId>,
    /// The root of its pattern tree, once a rule has used it.
    pub(super) root: Option<u32>,
    pub(super) tree: Option<Tree>,
    /// The code of that `tree`, while it stands for the patterns in use.
    pub(super) walk: Option<Walk>,
    pub(super) deferral: Deferral,
    /// The defaults that were computed when the template was defined.
    defaults: Vec<Value>,
    /// Its facts with their indices, which ascend. Retracted ones leave gaps, but never at the end.
    members: Vec<(i64, EntityId)>,
    gaps: usize,
    /// How many of those gaps come before its first fact.
    leading_gaps: usize,
    sieves: Sieves,
    /// The index of the latest fact that was the last when it was retracted, and that of the one which then was.
    cut_at: i64,
    cut_after: i64,
}

impl Relation {
    /// One that no pattern matches yet.
    pub(super) fn new(
        name: Value,
        module: u32,
        importers: Shared<[u32]>,
        slots: Option<Shared<[Slot]>>,
    ) -> Self {
        Self {
            distinct: Chains::default(),
            name,
            module,
            importers,
            stages: Stages::ALL,
            has_multislots: slots.as_ref().is_some_and(|slots| slots.iter().any(|slot| slot.is_multi)),
            slots,
            is_implied_late: false,
            root: None,
            tree: None,
            walk: None,
            deferral: Deferral::FULL,
            defaults: Vec::new(),
            members: Vec::new(),
            gaps: 0,
            leading_gaps: 0,
            sieves: Sieves::default(),
            cut_at: 0,
            cut_after: 0,
        }
    }

    fn compiled(template: &Template) -> Self {
        let &Template { name, module, importers, stages, slots, deferral } = template;
        let name = Value::literal(Kind::Symbol, name);
        Self {
            stages,
            deferral,
            ..Self::new(name, module, Shared::Compiled(importers), slots.map(Shared::Compiled))
        }
    }

    #[inline(always)]
    fn clear(&mut self) {
        self.distinct.clear();
        self.members.clear();
        self.sieves.clear();
        (self.gaps, self.leading_gaps, self.cut_at) = (0, 0, 0);
    }

    /// None if its facts are ordered.
    #[inline(always)]
    pub(crate) fn slots(&self) -> Option<&[Slot]> {
        self.slots.as_deref()
    }

    pub(crate) fn is_visible_from(&self, module: u32) -> bool {
        self.module == module || self.importers.contains(&module)
    }

    #[cold]
    pub(crate) fn unknown_slot(&self, slot: &Value) -> Error {
        Error::new("TMPLTDEF1", format!("The deftemplate {} has no slot named {slot}.", self.name))
    }
}

pub(super) struct Deffacts {
    pub(super) module: u32,
    pub(super) stages: Stages,
    /// Within a module, lower turns come first, and then lower numbers.
    pub(super) turn: u64,
    parts: Shared<[Facts]>,
    /// Its written parts, once they have been read.
    drafts: Vec<Vec<text::Draft>>,
}

impl Deffacts {
    pub(super) fn new(module: u32, stages: Stages, parts: Shared<[Facts]>) -> Self {
        Self { module, stages, turn: 0, parts, drafts: Vec::new() }
    }
}

pub(crate) struct FactBase {
    /// The program's templates, and then those that ordered facts have implied at run time.
    pub(crate) relations: Numbered<Relation>,
    last_index: i64,
    /// Whether any template has had a sieve.
    is_sifted: bool,
    pub(crate) allows_duplicates: bool,
    pub(super) deffacts: Vec<Deffacts>,
}

impl FactBase {
    pub(super) fn new(rulebase: &Rulebase) -> Self {
        let mut relations: Numbered<_> = rulebase.templates.iter().map(Relation::compiled).collect();
        for &(template, tree) in rulebase.specialised.trees {
            relations[template].tree = Some(tree);
        }
        Self {
            relations,
            last_index: 0,
            is_sifted: false,
            allows_duplicates: false,
            deffacts: rulebase
                .deffacts
                .iter()
                .map(|it| Deffacts::new(it.module, it.stages, Shared::Compiled(it.parts)))
                .collect(),
        }
    }

    pub(super) fn clear(&mut self, entities: &Entities) {
        // A large program has far more templates than a small working memory has facts.
        if self.relations.len() <= entities.all.places() || self.is_sifted {
            for relation in self.relations.iter_mut() {
                relation.clear();
            }
        } else {
            for fact in entities.all.iter() {
                self.relations.get_mut(fact.template).into_iter().for_each(Relation::clear);
            }
        }
        self.last_index = 0;
    }
}

impl State {
    #[inline(always)]
    pub(crate) fn relation_of(&self, fact: EntityId) -> &Relation {
        &self.facts.relations[self.matcher.store.entities.all[fact].template]
    }

    /// The fields of an ordered fact.
    pub(crate) fn fields_of(&self, fact: EntityId) -> Multifield {
        Multifield::copy_of(self.matcher.store.entities.slots(fact), 0)
    }

    /// The contents of a slot. An ordered fact has the one slot `implied`.
    #[inline]
    pub(crate) fn slot_named(&self, fact: EntityId, name: &Value) -> Option<Value> {
        match self.relation_of(fact).slots() {
            Some(slots) => slots
                .iter()
                .position(|slot| slot.name == *name)
                .map(|at| self.matcher.store.entities.slots(fact)[at].clone()),
            None => (name.text() == "implied").then(|| self.fields_of(fact).into()),
        }
    }

    /// In order of index.
    pub(crate) fn all_facts(&self) -> Vec<EntityId> {
        self.facts_of_all(0..self.facts.relations.len())
    }

    fn facts_of_all(&self, templates: impl Iterator<Item = usize>) -> Vec<EntityId> {
        let members = templates.flat_map(|template| &self.facts.relations[template].members);
        let mut members: Vec<_> = members.filter(|(_, fact)| fact.get().is_some()).collect();
        members.sort_by_key(|(index, _)| *index);
        members.into_iter().map(|&(_, fact)| fact).collect()
    }

    /// Whether a value is a field of any fact.
    pub(crate) fn holds(&self, field: &Value) -> bool {
        let mut values = self
            .matcher
            .store
            .entities
            .all
            .iter()
            .flat_map(|entity| &self.matcher.store.entities.values[entity.block]);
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
}

impl Context {
    /// Enters the facts of some templates in those of some memories whose patterns they match.
    pub(super) fn prime_facts(&mut self, mut templates: Vec<usize>, memories: &[u32]) {
        templates.sort_unstable();
        templates.dedup();
        for fact in self.rules.facts_of_all(templates.into_iter()) {
            if let Some(root) = self.rules.relation_of(fact).root {
                match_in(self, fact, root, None, memories);
            }
        }
    }
}
