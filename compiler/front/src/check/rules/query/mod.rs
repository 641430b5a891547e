//! The queries over sets of facts or of instances, which become loops.

mod member;
mod search;
mod sieve;

use self::member::{Groups, Member};
use self::search::{revisit, search};
use super::TemplateId;
use crate::check::forms::loop_body;
use crate::check::rules::template::template_number;
use crate::check::unknown::explain_unknown;
use crate::check::{Body, concat, objects};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Expr, ExprKind, Id as _, Type};
use crate::language::{Constant, ConstructKind, Types};
use crate::source::Span;
use crate::syntax::tree::{Expression, Name, SetQuery, Special, variables_in};
use crate::table::{Builtin, Query};

/// What a query ranges over: facts in groups by template, or instances in groups by class.
struct Source {
    /// Lowers one item of a member's list to the numbers of its groups.
    groups: fn(&mut Body<'_>, &Expression<'_>) -> Checked<Expr>,
    /// Whether a name stands for one group alone.
    is_flat: bool,
    address: Types,
    /// The built-ins that give the next address in a group, test an address, and read a slot.
    next: Builtin,
    exists: Builtin,
    slot: Builtin,
    /// The built-in that turns an address into what a variable stands for, if those differ.
    shown: Option<Builtin>,
    /// CLIPS's codes for a variable that is listed twice, and for a `bind` in the condition.
    codes: [&'static str; 2],
}

const FACTS: Source = Source {
    groups: templates,
    is_flat: true,
    address: Types::FACT_ADDRESS,
    next: Builtin::NextFact,
    exists: Builtin::FactExistp,
    slot: Builtin::QuerySlot,
    shown: None,
    codes: ["FACTQPSR1", "FACTQPSR2"],
};

const INSTANCES: Source = Source {
    groups: objects::query_classes,
    is_flat: false,
    address: Types::INSTANCE_ADDRESS,
    next: Builtin::NextInstance,
    exists: Builtin::InstanceExistp,
    slot: Builtin::QueryInstanceSlot,
    shown: Some(Builtin::QueryName),
    codes: ["INSQYPSR1", "INSQYPSR2"],
};

pub fn query(body: &mut Body<'_>, written: &SetQuery<'_>, span: Span) -> Checked<Expr> {
    let (query, source, mut steps) =
        (written.query, if written.is_over_facts { &FACTS } else { &INSTANCES }, Vec::new());
    let mut members = members(source, body, &written.members, &mut steps)?;
    let aliases = aliases(
        body,
        &members,
        variables_in([&written.condition].into_iter().chain(&written.actions)),
        span,
    )?;
    refuse_bind(&written.condition, source)?;
    let mut condition = body.with_aliases(aliases.clone(), |body| body.single(&written.condition));
    condition.admit_nan();
    let locals: Vec<_> = members.iter().map(|member| member.local).collect();
    for (depth, member) in members.iter_mut().enumerate() {
        member.comparisons = sieve::comparisons(&condition, member.local, &locals[depth..]);
    }
    let can_retract = query.has_actions() || condition.runs_code();
    let actions =
        if query.has_actions() { loop_body(body, &written.actions, aliases, span) } else { Expr::void(span) };

    let [result, sets] = ["result", "sets"].map(|name| body.function.add_local(name));
    let stop = Expr::new(ExprKind::Break, span);
    let set = || {
        members.iter().map(|member| {
            if query == Query::DelayedDoAll { member.address(span) } else { member.shown(span) }
        })
    };
    let gather =
        |local| Expr::set(local, concat([Expr::local(local, span)].into_iter().chain(set()).collect(), span));
    // A `break` leaves the result void.
    let act = Expr::set(result, Expr::void(span)).then(Expr::set(result, actions));
    let (found, ty) = match query {
        Query::Any => (Expr::set(result, Expr::constant(true, span)).then(stop), Type::BOOLEAN),
        Query::Find => (gather(result).then(stop), Type::MULTIFIELD),
        Query::FindAll => (gather(result), Type::MULTIFIELD),
        Query::Do => (act.clone().then(stop), Type::ANY),
        Query::DoAll => (act.clone(), Type::ANY),
        Query::DelayedDoAll => (gather(sets), Type::ANY),
    };
    let nothing = || Expr::constant(Constant::empty_multifield(), span);
    steps.push(Expr::set(
        result,
        if ty == Type::MULTIFIELD { nothing() } else { Expr::constant(false, span) },
    ));
    steps.extend((query == Query::DelayedDoAll).then(|| Expr::set(sets, nothing())));
    steps.push(search(body, &members, Expr::branch(condition, found, Expr::void(span)), can_retract));
    steps.extend((query == Query::DelayedDoAll).then(|| revisit(body, &members, sets, act)));
    steps.push(Expr::local(result, span));
    Ok(Expr::sequence(steps, span).typed(ty))
}

fn refuse_bind(condition: &Expression<'_>, source: &Source) -> Checked<()> {
    let mut binds = Vec::new();
    condition.walk(&mut |node| {
        let binds_variable =
            matches!(node.as_special(), Some(Special::Bind { target, .. }) if target.as_variable().is_some());
        binds.extend(binds_variable.then_some(node.span));
    });
    binds.first().map_or(Ok(()), |&span| {
        let error =
            Diagnostic::error(span, "the condition of a query cannot bind a variable").code(source.codes[1]);
        Err(error.hint("move the work into a deffunction").into())
    })
}

/// Adds to `steps` what finds the groups that are not known until then.
fn members<'n>(
    source: &'static Source,
    body: &mut Body<'_>,
    written: &[(Name<'n>, Vec<Expression<'_>>)],
    steps: &mut Vec<Expr>,
) -> Checked<Vec<Member<'n>>> {
    let mut members: Vec<Member<'_>> = Vec::new();
    for &(Name { text, span }, ref items) in written {
        if let Some(first) = members.iter().find(|member| member.name.text == text) {
            return Err(Name { text, span }.given_twice(first.name.span).code(source.codes[0]).into());
        }
        let is_one = source.is_flat && matches!(&items[..], [only] if only.as_symbol().is_some());
        let mut numbers =
            items.iter().map(|item| (source.groups)(body, item)).collect::<Checked<Vec<_>>>()?;
        let groups = match is_one {
            true => Groups::One(numbers.remove(0)),
            false => Groups::Several(body.function.remember("groups", concat(numbers, span), steps)),
        };
        members.push(Member {
            name: Name { text, span },
            local: body.function.add_local(text),
            groups,
            source,
            comparisons: Vec::new(),
        });
    }
    Ok(members)
}

