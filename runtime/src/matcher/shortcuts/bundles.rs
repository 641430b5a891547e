//! Handing many tokens from one blocker to the next at once.
//!
//! ```text
//! (defrule next ?t <- (task ?due) (not (task ?other&:(< ?other ?due))) => (retract ?t))
//! ```
//!
//! If the tasks came in order, the oldest blocks all the others, and each retraction hands nearly all of them to the
//! next, its *heir*. A *bundle* is such a run of tokens, which stands in its blocker's chain as one token of no join. It keeps
//! them in a heap, so that the few which the next entry does not block can be taken out. As in a chain, each
//! hand-over reverses their order.

use std::collections::BinaryHeap;

use super::partners::Partners;
use super::terms::{self, Filed};
use super::{Among, indexed};
use crate::index::key::below;
use crate::index::{Direction, WordMap};
use crate::matcher::network::join::{Role, push};
use crate::matcher::plan::{Precision, Side};
use crate::matcher::steps::negative;
use crate::matcher::steps::search::next_entry_of_any;
use crate::matcher::store::entry::{Entry, EntryId};
use crate::matcher::store::token::{Filing, Token, TokenId};
use crate::matcher::store::{Stamp, Store};
use crate::matcher::{Host, Matcher, NONE};

/// Fewer tokens than this are handed over one by one.
const MANY: usize = 24;

#[derive(Default)]
pub(super) struct Bundles {
    /// By the index of the token that stands for each.
    all: WordMap<u64, Bundle>,
    /// The entry that tokens were last handed from, and how many in a row.
    run: (EntryId, usize),
}

struct Bundle {
    join: u32,
    /// The one that is hardest to block comes first.
    members: BinaryHeap<Member>,
    /// The one that is easiest, unless that is unknown.
    easiest: Option<Member>,
    /// The turns in use lie strictly between these.
    turns: (i64, i64),
    /// Whether the token that was blocked last has the lowest turn, and not the highest.
    is_reversed: bool,
    swept_len: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Member {
    /// Its coordinate in the join's bound, as an integer of the same order.
    rank: i64,
    turn: i64,
    token: u32,
    born: Stamp,
}

fn rank(coordinate: f64) -> i64 {
    let bits = (coordinate + 0.0).to_bits() as i64;
    bits ^ (bits >> 63 & i64::MAX)
}

impl Member {
    /// Sweeps and deletions free tokens without telling their bundle.
    fn token(self, store: &Store) -> Option<TokenId> {
        let token = &store.tokens[TokenId::at(self.token)];
        (token.born == self.born && token.stamp != Stamp::GONE).then_some(TokenId::at(self.token))
    }
}

impl Bundle {
    /// Adds a member as the last to be blocked, or else as the first.
    fn add(&mut self, member: Member, is_latest: bool) {
        let (end, step) =
            if is_latest == self.is_reversed { (&mut self.turns.0, -1) } else { (&mut self.turns.1, 1) };
        if self.members.is_empty() || self.easiest.is_some_and(|easiest| member.rank < easiest.rank) {
            self.easiest = Some(member);
        }
        self.members.push(Member { turn: *end, ..member });
        *end += step;
    }

    /// Some of its members, in the order in which they were blocked.
    fn in_turn(&self, mut members: Vec<Member>) -> Vec<Member> {
        members.sort_unstable_by_key(|member| if self.is_reversed { -member.turn } else { member.turn });
        members
    }

    fn take_all(&mut self) -> Vec<Member> {
        let members = std::mem::take(&mut self.members).into_vec();
        self.in_turn(members)
    }

