//! Storage that reuses its places, and lists that are threaded through it.
//!
//! Matching does little else than follow these lists, so an [`Id`] is an offset that is used without a check.
//! That is sound because only an arena makes ids, an arena never shrinks, and an engine keeps one arena of each
//! type for all its life. `docs/performance.md` measures the gain.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

/// Leaves room in the address of a fact for more than its place.
pub(super) const ID_BITS: u32 = 28;
const MAX_ITEMS: usize = (1 << ID_BITS) - 128;

/// A place in an [`Arena`], counted in words of 32 bits.
/// Zero is a real place that stands for none, so that lists need fewer branches.
pub struct Id<T>(u32, PhantomData<fn() -> T>);

impl<T> Id<T> {
    pub(super) const NONE: Self = Self(0, PhantomData);
    /// The place that an empty arena hands out first.
    pub(super) const FIRST: Self = Self(Self::WORDS, PhantomData);

    const WORDS: u32 = {
        assert!(size_of::<T>().is_multiple_of(4) && size_of::<T>() <= 64);
        size_of::<T>() as u32 / 4
    };

    #[inline(always)]
    pub(super) fn get(self) -> Option<Self> {
        (self.0 != 0).then_some(self)
    }

    #[inline(always)]
    pub(super) fn index(self) -> u32 {
        self.0 / Self::WORDS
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
    /// A link that nobody reads once the item is released. The arena chains its free places through it.
    fn spare_link(&mut self) -> &mut Id<Self>;
}

pub(super) struct Arena<T> {
    /// Always has the places `NONE` and `FIRST`.
    items: Vec<T>,
    /// How many of `items` have been handed out since the last `clear`.
    used: u32,
    first_free: Id<T>,
}

impl<T: Item> Default for Arena<T> {
    fn default() -> Self {
        Self { items: vec![T::default(), T::default()], used: 1, first_free: Id::NONE }
    }
}

impl<T: Item> Arena<T> {
    /// A place that holds whatever it held before.
    #[inline(always)]
    pub(super) fn reserve(&mut self) -> Id<T> {
        if let Some(id) = self.first_free.get() {
            self.first_free = *self[id].spare_link();
            return id;
        }
        if self.used as usize == self.items.len() {
            self.grow();
        }
        self.used += 1;
        Id((self.used - 1) * Id::<T>::WORDS, PhantomData)
    }

    /// In small steps, so that no memory is touched long before it is needed.
    #[cold]
    #[inline(never)]
    fn grow(&mut self) {
        const STEP: usize = 64;
        assert!(self.items.len() < MAX_ITEMS, "working memory has outgrown 2^28 facts or matches");
        self.items.resize_with(self.items.len() + STEP, T::default);
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, item: T) -> Id<T> {
        let id = self.reserve();
        self[id] = item;
        id
    }

    /// Apart from its spare link, the item stays as it is until its place is used again.
    #[inline(always)]
    pub(super) fn release(&mut self, id: Id<T>) {
        *self[id].spare_link() = std::mem::replace(&mut self.first_free, id);
    }
}

impl<T> Arena<T> {
    /// The place with an [index](Id::index), if it has been used since the last `clear`.
    #[inline(always)]
    pub(super) fn id_at(&self, index: u32) -> Option<Id<T>> {
        (index < self.used).then(|| Id(index * Id::<T>::WORDS, PhantomData))
    }

    /// Every place that has been used, released or not.
    pub(super) fn iter(&self) -> std::slice::Iter<'_, T> {
        self.items[1..self.used as usize].iter()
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

/// The items of an arena, for several changes in a row. Unlike the arena, it stays in a register.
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
                debug_assert!((id.index() as usize) < self.$items.len());
                // SAFETY: the id was made for an item of this arena, which still has it.
                unsafe { &*self.$items.as_ptr().byte_add(4 * id.0 as usize) }
            }
        }

        impl<T> IndexMut<Id<T>> for $owner {
            #[inline(always)]
            fn index_mut(&mut self, id: Id<T>) -> &mut T {
                debug_assert!((id.index() as usize) < self.$items.len());
                // SAFETY: as for `index`.
                unsafe { &mut *self.$items.as_mut_ptr().byte_add(4 * id.0 as usize) }
            }
        }
    )*};
}

index_by_id!(Arena<T> => items, View<'_, T> => 0);
