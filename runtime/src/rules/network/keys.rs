//! A hash table from lists of values to numbers.

use crate::Value;
use crate::rules::hash;

#[derive(Clone, Copy, Default)]
struct Cell {
    hash: u32,
    /// Where its key starts in `keys`.
    key: u32,
    /// Zero in an empty cell.
    item: u32,
}

/// Only the newest item can be removed singly. Others that are no longer needed go when the table is full.
#[derive(Default)]
#[repr(C)]
pub(super) struct KeyTable {
    cells: Vec<Cell>,
    keys: Vec<Value>,
    len: usize,
    /// The cell that was filled last, which no other has probed past.
    newest: Option<usize>,
}

impl KeyTable {
    /// The item, or else the key's hash.
    #[inline(always)]
    pub(super) fn find<'a>(&self, key: impl Iterator<Item = &'a Value> + Clone) -> Result<u32, u32> {
        let hash = hash::of_key(key.clone());
        self.probe(hash, key, Value::eq).ok_or(hash)
    }

    /// Like `find`, but it calls nothing, and so may miss a key with long text or a multifield in it.
    #[inline(always)]
    pub(super) fn find_by_words<const WIDTH: usize>(&self, key: [&Value; WIDTH]) -> Option<u32> {
        self.probe(hash::of_words(key.into_iter()), key.into_iter(), |left, right| {
            left.words() == right.words()
        })
    }

    #[inline(always)]
    fn probe<'a>(
        &self,
        hash: u32,
        key: impl Iterator<Item = &'a Value> + Clone,
        is_same: impl Fn(&Value, &Value) -> bool,
    ) -> Option<u32> {
        let mask = self.cells.len().wrapping_sub(1);
        let mut at = hash as usize & mask;
        loop {
            let cell = self.cells.get(at).filter(|cell| cell.item != 0)?;
            if cell.hash == hash
                && key
                    .clone()
                    .enumerate()
                    .all(|(field, value)| is_same(value, &self.keys[cell.key as usize + field]))
            {
                return Some(cell.item);
            }
            at = (at + 1) & mask;
        }
    }

    pub(super) fn is_full(&self) -> bool {
        2 * self.len >= self.cells.len()
    }

    /// The table must not be full, nor hold the key.
    #[inline(always)]
    pub(super) fn insert<'a>(&mut self, hash: u32, key: impl Iterator<Item = &'a Value>, item: u32) {
        self.place(Cell { hash, key: self.keys.len() as u32, item });
        for value in key {
            self.keys.push(value.clone());
        }
    }

    #[inline(always)]
    fn place(&mut self, cell: Cell) {
        let mask = self.cells.len() - 1;
        let mut at = cell.hash as usize & mask;
        while self.cells[at].item != 0 {
            at = (at + 1) & mask;
        }
        self.cells[at] = cell;
        self.len += 1;
        self.newest = Some(at);
    }

    /// Removes the newest item, and gives it, if `is_unused` holds of it.
    #[inline(always)]
    pub(super) fn pop_if(&mut self, is_unused: impl FnOnce(u32) -> bool) -> Option<u32> {
        let at = self.newest.take_if(|&mut at| is_unused(self.cells[at].item))?;
        let cell = std::mem::take(&mut self.cells[at]);
        self.keys.truncate(cell.key as usize);
        self.len -= 1;
        Some(cell.item)
    }

    /// Drops the items that `keep` refuses, and leaves room for at least half as many as remain.
    pub(super) fn make_room(&mut self, keep: &mut dyn FnMut(u32) -> bool) {
        const MIN_CELLS: usize = 64;
        let width = self.keys.len().checked_div(self.len).unwrap_or(0);
        let Self { cells: mut kept, mut keys, .. } = std::mem::take(self);
        let least = kept.len().clamp(8, MIN_CELLS / 2) * 2;
        kept.retain(|cell| cell.item != 0 && keep(cell.item));
        self.cells = vec![Cell::default(); (3 * kept.len()).next_power_of_two().max(least)];
        self.keys.reserve(self.cells.len() / 2 * width);
        for cell in kept {
            self.place(Cell { key: self.keys.len() as u32, ..cell });
            let key = &mut keys[cell.key as usize..][..width];
            self.keys.extend(key.iter_mut().map(|value| std::mem::replace(value, Value::VOID)));
        }
    }

    pub(super) fn items(&self) -> impl Iterator<Item = u32> {
        self.cells.iter().map(|cell| cell.item).filter(|&item| item != 0)
    }
}
