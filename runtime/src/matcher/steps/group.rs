//! The steps of a group: a `not`, `exists` or `forall` over several patterns.
//!
//! The patterns inside are joined as if they followed those before the group, and their matches end up as
//! tokens at the group's *feed*. Such an *inner match* blocks the *outer matches*, the tokens at the group's own
//! join, that have the same values of the variables which the group reads. All with equal values share a bucket.
//!
//! ```text
//! (defrule r (order ?o) (not (and (line ?o ?item) (missing ?item))) =>)
//! (assert (order 1) (line 1 nail) (missing nail))     the inner match f-1,f-2,f-3 blocks the outer match f-1
//! ```
//!
//! Deleting an inner match can release an outer one, so the order of deletion shows, and all these joins are linked.

use super::negative::{Found, follow_change};
use super::pass_on_star;
use crate::matcher::network::join::{Join, push};
use crate::matcher::store::Store;
use crate::matcher::store::arena::Link;
use crate::matcher::store::hash::Hash;
use crate::matcher::store::numbered::Numbered;
use crate::matcher::store::table::{Cell, Table};
use crate::matcher::store::token::{Filing, Partial, Token, TokenId};
use crate::matcher::{Host, Matcher, upkeep};

#[derive(Clone, Copy, Default)]
struct Bucket {
    /// [`Hash::NONE`] while it is free.
    hash: Hash,
    oldest_inner: TokenId,
    newest_inner: TokenId,
    /// The outer matches that nothing blocks.
    first_free: TokenId,
}

/// A token knows its bucket, so only making one needs the table, which is too large for any cache.
#[derive(Default)]
pub(crate) struct GroupMemory {
    buckets: Numbered<Bucket>,
    free: Vec<u32>,
    /// The cell of a bucket that is freed stays until the table is made again.
    table: Table<u32>,
    /// The bucket that was found last. The next match often grows from the same outer one.
    latest: u32,
}

impl GroupMemory {
    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        if !self.buckets.is_empty() {
            self.buckets.clear();
            self.free.clear();
            self.table.clear();
        }
    }

    /// In no particular order.
    pub(crate) fn inner_matches(&self, store: &Store) -> Vec<TokenId> {
        let inner = |bucket: &Bucket| store.tokens.list(bucket.oldest_inner, |token| token.in_chain.next);
        self.buckets.iter().flat_map(inner).collect()
    }

    /// Likewise.
    pub(crate) fn outer_matches(&self, store: &Store) -> Vec<TokenId> {
        let blocked = self.inner_matches(store).into_iter().map(|inner| store.links(inner).first_blocked());
        let chains = blocked.chain(self.buckets.iter().map(|bucket| bucket.first_free));
        chains.flat_map(|first| store.tokens.list(first, |token| token.in_chain.next)).collect()
    }

    fn add(&mut self, mut vacancy: Cell, hash: Hash) -> u32 {
        if self.table.is_full() {
            let live = (0..)
                .zip(self.buckets.iter())
                .filter(|it| it.1.hash != Hash::NONE)
                .map(|it| (it.1.hash, it.0));
            self.table.refill(self.buckets.len() * 3 / 2, live);
            vacancy = self.table.vacancy(hash);
        }
        let number = self.free.pop().unwrap_or_else(|| {
            self.buckets.push(Bucket::default());
            self.buckets.len() as u32 - 1
        });
        self.buckets[number].hash = hash;
        self.table.insert(vacancy, hash, number);
        number
    }

    #[inline(always)]
    fn free_if_empty(&mut self, number: u32) {
        let bucket = &mut self.buckets[number];
        if bucket.oldest_inner.get().is_none() && bucket.first_free.get().is_none() {
            bucket.hash = Hash::NONE;
            self.free.push(number);
        }
    }
}

/// An outer match arrives.
pub(super) fn arrive<H: Host>(host: &mut H, number: u32, partial: Partial) {
    upkeep::poll_now_and_then(host);
    let matcher = host.matcher_mut();
    let (bucket, memory) = (matcher.find_bucket(number, partial), matcher.joins[number].memory);
    let token = matcher.store.add_linked_token(number, partial, Filing::default(), Link::default());
    let oldest = matcher.groups[memory].buckets[bucket].oldest_inner;
    if matcher.file_outer(token, memory, bucket, oldest) == matcher.joins[number].is_exists {
        pass_on_star(host, number, token);
    }
}

