//! Makes the engine follow what the checker has added and removed.

use clp_front::check::live::Changes;
use clp_front::ir::{self, Action, CallableId, ConstructId, Id as _, MethodBody, Program};
use clp_front::source::{FileId, Span};

use super::session::Belongings;
use crate::catalogue::{Edited, Listed};
use crate::context::Context;
use crate::program::{ConstructKind, Global, Initial};
use crate::{Result, Value};

impl Context {
    /// Hands the tables of the compiled program over to be changed. `program` is the part of it that has run.
    pub(super) fn open_parts(&mut self, program: &mut Program) {
        let constructs =
            program.constructs.iter().filter(|it| it.stages.is_open() && it.kind != ConstructKind::Defclass);
        let is_host = |it: &&crate::program::Construct<'_>| {
            program
                .callables
                .get(it.index)
                .is_some_and(|own| matches!(own.definition(), ir::Definition::Host(_)))
                && it.kind == ConstructKind::Deffunction
        };
        let hosts = self.program.constructs.iter().filter(is_host).map(Listed::from);
        let definitions = self.program.global_definitions.iter().take(program.global_definitions.len());
        self.catalogue = Some(Box::new(Edited {
            modules: modules(program),
            constructs: constructs.map(listed).chain(hosts).collect(),
            methods: Default::default(),
            global_definitions: definitions
                .filter(|it| it.stages.contains(self.stage))
                .map(|it| (it.global, it.initial.clone()))
                .collect(),
        }));
        #[cfg(all(feature = "rules", feature = "objects"))]
        {
            self.open_classes(program);
            self.open_rulebase(program);
        }
    }

    fn own_catalogue(&mut self) -> &mut Edited {
        self.catalogue.get_or_insert_default()
    }

    /// `file` is a text that holds nothing but the form which made the changes.
    pub(super) fn install(&mut self, changes: Changes, file: Option<FileId>) -> Result<()> {
        let program = self.session().lend();
        if changes.has_new_module {
            self.own_catalogue().modules = modules(&program);
        }
        changes.removed.iter().for_each(|&id| self.withdraw(&program.constructs[id]));
        self.list(&program, &changes);
        self.mark_stale(&program, &changes);
        // The set only grows, and may be large after facts that were saved with generated names.
        if self.gensyms.reserved.len() != program.reserved_gensyms.len() {
            self.gensyms.reserved.clone_from(&program.reserved_gensyms);
        }
        let result = self.define(&program, &changes);
        // What fails to be defined is the last that the form has added.
        let failed = changes
            .added
            .iter()
            .copied()
            .rfind(|&id| result.is_err() && self.is_half_defined(&program.constructs[id]));
        let owner = changes.added.iter().copied().find(|&id| program.constructs[id].written.source.is_some());
        let is_sole = owner.is_some_and(|id| {
            matches!(
                program.constructs[id].kind,
                ConstructKind::Defrule | ConstructKind::Deffunction | ConstructKind::Deffacts
            )
        });
        drop(program);
        if let Some((open, owner)) = self.session().open().zip(owner.filter(|_| is_sole)) {
            open.belongings.insert(owner, Belongings { functions: changes.functions, file });
        }
        changes.removed.iter().for_each(|&id| self.release(id));
        if let Some(id) = failed {
            self.remove_construct(id)?;
        }
        result
    }

    pub(super) fn remove_construct(&mut self, id: ConstructId) -> Result<()> {
        let changes = self.checker().remove(id);
        self.install(changes, None)
    }

    /// Brings the catalogue up to date.
    fn list(&mut self, program: &Program, changes: &Changes) {
        let is_listed = |construct: &&ir::Construct| construct.kind != ConstructKind::Defclass;
        let catalogue = self.own_catalogue();
        catalogue
            .constructs
            .extend(changes.added.iter().map(|&id| &program.constructs[id]).filter(is_listed).map(listed));
        if !changes.imported.is_empty() {
            let imported = changes.imported.iter().map(|&id| &program.constructs[id]);
            let imported: std::collections::HashMap<_, _> = imported.map(|it| (it.reference(), it)).collect();
            for old in &mut catalogue.constructs {
                imported
                    .get(&(old.kind, old.index))
                    .into_iter()
                    .for_each(|construct| *old = listed(construct));
            }
        }
        for &callable in &changes.callables {
            let methods = program.callables[callable]
                .definition()
                .methods()
                .iter()
                .map(|&it| method(&program.methods[it]));
            catalogue.methods.insert(callable.index(), methods.collect());
        }
        if !(changes.added.is_empty() && changes.removed.is_empty() && changes.imported.is_empty()) {
            self.interpreter.callees.clear();
            self.session().evaluated.clear();
        }
    }

    /// Sends all the code that a change concerns to the interpreter, and has that link it again.
    fn mark_stale(&mut self, program: &Program, changes: &Changes) {
        let Some(open) = self.interpreter.session.as_mut().and_then(|session| session.open()) else { return };
        let staleness = &mut self.interpreter.staleness;
        let touched = || changes.added.iter().chain(&changes.removed).map(|&id| &program.constructs[id]);
        let starts_tracing =
            program.watched.traces_calls() && !std::mem::replace(&mut open.traces_calls, true);
        let changes_messages = starts_tracing
            || !changes.handlers.is_empty()
            || touched().any(|it| it.kind == ConstructKind::Defclass);
        let mut changed =
            if starts_tracing { program.callables.ids().collect() } else { changes.callables.clone() };
        let functions =
            touched().filter(|it| matches!(it.kind, ConstructKind::Deffunction | ConstructKind::Defgeneric));
        changed.extend(functions.map(|it| CallableId::from_index(it.index)));
        for construct in changes
            .added
            .iter()
            .map(|&id| &program.constructs[id])
            .filter(|it| it.kind == ConstructKind::Defrule)
        {
            open.rules.insert(
                program.rulebase.rules[ir::rules::RuleId::from_index(construct.index)].actions,
                construct.index,
            );
        }
        if changes_messages || !changed.is_empty() {
            staleness.messages |= changes_messages;
            open.dependencies.spread(changed, &mut staleness.functions, &mut staleness.messages);
            self.session().forget_code();
        }
    }

    fn withdraw(&mut self, construct: &ir::Construct) {
        let catalogue = self.own_catalogue();
        let is_it = |it: &Listed| (it.kind, it.index) == construct.reference();
        catalogue
            .constructs
            .iter()
            .rposition(is_it)
            .into_iter()
            .for_each(|at| drop(catalogue.constructs.remove(at)));
        if construct.kind == ConstructKind::Defglobal {
            catalogue.global_definitions.retain(|(global, _)| global.0 != construct.index);
        }
        self.watch.forget_construct(construct.kind, construct.index);
        #[cfg(all(feature = "rules", feature = "objects"))]
        match construct.kind {
            ConstructKind::Defrule => self.remove_rule(construct.index),
            ConstructKind::Deffacts => self.remove_deffacts(construct.index),
            ConstructKind::Deftemplate => {
                self.withdraw_template(ir::rules::TemplateId::from_index(construct.index))
            }
            _ => {}
        }
    }

    /// Does what the constructs do on being defined.
    fn define(&mut self, program: &Program, changes: &Changes) -> Result<()> {
        self.globals.grow_to(program.defglobals.len());
        #[cfg(all(feature = "rules", feature = "objects"))]
        self.define_facts_and_classes(program, changes)?;
        for step in &changes.steps {
            match step.action {
                Action::EnterModule(module) => self.module = module.index() as u32,
                Action::Define(function) => drop(self.interpret(function.index() as u32, &[])?),
                Action::DefineGlobal(number) => {
                    let ir::GlobalDefinition { global, initial, .. } =
                        &program.global_definitions[ir::GlobalDefinitionId::from_index(number)];
                    let initial = match initial {
                        ir::Initial::Constant(constant) => Initial::Constant(Value::of_constant(constant)),
                        ir::Initial::Computed(function) => Initial::Interpreted(function.index() as u32),
                    };
                    let (global, value) = (Global(global.index()), self.initial_value(&initial)?);
                    self.set_global(global, value);
                    self.own_catalogue().global_definitions.push((global, initial));
                }
                _ => {}
            }
        }
        #[cfg(all(feature = "rules", feature = "objects"))]
        for rule in changes
            .added
            .iter()
            .map(|&id| &program.constructs[id])
            .filter(|it| it.kind == ConstructKind::Defrule)
        {
            self.add_rule(program, ir::rules::RuleId::from_index(rule.index))?;
        }
        Ok(())
    }

    /// Whether an error in defining it leaves a construct of no use. One in a test of a rule does not.
    fn is_half_defined(&mut self, construct: &ir::Construct) -> bool {
        match construct.kind {
            #[cfg(feature = "rules")]
            ConstructKind::Defrule => !self.has_rule(construct.index),
            ConstructKind::Defglobal => {
                self.own_catalogue().global_definitions.iter().all(|(global, _)| global.0 != construct.index)
            }
            _ => construct.written.source.is_some(),
        }
    }

    fn release(&mut self, id: ConstructId) {
        let Some(open) = self.session().open() else { return };
        let own = open.belongings.remove(&id).unwrap_or_default();
        own.functions.iter().for_each(|function| _ = open.rules.remove(function));
        let mut unowned = std::mem::take(&mut open.unowned);
        unowned.push(own);
        self.session().checker().release(id);
        for Belongings { functions, file } in Vec::from_iter(unowned.extract_if(.., |it| !self.is_in_use(it)))
        {
            let session = self.session();
            session.forget_functions(&functions);
            session.checker().release_functions(&functions);
            file.into_iter().for_each(|file| session.sources().release(file));
        }
        if let Some(open) = self.session().open() {
            open.unowned = unowned;
        }
    }

    fn is_in_use(&self, _belongings: &Belongings) -> bool {
        #[cfg(feature = "rules")]
        return _belongings.functions.iter().any(|&function| self.rules.network_calls(function));
        #[cfg(not(feature = "rules"))]
        false
    }
}

