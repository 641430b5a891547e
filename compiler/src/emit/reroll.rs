//! Loop rerolling: a run of statements that differ only in their constants becomes a loop over a table.
//!
//! ```text
//! (bind ?*a* (next))        for &(global, line) in SET_UP_ROWS {
//! (bind ?*b* (next))            global.set(next(cx).at(&IN_SET_UP, line)?, cx);
//! ...                       }
//! ```

use clp_front::ir::{Expr, ExprKind};
use proc_macro2::TokenStream;
use quote::quote;

use super::function::FunctionWriter;
use super::skeleton::{LeafId, Skeleton, columns};

/// Fewer rounds than this read better written out, and run faster.
const MIN_ROUNDS: usize = 10;
/// In the cold code of a large program, a loop is made as soon as it saves this many nodes.
const MIN_SAVED_NODES: usize = 30;
/// The most statements that one round may have.
const MAX_PERIOD: usize = 4;

impl FunctionWriter<'_, '_> {
    /// `written` has the code of each of the `steps`, none of whose values is used.
    pub fn reroll(&mut self, steps: &[Expr], mut written: Vec<TokenStream>) -> TokenStream {
        let is_thrifty = self.module.is_thrifty(self.this);
        if self.is_in_idiom || steps.len() < if is_thrifty { 3 } else { MIN_ROUNDS } {
            return written.into_iter().collect();
        }
        let skeletons: Vec<_> = written.iter().map(|code| self.leaves.skeleton(code)).collect();
        let mut start = 0;
        while start < steps.len() {
            let pays = |period: usize, rounds: usize| {
                let nodes: usize = steps[start..start + period].iter().map(Expr::size).sum();
                rounds >= MIN_ROUNDS || (is_thrifty && rounds >= 3 && (rounds - 2) * nodes >= MIN_SAVED_NODES)
            };
            let Some((period, end)) = repetition(&skeletons, start, pays) else {
                start += 1;
                continue;
            };
            let has =
                |test: fn(&ExprKind) -> bool| steps[start..start + period].iter().any(|it| it.any(&test));
            // rustc does not count on a loop to bind a local, so the first round does that ahead of it.
            let first = start + if has(|kind| matches!(kind, ExprKind::SetLocal(..))) { period } else { 0 };
            if !has(|kind| matches!(kind, ExprKind::Break)) {
                let mut rounds = written[first..end].iter_mut().map(std::mem::take);
                let body = rounds.by_ref().take(period).collect();
                rounds.for_each(drop);
                written[first] = self.table_loop(&body, &skeletons[first..end], period);
            }
            start = end;
        }
        written.into_iter().collect()
    }

    fn table_loop(&mut self, body: &TokenStream, statements: &[Skeleton], period: usize) -> TokenStream {
        let leaves_of = |round: &[Skeleton]| round.iter().flat_map(|it| &it.leaves).copied().collect();
        let rounds: Vec<Vec<LeafId>> = statements.chunks(period).map(leaves_of).collect();
        let columns = columns(&Vec::from_iter(rounds.iter().map(|round| (&self.leaves, &round[..]))));
        let mut variables = Vec::new();
        for column in &columns {
            variables.push(self.names.snake_avoiding(&column.kind.stem(), &self.module.scope));
            self.leaves.bind(&rounds[0], column, &variables[variables.len() - 1]);
        }
        let types = columns.iter().map(|column| column.kind.rust_type());
        let rows = (0..rounds.len()).map(|round| {
            let values = columns.iter().map(|column| &column.values[round]);
            quote!((#(#values,)*))
        });
        let table = self.module.statics.table(&self.this.function.name, quote!((#(#types,)*)), rows);
        quote!(for &(#(#variables,)*) in #table { #body })
    }
}

/// The shortest period with which the statements from `start` repeat often enough, and where its last round ends.
fn repetition(
    skeletons: &[Skeleton],
    start: usize,
    pays: impl Fn(usize, usize) -> bool,
) -> Option<(usize, usize)> {
    let rest = &skeletons[start..];
    (1..=MAX_PERIOD.min(rest.len())).find_map(|period| {
        let repeated =
            rest.iter().zip(&rest[period..]).take_while(|(this, next)| this.key == next.key).count();
        let rounds = 1 + repeated / period;
        pays(period, rounds).then_some((period, start + rounds * period))
    })
}
