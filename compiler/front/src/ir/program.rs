//! A whole checked program: its constructs, and the steps that its top-level forms take.
//!
//! The runtime's `Program` explains stages.

use std::collections::BTreeSet;

use crate::language::Constant;
use crate::language::{ConstructKind, Stages};
use crate::table::Builtin;

use super::{
    Callable, CallableId, Export, Function, FunctionId, Method, MethodBody, MethodId, Table, define_id,
};
use crate::source::Span;

define_id!(
    /// The default is `MAIN`.
    ModuleId,
    DefglobalId,
    VariableId,
    ConstructId,
);

#[derive(Debug, Default)]
pub struct Program {
    pub functions: Table<FunctionId, Function>,
    pub callables: Table<CallableId, Callable>,
    pub methods: Table<MethodId, Method>,
    pub modules: Table<ModuleId, Module>,
    /// Every named construct, in order of definition.
    pub constructs: Table<ConstructId, Construct>,
    pub defglobals: Table<DefglobalId, String>,
    /// The variables that top-level commands bind.
    pub variables: Table<VariableId, String>,
    pub global_definitions: Vec<GlobalDefinition>,
    pub steps: Vec<Step>,
    pub last_stage: u32,
    pub reserved_gensyms: BTreeSet<i64>,
    /// The items that `watch` may be asked to trace.
    pub watched: Watched,
    pub rulebase: crate::ir::rules::Rulebase,
    pub objects: crate::ir::objects::Objects,
    pub gamma: Option<crate::ir::gamma::Tables>,
    /// Whether Rust code uses it through an `Engine`, rather than its running as a binary.
    pub is_library: bool,
    /// Whether the engine takes a host, even if it has no functions yet.
    pub has_host: bool,
    pub host_functions: Vec<String>,
    pub exports: Vec<Export>,
    /// The name of the encoding of input that is not Unicode, if one was chosen.
    pub encoding: Option<&'static str>,
}

impl Program {
    /// Whether it runs code that is known only at run time.
    pub fn has_eval(&self) -> bool {
        self.calls_builtin(|builtin| builtin.feature == Some("eval") || builtin.path.1 == "assert_string")
    }

    /// Whether any code calls a built-in that `test` accepts.
    pub fn calls_builtin(&self, test: impl Fn(Builtin) -> bool) -> bool {
        let bodies =
            self.functions.iter().chain(self.objects.written_handlers()).map(|function| &function.body);
        let overloads = |method: &Method| matches!(method.body, MethodBody::System(builtin) if test(builtin));
        bodies.chain(self.methods.iter().flat_map(Method::code)).any(|code| code.calls_builtin(&test))
            || self.methods.iter().any(overloads)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Global {
    Defglobal(DefglobalId),
    Variable(VariableId),
}

#[derive(Debug)]
pub struct Module {
    pub name: String,
    pub stages: Stages,
}

#[derive(Debug)]
pub struct Construct {
    pub kind: ConstructKind,
    pub name: String,
    pub module: ModuleId,
    pub importers: Vec<ModuleId>,
    pub stages: Stages,
    /// Its index in the table of its kind.
    pub index: usize,
    pub span: Span,
}

#[derive(Debug)]
pub struct Step {
    pub stage: u32,
    pub action: Action,
}

/// The functions here have fixed linkage and no parameters.
#[derive(Clone, Copy, Debug)]
pub enum Action {
    Command(FunctionId),
    /// A top-level statement of Gamma.
    Statement(FunctionId),
    Define(FunctionId),
    /// An index into the global definitions.
    DefineGlobal(usize),
    EnterModule(ModuleId),
    Clear,
}

#[derive(Debug)]
pub struct GlobalDefinition {
    pub global: DefglobalId,
    pub stages: Stages,
    pub initial: Initial,
}

#[derive(Clone, Debug)]
pub enum Initial {
    Constant(Constant),
    /// Has fixed linkage and no parameters.
    Computed(FunctionId),
}

#[derive(Debug, Default)]
pub struct Watched {
    pub everything: bool,
    pub items: BTreeSet<String>,
}

impl Watched {
    pub fn includes(&self, item: &str) -> bool {
        self.everything || self.items.contains(item)
    }
}
