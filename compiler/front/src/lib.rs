//! CLIPS, written down once: its grammar, its built-ins, its checker and the IR that they give.
//!
//! `clp-to-rust` compiles that IR, and `clp-runtime` interprets it. This crate serves those two alone, and has
//! no stable API. It touches no file.
//!
//! ```text
//! text -> syntax -> check -> ir -> link, plan
//! ```

// The code that pest generates names it.
#[cfg(feature = "checker")]
extern crate alloc;

pub mod language;

#[cfg(feature = "checker")]
pub mod check;
#[cfg(feature = "checker")]
pub mod diagnostic;
#[cfg(feature = "checker")]
pub mod ir;
#[cfg(feature = "checker")]
pub mod link;
#[cfg(feature = "checker")]
pub mod plan;
#[cfg(feature = "checker")]
pub mod source;
#[cfg(feature = "checker")]
pub mod syntax;
#[cfg(feature = "checker")]
pub mod table;

/// This crate's `src` folder, which the command builds programs against.
#[cfg(feature = "sources")]
pub static SOURCES: include_dir::Dir<'static> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");
