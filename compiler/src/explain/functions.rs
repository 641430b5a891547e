//! The Rust functions that each piece of code has become, with their inferred types.

use std::collections::HashSet;

use clp_front::ir::{Definition, FunctionId, Linkage, LocalId, Printer, Table, Type};

use super::Explainer;
use crate::emit::function_names;
use crate::optimise::{Specialised, Temperature};

impl Explainer<'_> {
    pub(super) fn functions(&self, shows_ir: bool) -> Vec<String> {
        let (functions, order) = (&self.optimised.functions, self.optimised.in_source_order());
        let names = function_names(self.program, self.optimised).0.map(ToString::to_string);
        let owner = |id: &FunctionId| (&functions[*id].function.description, functions[*id].function.span);
        // A stub, or a command without variables, has nothing to show but its code.
        let has_types = |clone: &Specialised| match clone.function.linkage {
            Linkage::Fixed(_) if clone.function.locals.is_empty() => false,
            _ => clone.function.description.is_some(),
        };
        let order: Vec<_> = order.into_iter().filter(|id| shows_ir || has_types(&functions[*id])).collect();
        let paragraph = |clones: &[FunctionId]| {
            let (description, span) = owner(&clones[0]);
            let heading = match description {
                Some(description) => format!("{description}  {}\n", self.place(span)),
                None => "added by the linker\n".into(),
            };
            clones.iter().fold(heading, |text, &id| text + &self.clone_of(id, &names, shows_ir))
        };
        order
            .chunk_by(|left, right| owner(left) == owner(right))
            .map(paragraph)
            .chain(self.dropped())
            .collect()
    }

    fn clone_of(&self, id: FunctionId, names: &Table<FunctionId, String>, shows_ir: bool) -> String {
        let clone = &self.optimised.functions[id];
        let function = &clone.function;
        let printer = Printer { program: self.program, function, name_of: &|callee| names[callee].clone() };
        let typed = |(local, ty): (LocalId, Type)| format!("{}: {ty}", printer.local(local));
        let parameters = function.parameters.iter().zip(&clone.parameters).map(|(&local, it)| (local, it.ty));
        let mut text = format!(
            "  {}({}) -> {}",
            names[id],
            Vec::from_iter(parameters.map(typed)).join(", "),
            clone.result
        );
        for (holds, note) in [
            (clone.temperature == Temperature::Cold, "cold"),
            (clone.is_part, "a part of a long function"),
            (function.is_preamble, "the base case, inlined"),
        ] {
            text.extend(holds.then(|| format!("  [{note}]")));
        }
        let is_local = |(local, ty): &(LocalId, Type)| !ty.is_never() && !function.parameters.contains(local);
        let locals: Vec<_> =
            function.locals.entries().map(|(id, it)| (id, it.ty)).filter(is_local).map(typed).collect();
        text.extend(locals.chunks(4).map(|line| format!("\n      {}", line.join(", "))));
        text + "\n" + &if shows_ir { printer.body(6) } else { String::new() }
    }

    /// The deffunctions that nothing leads to.
    fn dropped(&self) -> Option<String> {
        let kept: HashSet<_> = self.optimised.functions.iter().map(|clone| clone.source).collect();
        let dropped = self.program.callables.iter().filter(
            |callable| matches!(callable.definition(), Definition::Deffunction(function, _) if !kept.contains(function)),
        );
        let lines: String = dropped.map(|it| format!("  {}  {}\n", it.name, self.place(it.span))).collect();
        (!lines.is_empty()).then(|| format!("never called, and so left out\n{lines}"))
    }
}
