//! The shape of a Rete network: what the plan decides, and the runtime runs.
//!
//! A fact walks the *pattern tree* of its template. Each way in which it matches a pattern is an *entry* of
//! that pattern's *alpha memory*. A *join* pairs those entries with *tokens*, the matches of the patterns
//! before it, which wait in its *beta memory*.
//!
//! Nodes, memories and joins name each other by number. `C` is a constant and `F` a function, which the
//! compiler, the [encoding] and the runtime each hold in their own way.

pub mod encoding;
pub mod search;

use self::search::{Equality, KeyKind, Search};
use super::objects::Column;
use super::patterns::{Comparison, Length, Part, Place, Split};

#[derive(Clone, Debug, PartialEq)]
pub struct Network<C, F> {
    pub nodes: Vec<Node<C, F>>,
    pub memories: Vec<Memory>,
    pub joins: Vec<Join<C, F>>,
    pub rules: Vec<Rule>,
    /// By the number of the class, as far as the last that a pattern matches.
    pub classes: Vec<ClassPatterns>,
}

impl<C, F> Network<C, F> {
    pub const EMPTY: Self = Self {
        nodes: Vec::new(),
        memories: Vec::new(),
        joins: Vec::new(),
        rules: Vec::new(),
        classes: Vec::new(),
    };
}

/// One step in matching a fact against the patterns of its template.
#[derive(Clone, Debug, PartialEq)]
pub struct Node<C, F> {
    pub parent: Option<u32>,
    pub kind: NodeKind<C>,
    pub length: Length,
    pub tests: Vec<Test<C, F>>,
    pub order: SiblingOrder,
    /// The first rule to use it, which is blamed if a test fails with an error.
    pub rule: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind<C> {
    /// Where the facts of the numbered template start.
    Root(u32),
    Check,
    /// Goes on to the one child that is a branch for this part's value.
    Switch(Part),
    Branch(C),
    /// Tries each length of a multifield, in a slot that has several.
    Split(Split),
}

impl<C> NodeKind<C> {
    /// The same, with its literal in another form.
    pub fn map<D>(&self, translate: impl FnOnce(&C) -> D) -> NodeKind<D> {
        match *self {
            Self::Root(template) => NodeKind::Root(template),
            Self::Check => NodeKind::Check,
            Self::Switch(part) => NodeKind::Switch(part),
            Self::Branch(ref literal) => NodeKind::Branch(translate(literal)),
            Self::Split(split) => NodeKind::Split(split),
        }
    }
}

/// Where a node goes among its siblings when a rule first uses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SiblingOrder {
    First,
    /// The end of an object pattern. It goes first, and stays before all but later ends.
    ObjectEnd,
    /// A step of an object pattern: after those for the same column and field, or else after the ends.
    ObjectField(u16, u16),
}

impl SiblingOrder {
    /// How many of the siblings come before a new node.
    pub fn rank_among(self, siblings: impl Iterator<Item = Self> + Clone) -> usize {
        let after_last = |wanted| siblings.clone().zip(1..).filter(|it| it.0 == wanted).last().map(|it| it.1);
        match self {
            Self::First | Self::ObjectEnd => 0,
            Self::ObjectField(..) => after_last(self).or_else(|| after_last(Self::ObjectEnd)).unwrap_or(0),
        }
    }
}

/// An alpha memory: the right input of some joins.
#[derive(Clone, Debug, PartialEq)]
pub struct Memory {
    pub source: Source,
    /// The parts of a fact that its entry is filed under. A group's key is that of its joins.
    pub key: Vec<Part>,
    /// How many splits its pattern has.
    pub splits: u8,
}

/// What fills a memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The facts that get as far as this node.
    Pattern(u32),
    /// The matches of the patterns inside a `not`, `exists` or `forall`, from this [feed](JoinKind::Feed).
    Group(u32),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Join<C, F> {
    pub parent: Option<u32>,
    pub kind: JoinKind,
    /// What the key of its memory must equal; for an end join, the arguments of the actions.
    pub key: Vec<Place>,
    pub tests: Vec<Test<C, F>>,
    /// Must hold for a match to go on from a not, exists or test join.
    pub after: Vec<Test<C, F>>,
    /// The rule that an end join activates. For other joins, the first rule to use it.
    pub rule: u32,
    pub search: Search<C, F>,
}

impl<C, F> Join<C, F> {
    /// Those of its key, and those of its index that hold back no error while numbers are where it
    /// [needs them](search::Index::numbers_checked). It fills `position`, from a memory with the key `fact_key`.
    pub fn equalities(&self, position: u8, fact_key: &[Part]) -> Vec<Equality> {
        let same =
            |(&part, &earlier)| Equality { kind: KeyKind::Same, places: [Place { position, part }, earlier] };
        let index = self.search.index.iter().filter(|index| index.numbers_checked().is_some());
        fact_key.iter().zip(&self.key).map(same).chain(index.flat_map(|index| index.equalities())).collect()
    }
}

/// Where a variant holds one number, it is a memory's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum JoinKind {
    Positive(u32),
    Not(u32),
    Exists(u32),
    Test,
    /// Ends a group: makes each of its matches an entry.
    Feed(u32),
    /// Ends an alternative of a rule. `logical` is the number of positions that give logical support.
    End {
        complexity: u32,
        logical: u8,
    },
}

