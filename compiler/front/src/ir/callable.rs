//! The functions that a program calls by name, and the methods of generic ones.

use crate::language::{Stages, Types};
use crate::table::Builtin;

use super::{Arity, Expr, Function, FunctionId, LocalId, ModuleId, Written, define_id};
use crate::source::Span;

define_id!(CallableId, MethodId);

/// A deffunction, a generic function, or a function of Gamma or of the host.
#[derive(Clone, Debug)]
pub struct Callable {
    pub name: String,
    pub module: ModuleId,
    pub comment: Option<String>,
    pub span: Span,
    /// What it means from stage to stage. Never empty, and the last is the one that holds now.
    pub versions: Vec<Version>,
    /// A function with fixed linkage that takes a list of arguments, if the program calls functions by name.
    pub entry: Option<FunctionId>,
}

impl Callable {
    /// One that has no meaning yet.
    pub fn new(name: &str, module: ModuleId, span: Span) -> Self {
        Self { name: name.into(), module, comment: None, span, versions: Vec::new(), entry: None }
    }

    /// A function of Gamma or of the host, which belongs to `MAIN` and means the same in every stage.
    pub fn foreign(name: &str, definition: Definition, span: Span) -> Self {
        let versions = vec![Version { stages: Stages::ALL, definition }];
        Self { versions, ..Self::new(name, ModuleId::default(), span) }
    }

    pub fn definition(&self) -> &Definition {
        &self.versions[self.versions.len() - 1].definition
    }

    /// The methods of all its versions.
    pub fn methods(&self) -> impl Iterator<Item = MethodId> {
        self.versions.iter().flat_map(|version| version.definition.methods()).copied()
    }

    /// The arity that holds in every stage, or else any.
    pub fn widest_arity(&self) -> Arity {
        let arity = self.definition().arity();
        if self.versions.iter().all(|version| version.definition.arity() == arity) {
            arity
        } else {
            Arity::ANY
        }
    }
}

/// A function as a library's engine offers it.
#[derive(Clone, Debug)]
pub struct Export {
    pub callable: CallableId,
    pub function: FunctionId,
    pub arity: Arity,
    pub passed: Passed,
}

/// How an export's function takes the arguments.
#[derive(Clone, Copy, Debug)]
pub enum Passed {
    /// As a deffunction does, with any wildcard as one multifield.
    AsParameters,
    InOneList,
    /// As the gateway to a Gamma function does.
    ToGamma,
}

#[derive(Clone, Debug)]
pub struct Version {
    pub stages: Stages,
    pub definition: Definition,
}

#[derive(Clone, Debug)]
pub enum Definition {
    /// If there is no maximum, the function's last parameter takes the other arguments as one multifield.
    Deffunction(FunctionId, Arity),
    /// Methods in order of precedence.
    Generic(Vec<MethodId>),
    /// An index into the host functions.
    Host(usize),
    /// The gateway to a Gamma function. It takes void for an argument that is left out, and a catch-all as one value.
    Gamma(FunctionId, Arity),
}

impl Definition {
    pub fn is_generic(&self) -> bool {
        matches!(self, Self::Generic(_))
    }

    pub fn arity(&self) -> Arity {
        if let Self::Deffunction(_, arity) | Self::Gamma(_, arity) = self { *arity } else { Arity::ANY }
    }

    pub fn methods(&self) -> &[MethodId] {
        if let Self::Generic(methods) = self { methods } else { &[] }
    }
}

#[derive(Clone, Debug)]
pub struct Method {
    /// The number that `list-defmethods` shows.
    pub index: i64,
    pub arity: Arity,
    /// One for each regular parameter, and then the wildcard's.
    pub restrictions: Vec<Restriction>,
    pub body: MethodBody,
    /// Tells whether the method applies to a list of arguments, if the program previews calls.
    pub applies: Option<FunctionId>,
    pub written: Written,
}

impl Method {
    /// `None` for the built-in.
    pub fn function(&self) -> Option<&Function> {
        if let MethodBody::User(function) = &self.body { Some(function) } else { None }
    }

    /// Its queries and its actions.
    pub fn code(&self) -> impl Iterator<Item = &Expr> {
        let queries = self.restrictions.iter().filter_map(|restriction| restriction.query.as_ref());
        queries.map(|query| &query.condition).chain(self.function().map(|function| &function.body))
    }
}

#[derive(Clone, Debug)]
pub enum MethodBody {
    /// The built-in that the generic function overloads.
    System(Builtin),
    /// Its parameters are like a deffunction's. The linker copies it for each way in which it is called.
    User(Box<Function>),
}

#[derive(Clone, Debug)]
pub struct Restriction {
    /// An argument must belong to one of these, unless there are none.
    pub classes: Vec<Class>,
    pub query: Option<Query>,
}

#[derive(Clone, Debug)]
pub struct Query {
    /// Uses the locals of the method's function.
    pub condition: Expr,
    pub current_argument: LocalId,
    /// Its words, with its parameters numbered, since their names do not tell two methods apart.
    pub shape: Vec<String>,
    pub span: Span,
}

/// A class that a method can restrict a parameter to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Class {
    pub name: String,
    /// Its index among all classes.
    pub number: usize,
    /// All the classes above it.
    pub superclasses: Vec<String>,
    /// The kinds of value that belong to it. For an instance, its own class decides instead.
    pub types: Types,
}
