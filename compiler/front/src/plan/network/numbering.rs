//! Numbers for the things that rules share, which are used again once the last user has gone.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::Arc;

/// Things with equal identities `I` are one.
pub(super) struct Numbering<I> {
    known: HashMap<Arc<I>, u32>,
    /// By number: how many use it, and its identity if it can be shared.
    users: Vec<(u32, Option<Arc<I>>)>,
    free: Vec<u32>,
}

impl<I> Default for Numbering<I> {
    fn default() -> Self {
        Self { known: HashMap::new(), users: Vec::new(), free: Vec::new() }
    }
}

impl<I: Eq + Hash> Numbering<I> {
    pub fn find(&self, identity: &I) -> Option<u32> {
        self.known.get(identity).copied()
    }

    /// Puts a new item, which has no user yet, at a free number of `items`.
    pub fn insert<T>(&mut self, identity: Option<I>, items: &mut Vec<T>, item: T) -> u32 {
        let (identity, number) = (identity.map(Arc::new), self.next());
        self.known.extend(identity.clone().map(|identity| (identity, number)));
        if self.free.pop().is_some() {
            (self.users[number as usize], items[number as usize]) = ((0, identity), item);
        } else {
            self.users.push((0, identity));
            items.push(item);
        }
        number
    }

    /// The number that `insert` will give.
    pub fn next(&self) -> u32 {
        self.free.last().copied().unwrap_or(self.users.len() as u32)
    }

    pub fn retain(&mut self, number: u32) {
        self.users[number as usize].0 += 1;
    }

    /// Tells whether that was its last user.
    pub fn release(&mut self, number: u32) -> bool {
        self.users[number as usize].0 -= 1;
        let is_unused = self.users[number as usize].0 == 0;
        if is_unused {
            self.stop_sharing(number);
            self.free.push(number);
        }
        is_unused
    }

    pub fn stop_sharing(&mut self, number: u32) {
        if let Some(identity) = self.users[number as usize].1.take() {
            self.known.remove(&identity);
        }
    }
}
