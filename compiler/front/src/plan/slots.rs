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

    /// Places the slots of a class that is added while the program runs. Where two that it inherits have one place,
    /// one of them moves; gives each such slot with the place that it had.
    pub fn lay_out_class(&mut self, class: ClassId) -> Vec<(SlotId, i32)> {
        let (own, inherited): (Vec<_>, Vec<_>) =
            self.classes[class].slots.iter().partition(|&&slot| self.slots[slot].class == class);
        let (mut taken, mut moved) = (Vec::new(), Vec::new());
        for slot in inherited {
            if self.slots[slot].place >= 0 && taken.contains(&self.slots[slot].place) {
                moved.push((slot, self.slots[slot].place));
                let holders = self.classes.ids().filter(|&holder| self.classes[holder].slots.contains(&slot));
                self.slots[slot].place = holders.map(|holder| self.width(holder)).max().unwrap_or(0) as i32;
            }
            taken.push(self.slots[slot].place);
        }
        let mut free = (0..).filter(|place| !taken.contains(place));
        for slot in own {
            let is_shared = self.slots[slot].facets.is_shared;
            self.slots[slot].place =
                if is_shared { !(self.shared_slots as i32) } else { free.next().unwrap_or(0) };
            self.shared_slots += usize::from(is_shared);
        }
        moved
    }

    /// How many values an instance holds.
    pub fn width(&self, class: ClassId) -> usize {
        self.classes[class].slots.iter().map(|&slot| self.slots[slot].place + 1).fold(0, i32::max) as usize
    }
}
