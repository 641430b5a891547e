//! Memories: the entries on the right of some joins, and the tokens on their left, filed by key.
//!
//! Entries and tokens with equal keys share a *bucket*, so one look-up finds a newcomer's place and all
//! its partners, and keys are never compared pair by pair. In a bucket, each join has a *lane* of tokens.

use std::iter::once;

use super::keys::KeyTable;
use super::{EntryId, TokenId};
use crate::Value;
use crate::rules::arena::Id;
use crate::rules::shape::Memory;

/// Where a bucket starts in [`Buckets`].
#[derive(Clone, Copy, Default)]
pub(in crate::rules) struct Bucket(u32);

impl Bucket {
    /// Its oldest and its newest entry come before the lanes. Before the bucket itself is its memory's number.
    const ENDS: u32 = 2;

    /// Padded, so that it can be read four words at a time.
    fn len(lanes: u32) -> usize {
        (Self::ENDS + lanes).next_multiple_of(4) as usize
    }

    #[inline(always)]
    pub(super) fn lane(self, number: u32) -> u32 {
        self.0 + Self::ENDS + number
    }
}

/// The starts of all lists of entries and tokens.
pub(super) struct Buckets(Vec<u32>);

impl Default for Buckets {
    /// Bucket zero and lane zero stand for none.
    fn default() -> Self {
        Self(vec![0; Bucket::ENDS as usize])
    }
}

impl Buckets {
    fn allocate(&mut self, memory: u32, lanes: u32) -> Bucket {
        self.0.push(memory);
        let start = self.0.len();
        (0..Bucket::len(lanes) / 4).for_each(|_| self.0.extend([0; 4]));
        assert!(i32::try_from(self.0.len()).is_ok(), "the network has outgrown 2^31 lists");
        Bucket(start as u32)
    }

    #[inline(always)]
    fn is_empty(&self, bucket: Bucket, lanes: u32) -> bool {
        self.0[bucket.0 as usize..][..Bucket::len(lanes)].as_chunks().0.iter().all(|starts| *starts == [0; 4])
    }

    #[inline(always)]
    pub(super) fn memory(&self, bucket: Bucket) -> u32 {
        // Without a check that can fail, this costs nothing where it is not needed.
        self.0.get((bucket.0 as usize).wrapping_sub(1)).copied().unwrap_or_default()
    }

    #[inline(always)]
    pub(super) fn oldest(&self, bucket: Bucket) -> EntryId {
        Id::new(self.0[bucket.0 as usize])
    }

    #[inline(always)]
    pub(super) fn newest(&self, bucket: Bucket) -> EntryId {
        Id::new(self.0[bucket.0 as usize + 1])
    }

    #[inline(always)]
    pub(super) fn set_oldest(&mut self, bucket: Bucket, entry: EntryId) {
        self.0[bucket.0 as usize] = entry.0;
    }

    #[inline(always)]
    pub(super) fn set_newest(&mut self, bucket: Bucket, entry: EntryId) {
        self.0[bucket.0 as usize + 1] = entry.0;
    }

    /// The newest token of a lane.
    #[inline(always)]
    pub(super) fn first(&self, lane: u32) -> TokenId {
        Id::new(self.0[lane as usize])
    }

    #[inline(always)]
    pub(super) fn set_first(&mut self, lane: u32, token: TokenId) {
        self.0[lane as usize] = token.0;
    }
}

/// The parts of a key, if there are few. Those get a look-up without loops.
#[derive(Clone, Copy)]
pub(super) enum ShortKey<P> {
    Empty,
    One(P),
    Two(P, P),
    Longer,
}

impl<P: Copy> ShortKey<P> {
    pub(super) fn of(parts: &[P]) -> Self {
        match *parts {
            [] => Self::Empty,
            [only] => Self::One(only),
            [first, second] => Self::Two(first, second),
            _ => Self::Longer,
        }
    }
}

/// What a look-up reads comes first, in one cache line.
#[repr(C, align(64))]
pub(super) struct MemoryState {
    pub(super) key: ShortKey<u16>,
    /// Whether it came into use with the rule that is being defined.
    pub(super) is_new: bool,
    /// The one bucket of a memory without a key.
    only: Bucket,
    /// How many joins of the program have it on their right.
    lanes: u32,
    table: KeyTable,
    /// The joins in use, oldest first, each with the number of its lane.
    pub(super) joins: Vec<(u32, u32)>,
    pub(super) shape: &'static Memory,
    spare: Vec<Bucket>,
}

impl MemoryState {
    pub(super) fn new(number: u32, shape: &'static Memory, lanes: u32, buckets: &mut Buckets) -> Self {
        Self {
            key: ShortKey::of(shape.key),
            is_new: false,
            only: buckets.allocate(number, lanes),
            lanes,
            table: KeyTable::default(),
            joins: Vec::new(),
            shape,
            spare: Vec::new(),
        }
    }

    pub(super) fn only_bucket(&self) -> Bucket {
        self.only
    }

    /// The bucket for a key, whose values are `value` of each of its parts.
    /// The caller must put something in it before asking for another.
    #[inline(always)]
    pub(super) fn bucket<'a, P: Copy + 'static>(
        &mut self,
        short: ShortKey<P>,
        all_parts: impl FnOnce(&Self) -> &'static [P],
        value: impl Fn(P) -> &'a Value + Copy,
        buckets: &mut Buckets,
    ) -> Bucket {
        match short {
            ShortKey::Empty => self.only,
            ShortKey::One(only) => {
                let only = value(only);
                self.table.find_by_words([only]).map_or_else(|| self.find_or_add(once(only), buckets), Bucket)
            }
            ShortKey::Two(first, second) => {
                let key = [value(first), value(second)];
                self.table
                    .find_by_words(key)
                    .map_or_else(|| self.find_or_add(key.iter().copied(), buckets), Bucket)
            }
            ShortKey::Longer => {
                self.find_or_add(all_parts(self).iter().map(move |&part| value(part)), buckets)
            }
        }
    }

    #[inline(never)]
    fn find_or_add<'a>(
        &mut self,
        key: impl Iterator<Item = &'a Value> + Clone,
        buckets: &mut Buckets,
    ) -> Bucket {
        let hash = match self.table.find(key.clone()) {
            Ok(found) => return Bucket(found),
            Err(hash) => hash,
        };
        // Where keys come and go one at a time, the table stays tiny and in the cache.
        let recycled = self.table.pop_if(|start| buckets.is_empty(Bucket(start), self.lanes));
        let bucket = recycled.map_or_else(|| self.unused_bucket(buckets), Bucket);
        self.table.insert(hash, key, bucket.0);
        bucket
    }

    /// Also makes room for it in the table.
    #[inline(never)]
    fn unused_bucket(&mut self, buckets: &mut Buckets) -> Bucket {
        if self.table.is_full() {
            self.table.make_room(&mut |start| {
                let is_empty = buckets.is_empty(Bucket(start), self.lanes);
                self.spare.extend(is_empty.then_some(Bucket(start)));
                !is_empty
            });
        }
        self.spare.pop().unwrap_or_else(|| buckets.allocate(buckets.memory(self.only), self.lanes))
    }

    pub(super) fn buckets(&self) -> impl Iterator<Item = Bucket> {
        self.table.items().map(Bucket).chain([self.only])
    }
}
