//! The hub. Each agent hosts a *shard*: a range of slots, which lie close together in space.

mod admission;
mod children;
mod engine;
mod pool;
mod program;
mod relay;
mod session;
mod single;
mod work;

use std::net::{SocketAddr, TcpListener};
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use swarmlet_agents::{Hardware, Id, Protocol};
use swarmlet_sim::engine::Scene;
use swarmlet_sim::{Settings, World};
use tokio::runtime::Runtime;
use tokio::sync::mpsc;
use tokio_rustls::TlsAcceptor;

use super::Token;
use super::frames::{ConnectionError, Format};
use super::wire::{Attributes, CueReport, Hello, Hosted, Payload, Welcome, Work};
use crate::{Error, ProtocolSpec, Result};
use admission::Admission;
use children::Children;
use pool::AgentPool;
pub use program::{Process, Program, shell};
pub use relay::Relay;

/// How long agents get to hang up after the run.
const HANG_UP_TIMEOUT: Duration = Duration::from_secs(1);

/// How a hub treats its agents.
#[derive(Clone, Copy, Debug)]
pub struct HubSettings {
    /// The silence after which a connection counts as lost.
    pub timeout: Duration,
    /// The time in which an agent must finish each piece of work, or count as lost. If `None`, it
    /// follows from the timeout and the number of robots.
    pub work_timeout: Option<Duration>,
    /// What follows a loss.
    pub on_loss: OnLoss,
    /// Whether the user has asked the run to stop.
    pub interrupted: fn() -> bool,
}

/// What follows when an agent is lost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum OnLoss {
    /// The run fails.
    #[default]
    Fail,
    /// Its robots crash, and restart when an agent takes its place.
    Crash,
}

/// Where a hub listens, and whom it expects.
#[derive(Clone)]
pub struct Hosting {
    listener: Arc<TcpListener>,
    /// With the port that was taken.
    pub address: SocketAddr,
    agents: usize,
    token: Option<Token>,
    tls: Option<TlsAcceptor>,
    /// Whether the hub starts its agents itself.
    pub starts_agents: bool,
    /// What it starts, if not this very program.
    program: Option<Program>,
    /// The one slot to host, for a node.
    only: Option<usize>,
}

impl Hosting {
    /// For agents that someone else starts.
    pub fn at(
        address: SocketAddr,
        agents: usize,
        token: Option<Token>,
        tls: Option<TlsAcceptor>,
    ) -> Result<Self> {
        if token.is_none() && !address.ip().is_loopback() {
            let help = format!(
                "set {} or give --token-file, here and for each agent",
                Token::VARIABLE
            );
            return Err(Error::input(format!("listening on {address} needs a token")).help(help));
        }
        let refusal = |cause| Error::failure(format!("cannot listen on {address}: {cause}"));
        let listener = TcpListener::bind(address).map_err(refusal)?;
        listener.set_nonblocking(true).map_err(refusal)?;
        Ok(Self {
            address: listener.local_addr().map_err(refusal)?,
            listener: Arc::new(listener),
            agents,
            token,
            tls,
            starts_agents: false,
            program: None,
            only: None,
        })
    }

    /// For agents that the hub starts, on a free port.
    pub fn children(processes: usize) -> Result<Self> {
        let address = SocketAddr::from(([127, 0, 0, 1], 0));
        Ok(Self {
            starts_agents: true,
            ..Self::at(address, processes, Some(Token::random()?), None)?
        })
    }

    /// As [`children`](Self::children), but the agents are a user's program.
    pub fn program(program: Program, processes: usize) -> Result<Self> {
        Ok(Self {
            program: Some(program),
            ..Self::children(processes)?
        })
    }
}

/// How a run's agents talk. They must agree, since the hub does not translate messages.
#[derive(Clone, Debug, PartialEq)]
struct Dialect {
    format: Format,
    program: Option<String>,
    fails_under: Vec<String>,
}

impl Dialect {
    fn of(format: Format, hello: &Hello) -> Self {
        Self {
            format,
            program: hello.program.clone(),
            fails_under: hello.fails_under.clone(),
        }
    }
}

