//! Making again the matches that were dropped when they fired.
//!
//! Only `refresh`, `matches` and a rule that is defined late need a match once it has fired. If it ends in a
//! pattern with pure tests, that last join can be done again for them, and stamps tell its age.

use std::collections::HashMap;

use super::{Candidates, EntryId, ROOT, TokenId};
use crate::rules::State;
use crate::rules::arena::Id;

impl State {
    /// Does nothing unless `end` is an end join that drops its matches. It then keeps them from now on.
    pub(in crate::rules) fn restore_fired_matches(&mut self, end: u32) {
        let state = &mut self.network.joins[end as usize];
        let (true, Some(join)) = (std::mem::take(&mut state.drops_fired), state.shape.parent) else { return };
        let network = &self.network;
        let identity =
            |token: TokenId| (network.tokens[token].parent.index(), network.tokens[token].entry.index());
        let kept: HashMap<_, _> =
            network.unsorted_tokens_at(end).into_iter().map(|token| (identity(token), token)).collect();
        let mut matches = Vec::new();
        for token in self.network.unsorted_tokens_at(join) {
            matches.extend(self.partners_of(join, token).into_iter().map(|entry| (token, entry)));
        }
        matches.sort_by_cached_key(|&(token, entry)| self.creation_order(token, entry));
        for (parent, entry) in matches {
            let network = &mut self.network;
            match kept.get(&(parent.index(), entry.index())) {
                Some(&token) => {
                    network.last_stamp = network.last_stamp.wrapping_add(1);
                    network.tokens[token].stamp = network.last_stamp;
                }
                None => drop(network.add_unfiled_token(end, parent, entry)),
            }
        }
    }

    fn partners_of(&mut self, join: u32, token: TokenId) -> Vec<EntryId> {
        self.network.load(token, 0, self.network.joins[join as usize].position);
        let (in_hand, join) = (self.in_hand(), &self.network.joins[join as usize]);
        let (mut next, mut partners) = (in_hand.any_bucket(join).oldest, Vec::new());
        loop {
            let found = in_hand.first_partner(join, Candidates { next, end: Id::NONE });
            let Some(entry) = found.entry.get().map(|entry| &self.network.entries[entry]) else {
                return partners;
            };
            partners.extend(found.is_sure.then_some(found.entry));
            next = entry.in_bucket.next;
        }
    }

    /// A match was made when the later of its token and its entry came. A new token meets the entries oldest
    /// first, and a new entry the tokens newest first.
    fn creation_order(&self, token: TokenId, entry: EntryId) -> (i64, bool, i64) {
        let network = &self.network;
        let of_entry = -i64::from(network.age(network.entries[entry].stamp));
        let of_token =
            if token == ROOT { i64::MIN + 1 } else { -i64::from(network.age(network.tokens[token].stamp)) };
        if of_token > of_entry { (of_token, false, 0) } else { (of_entry, true, -of_token) }
    }
}
