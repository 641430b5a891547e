//! Runs of items in one vector, so that reading a variable is one index.

use std::ops::{Index, IndexMut, Range};

use super::numbered::in_bounds;
use crate::Value;
use crate::core::budget::make_room;
use crate::value::Outgrown;

/// A run of items. For an entity, the first is its address.
#[derive(Clone, Copy, Default)]
pub(crate) struct Block {
    pub(crate) start: u32,
    pub(crate) len: u32,
}

impl Block {
    #[inline(always)]
    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }
}

/// What blocks are made of.
pub(crate) trait Element {
    const BLANK: Self;

    /// Makes it need no dropping.
    fn let_go(&mut self);

    /// A released block starts with the start of the next of its size.
    fn of_link(start: u32) -> Self;
    fn link(&self) -> u32;
}

impl Element for Value {
    const BLANK: Self = Self::VOID;

    #[inline(always)]
    fn let_go(&mut self) {
        if self.is_counted() {
            *self = Self::VOID;
        }
    }

    #[inline(always)]
    fn of_link(start: u32) -> Self {
        Self::integer(start.into())
    }

    #[inline(always)]
    fn link(&self) -> u32 {
        self.to_i64() as u32
    }
}

impl Element for u32 {
    const BLANK: Self = 0;

    fn let_go(&mut self) {}

    fn of_link(start: u32) -> Self {
        start
    }

    fn link(&self) -> u32 {
        *self
    }
}

/// Longer blocks take a power of two, so that a list that grows can use the room of its earlier states.
const EXACT: usize = 32;

/// The number of a block's size, and that size.
#[inline(always)]
fn size_class(len: usize) -> (usize, usize) {
    if len <= EXACT {
        return (len, len);
    }
    let size = len.next_power_of_two();
    (EXACT + (size / EXACT).ilog2() as usize, size)
}

pub(crate) struct Blocks<T> {
    /// The first is always blank, and belongs to no block.
    items: Vec<T>,
    /// How many of `items` have been handed out since the last `clear`.
    used: usize,
    /// How many of those are in released blocks.
    free: usize,
    /// For each size, the start of the block that was released last, or zero.
    first_free: [u32; 2 * EXACT],
}

impl<T: Element> Default for Blocks<T> {
    fn default() -> Self {
        Self { items: vec![T::BLANK], used: 1, free: 0, first_free: [0; 2 * EXACT] }
    }
}

impl<T: Element> Blocks<T> {
    /// A block, and its items. They hold anything that needs no dropping. `len` must not be zero.
    #[inline(always)]
    pub(crate) fn allocate(&mut self, len: usize) -> (Block, &mut [T]) {
        let (class, size) = size_class(len);
        let mut start = self.first_free[class];
        if start == 0 {
            start = self.used as u32;
            self.used += size;
            if self.used > self.items.len() {
                self.grow();
            }
        } else {
            self.first_free[class] = self[start as usize].link();
            self.free -= size;
        }
        (
            Block { start, len: len as u32 },
            in_bounds(self.items.get_mut(start as usize..start as usize + len)),
        )
    }

    /// In small steps, so that no memory is touched long before it is needed.
    #[cold]
    fn grow(&mut self) {
        const STEP: usize = 256;
        let (wanted, len) = (std::mem::replace(&mut self.used, self.items.len()), self.items.len());
        if u32::try_from(wanted).is_err() {
            Outgrown::Memory.raise();
        }
        make_room(&mut self.items, wanted + STEP - len);
        self.items.resize_with(wanted + STEP, || T::BLANK);
        self.used = wanted;
    }

    #[inline(always)]
    pub(crate) fn release(&mut self, block: Block) {
        let (class, size) = size_class(block.len as usize);
        let next = std::mem::replace(&mut self.first_free[class], block.start);
        self.free += size;
        let items = &mut self[block];
        items.iter_mut().for_each(T::let_go);
        std::mem::forget(std::mem::replace(in_bounds(items.first_mut()), T::of_link(next)));
    }

    #[inline(always)]
    pub(crate) fn all(&self) -> &[T] {
        &self.items
    }

    pub(crate) fn bytes(&self) -> usize {
        (self.used - self.free) * size_of::<T>()
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        if self.used > 1 {
            self.items[..self.used].iter_mut().for_each(T::let_go);
            (self.used, self.free) = (1, 0);
            self.first_free.fill(0);
        }
    }
}

impl Blocks<Value> {
    /// A new block with the same values, except for the first.
    pub(crate) fn copy(&mut self, block: Block) -> Block {
        let (copy, _) = self.allocate(block.len as usize);
        for (from, to) in block.range().zip(copy.range()).skip(1) {
            self.items[to] = self.items[from].clone();
        }
        copy
    }
}

impl<T> Index<Block> for Blocks<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, block: Block) -> &[T] {
        in_bounds(self.items.get(block.range()))
    }
}

impl<T> IndexMut<Block> for Blocks<T> {
    #[inline(always)]
    fn index_mut(&mut self, block: Block) -> &mut [T] {
        in_bounds(self.items.get_mut(block.range()))
    }
}

impl<T> Index<usize> for Blocks<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, at: usize) -> &T {
        in_bounds(self.items.get(at))
    }
}

impl<T> IndexMut<usize> for Blocks<T> {
    #[inline(always)]
    fn index_mut(&mut self, at: usize) -> &mut T {
        in_bounds(self.items.get_mut(at))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_that_grows_takes_room_in_proportion() {
        let mut blocks = Blocks::<u32>::default();
        for len in 1..=10_000 {
            let (block, _) = blocks.allocate(len);
            blocks.release(block);
        }
        assert!(blocks.used < 40_000);
    }
}
