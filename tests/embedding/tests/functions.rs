//! The generated API of a library without a host.

use std::thread;
use std::time::Duration;

use clp_embedding_tests::library::Engine;
use clp_runtime::{Capture, Error, FactId, Frame, Kind, Multifield, Options, Result, Stopper, Value};

#[test]
fn rust_values_go_in_and_come_back() -> Result<()> {
    let mut engine = Engine::new();
    assert_eq!(u8::try_from(engine.next(41)?)?, 42);
    assert_eq!(f64::try_from(engine.next(0.5)?)?, 1.5);
    assert_eq!(engine.echo("text")?.kind(), Kind::String);
    assert_eq!(Vec::<String>::try_from(engine.echo(["a", "b"])?)?, ["a", "b"]);
    assert!(bool::try_from(engine.echo(true)?)?);
    assert_eq!(engine.echo(None::<i64>)?, Value::NIL);
    assert_eq!(u8::try_from(engine.next(255)?).unwrap_err().code(), "CONVERT1");
    Ok(())
}

#[test]
fn wildcards_and_generic_functions_take_a_slice() -> Result<()> {
    let mut engine = Engine::new();
    assert_eq!(engine.label("x", &[1.into(), [2, 3].into()])?.to_string(), "(3 \"x\" 1 2 3)");
    assert_eq!(engine.describe(1)?, Value::symbol("number"));
    assert_eq!(engine.size(&[[1, 2, 3].into()])?, 3.into());
    assert_eq!(engine.size(&[[1, 2, 3].into(), 4.into()])?, 2.into());
    Ok(())
}

#[test]
fn globals_can_be_read_set_and_reset() -> Result<()> {
    let mut engine = Engine::new();
    assert_eq!(engine.global_greeting().as_str(), Some("Hello, world"));
    engine.set_global_calls(0.5);
    assert_eq!(engine.count_call()?, 1.5.into());
    engine.reset()?;
    assert_eq!(engine.global_calls(), &0.into());
    Ok(())
}

#[test]
fn clashing_names_stay_apart_and_can_be_called_by_name() -> Result<()> {
    let mut engine = Engine::new();
    let results = [
        engine.a_b()?,
        engine.call("a_b", &[])?,
        engine.match_()?,
        engine.with_options_()?,
        engine.tax_next(1)?,
    ];
    assert_eq!(Value::from(results).to_string(), "(dash underscore keyword clash tax-1)");
    assert_eq!(engine.call("TAX::next", &[2.into()])?, Value::symbol("tax-2"));
    assert_eq!(engine.call("next", &[2.into()])?, 3.into());
    assert_eq!(engine.call("next", &[]).unwrap_err().code(), "ARGACCES1");
    assert_eq!(engine.call("missing", &[]).unwrap_err().code(), "EXPRNPSR3");
    Ok(())
}

#[test]
fn an_error_has_its_code_and_calls_and_the_engine_goes_on() -> Result<()> {
    let mut engine = Engine::new();
    let error = engine.percent(1, 0).unwrap_err();
    let frames: Vec<_> = error.frames().iter().map(|it| (it.description(), it.file(), it.line())).collect();
    assert_eq!(error.code(), "PRNTUTIL7");
    assert_eq!(
        frames,
        [("deffunction ratio", "rules/library.clp", 13), ("deffunction percent", "rules/library.clp", 14)]
    );
    assert_eq!(engine.quit().unwrap_err().exit_status(), Some(3));
    assert_eq!(engine.percent(1, 4)?, 25.0.into());
    Ok(())
}

#[test]
fn recursion_is_safe_on_an_ordinary_thread() {
    let recurse = || {
        let mut engine = Engine::new();
        (engine.endless(0).unwrap_err().code().to_owned(), engine.depth(100_000).unwrap())
    };
    let outcome = thread::Builder::new().stack_size(2 << 20).spawn(recurse).unwrap().join().unwrap();
    assert_eq!(outcome, ("RECURSION1".to_owned(), 100_000.into()));
}

#[test]
fn engines_run_side_by_side_and_move_between_threads() {
    let work = |mut engine: Engine| {
        thread::spawn(move || {
            (0..100).for_each(|_| drop(engine.count_call()));
            assert_eq!(engine.depth(10_000).unwrap(), 10_000.into());
            engine
        })
    };
    let first_round: Vec<_> = (0..16).map(|_| work(Engine::new())).collect();
    let second_round: Vec<_> = first_round.into_iter().map(|thread| work(thread.join().unwrap())).collect();
    assert!(second_round.into_iter().all(|thread| *thread.join().unwrap().global_calls() == 200.into()));
}

#[test]
fn another_thread_can_stop_a_runaway_call() -> Result<()> {
    let stopper = Stopper::new();
    let mut engine = Engine::with_options(Options::new().stopper(stopper.clone()))?;
    let runaways: [fn(&mut Engine) -> Result<Value>; 3] = [
        Engine::spin,
        |engine| engine.fib(200),
        |engine| engine.spin_by_eval("(while TRUE (try (while TRUE)))"),
    ];
    for runaway in runaways {
        let error = thread::scope(|scope| {
            scope.spawn(|| {
                thread::sleep(Duration::from_millis(20));
                stopper.stop();
            });
            runaway(&mut engine).unwrap_err()
        });
        assert_eq!(error.code(), "STOPPED1");
        stopper.resume();
    }
    assert_eq!(engine.fib(10)?, 55.into());
    Ok(())
}

#[test]
fn the_host_replaces_streams_and_denies_the_outside() -> Result<()> {
    let [out, errors, audit] = [(); 3].map(|()| Capture::new());
    let options = Options::new()
        .output("t", out.clone())
        .output("stderr", errors.clone())
        .output("audit", audit.clone());
    let mut engine = Engine::with_options(options.input("t", "Ada\n".as_bytes()).deny_files().deny_system())?;
    engine.interview()?;
    assert_eq!([out.take(), audit.take(), errors.take()], ["Name? ", "Ada\n", "done"]);
    assert_eq!(engine.peek("Cargo.toml").unwrap_err().code(), "DENIED1");
    assert_eq!(engine.shell().unwrap_err().code(), "DENIED1");
    Ok(())
}

#[test]
fn values_survive_serde() {
    let value =
        Value::from([1.into(), 2.5.into(), "text".into(), Value::symbol("gold"), true.into(), Value::NIL]);
    let json = serde_json::to_string(&value).unwrap();
    assert_eq!(json, r#"[1,2.5,"text",{"symbol":"gold"},true,null]"#);
    assert_eq!(serde_json::from_str::<Value>(&json).unwrap(), value);
    assert!(serde_json::to_string(&Value::external(1)).is_err());
}

// Users rely on these traits, which a private field could take away unnoticed.
const _: () = {
    const fn is_shareable<T: Send + Sync + Unpin + 'static>() {}
    const fn is_sendable<T: Send + Unpin + 'static>() {}
    is_shareable::<(Value, Multifield, Error, Frame, Capture, Stopper, FactId<()>)>();
    is_sendable::<(Engine, Options)>();
};
