//! Templates, deffacts and rules that come and go while an engine runs.
//!
//! Their numbers are those of the front end's program, which may use a number again once it is free.

use std::sync::Arc;

use clp_front::ir::rules::{self as ir, RuleId, Salience, TemplateId};
use clp_front::ir::{FunctionId, Id, ModuleId, Program, SlotDefault};
use clp_front::language::ConstructKind;
use clp_front::plan::search::plan_late_searches;
use clp_front::plan::{Builder, Change};

use super::State;
use super::facts::{Deffacts, Relation};
use super::rule::Rule;
use super::shape::{Code, Declaration, Default, Facts, Shared, Slot};
use crate::constraint::Constraint;
use crate::context::Context;
use crate::matcher::network::swap::put_at;
use crate::program::Stages;
use crate::{Number, Result, Value};

const NEVER: Stages = Stages(0, 0);

impl Context {
    /// Comes before any other change. `program` is the start of the compiled one, as far as that has run.
    pub(crate) fn open_rulebase(&mut self, program: &Program) {
        let (rulebase, stage, state) = (&program.rulebase, self.stage, &mut self.rules);
        let mut builder = Box::new(Builder::of(program));
        state.matcher.cut_to(&builder.network);
        state.rules.truncate(rulebase.rules.len());
        for (number, _) in state.rules.iter().enumerate().filter(|(_, rule)| !rule.is_defined()) {
            state.matcher.free(&builder.remove(number));
        }
        state.classes = Shared::Built(builder.network.classes.clone().into());
        state.builder = Some(builder);
        // From now on a construct lasts until it is removed, whatever the later forms would have done.
        let from_now_on = |stages: Stages| if stages.contains(stage) { Stages::ALL } else { NEVER };
        for (number, relation) in state.facts.relations.iter_mut().enumerate() {
            relation.stages = from_now_on(relation.stages);
            if number >= rulebase.templates.len() {
                (relation.root, relation.tree, relation.walk) = (None, None, None);
            }
        }
        state.facts.deffacts.clear();
        for (number, deffacts) in rulebase.deffacts.iter().enumerate() {
            self.add_deffacts(program, number);
            self.rules.facts.deffacts[number].stages =
                from_now_on(program.constructs[deffacts.construct].stages);
        }
    }

    /// Computes its static defaults. It takes over the facts of a template that was implied by the same name.
    pub(crate) fn add_template(&mut self, program: &Program, id: TemplateId) -> Result<()> {
        let template = &program.rulebase.templates[id];
        let construct = &program.constructs[template.construct];
        let (name, module) = (Value::symbol(&construct.name), number(construct.module));
        let slots = template.slots.as_ref().map(|slots| Shared::Built(slots.iter().map(slot).collect()));
        let mut relation = Relation::new(name, module, importers(&construct.importers), slots);
        if program.rulebase.object_template == Some(id) {
            relation.stages = NEVER;
        }
        self.rules.place_relation(id.index(), relation);
        self.define_template(id.index())
    }

    /// It must have no facts, and no pattern.
    pub(crate) fn remove_template(&mut self, id: TemplateId) {
        self.rules.facts.relations[id.index()] = vacant_relation();
    }

    /// Makes a template visible from just these other modules, after a new module has imported it.
    pub(crate) fn set_template_importers(&mut self, id: TemplateId, modules: &[ModuleId]) {
        self.rules.facts.relations[id.index()].importers = importers(modules);
    }

    pub(crate) fn template_has_facts(&self, id: TemplateId) -> bool {
        self.rules.facts_of(id.index()).next().is_some()
    }

    /// The name and module of each template that facts given as text have implied, and whether it has facts.
    pub(crate) fn implied_templates(&self) -> Vec<(Value, u32, bool)> {
        let implied = self.templates().filter(|(_, relation)| relation.is_implied_late);
        implied
            .map(|(at, it)| (it.name.clone(), it.module, self.rules.facts_of(at).next().is_some()))
            .collect()
    }

