//! `defgeneric` and `defmethod`.

use crate::language::ConstructKind;
use crate::table::{Builtin, FORMS};

use super::builtins::find_current;
use super::deffunction::refuse_keyword;
use super::precedence::{Precedence, Signature};
use super::{Body, Checker, Name, Parameter, Place, class};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{
    Arity, CallableId, Class, Definition, Expr, Function, Id as _, LocalId, Method, MethodBody, MethodId,
    Query, Restriction,
};
use crate::source::Span;
use crate::syntax::{Cursor, Node, NodeKind};

pub(super) const DEFGENERIC_USAGE: &str = "`(defgeneric NAME \"comment\")`";
pub(super) const DEFMETHOD_USAGE: &str =
    "`(defmethod NAME (?PARAMETER (?PARAMETER TYPE ... QUERY) ... $?WILDCARD) ACTION ...)`";

/// A method's parameters as they are written.
#[derive(Default)]
struct Header<'n> {
    parameters: Vec<Parameter<'n>>,
    classes: Vec<Vec<Class>>,
    queries: Vec<Option<&'n Node>>,
}

impl Checker<'_> {
    pub(super) fn defgeneric(&mut self, mut cursor: Cursor<'_>) -> Checked<()> {
        let name = self.construct_name(&mut cursor)?;
        let comment = self.comment(&mut cursor);
        cursor.finish().map_err(|error| error.code("GENRCPSR1"))?;
        let generic = self.declare_generic(name)?;
        self.program.callables[generic].comment = comment;
        Ok(())
    }

    pub(super) fn defmethod(&mut self, mut cursor: Cursor<'_>) -> Checked<()> {
        let name = self.construct_name(&mut cursor)?;
        let index = cursor.accept(Node::as_integer);
        if let Some((..=0, span)) = index {
            let error = Diagnostic::error(span, "a method's index must be positive").code("GENRCPSR6");
            return Err(error.hint("leave it out, and the next free one is used").into());
        }
        let comment = self.comment(&mut cursor);
        let generic = self.declare_generic(name)?;
        let header = self.header(&mut cursor)?;

        let mut body = Body::new(self, Place::Method, name.text, String::new(), name.span);
        for parameter in &header.parameters {
            body.parameter(parameter.name.text, parameter.ty());
        }
        let shapes =
            header.queries.iter().map(|query| query.map(|query| shape(query, &header.parameters))).collect();
        let restrictions = header.classes.into_iter().zip(header.queries);
        let restrictions = restrictions
            .map(|(classes, query)| Restriction { classes, query: query.map(|it| body.query(it)) })
            .collect();
        let actions = body.actions(cursor.rest(), cursor.span);
        let body = MethodBody::User(Box::new(Function { comment, ..body.finish(actions) }));

        let arity = Parameter::arity(&header.parameters);
        let method = self.program.methods.push(Method { index: 0, arity, restrictions, body, applies: None });
        self.query_shapes.insert(method, shapes);
        self.insert_method(generic, method, index, name.span)
    }

    fn declare_generic(&mut self, name: Name<'_>) -> Checked<CallableId> {
        if let Some(known) = self.find_in(self.current_module(), ConstructKind::Defgeneric, name.text) {
            // Each definition moves it to the end of the listings.
            let index = known.index;
            self.define(ConstructKind::Defgeneric, name, index)?;
            return Ok(CallableId::from_index(index));
        }
        refuse_keyword(name, "GENRCPSR3")?;
        if let Some(deffunction) = self.find(ConstructKind::Deffunction, name.text) {
            let error = Diagnostic::error(name.span, format!("`{}` is already a deffunction", name.text));
            let error = error.code("GENRCPSR5").related(deffunction.span, "defined here");
            return Err(error.hint("a deffunction cannot be overloaded; make it a `defmethod` too").into());
        }
        if FORMS.contains(&name.text) && !self.yields_to_program(name) {
            let error = Diagnostic::error(name.span, format!("`{}` cannot be overloaded", name.text));
            return Err(error
                .code("GENRCPSR16")
                .hint("it has a syntax of its own; choose another name")
                .into());
        }
        let generic = self.declare_callable(ConstructKind::Defgeneric, name)?;
        let overloaded = find_current(name.text);
        let methods = overloaded.map(|builtin| self.system_method(builtin, name.span)).into_iter().collect();
        self.redefine(generic, Definition::Generic(methods));
        Ok(generic)
    }

    /// A built-in's optional parameters become a wildcard, with a query that stands for their number.
    fn system_method(&mut self, builtin: Builtin, span: Span) -> MethodId {
        let regular = builtin.required.len();
        let restriction = |at: usize| {
            let is_bounded = at == regular && builtin.rest.is_none();
            let query = is_bounded.then(|| Query {
                condition: Expr::constant(true, span),
                current_argument: LocalId::default(),
            });
            builtin
                .parameter(at)
                .map(|parameter| Restriction { classes: class::covering(parameter.types), query })
        };
        let restrictions: Vec<_> = (0..=regular).filter_map(restriction).collect();
        let shapes = restrictions
            .iter()
            .map(|it| it.query.as_ref().map(|_| Node { kind: NodeKind::Wildcard, span }))
            .collect();
        let arity = Arity::new(regular, restrictions.len() > regular);
        let method =
            Method { index: 1, arity, restrictions, body: MethodBody::System(builtin), applies: None };
        let method = self.program.methods.push(method);
        self.query_shapes.insert(method, shapes);
        method
    }

    fn header<'n>(&mut self, cursor: &mut Cursor<'n>) -> Checked<Header<'n>> {
        let mut list = cursor.list("a list of parameters").map_err(|error| error.code("GENRCPSR7"))?;
        let mut header = Header::default();
        while list.peek().is_some() {
            let (parameter, classes, query) = match list.accept(Parameter::read) {
                Some((parameter, _)) => (parameter, Vec::new(), None),
                None => self.restricted_parameter(
                    list.list("a parameter").map_err(|error| error.code("GENRCPSR9"))?,
                )?,
            };
            parameter.add_to(&mut header.parameters)?;
            header.classes.push(classes);
            header.queries.push(query);
        }
        Ok(header)
    }

    fn restricted_parameter<'n>(
        &mut self,
        mut cursor: Cursor<'n>,
    ) -> Checked<(Parameter<'n>, Vec<Class>, Option<&'n Node>)> {
        let (parameter, _) =
            cursor.expect("a parameter", Parameter::read).map_err(|error| error.code("GENRCPSR8"))?;
        let mut classes: Vec<Class> = Vec::new();
        while let Some((text, span)) = cursor.accept(Node::as_symbol) {
            let class = self.restriction_class(Name { text, span })?;
            refuse_redundant(&class, &classes, span)?;
            classes.push(class);
        }
        let query = cursor
            .accept(|node| matches!(node.kind, NodeKind::List(_) | NodeKind::Global(_)).then_some(node));
        match query {
            Some(_) => {
                cursor.finish().map_err(|error| error.code("GENRCPSR10").hint("the query comes last"))?
            }
            None if classes.is_empty() || cursor.peek().is_some() => {
                return Err(cursor.expected("a type, a class or a query").code("GENRCPSR13").into());
            }
            None => {}
        }
        Ok((parameter, classes, query.map(|(node, _)| node)))
    }

    fn signature(&self, method: MethodId) -> Signature<'_> {
        let Method { arity, restrictions, .. } = &self.program.methods[method];
        let parameters = restrictions.iter().zip(&self.query_shapes[&method]);
        Signature {
            arity: *arity,
            parameters: parameters.map(|(it, query)| (&*it.classes, query.as_ref())).collect(),
        }
    }

    /// Places a method before the first that it outranks, in place of one with its restrictions or its index.
    fn insert_method(
        &mut self,
        generic: CallableId,
        new: MethodId,
        index: Option<(i64, Span)>,
        span: Span,
    ) -> Checked<()> {
        let mut methods = self.program.callables[generic].definition().methods().to_vec();
        let index_of = |method: MethodId| self.program.methods[method].index;
        let signature = self.signature(new);
        let ranks = methods.iter().map(|&old| signature.against(&self.signature(old)));
        let found = ranks.enumerate().find(|(_, rank)| *rank != Precedence::NotHigher);
        let twin = found.filter(|(_, rank)| *rank == Precedence::Same).map(|(at, _)| methods[at]);
        let replaced = twin.or_else(|| {
            methods.iter().copied().find(|&old| index.is_some_and(|(it, _)| it == index_of(old)))
        });

        if replaced.is_some_and(|old| matches!(self.program.methods[old].body, MethodBody::System(_))) {
            let error =
                Diagnostic::error(span, "this would replace the built-in function itself").code("GENRCPSR17");
            return Err(error.hint("give the method other restrictions, and an index other than 1").into());
        }
        if let Some((twin, (index, span))) =
            twin.zip(index).filter(|(twin, (index, _))| index_of(*twin) != *index)
        {
            let error = Diagnostic::error(
                span,
                format!("method #{index} has the same restrictions as #{}", index_of(twin)),
            );
            return Err(error
                .code("GENRCPSR2")
                .hint("use that index to replace it, or change the restrictions")
                .into());
        }

        let next_free = methods.iter().map(|&old| index_of(old)).max().unwrap_or(0).saturating_add(1);
        let index = index.map(|(index, _)| index).or(replaced.map(index_of)).unwrap_or(next_free);
        methods.insert(found.map_or(methods.len(), |(at, _)| at), new);
        methods.retain(|&method| Some(method) != replaced);
        self.redefine(generic, Definition::Generic(methods));

        let method = &mut self.program.methods[new];
        method.index = index;
        if let MethodBody::User(function) = &mut method.body {
            function.description = Some(format!("method {} #{index}", function.name));
            function.name = format!("{} method {index}", function.name);
        }
        Ok(())
    }
}

