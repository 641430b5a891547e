//! Where the names of CLIPS and of Gamma meet.

use crate::language::ConstructKind;
use crate::table::Builtin;

use super::Checker;
use super::builtins::{find_current, is_system_function, modern_name};
use super::call::Target;
use crate::diagnostic::Diagnostic;
use crate::ir::{
    Arity, Callable, CallableId, Construct, Definition, Export, Expr, Function, FunctionId, Id as _, Passed,
};
use crate::source::Span;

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
        self.target.call(arguments, caller, span)
    }
}

impl Checker<'_> {
    /// Lets every module call a Gamma function, unless CLIPS has a built-in of that name.
    pub fn declare_gamma_function(
        &mut self,
        name: &str,
        span: Span,
        comment: Option<String>,
        gateway: FunctionId,
        arity: Arity,
    ) {
        let callable =
            Callable { comment, ..Callable::foreign(name, Definition::Gamma(gateway, arity), span) };
        let callable = self.program.callables.push(callable);
        if self.program.is_library {
            self.program.exports.push(Export { callable, function: gateway, arity, passed: Passed::ToGamma });
        }
        if !is_system_function(name) && modern_name(name).is_none() {
            self.gamma_functions.insert(name.into(), callable);
        }
    }

    /// Reports a CLIPS function with the name of a Gamma function.
    pub fn refuse_namesake(&mut self, name: &str, span: Span) {
        if let Some(other) = self.clips_function(name) {
            let error = Diagnostic::error(span, format!("`{name}` is defined in both Gamma and CLIPS"));
            let error = error.related(other.span, "the CLIPS function").hint("rename one of them");
            self.report(error);
        }
    }

    /// The function that Gamma code means by a name that is not its own. `_` also stands for `-`.
    pub fn foreign_function(&mut self, name: &str, has_clips: bool) -> Option<Foreign> {
        let spellings = [name, &name.replace('_', "-")];
        let defined = spellings.iter().find_map(|name| {
            let clips = self.clips_function(name).map(|construct| CallableId::from_index(construct.index));
            clips.or_else(|| self.host_functions.get(*name).copied())
        });
        if let Some(callable) = defined {
            return Some(self.foreign(callable));
        }
        let builtin = spellings.into_iter().find_map(find_current).filter(|_| has_clips)?;
        self.program.watched.everything |= builtin == Builtin::Watch;
        Some(Foreign {
            target: Target::Builtin(builtin),
            arity: Arity::of(builtin),
            is_host: false,
            span: None,
        })
    }

    /// Makes a host function of one that is defined nowhere, if the host takes those.
    pub fn leave_to_host(&mut self, name: &str, span: Span) -> Option<Foreign> {
        let callable = self.undefined_are_host.then(|| self.declare_host_function(name, span))?;
        Some(self.foreign(callable))
    }

    fn foreign(&self, id: CallableId) -> Foreign {
        let callable = &self.program.callables[id];
        let is_host = matches!(callable.definition(), Definition::Host(_));
        Foreign {
            target: Target::Callable(id),
            arity: callable.widest_arity(),
            is_host,
            span: (!is_host).then_some(callable.span),
        }
    }

    /// Gamma has no modules, and sees the function of the first that has one.
    fn clips_function(&self, name: &str) -> Option<&Construct> {
        let kinds = [ConstructKind::Deffunction, ConstructKind::Defgeneric];
        self.namespace
            .modules
            .keys()
            .find_map(|&module| kinds.iter().find_map(|&kind| self.find_in(module, kind, name)))
    }
}
