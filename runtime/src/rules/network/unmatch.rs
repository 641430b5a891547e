//! Undoing matches: deleting tokens and entries, and releasing what they blocked.

use super::group::Role;
use super::{Entry, EntryId, JoinState, NONE, Network, Token, TokenId};
use crate::context::Context;
use crate::rules::arena::Id;
use crate::rules::blocks::Block;
use crate::rules::entity::EntityId;
use crate::rules::hash::Hash;
use crate::rules::logical::Loss;
use crate::watch::WatchItem;

impl Context {
    /// Undoes all the matches that an entity takes part in.
    #[inline(always)]
    pub(in crate::rules) fn unmatch(&mut self, entity: EntityId) {
        if self.rules.entities.all[entity].newest_entry.get().is_some() {
            self.mark_leaving(entity, |_| true);
            self.remove_entries(entity, &|_| false);
        }
    }

    /// Marks the entries in the memories that `selects` picks.
    #[inline(always)]
    pub(crate) fn mark_leaving(&mut self, entity: EntityId, selects: impl Fn(u32) -> bool) {
        let mut next = self.rules.entities.all[entity].newest_entry;
        while let Some(entry) = next.get() {
            let entry = &mut self.rules.network.entries[entry];
            if selects(entry.memory) {
                entry.start_leaving();
            }
            next = entry.older_of_owner;
        }
    }

    /// Removes the entries that are leaving. Those that `selects` picks start to leave only when their turn comes.
    pub(super) fn remove_entries(&mut self, entity: EntityId, selects: &impl Fn(u32) -> bool) {
        self.rules.network.is_retracting = true;
        let (mut next, mut kept) = (self.rules.entities.all[entity].newest_entry, EntryId::NONE);
        while let Some(id) = next.get() {
            let entry = &mut self.rules.network.entries[id];
            let (Entry { older_of_owner, memory, .. }, splits) = (*entry, entry.splits());
            next = older_of_owner;
            if !entry.is_leaving() {
                if !selects(memory) {
                    kept = id;
                    continue;
                }
                entry.start_leaving();
            }
            while let Some(token) = self.rules.network.entries[id].first_token.get() {
                self.delete_token(token, Loss::Direct);
            }
            self.remove_entry(id);
            let network = &mut self.rules.network;
            match kept.get() {
                Some(kept) => network.entries[kept].older_of_owner = next,
                None => self.rules.entities.all[entity].newest_entry = next,
            }
            if splits != 0 {
                network
                    .splits
                    .release(Block { start: splits, len: network.memories[memory as usize].splits.into() });
            }
        }
        self.rules.network.is_retracting = false;
    }

    #[inline(always)]
    pub(super) fn delete_children(&mut self, token: TokenId) {
        while let Some(child) = self.rules.network.tokens[token].first_child.get() {
            self.delete_token(child, Loss::Inherited);
        }
    }

    /// Deletes a token after its descendants, newest first.
    pub(in crate::rules) fn delete_token(&mut self, top: TokenId, loss: Loss) {
        let mut token = top;
        loop {
            let tokens = &self.rules.network.tokens;
            while let Some(child) = tokens[token].first_child.get() {
                token = child;
            }
            let Token { parent, filing, join, .. } = tokens[token];
            let JoinState { role, gives_support, .. } = self.rules.network.joins[join as usize];
            if tokens[token].is_filed() {
                if role == Role::None {
                    self.rules.network.unfile(token);
                } else {
                    self.unfile_from_group(token);
                }
            } else if filing != 0 {
                if self.may_watch(WatchItem::Activations) {
                    self.trace_activation("<==", token);
                }
                self.rules.dequeue(token);
            }
            if gives_support && self.rules.logic.depends_on(token) {
                self.rules.withdraw_support(token, if token == top { loss } else { Loss::Inherited });
            }
            self.rules.network.release(token);
            if token == top {
                return;
            }
            token = parent;
        }
    }

    #[inline(always)]
    fn remove_entry(&mut self, entry: EntryId) {
        while let Some(token) = self.rules.network.entries[entry].first_blocked.get() {
            self.release_blocked(token, entry);
        }
        self.rules.network.release_entry(entry);
    }

    /// Hands the first token that `entry` blocks to a later entry, or else lets it go.
    #[inline(never)]
    fn release_blocked(&mut self, token: TokenId, entry: EntryId) {
        let network = &mut self.rules.network;
        let Token { join, blocked, .. } = network.tokens[token];
        network.tokens[blocked.next].blocked.previous = Id::NONE;
        network.entries[entry].first_blocked = blocked.next;
        network.tokens[token].partner = Id::NONE;

        if let Some(later) = network.entries[entry].in_bucket.next.get() {
            let JoinState { reach, position, .. } = network.joins[join as usize];
            network.load(token, reach, position);
            if self.find_blocker(join, token, later) {
                return;
            }
        }
        self.follow_release(token);
    }

    /// Comes after a token has lost its last blocker.
    #[inline(always)]
    pub(super) fn follow_release(&mut self, token: TokenId) {
        let join = self.rules.network.tokens[token].join;
        let JoinState { is_exists, position, .. } = self.rules.network.joins[join as usize];
        if is_exists {
            self.delete_children(token);
        } else if !self.rules.network.is_doomed(token) {
            self.rules.network.load(token, 0, position);
            self.pass_on_star(join, token);
        }
    }
}

impl Network {
    /// Takes a token out of its beta memory, and away from what blocks it.
    #[inline(always)]
    fn unfile(&mut self, token: TokenId) {
        let mut tokens = self.tokens.view();
        let Token { join, in_list, partner, blocked, filing, .. } = tokens[token];
        let memory = &mut self.joins[join as usize].tokens;
        memory.len -= 1;
        if let Some(first) = tokens.bridge(in_list, |token| &mut token.in_list) {
            *memory.chain(Hash(filing)) = first;
        }
        if partner.get().is_some()
            && let Some(first) = tokens.bridge(blocked, |token| &mut token.blocked)
        {
            self.entries[partner].first_blocked = first;
        }
    }

    /// Frees a token that has no children, and is filed nowhere.
    #[inline(always)]
    pub(in crate::rules) fn release(&mut self, token: TokenId) {
        let mut tokens = self.tokens.view();
        let Token { parent, entry, siblings, of_entry, .. } = tokens[token];
        tokens[token].join = NONE;
        if let Some(first) = tokens.bridge(siblings, |token| &mut token.siblings) {
            tokens[parent].first_child = first;
        }
        if entry.get().is_some()
            && let Some(first) = tokens.bridge(of_entry, |token| &mut token.of_entry)
        {
            self.entries[entry].first_token = first;
        }
        self.tokens.release(token);
    }
}
