//! The order in which CLIPS would list the tokens at a join, which depends on its hashing.

use super::join::Role;
use crate::matcher::store::token::Partial;
use crate::matcher::{Host, Matcher};
use crate::{Kind, Value};

impl<H: Host> Matcher<H> {
    /// The matches that have arrived at a join. Their order shows when a late rule copies them, and in `matches`.
    pub(super) fn matches_in_scan_order(&mut self, number: u32) -> Vec<Partial> {
        let join = &self.joins[number];
        if join.role == Role::End && !join.end.keeps_matches {
            return self.derive_matches(number).into_iter().rev().map(|(_, partial)| partial).collect();
        }
        let mut matches: Vec<_> =
            self.tokens_at(number).into_iter().map(|it| self.store.tokens[it].partial).collect();
        let key = &join.plan.shape.key;
        if join.role == Role::End || key.is_empty() {
            return matches;
        }
        let mut size = 17;
        while matches.len() as u64 > size * 11 {
            size *= 11;
        }
        matches.sort_by_cached_key(|&partial| {
            let hashes =
                key.iter().map(|&place| classic_hash(&self.in_hand().read_of(partial, join.position, place)));
            hashes.fold(0_u64, |sum, hash| sum.wrapping_mul(509).wrapping_add(hash)) % size
        });
        matches
    }
}

/// The hash that CLIPS gives a value, where that does not depend on a machine address.
fn classic_hash(value: &Value) -> u64 {
    let of_bytes = |bytes: &[u8]| {
        bytes.iter().fold(0_u64, |sum, &byte| sum.wrapping_mul(127).wrapping_add(byte as i8 as u64))
    };
    match value.kind() {
        Kind::Integer => value.to_i64().unsigned_abs() % 8191,
        Kind::Float => of_bytes(&value.to_f64().to_le_bytes()) % 8191,
        _ => of_bytes(value.text().as_bytes()) % 63559,
    }
}
