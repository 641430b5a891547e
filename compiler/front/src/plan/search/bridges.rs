//! Finds the products of patterns that a later pattern links.
//!
//! ```text
//! (student ?s) (course ?c) (enrolled ?s ?c)
//! ```
//!
//! Every student goes with every course, but only the pairs that are enrolled lead anywhere. The third join
//! *bridges* the product that starts at the second, and the matcher can find the pairs through it.

use crate::language::network::JoinKind;
use crate::language::network::search::LONGEST_BRIDGE;
use crate::plan::Builder;

/// The bits of [`bridges`](crate::language::network::search::Search::bridges) for a join whose ancestors are planned.
pub(super) fn find(builder: &Builder, number: u32) -> u8 {
    let line = builder.line(number);
    let distances = (1..=usize::from(LONGEST_BRIDGE)).filter(|distance| distance + 1 < line.len());
    let bridges = |&distance: &usize| {
        let start = line.len() - 1 - distance;
        can_be_bridged(builder, &line[start..])
            && are_tied(builder, &line, start)
            && !(start + 2..line.len()).any(|end| are_tied(builder, &line[..end], start))
    };
    distances.filter(bridges).fold(0, |bits, distance| bits | 1 << distance)
}

/// The tests before the last join are applied to fewer pairs, and in another order, so they must be safe.
fn can_be_bridged(builder: &Builder, joins: &[u32]) -> bool {
    joins.iter().enumerate().all(|(at, &number)| {
        let join = &builder.network.joins[number as usize];
        matches!(join.kind, JoinKind::Positive(_))
            && (at + 1 == joins.len() || join.search.safe_with_numbers.is_some())
    })
}

/// Whether the equalities of the joins after the position `start` tie all the patterns from there on to each other,
/// and to the match before them.
fn are_tied(builder: &Builder, line: &[u32], start: usize) -> bool {
    // Each pattern is labelled with its group. The first label is for the whole match before `start`.
    let mut groups: Vec<usize> = (0..=line.len() - start).collect();
    let member = |position: u8| (usize::from(position) + 1).saturating_sub(start);
    for (position, &number) in line.iter().enumerate().skip(start + 1) {
        let join = &builder.network.joins[number as usize];
        let memory = join.kind.right_input().map(|memory| &builder.network.memories[memory as usize]);
        for equality in join.equalities(position as u8, memory.map_or(&[], |memory| &memory.key)) {
            let [from, to] = equality.places.map(|place| groups[member(place.position)]);
            groups.iter_mut().filter(|group| **group == from).for_each(|group| *group = to);
        }
    }
    groups.iter().all(|&group| group == groups[0])
}
