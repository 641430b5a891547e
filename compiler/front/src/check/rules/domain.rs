//! Finds patterns that can never match, and calls that can never work, from the constraints on slots.

use super::pattern::{Field, SlotPattern, Term, TermKind};
use super::scope::Scope;
use crate::check::call::{expanded, returned_types};
use crate::check::{Checker, SlotRules};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Constraint, Expr};
use crate::language::{Constant, Types, Violation};
use crate::syntax::tree::{Expression, variables_set_in, walk};
use crate::table::Builtin;

/// What a field can match, given its slot and the variables that it mentions.
pub(super) fn domain(
    checker: &Checker,
    field: &Field<'_>,
    slot: &SlotPattern<'_>,
    declared: SlotRules<'_>,
    scope: &Scope<'_>,
) -> Checked<Constraint> {
    for term in field.alternatives.iter().flatten() {
        check_term(checker, term, declared)?;
    }
    let singles = slot.fields.iter().filter(|it| !it.is_multi).count();
    let (min, max) = declared.constraint.cardinality;
    let is_only_multi = singles + 1 == slot.fields.len();
    let cardinality = (
        if is_only_multi { min.saturating_sub(singles) } else { 0 },
        max.map(|max| max.saturating_sub(singles)),
    );
    let mut domain = Constraint {
        cardinality: if field.is_multi { cardinality } else { (0, None) },
        ..declared.constraint.clone()
    };
    if let Some(earlier) = field.head.and_then(|head| scope.get(head.text)) {
        domain = domain.intersection(&earlier.domain);
    }
    let is_possible = |domain: &Constraint| match field.is_multi {
        true => domain.cardinality.1.is_none_or(|max| domain.cardinality.0 <= max),
        false => domain.types != Types::NONE,
    };
    let narrowed =
        |terms: &Vec<Term<'_>>| terms.iter().fold(domain.clone(), |domain, term| narrow(domain, term, scope));
    let mut possible = field.alternatives.iter().map(narrowed).filter(is_possible);
    let result = match field.alternatives.len() {
        0 => Some(domain.clone()).filter(is_possible),
        1 => possible.next(),
        _ => possible.next().map(|_| domain.clone()),
    };
    result.ok_or_else(|| {
        let mut error = Diagnostic::error(field.span, "no value can match this field").code("RULECSTR1");
        if let Some(earlier) = field.head.and_then(|head| scope.get(head.text)) {
            error = error.related(earlier.name.span, "bound here");
        }
        error
            .hint(
                "its terms, its slot and the other slots that its variables stand in have no value in common",
            )
            .into()
    })
}

fn check_term(checker: &Checker, term: &Term<'_>, slot: SlotRules<'_>) -> Checked<()> {
    match &term.kind {
        TermKind::Literal(value) => slot.check_part(&Expr::constant(value.clone(), term.span)),
        TermKind::Returned(call)
            if !returned_types(checker, call).overlaps(slot.constraint.types | Types::MULTIFIELD) =>
        {
            Err(slot.violation(term.span, "this", Violation::Type(slot.constraint.types)).into())
        }
        _ => Ok(()),
    }
}

/// Refuses a variable as the argument of a built-in that takes none of its types.
pub(super) fn check_argument_domains(
    checker: &Checker,
    nodes: &[Expression<'_>],
    scope: &Scope<'_>,
    code: &'static str,
) -> Checked<()> {
    let (rebound, mut result) = (variables_set_in(nodes), Ok(()));
    walk(nodes, &mut |node| {
        let Some((name, arguments)) = node.as_call() else { return };
        let Some(builtin) = Builtin::find(name).filter(|_| checker.find_callable(name).is_none()) else {
            return;
        };
        let is_spread = |it| checker.settings.expands_sequences || expanded(checker, it).is_some();
        for (at, argument) in arguments.iter().take_while(|argument| !is_spread(argument)).enumerate() {
            let binding = argument
                .variable_name()
                .filter(|name| !rebound.contains(name))
                .and_then(|name| scope.get(name));
            let Some((binding, parameter)) = binding.zip(builtin.parameter(at)) else { continue };
            let types = if binding.is_multi { Types::MULTIFIELD } else { binding.domain.types };
            if !types.overlaps(parameter.types) && result.is_ok() {
                let message = format!("argument {} of `{name}` must be of type {}", at + 1, parameter.types);
                let error = Diagnostic::error(argument.span, message).code(code);
                let error = error.related(binding.name.span, format!("this is of type {types}"));
                result = Err(error.hint("change the call, or the slot").into());
            }
        }
    });
    result
}

/// Refuses a pattern for a multislot that has too many fields or too few.
pub(super) fn check_cardinality(
    slot: &SlotPattern<'_>,
    declared: SlotRules<'_>,
    domains: &[Constraint],
) -> Checked<()> {
    let counts = slot
        .fields
        .iter()
        .zip(domains)
        .map(|(field, it)| if field.is_multi { it.cardinality } else { (1, Some(1)) });
    let (fewest, most) = counts.fold((0_usize, Some(0_usize)), |(fewest, most), (min, max)| {
        (fewest.saturating_add(min), most.zip(max).map(|(most, max)| most.saturating_add(max)))
    });
    match declared.constraint.view().check_count(fewest, most) {
        Err(violation) if !slot.fields.is_empty() => {
            Err(declared.violation(slot.span, "what this matches", violation).into())
        }
        _ => Ok(()),
    }
}

fn narrow(mut domain: Constraint, term: &Term<'_>, scope: &Scope<'_>) -> Constraint {
    match (&term.kind, term.is_negated) {
        (TermKind::Literal(value), false) => domain.intersection(&only(value)),
        (TermKind::Literal(value), true) => {
            domain.values.retain(|allowed| allowed != value);
            domain.drop_empty_types();
            domain
        }
        (TermKind::Variable { name, .. }, false) => match scope.get(name.text) {
            Some(binding) => domain.intersection(&binding.domain),
            None => domain,
        },
        _ => domain,
    }
}

fn only(value: &Constant) -> Constraint {
    let types = Types::of(value.kind());
    Constraint { types, restricted: types, values: vec![value.clone()], ..Constraint::ANY }
}
