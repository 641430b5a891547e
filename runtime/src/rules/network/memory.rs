//! Memories: the entries on the right of some joins, and the tokens on their left, filed by key.
//!
//! Entries and tokens with equal keys share a *bucket*, so one look-up finds a newcomer's place and all
//! its partners, and keys are never compared pair by pair. In a bucket, each join has a *lane* of tokens.

use super::keys::KeyTable;
use super::{EntryId, TokenId};
use crate::Value;
use crate::rules::arena::Id;
use crate::rules::shape::Memory;

/// Where a bucket starts in [`Buckets`].
#[derive(Clone, Copy, Default)]
pub(in crate::rules) struct Bucket(u32);

impl Bucket {
    /// Its oldest and its newest entry come before the lanes.
    const ENDS: u32 = 2;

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
    fn allocate(&mut self, lanes: u32) -> Bucket {
        let start = self.0.len();
        self.0.resize(start + (Bucket::ENDS + lanes) as usize, 0);
        assert!(i32::try_from(self.0.len()).is_ok(), "the network has outgrown 2^31 lists");
        Bucket(start as u32)
    }

    fn is_empty(&self, bucket: Bucket, lanes: u32) -> bool {
        self.0[bucket.0 as usize..bucket.lane(lanes) as usize].iter().fold(0, |all, start| all | start) == 0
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

pub(super) struct MemoryState {
    pub(super) shape: &'static Memory,
    /// Copied from `shape`, to spare a new entry one more cache line.
    pub(super) key: &'static [u16],
    /// The joins in use, oldest first, each with the number of its lane.
    pub(super) joins: Vec<(u32, u32)>,
    /// How many joins of the program have it on their right.
    lanes: u32,
    /// The one bucket of a memory without a key.
    only: Bucket,
    table: KeyTable,
    spare: Vec<Bucket>,
    /// Whether it came into use with the rule that is being defined.
    pub(super) is_new: bool,
}

impl MemoryState {
    pub(super) fn new(shape: &'static Memory, lanes: u32, buckets: &mut Buckets) -> Self {
        let only = buckets.allocate(lanes);
        Self {
            shape,
            key: shape.key,
            joins: Vec::new(),
            lanes,
            only,
            table: KeyTable::default(),
            spare: Vec::new(),
            is_new: false,
        }
    }

    pub(super) fn only_bucket(&self) -> Bucket {
        self.only
    }

    /// The bucket for a key, whose values are `value` of each of `parts`.
    /// The caller must put something in it before asking for another.
    #[inline(always)]
    pub(super) fn bucket<'a, P>(
        &mut self,
        parts: &[P],
        value: impl Fn(&P) -> &'a Value + Copy,
        buckets: &mut Buckets,
    ) -> Bucket {
        // Short keys get a look-up without loops.
        let found = match parts {
            [] => return self.only,
            [only] => self.table.find_by_words([value(only)]),
            [first, second] => self.table.find_by_words([value(first), value(second)]),
            _ => None,
        };
        found.map_or_else(|| self.find_or_add(parts.iter().map(value), buckets), Bucket)
    }

    #[inline(never)]
    fn find_or_add<'a>(
        &mut self,
        key: impl Iterator<Item = &'a Value> + Clone,
        buckets: &mut Buckets,
    ) -> Bucket {
        if let Some(found) = self.table.find(key.clone()) {
            return Bucket(found);
        }
        // Where keys come and go one at a time, the table stays tiny and in the cache.
        let recycled = self.table.pop_if(|start| buckets.is_empty(Bucket(start), self.lanes));
        if self.table.is_full() {
            self.table.make_room(&mut |start| {
                let is_empty = buckets.is_empty(Bucket(start), self.lanes);
                self.spare.extend(is_empty.then_some(Bucket(start)));
                !is_empty
            });
        }
        let bucket =
            recycled.map(Bucket).or_else(|| self.spare.pop()).unwrap_or_else(|| buckets.allocate(self.lanes));
        self.table.insert(key, bucket.0);
        bucket
    }

    pub(super) fn buckets(&self) -> impl Iterator<Item = Bucket> {
        self.table.items().map(Bucket).chain([self.only])
    }
}
