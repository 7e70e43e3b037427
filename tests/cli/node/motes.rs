//! The 54 motes of the Intel Berkeley lab, each a process.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::Nodes;
use crate::support::{Ran, Sandbox, project};

const MOTES: usize = 54;
const RANGE: f64 = 10.0;
const MWIS: &str = "protocol.name = 'mwis'\nrobots.weight = { uniform = [20, 100] }";
const FACILITY: &str = "protocol.name = 'facility'\nrobots.cost = 20";
const ROUND: &str = "--round-ms=40";
const LOSS_PERCENT: u32 = 20;
/// Several leases, so that a swarm which still has to notice something does not pass for settled.
const QUIET: Duration = Duration::from_secs(5);
const PATIENCE: Duration = Duration::from_secs(400);

fn motes(problem: &str) -> Nodes {
    let (sandbox, file) = (
        Sandbox::new(),
        project("../shared/data/positions/mote_locs.txt"),
    );
    let scenario = format!("robots.file = {file:?}\nnetwork.range = {RANGE}\n{problem}");
    sandbox.write("swarm.toml", &scenario);
    Nodes::new(sandbox)
}

/// How far a result is from the oracle's bound, as a share of it.
fn gap(result: &Value) -> f64 {
    (result["oracle"]["ratio"].as_f64().unwrap() - 1.0).abs()
}

/// The widest gap that the same instance ends with in simulation, on radios that lose more or less.
fn simulated_gap(sandbox: &Sandbox, faults: &str) -> f64 {
    let scenario = format!("{}\nfaults = [{faults}]", sandbox.read("swarm.toml"));
    sandbox.write("simulated.toml", &scenario);
    let run = |percent: u32| {
        let loss = f64::from(percent) / 100.0;
        let options = format!("--json --engine batch --set network.loss={loss}");
        gap(&sandbox
            .run_file("simulated.toml".as_ref(), &options)
            .solved())
    };
    (1..=30).map(run).fold(0.0, f64::max)
}

/// Starts all, kills every third and starts those again.
fn settle_and_recover(nodes: &mut Nodes, command: impl Fn(&Nodes, usize) -> Command) {
    let start = |nodes: &mut Nodes, mote: usize| {
        nodes.start(&mote.to_string(), command(nodes, mote).arg(ROUND));
    };
    let third = Vec::from_iter((3..=MOTES).step_by(3));
    let names = json!(Vec::from_iter(third.iter().map(usize::to_string)));
    let crash = format!("{{ kind = 'crash', round = 1000, ids = {names} }}");
    let restart = format!("{crash}, {{ kind = 'restart', round = 2000 }}");
    let [whole, thinned, restored] =
        ["", &crash, &restart].map(|faults| simulated_gap(&nodes.sandbox, faults));
    let settle = |nodes: &mut Nodes, stage: &str, absent: &Value, simulated: f64| {
        let since = Instant::now();
        // A run of the nodes is one more draw, which may be a little worse than the worst of 30.
        let is_near = |result: &Value| gap(result) <= simulated + 0.01;
        let result = nodes.rest(QUIET, PATIENCE, |result| {
            result["absent"] == *absent && is_near(result)
        });
        let (gap, time) = (gap(&result), since.elapsed());
        println!("{stage}: gap {gap:.4} after {time:.0?}; simulated up to {simulated:.4}");
    };

    (1..=MOTES).rev().for_each(|mote| start(nodes, mote));
    settle(nodes, "all", &json!([]), whole);
    third.iter().for_each(|mote| nodes.kill(&mote.to_string()));
    settle(nodes, "two thirds", &names, thinned);
    third.iter().for_each(|&mote| start(nodes, mote));
    settle(nodes, "all again", &json!([]), restored);

    let counts = nodes.stop("TERM");
    let result = nodes.judge(counts.keys());
    assert!(result["oracle"]["valid"] == true, "{result}");
    for (name, counts) in &counts {
        assert!(counts["delivered"].as_u64() > Some(0), "{name}: {counts}");
        assert!(
            counts["out_of_range"].as_u64() > Some(0),
            "{name}: {counts}"
        );
        let faults = ["forged", "cut_off", "foreign", "unreadable", "unsent"];
        assert_eq!(faults.map(|fault| &counts[fault]), [0; 5], "{name}");
    }
}

