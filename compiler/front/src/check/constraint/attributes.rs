//! Reads the constraint attributes of a slot: `type`, `allowed-...`, `range` and `cardinality`.

use crate::check::Name;
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::Constraint;
use crate::language::{Constant, Number, Types};
use crate::source::Span;
use crate::syntax::{Cursor, Node};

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
    pub fn keywords<'k>() -> impl Iterator<Item = &'k str> {
        ["type", "range", "cardinality", "allowed-classes"].into_iter().chain(LISTS.iter().map(|list| list.0))
    }

    /// Where an attribute is written, if it is.
    pub fn find(&self, keyword: &str) -> Option<Span> {
        self.seen.iter().find(|(name, ..)| name.text == keyword).map(|(name, ..)| name.span)
    }

    /// Reads the rest of an attribute, or gives `false` if `keyword` does not begin a constraint.
    pub fn accept(&mut self, keyword: Name<'n>, items: &mut Cursor<'n>) -> Checked<bool> {
        let (governed, needed) = match keyword.text {
            "type" => self.types(items).map(|()| (Types::NONE, Types::NONE))?,
            "cardinality" => self.cardinality(items).map(|()| (Types::NONE, Types::NONE))?,
            "allowed-classes" => self.classes(items).map(|()| (Types::NONE, Types::NONE))?,
            "range" => (Types::NUMBER, self.range(items)?),
            other => match LISTS.iter().find(|list| list.0 == other) {
                Some(&(_, types)) => (types, self.values(keyword, types, items)?),
                None => return Ok(false),
            },
        };
        items.finish()?;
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

    fn types(&mut self, items: &mut Cursor<'_>) -> Checked<()> {
        let mut all = Types::NONE;
        if is_open(items) {
            return Ok(());
        }
        while all == Types::NONE || items.peek().is_some() {
            let named = |node: &Node| TYPES.iter().find(|it| node.is_symbol(it.0) && !it.1.overlaps(all));
            let ((_, types), _) = items.expect("a type that is not yet listed, such as `INTEGER`", named)?;
            all = all | *types;
        }
        self.constraint.types = all;
        Ok(())
    }

    fn classes(&mut self, items: &mut Cursor<'_>) -> Checked<()> {
        if !is_open(items) {
            while self.constraint.classes.is_empty() || items.peek().is_some() {
                self.constraint.classes.push(items.expect("the name of a class", Node::as_symbol)?.0.into());
            }
        }
        Ok(())
    }

    /// Gives the types that the list needs.
    fn values(&mut self, keyword: Name<'_>, types: Types, items: &mut Cursor<'_>) -> Checked<Types> {
        let mut listed = Types::NONE;
        if is_open(items) {
            return Ok(listed);
        }
        while listed == Types::NONE || items.peek().is_some() {
            let (value, span) = items.expect("a constant", Node::as_constant)?;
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

    /// Gives the types of the bounds.
    fn range(&mut self, items: &mut Cursor<'_>) -> Checked<Types> {
        let (low, high) = bounds(items, "a number or `?VARIABLE`", |node| node.as_constant()?.as_number())?;
        self.constraint.range = (low, high);
        let type_of = |bound: Number| Types::of(Constant::from(bound).kind());
        Ok(low.into_iter().chain(high).fold(Types::NONE, |all, bound| all | type_of(bound)))
    }

    fn cardinality(&mut self, items: &mut Cursor<'_>) -> Checked<()> {
        let count = |node: &Node| usize::try_from(node.as_integer()?).ok();
        let (min, max) = bounds(items, "a number of fields or `?VARIABLE`", count)?;
        if min.is_some_and(|min| min > MAX_NEEDED_FIELDS) {
            let message = format!("a slot cannot need more than {MAX_NEEDED_FIELDS} fields");
            return Err(Diagnostic::error(items.span, message).hint("lower the first bound").into());
        }
        self.constraint.cardinality = (min.unwrap_or(0), max);
        Ok(())
    }
}

/// Takes `?VARIABLE`, which stands for no restriction, if that comes next.
fn is_open(items: &mut Cursor<'_>) -> bool {
    items.accept(|node| node.as_variable().filter(|name| *name == "VARIABLE")).is_some()
}

fn bounds<T: PartialOrd>(
    items: &mut Cursor<'_>,
    what: &str,
    read: fn(&Node) -> Option<T>,
) -> Checked<(Option<T>, Option<T>)> {
    let mut bound = || if is_open(items) { Ok(None) } else { items.expect(what, read).map(|it| Some(it.0)) };
    match (bound()?, bound()?) {
        (Some(low), Some(high)) if low > high => {
            let error = Diagnostic::error(items.span, "the lower bound is above the upper").code("CSTRNPSR2");
            Err(error.hint("swap them").into())
        }
        bounds => Ok(bounds),
    }
}
