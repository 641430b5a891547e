//! `defrule`.

use super::normal::alternatives;
use super::pattern::{Element, element};
use super::resolve::{Resolved, resolve};
use super::{Address, Location, Rule, RuleId, Salience};
use crate::check::defmodule::construct_name;
use crate::check::rules::domain::check_argument_domains;
use crate::check::{Body, Checker, Place};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::left_side::Alternative;
use crate::ir::{Action, Expr, Function, FunctionId, Id as _, Linkage, Type};
use crate::language::{ConstructKind, SALIENCE_RANGE};
use crate::source::Span;
use crate::syntax::tree::{Defrule, Expression, Heading, Name, Property, variables_in, variables_set_in};
use crate::table::Builtin;

/// The step that defines the latest rules. The next rule joins it if nothing has run in between.
pub(super) struct Definitions {
    function: FunctionId,
    first: RuleId,
    /// How many steps there were after the latest rule.
    pub steps: usize,
}

pub fn defrule(checker: &mut Checker, heading: &Heading<'_>, written: &Defrule<'_>) -> Checked<()> {
    let (name, comment) = (construct_name(checker, heading.name)?, checker.comment(heading));
    let replaced =
        checker.find_own(ConstructKind::Defrule, name.text).map(|old| (old.index, old.span, old.stages));
    if let Some((_, old, _)) = replaced.filter(|(_, old, stages)| {
        old.file == name.span.file && *old != name.span && stages.0 == checker.stage() && !checker.is_live
    }) {
        let warning = Diagnostic::warning(
            name.span,
            format!("this replaces the rule `{}`, which then never fires", name.text),
        );
        checker.report(warning.related(old, "defined here first").hint("rename one of the two"));
    }
    let rule = checker.program.rulebase.rules.next_id();
    let construct = checker.define(ConstructKind::Defrule, name, rule.index())?;
    let (salience, auto_focus) = declaration(checker, name, &written.properties)?;
    let elements =
        written.elements.iter().map(|it| element(checker, it.as_ref().map_err(Clone::clone)?, false));
    let elements = elements.collect::<Checked<_>>()?;
    let left_side = Element::And(elements);
    let alternatives = alternatives(&left_side, name.span)?;
    let resolved = alternatives.iter().map(|it| resolve(checker, name, it)).collect::<Checked<Vec<_>>>()?;
    let (actions, parameters) = rule_actions(checker, name, &written.actions, &resolved)?;
    let address = |(&local, name): (&_, &&str)| {
        Some(Address { local, template: resolved[0].scope.get(name)?.template? })
    };
    let addresses: Vec<_> = actions.parameters.iter().zip(&parameters).filter_map(address).collect();
    let actions = checker.program.functions.push(Function { comment, ..actions });

    let add = |alternative: Resolved<'_>| {
        let locate =
            |name: &&str| alternative.scope.get(name).map_or(Location::UNBOUND, |binding| binding.first);
        let arguments = parameters.iter().map(locate).collect();
        let Resolved { joins, complexity, logical, .. } = alternative;
        Alternative { joins, complexity, logical, arguments }
    };
    let alternatives = resolved.into_iter().map(add).collect();
    checker.program.rulebase.rules.push(Rule {
        construct,
        salience,
        auto_focus,
        alternatives,
        left_side: written.left_side,
        actions,
        addresses,
    });
    checker.finish_construct(construct, heading.span);
    // A running engine follows the constructs themselves.
    if checker.is_live {
        return Ok(());
    }
    if let Some((replaced, ..)) = replaced {
        let remove = Expr::builtin(Builtin::RemoveRule, [Expr::index(replaced, name.span)], name.span);
        checker.add_definition_step(&format!("replace {}", name.text), remove, false);
    }
    schedule(checker, rule, name.span);
    Ok(())
}

