//! Writes a pattern tree as code.

use clp_front::language::network::{NodeKind, SiblingOrder};
use clp_front::language::patterns::{Boundary, Length, Part, Place, Split};
use clp_front::plan::{Builder, Node, Test};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::{Holder, NetworkNames, boundary};
use super::test::TestWriter;
use crate::emit::text::documentation;
use crate::emit::{ModuleWriter, number};
use crate::optimise::Tree;

/// A split that is inside so many others is left to the general steps, which can be stopped.
const MOST_NESTED_SPLITS: u8 = 2;

/// The function that lists the memories which a fact enters. `children` are those of every node.
pub(super) fn tree<'a>(
    module: &mut ModuleWriter<'a>,
    names: &NetworkNames<'a>,
    tree: &Tree,
    children: &[Vec<u32>],
) -> (Ident, TokenStream) {
    let (program, plan) = (module.program, &module.optimised.rules.plan);
    let owner = match tree.classes.first() {
        Some(&class) => &program.objects.classes[class].name,
        None => names.template_name(tree.template),
    };
    let name = module.scope.snake(&format!("match {owner}"));
    let body = TreeWriter { module, names, plan, tree, children }.below(plan.roots[&tree.template], 0);
    let docs = documentation(&format!("The patterns of {owner}, in the order in which CLIPS tries them."));
    (
        name.clone(),
        quote!(#docs fn #name(values: &[Value], hits: &mut Hits) { let fact = Parts::of(values); #body }),
    )
}

struct TreeWriter<'w, 'a> {
    module: &'w ModuleWriter<'a>,
    names: &'w NetworkNames<'a>,
    plan: &'w Builder,
    tree: &'w Tree,
    children: &'w [Vec<u32>],
}

impl TreeWriter<'_, '_> {
    fn children(&self, node: u32) -> impl Iterator<Item = (u32, &Node)> {
        let reached = self.children[node as usize].iter().filter(|child| self.tree.nodes.contains(child));
        reached.map(|&child| (child, &self.plan.network.nodes[child as usize]))
    }

    /// A node's memory, and then its children. `splits` counts those above.
    fn below(&self, node: u32, splits: u8) -> TokenStream {
        let memory = self.plan.memory_at(node).map(|memory| self.enter(memory));
        let children = self.children(node).map(|(child, shape)| self.node(child, shape, splits));
        quote!(#memory #(#children)*)
    }

    fn enter(&self, memory: u32) -> TokenStream {
        let (key, memory) = (&self.plan.network.memories[memory as usize].key, self.names.memory(memory));
        if key.is_empty() {
            return quote!(hits.enter(#memory, fact););
        }
        let values = key.iter().map(|&part| {
            let read = self.names.read(part, &self.holder());
            if matches!(part, Part::Fields(..)) { quote!(#read.as_value()) } else { read }
        });
        quote!(hits.enter_by(#memory, Hash::of([#(#values),*]), fact);)
    }

    fn holder(&self) -> Holder {
        Holder { template: Some(self.tree.template), slots: quote!(fact), parts: quote!(fact) }
    }

    fn node(&self, id: u32, node: &Node, splits: u8) -> TokenStream {
        let body = match node.kind {
            NodeKind::Switch(part) => {
                let (mut writer, place) =
                    (TestWriter::new(self.module, self.names), Place { position: Place::FACT, part });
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
        let slot = self.names.multislot(Some(self.tree.template), slot);
        quote!(if fact.fields(#slot).len() #(#has_length)* { #body })
    }

    fn split(&self, id: u32, node: &Node, split: Split) -> TokenStream {
        let (slot, start, reserved) = (
            self.names.multislot(Some(self.tree.template), split.slot),
            boundary(split.start),
            number(split.reserved),
        );
        let ends = quote!(fact.ends(#slot, #start, #reserved));
        let inside = if split.number >= MOST_NESTED_SPLITS && !split.takes_rest {
            let id = self.names.node(id);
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
        let (pure, node_number) = (self.module.optimised.pure_prefix(&node.tests), self.names.node(id));
        if pure.is_empty() {
            return quote!(hits.postpone(#node_number, fact););
        }
        let (mut writer, mut bindings) = (TestWriter::new(self.module, self.names), TokenStream::new());
        Test::each_place(pure, &mut |place| bindings.extend(self.bind(&mut writer, place)));
        let condition = writer.all(pure);
        if pure.len() < node.tests.len() {
            let verdict = writer.verdict(&node.tests, &[]);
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
        let words = self.plan.part_name(self.module.program, self.tree.template, place.part);
        let words = if words.starts_with(char::is_numeric) { format!("field {words}") } else { words };
        writer.bind(place, &words, &self.holder())
    }
}

fn literal_number(integer: u16) -> TokenStream {
    let integer = number(integer);
    quote!(#integer)
}
