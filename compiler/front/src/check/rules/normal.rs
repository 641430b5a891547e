//! The normal form of a left side: `or` multiplied out, and only patterns, tests and `not`s left.

use super::pattern::{Element, Pattern};
use crate::diagnostic::{Checked, Diagnostic};
use crate::source::Span;
use crate::syntax::tree::Expression;

/// How many patterns and tests a rule may have once `or` is multiplied out.
const MAX_ELEMENTS: u64 = 20_000;

#[derive(Clone)]
pub(super) enum Item<'e> {
    Pattern(&'e Pattern<'e>),
    Test(Formula<'e>),
    /// Never over tests alone, and never the first of three.
    Not(Vec<Self>),
}

#[derive(Clone)]
pub(super) enum Formula<'e> {
    Call(&'e Expression<'e>),
    /// Not all of these hold.
    Not(Vec<Self>),
}

#[derive(Clone, Default)]
pub(super) struct Alternative<'e> {
    pub items: Vec<Item<'e>>,
    /// How many items, from the first, are logical.
    pub logical: usize,
}

/// The alternatives of a rule, the leftmost `or` varying slowest.
pub(super) fn alternatives<'e>(element: &'e Element<'e>, rule: Span) -> Checked<Vec<Alternative<'e>>> {
    if measure(element).1 > MAX_ELEMENTS {
        let error = Diagnostic::error(
            rule,
            format!("`or` multiplies this rule out to more than {MAX_ELEMENTS} patterns"),
        );
        return Err(error
            .hint("use `|` inside a pattern, or let other rules assert a fact for each `or`")
            .into());
    }
    expand(element)
}

/// The number of alternatives, and of the patterns and tests in them all.
fn measure(element: &Element<'_>) -> (u64, u64) {
    match element {
        Element::Pattern(_) | Element::Test(_) => (1, 1),
        Element::Logical(inner, _) => measure(inner),
        Element::Not(inner) => (1, measure(inner).1),
        Element::Or(all) => all.iter().map(measure).fold((0, 0), |(count, size): (u64, u64), next| {
            (count.saturating_add(next.0), size.saturating_add(next.1))
        }),
        Element::And(all) => all.iter().map(measure).fold((1, 0), |(count, size): (u64, u64), next| {
            (
                count.saturating_mul(next.0),
                size.saturating_mul(next.0).saturating_add(next.1.saturating_mul(count)),
            )
        }),
    }
}

fn expand<'e>(element: &'e Element<'e>) -> Checked<Vec<Alternative<'e>>> {
    let only = |items| vec![Alternative { items, logical: 0 }];
    Ok(match element {
        Element::Pattern(pattern) => only(vec![Item::Pattern(pattern)]),
        Element::Test(call) => only(vec![Item::Test(Formula::Call(call))]),
        Element::Not(inner) => {
            only(expand(inner)?.into_iter().map(|alternative| negate(alternative.items)).collect())
        }
        Element::Logical(inner, _) => {
            expand(inner)?.into_iter().map(|it| Alternative { logical: it.items.len(), ..it }).collect()
        }
        Element::Or(all) => {
            all.iter().map(expand).collect::<Checked<Vec<_>>>()?.into_iter().flatten().collect()
        }
        Element::And(all) => {
            let mut product = vec![Alternative::default()];
            for element in all {
                let next = expand(element)?;
                if next.iter().any(|it| it.logical > 0)
                    && product.iter().any(|it| it.logical < it.items.len())
                {
                    let error = Diagnostic::error(
                        first_logical(element),
                        "`logical` must come before all other elements",
                    );
                    return Err(error.code("RULEPSR1").hint("move it to the start of the rule").into());
                }
                product = product.into_iter().flat_map(|left| extend(left, &next)).collect();
            }
            product
        }
    })
}

fn extend<'e>(left: Alternative<'e>, rights: &[Alternative<'e>]) -> impl Iterator<Item = Alternative<'e>> {
    std::iter::repeat_n(left, rights.len()).zip(rights).map(|(mut left, right)| {
        left.items.extend(right.items.iter().cloned());
        Alternative { logical: left.logical + right.logical, ..left }
    })
}

fn first_logical(element: &Element<'_>) -> Option<Span> {
    match element {
        Element::Logical(_, span) => Some(*span),
        Element::And(all) | Element::Or(all) => all.iter().find_map(first_logical),
        Element::Pattern(_) | Element::Test(_) | Element::Not(_) => None,
    }
}

fn negate(items: Vec<Item<'_>>) -> Item<'_> {
    let tests =
        items.iter().map(|item| if let Item::Test(formula) = item { Some(formula.clone()) } else { None });
    if let Some(tests) = tests.collect() {
        return Item::Test(Formula::Not(tests));
    }
    if let [Item::Not(twice)] = &items[..]
        && let [once @ Item::Not(_)] = &twice[..]
    {
        return once.clone();
    }
    Item::Not(items)
}
