//! A node: one robot that talks straight to its neighbours over UDP, on its own timer.

mod counts;
mod frame;
mod freshness;
mod host;
mod radio;
mod socket;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use swarmlet_agents::Key;
use swarmlet_sim::engine::{FarthestLook, Scene};
use swarmlet_sim::{Settings, World};

use crate::frames::Format;
use crate::wire::{Cue, Payload, Step, Work};
use crate::{Error, Result};
pub use counts::Counts;
use counts::Dropped;
pub use host::Host;
pub(crate) use host::Runner;
use radio::{Listener, Radio};
pub use socket::{Audience, Link};

/// Datagrams are read in batches this far apart, which spares a wake-up for each.
const NAP: Duration = Duration::from_millis(5);
/// Each round is longer or shorter by up to this share, so that no two nodes keep colliding.
const JITTER: f64 = 0.1;

/// Turns a robot's encoded output into JSON.
#[derive(Clone, Copy)]
pub struct OutputReader(fn(Format, &[u8]) -> std::result::Result<Value, String>);

impl OutputReader {
    /// For outputs of this type.
    pub fn of<O: Serialize + DeserializeOwned>() -> Self {
        Self(|format, bytes| {
            let output: O = format.decode(bytes).map_err(|cause| cause.to_string())?;
            serde_json::to_value(output).map_err(|cause| cause.to_string())
        })
    }
}

/// All about a node but its sockets and its robot's state.
pub struct Setup {
    /// The swarm as the scenario has it. The robot learns nothing of the others from this.
    pub world: World,
    /// The robot's.
    pub slot: usize,
    /// The seed, and the limits of the radio and the sensors.
    pub settings: Settings,
    /// The mean time from one activation to the next.
    pub round: Duration,
    /// All that the swarm's nodes must agree on, as text.
    pub swarm: String,
    /// For the problem's decisions.
    pub outputs: OutputReader,
}

/// A running node. Its owner calls [`listen`](Self::listen) and [`act`](Self::act) in turn.
pub struct Node {
    setup: Setup,
    host: Box<dyn Runner>,
    radio: Radio,
    buffer: Vec<u8>,
    jitter: Key,
    due: Instant,
    listening: f64,
    output: (Option<Payload>, Value),
    looked: FarthestLook,
    attributes_changed: bool,
}

impl Node {
    /// Switches the robot on.
    pub fn start(mut setup: Setup, link: Link, Host(host): Host) -> Result<Self> {
        let life = getrandom::u64()
            .map_err(|cause| Error::failure(format!("cannot draw a random number: {cause}")))?;
        let is_me = (0..setup.world.len()).map(|slot| slot == setup.slot);
        setup.world = setup.world.with_present(is_me.collect());
        // Nodes do not translate messages.
        let dialect = match host.format() {
            Format::Binary => "bincode",
            Format::Json => "json",
        };
        let program = host.program().unwrap_or_default();
        let swarm = format!("{}\n{dialect}\n{program}", setup.swarm);
        let me = setup.world.profiles()[setup.slot].id;
        let mut node = Self {
            radio: Radio::new(link, &swarm, me, life),
            buffer: vec![0; 1 << 16],
            jitter: Key::new(life, "timer"),
            due: Instant::now(),
            listening: f64::INFINITY,
            output: (None, Value::Null),
            looked: FarthestLook::default(),
            attributes_changed: false,
            setup,
            host,
        };
        node.follow(Step::Start)?;
        Ok(node)
    }

    /// What the robot has decided.
    pub fn output(&self) -> &Value {
        &self.output.1
    }

    /// The name of the protocol, if it is a program's own.
    pub fn program(&self) -> Option<String> {
        self.host.program()
    }

    /// The totals so far.
    pub fn counts(&self) -> Counts {
        let mut counts = self.radio.counts;
        counts.idle += self.radio.unread();
        counts
    }

