//! Work that the matcher can leave out. Its host decides when: see `rules::shortcuts`.

pub(crate) mod lookahead;
pub(crate) mod records;
