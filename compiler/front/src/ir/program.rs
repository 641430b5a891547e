//! A whole checked program: its constructs, and the steps that its top-level forms take.
//!
//! The runtime's `Program` explains stages.

use std::collections::BTreeSet;

use super::{
    Callable, CallableId, Construct, ConstructId, Export, Expr, Function, FunctionId, Method, MethodBody,
    MethodId, Module, ModuleId, Names, Table, Transaction, define_id,
};
use crate::ir::Id as _;
use crate::language::{Constant, Stages};
use crate::source::{FileId, Span};
use crate::syntax::Entry;
use crate::table::{Builtin, Effect};

define_id!(DefglobalId, VariableId, GlobalDefinitionId);

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub functions: Table<FunctionId, Function>,
    pub callables: Table<CallableId, Callable>,
    pub methods: Table<MethodId, Method>,
    pub modules: Table<ModuleId, Module>,
    /// Every named construct, in order of definition.
    pub constructs: Table<ConstructId, Construct>,
    pub names: Names,
    pub defglobals: Table<DefglobalId, String>,
    /// The variables that top-level commands bind.
    pub variables: Table<VariableId, String>,
    pub global_definitions: Table<GlobalDefinitionId, GlobalDefinition>,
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
    pub has_prompt: bool,
    /// Whether its rules do all the work that CLIPS does.
    pub forgoes_shortcuts: bool,
    /// Whether constructs can be added and removed while it runs. It then carries its source.
    pub is_open: bool,
    pub carried: Carried,
    /// The commands whose every load the compiler is sure of.
    pub foreseen_commands: BTreeSet<Span>,
    pub host_functions: Vec<String>,
    pub exports: Vec<Export>,
    /// The name of the encoding of input that is not Unicode, if one was chosen.
    pub encoding: Option<&'static str>,
}

/// What an open program needs, besides its files, to check itself again.
#[derive(Clone, Debug, Default)]
pub struct Carried {
    pub script: Vec<Entry>,
    /// Each path by which a file is foreseen to be opened or loaded.
    pub paths: Vec<(String, FileId)>,
    pub takes_undefined: bool,
}

impl Program {
    /// Whether it runs code that is known only at run time.
    pub fn has_eval(&self) -> bool {
        self.is_open || self.calls_builtin(|builtin| builtin.feature == Some("eval") || builtin.reads_code())
    }

    /// Whether it, or its host, calls functions by names that are known only at run time.
    pub fn calls_by_name(&self) -> bool {
        self.is_library || self.has_eval()
    }

    /// Whether any code calls a built-in that `test` accepts.
    pub fn calls_builtin(&self, test: impl Fn(Builtin) -> bool) -> bool {
        let overloads = |method: &Method| matches!(method.body, MethodBody::System(builtin) if test(builtin));
        self.code().any(|code| code.calls_builtin(&test)) || self.methods.iter().any(overloads)
    }

    /// Each call that needs the program's source at run time.
    pub fn edits(&self) -> impl Iterator<Item = (Builtin, Span)> {
        let mut edits = Vec::new();
        self.code().for_each(|code| {
            code.walk(&mut |expr| {
                edits.extend(
                    expr.kind.builtin().filter(|it| it.effect == Effect::Edits).map(|it| (it, expr.span)),
                )
            });
        });
        edits.into_iter()
    }

    /// Those that are not sure to do just what the compiler has foreseen.
    pub fn unforeseen_edits(&self) -> impl Iterator<Item = (Builtin, Span)> {
        let is_foreseen = |site: Span| {
            let end = Span::new(site.file, site.range().end..site.range().end);
            self.foreseen_commands
                .range(..end)
                .next_back()
                .is_some_and(|it| it.file == site.file && it.range().end >= site.range().end)
        };
        self.edits().filter(move |&(builtin, site)| !(builtin.is_load() && is_foreseen(site)))
    }

    fn code(&self) -> impl Iterator<Item = &Expr> {
        let bodies =
            self.functions.iter().chain(self.objects.written_handlers()).map(|function| &function.body);
        bodies.chain(self.methods.iter().flat_map(Method::code))
    }

    /// Those but `constructs`, which has an index to keep in step.
    fn tables(&mut self) -> [&mut dyn Transaction; 13] {
        let (rules, objects) = (&mut self.rulebase, &mut self.objects);
        [
            &mut self.functions,
            &mut self.callables,
            &mut self.methods,
            &mut self.modules,
            &mut self.defglobals,
            &mut self.variables,
            &mut self.global_definitions,
            &mut rules.templates,
            &mut rules.rules,
            &mut objects.classes,
            &mut objects.slots,
            &mut objects.handlers,
            &mut objects.messages,
        ]
    }

    /// Of the lists that only ever grow, and so need no journal.
    pub(crate) fn lengths(&self) -> [usize; 5] {
        let (rules, objects) = (&self.rulebase, &self.objects);
        [
            self.steps.len(),
            self.host_functions.len(),
            rules.deffacts.len(),
            rules.audiences.len(),
            objects.definstances.len(),
        ]
    }

    pub(crate) fn truncate(
        &mut self,
        [steps, host_functions, deffacts, audiences, definstances]: [usize; 5],
    ) {
        let (rules, objects) = (&mut self.rulebase, &mut self.objects);
        self.steps.truncate(steps);
        self.host_functions.truncate(host_functions);
        rules.deffacts.truncate(deffacts);
        rules.audiences.truncate(audiences);
        rules.object_template.take_if(|it| it.index() >= rules.templates.len());
        objects.definstances.truncate(definstances);
        objects.message_ids.retain(|_, it| it.index() < objects.messages.len());
    }
}

impl Transaction for Program {
    fn begin(&mut self) {
        self.constructs.begin();
        self.tables().into_iter().for_each(Transaction::begin);
    }

    fn end(&mut self, keeps: bool) {
        self.names.end(&mut self.constructs, keeps);
        self.tables().into_iter().for_each(|table| table.end(keeps));
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Global {
    Defglobal(DefglobalId),
    Variable(VariableId),
}

#[derive(Clone, Debug)]
pub struct Step {
    pub stage: u32,
    pub action: Action,
}

/// The functions here have fixed linkage and no parameters.
#[derive(Clone, Debug)]
pub enum Action {
    Command(FunctionId),
    /// A top-level statement of Gamma.
    Statement(FunctionId),
    Define(FunctionId),
    /// An index into the global definitions.
    DefineGlobal(usize),
    EnterModule(ModuleId),
    Clear,
    /// A line that the command before may read. If it does not, the prompt would show these values.
    Answer {
        line: String,
        values: Vec<Constant>,
    },
    /// The steps up to the matching `End` run when the command before loads this path, or builds this text.
    Begin(String),
    End,
    /// Reports a form of a foreseen load, with this code and message.
    Refuse(&'static str, String),
    /// The rest of the script is read at run time.
    ReadRest,
}

#[derive(Clone, Debug)]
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

#[derive(Clone, Debug, Default)]
pub struct Watched {
    pub everything: bool,
    pub items: BTreeSet<String>,
}

impl Watched {
    /// All calls are counted if any is traced, for the depth that a trace shows.
    pub fn traces_calls(&self) -> bool {
        ["deffunctions", "generic-functions", "methods", "messages", "message-handlers"]
            .iter()
            .any(|item| self.includes(item))
    }

    pub fn includes(&self, item: &str) -> bool {
        self.everything || self.items.contains(item)
    }
}
