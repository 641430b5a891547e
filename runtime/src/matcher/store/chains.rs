//! The lists of a memory, by the hash of their members' key.

use super::hash::Hash;

/// A memory starts as one chain, and is spread over more when it has grown. `T` is the head of a chain.
#[repr(C)]
pub(crate) struct Chains<T> {
    /// Empty, or one more than the mask.
    heads: Box<[T]>,
    mask: u32,
    /// How many members all the chains have.
    pub(crate) len: u32,
    /// How many they have room for.
    room: u32,
    only: T,
}

/// So few are quicker to go through than to spread.
const FEW: u32 = 2;

impl<T: Copy + Default> Default for Chains<T> {
    fn default() -> Self {
        Self::new(true)
    }
}

impl<T: Copy + Default> Chains<T> {
    /// Members without a key all have the same hash, and so stay in one chain.
    pub(crate) fn new(is_keyed: bool) -> Self {
        let room = if is_keyed { FEW } else { u32::MAX };
        Self { heads: Box::default(), mask: 0, len: 0, room, only: T::default() }
    }

    #[inline(always)]
    pub(crate) fn head(&self, hash: Hash) -> T {
        *self.heads.get((hash.0 & self.mask) as usize).unwrap_or(&self.only)
    }

    #[inline(always)]
    pub(crate) fn head_mut(&mut self, hash: Hash) -> &mut T {
        self.heads.get_mut((hash.0 & self.mask) as usize).unwrap_or(&mut self.only)
    }

    pub(crate) fn heads(&self) -> impl Iterator<Item = T> {
        self.heads.iter().copied().chain([self.only])
    }

    #[inline(always)]
    pub(crate) fn is_crowded(&self) -> bool {
        self.len > self.room
    }

    /// Starts again with enough empty chains, and gives the old ones.
    pub(crate) fn widen(&mut self) -> impl Iterator<Item = T> + use<T> {
        let count = (2 * self.len as usize).next_power_of_two().max(16);
        (self.mask, self.room) = ((count - 1) as u32, (count / 2) as u32);
        let old = std::mem::replace(&mut self.heads, vec![T::default(); count].into());
        old.into_iter().chain([std::mem::take(&mut self.only)])
    }

    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        if !self.heads.is_empty() && self.len > 0 {
            self.clear_heads();
        }
        (self.only, self.len) = (T::default(), 0);
    }

    /// Keeps its chains for the next time, unless they are so many that emptying them would cost more.
    #[inline(never)]
    fn clear_heads(&mut self) {
        if self.heads.len() > 16 * self.len as usize + 64 {
            *self = Self::default();
        }
        self.heads.fill(T::default());
    }
}
