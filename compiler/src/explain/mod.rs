//! Tells what the compiler has decided about a program, by the names in its source.

mod dot;
mod functions;
mod methods;
mod network;
mod rules;
mod search;

use clp_front::ir::Program;
use clp_front::source::{Sources, Span};

use crate::optimise::Optimised;

#[derive(Clone, Copy)]
pub enum View {
    /// With `shows_ir`, each clone is followed by its code.
    Text { shows_ir: bool },
    /// Only the joins that try every pair.
    Unindexed,
    /// The rule network, for Graphviz.
    Dot,
}

pub fn explain(program: &Program, optimised: &Optimised, sources: &Sources, view: View) -> String {
    let explainer = Explainer { program, optimised, sources };
    match view {
        View::Text { shows_ir } => explainer.text(shows_ir),
        View::Unindexed => explainer.unindexed_joins(),
        View::Dot => explainer.dot(),
    }
}

/// A program that is ready to be emitted.
struct Explainer<'a> {
    program: &'a Program,
    optimised: &'a Optimised,
    sources: &'a Sources,
}

impl Explainer<'_> {
    fn text(&self, shows_ir: bool) -> String {
        let target = match self.program.is_library {
            true => "As a library: its host may call any function, with any values.\n",
            false => "As a binary, whose commands and rules are all that runs.\n",
        };
        let paragraphs = [vec![target.into()], self.methods(), self.rules(), self.functions(shows_ir)];
        paragraphs.concat().join("\n")
    }

    /// `file:line`.
    fn place(&self, span: Span) -> String {
        format!("{}:{}", self.sources.file(span.file).name, self.sources.line(span))
    }

    /// Some source text, on one line.
    fn quote(&self, span: Span) -> String {
        Vec::from_iter(self.sources.text(span).lines().map(str::trim)).join(" ")
    }
}
