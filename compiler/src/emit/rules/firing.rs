//! Writes the function that fires a rule: it copies the variables out of the match, and calls the rule's actions.

use clp_front::ir::Repr;
use clp_front::language::patterns::{Part, Place};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::{Holder, NetworkNames, boundary};
use super::{adapted, call};
use crate::emit::names::Names;
use crate::emit::{Code, Holding, ModuleWriter, number};

pub(super) fn write<'a>(
    module: &mut ModuleWriter<'a>,
    names: &NetworkNames<'a>,
    rule: u32,
) -> (Ident, TokenStream) {
    let name = module.scope.snake(&format!("fire {}", names.rule_name(rule)));
    let (program, plan) = (module.program, &module.optimised.rules.plan);
    let (actions, end) =
        ((*program.rulebase.rules)[rule as usize].actions, plan.network.rules[rule as usize].ends[0]);
    let (function, line, mut scope) =
        (&program.functions[actions], plan.line(end), Names::reserving(&["matched", "cx", "at", "own"]));
    let variable = |&parameter| scope.snake_avoiding(&function.locals[parameter].name, &module.scope);
    let variables: Vec<_> = function.parameters.iter().map(variable).collect();
    let copies = plan.network.joins[end as usize].key.iter().map(|&Place { position, part }| {
        let (template, position) = (plan.template_at(&line, position), number(position));
        let holder = Holder {
            template,
            slots: quote!(matched.at(#position)),
            parts: quote!(matched.at(#position).parts()),
        };
        let (read, parts) = (names.read(part, &holder), &holder.parts);
        let Part::Fields(slot, start, end) = part else { return quote!(#read.clone()) };
        let (slot, start, end) = (names.multislot(template, slot), boundary(start), boundary(end));
        quote!(#parts.copy(#slot, #start, #end))
    });
    let argument = |at: usize| {
        let variable = &variables[at];
        Code::new(quote!(#variable), Repr::Value).held(Holding::Owned)
    };
    let (matched, result) = (
        (!variables.is_empty()).then(|| quote!(let matched = cx.matched();)),
        adapted(call(module, actions, argument), Repr::Void),
    );
    (
        name.clone(),
        quote!(fn #name(cx: &mut Context) -> Result<()> { #matched #(let #variables = #copies;)* #result }),
    )
}
