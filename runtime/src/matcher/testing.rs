//! The smallest host that the matcher can have, for its unit tests.
//!
//! Its facts are ordered, and are written as in `a 1 2`. Its rules have no actions, and whatever function a test
//! calls, that test holds if its first variable is odd.

use std::sync::LazyLock;

use clp_front::check::Checker;
use clp_front::ir::Id as _;
use clp_front::ir::rules::TemplateId;
use clp_front::plan::Builder;
use clp_front::plan::search::plan_late_searches;
use clp_front::source::{Sources, Span};

use super::network::{define, start};
use super::plan::{Call, Plan};
use super::shortcuts::postponed::{self, next_match};
use super::steps::{unmatch, walk};
use super::store::entity::{Entity, EntityId};
use super::{Event, Host, Matcher, upkeep};
use crate::{Result, Value};

pub(super) struct Rig {
    pub(super) matcher: Matcher<Self>,
    checker: Checker,
    builder: Builder,
    /// The name of each template that a pattern reads, with the root of its tree.
    roots: Vec<(String, u32)>,
    /// Those that have not been retracted, by index.
    facts: Vec<(i64, String, EntityId)>,
    last_index: i64,
    /// The variables that its tests were called with.
    pub(super) calls: Vec<i64>,
    /// The activations that have gone unfired, and the operands of tests that have failed.
    pub(super) heard: Vec<String>,
    /// Whether it ends any change that takes long.
    pub(super) is_stopped: bool,
}

impl Host for Rig {
    fn matcher(&self) -> &Matcher<Self> {
        &self.matcher
    }

    fn matcher_mut(&mut self) -> &mut Matcher<Self> {
        &mut self.matcher
    }

    fn call_test(&mut self, _: Call, arguments: &[Value]) -> Result<bool> {
        self.calls.push(arguments[0].to_i64());
        Ok(arguments[0].to_i64() % 2 != 0)
    }

    fn call_term(&mut self, _: Call, _: &[Value]) -> Result<Value> {
        unreachable!("a late rule has no functions for terms")
    }

    fn notify(&mut self, event: Event) {
        match event {
            Event::Deactivated(gone, _) => {
                self.heard.push(self.show(&self.matcher.entities_of(gone.partial, gone.end)));
            }
            Event::TestFailed(failure) => {
                self.heard.extend(failure.operands.iter().map(|operand| operand.0.to_string()));
            }
            Event::StillMatching if self.is_stopped => self.matcher.suspend(),
            _ => {}
        }
    }
}

impl Rig {
    /// With one rule, given its left side.
    pub(super) fn new(patterns: &str) -> Self {
        static NO_RULES: LazyLock<Plan> = LazyLock::new(Plan::default);
        let mut rig = Self {
            matcher: Matcher::new(&NO_RULES, &[]),
            checker: Checker::new(Sources::default(), None),
            builder: Builder::default(),
            roots: Vec::new(),
            facts: Vec::new(),
            last_index: 0,
            calls: Vec::new(),
            heard: Vec::new(),
            is_stopped: false,
        };
        rig.checker.go_live(0);
        rig.define(patterns);
        start::start_joins(&mut rig);
        rig
    }

    /// Gives the rule's end joins.
    pub(super) fn define(&mut self, patterns: &str) -> Vec<u32> {
        let rule = self.checker.program.rulebase.rules.next_id();
        let text = format!("(defrule r{} {patterns} =>)", rule.index());
        let file = self.checker.sources.add("test".into(), &*text);
        self.checker.add_live(Span::new(file, 0..text.len()), &|_, _| None).expect("a valid rule");
        let added = self.builder.add(&self.checker.program, rule);
        plan_late_searches(&self.checker.program, &mut self.builder, &added.joins);
        self.matcher.install(&self.builder.network, &added);
        let ends = self.builder.network.rules[rule.index()].ends.clone();
        self.matcher.set_salience(&ends, 0, 0, false);
        let memories = define::attach(self, &ends);
        let program = &self.checker.program;
        for (template, root) in memories.iter().filter_map(|&memory| self.matcher.tree_of(memory)) {
            let construct = program.rulebase.templates[TemplateId::from_index(template)].construct;
            self.roots.push((program.constructs[construct].name.to_string(), root));
        }
        for (_, name, fact) in self.facts.clone() {
            self.root_of(&name)
                .into_iter()
                .for_each(|root| walk::match_in(self, fact, root, None, &memories));
        }
        ends
    }

