//! After a panic, a stop or a value that grows too large, an engine is right, or refuses until it is reset.

use std::panic::{catch_unwind, AssertUnwindSafe};
use std::sync::LazyLock;

use clp_embedding_tests::fragile::{Caller, Engine, Host};
use clp_runtime::{Options, Result, Stopper, Value};

/// What the host function does.
struct Outside(fn(&mut Caller<'_, Self>) -> Result<Value>);

impl Host for Outside {
    fn outside(engine: &mut Caller<'_, Self>, _: &[Value]) -> Result<Value> {
        (engine.host().0)(engine)
    }
}

fn panicking() -> Engine<Outside> {
    Engine::new(Outside(|_| panic!("the host's own words")))
}

fn panics<T>(call: impl FnOnce() -> T) -> bool {
    catch_unwind(AssertUnwindSafe(call))
        .is_err_and(|panic| panic.downcast_ref() == Some(&"the host's own words"))
}

#[test]
fn a_host_functions_panic_reaches_the_host_and_rules_still_run() -> Result<()> {
    let mut engine = panicking();
    assert!(panics(|| engine.guarded()));
    engine.assert_ordered("go", &[])?;
    assert!(panics(|| engine.run()));
    engine.assert_ordered("item", &[1.into()])?;
    assert_eq!(engine.run()?, 1);
    Ok(())
}

#[test]
fn recursion_is_still_bounded_after_a_panic_deep_inside_it() {
    let mut engine = Engine::new(Outside(|engine| {
        engine.host_mut().0 = |_| panic!("the host's own words");
        assert!(panics(|| engine.dive(200_000)));
        engine.endless(0)
    }));
    assert_eq!(engine.dive(0).unwrap_err().code(), "RECURSION1");
}

#[test]
fn a_host_function_can_call_back_from_another_thread() {
    let mut engine = Engine::new(Outside(|engine| {
        std::thread::scope(|scope| scope.spawn(|| engine.endless(0)).join().unwrap())
    }));
    for depth in [0, 200_000] {
        assert_eq!(engine.dive(depth).unwrap_err().code(), "RECURSION1");
    }
}

#[test]
fn after_a_listeners_panic_the_engine_refuses_until_it_is_reset() -> Result<()> {
    let (mut engine, mut heard) = (panicking(), 0);
    engine.set_listener(move |_| {
        heard += 1;
        assert!(heard != 2, "the host's own words");
    });
    engine.assert_ordered("item", &[1.into()])?;
    assert!(panics(|| engine.run()));
    assert_eq!(engine.run().unwrap_err().code(), "INTERRUPTED1");
    engine.reset()?;
    engine.assert_ordered("item", &[1.into()])?;
    assert_eq!(engine.run()?, 1);
    Ok(())
}

#[test]
fn a_text_that_would_be_too_long_is_an_error() -> Result<()> {
    let mut engine = panicking();
    assert_eq!(engine.widen("x".repeat(70_000)).unwrap_err().code(), "LIMIT1");
    assert_eq!(engine.widen("xx")?, 4.into());
    engine.set_global_text("x".repeat(70_000));
    assert_eq!(engine.widen_global().unwrap_err().code(), "LIMIT1");
    assert_eq!(engine.widen_global().unwrap_err().code(), "INTERRUPTED1");
    engine.reset()?;
    assert_eq!(engine.widen_global()?, "x".into());
    Ok(())
}

#[test]
fn working_memory_keeps_to_the_hosts_limit() -> Result<()> {
    let mut engine = Engine::with_options(Outside(|_| Ok(Value::NIL)), Options::new().memory_limit(1 << 20))?;
    for _ in 0..2 {
        let mut outcomes = (0..100_000_i64).map(|at| (at, engine.assert_ordered("item", &[at.into()])));
        let (count, error) = outcomes.find_map(|(at, outcome)| Some((at, outcome.err()?))).unwrap();
        assert_eq!(error.code(), "LIMIT1");
        assert!((2_000..20_000).contains(&count), "{count}");
        assert_eq!(engine.run()?, count as u64);
        engine.reset()?;
    }
    Ok(())
}

#[test]
fn a_stop_in_a_test_is_not_taken_for_a_failed_match() -> Result<()> {
    static STOPPER: LazyLock<Stopper> = LazyLock::new(Stopper::new);
    let stopping = Outside(|_| {
        STOPPER.stop();
        Ok(Value::TRUE)
    });
    let mut engine = Engine::with_options(stopping, Options::new().stopper(STOPPER.clone()))?;
    engine.assert_ordered("check", &[])?;
    assert_eq!(engine.assert_ordered("amount", &[5.into()]).unwrap_err().code(), "STOPPED1");
    STOPPER.resume();
    assert_eq!(engine.run().unwrap_err().code(), "INTERRUPTED1");
    engine.reset()?;
    engine.assert_ordered("check", &[])?;
    assert_eq!(engine.run()?, 1);
    Ok(())
}
