//! What generated code calls the nodes, memories, joins and slots of the network.

use std::cell::RefCell;
use std::collections::BTreeMap;

use clp_front::ir::rules::TemplateId;
use clp_front::ir::{Id as _, Program};
use clp_front::language::network::{JoinKind, NodeKind, Source};
use clp_front::language::patterns::{Boundary, Part};
use clp_front::plan::{Builder, Test};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens as _, quote};

use crate::emit::names::Names;
use crate::emit::text::Text;
use crate::emit::{ModuleWriter, number};

/// What the module `network` defines or imports for itself.
const OWN_NAMES: &[&str] = &["ADDRESS", "FORM", "NETWORK", "SPECIALISED", "rt", "std", "core"];

pub(super) struct NetworkNames<'a> {
    program: &'a Program,
    plan: &'a Builder,
    /// By number. These four are empty for a large network, whose parts go by their numbers.
    nodes: Vec<Ident>,
    memories: Vec<Ident>,
    joins: Vec<Ident>,
    rules: Vec<Ident>,
    scope: RefCell<Names>,
    /// Those that have been asked for.
    templates: RefCell<BTreeMap<TemplateId, SlotNames>>,
}

/// A module with a constant for each slot of a template.
struct SlotNames {
    module: Ident,
    scope: Names,
    slots: BTreeMap<u16, Ident>,
}

/// The fact that a place is in.
pub(super) struct Holder {
    pub template: Option<TemplateId>,
    /// Expressions for what has its slots, and for what has the fields of those.
    pub slots: TokenStream,
    pub parts: TokenStream,
}

impl<'a> NetworkNames<'a> {
    pub fn new(module: &ModuleWriter<'a>, names_parts: bool) -> Self {
        let (program, plan) = (module.program, &module.optimised.rules.plan);
        let (nodes, memories, joins, rules, templates) = Default::default();
        let scope = Names::reserving(OWN_NAMES).into();
        let mut names = Self { program, plan, nodes, memories, joins, rules, scope, templates };
        if names_parts {
            let (network, positions) = (&plan.network, plan.positions());
            names.joins =
                names.each(network.joins.len(), |join| names.join_words(join, positions[join as usize]));
            names.memories = names.each(network.memories.len(), |memory| names.memory_words(memory));
            names.nodes = names.each(network.nodes.len(), |node| names.node_words(node));
            names.rules = names.each(network.rules.len(), |rule| format!("rule {}", names.rule_name(rule)));
        }
        names
    }

    fn each(&self, count: usize, words: impl Fn(u32) -> String) -> Vec<Ident> {
        (0..count as u32).map(|number| self.scope.borrow_mut().shouty(&words(number))).collect()
    }

    fn join_words(&self, number: u32, position: u8) -> String {
        let join = &self.plan.network.joins[number as usize];
        let (rule, element) = (self.rule_name(join.rule), position + 1);
        match join.kind {
            JoinKind::End { .. } => format!("{rule} end"),
            JoinKind::Feed(_) => format!("{rule} feed"),
            kind => match kind.right_input().map(|memory| self.plan.template_of_memory(memory)) {
                Some(Some(template)) => format!("{rule} {element} {}", self.template_name(template)),
                Some(None) => format!("{rule} {element} group"),
                None => format!("{rule} {element} test"),
            },
        }
    }

    /// The template, the first rule to use it, and its key.
    fn memory_words(&self, number: u32) -> String {
        let (network, memory) = (&self.plan.network, &self.plan.network.memories[number as usize]);
        match memory.source {
            Source::Group(feed) => format!("group of {}", self.rule_name(network.joins[feed as usize].rule)),
            Source::Pattern(node) => {
                let (template, rule) = (self.plan.template_of_node(node), network.nodes[node as usize].rule);
                let key = memory.key.iter().map(|&part| format!(" by {}", self.part_words(template, part)));
                format!(
                    "{} for {}{}",
                    self.template_name(template),
                    self.rule_name(rule),
                    String::from_iter(key)
                )
            }
        }
    }

    fn node_words(&self, number: u32) -> String {
        let (node, template) =
            (&self.plan.network.nodes[number as usize], self.plan.template_of_node(number));
        let (name, mut tested) = (self.template_name(template), None);
        Test::each_place(&node.tests, &mut |place| tested = tested.or(Some(place.part)));
        match (&node.kind, tested) {
            (NodeKind::Root(_), _) => format!("{name} root"),
            (NodeKind::Switch(part), _) => format!("{name} {}", self.part_words(template, *part)),
            (NodeKind::Branch(literal), _) => {
                format!("{} is {literal}", self.node_words(node.parent.unwrap_or_default()))
            }
            (NodeKind::Split(split), _) => format!("{name} split {}", split.number + 1),
            (NodeKind::Check, Some(part)) => format!("{name} check {}", self.part_words(template, part)),
            (NodeKind::Check, None) => format!("{name} check"),
        }
    }

