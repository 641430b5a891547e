//! Asking about modules, defglobals and deffunctions.

use crate::catalogue::not_found;
use crate::context::Context;
use crate::program::{ConstructKind, Global};
use crate::{Multifield, Value};

pub fn get_current_module(cx: &mut Context) -> Value {
    Value::symbol(cx.module_name(cx.module))
}

pub fn set_current_module(name: &str, cx: &mut Context) -> Value {
    let old = get_current_module(cx);
    match cx.find_module(name) {
        Some(module) => cx.module = module,
        None => cx.report(&not_found("defmodule", name)),
    }
    old
}

pub fn get_defmodule_list(cx: &mut Context) -> Multifield {
    cx.modules().map(|module| Value::symbol(cx.module_name(module))).collect()
}

pub fn list_defmodules(cx: &mut Context) {
    let names = get_defmodule_list(cx);
    names.iter().for_each(|name| cx.print_fmt(format_args!("{name}\n")));
    cx.print_tally(names.len(), "defmodule", "defmodules");
}

pub fn show_defglobals(module: Option<&str>, cx: &mut Context) {
    if let Some(scope) = cx.scope("show-defglobals", module) {
        cx.print_constructs(ConstructKind::Defglobal, scope, &|cx, global| {
            vec![format!("?*{}* = {}", global.name, cx.global(Global(global.index)))]
        });
    }
}

/// The three functions that every kind of construct has.
macro_rules! listings {
    ($($kind:ident: $list:ident, $get_list:ident, $module:ident;)*) => {$(
        pub fn $list(module: Option<&str>, cx: &mut Context) {
            cx.list_constructs(ConstructKind::$kind, module);
        }

        pub fn $get_list(module: Option<&str>, cx: &mut Context) -> Multifield {
            cx.construct_list(ConstructKind::$kind, module)
        }

        pub fn $module(name: &str, cx: &mut Context) -> Value {
            cx.construct_module(ConstructKind::$kind, name)
        }
    )*};
}
pub(crate) use listings;

listings! {
    Defglobal: list_defglobals, get_defglobal_list, defglobal_module;
    Deffunction: list_deffunctions, get_deffunction_list, deffunction_module;
    Defgeneric: list_defgenerics, get_defgeneric_list, defgeneric_module;
}
