//! Lays items out. prettyplease does that for 89 columns, which the checks and places of errors soon fill,
//! so what it has broken up is joined again where that fits a wider page.

use proc_macro2::TokenStream;

/// Before the indentation of the enclosing module.
const WIDTH: usize = 116;

pub fn formatted(items: TokenStream) -> String {
    match syn::parse2::<syn::File>(items.clone()) {
        Ok(file) => widened(&prettyplease::unparse(&file)),
        // This is a bug of ours, which rustc describes best.
        Err(error) if cfg!(fuzzing) => panic!("{error} in {items}"),
        Err(_) => format!("{items}\n"),
    }
}

/// Only white space and closing commas change. No literal of ours spans lines, and comments are left alone.
fn widened(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    // For each open bracket, its line, unless it holds statements.
    let mut open: Vec<Option<usize>> = Vec::new();
    for line in text.lines() {
        let code = line.trim_start();
        let is_comment = code.starts_with("//");
        lines.push(line.into());
        if code.starts_with([')', ']', '}']) {
            if let Some(first) = open.pop().flatten() {
                align_with_opening(&mut lines[first..]);
                join_from(first, &mut lines);
                hug_sole_argument(first, &mut lines);
            } else {
                join_arm(&mut lines);
            }
        } else if lines.len() > 1 && continues(&lines[lines.len() - 2], code) {
            join_from(lines.len() - 2, &mut lines);
        }
        if !is_comment && code.ends_with(['(', '[', '{']) {
            let is_data = !code.ends_with('{') || is_struct_literal(code);
            open.push(is_data.then_some(lines.len() - 1));
        }
    }
    lines.iter().flat_map(|line| [line, "\n"]).collect()
}

fn continues(previous: &str, code: &str) -> bool {
    let previous = previous.trim_start();
    let starts_condition = ["if ", "} else if ", "while "].iter().any(|start| previous.starts_with(start));
    match code.split_once(' ').map_or(code, |(first, _)| first) {
        "&&" | "||" | "{" => starts_condition && !previous.ends_with('{'),
        first => first.starts_with('.') && !first.starts_with(".."),
    }
}

/// The arguments of a call that starts a chain come indented twice.
fn align_with_opening(lines: &mut [String]) {
    let extra = indent(&lines[lines.len() - 1]).saturating_sub(indent(&lines[0]));
    for line in &mut lines[1..] {
        line.drain(..extra.min(indent(line)));
    }
}

/// As rustfmt does, lets a call share its first and last lines with a sole argument that is itself a list.
fn hug_sole_argument(first: usize, lines: &mut Vec<String>) {
    let [opening, head, inside @ .., tail, closing] = &lines[first..] else { return };
    let is_sole = head.ends_with(['(', '[']) && inside.iter().all(|line| indent(line) > indent(head));
    let Some(tail) = tail.trim_start().strip_suffix(',').filter(|tail| tail.starts_with([')', ']'])) else {
        return;
    };
    let hugged = format!("{opening}{}", head.trim_start());
    if !is_sole || !opening.ends_with('(') || opens_tuple(opening) || hugged.len() > WIDTH {
        return;
    }
    let (step, margin) = (indent(head).saturating_sub(indent(opening)), &opening[..indent(opening)]);
    let (inside, last) =
        (inside.iter().map(|line| line[step..].into()), [margin, tail, closing.trim_start()]);
    let hugging: Vec<String> = [hugged].into_iter().chain(inside).chain([last.concat()]).collect();
    lines.splice(first.., hugging);
}

/// Drops the braces of a match arm that has just ended, if it is one expression that fits.
fn join_arm(lines: &mut Vec<String>) {
    let [.., opening, body, closing] = &lines[..] else { return };
    let Some(pattern) = opening.strip_suffix("=> {") else { return };
    let arm = format!("{pattern}=> {},", body.trim_start());
    if closing.trim_start() == "}" && body.ends_with(')') && arm.len() <= WIDTH {
        lines.splice(lines.len() - 3.., [arm]);
    }
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

fn is_struct_literal(opening: &str) -> bool {
    opening.starts_with("rt::") && opening.strip_suffix(" {").is_some_and(|path| !path.contains([' ', '(']))
}

fn opens_tuple(line: &str) -> bool {
    !line.trim_end_matches('(').ends_with(|last: char| last.is_alphanumeric() || last == '_')
        || line.ends_with("((")
}

/// Makes one line of those from `first` on, if that fits.
fn join_from(first: usize, lines: &mut Vec<String>) {
    let mut joined = lines[first].clone();
    for (items, code) in lines[first + 1..].iter().map(|line| line.trim_start()).enumerate() {
        if joined.len() + code.len() > WIDTH || code.starts_with("//") || joined.ends_with(';') {
            return;
        }
        // The comma of a tuple of one is no ornament.
        let is_lone = items == 1 && code.starts_with(')') && opens_tuple(&lines[first]);
        if code.starts_with([')', ']', '}']) && joined.ends_with(',') && !is_lone {
            joined.pop();
        }
        let is_tight = joined.ends_with(['(', '[']) || code.starts_with([')', ']', '.']);
        joined.extend([if is_tight { "" } else { " " }, code]);
    }
    lines.truncate(first);
    lines.push(joined);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_and_chains_are_joined_but_statements_and_comments_are_not() {
        let narrow = "/// f(\nfn f(\n    a: A,\n    b: B,\n) {\n    g(\n        (\n            a,\n        ),\n    )\n        .h();\n}\n";
        assert_eq!(widened(narrow), "/// f(\nfn f(a: A, b: B) {\n    g((a,)).h();\n}\n");
    }

    #[test]
    fn a_call_hugs_a_sole_argument_but_not_one_of_two() {
        let long = "x".repeat(WIDTH);
        let sole = format!("Ok(\n    f(\n        {long},\n    ),\n)?;\n");
        assert_eq!(widened(&sole), format!("Ok(f(\n    {long},\n))?;\n"));
        let pair = format!("g(\n    f(\n        {long},\n    ),\n    f(\n        {long},\n    ),\n)\n");
        assert_eq!(widened(&pair), pair);
    }
}
