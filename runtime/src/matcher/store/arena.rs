//! Storage that reuses its places, and lists that are threaded through it.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use super::numbered::in_bounds;
use crate::core::budget::make_room;

/// A place in an [`Arena`]. Zero is a real place that stands for none, so that lists need fewer branches.
pub struct Id<T>(u32, PhantomData<fn() -> T>);

impl<T> Id<T> {
    pub(crate) const NONE: Self = Self::at(0);
    /// The place that an empty arena hands out first.
    pub(crate) const FIRST: Self = Self::at(1);

    /// Ids leave their top bit for other uses.
    pub(crate) const MOST: usize = 1 << 31;

    #[inline(always)]
    pub(crate) const fn at(index: u32) -> Self {
        Self(index, PhantomData)
    }

    #[inline(always)]
    pub(crate) fn get(self) -> Option<Self> {
        (self.0 != 0).then_some(self)
    }

    #[inline(always)]
    pub(crate) fn index(self) -> u32 {
        self.0
    }
}

impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Id<T> {}

impl<T> PartialEq for Id<T> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Default for Id<T> {
    fn default() -> Self {
        Self::NONE
    }
}

/// An item's neighbours in one list.
pub(crate) struct Link<T> {
    pub(crate) previous: Id<T>,
    pub(crate) next: Id<T>,
}

impl<T> Link<T> {
    /// The link of a new first item.
    #[inline(always)]
    pub(crate) fn before(next: Id<T>) -> Self {
        Self { previous: Id::NONE, next }
    }

    /// Joins the neighbours of the item that had this link, whose own links `link` finds among `items`.
    /// If it was the first of its list, gives the new first.
    #[inline(always)]
    pub(crate) fn close_up<U>(self, items: &mut [U], link: impl Fn(&mut U) -> &mut Self) -> Option<Id<T>> {
        link(in_bounds(items.get_mut(self.next.0 as usize))).previous = self.previous;
        let Some(previous) = self.previous.get() else { return Some(self.next) };
        link(in_bounds(items.get_mut(previous.0 as usize))).next = self.next;
        None
    }
}

impl<T> Clone for Link<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Link<T> {}

impl<T> Default for Link<T> {
    fn default() -> Self {
        Self::before(Id::NONE)
    }
}

/// What an arena can hold.
pub(crate) trait Item: Default {
    /// A link that nobody reads once the item is released. The arena chains its free places through it.
    fn spare_link(&mut self) -> &mut Id<Self>;
}

pub(crate) struct Arena<T> {
    /// The place `NONE`, those that have been used, and a few more.
    items: Vec<T>,
    /// The first of a list of released places, which ends in `unused`.
    first_free: Id<T>,
    /// The first place that has not been used since the last `truncate`.
    unused: Id<T>,
    len: u32,
}

impl<T: Item> Default for Arena<T> {
    fn default() -> Self {
        Self { items: vec![T::default(), T::default()], first_free: Id::FIRST, unused: Id::FIRST, len: 0 }
    }
}

impl<T: Item> Arena<T> {
    #[inline(always)]
    pub(crate) fn insert(&mut self, item: T) -> Id<T> {
        let id = self.first_free;
        let place = match self.items.get_mut(id.0 as usize) {
            Some(place) => place,
            None => grow(&mut self.items),
        };
        if id == self.unused {
            (self.first_free, self.unused) = (Id::at(id.0 + 1), Id::at(id.0 + 1));
        } else {
            self.first_free = *place.spare_link();
        }
        self.len += 1;
        *place = item;
        id
    }

    /// Apart from its spare link, the item stays as it is until its place is used again.
    #[inline(always)]
    pub(crate) fn release(&mut self, id: Id<T>) -> &mut T {
        let item = in_bounds(self.items.get_mut(id.0 as usize));
        *item.spare_link() = std::mem::replace(&mut self.first_free, id);
        self.len -= 1;
        item
    }
}

/// Adds a few places, so that no memory is touched long before it is needed. Gives the first.
#[cold]
#[inline(never)]
fn grow<T: Default>(items: &mut Vec<T>) -> &mut T {
    const STEP: usize = 64;
    let len = items.len();
    make_room(items, STEP);
    items.resize_with(len + STEP, T::default);
    &mut items[len]
}

impl<T> Arena<T> {
    /// How many places have been used, counting `NONE`.
    #[inline(always)]
    pub(crate) fn places(&self) -> usize {
        self.unused.0 as usize
    }

    /// The place that `insert` will give.
    #[inline(always)]
    pub(crate) fn next_id(&self) -> Id<T> {
        self.first_free
    }

    /// How many items it holds.
    pub(crate) fn len(&self) -> usize {
        self.len as usize
    }

    pub(crate) fn bytes(&self) -> usize {
        self.len() * size_of::<T>()
    }

    /// It may give what a place held before the last `truncate`.
    #[inline(always)]
    pub(crate) fn get(&self, id: Id<T>) -> Option<&T> {
        self.items.get(id.0 as usize)
    }

    /// Every place that has been used, released or not.
    pub(crate) fn iter(&self) -> std::slice::Iter<'_, T> {
        self.items[1..self.places()].iter()
    }

    /// Likewise.
    pub(crate) fn iter_mut(&mut self) -> std::slice::IterMut<'_, T> {
        self.items[1..self.unused.0 as usize].iter_mut()
    }

    /// Likewise.
    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = Id<T>> + use<T> {
        (1..self.unused.0).map(Id::at)
    }

    /// By [index](Id::index).
    #[inline(always)]
    pub(crate) fn all_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    /// Keeps only the first `kept` items, which must never have been released.
    #[inline]
    pub(crate) fn truncate(&mut self, kept: u32) {
        (self.first_free, self.unused, self.len) = (Id::at(1 + kept), Id::at(1 + kept), kept);
    }

    /// The items of the list that starts at `first`.
    pub(crate) fn list(&self, first: Id<T>, next: impl Fn(&T) -> Id<T>) -> impl Iterator<Item = Id<T>> {
        std::iter::successors(first.get(), move |&id| next(&self[id]).get())
    }
}

impl<T> Index<Id<T>> for Arena<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: Id<T>) -> &T {
        in_bounds(self.items.get(id.0 as usize))
    }
}

impl<T> IndexMut<Id<T>> for Arena<T> {
    #[inline(always)]
    fn index_mut(&mut self, id: Id<T>) -> &mut T {
        in_bounds(self.items.get_mut(id.0 as usize))
    }
}
