//! Checks of an argument's type, for where the compiler could not prove it.

use super::{Number, Types, Value};
use crate::{Error, Result};

/// `position` counts the arguments of `function` from one.
#[doc(hidden)]
impl Value {
    #[inline(always)]
    pub fn arg(&self, types: Types, function: &'static str, position: u32) -> Result<&Self> {
        if self.is(types) { Ok(self) } else { Err(self.mismatch(types, function, position)) }
    }

    #[inline(always)]
    pub fn into_arg(self, types: Types, function: &'static str, position: u32) -> Result<Self> {
        self.arg(types, function, position)?;
        Ok(self)
    }

    #[inline(always)]
    pub fn integer_arg(&self, function: &'static str, position: u32) -> Result<i64> {
        self.as_integer().ok_or_else(|| self.mismatch(Types::INTEGER, function, position))
    }

    #[inline(always)]
    pub fn number_arg(&self, function: &'static str, position: u32) -> Result<Number> {
        self.as_number().ok_or_else(|| self.mismatch(Types::NUMBER, function, position))
    }

    /// An argument of one of the program's own functions.
    #[inline(always)]
    pub fn non_void(&self) -> Result<&Self> {
        if self.is(Types::VALUE) { Ok(self) } else { Err(self.void_argument()) }
    }

    #[inline(always)]
    pub fn into_non_void(self) -> Result<Self> {
        self.non_void()?;
        Ok(self)
    }

    #[inline(always)]
    pub fn void_argument(&self) -> Error {
        Error::void_argument()
    }

    /// An argument whose class a method asks for, in a program where no instance can exist.
    #[inline(always)]
    pub fn with_class(&self) -> Result<&Self> {
        if self.is(Types::INSTANCE) { Err(self.without_class()) } else { Ok(self) }
    }

    #[cold]
    #[inline(never)]
    pub fn without_class(&self) -> Error {
        Error::new("GENRCEXE3", "An argument names an instance that does not exist, and so has no class.")
    }

    /// Passes on the kind alone, so that the value itself can stay in registers.
    #[inline(always)]
    pub fn mismatch(&self, types: Types, function: &'static str, position: u32) -> Error {
        Error::argument_type(function, position, types, self.kind())
    }
}
