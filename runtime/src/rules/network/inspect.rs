//! Looking at the network, for `matches`, traces and late rules. None of it is quick.

use std::fmt::Write as _;

use super::group::Role;
use super::{Network, ROOT, TokenId};
use crate::context::Context;
use crate::rules::State;
use crate::rules::entity::EntityId;
use crate::rules::shape::JoinKind;

impl Network {
    /// What fills each position of a match.
    pub(in crate::rules) fn entities_of(&self, token: TokenId) -> Vec<Option<EntityId>> {
        let mut entities: Vec<_> = self.entities_backwards(token).collect();
        entities.reverse();
        entities
    }

    /// Newest first.
    pub(in crate::rules) fn tokens_at(&self, join: u32) -> Vec<TokenId> {
        let mut tokens = self.unsorted_tokens_at(join);
        tokens.sort_by_key(|&token| self.age(self.tokens[token].stamp));
        tokens
    }

    pub(super) fn age(&self, stamp: u32) -> u32 {
        self.last_stamp.wrapping_sub(stamp)
    }

    /// The one token of a positive join that starts a rule is the root.
    pub(super) fn unsorted_tokens_at(&self, join: u32) -> Vec<TokenId> {
        let state = &self.joins[join as usize];
        let parents = match (state.shape.parent, state.shape.kind) {
            (None, JoinKind::Positive(_)) => return vec![ROOT],
            (_, kind) if kind.right_input().is_some() && state.role == Role::None => {
                return state.tokens.tokens(&self.tokens);
            }
            (None, _) => vec![ROOT],
            (Some(parent), _) => self.unsorted_tokens_at(parent),
        };
        let children =
            |parent: TokenId| self.tokens.list(self.tokens[parent].first_child, |it| it.siblings.next);
        parents.into_iter().flat_map(children).filter(|&child| self.tokens[child].join == join).collect()
    }

    /// The owner of each entry of a pattern's memory.
    pub(super) fn entities_in(&self, memory: u32) -> Vec<EntityId> {
        self.entries_in(memory).map(|entry| self.entries[entry].owner).collect()
    }
}

impl State {
    /// As in `f-1,*,f-3`.
    pub(in crate::rules) fn describe_match(&self, token: TokenId) -> String {
        let positions = self.network.entities_of(token).into_iter();
        let names =
            positions.map(|entity| entity.map_or_else(|| "*".to_owned(), |entity| self.label(entity)));
        names.collect::<Vec<_>>().join(",")
    }
}

/// One part of what `matches` shows.
pub(crate) struct Section {
    pub(crate) kind: SectionKind,
    pub(crate) title: String,
    pub(crate) matches: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SectionKind {
    Pattern,
    Partial,
    Activations,
}

/// The patterns, counted from one, that a conditional element spans.
type Span = (usize, usize);

impl Context {
    pub(crate) fn matches(&mut self, rule: usize) -> Vec<Section> {
        let (ends, module) = (self.rules.rules[rule].ends.clone(), self.rules.rules[rule].module);
        let mut all = Vec::new();
        for &end in ends.iter() {
            let (mut patterns, mut partial) = (Vec::new(), Vec::new());
            self.rules.survey(end, &mut Vec::new(), &mut patterns, &mut partial);
            all.extend(patterns.into_iter().chain(partial));
        }
        let activations = self.activations_in(module).into_iter();
        let activations = activations.filter(|&token| self.rules.network.end_of(token).rule == rule);
        let matches = activations.map(|token| self.rules.describe_match(token)).collect();
        all.push(Section { kind: SectionKind::Activations, title: "Activations".into(), matches });
        all
    }
}

impl State {
    /// Describes the joins between the elements in `spans` and `last`, which is an end join or a feed.
    fn survey(
        &mut self,
        last: u32,
        spans: &mut Vec<Span>,
        patterns: &mut Vec<Section>,
        partial: &mut Vec<Section>,
    ) {
        let parent = |&join: &u32| self.network.joins[join as usize].shape.parent;
        let mut joins: Vec<u32> = std::iter::successors(Some(last), parent).collect();
        joins.reverse();
        for pair in joins[spans.len()..].windows(2) {
            let (kind, feed) =
                (self.network.joins[pair[0] as usize].shape.kind, self.network.feed_of(pair[0]));
            let number = patterns.len() + 1;
            let passed = self.tokens_in_scan_order(pair[1]);
            let passed: Vec<_> = passed.into_iter().map(|token| self.describe_match(token)).collect();
            if let Some(feed) = feed {
                self.survey(feed, &mut spans.clone(), patterns, partial);
            } else {
                let matches =
                    kind.right_input().map_or_else(|| passed.clone(), |it| self.describe_memory(it));
                patterns.push(Section {
                    kind: SectionKind::Pattern,
                    title: format!("Pattern {number}"),
                    matches,
                });
            }
            spans.push((number, patterns.len()));
            if spans.len() > 1 || feed.is_some() {
                partial.push(Section { kind: SectionKind::Partial, title: title_of(spans), matches: passed });
            }
        }
    }

    fn describe_memory(&self, memory: u32) -> Vec<String> {
        let mut owners = self.network.entities_in(memory);
        owners.sort_by_key(|&entity| self.entities.all[entity].time_tag);
        owners.into_iter().map(|entity| self.label(entity)).collect()
    }
}

/// As in `CEs 1 - 3`, or with a group in `CEs 1 (P1) , 2 (P2 - P3)`.
fn title_of(spans: &[Span]) -> String {
    let is_single = |span: &Span| span.0 == span.1;
    if spans.iter().all(is_single) {
        return format!("CEs 1 - {}", spans.len());
    }
    let (mut title, mut number) = ("CEs".to_owned(), 1);
    for run in spans.chunk_by(|left, right| is_single(left) && is_single(right)) {
        let (start, end) = (run[0].0, run[run.len() - 1].1);
        let separator = if number == 1 { "" } else { " ," };
        let _ = match run {
            [span] if is_single(span) => write!(title, "{separator} {number} (P{start})"),
            [_] => write!(title, "{separator} {number} (P{start} - P{end})"),
            _ => write!(title, "{separator} {number} (P{start}) - {} (P{end})", number + run.len() - 1),
        };
        number += run.len();
    }
    title
}