fn declaration(
    checker: &mut Checker,
    rule: Name<'_>,
    properties: &[(Name<'_>, Property<'_>)],
) -> Checked<(Salience, bool)> {
    let mut declared = (Salience::Constant(0), false);
    for (at, (keyword, property)) in properties.iter().enumerate() {
        if let Some((first, _)) = properties[..at].iter().find(|(other, _)| other.text == keyword.text) {
            return Err(keyword.given_twice(first.span).into());
        }
        match property {
            Property::Salience(value) => declared.0 = salience(checker, rule, value)?,
            Property::AutoFocus(is_on) => declared.1 = *is_on,
        }
    }
    Ok(declared)
}

fn salience(checker: &mut Checker, rule: Name<'_>, node: &Expression<'_>) -> Checked<Salience> {
    if let Some(constant) = node.as_constant() {
        let salience = constant.as_integer().filter(|salience| SALIENCE_RANGE.contains(salience));
        return salience.map(|salience| Salience::Constant(salience as i32)).ok_or_else(|| {
            let code = if constant.as_integer().is_some() { "PRNTUTIL9" } else { "PRNTUTIL10" };
            let error = Diagnostic::error(node.span, "this cannot be a salience").code(code);
            error.hint("use an integer from -10000 to 10000").into()
        });
    }
    let description = format!("the salience of defrule {}", rule.text);
    let mut body =
        Body::new(checker, Place::Data, &format!("{} salience", rule.text), description, node.span);
    let salience = body.operand(node);
    let function = body.finish(salience).for_runtime();
    Ok(Salience::Computed(checker.program.functions.push(function)))
}

/// The function for a right side, and the variables of the left side that are its parameters.
fn rule_actions<'n>(
    checker: &mut Checker,
    rule: Name<'_>,
    nodes: &'n [Expression<'n>],
    alternatives: &[Resolved<'_>],
) -> Checked<(Function, Vec<&'n str>)> {
    alternatives.iter().try_for_each(|it| check_argument_domains(checker, nodes, &it.scope, "RULECSTR3"))?;
    let rebound = variables_set_in(nodes);
    let mut body = Body::new(checker, Place::Rule, rule.text, format!("defrule {}", rule.text), rule.span);
    let mut parameters = Vec::new();
    for name in variables_in(nodes) {
        let bindings: Vec<_> = alternatives.iter().filter_map(|it| it.scope.get(name)).collect();
        let is_always_bound = bindings.len() == alternatives.len();
        if bindings.is_empty() || !(is_always_bound || rebound.contains(name)) {
            continue;
        }
        body.parameter(
            name,
            bindings
                .iter()
                .fold(if is_always_bound { Type::NEVER } else { Type::VOID }, |ty, it| ty | it.ty()),
        );
        parameters.push(name);
        let has_slots = |&template: &_| body.checker.program.rulebase.templates[template].slots.is_some();
        let template = bindings[0]
            .template
            .filter(has_slots)
            .filter(|&first| bindings.iter().all(|it| it.template == Some(first)));
        body.addresses.extend(template.filter(|_| !rebound.contains(name)).map(|it| (name.to_owned(), it)));
    }
    body.cleanups.push(Expr::builtin(Builtin::LeaveModule, [], rule.span));
    let actions = body.actions(nodes, rule.span).then(Expr::void(rule.span));
    let function = Function { linkage: Linkage::Exported, never_nests: true, ..body.finish(actions) };
    Ok((function, parameters))
}

/// Makes the script define a rule at this point.
fn schedule(checker: &mut Checker, rule: RuleId, span: Span) {
    let define = |first: RuleId| {
        Expr::builtin(Builtin::DefineRules, [first, rule].map(|it| Expr::index(it.index(), span)), span)
    };
    let earlier = checker.rules.definitions.take();
    let between = earlier.as_ref().map_or(&[][..], |earlier| &checker.program.steps[earlier.steps..]);
    let (function, first) =
        match earlier.filter(|_| between.iter().all(|step| matches!(step.action, Action::EnterModule(_)))) {
            Some(Definitions { function, first, .. }) => {
                checker.program.functions[function].body = define(first);
                (function, first)
            }
            None => (checker.add_definition_step("define rules", define(rule), false), rule),
        };
    checker.rules.definitions = Some(Definitions { function, first, steps: checker.program.steps.len() });
}
