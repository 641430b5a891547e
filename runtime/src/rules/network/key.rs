//! Keys: the variables that a pattern shares with those before it, by which its partners are found.

use super::alpha::{AlphaMemory, Lookup};
use super::{EntryId, JoinState, Match, Parts, WALKER};
use crate::Value;
use crate::rules::hash::{Hash, KeyHasher};
use crate::rules::shape::{Part, Place};

/// Keys of up to so many whole slots get code of their own, without loops.
pub(super) const WIDEST: usize = 4;
/// The width of any other key.
pub(super) const GENERAL: usize = WIDEST + 1;

/// Where the values of a key are, if they are a few whole slots.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct SlotKey<S> {
    pub(super) slots: [S; WIDEST],
    pub(super) width: u8,
}

/// A slot at some position of a match.
#[derive(Clone, Copy, Default)]
pub(super) struct SlotPlace {
    pub(super) position: u8,
    pub(super) slot: u16,
}

impl SlotPlace {
    #[inline(always)]
    pub(super) fn of(place: &Place) -> Option<Self> {
        let Part::Slot(slot) = place.part else { return None };
        Some(Self { position: place.position, slot })
    }
}

impl<S: Copy + Default> SlotKey<S> {
    pub(super) fn of(parts: impl ExactSizeIterator<Item = Option<S>>) -> Self {
        let mut key = Self { slots: [S::default(); WIDEST], width: parts.len().min(GENERAL) as u8 };
        for (place, part) in key.slots.iter_mut().zip(parts) {
            match part {
                Some(slot) => *place = slot,
                None => key.width = GENERAL as u8,
            }
        }
        key
    }
}

impl<'a> Match<'a> {
    /// The hash of the key that the match in hand has at a join, and the bucket of its partners.
    #[inline(always)]
    pub(super) fn look_up<const WIDTH: usize>(self, join: &JoinState) -> (Hash, Lookup) {
        let memory = &self.network.memories[join.memory as usize];
        if WIDTH == GENERAL {
            return self.look_up_parts(memory, &join.shape.key, |place| self.at(place.position).parts());
        }
        self.look_up_slots::<WIDTH>(memory, self.slot_key(join))
    }

    /// Likewise for the key that the walker has in a memory.
    #[inline(always)]
    pub(super) fn look_up_walker<const WIDTH: usize>(self, memory: &AlphaMemory) -> (Hash, Lookup) {
        if WIDTH == GENERAL {
            let parts = self.walker();
            return self.look_up_parts(memory, &memory.shape.key, |_| parts);
        }
        let mut key = [const { &Value::VOID }; WIDTH];
        for (value, &slot) in key.iter_mut().zip(&memory.key.slots) {
            *value = self.entry(WALKER).slot(slot);
        }
        self.look_up_slots(memory, key)
    }

    #[inline(always)]
    fn look_up_slots<const WIDTH: usize>(self, memory: &AlphaMemory, key: [&Value; WIDTH]) -> (Hash, Lookup) {
        let mut hasher = KeyHasher::default();
        for value in key {
            hasher = hasher.add(value);
        }
        let lookup = memory.buckets.find(
            hasher.finish(),
            #[inline(always)]
            |bucket| self.has_key(bucket.oldest, memory, key),
        );
        (hasher.finish(), lookup)
    }

    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "iterators are not reliably inlined and unrolled here")]
    fn has_key<const WIDTH: usize>(self, entry: EntryId, memory: &AlphaMemory, key: [&Value; WIDTH]) -> bool {
        let held = self.entry(entry);
        for at in 0..WIDTH {
            if key[at] != held.slot(memory.key.slots[at]) {
                return false;
            }
        }
        true
    }

    #[inline(always)]
    fn slot_key<const WIDTH: usize>(self, join: &JoinState) -> [&'a Value; WIDTH] {
        let mut key = [const { &Value::VOID }; WIDTH];
        for (value, place) in key.iter_mut().zip(&join.key.slots) {
            *value = self.slot(place.position, place.slot);
        }
        key
    }

    #[inline(always)]
    fn look_up_parts<P: KeyPart>(
        self,
        memory: &AlphaMemory,
        key: &[P],
        parts: impl Fn(&P) -> Parts<'a>,
    ) -> (Hash, Lookup) {
        let hash = key.iter().fold(KeyHasher::default(), |hasher, it| hasher.add(&parts(it).read(it.part())));
        let lookup = memory.buckets.find(hash.finish(), |bucket| {
            let held = self.entry(bucket.oldest).parts();
            key.iter()
                .zip(&memory.shape.key)
                .all(|(it, &part)| *parts(it).read(it.part()) == *held.read(part))
        });
        (hash.finish(), lookup)
    }

    /// Whether the match in hand has the key of the entry at a join's own position. Their hashes are equal.
    #[inline(always)]
    pub(super) fn keys_agree<const WIDTH: usize>(self, join: &JoinState) -> bool {
        if WIDTH == 0 {
            return true;
        }
        let memory = &self.network.memories[join.memory as usize];
        if WIDTH == GENERAL {
            return self.general_keys_agree(join, memory);
        }
        self.has_key::<WIDTH>(self.network.row[usize::from(join.position)], memory, self.slot_key(join))
    }

    #[inline(never)]
    fn general_keys_agree(self, join: &JoinState, memory: &AlphaMemory) -> bool {
        let (held, mut pairs) =
            (self.at(join.position).parts(), join.shape.key.iter().zip(&memory.shape.key));
        pairs.all(|(&place, &part)| *self.read(place) == *held.read(part))
    }
}

trait KeyPart {
    fn part(&self) -> Part;
}

impl KeyPart for Part {
    fn part(&self) -> Part {
        *self
    }
}

impl KeyPart for Place {
    fn part(&self) -> Part {
        self.part
    }
}
