//! Going through the possible partners of a newcomer in either direction: along their chain, and if that proves
//! long, through the index.

use super::{Among, indexed, terms};
use crate::index::trial::Account;
use crate::index::{Direction, Member, Probe, UNBOUNDED, Window};
use crate::matcher::plan::{IndexPlan, Side};
use crate::matcher::store::Held;
use crate::matcher::store::arena::Id;
use crate::matcher::store::entry::EntryId;
use crate::matcher::store::hash::Hash;
use crate::matcher::store::token::Filing;
use crate::matcher::{Host, Matcher};

/// How far a search goes along a chain before it turns to the index.
const SHORT: usize = 6;

pub(super) struct Partners {
    join: u32,
    among: Among,
    hash: Hash,
    /// The newcomer, if it is an entry.
    entry: Held,
    direction: Direction,
    window: Window,
    /// Whether the search is sure to go to the end.
    wants_all: bool,
    /// The orders in the chain, and about how many members it has for each. They tell what the index has saved.
    orders: Window,
    density: f32,
    source: Source,
}

enum Source {
    /// The next member, and how many more may be tried before the index.
    Chain(u32, usize),
    /// With how often it has been asked.
    Index(Probe, u8),
    /// The next is last.
    List(Vec<Member>),
}

impl Partners {
    /// Those of the match in hand.
    pub(super) fn entries<H: Host>(
        matcher: &Matcher<H>,
        join: u32,
        hash: Hash,
        window: Window,
        direction: Direction,
    ) -> Self {
        let ends = matcher.memories[matcher.joins[join].memory].entries.head(hash);
        let first = if direction == Direction::Forwards { ends.oldest } else { ends.newest };
        let among = Among::Entries;
        let source =
            Source::Chain(first.index(), if matcher.is_indexed(join, among) { SHORT } else { usize::MAX });
        Self {
            join,
            among,
            hash,
            entry: Held::default(),
            direction,
            window,
            wants_all: false,
            orders: Window::ALL,
            density: 0.0,
            source,
        }
    }

    /// Each is put in hand in its turn. Only an index can give the oldest first, so then there always is one.
    pub(super) fn tokens<H: Host>(
        matcher: &mut Matcher<H>,
        join: u32,
        entry: Held,
        hash: Hash,
        direction: Direction,
    ) -> Self {
        let newest = matcher.joins[join].chain_to_search(hash, &mut matcher.store.tokens);
        let (among, window) = (Among::Tokens, Window::ALL);
        let source =
            Source::Chain(newest.index(), if matcher.is_indexed(join, among) { SHORT } else { usize::MAX });
        let mut partners = Self {
            join,
            among,
            hash,
            entry,
            direction,
            window,
            wants_all: false,
            orders: Window::ALL,
            density: 0.0,
            source,
        };
        if direction == Direction::Forwards {
            let is_long =
                matcher.store.tokens.list(newest, |token| token.in_chain.next).nth(2 * SHORT).is_some();
            partners.source =
                if is_long { Source::Chain(newest.index(), 0) } else { partners.list_chain(matcher) };
        }
        partners
    }

    pub(super) fn all(self) -> Self {
        Self { wants_all: true, ..self }
    }

    /// Starts further along the chain.
    pub(super) fn from(mut self, entry: EntryId) -> Self {
        if let Source::Chain(next, _) = &mut self.source {
            *next = entry.index();
        }
        self
    }

    /// Goes on after a member that is further on. It does nothing if that has gone from a chain.
    pub(super) fn skip_past<H: Host>(&mut self, matcher: &Matcher<H>, member: Member) {
        if let Source::Chain(next, _) = &mut self.source {
            if !matcher.joins[self.join].has_member(member, self.among, &matcher.store) {
                return;
            }
            *next = member.id;
        }
        self.window.pass(member.order, self.direction);
    }

    #[inline(always)]
    pub(super) fn next<H: Host>(&mut self, host: &mut H) -> Option<Member> {
        while let Source::Chain(next @ 1.., patience @ 1..) = &mut self.source {
            *patience -= 1;
            let id = std::mem::take(next);
            if let found @ Some(_) = self.step_along_chain(host.matcher_mut(), id) {
                return found;
            }
        }
        if let Source::Chain(0, _) = self.source { None } else { self.next_from_index(host) }
    }

