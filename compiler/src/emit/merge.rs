//! Function merging: functions that differ only in their constants share one body, which takes those as arguments.
//!
//! The rules of a decision table are such functions. Each keeps its name, as a call of the shared one.

use std::collections::HashMap;

use clp_front::ir::{FunctionId, Table};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::ModuleWriter;
use super::function::{Body, FunctionWriter, Heading};
use super::skeleton::{LeafId, Leaves, columns};

const MIN_MEMBERS: usize = 4;
/// With more constants than this, a call would cost rustc as much as the body that it saves.
const MAX_CONSTANTS: usize = 12;
/// Likewise for a body with fewer nodes.
const MIN_NODES: usize = 8;

/// Functions with one skeleton.
struct Family {
    /// The first member's. Its placeholders serve the others too.
    body: Body,
    members: Vec<Member>,
}

struct Member {
    id: FunctionId,
    heading: Heading,
    leaves: Leaves,
    in_order: Vec<LeafId>,
}

/// The text of every function.
pub(super) fn write_merged(module: &mut ModuleWriter<'_>) -> Table<FunctionId, String> {
    let functions = &module.optimised.functions;
    let mut texts = functions.map(|_| String::new());
    let (mut families, mut by_skeleton) = (Vec::new(), HashMap::new());
    for (id, specialised) in functions.entries() {
        let (heading, body, leaves) = FunctionWriter::new(module, id).write();
        if !module.is_large || specialised.function.body.size() < MIN_NODES {
            texts[id] = module.define(&heading, &body, leaves.fill(body.statements.clone()));
            continue;
        }
        let skeleton = leaves.skeleton(&body.to_tokens());
        let family = *by_skeleton.entry(skeleton.key).or_insert_with(|| {
            families.push(Family { body, members: Vec::new() });
            families.len() - 1
        });
        families[family].members.push(Member { id, heading, leaves, in_order: skeleton.leaves });
    }
    families.into_iter().for_each(|family| family.write(module, &mut texts));
    texts
}

impl Family {
    fn write(self, module: &mut ModuleWriter<'_>, texts: &mut Table<FunctionId, String>) {
        let Self { mut body, members } = self;
        let columns = columns(&Vec::from_iter(members.iter().map(|it| (&it.leaves, &it.in_order[..]))));
        let first = &members[0];
        if members.len() < MIN_MEMBERS || columns.len() > MAX_CONSTANTS {
            for member in &members {
                let leaves = first.leaves.with_those_of(&first.in_order, &member.leaves, &member.in_order);
                texts[member.id] =
                    module.define(&member.heading, &body, leaves.fill(body.statements.clone()));
            }
            return;
        }

        let name = module.scope.snake(&format!("like {}", first.heading.name));
        for (at, member) in members.iter().enumerate() {
            let (constants, arguments) = (columns.iter().map(|column| &column.values[at]), &body.arguments);
            let call = quote!(#name(#(#constants,)* #(#arguments),*));
            texts[member.id] = module.define(&member.heading, &body, call);
        }
        let mut leaves = first.leaves.clone();
        let constants: Vec<TokenStream> = Vec::from_iter(columns.iter().map(|column| {
            let variable: Ident = body.names.snake_avoiding(&column.kind.stem(), &module.scope);
            leaves.bind(&first.in_order, column, &variable);
            let ty = column.kind.rust_type();
            quote!(#variable: #ty)
        }));
        body.parameters.splice(..0, constants);
        let heading = Heading { name, attributes: quote!(#[inline(never)]) };
        let shared = module.define(&heading, &body, leaves.fill(body.statements.clone()));
        texts[first.id].insert_str(0, &(shared + "\n"));
    }
}
