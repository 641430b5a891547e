use std::fs;
use std::io::{BufReader, Cursor};
use std::path::PathBuf;

use super::*;
use crate::Capture;
use crate::core::builtins::{file, input, output};
use crate::testing::Engine;

const CLEAN: &str = "café €5\nend\n";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn ways_to_save() -> [(Vec<u8>, Encoding); 8] {
    [
        (CLEAN.into(), Encoding::Utf8),
        ("\u{feff}café €5\r\nend\r\n".into(), Encoding::Utf8),
        ("café €5\rend\r".into(), Encoding::Utf8),
        ("café €5\r\nend\r\n\x1a".into(), Encoding::Utf8),
        (b"caf\xe9 \x805\nend\n".into(), Encoding::Legacy),
        (utf16("\u{feff}café €5\r\nend\r\n", u16::to_le_bytes), Encoding::Utf16),
        (utf16("\u{feff}café €5\nend\n", u16::to_be_bytes), Encoding::Utf16),
        (utf16(CLEAN, u16::to_le_bytes), Encoding::Utf16),
    ]
}

fn scratch_file(name: &str) -> PathBuf {
    std::env::temp_dir().join(format!("clp-runtime-{}-{name}", std::process::id()))
}

#[test]
fn every_encoding_gives_the_clean_text() {
    for (bytes, encoding) in ways_to_save() {
        assert_eq!(decode(&bytes, Charset::default()), (CLEAN.to_owned(), encoding));
        assert_eq!(encoding::decode_data(&bytes, Charset::default()), CLEAN);
    }
}

#[test]
fn typed_input_is_decoded_however_it_arrives() {
    for (bytes, _) in ways_to_save() {
        for chunk in [4, 5, 100] {
            let cx = &mut Engine::new().cx;
            cx.set_input("stdin", Box::new(BufReader::with_capacity(chunk, Cursor::new(bytes.clone()))));
            let lines = [(); 3].map(|()| input::readline(None, cx).unwrap().to_string());
            assert_eq!(lines, ["\"café €5\"", "\"end\"", "EOF"], "{bytes:?}");
        }
    }
}

#[test]
fn read_drops_the_rest_of_a_typed_line_only() {
    let cx = &mut Engine::new().cx;
    for name in ["t", "feed"] {
        cx.set_input(name, Box::new(&b"a b\n\n c"[..]));
    }
    let mut three = |name| [(); 3].map(|()| input::read(Some(&Value::symbol(name)), cx).unwrap().to_string());
    assert_eq!(three("t"), ["a", "c", "EOF"]);
    assert_eq!(three("feed"), ["a", "b", "c"]);
}

#[test]
fn a_host_adds_names_that_close_leaves_alone() {
    let (mut engine, log) = (Engine::new(), Capture::default());
    engine.cx.set_output("log", Box::new(log.clone()));
    assert!(!file::close(None, &mut engine.cx).unwrap());
    for name in ["log", "wdisplay", "nil", "missing"] {
        output::printout(&Value::symbol(name), &[&Value::string(name)], &mut engine.cx);
    }
    assert_eq!(log.take(), "log");
    assert!(engine.output().starts_with("wdisplay[ROUTER1]"));
}

#[test]
fn one_of_a_hosts_names_can_be_both_read_and_written() {
    let (cx, name, sent) = (&mut Engine::new().cx, Value::symbol("line"), Capture::new());
    cx.set_output("line", Box::new(sent.clone()));
    cx.set_input("line", Box::new(&b"a b"[..]));
    for _ in 0..2 {
        let word = input::read(Some(&name), cx).unwrap();
        output::printout(&name, &[&word], cx);
    }
    assert_eq!(sent.take(), "ab");
}

#[test]
fn a_host_can_deny_files_and_the_shell() {
    let cx = &mut Engine::new().cx;
    cx.deny_files();
    cx.deny_system();
    let path = scratch_file("denied");
    let opened = file::open(path.to_str().unwrap(), &Value::symbol("f"), Some("w"), cx);
    assert_eq!(opened.unwrap_err().code(), "DENIED1");
    assert_eq!(file::system(&[&Value::symbol("exit")], cx).unwrap_err().code(), "DENIED1");
    assert!(!path.exists());
}

#[test]
fn reading_and_writing_share_one_position() {
    let (cx, name, path) = (&mut Engine::new().cx, &Value::symbol("f"), scratch_file("update"));
    fs::write(&path, "one two three").unwrap();
    assert!(file::open(path.to_str().unwrap(), name, Some("r+"), cx).unwrap());
    input::read(Some(name), cx).unwrap();
    output::printout(name, &[&Value::string("-TWO")], cx);
    assert_eq!(file::tell(name, cx).unwrap(), Value::integer(7));
    assert_eq!(input::read(Some(name), cx).unwrap(), Value::symbol("three"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "one-TWO three");
    fs::remove_file(path).unwrap();
}

#[test]
fn a_file_is_replaced_whole_or_not_at_all() {
    let (cx, path) = (&mut Engine::new().cx, scratch_file("saved"));
    let name = path.to_str().unwrap();
    assert!(cx.write_file("save", name, b"old").unwrap() && cx.write_file("save", name, b"new").unwrap());
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    assert!(!cx.write_file("save", name, b"refused").unwrap());
    assert_eq!(cx.read_file("load", name).unwrap().as_deref(), Some("new"));
    fs::remove_file(path).unwrap();
}

#[test]
fn output_that_is_lost_is_reported_once() {
    for name in ["t", "log"] {
        let mut engine = Engine::new();
        engine.cx.set_output(name, Box::new(Cursor::new([0; 2])));
        for text in ["too long", "again"] {
            engine.cx.print_to(&Value::symbol(name), text);
        }
        assert_eq!(engine.output().matches("[WRITE1]").count(), 1, "{name}");
    }
}

#[test]
fn an_engine_can_move_between_threads() {
    let mut engine = Engine::new();
    engine = std::thread::spawn(move || {
        engine.cx.print("there");
        engine
    })
    .join()
    .unwrap();
    assert_eq!(engine.output(), "there");
}

#[test]
fn a_dribble_file_gets_output_errors_and_typed_lines_in_order() {
    let (cx, path) = (&mut Engine::new().cx, scratch_file("dribble"));
    cx.set_input("t", Box::new(&b"Ann\n"[..]));
    cx.print("before ");
    assert!(file::dribble_on(path.to_str().unwrap(), cx).unwrap());
    cx.print("Name? ");
    input::read(None, cx).unwrap();
    cx.print_to(&Value::symbol("stderr"), "no");
    assert!(file::dribble_off(cx));
    cx.print("after");
    assert_eq!(fs::read_to_string(&path).unwrap(), "Name? Ann\nno");
    fs::remove_file(path).unwrap();
}
