//! Reads a program's files, following `load` and `batch`.

mod encoding;
mod gamma;

use std::io;
use std::path::{Path, PathBuf};

use clp_runtime::__private::{Charset, Encoding, decode};

pub use self::encoding::encoding_named;
use self::gamma::Files as _;
pub use self::gamma::is_gamma;
use clp_front::diagnostic::Diagnostic;
use clp_front::ir::Entry;
use clp_front::source::{FileId, Sources, Span};
use clp_front::syntax::gamma::Statement;
use clp_front::syntax::tree::Form;
use clp_front::syntax::{heading, parse, split};
use clp_front::table::CONSTRUCTS;

const MAX_LOAD_DEPTH: usize = 100;
/// Files that each load the next twice would otherwise take time beyond all bounds.
const MAX_LOADS: usize = 20_000;

/// Where source files come from.
pub trait Loader {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// One spelling for all the paths that lead to a file, or `None` if there is no such file.
    fn identify(&self, path: &Path) -> Option<PathBuf>;

    /// The encoding that the user has named for text that is not Unicode.
    fn encoding(&self) -> Option<&'static encoding_rs::Encoding> {
        None
    }
}

/// The top-level forms of `paths`, in order, with each loaded file in the place of the command that names it.
/// Those of CLIPS come first, and then those of Gamma.
pub fn load(
    paths: &[PathBuf],
    loader: &dyn Loader,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> (Vec<Entry>, Vec<Statement>) {
    let mut reader = Reader {
        loader,
        sources,
        diagnostics,
        forms: Vec::new(),
        statements: Vec::new(),
        gamma_loads: gamma::Loads::default(),
        chain: Vec::new(),
        loads: 0,
    };
    for path in paths {
        reader.file(path, None, Contents::Anything);
    }
    (reader.forms, reader.statements)
}

#[derive(Clone, Copy, PartialEq)]
enum Contents {
    Constructs,
    Anything,
}

struct Reader<'a> {
    loader: &'a dyn Loader,
    sources: &'a mut Sources,
    diagnostics: &'a mut Vec<Diagnostic>,
    forms: Vec<Entry>,
    statements: Vec<Statement>,
    gamma_loads: gamma::Loads,
    /// The files being read, outermost first: each as it was named, and its identity.
    chain: Vec<(PathBuf, Option<PathBuf>)>,
    loads: usize,
}

impl Reader<'_> {
    fn file(&mut self, path: &Path, named_at: Option<Span>, contents: Contents) {
        let bytes = match self.loader.read(path) {
            Ok(bytes) => bytes,
            Err(cause) => {
                let error = Diagnostic::error(named_at, format!("cannot read `{}`: {cause}", path.display()));
                let hint = "a path is relative to the file that names it, or else to the current folder";
                return self.diagnostics.push(if named_at.is_some() { error.hint(hint) } else { error });
            }
        };
        let chosen = self.loader.encoding();
        let (text, found) = decode(&bytes, chosen.map(Charset::Standard).unwrap_or_default());
        let file = self.sources.add(path.display().to_string(), text);
        if found == Encoding::Legacy {
            self.diagnostics.extend(encoding::doubt(&bytes, &self.sources.file(file).text, file, chosen));
        }
        self.chain.push((path.into(), self.loader.identify(path)));
        if gamma::is_gamma(path) {
            self.read_gamma(file, path);
        } else {
            for form in split(file, &self.sources.file(file).text, self.diagnostics) {
                self.form(form, path, contents);
            }
        }
        self.chain.pop();
    }

    fn form(&mut self, form: Span, naming_file: &Path, contents: Contents) {
        let source = self.sources.file(form.file).text.clone();
        let (text, keyword) = (&source[form.range()], heading(&source[form.range()]).0.unwrap_or_default());
        if contents == Contents::Constructs && !CONSTRUCTS.contains(&keyword) {
            let error = Diagnostic::error(form, "expected a construct").code("CSTRCPSR1");
            return self
                .diagnostics
                .push(error.hint("`load` reads only constructs; use `batch` for a file with commands"));
        }
        let contents = match keyword {
            "load" | "load*" => Contents::Constructs,
            "batch" | "batch*" => Contents::Anything,
            _ => return self.forms.push(Entry::Form(form)),
        };
        let Form::Command(command) = parse(text, form, &mut Vec::new()) else { return };
        let Some((path, name)) = command
            .as_call()
            .filter(|it| it.1.len() == 1)
            .and_then(|it| Some((&it.1[0], it.1[0].as_lexeme()?)))
        else {
            return self.forms.push(Entry::Form(form));
        };
        let found = self.find(name, path.text.trim_matches('"'), naming_file);
        match self.refusal(&found, form) {
            Some(error) => self.diagnostics.push(error),
            None => self.file(&found, Some(path.span), contents),
        }
    }

    /// A path from Windows has backslashes, which its author may or may not have doubled.
    fn find(&self, name: &str, as_written: &str, naming_file: &Path) -> PathBuf {
        let folder = naming_file.parent().unwrap_or(Path::new(""));
        [name.to_owned(), name.replace('\\', "/"), as_written.replace('\\', "/")]
            .into_iter()
            .flat_map(|spelling| [folder.join(&spelling), spelling.into()])
            .find(|candidate| self.loader.identify(candidate).is_some())
            .unwrap_or_else(|| folder.join(name))
    }

    fn refusal(&mut self, path: &Path, span: Span) -> Option<Diagnostic> {
        self.loads += 1;
        let identity = self.loader.identify(path);
        if let Some(start) = self.chain.iter().position(|(_, open)| open.is_some() && *open == identity) {
            let cycle: Vec<_> =
                self.chain[start..].iter().map(|(named, _)| named.display().to_string()).collect();
            let message = format!("this file loads itself: {} -> {}", cycle.join(" -> "), path.display());
            return Some(Diagnostic::error(span, message).hint("remove one of the loads in the cycle"));
        }
        let message = if self.chain.len() >= MAX_LOAD_DEPTH {
            format!("loads are nested more than {MAX_LOAD_DEPTH} deep")
        } else if self.loads > MAX_LOADS {
            format!("the program loads more than {MAX_LOADS} files")
        } else {
            return None;
        };
        Some(Diagnostic::error(span, message).hint("list the files on the command line instead"))
    }
}

impl gamma::Files for Reader<'_> {
    fn loads(&mut self) -> &mut gamma::Loads {
        &mut self.gamma_loads
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    fn source(&mut self, file: FileId) -> (&str, &mut Vec<Diagnostic>) {
        (&self.sources.file(file).text, self.diagnostics)
    }

    fn locate(&self, name: &str, naming_file: &Path) -> Option<(PathBuf, PathBuf)> {
        let path = self.find(name, name, naming_file);
        self.loader.identify(&path).map(|identity| (path, identity))
    }

    fn is_being_read(&self, identity: &Path) -> bool {
        self.chain.iter().any(|(_, open)| open.as_deref() == Some(identity))
    }

    fn include(&mut self, path: &Path, named_at: Span) {
        match self.refusal(path, named_at) {
            Some(error) => self.diagnostics.push(error),
            None => self.file(path, Some(named_at), Contents::Anything),
        }
    }

    fn add_statement(&mut self, node: clp_front::syntax::gamma::Node) {
        self.statements.push(Statement { node, after_forms: self.forms.len() });
    }
}
