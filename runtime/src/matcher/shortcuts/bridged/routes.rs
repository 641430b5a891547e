//! The order in which a bridge looks up the parts of a match, starting from each of them.

use crate::index::key::KeyMaker;
use crate::index::{Index, Keys};
use crate::matcher::network::join::Role;
use crate::matcher::plan::{Equality, KeyKind, LONGEST_BRIDGE, Place};
use crate::matcher::read::Match;
use crate::matcher::shortcuts::Among;
use crate::matcher::shortcuts::watch::Needs;
use crate::matcher::{Host, Matcher};

/// Places, each with the kind of equality that it is in.
type Key = Vec<(KeyKind, Place)>;

/// The entries of a join, or the tokens at the first join of the bridge, by some of their values.
pub(super) struct Table {
    pub(super) join: u32,
    pub(super) among: Among,
    pub(super) key: Key,
    pub(super) index: Index,
}

/// One look-up, by values of what has been found so far.
pub(super) struct Hop {
    pub(super) table: usize,
    pub(super) key: Key,
}

/// The way to a join that links the product.
pub(super) struct Link {
    /// From the first join of the bridge to that one.
    pub(super) path: Vec<u32>,
    /// From a new token, and then from a new entry at each join of the path.
    routes: Vec<Vec<Hop>>,
}

impl Link {
    pub(super) fn join(&self) -> u32 {
        self.path[self.path.len() - 1]
    }

    /// For a newcomer that would search one of the memories of a join.
    pub(super) fn route_from(&self, join: u32, searches: Among) -> Option<&[Hop]> {
        let at = self.path.iter().position(|&other| other == join)?;
        Some(&self.routes[if searches == Among::Entries { 0 } else { 1 + at }])
    }
}

/// None for `nan`, which equals nothing.
pub(super) fn key(in_hand: Match<'_>, places: &Key) -> Option<Keys> {
    let mut maker = KeyMaker::new(0);
    for &(kind, place) in places {
        let value = in_hand.read(place);
        if kind == KeyKind::Number { maker.add_number(&value)? } else { maker.add(&value) }
    }
    Some(maker.finish())
}

impl<H: Host> Matcher<H> {
    /// The ways from a join to those that link its product, if every way leads to one.
    pub(crate) fn paths_to_links(&self, first: u32) -> Option<Vec<Vec<u32>>> {
        let (mut paths, mut pending) = (Vec::new(), vec![vec![first]]);
        while let Some(path) = pending.pop() {
            let (number, distance) = (path[path.len() - 1], path.len() as u8 - 1);
            let join = &self.joins[number];
            if join.role != Role::Positive || join.is_linked || distance > LONGEST_BRIDGE {
                return None;
            }
            if join.plan.shape.search.bridges >> distance & 1 != 0 {
                paths.push(path);
            } else {
                join.plan.numbers_needed()?;
                pending.extend(self.successors(number).map(|successor| [&path[..], &[successor]].concat()));
            }
        }
        Some(paths)
    }

    /// Adds the tables that it needs, and what must be watched.
    pub(super) fn plan_link(&self, path: Vec<u32>, tables: &mut Vec<Table>, needs: &mut Needs) -> Link {
        let mut equalities = Vec::new();
        for (at, &number) in path.iter().enumerate() {
            let (plan, position) = (&self.joins[number].plan, self.joins[number].position);
            let of_index = plan.shape.search.index.as_ref().and_then(|index| index.numbers_checked());
            let of_tests = plan.numbers_needed().filter(|_| at + 1 < path.len());
            self.add_needs(
                needs,
                number,
                &[&of_index.unwrap_or_default(), of_tests.unwrap_or_default()].concat(),
            );
            equalities.extend(plan.shape.equalities(position, &plan.fact_key));
        }
        let routes =
            (0..=path.len()).map(|start| self.plan_route(&path, &equalities, start, tables)).collect();
        Link { path, routes }
    }

    /// The parts of a match are numbered as [`Link::routes`] are. Next always comes the one that the most equalities
    /// tie to those before, and of such the latest.
    fn plan_route(
        &self,
        path: &[u32],
        equalities: &[Equality],
        start: usize,
        tables: &mut Vec<Table>,
    ) -> Vec<Hop> {
        let part_of =
            |place: Place| usize::from((place.position + 1).saturating_sub(self.joins[path[0]].position));
        let (mut found, mut route) = (vec![start], Vec::new());
        loop {
            let ties = |part: usize| -> (Key, Key) {
                let both_ways = equalities.iter().flat_map(|&Equality { kind, places: [left, right] }| {
                    [((kind, left), (kind, right)), ((kind, right), (kind, left))]
                });
                both_ways
                    .filter(|(own, other)| part_of(own.1) == part && found.contains(&part_of(other.1)))
                    .unzip()
            };
            let others = (0..=path.len()).filter(|part| !found.contains(part));
            let Some(part) = others.max_by_key(|&part| ties(part).0.len()) else { return route };
            let ((own, key), join) = (ties(part), path[part.saturating_sub(1)]);
            let among = if part == 0 { Among::Tokens } else { Among::Entries };
            let table = tables.iter().position(|it| (it.join, it.among) == (join, among) && it.key == own);
            route.push(Hop { table: table.unwrap_or(tables.len()), key });
            tables.extend(table.is_none().then(|| Table { join, among, key: own, index: Index::default() }));
            found.push(part);
        }
    }
}
