//! A program's network as the compiler emits it: by name for people to read, or as text if the program is large.

use std::sync::OnceLock;

use clp_front::language::network::search::{self, Search};
pub use clp_front::language::network::search::{KeyKind, Operator, Precision, Side};
use clp_front::language::network::{self, Translate, encoding};
pub use clp_front::language::network::{JoinKind, NodeKind, SiblingOrder, Source};
pub use clp_front::language::objects::Column;

use crate::context::Context;
use crate::matcher::plan::{self, Call, Comparison, Function, Length, Part, Place, Plan};
use crate::value::Types;
use crate::{Kind, Multifield, Result, Value};

/// The first engine reads it, and all share the result.
pub struct Network {
    form: &'static Form,
    read: OnceLock<ReadNetwork>,
}

pub enum Form {
    /// Each item is at the place in its list that its `number` gives.
    Described {
        nodes: &'static [Node],
        memories: &'static [Memory],
        joins: &'static [Join],
        rules: &'static [Rule],
        classes: &'static [Class],
    },
    /// The text costs rustc nothing, however long it is. It numbers the constants and the predicates.
    Encoded { text: &'static str, constants: &'static [Value], predicates: &'static [Predicate] },
}

/// A test that is more than a comparison, given the values of the variables that it uses.
#[derive(Clone, Copy)]
pub enum Predicate {
    /// It needs no context, and so can read its operands where they lie.
    Pure(fn(&[&Value]) -> Result<bool>),
    Call(CompiledTest),
    /// No test, but a part of one, whose value an index needs.
    Term(CompiledTerm),
}

pub(super) type CompiledTest = fn(&[Value], &mut Context) -> Result<bool>;

pub(super) type CompiledTerm = fn(&[Value], &mut Context) -> Result<Value>;

/// This and the types after it are those of the front end's `language::network`, as constants.
pub struct Node {
    pub number: u32,
    pub parent: Option<u32>,
    pub kind: NodeKind<Literal>,
    pub length: Length,
    pub tests: &'static [Test],
    pub order: SiblingOrder,
    pub rule: u32,
}

impl Node {
    pub const PLAIN: Self = Self {
        number: 0,
        parent: None,
        kind: NodeKind::Check,
        length: Length::Any,
        tests: &[],
        order: SiblingOrder::First,
        rule: 0,
    };
}

pub struct Memory {
    pub number: u32,
    pub source: Source,
    pub key: &'static [Part],
    pub splits: u8,
}

pub struct Join {
    pub number: u32,
    pub parent: Option<u32>,
    pub kind: JoinKind,
    pub key: &'static [Place],
    pub tests: &'static [Test],
    pub after: &'static [Test],
    pub rule: u32,
    pub index: Option<&'static Index>,
    pub safe_with_numbers: Option<&'static [Place]>,
    pub bridges: u8,
}

impl Join {
    pub const PLAIN: Self = Self {
        number: 0,
        parent: None,
        kind: JoinKind::Test,
        key: &[],
        tests: &[],
        after: &[],
        rule: 0,
        index: None,
        safe_with_numbers: None,
        bridges: 0,
    };
}

pub struct Index {
    pub checks: &'static [Check],
    pub keys: &'static [Key],
    pub bounds: &'static [Bound],
    pub is_decisive: bool,
}

pub enum Check {
    Has(Side, Term, Types),
    Holds(Side, Test),
}

pub struct Key {
    pub kind: KeyKind,
    pub entry: Term,
    pub token: Term,
}

pub struct Bound {
    pub summands: &'static [Summand],
    pub precision: Precision,
}

pub enum Summand {
    Plus(Side, Term),
    Minus(Side, Term),
}

pub enum Term {
    Place(Place),
    Constant(Literal),
    Arithmetic(Operator, &'static [Self]),
    List(&'static [Self]),
    Call(Predicate, &'static [Place]),
}

pub struct Rule {
    pub number: u32,
    pub ends: &'static [u32],
    pub line: u32,
    pub module: u32,
    pub salience: i32,
    pub auto_focus: bool,
    pub defers: bool,
}

impl Rule {
    pub const PLAIN: Self =
        Self { number: 0, ends: &[], line: 0, module: 0, salience: 0, auto_focus: false, defers: false };
}

pub struct Class {
    pub columns: &'static [(u16, Column)],
    pub memories: &'static [(u32, &'static [u32])],
}

pub enum Test {
    Same(Place, Place),
    Differs(Place, Place),
    Is(Place, Literal),
    IsNot(Place, Literal),
    Compare(Place, Comparison, Place),
    CompareTo(Place, Comparison, Literal),
    Any(&'static [&'static [Test]]),
    Call(Predicate, &'static [Place]),
}

pub enum Literal {
    Integer(i64),
    Float(f64),
    Symbol(&'static str),
    String(&'static str),
    InstanceName(&'static str),
    Multifield(&'static [Literal]),
    Void,
}

/// The place of a fact's address among its slots.
pub const ADDRESS: u16 = 0;

/// A slot of the fact at some position of a match.
pub const fn at(position: u8, slot: u16) -> Place {
    Place { position, part: Part::Slot(slot) }
}

/// A slot of the fact that is walking a pattern tree.
pub const fn own(slot: u16) -> Place {
    at(Place::FACT, slot)
}

#[derive(Default)]
pub(super) struct ReadNetwork {
    pub(super) plan: Plan,
    pub(super) rules: Vec<network::Rule>,
    pub(super) classes: Vec<network::ClassPatterns>,
    pub(super) tests: Vec<CompiledTest>,
    pub(super) terms: Vec<CompiledTerm>,
}

impl Network {
    pub const fn new(form: &'static Form) -> Self {
        Self { form, read: OnceLock::new() }
    }

    pub(super) fn read(&self) -> &ReadNetwork {
        self.read.get_or_init(|| {
            let mut reader = Reader::default();
            let network::Network { nodes, memories, joins, rules, classes } = reader.read(self.form);
            ReadNetwork {
                plan: Plan::new(nodes, memories, joins),
                rules,
                classes,
                tests: reader.tests,
                terms: reader.terms,
            }
        })
    }
}

#[derive(Default)]
struct Reader {
    constants: &'static [Value],
    predicates: &'static [Predicate],
    /// Those that need the context, which the matcher knows by number.
    tests: Vec<CompiledTest>,
    terms: Vec<CompiledTerm>,
}

impl Reader {
    fn read(&mut self, form: &Form) -> network::Network<Value, Function> {
        match *form {
            Form::Encoded { text, constants, predicates } => {
                (self.constants, self.predicates) = (constants, predicates);
                let numbered = encoding::decode(text);
                self.network(
                    &numbered
                        .unwrap_or_else(|| unreachable!("the compiler pins the runtime that it writes for")),
                )
            }
            Form::Described { nodes, memories, joins, rules, classes } => network::Network {
                nodes: nodes.iter().map(|node| self.described_node(node)).collect(),
                memories: memories.iter().map(described_memory).collect(),
                joins: joins.iter().map(|join| self.described_join(join)).collect(),
                rules: rules.iter().map(described_rule).collect(),
                classes: classes.iter().map(described_class).collect(),
            },
        }
    }

    fn predicate(&mut self, predicate: Predicate) -> Function {
        match predicate {
            Predicate::Pure(function) => Function::Pure(function),
            Predicate::Term(function) => {
                self.terms.push(function);
                Function::Hosted(Call::Compiled(self.terms.len() as u32 - 1))
            }
            Predicate::Call(function) => {
                self.tests.push(function);
                Function::Hosted(Call::Compiled(self.tests.len() as u32 - 1))
            }
        }
    }

    fn described_node(&mut self, node: &Node) -> plan::Node {
        let &Node { parent, length, order, rule, .. } = node;
        plan::Node {
            parent,
            kind: node.kind.map(value),
            length,
            tests: self.described_tests(node.tests),
            order,
            rule,
        }
    }

    fn described_join(&mut self, join: &Join) -> plan::JoinShape {
        let &Join { parent, kind, rule, bridges, .. } = join;
        let (tests, after) = (self.described_tests(join.tests), self.described_tests(join.after));
        let index = join.index.map(|index| Box::new(self.described_index(index)));
        let search = Search { index, safe_with_numbers: join.safe_with_numbers.map(Vec::from), bridges };
        plan::JoinShape { parent, kind, key: join.key.into(), tests, after, rule, search }
    }

    fn described_index(&mut self, index: &Index) -> plan::IndexPlan {
        let check = |check: &Check| match *check {
            Check::Has(side, ref term, types) => plan::Check::Has(side, self.described_term(term), types),
            Check::Holds(side, ref test) => plan::Check::Holds(side, self.described_test(test)),
        };
        let checks = index.checks.iter().map(check).collect();
        let key = |Key { kind, entry, token }: &Key| search::Key {
            kind: *kind,
            entry: self.described_term(entry),
            token: self.described_term(token),
        };
        let keys = index.keys.iter().map(key).collect();
        let mut summand = |summand: &Summand| {
            let (Summand::Plus(side, term) | Summand::Minus(side, term)) = summand;
            search::Summand {
                side: *side,
                is_negated: matches!(summand, Summand::Minus(..)),
                term: self.described_term(term),
            }
        };
        let bound = |it: &Bound| plan::Bound {
            summands: it.summands.iter().map(&mut summand).collect(),
            precision: it.precision,
        };
        plan::IndexPlan {
            checks,
            keys,
            bounds: index.bounds.iter().map(bound).collect(),
            is_decisive: index.is_decisive,
        }
    }

    fn described_term(&mut self, term: &Term) -> plan::Term {
        let mut all = |terms: &[Term]| terms.iter().map(|term| self.described_term(term)).collect();
        match *term {
            Term::Place(place) => plan::Term::Place(place),
            Term::Constant(ref literal) => plan::Term::Constant(value(literal)),
            Term::Arithmetic(operator, terms) => plan::Term::Arithmetic(operator, all(terms)),
            Term::List(terms) => plan::Term::List(all(terms)),
            Term::Call(function, places) => plan::Term::Call(self.predicate(function), places.into()),
        }
    }

    fn described_tests(&mut self, tests: &[Test]) -> Vec<plan::Test> {
        tests.iter().map(|test| self.described_test(test)).collect()
    }

    fn described_test(&mut self, test: &Test) -> plan::Test {
        match *test {
            Test::Same(left, right) => plan::Test::Same(true, left, right),
            Test::Differs(left, right) => plan::Test::Same(false, left, right),
            Test::Is(place, ref literal) => plan::Test::Is(true, place, value(literal)),
            Test::IsNot(place, ref literal) => plan::Test::Is(false, place, value(literal)),
            Test::Compare(left, how, right) => plan::Test::Compare(left, how, right),
            Test::CompareTo(place, how, ref literal) => plan::Test::CompareTo(place, how, value(literal)),
            Test::Any(alternatives) => {
                plan::Test::Any(alternatives.iter().map(|all| self.described_tests(all)).collect())
            }
            Test::Call(predicate, places) => plan::Test::Call(self.predicate(predicate), places.into()),
        }
    }
}

impl Translate<u32, u32> for Reader {
    type Constant = Value;
    type Function = Function;

    fn constant(&mut self, &number: &u32) -> Value {
        self.constants[number as usize].clone()
    }

    fn function(&mut self, &number: &u32) -> Function {
        self.predicate(self.predicates[number as usize])
    }
}

fn described_memory(&Memory { source, key, splits, .. }: &Memory) -> network::Memory {
    network::Memory { source, key: key.into(), splits }
}

fn described_rule(&Rule { ends, line, module, salience, auto_focus, defers, .. }: &Rule) -> network::Rule {
    network::Rule { module, line, salience, auto_focus, defers, ends: ends.into() }
}

fn described_class(class: &Class) -> network::ClassPatterns {
    let memories = class.memories.iter().map(|&(memory, slots)| (memory, slots.into())).collect();
    network::ClassPatterns { columns: class.columns.into(), memories }
}

fn value(literal: &Literal) -> Value {
    match *literal {
        Literal::Integer(integer) => Value::integer(integer),
        Literal::Float(float) => Value::float(float),
        Literal::Symbol(name) => Value::literal(Kind::Symbol, name),
        Literal::String(text) => Value::literal(Kind::String, text),
        Literal::InstanceName(name) => Value::literal(Kind::InstanceName, name),
        Literal::Multifield(fields) => fields.iter().map(value).collect::<Multifield>().into(),
        Literal::Void => Value::VOID,
    }
}
