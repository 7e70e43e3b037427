//! Frames that must not reach the protocol. The test is the network between two nodes.

use std::net::UdpSocket;

use serde_json::Value;

use super::Nodes;
use crate::background::PATIENCE;
use crate::support::{BEACON, ROW, Sandbox};

/// The places of the leader, its follower and the test.
const EAST: usize = 0;
const MID: usize = 1;
const RELAY: usize = 2;

struct Relay {
    nodes: Nodes,
    socket: UdpSocket,
}

impl Relay {
    fn new() -> Self {
        let nodes = Nodes::new(Sandbox::with_robots(BEACON, ROW));
        nodes.sandbox.write("key", "open sesame\n");
        nodes.sandbox.write("other-key", "open barley\n");
        let socket = UdpSocket::bind(nodes.address(RELAY)).unwrap();
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        Self { nodes, socket }
    }

    fn start(&mut self, name: &str, at: usize, options: &[&str]) {
        let mut command = self.nodes.command(name, at, [RELAY]);
        command.env("SWARMLET_TOKEN", "open sesame");
        let command = command.arg("--round-ms=20").args(options);
        self.nodes.start(name, command);
        self.nodes.complains(name, "listens on");
    }

    fn receive(&self) -> (Vec<u8>, usize) {
        let mut buffer = [0; 2048];
        let (length, source) = self.socket.recv_from(&mut buffer).unwrap();
        let at = [EAST, MID].map(|at| self.nodes.address(at));
        let from = at.iter().position(|&at| at == source).unwrap();
        (buffer[..length].into(), from)
    }

    fn send(&self, frame: &[u8], to: usize) {
        self.socket.send_to(frame, self.nodes.address(to)).unwrap();
    }

    /// Throws away what has come so far.
    fn flush(&self) {
        self.socket.set_nonblocking(true).unwrap();
        while self.socket.recv(&mut [0; 2048]).is_ok() {}
        self.socket.set_nonblocking(false).unwrap();
    }

    fn next_from(&self, at: usize) -> Vec<u8> {
        let mut frames = std::iter::repeat_with(|| self.receive());
        frames.find(|frame| frame.1 == at).unwrap().0
    }

    fn follows(&self) -> bool {
        self.nodes.log("mid").last().unwrap()["output"] == "east"
    }

    /// Carries frames both ways until `mid` follows `east`, and returns those of `east`.
    fn connect(&self) -> Vec<Vec<u8>> {
        let mut recorded = Vec::new();
        while recorded.len() < 5 || !self.follows() {
            assert!(recorded.len() < 5000, "the nodes do not hear each other");
            let (frame, from) = self.receive();
            self.send(&frame, EAST + MID - from);
            recorded.extend((from == EAST).then_some(frame));
        }
        recorded
    }

    /// Sends `mid` a frame, and waits until it has had a whole round since.
    fn deliver(&self, frame: &[u8]) {
        self.send(frame, MID);
        self.flush();
        self.next_from(MID);
        self.next_from(MID);
    }

    fn counts_of_mid(&mut self) -> Value {
        self.nodes.stop("TERM").remove("mid").unwrap()
    }
}

#[test]
fn each_bad_frame_is_dropped_and_counted_by_its_cause() {
    let mut relay = Relay::new();
    let mut strangers = Vec::new();
    for option in [
        "--token-file=other-key",
        "--set=seed=2",
        "--set=protocol.range=3",
    ] {
        relay.start("east", EAST, &[option]);
        strangers.push(relay.next_from(EAST));
        relay.nodes.kill("east");
        relay.flush();
    }
    relay.start("mid", MID, &[]);
    relay.start("east", EAST, &["--token-file=key"]);
    let recorded = relay.connect();
    let good = recorded.last().unwrap();
    let changed = |at: usize| {
        let mut frame = good.clone();
        frame[at] ^= 2;
        frame
    };
    let (next_version, moved) = (changed(3), changed(40));
    let cut = &good[..good.len() - 1];
    let own = [good, &next_version, &moved, cut, &[], &[b'x'; 60_000]];
    for frame in own.into_iter().chain(strangers.iter().map(Vec::as_slice)) {
        relay.deliver(frame);
    }
    let counts = relay.counts_of_mid();
    let causes = ["replayed", "forged", "cut_off", "foreign", "unreadable"];
    assert_eq!(causes.map(|cause| &counts[cause]), [1, 2, 2, 4, 0]);
    let errors = relay.nodes.errors("mid");
    assert_eq!(errors.matches("another key").count(), 1, "{errors}");
}

#[test]
fn a_recording_means_nothing_to_a_node_that_has_restarted() {
    let mut relay = Relay::new();
    relay.start("mid", MID, &[]);
    relay.start("east", EAST, &[]);
    let recorded = relay.connect();
    relay.nodes.kill("mid");
    relay.start("mid", MID, &[]);
    recorded.iter().for_each(|frame| relay.deliver(frame));
    let counts = relay.counts_of_mid();
    assert!(!relay.follows());
    assert_eq!(counts["delivered"], 0);
    assert_eq!(counts["unconfirmed"], recorded.len());
}