/// An inner match arrives, and blocks the free outer ones, newest first.
pub(super) fn feed<H: Host>(host: &mut H, feed: u32, partial: Partial) {
    let matcher = host.matcher_mut();
    let Join { memory, position: length, .. } = matcher.joins[feed];
    let join = matcher.memories[memory].newest_join;
    let outer = matcher.store.shortened(partial, length - matcher.joins[join].position);
    let number = matcher.find_bucket(join, outer);

    let (bucket, store) = (&mut matcher.groups[memory].buckets[number], &mut matcher.store);
    let in_chain = Link { previous: bucket.newest_inner, next: TokenId::NONE };
    let inner = store.add_linked_token(feed, partial, Filing::under_number(number), in_chain);
    match std::mem::replace(&mut bucket.newest_inner, inner).get() {
        Some(older) => store.tokens[older].in_chain.next = inner,
        None => bucket.oldest_inner = inner,
    }
    if let Some(first_free) = std::mem::take(&mut bucket.first_free).get() {
        block_all(host, join, first_free, inner);
        host.matcher_mut().store.load_token(inner, length);
    }
}

/// Blocks a whole chain of outer matches, which has been taken from its bucket.
#[inline(never)]
fn block_all<H: Host>(host: &mut H, number: u32, mut next: TokenId, inner: TokenId) {
    let matcher = host.matcher_mut();
    let start = matcher.found.len();
    while let Some(token) = next.get() {
        matcher.note_found(token, true);
        next = matcher.store.tokens[token].in_chain.next;
    }
    matcher.sort_found(start);
    while let Some(Found { token, .. }) = host.matcher_mut().take_found(start) {
        host.matcher_mut().store.block_outer(token, inner);
        follow_change(host, number, token, true);
    }
}

/// Takes an inner match out of its bucket. What it blocks goes to a later one, or else is set free.
#[inline(always)]
pub(super) fn unfile_inner<H: Host>(host: &mut H, inner: TokenId) {
    while let Some(outer) = host.matcher().store.links(inner).first_blocked().get() {
        release(host, outer, inner);
    }
    let matcher = host.matcher_mut();
    let Token { join, filing, in_chain, .. } = matcher.store.tokens[inner];
    let group = &mut matcher.groups[matcher.joins[join].memory];
    let bucket = &mut group.buckets[filing.number()];
    if let Some(oldest) = in_chain.close_up(matcher.store.tokens.all_mut(), |token| &mut token.in_chain) {
        bucket.oldest_inner = oldest;
    }
    if in_chain.next.get().is_none() {
        bucket.newest_inner = in_chain.previous;
    }
    group.free_if_empty(filing.number());
}

#[inline(never)]
fn release<H: Host>(host: &mut H, outer: TokenId, inner: TokenId) {
    let matcher = host.matcher_mut();
    matcher.unfile_outer(outer);
    let (number, blocker) = (matcher.store.tokens[outer].join, matcher.store.tokens[inner]);
    let memory = matcher.joins[number].memory;
    if !matcher.file_outer(outer, memory, blocker.filing.number(), blocker.in_chain.next) {
        follow_change(host, number, outer, false);
    }
}

impl<H: Host> Matcher<H> {
    /// Blocks an outer match with the first inner one, from `next` on, that is not about to go; or else puts it among
    /// the free ones of its bucket. Tells whether it is blocked.
    #[inline(always)]
    fn file_outer(&mut self, outer: TokenId, memory: u32, bucket: u32, mut next: TokenId) -> bool {
        while let Some(inner) = next.get() {
            if !self.is_retracting || self.store.is_token_current(inner) {
                self.store.block_outer(outer, inner);
                return true;
            }
            next = self.store.tokens[inner].in_chain.next;
        }
        let first_free = &mut self.groups[memory].buckets[bucket].first_free;
        push(first_free, outer, Filing::under_number(bucket), &mut self.store.tokens);
        false
    }

