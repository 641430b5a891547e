//! The counted buffers that long text, multifields and objects live in.

use std::alloc::{self, Layout};
use std::ptr;
use std::sync::atomic::AtomicUsize;

use crate::core::value::limit::{MAX_BYTES, Outgrown};

/// Precedes the items of a counted buffer.
#[repr(C)]
pub(super) struct Header {
    pub count: AtomicUsize,
    /// How many fields are initialised. Only multifields keep this.
    pub filled: u32,
    pub capacity: u32,
}

impl Header {
    fn layout<T>(capacity: usize) -> Layout {
        const { assert!(align_of::<T>() <= align_of::<Header>()) };
        let size = size_of::<Header>() + capacity * size_of::<T>();
        // SAFETY: the alignment is a type's, and `allocate` keeps the size far from overflowing.
        unsafe { Layout::from_size_align_unchecked(size, align_of::<Header>()) }
    }

    /// The first item of a new, empty buffer with a count of one.
    pub fn allocate<T>(capacity: usize) -> *mut T {
        if capacity > max_items::<T>() {
            Outgrown::Limit.raise();
        }
        let layout = Self::layout::<T>(capacity);
        // SAFETY: the layout is not empty, and begins with room for a header.
        unsafe {
            let header = alloc::alloc(layout).cast::<Header>();
            if header.is_null() {
                Outgrown::Memory.raise();
            }
            header.write(Header { count: AtomicUsize::new(1), filled: 0, capacity: capacity as u32 });
            header.add(1).cast()
        }
    }

    /// # Safety
    /// `header` came from `allocate::<T>` and has no other owner, and `filled` items are initialised.
    pub unsafe fn free<T>(header: *mut Header, filled: usize) {
        // SAFETY: the caller's promise.
        unsafe {
            ptr::slice_from_raw_parts_mut(header.add(1).cast::<T>(), filled).drop_in_place();
            alloc::dealloc(header.cast(), Self::layout::<T>((*header).capacity as usize));
        }
    }
}

/// Room for `needed` items, with enough to spare that repeated growth takes linear time.
pub(super) fn grown<T>(needed: usize, present: usize) -> usize {
    needed.max((2 * present).min(max_items::<T>()))
}

/// It fits the 32 bits that a value has for its length.
const fn max_items<T>() -> usize {
    (MAX_BYTES - 1) / size_of::<T>()
}
