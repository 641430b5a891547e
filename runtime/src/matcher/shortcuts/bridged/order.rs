//! When the ordinary steps would have made a token that a bridge makes out of turn.
//!
//! A pair is made when the later of its token and its entry comes. A new entry meets the tokens newest first, and
//! a new token meets the entries oldest first. Each pair then goes to the successors in their order.

use super::{Bridge, Stage};
use crate::matcher::network::join::push;
use crate::matcher::store::token::{Partial, TokenId};
use crate::matcher::{Host, Matcher};

/// Turns compare as their tokens or matches would have been made. The first number is the time.
type Turn = Vec<i64>;

impl<H: Host> Matcher<H> {
    fn turn_of_token(&self, bridge: &Bridge, id: TokenId) -> Turn {
        let token = &self.store.tokens[id];
        if token.join == bridge.first_join()
            || bridge.stages.iter().any(|it| it.join == token.join && token.born <= it.since)
        {
            return vec![token.born.0.into()];
        }
        let mut turn = self.turn_of_match(bridge, token.partial);
        let siblings = self.successors(self.store.tokens[token.partial.parent].join);
        turn.push(siblings.take_while(|&sibling| sibling != token.join).count() as i64);
        turn
    }

    pub(super) fn turn_of_match(&self, bridge: &Bridge, partial: Partial) -> Turn {
        let mut turn = self.turn_of_token(bridge, partial.parent);
        let entry = i64::from(self.store.entries[partial.entry].stamp.0);
        if entry <= turn[0] {
            turn.push(entry);
            return turn;
        }
        // An entry that matches several patterns comes to the last of them first.
        let position = self.joins[self.store.tokens[partial.parent].join].position;
        [entry, -i64::from(position)].into_iter().chain(turn.into_iter().map(|number| -number)).collect()
    }

    /// Gives the tokens of a bridge the ages and the chains that the ordinary steps would have.
    pub(super) fn put_tokens_in_turn(&mut self, bridge: &Bridge) {
        let in_turn = |&Stage { join, .. }: &Stage| {
            let mut tokens = self.tokens_at(join);
            tokens.sort_by_cached_key(|&token| self.turn_of_token(bridge, token));
            tokens
        };
        for id in Vec::from_iter(bridge.stages[1..].iter().flat_map(in_turn)) {
            self.unfile(id);
            let born = self.store.tick();
            let token = &mut self.store.tokens[id];
            let (chains, filing) = (&mut self.joins[token.join].tokens, token.filing);
            (token.born, chains.len) = (born, chains.len + 1);
            push(chains.head_mut(filing.key()), id, filing, &mut self.store.tokens);
        }
    }
}
