//! The clock, random numbers, fresh symbols, the error value and settings.

use super::Builtin;

pub(super) const CLOCK: &[Builtin] = rows! { clock, None;
    /// The seconds since 1970.
    "time" => engine time() -> float;
    /// Year, month, day, hour, minute, second, weekday, day of the year from 0, and whether it is summer time.
    "local-time" => engine local_time() -> fields;
    /// `local-time` in UTC.
    "gm-time" => engine gm_time() -> fields;
};

pub(super) const ROWS: &[Builtin] = rows! { misc, None;
    /// Gives globals, facts and instances their starting values.
    "reset" => runs reset() -> [Result] void;
    /// Ends the program with a status; 0 by default.
    "exit" => engine exit(; int) -> [Result] never;
    /// Gives no value.
    "void" => pure void() -> void;
    /// A random integer between two bounds inclusive, or else from 0 to 2147483647.
    "random" => engine random(; int, int) -> int;
    /// Restarts `random`. A seed gives the same numbers on every platform.
    "seed" => engine seed(int) -> void;
    /// The next of the symbols `gen1`, `gen2` and so on.
    "gensym" => engine gensym() -> value(SYMBOL);
    /// `gensym`, skipping symbols that are in use.
    "gensym*" => engine unique_gensym() -> value(SYMBOL);
    /// Sets the number of the next `gensym`.
    "setgen" => engine setgen(int) -> int;
    /// What `set-error`, or a failed read or math function, left behind; else `FALSE`.
    "get-error" => engine get_error() -> value(ANY);
    /// Sets what `get-error` gives.
    "set-error" => engine set_error(value(ANY)) -> void;
    /// `get-error`, which then becomes `FALSE`.
    "clear-error" => engine clear_error() -> value(ANY);
    /// `LINUX`, `DARWIN`, `WINDOWS`, `UNIX-V` or `UNKNOWN`.
    "operating-system" => pure operating_system() -> value(SYMBOL);
    /// Keeps a locale's name and gives the one before. Numbers always follow the `C` locale.
    "set-locale" => engine set_locale(; value(STRING)) -> value(STRING);
    /// Whether `reset` sets globals.
    "get-reset-globals" => engine get_reset_globals() -> truth;
    /// Says whether `reset` sets globals, and gives the old setting.
    "set-reset-globals" => engine set_reset_globals(truth) -> truth;
    /// Whether `$?x` in a call means `(expand$ ?x)`.
    "get-sequence-operator-recognition" => engine get_sequence_operator_recognition() -> truth;
    /// Says whether `$?x` in a later call means `(expand$ ?x)`, and gives the old setting.
    "set-sequence-operator-recognition" => engine set_sequence_operator_recognition(value(SYMBOL)) -> truth;
    /// Does nothing: memory is freed as soon as it is unused.
    "release-mem" => pure release_mem() -> int;
    /// Does nothing: a compiled program keeps no source text.
    "conserve-mem" => engine conserve_mem(text(SYMBOL)) -> void;
};
