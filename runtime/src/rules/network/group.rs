//! Groups: a `not`, `exists` or `forall` over several patterns.
//!
//! The patterns inside are joined as if they followed those before the group, and their matches end up as
//! tokens at the group's *feed*. Such an *inner match* blocks the *outer matches*, the tokens at the group's own
//! join, that have the same values of the variables which the group reads. All with equal values share a bucket.

use super::{EntryId, JoinState, Match, Network, Token, TokenId};
use crate::context::Context;
use crate::rules::arena::{Id, Link};
use crate::rules::hash::{Hash, KeyHasher};
use crate::rules::shape::Part;
use crate::rules::table::{Cell, Table};

#[derive(Clone, Copy, Default)]
struct Bucket {
    /// [`Hash::NONE`] while it is free.
    hash: Hash,
    /// Inner matches run from the oldest to the newest, and outer ones the other way.
    oldest_inner: TokenId,
    newest_inner: TokenId,
    newest_outer: TokenId,
}

/// A token knows its bucket, so only making one needs the table, which is too large for any cache.
#[derive(Default)]
pub(super) struct GroupMemory {
    buckets: Vec<Bucket>,
    free: Vec<u32>,
    /// The cell of a bucket that is freed stays until the table is made again.
    table: Table<u32>,
    /// The bucket that was found last. The next match often grows from the same outer one.
    latest: u32,
}

impl GroupMemory {
    pub(super) fn clear(&mut self) {
        self.buckets.clear();
        self.free.clear();
        self.table.clear();
    }

    fn add(&mut self, mut vacancy: Cell, hash: Hash) -> u32 {
        if self.table.is_full() {
            let live =
                (0..).zip(&self.buckets).filter(|it| it.1.hash != Hash::NONE).map(|it| (it.1.hash, it.0));
            self.table.refill(self.buckets.len() * 3 / 2, live);
            vacancy = self.table.vacancy(hash);
        }
        let number = self.free.pop().unwrap_or_else(|| {
            self.buckets.push(Bucket::default());
            self.buckets.len() as u32 - 1
        });
        self.buckets[number as usize].hash = hash;
        self.table.insert(vacancy, hash, number);
        number
    }

    #[inline(always)]
    fn free_if_empty(&mut self, number: u32) {
        let bucket = &mut self.buckets[number as usize];
        if bucket.oldest_inner.get().is_none() && bucket.newest_outer.get().is_none() {
            bucket.hash = Hash::NONE;
            self.free.push(number);
        }
    }
}

impl Context {
    pub(super) fn extend_at_group(&mut self, join: u32, parent: TokenId, entry: EntryId) {
        let token = self.rules.network.add_unfiled_token(join, parent, entry);
        self.poll_now_and_then();
        let number = self.find_bucket(join, token);
        let Network { joins, memories, tokens, .. } = &mut self.rules.network;
        let bucket = &mut memories[joins[join as usize].memory as usize].group.buckets[number as usize];
        tokens[token].filing = Hash::TOP_BIT | number;
        tokens
            .view()
            .prepend(token, std::mem::replace(&mut bucket.newest_outer, token), |it| &mut it.in_list);
        let oldest = bucket.oldest_inner;
        let is_blocked = self.rules.network.find_inner_blocker(token, oldest);
        self.pass_on_if_due(join, token, is_blocked);
    }

    pub(super) fn extend_at_feed(&mut self, feed: u32, parent: TokenId, entry: EntryId) {
        let network = &mut self.rules.network;
        let token = network.add_unfiled_token(feed, parent, entry);
        let JoinState { memory, position: length, .. } = network.joins[feed as usize];
        let join = network.memories[memory as usize].newest_join;
        let outer = network.ancestor(token, length - network.joins[join as usize].position);
        let number = self.find_bucket(join, outer);

        let Network { memories, tokens, .. } = &mut self.rules.network;
        let bucket = &mut memories[memory as usize].group.buckets[number as usize];
        let older = std::mem::replace(&mut bucket.newest_inner, token);
        bucket.oldest_inner = bucket.oldest_inner.get().unwrap_or(token);
        tokens[older].in_list.next = token;
        (tokens[token].filing, tokens[token].in_list.previous) = (Hash::TOP_BIT | number, older);
        if let Some(newest) = bucket.newest_outer.get() {
            self.block_outer_matches(join, newest, token, length);
        }
    }

    /// Afterwards the inner match, which has this length, is in hand again.
    #[inline(never)]
    fn block_outer_matches(&mut self, join: u32, mut next: TokenId, inner: TokenId, length: u8) {
        let mut has_blocked = false;
        while let Some(token) = next.get() {
            let Token { in_list, blocked, .. } = self.rules.network.tokens[token];
            next = in_list.next;
            if blocked.previous.get().is_none() {
                self.rules.network.block_outer(token, inner);
                self.follow_blocking(join, token);
                has_blocked = true;
            }
        }
        if has_blocked {
            self.rules.network.load(inner, 0, length);
        }
    }

    /// The bucket for the match in hand, whose positions before the group are `outer`'s. It may be new.
    #[inline(always)]
    fn find_bucket(&mut self, join: u32, outer: TokenId) -> u32 {
        let network = &self.rules.network;
        let group = &network.joins[join as usize];
        let memory = &network.memories[group.memory as usize].group;
        let latest = memory.buckets.get(memory.latest as usize).filter(|it| it.newest_inner.get().is_some());
        if latest.is_some_and(|it| network.is_same_match(network.outer_match(it.newest_inner, group), outer))
        {
            return memory.latest;
        }
        self.look_up_bucket(join, outer)
    }

