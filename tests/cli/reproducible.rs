//! Scenario and seed fix the result.

use crate::support::{BEACON, FACILITY, MWIS, Sandbox, TREASURE};

#[test]
fn engine_threads_and_process_change_nothing() {
    for protocol in [FACILITY, MWIS, TREASURE, BEACON] {
        let sandbox = Sandbox::with_random_robots(protocol);
        for mode in ["sync", "async"] {
            let run = |placement: &str| {
                let options = format!("--json --set schedule.mode={mode} --set oracle.bound=false");
                sandbox.run(&format!("{options} {placement}")).solved()
            };
            let first = run("--engine batch --threads 1");
            for placement in ["--engine batch --threads 8", "--threads 1", "--threads 8"] {
                assert_eq!(run(placement), first, "{protocol} {mode} {placement}");
            }
        }
    }
}

#[test]
fn another_seed_gives_another_digest() {
    let sandbox = Sandbox::with_random_robots(BEACON);
    let digest =
        |seed: u64| sandbox.run(&format!("--json --set seed={seed}")).solved()["digest"].take();
    assert_ne!(digest(1), digest(2));
}
