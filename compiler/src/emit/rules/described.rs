//! Writes the network of a small program as constants, in the names of its rules, templates and slots.

use clp_front::ir::Id as _;
use clp_front::ir::rules::TemplateId;
use clp_front::language::network::{ClassPatterns, JoinKind, Memory, NodeKind, Rule, SiblingOrder, Source};
use clp_front::language::patterns::{Length, Part, Place, Split};
use clp_front::language::{Constant, Kind};
use clp_front::plan::search::Search;
use clp_front::plan::{Builder, Join, Node, Test};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::names::{NetworkNames, boundary};
use super::{Writer, slice};
use crate::emit::{Code, field, number, variant};

impl<'a> Writer<'_, 'a> {
    pub(super) fn described_network(&self, names: &NetworkNames<'a>) -> TokenStream {
        let plan = &self.module.optimised.rules.plan;
        let (describer, network) = (Describer { writer: self, names, plan }, &plan.network);
        let rules = slice((0..).zip(&network.rules).map(|(number, rule)| describer.rule(number, rule)));
        let joins = slice((0..).zip(&network.joins).map(|(number, join)| describer.join(number, join)));
        let memories = slice((0..).zip(&network.memories).map(|(number, it)| describer.memory(number, it)));
        let nodes = slice((0..).zip(&network.nodes).map(|(number, node)| describer.node(number, node)));
        let classes = slice(network.classes.iter().map(|class| describer.class(class)));
        quote! {
            static FORM: Form =
                Form::Described { rules: #rules, joins: #joins, memories: #memories, nodes: #nodes, classes: #classes };
        }
    }
}

pub(super) struct Describer<'d, 'a> {
    pub writer: &'d Writer<'d, 'a>,
    names: &'d NetworkNames<'a>,
    plan: &'d Builder,
}

/// Gives the template of the fact at a position.
pub(super) type Templates<'t> = &'t dyn Fn(u8) -> Option<TemplateId>;

impl Describer<'_, '_> {
    fn rule(&self, at: u32, rule: &Rule) -> TokenStream {
        let fields = [
            Some(field("number", self.names.rule(at))),
            Some(field("ends", slice(rule.ends.iter().map(|&end| self.names.join(end))))),
            Some(field("line", number(self.writer.line_of(at as usize)))),
            (rule.module != 0).then(|| field("module", number(rule.module))),
            (rule.salience != 0).then(|| field("salience", Code::integer(rule.salience.into()))),
            rule.auto_focus.then(|| field("auto_focus", true)),
            rule.defers.then(|| field("defers", true)),
        ];
        plain_but_for(&quote!(Rule), fields)
    }