    /// Gives the member with an id, if it is a partner, and moves on from it.
    #[inline(always)]
    fn step_along_chain<H: Host>(&mut self, matcher: &mut Matcher<H>, id: u32) -> Option<Member> {
        let (order, following, is_partner) = match self.among {
            Among::Entries => {
                let entry = &matcher.store.entries[Id::at(id)];
                let is_forwards = self.direction == Direction::Forwards;
                let following = if is_forwards { entry.in_chain.next } else { entry.in_chain.previous };
                (entry.stamp.0.into(), following.index(), entry.hash == self.hash && !entry.is_leaving())
            }
            Among::Tokens => {
                let (token, join) = (matcher.store.tokens[Id::at(id)], &matcher.joins[self.join]);
                let (order, position) = (join.order_of(&token), join.position);
                let is_partner = token.filing == Filing::under_key(self.hash)
                    && (matcher.store.load_token(Id::at(id), position)
                        || !matcher.drop_unless_linked(Id::at(id)));
                (order, token.in_chain.next.index(), is_partner)
            }
        };
        if let Source::Chain(next, _) = &mut self.source {
            *next = following;
        }
        (is_partner && self.window.holds(order)).then(|| {
            self.window.pass(order, self.direction);
            Member::new(order, id, UNBOUNDED)
        })
    }

    /// All of a chain of tokens, for going forwards.
    fn list_chain<H: Host>(&self, matcher: &mut Matcher<H>) -> Source {
        let mut backwards = Self::tokens(matcher, self.join, self.entry, self.hash, Direction::Backwards);
        let mut members = Vec::new();
        while let Source::Chain(next @ 1.., _) = backwards.source {
            members.extend(backwards.step_along_chain(matcher, next));
        }
        Source::List(members)
    }

    #[inline(never)]
    fn next_from_index<H: Host>(&mut self, host: &mut H) -> Option<Member> {
        if let Source::Chain(next, _) = self.source {
            let matcher = host.matcher_mut();
            // The window has not moved if the search started in the middle of the chain, and has met no partner.
            if self.among == Among::Entries {
                let (entries, is_forwards) = (&matcher.store.entries, self.direction == Direction::Forwards);
                let chain = entries.list(Id::at(next), |it| {
                    if is_forwards { it.in_chain.next } else { it.in_chain.previous }
                });
                let order =
                    u64::from(chain.map(|id| &entries[id]).find(|entry| !entry.is_leaving())?.stamp.0);
                let Window { first, last } = &mut self.window;
                if is_forwards { *first = order.max(*first) } else { *last = order.min(*last) }
            }
            self.source = match self.probe(host) {
                Some(probe) => Source::Index(probe, 0),
                None if self.among == Among::Tokens && self.direction == Direction::Forwards => {
                    self.list_chain(host.matcher_mut())
                }
                None => Source::Chain(next, usize::MAX),
            };
            return self.next(host);
        }
        let Matcher { shortcuts, joins, store, .. } = host.matcher_mut();
        let (join, among) = (&joins[self.join], self.among);
        let is_alive = |member| join.has_member(member, among, store);
        let (mut found, before) = (None, self.window);
        if let Source::Index(probe, asked) = &mut self.source {
            let lookup = &mut shortcuts.of_mut(self.join).lookups[among as usize];
            *asked = asked.saturating_add(1);
            // Sorted members can be found in order only by looking at them all.
            if self.wants_all || (*asked > 2 && lookup.index.is_sorted()) {
                self.source = Source::List(lookup.index.all(probe, self.window, self.direction, &is_alive));
            } else {
                found = lookup.index.first(probe, self.window, self.direction, &is_alive);
            }
            let steps = std::mem::take(&mut lookup.index.steps);
            let (first, last) = (before.first.max(self.orders.first), before.last.min(self.orders.last));
            let passed = match found {
                Some(member) if self.direction == Direction::Forwards => member.order.saturating_sub(first),
                Some(member) => last.saturating_sub(member.order),
                None => last.saturating_sub(first),
            };
            if let Some(account) = &mut lookup.account {
                account.credit((passed as f32 * self.density) as usize);
                account.charge_steps(Account::PROBE + steps);
            }
        }
        if let Source::List(members) = &mut self.source {
            found =
                std::iter::from_fn(|| members.pop()).find(|&it| self.window.holds(it.order) && is_alive(it));
        }
        let member = found?;
        self.window.pass(member.order, self.direction);
        if among == Among::Tokens {
            store.load_token(Id::at(member.id), join.position);
        }
        Some(member)
    }

    /// Brings the index up to date, and gives what to ask it, unless the newcomer is a stray.
    fn probe<H: Host>(&mut self, host: &mut H) -> Option<Probe> {
        static NO_CONDITIONS: IndexPlan = IndexPlan::EMPTY;
        let matcher = host.matcher_mut();
        let (join_plan, position) =
            (matcher.joins[self.join].plan.clone(), matcher.joins[self.join].position);
        let plan = join_plan.shape.search.index.as_deref().unwrap_or(&NO_CONDITIONS);
        let side = if self.among == Among::Entries { Side::Token } else { Side::Entry };
        if side == Side::Entry {
            matcher.store.hand[usize::from(position)] = self.entry;
        }
        let probe = terms::probe(host, plan, side, self.hash)?;
        let chain = indexed::update(host, self.join, self.among, self.hash, plan);
        self.orders = chain.orders;
        self.density = chain.len as f32 / (chain.orders.last.saturating_sub(chain.orders.first) + 1) as f32;
        Some(probe)
    }
}
