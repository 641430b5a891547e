//! The built-in functions for templates, facts and rules.

pub mod fact_files;
pub mod facts;
pub mod rules;
pub mod templates;
