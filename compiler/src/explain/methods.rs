//! The methods of each generic function, in order of precedence.

use clp_front::ir::{Callable, Method, Restriction, Version};

use super::Explainer;

impl Explainer<'_> {
    pub(super) fn methods(&self) -> Vec<String> {
        let versions =
            self.program.callables.iter().flat_map(|it| it.versions.iter().map(move |version| (it, version)));
        let generic = versions.filter(|(_, version)| !version.definition.methods().is_empty());
        generic.map(|(callable, version)| self.precedence(callable, version)).collect()
    }

    fn precedence(&self, callable: &Callable, version: &Version) -> String {
        let when = match callable.versions.last() {
            Some(last) if last.stages != version.stages => ", until it is next changed",
            _ => "",
        };
        let mut text = format!("generic function {} tries its methods in this order{when}\n", callable.name);
        for &method in version.definition.methods() {
            let method = &self.program.methods[method];
            let origin =
                method.function().map_or("the built-in".into(), |function| self.place(function.span));
            text += &format!("  #{} ({})  {origin}\n", method.index, self.parameters(method));
        }
        text
    }

    fn parameters(&self, method: &Method) -> String {
        let parameter = |(at, restriction): (usize, &Restriction)| {
            let sigil = if at < method.arity.min { "?" } else { "$?" };
            let name =
                method.function().map_or("", |function| &function.locals[function.parameters[at]].name);
            let mut words = vec![format!("{sigil}{name}")];
            words.extend(restriction.classes.iter().map(|class| class.name.clone()));
            words.extend(restriction.query.iter().map(|query| self.quote(query.span)));
            if words.len() == 1 { words.remove(0) } else { format!("({})", words.join(" ")) }
        };
        Vec::from_iter(method.restrictions.iter().enumerate().map(parameter)).join(" ")
    }
}
