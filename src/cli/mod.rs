//! The command line: one file for each subcommand.

mod agent;
mod check;
mod compare;
mod examples;
mod export;
mod hub;
mod inputs;
mod judge;
mod node;
mod programs;
mod progress;
mod recoveries;
mod report;
mod run;
mod source;
mod summary;
mod sweep;
pub(crate) mod terminal;
mod traffic;
mod trouble;
mod worker;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use clap::{ArgAction, Parser, Subcommand};

use crate::{ErrorKind, Registry, interrupt};

/// Runs robot-swarm protocols, and proves how near the optimum they came.
#[derive(Parser)]
#[command(name = "swarmlet", version, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Log each stage to standard error; twice, each round
    #[arg(short, long, global = true, action = ArgAction::Count, display_order = 100)]
    verbose: u8,
}

const AFTER_HELP: &str = "\
To start:
  swarmlet examples facility
  swarmlet run facility.toml

Exit status: 0 done, 1 not stable or not valid, 2 bad input, 3 a failure while running,
130 interrupted.";

#[derive(Subcommand)]
enum Command {
    /// Run a scenario, and check what the swarm decided
    Run(run::Arguments),
    /// Run each variant of a scenario's protocol, and print them side by side
    Compare(compare::Arguments),
    /// Search for a small scenario that breaks a protocol
    Check(check::Arguments),
    /// Rebuild the report.html of a run's or a sweep's folder
    Report(report::Arguments),
    /// Run every combination of some values with several seeds, and summarize them
    Sweep(sweep::Arguments),
    /// Take the runs that sweeps queue on a NATS server
    Worker(worker::Arguments),
    /// Place gateways, centres or disks before a swarm runs
    Plan(crate::plan::Arguments),
    /// Write a scenario's instance in LP format, for your own solver
    Export(export::Arguments),
    /// Play the world and the radio of a scenario, for agents in other processes
    Hub(hub::Arguments),
    /// Run some of a hub's robots
    Agent(agent::Arguments),
    /// Run one robot, which talks straight to its neighbours over UDP
    Node(node::Arguments),
    /// Check what nodes have decided, from their logs
    Judge(judge::Arguments),
    /// List the built-in scenarios, or write one to the current folder
    Examples(examples::Arguments),
}

/// The exit statuses, which scripts depend on.
pub(crate) enum Status {
    Done = 0,
    Unsolved = 1,
    BadInput = 2,
    Failure = 3,
    Interrupted = interrupt::STATUS as isize,
}

/// The command line of the built-in problems.
pub fn main() -> ExitCode {
    main_with(Registry::new())
}

/// The whole `swarmlet` command line, for everything in `registry`.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     swarmlet::main(swarmlet::Registry::new())
/// }
/// ```
///
/// `--engine tcp` starts this program again as its agents, so call this whatever the arguments are.
pub fn main_with(registry: Registry) -> ExitCode {
    let Arguments { command, verbose } = Arguments::parse();
    terminal::start_logs(verbose);
    interrupt::survive_file_size_limit();
    let outcome = catch_unwind(AssertUnwindSafe(|| match command {
        Command::Run(arguments) => arguments.execute(&registry),
        Command::Compare(arguments) => arguments.execute(&registry),
        Command::Check(arguments) => arguments.execute(&registry),
        Command::Report(arguments) => arguments.execute(),
        Command::Sweep(arguments) => arguments.execute(&registry),
        Command::Worker(arguments) => arguments.execute(&registry),
        Command::Plan(arguments) => arguments.execute(),
        Command::Export(arguments) => arguments.execute(&registry),
        Command::Hub(arguments) => arguments.execute(&registry),
        Command::Agent(arguments) => arguments.execute(&registry),
        Command::Node(arguments) => arguments.execute(&registry),
        Command::Judge(arguments) => arguments.execute(&registry),
        Command::Examples(arguments) => arguments.execute(),
    }));
    // A judge in another program unwinds with its error.
    let outcome = outcome.or_else(|panic| panic.downcast().map(|error| Err(*error)));
    let status = match outcome {
        Ok(Ok(status)) => status,
        Ok(Err(error)) => {
            terminal::complain(&error);
            match error.kind() {
                ErrorKind::BadInput => Status::BadInput,
                _ if interrupt::requested() => Status::Interrupted,
                _ => Status::Failure,
            }
        }
        // The panic has printed its own message.
        Err(_) => Status::Failure,
    };
    ExitCode::from(status as u8)
}
