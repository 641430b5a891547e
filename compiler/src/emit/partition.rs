//! Deals the functions of a large program out to modules. rustc optimises each module as a unit of its own: on
//! several cores at once, and in an incremental build only if it has changed.

use std::collections::HashMap;

use clp_front::ir::{FunctionId, Table};

use super::statics::{Item, write_items};
use super::text::Text;
use super::{ModuleWriter, Target};
use crate::checksum::checksum;

/// Every module imports every shared name, so they should not be many.
const MODULES: usize = 32;
const MIN_MODULE_BYTES: usize = 16 << 10;

impl ModuleWriter<'_> {
    /// Gives the modules that are to be files of their own. `elsewhere` is the rest of the program, which may use statics too.
    pub(super) fn add_functions(
        &mut self,
        texts: Table<FunctionId, String>,
        elsewhere: [&Text; 2],
        body: &mut Text,
    ) -> Vec<(String, String)> {
        let order = self.optimised.in_source_order();
        if !self.is_large {
            order.into_iter().for_each(|id| body.paragraph(&texts[id]));
            return Vec::new();
        }
        let mut modules = Vec::new();
        for functions in self.deal(&order, &texts) {
            modules.push(module(
                &format!("from {}", self.stem(functions[0])),
                functions.iter().map(|&id| &texts[id]),
            ));
        }
        drop(texts);
        modules.push(module("idioms", self.idioms.definitions.iter()));
        let own_statics = self.take_private_statics(&modules, elsewhere);
        let mut files = Vec::new();
        for ((name, mut text), statics) in modules.into_iter().zip(own_statics) {
            let name = self.scope.snake(&name);
            write_items(statics, &mut text);
            body.paragraph(&format!("use self::{name}::*;\n"));
            match self.target {
                Target::Module => body.block(&format!("mod {name}"), &text),
                // rustc builds a module again if its lines move, which in a file of its own they do less.
                Target::Binary { .. } => {
                    body.paragraph(&format!("mod {name};\n"));
                    files.push((name.to_string(), text.into_string()));
                }
            }
        }
        files
    }

    /// Where a module ends depends on the function there alone, so that an edit elsewhere moves no function.
    fn deal<'o>(&self, order: &'o [FunctionId], texts: &Table<FunctionId, String>) -> Vec<&'o [FunctionId]> {
        let total: usize = texts.iter().map(String::len).sum();
        let usual_size = (total / MODULES).next_power_of_two().max(MIN_MODULE_BYTES);
        let mut size = 0;
        let stay_together = |&last: &FunctionId, _: &FunctionId| {
            size += texts[last].len();
            let lot = checksum(self.stem(last).as_bytes()) as usize % usual_size;
            let ends = lot < texts[last].len() || size > 3 * usual_size;
            size = if ends { 0 } else { size };
            !ends
        };
        order.chunk_by(stay_together).collect()
    }

    /// For each module, the statics that it alone uses. A mention in a string or a comment counts as a use.
    fn take_private_statics(&mut self, modules: &[(String, Text)], elsewhere: [&Text; 2]) -> Vec<Vec<Item>> {
        let items = std::mem::take(&mut self.statics.items);
        let numbers: HashMap<&str, usize> =
            items.iter().enumerate().map(|(at, item)| (&*item.name, at)).collect();
        let mut users = vec![Users::None; items.len()];
        let places =
            modules.iter().map(|(_, text)| text).enumerate().map(|(at, text)| (Users::One(at), text));
        for (place, text) in places.chain(elsewhere.map(|text| (Users::Several, text))) {
            words(text.as_str())
                .filter_map(|word| numbers.get(word))
                .for_each(|&item| users[item].add(place));
        }
        // A table names other statics, which must be in reach of wherever it goes.
        for (at, item) in items.iter().enumerate() {
            let place = users[at];
            words(&item.text).filter_map(|word| numbers.get(word)).for_each(|&named| users[named].add(place));
        }
        let mut private: Vec<_> = modules.iter().map(|_| Vec::new()).collect();
        for (item, users) in items.into_iter().zip(users) {
            match users {
                Users::One(module) if item.can_join_its_user() => private[module].push(item),
                _ => self.statics.items.push(item),
            }
        }
        private
    }

    /// A function's name, less the number of any line in it.
    fn stem(&self, function: FunctionId) -> String {
        let name = self.function_names[function].to_string();
        name.split_once("_at_line_").map_or(&*name, |(stem, _)| stem).into()
    }
}

/// The modules that use a static.
#[derive(Clone, Copy, PartialEq)]
enum Users {
    None,
    One(usize),
    Several,
}

impl Users {
    fn add(&mut self, more: Self) {
        *self = if *self == Self::None || *self == more { more } else { Self::Several };
    }
}

fn module<'t>(name: &str, functions: impl Iterator<Item = &'t String>) -> (String, Text) {
    let mut text = Text::default();
    text.paragraph("use super::*;\n");
    functions.for_each(|function| text.paragraph(function));
    (name.into(), text)
}

/// The words that could be the name of a static.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let all = text.split(|character: char| !character.is_ascii_alphanumeric() && character != '_');
    all.filter(|word| word.starts_with(|first: char| first.is_ascii_uppercase()))
}
