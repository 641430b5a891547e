//! `defgeneric` and `defmethod`.

use super::builtins::find_current;
use super::deffunction::refuse_keyword;
use super::precedence::{Precedence, Signature};
use super::{Body, Checker, Place, class};
use crate::check::class::restriction_class;
use crate::check::deffunction::{declare_callable, redefine, yields_to_program};
use crate::check::defmodule::construct_name;
use crate::check::parameter::{check_parameters, declare_parameters};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{
    Arity, CallableId, Class, ConstructId, Definition, Expr, Function, LocalId, Method, MethodBody, MethodId,
    Query, Restriction, Written,
};
use crate::language::ConstructKind;
use crate::source::Span;
use crate::syntax::lexemes;
use crate::syntax::tree::{Defmethod, Expression, Heading, Name, Variable};
use crate::table::{Builtin, FORMS};

pub(super) fn defgeneric(checker: &mut Checker, heading: &Heading<'_>) -> Checked<()> {
    let name = construct_name(checker, heading.name)?;
    let (construct, generic) = declare_generic(checker, name)?;
    checker.program.callables[generic].comment = checker.comment(heading);
    checker.finish_construct(construct, heading.span);
    Ok(())
}

pub(super) fn defmethod(
    checker: &mut Checker,
    heading: &Heading<'_>,
    written: &Defmethod<'_>,
) -> Checked<()> {
    let (name, comment) = (construct_name(checker, heading.name)?, checker.comment(heading));
    if let Some((..=0, span)) = written.index {
        let error = Diagnostic::error(span, "a method's index must be positive").code("GENRCPSR6");
        return Err(error.hint("leave it out, and the next free one is used").into());
    }
    let (_, generic) = declare_generic(checker, name)?;
    let classes = written
        .parameters
        .iter()
        .map(|it| restriction_classes(checker, &it.classes))
        .collect::<Checked<Vec<_>>>()?;
    let parameters: Vec<_> = written.parameters.iter().map(|it| it.parameter).collect();
    let arity = check_parameters(&parameters)?;

    let mut body = Body::new(checker, Place::Method, name.text, String::new(), name.span);
    declare_parameters(&mut body, &parameters);
    let mut query = |query: &Expression<'_>| body.query(query, shape(query, &parameters));
    let restrictions = classes.into_iter().zip(&written.parameters);
    let restrictions = restrictions
        .map(|(classes, it)| Restriction { classes, query: it.query.as_ref().map(&mut query) })
        .collect();
    let actions = body.actions(&written.actions, heading.span);
    let body = MethodBody::User(Box::new(Function { comment, ..body.finish(actions) }));
    let method =
        Method { index: 0, arity, restrictions, body, applies: None, written: checker.written(heading.span) };
    let method = checker.program.methods.push(method);
    insert_method(checker, generic, method, written.index, name.span)
}

pub(super) fn declare_generic(checker: &mut Checker, name: Name<'_>) -> Checked<(ConstructId, CallableId)> {
    if let Some(written) =
        checker.find_own(ConstructKind::Defgeneric, name.text).map(|known| known.written.clone())
    {
        // Each definition moves it to the end of the listings.
        let (construct, generic) = declare_callable(checker, ConstructKind::Defgeneric, name)?;
        checker.program.constructs[construct].written = written;
        return Ok((construct, generic));
    }
    refuse_keyword(name, "GENRCPSR3")?;
    if let Some(deffunction) = checker.find(ConstructKind::Deffunction, name.text) {
        let error = Diagnostic::error(name.span, format!("`{}` is already a deffunction", name.text));
        let error = error.code("GENRCPSR5").related(deffunction.span, "defined here");
        return Err(error.hint("a deffunction cannot be overloaded; make it a `defmethod` too").into());
    }
    if FORMS.contains(&name.text) && !yields_to_program(checker, name) {
        let error = Diagnostic::error(name.span, format!("`{}` cannot be overloaded", name.text));
        return Err(error.code("GENRCPSR16").hint("it has a syntax of its own; choose another name").into());
    }
    let (construct, generic) = declare_callable(checker, ConstructKind::Defgeneric, name)?;
    let overloaded = find_current(name.text);
    let methods = overloaded.map(|builtin| system_method(checker, builtin, name.span)).into_iter().collect();
    redefine(checker, generic, Definition::Generic(methods));
    Ok((construct, generic))
}

