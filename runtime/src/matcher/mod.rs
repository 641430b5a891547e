//! The matcher: a Rete network that keeps the agenda up to date as facts and instances come and go.
//!
//! A rule's patterns are joined from left to right. Each way in which a fact matches one pattern is an *entry*.
//! Each match of the patterns before a join is a *token*, which waits at that join for entries to go with it.
//! A match of the whole rule is an *activation*.
//!
//! ```text
//! fact -> pattern tree -> entry ---------+
//!                                        v
//!      ... -> join -> token ---------> join -> token -> ... -> end join -> activation
//! ```
//!
//! Programs depend on the order in which CLIPS makes activations, so every list here has CLIPS's order, and
//! everything runs depth first. `docs/rules.md` states that order.
//!
//! | Module | Its job |
//! | --- | --- |
//! | [`store`] | Facts, entries and tokens, and the stamps that tell whether a token is still current |
//! | [`plan`], [`network`] | The joins and the pattern trees: as planned, and in use |
//! | [`steps`] | What a new entry or token does at each kind of join |
//! | [`read`], [`test`](mod@test) | Applying tests to the match in hand |
//! | [`agenda`], [`support`] | The activations, and what `logical` rules have asserted |
//! | [`upkeep`] | Sweeping stale tokens away, and keeping stamps from running out |
//! | [`shortcuts`] | Work that is left out where nobody can tell |

pub(crate) mod agenda;
pub(crate) mod network;
pub(crate) mod plan;
pub(crate) mod read;
pub(crate) mod shortcuts;
pub(crate) mod steps;
pub(crate) mod store;
pub(crate) mod support;
pub(crate) mod test;
#[cfg(test)]
#[cfg(feature = "eval")]
mod testing;
pub(crate) mod upkeep;

use self::agenda::{Activation, Agenda};
use self::network::alpha::AlphaMemory;
use self::network::join::Join;
use self::network::tree::Trees;
use self::plan::{Call, Plan};
use self::shortcuts::Shortcuts;
use self::steps::Steps;
use self::steps::group::GroupMemory;
use self::steps::negative::Found;
use self::store::Store;
use self::store::numbered::Numbered;
use self::store::token::TokenId;
use self::support::Supports;
use self::test::Failure;
use self::upkeep::Upkeep;
use crate::{Result, Value};

/// What the matcher needs of the engine that holds it.
///
/// A test may call any function of the program, which may read facts. So the steps borrow the host and not the
/// matcher, and reach the matcher anew after each call.
pub trait Host: Sized + 'static {
    fn matcher(&self) -> &Matcher<Self>;
    fn matcher_mut(&mut self) -> &mut Matcher<Self>;

    /// Applies a test that needs more than its arguments. It must not change working memory.
    fn call_test(&mut self, test: Call, arguments: &[Value]) -> Result<bool>;

    /// Computes a term of an index, which has no effects.
    fn call_term(&mut self, term: Call, arguments: &[Value]) -> Result<Value>;

    fn notify(&mut self, event: Event);
}

/// What the matcher tells its host, in the middle of a change.
pub enum Event {
    /// A test has ended in an error. The change goes on, so that the network stays whole.
    TestFailed(Failure),
    /// The numbered rule, which is [announced](network::join::End::is_announced), is about to be activated.
    Activating(usize),
    /// Such a rule, or one whose end join is linked, has been activated.
    Activated(Activation, i32),
    /// An activation with this salience is going, unfired. Only a linked end join can tell.
    Deactivated(Activation, i32),
    /// The change is taking long. The host may [suspend](Matcher::suspend) it.
    StillMatching,
    /// The same, and it must be suspended, as the stamps are running out.
    Exhausted,
}

pub struct Matcher<H> {
    pub(crate) store: Store,
    joins: Numbered<Join<H>>,
    memories: Numbered<AlphaMemory>,
    /// By the number of the memory, as far as the last that is a group's.
    groups: Numbered<GroupMemory>,
    trees: Trees,
    pub(crate) agenda: Agenda,
    pub(crate) supports: Supports,
    /// The joins other than positive ones that start a rule, oldest first, each with its one token.
    starts: Vec<(u32, TokenId)>,
    upkeep: Upkeep,
    pub(crate) shortcuts: Shortcuts,
    /// Whether an entity is being retracted, and so some entries are leaving.
    is_retracting: bool,
    is_suspended: bool,
    /// Whether every join is linked, so that activations can be watched as they go.
    pub(crate) links_all: bool,
    /// Buffers, kept to save allocating them.
    found: Vec<Found>,
    arguments: Vec<Value>,
}

/// Stands for no join, memory or node.
const NONE: u32 = u32::MAX;

impl<H: Host> Matcher<H> {
    /// No rule is in use until it is [attached](network::define::attach). Each instance comes with its joins.
    pub(crate) fn new(plan: &'static Plan, instances: &[(Steps<H>, &[u32])]) -> Self {
        let mut matcher = Self {
            store: Store::default(),
            joins: plan.joins.iter().map(|join| Join::new(join.into())).collect(),
            memories: plan.memories.iter().map(|memory| AlphaMemory::new(memory.into())).collect(),
            groups: Numbered::default(),
            trees: Trees::new(&plan.nodes),
            agenda: Agenda::default(),
            supports: Supports::default(),
            starts: Vec::new(),
            upkeep: Upkeep::default(),
            shortcuts: Shortcuts::default(),
            is_retracting: false,
            is_suspended: false,
            links_all: false,
            found: Vec::new(),
            arguments: Vec::new(),
        };
        for (steps, joins) in instances {
            joins.iter().for_each(|&join| matcher.joins[join].use_steps(*steps));
        }
        matcher
    }

    /// Forgets every entity, entry, token and activation at once, without the work of undoing matches.
    pub(crate) fn clear(&mut self) {
        let Store { tokens, entries, .. } = &self.store;
        // A large network is mostly empty, and a small one is quicker to go through than what it holds.
        if self.joins.len() <= tokens.places() + entries.places() {
            self.joins.iter_mut().for_each(Join::clear);
            self.memories.iter_mut().for_each(AlphaMemory::clear);
            self.groups.iter_mut().for_each(GroupMemory::clear);
        } else {
            for token in tokens.iter() {
                let Some(join) = self.joins.get_mut(token.join) else { continue };
                join.clear();
                if join.role.is_of_group() {
                    self.groups[join.memory].clear();
                }
            }
            for entry in entries.iter() {
                self.memories.get_mut(entry.memory).into_iter().for_each(AlphaMemory::clear);
            }
        }
        self.store.clear();
        self.agenda.clear();
        self.supports.clear();
        self.refile_shortcuts();
        self.found.clear();
        self.upkeep.start_over();
        self.is_retracting = false;
        self.starts.iter_mut().for_each(|(_, token)| *token = TokenId::NONE);
    }

    /// Makes every join ignore new matches, so that the change that is under way ends at once.
    pub(crate) fn suspend(&mut self) {
        self.is_suspended = true;
        self.joins.iter_mut().for_each(Join::suspend);
    }

    /// The matches are no longer those of the facts, so the matcher must be [cleared](Self::clear) too.
    pub(crate) fn resume(&mut self) {
        self.is_suspended = false;
        self.forget_shortcuts();
        self.joins.iter_mut().for_each(Join::resume);
    }
}
