//! Reads the left side of a rule: conditional elements, patterns and their fields.

use crate::language::Constant;
use crate::language::Types;
use crate::language::patterns::MAX_FLAT;

use super::TemplateId;
use super::template::MAX_FIELDS;
use crate::check::{Checker, Name};
use crate::diagnostic::{Checked, Diagnostic};
use crate::source::Span;
use crate::syntax::{Cursor, Node, NodeKind};

/// `exists` and `forall` are read as what they stand for.
pub(super) enum Element<'n> {
    Pattern(Pattern<'n>),
    Test(&'n Node),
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
    Predicate(&'n Node),
    /// `=(...)`
    Returned(&'n Node),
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

impl Checker<'_> {
    /// Reads elements to the end of a list. There must be at least `fewest`.
    pub(super) fn elements<'n>(
        &mut self,
        items: &mut Cursor<'n>,
        fewest: usize,
        is_negated: bool,
    ) -> Checked<Vec<Element<'n>>> {
        let mut elements = Vec::new();
        while elements.len() < fewest || items.peek().is_some() {
            elements.push(self.element(items, is_negated)?);
        }
        Ok(elements)
    }

    pub(super) fn element<'n>(&mut self, cursor: &mut Cursor<'n>, is_negated: bool) -> Checked<Element<'n>> {
        let address = cursor.accept(Node::as_variable).map(|(text, span)| Name { text, span });
        if let Some(address) = address {
            cursor.expect_keyword("<-")?;
            if is_negated {
                let error = Diagnostic::error(
                    address.span,
                    "no fact can be bound inside `not`, `exists` or `forall`",
                );
                return Err(error.code("RULELHS2").hint(format!("remove `?{} <-`", address.text)).into());
            }
        }
        let mut items = cursor.list("a pattern")?;
        let (text, span) =
            items.expect("a symbol", |node| node.as_symbol().filter(|it| !matches!(*it, ":" | "=")))?;
        let not = |element| Element::Not(Box::new(element));
        let element = match text {
            _ if address.is_some() => {
                Element::Pattern(self.pattern(Name { text, span }, address, &mut items)?)
            }
            "test" => Element::Test(call(&mut items)?),
            "and" => Element::And(self.elements(&mut items, 1, is_negated)?),
            "or" => Element::Or(self.elements(&mut items, 1, is_negated)?),
            "not" => not(self.element(&mut items, true)?),
            "exists" => not(not(Element::And(self.elements(&mut items, 1, true)?))),
            "forall" => {
                let first = self.element(&mut items, true)?;
                not(Element::And(vec![first, not(Element::And(self.elements(&mut items, 1, true)?))]))
            }
            "logical" if is_negated => {
                let error =
                    Diagnostic::error(span, "`logical` cannot stand inside `not`, `exists` or `forall`");
                return Err(error.code("RULELHS1").hint("put it around them instead").into());
            }
            "logical" => Element::Logical(Box::new(Element::And(self.elements(&mut items, 1, false)?)), span),
            _ => Element::Pattern(self.pattern(Name { text, span }, None, &mut items)?),
        };
        items.finish().map(|()| element)
    }

    fn pattern<'n>(
        &mut self,
        name: Name<'_>,
        address: Option<Name<'n>>,
        items: &mut Cursor<'n>,
    ) -> Checked<Pattern<'n>> {
        if name.text == "object" {
            return self.object_pattern(address, items);
        }
        let template = self.relation(name, "")?;
        self.rules.matched.insert(template);
        let mut pattern = Pattern { template, address, slots: Vec::new(), audience: None, span: items.span };
        if self.program.rulebase.templates[template].slots.is_none() {
            if items.peek().is_some_and(|node| node.as_call().is_some()) {
                return Err(self
                    .explain_missing_template(items.expected("a field, not a slot"), template)
                    .into());
            }
            let fields = self.fields(items)?;
            self.program.rulebase.templates[template].is_flat &=
                fields.len() <= MAX_FLAT && fields.iter().all(|it| !it.is_multi);
            pattern.slots.push(SlotPattern {
                number: 0,
                is_multi: true,
                fields,
                declared: None,
                span: items.span,
            });
        }
        let mut given = Vec::new();
        while items.peek().is_some() {
            let mut slot = items.list("a slot in parentheses")?;
            let (text, span) = slot.expect("the name of a slot", Node::as_symbol)?;
            let number = self.find_slot(template, Name { text, span }, &mut given)?;
            let fields = self.fields(&mut slot)?;
            let declared =
                &self.program.rulebase.templates[template].slots.as_deref().unwrap_or_default()[number];
            if !declared.is_multi && !matches!(&fields[..], [only] if !only.is_multi) {
                return Err(declared.rules().needs_one_field(slot.span).into());
            }
            pattern.slots.push(SlotPattern {
                number,
                is_multi: declared.is_multi,
                fields,
                declared: None,
                span: slot.span,
            });
        }
        pattern.within_limits()
    }

    pub(super) fn fields<'n>(&self, items: &mut Cursor<'n>) -> Checked<Vec<Field<'n>>> {
        std::iter::from_fn(|| items.peek().map(|first| self.field(first.span, items))).collect()
    }

    fn field<'n>(&self, span: Span, items: &mut Cursor<'n>) -> Checked<Field<'n>> {
        let wildcard = |node: &Node| match node.kind {
            NodeKind::Wildcard => Some(false),
            NodeKind::MultiWildcard => Some(true),
            _ => None,
        };
        if let Some((is_multi, _)) = items.accept(wildcard) {
            return Ok(Field { is_multi, head: None, alternatives: Vec::new(), span });
        }
        let mut alternatives = vec![vec![term(items)?]];
        let mut head = None;
        if let Term { is_negated: false, kind: TermKind::Variable { name, is_multi }, .. } =
            alternatives[0][0]
            && items.peek().is_none_or(|next| next.kind != NodeKind::Or)
        {
            head = Some((name, is_multi));
            alternatives.clear();
        }
        while let Some((is_or, _)) =
            items.accept(|node| [NodeKind::And, NodeKind::Or].iter().position(|it| *it == node.kind))
        {
            match alternatives.last_mut() {
                Some(conjunction) if is_or == 0 => conjunction.push(term(items)?),
                _ => alternatives.push(vec![term(items)?]),
            }
        }
        let terms = alternatives.iter().flatten();
        let span = terms.clone().next_back().map_or(span, |last| span.to(last.span));
        let widths: Vec<bool> =
            head.map(|head| head.1).into_iter().chain(terms.filter_map(|it| self.is_multi(it))).collect();
        if widths.contains(&true) && widths.contains(&false) {
            let error = Diagnostic::error(span, "this is compared both with one field and with a multifield")
                .code("PATTERN2");
            return Err(error.hint("test a multifield with `:(...)`").into());
        }
        Ok(Field { is_multi: widths.contains(&true), head: head.map(|head| head.0), alternatives, span })
    }

    /// Whether a term stands for a multifield, if that can be told.
    fn is_multi(&self, term: &Term<'_>) -> Option<bool> {
        match term.kind {
            TermKind::Literal(_) => Some(false),
            TermKind::Variable { is_multi, .. } => Some(is_multi),
            TermKind::Predicate(_) => None,
            TermKind::Returned(call) => {
                let types = self.returned_types(call);
                (types.overlaps(Types::FIELD) != types.overlaps(Types::MULTIFIELD))
                    .then(|| types.overlaps(Types::MULTIFIELD))
            }
        }
    }
}

fn term<'n>(items: &mut Cursor<'n>) -> Checked<Term<'n>> {
    let is_negated = items.accept(|node| (node.kind == NodeKind::Not).then_some(())).is_some();
    let (kind, span) = if items.keyword(":") {
        call(items).map(|call| (TermKind::Predicate(call), call.span))?
    } else if items.keyword("=") {
        call(items).map(|call| (TermKind::Returned(call), call.span))?
    } else {
        let read = |node: &'n Node| match &node.kind {
            NodeKind::Variable(text) | NodeKind::MultiVariable(text) => Some(TermKind::Variable {
                name: Name { text, span: node.span },
                is_multi: node.as_variable().is_none(),
            }),
            _ => node.as_constant().map(TermKind::Literal),
        };
        items.accept(read).ok_or_else(|| {
            let hint = "a call is written `:(...)` or `=(...)`, and a global is compared with `?x&:(eq ?x ?*GLOBAL*)`";
            items.expected("a constant or a variable").hint(hint)
        })?
    };
    Ok(Term { is_negated, kind, span })
}

fn call<'n>(items: &mut Cursor<'n>) -> Checked<&'n Node> {
    Ok(items.expect("a call", |node| node.as_list().map(|_| node))?.0)
}
