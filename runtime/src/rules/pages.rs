//! Asks Linux for huge pages under the large vectors of working memory.
//!
//! Those are read at random, so with small pages most of the time of a large program goes to page faults and
//! to misses of the address cache. `docs/performance.md` measures the gain.
#![allow(unsafe_code)]

const HUGE_PAGE: usize = 2 << 20;

/// Like `vec![item; len]`.
pub(super) fn filled<T: Clone>(len: usize, item: T) -> Vec<T> {
    let mut items = Vec::with_capacity(len);
    prefer_huge(&items);
    items.resize(len, item);
    items
}

/// Makes room for `more` items.
#[inline]
pub(super) fn reserve<T>(items: &mut Vec<T>, more: usize) {
    if items.capacity() - items.len() < more {
        // Spare room costs nothing until it is touched, while a move may copy everything.
        let is_small = size_of_val(&items[..]) < 32 << 20;
        items.reserve(more + if is_small { 7 * items.len() } else { 0 });
        prefer_huge(items);
    }
}

fn prefer_huge<T>(items: &Vec<T>) {
    let bytes = items.capacity() * size_of::<T>();
    if bytes >= 2 * HUGE_PAGE {
        advise(items.as_ptr().cast(), bytes);
    }
}

#[cfg(all(target_os = "linux", not(miri)))]
fn advise(start: *const u8, bytes: usize) {
    use std::ffi::c_int;
    const PAGE: usize = 4096;
    const MADV_HUGEPAGE: c_int = 14;
    unsafe extern "C" {
        fn madvise(start: *const u8, bytes: usize, advice: c_int) -> c_int;
    }
    // The advice covers the whole mapping, since one that it has split cannot be moved without a copy.
    let lead = start.addr() % PAGE;
    // SAFETY: this advice changes neither contents nor access, and where it is refused nothing is lost.
    unsafe { madvise(start.wrapping_sub(lead), bytes + lead, MADV_HUGEPAGE) };
}

#[cfg(not(all(target_os = "linux", not(miri))))]
fn advise(_: *const u8, _: usize) {}