    fn join(&self, at: u32, join: &Join) -> TokenStream {
        let line = self.plan.line(at);
        let templates = |position| self.plan.template_at(&line, position);
        let of_memory = |name: TokenStream, memory| {
            let memory = self.names.memory(memory);
            quote!(JoinKind::#name(#memory))
        };
        let kind = match join.kind {
            JoinKind::Positive(memory) => of_memory(quote!(Positive), memory),
            JoinKind::Not(memory) => of_memory(quote!(Not), memory),
            JoinKind::Exists(memory) => of_memory(quote!(Exists), memory),
            JoinKind::Feed(memory) => of_memory(quote!(Feed), memory),
            JoinKind::Test => quote!(JoinKind::Test),
            JoinKind::End { complexity, logical } => {
                let (complexity, logical) = (number(complexity), number(logical));
                quote!(JoinKind::End { complexity: #complexity, logical: #logical })
            }
        };
        let Search { index, safe_with_numbers, bridges } = &join.search;
        let numbers =
            safe_with_numbers.as_ref().filter(|_| !(join.tests.is_empty() && join.after.is_empty()));
        let fields = [
            Some(field("number", self.names.join(at))),
            Some(field("rule", self.names.rule(join.rule))),
            some("parent", join.parent.map(|parent| self.names.join(parent))),
            Some(field("kind", kind)),
            (!join.key.is_empty()).then(|| field("key", self.places(&join.key, &templates))),
            (!join.tests.is_empty()).then(|| field("tests", self.tests(&join.tests, &templates))),
            (!join.after.is_empty()).then(|| field("after", self.tests(&join.after, &templates))),
            some("index", index.as_ref().map(|index| self.index(index, &templates))),
            some("safe_with_numbers", numbers.map(|places| self.places(places, &templates))),
            (*bridges != 0).then(|| field("bridges", format!("{bridges:#b}").parse::<TokenStream>().ok())),
        ];
        plain_but_for(&quote!(Join), fields)
    }

    fn memory(&self, at: u32, memory: &Memory) -> TokenStream {
        let (source, name) = match memory.source {
            Source::Pattern(node) => (quote!(Pattern), self.names.node(node)),
            Source::Group(feed) => (quote!(Group), self.names.join(feed)),
        };
        let key = slice(memory.key.iter().map(|&part| self.part(self.plan.template_of_memory(at), part)));
        let (at, splits) = (self.names.memory(at), number(memory.splits));
        quote!(Memory { number: #at, source: Source::#source(#name), key: #key, splits: #splits })
    }

    fn node(&self, at: u32, node: &Node) -> TokenStream {
        let template = Some(self.plan.template_of_node(at));
        let with =
            |name: TokenStream, detail: TokenStream| Some(field("kind", quote!(NodeKind::#name(#detail))));
        let kind = match node.kind {
            NodeKind::Check => None,
            NodeKind::Root(number) => {
                with(quote!(Root), self.names.template(TemplateId::from_index(number as usize)))
            }
            NodeKind::Switch(part) => with(quote!(Switch), self.part(template, part)),
            NodeKind::Branch(ref constant) => with(quote!(Branch), literal(constant)),
            NodeKind::Split(split) => with(quote!(Split), self.split(template, split)),
        };
        let length = match node.length {
            Length::Any => None,
            Length::AtLeast(slot, fields) => {
                Some((quote!(AtLeast), slot, number(fields).into_token_stream()))
            }
            Length::EndsAt(slot, end) => Some((quote!(EndsAt), slot, boundary(end))),
        };
        let order = match node.order {
            SiblingOrder::First => None,
            SiblingOrder::ObjectEnd => Some(quote!(ObjectEnd)),
            SiblingOrder::ObjectField(column, field) => {
                let (column, field) = (number(column), number(field));
                Some(quote!(ObjectField(#column, #field)))
            }
        };
        let fields = [
            Some(field("number", self.names.node(at))),
            Some(field("rule", self.names.rule(node.rule))),
            some("parent", node.parent.map(|parent| self.names.node(parent))),
            kind,
            length.map(|(name, slot, end)| {
                let slot = self.names.multislot(template, slot);
                field("length", quote!(Length::#name(#slot, #end)))
            }),
            (!node.tests.is_empty()).then(|| field("tests", self.tests(&node.tests, &|_| template))),
            order.map(|order| field("order", quote!(SiblingOrder::#order))),
        ];
        plain_but_for(&quote!(Node), fields)
    }

    fn split(&self, template: Option<TemplateId>, split: Split) -> TokenStream {
        let (slot, start) = (self.names.multislot(template, split.slot), boundary(split.start));
        let (at, reserved, takes_rest) = (number(split.number), number(split.reserved), split.takes_rest);
        quote!(Split { slot: #slot, start: #start, number: #at, reserved: #reserved, takes_rest: #takes_rest })
    }

    fn class(&self, class: &ClassPatterns) -> TokenStream {
        let template = self.writer.module.program.rulebase.object_template;
        let columns = slice(class.columns.iter().map(|&(place, column)| {
            let (place, column) =
                (self.names.slot(template, place), format!("{column:?}").parse::<TokenStream>().ok());
            quote!((#place, Column::#column))
        }));
        let memories = slice(class.memories.iter().map(|(memory, slots)| {
            let (memory, slots) = (self.names.memory(*memory), slots.iter().copied().map(number));
            quote!((#memory, &[#(#slots),*]))
        }));
        quote!(Class { columns: #columns, memories: #memories })
    }

    fn tests(&self, tests: &[Test], templates: Templates<'_>) -> TokenStream {
        slice(tests.iter().map(|test| self.test(test, templates)))
    }

    pub(super) fn test(&self, test: &Test, templates: Templates<'_>) -> TokenStream {
        let place = |place: &Place| self.place(*place, templates);
        let comparison = |how| {
            let how = variant(how);
            quote!(Comparison::#how)
        };
        let (name, operands) = match test {
            Test::Same(true, left, right) => (quote!(Same), vec![place(left), place(right)]),
            Test::Same(false, left, right) => (quote!(Differs), vec![place(left), place(right)]),
            Test::Is(true, left, right) => (quote!(Is), vec![place(left), literal(right)]),
            Test::Is(false, left, right) => (quote!(IsNot), vec![place(left), literal(right)]),
            Test::Compare(left, how, right) => {
                (quote!(Compare), vec![place(left), comparison(how), place(right)])
            }
            Test::CompareTo(left, how, right) => {
                (quote!(CompareTo), vec![place(left), comparison(how), literal(right)])
            }
            Test::Any(alternatives) => {
                (quote!(Any), vec![slice(alternatives.iter().map(|all| self.tests(all, templates)))])
            }
            Test::Call(function, places) => {
                (quote!(Call), vec![self.writer.predicate(*function), self.places(places, templates)])
            }
        };
        quote!(Test::#name(#(#operands),*))
    }

    pub(super) fn places(&self, places: &[Place], templates: Templates<'_>) -> TokenStream {
        slice(places.iter().map(|&place| self.place(place, templates)))
    }

    pub(super) fn place(&self, place: Place, templates: Templates<'_>) -> TokenStream {
        let (template, position) = (templates(place.position), number(place.position));
        let (Part::Slot(slot) | Part::Field(slot, _) | Part::Fields(slot, ..)) = place.part;
        let (slot, part) = (self.names.slot(template, slot), self.part(template, place.part));
        match (place.position, place.part) {
            _ if place == Place::UNBOUND => quote!(Place::UNBOUND),
            (Place::FACT, Part::Slot(_)) => quote!(own(#slot)),
            (Place::FACT, _) => quote!(Place { position: Place::FACT, part: #part }),
            (_, Part::Slot(_)) => quote!(at(#position, #slot)),
            _ => quote!(Place { position: #position, part: #part }),
        }
    }

    fn part(&self, template: Option<TemplateId>, part: Part) -> TokenStream {
        let multislot = |slot| self.names.multislot(template, slot);
        let (name, details) = match part {
            Part::Slot(slot) => (quote!(Slot), vec![self.names.slot(template, slot)]),
            Part::Field(slot, start) => (quote!(Field), vec![multislot(slot), boundary(start)]),
            Part::Fields(slot, start, end) => {
                (quote!(Fields), vec![multislot(slot), boundary(start), boundary(end)])
            }
        };
        quote!(Part::#name(#(#details),*))
    }
}

/// A struct whose other fields are those of its `PLAIN`.
fn plain_but_for<const N: usize>(name: &TokenStream, fields: [Option<TokenStream>; N]) -> TokenStream {
    let fields = fields.into_iter().flatten();
    quote!(#name { #(#fields,)* ..#name::PLAIN })
}

fn some(name: &str, value: Option<TokenStream>) -> Option<TokenStream> {
    value.map(|value| field(name, quote!(Some(#value))))
}

pub(super) fn literal(constant: &Constant) -> TokenStream {
    let (kind, text) = (variant(constant.kind()), constant.text());
    let contents = match constant.kind() {
        Kind::Integer => Code::integer(constant.to_i64()).into_token_stream(),
        Kind::Float => Code::float(constant.to_f64()).into_token_stream(),
        Kind::Symbol | Kind::String | Kind::InstanceName => quote!(#text),
        Kind::Multifield => slice(constant.spread().iter().map(literal)),
        _ => return quote!(Literal::Void),
    };
    quote!(Literal::#kind(#contents))
}
