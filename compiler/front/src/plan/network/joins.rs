//! Planning the joins.

use super::{Builder, Join, Test};
use crate::ir::left_side::{Alternative, Condition, Input, Path, Planned, Quantifier, Shape};
use crate::ir::rules::{self, RuleId};
use crate::ir::{Id as _, Program};
use crate::language::network::search::Search;
use crate::language::network::{JoinKind, Memory, Source};
use crate::language::patterns::{Boundary, Length, Part, Place};

#[derive(PartialEq, Eq, Hash)]
pub(super) struct JoinIdentity {
    parent: Option<u32>,
    quantifier: Quantifier,
    right: Right,
    key: Vec<Place>,
    conditions: Vec<Shape>,
    after: Vec<Shape>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Right {
    Nothing,
    Memory(u32),
    /// A group, by its last inner join.
    Join(u32),
}

pub(super) fn shapes(conditions: &[Condition]) -> Vec<Shape> {
    conditions.iter().map(|condition| condition.shape.clone()).collect()
}

/// Turns the parts that the checker speaks of into those that the runtime reads.
///
/// To the checker, an ordered fact has one multislot. The runtime keeps its fields as if they were slots.
#[derive(Clone, Default)]
pub(super) struct Lowering {
    /// For each position so far, whether it holds an ordered fact.
    is_ordered: Vec<bool>,
    /// What the position of the pattern in hand becomes.
    own: u8,
}

impl Lowering {
    pub fn of_pattern(program: &Program, path: &Path) -> Self {
        Self { is_ordered: vec![is_ordered(program, path)], own: Place::FACT }
    }

    fn push(&mut self, is_ordered: bool) {
        self.own = self.is_ordered.len() as u8;
        self.is_ordered.push(is_ordered);
    }

    pub fn slot(&self, slot: u16) -> u16 {
        if self.is_ordered.last() == Some(&true) { Part::ORDERED } else { slot }
    }

    pub fn own_part(&self, part: Part) -> Part {
        self.lower(Place { position: Place::FACT, part }).part
    }

    pub fn length(&self, length: Length) -> Length {
        match length {
            Length::Any => Length::Any,
            Length::AtLeast(slot, fields) => Length::AtLeast(self.slot(slot), fields),
            Length::EndsAt(slot, end) => Length::EndsAt(self.slot(slot), end),
        }
    }

    pub fn conditions(&self, conditions: &[Condition]) -> Vec<Test> {
        conditions.iter().flat_map(|condition| self.tests(&condition.tests)).collect()
    }

    fn tests(&self, tests: &[rules::Test<Place>]) -> Vec<Test> {
        let lower = |test: &rules::Test<Place>| match test.clone() {
            rules::Test::Same(sense, left, right) => Test::Same(sense, self.lower(left), self.lower(right)),
            rules::Test::Is(sense, left, right) => Test::Is(sense, self.lower(left), right),
            rules::Test::Compare(left, how, right) => Test::Compare(self.lower(left), how, self.lower(right)),
            rules::Test::CompareTo(left, how, right) => Test::CompareTo(self.lower(left), how, right),
            rules::Test::Any(alternatives) => {
                Test::Any(alternatives.iter().map(|all| self.tests(all)).collect())
            }
            rules::Test::Call(function, places) => Test::Call(function, self.places(&places)),
        };
        tests.iter().map(lower).collect()
    }

    fn places(&self, places: &[Place]) -> Vec<Place> {
        places.iter().map(|&place| self.lower(place)).collect()
    }

    fn lower(&self, Place { position, part }: Place) -> Place {
        let is_own = position == Place::FACT;
        let is_ordered =
            if is_own { self.is_ordered.last() } else { self.is_ordered.get(usize::from(position)) };
        let part = match (part, is_ordered == Some(&true)) {
            (Part::Field(_, Boundary::FromStart(at)), true) => Part::Slot(1 + at),
            (Part::Field(_, start), true) => Part::Field(Part::ORDERED, start),
            (Part::Fields(_, start, end), true) => Part::Fields(Part::ORDERED, start, end),
            (Part::Fields(slot, Boundary::FromStart(0), Boundary::FromEnd(0)), false) => Part::Slot(slot),
            _ => part,
        };
        Place { position: if is_own { self.own } else { position }, part }
    }
}

fn is_ordered(program: &Program, path: &Path) -> bool {
    program.rulebase.templates[path.template].slots.is_none()
}

/// The joins of an alternative so far.
#[derive(Clone)]
struct Chain<'p> {
    program: &'p Program,
    rule: RuleId,
    last: Option<u32>,
    lowering: Lowering,
}

