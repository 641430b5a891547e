//! `defrule`.

use crate::language::{ConstructKind, SALIENCE_RANGE};
use crate::table::Builtin;

use super::normal::alternatives;
use super::resolve::{Resolved, resolve};
use super::syntax::Element;
use super::{Address, Location, Rule, RuleId, Salience};
use crate::check::{Body, Checker, Name, Place};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::left_side::Alternative;
use crate::ir::{Action, Expr, Function, FunctionId, Id as _, Linkage, Type};
use crate::source::Span;
use crate::syntax::{Cursor, Node, variables_in, variables_set_in};

pub(super) const USAGE: &str = "`(defrule NAME (declare (salience N) (auto-focus TRUE)) PATTERN ... => ACTION ...)`, \
    where `declare` is optional";

/// The step that defines the latest rules. The next rule joins it if nothing has run in between.
pub(super) struct Definitions {
    function: FunctionId,
    first: RuleId,
    /// How many steps there were after the latest rule.
    steps: usize,
}

impl Checker<'_> {
    pub(super) fn defrule(&mut self, mut cursor: Cursor<'_>) -> Checked<()> {
        let name = self.construct_name(&mut cursor)?;
        let comment = self.comment(&mut cursor);
        let replaced =
            self.find_in(self.current_module(), ConstructKind::Defrule, name.text).map(|old| old.index);
        let rule = self.program.rulebase.rules.next_id();
        let construct = self.define(ConstructKind::Defrule, name, rule.index())?;
        self.rules.reading = self.user(ConstructKind::Defrule, name.text);

        let (salience, auto_focus) = self.declaration(name, &mut cursor)?;
        let mut elements = Vec::new();
        while !cursor.keyword("=>") {
            if cursor.peek().is_none() {
                return Err(cursor.expected("`=>`").into());
            }
            elements.push(self.element(&mut cursor, false)?);
        }
        let left_side = Element::And(elements);
        let alternatives = alternatives(&left_side, name.span)?;
        let resolved = alternatives.iter().map(|it| resolve(self, name, it)).collect::<Checked<Vec<_>>>()?;
        let (actions, parameters) = self.rule_actions(name, cursor.rest(), &resolved)?;
        let address = |(&local, name): (&_, &&str)| {
            let is_first =
                resolved.iter().all(|it| it.scope.get(name).is_some_and(|it| it.first.position == 0));
            Some(Address { local, template: resolved[0].scope.get(name)?.template?, is_first })
        };
        let addresses: Vec<_> = actions.parameters.iter().zip(&parameters).filter_map(address).collect();
        let actions = self.program.functions.push(Function { comment, ..actions });

        let add = |alternative: Resolved<'_>| {
            let locate =
                |name: &&str| alternative.scope.get(name).map_or(Location::UNBOUND, |binding| binding.first);
            let arguments = parameters.iter().map(locate).collect();
            let Resolved { joins, complexity, logical, .. } = alternative;
            Alternative { joins, complexity, logical, arguments }
        };
        let alternatives = resolved.into_iter().map(add).collect();
        self.program.rulebase.rules.push(Rule {
            construct,
            salience,
            auto_focus,
            alternatives,
            ends: Vec::new(),
            actions,
            addresses,
        });
        if let Some(replaced) = replaced {
            let remove = Expr::builtin(Builtin::RemoveRule, [Expr::index(replaced, name.span)], name.span);
            self.add_definition_step(&format!("replace {}", name.text), remove, false);
        }
        self.schedule(rule, name.span);
        Ok(())
    }

    fn declaration(&mut self, rule: Name<'_>, cursor: &mut Cursor<'_>) -> Checked<(Salience, bool)> {
        let (mut salience, mut auto_focus) = (Salience::Constant(0), false);
        if !matches!(cursor.peek().and_then(Node::as_call), Some(("declare", _))) {
            return Ok((salience, auto_focus));
        }
        let mut items = cursor.list("`(declare ...)`")?;
        items.keyword("declare");
        let mut seen: Vec<Name<'_>> = Vec::new();
        while seen.is_empty() || items.peek().is_some() {
            let mut property = items.list("`(salience ...)` or `(auto-focus ...)`")?;
            let known = |node| Node::as_symbol(node).filter(|it| matches!(*it, "salience" | "auto-focus"));
            let (text, span) = property.expect("`salience` or `auto-focus`", known)?;
            if let Some(first) = seen.iter().find(|it| it.text == text) {
                return Err(Name { text, span }.given_twice(first.span).into());
            }
            seen.push(Name { text, span });
            if text == "salience" {
                salience = self.salience(rule, property.item("an integer")?)?;
            } else {
                let truth = |node: &Node| ["FALSE", "TRUE"].iter().position(|it| node.is_symbol(it));
                auto_focus = property.expect("`TRUE` or `FALSE`", truth)?.0 == 1;
            }
            property.finish()?;
        }
        Ok((salience, auto_focus))
    }

    fn salience(&mut self, rule: Name<'_>, node: &Node) -> Checked<Salience> {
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
            Body::new(self, Place::Data, &format!("{} salience", rule.text), description, node.span);
        let salience = body.operand(node);
        let function = body.finish(salience).for_runtime();
        Ok(Salience::Computed(self.program.functions.push(function)))
    }

    /// The function for a right side, and the variables of the left side that are its parameters.
    fn rule_actions<'n>(
        &mut self,
        rule: Name<'_>,
        nodes: &'n [Node],
        alternatives: &[Resolved<'_>],
    ) -> Checked<(Function, Vec<&'n str>)> {
        alternatives.iter().try_for_each(|it| self.check_argument_domains(nodes, &it.scope, "RULECSTR3"))?;
        let rebound = variables_set_in(nodes);
        let mut body = Body::new(self, Place::Rule, rule.text, format!("defrule {}", rule.text), rule.span);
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
            body.checker
                .rules
                .addresses
                .extend(template.filter(|_| !rebound.contains(name)).map(|it| (name.to_owned(), it)));
        }
        body.cleanups.push(Expr::builtin(Builtin::LeaveModule, [], rule.span));
        let actions = body.actions(nodes, rule.span).then(Expr::void(rule.span));
        let function = Function { linkage: Linkage::Exported, never_nests: true, ..body.finish(actions) };
        self.rules.addresses.clear();
        Ok((function, parameters))
    }

    /// Makes the script define a rule at this point.
    fn schedule(&mut self, rule: RuleId, span: Span) {
        let define = |first: RuleId| {
            Expr::builtin(Builtin::DefineRules, [first, rule].map(|it| Expr::index(it.index(), span)), span)
        };
        let earlier = self.rules.definitions.take();
        let between = earlier.as_ref().map_or(&[][..], |earlier| &self.program.steps[earlier.steps..]);
        let has = |wanted: fn(&Action) -> bool| between.iter().any(|step| wanted(&step.action));
        self.program.rulebase.has_late_rules |=
            has(|it| matches!(it, Action::Command(_))) && !has(|it| matches!(it, Action::Clear));
        let (function, first) = match earlier
            .filter(|_| between.iter().all(|step| matches!(step.action, Action::EnterModule(_))))
        {
            Some(Definitions { function, first, .. }) => {
                self.program.functions[function].body = define(first);
                (function, first)
            }
            None => (self.add_definition_step("define rules", define(rule), false), rule),
        };
        self.rules.definitions = Some(Definitions { function, first, steps: self.program.steps.len() });
    }
}
