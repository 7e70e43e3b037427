//! The `swarmlet` command.

fn main() -> std::process::ExitCode {
    swarmlet::cli::main()
}
