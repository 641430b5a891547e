//! The C binding: a header, and a static and a shared library that export what it declares.
//!
//! What the program names has a prefix of its own after the library's (`call_`, `global_`, `set_global_`, or a
//! capital letter), so no function that is added later can clash with it.

mod exports;
mod header;

use super::binding::{Binding, fixed_files, is_among, needed, renamed};
use crate::emit::description::{Description, Element, Field, Function};

/// The keywords of C and C++, and the lower-case macros of their compilers and standard headers.
const RESERVED: &str = "alignas alignof and and_eq asm assert auto bitand bitor bool break case catch char char16_t \
    char32_t char8_t class co_await co_return co_yield compl complex concept const const_cast consteval constexpr \
    constinit continue decltype default delete do double dynamic_cast else enum errno explicit export extern false far \
    float for friend goto i386 if imaginary inline int int64_t interface linux long mutable namespace near new noexcept \
    noreturn not not_eq nullptr operator or or_eq private protected public register reinterpret_cast requires restrict \
    return short signed size_t sizeof small static static_assert static_cast stderr stdin stdout struct switch \
    template this thread_local throw true try typedef typeid typename typeof typeof_unqual uint64_t union unix unsigned \
    using virtual void volatile wchar_t while xor xor_eq";

pub fn binding(prefix: &str, api: &Description) -> Binding {
    let fixed = fixed_files!("c": "engine.rs", "facts.rs", "instances.rs", "status.rs", "values.rs");
    let mut files = vec![
        (format!("include/{prefix}.h").into(), header::write(prefix, api)),
        ("src/c/mod.rs".into(), exports::write(prefix, api)),
    ];
    files.extend(needed(&fixed_files!(".": "shared.rs"), "src/c", api));
    files.extend(needed(&fixed, "src/c", api));
    Binding {
        files,
        library_table: &[r#"crate-type = ["lib", "staticlib", "cdylib"]"#],
        modules: &["#[rustfmt::skip]", "mod c;"],
        usage: format!(
            "
## C and C++

`include/{prefix}.h` documents the API. `cargo build --release` writes a static and a shared library to `target/release`.

    cc main.c -I include target/release/lib{prefix}.a -lpthread -ldl -lm
"
        ),
        ..Binding::default()
    }
}

/// For fields and parameters, which must not hide a type of the header either.
fn member_names<'n>(names: impl Iterator<Item = &'n String> + Clone, prefix: &str, own: &str) -> Vec<String> {
    let is_ours = |name: &str| name.strip_prefix(prefix).is_some_and(|rest| rest.starts_with('_'));
    renamed(names, |name| is_among(name, RESERVED) || is_among(name, own) || is_ours(name), "_")
}

/// Whether the arguments after the required ones come in an array.
fn takes_array(function: &Function) -> bool {
    function.rest.is_some() || !function.optional.is_empty()
}

/// A field is a value unless a plain C type holds all that it can be.
#[derive(Clone, Copy, PartialEq)]
enum FieldType {
    Integer,
    Float,
    Boolean,
    Text,
    Value,
}

impl FieldType {
    fn of(field: &Field) -> Self {
        match field.element {
            _ if field.is_multi || field.is_computed() => Self::Value,
            Element::Integer => Self::Integer,
            Element::Float => Self::Float,
            Element::Boolean => Self::Boolean,
            Element::Symbol | Element::String => Self::Text,
            Element::Number | Element::Any => Self::Value,
        }
    }
}
