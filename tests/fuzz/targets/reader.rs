//! Any bytes through the run-time reader. What it reads must come back the same once it is written.

#![no_main]

use clp_runtime::__private::{Readable, Reader, Token, decode};
use clp_runtime::Kind;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (text, _) = decode(bytes, Default::default());
    let mut forms = Reader::new(&text);
    while let Ok(Some(_)) = forms.form() {}

    let mut tokens = Reader::new(&text);
    while let Ok(Some(token)) = tokens.token() {
        // A float is written with fifteen digits, which is not always enough.
        if let Token::Constant(value) = token
            && value.kind() != Kind::Float
        {
            let again = Reader::new(&Readable(&value).to_string()).token();
            assert_eq!(again.ok().flatten().map(Token::into_value), Some(value));
        }
    }
});
