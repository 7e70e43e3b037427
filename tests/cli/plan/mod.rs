//! `swarmlet plan`.

mod centres;
mod cover;
mod gateways;

use crate::support::{Ran, Sandbox};

/// Runs `swarmlet plan` with arguments that spaces separate.
fn plan(sandbox: &Sandbox, arguments: &str) -> Ran {
    Ran::of(
        sandbox
            .command(&["plan"])
            .args(arguments.split_whitespace()),
    )
}

#[test]
fn a_plan_needs_a_planner() {
    plan(&Sandbox::new(), "nothing").refuses(&["nothing"]);
}
