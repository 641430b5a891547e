//! The parameters of deffunctions, methods and message handlers. A wildcard is one that `is_multi`.

use super::Body;
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Arity, LocalId, Type};
use crate::syntax::tree::Variable;

/// Refuses a list in which a name stands twice, or anything follows the wildcard.
pub(super) fn check_parameters(list: &[Variable<'_>]) -> Checked<Arity> {
    for (at, Variable { name, .. }) in list.iter().enumerate() {
        if let Some(wildcard) = list[..at].last().filter(|last| last.is_multi) {
            let error = Diagnostic::error(name.span, "no parameter can follow the wildcard").code("PRCCODE8");
            return Err(error.hint(format!("move `$?{}` to the end", wildcard.name.text)).into());
        }
        if let Some(first) = list[..at].iter().find(|other| other.name.text == name.text) {
            let error = Diagnostic::error(name.span, format!("two parameters are named `?{}`", name.text));
            return Err(error
                .code("PRCCODE7")
                .related(first.name.span, "the first")
                .hint("rename one")
                .into());
        }
    }
    let has_wildcard = list.last().is_some_and(|last| last.is_multi);
    Ok(Arity::new(list.len() - usize::from(has_wildcard), has_wildcard))
}

pub(super) fn declare_parameters(body: &mut Body<'_>, list: &[Variable<'_>]) -> Vec<LocalId> {
    let ty = |parameter: &Variable<'_>| if parameter.is_multi { Type::MULTIFIELD } else { Type::VALUE };
    list.iter().map(|parameter| body.parameter(parameter.name.text, ty(parameter))).collect()
}
