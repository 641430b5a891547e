//! Expressions, with C's precedence.

use crate::language::{Constant, Number};

use super::token::TokenKind;
use super::{Kind, Node};
use super::{Parsed, Parser};
use crate::diagnostic::Diagnostic;

/// Loosest first. All group to the left.
const BINARY: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", "<=", ">", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

const ASSIGNMENTS: &[&str] =
    &["=", ":=", "::=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="];

/// The name of an operator's Lisp form.
fn head(operator: &'static str) -> &'static str {
    match operator {
        "=" => "setq",
        "||" => "or",
        "&&" => "and",
        _ => operator,
    }
}

impl Parser<'_, '_> {
    pub(super) fn expression(&mut self) -> Parsed {
        self.nested(|this| {
            let left = this.binary(0)?;
            let start = left.span;
            if this.accept("?") {
                let then = this.expression()?;
                this.expect(":", "write `CONDITION ? VALUE : VALUE`")?;
                let otherwise = this.expression()?;
                return this.form("if", [left, then, otherwise], start);
            }
            let Some(operator) = this.operator(ASSIGNMENTS) else { return Ok(left) };
            this.advance();
            let (place, value) = (this.place(left, operator)?, this.expression()?);
            this.form(head(operator), [place, value], start)
        })
    }

    fn operator(&self, among: &[&'static str]) -> Option<&'static str> {
        among.iter().copied().find(|&operator| operator == self.peek().text)
    }

    fn place(&mut self, node: Node, operator: &str) -> Parsed {
        let (is_place, wanted) = match operator {
            ":=" | "::=" => (false, "a variable"),
            _ => (matches!(node.kind, Kind::Form("aref" | "@", _)), "a variable, an element or a field"),
        };
        if is_place || node.as_name().is_some() {
            return Ok(node);
        }
        let error = Diagnostic::error(node.span, format!("`{operator}` cannot assign to this"));
        Err(self.report(error.hint(format!("it needs {wanted}; to compare, use `==`"))))
    }

    fn binary(&mut self, loosest: usize) -> Parsed {
        let mut left = self.unary()?;
        while !self.starts_element()
            && let Some((level, operator)) =
                (loosest..BINARY.len()).find_map(|at| Some((at, self.operator(BINARY[at])?)))
        {
            self.advance();
            let (start, right) = (left.span, self.binary(level + 1)?);
            left = self.form(head(operator), [left, right], start)?;
        }
        Ok(left)
    }

    /// Whether the next token begins another element of a literal array, as in `[1 -2 [3]]`.
    fn starts_element(&self) -> bool {
        let touches_next = self.peek().span.range().end == self.ahead(1).span.range().start;
        let can_start = matches!(self.peek().text, "[" | "(") || (self.peek().text == "-" && touches_next);
        self.is_in_array && can_start && !self.gap().is_empty()
    }

    fn unary(&mut self) -> Parsed {
        let start = self.peek().span;
        let head = match (self.peek().text, &self.ahead(1).kind) {
            ("-", &TokenKind::Number(number)) => {
                self.at += 2;
                return self.node(literal(number.negated()), start);
            }
            ("+", _) => {
                self.advance();
                return self.nested(Self::unary);
            }
            ("!", _) => "not",
            ("-", _) => "neg",
            ("~", _) => "~",
            ("++", _) => "++",
            ("--", _) => "--",
            ("#", _) => "quote",
            ("`", _) => "backquote",
            ("@", _) => "comma",
            _ => return self.postfix(),
        };
        self.advance();
        let operand = match head {
            "quote" | "backquote" | "comma" => self.expression()?,
            "++" | "--" => self.nested(Self::unary).and_then(|operand| self.place(operand, head))?,
            _ => self.nested(Self::unary)?,
        };
        self.form(head, [operand], start)
    }

    fn postfix(&mut self) -> Parsed {
        let start = self.peek().span;
        let mut node = self.primary()?;
        while !self.starts_element()
            && let Some(operator) = self.operator(&["(", "[", ".", "++", "--"])
        {
            let opener = self.advance();
            node = match operator {
                "(" => {
                    let items = self.arguments(vec![node])?;
                    self.node(Kind::List(items), start)
                }
                "[" => {
                    let index = self.enclosed(false, Self::expression)?;
                    self.close("]", opener)?;
                    self.form("aref", [node, index], start)
                }
                "." => {
                    let parts =
                        vec![node, self.name("the name of a field or method", "write `INSTANCE.NAME`")?];
                    let (head, parts) =
                        if self.accept("(") { ("call", self.arguments(parts)?) } else { ("@", parts) };
                    self.form(head, parts, start)
                }
                _ => {
                    let place = self.place(node, operator)?;
                    self.form(if operator == "++" { "+++" } else { "---" }, [place], start)
                }
            }?;
        }
        Ok(node)
    }

    /// Adds the arguments that follow a `(`.
    fn arguments(&mut self, mut items: Vec<Node>) -> Parsed<Vec<Node>> {
        let opener = self.previous().span;
        let mut has_more = self.peek().text != ")";
        while has_more {
            items.push(self.enclosed(false, Self::expression)?);
            has_more = self.accept(",");
        }
        self.close(")", opener).and(Ok(items))
    }

    fn enclosed<T>(&mut self, is_array: bool, parse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.is_in_array, is_array);
        let parsed = parse(self);
        self.is_in_array = outer;
        parsed
    }

    fn primary(&mut self) -> Parsed {
        let start = self.peek().span;
        let kind = match (&self.peek().kind, self.peek().text) {
            (_, keyword @ ("progn" | "prog1")) if self.ahead(1).text == "{" => {
                self.advance();
                let statements = self.enclosed(false, Self::block)?;
                return self.form(if keyword == "progn" { "progn" } else { "prog1" }, statements, start);
            }
            (_, "function") if self.ahead(1).text == "(" => {
                let error = Diagnostic::error(start, "a function needs a name");
                return Err(self.report(error.hint("define it with `function NAME (...)`, and pass NAME")));
            }
            (_, "else" | "catch" | "unwind") => {
                return Err(self.expected("a statement", "put `{ }` round the statements before this"));
            }
            (_, "(") => {
                self.advance();
                let inner = self.enclosed(false, Self::expression)?;
                return self.close(")", start).and(Ok(inner));
            }
            (_, "[") => return self.array(),
            (_, ".") => return Ok(Node::name("self", start)),
            (TokenKind::Number(number), _) => literal(*number),
            (TokenKind::String(text), _) => Kind::Literal(Constant::string(text)),
            (TokenKind::Name(name), _) => Kind::Name(name.clone()),
            _ => return Err(self.expected("an expression", "a value, a name or a call belongs here")),
        };
        Ok(Node::new(kind, self.advance()))
    }

    /// Commas between the elements are optional.
    fn array(&mut self) -> Parsed {
        let start = self.advance();
        let mut elements = Vec::new();
        while !matches!(self.peek().text, "]" | ";" | ")" | "}" | "") {
            elements.push(self.enclosed(true, Self::expression)?);
            self.accept(",");
        }
        self.close("]", start)?;
        self.node(Kind::Array(elements), start)
    }
}

/// An integer that does not fit 32 bits is a real.
fn literal(number: Number) -> Kind {
    Kind::Literal(if i32::try_from(number.to_i64()).is_ok() { number.into() } else { number.to_f64().into() })
}
