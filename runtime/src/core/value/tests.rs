use std::hash::{BuildHasher, RandomState};

use super::*;

fn integers(range: std::ops::Range<i64>) -> Multifield {
    range.collect()
}

#[test]
fn a_value_and_its_result_are_two_words() {
    assert_eq!(size_of::<Value>(), 16);
    assert_eq!(size_of::<crate::Result<Value>>(), 16);
}

#[test]
fn text_is_equal_however_it_was_made() {
    const ALPHABET: &str = "abcdefghijklmnopqrstuvwxyzäabcdefghijklmnopqrstuvwxyz";
    let hasher = RandomState::new();
    for (end, _) in ALPHABET.char_indices() {
        let text = &ALPHABET[..end];
        let mut built = Value::string("");
        text.chars().for_each(|c| built.push_str(c.encode_utf8(&mut [0; 4])));
        for value in [Value::string(text), built] {
            let literal = Value::literal(Kind::String, text);
            assert_eq!((value.text(), value.is_ascii()), (text, text.is_ascii()));
            assert_eq!(value, literal);
            assert_eq!(hasher.hash_one(&value), hasher.hash_one(&literal));
            assert_ne!(value, Value::symbol(text));
        }
    }
}

#[test]
fn appending_leaves_other_owners_alone() {
    let mut text = Value::string("a string that is too long to be inline");
    text.push_str("!");
    let before = text.clone();
    text.push_str("?");
    assert!(before.text().ends_with("inline!") && text.text().ends_with("inline!?"));

    let short = integers(0..3).with(Value::integer(3));
    let long = short.clone().with(Value::integer(4));
    assert_eq!((short, long), (integers(0..4), integers(0..5)));
}

#[test]
fn a_slice_shares_storage_until_it_is_changed() {
    let all = integers(0..5);
    let mut middle = all.clone().narrow(1..3);
    assert_eq!(middle.as_ptr(), all[1..].as_ptr());
    middle.make_mut()[0] = Value::NIL;
    assert_eq!(middle.with(Value::TRUE).to_string(), "(nil 2 TRUE)");
    assert_eq!(all.narrow(0..2).with(Value::integer(2)), integers(0..3));
}

#[test]
fn prepending_reuses_the_room_in_front() {
    let stack = (0..100).fold(Multifield::new(), |stack, n| Multifield::prepend([Value::integer(n)], stack));
    assert!(stack.iter().rev().eq(&integers(0..100)));
    let (start, kept) = (stack.as_ptr(), Multifield::prepend([Value::NIL], stack.clone().narrow(1..100)));
    let replaced = Multifield::prepend([Value::TRUE], stack.narrow(1..100));
    assert_eq!((replaced.as_ptr(), &replaced[0], &kept[0]), (start, &Value::TRUE, &Value::NIL));
}

#[test]
fn a_clone_outlives_what_it_borrowed() {
    let owned = {
        let fields = [Value::string("a string that lives on the heap"), Value::integer(1)];
        Multifield::clone(&Borrowed::new(&fields))
    };
    assert_eq!(owned.to_string(), "(\"a string that lives on the heap\" 1)");
}

#[test]
fn floats_print_as_in_clips() {
    let cases = [
        (0.0, "0.0"),
        (-2.5, "-2.5"),
        (100.0, "100.0"),
        (0.0001, "0.0001"),
        (0.00001, "1e-05"),
        (1e15, "1e+15"),
        (1.0 / 3.0, "0.333333333333333"),
        (f64::NEG_INFINITY, "-inf.0"),
    ];
    for (float, text) in cases {
        assert_eq!(Value::float(float).to_string(), text);
    }
}
