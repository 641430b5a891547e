//! Writes calls, and the multifields that are built for them.
//!
//! The context is always the last argument, so that the others can use it first.

use clp_front::language::Types;
use clp_front::table::{Builtin, Effect, Passing};
use proc_macro2::TokenStream;
use quote::{ToTokens as _, format_ident, quote};

use super::code::{Code, Holding, Precedence, number, types_constant};
use super::expression::Mode;
use super::function::FunctionWriter;
use super::skeleton::LeafKind;
use crate::optimise::Specialised;
use clp_front::ir::{Expr, ExprKind, FunctionId, Read, Repr, Type};
use clp_front::source::Span;

impl FunctionWriter<'_, '_> {
    pub fn call(&mut self, id: FunctionId, arguments: &[Expr], span: Span) -> Code {
        let callee = &self.module.optimised.functions[id];
        let mut passed = Vec::new();
        for (at, parameter) in callee.parameters.iter().enumerate() {
            let repr = parameter.ty.repr();
            passed.push(match parameter.is_owned {
                true => self.owned(&arguments[at], repr),
                false => self
                    .lent(&arguments[at], repr, &arguments[at + 1..], callee.effects.needs_context)
                    .reference(),
            });
        }
        let (name, context) =
            (&self.module.function_names[id], callee.effects.needs_context.then(|| quote!(cx)));
        let (call, repr) = (quote!(#name(#(#passed,)* #context)), callee.result.repr());
        // A guard or a preamble goes on in another part of the same function, which an error's chain shows once.
        if callee.effects.can_fail && self.is_continued_by(callee, span) {
            return Code::attempted(call, repr);
        }
        if callee.effects.can_fail { self.attempt(call, repr, span) } else { Code::new(call, repr) }
    }

    fn is_continued_by(&self, callee: &Specialised, call: Span) -> bool {
        let this = &self.this.function;
        call == this.span
            && callee.function.span == this.span
            && callee.function.description == this.description
            && self.attempts.is_empty()
    }

    pub fn builtin(&mut self, builtin: Builtin, arguments: &[Expr], whole: &Expr) -> Code {
        if let Some(native) = self.native(builtin, arguments, whole.ty) {
            return native;
        }
        self.module.features.extend(builtin.feature);
        let takes_context = builtin.effect > Effect::Pure;
        let mut passed = Vec::new();
        for (at, parameter) in builtin.required.iter().chain(builtin.optional).enumerate() {
            let value =
                (at < arguments.len()).then(|| self.pass(&arguments[at..], parameter.passing, takes_context));
            passed.push(match value {
                Some(value) if at < builtin.required.len() => value,
                Some(value) => quote!(Some(#value)),
                None => quote!(None),
            });
        }
        if let Some(types) = builtin.rest {
            let rest = arguments.get(passed.len()..).unwrap_or_default();
            passed.push(self.rest(builtin.name, types, rest, takes_context));
        }
        passed.extend(takes_context.then(|| quote!(cx)));
        let [module, function] = [builtin.path.0, builtin.path.1].map(|name| format_ident!("{name}"));
        let (call, repr) = (quote!(rt::#module::#function(#(#passed),*)), Repr::returned(builtin.returns));
        if builtin.can_fail { self.attempt(call, repr, whole.span) } else { Code::new(call, repr) }
    }

    /// Rust's own spelling of a built-in, for the argument types that have one.
    fn native(&mut self, builtin: Builtin, arguments: &[Expr], ty: Type) -> Option<Code> {
        let are_all = |ty| arguments.iter().all(|argument| argument.ty == ty);
        Some(match (builtin, arguments) {
            (Builtin::Float | Builtin::Integer, [number])
                if builtin == Builtin::Float || number.ty == Type::INTEGER =>
            {
                self.number(number, ty.repr())
            }
            (Builtin::Abs, [number]) if are_all(Type::INTEGER) => {
                self.owned(number, Repr::Integer).number_method(quote!(wrapping_abs), None)
            }
            (Builtin::Min | Builtin::Max, [first, others @ ..]) if are_all(Type::INTEGER) => {
                let (method, first) = (format_ident!("{}", builtin.name), self.owned(first, Repr::Integer));
                others.iter().fold(first, |best, next| {
                    best.number_method(quote!(#method), Some(&self.owned(next, Repr::Integer)))
                })
            }
            (Builtin::Evenp | Builtin::Oddp, [integer]) => {
                let parity = self.owned(integer, Repr::Integer).binary(
                    quote!(%),
                    &Code::integer(2),
                    Precedence::Product,
                    Repr::Integer,
                );
                let operator = if builtin == Builtin::Evenp { quote!(==) } else { quote!(!=) };
                parity.binary(operator, &Code::integer(0), Precedence::Comparison, Repr::Boolean)
            }
            _ => return None,
        })
    }

    /// The first of `arguments`, the way a built-in takes it.
    fn pass(&mut self, arguments: &[Expr], passing: Passing, takes_context: bool) -> TokenStream {
        let (argument, later) = (&arguments[0], &arguments[1..]);
        match passing {
            Passing::Integer => self.owned(argument, Repr::Integer),
            Passing::Float => self.number(argument, Repr::Float),
            Passing::Number => self.owned(argument, Repr::Number),
            Passing::Truth if argument.ty.repr() == Repr::Boolean => self.owned(argument, Repr::Boolean),
            Passing::Truth => self.truth(argument),
            Passing::Text => match argument.as_constant() {
                Some(constant) => return self.leaves.add(LeafKind::Text, constant.text().to_token_stream()),
                None => {
                    self.lent(argument, Repr::Value, later, takes_context).method(quote!(text()), Repr::Value)
                }
            },
            Passing::Value => self.lent(argument, Repr::Value, later, takes_context).reference(),
            Passing::Fields => self.lent(argument, Repr::Multifield, later, takes_context).reference(),
            Passing::OwnedValue => self.owned(argument, Repr::Value),
            Passing::OwnedFields => self.owned(argument, Repr::Multifield),
            Passing::Callable => self.lent_as_is(argument),
        }
        .into_token_stream()
    }

    /// A `&[&Value]`.
    fn rest(&mut self, function: &str, types: Types, values: &[Expr], takes_context: bool) -> TokenStream {
        if let [Expr { kind: ExprKind::Spread(skipped, list), span, .. }] = values {
            let list = self.lent(list, Repr::Multifield, &[], takes_context).reference();
            let (skipped, types) = (number(*skipped), types_constant(types));
            let checked = self.attempt(
                quote!(rt::rest_arguments(#list, #skipped, #types, #function)),
                Repr::Value,
                *span,
            );
            return quote!(&#checked);
        }
        let values: Vec<_> =
            (0..values.len()).map(|at| self.pass(&values[at..], Passing::Value, takes_context)).collect();
        quote!(&[#(#values),*])
    }

    pub fn concat(&mut self, parts: &[Expr], mode: Mode) -> Code {
        let is_field = |part: &Expr| part.ty.is_within(Type::FIELD);
        if parts.iter().all(is_field) {
            return self.whole_values(parts, mode);
        }
        let may_be_field =
            |part: &Expr| part.ty.repr() != Repr::Multifield || part.kind.builtin() == Some(Builtin::First);
        if let Some((tail, front)) =
            parts.split_last().filter(|(tail, front)| front.iter().all(may_be_field) && self.is_ours(tail))
        {
            let prepend = if front.iter().all(is_field) { quote!(prepend) } else { quote!(prepend_any) };
            let front: Vec<_> = front.iter().map(|part| self.front_part(part)).collect();
            let tail = self.owned(tail, Repr::Multifield);
            return Code::new(quote!(Multifield::#prepend([#(#front),*], #tail)), Repr::Multifield);
        }
        if parts[0].ty.repr() != Repr::Multifield {
            let parts = self.rest("create$", Types::ANY, parts, false);
            return Code::new(quote!(Multifield::concat(#parts)), Repr::Multifield);
        }
        let head = self.owned(&parts[0], Repr::Multifield);
        parts[1..].iter().fold(head, |all, part| match part.ty.repr() {
            _ if is_field(part) => self.with_field(&all, part),
            Repr::Multifield => self.with_fields(&all, part),
            _ => {
                let value = self.owned(part, Repr::Value);
                all.method(quote!(with(#value)), Repr::Multifield)
            }
        })
    }

    /// A part that goes in front of a multifield. `first$` gives its field, so as not to share the rest.
    fn front_part(&mut self, part: &Expr) -> Code {
        let ExprKind::Builtin(Builtin::First, list) = &part.kind else {
            return self.owned(part, Repr::Value);
        };
        let list = self.looked_at(&list[0], Repr::Multifield).reference();
        Code::new(quote!(rt::multifield::first_field(#list)), Repr::Value)
    }

    /// Whether it is a multifield that can be had without a clone, and so may well be unshared.
    fn is_ours(&self, expr: &Expr) -> bool {
        expr.ty.repr() == Repr::Multifield
            && match expr.unchecked().kind {
                ExprKind::Local(local, read) => read == Read::Last && !self.variables[local].is_borrowed,
                ExprKind::Global(_) | ExprKind::Constant(_) => false,
                _ => true,
            }
    }

    pub fn argument_list(&mut self, items: &[Expr], mode: Mode) -> Code {
        match items {
            [Expr { kind: ExprKind::Spread(_, list), .. }] => self.owned(list, Repr::Multifield),
            _ if Expr::any_spread(items) => {
                items.iter().fold(Code::new(quote!(Multifield::new()), Repr::Multifield), |all, item| {
                    match &item.kind {
                        ExprKind::Spread(_, list) => self.with_fields(&all, list),
                        _ => self.with_field(&all, item),
                    }
                })
            }
            _ => self.whole_values(items, mode),
        }
    }

    /// A multifield with one field for each value. If it is only lent, it lives on the stack.
    fn whole_values(&mut self, values: &[Expr], mode: Mode) -> Code {
        let values: Vec<_> = values.iter().map(|value| self.owned(value, Repr::Value)).collect();
        match mode {
            Mode::Keep => Code::new(quote!(Multifield::of([#(#values),*])), Repr::Multifield),
            Mode::Look => Code::new(quote!(Borrowed::new(&[#(#values),*]).fields()), Repr::Multifield)
                .held(Holding::Reference),
        }
    }

    fn with_field(&mut self, all: &Code, field: &Expr) -> Code {
        let field = self.owned(field, Repr::Value);
        all.method(quote!(with_field(#field)), Repr::Multifield)
    }

    fn with_fields(&mut self, all: &Code, list: &Expr) -> Code {
        let list = self.looked_at(list, Repr::Multifield).reference();
        all.method(quote!(with_fields(#list)), Repr::Multifield)
    }
}
