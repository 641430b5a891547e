//! Tells a checker what a compiled program declares, from its tables. That is enough for `eval`, and needs no source.

use clp_front::check::Checker;
use clp_front::ir::{self, Arity, Callable, Definition, FunctionId, Id as _, ModuleId, Port, Program};
use clp_front::language::Stages;
use clp_front::source::{Sources, Span};

use super::session::State;
use crate::context::Context;
use crate::program::{Construct, ConstructKind};

impl Context {
    /// Makes sure of a session that can check an expression as the program now stands.
    pub(super) fn declare(&mut self) {
        let (stage, templates) = (self.stage, self.template_count());
        match self.interpreter.session.as_deref().map(|session| &session.state) {
            Some(State::Open(_)) => return,
            Some(&State::Closed { stage: known, templates: count })
                if (known, count) == (stage, templates) =>
            {
                return;
            }
            _ => {}
        }
        self.declare_afresh();
    }

    pub(super) fn declare_afresh(&mut self) {
        let mut checker = Checker::new(Sources::default(), None);
        checker.sources.add(String::new(), "");
        let (program, stage) = (&mut checker.program, self.stage);
        let standing = |stages: Stages| if stages.contains(stage) { Stages::ALL } else { Stages(0, 0) };
        let module = |it: &crate::program::Module| ir::Module {
            exports: vec![Port::default()],
            ..ir::Module::new(it.name, standing(it.stages))
        };
        program.modules = self.program.modules.iter().map(module).collect();
        for function in self.program.functions {
            let arity = Arity { min: function.min_arguments, max: function.max_arguments };
            program.callables.push(Callable::foreign(
                "",
                Definition::Deffunction(FunctionId::default(), arity),
                Span::default(),
            ));
        }
        for kind in [ConstructKind::Deffunction, ConstructKind::Defgeneric, ConstructKind::Defglobal] {
            self.constructs(kind).for_each(|construct| _ = add(program, &construct, true));
        }
        #[cfg(feature = "rules")]
        self.declare_templates(program);
        #[cfg(feature = "objects")]
        for class in self.program.model.classes.iter().skip(program.objects.classes.len()) {
            let construct = Some(add(program, &class.construct, class.construct.stages.contains(stage)));
            let (name, is_abstract) = (class.construct.name.into(), class.is_abstract);
            program.objects.classes.push(ir::objects::Class {
                name,
                construct,
                is_abstract,
                ..Default::default()
            });
        }
        checker.go_live(stage);
        let state = State::Closed { stage, templates: self.template_count() };
        self.interpreter.start(checker, state);
    }

    fn template_count(&self) -> usize {
        #[cfg(feature = "rules")]
        return self.rules.facts.relations.len();
        #[cfg(not(feature = "rules"))]
        0
    }

    #[cfg(feature = "rules")]
    fn declare_templates(&self, program: &mut Program) {
        for (index, relation) in self.rules.facts.relations.iter().enumerate() {
            let (name, module, importers, stages) =
                (relation.name.text(), relation.module, &*relation.importers, relation.stages);
            let construct =
                Construct { kind: ConstructKind::Deftemplate, name, module, importers, stages, index };
            let construct = add(program, &construct, stages.contains(self.stage));
            let slots = relation.slots().map(|slots| slots.iter().map(declared_slot).collect());
            program.rulebase.templates.push(ir::rules::Template { construct, comment: None, slots });
        }
    }
}

fn add(program: &mut Program, construct: &Construct<'_>, stands: bool) -> ir::ConstructId {
    let module = |number: u32| ModuleId::from_index(number as usize);
    let id = program.constructs.push(ir::Construct {
        kind: construct.kind,
        name: construct.name.into(),
        module: module(construct.module),
        importers: construct.importers.iter().copied().map(module).collect(),
        stages: Stages::ALL,
        index: construct.index,
        span: Span::default(),
        written: ir::Written::default(),
    });
    if stands {
        program.names.insert(construct.name, id);
    }
    id
}

/// Any default is left to the engine, as a dynamic one is.
#[cfg(feature = "rules")]
fn declared_slot(slot: &crate::rules::shape::Slot) -> ir::rules::Slot {
    let constraint = slot.with_constraint(|constraint| {
        let clp_front::language::Constraint { types, restricted, values, range, cardinality } =
            constraint.view();
        let values = values.iter().filter_map(crate::Value::to_constant).collect();
        ir::Constraint { types, restricted, values, classes: Vec::new(), range, cardinality }
    });
    let is_required = matches!(slot.default(), crate::rules::shape::Default::Required);
    let default =
        if is_required { ir::SlotDefault::Required } else { ir::SlotDefault::Dynamic(FunctionId::default()) };
    ir::rules::Slot {
        name: slot.name.text().into(),
        span: Span::default(),
        is_multi: slot.is_multi,
        constraint,
        default,
        facets: Vec::new(),
    }
}
