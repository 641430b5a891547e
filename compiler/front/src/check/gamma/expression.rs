//! Operators, assignments and quoting.

use super::variable::Place;
use super::{Body, Certainty, nil, symbol};
use crate::diagnostic::Diagnostic;
use crate::ir::{Expr, Logic};
use crate::language::Constant;
use crate::source::Span;
use crate::syntax::gamma::{Kind, LOADED, Node};
use crate::table::Builtin;
use crate::table::gamma::updating_operator;

impl<'n> Body<'_, 'n> {
    pub fn value(&mut self, node: &'n Node) -> Expr {
        match &node.kind {
            Kind::Literal(value) => Expr::constant(value.clone(), node.span),
            Kind::Name(_) => self.read(node),
            Kind::Array(_) => Expr::builtin(Builtin::GammaFreshArray, [self.quoted(node)], node.span),
            Kind::List(items) => self.call(&items[0], &items[1..], node.span),
            Kind::Form("defun" | "defmethod" | "defclass", _) => self.definition(node),
            Kind::Form(head, operands) => self.form(head, operands, node.span),
        }
    }

    pub fn values(&mut self, nodes: &'n [Node]) -> Vec<Expr> {
        nodes.iter().map(|node| self.value(node)).collect()
    }

    pub fn progn(&mut self, nodes: &'n [Node], span: Span) -> Expr {
        Expr::sequence(self.values(nodes), span)
    }

    /// An expression of which only the truth matters.
    pub fn condition(&mut self, node: &'n Node) -> Expr {
        let logic = match node.as_form() {
            Some(("and", _)) => Logic::And,
            Some(("or", _)) => Logic::Or,
            _ => return self.value(node),
        };
        let conditions = self.at_most(Certainty::MayRun, |body| {
            Vec::from_iter(node.children().iter().map(|it| body.condition(it)))
        });
        Expr::logic(logic, conditions, node.span)
    }

    pub fn form(&mut self, head: &str, operands: &'n [Node], span: Span) -> Expr {
        match (head, operands) {
            (LOADED, [_, effect]) => self.value(effect),
            ("progn", _) => self.progn(operands, span),
            ("prog1", [first, others @ ..]) => {
                let (first, mut steps) = (self.value(first), Vec::new());
                let first = self.remember("first", first, &mut steps);
                Expr::sequence(steps.into_iter().chain(self.values(others)).chain([first]), span)
            }
            ("prog1", []) => nil(span),
            ("local", _) => self.local(operands, span),
            ("not", [operand]) => self.condition(operand).negated(),
            ("quote", [data]) => self.quoted(data),
            ("backquote", [data]) => self.backquoted(data),
            ("comma", _) => {
                let error = Diagnostic::error(span, "`@` has a meaning only after a backquote");
                self.checker.report(error.hint("remove it, or put ` before the expression around it"));
                nil(span)
            }
            ("listq", _) => {
                let forms: Vec<_> = operands.iter().map(|it| self.quoted(it)).collect();
                self.operator("list", forms, span)
            }
            ("undefined_p", [name]) if name.as_name().is_some() => self.has_no_value(name),
            ("undefined_p", [operand]) => {
                let value = self.at_most(Certainty::Tentative, |body| body.value(operand));
                let attempt = Expr::builtin(Builtin::GammaIsUndefined, [value], span);
                self.catch(attempt, Expr::builtin(Builtin::GammaCaughtUndefined, [], span), span)
            }
            ("@", [instance, name]) => {
                Expr::builtin(Builtin::GammaField, [self.value(instance), symbol(name.text(), span)], span)
            }
            ("call", [instance, name, arguments @ ..]) => self.method_call(instance, name, arguments, span),
            ("setq", [place, value]) => self.update(place, span, |body, place, _| {
                let value = body.value(value);
                body.set(place, value, span)
            }),
            ("setqq", [place, data]) => self.update(place, span, |body, place, _| {
                let value = body.quoted(data);
                body.set(place, value, span)
            }),
            (":=", [name, value]) => {
                let (is_unset, value) = (self.has_no_value(name), self.value(value));
                Expr::branch(is_unset, self.set_variable(Builtin::GammaAssign, name, value), self.read(name))
            }
            ("::=", [name, value]) => {
                let value = self.value(value);
                self.set_variable(Builtin::GammaSetConstant, name, value)
            }
            _ => match (updating_operator(head), operands) {
                (Some(name), [place, operand @ ..]) => {
                    self.compound(head, name, place, operand.first(), span)
                }
                _ => self.control(head, operands, span).unwrap_or_else(|| {
                    let operands = self.values(operands);
                    self.operator(head, operands, span)
                }),
            },
        }
    }

    /// Evaluates the parts of a place, and then what `change` makes of it.
    fn update(
        &mut self,
        node: &'n Node,
        span: Span,
        change: impl FnOnce(&mut Self, Place<'n>, &mut Vec<Expr>) -> Expr,
    ) -> Expr {
        let mut steps = Vec::new();
        let Some(place) = self.place(node, &mut steps) else {
            let error = Diagnostic::error(node.span, "this cannot be assigned");
            self.checker.report(error.hint("name a variable, or use `set` for a symbol that is computed"));
            return nil(span);
        };
        let last = change(self, place, &mut steps);
        Expr::sequence(steps.into_iter().chain([last]), span)
    }

    /// `+=`, `++` and their kin.
    fn compound(
        &mut self,
        head: &str,
        name: &str,
        place: &'n Node,
        operand: Option<&'n Node>,
        span: Span,
    ) -> Expr {
        self.update(place, span, |body, place, steps| {
            let mut current = body.get(&place, span);
            let old = matches!(head, "+++" | "---").then(|| body.remember("old", current.clone(), steps));
            if let Some(old) = old.as_ref().filter(|_| current.as_local().is_none()) {
                current = old.clone();
            }
            let operand = operand.map_or(Expr::constant(1, span), |operand| body.value(operand));
            let new = body.operator(name, [current, operand], span);
            let assignment = body.set(place, new, span);
            Expr::sequence([assignment].into_iter().chain(old), span)
        })
    }

    /// The node as data.
    pub fn quoted(&mut self, node: &Node) -> Expr {
        match &node.kind {
            Kind::Literal(value) => Expr::constant(value.clone(), node.span),
            Kind::Name(name) => symbol(name, node.span),
            Kind::List(items) if items.is_empty() => nil(node.span),
            _ => {
                self.lowerer.quoted_count += 1;
                let parts = [
                    Expr::index(self.lowerer.quoted_count - 1, node.span),
                    Expr::constant(Constant::string(&node.to_lisp()), node.span),
                ];
                Expr::builtin(Builtin::GammaQuoted, parts, node.span)
            }
        }
    }

    fn backquoted(&mut self, node: &'n Node) -> Expr {
        let (builder, head) = match &node.kind {
            Kind::Form("comma", marked) => return self.progn(marked, node.span),
            _ if !node.any(&|part| matches!(part.kind, Kind::Form("comma", _))) => return self.quoted(node),
            Kind::Form(head, _) => ("list", Some(symbol(head, node.span))),
            Kind::Array(_) => ("array", None),
            _ => ("list", None),
        };
        let parts: Vec<_> =
            head.into_iter().chain(node.children().iter().map(|part| self.backquoted(part))).collect();
        self.operator(builder, parts, node.span)
    }
}
