//! Turns constraints and test elements into tests. A comparison stays data; anything else is compiled.

use std::collections::HashMap;

use super::normal::Formula;
use super::pattern::{Term, TermKind};
use super::scope::{Binding, Scope};
use super::{Location, Test};
use crate::check::call::expanded;
use crate::check::defglobal::expect_global;
use crate::check::{self, Body, Checker};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::left_side::{Condition, Shape, equality, is_fixed};
use crate::ir::rules::COMPARED_FIELD;
use crate::ir::{Expr, ExprKind, FunctionId, Id as _, Linkage, Type};
use crate::language::patterns::Comparison;
use crate::language::{Constant, ConstructKind};
use crate::syntax::lexemes;
use crate::syntax::tree::{Expression, ExpressionKind, Name, variables_in};

/// Tells compiled tests apart: the code over numbered parameters, their types, and what is made of its value.
pub(super) type Signature = (Shape, Vec<Type>, Use);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Use {
    /// Whether the value is compared with a last parameter, rather than taken as a truth.
    is_compared: bool,
    sense: bool,
}

/// Compiles the conditions at one point of a rule.
pub(super) struct Conditions<'c, 'n> {
    pub checker: &'c mut Checker,
    pub scope: &'c mut Scope<'n>,
    pub rule: Name<'n>,
    /// Whether a variable means its latest occurrence, as in a pattern, or its first.
    pub is_in_pattern: bool,
}

impl Conditions<'_, '_> {
    pub fn term(&mut self, term: &Term<'_>, field: Location, is_multi: bool) -> Checked<Vec<Condition>> {
        let sense = !term.is_negated;
        let single = |shape, test| vec![Condition { shape, tests: vec![test], complexity: 1 }];
        Ok(match &term.kind {
            TermKind::Literal(value) => {
                let operands = [Shape::Variable(field), Shape::Constant(value.clone())];
                single(
                    Shape::call(equality(sense, is_fixed(field)), operands),
                    Test::Is(sense, field, value.clone()),
                )
            }
            &TermKind::Variable { name, is_multi } => {
                let binding = self.scope.in_field(name, is_multi)?.ok_or_else(|| {
                    let error =
                        Diagnostic::error(name.span, format!("`?{}` is used before it is bound", name.text));
                    error
                        .code("ANALYSIS4")
                        .hint("a variable is bound where it stands first in a field, as in `?x&~red`")
                })?;
                vec![Condition::same(sense, field, binding.latest)]
            }
            TermKind::Predicate(call) if sense => self.formula(&Formula::Call(call)),
            TermKind::Predicate(call) => self.formula(&Formula::Not(vec![Formula::Call(call)])),
            TermKind::Returned(call) => {
                let shape = Shape::call(equality(sense, false), [Shape::Variable(field), self.shape(call)]);
                let ty = if is_multi { Type::MULTIFIELD } else { Type::FIELD };
                single(shape, self.compiled(call, Some((field, ty)), sense))
            }
        })
    }

    /// The conjuncts of a test: its outermost `and` splits.
    pub fn formula(&mut self, formula: &Formula<'_>) -> Vec<Condition> {
        if let Formula::Call(call) = formula
            && let Some(("and", all)) = self.connective(call)
            && all.iter().all(Expression::is_list)
        {
            return all.iter().map(|node| self.condition(&Formula::Call(node))).collect();
        }
        vec![self.condition(formula)]
    }

    fn condition(&mut self, formula: &Formula<'_>) -> Condition {
        let (shape, complexity) = self.describe(formula);
        Condition { shape, complexity, tests: self.formula_tests(formula, true) }
    }

    fn describe(&self, formula: &Formula<'_>) -> (Shape, u32) {
        match formula {
            Formula::Call(call) => (self.shape(call), self.complexity(call)),
            Formula::Not(all) => {
                let (shapes, complexities): (Vec<_>, Vec<_>) = all.iter().map(|it| self.describe(it)).unzip();
                (Shape::call("not", [Shape::connect("and", shapes)]), complexities.iter().sum())
            }
        }
    }

