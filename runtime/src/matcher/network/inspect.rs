//! Looking at the network, for `matches`, traces and late rules. None of it is quick.

use std::fmt::Write as _;

use super::join::Role;
use crate::matcher::store::entity::EntityId;
use crate::matcher::store::token::{Partial, TokenId};
use crate::matcher::{Host, Matcher};

/// What fills each position of a match. None stands for a `*`.
pub(crate) type Entities = Vec<Option<EntityId>>;

/// What `matches` shows of one alternative of a rule.
#[derive(Default)]
pub(crate) struct Survey {
    /// The matches of each pattern alone.
    pub(crate) patterns: Vec<Vec<Entities>>,
    /// Those of ever more of the patterns, each list with its title.
    pub(crate) partial: Vec<(String, Vec<Entities>)>,
}

/// The patterns, counted from one, that a conditional element spans.
type Span = (usize, usize);

impl<H: Host> Matcher<H> {
    /// For a match that has arrived at the numbered join.
    pub(crate) fn entities_of(&self, partial: Partial, join: u32) -> Entities {
        let entries = self.store.entries_backwards(partial, self.joins[join].position);
        let mut entities: Entities = entries.map(|entry| self.store.owner(entry)).collect();
        entities.reverse();
        entities
    }

    /// The same for the match in hand.
    pub(crate) fn entities_in_hand(&self, join: u32) -> Entities {
        self.store.hand[..self.joins[join].position.into()]
            .iter()
            .map(|held| self.store.owner(held.entry))
            .collect()
    }

    /// The rule that an end join activates.
    #[inline(always)]
    pub(crate) fn rule_of(&self, end: u32) -> usize {
        self.joins[end].end.rule as usize
    }

    /// Those that are not stale, newest first.
    pub(crate) fn tokens_at(&self, join: u32) -> Vec<TokenId> {
        let mut tokens = self.all_tokens_at(join);
        tokens.retain(|&token| self.store.is_token_current(token));
        tokens
    }

    /// Newest first.
    pub(super) fn all_tokens_at(&self, number: u32) -> Vec<TokenId> {
        let (join, store) = (&self.joins[number], &self.store);
        let chain = |first| store.tokens.list(first, |token| token.in_chain.next);
        let mut tokens = match join.role {
            Role::Group => self.groups[join.memory].outer_matches(store),
            Role::Feed => self.groups[join.memory].inner_matches(store),
            _ => join.tokens.heads().flat_map(chain).collect(),
        };
        if join.role == Role::Negative {
            let blocked = self
                .entries_in(join.memory)
                .into_iter()
                .flat_map(|entry| chain(store.entries[entry].first_blocked));
            tokens.extend(blocked.filter(|&token| store.tokens[token].join == number));
        }
        tokens.sort_by_key(|&token| std::cmp::Reverse(store.tokens[token].born));
        tokens
    }

    pub(crate) fn survey(&mut self, end: u32) -> Survey {
        let mut survey = Survey::default();
        self.survey_line(end, &mut Vec::new(), &mut survey);
        survey
    }

    /// Adds the joins between the elements in `spans` and `last`, which is an end join or a feed.
    fn survey_line(&mut self, last: u32, spans: &mut Vec<Span>, survey: &mut Survey) {
        let mut joins: Vec<u32> = std::iter::successors(Some(last), |&join| self.parent_of(join)).collect();
        joins.reverse();
        for pair in joins[spans.len()..].windows(2) {
            let plan = &self.joins[pair[0]].plan;
            let (memory, feed, number) =
                (plan.shape.kind.right_input(), plan.feed, survey.patterns.len() + 1);
            let passed = self.matches_in_scan_order(pair[1]);
            let passed: Vec<_> =
                passed.into_iter().map(|partial| self.entities_of(partial, pair[1])).collect();
            match feed {
                Some(feed) => self.survey_line(feed, &mut spans.clone(), survey),
                None => {
                    survey.patterns.push(memory.map_or_else(|| passed.clone(), |it| self.entities_in(it)))
                }
            }
            spans.push((number, survey.patterns.len()));
            if spans.len() > 1 || feed.is_some() {
                survey.partial.push((title_of(spans), passed));
            }
        }
    }

    /// The owner of each entry of a memory, oldest first.
    fn entities_in(&self, memory: u32) -> Vec<Entities> {
        let mut entries: Vec<_> =
            self.entries_in(memory).into_iter().map(|entry| &self.store.entries[entry]).collect();
        entries.sort_by_key(|entry| (self.store.entities.time_tag(entry.owner), entry.stamp));
        entries.into_iter().map(|entry| vec![Some(entry.owner)]).collect()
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
