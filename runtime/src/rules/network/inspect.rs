//! Looking at the network without changing it: for `matches`, traces and late rules. None of it is quick.

use std::fmt::Write as _;

use super::{JoinState, Network, TokenId};
use crate::context::Context;
use crate::rules::State;
use crate::rules::entity::EntityId;

impl Network {
    /// What fills each position of a match.
    pub(in crate::rules) fn entities_of(&self, token: TokenId) -> Vec<Option<EntityId>> {
        let mut entities: Vec<_> = self.entities_backwards(token).collect();
        entities.reverse();
        entities
    }

    /// Where the values of each position start.
    pub(super) fn starts(&self, token: TokenId) -> Vec<u32> {
        let mut starts: Vec<_> = self.ancestry(token).map(|token| token.start).collect();
        starts.reverse();
        starts
    }

    /// Newest first.
    pub(in crate::rules) fn tokens_at(&self, join: u32) -> Vec<TokenId> {
        let mut tokens: Vec<_> =
            self.tokens.iter().filter(|(_, it)| it.join == join).map(|(id, _)| id).collect();
        tokens.sort_by_key(|&token| self.last_stamp.wrapping_sub(self.tokens[token].stamp));
        tokens
    }

    /// The owner of each entry of a pattern's memory.
    pub(super) fn entities_in(&self, memory: u32) -> Vec<EntityId> {
        let buckets = self.memories[memory as usize].buckets().map(|bucket| self.buckets.oldest(bucket));
        let entries = buckets.flat_map(|oldest| self.entries.list(oldest, |entry| entry.in_bucket.next));
        entries.map(|entry| self.entries[entry].owner()).collect()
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
    pub(crate) fn matches(&self, rule: usize) -> Vec<Section> {
        let shape = &self.program.rulebase.rules[rule];
        let mut all = Vec::new();
        for &end in shape.ends {
            let (mut patterns, mut partial) = (Vec::new(), Vec::new());
            self.survey(end, &mut Vec::new(), &mut patterns, &mut partial);
            all.extend(patterns.into_iter().chain(partial));
        }
        let activations = self.activations_in(shape.module).into_iter();
        let activations = activations.filter(|&token| self.rules.network.end_of(token).rule == rule);
        let matches = activations.map(|token| self.rules.describe_match(token)).collect();
        all.push(Section { kind: SectionKind::Activations, title: "Activations".into(), matches });
        all
    }

    /// Describes the joins between the elements in `spans` and `last`, which is an end join or a feed.
    fn survey(
        &self,
        last: u32,
        spans: &mut Vec<Span>,
        patterns: &mut Vec<Section>,
        partial: &mut Vec<Section>,
    ) {
        let State { network, entities, .. } = &self.rules;
        let parent = |&join: &u32| network.joins[join as usize].shape.parent;
        let mut joins: Vec<u32> = std::iter::successors(Some(last), parent).collect();
        joins.reverse();
        for pair in joins[spans.len()..].windows(2) {
            let JoinState { shape, position, is_group, .. } = network.joins[pair[0] as usize];
            let number = patterns.len() + 1;
            let passed =
                || self.tokens_in_scan_order(pair[1]).into_iter().map(|it| self.rules.describe_match(it));
            let title = format!("Pattern {number}");
            match shape.right_input().map(|memory| (memory, network.memories[memory as usize].shape.feed())) {
                Some((_, Some(feed))) => self.survey(feed, &mut spans.clone(), patterns, partial),
                Some((memory, None)) => {
                    let mut owners = network.entities_in(memory);
                    owners.sort_by_key(|&entity| entities.all[entity].time_tag);
                    let matches = owners.into_iter().map(|entity| self.rules.label(entity)).collect();
                    patterns.push(Section { kind: SectionKind::Pattern, title, matches });
                }
                None => {
                    patterns.push(Section { kind: SectionKind::Pattern, title, matches: passed().collect() })
                }
            }
            spans.push((number, patterns.len()));
            if position > 0 || is_group {
                partial.push(Section {
                    kind: SectionKind::Partial,
                    title: title_of(spans),
                    matches: passed().collect(),
                });
            }
        }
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
