//! What is known of a function's locals at one point in its code.

use clp_front::ir::{LocalId, Table, Type};

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Binding {
    pub ty: Type,
    pub may_be_unbound: bool,
}

impl Binding {
    pub const UNBOUND: Self = Self { ty: Type::NEVER, may_be_unbound: true };

    pub fn holding(ty: Type) -> Self {
        Self { ty, may_be_unbound: false }
    }

    fn join(&mut self, other: Self) {
        self.ty |= other.ty;
        self.may_be_unbound |= other.may_be_unbound;
    }
}

/// The default is a point that is never reached.
#[derive(Clone, Default, PartialEq)]
pub(super) struct State(Option<Table<LocalId, Binding>>);

impl State {
    pub fn new(bindings: Table<LocalId, Binding>) -> Self {
        Self(Some(bindings))
    }

    pub fn is_reached(&self) -> bool {
        self.0.is_some()
    }

    pub fn get(&self, local: LocalId) -> Binding {
        self.0.as_ref().map_or(Binding::UNBOUND, |bindings| bindings[local])
    }

    pub fn set(&mut self, local: LocalId, binding: Binding) {
        if let Some(bindings) = &mut self.0 {
            bindings[local] = binding;
        }
    }

    /// Allows for the local holding this as well.
    pub fn widen(&mut self, local: LocalId, binding: Binding) {
        if let Some(bindings) = &mut self.0 {
            bindings[local].join(binding);
        }
    }

    /// This state if a value has type `ty`, which `local` holds if there is one.
    pub fn assuming(mut self, local: Option<LocalId>, ty: Type) -> Self {
        if let Some(local) = local {
            self.set(local, Binding::holding(ty));
        }
        if ty.is_never() { Self::default() } else { self }
    }

    /// Makes this the state where two paths meet.
    pub fn join(&mut self, other: &Self) {
        match (&mut self.0, &other.0) {
            (Some(ours), Some(theirs)) => {
                ours.iter_mut().zip(theirs.iter()).for_each(|(ours, theirs)| ours.join(*theirs))
            }
            (None, _) => self.clone_from(other),
            (_, None) => {}
        }
    }

    /// Counts a local as possibly unbound in both states if it is so in either.
    pub fn share_unbound(&mut self, other: &mut Self) {
        if let (Some(ours), Some(theirs)) = (&mut self.0, &mut other.0) {
            for (ours, theirs) in ours.iter_mut().zip(theirs.iter_mut()) {
                ours.may_be_unbound |= theirs.may_be_unbound;
                theirs.may_be_unbound = ours.may_be_unbound;
            }
        }
    }
}
