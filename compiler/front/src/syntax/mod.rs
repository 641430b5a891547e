//! From text to trees of tokens. What the trees mean is the checker's business.

mod cursor;
pub mod gamma;
mod parse;
mod pasted;
mod search;
mod text;

use crate::language::Constant;
use crate::table::CONSTRUCTS;

pub use cursor::Cursor;
pub use parse::parse;
pub use pasted::explain_pasted;
pub use search::{variables_in, variables_set_in, walk};
pub use text::{comment_above, comment_text, unescape, write_field};

use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Node {
    pub kind: NodeKind,
    pub span: Span,
}

/// Names are kept without their punctuation: `?*x*` is `Global("x")`.
#[derive(Clone, Debug, PartialEq)]
pub enum NodeKind {
    List(Vec<Node>),
    Symbol(String),
    String(String),
    InstanceName(String),
    Integer(i64),
    Float(f64),
    Variable(String),
    MultiVariable(String),
    Global(String),
    MultiGlobal(String),
    Wildcard,
    MultiWildcard,
    And,
    Or,
    Not,
}

/// Nodes are equal if they are written alike, wherever that is.
impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

impl Node {
    pub fn as_list(&self) -> Option<&[Self]> {
        if let NodeKind::List(items) = &self.kind { Some(items) } else { None }
    }

    pub fn as_symbol(&self) -> Option<&str> {
        if let NodeKind::Symbol(name) = &self.kind { Some(name) } else { None }
    }

    pub fn as_string(&self) -> Option<&str> {
        if let NodeKind::String(text) = &self.kind { Some(text) } else { None }
    }

    /// The text of a symbol or a string.
    pub fn as_lexeme(&self) -> Option<&str> {
        self.as_symbol().or_else(|| self.as_string())
    }

    pub fn as_integer(&self) -> Option<i64> {
        if let NodeKind::Integer(integer) = self.kind { Some(integer) } else { None }
    }

    /// The name in `?name`.
    pub fn as_variable(&self) -> Option<&str> {
        if let NodeKind::Variable(name) = &self.kind { Some(name) } else { None }
    }

    /// The name in `?name` or `$?name`.
    pub fn variable_name(&self) -> Option<&str> {
        match &self.kind {
            NodeKind::Variable(name) | NodeKind::MultiVariable(name) => Some(name),
            _ => None,
        }
    }

    pub fn is_symbol(&self, name: &str) -> bool {
        self.as_symbol() == Some(name)
    }

    /// The symbol that a list begins with, and the rest of the list.
    pub fn as_call(&self) -> Option<(&str, &[Self])> {
        let (head, rest) = self.as_list()?.split_first()?;
        Some((head.as_symbol()?, rest))
    }

    pub fn is_construct(&self) -> bool {
        self.as_call().is_some_and(|(keyword, _)| CONSTRUCTS.contains(&keyword))
    }

    pub fn as_constant(&self) -> Option<Constant> {
        Some(match &self.kind {
            NodeKind::Symbol(name) => Constant::symbol(name),
            NodeKind::String(text) => Constant::string(text),
            NodeKind::InstanceName(name) => Constant::instance_name(name),
            NodeKind::Integer(integer) => Constant::Integer(*integer),
            NodeKind::Float(float) => Constant::Float(*float),
            _ => return None,
        })
    }

    /// Moves this tree to `span`, for one that was parsed out of a string.
    pub fn relocate(&mut self, span: Span) {
        self.span = span;
        if let NodeKind::List(items) = &mut self.kind {
            items.iter_mut().for_each(|item| item.relocate(span));
        }
    }
}
