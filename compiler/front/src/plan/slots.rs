//! Gives each slot one place in all the instances that have it, so that reading it is a constant index.
//!
//! With single inheritance, a class's slots simply follow its parent's. Where a class has several
//! parents, some of their instances get gaps.

use crate::ir::Table;
use crate::ir::objects::{ClassId, Objects, SlotId};

impl Objects {
    pub(super) fn lay_out(&mut self) {
        let mut holders: Table<SlotId, Vec<ClassId>> = self.slots.map(|_| Vec::new());
        for (id, class) in self.classes.entries() {
            class.slots.iter().for_each(|&slot| holders[slot].push(id));
        }
        let mut taken: Table<ClassId, Vec<bool>> = self.classes.map(|_| Vec::new());
        for id in self.slots.ids() {
            if self.slots[id].facets.is_shared {
                self.slots[id].place = !(self.shared_slots as i32);
                self.shared_slots += 1;
                continue;
            }
            let is_free =
                |place: &usize| holders[id].iter().all(|&class| taken[class].get(*place) != Some(&true));
            let place = (0..).find(is_free).unwrap_or_default();
            for &class in &holders[id] {
                let width = taken[class].len().max(place + 1);
                taken[class].resize(width, false);
                taken[class][place] = true;
            }
            self.slots[id].place = place as i32;
        }
    }

    /// How many values an instance holds.
    pub fn width(&self, class: ClassId) -> usize {
        self.classes[class].slots.iter().map(|&slot| self.slots[slot].place + 1).fold(0, i32::max) as usize
    }
}
