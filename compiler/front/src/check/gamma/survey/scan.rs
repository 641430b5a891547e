//! Walks the code, and notes what each piece of it binds, reaches for and calls.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::table::gamma::updating_operator;

use crate::ir::{Table, define_id};
use crate::syntax::gamma::{Kind, LOADED, Lambda, Node};

define_id!(UnitId);

/// What becomes one function of the IR: a function, a method, a field's default or a top-level statement.
#[derive(Default)]
pub(super) struct Unit<'n> {
    /// The index of the top-level statement that it is, or is in.
    pub statement: usize,
    pub bound: HashSet<&'n str>,
    /// The names that it uses where it is not certain to have bound them.
    pub free: HashSet<&'n str>,
    pub called: HashSet<&'n str>,
    /// Whether it calls a function that it does not name.
    pub calls_unknown: bool,
}

#[derive(Clone, Copy)]
pub struct Definition<'n> {
    pub node: &'n Node,
    pub(super) unit: UnitId,
    pub is_top_level: bool,
}

#[derive(Default)]
pub(super) struct Facts<'n> {
    pub units: Table<UnitId, Unit<'n>>,
    /// The unit of each top-level statement, and by its address that of each `Lambda`.
    pub statement_units: Vec<UnitId>,
    pub lambda_units: HashMap<*const Node, UnitId>,
    pub definitions: HashMap<&'n str, Vec<Definition<'n>>>,
    /// The units that are called without a name: methods, defaults, and functions whose definition is a value.
    pub anonymous: Vec<UnitId>,
    /// These sets hold only free names.
    pub assigned: HashSet<&'n str>,
    pub read: HashSet<&'n str>,
    pub tested: HashSet<&'n str>,
    /// The names in quoted code: those that it calls, and the others.
    pub quoted_calls: BTreeSet<&'n str>,
    pub quoted_names: BTreeSet<&'n str>,
    /// The functions that have a `!` argument.
    pub unevaluating: HashSet<&'n str>,
    /// Each call by name, with its arguments.
    pub calls: Vec<(&'n str, &'n [Node])>,
    pub has_handlers: bool,
}

pub(super) fn scan<'n>(statements: impl Iterator<Item = &'n Node>) -> Facts<'n> {
    let mut facts = Facts::default();
    for (statement, node) in statements.enumerate() {
        let unit = facts.units.push(Unit { statement, ..Unit::default() });
        facts.statement_units.push(unit);
        Scanner { facts: &mut facts, unit, certain: Vec::new(), scope: None, statement: node }.code(node);
    }
    for (callee, arguments) in std::mem::take(&mut facts.calls) {
        if facts.unevaluating.contains(callee) || matches!(callee, "listq" | "setqq") {
            arguments.iter().for_each(|argument| facts.note_quoted(argument));
        }
    }
    facts
}

impl<'n> Facts<'n> {
    fn note_quoted(&mut self, node: &'n Node) {
        self.quoted_names.extend(node.as_name());
        // A declaration has the shape of a call.
        if let Some(("local", declarations)) = node.as_form() {
            self.quoted_names.extend(declarations.iter().map(|it| it.as_declaration().0.text()));
        }
        let parameters = Lambda::of_definition(node).into_iter().flat_map(|lambda| lambda.parameters);
        self.quoted_names.extend(parameters.map(|parameter| parameter.name));
        let (callee, operands) =
            node.as_call().map_or((None, node.children()), |(name, rest)| (Some(name), rest));
        self.quoted_calls.extend(callee);
        operands.iter().for_each(|operand| self.note_quoted(operand));
    }
}

struct Scanner<'f, 'n> {
    facts: &'f mut Facts<'n>,
    unit: UnitId,
    /// The names that the unit has bound on every path to here.
    certain: Vec<&'n str>,
    /// Where those of the innermost scope begin. The top level has no scope.
    scope: Option<usize>,
    statement: &'n Node,
}