    pub(super) fn root_of(&self, name: &str) -> Option<u32> {
        self.roots.iter().find(|root| root.0 == name).map(|root| root.1)
    }

    /// Makes a fact, and does not match it.
    pub(super) fn make(&mut self, fact: &str) -> EntityId {
        let (words, entities) = (Vec::from_iter(fact.split(' ')), &mut self.matcher.store.entities);
        self.last_index += 1;
        let address = entities.fact_address(entities.all.next_id(), self.last_index);
        let (block, values) = entities.values.allocate(words.len());
        for (value, word) in values.iter_mut().zip(&words) {
            *value = word.parse::<i64>().map_or_else(|_| Value::symbol(word), Value::from);
        }
        values[0] = address;
        let time_tag = entities.next_time_tag();
        let id = entities.all.insert(Entity { block, time_tag, ..Entity::default() });
        self.facts.push((self.last_index, words[0].to_owned(), id));
        self.matcher.support_new(id);
        id
    }

    /// The facts are separated by commas. Gives the index of the last.
    pub(super) fn assert(&mut self, facts: &str) -> i64 {
        for fact in facts.split(", ") {
            if self.matcher.is_due() {
                upkeep::tidy(self);
            }
            let id = self.make(fact);
            if let Some(root) = fact.split(' ').next().and_then(|name| self.root_of(name)) {
                walk::match_fact(self, id, root, None);
            }
        }
        self.last_index
    }

    pub(super) fn retract(&mut self, index: i64) {
        let (_, _, fact) = self.facts.remove(self.facts.partition_point(|fact| fact.0 < index));
        self.matcher.forget_support_of(fact);
        unmatch::unmatch(self, fact);
        self.matcher.store.entities.release(fact);
    }

    /// Takes the next activation off the agenda, with its match in hand.
    pub(super) fn fire(&mut self) -> Option<String> {
        self.matcher.supports.end_firing();
        let end = next_match::next(self, 0, true)?;
        Some(self.show(&self.matcher.entities_in_hand(end)))
    }

    /// The indices of the facts of each activation, in the order of firing, as in `1,3,* 1,2,*`.
    pub(super) fn agenda(&mut self) -> String {
        postponed::catch_up(self);
        let activations = self.matcher.activations_in(0).into_iter();
        let matches = activations.map(|(_, it)| self.show(&self.matcher.entities_of(it.partial, it.end)));
        Vec::from_iter(matches).join(" ")
    }

    pub(super) fn show(&self, entities: &[Option<EntityId>]) -> String {
        let index = |entity| self.matcher.store.entities.address(entity).to_i64().to_string();
        Vec::from_iter(entities.iter().map(|entity| entity.map_or("*".to_owned(), index))).join(",")
    }

    /// How many tokens there are besides the root, stale or not.
    pub(super) fn tokens(&self) -> usize {
        self.matcher.store.tokens.len() - 1
    }
}

/// Plays the same with short cuts and without, which must give the same. Gives the two rigs, in that order.
pub(super) fn with_and_without(patterns: &str, play: impl Fn(&mut Rig) -> Vec<String>) -> [Rig; 2] {
    let mut rigs = [Rig::new(patterns), Rig::new(patterns)];
    rigs[1].matcher.shortcuts.turn_off();
    let [with, without] = rigs.each_mut().map(play);
    assert!(!with.is_empty());
    assert_eq!((with, &rigs[0].heard), (without, &rigs[1].heard));
    rigs
}
