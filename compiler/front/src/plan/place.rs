//! Decides what each entry keeps, and so turns locations into places that the runtime can index.
//!
//! An entry shares its fact's values unless a join reads a part of a multislot. It then keeps its own
//! copy of each part that is read, so that a join never has to work out where a field is.

use crate::language::patterns::{Boundary, Input, JoinKind, Length, Part, Place};

use super::layout::Layout;
use crate::ir::Table;
use crate::ir::rules::{Join, Location, Memory, Network, Node, NodeKind, Template, TemplateId, Test};

impl Layout {
    pub(super) fn finish(self, templates: &Table<TemplateId, Template>) -> Network {
        let is_flat = |node: u32| templates[self.nodes[node as usize].template].is_flat;
        let mut entries: Vec<_> = (self.memories.iter())
            .map(|(input, _)| EntryShape {
                is_flat: matches!(*input, Input::Pattern(node) if is_flat(node)),
                read: Vec::new(),
            })
            .collect();
        // The first round finds out what is read, and the second where that is.
        self.place_joins(&mut entries);
        self.place_keys(&mut entries);
        let (joins, keys) = (self.place_joins(&mut entries), self.place_keys(&mut entries));
        let memories = self.memories.iter().zip(entries).zip(keys).map(|((&(input, _), entry), key)| {
            Memory { input, captures: if entry.shares_fact() { Vec::new() } else { entry.read }, key }
        });
        Network {
            memories: memories.collect(),
            nodes: self.nodes.iter().map(|node| place_node(node, templates[node.template].is_flat)).collect(),
            joins,
            roots: self.roots.into_iter().collect(),
        }
    }

    fn place_keys(&self, entries: &mut [EntryShape]) -> Vec<Vec<u16>> {
        let keys = self.memories.iter().zip(entries);
        keys.map(|((_, key), entry)| key.iter().map(|&part| entry.offset(part)).collect()).collect()
    }

    fn place_joins(&self, entries: &mut [EntryShape]) -> Vec<Join<Place>> {
        let place_join = |join: &Join<Location>| {
            let mut line: Vec<_> =
                std::iter::successors(Some(join), |it| Some(&self.joins[it.parent? as usize])).collect();
            line.reverse();
            let mut place = |Location { position, part }| {
                let position = if position == Place::FACT { line.len() as u8 - 1 } else { position };
                match line.get(usize::from(position)).map(|join| join.kind) {
                    Some(JoinKind::Positive(memory) | JoinKind::Not(memory) | JoinKind::Exists(memory)) => {
                        Place(position, entries[memory as usize].offset(part))
                    }
                    _ => Place::UNBOUND,
                }
            };
            let key = join.key.iter().map(|&location| place(location)).collect();
            let (tests, after) =
                (Test::map_all(&join.tests, &mut place), Test::map_all(&join.after, &mut place));
            Join { parent: join.parent, kind: join.kind, key, tests, after, rule: join.rule }
        };
        self.joins.iter().map(place_join).collect()
    }
}

/// What joins read of the entries of one memory.
struct EntryShape {
    is_flat: bool,
    read: Vec<Part>,
}

impl EntryShape {
    fn shares_fact(&self) -> bool {
        self.read.iter().all(|part| matches!(part, Part::Slot(_)))
    }

    fn offset(&mut self, part: Part) -> u16 {
        let part = simplify(part, self.is_flat);
        let at = position_in(&mut self.read, part);
        match part {
            Part::Slot(slot) if self.shares_fact() => slot,
            _ => at,
        }
    }
}

/// Adds the part if it is not there.
fn position_in(parts: &mut Vec<Part>, part: Part) -> u16 {
    let at = parts.iter().position(|&other| other == part).unwrap_or_else(|| {
        parts.push(part);
        parts.len() - 1
    });
    at as u16
}

/// The slot that a part is, if it is a whole one.
fn simplify(part: Part, is_flat: bool) -> Part {
    match part {
        Part::Field(slot, Boundary::FromStart(at)) if is_flat => Part::Slot(slot + at),
        Part::Fields(slot, Boundary::FromStart(0), Boundary::FromEnd(0)) => Part::Slot(slot),
        _ => part,
    }
}

fn place_node(node: &Node<Location>, is_flat: bool) -> Node<Place> {
    let mut loads = Vec::new();
    let tests =
        Test::map_all(&node.tests, &mut |location: Location| match simplify(location.part, is_flat) {
            Part::Slot(slot) => Place(Place::FACT, slot),
            part => Place(Place::LOADED, 1 + position_in(&mut loads, part)),
        });
    let kind = match node.kind {
        NodeKind::Switch(part) => NodeKind::Switch(simplify(part, is_flat)),
        ref other => other.clone(),
    };
    let length = match node.length {
        Length::EndsAt(_, Boundary::FromStart(fields)) if is_flat => Length::Flat(fields),
        other => other,
    };
    Node {
        parent: node.parent,
        template: node.template,
        kind,
        length,
        loads,
        tests,
        memory: node.memory,
        seat: node.seat,
        rule: node.rule,
    }
}
