//! Links the functions of a running program as the interpreter needs them.
//!
//! Every call goes through a stub, whose number stays the same when what it calls is defined again. The interpreter
//! then has only to ask for its body again.

use super::arguments::Shape;
use super::message::MessageStub;
use super::{Linker, Mode, Stub, Stubs};
use crate::ir::objects::MessageId;
use crate::ir::{CallableId, Function, FunctionId, Id as _, MethodId, Program};

/// Above the number of any function of a program.
const FIRST_STUB: usize = 1 << 31;

/// What is still as it was compiled, and so is called rather than linked.
pub trait Compiled {
    fn has_function(&self, callable: CallableId) -> bool;
    fn has_messages(&self) -> bool;
}

pub struct LiveLinker(Stubs);

impl Default for LiveLinker {
    fn default() -> Self {
        Self(Stubs { first: FIRST_STUB, ..Stubs::default() })
    }
}

impl LiveLinker {
    /// Links a function that is not in the program, such as a command.
    pub fn link(&mut self, function: Function, program: &Program, compiled: &dyn Compiled) -> Function {
        Linker { program, stubs: &mut self.0, mode: Mode::Live(compiled) }.link_function(function, None)
    }

    /// A function of the program or a stub, as it is now.
    pub fn linked(&mut self, id: FunctionId, program: &Program, compiled: &dyn Compiled) -> Function {
        let stub = self.stub_at(id);
        let mut linker = Linker { program, stubs: &mut self.0, mode: Mode::Live(compiled) };
        let function = stub.map_or_else(|| program.functions[id].clone(), |stub| linker.write(stub));
        linker.link_function(function, None)
    }

    /// The deffunction or generic function that a stub is the way into.
    pub fn entered_by(&self, id: FunctionId) -> Option<CallableId> {
        if let Stub::Entry(callable, _) = self.stub_at(id)? { Some(callable) } else { None }
    }

    /// Each of these takes one list of arguments.
    pub fn call(&mut self, callable: CallableId) -> FunctionId {
        self.0.id(Stub::Entry(callable, Shape::List))
    }

    pub fn dispatch(&mut self, message: MessageId) -> FunctionId {
        self.0.id(Stub::Message(MessageStub::Dispatch(message, Shape::List)))
    }

    pub fn applies(&mut self, method: MethodId, generic: CallableId) -> FunctionId {
        self.0.id(Stub::Applies(method, generic))
    }

    fn stub_at(&self, id: FunctionId) -> Option<Stub> {
        Some(self.0.all[id.index().checked_sub(FIRST_STUB)?])
    }
}