    /// The smaller moves, so that no token does often.
    fn followed_by(mut self, mut later: Self) -> Self {
        if self.members.len() >= later.members.len() {
            later.take_all().into_iter().for_each(|member| self.add(member, true));
            return self;
        }
        self.take_all().into_iter().rev().for_each(|member| later.add(member, false));
        later
    }
}

/// The detour for a token in hand that has lost its blocker, and is in no chain.
#[inline(never)]
pub(crate) fn find_next_blocker<H: Host>(host: &mut H, number: u32, token: TokenId, lost: EntryId) {
    let Entry { hash, in_chain, .. } = host.matcher().store.entries[lost];
    let is_indexed = host.matcher().is_indexed(number, Among::Entries);
    let blocker = match is_indexed {
        true => indexed::first_blocker(host, number, hash, in_chain.next),
        false => next_entry_of_any(host, number, hash, in_chain.next),
    };
    let matcher = host.matcher_mut();
    if !matcher.shortcuts.is_off {
        if !is_indexed {
            matcher.note_scan(number, in_chain.next, blocker);
        }
        matcher.review_index(number, Among::Entries, hash);
    }
    matcher.set_patience(number, Among::Entries);
    let (is_last, run) =
        (matcher.store.entries[lost].first_blocked.get().is_none(), &mut matcher.shortcuts.bundles.run);
    *run = (lost, if run.0 == lost && !is_last { run.1 + 1 } else { 0 });
    if !(is_indexed && blocker.is_some_and(|blocker| add_to_bundle(host, number, token, blocker))) {
        negative::settle(host, number, token, hash, blocker);
    }
}

/// Tells whether it has.
fn add_to_bundle<H: Host>(host: &mut H, number: u32, token: TokenId, blocker: EntryId) -> bool {
    let matcher = host.matcher_mut();
    let latest = matcher.store.entries[blocker].first_blocked;
    let (is_long_run, has_bundle) =
        (matcher.shortcuts.bundles.run.1 >= MANY, matcher.bundle_at(latest, number).is_some());
    if !(has_bundle || (is_long_run && matcher.can_bundle(number))) {
        return false;
    }
    let Some(coordinate) = coordinate_in_hand(host, number, Side::Token) else { return false };
    let matcher = host.matcher_mut();
    let new = || Bundle {
        join: number,
        members: BinaryHeap::new(),
        easiest: None,
        turns: (0, 1),
        is_reversed: false,
        swept_len: 0,
    };
    let stand_in = if has_bundle { latest } else { matcher.put_bundle(new(), blocker) };
    let held = &mut matcher.store.tokens[token];
    (held.filing, held.in_chain) = (Filing::blocked_by(EntryId::NONE), Default::default());
    let member = Member { rank: rank(coordinate), turn: 0, token: token.index(), born: held.born };
    matcher.credit_bundle(number, MANY);
    matcher.bundle_at(stand_in, number).map(|bundle| bundle.add(member, true)).is_some()
}

/// That of the token or the entry in hand, in the join's one bound.
fn coordinate_in_hand<H: Host>(host: &mut H, number: u32, side: Side) -> Option<f64> {
    let plan = host.matcher().joins[number].plan.clone();
    match terms::file(host, plan.shape.search.index.as_deref()?, side, Default::default()) {
        Filed::Under(_, point) => Some(point[0]),
        Filed::Nowhere | Filed::AsStray => None,
    }
}

/// For the bundle that is first in the chain of an entry that is going. The tokens that its heir does not
/// block take the bundle's place in that chain.
#[inline(never)]
pub(crate) fn hand_over<H: Host>(host: &mut H, stand_in: TokenId, lost: EntryId) {
    let matcher = host.matcher_mut();
    matcher.unblock_first(stand_in, lost);
    let Some(mut bundle) = matcher.take_bundle(stand_in) else { return };
    let heir = find_heir(host, &mut bundle, lost);
    let left = heir.and_then(|heir| take_unblocked(host, &mut bundle, heir));
    let matcher = host.matcher_mut();
    let is_taken = |easiest: &mut Member| left.iter().flatten().any(|member| member.token == easiest.token);
    bundle.easiest.take_if(is_taken);
    match left {
        Some(left) if left.len() >= MANY && !bundle.members.is_empty() => {
            let (easiest, swept_len) = (left.iter().min().copied(), left.len());
            matcher.put_bundle(Bundle { members: left.into(), easiest, swept_len, ..bundle }, lost);
        }
        Some(left) => matcher.untie(bundle.in_turn(left), lost),
        None => matcher.untie(bundle.take_all(), lost),
    }
    let Some(heir) = heir.filter(|_| !bundle.members.is_empty()) else { return };
    bundle.is_reversed = !bundle.is_reversed;
    let latest = matcher.store.entries[heir].first_blocked;
    if matcher.bundle_at(latest, bundle.join).is_some() {
        matcher.unblock_first(latest, heir);
        bundle =
            matcher.take_bundle(latest).into_iter().fold(bundle, |later, earlier| earlier.followed_by(later));
    }
    if bundle.members.len() > 2 * bundle.swept_len {
        bundle.members.retain(|member| member.token(&matcher.store).is_some());
        bundle.swept_len = bundle.members.len();
    }
    matcher.credit_bundle(bundle.join, bundle.members.len());
    matcher.put_bundle(bundle, heir);
}

/// The first entry after one that is going which may block any of a bundle: it is within the bound of the easiest.
fn find_heir<H: Host>(host: &mut H, bundle: &mut Bundle, lost: EntryId) -> Option<EntryId> {
    let matcher = host.matcher_mut();
    let (join, store) = (&matcher.joins[bundle.join], &mut matcher.store);
    let current = |member: &Member| member.token(store).filter(|&token| store.is_token_current(token));
    if bundle.easiest.as_ref().and_then(current).is_none() {
        bundle.easiest = bundle.members.iter().filter(|member| current(member).is_some()).min().copied();
    }
    let (position, Entry { hash, in_chain, .. }) = (join.position, store.entries[lost]);
    let is_strict = join.plan.shape.search.index.as_ref()?.bounds[0].precision == Precision::Strict;
    store.load_token(TokenId::at(bundle.easiest?.token), position);
    let limit = -coordinate_in_hand(host, bundle.join, Side::Token)?;
    let (limit, window) =
        (if is_strict { below(limit) } else { limit }, host.matcher().store.within_horizon());
    let mut later =
        Partners::entries(host.matcher(), bundle.join, hash, window, Direction::Forwards).from(in_chain.next);
    loop {
        let entry = EntryId::at(later.next(host)?.id);
        host.matcher_mut().store.hold(position, entry);
        if coordinate_in_hand(host, bundle.join, Side::Entry).is_none_or(|coordinate| coordinate <= limit) {
            return Some(entry);
        }
    }
}

/// Takes out the members that an entry does not block. If that cannot be told without the host, it takes none.
fn take_unblocked<H: Host>(host: &mut H, bundle: &mut Bundle, entry: EntryId) -> Option<Vec<Member>> {
    let position = host.matcher().joins[bundle.join].position;
    host.matcher_mut().store.hold(position, entry);
    let limit = rank(-coordinate_in_hand(host, bundle.join, Side::Entry)?);
    let (matcher, mut left, mut blocked, mut is_told) = (host.matcher_mut(), Vec::new(), Vec::new(), true);
    while let Some(&member) = bundle.members.peek().filter(|member| member.rank >= limit) {
        bundle.members.pop();
        let is_current =
            member.token(&matcher.store).is_some_and(|it| matcher.store.load_token(it, position));
        let verdict = if is_current { matcher.accepts(bundle.join, entry) } else { Some(false) };
        is_told &= verdict.is_some();
        if verdict == Some(true) { &mut blocked } else { &mut left }.push(member);
    }
    bundle.members.extend(blocked);
    if !is_told {
        bundle.members.extend(left);
        return None;
    }
    Some(left)
}

impl<H: Host> Matcher<H> {
    /// A token that is set free must not lead to one that is blocked in the middle of the bundle's run.
    fn can_bundle(&self, number: u32) -> bool {
        let join = &self.joins[number];
        join.plan.shape.search.index.as_ref().is_some_and(|index| index.is_decisive)
            && self
                .joins_of(join.memory)
                .all(|other| other == number || self.joins[other].role != Role::Negative)
    }