fn refuse_redundant(class: &Class, earlier: &[Class], span: Span) -> Checked<()> {
    let is_related =
        |other: &&Class| class.superclasses.contains(&other.name) || other.superclasses.contains(&class.name);
    let error = if earlier.contains(class) {
        Diagnostic::error(span, format!("`{}` is listed twice", class.name)).code("GENRCPSR11")
    } else if let Some(other) = earlier.iter().find(is_related) {
        Diagnostic::error(span, format!("one of `{}` and `{}` includes the other", other.name, class.name))
            .code("GENRCPSR15")
    } else {
        return Ok(());
    };
    Err(error.hint("remove one of the two").into())
}

/// A query with its parameters numbered, since their names do not tell two methods apart.
fn shape(query: &Node, parameters: &[Parameter<'_>]) -> Node {
    let kind = match &query.kind {
        NodeKind::List(items) => NodeKind::List(items.iter().map(|item| shape(item, parameters)).collect()),
        NodeKind::Variable(name) | NodeKind::MultiVariable(name) => {
            let position = parameters.iter().position(|parameter| parameter.name.text == name);
            NodeKind::Variable(position.map_or_else(|| name.clone(), |position| format!("({position})")))
        }
        other => other.clone(),
    };
    Node { kind, span: query.span }
}
