//! The order in which CLIPS would list the tokens at a join, which depends on its hashing.

use super::TokenId;
use crate::rules::State;
use crate::rules::shape::JoinKind;
use crate::{Kind, Value};

impl State {
    /// It shows when a late rule copies them, and in `matches`.
    pub(super) fn tokens_in_scan_order(&mut self, join: u32) -> Vec<TokenId> {
        self.restore_fired_matches(join);
        let (in_hand, network) = (self.in_hand(), &self.network);
        let (mut tokens, state) = (network.tokens_at(join), &network.joins[join as usize]);
        let key = &state.shape.key[..state.shape.key.len() - usize::from(state.shape.shortcuts.hashed_tests)];
        if matches!(state.shape.kind, JoinKind::End { .. }) || key.is_empty() {
            return tokens;
        }
        let mut size = 17;
        while tokens.len() as u64 > size * 11 {
            size *= 11;
        }
        tokens.sort_by_cached_key(|&token| {
            let hashes = key.iter().map(|&place| classic_hash(&in_hand.read_of(token, state, place)));
            hashes.fold(0_u64, |sum, hash| sum.wrapping_mul(509).wrapping_add(hash)) % size
        });
        tokens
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
