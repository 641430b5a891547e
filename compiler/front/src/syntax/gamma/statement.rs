//! Statements. A keyword is one only where its statement can follow, so a variable can be named `class`.

use super::token::TokenKind;
use super::{Kind, Node};
use super::{Parsed, Parser, Reported};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

const WITH: &str = "write `with NAME in LIST do STATEMENT`, or `RESULT = collect` in place of `do`";
const FOR: &str = "write `for (START; CONDITION; STEP) STATEMENT`";

impl Parser<'_, '_> {
    /// The statements up to a `}`, the end of the file, or one of `enders`.
    pub(super) fn statements(&mut self, enders: &[&str]) -> Vec<Node> {
        let mut statements = Vec::new();
        while !matches!(self.peek().text, "}" | "") && !enders.contains(&self.peek().text) {
            let start = self.at;
            if !self.accept(";") {
                statements.extend(self.statement().map_err(|Reported| self.recover(start)));
            }
        }
        statements
    }

    pub(super) fn block(&mut self) -> Parsed<Vec<Node>> {
        let opener = self.advance();
        let statements = self.statements(&[]);
        self.close_brace(opener);
        Ok(statements)
    }

    /// Only the end of the file can stand in its place, so what has been read is kept.
    pub(super) fn close_brace(&mut self, opener: Span) {
        if !self.accept("}") && self.previous().kind != TokenKind::Invalid {
            let error = Diagnostic::error(opener, "this `{` is never closed");
            self.report(error.hint("add a `}` for it, or for a block inside it"));
        }
    }

    pub(super) fn statement(&mut self) -> Parsed {
        self.nested(Self::any_statement)
    }

    fn any_statement(&mut self) -> Parsed {
        let (start, keyword, next) = (self.peek().span, self.peek().text, self.ahead(1).text);
        let is_variable = next.ends_with('=') || matches!(next, "." | "[" | "++" | "--");
        let parse = match keyword {
            "{" => return self.block().and_then(|statements| self.group(statements, start)),
            ";" => return Ok(Node::name("nil", self.advance())),
            "return" | "break" | "continue" | "goto" if !next.ends_with('=') => {
                return Err(self.refuse_jump());
            }
            "if" => Self::branch,
            "while" => Self::while_loop,
            "for" => Self::for_loop,
            "try" | "protect" if !next.ends_with('=') => Self::guarded,
            "condition" if next == "{" => Self::cases,
            "switch" if next == "(" => Self::cases,
            _ if is_variable || matches!(next, ";" | "(" | "?") => return self.simple_statement(),
            "with" => Self::with,
            "function" => Self::function,
            "method" if matches!(self.ahead(1).kind, TokenKind::Name(_)) => Self::method,
            "class" if matches!(self.ahead(1).kind, TokenKind::Name(_)) => Self::class,
            _ => return self.simple_statement(),
        };
        self.advance();
        parse(self, start)
    }

    /// Braces round a single statement leave no trace.
    fn group(&mut self, statements: Vec<Node>, start: Span) -> Parsed {
        <[Node; 1]>::try_from(statements).map(|[only]| only).or_else(|all| self.form("progn", all, start))
    }

    fn refuse_jump(&mut self) -> Reported {
        let hint = match self.peek().text {
            "return" => "a function yields its last expression; choose that with `if` and `else`",
            _ => "put what should end the loop in its condition, or skip statements with `if`",
        };
        self.report(
            Diagnostic::error(self.peek().span, format!("Gamma has no `{}`", self.peek().text)).hint(hint),
        )
    }

    fn simple_statement(&mut self) -> Parsed {
        let node = self.local_or_expression()?;
        self.semicolon().and(Ok(node))
    }

    /// One that is missing at the end of a line is reported, and parsing goes on as if it were there.
    pub(super) fn semicolon(&mut self) -> Parsed<()> {
        let ends_line = self.gap().contains('\n') || matches!(self.peek().text, "}" | "");
        if ends_line && self.peek().text != ";" && self.peek().kind != TokenKind::Invalid {
            let error = Diagnostic::error(self.previous().span, "expected `;` after this");
            self.report(error.hint("every simple statement ends with `;`"));
            return Ok(());
        }
        self.expect(";", "end the statement with `;`, or add a missing operator")
    }

    fn local_or_expression(&mut self) -> Parsed {
        let start = self.peek().span;
        if self.peek().text != "local" || !matches!(self.ahead(1).kind, TokenKind::Name(_)) {
            return self.expression();
        }
        let mut declarations = Vec::new();
        while declarations.is_empty() || self.peek().text == "," {
            self.advance();
            let name = self.variable("write `local NAME, NAME = VALUE;`")?;
            declarations.push(self.initialised(name)?);
        }
        self.form("local", declarations, start)
    }

