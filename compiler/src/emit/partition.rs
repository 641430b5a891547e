//! Deals the functions of a large program out to modules. rustc optimises each module as a unit of its own: on
//! several cores at once, and in an incremental build only if it has changed.

use clp_front::ir::{FunctionId, Table};

use super::ModuleWriter;
use super::text::Text;
use crate::checksum::checksum;

/// Every module imports every name, so they should not be many.
const MODULES: usize = 32;
const MIN_MODULE_BYTES: usize = 16 << 10;

impl ModuleWriter<'_> {
    /// Gives the number of modules.
    pub(super) fn add_functions(&mut self, texts: &Table<FunctionId, String>, body: &mut Text) -> usize {
        let order = self.optimised.in_source_order();
        if !self.is_large {
            order.into_iter().for_each(|id| body.paragraph(&texts[id]));
            return 0;
        }
        let total: usize = texts.iter().map(String::len).sum();
        let usual_size = (total / MODULES).next_power_of_two().max(MIN_MODULE_BYTES);
        let mut size = 0;
        // Where a module ends depends on the function there alone, so that an edit elsewhere moves no function.
        let stay_together = |&last: &FunctionId, _: &FunctionId| {
            size += texts[last].len();
            let name = self.stem(last);
            let ends =
                checksum(name.as_bytes()) as usize % usual_size < texts[last].len() || size > 3 * usual_size;
            size = if ends { 0 } else { size };
            !ends
        };
        let modules: Vec<_> = order.chunk_by(stay_together).collect();
        for functions in &modules {
            self.add_module(
                &format!("from {}", self.stem(functions[0])),
                functions.iter().map(|&id| &texts[id]),
                body,
            );
        }
        let idioms = std::mem::take(&mut self.idioms.definitions);
        if !idioms.is_empty() {
            self.add_module("idioms", idioms.iter(), body);
        }
        modules.len()
    }

    fn add_module<'t>(&mut self, name: &str, functions: impl Iterator<Item = &'t String>, body: &mut Text) {
        let (name, mut module) = (self.scope.snake(name), Text::default());
        module.paragraph("use super::*;\n");
        functions.for_each(|function| module.paragraph(function));
        body.paragraph(&format!("use self::{name}::*;\n"));
        body.block(&format!("mod {name}"), &module);
    }

    /// A function's name, less the number of any line in it.
    fn stem(&self, function: FunctionId) -> String {
        let name = self.function_names[function].to_string();
        name.split_once("_at_line_").map_or(&*name, |(stem, _)| stem).into()
    }
}
