//! Calls a built-in that is known only at run time.

use clp_front::table::Builtin;

use crate::context::Context;
use crate::error::check_argument_count;
use crate::{Error, Result, Value};

/// The arguments have the number and types that the built-in requires.
pub(crate) type Call = fn(&[Value], &mut Context) -> Result<Value>;

/// `None` if the built-in's cargo feature is off.
pub(crate) fn call_of(builtin: Builtin) -> Option<Call> {
    CALLS[builtin as usize]
}

/// Calls a built-in with arguments that have yet to be checked.
pub(crate) fn call_checked(builtin: Builtin, arguments: &[Value], cx: &mut Context) -> Result<Value> {
    check_argument_count(builtin.name, builtin.required.len(), builtin.max_arguments(), arguments.len())?;
    for (argument, at) in arguments.iter().zip(0..) {
        builtin
            .parameter(at)
            .map(|parameter| argument.arg(parameter.types, builtin.name, at as u32 + 1))
            .transpose()?;
    }
    #[cfg(feature = "compiler")]
    if let Some(call) = super::foresee::stand_in_here(builtin, cx) {
        return call(arguments, cx);
    }
    call_of(builtin).ok_or_else(|| Error::new("EXPRNPSR3", left_out(builtin)))?(arguments, cx)
}

pub(super) fn left_out(builtin: Builtin) -> String {
    let part = builtin.feature.unwrap_or_default();
    format!(
        "{} was left out of this program, whose source does not use {part}.",
        builtin.name.trim_start_matches('%')
    )
}

impl Context {
    /// The steps that object forms are lowered to count on a table of classes.
    pub(super) fn has_tables_for(&self, _builtin: Builtin) -> bool {
        #[cfg(feature = "objects")]
        return _builtin.is_public()
            || _builtin.feature != Some("objects")
            || !self.objects.tables.classes.is_empty();
        #[cfg(not(feature = "objects"))]
        true
    }
}

/// The pieces of a [`Call`].
#[rustfmt::skip]
macro_rules! dynamic {
    (int $value:expr) => { $value.to_i64() };
    (float $value:expr) => { $value.to_number().to_f64() };
    (number $value:expr) => { $value.to_number() };
    (truth $value:expr) => { $value.is_true() };
    (text $value:expr) => { $value.text() };
    (value $value:expr) => { $value };
    (own $value:expr) => { $value.clone() };
    (fields $value:expr) => { $value.fields() };
    (own_fields $value:expr) => { $value.fields().clone() };
    (callable $value:expr) => { (|_, _| Ok(Value::VOID)) as crate::program::Callable };
    (@rest $arguments:ident $first:ident) => { &$arguments.collect::<Vec<_>>() };
    (@call pure $cx:ident $function:expr, $($argument:expr,)*) => { $function($($argument),*) };
    (@call $effect:ident $cx:ident $function:expr, $($argument:expr,)*) => { $function($($argument,)* $cx) };
    (@try $result:expr) => { $result };
    (@try Result $result:expr) => { $result? };
    (@finish never $result:ident) => { match $result {} };
    (@finish $returns:ident $result:ident) => { Ok(Value::from($result)) };
}

macro_rules! calls {
    ($($area:literal in $module:ident $(if $feature:literal)? { $($rows:tt)* })*) => {
        calls! { @areas $(($module all($(feature = $feature)?)) { $($rows)* })* }
    };
    (@areas $($area:tt {$(
        $(#[doc = $summary:literal])*
        $variant:ident $name:literal => $effect:ident $function:ident $parameters:tt
            -> $([$fallible:ident])? $returns:ident $(($($types:tt)+))?;
    )*})*) => {
        #[allow(unused, clippy::let_unit_value, clippy::non_minimal_cfg, reason = "one shape serves every row")]
        static CALLS: &[Option<Call>] =
            &[$($(calls! { @row $area $effect $function $parameters [$($fallible)?] $returns },)*)*];
    };
    (@row ($module:ident $is_enabled:meta) $effect:ident $function:ident (
        $($required:ident $(($($required_types:tt)+))?),*
        $(; $($optional:ident $(($($optional_types:tt)+))?),* $(; $rest:ident $(| $more_rest:ident)*)?)?
    ) [$($fallible:ident)?] $returns:ident) => {{
        let call: Option<Call> = None;
        #[cfg($is_enabled)]
        let call: Option<Call> = Some(|arguments, cx| {
            let mut arguments = arguments.iter();
            let result = dynamic!(@try $($fallible)? dynamic!(
                @call $effect cx crate::__private::$module::$function,
                $(dynamic!($required next(&mut arguments)),)*
                $($(arguments.next().map(|value| dynamic!($optional value)),)*
                $(dynamic!(@rest arguments $rest),)?)?
            ));
            dynamic!(@finish $returns result)
        });
        call
    }};
}

clp_front::builtin_rows!(calls);

fn next<'a>(arguments: &mut std::slice::Iter<'a, Value>) -> &'a Value {
    static MISSING: Value = Value::VOID;
    arguments.next().unwrap_or(&MISSING)
}
