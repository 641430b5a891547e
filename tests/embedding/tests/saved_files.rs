//! What any release has saved must open whole in this one. Never change a file in `saved/`, or what it must give.

use std::path::Path;

use clp_embedding_tests::archive::{DepotCrate, ElsewhereCrate, Engine, Entry, Link};
use clp_runtime::{Result, Value};

/// The values that come back exactly.
fn exact_values() -> Vec<Value> {
    let integers = [0, -7, i64::MAX, i64::MIN];
    let floats =
        [0.0, -0.0, 2.0, -1.25e-7, 1e15, 5e-324, f64::MAX, f64::INFINITY, f64::NEG_INFINITY, f64::NAN];
    let texts = [
        "",
        "plain",
        "größe",
        "two words",
        "say \"hi\"",
        "back\\slash\\",
        "lf\n cr\r crlf\r\n tab\t bell\x07 end\x1a",
        "\u{feff}café € 日本 🦀",
        ") (injected 1",
        "; no comment",
        "12",
        "1e5",
        "?variable",
        "[bracketed]",
        "a&b|c~d<e",
        "<=",
        "=",
        "of",
        "nil",
        "FALSE",
        "inf.0",
    ];
    let texts = texts.map(|text| [Value::string(text), Value::symbol(text), Value::instance_name(text)]);
    [&integers.map(Value::integer)[..], &floats.map(Value::float), texts.as_flattened()].concat()
}

/// What the values that [`save_all`] changes in saving come back as.
fn check_changed_values(fields: &[Value]) {
    let [third, fact, instance, external] = fields else { panic!("{fields:?}") };
    assert_eq!(third, &0.333333333333333.into());
    assert_eq!([fact, instance], [&"<Fact-1>".into(), &Value::instance_name("two words")]);
    assert!(external.to_string().starts_with("\"<Pointer-C-0x"), "{external}");
}

fn file(folder: &Path, name: &str) -> Value {
    folder.join(name).to_string_lossy().as_ref().into()
}

fn save_all(folder: &Path) -> Result<()> {
    let mut engine = Engine::new();
    let fact = engine.assert(DepotCrate { label: "pears".into(), count: 12 })?.into();
    let name = engine.make_instance(Some("two words"), "ENTRY", &[("values", Vec::<Value>::new().into())])?;
    let address = engine.in_depot("instance-address", std::slice::from_ref(&name))?;
    let changed = |instance| [(1.0 / 3.0).into(), Value::clone(&fact), instance, Value::external(1)];

    engine.assert(Link { fact: Some(fact.clone()), instance: None })?;
    engine.assert(ElsewhereCrate { colour: "not visible".into() })?;
    for fields in [&exact_values()[..], &[], &changed(name)] {
        engine.note(fields)?;
    }
    for (value, at) in exact_values().into_iter().zip(0..) {
        engine.assert(Entry { value: value.clone(), values: vec![value.clone(), at.into()] })?;
        engine.make_instance(Some(&format!("entry-{at}")), "ENTRY", &[("value", value)])?;
    }
    engine.make_instance(
        Some("all"),
        "DEPOT::CRATE",
        &[("values", exact_values().into()), ("count", 3.into())],
    )?;
    engine.make_instance(
        Some("MAIN::changed::by-saving"),
        "ENTRY",
        &[("values", changed(address).into())],
    )?;

    engine.in_depot("save-facts", &[file(folder, "facts.txt"), Value::symbol("visible")])?;
    engine.in_depot("save-instances", &[file(folder, "instances.txt"), Value::symbol("visible")])?;
    Ok(())
}

fn check_facts(folder: &Path) -> Result<()> {
    let (mut engine, values) = (Engine::new(), exact_values());
    assert_eq!(engine.in_depot("load-facts", &[file(folder, "facts.txt")])?, 82.into());
    assert_eq!(
        Vec::from_iter(engine.facts::<DepotCrate>()),
        [DepotCrate { label: "pears".into(), count: 12 }]
    );
    assert_eq!(engine.facts::<ElsewhereCrate>().len(), 0);
    let link = Link { fact: Some("<Fact-1>".into()), instance: Some("<Dummy Instance>".into()) };
    assert_eq!(Vec::from_iter(engine.facts::<Link>()), [link]);

    let notes = engine.ordered_facts("note")?;
    assert_eq!([&notes[0][..], &notes[1]], [&values[..], &[]]);
    check_changed_values(&notes[2]);
    let entries = values
        .into_iter()
        .zip(0..)
        .map(|(value, at)| Entry { values: vec![value.clone(), at.into()], value });
    assert_eq!(Vec::from_iter(engine.facts::<Entry>()), Vec::from_iter(entries));
    Ok(())
}

fn check_instances(folder: &Path, function: &str) -> Result<()> {
    let mut engine = Engine::new();
    assert_eq!(engine.in_depot(function, &[file(folder, "instances.txt")])?, 80.into());
    let slot = |instance: &str, slot| engine.slot(&Value::instance_name(instance), slot).cloned();
    assert_eq!(slot("two words", "values")?, Vec::<Value>::new().into());
    for (at, value) in exact_values().into_iter().enumerate() {
        assert_eq!(slot(&format!("entry-{at}"), "value")?, value);
    }
    assert_eq!([slot("all", "values")?, slot("all", "count")?], [exact_values().into(), 3.into()]);
    check_changed_values(&Vec::<Value>::try_from(slot("changed::by-saving", "values")?)?);
    assert_eq!(engine.instances("DEPOT::CRATE")?, [Value::instance_name("all")]);
    Ok(())
}

fn check_all(folder: &Path) -> Result<()> {
    check_facts(folder)?;
    check_instances(folder, "load-instances")?;
    check_instances(folder, "restore-instances")
}

#[test]
fn the_files_of_release_0_1_open_whole() -> Result<()> {
    check_all(&Path::new(env!("CARGO_MANIFEST_DIR")).join("saved/0.1"))
}

#[test]
fn the_files_of_this_release_open_whole() -> Result<()> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("saved");
    std::fs::create_dir_all(&folder).unwrap();
    save_all(&folder)?;
    check_all(&folder)
}

#[test]
fn a_bad_file_of_facts_is_an_error_with_its_line() {
    let path = file(Path::new(env!("CARGO_TARGET_TMPDIR")), "bad-facts.txt");
    for (text, code, line) in [
        ("\x01\x02\x03\x04CLIPS", "FACTFILE1", 1),
        ("(note 1)\n(link (fact \"no address\"))", "CSTRNCHK1", 2),
        ("(note 1)\n\n(note & 2)", "PRNTUTIL2", 3),
    ] {
        std::fs::write(path.as_str().unwrap(), text).unwrap();
        let error = Engine::new().in_depot("bload-facts", std::slice::from_ref(&path)).unwrap_err();
        assert!(
            error.code() == code && error.message().contains(&format!("bad-facts.txt:{line}: ")),
            "{error}"
        );
    }
}
