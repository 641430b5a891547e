//! Expressions, and ways to look through them.

use std::collections::HashSet;

use super::{Name, Variable};
use crate::diagnostic::Diagnostic;
use crate::language::Constant;
use crate::source::Span;
use crate::table::Query;

#[derive(Clone, Debug)]
pub struct Expression<'s> {
    pub kind: ExpressionKind<'s>,
    pub span: Span,
    /// As it is written.
    pub text: &'s str,
}

#[derive(Clone, Debug)]
pub enum ExpressionKind<'s> {
    Constant(Constant),
    Variable(Variable<'s>),
    Global(Variable<'s>),
    Call(Call<'s>),
    /// A function with a syntax of its own, and its name.
    Special(Name<'s>, Box<Special<'s>>),
    /// With its reading as an ordinary call, if it has one.
    Malformed(Box<Diagnostic>, Option<Call<'s>>),
}

/// Also a slot with its values.
#[derive(Clone, Debug)]
pub struct Call<'s> {
    pub name: Name<'s>,
    pub arguments: Vec<Expression<'s>>,
    pub span: Span,
}

type Actions<'s> = Vec<Expression<'s>>;

#[derive(Clone, Debug)]
pub enum Special<'s> {
    /// The target is a variable or a global.
    Bind {
        target: Expression<'s>,
        values: Vec<Expression<'s>>,
    },
    If {
        condition: Expression<'s>,
        then: Actions<'s>,
        otherwise: Actions<'s>,
    },
    Switch {
        subject: Expression<'s>,
        cases: Vec<(Expression<'s>, Actions<'s>)>,
        default: Option<Actions<'s>>,
    },
    Progn(Actions<'s>),
    Return(Option<Expression<'s>>),
    Try {
        actions: Actions<'s>,
        handler: Actions<'s>,
    },
    Timer(Actions<'s>),
    /// The arguments are those of `open`.
    WithOpenFile {
        arguments: Vec<Expression<'s>>,
        actions: Actions<'s>,
    },
    Expand(Expression<'s>),
    While {
        condition: Expression<'s>,
        actions: Actions<'s>,
    },
    Count {
        variable: Option<Name<'s>>,
        first: Option<Expression<'s>>,
        last: Expression<'s>,
        actions: Actions<'s>,
    },
    /// `foreach` or `progn$`.
    Foreach {
        variable: Option<Name<'s>>,
        list: Expression<'s>,
        actions: Actions<'s>,
    },
    Break,
    NextMethod(Next<'s>),
    NextHandler(Next<'s>),
    SpecificMethod {
        generic: Expression<'s>,
        index: Expression<'s>,
        arguments: Vec<Expression<'s>>,
    },
    Assert(Vec<Fact<'s>>),
    /// `modify`, or if it `is_copy`, `duplicate`.
    Modify {
        is_copy: bool,
        fact: Expression<'s>,
        slots: Vec<Call<'s>>,
    },
    Query(SetQuery<'s>),
    MakeInstance(Instance<'s>),
    /// The forms that initialise, modify or duplicate an instance.
    ChangeInstance {
        instance: Expression<'s>,
        copy: Option<Expression<'s>>,
        overrides: Vec<Override<'s>>,
    },
    MatchDelay(Actions<'s>),
}

/// What a method or a handler wants of the next one.
#[derive(Clone, Debug)]
pub enum Next<'s> {
    Call,
    Exists,
    Override(Vec<Expression<'s>>),
}

/// A relation with its fields or its slots.
pub type Fact<'s> = Call<'s>;

#[derive(Clone, Debug)]
pub struct SetQuery<'s> {
    pub query: Query,
    pub is_over_facts: bool,
    /// Each variable with its templates or classes.
    pub members: Vec<(Name<'s>, Vec<Expression<'s>>)>,
    pub condition: Expression<'s>,
    pub actions: Actions<'s>,
}

#[derive(Clone, Debug)]
pub struct Instance<'s> {
    pub name: Option<Expression<'s>>,
    pub class: Expression<'s>,
    pub overrides: Vec<Override<'s>>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Override<'s> {
    pub slot: Expression<'s>,
    pub values: Vec<Expression<'s>>,
}

impl<'s> Expression<'s> {
    pub fn as_constant(&self) -> Option<&Constant> {
        if let ExpressionKind::Constant(constant) = &self.kind { Some(constant) } else { None }
    }

    pub fn as_symbol(&self) -> Option<&str> {
        self.as_constant()?.as_symbol()
    }

    /// The text of a symbol or a string.
    pub fn as_lexeme(&self) -> Option<&str> {
        self.as_constant()?.as_lexeme()
    }

    pub fn as_variable(&self) -> Option<Variable<'s>> {
        if let ExpressionKind::Variable(variable) = self.kind { Some(variable) } else { None }
    }

    /// The name in `?name` or `$?name`.
    pub fn variable_name(&self) -> Option<&'s str> {
        self.as_variable().map(|variable| variable.name.text)
    }

    /// The name and the arguments of an ordinary call.
    pub fn as_call(&self) -> Option<(&'s str, &[Self])> {
        if let ExpressionKind::Call(call) = &self.kind {
            Some((call.name.text, &call.arguments))
        } else {
            None
        }
    }

    pub fn as_special(&self) -> Option<&Special<'s>> {
        if let ExpressionKind::Special(_, special) = &self.kind { Some(special) } else { None }
    }

    pub fn is_list(&self) -> bool {
        self.text.starts_with('(')
    }

    /// The name that a list begins with.
    pub fn head(&self) -> Option<Name<'s>> {
        match &self.kind {
            ExpressionKind::Call(call) | ExpressionKind::Malformed(_, Some(call)) => Some(call.name),
            ExpressionKind::Special(name, _) => Some(*name),
            _ => None,
        }
    }

    /// Calls `visit` on this expression and then on all inside it, in the order written.
    pub fn walk<'e>(&'e self, visit: &mut dyn FnMut(&'e Self)) {
        visit(self);
        match &self.kind {
            ExpressionKind::Call(call) | ExpressionKind::Malformed(_, Some(call)) => {
                walk(&call.arguments, visit)
            }
            ExpressionKind::Special(_, special) => special.walk(visit),
            _ => {}
        }
    }
}

pub fn walk<'e, 's: 'e>(
    all: impl IntoIterator<Item = &'e Expression<'s>>,
    visit: &mut dyn FnMut(&'e Expression<'s>),
) {
    all.into_iter().for_each(|expression| expression.walk(visit));
}

impl<'s> Special<'s> {
    fn walk<'e>(&'e self, visit: &mut dyn FnMut(&'e Expression<'s>)) {
        let of_overrides =
            |all: &'e [Override<'s>]| all.iter().flat_map(|it| [&it.slot].into_iter().chain(&it.values));
        match self {
            Self::Break
            | Self::NextMethod(Next::Call | Next::Exists)
            | Self::NextHandler(Next::Call | Next::Exists) => {}
            Self::Expand(only) => only.walk(visit),
            Self::Return(value) => walk(value, visit),
            Self::Progn(all)
            | Self::Timer(all)
            | Self::MatchDelay(all)
            | Self::NextMethod(Next::Override(all))
            | Self::NextHandler(Next::Override(all)) => walk(all, visit),
            Self::Bind { target: first, values: rest }
            | Self::While { condition: first, actions: rest }
            | Self::Foreach { list: first, actions: rest, .. } => {
                walk([first].into_iter().chain(rest), visit)
            }
            Self::Try { actions: first, handler: second }
            | Self::WithOpenFile { arguments: first, actions: second } => {
                walk(first.iter().chain(second), visit);
            }
            Self::If { condition, then, otherwise } => {
                walk([condition].into_iter().chain(then).chain(otherwise), visit)
            }
            Self::Switch { subject, cases, default } => {
                let cases = cases.iter().flat_map(|(value, actions)| [value].into_iter().chain(actions));
                walk([subject].into_iter().chain(cases).chain(default.iter().flatten()), visit);
            }
            Self::Count { first, last, actions, .. } => {
                walk(first.iter().chain([last]).chain(actions), visit)
            }
            Self::SpecificMethod { generic, index, arguments } => {
                walk([generic, index].into_iter().chain(arguments), visit)
            }
            Self::Assert(facts) => walk(facts.iter().flat_map(|fact| &fact.arguments), visit),
            Self::Modify { fact, slots, .. } => {
                walk([fact].into_iter().chain(slots.iter().flat_map(|it| &it.arguments)), visit)
            }
            Self::Query(SetQuery { members, condition, actions, .. }) => {
                walk(members.iter().flat_map(|member| &member.1).chain([condition]).chain(actions), visit);
            }
            Self::MakeInstance(Instance { name, class, overrides, .. }) => {
                walk(name.iter().chain([class]).chain(of_overrides(overrides)), visit);
            }
            Self::ChangeInstance { instance, copy, overrides } => {
                walk([instance].into_iter().chain(copy).chain(of_overrides(overrides)), visit);
            }
        }
    }
}

/// The names of the variables in some code, each once, in the order written.
pub fn variables_in<'e, 's: 'e>(code: impl IntoIterator<Item = &'e Expression<'s>>) -> Vec<&'s str> {
    let (mut names, mut seen) = (Vec::new(), HashSet::new());
    walk(code, &mut |expression| names.extend(expression.variable_name().filter(|name| seen.insert(*name))));
    names
}

/// The variables to which some code gives values of its own: by `bind`, in a loop, or in a query.
pub fn variables_set_in<'s>(code: &[Expression<'s>]) -> HashSet<&'s str> {
    let mut names = HashSet::new();
    walk(code, &mut |expression| match expression.as_special() {
        Some(Special::Bind { target, .. }) => names.extend(target.variable_name()),
        Some(Special::Count { variable, .. } | Special::Foreach { variable, .. }) => {
            names.extend(variable.map(|it| it.text))
        }
        Some(Special::Query(query)) => names.extend(query.members.iter().map(|member| member.0.text)),
        _ => {}
    });
    names
}
