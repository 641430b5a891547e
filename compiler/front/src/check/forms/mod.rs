//! The functions that have a syntax of their own.

mod by_name;
mod control;
mod loops;
mod methods;

pub use loops::loop_body;

use super::Body;
use crate::diagnostic::Checked;
use crate::ir::Expr;
use crate::source::Span;
use crate::syntax::{Cursor, Node};

type Lower = fn(&mut Body<'_, '_>, Cursor<'_>) -> Checked<Expr>;

/// Lowers a special form, or gives `None` for a call that is to be treated as an ordinary one.
pub(super) fn lower(
    body: &mut Body<'_, '_>,
    name: &str,
    items: &[Node],
    span: Span,
) -> Option<Checked<Expr>> {
    if let Some(lowered) = crate::check::objects::lower(body, name, items, span) {
        return Some(lowered);
    }
    let (lower, usage): (Lower, _) = match name {
        "bind" => (control::bind, "`(bind ?VARIABLE VALUE ...)`"),
        "if" => (control::if_then_else, "`(if CONDITION then ACTION ... else ACTION ...)`"),
        "switch" => {
            (control::switch, "`(switch VALUE (case VALUE then ACTION ...) ... (default ACTION ...))`")
        }
        "progn" => (control::progn, "`(progn ACTION ...)`"),
        "return" => (control::return_value, "`(return VALUE)` or `(return)`"),
        "try" => (control::try_catch, "`(try ACTION ... catch ACTION ...)`"),
        "timer" => (control::timer, "`(timer ACTION ...)`"),
        "with-open-file" => (control::with_open_file, "`(with-open-file (PATH NAME MODE) ACTION ...)`"),
        "expand$" => (control::misplaced_expansion, "`(FUNCTION (expand$ MULTIFIELD))`"),
        "while" => (loops::while_loop, "`(while CONDITION do ACTION ...)`"),
        "loop-for-count" => {
            (loops::loop_for_count, "`(loop-for-count (?VARIABLE FIRST LAST) do ACTION ...)`")
        }
        "foreach" => (loops::foreach, "`(foreach ?VARIABLE MULTIFIELD ACTION ...)`"),
        "progn$" => (loops::progn_fields, "`(progn$ (?VARIABLE MULTIFIELD) ACTION ...)`"),
        "break" => (loops::break_loop, "`(break)`"),
        "call-next-method" => (methods::call_next, "`(call-next-method)`"),
        "next-methodp" => (methods::has_next, "`(next-methodp)`"),
        "override-next-method" => (methods::override_next, "`(override-next-method ARGUMENT ...)`"),
        "call-specific-method" => {
            (methods::call_specific, "`(call-specific-method NAME INDEX ARGUMENT ...)`")
        }
        "eval" => return by_name::eval(body, items).map(Ok),
        "funcall" => return by_name::funcall(body, items, span).map(Ok),
        "sort" => return by_name::sort(body, items, span).map(Ok),
        _ => return crate::check::rules::lower(body, name, items, span),
    };
    Some(lower(body, Cursor::new(items, span, usage)))
}

/// Lowers the next item as a single operand.
pub fn operand(body: &mut Body<'_, '_>, cursor: &mut Cursor<'_>, what: &str) -> Checked<Expr> {
    let node = cursor.item(what).map_err(|error| error.code("EXPRNPSR2"))?;
    Ok(body.whole(node, Body::operand))
}
