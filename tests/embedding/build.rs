use clp_to_rust::{compile, Config, Error};

fn main() -> Result<(), Error> {
    compile("rules/pricing.clp")?;
    compile("rules/library.clp")?;
    compile("rules/orders.clp")?;
    compile("rules/zoo.clp")?;
    compile("rules/archive.clp")?;
    Config::new().file("rules/editable.clp").editable().compile("editable")?;
    Config::new().file("rules/meters.g").host_undefined().compile("meters")?;
    Config::new().file("rules/robot.clp").host_function("distance").compile("robot")?;
    Config::new().file("rules/fragile.clp").host_undefined().compile("fragile")?;
    Config::new().file("rules/hosted.clp").host_undefined().compile("hosted")
}
