//! `swarmlet node`.

use std::io::{self, IsTerminal};
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use clap::{ArgGroup, Args};
use serde_json::{Value, json};
use swarmlet_net::Token;
use swarmlet_net::node::{Audience, Link, Node, Setup};
use tracing::warn;

use super::programs::Programs;
use super::source::Source;
use super::{Status, terminal};
use crate::node::{Entry, Update, Updater, lines};
use crate::words::{listed, number};
use crate::{Error, Id, Registry, Result, Swarm, interrupt};

#[derive(Args)]
#[command(group = ArgGroup::new("audience").required(true))]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// The robot's or the treasure's name in the scenario
    #[arg(long, value_name = "NAME")]
    id: String,
    /// Where to listen; any IP but loopback needs a shared key
    #[arg(long, value_name = "IP:PORT")]
    listen: SocketAddr,
    /// Send each frame to each of these; the node's own address may be among them
    #[arg(
        long,
        value_name = "IP:PORT,...",
        value_delimiter = ',',
        group = "audience"
    )]
    peers: Vec<SocketAddr>,
    /// Send each frame once, to this broadcast address
    #[arg(long, value_name = "IP:PORT", group = "audience")]
    broadcast: Option<SocketAddr>,
    /// End after this time [default: at Ctrl-C or SIGTERM]
    #[arg(long = "for", value_name = "SECONDS", value_parser = seconds)]
    duration: Option<Duration>,
    /// The length of a round [default: network.round_ms, schedule.period_ms, or 100]
    #[arg(long, value_name = "MS", value_parser = milliseconds)]
    round_ms: Option<Duration>,
    /// Read the shared key from this file, and not from SWARMLET_TOKEN
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    #[command(flatten)]
    programs: Programs,
}

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let seconds = text.parse().ok();
    let time = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or("give 0 or more seconds")
}

fn milliseconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let millis = text.parse().ok().filter(|ms| (1.0..=864e5).contains(ms));
    let time = millis.map(|millis: f64| Duration::from_secs_f64(millis / 1e3));
    time.ok_or("give from 1 to 86400000 milliseconds")
}

impl Arguments {
    pub(super) fn execute(self, registry: &Registry) -> Result<Status> {
        interrupt::catch(|| ());
        let mut programs = self.programs.agents();
        if programs.len() > 1 {
            return Err(Error::input("a node takes only one --agent-name"));
        }
        let registry = self.programs.extend(registry)?;
        let mut scenario = self.source.load(&registry)?.on_real_links();
        scenario.agent = programs.pop();
        let in_scenario = |error: Error| error.in_file(&self.source.scenario);
        scenario.check_runs_on_nodes().map_err(in_scenario)?;
        let (task, swarm) = (scenario.task()?, scenario.swarm()?);
        let slot = find(&swarm, &self.id).map_err(in_scenario)?;
        let id = swarm.name_of(swarm.world.profiles()[slot].id);
        let audience = match self.broadcast {
            Some(address) => Audience::Broadcast(address),
            None => Audience::Peers(self.peers.clone()),
        };
        let token = Token::find(self.token_file.as_deref())?;
        let link = Link::open(self.listen, audience, token)?;
        if scenario.settings.motion.is_some() || !scenario.settings.faults.is_empty() {
            warn!("a node does not play the scenario's mobility or faults");
        }

        let setup = Setup {
            world: swarm.world.clone(),
            slot,
            settings: scenario.settings.clone(),
            round: self.round_ms.unwrap_or_else(|| scenario.node_round()),
            swarm: scenario.swarm_identity(&swarm.names)?,
            outputs: task.output_reader(),
        };
        let (address, round) = (link.address, number(setup.round.as_secs_f64() * 1e3));
        let names = task.decides_on_ids().then_some(&swarm);
        let host = match scenario.agent.clone() {
            Some(program) => task.in_program(program, &scenario, &swarm, slot)?,
            None => task.robots()?.into(),
        };
        let mut node = Node::start(setup, link, host).map_err(in_scenario)?;
        let updates = read_updates(Updater::new(&scenario, &swarm.world)?, slot);
        terminal::note(&format!(
            "Node {id} listens on {address}, in rounds of {round} ms"
        ));

        let ended = self.drive(&mut node, (&id, slot), &updates, names);
        let counts = node.counts();
        // A program's last output comes before the counts.
        drop(node);
        if ended.is_ok() && counts.delivered == 0 && counts.rounds > 0 && swarm.world.len() > 1 {
            warn!("this node heard no other, so it decided alone");
        }
        terminal::note(&json!({"id": id, "counts": counts}).to_string());
        ended.map_err(in_scenario)?;
        Ok(match interrupt::requested() {
            true => Status::Interrupted,
            false => Status::Done,
        })
    }

    /// Plays rounds and logs changes until the end. With `names`, outputs are ids of that swarm.
    fn drive(
        &self,
        node: &mut Node,
        (id, slot): (&str, usize),
        updates: &Mutex<Update>,
        names: Option<&Swarm>,
    ) -> Result<()> {
        let log = |node: &Node, update: &Update| {
            let now = SystemTime::now().duration_since(UNIX_EPOCH).ok();
            let output = node.output();
            let entry = Entry {
                id: id.into(),
                output: names.map_or_else(|| output.clone(), |swarm| Entry::named(output, swarm)),
                time: now.map(|time| time.as_millis() as f64 / 1e3),
                program: node.program(),
                update: update.clone(),
            };
            terminal::print(&json!(entry).to_string())
        };
        let started = Instant::now();
        let is_over =
            || interrupt::requested() || self.duration.is_some_and(|end| started.elapsed() >= end);
        let mut logged: (Value, Update) = (node.output().clone(), Update::default());
        log(node, &logged.1)?;
        while node.listen(is_over)? {
            let update = updates
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .clone();
            if update != logged.1 {
                node.update(|world| Update::apply([(slot, &update)], world));
            }
            node.act()?;
            if update != logged.1 || *node.output() != logged.0 {
                log(node, &update)?;
                logged = (node.output().clone(), update);
            }
        }
        Ok(())
    }
}

/// The slot of the thing with this name.
fn find(swarm: &Swarm, name: &str) -> Result<usize> {
    let slot = swarm.names.matcher()(name).and_then(|id| swarm.world.slot_of(id));
    slot.ok_or_else(|| {
        let ids = (0..swarm.world.len() as u32).map(Id::new);
        let names = Vec::from_iter(ids.map(|id| swarm.name_of(id)));
        Error::input(format!("--id is {name:?}, but no robot has that name"))
            .help(format!("the names are {}", listed(&names)))
    })
}

/// Gathers the lines of standard input into one update, for as long as there are any.
fn read_updates(updater: Updater, slot: usize) -> Arc<Mutex<Update>> {
    let shared = Arc::<Mutex<Update>>::default();
    let latest = Arc::clone(&shared);
    // A shell stops a background job that reads from its terminal.
    if io::stdin().is_terminal() {
        return shared;
    }
    std::thread::spawn(move || {
        let mut update = Update::default();
        for line in lines(io::stdin().lock()).map_while(io::Result::ok) {
            match line
                .object
                .and_then(|keys| updater.extend(slot, update.clone(), &keys))
            {
                Ok(new) => update = new,
                Err(cause) => warn!("ignored line {} of standard input: {cause}", line.number),
            }
            *latest.lock().unwrap_or_else(PoisonError::into_inner) = update.clone();
        }
    });
    shared
}
