//! Checks the constraint attributes of a slot: `type`, `allowed-...`, `range` and `cardinality`.

use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::Constraint;
use crate::language::{Constant, Number, Types};
use crate::source::Span;
use crate::syntax::tree::{Attribute, AttributeKind, Name};

/// A derived default has as many fields as a slot needs, and the compiler builds it.
const MAX_NEEDED_FIELDS: usize = 1_000_000;

const TYPES: [(&str, Types); 11] = [
    ("SYMBOL", Types::SYMBOL),
    ("STRING", Types::STRING),
    ("LEXEME", Types::LEXEME),
    ("INTEGER", Types::INTEGER),
    ("FLOAT", Types::FLOAT),
    ("NUMBER", Types::NUMBER),
    ("INSTANCE-NAME", Types::INSTANCE_NAME),
    ("INSTANCE-ADDRESS", Types::INSTANCE_ADDRESS),
    ("INSTANCE", Types::INSTANCE),
    ("EXTERNAL-ADDRESS", Types::EXTERNAL_ADDRESS),
    ("FACT-ADDRESS", Types::FACT_ADDRESS),
];

/// The attributes that list values, each with the types that it governs.
const LISTS: [(&str, Types); 8] = [
    ("allowed-symbols", Types::SYMBOL),
    ("allowed-strings", Types::STRING),
    ("allowed-lexemes", Types::LEXEME),
    ("allowed-integers", Types::INTEGER),
    ("allowed-floats", Types::FLOAT),
    ("allowed-numbers", Types::NUMBER),
    ("allowed-instance-names", Types::INSTANCE_NAME),
    ("allowed-values", Types::ATOM),
];

/// The constraint attributes of one slot, as far as they have been read.
pub struct Attributes<'n> {
    constraint: Constraint,
    /// Each attribute, with the types that it governs and those that it needs `type` to allow.
    seen: Vec<(Name<'n>, Types, Types)>,
}

impl Default for Attributes<'_> {
    fn default() -> Self {
        Self { constraint: Constraint::ANY, seen: Vec::new() }
    }
}

impl<'n> Attributes<'n> {
    /// Where an attribute is written, if it is.
    pub fn find(&self, keyword: &str) -> Option<Span> {
        self.seen.iter().find(|(name, ..)| name.text == keyword).map(|(name, ..)| name.span)
    }

    /// Gives `false` if the attribute is no constraint.
    pub fn accept(&mut self, attribute: &Attribute<'n>) -> Checked<bool> {
        let (keyword, mut governed, mut needed) = (attribute.keyword, Types::NONE, Types::NONE);
        match &attribute.kind {
            AttributeKind::Type(names) => self.types(names)?,
            AttributeKind::AllowedClasses(names) => {
                self.constraint.classes = names.iter().map(|it| it.text.into()).collect()
            }
            AttributeKind::Allowed(values) => {
                governed =
                    LISTS.iter().find(|list| list.0 == keyword.text).map_or(Types::ATOM, |list| list.1);
                needed = self.values(keyword, governed, values)?;
            }
            &AttributeKind::Range(low, high) => {
                self.constraint.range = bounds(low, high, attribute.span)?;
                let type_of = |bound: Number| Types::of(Constant::from(bound).kind());
                (governed, needed) =
                    (Types::NUMBER, low.into_iter().chain(high).map(type_of).fold(Types::NONE, Types::or));
            }
            &AttributeKind::Cardinality(min, max) => {
                self.constraint.cardinality = cardinality(min, max, attribute.span)?
            }
            _ => return Ok(false),
        }
        if let Some((other, ..)) =
            self.seen.iter().find(|it| it.0.text == keyword.text || it.1.overlaps(governed))
        {
            let (code, message) = match other.text == keyword.text {
                true => ("PRNTUTIL5", format!("this slot already has `{}`", keyword.text)),
                false => ("CSTRNPSR3", format!("`{}` cannot be used with `{}`", keyword.text, other.text)),
            };
            let error = Diagnostic::error(keyword.span, message).code(code).related(other.span, "given here");
            return Err(error.hint("keep one of the two").into());
        }
        self.seen.push((keyword, governed, needed));
        Ok(true)
    }

