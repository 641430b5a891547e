//! The names that have a syntax of their own, and so cannot be overloaded or passed to `funcall`.

/// The keywords that start a construct.
pub static CONSTRUCTS: &[&str] = &[
    "defmodule",
    "defglobal",
    "deffunction",
    "defgeneric",
    "defmethod",
    "deftemplate",
    "deffacts",
    "defrule",
    "defclass",
    "definstances",
    "defmessage-handler",
];

pub static FORMS: &[&str] = &[
    "if",
    "while",
    "loop-for-count",
    "foreach",
    "progn$",
    "progn",
    "bind",
    "return",
    "break",
    "switch",
    "try",
    "timer",
    "with-open-file",
    "expand$",
    "call-next-method",
    "call-specific-method",
    "override-next-method",
    "next-methodp",
    "assert",
    "modify",
    "duplicate",
    "any-factp",
    "find-fact",
    "find-all-facts",
    "do-for-fact",
    "do-for-all-facts",
    "delayed-do-for-all-facts",
    "make-instance",
    "active-make-instance",
    "initialize-instance",
    "active-initialize-instance",
    "modify-instance",
    "active-modify-instance",
    "message-modify-instance",
    "active-message-modify-instance",
    "duplicate-instance",
    "active-duplicate-instance",
    "message-duplicate-instance",
    "active-message-duplicate-instance",
    "object-pattern-match-delay",
    "call-next-handler",
    "override-next-handler",
    "next-handlerp",
    "any-instancep",
    "find-instance",
    "find-all-instances",
    "do-for-instance",
    "do-for-all-instances",
    "delayed-do-for-all-instances",
];

/// The forms that go through sets of facts or of instances, each of which has a name for either.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Query {
    Any,
    Find,
    FindAll,
    Do,
    DoAll,
    DelayedDoAll,
}

impl Query {
    /// The query that a form such as `find-all-facts` makes.
    pub fn named(name: &str) -> Self {
        let prefixes = [
            ("any", Self::Any),
            ("find-all", Self::FindAll),
            ("find", Self::Find),
            ("do-for-all", Self::DoAll),
            ("do", Self::Do),
        ];
        prefixes
            .into_iter()
            .find(|(prefix, _)| name.starts_with(prefix))
            .map_or(Self::DelayedDoAll, |it| it.1)
    }

    pub fn has_actions(self) -> bool {
        matches!(self, Self::Do | Self::DoAll | Self::DelayedDoAll)
    }
}
