//! The table that finds a fact by its contents, so that none is asserted twice.

use crate::rules::arena::Id;
use crate::rules::entity::EntityId;

const MIN_CELLS: usize = 256;

/// Open addressing, at most half full.
pub(super) struct Distinct {
    /// Each holds a hash and a fact, or zeros.
    cells: Vec<[u32; 2]>,
    len: usize,
}

/// The empty cell where a search ended. It is good until the table changes.
pub(super) struct Vacancy(usize);

impl Default for Distinct {
    fn default() -> Self {
        Self { cells: vec![[0; 2]; MIN_CELLS], len: 0 }
    }
}

impl Distinct {
    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(super) fn find(&self, hash: u32, is_equal: impl Fn(EntityId) -> bool) -> Result<EntityId, Vacancy> {
        let mask = self.cells.len() - 1;
        let mut at = hash as usize & mask;
        loop {
            match self.cells[at] {
                [_, 0] => return Err(Vacancy(at)),
                [other, fact] if other == hash && is_equal(Id::new(fact)) => return Ok(Id::new(fact)),
                _ => at = (at + 1) & mask,
            }
        }
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, vacancy: Vacancy, hash: u32, fact: EntityId) {
        self.cells[vacancy.0] = [hash, fact.0];
        self.len += 1;
        if 2 * self.len > self.cells.len() {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![[0; 2]; 2 * self.cells.len()];
        for cell in std::mem::replace(&mut self.cells, larger).into_iter().filter(|cell| cell[1] != 0) {
            if let Err(Vacancy(at)) = self.find(cell[0], |_| false) {
                self.cells[at] = cell;
            }
        }
    }

    /// The table must hold the fact. The cells that probed past it close the gap.
    #[inline(always)]
    pub(super) fn remove(&mut self, hash: u32, fact: EntityId) {
        let (mask, cells) = (self.cells.len() - 1, &mut self.cells[..]);
        let mut gap = hash as usize & mask;
        while cells[gap][1] != fact.0 {
            gap = (gap + 1) & mask;
        }
        let mut at = (gap + 1) & mask;
        while cells[at][1] != 0 {
            if at.wrapping_sub(cells[at][0] as usize) & mask >= at.wrapping_sub(gap) & mask {
                cells[gap] = cells[at];
                gap = at;
            }
            at = (at + 1) & mask;
        }
        cells[gap] = [0; 2];
        self.len -= 1;
    }

    /// Keeps room for as many facts as there are, and no more, so that it takes time in proportion.
    pub(super) fn clear(&mut self) {
        self.cells.truncate((4 * self.len).next_power_of_two().max(MIN_CELLS));
        self.cells.as_flattened_mut().fill(0);
        self.len = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_removal_keeps_colliding_facts_findable() {
        let mut table = Distinct::default();
        let hash = |fact: u32| MIN_CELLS as u32 - 2 + fact % 3;
        for fact in 1..=20 {
            let vacancy = table.find(hash(fact), |_| false).err().unwrap();
            table.insert(vacancy, hash(fact), Id::new(fact));
        }
        (1..=20).step_by(2).for_each(|fact| table.remove(hash(fact), Id::new(fact)));
        for fact in 1..=20 {
            assert_eq!(table.find(hash(fact), |other| other.0 == fact).is_ok(), fact % 2 == 0);
        }
    }
}
