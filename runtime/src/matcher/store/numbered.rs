//! Lists whose items name each other by number.

use std::ops::{Deref, DerefMut, Index, IndexMut};

/// A vector that is indexed by `u32`.
pub(crate) struct Numbered<T>(Vec<T>);

/// Matching does little else than index. A check that has nothing to say about its index takes half the instructions.
#[inline(always)]
pub(crate) fn in_bounds<T>(item: Option<T>) -> T {
    #[cold]
    #[inline(never)]
    fn out_of_bounds() -> ! {
        panic!("the matcher has been given a number that is not its own")
    }
    match item {
        Some(item) => item,
        None => out_of_bounds(),
    }
}

impl<T> Numbered<T> {
    /// Makes it at least so long.
    pub(crate) fn extend_to(&mut self, len: usize, new: impl FnMut() -> T) {
        self.0.resize_with(len.max(self.0.len()), new);
    }

    #[inline(always)]
    pub(crate) fn get(&self, number: u32) -> Option<&T> {
        self.0.get(number as usize)
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self, number: u32) -> Option<&mut T> {
        self.0.get_mut(number as usize)
    }
}

impl<T> Default for Numbered<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> FromIterator<T> for Numbered<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(Vec::from_iter(items))
    }
}

impl<T> Index<u32> for Numbered<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, number: u32) -> &T {
        in_bounds(self.get(number))
    }
}

impl<T> IndexMut<u32> for Numbered<T> {
    #[inline(always)]
    fn index_mut(&mut self, number: u32) -> &mut T {
        in_bounds(self.get_mut(number))
    }
}

/// For the numbers of templates and rules, which the rest of the runtime has as `usize`.
impl<T> Index<usize> for Numbered<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, number: usize) -> &T {
        in_bounds(self.0.get(number))
    }
}

impl<T> IndexMut<usize> for Numbered<T> {
    #[inline(always)]
    fn index_mut(&mut self, number: usize) -> &mut T {
        in_bounds(self.0.get_mut(number))
    }
}

impl<T> Deref for Numbered<T> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for Numbered<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}
