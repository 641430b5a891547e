//! Bringing joins and patterns into use when a rule is defined, and out of use when it is removed.

use super::join::{Join, Role};
use super::start::start_join;
use crate::matcher::steps::group::GroupMemory;
use crate::matcher::steps::{positive, unmatch};
use crate::matcher::store::token::TokenId;
use crate::matcher::support::Loss;
use crate::matcher::{Host, Matcher, NONE, shortcuts};

/// Brings the joins that lead to a rule's `ends` into use, and the new ones up to date.
/// Gives the memories that are new, for the host to fill.
pub(crate) fn attach<H: Host>(host: &mut H, ends: &[u32]) -> Vec<u32> {
    unwind_rule(host, ends);
    let matcher = host.matcher_mut();
    let paths: Vec<_> = ends.iter().map(|&end| matcher.path(end)).collect();
    paths.iter().for_each(|path| matcher.link_as_needed(path));
    let (mut new, mut new_memories) = (Vec::new(), Vec::new());
    for &join in paths.iter().flat_map(|path| path.iter().rev()) {
        matcher.joins[join].uses += 1;
        if matcher.joins[join].uses == 1 {
            new_memories.extend(matcher.connect(join));
            new.push(join);
        }
    }
    new.sort_unstable();
    let mut is_primed = vec![false; new.len()];
    for path in paths {
        for join in host.matcher().priming_order(path, &new) {
            if new.binary_search(&join).is_ok_and(|at| !std::mem::replace(&mut is_primed[at], true)) {
                prime(host, join, &new);
            }
        }
    }
    new_memories
}

/// Makes all that short cuts have left out on the way to some `ends`.
pub(crate) fn unwind_rule<H: Host>(host: &mut H, ends: &[u32]) {
    let joins = Vec::from_iter(ends.iter().flat_map(|&end| host.matcher().path(end)));
    shortcuts::unwind(host, |join| joins.contains(&join));
}

/// Gives a new join what it would have had from an old parent, or from an old memory if it has no parent.
fn prime<H: Host>(host: &mut H, number: u32, new: &[u32]) {
    let matcher = host.matcher_mut();
    let Join { position, role, memory, .. } = matcher.joins[number];
    let is_old = |join: &u32| new.binary_search(join).is_err();
    match matcher.parent_of(number) {
        None if role == Role::First => {
            for entry in matcher.entries_in(memory) {
                positive::start(host, number, host.matcher().store.held(entry));
            }
        }
        None => {
            if let Some(at) = matcher.starts.iter().rposition(|start| start.0 == number) {
                start_join(host, at);
            }
        }
        Some(parent) if is_old(&parent) && !matcher.is_empty() => {
            let Some(model) = matcher.successors(parent).find(is_old) else { return };
            for partial in matcher.matches_in_scan_order(model) {
                let matcher = host.matcher_mut();
                // Stamps could not tell the order of these copies again.
                matcher.joins[number].end.keeps_matches = true;
                matcher.store.load(partial, matcher.store.clock, position);
                (matcher.joins[number].arrive)(host, number, partial);
            }
        }
        Some(_) => {}
    }
}

/// Takes the joins that only `ends` use out of use, and drops what they hold.
pub(crate) fn detach<H: Host>(host: &mut H, ends: &[u32]) {
    unwind_rule(host, ends);
    let matcher = host.matcher_mut();
    let (mut unused, mut unused_memories) = (Vec::new(), Vec::new());
    for &end in ends {
        matcher.edit_activations(matcher.module_of(end), |activation| activation.end != end);
        for join in matcher.path(end) {
            matcher.joins[join].uses -= 1;
            if matcher.joins[join].uses == 0 {
                unused_memories.extend(matcher.disconnect(join));
                matcher.forget_tactics(join);
                unused.push(join);
            }
        }
    }
    unused.into_iter().for_each(|join| empty(host, join));
    for memory in unused_memories {
        let matcher = host.matcher();
        let owners: Vec<_> =
            matcher.entries_in(memory).into_iter().map(|entry| matcher.store.entries[entry].owner).collect();
        owners.into_iter().for_each(|owner| unmatch::unmatch_in(host, owner, |other| other == memory));
    }
}

/// Deletes the tokens of a join, without telling the host. What they support stays.
fn empty<H: Host>(host: &mut H, number: u32) {
    let Join { is_linked, role, .. } = host.matcher().joins[number];
    for token in host.matcher().all_tokens_at(number) {
        let matcher = host.matcher_mut();
        if role == Role::End && matcher.store.tokens[token].filing.number() != 0 {
            matcher.mark_fired(token);
        }
        if is_linked {
            if role != Role::Feed {
                matcher.forget_support_from(token);
            }
            unmatch::delete_token(host, token, Loss::Direct);
        } else {
            matcher.drop_unless_linked(token);
        }
    }
    let join = &mut host.matcher_mut().joins[number];
    (join.is_linked, join.end.keeps_matches) = (false, false);
}

