//! The test of whether a method applies: each argument's class and then its query, from left to right.

use std::collections::HashMap;

use crate::ir::{
    Arity, Class, Comparison, Demand, Expr, ExprKind, Function, LocalId, Logic, Method, MethodBody, Query,
    Restriction,
};
use crate::language::{Constant, Types};
use crate::link::arguments::{CallArguments, Shape};
use crate::table::Builtin;

/// `None` if the method cannot take so many arguments. The test's own locals are added to `caller`.
pub(super) fn applicability(
    method: &Method,
    generic: &str,
    has_classes: bool,
    given: &CallArguments,
    caller: &mut Function,
) -> Option<Expr> {
    let mut conditions = vec![given.fits(arity(method))?];
    let mut test = Test { method, generic, has_classes, given, caller };
    let (regular, wildcard) = method.restrictions.split_at(method.arity.min);
    for (at, restriction) in regular.iter().enumerate() {
        conditions.extend(test.restriction(restriction, &given.nth(at)));
    }
    match (wildcard.first(), given.shape()) {
        (None, _) => {}
        (Some(restriction), Shape::List) => conditions.extend(test.each_in_list(restriction, regular.len())),
        (Some(restriction), Shape::Separate(count)) => {
            conditions
                .extend((regular.len()..count).flat_map(|at| test.restriction(restriction, &given.nth(at))));
        }
    }
    Some(Expr::logic(Logic::And, conditions, given.span))
}

pub(super) fn arity(method: &Method) -> Arity {
    match method.body {
        MethodBody::System(builtin) => Arity::of(builtin),
        MethodBody::User(_) => method.arity,
    }
}

struct Test<'a> {
    method: &'a Method,
    generic: &'a str,
    /// Whether the program defines classes, without which no instance can exist.
    has_classes: bool,
    given: &'a CallArguments,
    caller: &'a mut Function,
}

impl Test<'_> {
    fn restriction(&mut self, restriction: &Restriction, argument: &Expr) -> Vec<Expr> {
        let by_class =
            (!restriction.classes.is_empty()).then(|| self.classes(&restriction.classes, argument));
        by_class
            .into_iter()
            .chain(restriction.query.as_ref().map(|query| self.query(query, argument)))
            .collect()
    }

    fn classes(&self, classes: &[Class], argument: &Expr) -> Expr {
        let span = self.given.span;
        let types = classes.iter().fold(Types::NONE, |all, class| all | class.types);
        if !self.has_classes {
            let others = Types::ANY.without(Types::INSTANCE);
            return argument.clone().expect(others, Demand::HasClass).is_type(types.and(others));
        }
        let numbers: Constant = classes.iter().map(|class| Constant::from(class.number as i64)).collect();
        let arguments = [argument.clone(), Expr::symbol(self.generic, span), Expr::constant(numbers, span)];
        let by_type = argument.clone().is_type(types.and(Types::INSTANCE));
        let belongs =
            Expr::logic(Logic::Or, [Expr::builtin(Builtin::IsInstanceOf, arguments, span), by_type], span);
        let of_instance = [argument.clone().is_type(Types::INSTANCE), belongs];
        let of_other = argument.clone().is_type(types.without(Types::INSTANCE));
        Expr::logic(Logic::Or, [of_other, Expr::logic(Logic::And, of_instance, span)], span)
    }

    /// Applies the wildcard's restriction to every argument in a list after the first so many.
    fn each_in_list(&mut self, restriction: &Restriction, skipped: usize) -> Option<Expr> {
        let span = self.given.span;
        let [field, index, applies] = ["arg", "position", "applies"].map(|name| self.caller.add_local(name));
        let conditions = self.restriction(restriction, &Expr::local(field, span));
        if conditions.is_empty() {
            return None;
        }
        let is_extra = (skipped > 0)
            .then(|| Expr::local(index, span).compare(Comparison::Greater, Expr::index(skipped, span)));
        let is_refused = is_extra.into_iter().chain([Expr::logic(Logic::And, conditions, span).negated()]);
        let refuse = Expr::set(applies, Expr::constant(false, span)).then(Expr::new(ExprKind::Break, span));
        let parts = Box::new([
            self.given.list(),
            Expr::branch(Expr::logic(Logic::And, is_refused, span), refuse, Expr::void(span)),
        ]);
        let each = Expr::new(ExprKind::ForEach { field, index, parts }, span);
        Some(Expr::sequence(
            [Expr::set(applies, Expr::constant(true, span)), each, Expr::local(applies, span)],
            span,
        ))
    }

    /// Moves a query from the method's function into the caller, with arguments in place of parameters.
    fn query(&mut self, query: &Query, argument: &Expr) -> Expr {
        let mut condition = query.condition.clone();
        let Some(owner) = self.method.function() else { return condition };
        let arguments = owner.parameters.iter().copied().zip(self.given.for_parameters(self.method.arity));
        let arguments: HashMap<_, _> =
            arguments.chain([(query.current_argument, argument.clone())]).collect();
        let mut moved = HashMap::new();
        let mut relocate = |local: &mut LocalId| {
            *local =
                *moved.entry(*local).or_insert_with(|| self.caller.add_local(&owner.locals[*local].name));
        };
        condition.rewrite(&mut |expr| match &mut expr.kind {
            ExprKind::Local(local, _) if arguments.contains_key(local) => {
                *expr = Expr { span: expr.span, ..arguments[local].clone() };
            }
            ExprKind::Local(local, _) | ExprKind::SetLocal(local, _) | ExprKind::Count(local, _) => {
                relocate(local)
            }
            ExprKind::ForEach { field, index, .. } => [field, index].into_iter().for_each(&mut relocate),
            _ => {}
        });
        condition
    }
}