#[cfg(all(feature = "rules", feature = "objects"))]
impl Context {
    fn define_facts_and_classes(&mut self, program: &Program, changes: &Changes) -> Result<()> {
        use ir::rules::TemplateId;
        self.install_classes(program, changes);
        let (rulebase, Some(open)) = (&program.rulebase, self.session().open()) else { return Ok(()) };
        let templates =
            std::mem::replace(&mut open.templates, rulebase.templates.len())..rulebase.templates.len();
        let deffacts =
            std::mem::replace(&mut open.deffacts, rulebase.deffacts.len())..rulebase.deffacts.len();
        deffacts.for_each(|index| self.add_deffacts(program, index));
        for template in changes
            .imported
            .iter()
            .map(|&id| &program.constructs[id])
            .filter(|it| it.kind == ConstructKind::Deftemplate)
        {
            self.set_template_importers(TemplateId::from_index(template.index), &template.importers);
        }
        templates
            .map(|index| self.add_template(program, TemplateId::from_index(index)))
            .fold(Ok(()), Result::and)
    }

    /// The deffacts that supplies `initial-fact` goes with its template.
    fn withdraw_template(&mut self, template: ir::rules::TemplateId) {
        let program = self.session().lend();
        let construct = program.rulebase.templates[template].construct;
        let supplied = program.rulebase.deffacts.iter().position(|it| it.construct == construct);
        supplied.into_iter().for_each(|index| self.remove_deffacts(index));
        self.remove_template(template);
    }