/// What every connection needs to know of the run.
struct RunInfo {
    /// Without its robots.
    welcome: Welcome,
    hardware: Hardware,
    /// By slot.
    robots: Vec<Hosted>,
    /// By slot; empty if profiles hold every attribute.
    attributes: Vec<Attributes>,
    /// Each shard's slots.
    shards: Vec<Range<usize>>,
    timeout: Duration,
    work_timeout: Option<Duration>,
    name_of: Box<dyn Fn(Id) -> String + Send + Sync>,
    check_output: fn(Format, &Payload) -> std::result::Result<(), ConnectionError>,
}

/// Work for an agent, and the world in which its questions are answered.
struct Job {
    scene: Arc<Scene>,
    work: Work,
}

/// What a shard's connection tells the hub.
enum AgentEvent {
    Joined {
        name: String,
        dialect: Dialect,
        jobs: mpsc::Sender<Job>,
    },
    Done(Vec<CueReport>),
    Lost(ConnectionError),
}

/// A hub whose agents have all joined. Dropping it ends its children and its connections.
pub struct Hub {
    // The children go first, so that they do not complain of a hub that is gone.
    children: Children,
    pool: AgentPool,
    _runtime: Runtime,
}

impl Hub {
    /// Waits until every shard has an agent.
    pub fn open<O: swarmlet_agents::Value + PartialEq>(
        hosting: &Hosting,
        hub: HubSettings,
        settings: &Settings,
        spec: ProtocolSpec,
        relay: &Relay<O>,
        world: &World,
        name_of: Box<dyn Fn(Id) -> String + Send + Sync>,
    ) -> Result<Self> {
        let (things, wanted) = (world.len(), hosting.agents);
        if wanted > things && !hosting.starts_agents {
            let cause = format!("--agents is {wanted}, but there are only {things} robots to host");
            return Err(Error::input(cause));
        }
        let (agents, timeout) = (wanted.min(things), hub.timeout);
        let hosted = |&profile| Hosted {
            profile,
            range: relay.range(&profile),
        };
        let shard = |shard| match hosting.only {
            Some(slot) => slot..slot + 1,
            None => shard * things / agents..(shard + 1) * things / agents,
        };
        let run = RunInfo {
            welcome: Welcome {
                protocol: spec,
                timing: settings.network.timing(),
                key: Scene::robot_key(settings.seed),
                timeout_ms: timeout.as_millis() as u64,
                robots: Vec::new(),
            },
            robots: world.profiles().iter().map(hosted).collect(),
            hardware: settings.hardware(),
            attributes: own_attributes(world),
            shards: (0..agents).map(shard).collect(),
            timeout,
            work_timeout: hub.work_timeout,
            name_of,
            check_output: |format, output| format.decode::<O>(&output.0).map(drop),
        };
        Self::gather(hosting, hub, Arc::new(run))
    }

    fn gather(hosting: &Hosting, hub: HubSettings, run: Arc<RunInfo>) -> Result<Self> {
        let agents = run.shards.len();
        let runtime = super::runtime(Some(agents.clamp(1, rayon::current_num_threads())))?;
        let (events, inbox) = mpsc::channel(agents.max(1));
        Admission::open(&runtime, hosting, Arc::clone(&run), events)
            .map_err(|cause| Error::failure(format!("cannot accept connections: {cause}")))?;
        let mut pool = AgentPool::new(runtime.handle().clone(), run, inbox, hub);
        let mut children = Children::default();
        if hosting.starts_agents {
            children.start(hosting, agents)?;
        }
        pool.fill(&mut || children.check())?;
        Ok(Self {
            children,
            pool,
            _runtime: runtime,
        })
    }

    /// The name of the agents' own protocol, unless they run the scenario's.
    pub fn program(&self) -> Option<String> {
        self.pool.dialect.program.clone()
    }

    /// The hazards that the agents say their protocol does not survive.
    pub fn fails_under(&self) -> &[String] {
        &self.pool.dialect.fails_under
    }

    /// Whether the agents' messages are JSON, and so longer than in the binary form.
    pub fn speaks_json(&self) -> bool {
        self.pool.dialect.format == Format::Json
    }
}

fn own_attributes(world: &World) -> Vec<Attributes> {
    if (0..world.len()).all(|slot| world.own_attributes(slot).next().is_none()) {
        return Vec::new();
    }
    let of = |slot| {
        let attributes = world.own_attributes(slot);
        attributes
            .map(|(name, value)| (name.into(), value))
            .collect()
    };
    (0..world.len()).map(of).collect()
}