/// A built-in's optional parameters become a wildcard, with a query that stands for their number.
fn system_method(checker: &mut Checker, builtin: Builtin, span: Span) -> MethodId {
    let regular = builtin.required.len();
    let restriction = |at: usize| {
        let is_bounded = at == regular && builtin.rest.is_none();
        let query = is_bounded.then(|| Query {
            condition: Expr::constant(true, span),
            current_argument: LocalId::default(),
            shape: Vec::new(),
            span,
        });
        builtin
            .parameter(at)
            .map(|parameter| Restriction { classes: class::covering(parameter.types), query })
    };
    let restrictions: Vec<_> = (0..=regular).filter_map(restriction).collect();
    let arity = Arity::new(regular, restrictions.len() > regular);
    let method = Method {
        index: 1,
        arity,
        restrictions,
        body: MethodBody::System(builtin),
        applies: None,
        written: Written::default(),
    };
    checker.program.methods.push(method)
}

fn restriction_classes(checker: &mut Checker, names: &[Name<'_>]) -> Checked<Vec<Class>> {
    let mut classes = Vec::new();
    for &name in names {
        let class = restriction_class(checker, name)?;
        refuse_redundant(&class, &classes, name.span)?;
        classes.push(class);
    }
    Ok(classes)
}

fn signature(checker: &Checker, method: MethodId) -> Signature<'_> {
    let Method { arity, restrictions, .. } = &checker.program.methods[method];
    let parameters =
        restrictions.iter().map(|it| (&*it.classes, it.query.as_ref().map(|query| &*query.shape)));
    Signature { arity: *arity, parameters: parameters.collect() }
}

/// Places a method before the first that it outranks, in place of one with its restrictions or its index.
fn insert_method(
    checker: &mut Checker,
    generic: CallableId,
    new: MethodId,
    index: Option<(i64, Span)>,
    span: Span,
) -> Checked<()> {
    let mut methods = checker.program.callables[generic].definition().methods().to_vec();
    let index_of = |method: MethodId| checker.program.methods[method].index;
    let ours = signature(checker, new);
    let ranks = methods.iter().map(|&old| ours.against(&signature(checker, old)));
    let found = ranks.enumerate().find(|(_, rank)| *rank != Precedence::NotHigher);
    let twin = found.filter(|(_, rank)| *rank == Precedence::Same).map(|(at, _)| methods[at]);
    let replaced = twin
        .or_else(|| methods.iter().copied().find(|&old| index.is_some_and(|(it, _)| it == index_of(old))));

    if replaced.is_some_and(|old| matches!(checker.program.methods[old].body, MethodBody::System(_))) {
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
    redefine(checker, generic, Definition::Generic(methods));

    let method = &mut checker.program.methods[new];
    method.index = index;
    if let MethodBody::User(function) = &mut method.body {
        function.description = Some(format!("method {} #{index}", function.name));
        function.name = format!("{} method {index}", function.name);
    }
    Ok(())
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

/// The words of a query, with its parameters numbered.
fn shape(query: &Expression<'_>, parameters: &[Variable<'_>]) -> Vec<String> {
    let position = |word: &str| {
        let name = word.trim_start_matches('$').strip_prefix('?')?;
        parameters.iter().position(|parameter| parameter.name.text == name)
    };
    let words = lexemes(query.text).map(|(_, word)| &query.text[word]);
    words.map(|word| position(word).map_or_else(|| word.into(), |position| format!("({position})"))).collect()
}
