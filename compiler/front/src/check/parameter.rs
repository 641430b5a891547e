//! The parameters of deffunctions, methods and message handlers.

use super::Name;
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Arity, Type};
use crate::syntax::{Cursor, Node, NodeKind};

/// A regular or wildcard parameter.
#[derive(Clone, Copy)]
pub struct Parameter<'n> {
    pub name: Name<'n>,
    pub is_wildcard: bool,
}

impl<'n> Parameter<'n> {
    pub fn read(node: &'n Node) -> Option<Self> {
        let (text, is_wildcard) = match &node.kind {
            NodeKind::Variable(name) => (name, false),
            NodeKind::MultiVariable(name) => (name, true),
            _ => return None,
        };
        Some(Self { name: Name { text, span: node.span }, is_wildcard })
    }

    /// Reads a list of plain parameters.
    pub fn read_list(cursor: &mut Cursor<'n>) -> Checked<Vec<Self>> {
        let mut list = cursor.list("a list of parameters")?;
        let mut parameters = Vec::new();
        while list.peek().is_some() {
            list.expect("a parameter", Self::read)?.0.add_to(&mut parameters)?;
        }
        Ok(parameters)
    }

    pub fn add_to(self, list: &mut Vec<Self>) -> Checked<()> {
        if let Some(wildcard) = list.last().filter(|last| last.is_wildcard) {
            let error =
                Diagnostic::error(self.name.span, "no parameter can follow the wildcard").code("PRCCODE8");
            return Err(error.hint(format!("move `$?{}` to the end", wildcard.name.text)).into());
        }
        if let Some(first) = list.iter().find(|other| other.name.text == self.name.text) {
            let error =
                Diagnostic::error(self.name.span, format!("two parameters are named `?{}`", self.name.text));
            return Err(error
                .code("PRCCODE7")
                .related(first.name.span, "the first")
                .hint("rename one")
                .into());
        }
        list.push(self);
        Ok(())
    }

    pub fn arity(list: &[Self]) -> Arity {
        let has_wildcard = list.last().is_some_and(|last| last.is_wildcard);
        Arity::new(list.len() - usize::from(has_wildcard), has_wildcard)
    }

    pub fn ty(self) -> Type {
        if self.is_wildcard { Type::MULTIFIELD } else { Type::VALUE }
    }
}
