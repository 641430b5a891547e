//! The long tables of a large program, which are generated as text and read when its first engine starts.
//!
//! rustc spends seconds on every ten thousand struct literals, and nothing on a string. A row is a line of
//! numbers, and then perhaps a name. What text cannot hold is in a pool beside it. The tables are made once, and
//! last as long as the process.

use crate::Value;
use crate::program::{Action, Construct, ConstructKind, Global, GlobalDefinition, Initial, Stages, Step};

/// Rows of `global name`.
pub fn globals(text: &'static str) -> &'static [&'static str] {
    table(text, |row| {
        row.word();
        row.0
    })
}

/// Rows of `global stages value`. The value is an integer, or `#` and an index into `pool`.
pub fn global_definitions(text: &'static str, pool: &[Initial]) -> &'static [GlobalDefinition] {
    table(text, |row| GlobalDefinition {
        global: Global(row.number()),
        stages: row.stages(),
        initial: match row.0.strip_prefix('#') {
            Some(index) => pool[Row(index).number::<usize>()].clone(),
            None => Initial::Constant(Value::integer(row.number())),
        },
    })
}

/// Rows of `stage action`. The action is the number of a global's definition, or `#` and an index into `pool`.
pub fn steps(text: &'static str, pool: &[Action]) -> &'static [Step] {
    table(text, |row| Step {
        stage: row.number(),
        action: match row.0.strip_prefix('#') {
            Some(index) => pool[Row(index).number::<usize>()].clone(),
            None => Action::DefineGlobal(row.number()),
        },
    })
}

/// Rows of `keyword index stages module,importer,... name`.
pub fn constructs(text: &'static str) -> &'static [Construct<'static>] {
    use ConstructKind::*;
    const KINDS: [ConstructKind; 8] =
        [Defglobal, Deffunction, Defrule, Defgeneric, Deftemplate, Deffacts, Defclass, Definstances];
    table(text, |row| {
        let keyword = row.word();
        let kind = KINDS.into_iter().find(|kind| kind.keyword() == keyword).unwrap_or(Defglobal);
        let (index, stages) = (row.number(), row.stages());
        let mut modules = row.word().split(',').map(|module| Row(module).number());
        let module = modules.next().unwrap_or_default();
        Construct { kind, name: row.0, module, importers: Vec::leak(modules.collect()), stages, index }
    })
}

fn table<T>(text: &'static str, read: impl Fn(&mut Row) -> T) -> &'static [T] {
    let rows = text.lines().map(str::trim_ascii_start).filter(|line| !line.is_empty());
    Vec::leak(rows.map(|line| read(&mut Row(line))).collect())
}

/// What is left of a line.
struct Row(&'static str);

impl Row {
    fn word(&mut self) -> &'static str {
        let word;
        (word, self.0) = self.0.split_once(' ').unwrap_or((self.0, ""));
        word
    }

    fn number<T: std::str::FromStr + Default>(&mut self) -> T {
        self.word().parse().unwrap_or_default()
    }

    /// `start..end`, or `start..` if they never end.
    fn stages(&mut self) -> Stages {
        let (start, end) = self.word().split_once("..").unwrap_or_default();
        Stages(Self(start).number(), end.parse().unwrap_or(u32::MAX))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_construct_keeps_its_stages_importers_and_whole_name() {
        let [rule, global] = constructs("\n  defrule 7 2..5 1,0,3 a #b\n  defglobal 0 4.. 0 x\n") else {
            panic!()
        };
        assert_eq!((rule.kind, rule.index, rule.stages), (ConstructKind::Defrule, 7, Stages(2, 5)));
        assert_eq!((rule.module, rule.importers, rule.name), (1, &[0, 3][..], "a #b"));
        assert_eq!((global.stages, global.importers), (Stages(4, u32::MAX), &[][..]));
    }
}
