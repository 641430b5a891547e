//! Making matches: what a new token or a new entry does at a join.

use super::checks::Next;
use super::memory::Bucket;
use super::{Entry, EntryId, JoinState, Network, ROOT, Token, TokenId, locate};
use crate::context::Context;
use crate::rules::State;
use crate::rules::arena::Id;
use crate::rules::entity::EntityId;
use crate::rules::shape::JoinKind;

impl Context {
    /// Gives a join and its older siblings a token each for the match in hand: `parent`'s, extended by `entry`.
    #[inline(always)]
    pub(super) fn pass_on(&mut self, mut successor: u32, parent: TokenId, entry: EntryId) {
        while let Some(state) = self.rules.network.joins.get(successor as usize) {
            let number = std::mem::replace(&mut successor, state.next_sibling);
            self.extend(number, parent, entry);
        }
    }

    /// Makes a token for the match in hand at one join, and follows it through.
    #[inline(always)]
    pub(super) fn extend(&mut self, number: u32, parent: TokenId, entry: EntryId) -> TokenId {
        let JoinState { kind, rule, .. } = self.rules.network.joins[number as usize];
        match kind {
            JoinKind::Positive(memory) | JoinKind::Not(memory) | JoinKind::Exists(memory) => {
                self.extend_at_memory(number, memory, parent, entry)
            }
            JoinKind::End { .. } => self.extend_at_end(number, rule, parent, entry),
            JoinKind::Test | JoinKind::Feed(_) => self.extend_elsewhere(number, parent, entry),
        }
    }

    #[inline(never)]
    fn extend_at_memory(&mut self, number: u32, memory: u32, parent: TokenId, entry: EntryId) -> TokenId {
        let bucket = self.rules.bucket_of_match(number, memory);
        let network = &mut self.rules.network;
        let JoinState { kind, lane, .. } = network.joins[number as usize];
        let (lane, oldest) = (bucket.lane(lane), network.buckets.oldest(bucket));
        let token = network.add_token(number, parent, entry, lane, network.buckets.first(lane));
        network.buckets.set_first(lane, token);
        if let JoinKind::Positive(_) = kind {
            self.meet_entries(number, token, oldest);
        } else if self.find_blocker(number, token, oldest) == matches!(kind, JoinKind::Exists(_)) {
            self.pass_on_star(number, token);
        }
        token
    }

    #[inline(never)]
    fn extend_at_end(&mut self, number: u32, rule: u32, parent: TokenId, entry: EntryId) -> TokenId {
        let token = self.rules.network.add_token(number, parent, entry, 0, Id::NONE);
        self.activate(rule as usize, token);
        token
    }

    #[inline(never)]
    fn extend_elsewhere(&mut self, number: u32, parent: TokenId, entry: EntryId) -> TokenId {
        let token = self.rules.network.add_token(number, parent, entry, 0, Id::NONE);
        match self.rules.network.joins[number as usize].kind {
            JoinKind::Feed(memory) => self.feed(number, memory, token),
            _ => self.pass_on_star(number, token),
        }
        token
    }

    #[inline(always)]
    pub(super) fn meet_entries(&mut self, join: u32, token: TokenId, mut next: EntryId) {
        while let Some(entry) = self.next_partner(join, next) {
            let network = &self.rules.network;
            next = network.entries[entry].in_bucket.next;
            self.pass_on(network.joins[join as usize].first_successor, token, entry);
        }
    }

    /// Blocks a token with the first entry, from `next` on, that matches it. Tells whether there is one.
    #[inline(always)]
    pub(super) fn find_blocker(&mut self, join: u32, token: TokenId, next: EntryId) -> bool {
        let blocker = self.next_partner(join, next);
        blocker.inspect(|&blocker| self.rules.network.block(token, blocker)).is_some()
    }

    /// Passes on the match in hand from a join that adds no fact to it.
    #[inline(always)]
    pub(super) fn pass_on_star(&mut self, join: u32, token: TokenId) {
        let JoinState { after, first_successor, .. } = self.rules.network.joins[join as usize];
        if after == Next::HOLDS || self.passes_after(join) {
            self.pass_on(first_successor, token, Id::NONE);
        }
    }

    #[inline(never)]
    fn passes_after(&mut self, join: u32) -> bool {
        let JoinState { after, shape, .. } = self.rules.network.joins[join as usize];
        self.rules.decide(after).unwrap_or_else(|| self.holds_in_full(shape.after, shape.rule, false))
    }

    #[inline(always)]
    fn feed(&mut self, join: u32, memory: u32, token: TokenId) {
        let bucket = self.rules.bucket_of_match(join, memory);
        let entry = self.rules.network.append(Entry::of_group(token, bucket));
        self.rules.network.tokens[token].partner = entry;
        self.meet_joins(memory, bucket, entry);
        let network = &mut self.rules.network;
        network.load(token, 0, network.joins[join as usize].position);
    }