    /// Takes an outer match out of its chain.
    #[inline(always)]
    pub(super) fn unfile_outer(&mut self, outer: TokenId) {
        let Token { join, filing, in_chain, .. } = self.store.tokens[outer];
        let Some(first) = in_chain.close_up(self.store.tokens.all_mut(), |it| &mut it.in_chain) else {
            return;
        };
        match filing.blocker() {
            Some(inner) => self.store.links_mut(inner).set_first_dependent(first),
            None => {
                let group = &mut self.groups[self.joins[join].memory];
                group.buckets[filing.number()].first_free = first;
                group.free_if_empty(filing.number());
            }
        }
    }

    /// The bucket of the numbered group for the match in hand, which starts with `outer`. It may be new.
    #[inline(always)]
    fn find_bucket(&mut self, number: u32, outer: Partial) -> u32 {
        let join = &self.joins[number];
        let group = &self.groups[join.memory];
        let latest = group.buckets.get(group.latest).and_then(|bucket| bucket.newest_inner.get());
        if latest.is_some_and(|inner| self.outer_part(inner, join) == outer) {
            return group.latest;
        }
        self.look_up_bucket(number, outer)
    }

    #[inline(never)]
    fn look_up_bucket(&mut self, number: u32, outer: Partial) -> u32 {
        let (matched, join) = (self.in_hand(), &self.joins[number]);
        let (hash, group) = ((join.steps.key)(matched, &join.plan), &self.groups[join.memory]);
        let found = group.table.find(hash, |number| {
            let bucket = &group.buckets[number];
            bucket.hash == hash && {
                let free = bucket.first_free.get().map(|token| self.store.tokens[token].partial);
                let member = free.unwrap_or_else(|| self.outer_part(bucket.newest_inner, join));
                member == outer || matched.has_key_of(member, &join.plan)
            }
        });
        let group = &mut self.groups[join.memory];
        group.latest = found.map_or_else(|vacancy| group.add(vacancy, hash), |found| found.1);
        group.latest
    }

    /// The positions of an inner match that come before its group.
    #[inline(always)]
    fn outer_part(&self, inner: TokenId, group: &Join<H>) -> Partial {
        let Token { partial, join, .. } = self.store.tokens[inner];
        self.store.shortened(partial, self.joins[join].position - group.position)
    }
}

impl Store {
    #[inline(always)]
    fn add_linked_token(
        &mut self,
        join: u32,
        partial: Partial,
        filing: Filing,
        in_chain: Link<Token>,
    ) -> TokenId {
        let stamp = self.tick();
        let token = self.tokens.insert(Token { partial, stamp, born: stamp, join, filing, in_chain });
        self.link(token, partial);
        token
    }

    /// The outer match must be in no chain.
    #[inline(always)]
    fn block_outer(&mut self, outer: TokenId, inner: TokenId) {
        let mut first = self.links(inner).first_blocked();
        push(&mut first, outer, Filing::blocked_by(inner), &mut self.tokens);
        self.links_mut(inner).set_first_dependent(first);
    }
}

#[cfg(feature = "eval")]
#[cfg(test)]
mod tests {
    use crate::matcher::testing::Rig;

    #[test]
    fn an_outer_match_is_free_once_its_last_inner_match_has_gone() {
        let mut rig = Rig::new("(order ?o) (not (and (line ?o ?item) (missing ?item)))");
        rig.assert("order 1, order 2, line 1 nail, line 1 glue, missing nail, missing glue");
        rig.retract(5);
        assert_eq!(rig.agenda(), "2,*");
        rig.retract(4);
        assert_eq!(rig.agenda(), "1,* 2,*");
    }

    #[test]
    fn a_forall_follows_both_of_its_sides() {
        let mut rig = Rig::new("(go) (forall (job ?x) (done ?x))");
        for (fact, agenda) in [("go", "1,*"), ("job 1", ""), ("job 2", ""), ("done 1", ""), ("done 2", "1,*")]
        {
            rig.assert(fact);
            assert_eq!(rig.agenda(), agenda);
        }
        [1, 2, 3].into_iter().for_each(|index| rig.retract(index));
        assert_eq!(rig.tokens(), 0);
    }
}
