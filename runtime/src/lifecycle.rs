//! Running a program's steps, and starting it afresh.

use crate::builtins::trace::trace_global;
use crate::context::Context;
use crate::program::{Action, Global, GlobalDefinition, Step};
use crate::{Error, Result, Value};

impl Context {
    /// Runs one top-level form. Only a command has a value.
    pub(crate) fn step(&mut self, step: &Step) -> Result<Value> {
        self.enter(|cx| {
            match step.action {
                Action::Command(run) => return run(cx),
                #[cfg(feature = "gamma")]
                Action::Statement(run) => return run(cx).inspect_err(|_| cx.gamma.variables.unwind(0)),
                Action::Define(run) => drop(run(cx)?),
                Action::DefineGlobal(index) => cx.initialise(&cx.program.global_definitions[index])?,
                Action::EnterModule(module) => cx.module = module,
                Action::Clear => cx.clear(),
                Action::Refuse(code, message) => return Err(Error::new(code, message)),
                Action::Answer(..) | Action::Begin(_) | Action::End | Action::ReadRest => {}
            }
            Ok(Value::VOID)
        })
    }

    fn initialise(&mut self, definition: &GlobalDefinition) -> Result<()> {
        let value = self.initial_value(&definition.initial)?;
        self.set_global(definition.global, value);
        Ok(())
    }

    /// CLIPS's `reset`. Within another, as from a field of a deffacts, it does nothing.
    pub fn reset(&mut self) -> Result<()> {
        if std::mem::replace(&mut self.is_resetting, true) {
            return Ok(());
        }
        let result = self.reset_each_part();
        self.is_resetting = false;
        result
    }

    fn reset_each_part(&mut self) -> Result<()> {
        #[cfg(feature = "rules")]
        self.reset_focus()?;
        #[cfg(feature = "objects")]
        self.unmake_all()?;
        #[cfg(feature = "rules")]
        self.empty_working_memory()?;
        self.unbind_variables();
        if self.resets_globals {
            for (global, initial) in self.global_definitions() {
                let value = self.initial_value(&initial)?;
                trace_global(global.0 as i64, &value, self);
                self.set_global(global, value);
            }
        }
        #[cfg(feature = "rules")]
        self.restart_matching()?;
        #[cfg(feature = "objects")]
        self.make_definstances()?;
        #[cfg(feature = "rules")]
        self.assert_deffacts()?;
        self.module = 0;
        Ok(())
    }

    fn clear(&mut self) {
        #[cfg(feature = "objects")]
        self.clear_objects();
        #[cfg(feature = "rules")]
        self.clear_rules();
        self.forget_settings();
    }

    /// The part of `clear` that comes before the constructs of an open program are removed.
    pub(crate) fn clear_contents(&mut self) -> Result<()> {
        #[cfg(feature = "objects")]
        self.delete_all_instances();
        #[cfg(feature = "rules")]
        {
            self.empty_working_memory()?;
            let watch = std::mem::take(&mut self.watch);
            let result = self.reset_focus().and_then(|()| self.restart_matching());
            // A rule with auto-focus may have just put a module there that is about to go.
            self.rules.focus = vec![0];
            self.watch = watch;
            result?;
        }
        Ok(())
    }

    pub(crate) fn forget_settings(&mut self) {
        self.watch.forget_constructs();
        self.unbind_variables();
        self.module = 0;
    }

    fn unbind_variables(&mut self) {
        self.library.error_value = Value::FALSE;
        #[cfg(feature = "eval")]
        self.interpreter.variables.clear();
        for variable in self.program.defglobal_count..self.program.globals.len() {
            self.take_global(Global(variable));
        }
    }
}