    /// Enters one way in which an entity matches a pattern, and makes the matches that follow.
    /// Unless the values at `start` are the entity's own, they belong to the entry from now on.
    #[inline(always)]
    pub(super) fn add_entry(&mut self, memory: u32, entity: EntityId, start: u32) {
        let (network, values) = (&mut self.rules.network, self.rules.entities.values.all());
        let state = &mut network.memories[memory as usize];
        let value = |at: u16| &values[start as usize + usize::from(at)];
        let bucket = state.bucket(state.key, |state| state.shape.key, value, &mut network.buckets);
        let entry = self.rules.file_entry(bucket, entity, start);
        self.meet_joins(memory, bucket, entry);
    }

    /// Newest first. A join without tokens for this key costs one look at its lane.
    #[inline(always)]
    fn meet_joins(&mut self, memory: u32, bucket: Bucket, entry: EntryId) {
        let mut unvisited = self.rules.network.memories[memory as usize].joins.len();
        while unvisited > 0 {
            let Network { memories, buckets, .. } = &self.rules.network;
            let joins = &memories[memory as usize].joins[..unvisited];
            let newest = |&(_, lane): &(u32, u32)| buckets.first(bucket.lane(lane));
            let Some(at) = joins.iter().rposition(|join| newest(join).get().is_some()) else { return };
            unvisited = at;
            self.meet_tokens(joins[at].0, newest(&joins[at]), entry);
        }
    }

    /// An entry arrives on the right of a join.
    #[inline(never)]
    fn meet_tokens(&mut self, join: u32, mut next: TokenId, entry: EntryId) {
        let JoinState { kind, tests, position, reach, shape, first_successor, .. } =
            self.rules.network.joins[join as usize];
        let start = self.rules.network.entries[entry].start;
        let is_not = matches!(kind, JoinKind::Not(_));
        while let Some(token) = next.get() {
            let network = &mut self.rules.network;
            let Token { in_lane, partner, .. } = network.tokens[token];
            next = in_lane.next;
            if partner.get().is_some() {
                continue;
            }
            let ancestor = network.load(token, reach, position);
            network.row[usize::from(position)] = start;
            if !self
                .rules
                .decide(tests)
                .unwrap_or_else(|| self.holds_in_full(shape.tests, shape.rule, is_not))
            {
                continue;
            }
            let network = &mut self.rules.network;
            if is_not {
                network.block(token, entry);
                self.delete_children(token);
            } else if let JoinKind::Positive(_) = kind {
                network.load(ancestor, 0, reach);
                self.pass_on(first_successor, token, entry);
            } else {
                network.block(token, entry);
                if !network.is_doomed(token) {
                    network.load(ancestor, 0, reach);
                    self.pass_on_star(join, token);
                }
            }
        }
    }

    /// Enters a fact in a bucket that only opens rules, and passes it on.
    #[inline(always)]
    pub(super) fn open(&mut self, bucket: Bucket, first_successor: u32, fact: EntityId, start: u32) {
        let entry = self.rules.file_entry(bucket, fact, start);
        self.rules.network.row[0] = start;
        self.pass_on(first_successor, ROOT, entry);
    }
}

impl State {
    #[inline(always)]
    pub(super) fn bucket_of_match(&mut self, join: u32, memory: u32) -> Bucket {
        let (Network { joins, memories, buckets, row, .. }, values) =
            (&mut self.network, self.entities.values.all());
        let join = &joins[join as usize];
        memories[memory as usize].bucket(
            join.key,
            |_| join.shape.key,
            |place| &values[locate(row, place)],
            buckets,
        )
    }

    #[inline(always)]
    fn file_entry(&mut self, bucket: Bucket, entity: EntityId, start: u32) -> EntryId {
        let newest = &mut self.entities.all[entity].newest_entry;
        *newest = self.network.append(Entry::of_entity(entity, start, bucket, *newest));
        *newest
    }
}

impl Network {
    /// Makes an entry the newest of its bucket.
    #[inline(always)]
    fn append(&mut self, mut entry: Entry) -> EntryId {
        let previous = self.buckets.newest(entry.bucket);
        entry.in_bucket.previous = previous;
        let id = self.entries.insert(entry);
        match previous.get() {
            Some(previous) => self.entries[previous].in_bucket.next = id,
            None => self.buckets.set_oldest(entry.bucket, id),
        }
        self.buckets.set_newest(entry.bucket, id);
        id
    }

    #[inline(always)]
    fn block(&mut self, token: TokenId, entry: EntryId) {
        let first = std::mem::replace(&mut self.entries[entry].first_blocked, token);
        let mut tokens = self.tokens.view();
        tokens[token].partner = entry;
        tokens.prepend(token, first, |token| &mut token.blocked);
    }
}