    fn complexity(&self, node: &Expression<'_>) -> u32 {
        match self.connective(node) {
            Some((_, operands)) => operands.iter().map(|operand| self.complexity(operand)).sum(),
            None => node.is_list().into(),
        }
    }

    /// A call of a built-in, whose arguments are just what is written.
    fn plain_call<'x>(&self, node: &'x Expression<'x>) -> Option<(&'x str, &'x [Expression<'x>])> {
        let may_spread = |node| expanded(self.checker, node).is_some();
        node.as_call().filter(|(name, operands)| {
            self.checker.find_callable(name).is_none() && !operands.iter().any(may_spread)
        })
    }

    fn connective<'x>(&self, node: &'x Expression<'x>) -> Option<(&'x str, &'x [Expression<'x>])> {
        self.plain_call(node).filter(|call| matches!(call, ("and" | "or", [_, _, ..]) | ("not", [_])))
    }

    fn formula_tests(&mut self, formula: &Formula<'_>, sense: bool) -> Vec<Test<Location>> {
        match formula {
            Formula::Call(call) => self.tests(call, sense),
            Formula::Not(all) => {
                combine(!sense, all.iter().map(|formula| self.formula_tests(formula, !sense)).collect())
            }
        }
    }

    /// Tests that hold if the truth of `node` is `sense`.
    fn tests(&mut self, node: &Expression<'_>, sense: bool) -> Vec<Test<Location>> {
        match self.connective(node) {
            Some(("not", operands)) => self.tests(&operands[0], !sense),
            Some((name, operands)) => {
                combine((name == "and") == sense, operands.iter().map(|it| self.tests(it, sense)).collect())
            }
            None => vec![self.comparison(node, sense).unwrap_or_else(|| self.compiled(node, None, sense))],
        }
    }

    fn comparison(&self, node: &Expression<'_>, sense: bool) -> Option<Test<Location>> {
        let (name, [left, right]) = self.plain_call(node)? else { return None };
        if let "eq" | "neq" = name {
            let sense = sense == (name == "eq");
            return Some(match (self.locate(left), self.locate(right)) {
                (Some(left), Some(right)) => Test::Same(sense, left, right),
                (Some(variable), None) => Test::Is(sense, variable, right.as_constant()?.clone()),
                (None, variable) => Test::Is(sense, variable?, left.as_constant()?.clone()),
            });
        }
        let name = if name == "!=" { "<>" } else { name };
        let comparison = match (Comparison::ALL.into_iter().find(|it| it.function() == name)?, sense) {
            (comparison, true) => comparison,
            (Comparison::Equal, false) => Comparison::Unequal,
            (Comparison::Unequal, false) => Comparison::Equal,
            (_, false) => return None,
        };
        Some(match self.locate(right) {
            Some(right) => Test::Compare(self.locate(left)?, comparison, right),
            None => Test::CompareTo(self.locate(left)?, comparison, right.as_constant()?.as_number()?.into()),
        })
    }

    fn location(&self, binding: &Binding<'_>) -> Location {
        if self.is_in_pattern { binding.latest } else { binding.first }
    }

    fn locate(&self, node: &Expression<'_>) -> Option<Location> {
        self.scope.get(node.variable_name()?).map(|binding| self.location(binding))
    }

    fn shape(&self, node: &Expression<'_>) -> Shape {
        self.shape_with(node, &|node| self.locate(node).map(Shape::Variable))
    }

    fn shape_with(
        &self,
        node: &Expression<'_>,
        variable: &dyn Fn(&Expression<'_>) -> Option<Shape>,
    ) -> Shape {
        let written = || Shape::call("%written", [Shape::Constant(Constant::string(node.text))]);
        match &node.kind {
            ExpressionKind::Constant(constant) => Shape::Constant(constant.clone()),
            ExpressionKind::Variable(_) => variable(node).unwrap_or_else(written),
            ExpressionKind::Global(global) => expect_global(self.checker, global.name)
                .map_or_else(|_| written(), |it| Shape::Numbered('g', it.index())),
            ExpressionKind::Call(call) => {
                let function =
                    self.checker.find_callable(call.name.text).map(|it| Shape::Numbered('f', it.index()));
                let function = function.unwrap_or_else(|| Shape::Constant(Constant::symbol(call.name.text)));
                Shape::List(
                    [function]
                        .into_iter()
                        .chain(call.arguments.iter().map(|it| self.shape_with(it, variable)))
                        .collect(),
                )
            }
            // Its words, with the rule's variables resolved. It may name templates, whose meaning depends on where it stands.
            ExpressionKind::Special(..) | ExpressionKind::Malformed(..) => {
                let mut known = HashMap::new();
                node.walk(&mut |inner| known.extend(variable(inner).map(|shape| (inner.text, shape))));
                let words = lexemes(node.text).map(|(_, word)| &node.text[word]);
                let words = words.map(|word| {
                    known.get(word).cloned().unwrap_or_else(|| Shape::Constant(Constant::string(word)))
                });
                let place = [
                    Shape::Numbered('m', self.checker.module.index()),
                    Shape::Numbered('s', self.checker.stage() as usize),
                ];
                Shape::List(words.chain(place).collect())
            }
        }
    }

    /// A test that calls compiled code, and takes its truth or compares its value with a field.
    fn compiled(
        &mut self,
        node: &Expression<'_>,
        compared: Option<(Location, Type)>,
        sense: bool,
    ) -> Test<Location> {
        let names = variables_in([node]);
        let bindings: Vec<_> = names.into_iter().filter_map(|name| self.scope.get(name)).collect();
        let (places, types): (Vec<_>, Vec<_>) =
            bindings.iter().map(|it| (self.location(it), it.ty())).chain(compared).unzip();
        let number =
            |node: &Expression<'_>| bindings.iter().position(|it| Some(it.name.text) == node.variable_name());
        let is_spread = |node: &Expression<'_>| {
            self.checker.settings.expands_sequences && node.as_variable().is_some_and(|it| it.is_multi)
        };
        let shape = self.shape_with(node, &|it| {
            Some(Shape::Numbered(if is_spread(it) { '$' } else { '?' }, number(it)?))
        });
        let signature = (shape, types, Use { is_compared: compared.is_some(), sense });
        // A rule that is built at run time owns its tests, which go when it does.
        let is_shared = !self.checker.is_live;
        let function = match self.checker.rules.predicates.get(&signature).filter(|_| is_shared) {
            Some(&known) => {
                signature.0.each_construct(&mut |letter, index| match letter {
                    'g' => self.checker.note_use(ConstructKind::Defglobal, index),
                    _ => self
                        .checker
                        .uses
                        .extend([(ConstructKind::Deffunction, index), (ConstructKind::Defgeneric, index)]),
                });
                known
            }
            None => {
                let names =
                    bindings.iter().map(|binding| binding.name.text).chain(compared.map(|_| COMPARED_FIELD));
                let function = compile(self.checker, self.rule, node, names, &signature);
                self.checker.rules.predicates.extend(is_shared.then_some((signature, function)));
                function
            }
        };
        Test::Call(function, places)
    }
}

/// The tests for all of `parts` to hold, or else for any.
fn combine(needs_all: bool, mut parts: Vec<Vec<Test<Location>>>) -> Vec<Test<Location>> {
    match parts.len() {
        1 => parts.remove(0),
        _ if needs_all => parts.into_iter().flatten().collect(),
        _ => vec![Test::Any(parts)],
    }
}

fn compile<'n>(
    checker: &mut Checker,
    rule: Name<'_>,
    node: &Expression<'_>,
    parameters: impl Iterator<Item = &'n str>,
    (_, types, usage): &Signature,
) -> FunctionId {
    let (name, description) = (format!("{} test", rule.text), "a test".to_owned());
    let mut body = Body::new(checker, check::Place::Pattern, &name, description, node.span);
    let last = parameters.zip(types).map(|(name, &ty)| body.parameter(name, ty)).last();
    let mut truth = body.operand(node);
    truth.admit_nan();
    if let Some(field) = last.filter(|_| usage.is_compared) {
        truth = Expr::local(field, node.span).identical(truth);
    }
    let mut function = body.finish(if usage.sense { truth.wrap(ExprKind::Truth) } else { truth.negated() });
    function.linkage = Linkage::Exported;
    checker.program.functions.push(function)
}
