//! The values of defglobals, and of the variables that top-level commands bind.

use crate::context::Context;
use crate::program::{ConstructKind, Global, Initial, Program};
use crate::{Error, Kind, Result, Value};

/// What a global holds before it is bound. No expression yields it.
pub(crate) const UNBOUND: Value = Value::from_bits(Kind::Void, 0, 1);

/// Indexed by [`Global`].
pub(crate) struct Globals(Vec<Value>);

impl Globals {
    pub(crate) fn grow_to(&mut self, count: usize) {
        self.0.resize(self.0.len().max(count), Value::FALSE);
    }

    pub(crate) fn values(&self) -> &[Value] {
        &self.0
    }

    pub(crate) fn new(program: &Program) -> Self {
        Self(vec![UNBOUND; program.globals.len()])
    }
}

impl Context {
    #[inline(always)]
    pub fn global(&self, global: Global) -> &Value {
        &self.globals.0[global.0]
    }

    #[inline(always)]
    pub fn set_global(&mut self, global: Global, value: Value) {
        self.globals.0[global.0] = value;
    }

    /// Moves a value out of a global that is about to be set again, so that it can be changed in place.
    #[inline(always)]
    pub fn take_global(&mut self, global: Global) -> Value {
        std::mem::replace(&mut self.globals.0[global.0], UNBOUND)
    }

    /// Reads a top-level variable, which may be unbound.
    #[inline(always)]
    pub fn variable(&self, variable: Global) -> Result<&Value> {
        match self.global(variable) {
            value if *value == UNBOUND => Err(self.unbound(variable)),
            value => Ok(value),
        }
    }

    #[cold]
    fn unbound(&self, variable: Global) -> Error {
        Error::unbound("EVALUATN1", self.program.globals[variable.0])
    }

    /// The defglobal that `name` means in the current module.
    pub(crate) fn find_global(&self, name: &str) -> Option<Global> {
        self.find_construct(ConstructKind::Defglobal, name).map(|construct| Global(construct.index))
    }

    /// The defglobals that stand now, in the order in which `reset` sets them.
    pub(crate) fn global_definitions(&self) -> Vec<(Global, Initial)> {
        let compiled = self.program.global_definitions.iter().filter(|it| it.stages.contains(self.stage));
        match &self.catalogue {
            Some(edited) => edited.global_definitions.clone(),
            None => compiled.map(|it| (it.global, it.initial.clone())).collect(),
        }
    }

    pub(crate) fn initial_value(&mut self, initial: &Initial) -> Result<Value> {
        match initial {
            Initial::Constant(value) => Ok(value.clone()),
            Initial::Computed(compute) => compute(self),
            #[cfg(feature = "eval")]
            Initial::Interpreted(function) => self.interpret(*function, &[]),
        }
    }
}

/// For generated code. The context comes last, so that the value can be computed with it.
impl Global {
    #[inline(always)]
    pub fn get(self, cx: &Context) -> &Value {
        cx.global(self)
    }

    #[inline(always)]
    pub fn bound(self, cx: &Context) -> Result<&Value> {
        cx.variable(self)
    }

    #[inline(always)]
    pub fn set(self, value: Value, cx: &mut Context) {
        cx.set_global(self, value);
    }

    /// Converting here keeps each of a library's many setters trivial to compile.
    pub fn assign(self, value: impl Into<Value>, cx: &mut Context) {
        cx.set_global(self, value.into());
    }

    #[inline(always)]
    pub fn unbind(self, cx: &mut Context) {
        cx.take_global(self);
    }
}

#[cold]
pub(crate) fn no_such_global(code: &'static str, name: &str) -> Error {
    Error::new(code, format!("There is no defglobal ?*{name}*."))
}
