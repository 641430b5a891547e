//! Writes the rulebase as constant tables, which cost rustc far less than code would.

use clp_front::table::Builtin;
use clp_runtime::__private::shape::{
    self, Boundary, Input, JoinKind, Length, Part, Patience, Place, Seat, Split,
};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::emit::{Code, Holding, ModuleWriter, constraint, field, list, literal, number, option, stages};
use crate::optimise::Deferral;
use clp_front::ir::rules::{
    Deffacts, Facts, Join, Memory, Node, NodeKind, Rule, RuleId, Salience, Slot, Template, TemplateId, Test,
};
use clp_front::ir::{FunctionId, Id, ModuleId, Program, Repr};

/// The static `RULEBASE`, if the program has anything to put in it.
pub fn rulebase(module: &mut ModuleWriter<'_>) -> Option<TokenStream> {
    let program = module.program;
    let (rulebase, network) = (&program.rulebase, &program.rulebase.network);
    let has_importers = rulebase.importers.iter().any(|importers| !importers.is_empty());
    let is_used = module.features.contains("rules");
    module.features.extend(program.has_eval().then_some("eval"));
    if rulebase.templates.is_empty() && rulebase.rules.is_empty() && !(is_used && has_importers) {
        return None;
    }
    module.features.insert("rules");
    let writer = Writer { values: module.scope.snake("values"), deferral: Deferral::of(program), module };
    let fields = [
        list("templates", rulebase.templates.entries().map(|(id, template)| writer.template(id, template))),
        list("deffacts", rulebase.deffacts.iter().map(|deffacts| writer.deffacts(deffacts))),
        list("rules", rulebase.rules.entries().map(|(id, rule)| writer.rule(id, rule))),
        list("nodes", network.nodes.iter().map(|node| writer.node(node))),
        list("memories", network.memories.iter().map(memory)),
        list(
            "joins",
            network.joins.iter().zip(&writer.deferral.consumed).map(|(join, &it)| writer.join(join, it)),
        ),
        list("importers", rulebase.importers.iter().filter(|_| has_importers).map(|it| modules(it))),
        keeps_fired_matches(program).then(|| field("keeps_fired_matches", true)),
        writer.matching_has_effects().then(|| field("matching_has_effects", true)),
    ];
    let fields = fields.into_iter().flatten();
    Some(quote! {
        use rt::shape::{
            Boundary, Comparison, Deffacts, Facts, Input, Join, JoinKind, Layout, Length, Memory, Node, NodeKind, Part, Patience,
            Place, Rule, Rulebase, Salience, Slot, Split, Template, Test,
        };
        static RULEBASE: Rulebase = Rulebase { #(#fields,)* ..Rulebase::EMPTY };
    })
}

fn keeps_fired_matches(program: &Program) -> bool {
    program.rulebase.has_late_rules
        || program.has_eval()
        || program.calls_builtin(|builtin| matches!(builtin, Builtin::Refresh | Builtin::Matches))
}

struct Writer<'m, 'a> {
    module: &'m ModuleWriter<'a>,
    /// What a closure calls the values that the runtime passes.
    values: Ident,
    deferral: Deferral,
}

impl Writer<'_, '_> {
    fn needs_context(&self, function: FunctionId) -> bool {
        let optimised = self.module.optimised;
        optimised.functions[optimised.roots[&function]].effects.needs_context
    }

    fn matching_has_effects(&self) -> bool {
        fn calls(tests: &[Test<Place>], found: &impl Fn(FunctionId) -> bool) -> bool {
            tests.iter().any(|test| match test {
                Test::Call(function, _) => found(*function),
                Test::Any(alternatives) => alternatives.iter().any(|tests| calls(tests, found)),
                _ => false,
            })
        }
        let rulebase = &self.module.program.rulebase;
        let has_effects = |function| self.needs_context(function);
        rulebase
            .rules
            .iter()
            .any(|rule| rule.auto_focus || matches!(rule.salience, Salience::Computed(it) if has_effects(it)))
            || rulebase
                .network
                .joins
                .iter()
                .any(|join| calls(&join.tests, &has_effects) || calls(&join.after, &has_effects))
    }

    fn template(&self, id: TemplateId, template: &Template) -> TokenStream {
        let program = self.module.program;
        let (construct, roots) = (&program.constructs[template.construct], &program.rulebase.network.roots);
        let (name, module, stages) = (&construct.name, index(construct.module), stages(construct.stages));
        let tree = option(roots.binary_search_by_key(&id, |root| root.0).ok().map(|at| number(roots[at].1)));
        let layout = match &template.slots {
            Some(slots) => {
                let slots = slots.iter().map(|slot| self.slot(slot));
                quote!(Slots { slots: &[#(#slots),*] })
            }
            None if template.is_flat => quote!(Flat),
            None => quote!(Ordered),
        };
        let (importers, Patience { can_wait, can_overtake, is_consumed }) =
            (modules(&construct.importers), self.deferral.patience[id]);
        quote!(Template { name: #name, module: #module, importers: #importers, stages: #stages, layout: Layout::#layout, tree: #tree, patience: Patience { can_wait: #can_wait, can_overtake: #can_overtake, is_consumed: #is_consumed } })
    }

    fn slot(&self, slot: &Slot) -> TokenStream {
        let (name, is_multi) = (&slot.name, slot.is_multi);
        let (default, constraint) = (self.module.slot_default(&slot.default), constraint(&slot.constraint));
        let (facets, values): (Vec<_>, Vec<_>) =
            slot.facets.iter().map(|(name, value)| (name, literal(value))).unzip();
        quote! {
            Slot {
                name: Value::literal(Kind::Symbol, #name), is_multi: #is_multi, default: #default,
                constraint: &#constraint, facets: &[#((#facets, #values)),*]
            }
        }
    }

    fn deffacts(&self, deffacts: &Deffacts) -> TokenStream {
        let parts = deffacts.parts.iter().map(|part| match part {
            Facts::Written(template, text) => {
                let template = index(*template);
                quote!(Facts::Written(#template, #text))
            }
            Facts::Computed(function) => {
                let function = self.module.root_name(*function);
                quote!(Facts::Computed(#function))
            }
        });
        let stages = stages(self.module.program.constructs[deffacts.construct].stages);
        quote!(Deffacts { stages: #stages, parts: &[#(#parts),*] })
    }

    fn rule(&self, id: RuleId, rule: &Rule) -> TokenStream {
        let (construct, sources) = (&self.module.program.constructs[rule.construct], self.module.sources);
        let (name, description) = (&construct.name, format!("the left side of defrule {}", construct.name));
        let (file, line) = (&sources.file(construct.span.file).name, number(sources.line(construct.span)));
        let salience = match rule.salience {
            Salience::Constant(salience) => {
                let salience = Code::integer(salience.into());
                quote!(Constant(#salience))
            }
            Salience::Computed(function) => {
                let function = self.module.root_name(function);
                quote!(Computed(#function))
            }
        };
        let (module, auto_focus, ends) =
            (index(construct.module), rule.auto_focus, rule.ends.iter().map(|&end| number(end)));
        let defers = self.deferral.defers(id);
        let actions = self.closure(rule.actions, Repr::Void);
        quote! {
            Rule {
                name: #name, origin: Origin::new(#description, #file), line: #line, module: #module,
                salience: Salience::#salience, auto_focus: #auto_focus, defers: #defers, ends: &[#(#ends),*], actions: #actions
            }
        }
    }

    /// Adapts a function to the runtime, which passes a slice of values and the context, and takes a `Result`.
    fn closure(&self, function: FunctionId, wanted: Repr) -> TokenStream {
        let (values, result) = (&self.values, self.call(function, Holding::Place, wanted));
        quote!(|#values, cx| #result)
    }

    /// Likewise for a pure test, which is passed references alone.
    fn pure_closure(&self, function: FunctionId) -> TokenStream {
        let (values, result) = (&self.values, self.call(function, Holding::Reference, Repr::Boolean));
        quote!(|#values| #result)
    }

    fn call(&self, function: FunctionId, holding: Holding, wanted: Repr) -> TokenStream {
        let (optimised, values) = (self.module.optimised, &self.values);
        let callee = &optimised.functions[optimised.roots[&function]];
        let arguments = callee.parameters.iter().enumerate().map(|(at, parameter)| {
            let at = number(at);
            let value = Code::new(quote!(#values[#at]), Repr::Value).held(holding);
            let value = value.convert(parameter.ty, parameter.ty.repr());
            if parameter.is_owned { value.owned() } else { value.reference() }
        });
        let (name, context) =
            (self.module.root_name(function), callee.effects.needs_context.then(|| quote!(cx)));
        let (call, repr) = (quote!(#name(#(#arguments,)* #context)), callee.result.repr());
        let result =
            if callee.effects.can_fail { Code::attempted(call, repr) } else { Code::new(call, repr) };
        result.convert(callee.result, wanted).into_ok()
    }

    fn node(&self, node: &Node<Place>) -> TokenStream {
        let kind = match &node.kind {
            NodeKind::Check => None,
            NodeKind::Switch(switched) => Some(variant("Switch", [part(*switched)])),
            NodeKind::Branch(value) => Some(variant("Branch", [literal(value)])),
            NodeKind::Split(it) => Some(variant("Split", [split(*it)])),
        };
        let fields = [
            node.parent.map(|parent| field("parent", option(Some(number(parent))))),
            kind.map(|kind| field("kind", quote!(NodeKind::#kind))),
            length(node.length).map(|length| field("length", quote!(Length::#length))),
            list("loads", node.loads.iter().copied().map(part)),
            list("tests", self.tests(&node.tests)),
            node.memory.map(|memory| field("memory", option(Some(number(memory))))),
            seat(node.seat).map(|seat| field("seat", quote!(rt::shape::Seat::#seat))),
            (!node.tests.is_empty()).then(|| field("rule", index(node.rule))),
        ];
        let fields = fields.into_iter().flatten();
        quote!(Node { #(#fields,)* ..Node::CHECK })
    }

    fn join(&self, join: &Join<Place>, is_consumed: bool) -> TokenStream {
        let kind = match join.kind {
            JoinKind::Positive(memory) => variant("Positive", [integer(memory)]),
            JoinKind::Not(memory) => variant("Not", [integer(memory)]),
            JoinKind::Exists(memory) => variant("Exists", [integer(memory)]),
            JoinKind::Feed(memory) => variant("Feed", [integer(memory)]),
            JoinKind::Test => quote!(Test),
            JoinKind::End { complexity, logical } => {
                let (complexity, logical) = (number(complexity), number(logical));
                quote!(End { complexity: #complexity, logical: #logical })
            }
        };
        let fields = [
            join.parent.map(|parent| field("parent", option(Some(number(parent))))),
            Some(field("kind", quote!(JoinKind::#kind))),
            list("key", join.key.iter().copied().map(place)),
            list("tests", self.tests(&join.tests)),
            list("after", self.tests(&join.after)),
            is_consumed.then(|| field("is_consumed", true)),
            Some(field("rule", index(join.rule))),
        ];
        let fields = fields.into_iter().flatten();
        quote!(Join { #(#fields,)* ..Join::TEST })
    }

    fn tests(&self, tests: &[Test<Place>]) -> impl Iterator<Item = TokenStream> {
        let have_one_subject = |left: &Test<Place>, right: &Test<Place>| matches!((left, right), (Test::Same(false, left, _), Test::Same(false, right, _)) if left == right);
        tests.chunk_by(have_one_subject).map(|run| self.test(run))
    }

    /// One test, or a run of those that say what one value differs from.
    fn test(&self, run: &[Test<Place>]) -> TokenStream {
        let comparison = |comparison| {
            let name = crate::emit::variant(comparison);
            quote!(Comparison::#name)
        };
        let test = match run[0] {
            Test::Same(true, left, right) => variant("Same", [left, right].map(place)),
            Test::Same(false, subject, _) => {
                let other = |test: &Test<Place>| {
                    if let Test::Same(_, _, other) = test { Some(place(*other)) } else { None }
                };
                variant("NoneOf", [place(subject), slice(run.iter().filter_map(other))])
            }
            Test::Is(sense, left, ref right) => {
                variant(if sense { "Is" } else { "IsNot" }, [place(left), literal(right)])
            }
            Test::Compare(left, it, right) => variant("Compare", [place(left), comparison(it), place(right)]),
            Test::CompareTo(left, it, ref right) => {
                variant("CompareTo", [place(left), comparison(it), literal(right)])
            }
            Test::Any(ref alternatives) => membership(alternatives).unwrap_or_else(|| {
                let alternatives = alternatives.iter().map(|tests| slice(self.tests(tests)));
                quote!(Any { of: &[#(#alternatives),*] })
            }),
            Test::Call(function, ref places) => {
                let is_pure = !self.needs_context(function) && places.len() <= shape::Test::PURE_OPERANDS;
                let places = slice(places.iter().copied().map(place));
                if is_pure {
                    variant("Pure", [self.pure_closure(function), places])
                } else {
                    variant("Call", [self.closure(function, Repr::Boolean), places])
                }
            }
        };
        quote!(Test::#test)
    }
}

/// The quicker form of alternatives that all compare one value: with variables or constants.
fn membership(alternatives: &[Vec<Test<Place>>]) -> Option<TokenStream> {
    let (mut subjects, mut places, mut values) = (Vec::new(), Vec::new(), Vec::new());
    for tests in alternatives {
        let [test @ (Test::Same(true, subject, _) | Test::Is(true, subject, _))] = &tests[..] else {
            return None;
        };
        subjects.push(*subject);
        match test {
            Test::Same(_, _, other) => places.push(place(*other)),
            Test::Is(_, _, value) => values.push(literal(value)),
            _ => {}
        }
    }
    subjects.dedup();
    let [subject] = subjects[..] else { return None };
    let subject = place(subject);
    Some(quote!(OneOf { subject: #subject, places: &[#(#places),*], values: &[#(#values),*] }))
}

fn memory(memory: &Memory) -> TokenStream {
    let input = match memory.input {
        Input::Pattern(node) => variant("Pattern", [integer(node)]),
        Input::Group(feed) => variant("Group", [integer(feed)]),
    };
    let (captures, key) =
        (slice(memory.captures.iter().copied().map(part)), slice(memory.key.iter().copied().map(integer)));
    quote!(Memory { input: Input::#input, captures: #captures, key: #key })
}

fn split(Split { slot, start, number, reserved, takes_rest }: Split) -> TokenStream {
    let ([slot, number, reserved], start) = ([slot, number.into(), reserved].map(integer), boundary(start));
    quote!(Split { slot: #slot, start: #start, number: #number, reserved: #reserved, takes_rest: #takes_rest })
}

fn seat(seat: Seat) -> Option<TokenStream> {
    match seat {
        Seat::First => None,
        Seat::Leaf => Some(quote!(Leaf)),
        Seat::Beside(column, field) => Some(variant("Beside", [column, field].map(integer))),
    }
}

fn length(length: Length) -> Option<TokenStream> {
    Some(match length {
        Length::Any => return None,
        Length::Flat(fields) => variant("Flat", [integer(fields)]),
        Length::AtLeast(slot, fields) => variant("AtLeast", [slot, fields].map(integer)),
        Length::EndsAt(slot, end) => variant("EndsAt", [integer(slot), boundary(end)]),
    })
}

fn part(part: Part) -> TokenStream {
    let part = match part {
        Part::Slot(slot) => variant("Slot", [integer(slot)]),
        Part::Field(slot, start) => variant("Field", [integer(slot), boundary(start)]),
        Part::Fields(slot, start, end) => variant("Fields", [integer(slot), boundary(start), boundary(end)]),
    };
    quote!(Part::#part)
}

fn boundary(boundary: Boundary) -> TokenStream {
    let boundary = match boundary {
        Boundary::FromStart(fields) => variant("FromStart", [integer(fields)]),
        Boundary::FromEnd(fields) => variant("FromEnd", [integer(fields)]),
        Boundary::AfterSplit(split, fields) => variant("AfterSplit", [split.into(), fields].map(integer)),
    };
    quote!(Boundary::#boundary)
}

fn place(Place(position, value): Place) -> TokenStream {
    let position = match position {
        Place::FACT => quote!(Place::FACT),
        Place::LOADED => quote!(Place::LOADED),
        _ => integer(position),
    };
    variant("Place", [position, integer(value)])
}

fn modules(modules: &[ModuleId]) -> TokenStream {
    slice(modules.iter().copied().map(index))
}

fn variant<const N: usize>(name: &str, fields: [TokenStream; N]) -> TokenStream {
    let name = format_ident!("{name}");
    quote!(#name(#(#fields),*))
}

fn slice(items: impl Iterator<Item = TokenStream>) -> TokenStream {
    quote!(&[#(#items),*])
}

fn integer(integer: impl TryInto<u64>) -> TokenStream {
    let integer = number(integer);
    quote!(#integer)
}

fn index(id: impl Id) -> TokenStream {
    integer(id.index())
}
