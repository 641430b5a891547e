//! Finding the pairs of a product through the later pattern that links them.
//!
//! ```text
//! (defrule r (student ?s) (course ?c) (enrolled ?s ?c) =>)
//! ```
//!
//! The ordinary steps make a token of each student with each course. Once that product is large, a *bridge* takes
//! over the joins from its start to the links. A newcomer at any of them finds the rest of its matches by following
//! equalities, as a student finds enrolments, and those find courses. Only the tokens of those matches are made, and
//! the matches are passed on in the order in which the ordinary steps would have come to them.

mod order;
mod routes;

use self::routes::{Hop, Link, Table};
use super::watch::Needs;
use super::{Among, Newcomer, indexed, postponed};
use crate::index::{Direction, Index, Member, Probe, UNBOUNDED, Window, WordMap};
use crate::matcher::network::join::{Join, Role};
use crate::matcher::steps::pass_on;
use crate::matcher::store::Stamp;
use crate::matcher::store::arena::Id;

use crate::matcher::store::token::{Filing, Partial, TokenId};
use crate::matcher::{Host, Matcher, upkeep};

/// A product with fewer tokens is quicker to make.
const LARGE_PRODUCT: usize = 1024;
/// With fewer tokens than this at its start, it is no product.
const SEVERAL: usize = 8;

pub(super) struct Bridge {
    /// Its joins, each after its parent, and each with the stamp of the last entry that has come to it.
    joins: Vec<(u32, Stamp)>,
    links: Vec<Link>,
    tables: Vec<Table>,
    /// The tokens at all but the first join, each with its stamp, by their join and their match.
    tokens: WordMap<(u64, u64), (TokenId, Stamp)>,
    swept_len: usize,
    /// When it took over. Until then every token was made, in its turn.
    pub(super) since: Stamp,
    needs: Needs,
}

impl Bridge {
    fn first_join(&self) -> u32 {
        self.joins[0].0
    }

    pub(super) fn bytes(&self) -> usize {
        self.tables.iter().map(|table| table.index.bytes()).sum::<usize>() + 32 * self.tokens.capacity()
    }
}

fn identity(join: u32, partial: Partial) -> (u64, u64) {
    (join.into(), u64::from(partial.parent.index()) << 32 | u64::from(partial.entry.index()))
}

/// Comes after a join has made many tokens at once. Builds a bridge from there if that is due, and tells whether it has.
pub(super) fn review<H: Host>(host: &mut H, number: u32) -> bool {
    let matcher = host.matcher_mut();
    let Some(paths) = matcher.paths_to_links(number) else { return false };
    let size = |join: u32, among| matcher.size_of(join, among);
    let product: usize =
        paths.iter().flat_map(|path| &path[1..]).map(|&join| size(join, Among::Tokens)).sum();
    let entries: usize = paths.iter().flatten().map(|&join| size(join, Among::Entries)).sum();
    let tokens = &matcher.store.tokens;
    let waiting =
        || matcher.joins[number].tokens.heads().flat_map(|it| tokens.list(it, |token| token.in_chain.next));
    let is_due = product >= LARGE_PRODUCT.max(4 * (entries + size(number, Among::Tokens)))
        && waiting().filter(|&token| matcher.store.is_token_current(token)).nth(SEVERAL - 1).is_some();
    if !is_due || !matcher.shortcuts.of_mut(number).bridging.allows(product) {
        return false;
    }
    postponed::stop_all(host);
    let matcher = host.matcher_mut();
    matcher.dismantle_bridges(&|join| paths.iter().any(|path| path.contains(&join)));
    let is_built = matcher.build_bridge(paths);
    if !is_built {
        matcher.shortcuts.of_mut(number).bridging.fail(product);
    }
    is_built
}

/// What the ordinary steps do with a newcomer at one of the joins of the numbered bridge.
pub(super) fn admit<H: Host>(host: &mut H, at: usize, number: u32, newcomer: Newcomer) {
    let matcher = host.matcher_mut();
    let Some(mut bridge) = matcher.shortcuts.bridges[at].take() else { return };
    let mut matches = matcher.find_matches(&mut bridge, number, newcomer);
    if matches.len() > 1 {
        matches.sort_by_cached_key(|&partial| matcher.turn_of_match(&bridge, partial));
    }
    matcher.sweep_bridge(&mut bridge);
    matcher.shortcuts.bridges[at] = Some(bridge);
    for partial in matches {
        let matcher = host.matcher_mut();
        let link = matcher.store.tokens[partial.parent].join;
        let Join { position, first_successor, .. } = matcher.joins[link];
        matcher.store.load_token(partial.parent, position);
        if indexed::goes_with(host, link, partial.entry) {
            host.matcher_mut().store.hold(position, partial.entry);
            pass_on(host, first_successor, partial);
        }
    }
    upkeep::poll_now_and_then(host);
}