/// Each sends to those within twice the range, which spares the machine most of the datagrams.
fn over_loopback(problem: &str) {
    let mut nodes = motes(problem);
    let swarm = swarmlet::Scenario::load(nodes.sandbox.path("swarm.toml")).unwrap();
    let swarm = swarm.swarm().unwrap();
    settle_and_recover(&mut nodes, |nodes, mote| {
        let (name, world) = (mote.to_string(), &swarm.world);
        let slot = world.slot_of(swarm.names.find(&name).unwrap()).unwrap();
        let near = world.neighbours(slot, 2.0 * RANGE).into_iter();
        let peers = near.map(|slot| swarm.name_of(world.profiles()[slot].id).parse().unwrap());
        nodes.command(&name, mote, peers)
    });
}

#[test]
#[ignore = "needs ../shared"]
fn the_motes_choose_heads_and_recover() {
    over_loopback(MWIS);
}

#[test]
#[ignore = "needs ../shared"]
fn the_motes_place_facilities_and_recover() {
    over_loopback(FACILITY);
}

/// Network namespaces on one bridge. Dropping it removes them.
struct Network(String);

impl Network {
    fn script() -> Command {
        Command::new(project("scripts/lossy-network.sh"))
    }

    fn new() -> Self {
        let name = format!("swarmlet-{}", std::process::id());
        let size = [MOTES.to_string(), LOSS_PERCENT.to_string()];
        Ran::of(Self::script().args(["up", &name]).args(size)).exits(0);
        Self(name)
    }

    fn on_host(&self, host: usize, program: &str) -> Command {
        let mut command = Command::new("ip");
        command.args(["netns", "exec", &format!("{}-{host}", self.0), program]);
        command
    }

    /// The share of a host's datagrams that nftables has dropped.
    fn loss(&self, host: usize) -> f64 {
        let rules = Ran::of(self.on_host(host, "nft").args(["list", "ruleset"])).exits(0);
        let counters = rules.stdout.split("counter packets ").skip(1);
        let packets = counters.map(|text| text.split(' ').next().unwrap().parse().unwrap());
        let [came, dropped]: [f64; 2] = Vec::from_iter(packets).try_into().unwrap();
        dropped / came
    }
}

impl Drop for Network {
    fn drop(&mut self) {
        Self::script().args(["down", &self.0]).status().ok();
    }
}

#[test]
#[ignore = "needs ../shared, root, iproute2 and nftables"]
fn the_motes_do_the_same_by_broadcast_on_a_network_that_loses_packets() {
    let network = Network::new();
    let mut nodes = motes(MWIS);
    settle_and_recover(&mut nodes, |nodes, mote| {
        // Both ways to listen must hear broadcasts.
        let listen = match mote % 2 {
            0 => "--listen=0.0.0.0:7412".into(),
            _ => format!("--listen=10.0.0.{mote}:7412"),
        };
        let mut command = network.on_host(mote, env!("CARGO_BIN_EXE_swarmlet"));
        command
            .arg("node")
            .arg(nodes.sandbox.path("swarm.toml"))
            .args([
                &format!("--id={mote}"),
                &listen,
                "--broadcast=10.0.0.255:7412",
            ])
            .env("SWARMLET_TOKEN", "the motes' own")
            .stdin(Stdio::null());
        command
    });
    for host in [1, MOTES] {
        let loss = 100.0 * network.loss(host);
        println!("host {host} lost {loss:.1}%");
        assert!((loss - f64::from(LOSS_PERCENT)).abs() < 3.0);
    }
}
