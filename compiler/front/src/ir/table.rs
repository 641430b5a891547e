//! A vector indexed by an [`Id`]. Changes to it can be taken back, and the places of released items are used again.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut};

use super::Id;

#[derive(Clone, Debug)]
pub struct Table<I, T> {
    items: Vec<T>,
    released: Vec<I>,
    journal: Option<Journal<I, T>>,
    id: PhantomData<I>,
}

/// What has happened since [`Table::begin`].
#[derive(Clone, Debug)]
struct Journal<I, T> {
    length: usize,
    added: Vec<I>,
    /// What each item was before it was first changed.
    changed: Vec<(I, T)>,
    copy: fn(&T) -> T,
}

impl<I: Id, T> Table<I, T> {
    pub fn push(&mut self, item: T) -> I {
        let id = self.next_id();
        match self.released.pop() {
            Some(_) => self.items[id.index()] = item,
            None => self.items.push(item),
        }
        if let Some(journal) = &mut self.journal {
            journal.added.push(id);
        }
        id
    }

    /// The id that the next item will get.
    pub fn next_id(&self) -> I {
        self.released.last().copied().unwrap_or(I::from_index(self.items.len()))
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + use<I, T> {
        (0..self.items.len()).map(I::from_index)
    }

    pub fn entries(&self) -> impl Iterator<Item = (I, &T)> {
        self.ids().zip(&self.items)
    }

    /// A table with the same indices.
    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> Table<I, U> {
        self.items.iter().map(convert).collect()
    }

    /// Lets a later item take this one's place. Until then it stays as it is.
    pub fn release(&mut self, id: I) {
        self.released.push(id);
    }

    /// The items added since `begin`.
    pub fn added(&self) -> &[I] {
        self.journal.as_ref().map_or(&[], |journal| &journal.added)
    }

    pub fn touched(&self) -> impl Iterator<Item = I> {
        self.changed().iter().map(|it| it.0).chain(self.added().iter().copied())
    }

    /// The older items changed since `begin`, each as it was.
    pub fn changed(&self) -> &[(I, T)] {
        self.journal.as_ref().map_or(&[], |journal| &journal.changed)
    }
}

/// A set of changes that is kept or taken back as a whole. Only `push` and indexing take part.
pub trait Transaction {
    fn begin(&mut self);
    fn end(&mut self, keeps: bool);
}

impl<I: Id, T: Clone> Transaction for Table<I, T> {
    fn begin(&mut self) {
        self.journal = Some(Journal {
            length: self.items.len(),
            added: Vec::new(),
            changed: Vec::new(),
            copy: T::clone,
        });
    }

    fn end(&mut self, keeps: bool) {
        let Some(journal) = self.journal.take().filter(|_| !keeps) else { return };
        journal.changed.into_iter().for_each(|(id, old)| self.items[id.index()] = old);
        self.items.truncate(journal.length);
        self.released.extend(journal.added.into_iter().rev().filter(|id| id.index() < journal.length));
    }
}

impl<I, T: PartialEq> PartialEq for Table<I, T> {
    fn eq(&self, other: &Self) -> bool {
        self.items == other.items
    }
}

impl<I, T> Default for Table<I, T> {
    fn default() -> Self {
        Self::from_iter([])
    }
}

impl<I, T> FromIterator<T> for Table<I, T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        Self { items: items.into_iter().collect(), released: Vec::new(), journal: None, id: PhantomData }
    }
}

impl<I, T> Deref for Table<I, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<I, T> DerefMut for Table<I, T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

impl<I: Id, T> Index<I> for Table<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.items[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for Table<I, T> {
    fn index_mut(&mut self, id: I) -> &mut T {
        let at = id.index();
        if let Some(journal) = &mut self.journal
            && at < journal.length
            && !journal.added.iter().chain(journal.changed.iter().map(|it| &it.0)).any(|it| it.index() == at)
        {
            journal.changed.push((id, (journal.copy)(&self.items[at])));
        }
        &mut self.items[at]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::LocalId;

    #[test]
    fn changes_are_taken_back_and_places_used_again() {
        let mut table: Table<LocalId, char> = "ab".chars().collect();
        let [first, second] = [0, 1].map(LocalId::from_index);
        table.release(first);
        table.begin();
        table[second] = 'x';
        assert_eq!((table.push('c'), table.push('d').index()), (first, 2));
        table.end(false);
        assert_eq!((table[second], table.len(), table.next_id()), ('b', 2, first));
    }
}
