//! Finds the templates and slots of the patterns on the left side of a rule, and the width of each field.

use super::TemplateId;
use super::template::{MAX_FIELDS, find_slot, relation};
use crate::check::Checker;
use crate::check::call::returned_types;
use crate::check::rules::object::object_pattern;
use crate::check::rules::template::explain_missing_template;
use crate::diagnostic::{Checked, Diagnostic};
use crate::language::{Constant, Types};
use crate::source::Span;
use crate::syntax::tree::{self, Connective, Expression, FieldKind, Name, Variable};

/// `exists` and `forall` are read as what they stand for.
pub(super) enum Element<'n> {
    Pattern(Pattern<'n>),
    Test(&'n Expression<'n>),
    And(Vec<Self>),
    Or(Vec<Self>),
    Not(Box<Self>),
    Logical(Box<Self>, Span),
}

pub(super) struct Pattern<'n> {
    pub template: TemplateId,
    /// The variable before `<-`.
    pub address: Option<Name<'n>>,
    /// In the order written. An ordered pattern has one.
    pub slots: Vec<SlotPattern<'n>>,
    /// For an object pattern, a number that stands for its classes and slots.
    pub audience: Option<usize>,
    pub span: Span,
}

pub(super) struct SlotPattern<'n> {
    /// Counted from zero.
    pub number: usize,
    pub is_multi: bool,
    pub fields: Vec<Field<'n>>,
    /// In an object pattern, what the classes declare of it. A template declares its own.
    pub declared: Option<Box<super::Slot>>,
    pub span: Span,
}

pub(super) struct Field<'n> {
    pub is_multi: bool,
    /// The variable that it binds.
    pub head: Option<Name<'n>>,
    /// The terms after that: alternatives, of which each is a conjunction.
    pub alternatives: Vec<Vec<Term<'n>>>,
    pub span: Span,
}

#[derive(Clone)]
pub(super) struct Term<'n> {
    pub is_negated: bool,
    pub kind: TermKind<'n>,
    pub span: Span,
}

#[derive(Clone)]
pub(super) enum TermKind<'n> {
    Literal(Constant),
    Variable {
        name: Name<'n>,
        is_multi: bool,
    },
    /// `:(...)`
    Predicate(&'n Expression<'n>),
    /// `=(...)`
    Returned(&'n Expression<'n>),
}

/// The runtime numbers the splits of a pattern in eight bits.
const MAX_MULTIFIELDS: usize = u8::MAX as usize;

impl Pattern<'_> {
    pub fn within_limits(self) -> Checked<Self> {
        let fields = || self.slots.iter().flat_map(|slot| &slot.fields);
        if fields().count() > MAX_FIELDS || fields().filter(|field| field.is_multi).count() > MAX_MULTIFIELDS
        {
            let message =
                format!("a pattern can have {MAX_FIELDS} fields at most, and {MAX_MULTIFIELDS} multifields");
            return Err(Diagnostic::error(self.span, message)
                .hint("match fewer, and take them apart in a test")
                .into());
        }
        Ok(self)
    }
}

pub(super) fn element<'n>(
    checker: &mut Checker,
    written: &'n tree::Element<'n>,
    is_negated: bool,
) -> Checked<Element<'n>> {
    let (connective, keyword, inner) = match written {
        tree::Element::Pattern(tree::Pattern { address: Some(address), .. }) if is_negated => {
            let error =
                Diagnostic::error(address.span, "no fact can be bound inside `not`, `exists` or `forall`");
            return Err(error.code("RULELHS2").hint(format!("remove `?{} <-`", address.text)).into());
        }
        tree::Element::Pattern(written) => {
            return pattern(checker, written)?.within_limits().map(Element::Pattern);
        }
        tree::Element::Test(call) => return Ok(Element::Test(call)),
        tree::Element::Group(Connective::Logical, keyword, _) if is_negated => {
            let error =
                Diagnostic::error(keyword.span, "`logical` cannot stand inside `not`, `exists` or `forall`");
            return Err(error.code("RULELHS1").hint("put it around them instead").into());
        }
        tree::Element::Group(connective, keyword, inner) => (*connective, keyword, inner),
    };
    let is_negated =
        is_negated || matches!(connective, Connective::Not | Connective::Exists | Connective::Forall);
    let mut all = inner.iter().map(|it| element(checker, it, is_negated)).collect::<Checked<Vec<_>>>()?;
    let not = |element| Element::Not(Box::new(element));
    Ok(match connective {
        Connective::And => Element::And(all),
        Connective::Or => Element::Or(all),
        Connective::Not => not(all.remove(0)),
        Connective::Exists => not(not(Element::And(all))),
        Connective::Forall => not(Element::And(vec![all.remove(0), not(Element::And(all))])),
        Connective::Logical => Element::Logical(Box::new(Element::And(all)), keyword.span),
    })
}

