use super::{Dependencies, link};
use crate::check::script::OnError;
use crate::check::tests::checked;
use crate::ir::{CallableId, ExprKind, Id as _};

#[test]
fn no_call_stays_unlinked() {
    let text =
        "(defmethod size ((?x NUMBER)) ?x) (defmethod size ((?x INTEGER)) (call-next-method)) (size 1)";
    let mut program = checked(text, OnError::Fail).program;
    let is_unlinked = |it: &crate::ir::Function| it.body.any(&|expr| matches!(expr, ExprKind::Unlinked(..)));
    assert!(program.functions.iter().any(is_unlinked));
    link(&mut program);
    assert!(!program.functions.iter().any(is_unlinked));
}

#[test]
fn a_change_makes_only_the_callers_stale() {
    let text = "(deffunction a ()) (deffunction b () (a)) (deffunction c ()) (deffunction d () (b) (c))";
    let (mut stale, mut are_messages_stale) = (Vec::new(), false);
    let dependencies = Dependencies::of(&checked(text, OnError::Fail).program);
    dependencies.spread(vec![CallableId::from_index(0)], &mut stale, &mut are_messages_stale);
    assert_eq!((stale, are_messages_stale), (vec![true, true, false, true], false));
}
