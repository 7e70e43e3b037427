//! What the hub refuses, and what it keeps to itself.

use std::io::{BufRead, BufReader, Write};
use std::net::{Shutdown, TcpStream};

use serde_json::{Value, json};

use super::{PATIENCE, Running};
use crate::support::{BEACON, MWIS, ROW, Sandbox};

/// A JSON Lines agent that a test steers.
struct Puppet(BufReader<TcpStream>);

impl Puppet {
    fn join(address: &str) -> (Self, Value) {
        let stream = TcpStream::connect(address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        let mut puppet = Self(BufReader::new(stream));
        let answer = puppet.ask(json!({"hello": {"version": 1, "name": "puppet"}}));
        (puppet, answer)
    }

    fn say(&mut self, message: Value) {
        self.0
            .get_mut()
            .write_all(format!("{message}\n").as_bytes())
            .unwrap();
    }

    fn hear(&mut self) -> Value {
        loop {
            let mut line = String::new();
            self.0.read_line(&mut line).unwrap();
            if line.trim() != r#""ping""# {
                return serde_json::from_str(&line).unwrap();
            }
        }
    }

    fn ask(&mut self, message: Value) -> Value {
        self.say(message);
        self.hear()
    }
}

/// A hub of three robots in a row, and a puppet for each, by id: east, mid, west.
fn row_of_puppets(sandbox: &Sandbox) -> (Running, Vec<Puppet>) {
    let (hub, address) = sandbox.hub("--agents 3 --set tcp.timeout_ms=600000");
    let mut puppets: Vec<_> = (0..3).map(|_| Puppet::join(&address)).collect();
    puppets.sort_by_key(|(_, answer)| answer["welcome"]["robots"][0]["profile"]["id"].as_u64());
    (hub, puppets.into_iter().map(|puppet| puppet.0).collect())
}

#[test]
fn an_agent_learns_nothing_beyond_its_robots_range() {
    let sandbox = Sandbox::with_robots(BEACON, ROW);
    let (_hub, mut puppets) = row_of_puppets(&sandbox);
    let east = &mut puppets[0];
    let sight = &east.hear()["work"]["cues"][0]["sight"];
    assert_eq!(sight["near"], json!([[1, 1.0]]));
    assert_eq!(sight["profiles"].as_array().unwrap().len(), 1);
    let seen = east.ask(json!({"look": {"robot": 0, "radius": 100}}));
    assert_eq!(seen, json!({"seen": {"near": [[1, 1.0]], "profiles": []}}));
    for (from, distances) in [
        (1, json!([1.0, null, null])),
        (2, json!([null, null, null])),
    ] {
        let answer = east.ask(json!({"measure": {"robot": 0, "from": from, "to": [0, 2, 99]}}));
        assert_eq!(answer["distances"], distances);
    }
}

#[test]
fn an_agent_that_breaks_a_rule_is_lost() {
    for (message, reason) in [
        (json!({"look": {"robot": 1, "radius": 1}}), "not its own"),
        (
            json!({"measure": {"robot": 2, "from": 1, "to": []}}),
            "not its own",
        ),
        (
            json!({"done": [{"robot": 1, "output": 1}]}),
            "spoke for robot 1",
        ),
        (
            json!({"done": [{"robot": 0, "output": "x"}]}),
            "not of the kind",
        ),
        (
            json!({"done": [{"robot": 0, "output": 0, "message": 1}]}),
            "while it was starting",
        ),
        (json!({"done": []}), "0 reports for 1 cues"),
        (json!({"hello": {}}), "out of turn"),
        (json!({"dance": 1}), "malformed"),
    ] {
        let sandbox = Sandbox::with_robots(BEACON, ROW);
        let (mut hub, mut puppets) = row_of_puppets(&sandbox);
        puppets[0].hear();
        puppets[0].say(message);
        hub.exits(3, reason);
    }
}

#[test]
fn bad_connections_are_closed_with_a_reason_and_leave_the_run_unharmed() {
    let sandbox = Sandbox::with_random_robots(MWIS);
    sandbox.write("token", "open-sesame\n");
    sandbox.write("wrong", "open-barley\n");
    let options = "-vv --agents 2 --token-file token --set tcp.timeout_ms=2000";
    let (mut hub, address) = sandbox.hub(options);
    let mut first = sandbox.agent(&address, "-vv --token-file token");
    hub.logs("has joined");
    for (bytes, reason) in [
        (&b"\xff\xff\xff\xff"[..], "more than 4096 bytes"),
        (&[b'{'; 5000], "more than 4096 bytes"),
        (b"\0\0\0\x09\0\x01", "cut off"),
        (b"\0\0\0\x02\x63\x63", "malformed"),
        (b"\0\0\0\x02\0\x09", "version 9"),
        (b"{\"hello\": \"open-sesame\"}\n", "malformed"),
        (b"{\"hello\": {\"version\": 3}}\n", "version 3"),
        (b"{\"hello\": {\"version\": 1}}\n", "token is wrong"),
        (
            b"{\"hello\": {\"version\": 1, \"token\": \"open-sesame\"}}\n",
            "another format",
        ),
    ] {
        let mut stream = TcpStream::connect(&address).unwrap();
        stream.write_all(bytes).unwrap();
        stream.shutdown(Shutdown::Write).ok();
        let line = hub.logs("closed the connection");
        assert!(line.contains(reason), "{line}");
    }
    sandbox
        .agent(&address, "--token-file wrong")
        .exits(3, "token is wrong");
    let _silent = TcpStream::connect(&address).unwrap();
    hub.logs("silent for 2s");

    let mut second = sandbox.agent(&address, "--token-file token");
    assert_eq!(hub.result(0), sandbox.run("--json").solved());
    assert_eq!([first.ends(), second.ends()], [Some(0); 2]);
    assert!(!hub.log.contains("open-") && !first.log.contains("open-"));
}

#[test]
fn idle_connections_cannot_keep_an_agent_out() {
    let sandbox = Sandbox::with_robots(MWIS, ROW);
    let (mut hub, address) = sandbox.hub("--set tcp.timeout_ms=600000");
    let _idle: Vec<_> = (0..130)
        .map(|_| TcpStream::connect(&address).unwrap())
        .collect();
    hub.logs("too many are waiting");
    sandbox.agent(&address, "").exits(0, "");
    assert_eq!(hub.result(0)["oracle"]["valid"], true);
}

#[test]
fn settings_that_cannot_work_are_refused() {
    let sandbox = Sandbox::with_robots(MWIS, ROW);
    sandbox.write("empty", "\n");
    let hub = "hub swarm.toml --listen 127.0.0.1:0";
    for (arguments, reason) in [
        ("hub swarm.toml --listen 0.0.0.0:0", "needs a token"),
        (&format!("{hub} --agents 4"), "only 3 robots"),
        (&format!("{hub} --token-file empty"), "a token has 1 to"),
        (
            &format!("{hub} --tls-cert empty --tls-key empty"),
            "a private key",
        ),
        ("run swarm.toml --processes 2", "needs --engine tcp"),
        ("run swarm.toml --set tcp.timeout_ms=0", "tcp.timeout_ms"),
        ("agent --connect 7411", "HOST:PORT"),
    ] {
        sandbox.start(arguments).exits(2, reason);
    }
}
