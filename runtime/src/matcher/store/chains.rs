//! The lists of a memory, by the hash of their members' key.

use super::hash::Hash;

/// A memory starts as one chain, and is spread over more when it has grown. `T` is the head of a chain.
#[derive(Default)]
#[repr(C)]
pub(crate) struct Chains<T> {
    /// Empty, or a power of two.
    heads: Box<[T]>,
    only: T,
    /// How many members all the chains have.
    pub(crate) len: u32,
}

impl<T: Copy + Default> Chains<T> {
    /// So few are quicker to go through than to spread.
    const FEW: usize = 4;

    #[inline(always)]
    pub(crate) fn head(&self, hash: Hash) -> T {
        *self.heads.get(hash.index(self.heads.len().wrapping_sub(1))).unwrap_or(&self.only)
    }

    #[inline(always)]
    pub(crate) fn head_mut(&mut self, hash: Hash) -> &mut T {
        let mask = self.heads.len().wrapping_sub(1);
        self.heads.get_mut(hash.index(mask)).unwrap_or(&mut self.only)
    }

    pub(crate) fn heads(&self) -> impl Iterator<Item = T> {
        self.heads.iter().copied().chain([self.only])
    }

    #[inline(always)]
    pub(crate) fn is_crowded(&self) -> bool {
        self.len as usize > self.heads.len() / 2 + Self::FEW
    }

    /// Starts again with enough empty chains, and gives the old ones.
    pub(crate) fn widen(&mut self) -> impl Iterator<Item = T> + use<T> {
        let wider = vec![T::default(); (2 * self.len as usize).next_power_of_two()];
        std::mem::replace(&mut self.heads, wider.into()).into_iter().chain([std::mem::take(&mut self.only)])
    }

    /// Keeps its chains for the next time, unless they are so many that emptying them would cost more.
    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        if self.len > 0 {
            if self.heads.len() > 16 * self.len as usize + 64 {
                self.heads = Box::default();
            }
            self.heads.fill(T::default());
            (self.only, self.len) = (T::default(), 0);
        }
    }
}