    /// A name that is about to be bound.
    pub(super) fn variable(&mut self, usage: &str) -> Parsed {
        let name = self.name("a name", usage)?;
        if name.text() == "nil" {
            self.report(
                Diagnostic::error(name.span, "`nil` cannot be given a value").hint("choose another name"),
            );
        }
        Ok(name)
    }

    /// The name with its `= VALUE`, if one follows.
    pub(super) fn initialised(&mut self, name: Node) -> Parsed {
        if !self.accept("=") {
            return Ok(name);
        }
        let (start, value) = (name.span, self.expression()?);
        self.node(Kind::List(vec![name, value]), start)
    }

    fn parenthesised(&mut self) -> Parsed {
        let (opener, usage) =
            (self.peek().span, format!("write `{} (EXPRESSION) ...`", self.previous().text));
        self.expect("(", &usage)?;
        let inner = self.expression()?;
        self.close(")", opener).and(Ok(inner))
    }

    fn branch(&mut self, start: Span) -> Parsed {
        let mut parts = vec![self.parenthesised()?, self.statement()?];
        if self.accept("else") {
            parts.push(self.statement()?);
        }
        self.form("if", parts, start)
    }

    fn while_loop(&mut self, start: Span) -> Parsed {
        let parts = [self.parenthesised()?, self.statement()?];
        self.form("while", parts, start)
    }

    fn for_loop(&mut self, start: Span) -> Parsed {
        self.expect("(", FOR)?;
        let parts = [
            self.for_part("nil", ";")?,
            self.for_part("t", ";")?,
            self.for_part("nil", ")")?,
            self.statement()?,
        ];
        self.form("for", parts, start)
    }

    fn for_part(&mut self, if_empty: &str, ender: &str) -> Parsed {
        let start = self.peek().span;
        if self.accept(ender) {
            return Ok(Node::name(if_empty, start));
        }
        let mut steps = vec![self.local_or_expression()?];
        while self.accept(",") {
            steps.push(self.expression()?);
        }
        let part = self.group(steps, start)?;
        self.expect(ender, FOR).and(Ok(part))
    }

    fn with(&mut self, start: Span) -> Parsed {
        let mut parts = vec![self.variable(WITH)?, self.keyword(&["in", "on"])?, self.expression()?];
        let target = (self.ahead(1).text == "=").then(|| self.variable(WITH)).transpose()?;
        let actions = if target.is_some() && self.accept("=") { 1 } else { 0 };
        parts.extend([self.keyword(&["do", "collect", "tcollect"][actions..])?, self.statement()?]);
        parts.extend(target);
        self.form("with", parts, start)
    }

    fn keyword(&mut self, choices: &[&str]) -> Parsed {
        if choices.contains(&self.peek().text) {
            return self.name("a keyword", WITH);
        }
        Err(self.expected(&format!("`{}`", choices.join("` or `")), WITH))
    }

    fn guarded(&mut self, start: Span) -> Parsed {
        let (head, partner) =
            if self.previous().text == "try" { ("try", "catch") } else { ("protect", "unwind") };
        let body = self.statement()?;
        self.expect(partner, &format!("write `{head} STATEMENT {partner} STATEMENT`"))?;
        let is_named = self.peek().text == "(" && self.ahead(2).text == ")" && self.ahead(3).text == "{";
        if is_named {
            let error = Diagnostic::error(self.ahead(1).span, format!("`{partner}` takes no variable"));
            self.report(error.hint("the error's message is in `_last_error_`"));
            self.at += 3;
        }
        let handler = self.statement()?;
        self.form(head, [body, handler], start)
    }

    fn cases(&mut self, start: Span) -> Parsed {
        const USAGE: &str = "write `{ case VALUE: STATEMENT ... default: STATEMENT }`";
        let is_switch = self.previous().text == "switch";
        let mut parts = Vec::from_iter(is_switch.then(|| self.parenthesised()).transpose()?);
        let opener = self.peek().span;
        self.expect("{", USAGE)?;
        while !matches!(self.peek().text, "}" | "") {
            let label = self.peek().span;
            let (head, mut case) = match self.accept("default") {
                true => ("default", Vec::new()),
                false => ("case", vec![self.expect("case", USAGE).and_then(|()| self.expression())?]),
            };
            self.expect(":", USAGE)?;
            let statements = self.statements(&["case", "default"]);
            case.push(self.group(statements, label)?);
            parts.push(self.form(head, case, label)?);
        }
        self.close_brace(opener);
        self.form(if is_switch { "switch" } else { "condition" }, parts, start)
    }
}
