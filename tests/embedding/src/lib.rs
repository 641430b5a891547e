//! Several compiled libraries in one crate.

#![forbid(unsafe_code)]
#![deny(missing_docs)]

/// The program that the manual's examples use.
pub mod pricing {
    clp_runtime::include_clp!("pricing");
}

/// The manual's example of a host function.
pub mod robot {
    clp_runtime::include_clp!("robot");
}

/// Functions of every shape.
pub mod library {
    clp_runtime::include_clp!("library");
}

/// Templates and rules.
pub mod orders {
    clp_runtime::include_clp!("orders");
}

/// Classes and handlers.
pub mod zoo {
    clp_runtime::include_clp!("zoo");
}

/// The constructs of the saved files.
pub mod archive {
    clp_runtime::include_clp!("archive");
}

/// Functions in Gamma.
pub mod meters {
    clp_runtime::include_clp!("meters");
}

/// Functions that call their host.
pub mod hosted {
    clp_runtime::include_clp!("hosted");
}

/// Code to be interrupted.
pub mod fragile {
    clp_runtime::include_clp!("fragile");
}

/// A program that its host changes.
pub mod editable {
    clp_runtime::include_clp!("editable");
}

/// For the benchmarks: the nanoseconds that a step takes, in the best of five rounds.
pub fn nanoseconds(
    steps: u32,
    mut step: impl FnMut(u32) -> clp_runtime::Result<()>,
) -> clp_runtime::Result<f64> {
    let mut best = f64::INFINITY;
    for _ in 0..5 {
        let started = std::time::Instant::now();
        (0..steps).try_for_each(&mut step)?;
        best = best.min(started.elapsed().as_secs_f64() * 1e9 / f64::from(steps));
    }
    Ok(best)
}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/embedding.md")]
struct EmbeddingManual;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/facts.md")]
struct FactsManual;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/objects.md")]
struct ObjectsManual;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/loading.md")]
struct LoadingManual;
