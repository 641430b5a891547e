//! Writes expressions for their value, owned or borrowed, in the Rust type that their user wants.

use clp_front::language::Constant;
use clp_front::language::Types;
use clp_front::table::{Builtin, Effect};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens as _, quote};

use super::code::{Code, Holding, Precedence, number, types_constant};
use super::data::literal;
use super::function::FunctionWriter;
use super::skeleton::LeafKind;
use super::statement::Destination;
use clp_front::ir::{Demand, Expr, ExprKind, Global, LocalId, Read, Repr};

/// Whether the user of a value keeps it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Keep,
    Look,
}

impl FunctionWriter<'_, '_> {
    pub fn owned(&mut self, expr: &Expr, repr: Repr) -> Code {
        self.in_repr(expr, repr, Mode::Keep).owned()
    }

    /// A value that is looked at before anything else is evaluated.
    pub fn looked_at(&mut self, expr: &Expr, repr: Repr) -> Code {
        self.in_repr(expr, repr, Mode::Look)
    }

    /// The same, in whichever type it comes.
    pub fn lent_as_is(&mut self, expr: &Expr) -> Code {
        self.natural(expr, Mode::Look)
    }

    /// A value that must last while `later` is evaluated, and through a call that may take the context.
    /// It is a borrow unless one of those could change what it borrows from.
    pub fn lent(&mut self, expr: &Expr, repr: Repr, later: &[Expr], passes_context: bool) -> Code {
        let is_field = field_source(expr).is_some();
        let is_at_risk = match field_source(expr).unwrap_or(expr).unchecked().kind {
            // Liveness keeps a local that is lent whole from being moved, but not one that lends a field.
            ExprKind::Local(local, _) if is_field && !self.variables[local].is_borrowed => {
                later.iter().any(|it| it.assigns(local) || moves(it, local))
            }
            ExprKind::Local(local, _) => later.iter().any(|it| it.assigns(local)),
            ExprKind::Global(_) => {
                passes_context || later.iter().any(|it| it.any(&|kind| self.changes_context(kind)))
            }
            _ => false,
        };
        if is_at_risk { self.looked_at(expr, repr).owned() } else { self.looked_at(expr, repr) }
    }

    fn changes_context(&self, kind: &ExprKind) -> bool {
        match kind {
            ExprKind::SetGlobal(..) | ExprKind::UnbindGlobal(_) | ExprKind::Catch(_) => true,
            ExprKind::Builtin(builtin, _) => builtin.effect > Effect::Pure,
            ExprKind::Call(callee, _) => self.module.optimised.functions[*callee].effects.needs_context,
            _ => false,
        }
    }

    fn in_repr(&mut self, expr: &Expr, repr: Repr, mode: Mode) -> Code {
        if let Some(constant) = expr.as_constant() {
            return self.constant(constant, repr, mode).convert(expr.ty, repr);
        }
        if is_statement(expr) || expr.ty.is_never() {
            return self.block(expr, repr);
        }
        self.natural(expr, if repr.is_plain() { Mode::Look } else { mode }).convert(expr.ty, repr)
    }

