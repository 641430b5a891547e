//! Builds rules.

use super::{Builder, Pair, Parts};
use crate::syntax::Rule;
use crate::syntax::tree::{
    Connective, Defrule, Element, Field, FieldKind, Name, Pattern, Property, SlotPattern, Term, TermKind,
};

impl Builder {
    pub(super) fn defrule<'s>(&self, parts: &mut Parts<'s>) -> Defrule<'s> {
        let start = parts.0.peek().map(|first| self.span(&first)).unwrap_or_default();
        let declared = parts.take(Rule::declaration).into_iter().flat_map(Pair::into_inner);
        let properties =
            declared.filter(|it| it.as_rule() == Rule::property).map(|it| self.property(it)).collect();
        let elements = self.recovering(parts, Rule::element, Self::element);
        let left_side = start.to(self.span(&parts.next()));
        Defrule { properties, elements, left_side, actions: self.expressions(parts) }
    }

    fn property<'s>(&self, pair: Pair<'s>) -> (Name<'s>, Property<'s>) {
        let mut parts = Parts::of(pair);
        let (keyword, value) = (self.name(parts.next()), parts.next());
        match value.as_rule() {
            Rule::truth => (keyword, Property::AutoFocus(value.as_str() == "TRUE")),
            _ => (keyword, Property::Salience(self.expression(value))),
        }
    }

    fn element<'s>(&self, pair: Pair<'s>) -> Element<'s> {
        let mut parts = Parts::of(pair);
        let first = parts.next();
        let connective = match first.as_rule() {
            Rule::pattern => return Element::Pattern(self.pattern(None, first)),
            Rule::variable => {
                parts.take(Rule::BINDS);
                return Element::Pattern(self.pattern(Some(self.variable(first).name), parts.next()));
            }
            Rule::TEST => return Element::Test(self.expression(parts.next())),
            Rule::AND => Connective::And,
            Rule::OR => Connective::Or,
            Rule::NOT => Connective::Not,
            Rule::EXISTS => Connective::Exists,
            Rule::FORALL => Connective::Forall,
            _ => Connective::Logical,
        };
        Element::Group(
            connective,
            self.name(first),
            parts.all(Rule::element).map(|it| self.element(it)).collect(),
        )
    }

    fn pattern<'s>(&self, address: Option<Name<'s>>, pair: Pair<'s>) -> Pattern<'s> {
        let slot = |pair: Pair<'s>| {
            let (span, mut parts) = (self.span(&pair), Parts::of(pair));
            SlotPattern { name: self.name(parts.next()), fields: self.fields(&mut parts), span }
        };
        let (span, mut parts) = (self.span(&pair), Parts::of(pair));
        let (relation, fields) = (self.name(parts.next()), self.fields(&mut parts));
        Pattern { address, relation, fields, slots: parts.all(Rule::slot_pattern).map(slot).collect(), span }
    }

    fn fields<'s>(&self, parts: &mut Parts<'s>) -> Vec<Field<'s>> {
        parts.all(Rule::field).map(|pair| self.field(pair)).collect()
    }

    fn field<'s>(&self, pair: Pair<'s>) -> Field<'s> {
        let (span, is_multi) = (self.span(&pair), pair.as_str().starts_with('$'));
        let conjunction = |pair: Pair<'s>| pair.into_inner().map(|term| self.term(term)).collect::<Vec<_>>();
        let alternatives: Vec<_> = Parts::of(pair).all(Rule::conjunction).map(conjunction).collect();
        match alternatives.last().and_then(|terms| terms.last()) {
            // The pair takes in the blanks after its last term.
            Some(last) => Field { span: span.to(last.span), kind: FieldKind::Terms(alternatives) },
            None => Field { span, kind: FieldKind::Wildcard { is_multi } },
        }
    }

    fn term<'s>(&self, pair: Pair<'s>) -> Term<'s> {
        let mut parts = Parts::of(pair);
        let is_negated = parts.has(Rule::negation);
        let (is_predicate, is_returned, last) =
            (parts.has(Rule::COLON), parts.has(Rule::EQUALS), parts.next());
        let span = self.span(&last);
        let kind = match last.as_rule() {
            _ if is_predicate => TermKind::Predicate(self.expression(last)),
            _ if is_returned => TermKind::Returned(self.expression(last)),
            Rule::constant => TermKind::Literal(self.constant(last)),
            _ => TermKind::Variable(self.variable(last)),
        };
        Term { is_negated, kind, span }
    }
}
