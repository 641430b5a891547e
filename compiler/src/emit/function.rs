//! Writes one function: its signature, its locals, and how errors leave it.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens as _, quote};
use syn::Lifetime;

use super::code::{Code, Holding, number, rust_type};
use super::declarations::{Declaration, Home, declarations};
use super::layout::formatted;
use super::names::Names;
use super::skeleton::{LeafKind, Leaves};
use super::statement::Destination;
use super::text::documentation;
use super::{ModuleWriter, Target};
use crate::optimise::{Specialised, Temperature};
use clp_front::ir::{FunctionId, Global, LocalId, Repr, Table};
use clp_front::source::Span;

/// A cold function with more nodes than this is kept out of its callers.
const INLINED_COLD_NODES: usize = 20;

/// What sets a function apart from others with the same body.
pub(super) struct Heading {
    pub name: Ident,
    pub attributes: TokenStream,
}

pub(super) struct Body {
    pub parameters: Vec<TokenStream>,
    /// What hands the parameters on to another function.
    pub arguments: Vec<TokenStream>,
    returned: TokenStream,
    /// These have placeholders for their constants.
    pub statements: TokenStream,
    /// The names of its variables.
    pub names: Names,
}

impl Body {
    pub fn to_tokens(&self) -> TokenStream {
        let Self { parameters, returned, statements, .. } = self;
        quote!((#(#parameters),*) #returned { #statements })
    }
}

impl ModuleWriter<'_> {
    /// The text of a function with the signature of `body`, and these statements.
    pub(super) fn define(&self, heading: &Heading, body: &Body, statements: TokenStream) -> String {
        let (Heading { name, attributes }, Body { parameters, returned, .. }) = (heading, body);
        let visibility = self.is_large.then(|| quote!(pub(super)));
        let function = quote!(#attributes #visibility fn #name(#(#parameters),*) #returned { #statements });
        // Only rustc reads the source of a binary, and laying out a large one would take longer than writing it.
        match self.target {
            Target::Binary { .. } if self.is_large => format!("{function}\n"),
            _ => formatted(function),
        }
    }
}

pub(super) struct Variable {
    pub name: Ident,
    pub repr: Repr,
    /// Whether the Rust variable is a reference.
    pub is_borrowed: bool,
    pub declaration: Declaration,
}

pub(super) struct FunctionWriter<'m, 'a> {
    pub module: &'m mut ModuleWriter<'a>,
    id: FunctionId,
    pub this: &'a Specialised,
    pub variables: Table<LocalId, Variable>,
    pub names: Names,
    pub leaves: Leaves,
    /// Whether the code being written goes into an idiom, and not into this function.
    pub is_in_idiom: bool,
    /// The labels of the blocks that errors break out of, innermost last.
    pub attempts: Vec<Lifetime>,
    /// How many bodies and handlers of a `Catch` enclose this point.
    pub catch_depth: usize,
    /// For each enclosing loop, its label if it has one.
    pub loops: Vec<Option<Lifetime>>,
}

impl<'m, 'a> FunctionWriter<'m, 'a> {
    pub fn new(module: &'m mut ModuleWriter<'a>, id: FunctionId) -> Self {
        let this = &module.optimised.functions[id];
        let mut names = Names::default();
        let declarations = declarations(&this.function);
        let variable = |(local, &declaration): (LocalId, &Declaration)| {
            let local = &this.function.locals[local];
            let name = if declaration.home == Home::Unused { "unused" } else { &local.name };
            let (name, repr) = (names.snake_avoiding(name, &module.scope), local.ty.repr());
            Variable {
                name,
                repr,
                is_borrowed: declaration.home == Home::Loop && !repr.is_plain(),
                declaration,
            }
        };
        let variables = declarations.entries().map(variable).collect();
        Self {
            module,
            id,
            this,
            variables,
            names,
            leaves: Leaves::default(),
            is_in_idiom: false,
            attempts: Vec::new(),
            catch_depth: 0,
            loops: Vec::new(),
        }
    }

    pub fn write(mut self) -> (Heading, Body, Leaves) {
        let Specialised { function, effects, result, .. } = self.this;
        let name = self.module.function_names[self.id].clone();
        let docs = function.comment.as_deref().map(documentation);
        let left_side = super::rules::left_side(self.module, self.id);
        let inline = self.inlining();
        let (mut parameters, copies) = self.parameters();
        parameters.extend(effects.needs_context.then(|| quote!(cx: &mut Context)));
        let returned = rust_type(result.repr());
        let returned = match result.repr() {
            _ if effects.can_fail => quote!(-> Result<#returned>),
            Repr::Void => quote!(),
            _ => quote!(-> #returned),
        };
        let names =
            function.parameters.iter().map(|&parameter| self.variables[parameter].name.to_token_stream());
        let arguments: Vec<_> = names.chain(effects.needs_context.then(|| quote!(cx))).collect();
        let stack_check = effects.checks_stack.then(|| {
            let poll = self.module.program.is_library.then(|| quote!(cx.poll()?;));
            quote!(#poll rt::ensure_stack!(cx, #name(#(#arguments),*));)
        });
        let locals = self.top_declarations();
        let body = self.statements(&function.body, Destination::Return);
        let statements = quote!(#stack_check #copies #locals #body);
        let body = Body { parameters, arguments, returned, statements, names: self.names };
        (Heading { name, attributes: quote!(#docs #left_side #inline) }, body, self.leaves)
    }

    /// LLVM would put a function with one caller back into it, however long that grows.
    fn inlining(&self) -> TokenStream {
        let Specialised { function, temperature, is_part, .. } = self.this;
        if function.is_preamble {
            quote!(#[inline(always)])
        } else if *is_part || (*temperature == Temperature::Cold && function.body.size() > INLINED_COLD_NODES)
        {
            quote!(#[inline(never)])
        } else {
            quote!()
        }
    }

    /// The same code, as a constant that may differ among the pieces that share a skeleton.
    pub fn leaf(&mut self, kind: LeafKind, code: Code) -> Code {
        code.map(|tokens| self.leaves.add(kind, tokens))
    }

    pub fn global(&mut self, global: Global) -> TokenStream {
        let name = self.module.global(global);
        self.leaves.add(LeafKind::Global, quote!(#name))
    }

    /// The parameters, and the statements that copy those that cannot serve as their variable.
    fn parameters(&mut self) -> (Vec<TokenStream>, TokenStream) {
        let (mut declared, mut copies) = (Vec::new(), TokenStream::new());
        for (&local, parameter) in self.this.function.parameters.iter().zip(&self.this.parameters) {
            let variable = &mut self.variables[local];
            let (name, passed) = (&variable.name, parameter.ty.repr());
            let is_assigned = variable.declaration.assignments > 0;
            let needs_copy = variable.repr != passed || (is_assigned && !parameter.is_owned);
            let mutability = (is_assigned && !needs_copy).then(|| quote!(mut));
            let (borrow, ty) = ((!parameter.is_owned).then(|| quote!(&)), rust_type(passed));
            declared.push(quote!(#mutability #name: #borrow #ty));
            variable.is_borrowed = !parameter.is_owned && !needs_copy;
            if needs_copy {
                let holding = if parameter.is_owned { Holding::Owned } else { Holding::Reference };
                let value = Code::new(quote!(#name), passed)
                    .held(holding)
                    .convert(parameter.ty, variable.repr)
                    .owned();
                copies.extend(quote!(let mut #name = #value;));
            }
        }
        (declared, copies)
    }

    fn top_declarations(&self) -> TokenStream {
        let declare = |variable: &Variable| {
            let (name, ty) = (&variable.name, rust_type(variable.repr));
            if variable.declaration.is_optional {
                quote!(let mut #name: Option<#ty> = None;)
            } else {
                quote!(let mut #name: #ty;)
            }
        };
        self.variables.iter().filter(|variable| variable.declaration.home == Home::Top).map(declare).collect()
    }

    /// Makes an error, or a `Result` that may be one, note this place.
    fn located(&mut self, result: TokenStream, span: Span) -> TokenStream {
        let function = &self.this.function;
        let Some(description) = function.description.as_ref().filter(|_| !self.is_in_idiom) else {
            return result;
        };
        let file = &self.module.sources.file(span.file).name;
        let stem = description.strip_prefix("a top-level ").unwrap_or(&function.name);
        // In a large program lines count from the function's first, so that an edit above it changes none of its code.
        let [first, line] = [function.span, span].map(|span| self.module.sources.line(span));
        let base =
            if self.module.is_large && span.file == function.span.file && first <= line { first } else { 0 };
        let origin = self.module.statics.origin(stem, description, file, base);
        let origin = self.leaves.add(LeafKind::Origin, quote!(#origin));
        let line = self.leaves.add(LeafKind::Line, number(line - base).into_token_stream());
        quote!(#result.at(&#origin, #line))
    }

    /// The value of a `Result`, whose error leaves for the nearest handler or the caller.
    pub fn attempt(&mut self, result: TokenStream, repr: Repr, span: Span) -> Code {
        let result = self.located(result, span);
        match self.attempts.last() {
            Some(label) => Code::attempted_within(label, result, repr),
            None => Code::attempted(result, repr),
        }
    }

    /// A statement that raises an error.
    pub fn raise(&mut self, error: TokenStream, span: Span, destination: Destination) -> TokenStream {
        if let Some(label) = self.attempts.last().cloned() {
            let error = self.located(error, span);
            return quote!(break #label #error;);
        }
        let result = self.located(quote!(Err(#error)), span);
        if destination == Destination::Return { result } else { quote!(return #result;) }
    }
}
