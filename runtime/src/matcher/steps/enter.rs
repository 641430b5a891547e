//! The step that makes a fact an entry of an alpha memory.

use super::positive;
use crate::matcher::network::join::Role;
use crate::matcher::shortcuts::{self, Among, Newcomer, watch};
use crate::matcher::store::entry::Entry;
use crate::matcher::store::hash::Hash;
use crate::matcher::store::{Held, Store};
use crate::matcher::{Host, Matcher};

/// Enters the walker in the numbered memory, under the hash of its key. The new entry visits that memory's joins,
/// newest first. `splits` is where the ends of its splits are kept.
#[inline(always)]
pub(super) fn enter<H: Host>(host: &mut H, number: u32, hash: Hash, splits: u32) {
    let Matcher { memories, store, .. } = host.matcher_mut();
    let (memory, stamp) = (&mut memories[number], store.tick());
    let Store { walker, entries, .. } = store;
    let (block, owner, older_of_owner) = (walker.block, walker.entity, walker.newest_entry);
    let entry =
        Entry { stamp, block, hash, memory: number, owner, older_of_owner, splits, ..Entry::default() };
    let entry = Held { entry: memory.add(entry, entries), start: block.start };
    walker.newest_entry = entry.entry;
    match (memory.newest_join, memory.is_watched) {
        (newest, false) => visit_joins::<H, false>(host, newest, entry, hash),
        (newest, true) => enter_watched(host, number, newest, entry, hash),
    }
}

#[inline(never)]
fn enter_watched<H: Host>(host: &mut H, memory: u32, newest_join: u32, entry: Held, hash: Hash) {
    watch::note_entry(host, memory, entry.entry);
    visit_joins::<H, true>(host, newest_join, entry, hash);
}

/// A join of a watched memory may have tokens that have not been made.
#[inline(always)]
fn visit_joins<H: Host, const IS_WATCHED: bool>(host: &mut H, mut next: u32, entry: Held, hash: Hash) {
    loop {
        let Matcher { joins, store, .. } = host.matcher_mut();
        let Some(join) = joins.get_mut(next) else { return };
        let number = std::mem::replace(&mut next, join.older_of_memory);
        if join.tokens.len > 0 || (IS_WATCHED && join.role != Role::First) {
            if join.takes_detour(Among::Tokens) {
                shortcuts::take(host, number, Newcomer::Entry(entry, hash));
            } else if let Some(first) = join.chain_to_search(hash, &mut store.tokens).get() {
                (join.steps.meet)(host, number, entry, hash, first);
            }
        } else if join.role == Role::First {
            positive::start(host, number, entry);
        }
    }
}

#[cfg(feature = "eval")]
#[cfg(test)]
mod tests {
    use crate::matcher::testing::Rig;

    #[test]
    fn a_fact_that_matches_two_patterns_joins_with_itself_once() {
        let mut rig = Rig::new("(a ?) (a ?)");
        rig.assert("a 1");
        assert_eq!(rig.agenda(), "1,1");
        rig.assert("a 2");
        assert_eq!(rig.agenda(), "2,2 2,1 1,2 1,1");
    }
}
