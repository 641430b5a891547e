//! The loops that go through a query's sets.

use super::member::{Groups, Member};
use crate::check::Body;
use crate::ir::{Arithmetic, Comparison, Expr, ExprKind, LocalId, Logic};
use crate::table::Builtin;

/// Runs `visit` for each set. A `Break` in it ends the whole search.
/// If it `can_retract`, a member that is gone takes part in no further sets.
///
/// However many members there are, it is one loop, which keeps count of how many of them are chosen.
pub(super) fn search(body: &mut Body<'_>, members: &[Member<'_>], visit: Expr, can_retract: bool) -> Expr {
    let span = visit.span;
    let repeat = |condition, actions| Expr::new(ExprKind::While(Box::new([condition, actions])), span);
    let mut start: Vec<_> = members.iter().map(|member| member.rewind(span)).collect();
    if let [member @ Member { groups: Groups::One(group), .. }] = members {
        return start.remove(0).then(repeat(member.advance(group.clone()), visit));
    }
    let chosen = body.function.add_local("chosen");
    let choose = |count: usize| Expr::set(chosen, Expr::index(count, span));
    let when_chosen = |count: usize, then| {
        Expr::branch(
            Expr::local(chosen, span).compare(Comparison::Equal, Expr::index(count, span)),
            then,
            Expr::void(span),
        )
    };
    let mut round = Vec::new();
    for (depth, member) in members.iter().enumerate() {
        let back = depth.checked_sub(1).map_or(Expr::new(ExprKind::Break, span), choose);
        let mut guards: Vec<_> =
            members[..depth].iter().filter(|_| can_retract).map(|outer| outer.exists(span)).collect();
        let step = match &member.groups {
            Groups::One(group) => {
                guards.push(member.advance(group.clone()));
                Expr::branch(
                    Expr::logic(Logic::And, guards, span),
                    choose(depth + 1),
                    member.rewind(span).then(back),
                )
            }
            Groups::Several(numbers) => {
                let position = body.function.add_local("group");
                let (at, first) = (Expr::local(position, span), Expr::set(position, Expr::index(1, span)));
                start.push(first.clone());
                guards.push(at.clone().compare(
                    Comparison::LessOrEqual,
                    Expr::builtin(Builtin::Length, [numbers.clone()], span),
                ));
                let group = Expr::builtin(Builtin::Nth, [at.clone(), numbers.clone()], span);
                let next_group =
                    Expr::set(position, at.arithmetic(Arithmetic::Add, Expr::index(1, span), span));
                let advance = Expr::branch(member.advance(group), choose(depth + 1), next_group);
                Expr::branch(
                    Expr::logic(Logic::And, guards, span),
                    advance,
                    member.rewind(span).then(first).then(back),
                )
            }
        };
        round.push(when_chosen(depth, step));
    }
    round.push(when_chosen(members.len(), choose(members.len() - 1).then(visit)));
    start.extend([choose(0), repeat(Expr::constant(true, span), Expr::sequence(round, span))]);
    Expr::sequence(start, span)
}

/// Runs `act` for each of the sets that were gathered, unless one of its members is gone.
pub(super) fn revisit(body: &mut Body<'_>, members: &[Member<'_>], sets: LocalId, act: Expr) -> Expr {
    let (span, counter) = (act.span, body.function.add_local("set"));
    let size = || Expr::index(members.len(), span);
    let mut steps = Vec::new();
    for (at, member) in members.iter().enumerate() {
        let end = Expr::local(counter, span).arithmetic(Arithmetic::Multiply, size(), span);
        let index = end.arithmetic(Arithmetic::Subtract, Expr::index(members.len() - 1 - at, span), span);
        steps.push(Expr::set(
            member.local,
            Expr::builtin(Builtin::Nth, [index, Expr::local(sets, span)], span),
        ));
    }
    let all_exist = Expr::logic(Logic::And, members.iter().map(|member| member.exists(span)), span);
    steps.push(Expr::branch(all_exist, act, Expr::void(span)));
    let count = Expr::builtin(Builtin::Length, [Expr::local(sets, span)], span).arithmetic(
        Arithmetic::Quotient,
        size(),
        span,
    );
    Expr::new(
        ExprKind::Count(counter, Box::new([Expr::constant(1, span), count, Expr::sequence(steps, span)])),
        span,
    )
}
