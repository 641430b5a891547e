//! The network as it was planned. The front end's `language::network` explains its parts.

use std::ops::Deref;

use clp_front::language::network;
use clp_front::language::network::search;
pub(crate) use clp_front::language::network::search::{
    Equality, KeyKind, LONGEST_BRIDGE, Operator, Precision, Side,
};
pub(crate) use clp_front::language::network::{JoinKind, Memory, NodeKind, SiblingOrder, Source};
pub use clp_front::language::patterns::{Boundary, Comparison, Length, Part, Place, Split};

use crate::{Result, Value};

pub(crate) type Node = network::Node<Value, Function>;
pub(crate) type Test = network::Test<Value, Function>;
pub(crate) type JoinShape = network::Join<Value, Function>;
pub(crate) type IndexPlan = search::Index<Value, Function>;
pub(crate) type Check = search::Check<Value, Function>;
pub(crate) type Term = search::Term<Value, Function>;
pub(crate) type Bound = search::Bound<Value, Function>;

/// A test that is more than a comparison, given the values of the variables that it uses.
#[derive(Clone, Copy)]
pub enum Function {
    /// It needs nothing else, and so can read its operands where they lie.
    Pure(fn(&[&Value]) -> Result<bool>),
    Hosted(Call),
}

/// The most operands that a pure function can have.
pub const PURE_OPERANDS: usize = 8;

/// How the host knows a test, or a term of an index, that only it can compute.
#[derive(Clone, Copy)]
pub enum Call {
    Compiled(u32),
    #[cfg(feature = "eval")]
    Interpreted(u32),
}

/// The compiled rules of a program. All its engines share this.
#[derive(Default)]
pub(crate) struct Plan {
    pub(super) nodes: Vec<Node>,
    pub(super) memories: Vec<Memory>,
    pub(super) joins: Vec<JoinPlan>,
}

impl Plan {
    /// Every join comes after its parent.
    pub(crate) fn new(nodes: Vec<Node>, memories: Vec<Memory>, shapes: Vec<JoinShape>) -> Self {
        let mut joins: Vec<JoinPlan> = Vec::with_capacity(shapes.len());
        for shape in shapes {
            let parent = shape.parent.map(|parent| &joins[parent as usize]);
            let memory = shape.kind.right_input().map(|memory| &memories[memory as usize]);
            joins.push(JoinPlan::new(shape, parent, memory));
        }
        Self { nodes, memories, joins }
    }
}

/// A join, with what follows from its place in the network.
pub struct JoinPlan {
    pub(super) shape: JoinShape,
    /// The position that it fills, which is the length of its tokens.
    pub(super) position: u8,
    /// The parts of its fact that must equal the places of its key.
    pub(super) fact_key: Vec<Part>,
    /// If its right input is a group, the join that ends that group.
    pub(super) feed: Option<u32>,
}

impl JoinPlan {
    /// `memory` is its right input.
    pub(super) fn new(shape: JoinShape, parent: Option<&Self>, memory: Option<&Memory>) -> Self {
        Self {
            shape,
            position: parent.map_or(0, |parent| parent.position + 1),
            fact_key: memory.map(|memory| memory.key.clone()).unwrap_or_default(),
            feed: memory.and_then(|it| if let Source::Group(feed) = it.source { Some(feed) } else { None }),
        }
    }

    /// The places that must hold numbers for its tests to be applied at any time, or never. None if that is not enough.
    pub(super) fn numbers_needed(&self) -> Option<&[Place]> {
        let has_tests = !(self.shape.tests.is_empty() && self.shape.after.is_empty());
        if has_tests {
            self.shape.search.safe_with_numbers.as_deref().filter(|_| self.is_pure())
        } else {
            Some(&[])
        }
    }

    /// Whether nobody could tell if its tests were applied once more, or once less.
    pub(super) fn is_pure(&self) -> bool {
        let is_hosted = |function: &Function| matches!(function, Function::Hosted(_));
        !Test::calls(&self.shape.tests, is_hosted) && !Test::calls(&self.shape.after, is_hosted)
    }
}

/// Part of a construct: compiled into the program, or made at run time and freed with its last user.
pub enum Shared<T: ?Sized + 'static> {
    Compiled(&'static T),
    #[cfg(feature = "eval")]
    Built(std::sync::Arc<T>),
}

impl<T: ?Sized> From<&'static T> for Shared<T> {
    fn from(item: &'static T) -> Self {
        Self::Compiled(item)
    }
}

impl<T: ?Sized> Clone for Shared<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        match self {
            Self::Compiled(item) => Self::Compiled(item),
            #[cfg(feature = "eval")]
            Self::Built(item) => Self::Built(item.clone()),
        }
    }
}

impl<T: ?Sized> Deref for Shared<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        match self {
            Self::Compiled(item) => item,
            #[cfg(feature = "eval")]
            Self::Built(item) => item,
        }
    }
}