    pub fn finish(self, is_multi: bool) -> Checked<Constraint> {
        let allowed = self.constraint.types;
        if let Some(span) = self.find("cardinality").filter(|_| !is_multi) {
            let error = Diagnostic::error(span, "only a multislot has a cardinality").code("CSTRNPSR5");
            return Err(error.hint("make it a `multislot`").into());
        }
        for &(name, _, needed) in &self.seen {
            let has_no_instances = name.text == "allowed-classes" && !allowed.overlaps(Types::INSTANCE);
            let missing = if has_no_instances && !self.constraint.classes.is_empty() {
                Types::INSTANCE
            } else {
                needed
            };
            if !missing.is_within(allowed) {
                let message = format!(
                    "`{}` speaks of type {}, which `type` rules out",
                    name.text,
                    missing.without(allowed)
                );
                let error = Diagnostic::error(name.span, message).code("CSTRNPSR1");
                return Err(error.hint("add the type, or change the attribute").into());
            }
        }
        Ok(self.constraint)
    }

    fn types(&mut self, names: &[Name<'_>]) -> Checked<()> {
        let mut all = Types::NONE;
        for name in names {
            let types = TYPES.iter().find(|it| it.0 == name.text).map_or(Types::NONE, |it| it.1);
            if types.overlaps(all) {
                let error =
                    Diagnostic::error(name.span, "expected a type that is not yet listed").code("PRNTUTIL2");
                return Err(error.hint("remove it").into());
            }
            all = all | types;
        }
        self.constraint.types = if names.is_empty() { Types::FIELD } else { all };
        Ok(())
    }

    /// Gives the types that the list needs.
    fn values(&mut self, keyword: Name<'_>, types: Types, values: &[(Constant, Span)]) -> Checked<Types> {
        let mut listed = Types::NONE;
        if values.is_empty() {
            return Ok(listed);
        }
        for (value, span) in values.iter().cloned() {
            if !value.is(types) {
                let error = Diagnostic::error(span, format!("`{}` takes only type {types}", keyword.text));
                return Err(error
                    .code("CSTRNPSR4")
                    .hint("`allowed-values` takes constants of any type")
                    .into());
            }
            listed = listed | Types::of(value.kind());
            self.constraint.values.push(value);
        }
        let is_for_all = types == Types::ATOM;
        self.constraint.restricted = self.constraint.restricted | types;
        Ok(if is_for_all { listed } else { types })
    }
}

fn bounds(
    low: Option<Number>,
    high: Option<Number>,
    span: Span,
) -> Checked<(Option<Number>, Option<Number>)> {
    if low.zip(high).is_some_and(|(low, high)| low > high) {
        let error = Diagnostic::error(span, "the lower bound is above the upper").code("CSTRNPSR2");
        return Err(error.hint("swap them").into());
    }
    Ok((low, high))
}

fn cardinality(min: Option<Number>, max: Option<Number>, span: Span) -> Checked<(usize, Option<usize>)> {
    let negative = || {
        Diagnostic::error(span, "a number of fields cannot be negative")
            .code("CSTRNPSR6")
            .hint("use 0 or `?VARIABLE`")
    };
    let count = |bound: Option<Number>| {
        bound.map(|it| usize::try_from(it.to_i64()).map_err(|_| Box::new(negative()))).transpose()
    };
    let counts = (count(min)?.unwrap_or(0), count(max)?);
    if counts.0 > MAX_NEEDED_FIELDS {
        let message = format!("a slot cannot need more than {MAX_NEEDED_FIELDS} fields");
        return Err(Diagnostic::error(span, message).hint("lower the first bound").into());
    }
    bounds(min, max, span).map(|_| counts)
}
