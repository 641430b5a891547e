//! The parts of a generated module that are the same for every program.
//!
//! An engine's methods share their names with the program's functions, so one that a later release added here
//! could clash with a user's. New methods go in a trait instead, over which the program's functions win.

/// Includes the module that a build script compiled under this name.
///
/// ```ignore
/// mod pricing {
///     clp_runtime::include_clp!("pricing");
/// }
/// ```
#[macro_export]
macro_rules! include_clp {
    ($name:literal) => {
        ::core::include!(::core::concat!(::core::env!("OUT_DIR"), "/", $name, ".rs"));
    };
}

/// Defines `Engine`, for a program with host functions or without.
#[doc(hidden)]
#[macro_export]
macro_rules! __engine {
    ($program:ident) => {
        /// One running copy of the program, with all its state. It can be sent to another thread.
        pub struct Engine($crate::__private::Context);

        impl Engine {
            /// Loads the program. An error in a top-level form goes to standard error, and loading goes on.
            pub fn new() -> Self {
                Self($crate::__private::Context::new(&$program).start())
            }

            /// Loads the program with `options` in force. The first error in a top-level form is returned.
            pub fn with_options(options: $crate::Options) -> $crate::Result<Self> {
                $crate::__private::Context::new(&$program).start_with(options).map(Self)
            }

            fn context(&self) -> &$crate::__private::Context {
                &self.0
            }

            fn context_mut(&mut self) -> &mut $crate::__private::Context {
                &mut self.0
            }

            $crate::__engine!(@common);
        }

        impl Default for Engine {
            fn default() -> Self {
                Self::new()
            }
        }

        impl $crate::__private::embed::dynamic::Dynamic for Engine {
            $crate::__engine!(@dynamic);
        }

        $crate::__engine!(@debug);
    };

    ($program:ident, $($host_function:ident),*) => {
        /// One running copy of the program, with all its state and its host. It can be sent to another thread.
        ///
        /// The second type parameter only tells an engine from a [`Caller`]; leave it out.
        pub struct Engine<H, C = $crate::__private::Context>(C, ::core::marker::PhantomData<fn() -> H>);

        /// The engine as a host function sees it, with all the same methods.
        pub type Caller<'a, H> = Engine<H, &'a mut $crate::__private::Context>;

        impl<H: Host> Engine<H> {
            /// Loads the program. An error in a top-level form goes to standard error, and loading goes on.
            pub fn new(host: H) -> Self {
                Self(Self::unstarted(host).start(), ::core::marker::PhantomData)
            }

            /// Loads the program with `options` in force. The first error in a top-level form is returned.
            pub fn with_options(host: H, options: $crate::Options) -> $crate::Result<Self> {
                Ok(Self(Self::unstarted(host).start_with(options)?, ::core::marker::PhantomData))
            }

            /// Ends the engine, and gives the host back.
            pub fn into_host(self) -> H {
                self.0.into_host()
            }

            fn unstarted(host: H) -> $crate::__private::Context {
                let functions: &[$crate::__private::embed::HostFunction] = const {
                    &[$(|arguments, cx| H::$host_function(&mut Engine(cx, ::core::marker::PhantomData), arguments)),*]
                };
                $crate::__private::Context::with_host(&$program, Box::new(host), functions)
            }
        }

        impl<H: Host, C: ::core::borrow::BorrowMut<$crate::__private::Context>> Engine<H, C> {
            /// The host's state.
            pub fn host(&self) -> &H {
                self.context().host()
            }

            /// The host's state, to be changed.
            pub fn host_mut(&mut self) -> &mut H {
                self.context_mut().host_mut()
            }

            fn context(&self) -> &$crate::__private::Context {
                self.0.borrow()
            }

            fn context_mut(&mut self) -> &mut $crate::__private::Context {
                self.0.borrow_mut()
            }

            $crate::__engine!(@common);
        }

        impl<H: Host, C: ::core::borrow::BorrowMut<$crate::__private::Context>> $crate::__private::embed::dynamic::Dynamic
            for Engine<H, C>
        {
            $crate::__engine!(@dynamic);
        }

        $crate::__engine!(@debug H, C);
    };

    (@common) => {
        /// CLIPS's `reset`: globals, facts and instances start afresh.
        pub fn reset(&mut self) -> $crate::Result<()> {
            self.context_mut().reset_from_host()
        }
    };

    (@dynamic) => {
        #[inline]
        fn context(&mut self) -> &mut $crate::__private::Context {
            self.context_mut()
        }

        #[inline]
        fn call_by_name(&mut self, name: &str, arguments: &[$crate::Value]) -> $crate::Result<$crate::Value> {
            self.call(name, arguments)
        }
    };

    (@debug $($parameter:ident),*) => {
        impl<$($parameter),*> ::core::fmt::Debug for Engine<$($parameter),*> {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.debug_struct("Engine").finish_non_exhaustive()
            }
        }
    };
}

/// Defines the two methods of each global, from its name as Markdown, its number, and their names.
#[doc(hidden)]
#[macro_export]
macro_rules! __accessors {
    ($($name:literal => $global:literal, $getter:ident, $setter:ident;)*) => {$(
        #[doc = concat!("The value of the global ", $name, ".")]
        #[inline]
        pub fn $getter(&self) -> &$crate::Value {
            $crate::__private::Global($global).get(self.context())
        }

        #[doc = concat!("Sets the global ", $name, ".")]
        pub fn $setter(&mut self, value: impl Into<$crate::Value>) {
            $crate::__private::Global($global).assign(value, self.context_mut())
        }
    )*};
}

/// Says which line of `Cargo.toml` is wrong, where rustc would only list the names that are missing.
#[doc(hidden)]
#[macro_export]
macro_rules! __require {
    ($version:literal $(, $feature:literal)*) => {
        const _: () = {
            use $crate::__private::embed::{FEATURES, VERSION, is_among};
            assert!(is_among($version, &[VERSION]), concat!("this code needs version ", $version, " of clp-runtime"));
            $(assert!(is_among($feature, FEATURES), concat!("switch on the feature `", $feature, "` of clp-runtime"));)*
        };
    };
}

pub const VERSION: &str = env!("CARGO_PKG_VERSION");

pub const FEATURES: &[&str] = &[
    #[cfg(feature = "rules")]
    "rules",
    #[cfg(feature = "objects")]
    "objects",
    #[cfg(feature = "gamma")]
    "gamma",
    #[cfg(feature = "eval")]
    "eval",
    #[cfg(feature = "encoding")]
    "encoding",
];

/// `contains`, in a form that a constant can use.
pub const fn is_among(word: &str, words: &[&str]) -> bool {
    match words {
        [] => false,
        [first, others @ ..] => {
            first.as_bytes().eq_ignore_ascii_case(word.as_bytes()) || is_among(word, others)
        }
    }
}
