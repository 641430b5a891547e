//! What `watch` and `agenda` print of facts, activations and the focus.

use std::time::Instant;

use super::State;
use super::entity::EntityId;
use super::network::TokenId;
use crate::Value;
use crate::context::Context;
use crate::watch::WatchItem;

impl State {
    /// How a match names an entity, as in `f-3`.
    pub(crate) fn label(&self, entity: EntityId) -> String {
        let address = self.entities.address(entity);
        crate::parts::instance_label(address).unwrap_or_else(|| format!("f-{}", address.to_i64()))
    }
}

impl Context {
    /// `changes` are the slots that a modify sets; the others are left out.
    #[cold]
    pub(super) fn trace_fact(&mut self, arrow: &str, fact: EntityId, changes: Option<&[(usize, Value)]>) {
        self.announce_fact(fact, arrow == "==>");
        if self.watches_construct(WatchItem::Facts, self.rules.entities.all[fact].template as usize) {
            let slots: Option<Vec<_>> =
                changes.map(|changes| changes.iter().map(|change| change.0).collect());
            let text = self.rules.show_fact(fact, slots.as_deref());
            self.core.print(&format!("{arrow} {:<7} {text}\n", self.rules.label(fact)));
        }
    }

    #[cold]
    pub(super) fn trace_activation(&mut self, arrow: &str, token: TokenId) {
        if self.watches_construct(WatchItem::Activations, self.rules.network.end_of(token).rule) {
            let activation = self.describe_activation(token);
            self.print_fmt(format_args!("{arrow} Activation {activation}\n"));
        }
    }

    #[cold]
    pub(super) fn trace_firing(&mut self, count: u64, token: TokenId) {
        let rule = self.rules.network.end_of(token).rule;
        self.announce_firing(|cx| &cx.rules.rules[rule].name);
        if self.watches_construct(WatchItem::Rules, rule) {
            let (name, facts) = (&self.rules.rules[rule].name, self.rules.describe_match(token));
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

    fn describe_activation(&self, token: TokenId) -> String {
        let State { network, agenda, .. } = &self.rules;
        let name = &self.rules.rules[network.end_of(token).rule].name;
        format!("{:<6} {name}: {}", agenda.salience(&network.tokens[token]), self.rules.describe_match(token))
    }

    /// A line for each of a module's activations, in the order in which they would fire.
    pub(crate) fn describe_agenda(&self, module: u32) -> Vec<String> {
        self.activations_in(module).into_iter().map(|token| self.describe_activation(token)).collect()
    }
}

/// What `(watch statistics)` gathers during one run.
pub(super) struct Statistics {
    started: Instant,
    /// For facts, instances and activations: the sum over all samples, and the greatest.
    counts: [(usize, usize); 3],
}

impl Statistics {
    pub(super) fn start(cx: &Context) -> Self {
        let mut statistics = Self { started: Instant::now(), counts: [(0, 0); 3] };
        statistics.sample(cx);
        statistics
    }

    #[cold]
    pub(super) fn sample(&mut self, cx: &Context) {
        let now = [cx.rules.facts.len(), cx.rules.entities.instances, cx.rules.agenda.len];
        for ((sum, most), count) in self.counts.iter_mut().zip(now) {
            (*sum, *most) = (*sum + count, count.max(*most));
        }
    }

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
