//! The memories whose changes matter to postponed matches, or to a bridge.
//!
//! Both apply some tests late or never, which is right only while those tests cannot fail. So each entry of a
//! watched memory is checked for the numbers that they need, and a stray ends the short cut before it is matched.

use super::{postponed, unwind};
use crate::matcher::plan::{Part, Place};
use crate::matcher::store::Stamp;
use crate::matcher::store::entry::EntryId;
use crate::matcher::{Host, Matcher};

#[derive(Default)]
pub(super) struct Watch {
    users: u32,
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
            let watch = self.shortcuts.watches.entry(memory.into()).or_default();
            watch.numbers.extend(part.filter(|part| !watch.numbers.contains(part)));
            (watch.users, self.memories[memory].is_watched) = (watch.users + 1, true);
        }
        true
    }

    pub(super) fn stop_watching(&mut self, needs: &Needs) {
        for &(memory, _) in &needs.0 {
            let watches = &mut self.shortcuts.watches;
            let users = watches.get_mut(&memory.into()).map_or(0, |watch| {
                watch.users -= 1;
                watch.users
            });
            if users == 0 {
                watches.remove(&memory.into());
                self.memories[memory].is_watched = false;
            }
        }
    }

    fn is_number(&self, entry: EntryId, part: Part) -> bool {
        self.in_hand().entry(entry).read(part).as_number().is_some()
    }
}

/// Comes after an entry has been put in a watched memory, and before it meets any token.
#[inline(never)]
pub(crate) fn note_entry<H: Host>(host: &mut H, memory: u32, entry: EntryId) {
    let matcher = host.matcher_mut();
    let Some(watch) = matcher.shortcuts.watches.get_mut(&memory.into()) else { return };
    watch.grew = matcher.store.clock;
    if !watch.numbers.is_empty() {
        let numbers = &matcher.shortcuts.watches[&memory.into()].numbers;
        if !numbers.iter().all(|&part| matcher.is_number(entry, part)) {
            let watchers = matcher.bridged_joins_that_watch(memory);
            unwind(host, |join| watchers.contains(&join));
        }
    }
}

/// Comes before an entry goes, with the older ones of its owner.
#[inline(never)]
pub(crate) fn note_loss<H: Host>(host: &mut H, mut next: EntryId) {
    while let Some(entry) = next.get() {
        let matcher = host.matcher_mut();
        let memory = matcher.store.entries[entry].memory;
        next = matcher.store.entries[entry].older_of_owner;
        if matcher.memories[memory].is_watched {
            let now = matcher.store.tick();
            matcher
                .shortcuts
                .watches
                .get_mut(&memory.into())
                .into_iter()
                .for_each(|watch| watch.shrank = now);
            postponed::make_way_in(host, memory);
        }
    }
}

impl Needs {
    pub(super) fn has(&self, memory: u32) -> bool {
        self.0.iter().any(|need| need.0 == memory)
    }
}
