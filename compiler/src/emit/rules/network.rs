//! Writes the module `network`: the joins and the pattern trees as data, and the code of those that get any.

use clp_front::ir::Id as _;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::NetworkNames;
use super::{Writer, firing, instance, tree};
use crate::emit::text::Text;
use crate::emit::{ModuleWriter, Target, list, number, option};

/// A network with more nodes, memories and joins than this is written as text.
const MOST_DESCRIBED: usize = 400;

/// `values` is what a closure calls the values that the runtime passes.
pub(super) fn module(module: &mut ModuleWriter<'_>, values: &Ident) -> Text {
    let network = &module.optimised.rules.plan.network;
    let size = network.nodes.len() + network.memories.len() + network.joins.len();
    let is_described = size <= MOST_DESCRIBED && !module.is_large;
    let (names, mut body) = (NetworkNames::new(module, is_described), Text::default());
    let writer = Writer { module, values };
    body.items(quote!(
        pub static NETWORK: Network = Network::new(&FORM);
    ));
    body.items(if is_described { writer.described_network(&names) } else { writer.encoded_network() });
    let specialised = match module.target {
        // The general steps are optimised with the runtime, and so are quicker than unoptimised code.
        Target::Binary { is_debug: true, .. } => quote!(Specialised::NONE),
        Target::Binary { .. } => specialised(module, &names, &mut body),
        Target::Module => {
            let specialised = specialised(module, &names, &mut body);
            quote!(if cfg!(debug_assertions) { Specialised::NONE } else { #specialised })
        }
    };
    body.items(quote!(pub static SPECIALISED: Specialised = #specialised;));

    let mut text = Text::default();
    text.items(quote! {
        use super::*;
        use rt::network::{
            ADDRESS, Bound, Check, Class, Column, Form, Index, Join, JoinKind, Key, KeyKind, Literal, Memory, Network, Node,
            NodeKind, Operator, Precision, Predicate, Rule, SiblingOrder, Side, Source, Summand, Term, Test, at, own,
        };
        use rt::shape::{
            Boundary, Comparison, Hash, Hits, Instance, Length, Match, Matched, Part, Parts, Place, Specialised, Split,
            Steps, Tree, compare, symbol,
        };
    });
    text.append(&body);
    names.define(&mut text);
    text
}

/// Adds the code to `text`, and gives the `Specialised` that lists it.
fn specialised<'a>(module: &mut ModuleWriter<'a>, names: &NetworkNames<'a>, text: &mut Text) -> TokenStream {
    let rules = &module.optimised.rules;
    let (children, mut trees, mut class_trees) = (rules.plan.children(), Vec::new(), Vec::new());
    for tree in &rules.trees {
        let ((walk, function), memories) =
            (tree::tree(module, names, tree, &children), number(tree.memories));
        text.items(function);
        let code = quote!(Tree { walk: #walk, memories: #memories });
        for class in &tree.classes {
            class_trees.resize(class_trees.len().max(class.index() + 1), None);
            class_trees[class.index()] = Some(code.clone());
        }
        if tree.classes.is_empty() {
            let template = names.template(tree.template);
            trees.push(quote!((#template, #code)));
        }
    }
    let instances: Vec<_> =
        rules.instances.iter().map(|it| instance::write(module, names, it, text)).collect();
    let mut firings = Vec::new();
    for &rule in &rules.firings {
        let ((name, function), rule) = (firing::write(module, names, rule), names.rule(rule));
        text.items(function);
        firings.push(quote!((#rule, #name)));
    }
    let fields = [
        list("instances", instances.into_iter()),
        list("trees", trees.into_iter()),
        list("firings", firings.into_iter()),
        list("class_trees", class_trees.into_iter().map(option)),
    ];
    let fields = fields.into_iter().flatten();
    quote!(Specialised { #(#fields,)* ..Specialised::NONE })
}
