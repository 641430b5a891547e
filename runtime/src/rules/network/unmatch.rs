//! Undoing matches: deleting tokens and entries, and releasing what they blocked.

use super::memory::Bucket;
use super::{Entry, EntryId, JoinState, NONE, Network, Token, TokenId};
use crate::context::Context;
use crate::rules::arena::Id;
use crate::rules::blocks::Block;
use crate::rules::entity::{Entity, EntityId};
use crate::rules::logical::Loss;
use crate::rules::shape::JoinKind;

impl Context {
    /// Undoes all the matches that an entity takes part in.
    #[inline(always)]
    pub(in crate::rules) fn unmatch(&mut self, entity: EntityId) {
        self.mark_leaving(entity, |_| true);
        self.remove_entries(entity, &|_| false);
    }

    /// Marks the entries in the memories that `selects` picks.
    #[inline(always)]
    pub(crate) fn mark_leaving(&mut self, entity: EntityId, selects: impl Fn(u32) -> bool) {
        let Network { entries, buckets, .. } = &mut self.rules.network;
        let mut next = self.rules.entities.all[entity].newest_entry;
        while let Some(entry) = next.get() {
            let entry = &mut entries[entry];
            if selects(buckets.memory(entry.bucket)) {
                entry.start_leaving();
            }
            next = entry.older_of_owner;
        }
    }

    /// Removes the entries that are leaving. Those that `selects` picks start to leave only when their turn comes.
    pub(super) fn remove_entries(&mut self, entity: EntityId, selects: &impl Fn(u32) -> bool) {
        self.rules.network.is_retracting = true;
        let Entity { newest_entry: mut next, block, .. } = self.rules.entities.all[entity];
        let mut kept = EntryId::NONE;
        while let Some(id) = next.get() {
            let Network { entries, buckets, .. } = &mut self.rules.network;
            let entry = &mut entries[id];
            let Entry { older_of_owner, start, bucket, .. } = *entry;
            next = older_of_owner;
            if !entry.is_leaving() {
                if !selects(buckets.memory(bucket)) {
                    kept = id;
                    continue;
                }
                entry.start_leaving();
            }
            while let Some(token) = self.rules.network.entries[id].first_token.get() {
                self.delete_token(token, Loss::Direct);
            }
            self.remove_entry(id);
            match kept.get() {
                Some(kept) => self.rules.network.entries[kept].older_of_owner = next,
                None => self.rules.entities.all[entity].newest_entry = next,
            }
            if start != block.start {
                self.release_captures(bucket, start);
            }
        }
        self.rules.network.is_retracting = false;
    }

    #[inline(never)]
    fn release_captures(&mut self, bucket: Bucket, start: u32) {
        let network = &self.rules.network;
        let len = network.memories[network.buckets.memory(bucket) as usize].shape.captures.len() as u32;
        self.rules.entities.values.release(Block { start, len });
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
            let parent = tokens[token].parent;
            self.delete_leaf(token, if token == top { loss } else { Loss::Inherited });
            if token == top {
                return;
            }
            token = parent;
        }
    }

    #[inline(always)]
    fn delete_leaf(&mut self, token: TokenId, loss: Loss) {
        let Network { tokens, buckets, entries, .. } = &mut self.rules.network;
        let mut tokens = tokens.view();
        let Token { lane, in_lane, partner, blocked, .. } = tokens[token];
        if tokens[token].level().is_some() {
            self.deactivate(token);
        } else if lane != 0 {
            tokens[token].lane = 0;
            if let Some(first) = tokens.bridge(in_lane, |token| &mut token.in_lane) {
                buckets.set_first(lane, first);
            }
            if partner.get().is_some()
                && let Some(first) = tokens.bridge(blocked, |token| &mut token.blocked)
            {
                entries[partner].first_blocked = first;
            }
        } else if partner.get().is_some() {
            self.remove_group_entry(partner);
        }
        if self.rules.logic.depends_on(token) {
            self.rules.withdraw_support(token, loss);
        }
        self.rules.network.release(token);
    }

    #[inline(never)]
    fn remove_group_entry(&mut self, entry: EntryId) {
        self.remove_entry(entry);
    }

    #[inline(always)]
    fn remove_entry(&mut self, entry: EntryId) {
        while let Some(token) = self.rules.network.entries[entry].first_blocked.get() {
            self.release_blocked(token, entry);
        }
        let network = &mut self.rules.network;
        let Entry { bucket, in_bucket, .. } = network.entries[entry];
        if let Some(oldest) = network.entries.view().bridge(in_bucket, |entry| &mut entry.in_bucket) {
            network.buckets.set_oldest(bucket, oldest);
        }
        if in_bucket.next.get().is_none() {
            network.buckets.set_newest(bucket, in_bucket.previous);
        }
        network.entries.release(entry);
        network.records.forget();
    }

    /// Hands the first token that `entry` blocks to a later entry, or else lets it go.
    #[inline(never)]
    fn release_blocked(&mut self, token: TokenId, entry: EntryId) {
        let network = &mut self.rules.network;
        let Token { join, blocked, .. } = network.tokens[token];
        network.tokens[blocked.next].blocked.previous = Id::NONE;
        network.entries[entry].first_blocked = blocked.next;
        network.tokens[token].partner = Id::NONE;

        let JoinState { kind, reach, position, .. } = network.joins[join as usize];
        let later = network.entries[entry].in_bucket.next;
        let ancestor = network.load(token, reach, position);
        if self.find_blocker(join, token, later) {
            return;
        }
        if let JoinKind::Exists(_) = kind {
            self.delete_children(token);
        } else if !self.rules.network.is_doomed(token) {
            self.rules.network.load(ancestor, 0, reach);
            self.pass_on_star(join, token);
        }
    }
}

impl Network {
    /// Frees a token that has no children, and is in no lane.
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
