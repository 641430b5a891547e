//! Storage that reuses its places, and lists that are threaded through it.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

/// Leaves room in the address of a fact for more than its place.
pub(super) const ID_BITS: u32 = 28;
const MAX_ITEMS: u32 = (1 << ID_BITS) - 64;

/// A place in an [`Arena`]. Zero is a real place that stands for none, so that lists need fewer branches.
pub struct Id<T>(pub(super) u32, PhantomData<fn() -> T>);

impl<T> Id<T> {
    pub(super) const NONE: Self = Self::new(0);

    #[inline(always)]
    pub(super) const fn new(number: u32) -> Self {
        Self(number, PhantomData)
    }

    #[inline(always)]
    pub(super) fn get(self) -> Option<Self> {
        (self.0 != 0).then_some(self)
    }
}

impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Id<T> {}

impl<T> PartialEq for Id<T> {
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
pub(super) struct Link<T> {
    pub(super) previous: Id<T>,
    pub(super) next: Id<T>,
}

impl<T> Link<T> {
    /// The link of a new first item.
    #[inline(always)]
    pub(super) fn before(next: Id<T>) -> Self {
        Self { previous: Id::NONE, next }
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
pub(super) trait Item: Default {
    /// A field that nobody reads once the item is released. The arena chains its free places through it.
    fn spare_field(&mut self) -> &mut u32;
}

pub(super) struct Arena<T> {
    items: Vec<T>,
    /// How many of `items` have been handed out since the last `clear`.
    used: u32,
    first_free: Id<T>,
}

impl<T: Item> Default for Arena<T> {
    fn default() -> Self {
        Self { items: vec![T::default()], used: 1, first_free: Id::NONE }
    }
}

impl<T: Item> Arena<T> {
    /// A place that holds whatever it held before.
    #[inline(always)]
    pub(super) fn reserve(&mut self) -> Id<T> {
        if let Some(id) = self.first_free.get() {
            self.first_free = Id::new(*self[id].spare_field());
            return id;
        }
        if self.used as usize == self.items.len() {
            self.grow();
        }
        self.used += 1;
        Id::new(self.used - 1)
    }

    /// In small steps, so that no memory is touched long before it is needed.
    #[cold]
    fn grow(&mut self) {
        const STEP: usize = 64;
        assert!(self.used < MAX_ITEMS, "working memory has outgrown 2^28 facts or matches");
        super::pages::reserve(&mut self.items, STEP);
        self.items.resize_with(self.items.len() + STEP, T::default);
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, item: T) -> Id<T> {
        let id = self.reserve();
        self[id] = item;
        id
    }

    /// Apart from its spare field, the item stays as it is until its place is used again.
    #[inline(always)]
    pub(super) fn release(&mut self, id: Id<T>) {
        *self[id].spare_field() = std::mem::replace(&mut self.first_free, id).0;
    }
}

impl<T> Arena<T> {
    #[inline(always)]
    pub(super) fn get(&self, id: Id<T>) -> Option<&T> {
        self.items.get(id.0 as usize).filter(|_| id.0 < self.used)
    }

    /// Every place that has been used, released or not.
    pub(super) fn iter(&self) -> impl Iterator<Item = (Id<T>, &T)> {
        (1..).map(Id::new).zip(&self.items[1..self.used as usize])
    }

    pub(super) fn clear(&mut self) {
        self.used = 1;
        self.first_free = Id::NONE;
    }

    #[inline(always)]
    pub(super) fn view(&mut self) -> View<'_, T> {
        View(&mut self.items)
    }

    /// The items of the list that starts at `first`.
    pub(super) fn list(&self, first: Id<T>, next: impl Fn(&T) -> Id<T>) -> impl Iterator<Item = Id<T>> {
        std::iter::successors(first.get(), move |&id| next(&self[id]).get())
    }
}

/// The items of an arena, for several changes in a row. Unlike the arena, it stays in registers.
pub(super) struct View<'a, T>(&'a mut [T]);

impl<T> View<'_, T> {
    /// Puts `id` before `first` in the list that `link` picks. The caller notes the new start of the list.
    #[inline(always)]
    pub(super) fn prepend(&mut self, id: Id<T>, first: Id<T>, link: impl Fn(&mut T) -> &mut Link<T>) {
        *link(&mut self[id]) = Link::before(first);
        link(&mut self[first]).previous = id;
    }

    /// Joins the neighbours of an item that leaves a list. If it was the first, gives the new first.
    #[inline(always)]
    pub(super) fn bridge(&mut self, gap: Link<T>, link: impl Fn(&mut T) -> &mut Link<T>) -> Option<Id<T>> {
        link(&mut self[gap.next]).previous = gap.previous;
        let Some(previous) = gap.previous.get() else { return Some(gap.next) };
        link(&mut self[previous]).next = gap.next;
        None
    }
}

macro_rules! index_by_id {
    ($($owner:ty => $items:tt),*) => {$(
        impl<T> Index<Id<T>> for $owner {
            type Output = T;

            #[inline(always)]
            fn index(&self, id: Id<T>) -> &T {
                &self.$items[id.0 as usize]
            }
        }

        impl<T> IndexMut<Id<T>> for $owner {
            #[inline(always)]
            fn index_mut(&mut self, id: Id<T>) -> &mut T {
                &mut self.$items[id.0 as usize]
            }
        }
    )*};
}

index_by_id!(Arena<T> => items, View<'_, T> => 0);
