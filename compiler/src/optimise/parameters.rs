//! What each function does with its parameters, which tells for which of them a clone or a guard can pay.

use clp_front::ir::{Arithmetic, Expr, ExprKind, Function, FunctionId, LocalId, Table, Type};
use clp_front::language::Types;
use clp_front::table::{Builtin, Passing, Returns};

use super::call_graph::{callees, components};

#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    /// Whether knowing its type could change any code. It cannot for a value that is only printed, say.
    pub type_matters: bool,
    /// The kinds of number that the code suggests; none if it is not used as a number.
    pub as_number: Types,
    /// Whether the function itself asks for its type, as a dispatcher does.
    pub is_tested: bool,
}

pub(super) struct Summary {
    pub parameters: Vec<Usage>,
    /// Whether the function loops or recurses.
    pub repeats: bool,
    /// Whether it can profit by knowing the type of a multifield's fields.
    pub fields_matter: bool,
    /// Whether it calls no function.
    is_leaf: bool,
}

pub(super) fn summarise(functions: &Table<FunctionId, Function>) -> Table<FunctionId, Summary> {
    let mut summaries = functions.map(|function| Summary {
        parameters: vec![Usage::default(); function.parameters.len()],
        repeats: function.body.any(&ExprKind::is_loop),
        fields_matter: false,
        is_leaf: callees(&function.body).is_empty(),
    });
    for component in components(&functions.map(|function| callees(&function.body))) {
        for id in component.twice() {
            let function = &functions[id];
            let mut survey =
                Survey { summaries: &summaries, locals: function.locals.map(|_| Usage::default()) };
            survey.visit(&function.body, true);
            summaries[id].parameters =
                function.parameters.iter().map(|&local| survey.locals[local]).collect();
            summaries[id].fields_matter = fields_matter(id, &function.body, &summaries);
            summaries[id].repeats |= component.is_recursive;
        }
    }
    summaries
}

/// They do to code that may go through the fields or compute with one, and to a leaf, whose clones are cheap.
fn fields_matter(id: FunctionId, body: &Expr, summaries: &Table<FunctionId, Summary>) -> bool {
    let calls = |test: fn(&Summary) -> bool| callees(body).iter().any(|&callee| test(&summaries[callee]));
    let reads_field =
        body.calls_builtin(|builtin| builtin.returns == Returns::Element) || calls(|it| it.is_leaf);
    let has_fields = reads_field
        || body.any(&|kind| matches!(kind, ExprKind::Concat(_) | ExprKind::ForEach { .. }))
        || body.calls_builtin(|builtin| builtin.returns == Returns::SameFields);
    let repeats =
        body.any(&|kind| kind.is_loop() || matches!(kind, ExprKind::Call(callee, _) if *callee == id));
    summaries[id].is_leaf
        || (has_fields && repeats)
        || (reads_field && body.any(&|kind| matches!(kind, ExprKind::Arithmetic(..) | ExprKind::Compare(..))))
        || calls(|it| it.fields_matter && !it.is_leaf)
}

struct Survey<'a> {
    summaries: &'a Table<FunctionId, Summary>,
    locals: Table<LocalId, Usage>,
}

impl Survey<'_> {
    /// `type_matters` says whether the user of the expression's value cares for its type.
    fn visit(&mut self, expr: &Expr, type_matters: bool) {
        match &expr.kind {
            ExprKind::Local(local, _) => self.locals[*local].type_matters |= type_matters,
            ExprKind::Expect(types, _, operand) if types.is_within(Types::NUMBER) => {
                self.note_number(operand, Types::INTEGER);
            }
            ExprKind::Expect(types, _, operand) if *types != Types::MULTIFIELD => {
                return self.visit(operand, type_matters);
            }
            ExprKind::IsType(_, operand) => {
                operand.as_local().into_iter().for_each(|local| self.locals[local].is_tested = true);
            }
            ExprKind::Arithmetic(_, pair) | ExprKind::Compare(_, pair)
                if pair.iter().any(looks_like_float) =>
            {
                pair.iter().for_each(|operand| self.note_number(operand, Types::FLOAT));
            }
            ExprKind::Call(callee, arguments) => {
                for (argument, usage) in arguments.iter().zip(&self.summaries[*callee].parameters) {
                    self.note_number(argument, usage.as_number);
                    self.visit(argument, usage.type_matters);
                }
                return;
            }
            ExprKind::Builtin(builtin, arguments) => {
                let arguments = arguments.iter().enumerate();
                return arguments.for_each(|(at, argument)| self.visit(argument, !takes_boxed(*builtin, at)));
            }
            _ => {}
        }
        expr.operands().iter().for_each(|operand| self.visit(operand, true));
    }

    fn note_number(&mut self, operand: &Expr, types: Types) {
        if let Some(local) = operand.as_local() {
            self.locals[local].as_number = self.locals[local].as_number | types;
        }
    }
}

/// Whether an argument goes to a built-in as a `Value`, and has no bearing on the type of the result.
fn takes_boxed(builtin: Builtin, at: usize) -> bool {
    let is_boxed = |passing| matches!(passing, Passing::Value | Passing::OwnedValue | Passing::Text);
    builtin.parameter(at).is_some_and(|parameter| is_boxed(parameter.passing))
        && !matches!(builtin.returns, Returns::SameNumber | Returns::SameFields | Returns::Element)
        // Gamma's operators become nodes once their operands have types.
        && builtin.feature != Some("gamma")
}

fn looks_like_float(expr: &Expr) -> bool {
    expr.ty == Type::FLOAT || matches!(expr.kind, ExprKind::Arithmetic(Arithmetic::Divide, _))
}
