//! From one alternative of a rule to its joins and the steps of its patterns, with variables as locations.

use super::condition::Conditions;
use super::domain::check_cardinality;
use super::geometry::Geometry;
use super::normal::{Alternative, Formula, Item};
use super::pattern::{Field, Pattern, SlotPattern, Term, TermKind};
use super::scope::{Binding, Scope};
use super::{Location, TemplateId};
use crate::check::rules::domain::{check_argument_domains, domain};
use crate::check::{Checker, SlotRules};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::Constraint;
use crate::ir::left_side::{Condition, Input, Path, Planned, Quantifier, Step, StepKind};
use crate::language::Types;
use crate::language::patterns::{Length, Part, Place};
use crate::syntax::tree::Name;

pub(super) struct Resolved<'n> {
    pub joins: Vec<Planned>,
    /// The variables that the actions can use.
    pub scope: Scope<'n>,
    pub complexity: u32,
    /// How many joins give logical support.
    pub logical: u8,
}

struct Resolver<'c, 'n> {
    checker: &'c mut Checker,
    rule: Name<'n>,
    scope: Scope<'n>,
    complexity: u32,
}

pub(super) fn resolve<'n>(
    checker: &mut Checker,
    rule: Name<'n>,
    alternative: &Alternative<'n>,
) -> Checked<Resolved<'n>> {
    let mut resolver = Resolver { checker, rule, scope: Scope::default(), complexity: 0 };
    let (logical, others) = alternative.items.split_at(alternative.logical);
    let mut joins = Vec::new();
    resolver.sequence(logical, 0, false, &mut joins)?;
    let logical = joins.len() as u8;
    resolver.sequence(others, 0, false, &mut joins)?;
    if joins.is_empty() {
        joins.push(resolver.join(Input::None));
        resolver.complexity = 0;
    }
    resolver.scope.leave_pattern(joins.len() as u8 - 1);
    Ok(Resolved { joins, scope: resolver.scope, complexity: resolver.complexity, logical })
}

