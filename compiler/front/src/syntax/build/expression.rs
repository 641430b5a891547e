//! Builds expressions.

use pest::Parser as _;

use super::{Builder, Pair, Parts};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::tree::{Call, Expression, ExpressionKind, Instance, Next, Override, SetQuery, Special};
use crate::syntax::{Grammar, Rule};
use crate::table::Query;

impl Builder {
    /// Also a rule that holds nothing but an expression.
    pub(super) fn expression<'s>(&self, pair: Pair<'s>) -> Expression<'s> {
        let (span, text) = (self.span(&pair), pair.as_str());
        let kind = match pair.as_rule() {
            Rule::constant => ExpressionKind::Constant(self.constant(pair)),
            Rule::variable | Rule::multi_variable => ExpressionKind::Variable(self.variable(pair)),
            Rule::global | Rule::multi_global => ExpressionKind::Global(self.variable(pair)),
            Rule::call => ExpressionKind::Call(self.call(pair)),
            Rule::special_form => self.special_form(Parts::of(pair).next(), span),
            Rule::malformed => self.malformed(&pair),
            Rule::stray => {
                let error =
                    Diagnostic::error(span, "expected a constant, a variable or a call").code("EXPRNPSR2");
                let hint =
                    format!("`{text}` has a meaning only in a pattern; as text, write it between quotes");
                ExpressionKind::Malformed(error.hint(hint).into(), None)
            }
            _ => return self.expression(Parts::of(pair).next()),
        };
        Expression { kind, span, text }
    }

    pub(super) fn expressions<'s>(&self, parts: &mut Parts<'s>) -> Vec<Expression<'s>> {
        parts.all(Rule::expression).map(|pair| self.expression(pair)).collect()
    }

    fn optional<'s>(&self, parts: &mut Parts<'s>) -> Option<Expression<'s>> {
        parts.take(Rule::expression).map(|pair| self.expression(pair))
    }

    /// The expressions after a keyword, which may be missing.
    fn after<'s>(&self, keyword: Rule, parts: &mut Parts<'s>) -> Vec<Expression<'s>> {
        parts.take(keyword);
        self.expressions(parts)
    }

    /// Any list of a symbol and expressions.
    pub(super) fn call<'s>(&self, pair: Pair<'s>) -> Call<'s> {
        let (span, mut parts) = (self.span(&pair), Parts::of(pair));
        Call { name: self.name(parts.next()), arguments: self.expressions(&mut parts), span }
    }

    pub(super) fn plain_call<'s>(&self, text: &'s str) -> Option<Call<'s>> {
        Some(self.call(Grammar::parse(Rule::plain_call, text).ok()?.next()?))
    }

    fn malformed<'s>(&self, pair: &Pair<'s>) -> ExpressionKind<'s> {
        let call = self.inside(pair).plain_call(pair.as_str());
        let error = self.fault(pair, if call.is_some() { Rule::special_form } else { Rule::plain_call });
        ExpressionKind::Malformed(error, call)
    }

    fn special_form<'s>(&self, pair: Pair<'s>, span: Span) -> ExpressionKind<'s> {
        let (rule, parts) = (pair.as_rule(), &mut Parts::of(pair));
        let keyword = parts.next();
        let (word, name) = (keyword.as_rule(), self.name(keyword));
        let one = |parts: &mut Parts<'s>| self.expression(parts.next());
        let special = match rule {
            Rule::bind => Special::Bind { target: one(parts), values: self.expressions(parts) },
            Rule::if_then => Special::If {
                condition: one(parts),
                then: self.after(Rule::THEN, parts),
                otherwise: self.after(Rule::ELSE, parts),
            },
            Rule::switch => self.switch(parts),
            Rule::progn => Special::Progn(self.expressions(parts)),
            Rule::return_value => Special::Return(self.optional(parts)),
            Rule::try_catch => {
                Special::Try { actions: self.expressions(parts), handler: self.after(Rule::CATCH, parts) }
            }
            Rule::timer => Special::Timer(self.expressions(parts)),
            Rule::with_open_file => Special::WithOpenFile {
                arguments: self.expressions(&mut Parts::of(parts.next())),
                actions: self.expressions(parts),
            },
            Rule::expand => Special::Expand(one(parts)),
            Rule::while_loop => {
                Special::While { condition: one(parts), actions: self.after(Rule::DO, parts) }
            }
            Rule::count_loop | Rule::foreach | Rule::progn_fields => self.counted_loop(rule, parts),
            Rule::break_loop => Special::Break,
            Rule::next_in_line | Rule::override_next => match word {
                Rule::CALL_NEXT_METHOD => Special::NextMethod(Next::Call),
                Rule::NEXT_METHODP => Special::NextMethod(Next::Exists),
                Rule::OVERRIDE_NEXT_METHOD => Special::NextMethod(Next::Override(self.expressions(parts))),
                Rule::CALL_NEXT_HANDLER => Special::NextHandler(Next::Call),
                Rule::NEXT_HANDLERP => Special::NextHandler(Next::Exists),
                _ => Special::NextHandler(Next::Override(self.expressions(parts))),
            },
            Rule::specific_method => Special::SpecificMethod {
                generic: one(parts),
                index: one(parts),
                arguments: self.expressions(parts),
            },
            Rule::assert => Special::Assert(parts.all(Rule::fact).map(|fact| self.call(fact)).collect()),
            Rule::modify => Special::Modify {
                is_copy: word == Rule::DUPLICATE,
                fact: one(parts),
                slots: parts.all(Rule::slot_values).map(|slot| self.call(slot)).collect(),
            },
            Rule::query => Special::Query(self.query(name.text, parts)),
            Rule::make_instance => Special::MakeInstance(self.instance_parts(parts, span)),
            Rule::change_instance | Rule::duplicate_instance => Special::ChangeInstance {
                instance: one(parts),
                copy: parts.has(Rule::TO).then(|| one(parts)),
                overrides: self.overrides(parts),
            },
            _ => Special::MatchDelay(self.expressions(parts)),
        };
        ExpressionKind::Special(name, Box::new(special))
    }

    fn switch<'s>(&self, parts: &mut Parts<'s>) -> Special<'s> {
        let case = |mut case: Parts<'s>| {
            case.take(Rule::CASE);
            (self.expression(case.next()), self.after(Rule::THEN, &mut case))
        };
        Special::Switch {
            subject: self.expression(parts.next()),
            cases: parts.all(Rule::case).map(Parts::of).map(case).collect(),
            default: parts
                .take(Rule::default_case)
                .map(|pair| self.after(Rule::DEFAULT, &mut Parts::of(pair))),
        }
    }

    /// A loop over numbers or fields, whose variable and bounds may have parentheses of their own.
    fn counted_loop<'s>(&self, rule: Rule, parts: &mut Parts<'s>) -> Special<'s> {
        let mut range =
            parts.take(Rule::count_range).or_else(|| parts.take(Rule::field_range)).map(Parts::of);
        let header = range.as_mut().unwrap_or(parts);
        let variable = header.take(Rule::variable).map(|pair| self.variable(pair).name);
        let first = self.expression(header.next());
        let second = range.and_then(|mut range| self.optional(&mut range));
        let actions = self.after(Rule::DO, parts);
        match (rule, second) {
            (Rule::count_loop, Some(last)) => Special::Count { variable, first: Some(first), last, actions },
            (Rule::count_loop, None) => Special::Count { variable, first: None, last: first, actions },
            _ => Special::Foreach { variable, list: first, actions },
        }
    }

    fn query<'s>(&self, name: &str, parts: &mut Parts<'s>) -> SetQuery<'s> {
        let member =
            |mut member: Parts<'s>| (self.variable(member.next()).name, self.expressions(&mut member));
        SetQuery {
            query: Query::named(name),
            is_over_facts: name.contains("fact"),
            members: Parts::of(parts.next()).all(Rule::member).map(Parts::of).map(member).collect(),
            condition: self.expression(parts.next()),
            actions: self.after(Rule::DO, parts),
        }
    }

    pub(super) fn instance<'s>(&self, pair: Pair<'s>) -> Instance<'s> {
        let span = self.span(&pair);
        self.instance_parts(&mut Parts::of(pair), span)
    }

    fn instance_parts<'s>(&self, parts: &mut Parts<'s>, span: Span) -> Instance<'s> {
        let name = self.optional(parts);
        parts.take(Rule::OF);
        Instance { name, class: self.expression(parts.next()), overrides: self.overrides(parts), span }
    }

    fn overrides<'s>(&self, parts: &mut Parts<'s>) -> Vec<Override<'s>> {
        let read = |mut it: Parts<'s>| Override {
            slot: self.expression(it.next()),
            values: self.expressions(&mut it),
        };
        parts.all(Rule::slot_override).map(Parts::of).map(read).collect()
    }
}