    #[inline(never)]
    fn look_up_bucket(&mut self, join: u32, outer: TokenId) -> u32 {
        let (in_hand, network) = (self.rules.in_hand(), &self.rules.network);
        let group = &network.joins[join as usize];
        let (hash, memory) = (in_hand.group_hash(group), &network.memories[group.memory as usize].group);
        let found = memory.table.find(hash, |number| {
            let bucket = &memory.buckets[number as usize];
            let member = || {
                bucket.newest_outer.get().unwrap_or_else(|| network.outer_match(bucket.newest_inner, group))
            };
            bucket.hash == hash && in_hand.have_one_key(group, member(), outer)
        });
        let memory = group.memory as usize;
        let memory = &mut self.rules.network.memories[memory].group;
        memory.latest = found.map_or_else(|vacancy| memory.add(vacancy, hash), |found| found.1);
        memory.latest
    }

    /// Takes a token at a feed or at a group's join out of its bucket.
    #[inline(always)]
    pub(super) fn unfile_from_group(&mut self, token: TokenId) {
        let Token { join, filing, .. } = self.rules.network.tokens[token];
        let JoinState { memory, role, .. } = self.rules.network.joins[join as usize];
        while let Some(outer) =
            self.rules.network.tokens[token].blocked.next.get().filter(|_| role == Role::Feed)
        {
            self.release_outer(outer, token);
        }
        let Network { memories, tokens, .. } = &mut self.rules.network;
        let (memory, number) = (&mut memories[memory as usize].group, filing & !Hash::TOP_BIT);
        let (bucket, link) = (&mut memory.buckets[number as usize], tokens[token].in_list);
        let first = tokens.view().bridge(link, |token| &mut token.in_list);
        if role == Role::Feed {
            bucket.oldest_inner = first.unwrap_or(bucket.oldest_inner);
            bucket.newest_inner = if link.next.get().is_none() { link.previous } else { bucket.newest_inner };
            memory.free_if_empty(number);
        } else {
            bucket.newest_outer = first.unwrap_or(bucket.newest_outer);
            memory.free_if_empty(number);
            self.rules.network.unblock_outer(token);
        }
    }

    /// Hands an outer match to a later inner one than that which blocks it, or else lets it go.
    #[inline(never)]
    fn release_outer(&mut self, outer: TokenId, inner: TokenId) {
        let network = &mut self.rules.network;
        network.unblock_outer(outer);
        if !network.find_inner_blocker(outer, network.tokens[inner].in_list.next) {
            self.follow_release(outer);
        }
    }
}

/// What a join is to a group.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    None,
    Group,
    Feed,
}

impl Network {
    /// For an inner match, the token with which the outer one went in.
    #[inline(always)]
    fn outer_match(&self, inner: TokenId, group: &JoinState) -> TokenId {
        self.ancestor(inner, self.joins[self.tokens[inner].join as usize].position - group.position)
    }

    /// Whether two tokens stand for one match, at the same join or at two with one parent.
    #[inline(always)]
    fn is_same_match(&self, left: TokenId, right: TokenId) -> bool {
        let [left, right] = [&self.tokens[left], &self.tokens[right]];
        left.parent == right.parent && left.entry == right.entry
    }

    /// Blocks an outer match with the first inner one, from `next` on, that is not about to go.
    #[inline(always)]
    fn find_inner_blocker(&mut self, outer: TokenId, mut next: TokenId) -> bool {
        while let Some(inner) = next.get() {
            if !self.is_doomed(inner) {
                self.block_outer(outer, inner);
                return true;
            }
            next = self.tokens[inner].in_list.next;
        }
        false
    }

    /// The inner match heads the list of what it blocks, so a blocked token always has one before it.
    #[inline(always)]
    fn block_outer(&mut self, outer: TokenId, inner: TokenId) {
        let mut tokens = self.tokens.view();
        let next = std::mem::replace(&mut tokens[inner].blocked.next, outer);
        tokens[outer].blocked = Link { previous: inner, next };
        tokens[next].blocked.previous = outer;
    }

    #[inline(always)]
    fn unblock_outer(&mut self, outer: TokenId) {
        let link = std::mem::replace(&mut self.tokens[outer].blocked, Link::before(Id::NONE));
        self.tokens.view().bridge(link, |token| &mut token.blocked);
    }

    /// If a join is a group's, the feed of that group.
    pub(super) fn feed_of(&self, join: u32) -> Option<u32> {
        self.memories[self.joins[join as usize].shape.kind.right_input()? as usize].feed()
    }
}

impl Match<'_> {
    #[inline(always)]
    fn group_hash(self, group: &JoinState) -> Hash {
        let mut hasher = KeyHasher::default();
        for place in &group.shape.key {
            hasher = match place.part {
                Part::Slot(slot) => hasher.add(self.slot(place.position, slot)),
                _ => hasher.add(&self.read(*place)),
            };
        }
        hasher.finish()
    }

    /// Whether two outer matches have equal values of the variables that a group reads.
    #[inline(never)]
    fn have_one_key(self, group: &JoinState, left: TokenId, right: TokenId) -> bool {
        self.network.is_same_match(left, right)
            || group
                .shape
                .key
                .iter()
                .all(|&place| *self.read_of(left, group, place) == *self.read_of(right, group, place))
    }
}
