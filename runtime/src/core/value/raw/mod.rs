//! The two-word layout of a value. All of the core's `unsafe` is in this folder.
//!
//! A Rust enum cannot hold inline text or a shared slice in sixteen bytes, and is passed through
//! memory; this struct travels in two registers. `docs/performance.md` measures the gain.
//!
//! | Value | `head`, above its low byte | `payload` |
//! | --- | --- | --- |
//! | number | | its bits |
//! | text of up to 14 bytes | length, then the first 6 bytes | the other 8 bytes |
//! | longer text | 24 bits of fingerprint, 32 of length | the first byte |
//! | multifield | 24 bits of offset into the buffer, 32 of length | the first field |
//! | handle | 48 bits for its owner | 64 bits for its owner |
//! | object | 48 bits for its owner | a `Box<dyn Object>` |
//!
//! The low byte holds the [`Kind`] and the flags below. Text that fits is always inline and padded
//! with zeros, so that equal short texts have equal words.
#![allow(unsafe_code)]

mod buffer;
mod builder;
mod fields;
mod short;
mod text;

use std::mem::{self, ManuallyDrop};
use std::num::NonZeroU64;
use std::ptr;
use std::sync::atomic::{Ordering, fence};

use self::buffer::Header;
pub(crate) use self::builder::TextBuilder;
pub use self::fields::Borrowed;
use super::{Kind, Object};

const KIND: u64 = 0x0f;
/// Long text that is not all ASCII.
const WIDE: u64 = 0x10;
/// `payload` points at contents, which equality must look at.
const INDIRECT: u64 = 0x20;
/// The contents belong to a stack frame, so a clone must copy them.
const BORROWED: u64 = 0x40;
/// The contents follow a [`Header`], and this value holds one count of it.
const COUNTED: u64 = 0x80;

const MAX_OFFSET: usize = (1 << 24) - 1;

/// A CLIPS value: a number, a symbol, a string, a multifield or an address.
///
/// It is two words, and cheap to clone. `==` is CLIPS's `eq`, so `1` differs from `1.0`.
#[repr(C)]
pub struct Value {
    head: NonZeroU64,
    payload: *const u8,
}

// SAFETY: shared contents are immutable and counted atomically, and objects are `Send + Sync`.
unsafe impl Send for Value {}
// SAFETY: as for `Send`.
unsafe impl Sync for Value {}

/// A sequence of values, none of which is itself a multifield. It dereferences to a slice.
#[derive(Clone, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Multifield(Value);

impl Value {
    /// `rest` must leave the bits of the kind clear, and its flags must be true of `payload`.
    #[inline(always)]
    const fn assemble(kind: Kind, rest: u64, payload: *const u8) -> Self {
        // SAFETY: no kind is zero.
        Self { head: unsafe { NonZeroU64::new_unchecked(kind as u64 | rest) }, payload }
    }

    /// A value that is nothing but bits. `tag` keeps its low 48.
    #[inline(always)]
    pub(crate) const fn from_bits(kind: Kind, tag: u64, bits: u64) -> Self {
        assert!(!kind.is_text() && !matches!(kind, Kind::Multifield));
        Self::assemble(kind, tag << 16, ptr::without_provenance(bits as usize))
    }

    #[inline(always)]
    pub(crate) fn bits(&self) -> u64 {
        self.payload.addr() as u64
    }

    #[inline(always)]
    pub(crate) fn tag(&self) -> u64 {
        self.head.get() >> 16
    }

    /// Which of CLIPS's primitive types this value has.
    #[inline(always)]
    pub const fn kind(&self) -> Kind {
        // SAFETY: `assemble` put a `Kind` in these bits.
        unsafe { mem::transmute::<u8, Kind>((self.head.get() & KIND) as u8) }
    }

    /// Whether this is a number of the given kind, in one comparison.
    #[inline(always)]
    pub(super) fn is_number_of(&self, kind: Kind) -> bool {
        self.head.get() == kind as u64
    }

    /// Both words, if they alone decide equality.
    #[inline(always)]
    pub(crate) fn identity(&self) -> Option<(u64, u64)> {
        (!self.has(INDIRECT)).then(|| self.words())
    }

    /// Values with the same words are equal.
    #[inline(always)]
    pub(crate) fn words(&self) -> (u64, u64) {
        (self.head.get(), self.bits())
    }

    /// A word that equal values share, unless they are multifields.
    #[inline(always)]
    pub(crate) fn summary(&self) -> u64 {
        self.head.get() & !COUNTED
    }

    /// Whether dropping it does anything.
    #[inline(always)]
    pub(crate) fn is_counted(&self) -> bool {
        self.has(COUNTED)
    }

    #[inline(always)]
    fn has(&self, flags: u64) -> bool {
        self.head.get() & flags != 0
    }

    #[inline(always)]
    fn indirect_len(&self) -> usize {
        (self.head.get() >> 32) as usize
    }

    #[inline(always)]
    fn offset(&self) -> usize {
        if self.kind() == Kind::Multifield { (self.head.get() >> 8) as usize & MAX_OFFSET } else { 0 }
    }

    /// Meaningful only for a counted value.
    #[inline(always)]
    fn header(&self) -> *mut Header {
        self.payload.wrapping_sub(self.offset() * size_of::<Value>() + size_of::<Header>()).cast_mut().cast()
    }