fn templates(body: &mut Body<'_>, node: &Expression<'_>) -> Checked<Expr> {
    let Some(name) = node.as_symbol() else {
        let names = concat(vec![body.operand(node)], node.span);
        return Ok(Expr::builtin(Builtin::QueryTemplates, [names], node.span));
    };
    let Some(construct) = body.checker.find(ConstructKind::Deftemplate, name) else {
        let error =
            Diagnostic::error(node.span, format!("there is no deftemplate `{name}`")).code("PRNTUTIL1");
        let error = error.hint("define it above this query");
        return Err(explain_unknown(body.checker, error, &[ConstructKind::Deftemplate], name, []).into());
    };
    let template = TemplateId::from_index(construct.index);
    body.checker.note_use(ConstructKind::Deftemplate, template.index());
    Ok(template_number(body.checker, template, node.span))
}

/// What `?member`, and each `?member:slot` among `variables`, stand for.
fn aliases(
    body: &Body<'_>,
    members: &[Member<'_>],
    variables: Vec<&str>,
    span: Span,
) -> Checked<Vec<(String, Expr)>> {
    let mut aliases: Vec<_> =
        members.iter().map(|member| (member.name.text.to_owned(), member.shown(span))).collect();
    for variable in variables {
        for member in members {
            let slot = variable.strip_prefix(member.name.text).and_then(|rest| rest.strip_prefix(':'));
            if let Some(slot) = slot.filter(|slot| !slot.is_empty()) {
                if slot.parse::<f64>().is_ok() && slot.ends_with(|last: char| last.is_ascii_digit()) {
                    let error = Diagnostic::error(span, format!("`?{variable}` does not name a slot"))
                        .code("PRNTUTIL14");
                    return Err(error.hint("write `?VARIABLE:SLOT`").into());
                }
                let read = member.read(body, slot, span);
                aliases.push((variable.to_owned(), read.typed(Type::ANY)));
            }
        }
    }
    Ok(aliases)
}
