//! What a library offers, in no particular language. The Rust API and each binding are written from this.

use clp_front::ir::rules::Slot;
use clp_front::ir::{
    Construct, Definition, Export, Function as Code, Id as _, ModuleId, Passed, SlotDefault,
};
use clp_front::language::{Constant, ConstructKind, Kind, Types};
use proc_macro2::Ident;

use super::naming::{Subject, member_names, method_names, struct_names};
use crate::emit::ModuleWriter;
use crate::emit::names::Names;

/// Each `name` is an identifier of Rust, and each `documentation` plain text.
#[derive(Default)]
pub struct Description {
    /// One for each of the program's exports, in their order.
    pub functions: Vec<Function>,
    pub globals: Vec<Global>,
    pub templates: Vec<Template>,
    /// `None` if the engine takes no host.
    pub host_functions: Option<Vec<HostFunction>>,
    pub has_rules: bool,
    pub has_objects: bool,
}

pub struct Function {
    pub name: String,
    /// What `Engine::call` knows it by.
    pub clips_name: String,
    pub documentation: String,
    pub required: Vec<String>,
    /// Only Gamma has these.
    pub optional: Vec<String>,
    pub rest: Option<String>,
}

pub struct Global {
    pub getter: String,
    pub setter: String,
    /// Such as `?*vat*`.
    pub clips_name: String,
    pub number: usize,
}

pub struct HostFunction {
    pub name: String,
    pub clips_name: String,
}

pub struct Template {
    pub name: String,
    pub clips_name: String,
    pub documentation: String,
    pub number: usize,
    pub fields: Vec<Field>,
}

pub struct Field {
    pub name: String,
    pub documentation: String,
    pub element: Element,
    pub is_multi: bool,
    pub default: FieldDefault,
}

/// The type of one of a slot's values.
#[derive(Clone, Copy, PartialEq)]
pub enum Element {
    Integer,
    Float,
    Number,
    Boolean,
    Symbol,
    String,
    Any,
}

#[derive(PartialEq)]
pub enum FieldDefault {
    Required,
    Constant(Constant),
    /// Only the engine can compute it.
    Computed,
}

