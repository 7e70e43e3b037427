//! Swarmlet's benchmark. `bench/run` builds and starts it.
//! docs/reference/performance.md gives the method.

mod peers;
mod report;
mod scale;

use clap::Parser;

/// That of the `swarmlet` program, for every contestant alike.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Measures Swarmlet, and prints Markdown tables
#[derive(Parser)]
enum Part {
    /// The beacon workload on our engines, krABMaga, plain tokio and a bare loop
    Peers(peers::Options),
    /// Asynchronous rounds, delay, loss, CSMA and TCP, each beside the easy path
    Paths(scale::paths::Options),
    /// Time and memory of the swarmlet binary, up to a million robots
    Scale(scale::Options),
}

fn main() -> anyhow::Result<()> {
    match Part::parse() {
        Part::Peers(options) => peers::compare(&options),
        Part::Paths(options) => scale::paths::measure(&options),
        Part::Scale(options) => scale::measure(&options),
    }
}
