//! Writes the rulebase: its templates and rules as tables, its network as text, and the tests that pay as code.

mod matching;

use std::collections::HashMap;
use std::hash::Hash;

use clp_front::ir::rules::{Deffacts, Facts, Rule, Salience, Slot, Template, TemplateId};
use clp_front::ir::{FunctionId, Id, ModuleId, Repr};
use clp_front::language::network::{Deferral, Translate, encoding};
use clp_front::language::{Constant, ConstructKind};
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
        use rt::shape::{
            Boundary, Candidates, Code, Comparison, Deferral, Deffacts, EncodedNetwork, Facts, Hits, Match, Part, Partner,
            Parts, Predicate, RuleCode, Rulebase, Shared, Slot, Template, Tree, compare, symbol,
        };
    });
    let mut keep = |(name, function): (Ident, TokenStream)| {
        text.items(function);
        name
    };
    let children = rules.plan.children();
    let (mut template_trees, mut class_trees) = (HashMap::new(), Vec::new());
    for tree in &rules.trees {
        let (walk, memories) = (keep(matching::tree(module, tree, &children)), number(tree.memories));
        let code = quote!(Tree { walk: #walk, memories: #memories });
        for class in &tree.classes {
            class_trees.resize(class_trees.len().max(class.index() + 1), None);
            class_trees[class.index()] = Some(code.clone());
        }
        template_trees.extend(tree.classes.is_empty().then_some((tree.template, code)));
    }
    let searches: Vec<_> =
        rules.searches.iter().map(|&join| keep(matching::join(module, join, false))).collect();
    let filters: Vec<_> =
        rules.filters.iter().map(|&join| keep(matching::join(module, join, true))).collect();

    let writer = Writer { values: module.scope.snake("values"), module };
    let mut numbers = Numbers::default();
    let network = (!rulebase.rules.is_empty()).then(|| writer.network(&mut numbers));
    let template = |(id, template)| writer.template(id, template, template_trees.get(&id));
    let fields = [
        list("templates", rulebase.templates.entries().map(template)),
        list("deffacts", rulebase.deffacts.iter().map(|deffacts| writer.deffacts(deffacts))),
        list("rules", rulebase.rules.iter().map(|rule| writer.rule(rule))),
        network.is_some().then(|| field("network", quote!(Some(&NETWORK)))),
        list("constants", numbers.constants.items.iter().map(literal)),
        list("predicates", numbers.functions.items.iter().map(|&function| writer.predicate(function))),
        list("searches", searches.iter()),
        list("filters", filters.iter()),
        list("class_trees", class_trees.into_iter().map(option)),
        list("importers", rulebase.importers.iter().filter(|_| has_importers).map(|it| modules(it))),
        rules.matching_has_effects.then(|| field("matching_has_effects", true)),
    ];
    let fields = fields.into_iter().flatten();
    text.items(quote!(static RULEBASE: Rulebase = Rulebase { #(#fields,)* ..Rulebase::EMPTY };));
    text.items(network.unwrap_or_default());
    Some(text)
}

/// For the actions of a rule, doc lines that show its patterns. A large program goes without.
pub(super) fn left_side(module: &ModuleWriter<'_>, function: FunctionId) -> Option<TokenStream> {
    const MOST_RULES: usize = 500;
    let rules = Some(&module.program.rulebase.rules).filter(|rules| rules.len() <= MOST_RULES)?;
    let rule = rules.iter().find(|rule| module.optimised.roots.get(&rule.actions) == Some(&function))?;
    Some(source_block(module.sources.text(rule.left_side)))
}

/// Numbers the constants and the functions of the network, in the order in which it names them.
#[derive(Default)]
struct Numbers {
    constants: Numbered<Constant>,
    functions: Numbered<FunctionId>,
}

struct Numbered<T> {
    items: Vec<T>,
    numbers: HashMap<T, u32>,
}

impl<T> Default for Numbered<T> {
    fn default() -> Self {
        Self { items: Vec::new(), numbers: HashMap::new() }
    }
}

impl<T: Clone + Eq + Hash> Numbered<T> {
    fn number(&mut self, item: &T) -> u32 {
        *self.numbers.entry(item.clone()).or_insert_with(|| {
            self.items.push(item.clone());
            self.items.len() as u32 - 1
        })
    }
}

impl Translate<Constant, FunctionId> for Numbers {
    type Constant = u32;
    type Function = u32;

    fn constant(&mut self, constant: &Constant) -> u32 {
        self.constants.number(constant)
    }

    fn function(&mut self, function: &FunctionId) -> u32 {
        self.functions.number(function)
    }
}

struct Writer<'m, 'a> {
    module: &'m ModuleWriter<'a>,
    /// What a closure calls the values that the runtime passes.
    values: Ident,
}

impl Writer<'_, '_> {
    fn network(&self, numbers: &mut Numbers) -> TokenStream {
        const LINE: usize = 100;
        let (program, sources) = (self.module.program, self.module.sources);
        let mut network = numbers.network(&self.module.optimised.rules.plan.network);
        for (planned, rule) in network.rules.iter_mut().zip(program.rulebase.rules.iter()) {
            planned.line = sources.line(program.constructs[rule.construct].span) as u32;
        }
        let text = encoding::encode(&network);
        let lines: String =
            text.as_bytes().chunks(LINE).map(|it| format!("\n    {}", String::from_utf8_lossy(it))).collect();
        let text: TokenStream = format!("\"{lines}\"").parse().unwrap_or_else(|_| quote!(#text));
        quote! {
            /// The pattern trees and the joins. `clp-to-rust explain` shows them by name.
            static NETWORK: EncodedNetwork = EncodedNetwork::new(#text);
        }
    }

    fn template(&self, id: TemplateId, template: &Template, tree: Option<&TokenStream>) -> TokenStream {
        let construct = &self.module.program.constructs[template.construct];
        let (name, module, stages) = (&construct.name, index(construct.module), stages(construct.stages));
        let slots =
            option(template.slots.as_ref().map(|slots| slice(slots.iter().map(|slot| self.slot(slot)))));
        let deferral = match self.module.optimised.rules.deferral[id] {
            Deferral::FULL => quote!(Deferral::FULL),
            Deferral::NONE => quote!(Deferral::NONE),
            Deferral { can_wait, can_overtake, is_consumed } => {
                quote!(Deferral { can_wait: #can_wait, can_overtake: #can_overtake, is_consumed: #is_consumed })
            }
        };
        let (importers, tree) = (modules(&construct.importers), option(tree));
        quote! {
            Template {
                name: #name, module: #module, importers: #importers, stages: #stages,
                slots: #slots, tree: #tree, deferral: #deferral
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

    fn predicate(&self, function: FunctionId) -> TokenStream {
        let values = &self.values;
        if self.module.optimised.is_pure_test(function) {
            let result = self.adapted_call(function, Holding::Reference, Repr::Boolean);
            quote!(Predicate::Pure(|#values| #result))
        } else {
            let result = self.adapted_call(function, Holding::Place, Repr::Boolean);
            quote!(Predicate::Call(|#values, cx| #result))
        }
    }

    /// Adapts a function to the runtime, which passes a slice of values and takes a `Result`.
    fn adapted_call(&self, function: FunctionId, holding: Holding, wanted: Repr) -> TokenStream {
        let (call, callee) = call(self.module, function, |at| {
            let (values, at) = (&self.values, number(at));
            Code::new(quote!(#values[#at]), Repr::Value).held(holding)
        });
        let repr = callee.result.repr();
        let result =
            if callee.effects.can_fail { Code::attempted(call, repr) } else { Code::new(call, repr) };
        result.convert(callee.result, wanted).into_ok()
    }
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