    fn part_words(&self, template: TemplateId, part: Part) -> String {
        self.plan.part_name(self.program, template, part).replace(|it: char| !it.is_alphanumeric(), " ")
    }

    pub fn rule_name(&self, rule: u32) -> &'a str {
        &self.program.constructs[(*self.program.rulebase.rules)[rule as usize].construct].name
    }

    pub fn template_name(&self, template: TemplateId) -> &'a str {
        &self.program.constructs[self.program.rulebase.templates[template].construct].name
    }

    pub fn node(&self, node: u32) -> TokenStream {
        name_or_number(&self.nodes, node)
    }

    pub fn memory(&self, memory: u32) -> TokenStream {
        name_or_number(&self.memories, memory)
    }

    pub fn join(&self, join: u32) -> TokenStream {
        name_or_number(&self.joins, join)
    }

    pub fn rule(&self, rule: u32) -> TokenStream {
        name_or_number(&self.rules, rule)
    }

    /// `words` must end in a number, as no type that the module imports does.
    pub fn new_type(&self, words: &str) -> Ident {
        self.scope.borrow_mut().camel(words)
    }

    /// The number of a template.
    pub fn template(&self, template: TemplateId) -> TokenStream {
        self.with_slots(template, |SlotNames { module, .. }| quote!(#module::TEMPLATE))
    }

    /// As in `order::CUSTOMER`. The fields of an ordered fact go by their numbers.
    pub fn slot(&self, template: Option<TemplateId>, slot: u16) -> TokenStream {
        match template.filter(|&it| self.program.rulebase.templates[it].slots.is_some()) {
            _ if slot == 0 => quote!(ADDRESS),
            None => number(slot).into_token_stream(),
            Some(template) => self.with_slots(template, |SlotNames { module, scope, slots }| {
                let words = || self.plan.part_name(self.program, template, Part::Slot(slot));
                let name = slots.entry(slot).or_insert_with(|| scope.shouty(&words()));
                quote!(#module::#name)
            }),
        }
    }

    /// The same, where the fields of an ordered fact stand for a multislot.
    pub fn multislot(&self, template: Option<TemplateId>, slot: u16) -> TokenStream {
        if slot == Part::ORDERED { quote!(Part::ORDERED) } else { self.slot(template, slot) }
    }

    /// An expression for a part of a fact: a `&Value`, or for several fields a window on them.
    pub fn read(&self, part: Part, Holder { template, slots, parts }: &Holder) -> TokenStream {
        match part {
            Part::Slot(slot) => {
                let slot = self.slot(*template, slot);
                quote!(#slots.slot(#slot))
            }
            Part::Field(slot, start) => {
                let (slot, start) = (self.multislot(*template, slot), boundary(start));
                quote!(#parts.field(#slot, #start))
            }
            Part::Fields(slot, start, end) => {
                let (slot, start, end) = (self.multislot(*template, slot), boundary(start), boundary(end));
                quote!(#parts.window(#slot, #start, #end))
            }
        }
    }

    fn with_slots(
        &self,
        template: TemplateId,
        write: impl FnOnce(&mut SlotNames) -> TokenStream,
    ) -> TokenStream {
        write(self.templates.borrow_mut().entry(template).or_insert_with(|| SlotNames {
            module: self.scope.borrow_mut().module(self.template_name(template)),
            scope: Names::reserving(&["TEMPLATE"]),
            slots: BTreeMap::new(),
        }))
    }

    /// Adds the constants that give these names their meaning.
    pub fn define(self, text: &mut Text) {
        for (template, SlotNames { module, slots, .. }) in self.templates.into_inner() {
            let (template, numbers, slots) =
                (number(template.index()), slots.keys().copied().map(number), slots.values());
            text.items(quote!(mod #module { pub const TEMPLATE: u32 = #template; #(pub const #slots: u16 = #numbers;)* }));
        }
        for names in [self.rules, self.joins, self.memories, self.nodes] {
            let numbers = (0..names.len()).map(number);
            text.items(quote!(#(const #names: u32 = #numbers;)*));
        }
    }
}

fn name_or_number(names: &[Ident], at: u32) -> TokenStream {
    names.get(at as usize).map_or_else(|| number(at).into_token_stream(), |name| quote!(#name))
}

pub(super) fn boundary(boundary: Boundary) -> TokenStream {
    let (name, numbers) = match boundary {
        Boundary::FromStart(fields) => (quote!(FromStart), vec![fields]),
        Boundary::FromEnd(fields) => (quote!(FromEnd), vec![fields]),
        Boundary::AfterSplit(split, fields) => (quote!(AfterSplit), vec![split.into(), fields]),
    };
    let numbers = numbers.into_iter().map(number);
    quote!(Boundary::#name(#(#numbers),*))
}
