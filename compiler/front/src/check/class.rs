//! The classes that a method's parameter can be restricted to.

use super::Checker;
use crate::check::objects::class_restriction;
use crate::check::unknown::explain_unknown;
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::Class;
use crate::language::{ConstructKind, Types};
use crate::syntax::tree::Name;

/// Each with its direct superclasses. To dispatch, an instance is not a `PRIMITIVE` or an `ADDRESS`.
const SYSTEM_CLASSES: &[(&str, &[&str], Types)] = &[
    ("OBJECT", &[], Types::VALUE),
    ("PRIMITIVE", &["OBJECT"], Types::VALUE.without(Types::INSTANCE)),
    ("USER", &["OBJECT"], Types::NONE),
    ("MULTIFIELD", &["PRIMITIVE"], Types::MULTIFIELD),
    ("ADDRESS", &["PRIMITIVE"], Types::ADDRESS.without(Types::INSTANCE)),
    ("EXTERNAL-ADDRESS", &["ADDRESS"], Types::EXTERNAL_ADDRESS),
    ("FACT-ADDRESS", &["ADDRESS"], Types::FACT_ADDRESS),
    ("INSTANCE", &["PRIMITIVE"], Types::INSTANCE),
    ("INSTANCE-ADDRESS", &["INSTANCE", "ADDRESS"], Types::INSTANCE_ADDRESS),
    ("INSTANCE-NAME", &["INSTANCE"], Types::INSTANCE_NAME),
    ("NUMBER", &["PRIMITIVE"], Types::NUMBER),
    ("INTEGER", &["NUMBER"], Types::INTEGER),
    ("FLOAT", &["NUMBER"], Types::FLOAT),
    ("LEXEME", &["PRIMITIVE"], Types::LEXEME),
    ("SYMBOL", &["LEXEME"], Types::SYMBOL),
    ("STRING", &["LEXEME"], Types::STRING),
];

pub fn system_superclasses(name: &str) -> impl Iterator<Item = &'static str> {
    SYSTEM_CLASSES.iter().filter(move |class| class.0 == name).flat_map(|class| class.1).copied()
}

pub fn system_class(name: &str) -> Option<Class> {
    let (name, parents, types) = SYSTEM_CLASSES.iter().find(|(known, ..)| *known == name)?;
    let parents = parents.iter().filter_map(|parent| system_class(parent));
    let superclasses =
        parents.flat_map(|parent| std::iter::once(parent.name).chain(parent.superclasses)).collect();
    let number = crate::language::objects::SYSTEM_CLASSES.iter().position(|known| known == name)?;
    Some(Class { name: (*name).into(), number, superclasses, types: *types })
}

/// The fewest classes that cover `types`, in the order in which CLIPS lists a built-in's. None if that is any value.
pub(super) fn covering(mut types: Types) -> Vec<Class> {
    if Types::VALUE.is_within(types) {
        return Vec::new();
    }
    let specific = SYSTEM_CLASSES.iter().skip_while(|(name, ..)| *name != "MULTIFIELD");
    let needed = specific.filter(|(.., covered)| {
        let is_needed = covered.is_within(types);
        if is_needed {
            types = types.without(*covered);
        }
        is_needed
    });
    needed.filter_map(|(name, ..)| system_class(name)).collect()
}

pub(super) fn restriction_class(checker: &mut Checker, name: Name<'_>) -> Checked<Class> {
    system_class(name.text).or_else(|| class_restriction(checker, name)).ok_or_else(|| {
        let error = Diagnostic::error(name.span, format!("there is no type or class `{}`", name.text))
            .code("GENRCPSR14")
            .hint("use a type such as `INTEGER`, or a class that is defined above");
        let system_names = SYSTEM_CLASSES.iter().map(|(name, ..)| *name);
        explain_unknown(checker, error, &[ConstructKind::Defclass], name.text, system_names).into()
    })
}
