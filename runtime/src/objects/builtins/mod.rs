//! The built-in functions of the object system.

pub mod classes;
pub mod describe;
pub mod instance_files;
pub mod instances;
pub mod lowering;

use crate::{Error, Result};

/// Reads an optional last argument, which can only be `inherit`.
fn inherits(function: &str, keyword: Option<&str>) -> Result<bool> {
    match keyword {
        None | Some("inherit") => Ok(keyword.is_some()),
        Some(other) => Err(Error::new(
            "PRNTUTIL2",
            format!("The last argument of {function} can be inherit, but not {other}."),
        )),
    }
}