    /// It comes after all the others of its module, whatever its number.
    pub(crate) fn add_deffacts(&mut self, program: &Program, index: usize) {
        let deffacts = &program.rulebase.deffacts[index];
        let construct = &program.constructs[deffacts.construct];
        let parts = deffacts.parts.iter().map(|part| match part {
            ir::Facts::Written(template, _) if construct.kind == ConstructKind::Deftemplate => {
                Facts::Initial(number(*template))
            }
            ir::Facts::Written(template, text) => {
                Facts::Written(number(*template), Shared::Built(text.as_str().into()))
            }
            ir::Facts::Computed(function) => Facts::Computed(interpreted(*function)),
        });
        let all = &mut self.rules.facts.deffacts;
        let turn = all.iter().map(|other| other.turn + 1).max().unwrap_or(0);
        all.resize_with(all.len().max(index), vacant_deffacts);
        put_at(
            all,
            index,
            Deffacts::new(number(construct.module), Stages::ALL, Shared::Built(parts.collect())),
        );
        all[index].turn = turn;
    }

    pub(crate) fn remove_deffacts(&mut self, index: usize) {
        self.rules.facts.deffacts[index] = vacant_deffacts();
    }

    /// The rule matches what is there. Its templates must have been added, that of object patterns too.
    /// After an error in its salience it is not defined, while one in a test leaves it so.
    pub(crate) fn add_rule(&mut self, program: &Program, id: RuleId) -> Result<()> {
        self.check_can_change("build")?;
        self.match_deferred();
        let (rule, state) = (&program.rulebase.rules[id], &mut self.rules);
        let builder = state.builder.get_or_insert_default();
        let added = builder.add(program, id);
        plan_late_searches(program, builder, &added.joins);
        state.matcher.install(&builder.network, &added);
        let planned = &builder.network.rules[id.index()];
        let new = Rule {
            actions: interpreted(rule.actions),
            module: planned.module,
            auto_focus: planned.auto_focus,
            salience: planned.salience,
            computed_salience: match rule.salience {
                Salience::Constant(_) => None,
                Salience::Computed(function) => Some(interpreted(function)),
            },
            ends: Shared::Built(planned.ends.clone().into()),
            name: program.constructs[rule.construct].name.clone().into(),
            ..vacant_rule()
        };
        let calls = |&join: &u32| {
            let join = &builder.network.joins[join as usize];
            [&join.tests, &join.after].into_iter().any(|tests| clp_front::plan::Test::calls(tests, |_| true))
        };
        let has_effects = new.auto_focus || new.computed_salience.is_some() || added.joins.iter().any(calls);
        state.allow_for_new_rule(&new.ends, has_effects);
        if !added.memories.is_empty() {
            state.matcher.distrust_trees(&new.ends);
        }
        #[cfg(feature = "objects")]
        let is_first = !state.has_rules();
        state.rules.extend_to(id.index(), vacant_rule);
        put_at(&mut state.rules, id.index(), new);
        state.update_classes(&added);
        #[cfg(feature = "objects")]
        if added.has_object_patterns || is_first {
            self.widen_instances()?;
        }
        let result = self.define_rules(id.index()..id.index() + 1);
        if !self.rules.rules[id.index()].is_defined() {
            self.remove_rule(id.index());
        }
        result
    }

    /// Whether `add_rule` has defined it, and it has not been removed.
    pub(crate) fn has_rule(&self, rule: usize) -> bool {
        self.rules.rules.get(rule as u32).is_some_and(Rule::is_defined)
    }

    /// What it has supported logically stays.
    pub(crate) fn remove_rule(&mut self, rule: usize) {
        self.match_deferred();
        self.undefine_rule(rule);
        let state = &mut self.rules;
        let removed = state.builder.get_or_insert_default().remove(rule);
        state.matcher.free(&removed);
        state.update_classes(&removed);
        state.rules.get_mut(rule as u32).into_iter().for_each(|old| *old = vacant_rule());
    }
}

impl State {
    pub(crate) fn network_calls(&self, function: FunctionId) -> bool {
        self.builder.as_ref().is_some_and(|builder| builder.calls(function))
    }

    fn update_classes(&mut self, change: &Change) {
        if let Some(builder) = self.builder.as_ref().filter(|_| change.has_object_patterns) {
            self.classes = Shared::Built(builder.network.classes.clone().into());
        }
    }

