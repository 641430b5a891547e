//! Names that CLIPS has changed or added, or that we do not support.

/// The functions that CLIPS has dropped since 6.30, each with its successor.
/// An old name that has a row of its own differs from its successor in more than name.
pub static RENAMED: &[(&str, &str)] = &[
    ("length", "length$"),
    ("nth", "nth$"),
    ("member", "member$"),
    ("subset", "subsetp"),
    ("str-explode", "explode$"),
    ("str-implode", "implode$"),
    ("sequencep", "multifieldp"),
    ("wordp", "symbolp"),
    ("mv-append", "create$"),
    ("mv-replace", "replace$"),
    ("mv-subseq", "subseq$"),
    ("mv-delete", "delete$"),
    ("mv-slot-replace", "slot-replace$"),
    ("mv-slot-insert", "slot-insert$"),
    ("mv-slot-delete", "slot-delete$"),
    ("direct-mv-replace", "slot-direct-replace$"),
    ("direct-mv-insert", "slot-direct-insert$"),
    ("direct-mv-delete", "slot-direct-delete$"),
];

/// The names that a program written for CLIPS 6.30 may have taken for its own functions.
pub static NEW_SINCE_630: &[&str] = &[
    "atan2",
    "bload-facts",
    "bsave-facts",
    "chdir",
    "clear-error",
    "difference$",
    "external-addressp",
    "fact-addressp",
    "fact-index-to-fact",
    "flush",
    "get-error",
    "gm-time",
    "intersection$",
    "local-time",
    "print",
    "println",
    "rewind",
    "seek",
    "set-error",
    "str-byte-length",
    "str-replace",
    "tell",
    "try",
    "unget-char",
    "union$",
    "void",
    "with-open-file",
];

/// The commands of CLIPS's own window, which scripts written for it hold. They do nothing.
pub static WINDOW_COMMANDS: &[&str] = &["clear-window"];

/// The commands that have no counterpart here, each with what to do instead.
pub static UNSUPPORTED: &[(&str, &str)] = &[
    ("constructs-to-c", IMAGE),
    ("profile", PROFILE),
    ("profile-info", PROFILE),
    ("profile-reset", PROFILE),
    ("get-profile-percent-threshold", PROFILE),
    ("set-profile-percent-threshold", PROFILE),
    ("join-activity", PROFILE),
    ("join-activity-reset", PROFILE),
    ("mem-used", MEMORY),
    ("mem-requests", MEMORY),
    ("options", OPTIONS),
    ("call", FOREIGN),
    ("new", FOREIGN),
    ("get-auto-float-dividend", ALWAYS_ON),
    ("set-auto-float-dividend", ALWAYS_ON),
    ("get-incremental-reset", ALWAYS_ON),
    ("set-incremental-reset", ALWAYS_ON),
    ("get-static-constraint-checking", ALWAYS_ON),
    ("set-static-constraint-checking", ALWAYS_ON),
];

const IMAGE: &str =
    "Use `clp-to-rust build` on the source files, since the binary takes the place of an image.";
const PROFILE: &str =
    "Run the binary under a native profiler such as `perf`, where each construct is a function.";
const MEMORY: &str = "Measure the process from outside, for example with `time -v`.";
const OPTIONS: &str = "Remove the call, since a compiled program has every feature that it uses.";
const FOREIGN: &str = "Declare a host function, and call that instead.";
const ALWAYS_ON: &str = "Remove the call, since this setting has been on for good since CLIPS 6.40.";
