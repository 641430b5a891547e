//! Names for public items. Unlike those of private ones, they do not depend on the order of definition.
//!
//! Users' code spells these names, so no release may change what becomes of one. That fixes the lists of reserved
//! names too: a method or type that is added later must give way to a program's own of the same name.

use std::collections::HashMap;

use proc_macro2::{Ident, Span};

use crate::checksum::checksum;
use crate::emit::names::{camel_case, is_keyword, snake_case};

/// The engine's own methods, the private ones of its macros, and those of its traits.
#[rustfmt::skip]
const ENGINE_METHODS: &[&str] = &[
    "new", "with_options", "call", "reset", "host", "host_mut", "into_host",
    "run", "run_at_most", "assert", "assert_ordered", "modify", "retract",
    "fact", "facts", "fact_ids", "ordered_facts", "set_listener",
    "make_instance", "send", "slot", "instance", "instances",
    "unstarted", "context", "context_mut",
    "borrow", "borrow_mut", "clone", "default", "drop", "fmt", "into", "try_into", "type_id",
];

/// The types of a module, those that a shipped crate re-exports, and the names that a struct's own code uses.
#[rustfmt::skip]
const TYPE_NAMES: &[&str] = &[
    "Caller", "Engine", "Host",
    "Capture", "Error", "Event", "Fact", "FactId", "FactView", "Frame", "Kind", "Multifield", "Number", "Options",
    "Result", "Stopper", "Value",
    "AsMut", "Box", "Default", "Err", "Into", "None", "Ok", "Option", "Some", "String", "Vec",
];

/// Something in the program that needs a public name.
pub struct Subject {
    prefix: &'static str,
    name: String,
    /// `None` for `MAIN`.
    module: Option<String>,
}

impl Subject {
    pub fn new(name: &str, module: Option<String>) -> Self {
        Self { prefix: "", name: name.into(), module }
    }

    pub fn prefixed(self, prefix: &'static str) -> Self {
        Self { prefix, ..self }
    }

    /// Whether it is written the usual way, in `MAIN`, so that it has the first claim to its Rust name.
    fn is_plain(&self) -> bool {
        self.prefix.is_empty()
            && self.module.is_none()
            && snake_case(&self.name).replace('_', "-") == self.name
    }
}

/// For the methods of the engine. One that is reserved gets `_`.
pub fn method_names(subjects: &[Subject]) -> Vec<Ident> {
    settle(subjects, ENGINE_METHODS, snake_case, "_")
}

/// For the fields of a struct, or the functions of the `Host` trait.
pub fn member_names<'n>(names: impl IntoIterator<Item = &'n String>) -> Vec<Ident> {
    let subjects: Vec<_> = names.into_iter().map(|name| Subject::new(name, None)).collect();
    settle(&subjects, &[], snake_case, "_")
}

/// For the structs of templates. One that is reserved gets `Fact`.
pub fn struct_names(subjects: &[Subject]) -> Vec<Ident> {
    settle(subjects, TYPE_NAMES, camel_case, "Fact")
}

/// Those whose names clash add their module, and if they still clash a checksum of their full name.
fn settle(subjects: &[Subject], reserved: &[&str], case: fn(&str) -> String, suffix: &str) -> Vec<Ident> {
    let attempt = |subject: &Subject, round: usize| {
        let module = subject.module.as_deref().filter(|_| round > 0).unwrap_or_default();
        let mut name = case(&format!("{} {module} {}", subject.prefix, subject.name));
        if round > 1 {
            let sum = checksum(format!("{round} {} {module} {}", subject.prefix, subject.name).as_bytes());
            name = case(&format!("{name} x{:04x}", sum >> 48));
        }
        if is_keyword(&name) || reserved.contains(&&*name) { name + suffix } else { name }
    };
    let mut names: Vec<_> = subjects.iter().map(|subject| attempt(subject, 0)).collect();
    for round in 1.. {
        let mut claimants: HashMap<String, Vec<usize>> = HashMap::new();
        names.iter().enumerate().for_each(|(at, name)| claimants.entry(name.clone()).or_default().push(at));
        claimants.retain(|_, rivals| rivals.len() > 1);
        if claimants.is_empty() {
            break;
        }
        for rivals in claimants.into_values() {
            let keeper = rivals
                .iter()
                .copied()
                .filter(|&at| subjects[at].is_plain())
                .min_by_key(|&at| &subjects[at].name);
            rivals
                .into_iter()
                .filter(|&at| Some(at) != keeper)
                .for_each(|at| names[at] = attempt(&subjects[at], round));
        }
    }
    names.iter().map(|name| Ident::new(name, Span::call_site())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn subjects(clips: &[&str]) -> Vec<Subject> {
        let subject = |name: &&str| match name.split_once("::") {
            Some((module, name)) => Subject::new(name, Some(module.into())),
            None => Subject::new(name, None),
        };
        clips.iter().map(subject).collect()
    }

    fn spelled(names: &[Ident]) -> String {
        names.iter().map(Ident::to_string).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn names_are_those_of_every_release() {
        let clips = [
            "a_b",
            "a-b",
            "A-B",
            "TAX::a-b",
            "call",
            "loop",
            "toHTMLText",
            "int->text",
            "valid?",
            "<=",
            "2nd",
            "größe",
        ];
        assert_eq!(
            spelled(&method_names(&subjects(&clips))),
            "a_b_x0706 a_b a_b_x1502 tax_a_b call_ loop_ to_html_text int_to_text valid less_equal n_2nd gruf6udfe"
        );
        assert_eq!(
            spelled(&struct_names(&subjects(&[
                "result",
                "self",
                "order-line",
                "order_line",
                "TAX::order-line"
            ]))),
            "ResultFact SelfFact OrderLine OrderLineX050e TaxOrderLine"
        );
    }

    #[test]
    fn clashes_are_settled_alike_in_any_order() {
        let mut clips = ["a_b", "a-b", "A-B", "TAX::a-b", "tax-a-b"];
        let forwards = method_names(&subjects(&clips));
        clips.reverse();
        assert!(method_names(&subjects(&clips)).iter().rev().eq(&forwards));
    }

    #[test]
    fn long_names_stay_apart() {
        let stem = "a".repeat(100);
        let names =
            method_names(&subjects(&[&format!("{stem}-b"), &format!("{stem}-c"), &format!("{stem}_b")]));
        assert_eq!(spelled(&names[..2]), format!("{stem}_b {stem}_c"));
        assert!(!names[..2].contains(&names[2]));
    }
}
