//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::disk::Disk;
use crate::pipeline::{Analysis, Settings, analyse};
use clp_front::ir::Host;

/// Compiles CLIPS programs to readable, fast Rust.
#[derive(Parser)]
#[command(name = "clp-to-rust", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Build a program, unless it is in the cache, and run it
    Run {
        #[command(flatten)]
        inputs: Inputs,
        #[command(flatten)]
        options: BuildOptions,
        /// Arguments for the program
        #[arg(last = true, value_name = "ARG")]
        arguments: Vec<OsString>,
    },
    /// Build a native binary
    Build {
        #[command(flatten)]
        inputs: Inputs,
        #[command(flatten)]
        options: BuildOptions,
        /// Where to write the binary
        #[arg(short, long, value_name = "BINARY")]
        output: PathBuf,
    },
    /// Write the program as a Rust module
    Emit {
        #[command(flatten)]
        inputs: Inputs,
        #[command(flatten)]
        host: HostOptions,
        /// Where to write the module [default: standard output]
        #[arg(short, long, value_name = "MODULE.rs")]
        output: Option<PathBuf>,
    },
    /// Report errors and warnings, without building
    Check {
        #[command(flatten)]
        inputs: Inputs,
        #[command(flatten)]
        host: HostOptions,
    },
    /// Tell what the compiler has decided about methods, types and rules
    Explain {
        #[command(flatten)]
        inputs: Inputs,
        #[command(flatten)]
        host: HostOptions,
        /// The form of the explanation
        #[arg(long, value_enum, default_value_t = ExplainFormat::Text)]
        format: ExplainFormat,
        /// Show the optimised code of each function too
        #[arg(long)]
        ir: bool,
        /// List only the joins that try every pair, and why they do
        #[arg(long, conflicts_with_all = ["format", "ir"])]
        unindexed: bool,
    },
    /// Write the program as a library crate, ready to ship
    Crate {
        #[command(flatten)]
        inputs: Inputs,
        #[command(flatten)]
        host: HostOptions,
        /// The name of the crate
        #[arg(long, value_parser = super::package::parse_name)]
        name: String,
        /// The crate's folder
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
        /// Also make it a Python package, for pip or maturin to build
        #[arg(long, conflicts_with = "c")]
        python: bool,
        /// Also make it a static and a shared library, with a header for C and C++
        #[arg(long)]
        c: bool,
    },
    /// Start the CLIPS prompt at once, without building anything
    Repl {
        /// Files to run first
        #[arg(value_name = "FILE")]
        files: Vec<PathBuf>,
        /// How to read text that is not Unicode [default: windows-1252]
        #[arg(long, value_name = "LABEL", value_parser = crate::load::encoding_named)]
        encoding: Option<&'static encoding_rs::Encoding>,
        /// Match rules without any short cut, to compare results or times
        #[arg(long)]
        no_shortcuts: bool,
        /// Has no effect: the prompt always goes on after an error
        #[arg(long, hide = true)]
        keep_going: bool,
    },
    /// Empty the cache of built programs and runtimes
    Clean,
    /// Write a script that makes a shell complete this command
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Inputs {
    /// The program's source files, in order
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// How to read text that is not Unicode, also at run time [default: windows-1252]
    #[arg(long, value_name = "LABEL", value_parser = crate::load::encoding_named)]
    pub encoding: Option<&'static encoding_rs::Encoding>,
    /// Leave out each form that has an error, with a warning, as CLIPS does
    #[arg(long)]
    pub keep_going: bool,
    /// How to show errors and warnings
    #[arg(long, value_enum, value_name = "FORMAT", default_value_t = MessageFormat::Human)]
    pub message_format: MessageFormat,
}

impl Inputs {
    pub fn analyse(&self, settings: Settings) -> Analysis {
        let settings = Settings { keeps_going: self.keep_going, ..settings };
        analyse(&self.files, &settings, Arc::new(Disk { encoding: self.encoding }))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    /// With the source, on standard error
    Human,
    /// One JSON object on each line
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ExplainFormat {
    /// Everything, to be read
    Text,
    /// The rule network, as a graph for Graphviz
    Dot,
}

#[derive(Args)]
pub struct HostOptions {
    /// A function that the program calls and Rust defines; repeat for more
    #[arg(long = "host-function", value_name = "NAME")]
    functions: Vec<String>,
    /// Make a host function of every function that is called but not defined
    #[arg(long)]
    host_undefined: bool,
    /// Let the host add and replace constructs while the program runs
    #[arg(long)]
    editable: bool,
}

impl From<HostOptions> for Settings {
    fn from(options: HostOptions) -> Self {
        let host = Host { functions: options.functions, takes_undefined: options.host_undefined };
        Self { host: Some(host), is_editable: options.editable, ..Self::default() }
    }
}

#[derive(Args, Clone, Copy)]
pub struct BuildOptions {
    /// Build quickly, without optimising
    #[arg(long)]
    pub debug: bool,
    /// Print each command's value, as the CLIPS prompt does
    #[arg(long)]
    pub print_results: bool,
    /// End with the CLIPS prompt, in place of an automatic `(reset) (run)`
    #[arg(long)]
    pub prompt: bool,
    /// Match rules without any short cut, to compare results or times
    #[arg(long)]
    pub no_shortcuts: bool,
}

impl From<BuildOptions> for Settings {
    fn from(options: BuildOptions) -> Self {
        Self { has_prompt: options.prompt, forgoes_shortcuts: options.no_shortcuts, ..Self::default() }
    }
}
