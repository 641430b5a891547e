//! Says what is wrong with a malformed list, from the farthest place that the grammar reaches in it.

use std::ops::Range;

use pest::Parser as _;
use pest::error::{ErrorVariant, InputLocation};

use super::{Grammar, Rule, heading, lexemes};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// `place` locates a range of `text`, which fails to be a `wanted`.
pub(super) fn fault(wanted: Rule, text: &str, place: &dyn Fn(Range<usize>) -> Span) -> Diagnostic {
    let (at, expected) = match Grammar::parse(wanted, text).map_err(|error| (error.location, error.variant)) {
        Err((InputLocation::Pos(at), ErrorVariant::ParsingError { positives, .. })) => (at, positives),
        _ => (0, Vec::new()),
    };
    let found = lexemes(&text[at..]).next().map_or(at..at, |(_, range)| at + range.start..at + range.end);
    let (word, span, keyword) = (&text[found.clone()], place(found), heading(text).0.unwrap_or_default());
    let mut choices: Vec<String> = expected.iter().flat_map(|&rule| describe(rule)).collect();
    choices.dedup();
    let keywords = || choices.iter().filter_map(|choice| choice.strip_prefix('`')?.strip_suffix('`'));
    let message = match (wanted, &choices[..]) {
        (Rule::plain_call, _) => {
            let error = Diagnostic::error(span, "expected the name of a function").code("EXPRNPSR1");
            return error.hint("a list of values is written `(create$ ...)`");
        }
        (Rule::template_attribute, _) if word == keyword => format!("there is no attribute `{word}`"),
        (Rule::class_facet, _) if word == keyword => format!("a slot has no facet `{word}`"),
        (_, [only]) => format!("expected {only}"),
        (_, [others @ .., last]) => format!("expected {} or {last}", others.join(", ")),
        (_, []) => "this cannot stand here".into(),
    };
    let is_name = wanted == Rule::construct && lexemes(&text[..at]).count() == 2;
    let error = Diagnostic::error(span, message).code(code(keyword, is_name, &expected));
    let is_in_pattern = expected.iter().any(|rule| matches!(rule, Rule::field | Rule::term | Rule::constant));
    if is_in_pattern && matches!(wanted, Rule::element | Rule::construct) && word != ")" {
        return error.hint(
            "a call is written `:(...)` or `=(...)`, and a global is compared with `?x&:(eq ?x ?*GLOBAL*)`",
        );
    }
    error.hint(format!("write {}", usage(wanted, keyword))).suggest(word, keywords())
}

/// CLIPS's code for the same fault.
fn code(keyword: &str, is_name: bool, expected: &[Rule]) -> &'static str {
    let has = |rule| expected.contains(&rule);
    match keyword {
        _ if is_name && !matches!(keyword, "defmodule" | "defglobal") => "CSTRCPSR2",
        "defgeneric" => "GENRCPSR1",
        "defmethod" if has(Rule::method_parameters) => "GENRCPSR7",
        "defmethod" if has(Rule::restriction) => "GENRCPSR9",
        "defmethod" if has(Rule::parameter) => "GENRCPSR8",
        "defmethod" if has(Rule::method_query) || has(Rule::global) => "GENRCPSR13",
        "defmethod" if expected == [Rule::close] => "GENRCPSR10",
        "defmessage-handler" if has(Rule::handler_type) => "MSGFUN7",
        "call-next-handler" | "next-handlerp" => "ARGACCES1",
        "defglobal" | "if" | "while" | "switch" | "loop-for-count" | "expand$"
            if has(Rule::expression) && !has(Rule::close) =>
        {
            "EXPRNPSR2"
        }
        _ => "PRNTUTIL2",
    }
}

