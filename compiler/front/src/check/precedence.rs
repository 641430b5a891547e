//! Which of two methods is tried first.
//!
//! This is not a total order, so methods are inserted one at a time, never sorted.

use crate::ir::{Arity, Class};

/// What precedence looks at in a method.
pub(super) struct Signature<'m> {
    pub arity: Arity,
    /// The classes and query of each parameter.
    pub parameters: Vec<(&'m [Class], Option<&'m [String]>)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Precedence {
    /// The new method goes before the old.
    Higher,
    /// The new method is lower, or the two cannot be ranked.
    NotHigher,
    /// The new method replaces the old.
    Same,
}

impl Precedence {
    fn higher_if(is_higher: bool) -> Self {
        if is_higher { Self::Higher } else { Self::NotHigher }
    }
}

impl Signature<'_> {
    pub fn against(&self, old: &Self) -> Precedence {
        let is_fixed = self.arity.max.is_some();
        let mut queries_differ = false;
        for (at, (new_parameter, old_parameter)) in self.parameters.iter().zip(&old.parameters).enumerate() {
            // A wildcard loses to a regular parameter, but only of a method that has no wildcard at all.
            if is_fixed != old.arity.max.is_some()
                && at == if is_fixed { old.arity.min } else { self.arity.min }
            {
                return Precedence::higher_if(is_fixed);
            }
            let by_class = classes_against(new_parameter.0, old_parameter.0);
            if by_class != Precedence::Same {
                return by_class;
            }
            if new_parameter.1.is_some() != old_parameter.1.is_some() {
                return Precedence::higher_if(new_parameter.1.is_some());
            }
            queries_differ |= new_parameter.1 != old_parameter.1;
        }
        if self.parameters.len() != old.parameters.len() {
            Precedence::higher_if(self.arity.min > old.arity.min || is_fixed)
        } else if queries_differ {
            Precedence::NotHigher
        } else {
            Precedence::Same
        }
    }
}

fn classes_against(new: &[Class], old: &[Class]) -> Precedence {
    if new == old {
        return Precedence::Same;
    }
    if new.is_empty() || old.is_empty() {
        return Precedence::higher_if(old.is_empty());
    }
    let by_inheritance = new.iter().zip(old).find_map(|(new, old)| {
        let is_below = new.superclasses.contains(&old.name);
        (is_below || old.superclasses.contains(&new.name)).then_some(is_below)
    });
    Precedence::higher_if(by_inheritance.unwrap_or(new.len() < old.len()))
}
