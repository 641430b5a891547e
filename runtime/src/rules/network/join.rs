//! Making matches: what a new token or a new entry does at a join.

use super::memory::Bucket;
use super::test::{Match, Operands as _};
use super::{Entry, EntryId, JoinState, Network, ROOT, Token, TokenId, locate};
use crate::context::Context;
use crate::rules::State;
use crate::rules::arena::{Id, Link};
use crate::rules::blocks::Block;
use crate::rules::entity::EntityId;
use crate::rules::shape::{Join, JoinKind, Test};

impl Context {
    /// Gives a join and its younger siblings a token each for the match in hand: `parent`'s, extended by `entry`.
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
        let shape = self.rules.network.joins[number as usize].shape;
        match shape.kind {
            JoinKind::Positive(memory) | JoinKind::Not(memory) | JoinKind::Exists(memory) => {
                self.extend_at_memory(number, memory, parent, entry)
            }
            JoinKind::End { .. } => self.extend_at_end(number, shape.rule, parent, entry),
            JoinKind::Test | JoinKind::Feed(_) => self.extend_elsewhere(number, parent, entry),
        }
    }

    #[inline(never)]
    fn extend_at_memory(&mut self, number: u32, memory: u32, parent: TokenId, entry: EntryId) -> TokenId {
        let join = &{ self.rules.network.joins[number as usize] };
        let bucket = self.bucket_of_match(join, memory);
        let network = &mut self.rules.network;
        let (lane, oldest) = (bucket.lane(join.lane), network.buckets.oldest(bucket));
        let token = network.add_token(number, parent, entry, lane, network.buckets.first(lane));
        network.buckets.set_first(lane, token);
        if let JoinKind::Positive(_) = join.shape.kind {
            self.meet_entries(join, token, oldest);
        } else if self.find_blocker(join, token, oldest) == matches!(join.shape.kind, JoinKind::Exists(_)) {
            self.pass_on_star(join, token);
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
        let join = &{ self.rules.network.joins[number as usize] };
        let token = self.rules.network.add_token(number, parent, entry, 0, Id::NONE);
        match join.shape.kind {
            JoinKind::Feed(memory) => self.feed(join, memory, token),
            _ => self.pass_on_star(join, token),
        }
        token
    }

    #[inline(always)]
    fn bucket_of_match(&mut self, join: &JoinState, memory: u32) -> Bucket {
        let (Network { memories, buckets, row, .. }, values) =
            (&mut self.rules.network, self.rules.entities.values.all());
        memories[memory as usize].bucket(join.shape.key, |&place| &values[locate(row, place)], buckets)
    }

    #[inline(always)]
    pub(super) fn meet_entries(&mut self, join: &JoinState, token: TokenId, mut next: EntryId) {
        while let Some(entry) = self.next_partner(join, next) {
            next = self.rules.network.entries[entry].in_bucket.next;
            self.pass_on(join.first_successor, token, entry);
        }
    }

    /// Blocks a token with the first entry, from `next` on, that matches it. Tells whether there is one.
    #[inline(always)]
    pub(super) fn find_blocker(&mut self, join: &JoinState, token: TokenId, next: EntryId) -> bool {
        let blocker = self.next_partner(join, next);
        blocker.inspect(|&blocker| self.rules.network.block(token, blocker)).is_some()
    }

    /// The first entry, from `next` on, that goes with the match in hand, which it then becomes part of.
    #[inline(always)]
    fn next_partner(&mut self, join: &JoinState, next: EntryId) -> Option<EntryId> {
        let (first, network) = (next.get()?, &mut self.rules.network);
        if join.shape.tests.is_empty() && !network.is_retracting {
            network.row[usize::from(join.position)] = network.entries[first].block.start;
            return Some(first);
        }
        self.search_entries(join, first).get()
    }

    #[inline(never)]
    fn search_entries(&mut self, join: &JoinState, mut next: EntryId) -> EntryId {
        let Join { tests, rule, kind, .. } = *join.shape;
        loop {
            let (entry, is_sure) = self.rules.sift_entries(tests, join.position, next);
            let Entry { owner, in_bucket, .. } = self.rules.network.entries[entry];
            let is_doomed =
                join.is_group && entry.get().is_some() && self.rules.network.is_doomed(Id::new(owner));
            if !is_doomed
                && (is_sure || self.holds_in_full(tests, &[], rule, matches!(kind, JoinKind::Not(_))))
            {
                return entry;
            }
            next = in_bucket.next;
        }
    }

    /// Passes on the match in hand from a join that adds no fact to it.
    #[inline(always)]
    pub(super) fn pass_on_star(&mut self, join: &JoinState, token: TokenId) {
        if join.shape.after.is_empty() || self.passes_after(join) {
            self.pass_on(join.first_successor, token, Id::NONE);
        }
    }

    #[inline(never)]
    fn passes_after(&mut self, join: &JoinState) -> bool {
        self.holds(join.shape.after, join.shape.rule, false)
    }

    #[inline(always)]
    fn feed(&mut self, join: &JoinState, memory: u32, token: TokenId) {
        let bucket = self.bucket_of_match(join, memory);
        let entry = self.rules.network.append(Entry { owner: token.0, memory, bucket, ..Entry::default() });
        self.rules.network.tokens[token].partner = entry;
        self.meet_joins(memory, bucket, entry);
        self.rules.network.load(token, 0, join.position);
    }

    /// Enters one way in which an entity matches a pattern, and makes the matches that follow.
    /// A block of length zero is the entity's own; any other belongs to the entry from now on.
    #[inline(always)]
    pub(in crate::rules) fn add_entry(&mut self, memory: u32, entity: EntityId, block: Block) {
        let (network, entities) = (&mut self.rules.network, &mut self.rules.entities);
        let state = &mut network.memories[memory as usize];
        let values = entities.values.all();
        let bucket = state.bucket(
            state.key,
            |&at| &values[block.start as usize + usize::from(at)],
            &mut network.buckets,
        );
        let older_of_owner = entities.all[entity].newest_entry;
        let entry = network.append(Entry {
            owner: entity.0,
            block,
            memory,
            bucket,
            older_of_owner,
            ..Entry::default()
        });
        entities.all[entity].newest_entry = entry;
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
            let (number, token) = (joins[at].0, newest(&joins[at]));
            let network = &mut self.rules.network;
            let join = &network.joins[number as usize];
            if token == ROOT && join.shape.tests.is_empty() {
                network.row[0] = network.entries[entry].block.start;
                let first_successor = join.first_successor;
                self.pass_on(first_successor, ROOT, entry);
            } else {
                self.meet_tokens(number, token, entry);
            }
        }
    }

    /// An entry arrives on the right of a join.
    #[inline(never)]
    fn meet_tokens(&mut self, join: u32, mut next: TokenId, entry: EntryId) {
        let join = &{ self.rules.network.joins[join as usize] };
        let start = self.rules.network.entries[entry].block.start;
        let is_not = matches!(join.shape.kind, JoinKind::Not(_));
        while let Some(token) = next.get() {
            let network = &mut self.rules.network;
            let Token { in_lane, partner, .. } = network.tokens[token];
            next = in_lane.next;
            if partner.get().is_some() {
                continue;
            }
            let ancestor = network.load(token, join.reach, join.position);
            network.row[usize::from(join.position)] = start;
            if !join.shape.tests.is_empty() && !self.holds(join.shape.tests, join.shape.rule, is_not) {
                continue;
            }
            let network = &mut self.rules.network;
            if is_not {
                network.block(token, entry);
                self.delete_children(token);
            } else if let JoinKind::Positive(_) = join.shape.kind {
                network.load(ancestor, 0, join.reach);
                self.pass_on(join.first_successor, token, entry);
            } else {
                network.block(token, entry);
                if !network.is_doomed(token) {
                    network.load(ancestor, 0, join.reach);
                    self.pass_on_star(join, token);
                }
            }
        }
    }
}

