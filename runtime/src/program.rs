//! The constant description of a compiled program.
//!
//! A script may redefine a construct between two commands. Its steps are therefore numbered in
//! *stages*, and each definition says in which stages it holds.

pub use clp_front::language::{ConstructKind, Stages};

use crate::context::Context;
use crate::io::Charset;
use crate::{Multifield, Result, Value};

/// Compiled code that takes no arguments.
pub type Thunk = fn(&mut Context) -> Result<Value>;

/// Compiled code that takes a list of arguments, and checks their number itself.
/// Unlike any other multifield, the list may hold multifields.
pub type Callable = fn(&Multifield, &mut Context) -> Result<Value>;

pub struct Program {
    /// What the top-level forms do, in order.
    pub steps: &'static [Step],
    /// The stage that holds once every step has run.
    pub last_stage: u32,
    /// Indexed by module number. `MAIN` is the first.
    pub modules: &'static [Module],
    /// The names of the defglobals and of the top-level variables, indexed by [`Global`].
    pub globals: &'static [&'static str],
    /// How many of `globals` are defglobals. The top-level variables follow them.
    pub defglobal_count: usize,
    /// In the order in which `reset` applies them.
    pub global_definitions: &'static [GlobalDefinition],
    /// In order of definition. Empty unless the program looks constructs up by name.
    pub constructs: &'static [Construct<'static>],
    /// Empty unless the program calls functions by name.
    pub functions: &'static [Function],
    /// Empty unless the program looks constructs up by name.
    pub generics: &'static [Generic],
    /// The numbers `N` for which the source holds a symbol `genN`, which `gensym*` must avoid.
    pub reserved_gensyms: &'static [i64],
    /// Unoptimised code has larger frames, and is allowed more stack.
    pub is_debug_build: bool,
    /// Whether rules leave out work where nobody can tell.
    pub takes_shortcuts: bool,
    /// How input that is not Unicode is read.
    pub charset: Charset,
    /// Only an open program has one.
    #[cfg(feature = "eval")]
    pub source: Option<&'static crate::interpreter::Source>,
    #[cfg(feature = "rules")]
    pub rulebase: &'static crate::rules::shape::Rulebase,
    #[cfg(feature = "objects")]
    pub model: &'static crate::objects::model::Model,
    #[cfg(feature = "gamma")]
    pub gamma: crate::gamma::Tables,
}

impl Program {
    /// The path and text of each file that was compiled, and that the program may still look for.
    pub(crate) fn compiled_files(&self) -> Vec<(&'static str, &'static str)> {
        #[cfg(feature = "eval")]
        if let Some(source) = self.source {
            return source.paths.iter().map(|&(path, file)| (path, source.files[file].1)).collect();
        }
        Vec::new()
    }

    pub const EMPTY: Self = Self {
        steps: &[],
        last_stage: 0,
        modules: &[Module { name: "MAIN", stages: Stages::ALL }],
        globals: &[],
        defglobal_count: 0,
        global_definitions: &[],
        constructs: &[],
        functions: &[],
        generics: &[],
        reserved_gensyms: &[],
        is_debug_build: false,
        takes_shortcuts: true,
        charset: Charset::WINDOWS_1252,
        #[cfg(feature = "eval")]
        source: None,
        #[cfg(feature = "rules")]
        rulebase: &crate::rules::shape::Rulebase::EMPTY,
        #[cfg(feature = "objects")]
        model: &crate::objects::model::Model::EMPTY,
        #[cfg(feature = "gamma")]
        gamma: crate::gamma::Tables::EMPTY,
    };
}

pub struct Step {
    pub stage: u32,
    pub action: Action,
}

