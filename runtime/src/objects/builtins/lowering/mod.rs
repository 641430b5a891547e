//! What the compiler's own lowering calls. Classes, slots and manners come as numbers.

mod forms;
mod messages;
mod queries;
mod slots;

pub use forms::*;
pub use messages::*;
pub use queries::*;
pub use slots::*;
