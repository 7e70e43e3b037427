//! Standard output and standard error. All that the commands print passes through here.

use std::io::{self, BufWriter, IsTerminal, Write};

use tracing::Level;
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::prelude::*;

use crate::text::printable;
use crate::{Error, Result};

/// Prints a result.
pub fn print(text: &str) -> Result<()> {
    printed(write_lines(io::stdout().lock(), text))
}

/// Judges a write to standard output. A reader that has seen enough and closed the pipe is no error.
pub fn printed(outcome: io::Result<()>) -> Result<()> {
    match outcome {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(Error::failure(format!(
            "cannot write to standard output: {cause}"
        ))),
        _ => Ok(()),
    }
}

/// What this program is called, which is not `swarmlet` if it has problems of its own.
pub fn program() -> String {
    let path = std::env::current_exe().unwrap_or("swarmlet".into());
    path.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into()
}

/// Answers a first Ctrl-C, where the results so far are still to come.
pub fn stopping() {
    note("Stopping. Press Ctrl-C again to quit without results.");
}

pub fn complain(error: &Error) {
    note(&format!("error: {error}"));
}

/// Prints to standard error. If that fails, there is nobody left to tell.
pub fn note(text: &str) {
    write_lines(io::stderr().lock(), text).ok();
}

fn write_lines(out: impl Write, text: &str) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    for line in text.lines() {
        writeln!(out, "{}", printable(line))?;
    }
    out.flush()
}

pub fn start_logs(verbosity: u8) {
    let level = match verbosity {
        0 => Level::WARN,
        1 => Level::INFO,
        2 => Level::DEBUG,
        _ => Level::TRACE,
    };
    let logs = tracing_subscriber::fmt()
        .with_max_level(level)
        .with_writer(io::stderr)
        .with_timer(tracing_subscriber::fmt::time::uptime())
        .with_target(false)
        .log_internal_errors(false);
    // The NATS client logs what it sends, and that includes credentials.
    let ours = Targets::new()
        .with_default(level)
        .with_target("async_nats", LevelFilter::OFF);
    if io::stderr().is_terminal() {
        logs.finish().with(ours).init();
    } else {
        logs.with_ansi(false).finish().with(ours).init();
    }
}
