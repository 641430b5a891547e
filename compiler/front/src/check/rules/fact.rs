//! `assert`, `modify` and `duplicate`.

use super::template::{find_slot, relation};
use super::{Slot, TemplateId};
use crate::check::rules::template::{explain_missing_template, template_number};
use crate::check::{Body, concat};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Expr, SlotDefault};
use crate::language::Types;
use crate::source::Span;
use crate::syntax::tree;
use crate::syntax::tree::{Call, Expression, ExpressionKind};
use crate::table::Builtin;

/// A fact to be asserted.
pub(super) struct Fact {
    pub template: TemplateId,
    /// The fields of an ordered fact, or else each slot. A slot that is left to its default is `None`.
    pub parts: Vec<Option<Expr>>,
    pub span: Span,
}

/// Yields the last fact.
pub fn assert(body: &mut Body<'_>, facts: &[tree::Fact<'_>], span: Span) -> Checked<Expr> {
    body.checker.reserve_gensyms(span);
    let steps =
        facts.iter().map(|fact| Ok(Fact::read(body, fact)?.assert(body))).collect::<Checked<Vec<_>>>()?;
    Ok(Expr::sequence(steps, span))
}

impl Fact {
    pub(super) fn read(body: &mut Body<'_>, items: &tree::Fact<'_>) -> Checked<Self> {
        let template = relation(body.checker, items.name)?;
        body.checker.rules.asserted.insert(template);
        let Some(count) = body.checker.program.rulebase.templates[template].slots.as_ref().map(Vec::len)
        else {
            refuse_slots(body, template, &items.arguments)?;
            return Ok(Self {
                template,
                parts: fields(body, &items.arguments)?.into_iter().map(Some).collect(),
                span: items.span,
            });
        };
        let (mut parts, mut given) = (vec![None; count], Vec::new());
        for item in &items.arguments {
            let (at, contents) = match &item.kind {
                ExpressionKind::Call(slot) => setting(body, template, slot, &mut given)?,
                // A slot can have the name of a special form.
                _ => setting(
                    body,
                    template,
                    &item.to_call().ok_or_else(|| not_a_slot(item.span))?,
                    &mut given,
                )?,
            };
            parts[at] = Some(contents);
        }
        let mut slots = slots(body, template).iter().zip(&parts);
        if let Some((slot, _)) =
            slots.find(|(slot, part)| part.is_none() && matches!(slot.default, SlotDefault::Required))
        {
            let error = Diagnostic::error(items.span, format!("slot `{}` needs a value", slot.name))
                .code("TMPLTRHS1");
            let error = error.related(slot.span, "it has `(default ?NONE)`");
            return Err(error.hint(format!("add `({} VALUE)`", slot.name)).into());
        }
        Ok(Self { template, parts, span: items.span })
    }

    pub(super) fn assert(self, body: &Body<'_>) -> Expr {
        let (span, number) = (self.span, template_number(body.checker, self.template, self.span));
        let default = |at: usize| {
            let slot = &slots(body, self.template)[at];
            match &slot.default {
                SlotDefault::Constant(value) => return Expr::constant(value.clone(), span),
                SlotDefault::Derived => {
                    if let Some(default) = slot.constraint.derived_default(slot.is_multi) {
                        return Expr::constant(default, span);
                    }
                }
                _ => {}
            }
            Expr::builtin(Builtin::SlotDefault, [number.clone(), Expr::index(at, span)], span)
        };
        let parts = self.parts.into_iter().enumerate().map(|(at, part)| part.unwrap_or_else(|| default(at)));
        Expr::builtin(Builtin::Assert, std::iter::once(number.clone()).chain(parts), span)
    }
}

pub(super) fn not_a_slot(span: Span) -> Diagnostic {
    let error = Diagnostic::error(span, "expected a slot in parentheses").code("PRNTUTIL2");
    error.hint("a fact or pattern of a deftemplate is written `(TEMPLATE (SLOT VALUE ...) ...)`")
}

fn slots<'b>(body: &'b Body<'_>, template: TemplateId) -> &'b [Slot] {
    body.checker.program.rulebase.templates[template].slots.as_deref().unwrap_or_default()
}

/// `(order (id 1))` without a deftemplate reads as a call of `id`, and deserves a better error than that.
fn refuse_slots(body: &mut Body<'_>, template: TemplateId, nodes: &[Expression<'_>]) -> Checked<()> {
    let unknown = nodes
        .iter()
        .find_map(|node| Some((node.as_call()?.0, node.span)).filter(|it| !body.is_function(it.0)));
    let Some((name, span)) = unknown.filter(|_| nodes.iter().all(|node| node.is_list())) else {
        return Ok(());
    };
    let error =
        Diagnostic::error(span, format!("`{name}` is neither a function nor a slot")).code("EXPRNPSR3");
    Err(explain_missing_template(body.checker, error, template).into())
}

/// The number and the contents of a slot, from `(SLOT VALUE ...)`.
fn setting(
    body: &mut Body<'_>,
    template: TemplateId,
    items: &Call<'_>,
    given: &mut Vec<(usize, Span)>,
) -> Checked<(usize, Expr)> {
    let at = find_slot(body.checker, template, items.name, given)?;
    let is_spread =
        items.arguments.first().and_then(Expression::as_variable).is_some_and(|first| first.is_multi);
    let parts = fields(body, &items.arguments)?;
    let slot = slots(body, template)[at].rules();
    if is_spread && !slot.is_multi {
        return Err(slot.needs_one_field(items.span).into());
    }
    Ok((at, slot.contents(parts, items.span)?))
}

/// A call may have the `=` that old versions required.
fn fields(body: &mut Body<'_>, items: &[Expression<'_>]) -> Checked<Vec<Expr>> {
    let mut fields = Vec::new();
    for (at, item) in items.iter().enumerate() {
        if item.as_symbol() != Some("=") {
            fields.push(body.operand(body.expanded(item).unwrap_or(item)));
        } else if !items.get(at + 1).is_some_and(Expression::is_list) {
            let error = Diagnostic::error(item.span, "expected a call after `=`").code("PRNTUTIL2");
            return Err(error.hint("as text, write it between quotes").into());
        }
    }
    Ok(fields)
}

/// `modify` or `duplicate`.
pub fn change(
    body: &mut Body<'_>,
    builtin: Builtin,
    fact: &Expression<'_>,
    slots: &[Call<'_>],
    span: Span,
) -> Checked<Expr> {
    let template = fact.variable_name().and_then(|name| body.addresses.get(name)).copied();
    let fact = body.operand(fact);
    body.refuse_mismatch(&fact, Types::FACT_ADDRESS | Types::INTEGER, &builtin.name[1..], 1);
    let (mut arguments, mut given) = (vec![fact], Vec::new());
    for (at, slot) in slots.iter().enumerate() {
        if let Some(first) = slots[..at].iter().find(|other| other.name.text == slot.name.text) {
            return Err(slot.name.given_twice(first.name.span).into());
        }
        let contents = match template {
            Some(template) => setting(body, template, slot, &mut given)?.1,
            None => {
                let mut parts = fields(body, &slot.arguments)?;
                if parts.len() == 1 { parts.remove(0) } else { concat(parts, slot.span) }
            }
        };
        arguments.extend([Expr::symbol(slot.name.text, slot.name.span), contents]);
    }
    Ok(Expr::builtin(builtin, arguments, span))
}
