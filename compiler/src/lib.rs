//! Compiles CLIPS programs to readable, fast Rust.
//!
//! A build script names the program:
//!
//! ```no_run
//! fn main() -> Result<(), clp_to_rust::Error> {
//!     clp_to_rust::compile("rules/pricing.clp")
//! }
//! ```
//!
//! The crate, which depends on `clp-runtime`, then includes it and calls its functions:
//!
//! ```ignore
//! mod pricing {
//!     clp_runtime::include_clp!("pricing");
//! }
//!
//! let mut engine = pricing::Engine::new();
//! let net: f64 = engine.net_price(100, "gold")?.try_into()?;
//! ```

#![warn(missing_docs)]
#![cfg_attr(
    not(feature = "command"),
    allow(dead_code, unused_imports, reason = "only the command builds binaries and crates")
)]

mod build_script;
mod checksum;
// Public only so that `main.rs` can call it. It is no part of the API.
#[cfg(feature = "command")]
#[doc(hidden)]
pub mod command;
mod disk;
mod emit;
mod explain;
#[cfg(fuzzing)]
pub mod fuzzing;
mod large_stack;
mod load;
mod optimise;
mod pipeline;
mod render;
#[cfg(feature = "command")]
mod runtime_source;
#[cfg(test)]
mod testing;

pub use build_script::{Config, Error, compile};