impl JoinKind {
    /// The memory on its right.
    pub fn right_input(self) -> Option<u32> {
        match self {
            Self::Positive(memory) | Self::Not(memory) | Self::Exists(memory) => Some(memory),
            Self::Test | Self::Feed(_) | Self::End { .. } => None,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rule {
    pub module: u32,
    pub line: u32,
    /// Unless it is computed.
    pub salience: i32,
    pub auto_focus: bool,
    /// Whether the facts that its actions assert wait, where they can, for a later change to overtake them.
    pub defers: bool,
    /// The end join of each alternative.
    pub ends: Vec<u32>,
}

/// How the instances of one class meet object patterns.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ClassPatterns {
    /// The values that the network reads, in rising order of their place in an entity.
    pub columns: Vec<(u16, Column)>,
    /// Each memory that an instance may enter, with the slots whose change makes it enter again.
    pub memories: Vec<(u32, Vec<u32>)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test<C, F> {
    /// `eq`, or with `false` `neq`.
    Same(bool, Place, Place),
    Is(bool, Place, C),
    Compare(Place, Comparison, Place),
    CompareTo(Place, Comparison, C),
    /// All the tests of some alternative hold.
    Any(Vec<Vec<Test<C, F>>>),
    Call(F, Vec<Place>),
}

/// Turns the constants and functions of a network from one form into another.
pub trait Translate<C, F> {
    type Constant;
    type Function;

    fn constant(&mut self, constant: &C) -> Self::Constant;
    fn function(&mut self, function: &F) -> Self::Function;

    fn test(&mut self, test: &Test<C, F>) -> Test<Self::Constant, Self::Function> {
        match *test {
            Test::Same(sense, left, right) => Test::Same(sense, left, right),
            Test::Is(sense, left, ref right) => Test::Is(sense, left, self.constant(right)),
            Test::Compare(left, how, right) => Test::Compare(left, how, right),
            Test::CompareTo(left, how, ref right) => Test::CompareTo(left, how, self.constant(right)),
            Test::Any(ref alternatives) => {
                Test::Any(alternatives.iter().map(|all| self.tests(all)).collect())
            }
            Test::Call(ref function, ref places) => Test::Call(self.function(function), places.clone()),
        }
    }

    fn tests(&mut self, tests: &[Test<C, F>]) -> Vec<Test<Self::Constant, Self::Function>> {
        tests.iter().map(|test| self.test(test)).collect()
    }

    fn node(&mut self, node: &Node<C, F>) -> Node<Self::Constant, Self::Function> {
        let &Node { parent, length, order, rule, .. } = node;
        let kind = node.kind.map(|literal| self.constant(literal));
        Node { parent, kind, length, tests: self.tests(&node.tests), order, rule }
    }

    fn join(&mut self, join: &Join<C, F>) -> Join<Self::Constant, Self::Function> {
        let &Join { parent, kind, rule, .. } = join;
        let (tests, after) = (self.tests(&join.tests), self.tests(&join.after));
        Join {
            parent,
            kind,
            key: join.key.clone(),
            tests,
            after,
            rule,
            search: search::translate(&join.search, self),
        }
    }

    fn network(&mut self, network: &Network<C, F>) -> Network<Self::Constant, Self::Function> {
        Network {
            nodes: network.nodes.iter().map(|node| self.node(node)).collect(),
            memories: network.memories.clone(),
            joins: network.joins.iter().map(|join| self.join(join)).collect(),
            rules: network.rules.clone(),
            classes: network.classes.clone(),
        }
    }
}

impl<C, F> Test<C, F> {
    /// Visits each test that is not made of others.
    pub fn each<'t>(tests: &'t [Self], visit: &mut impl FnMut(&'t Self)) {
        for test in tests {
            match test {
                Self::Any(alternatives) => alternatives.iter().for_each(|all| Self::each(all, visit)),
                _ => visit(test),
            }
        }
    }

    pub fn each_place(tests: &[Self], visit: &mut impl FnMut(Place)) {
        Self::each(tests, &mut |test| match *test {
            Self::Same(_, left, right) | Self::Compare(left, _, right) => {
                visit(left);
                visit(right);
            }
            Self::Is(_, place, _) | Self::CompareTo(place, ..) => visit(place),
            Self::Call(_, ref places) => places.iter().copied().for_each(&mut *visit),
            Self::Any(_) => {}
        });
    }

    /// Whether any of the tests calls a function that `picks` holds of.
    pub fn calls(tests: &[Self], picks: impl Fn(&F) -> bool) -> bool {
        let mut found = false;
        Self::each(tests, &mut |test| found |= matches!(test, Self::Call(function, _) if picks(function)));
        found
    }
}

/// How far the changes to a template's facts can be matched out of turn without anyone noticing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Deferral {
    /// A new fact can be matched later, if still before any change that does not overtake it.
    pub can_wait: bool,
    /// A fact can go before the facts that wait have been matched: it blocks nothing and supports nothing.
    pub can_overtake: bool,
}

impl Deferral {
    pub const FULL: Self = Self { can_wait: true, can_overtake: true };
    pub const NONE: Self = Self { can_wait: false, can_overtake: false };
}
