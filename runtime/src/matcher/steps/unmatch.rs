//! Undoing matches. Most just go stale; linked tokens are deleted, and what an entry blocked is released.

use super::{group, negative};
use crate::matcher::agenda::Activation;
use crate::matcher::network::join::Role;
use crate::matcher::shortcuts::watch;
use crate::matcher::store::Stamp;
use crate::matcher::store::entity::EntityId;
use crate::matcher::store::entry::{Entry, EntryId};
use crate::matcher::store::token::{Token, TokenId};
use crate::matcher::support::Loss;
use crate::matcher::{Event, Host, Matcher};

/// Undoes all the matches that an entity takes part in, through its newest entry first.
#[inline(always)]
pub(crate) fn unmatch<H: Host>(host: &mut H, entity: EntityId) {
    let newest = std::mem::take(&mut host.matcher_mut().store.entities.all[entity].newest_entry);
    if newest.get().is_some() {
        remove_entries(host, newest);
    }
}

/// Removes an entry and the older ones of its owner.
#[inline(never)]
fn remove_entries<H: Host>(host: &mut H, mut next: EntryId) {
    announce_loss(host, next);
    let mut are_marked = false;
    while let Some(id) = next.get() {
        let matcher = host.matcher_mut();
        let entry = &matcher.store.entries[id];
        next = entry.older_of_owner;
        if entry.has_dependents() {
            // Whatever is released must not join with the entity's other entries.
            if !std::mem::replace(&mut are_marked, true) {
                matcher.mark_entries(id);
            }
            undo_dependents(host, id);
        }
        host.matcher_mut().free_entry(id);
    }
}

/// Removes an entity's entries in the memories that `selects` picks. The entity lives on, so what one of its
/// entries releases can still join with the others.
pub(crate) fn unmatch_in<H: Host>(host: &mut H, entity: EntityId, selects: impl Fn(u32) -> bool) {
    let (mut next, mut kept) = (host.matcher().store.entities.all[entity].newest_entry, EntryId::NONE);
    announce_loss(host, next);
    while let Some(id) = next.get() {
        let entry = &mut host.matcher_mut().store.entries[id];
        next = entry.older_of_owner;
        if !selects(entry.memory) {
            kept = id;
            continue;
        }
        entry.stamp = Stamp::GONE;
        if entry.has_dependents() {
            undo_dependents(host, id);
        }
        let matcher = host.matcher_mut();
        matcher.free_entry(id);
        match kept.get() {
            Some(kept) => matcher.store.entries[kept].older_of_owner = next,
            None => matcher.store.entities.all[entity].newest_entry = next,
        }
    }
}

/// Says ahead of time that an entity will be unmatched, so that it joins nothing and blocks nothing more.
#[cfg(feature = "objects")]
pub(crate) fn mark_leaving<H: Host>(host: &mut H, entity: EntityId) {
    let newest = host.matcher().store.entities.all[entity].newest_entry;
    announce_loss(host, newest);
    host.matcher_mut().mark_entries(newest);
}

#[inline(always)]
fn announce_loss<H: Host>(host: &mut H, newest: EntryId) {
    if host.matcher().shortcuts.is_watching() {
        watch::note_loss(host, newest);
    }
}

#[inline(never)]
fn undo_dependents<H: Host>(host: &mut H, entry: EntryId) {
    host.matcher_mut().is_retracting = true;
    while let Some(token) = host.matcher().store.entries[entry].first_token.get() {
        delete_token(host, token, Loss::Direct);
    }
    if host.matcher().store.entries[entry].first_blocked.get().is_some() {
        negative::release_all(host, entry);
    }
    host.matcher_mut().is_retracting = false;
}

/// Deletes the linked tokens that have grown from a linked one.
#[inline(always)]
pub(super) fn delete_children<H: Host>(host: &mut H, token: TokenId) {
    while let Some(child) = host.matcher().store.links(token).first_child.get() {
        delete_token(host, child, Loss::Inherited);
    }
}

