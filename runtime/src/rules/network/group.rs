//! Groups: a `not`, `exists` or `forall` over several patterns.
//!
//! The patterns inside are joined as if they followed those before the group. Each of their matches becomes
//! an entry, at the *feed*. It blocks the matches outside that have the same values of the variables that the
//! group reads.

use super::{Entry, EntryId, JoinState, Network, Token, TokenId};
use crate::context::Context;
use crate::rules::arena::Id;
use crate::rules::hash::Hash;

impl Context {
    pub(super) fn extend_at_group(&mut self, join: u32, parent: TokenId, entry: EntryId) {
        // Its key is read from the token itself, which is therefore filed once it is made.
        let token = self.rules.network.add_unfiled_token(join, parent, entry);
        let (hash, lookup) =
            self.rules.in_hand().look_up_group(&self.rules.network.joins[join as usize], token);
        let Network { joins, tokens, .. } = &mut self.rules.network;
        let memory = &mut joins[join as usize].tokens;
        memory.len += 1;
        tokens[token].filing = hash.0;
        tokens
            .view()
            .prepend(token, std::mem::replace(memory.chain(hash), token), |token| &mut token.in_list);
        let oldest = lookup.map_or(Id::NONE, |(_, bucket)| bucket.oldest);
        let is_blocked = self.rules.network.find_group_blocker(token, oldest);
        self.pass_on_if_due(join, token, is_blocked);
    }

    pub(super) fn extend_at_feed(&mut self, feed: u32, parent: TokenId, entry: EntryId) {
        let token = self.rules.network.add_unfiled_token(feed, parent, entry);
        let network = &self.rules.network;
        let JoinState { memory, position: length, .. } = network.joins[feed as usize];
        let join = network.memories[memory as usize].newest_join;
        let group = &network.joins[join as usize];
        let outer = network.outer_match(token, group);
        let (hash, lookup) = self.rules.in_hand().look_up_group(group, outer);

        let network = &mut self.rules.network;
        let entry =
            network.append(Entry { first_token: token, memory, hash, ..Entry::default() }, Some(lookup));
        (network.tokens[token].partner, network.memories[memory as usize].latest) = (entry, entry);
        if self.block_outer_matches(join, entry, outer, hash) {
            self.rules.network.load(token, 0, length);
        }
    }

    /// Tells whether it blocked any, which may have changed the match in hand.
    #[inline(always)]
    fn block_outer_matches(&mut self, join: u32, entry: EntryId, outer: TokenId, hash: Hash) -> bool {
        let Network { joins, tokens, .. } = &mut self.rules.network;
        let (mut next, mut has_blocked) = (joins[join as usize].tokens.chain_to_search(hash, tokens), false);
        while let Some(token) = next.get() {
            let network = &self.rules.network;
            let Token { in_list, partner, filing, .. } = network.tokens[token];
            next = in_list.next;
            if filing == hash.0
                && partner.get().is_none()
                && self.rules.in_hand().group_keys_agree(&network.joins[join as usize], token, outer)
            {
                self.block_anew(join, token, entry);
                has_blocked = true;
            }
        }
        has_blocked
    }
}

impl Network {
    /// For a token at the feed of a group, the one with which the match outside went in.
    #[inline(always)]
    pub(super) fn outer_match(&self, fed: TokenId, group: &JoinState) -> TokenId {
        self.ancestor(fed, self.joins[self.tokens[fed].join as usize].position - group.position)
    }

    /// Blocks a token with the first match of a group, from `next` on, that is not about to go.
    #[inline(always)]
    pub(super) fn find_group_blocker(&mut self, token: TokenId, mut next: EntryId) -> bool {
        while let Some(entry) = next.get() {
            if !self.is_doomed(self.entries[entry].first_token) {
                self.block(token, entry);
                return true;
            }
            next = self.entries[entry].in_bucket.next;
        }
        false
    }

    /// If a join is a group's, the feed of that group.
    pub(super) fn feed_of(&self, join: u32) -> Option<u32> {
        self.memories[self.joins[join as usize].shape.kind.right_input()? as usize].feed()
    }
}
