//! Writes the constant description of the program that the runtime works from.

use clp_front::language::{ConstructKind, Stages};
use clp_front::table::Effect;
use proc_macro2::TokenStream;
use quote::{ToTokens as _, format_ident, quote};

use super::code::{Code, number};
use super::data::{field, list, literal, option, variant};
use super::text::Text;
use super::{ModuleWriter, Target};
use clp_front::ir::{Action, Arity, Construct, GlobalDefinition, Id as _, Initial, Method, MethodBody, Step};

impl ModuleWriter<'_> {
    pub(super) fn program_table(&mut self, target: Target, has_rulebase: bool, has_model: bool) -> Text {
        let (program, gamma) = (self.program, super::gamma::tables(self));
        let charset = self.charset();
        let modules = program.modules.iter().map(|module| {
            let (name, stages) = (&module.name, stages(module.stages));
            quote!(rt::Module { name: #name, stages: #stages })
        });
        let mut fields = vec![
            (program.last_stage > 0).then(|| field("last_stage", number(program.last_stage))),
            list("modules", modules.filter(|_| program.modules.len() > 1)),
            (!program.defglobals.is_empty())
                .then(|| field("defglobal_count", number(program.defglobals.len()))),
            has_rulebase.then(|| field("rulebase", quote!(&RULEBASE))),
            has_model.then(|| field("model", quote!(&MODEL))),
            gamma.map(|tables| field("gamma", tables)),
            charset.map(|charset| field("charset", charset)),
            list("functions", self.functions()),
            list("reserved_gensyms", program.reserved_gensyms.iter().map(|&it| Code::integer(it))),
            program.forgoes_shortcuts.then(|| field("takes_shortcuts", false)),
            match target {
                Target::Binary { is_debug, .. } => is_debug.then(|| field("is_debug_build", true)),
                Target::Module => Some(field("is_debug_build", quote!(cfg!(debug_assertions)))),
            },
        ];
        let has_catalogue =
            program.calls_by_name() || program.calls_builtin(|builtin| builtin.effect >= Effect::Names);
        let is_listed = |it: &&Construct| it.stages.0 < it.stages.1 && it.kind != ConstructKind::Defclass;
        let constructs: Vec<_> =
            program.constructs.iter().filter(|_| has_catalogue).filter(is_listed).collect();
        fields.push(list("generics", self.generics().filter(|_| has_catalogue)));

        let mut text = Text::default();
        fields.push(program.is_open.then(|| self.source(&mut text)));
        let packed = self.packs_tables().then(|| self.packed_fields(&constructs, &mut text));
        if packed.is_none() {
            fields.extend([
                list("steps", program.steps.iter().map(|step| self.step(step))),
                list("globals", program.defglobals.iter().chain(program.variables.iter())),
                list(
                    "global_definitions",
                    program.global_definitions.iter().map(|it| self.global_definition(it)),
                ),
                list("constructs", constructs.into_iter().map(construct)),
            ]);
        }
        let fields = fields.into_iter().flatten();
        let constant = quote!(rt::Program { #(#fields,)* ..rt::Program::EMPTY });
        text.items(match packed {
            None => quote!(pub(super) static PROGRAM: rt::Program = #constant;),
            Some(packed) => quote! {
                pub(super) static PROGRAM: ::std::sync::LazyLock<rt::Program> =
                    ::std::sync::LazyLock::new(|| rt::Program { #packed ..const { #constant } });
            },
        });
        text
    }

    /// Only an encoding with several bytes to a character needs a decoder. Any other is a table.
    fn charset(&mut self) -> Option<TokenStream> {
        let encoding = encoding_rs::Encoding::for_label(self.program.encoding?.as_bytes())?;
        if encoding.is_single_byte() {
            let high_bytes = Vec::from_iter(0x80..=u8::MAX);
            let characters = Vec::from_iter(encoding.decode_without_bom_handling(&high_bytes).0.chars());
            return Some(quote!(rt::Charset::SingleByte(&[#(#characters),*])));
        }
        self.features.insert("encoding");
        let name = format_ident!("{}_INIT", encoding.name().to_uppercase().replace('-', "_"));
        Some(quote!(rt::Charset::Standard(&rt::encoding_rs::#name)))
    }

    fn step(&self, step: &Step) -> TokenStream {
        let (stage, action) = (number(step.stage), self.action(&step.action));
        quote!(rt::Step { stage: #stage, action: #action })
    }

    pub(super) fn action(&self, action: &Action) -> TokenStream {
        let (variant, argument) = match *action {
            Action::Command(function) => ("Command", Some(self.root_name(function).to_token_stream())),
            Action::Statement(function) => ("Statement", Some(self.root_name(function).to_token_stream())),
            Action::Define(function) => ("Define", Some(self.root_name(function).to_token_stream())),
            Action::DefineGlobal(index) => ("DefineGlobal", Some(number(index).into_token_stream())),
            Action::EnterModule(module) => ("EnterModule", Some(number(module.index()).into_token_stream())),
            Action::Clear => ("Clear", None),
            Action::Answer { ref line, ref values } => {
                let values = values.iter().map(literal);
                ("Answer", Some(quote!(#line, &[#(#values),*])))
            }
            Action::Begin(ref request) => ("Begin", Some(request.to_token_stream())),
            Action::End => ("End", None),
            Action::Refuse(code, ref message) => ("Refuse", Some(quote!(#code, #message))),
            Action::ReadRest => ("ReadRest", None),
        };
        let (variant, argument) = (format_ident!("{variant}"), argument.into_iter());
        quote!(rt::Action::#variant #((#argument))*)
    }

    fn global_definition(&self, definition: &GlobalDefinition) -> TokenStream {
        let (global, stages) = (number(definition.global.index()), stages(definition.stages));
        let initial = self.initial(&definition.initial);
        quote!(rt::GlobalDefinition { global: Global(#global), stages: #stages, initial: #initial })
    }

    pub(super) fn initial(&self, initial: &Initial) -> TokenStream {
        match initial {
            Initial::Constant(value) => {
                let value = literal(value);
                quote!(rt::Initial::Constant(#value))
            }
            Initial::Computed(function) => {
                let function = self.root_name(*function);
                quote!(rt::Initial::Computed(#function))
            }
        }
    }

    fn functions(&self) -> impl Iterator<Item = TokenStream> {
        self.program.callables.iter().filter_map(|callable| {
            let (call, arity) = (self.root_name(callable.entry?), arity(callable.widest_arity()));
            Some(quote!(rt::Function { call: #call, #arity }))
        })
    }

    fn generics(&self) -> impl Iterator<Item = TokenStream> {
        self.program.callables.entries().flat_map(move |(id, callable)| {
            callable.versions.iter().filter(|version| version.definition.is_generic()).map(move |version| {
                let methods = version
                    .definition
                    .methods()
                    .iter()
                    .map(|&method| self.method(&self.program.methods[method]));
                let (index, stages) = (number(id.index()), stages(version.stages));
                quote!(rt::Generic { index: #index, stages: #stages, methods: &[#(#methods),*] })
            })
        })
    }

    fn method(&self, method: &Method) -> TokenStream {
        let (restrictions, Arity { min, max }) = (&method.restrictions, method.arity);
        let classes = restrictions.iter().map(|restriction| {
            let names = restriction.classes.iter().map(|class| &class.name);
            quote!(&[#(#names),*])
        });
        let queries: Vec<_> =
            (0..restrictions.len()).filter(|&at| restrictions[at].query.is_some()).map(number).collect();
        let is_plain = min == restrictions.len() && max == Some(min);
        let (index, min, max) = (Code::integer(method.index), number(min), option(max.map(number)));
        let details = [
            (!is_plain).then(|| quote!(taking(#min, #max))),
            matches!(method.body, MethodBody::System(_)).then(|| quote!(system())),
            (!queries.is_empty()).then(|| quote!(with_queries(&[#(#queries),*]))),
            method.applies.map(|function| self.root_name(function)).map(|name| quote!(previewed_by(#name))),
        ];
        let details = details.into_iter().flatten();
        quote!(rt::Method::new(#index, &[#(#classes),*]) #(.#details)*)
    }
}

pub fn construct(construct: &Construct) -> TokenStream {
    let (kind, name, index) = (variant(construct.kind), &construct.name, number(construct.index));
    let (module, importers) =
        (number(construct.module.index()), construct.importers.iter().map(|it| number(it.index())));
    let is_private_to_main = construct.module.index() == 0 && construct.importers.is_empty();
    let place = (!is_private_to_main).then(|| quote!(.in_module(#module, &[#(#importers),*])));
    let stages = (construct.stages != Stages::ALL).then(|| stages(construct.stages)).into_iter();
    quote!(rt::Construct::new(rt::ConstructKind::#kind, #name, #index) #place #(.during(#stages))*)
}

fn arity(arity: Arity) -> TokenStream {
    let (min, max) = (number(arity.min), option(arity.max.map(number)));
    quote!(min_arguments: #min, max_arguments: #max)
}

pub fn stages(stages: Stages) -> TokenStream {
    let (start, end) = (number(stages.0), number(stages.1));
    match stages {
        Stages::ALL => quote!(rt::Stages::ALL),
        Stages(_, u32::MAX) => quote!(rt::Stages(#start, u32::MAX)),
        _ => quote!(rt::Stages(#start, #end)),
    }
}
