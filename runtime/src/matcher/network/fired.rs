//! Making again the matches that have fired.
//!
//! Only `refresh`, `matches` and a rule that is defined late need a match once it has fired, so most end joins keep
//! none. If the tests of the join before are pure, it can be done again for them, and stamps tell each match's age.

use std::collections::HashMap;

use super::join::Role;
use crate::matcher::store::entry::Entry;
use crate::matcher::store::token::{Filing, Partial, TokenId};
use crate::matcher::store::{Stamp, Store};
use crate::matcher::{Host, Matcher};

impl<H: Host> Matcher<H> {
    /// Gives each match at an end join a token, now and from now on.
    pub(crate) fn keep_matches(&mut self, end: u32) {
        let join = &mut self.joins[end];
        if std::mem::replace(&mut join.end.keeps_matches, true) || join.uses == 0 {
            return;
        }
        let identity = |partial: Partial| (partial.parent.index(), partial.entry.index());
        let (module, mut kept, mut born) = (self.module_of(end), HashMap::new(), Stamp::default());
        let activations = self.activations_in(module).into_iter().filter(|it| it.1.end == end);
        let waiting: HashMap<_, _> = activations.map(|it| (identity(it.1.partial), it)).collect();
        for (made, partial) in self.derive_matches(end) {
            let (token, waiting) =
                (self.add_token(end, partial, Filing::under_number(0)), waiting.get(&identity(partial)));
            born = born.max(waiting.map_or(made, |it| it.1.stamp));
            self.store.tokens[token].born = born;
            if let Some(&(level, activation)) = waiting {
                self.mark_waiting(token, level);
                kept.insert(activation.stamp.0, token);
            }
        }
        self.edit_activations(module, |activation| {
            activation.end != end
                || kept.get(&activation.stamp.0).map(|&token| activation.kept = token).is_some()
        });
    }

    /// The matches at an end join, oldest first, each with about the time at which it was made.
    pub(super) fn derive_matches(&mut self, end: u32) -> Vec<(Stamp, Partial)> {
        let Some(number) = self.parent_of(end) else { return Vec::new() };
        self.untie_all_bundles();
        // A test can ask for this in the middle of a change.
        let (hand, mut matches) = (self.store.hand, Vec::new());
        let is_first = self.joins[number].role == Role::First;
        for token in if is_first { vec![Store::ROOT] } else { self.tokens_at(number) } {
            self.store.load_token(token, self.joins[number].position);
            self.derive_from(number, token, &mut matches);
        }
        self.store.hand = hand;
        // A match was made when the later of its token and its entry came. A new token meets the entries oldest
        // first, and a new entry the tokens newest first.
        let moment = |partial: &Partial| {
            let (token, entry) =
                (self.store.tokens[partial.parent].stamp, self.time_of_meeting(number, partial.entry));
            if token > entry { (token, entry.0) } else { (entry, !token.0) }
        };
        matches.sort_by_key(moment);
        matches.into_iter().map(|partial| (moment(&partial).0, partial)).collect()
    }

    /// Adds what a join has passed on for the token in hand.
    fn derive_from(&self, number: u32, token: TokenId, matches: &mut Vec<Partial>) {
        let join = &self.joins[number];
        if !matches!(join.role, Role::First | Role::Positive) {
            let is_blocked = self.store.tokens[token].filing.blocker::<Entry>().is_some();
            let passes =
                is_blocked == join.is_exists && (join.steps.passes)(self.in_hand(), &join.plan) == Some(true);
            return matches.extend(passes.then_some(Partial::star(token)));
        }
        if join.role == Role::First {
            let accepted =
                self.entries_in(join.memory).into_iter().filter(|&it| self.accepts(number, it) == Some(true));
            return matches.extend(accepted.map(|entry| Partial { parent: token, entry }));
        }
        let hash = (join.steps.key)(self.in_hand(), &join.plan);
        let mut next = self.memories[join.memory].entries.head(hash).oldest;
        loop {
            let found = self.search(number, hash, next);
            let Some(entry) = found.entry.get() else { return };
            matches.extend(found.is_sure.then_some(Partial { parent: token, entry }));
            next = self.store.entries[entry].in_chain.next;
        }
    }
}