impl State {
    /// Enters a fact in a memory without a key, as the first position of the match in hand.
    #[inline(always)]
    pub(super) fn add_opening_entry(&mut self, memory: u32, fact: EntityId, start: u32) -> EntryId {
        let (network, newest) = (&mut self.network, &mut self.entities.all[fact].newest_entry);
        let (bucket, block) = (network.memories[memory as usize].only_bucket(), Block { start, len: 0 });
        *newest = network.append(Entry {
            owner: fact.0,
            block,
            memory,
            bucket,
            older_of_owner: *newest,
            ..Entry::default()
        });
        network.row[0] = start;
        *newest
    }

    /// Skips the entries that comparisons alone rule out. Also tells whether they were enough to decide.
    #[inline(always)]
    fn sift_entries(&mut self, tests: &[Test], position: u8, mut next: EntryId) -> (EntryId, bool) {
        let (Network { entries, row, .. }, values) = (&mut self.network, self.entities.values.all());
        let entries = entries.view();
        // A `not` that looks for a greater or lesser value meets every entry, and gets a loop of its own.
        if let [Test::Compare(own, comparison, other), ..] = *tests
            && own.0 == position
            && other.0 != position
            && let Some(limit) = values[locate(row, other)].as_integer()
        {
            let number =
                |id: EntryId| values[entries[id].block.start as usize + usize::from(own.1)].as_integer();
            while next.get().and_then(number).is_some_and(|number| !comparison.admits(number.cmp(&limit))) {
                next = entries[next].in_bucket.next;
            }
        }
        while let Some(id) = next.get() {
            let entry = &entries[id];
            row[usize::from(position)] = entry.block.start;
            match (Match { row, values }).decide(tests) {
                Some(false) => {}
                _ if entry.is_leaving => {}
                verdict => return (id, verdict.is_some()),
            }
            next = entry.in_bucket.next;
        }
        (Id::NONE, true)
    }
}

impl Network {
    /// Makes an entry the newest of its bucket.
    #[inline(always)]
    fn append(&mut self, entry: Entry) -> EntryId {
        let previous = self.buckets.newest(entry.bucket);
        let id = self.entries.insert(Entry { in_bucket: Link { previous, next: Id::NONE }, ..entry });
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
