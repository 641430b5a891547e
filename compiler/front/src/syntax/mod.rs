//! From text to typed trees. What the names in them mean is the checker's business.
//!
//! [`split`] cuts a file into top-level forms, and [`parse`] reads one of them by the grammar in `clips.pest`.

mod build;
mod fault;
pub mod gamma;
mod mentions;
mod pasted;
mod pretty;
mod script;
mod split;
mod text;
pub mod tree;

pub use build::{parse, parse_within};
pub use mentions::{calls, reach_of_loads};
pub use pasted::explain_pasted;
pub use pretty::pretty;
pub use script::{Entry, with_answers};
pub use split::{Lexeme, heading, lexemes, split, unfinished};
pub use text::{comment_above, comment_text, unescape, write_field};

#[derive(pest_derive::Parser)]
#[grammar = "syntax/clips.pest"]
struct Grammar;
