//! Multifields: windows on a counted buffer, on a static, or on the stack.

use std::marker::PhantomData;
use std::mem::{self, ManuallyDrop};
use std::num::NonZeroU64;
use std::ops::{Deref, Range};
use std::slice;

use super::buffer::{Header, grown};
use super::{BORROWED, COUNTED, INDIRECT, MAX_OFFSET, Multifield, Value};
use crate::Kind;

/// A multifield that borrows its fields, so that a wildcard argument needs no allocation.
pub struct Borrowed<'a>(ManuallyDrop<Multifield>, PhantomData<&'a [Value]>);

impl Multifield {
    #[inline(always)]
    const fn view(flags: u64, first: *const Value, offset: usize, len: usize) -> Self {
        assert!(len <= u32::MAX as usize);
        let rest = INDIRECT | flags | (offset as u64) << 8 | (len as u64) << 32;
        Self(Value::assemble(Kind::Multifield, rest, first.cast()))
    }

    /// Fields that need no allocation, for the constants of a program.
    #[doc(hidden)]
    #[inline(always)]
    pub const fn literal(fields: &'static [Value]) -> Self {
        Self::view(0, fields.as_ptr(), 0, fields.len())
    }

    /// An empty multifield with room for `capacity` fields.
    #[inline]
    pub fn with_capacity(capacity: usize) -> Self {
        if capacity == 0 { Self::new() } else { Self::view(COUNTED, Header::allocate(capacity), 0, 0) }
    }

    #[inline(always)]
    pub(in crate::core::value) const fn into_inner(self) -> Value {
        // SAFETY: the wrapper is transparent. A `const fn` may not move out of a field that has a destructor.
        unsafe { mem::transmute::<Self, Value>(self) }
    }

    #[inline(always)]
    pub(in crate::core::value) fn inner(&self) -> &Value {
        &self.0
    }

    /// A new buffer with a copy of `fields` and room for `spare` more.
    pub(crate) fn copy_of(fields: &[Value], spare: usize) -> Self {
        let mut copy = Self::with_capacity(fields.len() + spare);
        copy.extend_from_slice(fields);
        copy
    }

    /// Whether `more` fields fit behind the last, in a buffer that is ours alone.
    #[inline(always)]
    fn has_room(&mut self, more: usize) -> bool {
        let end = self.0.offset() + self.len();
        self.0
            .unique_header()
            .is_some_and(|header| header.filled as usize == end && more <= header.capacity as usize - end)
    }

    #[inline(never)]
    fn with_room(mut self, more: usize) -> Self {
        let len = self.len();
        let capacity = grown::<Value>(len + more, len);
        if self.0.unique_header().is_none_or(|header| header.filled as usize != len) {
            return Self::copy_of(&self, capacity.max(4) - len);
        }
        // One that outgrows a buffer of its own is being built up, and skips the smallest sizes.
        let mut moved = Self::with_capacity(if len < 4 { capacity.max(4) } else { capacity.max(16) });
        // SAFETY: we own every field of the old buffer. They move to the new one, which has room for them.
        unsafe {
            moved.end().copy_from_nonoverlapping(self.as_ptr(), len);
            (*self.0.header()).filled = 0;
            moved.mark_filled(len);
        }
        moved
    }

    /// Makes room for `more` fields, copying if the buffer is shared.
    #[inline(always)]
    pub(crate) fn reserve(&mut self, more: usize) {
        if !self.has_room(more) {
            *self = mem::take(self).with_room(more);
        }
    }

    #[inline(always)]
    fn end(&mut self) -> *mut Value {
        self.0.payload.cast::<Value>().cast_mut().wrapping_add(self.len())
    }

    /// # Safety
    /// There was room for `more` fields, and they have been written at `end`.
    #[inline(always)]
    unsafe fn mark_filled(&mut self, more: usize) {
        // SAFETY: having room means that the buffer is ours alone, and that the length cannot overflow.
        unsafe {
            (*self.0.header()).filled += more as u32;
            self.0.head = NonZeroU64::new_unchecked(self.0.head.get() + ((more as u64) << 32));
        }
    }

