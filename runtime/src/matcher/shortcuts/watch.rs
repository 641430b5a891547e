//! The memories whose changes matter to postponed matches, or to a bridge.
//!
//! Both apply some tests late or never, which is right only while those tests cannot fail. So each entry of a
//! watched memory is checked for the numbers that they need, and a stray ends the short cut before it is matched.

use super::{postponed, unwind};
use crate::matcher::network::join::Role;
use crate::matcher::plan::{Part, Place};
use crate::matcher::store::Stamp;
use crate::matcher::store::entry::EntryId;
use crate::matcher::{Host, Matcher};

#[derive(Default)]
pub(super) struct Watch {
    users: u32,
    /// Whether a `not` or an `exists` reads it.
    can_block: bool,
    /// The parts of each entry that hold numbers.
    numbers: Vec<Part>,
    /// When it last gained an entry, and when it last lost one.
    pub(super) grew: Stamp,
    pub(super) shrank: Stamp,
}

impl Watch {
    pub(super) fn start_over(&mut self) {
        (self.grew, self.shrank) = Default::default();
    }
}

/// Memories to watch, each perhaps with a part that must be a number.
#[derive(Default)]
pub(super) struct Needs(Vec<(u32, Option<Part>)>);

impl<H: Host> Matcher<H> {
    /// Adds the memory of a join, and those that hold some places of its matches.
    pub(super) fn add_needs(&self, needs: &mut Needs, number: u32, numbers: &[Place]) {
        let join = &self.joins[number];
        needs.0.push((join.memory, None));
        for place in numbers {
            let holder = self.line_from(number).nth(usize::from(join.position - place.position));
            needs.0.extend(holder.map(|holder| (self.joins[holder].memory, Some(place.part))));
        }
    }

    /// Starts watching, unless a stray is there already. Tells whether it has.
    pub(super) fn watch(&mut self, needs: &Needs) -> bool {
        let has_numbers = |&(memory, part): &(u32, Option<Part>)| {
            part.is_none_or(|part| {
                self.entries_in(memory).into_iter().all(|entry| self.is_number(entry, part))
            })
        };
        if !needs.0.iter().all(has_numbers) {
            return false;
        }
        for &(memory, part) in &needs.0 {
            self.shortcuts.watches.extend_to(memory as usize + 1, Watch::default);
            let can_block = self.joins_of(memory).any(|join| self.joins[join].role == Role::Negative);
            let watch = &mut self.shortcuts.watches[memory];
            if can_block && !std::mem::replace(&mut watch.can_block, true) {
                self.shortcuts.watched_blockers += 1;
            }
            watch.numbers.extend(part.filter(|part| !watch.numbers.contains(part)));
            (watch.users, self.memories[memory].is_watched) = (watch.users + 1, true);
        }
        true
    }

    pub(super) fn stop_watching(&mut self, needs: &Needs) {
        for &(memory, _) in &needs.0 {
            let watch = &mut self.shortcuts.watches[memory];
            watch.users -= 1;
            if watch.users == 0 {
                self.shortcuts.watched_blockers -= u32::from(std::mem::take(watch).can_block);
                self.memories[memory].is_watched = false;
            }
        }
    }

    fn is_number(&self, entry: EntryId, part: Part) -> bool {
        self.in_hand().entry(entry).read(part).as_number().is_some()
    }
}

/// Comes after an entry has been put in a watched memory, and before it meets any token.
#[inline(always)]
pub(crate) fn note_entry<H: Host>(host: &mut H, memory: u32, entry: EntryId) {
    let matcher = host.matcher_mut();
    matcher.shortcuts.watches[memory].grew = matcher.store.clock;
    if !matcher.shortcuts.watches[memory].numbers.iter().all(|&part| matcher.is_number(entry, part)) {
        make_way_for_stray(host, memory);
    }
}

#[cold]
fn make_way_for_stray<H: Host>(host: &mut H, memory: u32) {
    let watchers = host.matcher().bridged_joins_that_watch(memory);
    unwind(host, |join| watchers.contains(&join));
}

/// Comes before an entry goes, with the older ones of its owner.
#[inline(never)]
pub(crate) fn note_loss<H: Host>(host: &mut H, mut next: EntryId) {
    while let Some(entry) = next.get() {
        let Matcher { store, shortcuts, .. } = host.matcher_mut();
        let memory = store.entries[entry].memory;
        next = store.entries[entry].older_of_owner;
        if let Some(watch) = shortcuts.watches.get_mut(memory).filter(|watch| watch.can_block) {
            watch.shrank = store.tick();
            postponed::make_way_in(host, memory);
        }
    }
}

impl Needs {
    pub(super) fn has(&self, memory: u32) -> bool {
        self.0.iter().any(|need| need.0 == memory)
    }
}