    /// The buffer's header, if no other value shares it.
    #[inline(always)]
    fn unique_header(&mut self) -> Option<&mut Header> {
        // SAFETY: a counted value keeps its header alive, and with a count of one only `self` reaches it.
        unsafe {
            (self.has(COUNTED) && (*self.header()).count.load(Ordering::Acquire) == 1)
                .then(|| &mut *self.header())
        }
    }

    /// A copy of the words that owns nothing. Slow paths take this, so that `self` can stay in registers.
    #[inline(always)]
    fn alias(&self) -> ManuallyDrop<Self> {
        ManuallyDrop::new(Self { head: self.head, payload: self.payload })
    }

    /// An address that owns `object` and equals only its own clones. `tag` keeps its low 48 bits.
    pub(crate) fn from_object(kind: Kind, tag: u64, object: Box<dyn Object>) -> Self {
        assert!(!kind.is_text() && kind != Kind::Multifield);
        let place = Header::allocate::<Box<dyn Object>>(1);
        // SAFETY: the new buffer has room for one box.
        unsafe { place.write(object) };
        Self::assemble(kind, COUNTED | tag << 16, place.cast())
    }

    #[inline]
    pub(crate) fn as_object(&self) -> Option<&dyn Object> {
        // SAFETY: only `from_object` makes a value that is counted but not indirect.
        (self.head.get() & (COUNTED | INDIRECT) == COUNTED)
            .then(|| unsafe { &**self.payload.cast::<Box<dyn Object>>() })
    }

    /// The object, if no other value shares it.
    pub(crate) fn as_unshared_object(&mut self) -> Option<&mut dyn Object> {
        // SAFETY: as for `as_object`, and with a count of one only `self` reaches the box.
        (self.as_object().is_some() && self.unique_header().is_some())
            .then(|| unsafe { &mut **self.payload.cast::<Box<dyn Object>>().cast_mut() })
    }

    /// How many values share this one's contents, if they are counted.
    pub(crate) fn owners(&self) -> usize {
        // SAFETY: a counted value keeps its header alive.
        if self.has(COUNTED) { unsafe { (*self.header()).count.load(Ordering::Acquire) } } else { 0 }
    }

    /// This value as a multifield, if it is one.
    #[inline(always)]
    pub fn as_multifield(&self) -> Option<&Multifield> {
        // SAFETY: `Multifield` is a transparent wrapper for values of this kind.
        (self.kind() == Kind::Multifield).then(|| unsafe { &*ptr::from_ref(self).cast::<Multifield>() })
    }

    /// The multifield that this value is known to be; an empty one if it is not.
    #[doc(hidden)]
    #[inline(always)]
    pub fn into_fields(self) -> Multifield {
        if self.kind() == Kind::Multifield { Multifield(self) } else { Multifield::new() }
    }

    #[inline(never)]
    fn share(this: ManuallyDrop<Self>) -> Self {
        if this.has(BORROWED) {
            return Multifield::copy_of(this.fields(), 0).0;
        }
        // SAFETY: a counted value keeps its header alive. No process lives to overflow 64 bits.
        unsafe { (*this.header()).count.fetch_add(1, Ordering::Relaxed) };
        ManuallyDrop::into_inner(this)
    }

    #[inline(never)]
    fn release(this: ManuallyDrop<Self>) {
        let header = this.header();
        // SAFETY: `this` holds a count. The last holder frees the buffer as the type that it was made for.
        unsafe {
            // A sole owner cannot race with anyone, and so skips the locked instruction.
            if (*header).count.load(Ordering::Acquire) != 1 {
                if (*header).count.fetch_sub(1, Ordering::Release) != 1 {
                    return;
                }
                fence(Ordering::Acquire);
            }
            match this.kind() {
                Kind::Multifield => Header::free::<Value>(header, (*header).filled as usize),
                kind if kind.is_text() => Header::free::<u8>(header, 0),
                _ => Header::free::<Box<dyn Object>>(header, 1),
            }
        }
    }

    /// Most unequal long symbols are told apart here, by their fingerprints.
    #[inline(never)]
    fn same_contents(left: ManuallyDrop<Self>, right: ManuallyDrop<Self>) -> bool {
        if left.kind() == Kind::Multifield {
            return Self::same_fields(left, right);
        }
        left.summary() == right.summary() && left.same_long_text(&right)
    }

    #[inline(never)]
    fn same_fields(left: ManuallyDrop<Self>, right: ManuallyDrop<Self>) -> bool {
        right.as_multifield().is_some_and(|right| left.fields()[..] == right[..])
    }
}

impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Self {
        if self.has(COUNTED | BORROWED) {
            Self::share(self.alias())
        } else {
            ManuallyDrop::into_inner(self.alias())
        }
    }
}

impl Drop for Value {
    #[inline(always)]
    fn drop(&mut self) {
        if self.has(COUNTED) {
            Self::release(self.alias());
        }
    }
}

impl PartialEq for Value {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        (self.head == other.head && self.payload == other.payload)
            || (self.head.get() & other.head.get() & INDIRECT != 0
                && Self::same_contents(self.alias(), other.alias()))
    }
}
