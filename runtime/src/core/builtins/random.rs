//! Random numbers, which are the same on every platform.

use crate::Error;
use crate::core::Core;

/// The state of a SplitMix64 generator.
#[derive(Default)]
pub(crate) struct Random(u64);

impl Core {
    #[inline]
    pub(crate) fn random_bits(&mut self) -> u64 {
        let Random(state) = &mut self.library.random;
        *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (*state ^ *state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ bits >> 31
    }
}

/// Wrong bounds are reported, and then ignored.
#[inline]
pub fn random(least: Option<i64>, most: Option<i64>, cx: &mut Core) -> i64 {
    let bits = cx.random_bits();
    match (least, most) {
        (Some(least), Some(most)) if least <= most => {
            let choices = u128::from(most.abs_diff(least)) + 1;
            return least.wrapping_add(((u128::from(bits) * choices) >> 64) as i64);
        }
        (Some(_), Some(_)) => {
            cx.report(&Error::new("MISCFUN3", "The bounds of random are in the wrong order."))
        }
        (Some(_), None) => cx.report(&Error::new("MISCFUN2", "random takes two bounds or none.")),
        (None, _) => {}
    }
    (bits >> 33) as i64
}

pub fn seed(seed: i64, cx: &mut Core) {
    cx.library.random = Random(seed.cast_unsigned());
}
