//! What happens at each kind of join.
//!
//! A join does two things. A match *arrives* from its left, becomes a token, and searches the entries. Or a new
//! entry *meets* the tokens that wait. Either way, what goes together is *passed on* to the join's successors.
//!
//! Each step is written once, over a [`Description`] of the join's key and tests. The [`General`] one reads them
//! from the plan, and so runs any rule. For the joins that matter most, the compiler writes an [`Instance`], and
//! rustc makes a copy of the steps with that key and those tests folded in. Both use the same tokens and entries.
//!
//! | Module | Its steps |
//! | --- | --- |
//! | `walk`, `enter` | From a new fact to its entries |
//! | `positive`, `negative`, `group`, `end` | At each kind of join |
//! | `search` | Finding what goes together, for all of those |
//! | `unmatch` | From a retracted fact to the loss of its matches |

pub(crate) mod end;
mod enter;
pub(crate) mod group;
pub(crate) mod negative;
pub(crate) mod positive;
pub(crate) mod search;
pub(crate) mod unmatch;
pub(crate) mod walk;

use self::search::Partner;
use super::network::join::Role;
use super::plan::JoinPlan;
use super::read::{Match, Matched};
use super::store::Held;
use super::store::entry::EntryId;
use super::store::hash::Hash;
use super::store::token::{Partial, TokenId};
use super::{Host, test};

/// Takes the match in hand to the numbered join, and follows it through.
pub(crate) type Arrive<H> = fn(&mut H, u32, Partial);

/// The steps of one join.
#[repr(C)]
pub struct Steps<H> {
    /// Shows a new entry, whose key has this hash, to a chain of the tokens of the numbered join.
    pub(crate) meet: fn(&mut H, u32, Held, Hash, TokenId),
    pub(crate) arrive: Arrive<H>,
    /// This and the rest serve the rarer steps, which are never copied.
    pub(crate) key: fn(Match<'_>, &JoinPlan) -> Hash,
    pub(crate) search: fn(Match<'_>, &JoinPlan, Hash, EntryId) -> Partner,
    pub(crate) accepts: fn(Match<'_>, &JoinPlan, EntryId) -> Option<bool>,
    pub(crate) passes: fn(Match<'_>, &JoinPlan) -> Option<bool>,
}

impl<H> Clone for Steps<H> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<H> Copy for Steps<H> {}

impl<H: Host> Steps<H> {
    /// For a pattern that is not a rule's first.
    pub const fn positive<D: Description>() -> Self {
        Self { arrive: positive::arrive::<H, D>, meet: positive::meet::<H, D>, ..Self::first::<D>() }
    }

    /// For the first pattern of a rule, where nothing arrives and no token waits.
    pub const fn first<D: Description>() -> Self {
        Self {
            meet: |_, _, _, _, _| {},
            arrive: |_, _, _| {},
            key: |matched, plan| D::key(matched, || plan),
            accepts: |matched, plan, entry| D::accepts(matched, || plan)(matched.entry(entry)),
            search: search::entries::<D>,
            passes: D::passes,
        }
    }

    /// For a `not` or an `exists` of one pattern.
    pub const fn negative<D: Description>() -> Self {
        Self { arrive: negative::arrive::<H, D>, meet: negative::meet::<H, D>, ..Self::first::<D>() }
    }

    /// For a `not` or an `exists` of several.
    pub const fn group<D: Description>() -> Self {
        Self { arrive: group::arrive, ..Self::first::<D>() }
    }

    /// For a test that opens a rule or a group.
    pub const fn test<D: Description>() -> Self {
        Self { arrive: negative::arrive_at_test, ..Self::first::<D>() }
    }

    pub(crate) fn general(role: Role) -> Self {
        match role {
            Role::First => Self::first::<General>(),
            Role::Positive => Self::positive::<General>(),
            Role::Negative => Self::negative::<General>(),
            Role::Group => Self::group::<General>(),
            Role::Test => Self::test::<General>(),
            Role::Feed => Self { arrive: group::feed, ..Self::first::<General>() },
            Role::End => Self { arrive: end::arrive, ..Self::first::<General>() },
        }
    }
}

/// A join's key and tests, as the steps use them.
///
/// A verdict of `None` means that the tests need the host, or have met an error. The steps then apply them again,
/// the slow way. The plan comes as a closure, so that it is not looked up for an instance.
pub trait Description {
    /// The position that the join fills.
    fn position<'a>(plan: impl FnOnce() -> &'a JoinPlan) -> u8;

    /// The hash of the key that the match in hand has.
    fn key<'a>(matched: Match<'_>, plan: impl FnOnce() -> &'a JoinPlan) -> Hash;

    /// Tells whether a fact has that key, and passes the tests with the match in hand.
    fn accepts<'a>(
        matched: Match<'a>,
        plan: impl FnOnce() -> &'a JoinPlan,
    ) -> impl Fn(Matched<'a>) -> Option<bool>;

    /// Whether the tests that follow a not, exists or test join hold.
    fn passes(matched: Match<'_>, plan: &JoinPlan) -> Option<bool>;
}

/// Describes any join, from its plan.
pub(crate) struct General;

impl Description for General {
    #[inline(always)]
    fn position<'a>(plan: impl FnOnce() -> &'a JoinPlan) -> u8 {
        plan().position
    }

    #[inline(always)]
    fn key<'a>(matched: Match<'_>, plan: impl FnOnce() -> &'a JoinPlan) -> Hash {
        matched.hash(&plan().shape.key)
    }

    #[inline(always)]
    fn accepts<'a>(
        matched: Match<'a>,
        plan: impl FnOnce() -> &'a JoinPlan,
    ) -> impl Fn(Matched<'a>) -> Option<bool> {
        let plan = plan();
        #[inline(always)]
        move |fact| match plan.shape.tests.is_empty() {
            true => Some(matched.shares_key(fact, plan)),
            false => matched.accepts(fact, plan),
        }
    }

    fn passes(matched: Match<'_>, plan: &JoinPlan) -> Option<bool> {
        matched.decide(&plan.shape.after)
    }
}

/// The description of some joins as generated code. The methods are those of `Description`.
pub trait Instance {
    const POSITION: u8;

