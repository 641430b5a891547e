//! Writes the key and the tests of a join as code, for rustc to fold into a copy of the matcher's steps.

use clp_front::language::patterns::Place;
use clp_front::plan::Test;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::names::{Holder, NetworkNames};
use super::test::TestWriter;
use crate::emit::text::{Text, documentation};
use crate::emit::{ModuleWriter, number};
use crate::optimise::Instance;

/// Adds its type to `text`, and gives its row of the table of instances.
pub(super) fn write<'a>(
    module: &ModuleWriter<'a>,
    names: &NetworkNames<'a>,
    instance: &Instance,
    text: &mut Text,
) -> TokenStream {
    let plan = &module.optimised.rules.plan;
    let (join, line) = (&plan.network.joins[instance.joins[0] as usize], plan.line(instance.joins[0]));
    let (position, rule) = (line.len() as u8 - 1, names.rule_name(join.rule));
    let name = names.new_type(&format!("{rule} join {}", line.len()));
    let method = || Method {
        writer: TestWriter::new(module, names),
        module,
        line: &line,
        outer: quote!(),
        own: quote!(),
    };

    let key = (!join.key.is_empty()).then(|| {
        let mut method = method();
        join.key.iter().for_each(|&place| method.read(place));
        let (reads, values) = (&method.outer, join.key.iter().map(|place| method.writer.variable(place)));
        quote!(#[inline(always)] fn key(matched: Match<'_>) -> Hash { #reads Hash::of([#(#values),*]) })
    });
    let fact_key =
        join.kind.right_input().map_or(&[][..], |memory| &plan.network.memories[memory as usize].key);
    let same = |(&part, &earlier)| Test::Same(true, Place { position, part }, earlier);
    let key_tests: Vec<_> = fact_key.iter().zip(&join.key).map(same).collect();
    let accepts = (!join.tests.is_empty() || !key_tests.is_empty()).then(|| {
        let mut method = method();
        let verdict = method.verdict(&join.tests, &key_tests);
        let Method { outer, own, .. } = method;
        quote! {
            #[inline(always)]
            fn accepts(matched: Match<'_>) -> impl Fn(Matched<'_>) -> Option<bool> {
                #outer
                #[inline(always)]
                move |fact| { #own #verdict }
            }
        }
    });
    let passes = (!join.after.is_empty()).then(|| {
        let mut method = method();
        let (verdict, reads) = (method.verdict(&join.after, &[]), method.outer);
        quote!(fn passes(matched: Match<'_>) -> Option<bool> { #reads #verdict })
    });

    let others = if instance.joins.len() > 1 { ", and all like it" } else { "" };
    let (docs, position) =
        (documentation(&format!("Element {} of {rule}{others}.", line.len())), number(position));
    text.items(quote! {
        #docs
        struct #name;
        impl Instance for #name { const POSITION: u8 = #position; #key #accepts #passes }
    });
    let steps = format_ident!("{}", format!("{:?}", instance.steps).to_lowercase());
    let joins = instance.joins.iter().map(|&join| names.join(join));
    quote!((Steps::#steps::<#name>(), &[#(#joins),*]))
}

/// One method of an instance.
struct Method<'w, 'a> {
    writer: TestWriter<'w, 'a>,
    module: &'w ModuleWriter<'a>,
    /// The joins that fill each position, up to its own.
    line: &'w [u32],
    /// The statements that read the match in hand, and those that read the fact that may join it.
    outer: TokenStream,
    own: TokenStream,
}

impl Method<'_, '_> {
    fn read(&mut self, place: Place) {
        let plan = &self.module.optimised.rules.plan;
        let (words, position) =
            (plan.place_name(self.module.program, self.line, place), number(place.position));
        let (slots, reads) = match usize::from(place.position) + 1 == self.line.len() {
            true => (quote!(fact), &mut self.own),
            false => (quote!(matched.at(#position)), &mut self.outer),
        };
        let holder = Holder {
            template: plan.template_at(self.line, place.position),
            parts: quote!(#slots.parts()),
            slots,
        };
        reads.extend(self.writer.bind(place, &words, &holder));
    }

    /// The hash has ruled out nearly every other key, so `key_tests` come last.
    fn verdict(&mut self, tests: &[Test], key_tests: &[Test]) -> TokenStream {
        for tests in [self.module.optimised.pure_prefix(tests), key_tests] {
            Test::each_place(tests, &mut |place| self.read(place));
        }
        self.writer.verdict(tests, key_tests)
    }
}