    /// Tells the checker of the templates that facts given as text have implied.
    pub(super) fn adopt_implied_templates(&mut self) -> Result<()> {
        for (name, module, _) in self.implied_templates() {
            let current = std::mem::replace(&mut self.module, module);
            let changes = self.checker().imply_template(name.text());
            self.module = current;
            self.install(changes, None)?;
        }
        Ok(())
    }

    /// The templates and classes that have facts or instances, if `form` may replace one.
    pub(super) fn constructs_with_contents(&mut self, form: Span) -> Vec<ir::Reference> {
        let session = self.session();
        let text = session.sources().file(form.file).text.clone();
        let (Some(kind @ (ConstructKind::Deftemplate | ConstructKind::Defclass)), Some(name)) = ({
            let (keyword, name) = clp_front::syntax::heading(&text[form.range()]);
            (keyword.and_then(ConstructKind::named), name.and_then(|name| name.rsplit("::").next()))
        }) else {
            return Vec::new();
        };
        let namesakes: Vec<_> = session.program().named(kind, name).map(|it| it.1.reference()).collect();
        namesakes.into_iter().filter(|&reference| self.has_contents(reference)).collect()
    }

    pub(super) fn has_contents(&self, (kind, index): ir::Reference) -> bool {
        match kind {
            ConstructKind::Deftemplate => self.template_has_facts(ir::rules::TemplateId::from_index(index)),
            ConstructKind::Defclass => self.class_has_instances(index),
            _ => false,
        }
    }
}

/// An open program has both parts, so these only let the rest compile.
#[cfg(not(all(feature = "rules", feature = "objects")))]
impl Context {
    pub(super) fn adopt_implied_templates(&mut self) -> Result<()> {
        Ok(())
    }

    pub(super) fn constructs_with_contents(&mut self, _: Span) -> Vec<ir::Reference> {
        Vec::new()
    }

    pub(super) fn has_contents(&self, _: ir::Reference) -> bool {
        false
    }
}

fn modules(program: &Program) -> Vec<Option<Box<str>>> {
    program
        .modules
        .iter()
        .map(|module| module.stages.is_open().then(|| module.name.as_str().into()))
        .collect()
}

fn listed(construct: &ir::Construct) -> Listed {
    Listed {
        kind: construct.kind,
        name: construct.name.as_str().into(),
        module: construct.module.index() as u32,
        importers: construct.importers.iter().map(|module| module.index() as u32).collect(),
        index: construct.index,
    }
}

fn method(method: &ir::Method) -> crate::catalogue::ListedMethod {
    let restriction = |it: &ir::Restriction| {
        (it.classes.iter().map(|class| class.name.clone()).collect(), it.query.is_some())
    };
    crate::catalogue::ListedMethod {
        index: method.index,
        is_system: matches!(method.body, MethodBody::System(_)),
        min_arguments: method.arity.min,
        max_arguments: method.arity.max,
        restrictions: method.restrictions.iter().map(restriction).collect(),
        applies: None,
    }
}
