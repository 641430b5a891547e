//! Writes pattern trees and the tests of joins as code, with each value named after its slot.

use std::collections::HashMap;

use clp_front::ir::Repr;
use clp_front::ir::rules::TemplateId;
use clp_front::language::network::{NodeKind, SiblingOrder};
use clp_front::language::patterns::{Boundary, Length, Part, Place, Split};
use clp_front::language::{Constant, Kind};
use clp_front::plan::{Builder, Node, Test};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::call;
use crate::emit::code::Precedence;
use crate::emit::names::Names;
use crate::emit::text::documentation;
use crate::emit::{Code, Holding, ModuleWriter, literal, number, variant};
use crate::optimise::Tree;

const OWN_NAMES: &[&str] =
    &["rt", "fact", "hits", "matched", "candidates", "end", "splits", "symbol", "compare"];

/// A split that is inside so many others is left to the general steps, which can be stopped.
const MOST_NESTED_SPLITS: u8 = 2;

/// The loop that finds a join's partners, or with `is_after` the function of the tests that follow it.
pub(super) fn join(module: &mut ModuleWriter<'_>, join: u32, is_after: bool) -> (Ident, TokenStream) {
    let (program, plan) = (module.program, &module.optimised.rules.plan);
    let (line, shape) = (plan.line(join), &plan.network.joins[join as usize]);
    let (own, rule) = (line.len() as u8 - 1, rule_name(module, shape.rule));
    let name =
        module.scope.snake(&format!("{rule} {} {}", if is_after { "after" } else { "join" }, line.len()));
    let tests = if is_after { &shape.after } else { &shape.tests };
    let mut writer = TestWriter::new(module);
    let (mut outer, mut inner) = (TokenStream::new(), TokenStream::new());
    Test::each_place(module.optimised.pure_prefix(tests), &mut |place| {
        let (position, words) = (number(place.position), plan.place_name(program, &line, place));
        if place.position == own {
            inner.extend(writer.bind(place, &words, &quote!(fact), &quote!(fact.parts())));
        } else {
            let entity = quote!(matched.at(#position));
            outer.extend(writer.bind(place, &words, &entity, &quote!(#entity.parts())));
        }
    });
    let verdict = writer.verdict(tests);
    let what = if is_after { "The tests after element" } else { "The tests of element" };
    let docs = documentation(&format!("{what} {} of {rule}, and of all like it.", line.len()));
    let function = if is_after {
        quote!(#docs fn #name(matched: Match<'_>) -> Option<bool> { #outer #verdict })
    } else {
        quote! {
            #docs
            fn #name(matched: Match<'_>, candidates: Candidates) -> Partner {
                #outer
                matched.search(candidates, |fact| { #inner #verdict })
            }
        }
    };
    (name, function)
}

fn rule_name<'a>(module: &ModuleWriter<'a>, rule: u32) -> &'a str {
    let program = module.program;
    &program.constructs[(*program.rulebase.rules)[rule as usize].construct].name
}

/// The function that lists the memories which a fact enters. `children` are those of every node.
pub(super) fn tree(
    module: &mut ModuleWriter<'_>,
    tree: &Tree,
    children: &[Vec<u32>],
) -> (Ident, TokenStream) {
    let (program, plan) = (module.program, &module.optimised.rules.plan);
    let owner = match tree.classes.first() {
        Some(&class) => &program.objects.classes[class].name,
        None => &program.constructs[program.rulebase.templates[tree.template].construct].name,
    };
    let name = module.scope.snake(&format!("match {owner}"));
    let writer = TreeWriter { module, plan, tree, children, template: tree.template };
    let body = writer.below(plan.roots[&tree.template], 0);
    let docs = documentation(&format!("The patterns of {owner}, in the order in which CLIPS tries them."));
    (name.clone(), quote!(#docs fn #name(fact: Parts<'_>, hits: &mut Hits) { #body }))
}

struct TreeWriter<'w, 'a> {
    module: &'w ModuleWriter<'a>,
    plan: &'w Builder,
    tree: &'w Tree,
    children: &'w [Vec<u32>],
    template: TemplateId,
}

impl TreeWriter<'_, '_> {
    fn children(&self, node: u32) -> impl Iterator<Item = (u32, &Node)> {
        let reached = self.children[node as usize].iter().filter(|child| self.tree.nodes.contains(child));
        reached.map(|&child| (child, &self.plan.network.nodes[child as usize]))
    }

    /// A node's memory, and then its children. `splits` counts those above.
    fn below(&self, node: u32, splits: u8) -> TokenStream {
        let memory = self.plan.memory_at(node).map(number).into_iter();
        let children = self.children(node).map(|(child, shape)| self.node(child, shape, splits));
        quote!(#(hits.enter(#memory, fact);)* #(#children)*)
    }

    fn node(&self, id: u32, node: &Node, splits: u8) -> TokenStream {
        let body = match node.kind {
            NodeKind::Switch(part) => {
                let (mut writer, place) =
                    (TestWriter::new(self.module), Place { position: Place::FACT, part });
                let binding = self.bind(&mut writer, place);
                let branches = self.children(id).filter_map(|(id, branch)| {
                    let NodeKind::Branch(literal) = &branch.kind else { return None };
                    let (is_it, inside) = (
                        writer.test(&Test::Is(true, place, literal.clone())),
                        self.inside(id, branch, splits),
                    );
                    Some(quote!(if #is_it { #inside }))
                });
                quote!(#binding #(#branches)else*)
            }
            NodeKind::Split(split) => self.split(id, node, split),
            NodeKind::Root(_) | NodeKind::Check | NodeKind::Branch(_) => self.inside(id, node, splits),
        };
        let (slot, has_length) = match node.length {
            Length::Any => return body,
            Length::AtLeast(slot, fields) => (slot, [quote!(>=), literal_number(fields)]),
            Length::EndsAt(slot, Boundary::FromStart(fields)) => (slot, [quote!(==), literal_number(fields)]),
            Length::EndsAt(slot, Boundary::FromEnd(_)) => (slot, [quote!(>=), quote!(0)]),
            Length::EndsAt(slot, Boundary::AfterSplit(split, fields)) => {
                let (split, fields) = (number(split), number(fields));
                (slot, [quote!(==), quote!(fact.split(#split) + #fields)])
            }
        };
        let slot = slot_number(slot);
        quote!(if fact.fields(#slot).len() #(#has_length)* { #body })
    }

    fn split(&self, id: u32, node: &Node, split: Split) -> TokenStream {
        let (slot, start, reserved) =
            (slot_number(split.slot), boundary(split.start), number(split.reserved));
        let ends = quote!(fact.ends(#slot, #start, #reserved));
        let inside = if split.number >= MOST_NESTED_SPLITS && !split.takes_rest {
            let id = number(id);
            quote!(hits.postpone(#id, fact);)
        } else {
            self.inside(id, node, split.number + 1)
        };
        let earlier = (0..split.number).map(number);
        let body = quote!({ let splits = [#(fact.split(#earlier) as u32,)* end]; let fact = fact.with_splits(&splits); #inside });
        match node.order {
            _ if split.takes_rest => quote!(if let Some(end) = #ends.next_back() #body),
            SiblingOrder::First => quote!(for end in #ends.rev() #body),
            _ => quote!(for end in #ends #body),
        }
    }

    /// A node's tests, and what is below it.
    fn inside(&self, id: u32, node: &Node, splits: u8) -> TokenStream {
        if node.tests.is_empty() {
            return self.below(id, splits);
        }
        let (pure, node_number) = (self.module.optimised.pure_prefix(&node.tests), number(id));
        if pure.is_empty() {
            return quote!(hits.postpone(#node_number, fact););
        }
        let (mut writer, mut bindings) = (TestWriter::new(self.module), TokenStream::new());
        Test::each_place(pure, &mut |place| bindings.extend(self.bind(&mut writer, place)));
        let condition = writer.all(pure);
        if pure.len() < node.tests.len() {
            let verdict = writer.verdict(&node.tests);
            return quote!(#bindings hits.passes(#node_number, fact, || #verdict););
        }
        let below = self.below(id, splits);
        if writer.can_fail.get() {
            quote!(#bindings if hits.passes(#node_number, fact, || Some(#condition)) { #below })
        } else {
            quote!(#bindings if #condition { #below })
        }
    }

    fn bind(&self, writer: &mut TestWriter<'_, '_>, place: Place) -> Option<TokenStream> {
        let words = self.plan.part_name(self.module.program, self.template, place.part);
        let words = if words.starts_with(char::is_numeric) { format!("field {words}") } else { words };
        writer.bind(place, &words, &quote!(fact), &quote!(fact))
    }
}

/// Writes tests as an expression that leaves its function with `None` where it meets an error.
struct TestWriter<'w, 'a> {
    module: &'w ModuleWriter<'a>,
    names: Names,
    variables: HashMap<Place, Ident>,
    can_fail: std::cell::Cell<bool>,
}

impl<'w, 'a> TestWriter<'w, 'a> {
    fn new(module: &'w ModuleWriter<'a>) -> Self {
        Self { module, names: Names::reserving(OWN_NAMES), variables: HashMap::new(), can_fail: false.into() }
    }

    /// The statement that reads a place, unless it has been read.
    fn bind(
        &mut self,
        place: Place,
        words: &str,
        entity: &TokenStream,
        parts: &TokenStream,
    ) -> Option<TokenStream> {
        if self.variables.contains_key(&place) {
            return None;
        }
        let name = self
            .names
            .snake_avoiding(&words.replace(|it: char| !it.is_alphanumeric(), " "), &self.module.scope);
        self.variables.insert(place, name.clone());
        Some(match place.part {
            Part::Slot(slot) => {
                let slot = number(slot);
                quote!(let #name = #entity.slot(#slot);)
            }
            Part::Field(slot, start) => {
                let (slot, start) = (slot_number(slot), boundary(start));
                quote!(let #name = #parts.field(#slot, #start);)
            }
            Part::Fields(slot, start, end) => {
                let (slot, start, end) = (slot_number(slot), boundary(start), boundary(end));
                quote!(let #name = #parts.window(#slot, #start, #end); let #name = #name.as_value();)
            }
        })
    }

    fn verdict(&self, tests: &[Test]) -> TokenStream {
        let pure = self.module.optimised.pure_prefix(tests);
        let condition = self.all(pure);
        if pure.len() == tests.len() {
            quote!(Some(#condition))
        } else {
            quote!(if #condition { None } else { Some(false) })
        }
    }

    fn all(&self, tests: &[Test]) -> Code {
        connect(tests.iter().map(|test| self.test(test)), &quote!(&&), Precedence::And)
    }

    fn test(&self, test: &Test) -> Code {
        let value = |place: &Place| &self.variables[place];
        let equality = |sense: bool, left: &Ident, right: TokenStream| {
            let operator = if sense { quote!(==) } else { quote!(!=) };
            Code::new(quote!(*#left #operator #right), Repr::Boolean).binding(Precedence::Comparison)
        };
        let comparison = |left: &Ident, how, right: TokenStream| {
            self.can_fail.set(true);
            let how = variant(how);
            Code::new(quote!(compare(#left, Comparison::#how, #right)?), Repr::Boolean)
        };
        match test {
            Test::Same(sense, left, right) => {
                let right = value(right);
                equality(*sense, value(left), quote!(*#right))
            }
            Test::Is(sense, left, right) => equality(*sense, value(left), constant(right)),
            Test::Compare(left, how, right) => {
                let right = value(right);
                comparison(value(left), how, quote!(#right))
            }
            Test::CompareTo(left, how, right) => {
                let right = constant(right);
                comparison(value(left), how, quote!(&#right))
            }
            Test::Any(alternatives) => {
                connect(alternatives.iter().map(|all| self.all(all)), &quote!(||), Precedence::Or)
            }
            Test::Call(function, places) => {
                let argument = |at: usize| {
                    let name = value(&places[at]);
                    Code::new(quote!(#name), Repr::Value).held(Holding::Reference)
                };
                let (call, callee) = call(self.module, *function, argument);
                self.can_fail.set(self.can_fail.get() | callee.effects.can_fail);
                let result = if callee.effects.can_fail { quote!(#call.ok()?) } else { call };
                Code::new(result, callee.result.repr()).convert(callee.result, Repr::Boolean)
            }
        }
    }
}

/// `precedence` is that of `&&` or `||`. With no operands, it is what each of those starts from.
fn connect(operands: impl Iterator<Item = Code>, operator: &TokenStream, precedence: Precedence) -> Code {
    let joined = operands.reduce(|all, next| all.binary(operator.clone(), &next, precedence, Repr::Boolean));
    let start = precedence == Precedence::And;
    joined.unwrap_or_else(|| Code::new(quote!(#start), Repr::Boolean))
}

/// A constant that rustc can fold into the comparison.
fn constant(constant: &Constant) -> TokenStream {
    let value = literal(constant);
    match constant {
        Constant::Symbol(name) => {
            let name = &**name;
            quote!(const { symbol(#name) })
        }
        _ if matches!(constant.kind(), Kind::String | Kind::InstanceName) => quote!(const { #value }),
        _ => value,
    }
}

fn literal_number(integer: u16) -> TokenStream {
    let integer = number(integer);
    quote!(#integer)
}

fn slot_number(slot: u16) -> TokenStream {
    if slot == Part::ORDERED { quote!(Part::ORDERED) } else { literal_number(slot) }
}

fn boundary(boundary: Boundary) -> TokenStream {
    let (name, numbers) = match boundary {
        Boundary::FromStart(fields) => (quote!(FromStart), vec![fields]),
        Boundary::FromEnd(fields) => (quote!(FromEnd), vec![fields]),
        Boundary::AfterSplit(split, fields) => (quote!(AfterSplit), vec![split.into(), fields]),
    };
    let numbers = numbers.into_iter().map(number);
    quote!(Boundary::#name(#(#numbers),*))
}
