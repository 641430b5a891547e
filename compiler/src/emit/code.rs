//! A Rust expression together with its type, and the conversions between types.

use clp_front::language::Types;
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::Lifetime;

use clp_front::ir::{Repr, Type};

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    /// Blocks, `if` and casts, which always get parentheses as operands.
    Loose,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    Postfix,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holding {
    /// A temporary, a variable that may be moved, or anything `Copy`.
    Owned,
    /// A variable or static that must stay as it is.
    Place,
    Reference,
}

#[derive(Clone)]
pub struct Code {
    tokens: TokenStream,
    pub repr: Repr,
    pub holding: Holding,
    precedence: Precedence,
    /// Whether it is made of number literals alone, so that rustc cannot tell its type.
    pub is_untyped: bool,
    /// If it ends in `?`, the `Result` before that.
    result: Option<TokenStream>,
    /// A plainer statement for where its value is not wanted.
    discarded: Option<TokenStream>,
}

impl ToTokens for Code {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}

impl Code {
    /// An owned value from a path, call or literal.
    pub fn new(tokens: TokenStream, repr: Repr) -> Self {
        Self {
            tokens,
            repr,
            holding: Holding::Owned,
            precedence: Precedence::Postfix,
            is_untyped: false,
            result: None,
            discarded: None,
        }
    }

    pub fn held(self, holding: Holding) -> Self {
        Self { holding: if self.repr.is_plain() { Holding::Owned } else { holding }, ..self }
    }

    /// The same with other tokens, which stand for these.
    pub fn map(self, replace: impl FnOnce(TokenStream) -> TokenStream) -> Self {
        Self { tokens: replace(self.tokens), ..self }
    }

    pub fn binding(self, precedence: Precedence) -> Self {
        Self { precedence, ..self }
    }

    /// A block or an `if`.
    pub fn compound(tokens: TokenStream, repr: Repr) -> Self {
        Self { is_untyped: true, ..Self::new(tokens, repr).binding(Precedence::Loose) }
    }

