//! From top-level forms to a [`Program`]: resolves names, reports every error, and lowers code to the IR.

mod body;
mod builtins;
mod call;
mod class;
mod command;
mod constraint;
mod deffunction;
mod defglobal;
mod defmodule;
mod foreign;
mod forms;
mod gamma;
mod generic;
mod host;
mod namespace;
mod objects;
mod parameter;
mod precedence;
mod rules;
mod timeline;
mod unknown;

use std::collections::HashMap;

pub use body::{Body, Place};
pub use call::concat;
pub use class::system_superclasses;
pub use constraint::{Attributes, SlotRules};
pub use foreign::Foreign;
pub use forms::loop_body;
pub use host::Host;
pub use parameter::Parameter;

use self::command::Settings;
use self::gamma::Lowerer;
use self::namespace::Namespace;
use self::timeline::Timeline;
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{CallableId, MethodId, Program};
use crate::source::{Sources, Span};
use crate::syntax::gamma::Statement;
use crate::syntax::{Cursor, Node, NodeKind, comment_above};

/// The program is whole only if no error was added to `diagnostics`.
pub fn check(
    forms: &[Node],
    statements: &[Statement],
    host: Option<&Host>,
    sources: &Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Program {
    let mut checker = Checker::new(forms, sources, diagnostics);
    if let Some(host) = host {
        checker.add_host(host);
    }
    let mut gamma = Lowerer::declare(statements, !forms.is_empty(), &mut checker);
    for (index, form) in forms.iter().enumerate() {
        gamma.place(index, &mut checker);
        if let Err(error) = checker.form(form) {
            checker.report(*error);
        }
    }
    let gamma_drives_rules = gamma.finish(&mut checker);
    if !gamma_drives_rules && forms.iter().all(Node::is_construct) {
        checker.default_main(forms);
    }
    checker.finish(forms)
}

pub struct Checker<'a> {
    pub sources: &'a Sources,
    pub program: Program,
    diagnostics: &'a mut Vec<Diagnostic>,
    namespace: Namespace,
    timeline: Timeline,
    pub settings: Settings,
    pub rules: crate::check::rules::State,
    pub objects: crate::check::objects::State,
    /// The first definition of each function, wherever in the program it is.
    functions_ahead: HashMap<&'a str, &'a Node>,
    /// The queries of each method's restrictions, in a form that can be compared.
    query_shapes: HashMap<MethodId, Vec<Option<Node>>>,
    host_functions: HashMap<String, CallableId>,
    gamma_functions: HashMap<String, CallableId>,
    undefined_are_host: bool,
}

impl<'a> Checker<'a> {
    fn new(forms: &'a [Node], sources: &'a Sources, diagnostics: &'a mut Vec<Diagnostic>) -> Self {
        let function = |form: &'a Node| match form.as_call()? {
            ("deffunction" | "defgeneric" | "defmethod", [name, ..]) => Some((name.as_symbol()?, form)),
            _ => None,
        };
        let mut program = Program::default();
        Self {
            sources,
            diagnostics,
            namespace: Namespace::new(&mut program),
            program,
            timeline: Timeline::default(),
            settings: Settings::default(),
            rules: crate::check::rules::State::default(),
            objects: crate::check::objects::State::default(),
            functions_ahead: forms.iter().rev().filter_map(function).collect(),
            query_shapes: HashMap::new(),
            host_functions: HashMap::new(),
            gamma_functions: HashMap::new(),
            undefined_are_host: false,
        }
    }

    fn form(&mut self, form: &Node) -> Checked<()> {
        let Some((keyword, items)) = form.as_call().filter(|_| form.is_construct()) else {
            self.command(form);
            return Ok(());
        };
        self.begin_definition();
        let cursor = |usage| Cursor::new(items, form.span, usage);
        match keyword {
            "deffunction" => self.deffunction(cursor(deffunction::USAGE)),
            "defgeneric" => self.defgeneric(cursor(generic::DEFGENERIC_USAGE)),
            "defmethod" => self.defmethod(cursor(generic::DEFMETHOD_USAGE)),
            "defglobal" => self.defglobal(cursor(defglobal::USAGE)),
            "defmodule" => self.defmodule(cursor(defmodule::USAGE)),
            _ => self
                .rule_construct(keyword, items, form.span)
                .or_else(|| self.object_construct(keyword, items, form.span))
                .unwrap_or_else(|| {
                    Err(Diagnostic::error(form.span, format!("`{keyword}` is not supported")).into())
                }),
        }
    }

    fn finish(mut self, forms: &[Node]) -> Program {
        self.record_importers();
        self.finish_rules();
        self.finish_objects();
        self.catalogue_foreign_functions();
        self.program.last_stage = self.stage();
        forms.iter().filter(|form| form.is_construct()).for_each(|form| self.reserve_gensyms(form));
        self.program
    }

    /// Keeps `gensym*` from making a symbol that this tree holds.
    pub fn reserve_gensyms(&mut self, node: &Node) {
        match &node.kind {
            NodeKind::List(items) => items.iter().for_each(|item| self.reserve_gensyms(item)),
            NodeKind::Symbol(name) | NodeKind::InstanceName(name) => {
                self.program
                    .reserved_gensyms
                    .extend(name.strip_prefix("gen").and_then(|n| n.parse::<i64>().ok()));
            }
            _ => {}
        }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Takes a construct's comment string, or else looks for a `;` comment above it.
    pub fn comment(&self, cursor: &mut Cursor<'_>) -> Option<String> {
        match cursor.accept(Node::as_string) {
            Some((text, _)) if !text.trim().is_empty() => Some(text.into()),
            _ => comment_above(cursor.span, self.sources),
        }
    }
}

/// A name with the place where it is written.
#[derive(Clone, Copy, Debug)]
pub struct Name<'n> {
    pub text: &'n str,
    pub span: Span,
}

impl Name<'_> {
    pub fn given_twice(self, first: Span) -> Diagnostic {
        let error = Diagnostic::error(self.span, format!("`{}` is given twice", self.text)).code("PRNTUTIL5");
        error.related(first, "first here").hint("keep one of the two")
    }
}
