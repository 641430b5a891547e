//! The built-ins that only the compiler calls.

use super::Builtin;

pub(super) const ROWS: &[Builtin] = rows! { support, None;
    "%argument" => pure argument(fields, int) -> value(VALUE);
    "%wildcard" => pure wildcard(fields, int) -> fields;
    "%check-arity" => pure check_arity(fields, text(SYMBOL), int, int) -> [Result] void;
    "%stage" => engine stage() -> int;
    "%enter-module" => engine enter_module(int) -> int;
    "%initial-value" => runs initial_value(int) -> [Result] value(VALUE);
    "%global-named" => names global_named(text(SYMBOL)) -> [Result] value(VALUE);
    "%report-caught" => engine report_caught() -> void;
    "%rethrow" => engine rethrow() -> [Result] never;
};

pub(super) const HOST: &[Builtin] = rows! { embed, None;
    "%call-host" => runs call_host(int, fields) -> [Result] value(ANY);
    "%poll" => engine poll() -> [Result] void;
};