impl<H: Host> Matcher<H> {
    /// Says where the activations of a rule go from now on, and whether the host is to hear of each.
    pub(crate) fn set_salience(
        &mut self,
        ends: &[u32],
        module: u32,
        salience: i32,
        is_announced: bool,
    ) -> u32 {
        let level = self.agenda.level(module, salience);
        for &end in ends {
            let join = &mut self.joins[end];
            (join.memory, join.end.is_announced) = (level, is_announced);
        }
        level
    }

    /// Whether nothing has been matched since the last reset, as when a program is being loaded.
    fn is_empty(&self) -> bool {
        self.store.tokens.len() == 1 && self.store.entries.len() == 0
    }

    /// The joins of an alternative, from its end backwards. A group's inner joins follow the group.
    pub(crate) fn path(&self, end: u32) -> Vec<u32> {
        let (mut path, mut pending) = (Vec::new(), vec![(Some(end), None)]);
        while let Some((next, stop)) = pending.pop() {
            let Some(join) = next.filter(|_| next != stop) else { continue };
            let parent = self.parent_of(join);
            path.push(join);
            pending.extend([(parent, stop), (self.joins[join].plan.feed, parent)]);
        }
        path
    }

    /// The new joins of a path, except that a group learns of its old inner matches before it passes anything on.
    fn priming_order(&self, path: Vec<u32>, new: &[u32]) -> Vec<u32> {
        let path = path.into_iter().filter(|join| new.binary_search(join).is_ok());
        path.flat_map(|join| self.joins[join].plan.feed.into_iter().chain([join])).collect()
    }

    /// A new join goes first among its parent's successors, but a group's goes second.
    /// Gives its memory, if that comes into use with it.
    fn connect(&mut self, number: u32) -> Option<u32> {
        let (role, kind) = (self.joins[number].role, self.joins[number].plan.shape.kind);
        match self.parent_of(number) {
            Some(parent) => {
                let (first, is_pure) =
                    (self.joins[parent].first_successor, self.joins[parent].plan.is_pure());
                let place = match self.joins.get_mut(first) {
                    Some(first) if role == Role::Group => &mut first.next_sibling,
                    _ => &mut self.joins[parent].first_successor,
                };
                self.joins[number].next_sibling = std::mem::replace(place, number);
                // Tests with effects cannot be applied again to find what has fired.
                self.joins[number].end.keeps_matches |= !is_pure;
            }
            None if role == Role::First => {}
            None => self.starts.push((number, TokenId::NONE)),
        }
        let memory = kind.right_input()?;
        match role {
            Role::First => {}
            Role::Group => self.groups.extend_to(memory as usize + 1, GroupMemory::default),
            _ => self.make_searchable(memory),
        }
        let older = std::mem::replace(&mut self.memories[memory].newest_join, number);
        self.joins[number].older_of_memory = older;
        (older == NONE).then(|| self.trees.connect(memory, &self.memories[memory].plan)).map(|()| memory)
    }

    /// Gives its memory, if that goes out of use with it.
    fn disconnect(&mut self, number: u32) -> Option<u32> {
        let Join { next_sibling, older_of_memory, ref plan, .. } = self.joins[number];
        let kind = plan.shape.kind;
        if let Some(parent) = plan.shape.parent {
            match self.successors(parent).take_while(|&other| other != number).last() {
                Some(before) => self.joins[before].next_sibling = next_sibling,
                None => self.joins[parent].first_successor = next_sibling,
            }
        }
        self.starts.retain(|start| start.0 != number);
        let memory = kind.right_input()?;
        match self.joins_of(memory).take_while(|&other| other != number).last() {
            Some(newer) => self.joins[newer].older_of_memory = older_of_memory,
            None => self.memories[memory].newest_join = older_of_memory,
        }
        let state = &self.memories[memory];
        (state.newest_join == NONE).then(|| self.trees.disconnect(&state.plan)).map(|()| memory)
    }

    /// The template whose facts enter a memory, and the root of its tree.
    pub(crate) fn tree_of(&self, memory: u32) -> Option<(usize, u32)> {
        self.trees.root_above(&self.memories[memory].plan)
    }

    /// The same for each pattern of a rule.
    pub(crate) fn trees_read_by(&self, ends: &[u32]) -> Vec<(usize, u32)> {
        let joins = ends.iter().flat_map(|&end| self.path(end));
        joins.filter_map(|join| self.tree_of(self.joins[join].plan.shape.kind.right_input()?)).collect()
    }

    /// Keeps generated code from standing for the trees of a rule that was not defined in its turn.
    pub(crate) fn distrust_trees(&mut self, ends: &[u32]) {
        self.trees_read_by(ends).into_iter().for_each(|(_, root)| self.trees.nodes[root].is_edited = true);
    }
}