impl Builder {
    /// Gives its end join.
    pub(super) fn add_alternative(
        &mut self,
        program: &Program,
        rule: RuleId,
        alternative: &Alternative,
    ) -> u32 {
        let mut chain = Chain { program, rule, last: None, lowering: Lowering::default() };
        let (logical, others) = alternative.joins.split_at(alternative.logical.into());
        for join in logical {
            self.extend(&mut chain, join, None);
        }
        for (at, join) in others.iter().enumerate() {
            if at > 0 || logical.is_empty() {
                self.extend(&mut chain, join, None);
                continue;
            }
            let before = chain.clone();
            let mut holder = self.extend(&mut chain, join, None);
            // CLIPS does not let a join begin to hold logical support once it has tokens.
            let is_old = !self.added.joins.contains(&holder);
            if is_old && !self.holds_support[holder as usize] && holds_without_facts(logical) {
                self.joins.stop_sharing(holder);
                chain = before;
                holder = self.extend(&mut chain, join, None);
            }
            self.holds_support[holder as usize] = true;
        }
        let kind = JoinKind::End { complexity: alternative.complexity, logical: alternative.logical };
        let end = self.add_join(None, chain.join(kind, &alternative.arguments));
        self.joins.retain(end);
        end
    }

    /// Finds or makes the next join of a chain. `group_key` is the key of the group that it is the first inside.
    fn extend(&mut self, chain: &mut Chain<'_>, join: &Planned, group_key: Option<&[Place]>) -> u32 {
        let (mut key, mut inside) = (join.key.clone(), None);
        let right = match &join.input {
            Input::None => Right::Nothing,
            Input::Pattern(path) => Right::Memory(self.add_pattern(chain.program, chain.rule, path)),
            Input::Group(joins) => {
                match group_key {
                    Some(outer) => key = outer.to_vec(),
                    None => outer_variables(joins, chain.lowering.is_ordered.len() as u8, &mut key),
                }
                let inner = inside.insert(chain.clone());
                for (at, join) in joins.iter().enumerate() {
                    self.extend(inner, join, (at == 0).then_some(&key));
                }
                inner.last.map_or(Right::Nothing, Right::Join)
            }
        };
        chain.lowering.push(matches!(&join.input, Input::Pattern(path) if is_ordered(chain.program, path)));
        let starts_with_test =
            matches!(&join.input, Input::Group(joins) if matches!(joins[0].input, Input::None));
        let (parent, conditions, after) = (chain.last, shapes(&join.conditions), shapes(&join.after));
        let identity = JoinIdentity { parent, quantifier: join.quantifier, right, key, conditions, after };
        let is_shared = parent.is_some() || !starts_with_test;
        let number = self.joins.find(&identity).filter(|_| is_shared).unwrap_or_else(|| {
            let memory = match right {
                Right::Memory(memory) => Some(memory),
                _ => inside.map(|inner| self.add_feed(&inner, &identity.key)),
            };
            let kind = match join.quantifier {
                Quantifier::Each => JoinKind::Positive,
                Quantifier::Not => JoinKind::Not,
                Quantifier::Exists => JoinKind::Exists,
            };
            let new = Join {
                tests: chain.lowering.conditions(&join.conditions),
                after: chain.lowering.conditions(&join.after),
                ..chain.join(memory.map_or(JoinKind::Test, kind), &identity.key)
            };
            self.add_join(is_shared.then_some(identity), new)
        });
        *chain.last.insert(number)
    }

    /// A memory for the matches of a group.
    fn add_feed(&mut self, inner: &Chain<'_>, key: &[Place]) -> u32 {
        let feed = self.add_join(None, inner.join(JoinKind::Feed(self.memories.next()), key));
        self.joins.retain(feed);
        self.add_memory(None, Memory { source: Source::Group(feed), key: Vec::new(), splits: 0 })
    }

    fn add_join(&mut self, identity: Option<JoinIdentity>, join: Join) -> u32 {
        join.parent.into_iter().for_each(|parent| self.joins.retain(parent));
        join.kind.right_input().into_iter().for_each(|memory| self.memories.retain(memory));
        let number = self.joins.insert(identity, &mut self.network.joins, join);
        self.holds_support.resize(self.network.joins.len(), false);
        self.holds_support[number as usize] = false;
        self.added.joins.push(number);
        number
    }
}

impl Chain<'_> {
    /// The next join, without tests.
    fn join(&self, kind: JoinKind, key: &[Place]) -> Join {
        Join {
            parent: self.last,
            kind,
            key: self.lowering.places(key),
            tests: Vec::new(),
            after: Vec::new(),
            rule: self.rule.index() as u32,
            search: Search::PLAIN,
        }
    }
}

/// Whether some joins pass a match on while there are no facts, if their tests hold.
fn holds_without_facts(joins: &[Planned]) -> bool {
    joins.iter().all(|join| {
        let has_match = match &join.input {
            Input::None => true,
            Input::Pattern(_) => false,
            Input::Group(inner) => holds_without_facts(inner),
        };
        has_match != (join.quantifier == Quantifier::Not)
    })
}

/// Adds to `key` the places before `position` that the inside of a group reads.
fn outer_variables(joins: &[Planned], position: u8, key: &mut Vec<Place>) {
    const { assert!(Place::FACT as usize >= Place::POSITIONS) };
    for join in joins {
        if let Input::Group(inner) = &join.input {
            outer_variables(inner, position, key);
        }
        for condition in join.conditions.iter().chain(&join.after) {
            condition.shape.each_location(&mut |place| {
                if place.position < position && !key.contains(&place) {
                    key.push(place);
                }
            });
        }
    }
}
