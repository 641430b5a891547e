//! Bytes that have been written, but not yet handed to their device.
//!
//! A binary is built without unwinding, so a failure that cannot be returned never gets back to the context.
//! It therefore keeps these bytes with its thread, where [`rescue`] finds them. A library's engine keeps its own.

use std::cell::RefCell;
use std::io::Write;

pub(super) enum Pending {
    Own(Vec<u8>),
    /// An index into `RESCUABLE`.
    Rescuable(usize),
}

struct Rescuable {
    bytes: Vec<u8>,
    /// `None` marks an entry that is free.
    device: Option<Box<dyn Write>>,
}

thread_local! {
    static RESCUABLE: RefCell<Vec<Rescuable>> = const { RefCell::new(Vec::new()) };
}

impl Default for Pending {
    fn default() -> Self {
        Self::Own(Vec::new())
    }
}

impl Pending {
    /// It must stay on this thread.
    pub(super) fn rescuable(device: impl Write + 'static) -> Self {
        RESCUABLE.with_borrow_mut(|all| {
            let at = all.iter().position(|entry| entry.device.is_none()).unwrap_or_else(|| {
                all.push(Rescuable { bytes: Vec::new(), device: None });
                all.len() - 1
            });
            all[at].device = Some(Box::new(device));
            Self::Rescuable(at)
        })
    }

    #[inline(always)]
    pub(super) fn with<T>(&mut self, use_bytes: impl FnOnce(&mut Vec<u8>) -> T) -> T {
        match self {
            Self::Own(bytes) => use_bytes(bytes),
            Self::Rescuable(at) => RESCUABLE.with_borrow_mut(|all| use_bytes(&mut all[*at].bytes)),
        }
    }

    #[inline(always)]
    pub(super) fn is_empty(&mut self) -> bool {
        self.with(|bytes| bytes.is_empty())
    }
}

impl Drop for Pending {
    fn drop(&mut self) {
        if let Self::Rescuable(at) = *self {
            RESCUABLE.with_borrow_mut(|all| all[at] = Rescuable { bytes: Vec::new(), device: None });
        }
    }
}

/// Writes out what a binary still holds, just before it ends without returning.
pub(crate) fn rescue() {
    RESCUABLE.with(|all| {
        let Ok(mut all) = all.try_borrow_mut() else { return };
        for Rescuable { bytes, device } in all.iter_mut() {
            if let Some(device) = device {
                // There is nowhere left to say that this failed.
                let _ = device.write_all(bytes).and_then(|()| device.flush());
            }
            bytes.clear();
        }
    });
}
