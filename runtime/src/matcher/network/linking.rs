//! Which joins are linked. The order in which tokens are deleted shows only in a few places, and only the joins
//! that lead there pay for it. A join can come to be linked while it has tokens, and then stays so.

use super::join::Role;
use crate::matcher::store::token::TokenId;
use crate::matcher::{Host, Matcher};

impl<H: Host> Matcher<H> {
    /// Links what the joins of an alternative need, before they come into use.
    pub(super) fn link_as_needed(&mut self, path: &[u32]) {
        let mut needed = Vec::new();
        for &number in path {
            let join = &self.joins[number];
            needed.extend(match join.role {
                _ if self.links_all => Some(number),
                // Deleting an inner match releases outer ones.
                Role::Group | Role::Feed => Some(number),
                // A reset deletes the token that starts a rule.
                Role::Negative | Role::Test if join.position == 0 => Some(number),
                // CLIPS applies tests to a released token even if it is about to go.
                Role::Negative if !join.plan.is_pure() => Some(number),
                // Facts lose their support in the order in which its tokens go.
                Role::End if join.end.logical != 0 => {
                    self.line_from(number).nth(usize::from(join.position - join.end.logical))
                }
                Role::First | Role::Positive | Role::Negative | Role::Test | Role::End => None,
            });
        }
        self.link(&needed);
    }

    /// Links every join, now and in later rules, so that the host hears of each activation that goes.
    pub(crate) fn link_all(&mut self) {
        if !std::mem::replace(&mut self.links_all, true) {
            let in_use = (0..self.joins.len() as u32).filter(|&join| self.joins[join].uses > 0);
            self.link(&in_use.collect::<Vec<_>>());
            self.count_activations();
        }
    }

    /// A join and its ancestors.
    pub(crate) fn line_from(&self, join: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(join), |&join| self.parent_of(join))
    }

    /// Links some joins and their ancestors.
    fn link(&mut self, joins: &[u32]) {
        let is_new = |join: &u32| !self.joins[*join].is_linked;
        let mut new: Vec<_> =
            joins.iter().flat_map(|&join| self.line_from(join).take_while(is_new)).collect();
        new.sort_unstable();
        new.dedup();
        let may_have_tokens = |&join: &u32| {
            let join = &self.joins[join];
            join.uses > 0 && join.role != Role::First
        };
        let must_relink = new.iter().any(may_have_tokens);
        if must_relink {
            self.store.has_losses = true;
            self.sweep();
        }
        for &join in &new {
            if self.joins[join].role == Role::End {
                self.keep_matches(join);
            }
        }
        new.iter().for_each(|&join| self.joins[join].is_linked = true);
        if must_relink {
            let tokens = self.linked_tokens();
            self.store.link_again(&tokens, |token| new.binary_search(&token.join).is_err());
        }
    }

    /// Oldest first, and each after its parent.
    fn linked_tokens(&self) -> Vec<TokenId> {
        let tokens = &self.store.tokens;
        let join_of = |token: TokenId| self.joins.get(tokens[token].join);
        let mut linked: Vec<_> =
            tokens.ids().filter(|&it| join_of(it).is_some_and(|it| it.is_linked)).collect();
        linked.sort_by_key(|&token| (tokens[token].born, join_of(token).map(|join| join.position)));
        linked
    }
}