    /// Templates that were implied late have numbers that the front end does not know to be taken.
    fn place_relation(&mut self, number: usize, new: Relation) {
        let relations = &mut self.facts.relations;
        relations.extend_to(number + 1, vacant_relation);
        if relations[number].is_implied_late {
            relations.push(vacant_relation());
            self.swap_relations(number, self.facts.relations.len() - 1);
        }
        let is_namesake =
            |it: &Relation| it.is_implied_late && it.name == new.name && it.module == new.module;
        if let Some(namesake) = self.facts.relations.iter().position(is_namesake) {
            self.swap_relations(number, namesake);
            self.facts.relations[namesake] = vacant_relation();
            if new.slots.is_none() {
                let adopted = &mut self.facts.relations[number];
                (adopted.is_implied_late, adopted.importers) = (false, new.importers);
                return;
            }
            // Facts without slots cannot be this template's, so they stay with one that has no name any more.
            self.swap_relations(number, namesake);
            self.facts.relations[namesake].stages = NEVER;
        }
        self.facts.relations[number] = new;
    }

    fn swap_relations(&mut self, left: usize, right: usize) {
        self.facts.relations.swap(left, right);
        for template in [left, right] {
            for fact in self.facts_of(template).collect::<Vec<_>>() {
                self.matcher.store.entities.all[fact].template = template as u32;
            }
        }
    }
}

/// What a deftemplate that was read at run time says of a slot.
pub(crate) struct BuiltSlot {
    pub(super) default: Default,
    pub(super) facets: Vec<(String, Value)>,
    /// Without its lists.
    constraint: Constraint<'static>,
    values: Vec<Value>,
    classes: Vec<String>,
}

impl BuiltSlot {
    pub(super) fn with_constraint<T>(&self, read: impl FnOnce(&Constraint<'_>) -> T) -> T {
        let classes: Vec<_> = self.classes.iter().map(String::as_str).collect();
        read(&Constraint { values: &self.values, classes: &classes, ..self.constraint })
    }
}

fn slot(slot: &ir::Slot) -> Slot {
    let clp_front::ir::Constraint { types, restricted, range, cardinality, .. } = slot.constraint;
    let range = (range.0.map(Number::from_written), range.1.map(Number::from_written));
    let built = BuiltSlot {
        default: match slot.default {
            SlotDefault::Required => Default::Required,
            SlotDefault::Derived => Default::Derived,
            SlotDefault::Constant(ref constant) => Default::Constant(Value::of_constant(constant)),
            SlotDefault::Once(function) => Default::Once(interpreted(function)),
            SlotDefault::Dynamic(function) => Default::Dynamic(interpreted(function)),
        },
        facets: slot.facets.iter().map(|(name, value)| (name.clone(), Value::of_constant(value))).collect(),
        constraint: Constraint { types, restricted, range, cardinality, ..Constraint::ANY },
        values: slot.constraint.values.iter().map(Value::of_constant).collect(),
        classes: slot.constraint.classes.clone(),
    };
    Slot {
        name: Value::symbol(&slot.name),
        is_multi: slot.is_multi,
        declaration: Declaration::Built(Box::new(built)),
    }
}

fn number(id: impl Id) -> u32 {
    id.index() as u32
}

fn interpreted<F>(function: FunctionId) -> Code<F> {
    Code::Interpreted(number(function))
}

fn importers(modules: &[ModuleId]) -> Shared<[u32]> {
    Shared::Built(modules.iter().copied().map(number).collect::<Arc<_>>())
}

fn vacant_relation() -> Relation {
    let mut relation = Relation::new(Value::NIL, 0, Shared::Compiled(&[]), None);
    relation.stages = NEVER;
    relation
}

fn vacant_deffacts() -> Deffacts {
    Deffacts::new(0, NEVER, Shared::Compiled(&[]))
}

fn vacant_rule() -> Rule {
    Rule {
        actions: Code::Compiled(|_, _| Ok(())),
        fire: None,
        level: 0,
        module: 0,
        defers: false,
        auto_focus: false,
        has_breakpoint: false,
        salience: 0,
        computed_salience: None,
        ends: Shared::Compiled(&[]),
        name: "".into(),
        origin: None,
        line: 0,
    }
}
