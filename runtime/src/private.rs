//! What generated code and the compiler call. None of it is stable: the compiler pins the runtime's version.

pub use crate::builtins::lowering::{bound, divide, error, quotient, remainder, rest_arguments};
pub use crate::builtins::{engine as misc, lowering as support, types as predicate, *};
pub use crate::constraint::{Constraint, SlotDefault, Violation};
pub use crate::context::Context;
pub use crate::core::builtins::*;
pub use crate::error::{At, Origin};
#[cfg(feature = "compiler")]
pub use crate::interpreter::foresee;
#[cfg(feature = "eval")]
pub use crate::interpreter::{Source, dynamic, editing, prompt};
pub use crate::io::{Charset, Encoding, decode, replace_file};
pub use crate::program::*;
pub use crate::reader::{Form, Readable, Reader, Token};
#[cfg(feature = "rules")]
pub use crate::rules::{builtins::*, network, shape};
pub use crate::script::run_main;
pub use crate::stack::recurse;
pub use crate::value::{Borrowed, Types};
pub use crate::{
    __accessors as accessors, __engine as engine, __ensure_stack as ensure_stack, __require as require,
    __string as string,
};
#[cfg(feature = "objects")]
pub use crate::{
    __instance_methods as instance_methods,
    objects::{
        builtins::{classes, describe, instance_files, instances, lowering as objects},
        manner::{Manner, Operation},
        model,
    },
};

#[cfg(feature = "rules")]
pub use crate::{__rule_methods as rule_methods, __serde_fact as serde_fact};
#[cfg(feature = "encoding")]
pub use encoding_rs;
#[cfg(feature = "serde")]
pub use serde;

#[cfg(feature = "gamma")]
pub mod gamma {
    pub use crate::gamma::*;
}

pub mod script {
    pub use crate::script::{batch, batch_now, build, load};
}

pub mod packed {
    pub use crate::packed::*;
}

pub mod embed {
    pub use crate::embed::*;
}

/// The names that every generated module imports.
pub mod prelude {
    pub use std::convert::Infallible;

    pub use super::{At as _, Borrowed, Context, Global, Origin, Types};
    pub use crate::{__private as rt, Kind, Multifield, Number, Result, Value};
}

/// This crate's `src` folder, which the command builds programs against.
#[cfg(feature = "compiler")]
pub static SOURCES: include_dir::Dir<'static> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");

/// A `&'static Value` for a string literal.
#[doc(hidden)]
#[macro_export]
macro_rules! __string {
    ($text:literal) => {{
        // An inline `const` would have an incremental build hash the whole function once more.
        const TEXT: &$crate::Value = &$crate::Value::literal($crate::Kind::String, $text);
        TEXT
    }};
}

/// Starts a function that can recurse. If the stack is low, it makes the given call of itself on a new one.
#[doc(hidden)]
#[macro_export]
macro_rules! __ensure_stack {
    ($cx:ident, $call:expr) => {
        if $cx.stack_is_low() {
            return $cx.on_new_stack(move |$cx| $call);
        }
    };
}
