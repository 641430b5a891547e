//! Writes control flow and assignments.

use proc_macro2::{Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens as _, quote};
use syn::Lifetime;

use super::code::{Code, Holding, Precedence, rust_type};
use super::declarations::Home;
use super::function::FunctionWriter;
use clp_front::ir::{Expr, ExprKind, Global, LocalId, Repr, Type};

/// Where the value of a run of statements goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Destination {
    Discard,
    /// It is the value of the enclosing block.
    Yield(Repr),
    /// It is the function's result, and nothing follows.
    Return,
}

impl FunctionWriter<'_, '_> {
    /// The inside of a block that evaluates `expr`.
    pub fn statements(&mut self, expr: &Expr, destination: Destination) -> TokenStream {
        if destination == Destination::Discard
            && let Some(call) = self.idiom(expr)
        {
            return call.into_statement();
        }
        let action = match &expr.kind {
            ExprKind::Sequence(steps) => {
                let (steps, last) =
                    steps.split_at(steps.len() - usize::from(destination != Destination::Discard));
                let written = steps.iter().map(|step| self.statements(step, Destination::Discard)).collect();
                let mut statements = self.reroll(steps, written);
                statements.extend(last.iter().map(|last| self.statements(last, destination)));
                return statements;
            }
            ExprKind::If(parts) => return self.branch(parts, destination),
            ExprKind::Catch(parts) => return self.catch(parts, destination),
            ExprKind::Return(value) if destination == Destination::Return => {
                return self.statements(value, destination);
            }
            ExprKind::Return(value) => return self.early_return(value),
            ExprKind::Break => {
                let label = self.loops.last().into_iter().flatten();
                return quote!(break #(#label)*;);
            }
            ExprKind::Fail(code, message) => {
                return self.raise(quote!(rt::error(#code, #message)), expr.span, destination);
            }
            ExprKind::Expect(types, demand, operand) if expr.ty.is_never() => {
                let error = self.mismatch(*types, *demand, operand);
                return self.raise(error, expr.span, destination);
            }
            ExprKind::SetLocal(local, value) => self.set_local(*local, value),
            ExprKind::UnbindLocal(local) => {
                let variable = &self.variables[*local];
                let name = &variable.name;
                if variable.declaration.is_optional { quote!(#name = None;) } else { quote!() }
            }
            ExprKind::SetGlobal(global, value) => self.set_global(*global, value),
            ExprKind::UnbindGlobal(global) => {
                let global = self.global(*global);
                quote!(#global.unbind(cx);)
            }
            ExprKind::While(_) | ExprKind::Count(..) | ExprKind::ForEach { .. } => self.repeat(expr),
            _ => return self.deliver(expr, destination),
        };
        let value = (!expr.ty.is_never()).then(|| self.deliver(&Expr::void(expr.span), destination));
        quote!(#action #value)
    }

    /// Sends the value of an expression that is not a statement to its destination.
    fn deliver(&mut self, expr: &Expr, destination: Destination) -> TokenStream {
        if expr.ty.is_never() {
            let never = self.lent_as_is(expr).at_least(Precedence::Or);
            return quote!(match #never {});
        }
        let (result, can_fail) = (self.this.result.repr(), self.this.effects.can_fail);
        match destination {
            Destination::Return if can_fail && expr.ty == Type::VOID && expr.as_constant().is_none() => {
                let steps = [(expr, Destination::Discard), (&Expr::void(expr.span), destination)];
                steps.into_iter().map(|(step, destination)| self.deliver(step, destination)).collect()
            }
            Destination::Return if can_fail => self.owned(expr, result).into_ok(),
            Destination::Return if result != Repr::Void => self.deliver(expr, Destination::Yield(result)),
            Destination::Yield(repr) if repr != Repr::Void => {
                let value = self.owned(expr, repr);
                quote!(#value)
            }
            _ if !expr.any(&|kind| !kind.is_pure()) => quote!(),
            _ => self.lent_as_is(expr).into_statement(),
        }
    }

    fn early_return(&mut self, value: &Expr) -> TokenStream {
        let value = self.owned(value, self.this.result.repr());
        let value = if self.this.effects.can_fail { value.into_ok() } else { quote!(#value) };
        quote!(return #value;)
    }

    fn set_local(&mut self, local: LocalId, value: &Expr) -> TokenStream {
        let value = self.owned(value, self.variables[local].repr);
        let variable = &mut self.variables[local];
        let name = &variable.name;
        if variable.declaration.is_optional {
            return quote!(#name = Some(#value););
        }
        if !matches!(variable.declaration.home, Home::Block(_)) {
            return quote!(#name = #value;);
        }
        // From here on it is assigned like any variable that is already declared.
        variable.declaration.home = Home::Top;
        let mutability = (variable.declaration.assignments > 1).then(|| quote!(mut));
        let annotation = value.is_untyped.then(|| rust_type(variable.repr)).into_iter();
        quote!(let #mutability #name #(: #annotation)* = #value;)
    }

    fn set_global(&mut self, global: Global, value: &Expr) -> TokenStream {
        let (global, value) = (self.global(global), self.owned(value, Repr::Value));
        quote!(#global.set(#value, cx);)
    }

    fn branch(&mut self, [condition, then, otherwise]: &[Expr; 3], destination: Destination) -> TokenStream {
        let test = self.owned(condition, Repr::Boolean);
        let (then_block, else_block) =
            (self.statements(then, destination), self.statements(otherwise, destination));
        if else_block.is_empty() {
            quote!(if #test { #then_block })
        } else if then_block.is_empty() {
            let test = test.negated();
            quote!(if #test { #else_block })
        } else if else_block
            .clone()
            .into_iter()
            .next()
            .is_some_and(|first| matches!(first, TokenTree::Ident(it) if it == "if"))
            && matches!(otherwise.kind, ExprKind::If(_))
        {
            quote!(if #test { #then_block } else #else_block)
        } else {
            quote!(if #test { #then_block } else { #else_block })
        }
    }

    /// Success and failure leave by different labels, so that rustc sees which locals each has bound.
    fn catch(&mut self, [body, handler]: &[Expr; 2], destination: Destination) -> TokenStream {
        self.catch_depth += 1;
        let label = |name: &str| Lifetime::new(&format!("'{name}_{}", self.catch_depth), Span::call_site());
        let (done, failed) = (label("done"), label("failed"));
        self.attempts.push(failed.clone());
        let attempt = match destination {
            _ if body.ty.is_never() => self.statements(body, Destination::Discard),
            Destination::Discard => {
                let statements = self.statements(body, destination);
                quote!(#statements break #done;)
            }
            Destination::Yield(repr) => {
                let value = self.owned(body, repr).at_least(Precedence::Or);
                quote!(break #done #value;)
            }
            Destination::Return => self.early_return(body),
        };
        self.attempts.pop();
        let keep = match self.attempts.last() {
            Some(outer) => {
                Code::attempted_within(outer, quote!(cx.catch(error)), Repr::Void).into_statement()
            }
            None => quote!(cx.catch(error)?;),
        };
        let handler = self.statements(handler, destination);
        self.catch_depth -= 1;
        quote!(#done: { let error = #failed: { #attempt }; #keep #handler })
    }

    fn repeat(&mut self, expr: &Expr) -> TokenStream {
        let Some((body, range)) = expr.operands().split_last() else { return quote!() };
        let (header, prologue) = match &expr.kind {
            ExprKind::Count(counter, _) => (self.count_header(*counter, &range[0], &range[1]), quote!()),
            ExprKind::ForEach { field, index, .. } => self.for_each_header(*field, *index, &range[0], body),
            _ if range[0].as_constant().is_some() => (quote!(loop), quote!()),
            _ => {
                let condition = self.owned(&range[0], Repr::Boolean);
                (quote!(while #condition), quote!())
            }
        };
        // Rust wants a label on a `break` that leaves a labelled block.
        let needs_label = body.any(&|kind| matches!(kind, ExprKind::Catch(_)));
        let label =
            needs_label.then(|| Lifetime::new(&format!("'loop_{}", self.loops.len() + 1), Span::call_site()));
        self.loops.push(label.clone());
        let body = self.statements(body, Destination::Discard);
        self.loops.pop();
        let label = label.iter();
        quote!(#(#label:)* #header { #prologue #body })
    }

    /// The range is half open, since rustc optimises `..=` less well.
    fn count_header(&mut self, counter: LocalId, first: &Expr, last: &Expr) -> TokenStream {
        let first = self.owned(first, Repr::Integer).at_least(Precedence::Or);
        let end = match last.as_constant() {
            Some(last) => Literal::i64_suffixed(last.to_i64().saturating_add(1)).into_token_stream(),
            None => self
                .owned(last, Repr::Integer)
                .number_method(quote!(saturating_add), Some(&Code::integer(1)))
                .at_least(Precedence::Or),
        };
        let counter = self.loop_pattern(counter);
        quote!(for #counter in #first..#end)
    }

    fn for_each_header(
        &mut self,
        field: LocalId,
        index: LocalId,
        list: &Expr,
        body: &Expr,
    ) -> (TokenStream, TokenStream) {
        let ty = list.ty.field();
        let list = self.lent(list, Repr::Multifield, std::slice::from_ref(body), false);
        let name = self.variables[field].name.clone();
        let repr = self.variables[field].repr;
        let prologue = (repr != Repr::Value && body.mentions(field)).then(|| {
            let value = Code::new(quote!(#name), Repr::Value).held(Holding::Reference).convert(ty, repr);
            quote!(let #name = #value;)
        });
        let header = if body.mentions(index) {
            let (index, fields) =
                (&self.variables[index].name, list.method(quote!(iter()), Repr::Multifield));
            quote!(for (#index, #name) in (1_i64..).zip(#fields))
        } else {
            let list = list.reference();
            quote!(for #name in #list)
        };
        (header, quote!(#prologue))
    }

    fn loop_pattern(&self, local: LocalId) -> TokenStream {
        let variable = &self.variables[local];
        let name = &variable.name;
        if variable.repr == Repr::Never { quote!(_) } else { quote!(#name) }
    }
}
