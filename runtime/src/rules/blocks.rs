//! The values of all facts and entries, in one vector, so that reading a variable is one index.

use std::ops::{Index, IndexMut};

use crate::Value;

/// A run of values. The first is the address of the fact that the others belong to.
#[derive(Clone, Copy, Default)]
pub(super) struct Block {
    pub(super) start: u32,
    pub(super) len: u32,
}

impl Block {
    fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }
}

pub(super) struct Blocks {
    /// Void wherever no block is, except that a released block starts with the start of the next.
    values: Vec<Value>,
    /// How many of `values` have been handed out since the last `clear`.
    used: usize,
    /// For each length, the start of the block that was released last, or zero.
    first_free: Vec<u32>,
    /// How many values at the start belong to no block.
    reserved: usize,
}

impl Blocks {
    pub(super) fn new(reserved: usize) -> Self {
        Self { values: vec![Value::VOID; reserved], used: reserved, first_free: Vec::new(), reserved }
    }

    /// A block of voids, except for the first value. `len` must not be zero.
    #[inline(always)]
    pub(super) fn allocate(&mut self, len: usize) -> Block {
        if let Some(first_free) = self.first_free.get_mut(len).filter(|start| **start != 0) {
            let start = *first_free;
            *first_free = self.values[start as usize].to_i64() as u32;
            return Block { start, len: len as u32 };
        }
        let start = self.used;
        self.used += len;
        if self.used > self.values.len() || len >= self.first_free.len() {
            self.grow(len);
        }
        Block { start: start as u32, len: len as u32 }
    }

    /// A new block with the same values, except for the first.
    pub(super) fn copy(&mut self, block: Block) -> Block {
        let copy = self.allocate(block.len as usize);
        for (from, to) in block.range().zip(copy.range()).skip(1) {
            self.values[to] = self.values[from].clone();
        }
        copy
    }

    /// In small steps, so that no memory is touched long before it is needed.
    #[cold]
    fn grow(&mut self, block_len: usize) {
        assert!(u32::try_from(self.used).is_ok(), "working memory has outgrown 2^32 values");
        self.values.resize_with(self.values.len().max(self.used + 256), || Value::VOID);
        self.first_free.resize(self.first_free.len().max(block_len + 1), 0);
    }

    #[inline(always)]
    pub(super) fn release(&mut self, block: Block) {
        let next = std::mem::replace(&mut self.first_free[block.len as usize], block.start);
        let mut replacement = Value::integer(next.into());
        for value in &mut self[block] {
            *value = std::mem::replace(&mut replacement, Value::VOID);
        }
    }

    #[inline(always)]
    pub(super) fn all(&self) -> &[Value] {
        &self.values
    }

    pub(super) fn clear(&mut self) {
        self.values[self.reserved..self.used].fill_with(|| Value::VOID);
        self.used = self.reserved;
        self.first_free.fill(0);
    }
}

impl Index<Block> for Blocks {
    type Output = [Value];

    #[inline(always)]
    fn index(&self, block: Block) -> &[Value] {
        &self.values[block.range()]
    }
}

impl IndexMut<Block> for Blocks {
    #[inline(always)]
    fn index_mut(&mut self, block: Block) -> &mut [Value] {
        &mut self.values[block.range()]
    }
}

impl Index<usize> for Blocks {
    type Output = Value;

    #[inline(always)]
    fn index(&self, at: usize) -> &Value {
        &self.values[at]
    }
}

impl IndexMut<usize> for Blocks {
    #[inline(always)]
    fn index_mut(&mut self, at: usize) -> &mut Value {
        &mut self.values[at]
    }
}
