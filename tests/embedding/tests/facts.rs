//! The typed API for facts and rules.

use std::sync::mpsc;

use clp_embedding_tests::orders::{Discount, Engine, Line, ResultFact};
use clp_runtime::{Capture, Event, Options, Result, Stopper, Value};

#[test]
fn facts_are_asserted_modified_and_retracted() -> Result<()> {
    let mut engine = Engine::new();
    let line = engine.assert(Line::new(7))?;
    assert_eq!((engine.assert(Line::new(7))?, engine.run()?), (line, 0));
    assert_eq!(engine.modify(line, |line| line.quantity = 8)?, line);
    assert_eq!((engine.run()?, engine.quantity_of(line)?), (1, 8.into()));
    assert_eq!(Vec::from_iter(engine.facts::<Discount>()), [Discount { sku: 7, percent: 16 }]);
    engine.retract(line)?;
    assert_eq!(engine.retract(line).unwrap_err().code(), "PRNTUTIL11");
    Ok(())
}

#[test]
fn an_id_does_not_survive_a_reset() -> Result<()> {
    let mut engine = Engine::new();
    let before = engine.assert(Line::new(1))?;
    engine.reset()?;
    assert_eq!(engine.assert(Line::new(2))?.index(), before.index());
    assert!(engine.fact(before).is_err());
    Ok(())
}

#[test]
fn fields_have_the_types_and_defaults_of_their_slots() -> Result<()> {
    let mut engine = Engine::new();
    let id = engine.assert(ResultFact {
        type_: true,
        amount: 2.into(),
        map: vec![1.into()],
        ..Default::default()
    })?;
    let fact = engine.fact(id)?;
    assert_eq!(
        (fact.id, fact.type_, fact.weight, fact.tags),
        (Some(Value::symbol("gen1")), true, 1.5, vec!["new".into()])
    );
    Ok(())
}

#[test]
fn a_broken_constraint_is_refused_by_the_name_of_its_slot() -> Result<()> {
    let mut engine = Engine::new();
    let line = engine.assert(Line::new(1))?;
    let refusals = [
        ("quantity", engine.assert(Line { quantity: 100, ..Line::new(2) }).unwrap_err()),
        ("tier", engine.modify(line, |line| line.tier = "tin".into()).unwrap_err()),
        ("tags", engine.assert(ResultFact { tags: vec!["a".into(); 3], ..Default::default() }).unwrap_err()),
    ];
    for (slot, error) in refusals {
        assert!(error.code() == "CSTRNCHK1" && error.message().contains(slot), "{error}");
    }
    assert_eq!(Vec::from_iter(engine.facts::<Line>()), [Line::new(1)]);
    Ok(())
}

#[test]
fn a_fact_that_a_rule_has_spoiled_is_reported() -> Result<()> {
    let errors = Capture::new();
    let mut engine = Engine::with_options(Options::new().output("stderr", errors.clone()))?;
    engine.assert_ordered("spoil", &[3.into()])?;
    engine.run()?;
    assert_eq!(engine.facts::<Discount>().len(), 0);
    assert!(errors.take().contains("percent"));
    assert!(engine.fact_ids::<Discount>().all(|id| engine.fact(id).is_err()));
    Ok(())
}

#[test]
fn a_run_ends_at_its_limit_or_when_it_is_stopped() -> Result<()> {
    let stopper = Stopper::new();
    let mut engine = Engine::with_options(Options::new().stopper(stopper.clone()))?;
    engine.assert_ordered("tick", &[0.into()])?;
    assert_eq!(engine.run_at_most(5)?, 5);
    assert_eq!(engine.ordered_facts("tick")?[0][..], [5.into()]);
    engine.set_listener(move |_| stopper.stop());
    assert_eq!(engine.run().unwrap_err().code(), "STOPPED1");
    assert!(engine.assert_ordered("line", &[]).is_err());
    Ok(())
}

#[test]
fn a_listener_hears_of_firings_and_facts() -> Result<()> {
    let (sender, heard) = mpsc::channel();
    let mut engine = Engine::new();
    engine.set_listener(move |event| {
        let line = match event {
            Event::Fired(rule) => format!("{rule}!"),
            Event::Asserted(fact) => {
                format!("+{} {:?}", fact.template(), fact.get::<Discount>().map(|it| it.percent))
            }
            Event::Retracted(fact) => format!("-{}", fact.index()),
            _ => return,
        };
        sender.send(line).unwrap();
    });
    engine.assert(Line { quantity: 6, ..Line::new(1) })?;
    engine.run()?;
    engine.reset()?;
    assert_eq!(Vec::from_iter(heard.try_iter()), ["+line None", "bulk!", "+discount Some(12)", "-1", "-2"]);
    Ok(())
}

#[test]
fn facts_survive_serde_and_missing_fields_get_their_defaults() {
    let line: Line = serde_json::from_str(r#"{"sku": 7, "tier": "gold"}"#).unwrap();
    assert_eq!(serde_json::to_string(&line).unwrap(), r#"{"sku":7,"quantity":1,"tier":"gold","note":""}"#);
    assert!(serde_json::from_str::<Line>("{}").unwrap_err().to_string().contains("sku"));
    assert!(serde_json::from_str::<Line>(r#"{"sku": 7, "teir": "gold"}"#).is_err());
}

#[test]
fn facts_read_their_own_message_pack_and_json() {
    for id in [None, Some(Value::NIL), Some(Value::symbol("a"))] {
        let fact = ResultFact { id, map: vec![Value::NIL, 1.5.into()], ..Default::default() };
        for packed in [rmp_serde::to_vec(&fact), rmp_serde::to_vec_named(&fact)] {
            assert_eq!(rmp_serde::from_slice::<ResultFact>(&packed.unwrap()).unwrap(), fact);
        }
        assert_eq!(serde_json::from_str::<ResultFact>(&serde_json::to_string(&fact).unwrap()).unwrap(), fact);
    }
    assert_eq!(serde_json::from_str::<Line>("[7]").unwrap(), Line::new(7));
    let twice = serde_json::from_str::<Line>(r#"{"sku": 7, "sku": 8}"#).unwrap_err();
    assert!(twice.to_string().contains("duplicate field `sku`"));
}
