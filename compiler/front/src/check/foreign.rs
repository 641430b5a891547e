//! The functions that CLIPS code calls and does not define: the host's, and Gamma's.

use std::collections::HashMap;

use super::Checker;
use super::builtins::{find_current, is_system_function, modern_name};
use super::call::Target;
use crate::diagnostic::Diagnostic;
use crate::ir::{
    Arity, Callable, CallableId, Construct, Definition, Export, Expr, Function, FunctionId, Host, Id as _,
    ModuleId, Passed, Program, Written,
};
use crate::language::{ConstructKind, Stages};
use crate::source::Span;
use crate::table::Builtin;

#[derive(Default)]
pub struct ForeignFunctions {
    host: HashMap<String, CallableId>,
    gamma: HashMap<String, CallableId>,
    /// Whether any function that is called but nowhere defined is the host's.
    pub takes_undefined: bool,
}

impl ForeignFunctions {
    pub fn find(&self, name: &str) -> Option<CallableId> {
        self.gamma.get(name).or_else(|| self.host.get(name)).copied()
    }

    /// Forgets what a form that was taken back had added.
    pub fn forget_missing(&mut self, program: &Program) {
        self.host.retain(|_, callable| callable.index() < program.callables.len());
    }
}

pub(super) fn add_host(checker: &mut Checker, host: &Host) {
    checker.program.is_library = true;
    checker.program.has_host = host.takes_undefined || !host.functions.is_empty();
    checker.foreign.takes_undefined = host.takes_undefined;
    for name in &host.functions {
        declare_host_function(checker, name, Span::default());
    }
}

pub(super) fn declare_host_function(checker: &mut Checker, name: &str, span: Span) -> CallableId {
    let program = &mut checker.program;
    *checker.foreign.host.entry(name.into()).or_insert_with(|| {
        program.host_functions.push(name.into());
        program.callables.push(Callable::foreign(
            name,
            Definition::Host(program.host_functions.len() - 1),
            span,
        ))
    })
}

/// To `eval` and `funcall`, a host or Gamma function is a deffunction that every module imports.
pub(super) fn catalogue_foreign_functions(checker: &mut Checker) {
    let mut functions: Vec<_> = checker.foreign.host.iter().chain(&checker.foreign.gamma).collect();
    functions.sort_by_key(|(_, callable)| **callable);
    for (name, callable) in functions {
        checker.program.constructs.push(Construct {
            kind: ConstructKind::Deffunction,
            name: name.clone(),
            module: ModuleId::default(),
            importers: checker.program.modules.ids().skip(1).collect(),
            stages: Stages::ALL,
            index: callable.index(),
            span: Span::default(),
            written: Written::default(),
        });
    }
}

/// A function of CLIPS or of the host, as Gamma code calls it.
#[derive(Clone, Copy)]
pub struct Foreign {
    target: Target,
    pub arity: Arity,
    pub is_host: bool,
    /// Where the program defines it.
    pub span: Option<Span>,
}

impl Foreign {
    /// The number of arguments, unless one is spread, must be right.
    pub fn call(self, arguments: Vec<Expr>, caller: &mut Function, span: Span) -> Expr {
        self.target.apply(arguments, caller, span)
    }
}

/// Lets every module call a Gamma function, unless CLIPS has a built-in of that name.
pub fn declare_gamma_function(
    checker: &mut Checker,
    name: &str,
    span: Span,
    comment: Option<String>,
    gateway: FunctionId,
    arity: Arity,
) {
    let callable = Callable { comment, ..Callable::foreign(name, Definition::Gamma(gateway, arity), span) };
    let callable = checker.program.callables.push(callable);
    if checker.program.is_library {
        checker.program.exports.push(Export { callable, function: gateway, arity, passed: Passed::ToGamma });
    }
    if !is_system_function(name) && modern_name(name).is_none() {
        checker.foreign.gamma.insert(name.into(), callable);
    }
}

/// Reports a CLIPS function with the name of a Gamma function.
pub fn refuse_namesake(checker: &mut Checker, name: &str, span: Span) {
    if let Some(other) = clips_function(checker, name) {
        let error = Diagnostic::error(span, format!("`{name}` is defined in both Gamma and CLIPS"));
        let error = error.related(other.span, "the CLIPS function").hint("rename one of them");
        checker.report(error);
    }
}

/// The function that Gamma code means by a name that is not its own. `_` also stands for `-`.
pub fn foreign_function(checker: &mut Checker, name: &str, has_clips: bool) -> Option<Foreign> {
    let spellings = [name, &name.replace('_', "-")];
    let defined = spellings.iter().find_map(|name| {
        let clips = clips_function(checker, name).map(|construct| CallableId::from_index(construct.index));
        clips.or_else(|| checker.foreign.host.get(*name).copied())
    });
    if let Some(callable) = defined {
        return Some(foreign(checker, callable));
    }
    let builtin = spellings.into_iter().find_map(find_current).filter(|_| has_clips)?;
    checker.program.watched.everything |= builtin == Builtin::Watch;
    Some(Foreign { target: Target::Builtin(builtin), arity: Arity::of(builtin), is_host: false, span: None })
}

/// Makes a host function of one that is defined nowhere, if the host takes those.
pub fn leave_to_host(checker: &mut Checker, name: &str, span: Span) -> Option<Foreign> {
    let callable = checker.foreign.takes_undefined.then(|| declare_host_function(checker, name, span))?;
    Some(foreign(checker, callable))
}

fn foreign(checker: &Checker, id: CallableId) -> Foreign {
    let callable = &checker.program.callables[id];
    let is_host = matches!(callable.definition(), Definition::Host(_));
    Foreign {
        target: Target::Callable(id),
        arity: callable.widest_arity(),
        is_host,
        span: (!is_host).then_some(callable.span),
    }
}

/// Gamma has no modules, and sees the function of the first that has one.
fn clips_function<'c>(checker: &'c Checker, name: &str) -> Option<&'c Construct> {
    let kinds = [ConstructKind::Deffunction, ConstructKind::Defgeneric];
    let program = &checker.program;
    program
        .live_modules()
        .find_map(|module| kinds.iter().find_map(|&kind| Some(program.find_in(module, kind, name)?.1)))
}