    /// Changes the robot's position or attributes.
    pub fn update(&mut self, change: impl FnOnce(&mut World)) {
        let Setup { world, slot, .. } = &mut self.setup;
        let attributes = |world: &World| {
            let own = Vec::from_iter(world.own_attributes(*slot));
            (world.profiles()[*slot], own)
        };
        let before = attributes(world);
        change(world);
        self.attributes_changed |= attributes(world) != before;
    }

    /// Takes in frames until the robot's turn, and then returns true; or false once `is_over`.
    pub fn listen(&mut self, is_over: impl Fn() -> bool) -> Result<bool> {
        while !is_over() {
            let listener = listener(&self.setup, &*self.host, self.listening);
            let is_drained = self.radio.receive(&listener, &mut self.buffer)?;
            match self.due.checked_duration_since(Instant::now()) {
                None => return Ok(true),
                Some(left) if is_drained => std::thread::sleep(left.min(NAP)),
                Some(_) => {}
            }
        }
        Ok(false)
    }

    /// One activation, and its broadcast.
    pub fn act(&mut self) -> Result<()> {
        self.radio.counts.rounds += 1;
        let draw = self.jitter.with(self.radio.counts.rounds).unit();
        let round = self.setup.round.mul_f64(1.0 + JITTER * (2.0 * draw - 1.0));
        // Rounds that a stall has cost are not made up for: in a burst, leases would run out.
        self.due = (self.due + round).max(Instant::now() + round / 2);
        let message = self.follow(Step::Act)?;
        let listener = listener(&self.setup, &*self.host, self.listening);
        let message = message.as_ref().map(|message| &message.0[..]);
        self.radio.send(&listener, message);
        Ok(())
    }

    fn follow(&mut self, step: Step) -> Result<Option<Payload>> {
        let Setup { world, slot, .. } = &self.setup;
        let round = self.radio.counts.rounds as u32;
        let (letters, ranges) = self.radio.take_letters();
        let heard = letters.len();
        let cue = Cue {
            robot: world.profiles()[*slot].id,
            step,
            repeat: 0,
            senses_changed: std::mem::take(&mut self.attributes_changed) || step != Step::Act,
            heard: (0..heard as u32).collect(),
            sight: None,
        };
        let work = Work {
            round,
            letters,
            cues: vec![cue],
            ranges,
        };
        let scene = Scene::alone(world.clone(), round, &self.setup.settings, &self.looked);
        let (report, unreadable) = self.host.follow(&Arc::new(scene), *slot, work)?;
        self.check_has_not_looked()?;
        self.radio.counts.delivered += (heard - unreadable) as u64;
        self.radio.counts.unreadable += unreadable as u64;
        self.listening = report.listening.unwrap_or(self.listening).max(0.0);
        if self.output.0.as_ref() != Some(&report.output) {
            let OutputReader(read) = self.setup.outputs;
            let json = read(self.host.format(), &report.output.0).map_err(|cause| {
                Error::failure(format!("cannot write the robot's output as JSON: {cause}"))
            })?;
            self.output = (Some(report.output), json);
        }
        Ok(report.message)
    }

    /// A robot that finds nobody around it would decide, wrongly, as if it were alone.
    fn check_has_not_looked(&self) -> Result<()> {
        if self.looked.get() == 0.0 {
            return Ok(());
        }
        let cause = "the protocol senses its surroundings, and a node has only a radio";
        Err(Error::input(cause).help(
            "learn of neighbours from their messages; or set `sensing.range = 0`, if it can do without",
        ))
    }
}

fn listener<'a>(setup: &'a Setup, host: &dyn Runner, listening: f64) -> Listener<'a> {
    let radio = setup.settings.network.range.unwrap_or(f64::INFINITY);
    let reach = host.range(&setup.world.profiles()[setup.slot]).min(radio);
    Listener {
        world: &setup.world,
        slot: setup.slot,
        reach,
        range: listening.min(reach),
    }
}