    /// `result?`.
    pub fn attempted(result: TokenStream, repr: Repr) -> Self {
        Self { result: Some(result.clone()), ..Self::new(quote!(#result?), repr) }
    }

    /// Like `result?`, but it leaves a labelled block. A macro would keep `result` from being laid out.
    pub fn attempted_within(label: &Lifetime, result: TokenStream, repr: Repr) -> Self {
        let value = quote!(match #result { Ok(value) => value, Err(error) => break #label error });
        let discarded = Some(quote!(if let Err(error) = #result { break #label error; }));
        Self { discarded, ..Self::new(value, repr).binding(Precedence::Loose) }
    }

    pub fn into_statement(self) -> TokenStream {
        let tokens = self.tokens;
        let binding = (self.holding == Holding::Place).then(|| quote!(let _ =));
        self.discarded.unwrap_or_else(|| quote!(#binding #tokens;))
    }

    pub fn integer(integer: i64) -> Self {
        // Without a suffix, rustc might take a literal for an `i32`.
        let literal = if i32::try_from(integer).is_ok() {
            Literal::i64_unsuffixed(integer)
        } else {
            Literal::i64_suffixed(integer)
        };
        Self::literal(literal, integer < 0, Repr::Integer)
    }

    pub fn float(float: f64) -> Self {
        match float {
            _ if float.is_nan() => Self::new(quote!(f64::NAN), Repr::Float),
            f64::INFINITY => Self::new(quote!(f64::INFINITY), Repr::Float),
            f64::NEG_INFINITY => Self::new(quote!(f64::NEG_INFINITY), Repr::Float),
            _ => {
                let shortest = format!("{float:?}").parse().unwrap_or_else(|_| quote!(f64::NAN));
                Self::literal(shortest, float.is_sign_negative(), Repr::Float)
            }
        }
    }

    fn literal(literal: impl ToTokens, is_negative: bool, repr: Repr) -> Self {
        let precedence = if is_negative { Precedence::Prefix } else { Precedence::Postfix };
        Self { is_untyped: true, ..Self::new(literal.into_token_stream(), repr).binding(precedence) }
    }

    /// In parentheses unless it binds at least so tightly.
    pub fn at_least(&self, precedence: Precedence) -> TokenStream {
        if self.precedence >= precedence { self.tokens.clone() } else { quote!((#self)) }
    }

    /// An operator that groups to the left, except that comparisons do not group at all.
    pub fn binary(self, operator: TokenStream, right: &Self, precedence: Precedence, repr: Repr) -> Self {
        let enclosed =
            |code: &Self| if code.precedence > precedence { code.tokens.clone() } else { quote!((#code)) };
        let left =
            if precedence == Precedence::Comparison { enclosed(&self) } else { self.at_least(precedence) };
        let is_untyped = self.is_untyped && right.is_untyped;
        let right = enclosed(right);
        Self { is_untyped, ..Self::new(quote!(#left #operator #right), repr).binding(precedence) }
    }

    /// `self.call`, which yields an owned value.
    pub fn method(&self, call: TokenStream, repr: Repr) -> Self {
        let receiver = self.at_least(Precedence::Postfix);
        Self::new(quote!(#receiver.#call), repr)
    }

    /// A method of `i64` or `f64`, which a bare literal has to be passed to.
    pub fn number_method(&self, name: TokenStream, argument: Option<&Self>) -> Self {
        let (ty, argument) = (rust_type(self.repr), argument.into_iter());
        if self.is_untyped {
            Self::new(quote!(#ty::#name(#self #(, #argument)*)), self.repr)
        } else {
            self.method(quote!(#name(#(#argument)*)), self.repr)
        }
    }

    pub fn negated(&self) -> Self {
        let operand = self.at_least(Precedence::Prefix);
        Self::new(quote!(!#operand), Repr::Boolean).binding(Precedence::Prefix)
    }

    pub fn owned(self) -> Self {
        if self.holding == Holding::Owned { self } else { self.method(quote!(clone()), self.repr) }
    }

    /// A `&T`.
    pub fn reference(self) -> Self {
        if self.holding == Holding::Reference {
            return self;
        }
        let operand = self.at_least(Precedence::Prefix);
        Self {
            holding: Holding::Reference,
            ..Self::new(quote!(&#operand), self.repr).binding(Precedence::Prefix)
        }
    }

    /// A `T` that is only looked at.
    pub fn dereferenced(self) -> Self {
        if self.holding != Holding::Reference {
            return self;
        }
        let operand = self.at_least(Precedence::Prefix);
        Self::new(quote!(*#operand), self.repr).held(Holding::Place).binding(Precedence::Prefix)
    }

    /// As the successful result of a function.
    pub fn into_ok(self) -> TokenStream {
        let value = &self.tokens;
        self.result.unwrap_or_else(|| quote!(Ok(#value)))
    }

    /// Converts a value that is known to have type `ty`. An integer can also become a float.
    pub fn convert(self, ty: Type, to: Repr) -> Self {
        if self.repr == Repr::Value && to != Repr::Value {
            self.step(ty.repr()).step(to)
        } else {
            self.step(to)
        }
    }

    fn step(self, to: Repr) -> Self {
        let wrapped = |function: TokenStream| Self::new(quote!(#function(#self)), to);
        let is_owned = self.holding == Holding::Owned;
        match (self.repr, to) {
            (from, _) if from == to => self,
            (Repr::Never, _) => {
                let operand = self.at_least(Precedence::Or);
                Self::compound(quote!(match #operand {}), to)
            }
            (Repr::Integer, Repr::Float) => {
                let operand = self.at_least(Precedence::Prefix);
                Self::new(quote!(#operand as f64), to).binding(Precedence::Loose)
            }
            (Repr::Integer, Repr::Number) => wrapped(quote!(Number::Integer)),
            (Repr::Float, Repr::Number) => wrapped(quote!(Number::Float)),
            (Repr::Number | Repr::Value, Repr::Integer) => self.method(quote!(to_i64()), to),
            (Repr::Number | Repr::Value, Repr::Float) => self.method(quote!(to_f64()), to),
            (Repr::Value, Repr::Number) => self.method(quote!(to_number()), to),
            (Repr::Value, Repr::Boolean) => self.method(quote!(is_true()), to),
            (Repr::Value, Repr::Multifield) if is_owned => self.method(quote!(into_fields()), to),
            (Repr::Value, Repr::Multifield) => self.method(quote!(fields()), to).held(Holding::Reference),
            (Repr::Value, Repr::Void | Repr::Never) => Self::compound(quote!({ let _ = #self; }), Repr::Void),
            (Repr::Integer, Repr::Value) => wrapped(quote!(Value::integer)),
            (Repr::Float, Repr::Value) => wrapped(quote!(Value::float)),
            (Repr::Boolean, Repr::Value) => wrapped(quote!(Value::boolean)),
            (Repr::Number | Repr::Void, Repr::Value) => wrapped(quote!(Value::from)),
            (Repr::Multifield, Repr::Value) if is_owned => wrapped(quote!(Value::multifield)),
            (Repr::Multifield, Repr::Value) => self.method(quote!(as_value()), to).held(Holding::Reference),
            _ => self.step(Repr::Value).step(to),
        }
    }
}

pub fn rust_type(repr: Repr) -> TokenStream {
    match repr {
        Repr::Never => quote!(Infallible),
        Repr::Void => quote!(()),
        Repr::Integer => quote!(i64),
        Repr::Float => quote!(f64),
        Repr::Number => quote!(Number),
        Repr::Boolean => quote!(bool),
        Repr::Multifield => quote!(Multifield),
        Repr::Value => quote!(Value),
    }
}

/// A constant expression for a set of kinds, from as few names as will do.
pub fn types_constant(mut types: Types) -> TokenStream {
    const GROUPS: [(Types, &str); 8] = [
        (Types::ANY, "ANY"),
        (Types::VALUE, "VALUE"),
        (Types::FIELD, "FIELD"),
        (Types::ATOM, "ATOM"),
        (Types::TEXT, "TEXT"),
        (Types::NUMBER, "NUMBER"),
        (Types::LEXEME, "LEXEME"),
        (Types::INSTANCE, "INSTANCE"),
    ];
    let mut names = Vec::new();
    for (group, name) in GROUPS {
        if group.is_within(types) {
            types = types.without(group);
            names.push(name.to_owned());
        }
    }
    names.extend(types.kinds().map(|kind| kind.name().replace('-', "_")));
    let mut constants = names.iter().map(|name| format_ident!("{name}"));
    let first = constants.next().unwrap_or_else(|| format_ident!("NONE"));
    quote!(Types::#first #(.or(Types::#constants))*)
}

/// A number for a field or an argument whose Rust type is already settled.
pub fn number(number: impl TryInto<u64>) -> Literal {
    Literal::u64_unsuffixed(number.try_into().unwrap_or(u64::MAX))
}
