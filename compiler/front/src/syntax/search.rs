//! Looks through code before it is checked.

use std::collections::HashSet;

use super::Node;

/// Calls `visit` on each node and all inside it.
pub fn walk<'n>(nodes: &'n [Node], visit: &mut impl FnMut(&'n Node)) {
    for node in nodes {
        visit(node);
        walk(node.as_list().unwrap_or_default(), visit);
    }
}

/// The names of the variables in some code, each once, in the order written.
pub fn variables_in(nodes: &[Node]) -> Vec<&str> {
    let (mut names, mut seen) = (Vec::new(), HashSet::new());
    walk(nodes, &mut |node| names.extend(node.variable_name().filter(|name| seen.insert(*name))));
    names
}

/// The variables to which some code gives values of its own: by `bind`, in a loop, or in a query.
pub fn variables_set_in(nodes: &[Node]) -> HashSet<&str> {
    let mut names = HashSet::new();
    walk(nodes, &mut |node| match (node.as_call(), node.as_list()) {
        (Some(("bind" | "foreach", [first, ..])), _) | (_, Some([first, ..])) => {
            names.extend(first.variable_name())
        }
        _ => {}
    });
    names
}
