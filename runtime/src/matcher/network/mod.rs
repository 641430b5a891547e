//! The joins, memories and pattern trees that are in use.
//!
//! | Modules | Their job |
//! | --- | --- |
//! | `join`, `alpha`, `tree` | The state of each |
//! | `define`, `start`, `swap` | Bringing rules into use, and out of it |
//! | `linking`, `fired` | Keeping more than stamps need, where a program can tell |
//! | `inspect`, `scan_order` | Looking on |

pub(crate) mod alpha;
pub(crate) mod define;
mod fired;
pub(crate) mod inspect;
pub(crate) mod join;
mod linking;
mod scan_order;
pub(crate) mod start;
#[cfg(feature = "eval")]
pub(crate) mod swap;
pub(crate) mod tree;
