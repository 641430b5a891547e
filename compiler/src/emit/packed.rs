//! Writes the long tables of a large program as text. The runtime's `packed` gives the formats.

use std::collections::HashMap;

use clp_front::ir::{Action, Construct, Id as _, Initial};
use clp_front::language::{Constant, Stages};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::ModuleWriter;
use super::data::array;
use super::text::Text;

/// Tables with fewer rows than this in all are written as Rust.
const MIN_ROWS: usize = 500;

impl ModuleWriter<'_> {
    pub(super) fn packs_tables(&self) -> bool {
        let program = self.program;
        program.steps.len() + program.constructs.len() >= MIN_ROWS
            && !program.constructs.iter().any(|construct| construct.name.contains(['\n', '\r']))
    }

    /// Adds the texts to `body`, and gives the fields of the program that are read from them.
    pub(super) fn packed_fields(&mut self, constructs: &[&Construct], body: &mut Text) -> TokenStream {
        let program = self.program;
        let names = program.defglobals.iter().chain(program.variables.iter());
        let globals = names.enumerate().map(|(index, name)| format!("{index} {name}")).collect();

        let (mut initials, mut actions) = (Pool::default(), Pool::default());
        let definitions = program.global_definitions.iter().map(|definition| {
            let value = match &definition.initial {
                Initial::Constant(Constant::Integer(integer)) => integer.to_string(),
                other => initials.add(self.initial(other)),
            };
            format!("{} {} {value}", definition.global.index(), stages(definition.stages))
        });
        let definitions = definitions.collect();
        let steps = program.steps.iter().map(|step| match &step.action {
            Action::DefineGlobal(definition) => format!("{} {definition}", step.stage),
            other => format!("{} {}", step.stage, actions.add(self.action(other))),
        });
        let steps = steps.collect();

        let tables: [(&str, Vec<String>, Option<Pool>); 4] = [
            ("globals", globals, None),
            ("global_definitions", definitions, Some(initials)),
            ("steps", steps, Some(actions)),
            ("constructs", constructs.iter().copied().map(construct).collect(), None),
        ];
        let field = |(field, rows, pool): (&str, Vec<String>, Option<Pool>)| {
            let name = self.statics.names.shouty(field);
            let escape = |row: &String| format!("    {}\n", row.escape_debug());
            body.paragraph(&format!(
                "static {name}: &str = \"\n{}\";\n",
                String::from_iter(rows.iter().map(escape))
            ));
            let (field, pool) = (format_ident!("{field}"), pool.map(|pool| array(pool.items)).into_iter());
            quote!(#field: rt::packed::#field(#name #(, const { #pool })*),)
        };
        tables.into_iter().map(field).collect()
    }
}

/// The distinct items that rows refer to.
#[derive(Default)]
struct Pool {
    items: Vec<TokenStream>,
    indices: HashMap<String, usize>,
}

impl Pool {
    /// How a row refers to an item.
    fn add(&mut self, item: TokenStream) -> String {
        let index = self.indices.entry(item.to_string()).or_insert_with(|| {
            self.items.push(item);
            self.items.len() - 1
        });
        format!("#{index}")
    }
}

fn construct(construct: &Construct) -> String {
    let modules = [&construct.module].into_iter().chain(&construct.importers);
    let modules = Vec::from_iter(modules.map(|module| module.index().to_string())).join(",");
    let Construct { kind, index, name, .. } = construct;
    format!("{} {index} {} {modules} {name}", kind.keyword(), stages(construct.stages))
}

fn stages(Stages(start, end): Stages) -> String {
    if end == u32::MAX { format!("{start}..") } else { format!("{start}..{end}") }
}
