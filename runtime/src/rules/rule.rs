//! A rule as an engine knows it.

use std::borrow::Cow;

use clp_front::language::network;

use super::shape::{Actions, Code, Fire, RuleCode, Shared};
use crate::error::Origin;
use crate::program::Thunk;

pub(crate) struct Rule {
    pub(super) actions: Code<Actions>,
    /// Calls those with the variables of the match in hand, if that is code too.
    pub(super) fire: Option<Fire>,
    /// Its level of the agenda, for its latest salience. Zero while it is not defined.
    pub(super) level: u32,
    pub(super) module: u32,
    /// Whether the facts that its actions assert wait, where they can, for a later change to overtake them.
    pub(super) defers: bool,
    pub(super) auto_focus: bool,
    pub(super) has_breakpoint: bool,
    /// Unless it is computed.
    pub(super) salience: i32,
    pub(super) computed_salience: Option<Code<Thunk>>,
    /// The end join of each alternative.
    pub(super) ends: Shared<[u32]>,
    pub(super) name: Cow<'static, str>,
    /// Where its left side is, if it was compiled.
    pub(super) origin: Option<&'static Origin>,
    pub(super) line: u32,
}

impl Rule {
    pub(super) fn compiled((shape, code): (&'static network::Rule, &'static RuleCode)) -> Self {
        let &network::Rule { module, line, salience, auto_focus, defers, .. } = shape;
        Self {
            actions: Code::Compiled(code.actions),
            fire: None,
            level: 0,
            module,
            defers,
            auto_focus,
            has_breakpoint: false,
            salience,
            computed_salience: code.salience.map(Code::Compiled),
            ends: Shared::Compiled(&shape.ends),
            name: code.name.into(),
            origin: Some(&code.origin),
            line,
        }
    }

    pub(super) fn is_defined(&self) -> bool {
        self.level != 0
    }
}