    #[inline(always)]
    fn key(_: Match<'_>) -> Hash {
        Hash::OF_NO_KEY
    }

    #[inline(always)]
    fn accepts(_: Match<'_>) -> impl Fn(Matched<'_>) -> Option<bool> {
        |_| Some(true)
    }

    #[inline(always)]
    fn passes(_: Match<'_>) -> Option<bool> {
        Some(true)
    }
}

impl<I: Instance> Description for I {
    #[inline(always)]
    fn position<'a>(_: impl FnOnce() -> &'a JoinPlan) -> u8 {
        I::POSITION
    }

    #[inline(always)]
    fn key<'a>(matched: Match<'_>, _: impl FnOnce() -> &'a JoinPlan) -> Hash {
        <I as Instance>::key(matched)
    }

    #[inline(always)]
    fn accepts<'a>(
        matched: Match<'a>,
        _: impl FnOnce() -> &'a JoinPlan,
    ) -> impl Fn(Matched<'a>) -> Option<bool> {
        <I as Instance>::accepts(matched)
    }

    #[inline(always)]
    fn passes(matched: Match<'_>, _: &JoinPlan) -> Option<bool> {
        <I as Instance>::passes(matched)
    }
}

/// Takes the match in hand to a join and to each of its later siblings.
#[inline(always)]
pub(crate) fn pass_on<H: Host>(host: &mut H, mut successor: u32, partial: Partial) {
    while let Some(join) = host.matcher().joins.get(successor) {
        let (arrive, number) = (join.arrive, std::mem::replace(&mut successor, join.next_sibling));
        arrive(host, number, partial);
    }
}

/// Passes on the match in hand from a join that adds no fact to it, if the tests after that join hold.
#[inline(always)]
fn pass_on_star<H: Host>(host: &mut H, number: u32, token: TokenId) {
    let join = &host.matcher().joins[number];
    let first_successor = join.first_successor;
    if !join.has_after || test::passes_after(host, number) {
        pass_on(host, first_successor, Partial::star(token));
    }
}
