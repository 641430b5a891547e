//! What a library is compiled against.

/// What the Rust program around a library provides.
#[derive(Clone, Debug, Default)]
pub struct Host {
    pub functions: Vec<String>,
    /// Whether any function that is called but nowhere defined is the host's too.
    pub takes_undefined: bool,
}
