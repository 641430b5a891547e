//! What `watch` and `agenda` print of facts, activations and the focus.

use std::time::Instant;

use super::State;
use crate::Value;
use crate::context::Context;
use crate::matcher::agenda::Activation;
use crate::matcher::shortcuts::postponed::catch_up;
use crate::matcher::store::entity::EntityId;
use crate::watch::WatchItem;

impl State {
    /// How a match names an entity, as in `f-3`.
    pub(crate) fn label(&self, entity: EntityId) -> String {
        let address = self.matcher.store.entities.address(entity);
        crate::parts::instance_label(address).unwrap_or_else(|| format!("f-{}", address.to_i64()))
    }

    /// As in `f-1,*,f-3`.
    pub(super) fn describe_match(&self, positions: &[Option<EntityId>]) -> String {
        let name = |entity: &Option<_>| entity.map_or_else(|| "*".to_owned(), |entity| self.label(entity));
        positions.iter().map(name).collect::<Vec<_>>().join(",")
    }
}

impl Context {
    /// `changed` are the slots that a modify sets; the others are left out.
    #[cold]
    pub(super) fn trace_fact(&mut self, arrow: &str, fact: EntityId, changed: Option<&[usize]>) {
        self.announce_fact(fact, arrow == "==>");
        if self.watches_construct(WatchItem::Facts, self.rules.entities().all[fact].template as usize) {
            let text = self.rules.show_fact(fact, changed);
            self.core.print(&format!("{arrow} {:<7} {text}\n", self.rules.label(fact)));
        }
    }

    /// Comes before all facts are dropped at once.
    pub(super) fn trace_lost_facts(&mut self) {
        if self.may_notice(WatchItem::Facts) {
            self.rules.all_facts().into_iter().for_each(|fact| self.trace_fact("<==", fact, None));
        }
    }

    #[cold]
    pub(super) fn trace_activation(&mut self, arrow: &str, activation: Activation, salience: i32) {
        if self.watches_construct(WatchItem::Activations, self.rules.matcher.rule_of(activation.end)) {
            let activation = self.describe_activation(activation, salience);
            self.print_fmt(format_args!("{arrow} Activation {activation}\n"));
        }
    }

    /// Comes before the rules of a module that `is_going` picks are removed.
    pub(super) fn trace_lost_activations(&mut self, module: u32, is_going: impl Fn(usize) -> bool) {
        if self.may_watch(WatchItem::Activations) {
            catch_up(self);
            for (level, activation) in self.rules.matcher.activations_in(module) {
                if is_going(self.rules.matcher.rule_of(activation.end)) {
                    self.trace_activation("<==", activation, self.rules.matcher.agenda.salience(level));
                }
            }
        }
    }

    /// For the match in hand, at an end join.
    #[cold]
    pub(super) fn trace_firing(&mut self, count: u64, end: u32) {
        let rule = self.rules.matcher.rule_of(end);
        self.announce_firing(|cx| &cx.rules.rules[rule].name);
        if self.watches_construct(WatchItem::Rules, rule) {
            let (name, facts) = (
                &self.rules.rules[rule].name,
                self.rules.describe_match(&self.rules.matcher.entities_in_hand(end)),
            );
            let line = format!("FIRE {count:4} {name}: {facts}\n");
            self.print(&line);
        }
    }

    #[cold]
    pub(super) fn trace_halt(&mut self, rule: usize) {
        if self.watches_construct(WatchItem::Rules, rule) {
            let name = &self.rules.rules[rule].name;
            let text =
                format!("[PRCCODE4] WARNING: Execution halted during the actions of defrule '{name}'.\n");
            self.print_to(&Value::symbol("stdwrn"), &text);
        }
    }

    #[cold]
    pub(super) fn trace_focus(&mut self, arrow: &str, module: u32, preposition: &str, other: Option<u32>) {
        let other =
            other.map(|other| format!(" {preposition} {}", self.module_name(other))).unwrap_or_default();
        let name = self.module_name(module).to_owned();
        self.print_fmt(format_args!("{arrow} Focus {name}{other}\n"));
    }

    fn describe_activation(&self, Activation { partial, end, .. }: Activation, salience: i32) -> String {
        let State { matcher, rules, .. } = &self.rules;
        let facts = self.rules.describe_match(&matcher.entities_of(partial, end));
        format!("{salience:<6} {}: {facts}", rules[matcher.rule_of(end)].name)
    }

    /// A line for each of a module's activations, in the order in which they would fire. None may be postponed.
    pub(crate) fn describe_agenda(&self, module: u32) -> Vec<String> {
        let matcher = &self.rules.matcher;
        let describe =
            |(level, activation)| self.describe_activation(activation, matcher.agenda.salience(level));
        matcher.activations_in(module).into_iter().map(describe).collect()
    }
}

/// What `(watch statistics)` gathers during one run.
pub(super) struct Statistics {
    started: Instant,
    /// For facts, instances and activations: the sum over all samples, and the greatest.
    counts: [(usize, usize); 3],
}

impl Statistics {
    #[cold]
    pub(super) fn start(cx: &Context) -> Box<Self> {
        let mut statistics = Box::new(Self { started: Instant::now(), counts: [(0, 0); 3] });
        statistics.sample(cx);
        statistics
    }

    #[cold]
    pub(super) fn sample(&mut self, cx: &Context) {
        let entities = cx.rules.entities();
        let now =
            [entities.all.len() - entities.instances, entities.instances, cx.rules.matcher.agenda.len()];
        for ((sum, most), count) in self.counts.iter_mut().zip(now) {
            (*sum, *most) = (*sum + count, count.max(*most));
        }
    }

    #[cold]
    pub(super) fn print(self, fired: u64, cx: &mut Context) {
        let seconds = self.started.elapsed().as_secs_f64();
        cx.print_fmt(format_args!("{fired} rules fired"));
        if seconds > 0.0 {
            let (seconds, rate) = (Value::float(seconds), Value::float(fired as f64 / seconds));
            cx.print_fmt(format_args!("        Run time is {seconds} seconds.\n{rate} rules per second."));
        }
        cx.print("\n");
        for ((sum, most), noun) in self.counts.into_iter().zip(["facts", "instances", "activations"]) {
            let mean = (sum as f64 / (fired + 1) as f64).round();
            cx.print_fmt(format_args!("{mean} mean number of {noun} ({most} maximum).\n"));
        }
    }
}
