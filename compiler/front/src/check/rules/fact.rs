//! `assert`, `modify` and `duplicate`.

use crate::language::Types;
use crate::table::Builtin;

use super::{Slot, TemplateId};
use crate::check::{Body, Name, concat};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Expr, SlotDefault};
use crate::source::Span;
use crate::syntax::{Cursor, Node, NodeKind};

pub(super) const ASSERT_USAGE: &str =
    "`(assert (NAME FIELD ...) ...)` or `(assert (TEMPLATE (SLOT VALUE ...) ...) ...)`";

/// A fact to be asserted.
pub(super) struct Fact {
    pub template: TemplateId,
    /// The fields of an ordered fact, or else each slot. A slot that is left to its default is `None`.
    pub parts: Vec<Option<Expr>>,
    pub span: Span,
}

/// Yields the last fact.
pub(super) fn assert(body: &mut Body<'_, '_>, mut cursor: Cursor<'_>) -> Checked<Expr> {
    cursor.clone().rest().iter().for_each(|fact| body.checker.reserve_gensyms(fact));
    let mut steps = Vec::new();
    while steps.is_empty() || cursor.peek().is_some() {
        let fact = Fact::read(body, cursor.list("a fact")?)?;
        steps.push(fact.assert(body));
    }
    Ok(Expr::sequence(steps, cursor.span))
}

impl Fact {
    pub(super) fn read(body: &mut Body<'_, '_>, mut items: Cursor<'_>) -> Checked<Self> {
        let (text, span) = items.expect("a symbol", |node| node.as_symbol().filter(|name| *name != "="))?;
        let template = body.checker.relation(Name { text, span }, &body.function.name)?;
        body.checker.rules.asserted.insert(template);
        let Some(count) = body.checker.program.rulebase.templates[template].slots.as_ref().map(Vec::len)
        else {
            refuse_slots(body, template, items.clone().rest())?;
            return Ok(Self {
                template,
                parts: fields(body, &mut items)?.into_iter().map(Some).collect(),
                span: items.span,
            });
        };
        let (mut parts, mut given) = (vec![None; count], Vec::new());
        while items.peek().is_some() {
            let (at, contents) = setting(body, template, items.list("a slot in parentheses")?, &mut given)?;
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

    pub(super) fn assert(self, body: &Body<'_, '_>) -> Expr {
        let (span, number) = (self.span, body.checker.template_number(self.template, self.span));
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

fn slots<'b>(body: &'b Body<'_, '_>, template: TemplateId) -> &'b [Slot] {
    body.checker.program.rulebase.templates[template].slots.as_deref().unwrap_or_default()
}

/// `(order (id 1))` without a deftemplate reads as a call of `id`, and deserves a better error than that.
fn refuse_slots(body: &mut Body<'_, '_>, template: TemplateId, nodes: &[Node]) -> Checked<()> {
    let unknown = nodes
        .iter()
        .find_map(|node| Some((node.as_call()?.0, node.span)).filter(|it| !body.is_function(it.0)));
    let Some((name, span)) = unknown.filter(|_| nodes.iter().all(|node| node.as_list().is_some())) else {
        return Ok(());
    };
    let error =
        Diagnostic::error(span, format!("`{name}` is neither a function nor a slot")).code("EXPRNPSR3");
    Err(body.checker.explain_missing_template(error, template).into())
}

/// Reads `(SLOT VALUE ...)`, and gives the slot's number and contents.
fn setting(
    body: &mut Body<'_, '_>,
    template: TemplateId,
    mut items: Cursor<'_>,
    given: &mut Vec<(usize, Span)>,
) -> Checked<(usize, Expr)> {
    let (text, span) = items.expect("the name of a slot", Node::as_symbol)?;
    let at = body.checker.find_slot(template, Name { text, span }, given)?;
    let is_spread = items.peek().is_some_and(|node| matches!(node.kind, NodeKind::MultiVariable(_)));
    let parts = fields(body, &mut items)?;
    let slot = slots(body, template)[at].rules();
    if is_spread && !slot.is_multi {
        return Err(slot.needs_one_field(items.span).into());
    }
    Ok((at, slot.contents(parts, items.span)?))
}

/// The rest of a list as values. A call may have the `=` that old versions required.
fn fields(body: &mut Body<'_, '_>, items: &mut Cursor<'_>) -> Checked<Vec<Expr>> {
    let mut fields = Vec::new();
    while items.peek().is_some() {
        if items.keyword("=") && items.peek().and_then(Node::as_list).is_none() {
            return Err(items.expected("a call after `=`").hint("as text, write it between quotes").into());
        }
        let node = items.item("a value")?;
        fields.push(body.operand(body.expanded(node).unwrap_or(node)));
    }
    Ok(fields)
}

/// `intrinsic` is `%modify` or `%duplicate`.
pub(super) fn change(body: &mut Body<'_, '_>, builtin: Builtin, mut cursor: Cursor<'_>) -> Checked<Expr> {
    let node = cursor.item("a fact")?;
    let template = node.as_variable().and_then(|name| body.checker.rules.addresses.get(name)).copied();
    let fact = body.operand(node);
    body.refuse_mismatch(&fact, Types::FACT_ADDRESS | Types::INTEGER, &builtin.name[1..], 1);
    let (mut arguments, mut given, mut names) = (vec![fact], Vec::new(), Vec::<Name<'_>>::new());
    while cursor.peek().is_some() {
        let mut items = cursor.list("a slot in parentheses")?;
        let (text, span) = items.clone().expect("the name of a slot", Node::as_symbol)?;
        if let Some(first) = names.iter().find(|name| name.text == text) {
            return Err(Name { text, span }.given_twice(first.span).into());
        }
        names.push(Name { text, span });
        let contents = match template {
            Some(template) => setting(body, template, items, &mut given)?.1,
            None => {
                items.item("a slot")?;
                let mut parts = fields(body, &mut items)?;
                if parts.len() == 1 { parts.remove(0) } else { concat(parts, items.span) }
            }
        };
        arguments.extend([Expr::symbol(text, span), contents]);
    }
    Ok(Expr::builtin(builtin, arguments, cursor.span))
}
