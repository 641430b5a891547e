//! Writes the source that an open program carries.

use clp_front::ir::Carried;
use clp_front::syntax::Entry;
use proc_macro2::TokenStream;
use quote::quote;

use super::ModuleWriter;
use super::code::number;
use super::data::{field, list};
use super::text::Text;

impl ModuleWriter<'_> {
    /// Adds the static `SOURCE` to `text`, and gives the program's field that names it.
    pub(super) fn source(&mut self, text: &mut Text) -> TokenStream {
        let Carried { script, paths, takes_undefined } = &self.program.carried;
        let files = self.sources.ids().map(|id| {
            let (name, text) = (&self.sources.file(id).name, &*self.sources.file(id).text);
            quote!((#name, #text))
        });
        let paths = paths.iter().map(|(path, file)| {
            let file = number(file.index());
            quote!((#path, #file))
        });
        let host = &self.program.host_functions;
        let fields = [
            list("files", files),
            Some(field("script", Entry::encode(script))),
            list("paths", paths),
            self.program.is_library.then(|| field("host", quote!(Some(&[#(#host),*])))),
            takes_undefined.then(|| field("takes_undefined", true)),
        ];
        let fields = fields.into_iter().flatten();
        text.items(quote!(static SOURCE: rt::Source = rt::Source { #(#fields,)* ..rt::Source::EMPTY };));
        field("source", quote!(Some(&SOURCE)))
    }
}
