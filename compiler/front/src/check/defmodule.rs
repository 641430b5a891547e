//! `defmodule`, and the names that mention a module.

use super::{Checker, rules};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Construct, Module, ModuleId, Port, Program};
use crate::language::ConstructKind;
use crate::source::Span;
use crate::syntax::tree::{self, Heading, Name, PortItems};

pub(super) fn defmodule(
    checker: &mut Checker,
    heading: &Heading<'_>,
    ports: &[Checked<tree::Port<'_>>],
) -> Checked<()> {
    let module = declare(checker, heading.name)?;
    // The module exists from here on, so that an error in its ports does not cause others.
    checker.program.modules[module].source = Some(heading.span);
    checker.enter_module(module);
    for port in ports {
        let added = port.clone().and_then(|port| add_port(checker, module, &port));
        checker.accept(added);
    }
    let program = &mut checker.program;
    let mut constructs: Vec<_> = program.live_constructs().map(|(id, _)| id).collect();
    constructs.sort_unstable();
    for &id in &constructs {
        let Construct { kind, ref name, module: owner, ref importers, .. } = program.constructs[id];
        // Only `MAIN` can be defined after modules that it then opens a way between.
        let now = match module == ModuleId::default() {
            true => program.importers_of(owner, kind, name),
            false => importers
                .iter()
                .copied()
                .chain(program.imports(module, owner, kind, name).then_some(module))
                .collect(),
        };
        if now != *importers {
            program.constructs[id].importers = now;
        }
    }
    let mut constructs = constructs.into_iter().map(|id| &program.constructs[id]);
    constructs.try_for_each(|it| {
        refuse_conflict(program, it.kind, Name { text: &it.name, span: heading.name.span })
    })
}

fn declare(checker: &mut Checker, name: Name<'_>) -> Checked<ModuleId> {
    if name.text.contains("::") {
        let error = Diagnostic::error(name.span, "expected a name without `::`").code("PRNTUTIL2");
        return Err(error.hint("modules do not nest").into());
    }
    match checker.program.find_module(name.text) {
        None => Ok(checker.program.modules.push(Module::new(name.text, checker.stages_from_now()))),
        Some(main) if checker.program.modules[main].source.is_none() => Ok(main),
        Some(_) => {
            let error = Diagnostic::error(name.span, format!("module `{}` is already defined", name.text));
            Err(error.code("CSTRCPSR4").hint("a module is defined once; merge the two definitions").into())
        }
    }
}

fn add_port(checker: &mut Checker, module: ModuleId, written: &tree::Port<'_>) -> Checked<()> {
    let port = |name: Option<&str>| Port { kind: written.kind, name: name.map(String::from) };
    let ports = match &written.items {
        PortItems::All(span) => vec![(port(None), *span)],
        PortItems::None => Vec::new(),
        PortItems::Named(names) => names.iter().map(|name| (port(Some(name.text)), name.span)).collect(),
    };
    let Some(name) = written.exporter else {
        checker.program.modules[module].exports.extend(ports.into_iter().map(|(port, _)| port));
        return Ok(());
    };
    let exporter = expect_module(checker, name)?;
    refuse_missing_export(&checker.program, exporter, &Port::default(), name.span)?;
    for (port, span) in ports {
        if port.kind == Some(ConstructKind::Deftemplate) && port.name.as_deref() == Some(rules::INITIAL_FACT)
        {
            let importer = std::mem::replace(&mut checker.module, exporter);
            let implied = rules::relation(checker, Name { text: rules::INITIAL_FACT, span });
            checker.module = importer;
            implied?;
        }
        refuse_missing_export(&checker.program, exporter, &port, span)?;
        checker.program.modules[module].imports.push((exporter, port));
    }
    Ok(())
}

fn refuse_missing_export(program: &Program, exporter: ModuleId, wanted: &Port, span: Span) -> Checked<()> {
    let module = &program.modules[exporter];
    let (is_exported, what) = match (wanted.kind, &wanted.name) {
        (Some(kind), Some(name)) => (
            module.exports(kind, name) && program.find(exporter, kind, name).is_some(),
            format!("{} `{name}`", kind.keyword()),
        ),
        (Some(kind), None) => {
            (module.exports.iter().any(|port| port.kind.is_none_or(|it| it == kind)), kind.keyword().into())
        }
        (None, _) => (!module.exports.is_empty(), "construct".into()),
    };
    if is_exported {
        return Ok(());
    }
    let error = Diagnostic::error(span, format!("module {} exports no {what}", module.name));
    Err(error.code("MODULPSR1").hint("it must be defined and exported before it is imported").into())
}

/// No module may see two constructs of one kind and name.
pub(super) fn refuse_conflict(program: &Program, kind: ConstructKind, name: Name<'_>) -> Checked<()> {
    if program.named(kind, name.text).nth(1).is_none() {
        return Ok(());
    }
    for module in program.live_modules() {
        let visible: Vec<_> =
            program.named(kind, name.text).map(|it| it.1).filter(|it| it.is_visible_from(module)).collect();
        if let [first, second, ..] = visible[..] {
            let (module, keyword) = (&program.modules[module].name, kind.keyword());
            let message = format!("module {module} would see two {keyword}s named `{}`", name.text);
            let mut error = Diagnostic::error(name.span, message).code("CSTRCPSR3");
            for other in [first, second].into_iter().filter(|other| other.span != name.span) {
                error =
                    error.related(other.span, format!("defined in {}", program.modules[other.module].name));
            }
            return Err(error.hint("rename one of them, or import less").into());
        }
    }
    Ok(())
}

pub(super) fn expect_module(checker: &Checker, name: Name<'_>) -> Checked<ModuleId> {
    let program = &checker.program;
    program.find_module(name.text).ok_or_else(|| {
        let known = program.live_modules().map(|module| &*program.modules[module].name);
        let error =
            Diagnostic::error(name.span, format!("there is no module `{}`", name.text)).code("PRNTUTIL1");
        error.hint("define it with `defmodule` before this").suggest(name.text, known).into()
    })
}

/// A construct's own name. `MODULE::name` also makes that module current.
pub(super) fn construct_name<'n>(checker: &mut Checker, name: Name<'n>) -> Checked<Name<'n>> {
    let (span, Some((module, text))) = (name.span, name.text.split_once("::")) else { return Ok(name) };
    if module.is_empty() || text.is_empty() || text.contains("::") {
        let error = Diagnostic::error(span, "`::` must stand between a module and a name").code("PRNTUTIL2");
        return Err(error.hint("write `MODULE::name`").into());
    }
    let module = expect_module(checker, Name { text: module, span })?;
    checker.enter_module(module);
    Ok(Name { text, span })
}