impl<H: Host> Matcher<H> {
    fn build_bridge(&mut self, paths: Vec<Vec<u32>>) -> bool {
        let (mut needs, mut tables, mut joins) = (Needs::default(), Vec::new(), Vec::new());
        for &join in paths.iter().flatten() {
            joins.extend(Some((join, Stamp::default())).filter(|it| !joins.contains(it)));
        }
        let links =
            Vec::from_iter(paths.into_iter().map(|path| self.plan_link(path, &mut tables, &mut needs)));
        if !self.watch(&needs) {
            return false;
        }
        let ends = links.iter().flat_map(|link| self.successors(link.join()));
        for end in Vec::from_iter(ends.filter(|&join| self.joins[join].role == Role::End)) {
            // Stamps will no longer tell the order of the matches that have fired.
            self.keep_matches(end);
        }
        let bridges = &mut self.shortcuts.bridges;
        let at = bridges.iter().position(Option::is_none).unwrap_or(bridges.len());
        bridges.resize_with(bridges.len().max(at + 1), || None);
        for &(join, _) in &joins {
            self.forget_tactics(join);
            (self.shortcuts.of_mut(join).bridge, self.joins[join].patience) = (Some(at), [0; 2]);
        }
        let since = self.store.tick();
        let mut bridge =
            Bridge { joins, links, tables, tokens: WordMap::default(), swept_len: 0, since, needs };
        self.fill_bridge(&mut bridge);
        self.shortcuts.bridges[at] = Some(Box::new(bridge));
        true
    }

    /// Files all that its joins hold.
    fn fill_bridge(&mut self, bridge: &mut Bridge) {
        let hand = self.store.hand;
        bridge.tables.iter_mut().for_each(|table| table.index = Index::default());
        (bridge.tokens, bridge.since) = (WordMap::default(), bridge.since.min(self.store.clock));
        for at in 0..bridge.joins.len() {
            let number = bridge.joins[at].0;
            bridge.joins[at].1 = self.store.clock;
            for token in self.tokens_at(number).into_iter().rev() {
                let held = self.store.tokens[token];
                if at == 0 {
                    self.store.load_token(token, self.joins[number].position);
                    self.file_in_bridge(bridge, number, Among::Tokens, token.index());
                } else {
                    bridge.tokens.insert(identity(number, held.partial), (token, held.stamp));
                }
            }
            for entry in self.entries_in(self.joins[number].memory) {
                self.store.hold(self.joins[number].position, entry);
                self.file_in_bridge(bridge, number, Among::Entries, entry.index());
            }
        }
        self.store.hand = hand;
    }

    pub(super) fn refill_bridges(&mut self) {
        for at in 0..self.shortcuts.bridges.len() {
            if let Some(mut bridge) = self.shortcuts.bridges[at].take() {
                self.fill_bridge(&mut bridge);
                self.shortcuts.bridges[at] = Some(bridge);
            }
        }
    }

    /// It must be in hand.
    fn file_in_bridge(&self, bridge: &mut Bridge, join: u32, among: Among, id: u32) {
        let order = match among {
            Among::Entries => self.store.entries[Id::at(id)].stamp,
            Among::Tokens => self.store.tokens[Id::at(id)].born,
        };
        for table in
            bridge.tables.iter_mut().filter(|it| (it.join, it.among) == (join, among) && order != Stamp::GONE)
        {
            if let Some(keys) = routes::key(self.in_hand(), &table.key) {
                table.index.insert(keys.all()[0], Member::new(order.0.into(), id, UNBOUNDED));
            }
        }
    }

    /// Each is a token at a link, and an entry there that has yet to pass the link's own tests.
    fn find_matches(&mut self, bridge: &mut Bridge, number: u32, newcomer: Newcomer) -> Vec<Partial> {
        let (mut token, mut matches) = (TokenId::NONE, Vec::new());
        match newcomer {
            Newcomer::Token(partial) => {
                token = self.add_token(number, partial, Filing::under_key(self.key_in_hand(number)));
                self.file_in_bridge(bridge, number, Among::Tokens, token.index());
            }
            Newcomer::Entry(held, _) => {
                self.store.hand[usize::from(self.joins[number].position)] = held;
                self.file_in_bridge(bridge, number, Among::Entries, held.entry.index());
                let stamp = self.store.entries[held.entry].stamp;
                bridge.joins.iter_mut().filter(|join| join.0 == number).for_each(|join| join.1 = stamp);
            }
        }
        let links = std::mem::take(&mut bridge.links);
        for link in &links {
            if let Some(route) = link.route_from(number, newcomer.searches()) {
                self.follow(bridge, (link, route), token, &mut matches);
            }
        }
        bridge.links = links;
        matches
    }

