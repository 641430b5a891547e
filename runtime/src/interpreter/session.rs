//! The checker's state, and the code that has been made from it.

use std::collections::HashMap;
use std::sync::Arc;

use clp_front::check::Checker;
use clp_front::check::live::Changes;
use clp_front::diagnostic::Diagnostic;
use clp_front::ir::{CallableId, ConstructId, Function, FunctionId, Id as _, ModuleId, Program};
use clp_front::link::{Compiled, Dependencies, LiveLinker};
use clp_front::source::{FileId, Sources, Span};

use super::code::{Code, translate};
use super::{Callee, Hooks, Interpreter, Running, Staleness};
use crate::context::Context;
use crate::error::Origin;
use crate::value::Borrowed;
use crate::{Error, Result, Value};

/// A form that is nested no deeper than this can be checked on any stack.
const SHALLOW: i32 = 16;

/// The current module, and whether `$?` expands.
type Setting = (u32, bool);

pub(super) struct Session {
    checker: Checker,
    /// The checker's program, while the engine is reading it.
    lent: Option<Arc<Program>>,
    linker: LiveLinker,
    code: HashMap<FunctionId, Arc<Code>, std::hash::BuildHasherDefault<IdHasher>>,
    /// The texts that `eval` has been given lately.
    pub evaluated: HashMap<Box<str>, (Setting, Arc<Code>)>,
    origins: HashMap<(Box<str>, Box<str>), &'static Origin>,
    pub state: State,
}

pub(super) enum State {
    /// The checker knows what the tables of the program declare in a stage, with so many templates.
    Closed {
        stage: u32,
        templates: usize,
    },
    Open(Box<Open>),
}

/// What it takes to follow changes.
pub(super) struct Open {
    pub dependencies: Dependencies,
    /// How many of each the engine has been given.
    pub templates: usize,
    pub deffacts: usize,
    pub belongings: HashMap<ConstructId, Belongings>,
    /// Those of rules that have gone, whose tests other rules still share.
    pub unowned: Vec<Belongings>,
    /// The number of each rule, by its actions.
    pub rules: HashMap<FunctionId, usize>,
    pub traces_calls: bool,
    pub load_depth: usize,
    #[cfg(feature = "compiler")]
    pub sandbox: Option<super::foresee::Sandbox>,
}

/// What goes when a construct does: its functions, and the text that held nothing else.
#[derive(Default)]
pub(super) struct Belongings {
    pub functions: Vec<FunctionId>,
    pub file: Option<FileId>,
}

/// Numbers are their own hashes.
#[derive(Default)]
struct IdHasher(u64);

impl std::hash::Hasher for IdHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u32(byte.into()));
    }

    fn write_u32(&mut self, id: u32) {
        self.0 = (self.0 ^ u64::from(id)).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

impl Compiled for Staleness {
    fn has_function(&self, callable: CallableId) -> bool {
        !self.of_function(callable.index())
    }

    fn has_messages(&self) -> bool {
        !self.messages
    }
}

impl Session {
    pub fn checker(&mut self) -> &mut Checker {
        if let Some(program) = self.lent.take() {
            // It is copied only if code that the engine runs while reading it has text to be checked.
            self.checker.program = Arc::unwrap_or_clone(program);
        }
        &mut self.checker
    }

    pub fn program(&self) -> &Program {
        self.lent.as_deref().unwrap_or(&self.checker.program)
    }

    /// The program, to be read while the engine is changed.
    pub fn lend(&mut self) -> Arc<Program> {
        self.lent.get_or_insert_with(|| Arc::new(std::mem::take(&mut self.checker.program))).clone()
    }

    pub fn sources(&mut self) -> &mut Sources {
        &mut self.checker.sources
    }

    pub fn open(&mut self) -> Option<&mut Open> {
        if let State::Open(open) = &mut self.state { Some(open) } else { None }
    }

    /// Has everything linked again when it is next called.
    pub fn forget_code(&mut self) {
        self.code.clear();
        self.evaluated.clear();
    }

    pub fn forget_functions(&mut self, functions: &[FunctionId]) {
        functions.iter().for_each(|function| drop(self.code.remove(function)));
    }

    /// An error holds its places for as long as it likes, so each that one has passed is kept for good.
    pub fn origin(&mut self, description: &str, file: &str) -> &'static Origin {
        let leak = |text: &str| &*String::leak(text.into());
        self.origins
            .entry((description.into(), file.into()))
            .or_insert_with(|| Box::leak(Origin::new(leak(description), leak(file)).into()))
    }

    pub fn error(&self, diagnostic: &Diagnostic) -> Error {
        let (code, message) = diagnostic.at_run_time(&self.checker.sources);
        Error::new(code, message)
    }
}

impl Interpreter {
    pub(super) fn start(&mut self, checker: Checker, state: State) {
        static HOOKS: Hooks = Hooks { run, end: |session| *session = None };
        let origins = self.session.take().map(|old| old.origins).unwrap_or_default();
        let (linker, code, evaluated) = Default::default();
        *self.session =
            Some(Box::new(Session { checker, lent: None, linker, code, evaluated, origins, state }));
        self.hooks = Some(&HOOKS);
    }

