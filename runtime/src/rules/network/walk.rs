//! Taking a fact along a route, into the memories of the patterns that it matches.

use super::Network;
use super::parts::{Mark, Parts, decide};
use super::route::{Action, Routes, Step};
use crate::Value;
use crate::context::Context;
use crate::rules::State;
use crate::rules::blocks::Block;
use crate::rules::entity::EntityId;
use crate::rules::shape::{Length, Node, Place, Split, Test};

impl Context {
    /// Makes every match that a new fact takes part in.
    #[inline(always)]
    pub(in crate::rules) fn match_fact(&mut self, fact: EntityId, root: u32) {
        let first = self.rules.network.route(root);
        self.walk(first, fact);
    }

    /// Makes the matches that an entity takes part in through some memories.
    pub(crate) fn match_only(&mut self, entity: EntityId, root: u32, memories: &[u32]) {
        let first = self.rules.network.route_to(root, memories);
        self.walk(first, entity);
    }

    #[inline(never)]
    fn walk(&mut self, mut next: u32, fact: EntityId) {
        let block = self.rules.take_in_hand(fact);
        while let Some(step) = self.rules.advance(next, block) {
            next = step.on_pass;
            match step.action {
                Action::Open { bucket, first_successor } => {
                    self.open(bucket, first_successor, fact, block.start)
                }
                Action::Remember(memory) => self.add_entry(memory, fact, block.start),
                Action::Capture(memory) => self.capture(memory, fact),
                Action::Test { test, node, on_error } => {
                    let on_fail = step.on_fail;
                    next = self
                        .test_in_full(test, node, fact)
                        .map_or(on_error, |holds| if holds { next } else { on_fail });
                }
                _ => {}
            }
        }
    }

    #[inline(never)]
    fn capture(&mut self, memory: u32, fact: EntityId) {
        let captures = self.rules.network.memories[memory as usize].shape.captures;
        let block = self.rules.entities.values.allocate(captures.len());
        self.rules.copy_parts(captures, block.start as usize);
        self.add_entry(memory, fact, block.start);
    }

    /// None after an error, which is kept for the end of the change.
    #[inline(never)]
    #[cfg_attr(not(feature = "objects"), expect(unused_variables, reason = "only instances are excused"))]
    fn test_in_full(&mut self, test: &'static Test, node: &Node, entity: EntityId) -> Option<bool> {
        let error = match self.one_holds(test, node.loads) {
            Ok(holds) => return Some(holds),
            Err(error) => error,
        };
        self.fail_in(node.rule, error);
        #[cfg(feature = "objects")]
        self.excuse_instance(entity);
        None
    }
}

impl State {
    #[inline(always)]
    fn take_in_hand(&mut self, fact: EntityId) -> Block {
        let block = self.entities.all[fact].block;
        self.network.row[usize::from(Place::FACT)] = block.start;
        block
    }

    /// Follows a route up to the first step that changes the network or runs the program's code.
    #[inline(always)]
    fn advance(&mut self, mut next: u32, fact: Block) -> Option<&Step> {
        let Network { routes: Routes { steps, switches, .. }, marks, .. } = &mut self.network;
        let values = &self.entities.values.all()[fact.start as usize..];
        loop {
            let (step, parts) = (pass_bands(steps, next, values)?, Parts { values, marks });
            let passes = match step.action {
                Action::FieldIs { slot, start, words } => parts.field(slot, start).words() == words,
                Action::FieldsAgree { slot, starts } => {
                    let [left, right] = parts.two_fields(slot, starts);
                    left == right
                }
                Action::FieldsCompare { slot, starts, comparison, on_other_kind } => {
                    let [left, right] = parts.two_fields(slot, starts);
                    let (Some(left), Some(right)) = (left.as_integer(), right.as_integer()) else {
                        next = on_other_kind;
                        continue;
                    };
                    comparison.admits(left.cmp(&right))
                }
                Action::Switch { part, table } => {
                    let found = switches[table as usize].find(std::iter::once(parts.single(part)));
                    next = found.map_or(step.on_fail, |first| first.wrapping_sub(Routes::BIAS));
                    continue;
                }
                Action::Length(length) => has_length(parts, fact, length),
                Action::Split { split, is_shortest_first } => {
                    let mark = first_mark(parts, split, is_shortest_first);
                    mark.inspect(|&mark| marks[usize::from(split.number)] = mark).is_some()
                }
                Action::Retry(split) => marks[usize::from(split)].move_on(),
                Action::Test { test: Test::Call(..), .. } => return Some(step),
                Action::Test { test, node, .. } => match decide(test, node, values, marks) {
                    Some(holds) => holds,
                    None => return Some(step),
                },
                _ => return Some(step),
            };
            next = if passes { step.on_pass } else { step.on_fail };
        }
    }

    /// Lists the memories that a fact would enter, in order.
    /// None unless comparisons decide that, and its entries would share it.
    pub(super) fn list_memories(&mut self, fact: EntityId, root: u32, memories: &mut Vec<u32>) -> Option<()> {
        let (block, mut next) = (self.take_in_hand(fact), self.network.route(root));
        while let Some(&Step { action, on_pass, .. }) = self.advance(next, block) {
            memories.push(match action {
                Action::Open { bucket, .. } => self.network.buckets.memory(bucket),
                Action::Remember(memory) => memory,
                _ => return None,
            });
            next = on_pass;
        }
        Some(())
    }
}

/// The first step from `next` on that is not a [`Action::SlotWithin`]. Those get a tight loop of their own.
#[inline(always)]
fn pass_bands<'a>(steps: &'a [Step], next: u32, values: &[Value]) -> Option<&'a Step> {
    let mut step = steps.get(next as usize)?;
    while let Action::SlotWithin { slot, band, on_other_head } = step.action {
        let (head, payload) = values[usize::from(slot)].words();
        let on_same_head = if band.has_payload(payload) { step.on_pass } else { step.on_fail };
        step = steps.get(if head == band.head { on_same_head } else { on_other_head } as usize)?;
    }
    Some(step)
}

impl Mark {
    /// Tells whether there was another length to try.
    #[inline(always)]
    fn move_on(&mut self) -> bool {
        let direction = self.last.cmp(&self.now);
        self.now = self.now.wrapping_add_signed(direction as i32);
        direction.is_ne()
    }
}

/// None if the multislot is too short for any length.
#[inline(always)]
fn first_mark(parts: Parts<'_>, split: Split, is_shortest_first: bool) -> Option<Mark> {
    let len = parts.slot(split.slot).fields().len();
    let start = parts.boundary(split.start, len) as u32;
    let longest = (len as u32).checked_sub(split.reserved.into()).filter(|&longest| longest >= start)?;
    let shortest = if split.takes_rest { longest } else { start };
    Some(if is_shortest_first {
        Mark { now: shortest, last: longest }
    } else {
        Mark { now: longest, last: shortest }
    })
}

#[inline(always)]
fn has_length(parts: Parts<'_>, fact: Block, length: Length) -> bool {
    match length {
        Length::Any => true,
        Length::Flat(fields) => {
            let slots = &parts.values[1..fact.len as usize];
            slots.len() == usize::from(fields) && slots.first().and_then(Value::as_multifield).is_none()
        }
        Length::AtLeast(slot, fields) => parts.slot(slot).fields().len() >= usize::from(fields),
        Length::EndsAt(slot, end) => {
            let len = parts.slot(slot).fields().len();
            parts.boundary(end, len) == len
        }
    }
}