/// The ways in which a rule can start. Words stand between backquotes.
fn describe(rule: Rule) -> Vec<String> {
    let words: &[&str] = match rule {
        Rule::close => &[")"],
        Rule::ARROW => &["=>"],
        Rule::BINDS => &["<-"],
        Rule::EQUALS => &["="],
        Rule::COLON => &[":"],
        Rule::ALL => &["?ALL"],
        Rule::NONE => &["?NONE"],
        Rule::DERIVE => &["?DERIVE"],
        Rule::VARIABLE => &["?VARIABLE"],
        Rule::DEFAULT_MESSAGE => &["?DEFAULT"],
        Rule::portable => &["deftemplate", "defclass", "defglobal", "deffunction", "defgeneric"],
        Rule::allowed => {
            &["allowed-values", "allowed-symbols", "allowed-strings", "allowed-integers", "allowed-numbers"]
        }
        Rule::truth => &["TRUE", "FALSE"],
        Rule::role => &["concrete", "abstract"],
        Rule::reactivity => &["reactive", "non-reactive"],
        Rule::storage => &["local", "shared"],
        Rule::access => &["read-write", "read-only", "initialize-only"],
        Rule::propagation => &["inherit", "no-inherit"],
        Rule::source => &["exclusive", "composite"],
        Rule::visibility => &["private", "public"],
        Rule::accessors => &["?NONE", "read", "write", "read-write"],
        Rule::handler_type => &["primary", "before", "after", "around"],
        Rule::constraint => {
            &["type", "range", "cardinality", "allowed-values", "allowed-symbols", "allowed-classes"]
        }
        Rule::choice => {
            &["storage", "access", "propagation", "source", "pattern-match", "visibility", "create-accessor"]
        }
        Rule::default => &["default", "default-dynamic"],
        _ => return noun(rule).into_iter().collect(),
    };
    words.iter().map(|word| format!("`{word}`")).collect()
}

fn noun(rule: Rule) -> Option<String> {
    let noun = match rule {
        Rule::malformed
        | Rule::comment
        | Rule::string
        | Rule::negation
        | Rule::multi_variable
        | Rule::float => return None,
        Rule::construct_name | Rule::symbol => "a name",
        Rule::expression => "a value",
        Rule::computed => "a call",
        Rule::integer => "a number",
        Rule::global | Rule::assignment => "a global variable",
        Rule::parameters | Rule::method_parameters => "a list of parameters",
        Rule::restriction => "a parameter",
        Rule::method_query => "a query",
        Rule::type_name => "a type, such as INTEGER",
        Rule::element | Rule::pattern => "a pattern",
        Rule::field | Rule::term | Rule::conjunction => "a constant or a variable",
        Rule::template_slot
        | Rule::class_part
        | Rule::slot_pattern
        | Rule::slot_values
        | Rule::slot_override => "a slot in parentheses",
        Rule::template_attribute | Rule::class_facet => "an attribute in parentheses",
        Rule::superclasses => "`(is-a CLASS ...)`",
        Rule::port => "`(export ...)` or `(import ...)`",
        Rule::members | Rule::member => "a variable and its deftemplates or classes, in parentheses",
        Rule::open_arguments => "the arguments of `open`, in parentheses",
        Rule::instance => "an instance",
        _ => {
            let name = format!("{rule:?}");
            let is_keyword = name.starts_with(char::is_uppercase);
            return Some(if is_keyword {
                format!("`{}`", name.to_lowercase().replace('_', "-"))
            } else {
                format!("a {}", name.replace('_', " "))
            });
        }
    };
    Some(noun.into())
}

