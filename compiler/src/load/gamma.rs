//! Follows `load` and `require` at compile time.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use clp_front::language::Constant;

use clp_front::diagnostic::Diagnostic;
use clp_front::source::{FileId, Span};
use clp_front::syntax::gamma::{Kind, LOADED, Lambda, Node, parse};

pub fn is_gamma(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("g"))
}

/// What the loads so far have found out.
#[derive(Default)]
pub struct Loads {
    /// The strings that have been assigned to `_require_path_` and to `_load_extensions_`.
    folders: Vec<String>,
    extensions: Vec<String>,
    /// The files that are certain to have run.
    have_run: HashSet<PathBuf>,
    /// For the files that may have, the variable that tells.
    flags: HashMap<PathBuf, String>,
    /// `load` and `require`, if the program has its own.
    redefined: HashSet<String>,
    /// Where the statements go while a file is loaded from inside a statement.
    nested: Option<Vec<Node>>,
}

/// The reader of source files, which knows both languages and the limits on loading.
pub trait Files {
    fn loads(&mut self) -> &mut Loads;
    fn report(&mut self, diagnostic: Diagnostic);
    fn source(&mut self, file: FileId) -> (&str, &mut Vec<Diagnostic>);
    /// The file that a name leads to, and one spelling for all the paths to it.
    fn locate(&self, name: &str, naming_file: &Path) -> Option<(PathBuf, PathBuf)>;
    fn is_being_read(&self, identity: &Path) -> bool;
    /// Reads a file in either language.
    fn include(&mut self, path: &Path, named_at: Span);
    fn add_statement(&mut self, statement: Node);

    fn read_gamma(&mut self, file: FileId, path: &Path)
    where
        Self: Sized,
    {
        let (text, diagnostics) = self.source(file);
        for statement in parse(file, text, diagnostics) {
            Follower { files: self, path }.statement(statement);
        }
    }
}

struct Follower<'a> {
    files: &'a mut dyn Files,
    path: &'a Path,
}

impl Follower<'_> {
    fn statement(&mut self, mut statement: Node) {
        self.note_settings(&statement);
        let is_certain = self.files.loads().nested.is_none();
        match self.follow(&statement, is_certain) {
            Some(loaded) => statement = loaded,
            None => self.follow_inside(&mut statement),
        }
        self.add(statement);
    }

    fn add(&mut self, statement: Node) {
        match &mut self.files.loads().nested {
            Some(statements) => statements.push(statement),
            None => self.files.add_statement(statement),
        }
    }

    fn note_settings(&mut self, statement: &Node) {
        let loads = self.files.loads();
        if let Some(function) = Lambda::of_function(statement).filter(|it| is_loading(it.name.text())) {
            loads.redefined.insert(function.name.text().into());
        }
        match statement.as_form() {
            Some(("setq", [name, value])) if name.text() == "_require_path_" => {
                strings(value, &mut loads.folders)
            }
            Some(("setq", [name, value])) if name.text() == "_load_extensions_" => {
                strings(value, &mut loads.extensions)
            }
            _ => {}
        }
    }

    fn follow_inside(&mut self, node: &mut Node) {
        let (head, children) = (node.as_form().map(|(head, _)| head), node.children_mut());
        // A declaration is no call, even if it declares the name `load`.
        let (declarations, code): (&mut [Node], &mut [Node]) = match (head, children) {
            (Some("quote" | "backquote"), _) => return,
            (Some("local"), all) => (all, &mut []),
            (Some("defun"), [_, list, body @ ..])
            | (Some("defmethod" | "defclass"), [_, _, list, body @ ..]) => (list.children_mut(), body),
            (_, all) => (&mut [], all),
        };
        for child in declarations.iter_mut().flat_map(Node::children_mut).chain(code) {
            match self.follow(child, false) {
                Some(loaded) => *child = loaded,
                None => self.follow_inside(child),
            }
        }
    }

    /// What stands in the place of a call of `load` or `require`. If that `is_certain` to run, and to run once,
    /// the file's statements come before it as top-level statements.
    fn follow(&mut self, call: &Node, is_certain: bool) -> Option<Node> {
        let (function, [argument]) = call.as_call()? else { return None };
        if !is_loading(function) || self.files.loads().redefined.contains(function) {
            return None;
        }
        let span = call.span;
        let standing_for = |effect| Some(Node::form(LOADED, [call.clone(), effect], span));
        let Some((path, identity)) = self.find(function, argument) else {
            return standing_for(Node::name("nil", span));
        };
        let is_once = function == "require";
        if is_once && (self.files.is_being_read(&identity) || self.files.loads().have_run.contains(&identity))
        {
            return standing_for(Node::name("t", span));
        }
        let name = Node::new(Kind::Literal(Constant::string(argument.as_string()?)), span);
        if !is_gamma(&path) || (is_certain && !self.files.loads().flags.contains_key(&identity)) {
            self.files.loads().have_run.insert(identity);
            self.files.include(&path, argument.span);
            return standing_for(name);
        }
        let flags = &mut self.files.loads().flags;
        let fresh = format!("_has_loaded_{}_", flags.len() + 1);
        let flag = Node::name(flags.entry(identity).or_insert(fresh), span);
        let outer = self.files.loads().nested.replace(vec![Node::form(
            "setq",
            [flag.clone(), Node::name("t", span)],
            span,
        )]);
        self.files.include(&path, argument.span);
        let mut statements = std::mem::replace(&mut self.files.loads().nested, outer)?;
        statements.push(name);
        let run = Node::form("progn", statements, span);
        let is_new = Node::form("undefined_p", [flag], span);
        standing_for(if is_once { Node::form("if", [is_new, run, Node::name("t", span)], span) } else { run })
    }

    fn find(&mut self, function: &str, argument: &Node) -> Option<(PathBuf, PathBuf)> {
        let Some(name) = argument.as_string() else {
            let message = format!("the file for this `{function}` cannot be known at compile time");
            let error = Diagnostic::error(argument.span, message);
            self.files.report(error.hint("name it with a literal string, or list it on the command line"));
            return None;
        };
        let loads = self.files.loads();
        let names: Vec<_> = [".g", ""]
            .into_iter()
            .chain(loads.extensions.iter().map(String::as_str))
            .map(|it| format!("{name}{it}"))
            .collect();
        let in_folders = loads.folders.iter().filter(|folder| !folder.is_empty());
        let in_folders: Vec<_> =
            in_folders.flat_map(|folder| names.iter().map(move |name| format!("{folder}/{name}"))).collect();
        let found = names.iter().chain(&in_folders).find_map(|name| self.files.locate(name, self.path));
        if found.is_none() {
            let warning = Diagnostic::warning(
                argument.span,
                format!("there is no such file, so this `{function}` yields `nil`"),
            );
            self.files.report(warning.hint(
                "a path is relative to the file that names it, or else to the current folder; Cogent's own libraries are not included",
            ));
        }
        found
    }
}

fn is_loading(function: &str) -> bool {
    matches!(function, "load" | "require")
}

fn strings(node: &Node, found: &mut Vec<String>) {
    found.extend(node.as_string().map(str::to_owned));
    node.children().iter().for_each(|child| strings(child, found));
}
