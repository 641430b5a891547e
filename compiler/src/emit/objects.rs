//! Writes the classes as constant tables.

use clp_front::language::objects::{Facets, SystemMessage};
use clp_front::language::{ConstructKind, Stages};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use crate::emit::{Code, ModuleWriter, constraint, construct, field, list, number, stages, variant};
use clp_front::ir::objects::{Class, ClassId, Definstances, Handler, HandlerBody, Instances, Objects, Slot};
use clp_front::ir::{Construct, Id, ModuleId};

/// The static `MODEL`, if the program has classes or uses the object system.
pub fn model(module: &mut ModuleWriter<'_>) -> Option<TokenStream> {
    let (program, objects) = (module.program, &module.program.objects);
    let is_described = objects.has_user_classes() || objects.written_handlers().next().is_some();
    if !is_described && objects.definstances.is_empty() && !module.features.contains("objects") {
        return None;
    }
    module.features.insert("objects");
    let writer = Writer { module, objects };
    let mut messages: Vec<_> =
        objects.messages.iter().filter_map(|it| Some((&it.name, module.root_name(it.entry?)))).collect();
    messages.sort();
    let mut definstances: Vec<_> = objects.definstances.iter().collect();
    definstances.sort_by_key(|it| it.turn(program));
    let fields = [
        list("classes", objects.classes.entries().map(|(id, class)| writer.class(id, class))),
        list("slots", objects.slots.iter().map(|slot| writer.slot(slot))),
        (objects.shared_slots > 0).then(|| field("shared_slots", number(objects.shared_slots))),
        list("messages", messages.into_iter().map(|(name, function)| quote!((#name, #function)))),
        list("definstances", definstances.into_iter().map(|it| writer.definstances(it))),
    ];
    let fields = fields.into_iter().flatten();
    Some(quote! {
        use rt::model::{
            Access, Class, Definstances, Facets, Handler, HandlerBody, Instances, Model, Role,
            SystemMessage,
        };
        static MODEL: Model = Model { #(#fields,)* ..Model::EMPTY };
    })
}

struct Writer<'m, 'a> {
    module: &'m ModuleWriter<'a>,
    objects: &'a Objects,
}

impl Writer<'_, '_> {
    fn class(&self, id: ClassId, class: &Class) -> TokenStream {
        let (program, objects) = (self.module.program, self.objects);
        let construct = match class.construct {
            Some(defined) => construct(&program.constructs[defined]),
            None => construct(&Construct {
                kind: ConstructKind::Defclass,
                name: class.name.clone(),
                module: ModuleId::default(),
                importers: program.modules.ids().skip(1).collect(),
                stages: Stages::ALL,
                index: id.index(),
                span: Default::default(),
                written: Default::default(),
            }),
        };
        let (intercepts, intercepts_overrides) =
            (objects.intercepts(id).map(system_message), objects.intercepts_overrides(id));
        let switch = |name, is_on: bool| is_on.then(|| field(name, true));
        let fields = [
            Some(field("construct", construct)),
            switch("is_abstract", class.is_abstract),
            switch("is_reactive", class.is_reactive),
            list("superclasses", indices(&class.superclasses)),
            list("subclasses", indices(&class.subclasses)),
            list("precedence", indices(&class.precedence)),
            list("slots", indices(&class.slots)),
            (!class.slots.is_empty()).then(|| field("width", number(objects.width(id)))),
            list("handlers", class.handlers.iter().map(|&handler| self.handler(&objects.handlers[handler]))),
            list("intercepts", intercepts),
            switch("intercepts_overrides", intercepts_overrides),
        ];
        let fields = fields.into_iter().flatten();
        quote!(Class { #(#fields,)* ..Class::PLAIN })
    }

    fn handler(&self, handler: &Handler) -> TokenStream {
        let body = match handler.body {
            HandlerBody::Written(..) => quote!(Written),
            HandlerBody::Get(slot) => with_number("Get", number(slot.index())),
            HandlerBody::Put(slot) => with_number("Put", number(slot.index())),
            HandlerBody::System(message) => {
                let message = system_message(message);
                quote!(System(#message))
            }
        };
        let (message, role, stages) =
            (&self.objects.messages[handler.message].name, variant(handler.role), stages(handler.stages));
        quote!(Handler { message: #message, role: Role::#role, stages: #stages, body: HandlerBody::#body })
    }

    fn slot(&self, slot: &Slot) -> TokenStream {
        let (name, class, place) = (&slot.name, number(slot.class.index()), Code::integer(slot.place.into()));
        let (facets, default) = (facets(slot.facets), self.module.slot_default(&slot.default));
        let (default_owner, constraint) = (number(slot.default_owner.index()), constraint(&slot.constraint));
        let (message, sources) = (slot.override_message(), indices(&slot.sources));
        let is_put_by_accessor = slot.facets.has_putter && message == slot.putter();
        quote! {
            rt::model::Slot {
                name: Value::literal(Kind::Symbol, #name), class: #class, place: #place, facets: #facets,
                default: #default, default_owner: #default_owner, constraint: &#constraint,
                override_message: #message, is_put_by_accessor: #is_put_by_accessor, sources: &[#(#sources),*]
            }
        }
    }

    fn definstances(&self, definstances: &Definstances) -> TokenStream {
        let parts = definstances.parts.iter().map(|part| match part {
            Instances::Written(class, text) => {
                let class = number(class.index());
                quote!(Instances::Written(#class, #text))
            }
            Instances::Computed(function) => {
                let function = self.module.root_name(*function);
                quote!(Instances::Computed(#function))
            }
        });
        let construct = &self.module.program.constructs[definstances.construct];
        let (module, stages, is_active) =
            (number(construct.module.index()), stages(construct.stages), definstances.is_active);
        quote!(Definstances { module: #module, stages: #stages, is_active: #is_active, parts: &[#(#parts),*] })
    }
}

/// Only what differs from the usual is written out.
fn facets(facets: Facets) -> TokenStream {
    let switches = |it: Facets| {
        [
            ("is_multi", it.is_multi),
            ("is_shared", it.is_shared),
            ("is_inherited", it.is_inherited),
            ("is_composite", it.is_composite),
            ("is_reactive", it.is_reactive),
            ("is_public", it.is_public),
            ("has_getter", it.has_getter),
            ("has_putter", it.has_putter),
        ]
    };
    if facets == Facets::DEFAULT {
        return quote!(Facets::DEFAULT);
    }
    let unusual = switches(facets).into_iter().filter(|switch| !switches(Facets::DEFAULT).contains(switch));
    let access = variant(facets.access);
    let access = (facets.access != Facets::DEFAULT.access).then(|| field("access", quote!(Access::#access)));
    let fields = unusual.map(|(name, is_on)| field(name, is_on)).chain(access);
    quote!(Facets { #(#fields,)* ..Facets::DEFAULT })
}

fn system_message(message: SystemMessage) -> TokenStream {
    let message = variant(message);
    quote!(SystemMessage::#message)
}

fn with_number(variant: &str, number: Literal) -> TokenStream {
    let variant = format_ident!("{variant}");
    quote!(#variant(#number))
}

fn indices(ids: &[impl Id]) -> impl Iterator<Item = Literal> {
    ids.iter().map(|id| number(id.index()))
}