    /// Appends one value as it is. Only a list of arguments may be given a multifield this way.
    #[inline(always)]
    pub(crate) fn push_field(&mut self, field: Value) {
        self.reserve(1);
        // SAFETY: there is room.
        unsafe {
            self.end().write(field);
            self.mark_filled(1);
        }
    }

    #[inline]
    pub(crate) fn extend_from_slice(&mut self, fields: &[Value]) {
        if fields.is_empty() {
            return;
        }
        self.reserve(fields.len());
        let end = self.end();
        // SAFETY: there is room, and `fields` cannot lie in a buffer that is ours alone.
        unsafe {
            for (at, field) in fields.iter().enumerate() {
                end.add(at).write(field.clone());
            }
            self.mark_filled(fields.len());
        }
    }

    #[inline]
    pub(in crate::core::value) fn extend_with_voids(&mut self, count: usize) {
        self.reserve(count);
        let end = self.end();
        // SAFETY: there is room, in a buffer that is ours alone.
        unsafe {
            (0..count).for_each(|at| end.add(at).write(Value::VOID));
            self.mark_filled(count);
        }
    }

    /// The fields, to be changed in place. They are copied first if the buffer is shared.
    #[inline]
    pub(crate) fn make_mut(&mut self) -> &mut [Value] {
        if self.0.unique_header().is_none() {
            *self = Self::copy_of(self, 0);
        }
        // SAFETY: the buffer is ours alone, or there are no fields.
        unsafe { slice::from_raw_parts_mut(self.0.payload.cast::<Value>().cast_mut(), self.len()) }
    }

    #[inline(always)]
    pub(in crate::core::value) fn is_unshared(&mut self) -> bool {
        self.0.unique_header().is_some()
    }

    /// Takes in the `count` stale fields before the first and gives them, if the buffer has them and is ours alone.
    #[inline(always)]
    pub(in crate::core::value) fn extend_front(&mut self, count: usize) -> Option<&mut [Value]> {
        let offset = self.0.offset().checked_sub(count).filter(|_| self.is_unshared())?;
        let first = self.0.payload.cast::<Value>().wrapping_sub(count);
        mem::forget(mem::replace(self, Self::view(COUNTED, first, offset, self.len() + count)));
        // SAFETY: the buffer is ours alone, and the fields before the offset are initialised.
        Some(unsafe { slice::from_raw_parts_mut(first.cast_mut(), count) })
    }

    /// The fields in `range`, in the same storage. The range must be in bounds.
    #[inline(always)]
    pub(crate) fn narrow(self, range: Range<usize>) -> Self {
        let offset = self.0.offset() + range.start;
        let fields = &self[range.clone()];
        if offset > MAX_OFFSET {
            return Self::copy_of(fields, 0);
        }
        let first = self.0.payload.cast::<Value>().wrapping_add(range.start);
        let narrowed = Self::view(self.0.head.get() & COUNTED, first, offset, fields.len());
        mem::forget(self);
        narrowed
    }
}

impl Deref for Multifield {
    type Target = [Value];

    #[inline(always)]
    fn deref(&self) -> &[Value] {
        // SAFETY: `view` is only given initialised fields that outlive the multifield.
        unsafe { slice::from_raw_parts(self.0.payload.cast(), self.0.indirect_len()) }
    }
}

impl<'a> Borrowed<'a> {
    #[inline(always)]
    pub fn new(fields: &'a [Value]) -> Self {
        Self(ManuallyDrop::new(Multifield::view(BORROWED, fields.as_ptr(), 0, fields.len())), PhantomData)
    }

    #[inline(always)]
    pub fn fields(&self) -> &Multifield {
        self
    }
}

impl Deref for Borrowed<'_> {
    type Target = Multifield;

    #[inline(always)]
    fn deref(&self) -> &Multifield {
        &self.0
    }
}
