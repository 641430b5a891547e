//! Bringing joins and patterns into use when a rule is defined, and out of use when it is replaced.

use super::route::Routes;
use super::{NONE, Network, ROOT, Token};
use crate::context::Context;
use crate::rules::arena::Id;
use crate::rules::logical::Loss;
use crate::rules::shape::JoinKind;

impl Context {
    /// Links the joins that lead to `ends`, and brings the new ones up to date.
    pub(in crate::rules) fn attach(&mut self, ends: &[u32]) {
        let network = &mut self.rules.network;
        let mut new = Vec::new();
        for &end in ends {
            for join in network.path(end).into_iter().rev() {
                network.uses[join as usize] += 1;
                if network.uses[join as usize] == 1 {
                    network.link(join);
                    new.push(join);
                }
            }
        }
        new.sort_unstable();
        let mut is_primed = vec![false; new.len()];
        for &end in ends {
            for join in self.rules.network.priming_order(end, &new) {
                if new.binary_search(&join).is_ok_and(|at| !std::mem::replace(&mut is_primed[at], true)) {
                    self.prime(join, &new);
                }
            }
        }
        self.fill_new_memories(&new);
    }

    fn prime(&mut self, number: u32, new: &[u32]) {
        let network = &mut self.rules.network;
        let join = network.joins[number as usize];
        let is_old = |join: &u32| new.binary_search(join).is_err();
        match (join.shape.parent, join.shape.kind) {
            (None, JoinKind::Positive(memory)) => {
                let bucket = network.memories[memory as usize].only_bucket();
                network.buckets.set_first(bucket.lane(join.lane), ROOT);
                let oldest = network.buckets.oldest(bucket);
                self.meet_entries(number, ROOT, oldest);
            }
            (None, _) => {
                if let Some(at) = network.openers.iter().rposition(|opener| opener.0 == number) {
                    self.start_opener(at);
                }
            }
            (Some(parent), _) if is_old(&parent) => {
                let Some(model) = network.successors(parent).find(is_old) else { return };
                for token in self.tokens_in_scan_order(model) {
                    let Token { parent, entry, .. } = self.rules.network.tokens[token];
                    self.rules.network.load(token, 0, join.position);
                    self.extend(number, parent, entry);
                }
            }
            (Some(_), _) => {}
        }
    }

    fn fill_new_memories(&mut self, new: &[u32]) {
        let memories =
            new.iter().filter_map(|&join| self.program.rulebase.joins[join as usize].right_input());
        let states = &mut self.rules.network.memories;
        let memories: Vec<u32> =
            memories.filter(|&memory| std::mem::take(&mut states[memory as usize].is_new)).collect();
        #[cfg(feature = "objects")]
        self.prime_instances(&memories);
        if !memories.is_empty() {
            self.prime_facts(&memories);
        }
    }

    /// Unlinks the joins that only `ends` use, and drops what they hold.
    pub(in crate::rules) fn detach(&mut self, ends: &[u32]) {
        let network = &mut self.rules.network;
        let mut unused = Vec::new();
        for &end in ends {
            for join in network.path(end) {
                network.uses[join as usize] -= 1;
                if network.uses[join as usize] == 0 {
                    network.unlink(join);
                    unused.push(join);
                }
            }
        }
        for &join in &unused {
            for token in self.rules.network.tokens_at(join) {
                self.rules.forget_support_from(token);
                self.delete_token(token, Loss::Direct);
            }
        }
        let memories =
            unused.iter().filter_map(|&join| self.program.rulebase.joins[join as usize].right_input());
        let memories: Vec<u32> = memories
            .filter(|&memory| self.rules.network.memories[memory as usize].joins.is_empty())
            .collect();
        for &memory in &memories {
            for entity in self.rules.network.entities_in(memory) {
                self.mark_leaving(entity, |other| other == memory);
                self.remove_entries(entity, &|_| false);
            }
        }
    }
}

impl Network {
    fn feed_of(&self, join: u32) -> Option<u32> {
        self.memories[self.joins[join as usize].shape.right_input()? as usize].shape.feed()
    }

    /// The joins of an alternative, from its end backwards. A group's inner joins follow the group.
    pub(super) fn path(&self, end: u32) -> Vec<u32> {
        let (mut path, mut pending) = (Vec::new(), vec![(Some(end), None)]);
        while let Some((next, stop)) = pending.pop() {
            let Some(join) = next.filter(|_| next != stop) else { continue };
            let parent = self.joins[join as usize].shape.parent;
            path.push(join);
            pending.extend([(parent, stop), (self.feed_of(join), parent)]);
        }
        path
    }

    /// Like `path`, except that a group learns of its old inner matches before it passes anything on.
    fn priming_order(&self, end: u32, new: &[u32]) -> Vec<u32> {
        let path = self.path(end).into_iter().filter(|join| new.binary_search(join).is_ok());
        path.flat_map(|join| self.feed_of(join).into_iter().chain([join])).collect()
    }

    pub(super) fn successors(&self, join: u32) -> impl Iterator<Item = u32> {
        let present = |join: u32| (join != NONE).then_some(join);
        let first = present(self.joins[join as usize].first_successor);
        std::iter::successors(first, move |&join| present(self.joins[join as usize].next_sibling))
    }

    /// A new join goes first among its parent's successors, but a group's goes second.
    fn link(&mut self, number: u32) {
        self.routes = Routes::default();
        let join = self.joins[number as usize];
        match join.shape.parent {
            Some(parent) => {
                let first = self.joins[parent as usize].first_successor;
                let place = match self.joins.get_mut(first as usize) {
                    Some(first) if join.is_group => &mut first.next_sibling,
                    _ => &mut self.joins[parent as usize].first_successor,
                };
                self.joins[number as usize].next_sibling = std::mem::replace(place, number);
            }
            None if matches!(join.shape.kind, JoinKind::Positive(_)) => {}
            None => self.openers.push((number, Id::NONE)),
        }
        let Some(memory) = join.shape.right_input() else { return };
        let state = &mut self.memories[memory as usize];
        state.joins.push((number, join.lane));
        if state.joins.len() == 1 {
            state.is_new = true;
            self.nodes_above(memory).into_iter().rev().for_each(|node| self.use_node(node));
        }
    }

    fn unlink(&mut self, number: u32) {
        self.routes = Routes::default();
        let join = self.joins[number as usize];
        if let Some(parent) = join.shape.parent {
            let before = self.successors(parent).take_while(|&other| other != number).last();
            match before {
                Some(before) => self.joins[before as usize].next_sibling = join.next_sibling,
                None => self.joins[parent as usize].first_successor = join.next_sibling,
            }
        }
        self.openers.retain(|opener| opener.0 != number);
        let Some(memory) = join.shape.right_input() else { return };
        let state = &mut self.memories[memory as usize];
        if let (None, JoinKind::Positive(_)) = (join.shape.parent, join.shape.kind) {
            self.buckets.set_first(state.only_bucket().lane(join.lane), Id::NONE);
        }
        state.joins.retain(|other| other.0 != number);
        if state.joins.is_empty() {
            self.nodes_above(memory).into_iter().for_each(|node| self.disuse_node(node));
        }
    }
}
