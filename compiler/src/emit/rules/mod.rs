//! Writes the rulebase: its templates and rules as tables, and its network as a module.

mod described;
mod encoded;
mod firing;
mod index;
mod instance;
mod names;
mod network;
mod test;
mod tree;

use clp_front::ir::rules::{Deffacts, Facts, Rule, Salience, Slot, Template, TemplateId};
use clp_front::ir::{FunctionId, Id, ModuleId, Repr};
use clp_front::language::ConstructKind;
use clp_front::language::network::Deferral;
use clp_runtime::__private::shape::RuleCode;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::text::{Text, source_block};
use crate::emit::{Code, Holding, ModuleWriter, constraint, field, list, literal, number, option, stages};
use crate::optimise::Specialised;

/// The static `RULEBASE` and the code that it names, if the program has anything to put in it.
pub fn rulebase(module: &mut ModuleWriter<'_>) -> Option<Text> {
    let (program, rules) = (module.program, &module.optimised.rules);
    let rulebase = &program.rulebase;
    let has_importers = rulebase.importers.iter().any(|importers| !importers.is_empty());
    let is_used = module.features.contains("rules");
    module.features.extend(program.has_eval().then_some("eval"));
    if rulebase.templates.is_empty() && rulebase.rules.is_empty() && !(is_used && has_importers) {
        return None;
    }
    module.features.insert("rules");
    let mut text = Text::default();
    text.items(quote! {
        use rt::shape::{Code, Deferral, Deffacts, Facts, RuleCode, Rulebase, Shared, Slot, Template};
    });
    let values = module.scope.snake("values");
    let network = (!rulebase.rules.is_empty()).then(|| network::module(module, &values));
    let writer = Writer { values: &values, module };
    let fields = [
        list("templates", rulebase.templates.entries().map(|(id, template)| writer.template(id, template))),
        list("deffacts", rulebase.deffacts.iter().map(|deffacts| writer.deffacts(deffacts))),
        list("rules", rulebase.rules.iter().map(|rule| writer.rule(rule))),
        network.is_some().then(|| field("network", quote!(&network::NETWORK))),
        network.is_some().then(|| field("specialised", quote!(&network::SPECIALISED))),
        list("importers", rulebase.importers.iter().filter(|_| has_importers).map(|it| modules(it))),
        rules.matching_has_effects.then(|| field("matching_has_effects", true)),
    ];
    let fields = fields.into_iter().flatten();
    text.items(quote!(static RULEBASE: Rulebase = Rulebase { #(#fields,)* ..Rulebase::EMPTY };));
    network.into_iter().for_each(|network| text.block("mod network", &network));
    Some(text)
}

/// For the actions of a rule, doc lines that show its patterns. A large program goes without.
pub(super) fn left_side(module: &ModuleWriter<'_>, function: FunctionId) -> Option<TokenStream> {
    const MOST_RULES: usize = 500;
    let rules = Some(&module.program.rulebase.rules).filter(|rules| rules.len() <= MOST_RULES)?;
    let rule = rules.iter().find(|rule| module.optimised.roots.get(&rule.actions) == Some(&function))?;
    Some(source_block(module.sources.text(rule.left_side)))
}

struct Writer<'m, 'a> {
    module: &'m ModuleWriter<'a>,
    /// What a closure calls the values that the runtime passes.
    values: &'m Ident,
}

impl Writer<'_, '_> {
    fn template(&self, id: TemplateId, template: &Template) -> TokenStream {
        let construct = &self.module.program.constructs[template.construct];
        let (name, module, stages) = (&construct.name, index(construct.module), stages(construct.stages));
        let slots =
            option(template.slots.as_ref().map(|slots| slice(slots.iter().map(|slot| self.slot(slot)))));
        let deferral = match self.module.optimised.rules.deferral[id] {
            Deferral::FULL => quote!(Deferral::FULL),
            Deferral::NONE => quote!(Deferral::NONE),
            Deferral { can_wait, can_overtake } => {
                quote!(Deferral { can_wait: #can_wait, can_overtake: #can_overtake })
            }
        };
        let importers = modules(&construct.importers);
        quote! {
            Template {
                name: #name, module: #module, importers: #importers, stages: #stages,
                slots: #slots, deferral: #deferral
            }
        }
    }

    fn slot(&self, slot: &Slot) -> TokenStream {
        let (name, is_multi) = (&slot.name, slot.is_multi);
        let (default, constraint) = (self.module.slot_default(&slot.default), constraint(&slot.constraint));
        let (facets, values): (Vec<_>, Vec<_>) =
            slot.facets.iter().map(|(name, value)| (name, literal(value))).unzip();
        let facets =
            if facets.is_empty() { quote!(&[]) } else { quote!(const { &[#((#facets, #values)),*] }) };
        let constraint = if slot.constraint.values.is_empty() {
            quote!(&#constraint)
        } else {
            quote!(const { &#constraint })
        };
        quote!(Slot::new(#name, #is_multi, #default, #constraint, #facets))
    }

    fn deffacts(&self, deffacts: &Deffacts) -> TokenStream {
        let construct = &self.module.program.constructs[deffacts.construct];
        let parts = deffacts.parts.iter().map(|part| match part {
            Facts::Written(template, _) if construct.kind == ConstructKind::Deftemplate => {
                let template = index(*template);
                quote!(Facts::Initial(#template))
            }
            Facts::Written(template, text) => {
                let template = index(*template);
                quote!(Facts::Written(#template, Shared::Compiled(#text)))
            }
            Facts::Computed(function) => {
                let function = self.module.root_name(*function);
                quote!(Facts::Computed(Code::Compiled(#function)))
            }
        });
        let (module, stages) = (index(construct.module), stages(construct.stages));
        quote!(Deffacts { module: #module, stages: #stages, parts: &[#(#parts),*] })
    }

    fn rule(&self, rule: &Rule) -> TokenStream {
        let construct = &self.module.program.constructs[rule.construct];
        let description = format!("{}{}", RuleCode::LEFT_SIDE, construct.name);
        let file = &self.module.sources.file(construct.span.file).name;
        let salience = option(match rule.salience {
            Salience::Constant(_) => None,
            Salience::Computed(function) => Some(self.module.root_name(function)),
        });
        let (values, actions) = (&self.values, self.adapted_call(rule.actions, Holding::Place, Repr::Void));
        quote!(RuleCode::new(#description, #file, #salience, |#values, cx| #actions))
    }

    /// Where the numbered rule starts in its file.
    fn line_of(&self, rule: usize) -> u32 {
        let program = self.module.program;
        self.module.sources.line(program.constructs[(*program.rulebase.rules)[rule].construct].span) as u32
    }

    fn predicate(&self, function: FunctionId) -> TokenStream {
        let values = &self.values;
        if self.module.optimised.rules.terms.contains(&function.index()) {
            let result = self.adapted_call(function, Holding::Place, Repr::Value);
            quote!(Predicate::Term(|#values, cx| #result))
        } else if self.module.optimised.is_pure_test(function) {
            let result = self.adapted_call(function, Holding::Reference, Repr::Boolean);
            quote!(Predicate::Pure(|#values| #result))
        } else {
            let result = self.adapted_call(function, Holding::Place, Repr::Boolean);
            quote!(Predicate::Call(|#values, cx| #result))
        }
    }

    /// Adapts a function to the runtime, which passes a slice of values and takes a `Result`.
    fn adapted_call(&self, function: FunctionId, holding: Holding, wanted: Repr) -> TokenStream {
        let argument = |at| {
            let (values, at) = (&self.values, number(at));
            Code::new(quote!(#values[#at]), Repr::Value).held(holding)
        };
        adapted(call(self.module, function, argument), wanted)
    }
}

/// The `Result` of a call, whatever its function returns.
fn adapted((call, callee): (TokenStream, &Specialised), wanted: Repr) -> TokenStream {
    let repr = callee.result.repr();
    let result = if callee.effects.can_fail { Code::attempted(call, repr) } else { Code::new(call, repr) };
    result.convert(callee.result, wanted).into_ok()
}

/// A call of a test or of a rule's actions, whose arguments are `Value`s.
fn call<'a>(
    module: &ModuleWriter<'a>,
    function: FunctionId,
    argument: impl Fn(usize) -> Code,
) -> (TokenStream, &'a Specialised) {
    let callee = &module.optimised.functions[module.optimised.roots[&function]];
    let arguments = callee.parameters.iter().enumerate().map(|(at, parameter)| {
        let value = argument(at).convert(parameter.ty, parameter.ty.repr());
        if parameter.is_owned { value.owned() } else { value.reference() }
    });
    let (name, context) = (module.root_name(function), callee.effects.needs_context.then(|| quote!(cx)));
    (quote!(#name(#(#arguments,)* #context)), callee)
}

fn modules(modules: &[ModuleId]) -> TokenStream {
    slice(modules.iter().copied().map(index))
}

fn slice(items: impl Iterator<Item = TokenStream>) -> TokenStream {
    quote!(&[#(#items),*])
}

fn index(id: impl Id) -> TokenStream {
    let index = number(id.index());
    quote!(#index)
}
