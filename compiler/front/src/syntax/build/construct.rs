//! Builds constructs.

use super::{Builder, Pair, Parts};
use crate::language::objects::Role;
use crate::language::{Constant, ConstructKind};
use crate::syntax::Rule;
use crate::syntax::tree::{
    Assignment, Attribute, AttributeKind, ClassPart, Construct, Default, Defclass, Deffunction,
    DefmessageHandler, Defmethod, Heading, Name, Port, PortItems, Restriction, Slot, Variable,
};

impl Builder {
    pub(super) fn construct<'s>(&self, pair: Pair<'s>) -> Construct<'s> {
        let (rule, span, parts) = (pair.as_rule(), self.span(&pair), &mut Parts::of(pair));
        parts.next();
        if rule == Rule::defglobal {
            return self.defglobal(parts);
        }
        let name = self.name(parts.next());
        // These stand between the name and the comment.
        let index =
            parts.take(Rule::integer).map(|pair| (self.constant(pair.clone()).to_i64(), self.span(&pair)));
        let is_active = parts.has(Rule::ACTIVE);
        let message = parts.take(Rule::symbol).map_or(name, |pair| self.name(pair));
        let role = parts
            .take(Rule::handler_type)
            .and_then(|pair| Role::named(pair.as_str()))
            .unwrap_or(Role::Primary);
        let comment =
            parts.take(Rule::comment).map(|pair| self.constant(Parts::of(pair).next()).text().to_owned());
        let heading = Heading { name, comment, span };
        match rule {
            Rule::defmodule => Construct::Defmodule(heading, self.recovering(parts, Rule::port, Self::port)),
            Rule::deffunction => {
                let parameters = self.recovering(parts, Rule::parameters, Self::parameters).remove(0);
                Construct::Deffunction(heading, Deffunction { parameters, actions: self.expressions(parts) })
            }
            Rule::defgeneric => Construct::Defgeneric(heading),
            Rule::defmethod => {
                let parameters = self.restrictions(parts.next());
                Construct::Defmethod(
                    heading,
                    Defmethod { index, parameters, actions: self.expressions(parts) },
                )
            }
            Rule::deftemplate => Construct::Deftemplate(
                heading,
                self.recovering(parts, Rule::template_slot, Self::template_slot),
            ),
            Rule::deffacts => Construct::Deffacts(heading, self.recovering(parts, Rule::fact, Self::call)),
            Rule::defrule => Construct::Defrule(heading, self.defrule(parts)),
            Rule::defclass => Construct::Defclass(heading, self.defclass(parts)),
            Rule::defmessage_handler => {
                let (parameters, actions) = (self.parameters(parts.next()), self.expressions(parts));
                Construct::DefmessageHandler(
                    heading,
                    DefmessageHandler { message, role, parameters, actions },
                )
            }
            _ => Construct::Definstances {
                heading,
                is_active,
                instances: self.recovering(parts, Rule::instance, Self::instance),
            },
        }
    }

    fn port<'s>(&self, pair: Pair<'s>) -> Port<'s> {
        let parts = &mut Parts::of(pair);
        let exporter = (parts.next().as_rule() == Rule::IMPORT).then(|| self.name(parts.next()));
        let kind = parts.take(Rule::portable).and_then(|pair| ConstructKind::named(pair.as_str()));
        let items = match parts.take(Rule::ALL) {
            Some(all) => PortItems::All(self.span(&all)),
            None if parts.has(Rule::NONE) => PortItems::None,
            None => PortItems::Named(self.names(parts, Rule::symbol)),
        };
        Port { exporter, kind, items }
    }

    fn defglobal<'s>(&self, parts: &mut Parts<'s>) -> Construct<'s> {
        let assignment = |mut parts: Parts<'s>| {
            let global = self.variable(parts.next()).name;
            parts.take(Rule::EQUALS);
            Assignment { global, value: self.expression(parts.next()) }
        };
        let module = parts.take(Rule::symbol).map(|pair| self.name(pair));
        Construct::Defglobal {
            module,
            assignments: parts.all(Rule::assignment).map(Parts::of).map(assignment).collect(),
        }
    }

    fn parameter<'s>(&self, pair: Pair<'s>) -> Variable<'s> {
        self.variable(Parts::of(pair).next())
    }

    fn parameters<'s>(&self, pair: Pair<'s>) -> Vec<Variable<'s>> {
        Parts::of(pair).all(Rule::parameter).map(|pair| self.parameter(pair)).collect()
    }

    fn restrictions<'s>(&self, pair: Pair<'s>) -> Vec<Restriction<'s>> {
        let restriction = |pair: Pair<'s>| {
            if pair.as_rule() == Rule::parameter {
                return Restriction { parameter: self.parameter(pair), classes: Vec::new(), query: None };
            }
            let parts = &mut Parts::of(pair);
            Restriction {
                parameter: self.parameter(parts.next()),
                classes: self.names(parts, Rule::symbol),
                query: parts.take(Rule::method_query).map(|pair| self.expression(pair)),
            }
        };
        pair.into_inner().filter(|pair| pair.as_rule() != Rule::close).map(restriction).collect()
    }

    fn defclass<'s>(&self, parts: &mut Parts<'s>) -> Defclass<'s> {
        let list = parts.next();
        let (superclasses_span, mut list) = (self.span(&list), Parts::of(list));
        list.take(Rule::IS_A);
        let superclasses = self.names(&mut list, Rule::symbol);
        Defclass {
            superclasses,
            superclasses_span,
            parts: self.recovering(parts, Rule::class_part, Self::class_part),
        }
    }

    fn class_part<'s>(&self, pair: Pair<'s>) -> ClassPart<'s> {
        let parts = &mut Parts::of(pair);
        let keyword = parts.next();
        match (keyword.as_rule(), self.name(keyword)) {
            (Rule::ROLE, keyword) => {
                ClassPart::Role { keyword, is_abstract: parts.next().as_str() == "abstract" }
            }
            (Rule::PATTERN_MATCH, keyword) => {
                ClassPart::PatternMatch { keyword, is_reactive: parts.next().as_str() == "reactive" }
            }
            (Rule::MESSAGE_HANDLER, _) => ClassPart::MessageHandler,
            (_, keyword) => ClassPart::Slot(self.slot(keyword, parts, Rule::class_facet)),
        }
    }

    fn template_slot<'s>(&self, pair: Pair<'s>) -> Slot<'s> {
        let parts = &mut Parts::of(pair);
        self.slot(self.name(parts.next()), parts, Rule::template_attribute)
    }

    fn slot<'s>(&self, keyword: Name<'s>, parts: &mut Parts<'s>, attribute: Rule) -> Slot<'s> {
        let (name, is_multi) = (self.name(parts.next()), keyword.text.starts_with("multi"));
        Slot { name, is_multi, attributes: self.recovering(parts, attribute, Self::attribute) }
    }

    fn attribute<'s>(&self, pair: Pair<'s>) -> Attribute<'s> {
        let (span, parts) = (self.span(&pair), &mut Parts::of(Parts::of(pair).next()));
        let keyword = parts.next();
        let bound = |pair: Pair<'s>| self.constant(pair).as_number();
        let kind = match keyword.as_rule() {
            Rule::DEFAULT if parts.has(Rule::NONE) => AttributeKind::Default(Default::Required),
            Rule::DEFAULT if parts.has(Rule::DERIVE) => AttributeKind::Default(Default::Derived),
            Rule::DEFAULT => AttributeKind::Default(Default::Static(self.expressions(parts))),
            Rule::DEFAULT_DYNAMIC => AttributeKind::Default(Default::Dynamic(self.expressions(parts))),
            Rule::TYPE => AttributeKind::Type(self.names(parts, Rule::type_name)),
            Rule::RANGE => AttributeKind::Range(bound(parts.next()), bound(parts.next())),
            Rule::CARDINALITY => AttributeKind::Cardinality(bound(parts.next()), bound(parts.next())),
            Rule::ALLOWED_CLASSES => AttributeKind::AllowedClasses(self.names(parts, Rule::symbol)),
            Rule::allowed => AttributeKind::Allowed(
                parts.all(Rule::constant).map(|it| (self.constant(it.clone()), self.span(&it))).collect(),
            ),
            Rule::FACET => AttributeKind::UserFacet(parts.next().as_str(), self.constant(parts.next())),
            Rule::MULTIFACET => {
                let name = parts.next().as_str();
                AttributeKind::UserFacet(
                    name,
                    parts.all(Rule::constant).map(|it| self.constant(it)).collect::<Constant>(),
                )
            }
            Rule::OVERRIDE_MESSAGE => {
                AttributeKind::OverrideMessage(parts.take(Rule::symbol).map(|it| it.as_str()))
            }
            _ => AttributeKind::Choice(parts.next().as_str()),
        };
        Attribute { keyword: self.name(keyword), kind, span }
    }
}