    fn block(&mut self, expr: &Expr, repr: Repr) -> Code {
        let inside = self.statements(expr, Destination::Yield(repr));
        let has_braces = matches!(expr.kind, ExprKind::If(_) | ExprKind::Catch(_));
        Code::compound(if has_braces { inside } else { quote!({ #inside }) }, repr)
    }

    /// In the Rust type that costs no conversion.
    fn natural(&mut self, expr: &Expr, mode: Mode) -> Code {
        if let Some(call) = self.idiom(expr) {
            return call;
        }
        match &expr.kind {
            ExprKind::Local(local, _) if self.is_in_idiom => self.local_in_idiom(*local),
            ExprKind::Constant(value) => self.constant(value, expr.ty.repr(), mode),
            ExprKind::Named(name, integer) => {
                let name = self.module.statics.named(name, *integer);
                self.leaf(LeafKind::Integer, Code::new(quote!(#name), Repr::Integer))
            }
            ExprKind::Address(function) => {
                let name = self.module.root_name(*function);
                Code::new(quote!(#name), Repr::Void)
            }
            ExprKind::Local(local, read) => self.local(*local, *read, mode, expr),
            ExprKind::Global(global) => {
                let name = self.global(*global);
                match global {
                    Global::Defglobal(_) => Code::new(quote!(#name.get(cx)), Repr::Value),
                    Global::Variable(_) => self.attempt(quote!(#name.bound(cx)), Repr::Value, expr.span),
                }
                .held(Holding::Reference)
            }
            ExprKind::Expect(types, demand, operand) => self.expect(*types, *demand, operand, mode),
            ExprKind::IsType(types, operand) => {
                let types = types_constant(*types);
                self.looked_at(operand, Repr::Value).method(quote!(is(#types)), Repr::Boolean)
            }
            ExprKind::Truth(operand) => self.truth(operand),
            ExprKind::Not(operand) => self.negation(operand),
            ExprKind::Logic(logic, operands) => self.logic(*logic, operands),
            ExprKind::Arithmetic(operator, operands) => self.arithmetic(*operator, operands, expr),
            ExprKind::Compare(comparison, operands) => self.compare(*comparison, operands),
            ExprKind::Identical(operands) => self.identical(operands, quote!(==)),
            ExprKind::Concat(parts) => self.concat(parts, mode),
            ExprKind::Arguments(items) => self.argument_list(items, mode),
            ExprKind::Spread(_, list) => self.natural(list, mode),
            ExprKind::Builtin(builtin, arguments)
                if field_source(expr).is_some() && (mode == Mode::Look || *builtin == Builtin::Argument) =>
            {
                self.field(*builtin, arguments)
            }
            ExprKind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments, expr),
            ExprKind::Call(callee, arguments) => self.call(*callee, arguments, expr.span),
            _ => self.block(expr, expr.ty.repr()),
        }
    }

    /// In the wanted type if a literal of that type will do.
    fn constant(&mut self, value: &Constant, wanted: Repr, mode: Mode) -> Code {
        let in_static = |name: Ident, repr| Code::new(quote!(#name), repr).held(Holding::Place);
        let (kind, code) = match (value, wanted) {
            (&Constant::Integer(integer), Repr::Float) => (LeafKind::Float, Code::float(integer as f64)),
            (&Constant::Integer(integer), _) => (LeafKind::Integer, Code::integer(integer)),
            (&Constant::Float(float), _) => (LeafKind::Float, Code::float(float)),
            (_, Repr::Boolean) => return Code::new(value.is_true().to_token_stream(), wanted),
            (Constant::Void, Repr::Void) => return Code::new(quote!(()), wanted),
            (Constant::Void | Constant::Truth(_), _) => return Code::new(literal(value), Repr::Value),
            // Each use of the macro is an item for rustc, and changes with every line above it.
            (Constant::String(text), _) if !self.module.is_large => {
                let text: &str = text;
                (
                    LeafKind::String,
                    Code::new(quote!(rt::string!(#text)), Repr::Value).held(Holding::Reference),
                )
            }
            (Constant::Symbol(_) | Constant::String(_) | Constant::InstanceName(_), _) => {
                (LeafKind::Value, in_static(self.module.statics.text(value), Repr::Value))
            }
            (Constant::Multifield(fields), _) if fields.is_empty() && mode == Mode::Keep => {
                return Code::new(quote!(Multifield::new()), Repr::Multifield);
            }
            (Constant::Multifield(_), _) => {
                (LeafKind::Multifield, in_static(self.module.statics.multifield(value), Repr::Multifield))
            }
        };
        self.leaf(kind, code)
    }

    /// A field, where it lies in its multifield.
    fn field(&mut self, builtin: Builtin, arguments: &[Expr]) -> Code {
        if builtin == Builtin::Argument {
            let list = self.looked_at(&arguments[0], Repr::Multifield).at_least(Precedence::Postfix);
            let index = number(arguments[1].as_constant().and_then(Constant::as_integer).unwrap_or_default());
            return Code::new(quote!(#list[#index]), Repr::Value).held(Holding::Place);
        }
        let index = self.owned(&arguments[0], Repr::Integer);
        let list = self.looked_at(&arguments[1], Repr::Multifield).reference();
        Code::new(quote!(rt::multifield::field(#index, #list)), Repr::Value).held(Holding::Reference)
    }

    fn local(&mut self, local: LocalId, read: Read, mode: Mode, expr: &Expr) -> Code {
        let variable = &self.variables[local];
        let (name, repr) = (&variable.name, variable.repr);
        if read == Read::Checked {
            let source_name = &self.this.function.locals[local].name;
            let option = if repr.is_plain() { quote!(#name) } else { quote!(#name.as_ref()) };
            return self
                .attempt(quote!(rt::bound(#option, #source_name)), repr, expr.span)
                .held(Holding::Reference);
        }
        Code::new(quote!(#name), repr).held(match (read, mode) {
            _ if variable.is_borrowed => Holding::Reference,
            (Read::Last, Mode::Keep) => Holding::Owned,
            _ => Holding::Place,
        })
    }

    fn expect(&mut self, types: Types, demand: Demand, operand: &Expr, mode: Mode) -> Code {
        let is_number = [Types::INTEGER, Types::NUMBER].contains(&types);
        let value = self.in_repr(operand, Repr::Value, if is_number { Mode::Look } else { mode });
        let is_owned = value.holding == Holding::Owned && demand != Demand::HasClass;
        let (check, repr) = match demand {
            Demand::HasClass => (quote!(with_class()), Repr::Value),
            Demand::NotVoid if is_owned => (quote!(into_non_void()), Repr::Value),
            Demand::NotVoid => (quote!(non_void()), Repr::Value),
            Demand::Argument(function, position) => {
                let (set, position) = (types_constant(types), number(position));
                match types {
                    Types::INTEGER => (quote!(integer_arg(#function, #position)), Repr::Integer),
                    Types::NUMBER => (quote!(number_arg(#function, #position)), Repr::Number),
                    _ if is_owned => (quote!(into_arg(#set, #function, #position)), Repr::Value),
                    _ => (quote!(arg(#set, #function, #position)), Repr::Value),
                }
            }
        };
        let checked = value.method(check, repr);
        self.attempt(quote!(#checked), repr, operand.span).held(if is_owned {
            Holding::Owned
        } else {
            Holding::Reference
        })
    }

    /// The error of a check that cannot pass.
    pub fn mismatch(&mut self, types: Types, demand: Demand, operand: &Expr) -> TokenStream {
        let value = self.looked_at(operand, Repr::Value);
        let error = match demand {
            Demand::NotVoid => quote!(void_argument()),
            Demand::HasClass => quote!(without_class()),
            Demand::Argument(function, position) => {
                let (types, position) = (types_constant(types), number(position));
                quote!(mismatch(#types, #function, #position))
            }
        };
        let error = value.method(error, Repr::Never);
        quote!(#error)
    }
}

/// The variable or constant of which an expression takes one field, if it can borrow that.
fn field_source(expr: &Expr) -> Option<&Expr> {
    let list = match &expr.unchecked().kind {
        ExprKind::Builtin(Builtin::Nth, arguments) if !Expr::any_spread(arguments) => &arguments[1],
        ExprKind::Builtin(Builtin::Argument, arguments) if arguments[1].as_constant().is_some() => {
            &arguments[0]
        }
        _ => return None,
    };
    matches!(list.unchecked().kind, ExprKind::Local(..) | ExprKind::Global(_) | ExprKind::Constant(_))
        .then_some(list)
}

fn moves(expr: &Expr, local: LocalId) -> bool {
    expr.any(&|kind| matches!(kind, ExprKind::Local(moved, Read::Last) if *moved == local))
}

/// Whether an expression is written as statements, whose branches each convert their own value.
fn is_statement(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Sequence(_) | ExprKind::If(_) | ExprKind::Catch(_))
}
