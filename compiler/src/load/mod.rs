//! Reads a program's files, following `load` and `batch`.

mod encoding;
mod foresee;
mod gamma;

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clp_runtime::__private::{Charset, Encoding, decode};

pub use self::encoding::encoding_named;
use self::gamma::Files as _;
pub use self::gamma::is_gamma;
use clp_front::diagnostic::Diagnostic;
use clp_front::ir::Host;
use clp_front::source::{FileId, Sources, Span};
use clp_front::syntax::gamma::Statement;
use clp_front::syntax::tree::Form;
use clp_front::syntax::{Entry, calls, heading, parse, split, with_answers};
use clp_front::table::{Builtin, CONSTRUCTS};

const MAX_LOAD_DEPTH: usize = 100;
/// Files that each load the next twice would otherwise take time beyond all bounds.
const MAX_LOADS: usize = 20_000;

/// Where source files come from.
pub trait Loader: Send + Sync {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// One spelling for all the paths that lead to a file, or `None` if there is no such file.
    fn identify(&self, path: &Path) -> Option<PathBuf>;

    /// The encoding that the user has named for text that is not Unicode.
    fn encoding(&self) -> Option<&'static encoding_rs::Encoding> {
        None
    }
}

/// A program's text.
#[derive(Default)]
pub struct Loaded {
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    /// The top level of its CLIPS files, with what each command loads.
    pub script: Vec<Entry>,
    /// That of its Gamma files.
    pub statements: Vec<Statement>,
    /// The commands that are sure to load just what follows them in the script.
    pub foreseen_commands: BTreeSet<Span>,
    /// Each path by which a file is foreseen to be opened or loaded.
    pub paths: Vec<(String, FileId)>,
}

/// A file that the top level names by a constant takes the place of that command. Other loads are foreseen.
pub fn load(paths: &[PathBuf], host: Option<&Host>, loader: &Arc<dyn Loader>) -> Loaded {
    let mut loaded = Loaded::default();
    let Loaded { sources, diagnostics, script, statements, .. } = &mut loaded;
    let (gamma_loads, chain, loads) = Default::default();
    let mut reader = Reader {
        loader: &**loader,
        sources,
        diagnostics,
        forms: script,
        statements,
        gamma_loads,
        chain,
        loads,
    };
    for path in paths {
        reader.file(path, None, Contents::Anything);
    }
    foresee::foresee(&mut loaded, host, loader);
    loaded
}

fn add_source(
    path: &Path,
    loader: &dyn Loader,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> io::Result<FileId> {
    let (bytes, chosen) = (loader.read(path)?, loader.encoding());
    let (text, found) = decode(&bytes, chosen.map(Charset::Standard).unwrap_or_default());
    let file = sources.add(path.display().to_string(), text);
    if found == Encoding::Legacy {
        diagnostics.extend(encoding::doubt(&bytes, &sources.file(file).text, file, chosen));
    }
    Ok(file)
}

/// A path from Windows has backslashes, which its author may or may not have doubled.
fn find(name: &str, as_written: &str, naming_file: &Path, loader: &dyn Loader) -> PathBuf {
    let folder = naming_file.parent().unwrap_or(Path::new(""));
    [name.to_owned(), name.replace('\\', "/"), as_written.replace('\\', "/")]
        .into_iter()
        .flat_map(|spelling| [folder.join(&spelling), spelling.into()])
        .find(|candidate| loader.identify(candidate).is_some())
        .unwrap_or_else(|| folder.join(name))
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
    forms: &'a mut Vec<Entry>,
    statements: &'a mut Vec<Statement>,
    gamma_loads: gamma::Loads,
    /// The files being read, outermost first: each as it was named, and its identity.
    chain: Vec<(PathBuf, Option<PathBuf>)>,
    loads: usize,
}

impl Reader<'_> {
    fn file(&mut self, path: &Path, named_at: Option<Span>, contents: Contents) {
        let file = match add_source(path, self.loader, self.sources, self.diagnostics) {
            Ok(file) => file,
            Err(cause) => {
                let error = Diagnostic::error(named_at, format!("cannot read `{}`: {cause}", path.display()));
                let hint = "a path is relative to the file that names it, or else to the current folder";
                return self.diagnostics.push(if named_at.is_some() { error.hint(hint) } else { error });
            }
        };
        self.chain.push((path.into(), self.loader.identify(path)));
        if gamma::is_gamma(path) {
            self.read_gamma(file, path);
        } else {
            let text = self.sources.file(file).text.clone();
            for entry in with_answers(&split(file, &text, self.diagnostics), &text) {
                match entry {
                    Entry::Form(form) => self.form(form, path, contents),
                    Entry::Answer(_) if contents == Contents::Constructs => {}
                    answer => self.forms.push(answer),
                }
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
        let found = find(name, path.text.trim_matches('"'), naming_file, self.loader);
        if self.may_have_written(name, self.loader.identify(&found).is_some()) {
            return self.forms.push(Entry::Form(form));
        }
        match self.refusal(&found, form) {
            Some(error) => self.diagnostics.push(error),
            None => self.file(&found, Some(path.span), contents),
        }
    }

    /// Whether the forms so far may make this file themselves, so that it must be read when they have run.
    fn may_have_written(&self, name: &str, exists: bool) -> bool {
        let writes =
            |name: &&str| Builtin::named(name).is_some_and(|it| it.writes_outside() || it == Builtin::Open);
        let texts = self.forms.iter().filter_map(|entry| {
            if let Entry::Form(form) = entry { Some(self.sources.text(*form)) } else { None }
        });
        texts.filter(|text| !exists || text.contains(name)).any(|text| calls(text).iter().any(writes))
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
        let path = find(name, name, naming_file, self.loader);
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