fn pattern<'n>(checker: &mut Checker, written: &'n tree::Pattern<'n>) -> Checked<Pattern<'n>> {
    let tree::Pattern { address, relation: name, span, .. } = *written;
    let template = (name.text != "object").then(|| relation(checker, name)).transpose()?;
    let is_ordered = |template: &TemplateId| checker.program.rulebase.templates[*template].slots.is_none();
    if let Some(template) = template.filter(is_ordered) {
        return ordered_pattern(checker, template, written);
    }
    if let Some(field) = written.fields.first() {
        return Err(super::fact::not_a_slot(field.span).into());
    }
    let Some(template) = template else { return object_pattern(checker, written) };
    let (mut slots, mut given) = (Vec::new(), Vec::new());
    for slot in &written.slots {
        let (number, fields) =
            (find_slot(checker, template, slot.name, &mut given)?, fields(checker, &slot.fields)?);
        let declared =
            &checker.program.rulebase.templates[template].slots.as_deref().unwrap_or_default()[number];
        if !declared.is_multi && !matches!(&fields[..], [only] if !only.is_multi) {
            return Err(declared.rules().needs_one_field(slot.span).into());
        }
        slots.push(SlotPattern {
            number,
            is_multi: declared.is_multi,
            fields,
            declared: None,
            span: slot.span,
        });
    }
    Ok(Pattern { template, address, slots, audience: None, span })
}

fn ordered_pattern<'n>(
    checker: &mut Checker,
    template: TemplateId,
    written: &'n tree::Pattern<'n>,
) -> Checked<Pattern<'n>> {
    if let Some(slot) = written.slots.first() {
        let error = Diagnostic::error(slot.span, "expected a field, not a slot").code("PRNTUTIL2");
        return Err(explain_missing_template(checker, error, template).into());
    }
    let (fields, span) = (fields(checker, &written.fields)?, written.span);
    checker.rules.awaited.extend((written.relation.text == super::INITIAL_FACT).then_some(template));
    let slots = vec![SlotPattern { number: 0, is_multi: true, fields, declared: None, span }];
    Ok(Pattern { template, address: written.address, slots, audience: None, span })
}

pub(super) fn fields<'n>(checker: &Checker, written: &'n [tree::Field<'n>]) -> Checked<Vec<Field<'n>>> {
    written.iter().map(|it| field(checker, it)).collect()
}

fn field<'n>(checker: &Checker, written: &'n tree::Field<'n>) -> Checked<Field<'n>> {
    let span = written.span;
    let mut alternatives: Vec<Vec<_>> = match &written.kind {
        &FieldKind::Wildcard { is_multi } => {
            return Ok(Field { is_multi, head: None, alternatives: Vec::new(), span });
        }
        FieldKind::Terms(alternatives) => {
            alternatives.iter().map(|terms| terms.iter().map(term).collect()).collect()
        }
    };
    // A leading variable binds more loosely than `|`, unless that follows it at once.
    let mut head = None;
    if let Term { is_negated: false, kind: TermKind::Variable { name, is_multi }, .. } = alternatives[0][0]
        && (alternatives[0].len() > 1 || alternatives.len() == 1)
    {
        head = Some((name, is_multi));
        alternatives[0].remove(0);
        alternatives.retain(|terms| !terms.is_empty());
    }
    let terms = alternatives.iter().flatten();
    let widths: Vec<bool> =
        head.map(|head| head.1).into_iter().chain(terms.filter_map(|it| is_multi(checker, it))).collect();
    if widths.contains(&true) && widths.contains(&false) {
        let error = Diagnostic::error(span, "this is compared both with one field and with a multifield")
            .code("PATTERN2");
        return Err(error.hint("test a multifield with `:(...)`").into());
    }
    Ok(Field { is_multi: widths.contains(&true), head: head.map(|head| head.0), alternatives, span })
}

/// Whether a term stands for a multifield, if that can be told.
fn is_multi(checker: &Checker, term: &Term<'_>) -> Option<bool> {
    match term.kind {
        TermKind::Literal(_) => Some(false),
        TermKind::Variable { is_multi, .. } => Some(is_multi),
        TermKind::Predicate(_) => None,
        TermKind::Returned(call) => {
            let types = returned_types(checker, call);
            (types.overlaps(Types::FIELD) != types.overlaps(Types::MULTIFIELD))
                .then(|| types.overlaps(Types::MULTIFIELD))
        }
    }
}

fn term<'n>(written: &'n tree::Term<'n>) -> Term<'n> {
    let kind = match &written.kind {
        tree::TermKind::Literal(value) => TermKind::Literal(value.clone()),
        &tree::TermKind::Variable(Variable { name, is_multi }) => TermKind::Variable { name, is_multi },
        tree::TermKind::Predicate(call) => TermKind::Predicate(call),
        tree::TermKind::Returned(call) => TermKind::Returned(call),
    };
    Term { is_negated: written.is_negated, kind, span: written.span }
}
