//! A problem of your own: robots pair up until no two single ones are in range.
//!
//! ```sh
//! cargo run --example matching -- run examples/matching/scenario.toml
//! ```

mod problem;
mod protocol;

use std::process::ExitCode;

use swarmlet::Registry;

fn main() -> ExitCode {
    swarmlet::main(Registry::new().with(problem::variants()))
}
