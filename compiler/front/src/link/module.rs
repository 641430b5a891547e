//! A function, method or handler runs in its own module, and then its caller's is current again.
//!
//! Little code can tell, and only that pays for the change.

use crate::table::Builtin;
use crate::table::Effect;

use crate::ir::{Callable, Definition, Expr, Function, Id as _, ModuleId, Program};

/// The built-ins that show or change the current module.
const MODULE_FUNCTIONS: [Builtin; 6] = [
    Builtin::GetCurrentModule,
    Builtin::SetCurrentModule,
    Builtin::Focus,
    Builtin::PopFocus,
    Builtin::Reset,
    Builtin::Run,
];

/// Whether some code, not yet linked, can tell which module it runs in.
pub(super) fn depends_on_module(code: &Expr, program: &Program) -> bool {
    (program.modules.len() > 1 || program.is_open)
        && code
            .calls_builtin(|builtin| builtin.effect >= Effect::Names || MODULE_FUNCTIONS.contains(&builtin))
}

/// The same for any definition of a deffunction. A generic function stays in its caller's module until a method is chosen.
pub(super) fn needs_module(callable: &Callable, program: &Program) -> bool {
    callable.versions.iter().any(|version| match version.definition {
        Definition::Deffunction(function, _) => depends_on_module(&program.functions[function].body, program),
        Definition::Generic(_) | Definition::Host(_) | Definition::Gamma(..) => false,
    })
}

/// Makes a module the current one for the length of a call.
pub(super) fn in_module(module: ModuleId, call: Expr, caller: &mut Function) -> Expr {
    let span = call.span;
    let enter = |module| Expr::builtin(Builtin::EnterModule, [module], span);
    let [outer, result] = ["caller-module", "result"].map(|name| caller.add_local(name));
    Expr::set(outer, enter(Expr::index(module.index(), span)))
        .then(call.finally(enter(Expr::local(outer, span)), result))
}
