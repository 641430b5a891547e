//! Bringing joins and patterns into use when a rule is defined, and out of use when it is removed.

use super::join::ignore;
use super::{JoinState, NONE, Network, ROOT, Token};
use crate::context::Context;
use crate::rules::arena::Id;
use crate::rules::logical::Loss;
use crate::rules::shape::JoinKind;

impl Context {
    /// Links the joins that lead to `ends`, and brings the new ones up to date.
    pub(in crate::rules) fn attach(&mut self, ends: &[u32]) {
        let network = &mut self.rules.network;
        let (mut new, mut new_memories) = (Vec::new(), Vec::new());
        for &end in ends {
            for join in network.path(end).into_iter().rev() {
                network.joins[join as usize].uses += 1;
                if network.joins[join as usize].uses == 1 {
                    new_memories.extend(network.link(join));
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
        self.fill_new_memories(&new_memories);
    }

    fn prime(&mut self, number: u32, new: &[u32]) {
        let network = &mut self.rules.network;
        let JoinState { position, ref shape, .. } = network.joins[number as usize];
        let is_old = |join: &u32| new.binary_search(join).is_err();
        match (shape.parent, shape.kind) {
            (None, JoinKind::Positive(memory)) => {
                let oldest = network.memories[memory as usize].unkeyed.oldest;
                self.meet_entries(number, ROOT, oldest);
            }
            (None, _) => {
                if let Some(at) = network.starts.iter().rposition(|start| start.0 == number) {
                    self.start_join(at);
                }
            }
            (Some(parent), _) if is_old(&parent) && !network.is_empty() => {
                let Some(model) = network.successors(parent).find(is_old) else { return };
                for token in self.rules.tokens_in_scan_order(model) {
                    let network = &mut self.rules.network;
                    let Token { parent, entry, .. } = network.tokens[token];
                    // Stamps cannot tell the order of these copies.
                    network.joins[number as usize].drops_fired = false;
                    network.load(token, 0, position);
                    self.extend(number, parent, entry);
                }
            }
            (Some(_), _) => {}
        }
    }

    fn fill_new_memories(&mut self, memories: &[u32]) {
        let mut templates = Vec::new();
        for (template, root) in memories.iter().filter_map(|&memory| self.rules.network.tree_of(memory)) {
            self.rules.facts.relations[template].root = Some(root);
            templates.push(template);
        }
        #[cfg(feature = "objects")]
        self.prime_instances(memories);
        self.prime_facts(templates, memories);
    }

    /// Unlinks the joins that only `ends` use, and drops what they hold.
    pub(in crate::rules) fn detach(&mut self, ends: &[u32]) {
        let network = &mut self.rules.network;
        let (mut unused, mut unused_memories) = (Vec::new(), Vec::new());
        for &end in ends {
            for join in network.path(end) {
                network.joins[join as usize].uses -= 1;
                if network.joins[join as usize].uses == 0 {
                    unused_memories.extend(network.unlink(join));
                    unused.push(join);
                }
            }
        }
        for &join in &unused {
            for token in self.rules.network.tokens_at(join).into_iter().filter(|&token| token != ROOT) {
                self.rules.forget_support_from(token);
                self.delete_token(token, Loss::Direct);
            }
        }
        for memory in unused_memories {
            for entity in self.rules.network.entities_in(memory) {
                self.mark_leaving(entity, |other| other == memory);
                self.remove_entries(entity, &|_| false);
            }
        }
    }
}

impl Network {
    /// Whether nothing has been matched since the last reset, as when a program is being loaded.
    fn is_empty(&self) -> bool {
        self.tokens[ROOT].first_child.get().is_none() && self.entries.iter().len() == 1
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
    /// Gives its memory, if that comes into use with it.
    fn link(&mut self, number: u32) -> Option<u32> {
        self.choose_steps(number);
        let (kind, is_group) = (self.joins[number as usize].shape.kind, self.feed_of(number).is_some());
        match self.joins[number as usize].shape.parent {
            Some(parent) => {
                let first = self.joins[parent as usize].first_successor;
                let place = match self.joins.get_mut(first as usize) {
                    Some(first) if is_group => &mut first.next_sibling,
                    _ => &mut self.joins[parent as usize].first_successor,
                };
                self.joins[number as usize].next_sibling = std::mem::replace(place, number);
            }
            None if matches!(kind, JoinKind::Positive(_)) => {}
            None => self.starts.push((number, Id::NONE)),
        }
        let memory = kind.right_input()?;
        let older = std::mem::replace(&mut self.memories[memory as usize].newest_join, number);
        self.joins[number as usize].older_of_memory = older;
        (older == NONE).then(|| self.use_memory(memory)).map(|()| memory)
    }

    /// Gives its memory, if that goes out of use with it.
    fn unlink(&mut self, number: u32) -> Option<u32> {
        let JoinState { next_sibling, older_of_memory, ref shape, .. } = self.joins[number as usize];
        let kind = shape.kind;
        if let Some(parent) = shape.parent {
            match self.successors(parent).take_while(|&other| other != number).last() {
                Some(before) => self.joins[before as usize].next_sibling = next_sibling,
                None => self.joins[parent as usize].first_successor = next_sibling,
            }
        }
        self.starts.retain(|start| start.0 != number);
        let memory = kind.right_input()?;
        match self.joins_of(memory).take_while(|&other| other != number).last() {
            Some(newer) => self.joins[newer as usize].older_of_memory = older_of_memory,
            None => self.memories[memory as usize].newest_join = older_of_memory,
        }
        (self.memories[memory as usize].newest_join == NONE)
            .then(|| self.disuse_memory(memory))
            .map(|()| memory)
    }

    /// Makes every join ignore new matches, so that the change that is under way ends at once.
    pub(in crate::rules) fn suspend(&mut self) {
        self.joins.iter_mut().for_each(|join| join.extend = ignore);
    }

    pub(in crate::rules) fn resume(&mut self) {
        for number in 0..self.joins.len() as u32 {
            if self.joins[number as usize].uses > 0 {
                self.choose_steps(number);
            }
        }
    }

    /// Keeps generated code from standing for the trees of a rule that could not be defined in its turn.
    pub(in crate::rules) fn distrust_trees(&mut self, ends: &[u32]) {
        for join in ends.iter().flat_map(|&end| self.path(end)).collect::<Vec<_>>() {
            if let Some((_, root)) =
                self.joins[join as usize].shape.kind.right_input().and_then(|it| self.tree_of(it))
            {
                self.nodes[root as usize].is_edited = true;
            }
        }
    }
}