/// Deletes a linked token after its descendants, newest first.
#[inline(never)]
pub(crate) fn delete_token<H: Host>(host: &mut H, top: TokenId, loss: Loss) {
    let mut id = top;
    loop {
        let matcher = host.matcher_mut();
        while let Some(child) = matcher.store.links(id).first_child.get() {
            id = child;
        }
        let Token { partial, join, filing, .. } = matcher.store.tokens[id];
        match matcher.joins[join].role {
            Role::Group => matcher.unfile_outer(id),
            Role::Feed => group::unfile_inner(host, id),
            Role::End if filing.number() != 0 => deactivate(host, id),
            Role::First | Role::Positive | Role::Negative | Role::Test | Role::End => matcher.unfile(id),
        }
        let matcher = host.matcher_mut();
        matcher.withdraw_support(id, if id == top { loss } else { Loss::Inherited });
        matcher.store.unlink(id, partial);
        matcher.store.free_token(id);
        if id == top {
            return;
        }
        id = partial.parent;
    }
}

/// For the token of a match that has not fired. Its activation stays on the agenda, stale.
#[inline(never)]
fn deactivate<H: Host>(host: &mut H, kept: TokenId) {
    let matcher = host.matcher_mut();
    let Token { partial, stamp, join: end, filing, .. } = matcher.store.tokens[kept];
    matcher.mark_fired(kept);
    matcher.unfile(kept);
    if matcher.links_all {
        let salience = matcher.agenda.salience(filing.number());
        host.notify(Event::Deactivated(Activation { partial, stamp, end, kept }, salience));
    }
}

impl Entry {
    #[inline(always)]
    fn has_dependents(&self) -> bool {
        self.first_token.index() | self.first_blocked.index() != 0
    }
}

impl<H> Matcher<H> {
    #[inline(always)]
    fn mark_entries(&mut self, mut next: EntryId) {
        while let Some(entry) = next.get().map(|entry| &mut self.store.entries[entry]) {
            (entry.stamp, next) = (Stamp::GONE, entry.older_of_owner);
        }
    }

    /// Frees an entry that has no linked tokens, and blocks none.
    #[inline(always)]
    fn free_entry(&mut self, id: EntryId) {
        let entry = self.store.entries.release(id);
        let Entry { in_chain, hash, memory, splits, .. } = *entry;
        entry.stamp = Stamp::GONE;
        let memory = &mut self.memories[memory];
        memory.remove(in_chain, hash, &mut self.store.entries);
        if splits != 0 {
            self.store.release_splits(splits, memory.splits);
        }
        self.store.has_losses = true;
    }
}

#[cfg(feature = "eval")]
#[cfg(test)]
mod tests {
    use crate::matcher::testing::Rig;

    #[test]
    fn a_fact_that_takes_the_place_of_a_retracted_one_does_not_revive_its_matches() {
        let mut rig = Rig::new("(a ?x) (b ?x) (c ?x)");
        rig.assert("a 1, b 1, c 1");
        rig.retract(1);
        rig.assert("a 2, c 1");
        assert_eq!(rig.agenda(), "");
    }

    #[test]
    fn linked_tokens_are_deleted_at_once_and_newest_first() {
        let mut rig = Rig::new("(a ?) (b ?)");
        rig.assert("a 1, b 1");
        rig.matcher.link_all();
        rig.assert("b 2");
        rig.retract(1);
        assert_eq!(rig.heard, ["1,3", "1,2"]);
        assert_eq!(rig.tokens(), 0);
    }

    #[test]
    fn what_a_fact_releases_does_not_join_with_that_fact() {
        let mut rig = Rig::new("(a) (not (b 1)) (b ?)");
        rig.assert("a, b 1, b 2");
        rig.retract(2);
        assert_eq!(rig.agenda(), "1,*,3");
    }
}
