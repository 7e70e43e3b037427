//! Processes that run beside a test.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread::{JoinHandle, spawn};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::support::Sandbox;

/// Only a test that fails waits this long.
pub const PATIENCE: Duration = Duration::from_secs(120);

/// A process in the background. Dropping it ends it.
pub struct Running {
    pub child: Child,
    lines: Receiver<String>,
    pub log: String,
    stdout: Option<JoinHandle<String>>,
}

impl Running {
    pub fn start(command: &mut Command) -> Self {
        let command = command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (mut stdout, stderr) = (child.stdout.take().unwrap(), child.stderr.take().unwrap());
        let (sender, lines) = channel();
        spawn(move || {
            BufReader::new(stderr)
                .lines()
                .try_for_each(|l| sender.send(l.unwrap()))
        });
        let stdout = spawn(move || {
            let mut text = String::new();
            stdout.read_to_string(&mut text).unwrap();
            text
        });
        Self {
            child,
            lines,
            log: String::new(),
            stdout: Some(stdout),
        }
    }

    /// The next line of the log, or `None` once nobody can write to it any more.
    #[track_caller]
    fn line(&mut self, since: Instant) -> Option<String> {
        assert!(since.elapsed() < PATIENCE, "no end to:\n{}", self.log);
        match self.lines.recv_timeout(PATIENCE) {
            Ok(line) => {
                self.log += &format!("{line}\n");
                Some(line)
            }
            Err(RecvTimeoutError::Disconnected) => None,
            Err(RecvTimeoutError::Timeout) => panic!("silence after:\n{}", self.log),
        }
    }

    /// Waits for the next line with these words.
    #[track_caller]
    pub fn logs(&mut self, words: &str) -> String {
        let since = Instant::now();
        while let Some(line) = self.line(since) {
            if line.contains(words) {
                return line;
            }
        }
        panic!("{words:?} did not come in:\n{}", self.log)
    }

    /// Waits for the end. Children inherit the log, so it closes only when none is left.
    #[track_caller]
    pub fn ends(&mut self) -> Option<i32> {
        let since = Instant::now();
        while self.line(since).is_some() {}
        self.child.wait().unwrap().code()
    }

    #[track_caller]
    pub fn exits(&mut self, status: i32, words: &str) {
        assert_eq!(self.ends(), Some(status), "{}", self.log);
        assert!(
            self.log.contains(words),
            "{words:?} is not in:\n{}",
            self.log
        );
    }

    #[track_caller]
    pub fn result(&mut self, status: i32) -> Value {
        self.exits(status, "");
        serde_json::from_str(&self.stdout.take().unwrap().join().unwrap()).unwrap()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

impl Sandbox {
    /// Starts `swarmlet` with arguments that spaces separate.
    pub fn start(&self, arguments: &str) -> Running {
        let arguments: Vec<_> = arguments.split_whitespace().collect();
        Running::start(self.command(&arguments).env_remove("SWARMLET_TOKEN"))
    }
}

#[cfg(unix)]
pub fn signal(name: &str, pid: impl ToString) {
    let arguments = ["-c", r#"kill -s "$0" "$1""#, name, &pid.to_string()];
    assert!(
        Command::new("sh")
            .args(arguments)
            .status()
            .unwrap()
            .success()
    );
}
