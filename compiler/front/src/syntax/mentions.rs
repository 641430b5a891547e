//! What a text may call, judged by its words alone, before it can be checked.

use std::collections::HashSet;

use super::{Entry, Lexeme, heading, lexemes};
use crate::source::Sources;
use crate::table::{Builtin, CONSTRUCTS};

/// The words that follow an opening parenthesis or `funcall`, also inside strings, which may be evaluated.
pub fn calls(text: &str) -> Vec<&str> {
    let (mut found, mut is_called) = (Vec::new(), false);
    for (lexeme, range) in lexemes(text) {
        let word = &text[range];
        if word.starts_with('"') {
            let ends_word = |next: char| next.is_whitespace() || "()\"\\".contains(next);
            found
                .extend(word.split('(').skip(1).filter_map(|rest| rest.trim_start().split(ends_word).next()));
        }
        found.extend(is_called.then(|| word.trim_matches('"')));
        is_called = lexeme == Lexeme::Open || word == "funcall";
    }
    found
}

/// How many entries of `rest` it takes to include the last that may lead to a load. `read` has come before.
pub fn reach_of_loads(read: &[Entry], rest: &[Entry], sources: &Sources) -> usize {
    let text = |entry: &Entry| if let Entry::Form(span) = *entry { sources.text(span) } else { "" };
    let unqualified = |name: &str| name.rsplit("::").next().unwrap_or(name).to_owned();
    let mut loaders = HashSet::new();
    let loads = |calls: &[&str], loaders: &HashSet<String>| {
        let is_loader = |name: &str| !loaders.is_empty() && loaders.contains(&unqualified(name));
        calls.iter().any(|name| Builtin::find(name).is_some_and(Builtin::is_load) || is_loader(name))
    };
    let is_construct = |text: &str| heading(text).0.is_some_and(|keyword| CONSTRUCTS.contains(&keyword));
    let constructs = read.iter().chain(rest).map(text).filter(|text| is_construct(text));
    let mut constructs: Vec<_> = constructs.map(|text| (heading(text), calls(text))).collect();
    // A rule or a handler has no name by which a command could be seen to reach it.
    let mut any_command_loads = false;
    loop {
        let found: Vec<_> = constructs.extract_if(.., |(_, calls)| loads(calls, &loaders)).collect();
        if found.is_empty() {
            break;
        }
        for (heading, _) in found {
            match heading {
                (Some("deffunction" | "defmethod"), Some(name)) => drop(loaders.insert(unqualified(name))),
                _ => any_command_loads = true,
            }
        }
    }
    let may_load = |text: &str| match heading(text).0 {
        Some("defglobal") => loads(&calls(text), &loaders),
        Some(_) => !is_construct(text) && (any_command_loads || loads(&calls(text), &loaders)),
        None => false,
    };
    rest.iter().rposition(|entry| may_load(text(entry))).map_or(0, |last| last + 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::split;

    fn reach(text: &str) -> usize {
        let mut sources = Sources::default();
        let file = sources.add("test".into(), text);
        let script: Vec<_> = split(file, text, &mut Vec::new()).into_iter().map(Entry::Form).collect();
        reach_of_loads(&[], &script, &sources)
    }

    #[test]
    fn a_load_is_reached_through_functions_strings_and_rules() {
        assert_eq!(reach("(deffunction a () (load x)) (deffunction b () (a)) (b) (run)"), 3);
        assert_eq!(reach(r#"(eval "(batch* x)") (run)"#), 1);
        assert_eq!(reach("(defrule r => (build ?*text*)) (reset) (run) (deffacts d)"), 3);
        assert_eq!(reach(r#"(deffunction a () (load x)) (println "load it") (run)"#), 0);
    }
}
