//! `deffunction`, and what it shares with generic functions.

use crate::language::ConstructKind;
use crate::table::{CONSTRUCTS, NEW_SINCE_630};

use super::builtins::{is_system_function, modern_name};
use super::{Body, Checker, Name, Parameter, Place};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Arity, Callable, CallableId, Definition, Function, Id as _};
use crate::syntax::Cursor;

pub(super) const USAGE: &str = "`(deffunction NAME (?PARAMETER ... $?WILDCARD) ACTION ...)`";

impl Checker<'_> {
    pub(super) fn deffunction(&mut self, mut cursor: Cursor<'_>) -> Checked<()> {
        let name = self.construct_name(&mut cursor)?;
        let comment = self.comment(&mut cursor);
        self.check_deffunction_name(name)?;
        let parameters = Parameter::read_list(&mut cursor);

        // It is declared before its body is read, so that it can call itself; and even if
        // its parameters are wrong, so that its callers add no errors of their own.
        let arity = parameters.as_deref().map_or(Arity::ANY, Parameter::arity);
        let id = self.program.functions.push(Function::new(name.text, name.span));
        let callable = self.declare_callable(ConstructKind::Deffunction, name)?;
        self.redefine(callable, Definition::Deffunction(id, arity));
        self.program.callables[callable].comment.clone_from(&comment);

        let mut body =
            Body::new(self, Place::Function, name.text, format!("deffunction {}", name.text), name.span);
        for parameter in parameters? {
            body.parameter(parameter.name.text, parameter.ty());
        }
        let actions = body.actions(cursor.rest(), cursor.span);
        let function = body.finish(actions);
        self.program.functions[id] = Function { comment, ..function };
        Ok(())
    }

    fn check_deffunction_name(&mut self, name: Name<'_>) -> Checked<()> {
        refuse_keyword(name, "DFFNXPSR1")?;
        if let Some(generic) = self.find(ConstructKind::Defgeneric, name.text) {
            let error =
                Diagnostic::error(name.span, format!("`{}` is already a generic function", name.text));
            let error = error.code("DFFNXPSR3").related(generic.span, "defined here");
            return Err(error.hint("add a `defmethod` to it, or choose another name").into());
        }
        if is_system_function(name.text) && !self.yields_to_program(name) {
            let error = Diagnostic::error(name.span, format!("`{}` is a built-in function", name.text));
            return Err(error
                .code("DFFNXPSR2")
                .hint("choose another name, or overload it with `defmethod`")
                .into());
        }
        Ok(())
    }

    /// Whether a built-in gives way to the program's own function of that name, as it would in some version of CLIPS.
    pub(super) fn yields_to_program(&mut self, name: Name<'_>) -> bool {
        let is_new = NEW_SINCE_630.contains(&name.text);
        if is_new && self.find_callable(name.text).is_none() {
            let warning = Diagnostic::warning(
                name.span,
                format!("this hides `{}`, a built-in since CLIPS 6.4", name.text),
            );
            self.report(warning.hint("rename it, and CLIPS 6.4 will load the program too"));
        }
        is_new || modern_name(name.text).is_some()
    }

    /// The function of this name in the current module, which is added if it is new.
    pub(super) fn declare_callable(&mut self, kind: ConstructKind, name: Name<'_>) -> Checked<CallableId> {
        let module = self.current_module();
        let earlier = self.find_in(module, kind, name.text).map(|construct| construct.index);
        let index = earlier.unwrap_or(self.program.callables.len());
        if earlier.is_none() || kind == ConstructKind::Deffunction {
            self.define(kind, name, index)?;
        }
        if earlier.is_none() {
            self.program.callables.push(Callable::new(name.text, module, name.span));
        }
        Ok(CallableId::from_index(index))
    }

    pub fn find_callable(&self, name: &str) -> Option<CallableId> {
        let found = self
            .find(ConstructKind::Defgeneric, name)
            .or_else(|| self.find(ConstructKind::Deffunction, name));
        found
            .map(|construct| CallableId::from_index(construct.index))
            .or_else(|| self.gamma_functions.get(name).or_else(|| self.host_functions.get(name)).copied())
    }
}

pub(super) fn refuse_keyword(name: Name<'_>, code: &'static str) -> Checked<()> {
    if !CONSTRUCTS.contains(&name.text) {
        return Ok(());
    }
    let error = Diagnostic::error(name.span, format!("`{}` is the keyword of a construct", name.text));
    Err(error.code(code).hint("choose another name").into())
}