/// How a form is written.
fn usage(wanted: Rule, keyword: &str) -> &'static str {
    match (wanted, keyword) {
        (Rule::port, _) | (Rule::construct, "defmodule") => {
            "`(defmodule NAME (export ITEMS) (import MODULE ITEMS))`, \
             where ITEMS is `?ALL`, `?NONE`, or a construct such as `deftemplate` and then names"
        }
        (Rule::parameters, _) | (Rule::construct, "deffunction") => {
            "`(deffunction NAME (?PARAMETER ... $?WILDCARD) ACTION ...)`"
        }
        (Rule::template_slot, _) | (Rule::construct, "deftemplate") => {
            "`(deftemplate NAME (slot NAME ATTRIBUTE ...) (multislot NAME ATTRIBUTE ...) ...)`"
        }
        (Rule::template_attribute | Rule::class_facet, _) => {
            "an attribute such as `(default VALUE)`, `(type INTEGER)`, `(allowed-values a b)` or `(range 1 ?VARIABLE)`"
        }
        (Rule::fact, _) | (Rule::construct, "deffacts") => {
            "`(deffacts NAME (NAME FIELD ...) (TEMPLATE (SLOT VALUE ...) ...) ...)`"
        }
        (Rule::element, _) | (Rule::construct, "defrule") => {
            "`(defrule NAME (declare (salience N) (auto-focus TRUE)) PATTERN ... => ACTION ...)`, where `declare` is optional"
        }
        (Rule::class_part, _) | (Rule::construct, "defclass") => {
            "`(defclass NAME (is-a CLASS ...) (role concrete) (pattern-match reactive) \
             (slot NAME FACET ...) (multislot NAME FACET ...) ...)`, where all after `is-a` is optional"
        }
        (Rule::instance, _) | (Rule::construct, "definstances") => {
            "`(definstances NAME (NAME of CLASS (SLOT VALUE ...) ...) ...)`"
        }
        (_, "defglobal") => "`(defglobal ?*NAME* = VALUE ...)`",
        (_, "defgeneric") => "`(defgeneric NAME \"comment\")`",
        (_, "defmethod") => {
            "`(defmethod NAME (?PARAMETER (?PARAMETER TYPE ... QUERY) ... $?WILDCARD) ACTION ...)`"
        }
        (_, "defmessage-handler") => {
            "`(defmessage-handler CLASS MESSAGE TYPE (?PARAMETER ... $?WILDCARD) ACTION ...)`, \
             where TYPE is `primary`, `before`, `after`, `around` or left out"
        }
        (_, "bind") => "`(bind ?VARIABLE VALUE ...)`",
        (_, "if") => "`(if CONDITION then ACTION ... else ACTION ...)`",
        (_, "switch") => "`(switch VALUE (case VALUE then ACTION ...) ... (default ACTION ...))`",
        (_, "return") => "`(return VALUE)` or `(return)`",
        (_, "with-open-file") => "`(with-open-file (PATH NAME MODE) ACTION ...)`",
        (_, "expand$") => "`(FUNCTION (expand$ MULTIFIELD))`",
        (_, "while") => "`(while CONDITION do ACTION ...)`",
        (_, "loop-for-count") => "`(loop-for-count (?VARIABLE FIRST LAST) do ACTION ...)`",
        (_, "foreach") => "`(foreach ?VARIABLE MULTIFIELD ACTION ...)`",
        (_, "progn$") => "`(progn$ (?VARIABLE MULTIFIELD) ACTION ...)`",
        (_, "call-specific-method") => "`(call-specific-method NAME INDEX ARGUMENT ...)`",
        (_, "assert") => "`(assert (NAME FIELD ...) ...)` or `(assert (TEMPLATE (SLOT VALUE ...) ...) ...)`",
        (_, "modify" | "duplicate") => "`(FUNCTION FACT (SLOT VALUE ...) ...)`",
        _ if keyword.ends_with("make-instance") => {
            "`(make-instance NAME of CLASS (SLOT VALUE ...) ...)`, where NAME is optional"
        }
        _ if keyword.ends_with("duplicate-instance") => "`(FUNCTION INSTANCE to NAME (SLOT VALUE ...) ...)`",
        _ if keyword.contains("do-for") => {
            "`(FUNCTION ((?VARIABLE TEMPLATE-OR-CLASS ...) ...) CONDITION ACTION ...)`"
        }
        _ if keyword.starts_with("any-") || keyword.starts_with("find-") => {
            "`(FUNCTION ((?VARIABLE TEMPLATE-OR-CLASS ...) ...) CONDITION)`"
        }
        _ if keyword.ends_with("-instance") => "`(FUNCTION INSTANCE (SLOT VALUE ...) ...)`",
        _ => "it without arguments",
    }
}