    /// Tokens are bundled only while their join is indexed, so the index gets the credit.
    fn credit_bundle(&mut self, join: u32, steps_saved: usize) {
        let account = &mut self.shortcuts.of_mut(join).lookups[Among::Entries as usize].account;
        account.iter_mut().for_each(|account| account.credit(steps_saved));
    }

    fn bundle_at(&mut self, stand_in: TokenId, join: u32) -> Option<&mut Bundle> {
        self.shortcuts.bundles.all.get_mut(&stand_in.index().into()).filter(|bundle| bundle.join == join)
    }

    /// Puts it first in an entry's chain, and gives the token that stands for it.
    fn put_bundle(&mut self, bundle: Bundle, blocker: EntryId) -> TokenId {
        let stamp = self.store.tick();
        let stand_in = self.store.tokens.insert(Token { stamp, born: stamp, join: NONE, ..Token::default() });
        self.block(stand_in, blocker);
        self.shortcuts.bundles.all.insert(stand_in.index().into(), bundle);
        stand_in
    }

    /// The token that stands for it must be in no chain.
    fn take_bundle(&mut self, stand_in: TokenId) -> Option<Bundle> {
        self.store.free_token(stand_in);
        self.shortcuts.bundles.all.remove(&stand_in.index().into())
    }

