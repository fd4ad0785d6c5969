//! What the tests of all layers share: made-up inputs, and the fuzzer.

mod fuzz;
pub mod mutate;
pub mod planted;
pub mod sketch;

/// Settings for a property test that runs the same `cases` every time.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(2017);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