impl<'n> Scanner<'_, 'n> {
    fn unit(&mut self) -> &mut Unit<'n> {
        &mut self.facts.units[self.unit]
    }

    /// Notes a use of a name, and tells whether it is free.
    fn uses(&mut self, name: &'n str) -> bool {
        let is_free = !self.certain.contains(&name);
        self.unit().free.extend(is_free.then_some(name));
        is_free
    }

    fn assigns(&mut self, place: &'n Node) {
        match place.as_name() {
            Some(name) if self.uses(name) => drop(self.facts.assigned.insert(name)),
            _ => self.code(place),
        }
    }

    fn binds(&mut self, name: &'n str) {
        self.unit().bound.insert(name);
        self.certain.push(name);
    }

    fn all(&mut self, nodes: &'n [Node]) {
        nodes.iter().for_each(|node| self.code(node));
    }

    /// Code that may or may not run, each piece by itself.
    fn maybe(&mut self, nodes: impl IntoIterator<Item = &'n Node>) {
        for node in nodes {
            let certain = self.certain.len();
            self.code(node);
            self.certain.truncate(certain);
        }
    }

    fn code(&mut self, node: &'n Node) {
        match &node.kind {
            Kind::Literal(_) => {}
            Kind::Name(name) => {
                let is_free = self.uses(name);
                self.facts.read.extend(is_free.then_some(name.as_str()));
            }
            Kind::Array(_) => self.facts.note_quoted(node),
            Kind::List(items) => self.call(&items[0], &items[1..]),
            Kind::Form(head, operands) => self.form(node, head, operands),
        }
    }

    /// The arguments count as code even if they turn out to be data, which only makes more variables dynamic.
    fn call(&mut self, callee: &'n Node, arguments: &'n [Node]) {
        match callee.as_name() {
            Some(name) if self.uses(name) => {
                self.unit().called.insert(name);
                self.facts.calls.push((name, arguments));
                match (name, arguments) {
                    ("setq" | "setqq", [place, ..]) => self.assigns(place),
                    ("undefined_p", [tested]) => self.facts.tested.extend(tested.as_name()),
                    _ => {}
                }
            }
            _ => {
                self.unit().calls_unknown = true;
                self.code(callee);
            }
        }
        self.maybe(arguments);
    }

    fn form(&mut self, node: &'n Node, head: &str, operands: &'n [Node]) {
        match (head, operands) {
            (LOADED, [_, effect]) => self.code(effect),
            ("quote", [data]) => self.facts.note_quoted(data),
            ("backquote", [data]) => {
                self.facts.note_quoted(data);
                self.marked_parts(data);
            }
            ("progn" | "prog1" | "case" | "default", _) => self.all(operands),
            ("local", _) => operands.iter().for_each(|declaration| self.local(declaration)),
            ("for", [start, others @ ..]) => {
                self.code(start);
                self.maybe(others);
            }
            ("with", [variable, _, source, _, body, target @ ..]) => {
                self.code(source);
                let (certain, outer) = (self.certain.len(), self.scope.replace(self.certain.len()));
                self.binds(variable.text());
                self.code(body);
                self.certain.truncate(certain);
                self.scope = outer;
                target.iter().for_each(|place| self.assigns(place));
            }
            ("try" | "protect", _) => {
                self.facts.has_handlers = true;
                self.unit().free.insert("_last_error_");
                self.maybe(operands);
            }
            ("@", [instance, _]) => self.code(instance),
            ("call", [instance, _, arguments @ ..]) => {
                self.unit().calls_unknown = true;
                self.code(instance);
                self.maybe(arguments);
            }
            ("defun" | "defmethod" | "defclass", _) => self.definition(node, head, operands),
            (_, [place, value @ ..]) if is_assignment(head) => {
                // Only a dynamic variable can be made constant.
                self.unit().free.extend(place.as_name().filter(|_| head == "::="));
                self.maybe(value);
                self.assigns(place);
            }
            _ => self.maybe(operands),
        }
    }

    fn marked_parts(&mut self, data: &'n Node) {
        match data.as_form() {
            Some(("comma", marked)) => self.maybe(marked),
            _ => data.children().iter().for_each(|part| self.marked_parts(part)),
        }
    }

    fn local(&mut self, declaration: &'n Node) {
        let (name, value) = declaration.as_declaration();
        self.maybe(value);
        let Some(scope) = self.scope else { return self.assigns(name) };
        // Which of the two a use means may then depend on the path to it.
        let hides_own = self.certain[..scope].contains(&name.text());
        self.unit().free.extend(hides_own.then_some(name.text()));
        self.binds(name.text());
    }

    fn definition(&mut self, node: &'n Node, head: &str, operands: &'n [Node]) {
        if let ("defclass", [name, parent, fields]) = (head, operands) {
            self.code(parent);
            self.facts.assigned.insert(name.text());
            for default in fields.children().iter().filter_map(Lambda::of_field) {
                let unit = self.lambda(&default);
                self.facts.anonymous.push(unit);
            }
        }
        let Some(lambda) = Lambda::of_definition(node) else { return };
        let (unit, is_top_level) = (self.lambda(&lambda), std::ptr::eq(node, self.statement));
        if lambda.parameters.iter().any(|parameter| parameter.is_unevaluated) {
            self.facts.unevaluating.insert(lambda.name.text());
        }
        if head == "defun" {
            self.facts.definitions.entry(lambda.name.text()).or_default().push(Definition {
                node,
                unit,
                is_top_level,
            });
        } else {
            self.code(&operands[0]);
        }
        self.facts.anonymous.extend((head != "defun" || !is_top_level).then_some(unit));
    }

    fn lambda(&mut self, lambda: &Lambda<'n>) -> UnitId {
        let statement = self.unit().statement;
        let unit = self.facts.units.push(Unit { statement, ..Unit::default() });
        self.facts.lambda_units.insert(lambda.node, unit);
        let mut inner = Scanner {
            facts: self.facts,
            unit,
            certain: Vec::new(),
            scope: Some(0),
            statement: self.statement,
        };
        for parameter in &lambda.parameters {
            inner.maybe(parameter.default);
            inner.binds(parameter.name);
        }
        inner.all(lambda.body);
        unit
    }
}

fn is_assignment(head: &str) -> bool {
    matches!(head, "setq" | ":=" | "::=") || updating_operator(head).is_some()
}
