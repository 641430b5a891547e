//! Each script in `examples/scripts` prints its `.out` file, which is what CLIPS prints.

use std::fs;

use clp_tests::scratch;

#[test]
fn scripts_print_what_clips_does() {
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/scripts")).unwrap();
    let paths = folder.map(|entry| entry.unwrap().path());
    let scripts = Vec::from_iter(paths.filter(|path| path.extension().is_some_and(|it| it == "clp")));
    assert!(!scripts.is_empty());
    for script in scripts {
        let outcome = scratch!().run(&["run", "--debug", &script.display().to_string()]);
        let expected = fs::read_to_string(script.with_extension("out")).unwrap();
        assert_eq!(
            (outcome.status, &*outcome.stderr, outcome.stdout),
            (Some(0), "", expected),
            "{}",
            script.display()
        );
    }
}
