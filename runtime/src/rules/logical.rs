//! Truth maintenance: what a rule with `logical` asserts lasts only as long as its match.

use super::State;
use super::arena::{Arena, Id, Item, Link};
use super::entity::EntityId;
use super::network::TokenId;
use crate::Value;

/// One token's support of one entity.
#[derive(Clone, Copy, Default)]
pub(super) struct Support {
    token: TokenId,
    entity: EntityId,
    of_token: Link<Support>,
    of_entity: Link<Support>,
}

impl Item for Support {
    fn spare_link(&mut self) -> &mut Id<Self> {
        &mut self.of_token.next
    }
}

/// Why a token is deleted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Loss {
    /// The entity in its last position is gone.
    Direct,
    /// Its parent is gone or blocked.
    Inherited,
}

/// What the rule that is firing gives to the facts that it asserts.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Grant {
    #[default]
    Permanence,
    Support(TokenId),
    /// Its own actions have deleted its support. CLIPS then refuses new facts after a direct loss,
    /// and makes them permanent after an inherited one.
    Lost(Loss),
}

#[derive(Default)]
pub(super) struct Logic {
    supports: Arena<Support>,
    /// The newest support of each token, up to the last that has been in force. Most programs have none.
    of_tokens: Vec<Id<Support>>,
    pub(super) grant: Grant,
    /// The addresses of the entities that have lost their last support and are yet to go.
    pub(super) unsupported: Vec<Value>,
    pub(super) is_settling: bool,
}

impl Logic {
    /// Lets a token support what the firing rule asserts.
    pub(super) fn put_in_force(&mut self, token: TokenId) {
        self.grant = Grant::Support(token);
        if self.of_tokens.len() <= token.index() as usize {
            self.of_tokens.resize(token.index() as usize + 1, Id::NONE);
        }
    }

    /// Whether a token supports anything, or is in force.
    #[inline(always)]
    pub(super) fn depends_on(&self, token: TokenId) -> bool {
        self.newest_of(token).is_some() || self.grant == Grant::Support(token)
    }

    fn newest_of(&self, token: TokenId) -> Option<Id<Support>> {
        self.of_tokens.get(token.index() as usize)?.get()
    }

    #[inline(always)]
    pub(super) fn refuses_new_entities(&self) -> bool {
        self.grant == Grant::Lost(Loss::Direct)
    }

    pub(super) fn clear(&mut self) {
        self.supports.clear();
        self.of_tokens.clear();
        self.grant = Grant::Permanence;
        self.unsupported.clear();
    }
}

impl State {
    #[inline(always)]
    pub(crate) fn support_new(&mut self, entity: EntityId) {
        if let Grant::Support(token) = self.logic.grant {
            self.add_support(token, entity);
        }
    }

    /// For an entity that is asserted although it exists. One that is permanent stays so.
    #[inline(always)]
    pub(crate) fn support_again(&mut self, entity: EntityId) {
        if self.entities.all[entity].newest_support.get().is_some() {
            match self.logic.grant {
                Grant::Permanence => self.forget_support_of(entity),
                Grant::Support(token) => self.add_support(token, entity),
                Grant::Lost(_) => {}
            }
        }
    }

    fn add_support(&mut self, token: TokenId, entity: EntityId) {
        let supports = &mut self.logic.supports;
        let support = supports.insert(Support { token, entity, ..Support::default() });
        let first = std::mem::replace(&mut self.logic.of_tokens[token.index() as usize], support);
        supports.view().prepend(support, first, |support| &mut support.of_token);
        let first = std::mem::replace(&mut self.entities.all[entity].newest_support, support);
        supports.view().prepend(support, first, |support| &mut support.of_entity);
    }

    fn remove_support(&mut self, support: Id<Support>) -> EntityId {
        let supports = &mut self.logic.supports;
        let Support { token, entity, of_token, of_entity } = supports[support];
        if let Some(first) = supports.view().bridge(of_token, |support| &mut support.of_token) {
            self.logic.of_tokens[token.index() as usize] = first;
        }
        if let Some(first) = supports.view().bridge(of_entity, |support| &mut support.of_entity) {
            self.entities.all[entity].newest_support = first;
        }
        supports.release(support);
        entity
    }

    #[inline(always)]
    pub(crate) fn forget_support_of(&mut self, entity: EntityId) {
        while let Some(support) = self.entities.all[entity].newest_support.get() {
            self.remove_support(support);
        }
    }

    /// Takes away a token's support without taking away what it supported.
    pub(super) fn forget_support_from(&mut self, token: TokenId) {
        while let Some(support) = self.logic.newest_of(token) {
            self.remove_support(support);
        }
    }

    #[inline(never)]
    pub(super) fn withdraw_support(&mut self, token: TokenId, loss: Loss) {
        if self.logic.grant == Grant::Support(token) {
            self.logic.grant = Grant::Lost(loss);
        }
        while let Some(support) = self.logic.newest_of(token) {
            let entity = self.remove_support(support);
            if self.entities.all[entity].newest_support.get().is_none() {
                self.logic.unsupported.push(self.entities.address(entity).clone());
            }
        }
    }

    /// The matches that support an entity, newest first, as they print.
    pub(crate) fn dependencies(&self, entity: EntityId) -> Vec<String> {
        self.supporters(entity).map(|token| self.describe_match(token)).collect()
    }

    /// Whether `entity` is part of a match that supports `dependent`.
    pub(crate) fn supports(&self, entity: EntityId, dependent: EntityId) -> bool {
        self.supporters(dependent)
            .any(|token| self.network.entities_backwards(token).any(|it| it == Some(entity)))
    }

    fn supporters(&self, entity: EntityId) -> impl Iterator<Item = TokenId> {
        let supports = &self.logic.supports;
        let list = supports.list(self.entities.all[entity].newest_support, |support| support.of_entity.next);
        list.map(|support| supports[support].token)
    }
}
