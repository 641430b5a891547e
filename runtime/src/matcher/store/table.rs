//! A hash table of small items whose keys lie elsewhere, in what the items name.

use super::hash::Hash;

const MIN_CELLS: usize = 16;

/// Open addressing, at most half full.
pub(crate) struct Table<T> {
    /// A vacant cell has [`Hash::NONE`].
    cells: Vec<(Hash, T)>,
    len: usize,
}

/// A place in a table. It is good until the table changes.
#[derive(Clone, Copy)]
pub(crate) struct Cell(usize);

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { cells: Vec::new(), len: 0 }
    }
}

impl<T: Copy + Default> Table<T> {
    /// The cell and the item with this hash that `is_wanted`, or else the cell for such an item.
    #[inline(always)]
    pub(crate) fn find(&self, hash: Hash, is_wanted: impl Fn(T) -> bool) -> Result<(Cell, T), Cell> {
        let mask = self.cells.len().wrapping_sub(1);
        let mut at = hash.index(mask);
        while let Some(&(other, item)) = self.cells.get(at) {
            if other == hash && is_wanted(item) {
                return Ok((Cell(at), item));
            }
            if other == Hash::NONE {
                break;
            }
            at = (at + 1) & mask;
        }
        Err(Cell(at))
    }

    /// `vacancy` is what `find` gave for this hash.
    #[inline(always)]
    pub(crate) fn insert(&mut self, mut vacancy: Cell, hash: Hash, item: T) {
        self.len += 1;
        if 2 * self.len > self.cells.len() {
            vacancy = self.grow(hash);
        }
        self.cells[vacancy.0] = (hash, item);
    }

    /// Whether one more item would make it grow.
    #[inline(always)]
    pub(crate) fn is_full(&self) -> bool {
        2 * self.len >= self.cells.len()
    }

    /// Starts again with some items, and room for more than `room` in all.
    #[cold]
    pub(crate) fn refill(&mut self, room: usize, items: impl Iterator<Item = (Hash, T)>) {
        self.cells.clear();
        self.cells.resize((2 * room + 2).next_power_of_two().max(4 * MIN_CELLS), (Hash::NONE, T::default()));
        self.len = 0;
        items.for_each(|(hash, item)| self.insert(self.vacancy(hash), hash, item));
    }

    /// Gives the new vacancy for a hash.
    #[cold]
    #[inline(never)]
    fn grow(&mut self, hash: Hash) -> Cell {
        let larger = vec![(Hash::NONE, T::default()); (2 * self.cells.len()).max(MIN_CELLS)];
        for cell in std::mem::replace(&mut self.cells, larger) {
            if cell.0 != Hash::NONE {
                let vacancy = self.vacancy(cell.0);
                self.cells[vacancy.0] = cell;
            }
        }
        self.vacancy(hash)
    }

    #[inline(always)]
    pub(crate) fn vacancy(&self, hash: Hash) -> Cell {
        self.find(hash, |_| false).map_or_else(|vacancy| vacancy, |found| found.0)
    }

    /// The cells that probed past this one close the gap.
    #[inline(always)]
    pub(crate) fn remove(&mut self, Cell(mut gap): Cell) {
        let (mask, cells) = (self.cells.len() - 1, &mut self.cells[..]);
        let mut at = (gap + 1) & mask;
        while cells[at].0 != Hash::NONE {
            if at.wrapping_sub(cells[at].0.index(mask)) & mask >= at.wrapping_sub(gap) & mask {
                cells[gap] = cells[at];
                gap = at;
            }
            at = (at + 1) & mask;
        }
        cells[gap].0 = Hash::NONE;
        self.len -= 1;
    }

    /// Keeps room for as many items as there are, and no more, so that it takes time in proportion.
    #[inline]
    pub(crate) fn clear(&mut self) {
        if self.len > 0 {
            self.cells.truncate((4 * self.len).next_power_of_two().max(4 * MIN_CELLS));
            self.cells.fill((Hash::NONE, T::default()));
            self.len = 0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_removal_keeps_colliding_items_findable() {
        let mut table = Table::default();
        let hash = |item: u32| Hash::of_bits(62 + item % 3);
        let find = |table: &Table<u32>, item| table.find(hash(item), |other| other == item);
        for item in 1..=20 {
            table.insert(find(&table, item).err().unwrap(), hash(item), item);
        }
        (1..=20).step_by(2).for_each(|item| table.remove(find(&table, item).ok().unwrap().0));
        (1..=20).for_each(|item| assert_eq!(find(&table, item).is_ok(), item % 2 == 0));
        assert_eq!(table.len, 10);
    }
}