impl<'n> Resolver<'_, 'n> {
    /// Adds joins to a list, whose first has the position `start`.
    fn sequence(
        &mut self,
        items: &[Item<'n>],
        start: usize,
        is_in_group: bool,
        joins: &mut Vec<Planned>,
    ) -> Checked<()> {
        for item in items {
            let position = start + joins.len();
            if position >= Place::POSITIONS {
                let message = format!("a rule can have {} patterns in a row at most", Place::POSITIONS);
                return Err(Diagnostic::error(self.rule.span, message).hint("split the rule").into());
            }
            if !matches!(item, Item::Test(_)) && !joins.is_empty() {
                self.scope.leave_pattern(position as u8 - 1);
            }
            match item {
                Item::Pattern(pattern) => joins.push(self.pattern(pattern)?),
                Item::Not(inner) => {
                    joins.push(self.negation(inner, position, is_in_group && joins.is_empty())?)
                }
                Item::Test(formula) => self.test(formula, joins)?,
            }
        }
        Ok(())
    }

    fn join(&mut self, input: Input) -> Planned {
        self.complexity += u32::from(!matches!(input, Input::Group(_)));
        Planned {
            quantifier: Quantifier::Each,
            input,
            key: Vec::new(),
            conditions: Vec::new(),
            after: Vec::new(),
        }
    }

    fn conditions(&mut self, is_in_pattern: bool) -> Conditions<'_, 'n> {
        Conditions { checker: self.checker, scope: &mut self.scope, rule: self.rule, is_in_pattern }
    }

    fn test(&mut self, formula: &Formula<'n>, joins: &mut Vec<Planned>) -> Checked<()> {
        self.check_domains(formula)?;
        let conditions = self.conditions(false).formula(formula);
        let complexity: u32 = conditions.iter().map(|condition| condition.complexity).sum();
        let mut last = joins.pop().unwrap_or_else(|| self.join(Input::None));
        self.complexity += match (&last.input, last.quantifier) {
            (Input::Group(_), _) => complexity + u32::from(last.after.is_empty()),
            (_, Quantifier::Each) => complexity,
            _ => 0,
        };
        match (&last.input, last.quantifier) {
            (Input::Pattern(_), Quantifier::Each) => last.conditions.extend(conditions),
            _ => last.after.extend(conditions),
        }
        joins.push(last);
        Ok(())
    }

    fn check_domains(&self, formula: &Formula<'_>) -> Checked<()> {
        match formula {
            Formula::Call(call) => {
                check_argument_domains(self.checker, std::slice::from_ref(*call), &self.scope, "RULECSTR2")
            }
            Formula::Not(all) => all.iter().try_for_each(|formula| self.check_domains(formula)),
        }
    }

    /// A `not` over `items`, which two `not`s make an `exists` where CLIPS does.
    fn negation(&mut self, items: &[Item<'n>], position: usize, opens_group: bool) -> Checked<Planned> {
        let (quantifier, items) = match items {
            [Item::Not(inner)] if is_one_pattern(inner) => (Quantifier::Exists, &inner[..]),
            [Item::Not(inner)] if !opens_group && !is_group(&inner[0]) => (Quantifier::Exists, &inner[..]),
            _ => (Quantifier::Not, items),
        };
        let (outer, mut inner) = (self.scope.clone(), Vec::new());
        self.sequence(items, position, true, &mut inner)?;
        self.scope = outer;
        let join = if is_one_pattern(items) { inner.remove(0) } else { self.join(Input::Group(inner)) };
        Ok(Planned { quantifier, ..join })
    }

    fn pattern(&mut self, pattern: &Pattern<'n>) -> Checked<Planned> {
        if let Some(name) = pattern.address {
            self.bind_address(name, pattern.audience.is_none().then_some(pattern.template))?;
        }
        let mut join = self.join(Input::None);
        let mut path = Path {
            template: pattern.template,
            steps: Vec::new(),
            key: Vec::new(),
            audience: pattern.audience,
            span: pattern.span,
        };
        let mut splits = 0;
        for slot in &pattern.slots {
            let declared = self.checker.program.rulebase.templates[pattern.template]
                .slots
                .as_ref()
                .map(|it| slot.declared.as_deref().unwrap_or_else(|| &it[slot.number]).clone());
            let implied = SlotRules {
                name: Name { text: "implied", span: pattern.span },
                is_multi: true,
                constraint: &IMPLIED,
            };
            self.slot(
                slot,
                declared.as_ref().map_or(implied, |it| it.rules()),
                &mut splits,
                &mut path,
                &mut join,
            )?;
        }
        if path.steps.is_empty() {
            path.steps.push(Step::check((usize::MAX, 0), Length::Any));
        }
        path.steps
            .extend(pattern.audience.map(|audience| Step::check((usize::MAX, 1 + audience), Length::Any)));
        Ok(Planned { input: Input::Pattern(path), ..join })
    }

    fn bind_address(&mut self, name: Name<'n>, template: Option<TemplateId>) -> Checked<()> {
        if let Some(earlier) = self.scope.get(name.text) {
            let error = Diagnostic::error(name.span, format!("`?{}` is already bound", name.text));
            let error = error.code(if earlier.template.is_some() { "ANALYSIS1" } else { "ANALYSIS2" });
            return Err(error
                .related(earlier.name.span, "bound here")
                .hint("use another name, and compare the two")
                .into());
        }
        let location = Location { position: Place::FACT, part: Part::Slot(0) };
        let types = if template.is_some() { Types::FACT_ADDRESS } else { Types::INSTANCE_ADDRESS };
        let domain = Constraint { types, ..Constraint::ANY };
        self.scope.bindings.push(Binding {
            name,
            is_multi: false,
            first: location,
            latest: location,
            domain,
            template,
        });
        Ok(())
    }

    fn slot(
        &mut self,
        slot: &SlotPattern<'n>,
        declared: SlotRules<'_>,
        splits: &mut u8,
        path: &mut Path,
        join: &mut Planned,
    ) -> Checked<()> {
        let geometry = Geometry::of(slot, splits);
        let (first_step, mut domains) = (path.steps.len(), Vec::new());
        for (at, (field, &(part, split))) in slot.fields.iter().zip(&geometry.fields).enumerate() {
            let mut step =
                Step::check((slot.number, at), if at == 0 { geometry.length } else { Length::Any });
            step.fields_after = slot.fields[at + 1..].iter().filter(|field| !field.is_multi).count();
            step.kind = split.map_or(StepKind::Check, StepKind::Split);
            domains.push(domain(self.checker, field, slot, declared, &self.scope)?);
            self.head(field, part, domains[at].clone(), &mut step, path, join)?;
            self.terms(field, part, &mut step, join)?;
            if !matches!(step, Step { kind: StepKind::Check, length: Length::Any, .. })
                || !step.conditions.is_empty()
            {
                path.steps.push(step);
            }
        }
        check_cardinality(slot, declared, &domains)?;
        if slot.fields.is_empty() {
            path.steps.push(Step::check((slot.number, 0), geometry.length));
        }
        if let Some(last) = path.steps[first_step..].last_mut() {
            last.ends_multislot = slot.is_multi;
            if let Some(end) = geometry.end.filter(|_| !matches!(last.kind, StepKind::Split(_))) {
                last.length = end;
            }
        }
        Ok(())
    }

    /// Binds the variable at the head of a field, or compares the field with it.
    fn head(
        &mut self,
        field: &Field<'n>,
        part: Part,
        domain: Constraint,
        step: &mut Step,
        path: &mut Path,
        join: &mut Planned,
    ) -> Checked<()> {
        let (Some(name), is_multi) = (field.head, field.is_multi) else { return Ok(()) };
        let here = Location { position: Place::FACT, part };
        let Some(binding) = self.scope.in_field(name, is_multi)? else {
            self.scope.bindings.push(Binding {
                name,
                is_multi,
                first: here,
                latest: here,
                domain,
                template: None,
            });
            return Ok(());
        };
        let earlier = std::mem::replace(&mut binding.latest, here);
        binding.domain = domain;
        self.complexity += 1;
        let condition = Condition::same(true, here, earlier);
        if condition.is_local() {
            step.conditions.push(condition);
        } else {
            path.key.push(part);
            join.key.push(earlier);
            join.conditions.push(Condition { tests: Vec::new(), ..condition });
        }
        Ok(())
    }

    fn terms(&mut self, field: &Field<'n>, part: Part, step: &mut Step, join: &mut Planned) -> Checked<()> {
        let here = Location { position: Place::FACT, part };
        let mut units = Vec::new();
        if let [terms] = &field.alternatives[..] {
            for term in terms {
                if let (TermKind::Literal(value), false, StepKind::Check) =
                    (&term.kind, term.is_negated, &step.kind)
                {
                    step.kind = StepKind::Switch(part, value.clone());
                    self.complexity += 1;
                } else {
                    units.push(self.conjunction(std::slice::from_ref(term), here, field.is_multi)?);
                }
            }
        } else if !field.alternatives.is_empty() {
            let alternatives =
                field.alternatives.iter().map(|terms| self.conjunction(terms, here, field.is_multi));
            units.push(vec![Condition::any(alternatives.collect::<Checked<_>>()?)]);
        }
        for unit in units {
            self.complexity += unit.iter().map(|condition| condition.complexity).sum::<u32>();
            let owner = if unit.iter().all(Condition::is_local) {
                &mut step.conditions
            } else {
                &mut join.conditions
            };
            owner.extend(unit);
        }
        Ok(())
    }

    fn conjunction(
        &mut self,
        terms: &[Term<'n>],
        field: Location,
        is_multi: bool,
    ) -> Checked<Vec<Condition>> {
        let mut conditions = Vec::new();
        for term in terms {
            if let TermKind::Predicate(call) | TermKind::Returned(call) = term.kind {
                self.check_domains(&Formula::Call(call))?;
            }
            conditions.extend(self.conditions(true).term(term, field, is_multi)?);
        }
        Ok(conditions)
    }
}

static IMPLIED: Constraint = Constraint::ANY;

/// A pattern, with perhaps the tests that join it.
fn is_one_pattern(items: &[Item<'_>]) -> bool {
    matches!(items, [Item::Pattern(_), tests @ ..] if tests.iter().all(|item| matches!(item, Item::Test(_))))
}

fn is_group(item: &Item<'_>) -> bool {
    match item {
        Item::Not(items) => {
            !is_one_pattern(items) && !matches!(&items[..], [Item::Not(inner)] if is_one_pattern(inner))
        }
        Item::Pattern(_) | Item::Test(_) => false,
    }
}

impl Step {
    fn check(field: (usize, usize), length: Length) -> Self {
        Self {
            field,
            kind: StepKind::Check,
            length,
            conditions: Vec::new(),
            ends_multislot: false,
            fields_after: 0,
        }
    }
}
