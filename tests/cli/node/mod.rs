//! `swarmlet node`, and the nodes that its tests start.

mod frames;
mod lifetimes;
mod motes;
mod programs;
mod refusals;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Write;
use std::net::{Ipv4Addr, SocketAddr};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicU8, Ordering};
use std::thread::sleep;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::background::PATIENCE;
use crate::support::{Ran, Sandbox};

/// Neighbours in [`ROW`](crate::support::ROW) hear each other.
const MESH: &str = "name = 'mwis'\n[network]\nrange = 1.0";

/// Nodes on `swarm.toml`. Each appends to `NAME.log` and writes `NAME.err`. Dropping it ends them.
struct Nodes {
    sandbox: Sandbox,
    /// Linux has all of 127/8. With an address to itself, no test takes the port of a node that is down.
    host: Ipv4Addr,
    running: BTreeMap<String, Child>,
}

impl Nodes {
    fn new(sandbox: Sandbox) -> Self {
        static SWARMS: AtomicU8 = AtomicU8::new(1);
        let [.., high, low] = std::process::id().to_be_bytes();
        Self {
            sandbox,
            host: Ipv4Addr::new(127, high, low, SWARMS.fetch_add(1, Ordering::Relaxed)),
            running: BTreeMap::new(),
        }
    }

    fn address(&self, number: usize) -> SocketAddr {
        (self.host, 20_000 + number as u16).into()
    }

    /// A node at one of these addresses, which sends to some others.
    fn command(&self, name: &str, at: usize, peers: impl IntoIterator<Item = usize>) -> Command {
        let peers = Vec::from_iter(peers.into_iter().map(|at| self.address(at).to_string()));
        let mut command = self.sandbox.command(&["node", "swarm.toml", "--id", name]);
        command
            .args(["--listen", &self.address(at).to_string()])
            .args(["--peers", &peers.join(",")])
            .env_remove("SWARMLET_TOKEN")
            .stdin(Stdio::null());
        command
    }

    fn start(&mut self, name: &str, command: &mut Command) {
        let log = self.sandbox.path(&format!("{name}.log"));
        command
            .stdout(File::options().create(true).append(true).open(log).unwrap())
            .stderr(File::create(self.sandbox.path(&format!("{name}.err"))).unwrap());
        let old = self.running.insert(name.into(), command.spawn().unwrap());
        assert!(old.is_none(), "{name} is running");
    }

    /// One node for each name, which all send to all in short rounds.
    fn start_all(&mut self, names: &[&str], options: &[&str]) {
        for (at, name) in names.iter().enumerate() {
            let mut command = self.command(name, at, 0..names.len());
            command.args(["--round-ms", "10"]).args(options);
            self.start(name, command.stdin(Stdio::piped()));
        }
    }

    fn tell(&mut self, name: &str, line: &str) {
        let input = &mut self.running.get_mut(name).unwrap().stdin;
        writeln!(input.as_mut().unwrap(), "{line}").unwrap();
    }

    fn kill(&mut self, name: &str) {
        let mut child = self.running.remove(name).unwrap();
        child.kill().unwrap();
        child.wait().unwrap();
    }

    /// Signals all at once, and returns each one's counts.
    fn stop(&mut self, signal: &str) -> BTreeMap<String, Value> {
        let mut kill = Command::new("sh");
        kill.args(["-c", r#"kill -s "$0" "$@""#, signal]);
        Ran::of(kill.args(self.running.values().map(|child| child.id().to_string()))).exits(0);
        let names = Vec::from_iter(self.running.keys().cloned());
        let counts = names.into_iter().map(|name| {
            let counts = self.ends(&name, 130);
            (name, counts)
        });
        counts.collect()
    }

    /// Waits for a node's end, and returns its counts.
    #[track_caller]
    fn ends(&mut self, name: &str, status: i32) -> Value {
        let (child, since) = (self.running.get_mut(name).unwrap(), Instant::now());
        while child.try_wait().unwrap().is_none() {
            assert!(since.elapsed() < PATIENCE, "{name} does not end");
            sleep(Duration::from_millis(10));
        }
        let ended = self.running.remove(name).unwrap().wait().unwrap();
        let errors = self.errors(name);
        assert_eq!(ended.code(), Some(status), "{errors}");
        let last = errors.lines().rfind(|line| line.starts_with('{'));
        serde_json::from_str::<Value>(last.expect(&errors)).unwrap()["counts"].take()
    }

    fn errors(&self, name: &str) -> String {
        self.sandbox.read(&format!("{name}.err"))
    }

    fn log(&self, name: &str) -> Vec<Value> {
        let text = self.sandbox.read(&format!("{name}.log"));
        text.lines().flat_map(serde_json::from_str).collect()
    }

    /// The judge's result for the logs of these nodes, or `null` if they are empty.
    fn judge<'a>(&self, names: impl IntoIterator<Item = &'a String>) -> Value {
        let mut command = self.sandbox.command(&["judge", "swarm.toml", "--json"]);
        let ran = Ran::of(command.args(names.into_iter().map(|name| format!("{name}.log"))));
        match ran.stderr.contains("the logs hold no decision") {
            true => Value::Null,
            false => serde_json::from_str(&ran.stdout).expect(&ran.stderr),
        }
    }

    /// Waits until the running nodes' decisions are valid, and as wanted.
    #[track_caller]
    fn decide(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        self.rest(Duration::ZERO, PATIENCE, is_wanted)
    }

    /// As [`decide`](Self::decide), and until no log has grown for a while.
    #[track_caller]
    fn rest(
        &mut self,
        quiet: Duration,
        patience: Duration,
        is_wanted: impl Fn(&Value) -> bool,
    ) -> Value {
        let (since, mut result) = (Instant::now(), Value::Null);
        let mut last_growth = (0, since);
        while since.elapsed() < patience {
            sleep(Duration::from_millis(50).max(quiet / 4));
            self.assert_all_run();
            let size = |name| fs::metadata(self.sandbox.path(&format!("{name}.log")));
            let size = self.running.keys().map(|name| size(name).unwrap().len());
            let size = size.sum();
            if size != last_growth.0 {
                last_growth = (size, Instant::now());
            }
            if last_growth.1.elapsed() >= quiet {
                result = self.judge(self.running.keys());
                if result["oracle"]["valid"] == true && is_wanted(&result) {
                    return result;
                }
            }
        }
        panic!("the nodes came no further than {result}");
    }

    #[track_caller]
    fn complains(&mut self, name: &str, words: &str) {
        let since = Instant::now();
        while !self.errors(name).contains(words) {
            assert!(since.elapsed() < PATIENCE, "{}", self.errors(name));
            self.assert_all_run();
            sleep(Duration::from_millis(10));
        }
    }

    #[track_caller]
    fn assert_all_run(&mut self) {
        for (name, child) in &mut self.running {
            if let Some(status) = child.try_wait().unwrap() {
                let errors = self.sandbox.read(&format!("{name}.err"));
                panic!("{name} has ended with {status}:\n{errors}");
            }
        }
    }
}

impl Drop for Nodes {
    fn drop(&mut self) {
        for child in self.running.values_mut() {
            child.kill().ok();
            child.wait().ok();
        }
    }
}
