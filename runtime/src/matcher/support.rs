//! Truth maintenance: what a rule with `logical` asserts lasts only as long as its match.
//!
//! The support is held by the token at the join after the last logical pattern, which is therefore linked.

use super::store::arena::{Arena, Id, Item, Link};
use super::store::entity::EntityId;
use super::store::token::{Partial, TokenId};
use super::{Host, Matcher};
use crate::Value;

/// One token's support of one entity.
#[derive(Clone, Copy, Default)]
pub struct Support {
    token: TokenId,
    entity: EntityId,
    of_token: Link<Support>,
    of_entity: Link<Support>,
}

impl Item for Support {
    #[inline(always)]
    fn spare_link(&mut self) -> &mut Id<Self> {
        &mut self.of_token.next
    }
}

/// Why a token is deleted.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Loss {
    /// The entity in its last position is gone.
    Direct,
    /// Its parent is gone or blocked.
    Inherited,
}

/// What the rule that is firing gives to the facts that it asserts.
#[derive(Clone, Copy, Default, PartialEq)]
enum Grant {
    #[default]
    Permanence,
    Support(TokenId),
    /// Its own actions have deleted its support. CLIPS then refuses new facts after a direct loss,
    /// and makes them permanent after an inherited one.
    Lost(Loss),
}

#[derive(Default)]
pub(crate) struct Supports {
    all: Arena<Support>,
    grant: Grant,
    /// The addresses of the entities that have lost their last support, for the host to remove.
    pub(crate) unsupported: Vec<Value>,
}

impl Supports {
    #[inline(always)]
    pub(crate) fn refuses_new_entities(&self) -> bool {
        self.grant == Grant::Lost(Loss::Direct)
    }

    #[inline(always)]
    pub(crate) fn end_firing(&mut self) {
        self.grant = Grant::Permanence;
    }

    pub(super) fn bytes(&self) -> usize {
        self.all.bytes()
    }

    pub(super) fn clear(&mut self) {
        self.all.truncate(0);
        self.grant = Grant::Permanence;
        self.unsupported.clear();
    }
}

impl<H: Host> Matcher<H> {
    /// Lets the logical part of a match, if it has one, support what is asserted until the firing ends.
    /// `kept` is the token of the whole match.
    #[inline(always)]
    pub(super) fn put_in_force(&mut self, partial: Partial, end: u32, kept: TokenId) {
        let join = &self.joins[end];
        if join.end.logical != 0 {
            self.supports.grant = Grant::Support(match join.position - join.end.logical {
                0 => kept,
                others => self.store.shortened(partial, others - 1).parent,
            });
        }
    }

    #[inline(always)]
    pub(crate) fn support_new(&mut self, entity: EntityId) {
        if let Grant::Support(token) = self.supports.grant {
            self.add_support(token, entity);
        }
    }

    /// For an entity that is asserted although it exists. One that is permanent stays so.
    #[inline(always)]
    pub(crate) fn support_again(&mut self, entity: EntityId) {
        if self.store.entities.all[entity].newest_support.get().is_some() {
            match self.supports.grant {
                Grant::Permanence => self.forget_support_of(entity),
                Grant::Support(token) => self.add_support(token, entity),
                Grant::Lost(_) => {}
            }
        }
    }

    #[inline(never)]
    fn add_support(&mut self, token: TokenId, entity: EntityId) {
        let of_token = Link::before(self.store.links(token).newest_support());
        let of_entity = Link::before(self.store.entities.all[entity].newest_support);
        let all = &mut self.supports.all;
        let support = all.insert(Support { token, entity, of_token, of_entity });
        all[of_token.next].of_token.previous = support;
        all[of_entity.next].of_entity.previous = support;
        self.store.links_mut(token).set_first_dependent(support);
        self.store.entities.all[entity].newest_support = support;
    }

    /// Gives the entity that it supported.
    #[inline(never)]
    fn remove_support(&mut self, support: Id<Support>) -> EntityId {
        let all = &mut self.supports.all;
        let Support { token, entity, of_token, of_entity } = all[support];
        if let Some(first) = of_token.close_up(all.all_mut(), |support| &mut support.of_token) {
            self.store.links_mut(token).set_first_dependent(first);
        }
        if let Some(first) = of_entity.close_up(all.all_mut(), |support| &mut support.of_entity) {
            self.store.entities.all[entity].newest_support = first;
        }
        all.release(support);
        entity
    }

    #[inline(always)]
    pub(crate) fn forget_support_of(&mut self, entity: EntityId) {
        while let Some(support) = self.store.entities.all[entity].newest_support.get() {
            self.remove_support(support);
        }
    }

    /// Takes away a token's support without taking away what it supported.
    pub(super) fn forget_support_from(&mut self, token: TokenId) {
        while let Some(support) = self.store.links(token).newest_support().get() {
            self.remove_support(support);
        }
    }

    /// Comes before a linked token is deleted.
    #[inline(always)]
    pub(super) fn withdraw_support(&mut self, token: TokenId, loss: Loss) {
        if self.supports.grant == Grant::Support(token) {
            self.supports.grant = Grant::Lost(loss);
        }
        while let Some(support) = self.store.links(token).newest_support().get() {
            let (entity, entities) = (self.remove_support(support), &self.store.entities);
            if entities.all[entity].newest_support.get().is_none() {
                self.supports.unsupported.push(entities.address(entity).clone());
            }
        }
    }

    /// What fills each position of the matches that support an entity, newest first.
    pub(crate) fn supporters(&self, entity: EntityId) -> impl Iterator<Item = Vec<Option<EntityId>>> {
        let all = &self.supports.all;
        all.list(self.store.entities.all[entity].newest_support, |support| support.of_entity.next).map(
            |support| {
                let token = &self.store.tokens[all[support].token];
                self.entities_of(token.partial, token.join)
            },
        )
    }
}

#[cfg(feature = "eval")]
#[cfg(test)]
mod tests {
    use crate::matcher::testing::Rig;

    #[test]
    fn a_fact_goes_with_the_last_match_that_supports_it() {
        let mut rig = Rig::new("(logical (a ?)) (b)");
        rig.assert("a 1, a 2, b");
        rig.fire();
        let fact = rig.make("c");
        rig.fire();
        rig.matcher.support_again(fact);
        rig.fire();
        [3, 1].into_iter().for_each(|index| rig.retract(index));
        assert!(rig.matcher.supports.unsupported.is_empty());
        rig.retract(2);
        assert_eq!(rig.matcher.supports.unsupported, [rig.matcher.store.entities.address(fact).clone()]);
    }
}
