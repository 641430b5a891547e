//! What the built-in functions keep between calls.

use super::random::Random;
use super::topics::Topics;
use crate::{Error, Kind, Value};

pub(crate) struct Library {
    /// What `get-error` returns.
    pub(crate) error_value: Value,
    pub(crate) recognises_sequence_operator: bool,
    pub(crate) locale: Value,
    pub(super) random: Random,
    pub(super) topics: Vec<Topics>,
}

impl Default for Library {
    fn default() -> Self {
        Self {
            error_value: Value::FALSE,
            recognises_sequence_operator: false,
            locale: Value::literal(Kind::String, "C"),
            random: Random::default(),
            topics: Vec::new(),
        }
    }
}

impl Library {
    pub(crate) fn set_error(&mut self, complaint: &str) {
        self.error_value = Value::symbol(complaint);
    }

    /// The math functions are pure, so their errors reach `get-error` when they are shown.
    pub(crate) fn note_error(&mut self, error: &Error) {
        match error.code() {
            "EMATHFUN1" => self.set_error("DOMAIN_ERROR"),
            "EMATHFUN2" => self.set_error("ARGUMENT_OVERFLOW"),
            "EMATHFUN3" => self.set_error("SINGULARITY_AT_ASYMPTOTE"),
            _ => {}
        }
    }
}