impl ModuleWriter<'_> {
    pub(super) fn describe(&self) -> Description {
        let program = self.program;
        let is_live =
            |it: &&Construct| it.kind == ConstructKind::Defglobal && it.stages.contains(program.last_stage);
        let globals: Vec<_> = program.constructs.iter().filter(is_live).collect();
        let functions = program.exports.iter().map(|export| &program.callables[export.callable]);
        let functions = functions.map(|callable| self.subject(&callable.name, callable.module));
        let accessors = globals.iter().flat_map(|global| {
            ["global_", "set_global_"]
                .map(|prefix| self.subject(&global.name, global.module).prefixed(prefix))
        });
        let names = method_names(&functions.chain(accessors).collect::<Vec<_>>());
        let (function_names, accessor_names) = names.split_at(program.exports.len());
        let global = |(global, names): (&&Construct, &[Ident])| Global {
            getter: names[0].to_string(),
            setter: names[1].to_string(),
            clips_name: format!("?*{}*", global.name),
            number: global.index,
        };
        let host_functions = member_names(&program.host_functions).into_iter().zip(&program.host_functions);
        let host_functions =
            host_functions.map(|(name, it)| HostFunction { name: name.to_string(), clips_name: it.clone() });
        Description {
            functions: program
                .exports
                .iter()
                .zip(function_names)
                .map(|(it, name)| self.describe_function(it, name))
                .collect(),
            globals: globals.iter().zip(accessor_names.chunks(2)).map(global).collect(),
            templates: self.describe_templates(),
            host_functions: program.has_host.then(|| host_functions.collect()),
            has_rules: self.features.contains("rules"),
            has_objects: self.features.contains("objects"),
        }
    }

    fn subject(&self, name: &str, module: ModuleId) -> Subject {
        Subject::new(name, (module != ModuleId::default()).then(|| self.program.modules[module].name.clone()))
    }

    fn describe_function(&self, export: &Export, name: &Ident) -> Function {
        let callable = &self.program.callables[export.callable];
        let (sources, is_generic) = (self.sources_of(export), callable.definition().is_generic());
        let (kind, named_by) = match export.passed {
            Passed::ToGamma => ("Gamma function", Some(&self.program.functions[export.function])),
            _ if is_generic => {
                ("generic function", sources.last().copied().filter(|_| export.arity.max.is_some()))
            }
            _ => ("deffunction", sources.last().copied()),
        };
        let count = match (export.passed, named_by) {
            (Passed::ToGamma, Some(gateway)) => gateway.parameters.len(),
            _ => export.arity.min + usize::from(export.arity.max.is_none()),
        };
        let mut names = Names::reserving(&["result"]);
        let parameter = |at: usize| {
            let written =
                named_by.map_or("arguments", |function| &function.locals[function.parameters[at]].name);
            names.snake_avoiding(written, &self.scope).to_string()
        };
        let mut required: Vec<_> = (0..count).map(parameter).collect();
        let rest = required.pop_if(|_| export.arity.max.is_none());
        let optional = required.split_off(export.arity.min.min(required.len()));

        let of_methods = sources.iter().filter(|_| is_generic).filter_map(|method| method.comment.clone());
        let summary = format!("Calls the {kind} {}.", callable.name);
        let documentation = paragraphs(callable.comment.as_deref(), [summary].into_iter().chain(of_methods));
        let clips_name = match callable.module == ModuleId::default() {
            true => callable.name.clone(),
            false => format!("{}::{}", self.program.modules[callable.module].name, callable.name),
        };
        Function { name: name.to_string(), clips_name, documentation, required, optional, rest }
    }

    /// The deffunction, or the methods in order of precedence.
    fn sources_of(&self, export: &Export) -> Vec<&Code> {
        match self.program.callables[export.callable].definition() {
            Definition::Deffunction(function, _) => vec![&self.program.functions[*function]],
            definition => definition
                .methods()
                .iter()
                .filter_map(|&method| self.program.methods[method].function())
                .collect(),
        }
    }

    fn describe_templates(&self) -> Vec<Template> {
        let program = self.program;
        let offered = program.rulebase.templates.entries().filter_map(|(id, template)| {
            let construct = &program.constructs[template.construct];
            let slots = template.slots.as_ref().filter(|_| construct.stages.contains(program.last_stage))?;
            Some((id, construct, template.comment.as_deref(), slots))
        });
        let offered: Vec<_> = offered.collect();
        let names = struct_names(&Vec::from_iter(
            offered.iter().map(|(_, it, ..)| self.subject(&it.name, it.module)),
        ));
        let templates =
            offered.into_iter().zip(names).map(|((id, construct, comment, slots), name)| Template {
                name: name.to_string(),
                clips_name: construct.name.clone(),
                documentation: paragraphs(
                    comment,
                    [format!("A fact of the deftemplate {}.", construct.name)],
                ),
                number: id.index(),
                fields: slots
                    .iter()
                    .zip(member_names(slots.iter().map(|slot| &slot.name)))
                    .map(Field::new)
                    .collect(),
            });
        templates.collect()
    }
}

impl Field {
    fn new((slot, name): (&Slot, Ident)) -> Self {
        let mut constraint = slot.constraint.clone();
        // CLIPS lets an address pass `allowed-values`, but no author means it to.
        if Types::ATOM.is_within(constraint.restricted) {
            constraint.types = constraint.types.and(Types::ATOM);
        }
        constraint.drop_empty_types();
        let is_truth = |value: &Constant| matches!(value, Constant::Truth(_));
        let element = match constraint.types {
            Types::INTEGER => Element::Integer,
            Types::FLOAT => Element::Float,
            Types::NUMBER => Element::Number,
            Types::SYMBOL
                if constraint.restricted.has(Kind::Symbol) && constraint.values.iter().all(is_truth) =>
            {
                Element::Boolean
            }
            Types::SYMBOL => Element::Symbol,
            Types::STRING => Element::String,
            _ => Element::Any,
        };
        let default = match &slot.default {
            SlotDefault::Required => FieldDefault::Required,
            SlotDefault::Constant(value) => FieldDefault::Constant(value.clone()),
            SlotDefault::Derived => constraint
                .derived_default(slot.is_multi)
                .map_or(FieldDefault::Computed, FieldDefault::Constant),
            _ => FieldDefault::Computed,
        };
        let documentation = match &slot.constraint.values[..] {
            allowed @ [_, ..] if element != Element::Boolean => {
                format!(
                    "The slot {}, which allows {}.",
                    slot.name,
                    Constant::from_iter(allowed.iter().cloned())
                )
            }
            _ => format!("The slot {}.", slot.name),
        };
        Self { name: name.to_string(), documentation, element, is_multi: slot.is_multi, default }
    }

    pub fn is_required(&self) -> bool {
        self.default == FieldDefault::Required
    }

    pub fn is_computed(&self) -> bool {
        self.default == FieldDefault::Computed
    }
}

/// What an item's author wrote, and then paragraphs of our own.
fn paragraphs(comment: Option<&str>, own: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(comment.map(String::from).into_iter().chain(own)).join("\n\n")
}