    pub(super) fn session(&mut self) -> &mut Session {
        self.session.as_mut().unwrap_or_else(|| unreachable!("whatever reads code starts a session first"))
    }
}

impl Context {
    pub(super) fn session(&mut self) -> &mut Session {
        self.interpreter.session()
    }

    /// The checker, reading as the engine now would.
    pub(super) fn checker(&mut self) -> &mut Checker {
        let (module, expands_sequences) = (self.module, self.library.recognises_sequence_operator);
        #[cfg(feature = "objects")]
        let is_conserving = self.objects.is_conserving;
        let checker = self.session().checker();
        (checker.module, checker.settings.expands_sequences) =
            (ModuleId::from_index(module as usize), expands_sequences);
        #[cfg(feature = "objects")]
        (checker.settings.is_conserving = is_conserving);
        checker
    }

    /// Gives the checker the stack that it needs for a form.
    pub(super) fn with_checker<T: Send>(
        &mut self,
        form: Span,
        check: impl FnOnce(&mut Checker) -> T + Send,
    ) -> T {
        let mut depth = 0;
        let is_deep = self.session().sources().text(form).bytes().any(|byte| {
            depth += i32::from(byte == b'(') - i32::from(byte == b')');
            depth > SHALLOW
        });
        self.on_real_stack(is_deep, |cx| check(cx.checker()))
    }

    /// Checks a form. Its first error is returned, and a warning with one of CLIPS's codes is shown.
    pub(super) fn check(&mut self, form: Span, veto: clp_front::check::live::Veto<'_>) -> Result<Changes> {
        let changes = self.with_checker(form, |checker| checker.add_live(form, veto));
        self.take_diagnostics()?;
        Ok(changes.unwrap_or_default())
    }

    pub(super) fn take_diagnostics(&mut self) -> Result<()> {
        for diagnostic in std::mem::take(&mut self.session().checker.diagnostics) {
            let error = self.session().error(&diagnostic);
            if diagnostic.is_error() {
                return Err(error);
            } else if diagnostic.code.is_some() {
                self.warn(&error);
            }
        }
        Ok(())
    }

    /// A function of the program or a stub, ready to run.
    #[inline]
    pub(super) fn code(&mut self, id: FunctionId) -> Arc<Code> {
        self.session().code.get(&id).cloned().unwrap_or_else(|| self.link(id))
    }

    #[inline(never)]
    fn link(&mut self, id: FunctionId) -> Arc<Code> {
        let Interpreter { session, staleness, .. } = &mut self.interpreter;
        let Some(Session { checker, lent, linker, state, .. }) = session.as_deref_mut() else {
            unreachable!("only a session has code")
        };
        let program = lent.as_deref().unwrap_or(&checker.program);
        let mut function = linker.linked(id, program, staleness);
        if let Some(callee) = function.forwards_to().filter(|_| linker.entered_by(id).is_some()) {
            function = linker.linked(callee, program, staleness);
        }
        let rule = if let State::Open(open) = state { open.rules.get(&id).copied() } else { None };
        let owner = rule
            .map(Running::Rule)
            .or(linker.entered_by(id).map(|callable| Running::Function(callable.index())));
        let code = Arc::new(self.translate(&function, owner));
        self.session().code.insert(id, code.clone());
        code
    }

    /// A command, ready to run.
    pub(super) fn command_code(&mut self, command: Function) -> Code {
        let Interpreter { session, staleness, .. } = &mut self.interpreter;
        let Some(Session { checker, lent, linker, .. }) = session.as_deref_mut() else {
            unreachable!("only a session has code")
        };
        let function = linker.link(command, lent.as_deref().unwrap_or(&checker.program), staleness);
        self.translate(&function, None)
    }

    fn translate(&self, function: &Function, owner: Option<Running>) -> Code {
        let Some(session) = self.interpreter.session.as_deref() else {
            unreachable!("only a session has code")
        };
        #[cfg(feature = "compiler")]
        let is_sandboxed = matches!(&session.state, State::Open(open) if open.sandbox.is_some());
        #[cfg(not(feature = "compiler"))]
        let is_sandboxed = false;
        translate(function, owner, (session.program(), &session.checker.sources), is_sandboxed, self)
    }
}

fn run(callee: Callee<'_>, arguments: &[Value], cx: &mut Context) -> Option<Result<Value>> {
    let session = cx.session();
    let program = session.lent.as_deref().unwrap_or(&session.checker.program);
    let stub = match callee {
        Callee::Code(id) => return Some(cx.code(FunctionId::from_index(id as usize)).call(arguments, cx)),
        Callee::Function(number) => session.linker.call(CallableId::from_index(number)),
        Callee::Message(name) => {
            let (objects, message) = (&program.objects, *program.objects.message_ids.get(name)?);
            objects.messages[message].handlers.iter().find(|&&handler| objects.is_written(handler))?;
            session.linker.dispatch(message)
        }
        Callee::Applies(generic, position) => {
            let generic = CallableId::from_index(generic);
            session.linker.applies(*program.callables[generic].definition().methods().get(position)?, generic)
        }
    };
    let list = Borrowed::new(arguments).as_value().clone();
    Some(cx.code(stub).call(&[list], cx))
}