#[derive(Clone)]
pub enum Action {
    /// A top-level command, whose value `--print-results` shows.
    Command(Thunk),
    /// A top-level statement of Gamma. An error in it ends a binary.
    #[cfg(feature = "gamma")]
    Statement(Thunk),
    /// What a construct does on being defined.
    Define(Thunk),
    /// Gives a defglobal its first value. The number is an index into `global_definitions`.
    DefineGlobal(usize),
    /// Defining a construct makes its module the current one.
    EnterModule(u32),
    Clear,
    /// A line that the command before may read, and the values that the prompt shows for it if it does not.
    Answer(&'static str, &'static [Value]),
    /// The steps up to the matching `End` run when the command before loads this path, or builds this text.
    Begin(&'static str),
    End,
    /// Reports a form of a foreseen load, with this code and message.
    Refuse(&'static str, &'static str),
    /// The rest of the script is read at run time.
    ReadRest,
}

pub struct Module {
    pub name: &'static str,
    pub stages: Stages,
}

/// A defglobal, or a variable bound by a top-level command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Global(pub usize);

pub struct GlobalDefinition {
    pub global: Global,
    pub stages: Stages,
    pub initial: Initial,
}

#[derive(Clone)]
pub enum Initial {
    Constant(Value),
    Computed(Thunk),
    /// The number of a function of the IR.
    #[cfg(feature = "eval")]
    Interpreted(u32),
}

/// A named construct, for looking up and listing.
#[derive(Clone, Copy)]
pub struct Construct<'a> {
    pub kind: ConstructKind,
    pub name: &'a str,
    pub module: u32,
    /// The other modules that import it.
    pub importers: &'a [u32],
    pub stages: Stages,
    /// Its number among the constructs of its kind. Deffunctions and defgenerics are numbered together.
    pub index: usize,
}

impl<'a> Construct<'a> {
    /// One that `MAIN` has to itself in every stage.
    pub const fn new(kind: ConstructKind, name: &'a str, index: usize) -> Self {
        Self { kind, name, module: 0, importers: &[], stages: Stages::ALL, index }
    }

    pub const fn in_module(self, module: u32, importers: &'a [u32]) -> Self {
        Self { module, importers, ..self }
    }

    pub const fn during(self, stages: Stages) -> Self {
        Self { stages, ..self }
    }
}

/// A deffunction or generic function that can be called by name. Indexed by [`Construct::index`].
pub struct Function {
    pub call: Callable,
    pub min_arguments: usize,
    pub max_arguments: Option<usize>,
}

/// The methods that a generic function has in some stages, in order of precedence.
pub struct Generic {
    /// Its [`Construct::index`].
    pub index: usize,
    pub stages: Stages,
    pub methods: &'static [Method],
}

pub struct Method {
    /// The number that `call-specific-method` knows it by.
    pub index: i64,
    /// Whether it stands for the built-in that the generic function overloads.
    pub is_system: bool,
    pub min_arguments: usize,
    pub max_arguments: Option<usize>,
    /// The classes that each parameter allows. If there is no maximum, the last are the wildcard's.
    pub classes: &'static [&'static [&'static str]],
    /// The parameters that have a query, counted from zero.
    pub queries: &'static [usize],
    /// Tells whether the method applies to the arguments. Only for programs that use `preview-generic`.
    pub applies: Option<Callable>,
}

impl Method {
    /// One that takes an argument for each parameter.
    pub const fn new(index: i64, classes: &'static [&'static [&'static str]]) -> Self {
        let (min_arguments, max_arguments) = (classes.len(), Some(classes.len()));
        Self { index, is_system: false, min_arguments, max_arguments, classes, queries: &[], applies: None }
    }

    pub const fn taking(self, min_arguments: usize, max_arguments: Option<usize>) -> Self {
        Self { min_arguments, max_arguments, ..self }
    }

    pub const fn system(self) -> Self {
        Self { is_system: true, ..self }
    }

    pub const fn with_queries(self, queries: &'static [usize]) -> Self {
        Self { queries, ..self }
    }

    pub const fn previewed_by(self, applies: Callable) -> Self {
        Self { applies: Some(applies), ..self }
    }
}
