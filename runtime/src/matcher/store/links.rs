//! The links by which the tokens of a *linked* join are found and deleted at once, in CLIPS's order.

use super::Store;
use super::arena::{Id, Link};
use super::token::{Partial, Token, TokenId};
use crate::core::budget::make_room;
use crate::matcher::support::Support;

/// What a linked token has besides. Its lists start with the newest.
#[derive(Clone, Copy, Default)]
pub(crate) struct Links {
    pub(crate) first_child: TokenId,
    siblings: Link<Token>,
    /// Among the tokens that end in the same entry.
    of_entry: Link<Token>,
    /// No token needs both of the lists that this can start.
    dependents: u32,
}

impl Links {
    /// For a match inside a group, the token that it has blocked last.
    #[inline(always)]
    pub(crate) fn first_blocked(&self) -> TokenId {
        Id::at(self.dependents)
    }

    /// For any other match.
    #[inline(always)]
    pub(crate) fn newest_support(&self) -> Id<Support> {
        Id::at(self.dependents)
    }

    #[inline(always)]
    pub(crate) fn set_first_dependent<T>(&mut self, first: Id<T>) {
        self.dependents = first.index();
    }
}

impl Store {
    #[inline(always)]
    pub(crate) fn links(&self, token: TokenId) -> &Links {
        &self.links[token.index()]
    }

    #[inline(always)]
    pub(crate) fn links_mut(&mut self, token: TokenId) -> &mut Links {
        &mut self.links[token.index()]
    }

    /// Makes a token the newest of its parent's and of its entry's. The root is never deleted, and so lists none.
    #[inline(never)]
    pub(crate) fn link(&mut self, token: TokenId, Partial { parent, entry }: Partial) {
        if token.index() as usize >= self.links.len() {
            self.extend_links();
        }
        let (links, mut new) = (&mut self.links, Links::default());
        if parent != Self::ROOT {
            new.siblings.next = std::mem::replace(&mut links[parent.index()].first_child, token);
            links[new.siblings.next.index()].siblings.previous = token;
        }
        if entry.get().is_some() {
            new.of_entry.next = std::mem::replace(&mut self.entries[entry].first_token, token);
            links[new.of_entry.next.index()].of_entry.previous = token;
        }
        links[token.index()] = new;
    }

    /// In small steps, so that no memory is touched long before it is needed.
    #[cold]
    fn extend_links(&mut self) {
        const STEP: usize = 32;
        let more = self.tokens.places() + STEP - self.links.len();
        make_room(&mut self.links, more);
        self.links.resize(self.tokens.places() + STEP, Links::default());
    }

    /// Takes a token that has no children out of the lists of its parent and its entry.
    #[inline(always)]
    pub(crate) fn unlink(&mut self, token: TokenId, Partial { parent, entry }: Partial) {
        let links = &mut self.links;
        let Links { siblings, of_entry, .. } = links[token.index()];
        if parent != Self::ROOT
            && let Some(first) = siblings.close_up(links, |it| &mut it.siblings)
        {
            links[parent.index()].first_child = first;
        }
        if entry.get().is_some()
            && let Some(first) = of_entry.close_up(links, |it| &mut it.of_entry)
        {
            self.entries[entry].first_token = first;
        }
    }

    /// Links some tokens, oldest first, in place of all that were. Those that `was_linked` keep their dependents.
    pub(crate) fn link_again(&mut self, tokens: &[TokenId], was_linked: impl Fn(&Token) -> bool) {
        self.entries.iter_mut().for_each(|entry| entry.first_token = Id::NONE);
        let kept =
            |&token: &TokenId| if was_linked(&self.tokens[token]) { self.links(token).dependents } else { 0 };
        let dependents = Vec::from_iter(tokens.iter().map(kept));
        self.links.clear();
        self.extend_links();
        for (&token, dependents) in tokens.iter().zip(dependents) {
            // A token that a bridge has made can be older than its parent.
            let first_child = self.links(token).first_child;
            self.link(token, self.tokens[token].partial);
            (self.links_mut(token).first_child, self.links_mut(token).dependents) = (first_child, dependents);
        }
    }
}