    /// Puts each partner that the next hop finds in hand, and goes on with the rest of the route.
    fn follow(
        &mut self,
        bridge: &mut Bridge,
        (link, route): (&Link, &[Hop]),
        token: TokenId,
        matches: &mut Vec<Partial>,
    ) {
        let Some((hop, rest)) = route.split_first() else {
            return matches.extend(self.complete(bridge, link, token));
        };
        let Some(keys) = routes::key(self.in_hand(), &hop.key) else { return };
        let (table, probe) = (&mut bridge.tables[hop.table], Probe { keys, limits: UNBOUNDED, strays: 0 });
        let (join, among) = (&self.joins[table.join], table.among);
        let (position, is_alive) = (join.position, |member| join.has_member(member, among, &self.store));
        for Member { id, .. } in table.index.all(&probe, Window::ALL, Direction::Forwards, &is_alive) {
            match among {
                Among::Entries => self.store.hold(position, Id::at(id)),
                Among::Tokens => _ = self.store.load_token(Id::at(id), position),
            }
            self.follow(
                bridge,
                (link, rest),
                if among == Among::Tokens { Id::at(id) } else { token },
                matches,
            );
        }
    }

    /// Makes the tokens that lead from `token` to a link, if the entries in hand go with it.
    fn complete(&mut self, bridge: &mut Bridge, link: &Link, mut token: TokenId) -> Option<Partial> {
        let entry_at =
            |matcher: &Self, join: u32| matcher.store.hand[usize::from(matcher.joins[join].position)].entry;
        let is_accepted = |pair: &[u32]| self.accepts(pair[0], entry_at(self, pair[0])) == Some(true);
        link.path.windows(2).all(is_accepted).then_some(())?;
        for pair in link.path.windows(2) {
            token =
                self.token_for(bridge, pair[1], Partial { parent: token, entry: entry_at(self, pair[0]) });
        }
        Some(Partial { parent: token, entry: entry_at(self, link.join()) })
    }

    /// The token of the match in hand at a join, which is made if need be.
    fn token_for(&mut self, bridge: &mut Bridge, join: u32, partial: Partial) -> TokenId {
        let known = bridge.tokens.entry(identity(join, partial)).or_insert((TokenId::NONE, Stamp::GONE));
        if !self.is_kept(*known) {
            let token = self.add_token(join, partial, Filing::under_key(self.key_in_hand(join)));
            *known = (token, self.store.clock);
        }
        known.0
    }

    fn is_kept(&self, (token, stamp): (TokenId, Stamp)) -> bool {
        token.get().is_some() && self.store.tokens[token].stamp == stamp && self.store.is_token_current(token)
    }

    fn sweep_bridge(&self, bridge: &mut Bridge) {
        for Table { join, among, index, .. } in &mut bridge.tables {
            index.sweep_now_and_then(&|member| self.joins[*join].has_member(member, *among, &self.store));
        }
        if bridge.tokens.len() > 2 * bridge.swept_len + LARGE_PRODUCT {
            bridge.tokens.retain(|_, known| self.is_kept(*known));
            bridge.swept_len = bridge.tokens.len().max(bridge.tokens.capacity() / 8);
        }
    }

    pub(super) fn bridged_joins_that_watch(&self, memory: u32) -> Vec<u32> {
        let bridges = self.shortcuts.bridges.iter().flatten();
        bridges.filter(|bridge| bridge.needs.has(memory)).map(|bridge| bridge.first_join()).collect()
    }

    /// Gives the joins of some bridges back to the ordinary steps, with all the tokens that those would have made.
    pub(super) fn dismantle_bridges(&mut self, concerns: &dyn Fn(u32) -> bool) {
        for at in 0..self.shortcuts.bridges.len() {
            let is_concerned = |bridge: &mut Box<Bridge>| bridge.joins.iter().any(|join| concerns(join.0));
            if let Some(mut bridge) = self.shortcuts.bridges[at].take_if(is_concerned) {
                let hand = self.store.hand;
                self.make_all_tokens(&mut bridge);
                self.put_tokens_in_turn(&bridge);
                self.stop_watching(&bridge.needs);
                bridge.joins.iter().for_each(|join| self.shortcuts.of_mut(join.0).bridge = None);
                self.store.hand = hand;
            }
        }
    }

    fn make_all_tokens(&mut self, bridge: &mut Bridge) {
        for (number, latest) in bridge.joins.clone() {
            if bridge.links.iter().any(|link| link.join() == number) {
                continue;
            }
            let Join { position, memory, .. } = self.joins[number];
            let successors = Vec::from_iter(self.successors(number));
            for parent in self.tokens_at(number) {
                self.store.load_token(parent, position);
                let hash = self.key_in_hand(number);
                let mut next = self.memories[memory].entries.head(hash).oldest;
                while let Some(entry) = self.search(number, hash, next).entry.get() {
                    next = self.store.entries[entry].in_chain.next;
                    self.store.hold(position, entry);
                    if self.store.entries[entry].stamp <= latest {
                        successors
                            .iter()
                            .for_each(|&it| _ = self.token_for(bridge, it, Partial { parent, entry }));
                    }
                }
            }
        }
    }
}
