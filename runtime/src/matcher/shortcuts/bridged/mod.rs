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

mod building;
mod order;
mod routes;

pub(super) use self::building::review;
use self::routes::{Hop, Link, Table};
use super::watch::Needs;
use super::{Among, Newcomer, indexed};
use crate::index::{Direction, Member, Probe, UNBOUNDED, Window, WordMap};
use crate::matcher::network::join::Join;
use crate::matcher::steps::pass_on;
use crate::matcher::store::Stamp;
use crate::matcher::store::arena::Id;

use crate::matcher::store::token::{Filing, Partial, TokenId};
use crate::matcher::{Host, Matcher, upkeep};

/// A product with fewer tokens is quicker to make.
const LARGE_PRODUCT: usize = 2048;
/// With fewer tokens than this at its start, it is no product.
pub(super) const SEVERAL: usize = 8;
/// A newcomer at its start must make so many tokens.
pub(super) const MANY: usize = 48;

pub(super) struct Bridge {
    /// Each comes after its parent.
    stages: Vec<Stage>,
    links: Vec<Link>,
    tables: Vec<Table>,
    /// The tokens at all but the first join, each with its stamp, by their join and their match.
    tokens: WordMap<(u64, u64), (TokenId, Stamp)>,
    swept_len: usize,
    needs: Needs,
}

/// One of the joins of a bridge.
#[derive(Clone, Copy)]
struct Stage {
    join: u32,
    /// Until then, every token there was made in its turn.
    since: Stamp,
    /// That of the last entry that has come to it.
    latest: Stamp,
}

impl Bridge {
    fn first_join(&self) -> u32 {
        self.stages[0].join
    }

    pub(super) fn stamps(&mut self) -> impl Iterator<Item = &mut Stamp> {
        self.stages.iter_mut().map(|stage| &mut stage.since)
    }

    pub(super) fn bytes(&self) -> usize {
        self.tables.iter().map(|table| table.index.bytes()).sum::<usize>() + 32 * self.tokens.capacity()
    }
}

fn identity(join: u32, partial: Partial) -> (u64, u64) {
    (join.into(), u64::from(partial.parent.index()) << 32 | u64::from(partial.entry.index()))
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
    /// It must be in hand.
    fn file_in_bridge(&self, bridge: &mut Bridge, join: u32, among: Among, id: u32) {
        let order = match among {
            Among::Entries => self.store.entries[Id::at(id)].stamp,
            Among::Tokens => self.store.tokens[Id::at(id)].born,
        };
        for table in bridge.tables.iter_mut().filter(|it| {
            (it.join, it.among) == (join, among) && (among == Among::Tokens || order <= self.store.horizon)
        }) {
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
                bridge
                    .stages
                    .iter_mut()
                    .filter(|stage| stage.join == number)
                    .for_each(|stage| stage.latest = stamp);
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
            let living = self.size_of(*join, *among);
            index.sweep_now_and_then(living, &|member| {
                self.joins[*join].has_member(member, *among, &self.store)
            });
        }
        let living: usize =
            bridge.stages[1..].iter().map(|stage| self.size_of(stage.join, Among::Tokens)).sum();
        if bridge.tokens.len() > 2 * bridge.swept_len.max(living) + LARGE_PRODUCT {
            bridge.tokens.retain(|_, known| self.is_kept(*known));
            bridge.swept_len = bridge.tokens.len().max(bridge.tokens.capacity() / 8);
        }
    }
}

#[cfg(feature = "eval")]
#[cfg(test)]
mod tests {
    use crate::matcher::testing::{Rig, with_and_without};

    const RULE: &str = "(student ?s) (course ?c) (enrolled ?s ?c ?)";

    fn enrol(rig: &mut Rig) {
        for at in 0..200 {
            rig.assert(&format!(
                "enrolled {} {} {at}, student {}, course {}",
                at * 7 % 60,
                at * 11 % 50,
                at % 60,
                at % 90
            ));
        }
    }

    #[test]
    fn a_bridge_gives_the_matches_of_the_product_in_their_order_with_few_tokens() {
        let [with, without] = with_and_without(RULE, |rig| {
            enrol(rig);
            vec![rig.agenda()]
        });
        assert!(5 * with.tokens() < without.tokens());
    }

    #[test]
    fn a_late_rule_gets_the_whole_product_in_its_order() {
        let [with, without] = with_and_without(RULE, |rig| {
            enrol(rig);
            rig.define("(student ?s) (course ?c) (open)");
            rig.assert("open, enrolled 1 1 -1");
            vec![rig.agenda()]
        });
        assert!(with.tokens() >= without.tokens());
    }
}