    /// Puts the tokens of some members in an entry's chain, one after another.
    fn untie(&mut self, members: Vec<Member>, blocker: EntryId) {
        for member in members {
            member.token(&self.store).into_iter().for_each(|token| self.block(token, blocker));
        }
    }

    /// Puts the tokens of each bundle in its place.
    pub(crate) fn untie_all_bundles(&mut self) {
        for (stand_in, mut bundle) in std::mem::take(&mut self.shortcuts.bundles.all) {
            let stand_in = TokenId::at(stand_in as u32);
            let Token { filing, in_chain, .. } = self.store.tokens[stand_in];
            let mut first = in_chain.next;
            for member in bundle.take_all() {
                member
                    .token(&self.store)
                    .into_iter()
                    .for_each(|it| push(&mut first, it, filing, &mut self.store.tokens));
            }
            self.store.tokens[first].in_chain.previous = in_chain.previous;
            match (in_chain.previous.get(), filing.blocker::<Entry>()) {
                (Some(previous), _) => self.store.tokens[previous].in_chain.next = first,
                (None, blocker) => self.store.entries[blocker.unwrap_or_default()].first_blocked = first,
            }
            self.store.free_token(stand_in);
        }
    }
}

#[cfg(feature = "eval")]
#[cfg(test)]
mod tests {
    use crate::matcher::steps::end;
    use crate::matcher::testing::with_and_without;

    #[test]
    fn ties_are_set_free_in_the_order_that_single_hand_overs_give() {
        let [with, _] = with_and_without("(a ?x ?) (not (a ?y&:(< ?y ?x) ?))", |rig| {
            (0..600).for_each(|at| _ = rig.assert(&format!("a {} {at}", at / 3 + at % 2)));
            let fire = |at| {
                let fired = rig.fire()?;
                rig.retract(fired.split(',').next()?.parse().ok()?);
                rig.assert(&format!("a {} {at}", 200 + at / 2));
                Some(fired)
            };
            (0..700).filter_map(fire).collect()
        });
        let sizes = Vec::from_iter(with.matcher.shortcuts.bundles.all.values().map(|it| it.members.len()));
        assert!(sizes.iter().any(|&size| size > 400), "{sizes:?}");
    }

    #[test]
    fn the_matches_of_a_bundle_at_an_exists_can_be_refreshed() {
        with_and_without("(other)", |rig| {
            let end = rig.define("(a ?x) (exists (a ?y&:(< ?y ?x)))")[0];
            (0..400).for_each(|at| _ = rig.assert(&format!("a {at}")));
            while rig.fire().is_some() {}
            (1..20).for_each(|index| rig.retract(index));
            assert_eq!(rig.matcher.shortcuts.bundles.all.is_empty(), rig.matcher.shortcuts.is_off);
            end::refresh(rig, end);
            vec![rig.agenda()]
        });
    }
}
