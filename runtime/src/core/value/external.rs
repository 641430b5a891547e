//! Rust values that CLIPS code holds and hands back without looking inside.

use std::any::Any;
use std::fmt;

use super::{Kind, Object, Value};

struct External<T>(T);

impl<T: Any + Send + Sync> Object for External<T> {}

impl<T> fmt::Display for External<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<Pointer-C-{self:p}>")
    }
}

impl Value {
    /// An external address that owns `object`, which is dropped with the last clone. It equals only its clones.
    pub fn external<T: Any + Send + Sync>(object: T) -> Self {
        Self::from_object(Kind::ExternalAddress, 0, Box::new(External(object)))
    }

    /// What [`Value::external`] was given, if that is a `T`.
    pub fn as_external<T: Any + Send + Sync>(&self) -> Option<&T> {
        let object: &dyn Any = self.as_object()?;
        object.downcast_ref().map(|External(object)| object)
    }
}
