//! Accepts connections, and gives a shard to each that greets properly.

use std::collections::{BTreeSet, VecDeque};
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use tokio::net::{TcpListener, TcpStream};
use tokio::runtime::Runtime;
use tokio::sync::{Mutex, mpsc};
use tokio::task::JoinHandle;
use tracing::warn;

use super::session::Session;
use super::{AgentEvent, Dialect, Hosting, RunInfo};
use crate::frames::{
    ConnectionError, Format, Frames, GREETING_LIMIT, Reader, Transport, Writer, split, within,
};
use crate::wire::{Declaration, FIRST_VERSION, Hello, ToAgent, ToHub, VERSION};

/// Connections that have yet to greet. One more ends the oldest, so idlers cannot keep agents out.
const MOST_WAITING: usize = 128;
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

pub struct Admission {
    hosting: Hosting,
    run: Arc<RunInfo>,
    events: mpsc::Sender<(usize, AgentEvent)>,
    vacancies: Mutex<Vacancies>,
}

struct Vacancies {
    vacant: BTreeSet<usize>,
    /// That of the first agent.
    dialect: Option<Dialect>,
}

struct Rejection {
    reason: String,
    retry: bool,
}

fn refuse<T>(reason: impl Into<String>) -> Result<T, Rejection> {
    Err(Rejection {
        reason: reason.into(),
        retry: false,
    })
}

impl Admission {
    pub fn open(
        runtime: &Runtime,
        hosting: &Hosting,
        run: Arc<RunInfo>,
        events: mpsc::Sender<(usize, AgentEvent)>,
    ) -> std::io::Result<()> {
        let _inside = runtime.enter();
        let listener = TcpListener::from_std(hosting.listener.try_clone()?)?;
        let vacancies = Vacancies {
            vacant: (0..run.shards.len()).collect(),
            dialect: None,
        };
        let admission = Self {
            hosting: hosting.clone(),
            run,
            events,
            vacancies: Mutex::new(vacancies),
        };
        runtime.spawn(Arc::new(admission).accept(listener));
        Ok(())
    }

    async fn accept(self: Arc<Self>, listener: TcpListener) {
        let mut waiting = VecDeque::<(SocketAddr, JoinHandle<()>)>::new();
        loop {
            let (stream, peer) = match listener.accept().await {
                Ok(connection) => connection,
                Err(cause) => {
                    warn!("cannot accept a connection: {cause}");
                    tokio::time::sleep(ACCEPT_PAUSE).await;
                    continue;
                }
            };
            waiting.retain(|(_, greeting)| !greeting.is_finished());
            if waiting.len() == MOST_WAITING
                && let Some((oldest, greeting)) = waiting.pop_front()
            {
                warn!("closed the connection from {oldest}: too many are waiting");
                greeting.abort();
            }
            let admission = Arc::clone(&self);
            let greeting = tokio::spawn(async move {
                if let Err(reason) =
                    within(admission.run.timeout, admission.greet(stream, peer)).await
                {
                    warn!("closed the connection from {peer}: {reason}");
                }
            });
            waiting.push_back((peer, greeting));
        }
    }

    async fn greet(
        self: &Arc<Self>,
        stream: TcpStream,
        peer: SocketAddr,
    ) -> Result<(), ConnectionError> {
        stream.set_nodelay(true)?;
        let stream: Box<dyn Transport> = match &self.hosting.tls {
            Some(tls) => Box::new(tls.accept(stream).await?),
            None => Box::new(stream),
        };
        let (mut reader, mut writer) = split(stream, Frames::new(None, GREETING_LIMIT));
        let (frame, format) = (reader.frame().await?, reader.format());
        match self.admit(format, &frame).await {
            Ok((shard, hello)) => {
                reader.trust();
                tokio::spawn(Arc::clone(self).host(shard, hello, peer, reader, writer));
                Ok(())
            }
            Err(Rejection { reason, retry }) => {
                let error = ConnectionError::Rule(reason.clone());
                let frame = format.frame(&ToAgent::Refused { reason, retry })?;
                writer.send(&frame, self.run.timeout).await.ok();
                Err(error)
            }
        }
    }

    async fn admit(&self, format: Format, frame: &[u8]) -> Result<(usize, Hello), Rejection> {
        let mut hello = read_hello(format, frame)?;
        let offered = hello.token.take();
        if self
            .hosting
            .token
            .as_ref()
            .is_some_and(|token| !token.admits(offered.as_deref()))
        {
            return refuse("the token is wrong or missing");
        }
        if format == Format::Json {
            hello.program.get_or_insert_with(|| "external".into());
            match format.decode(frame) {
                Ok(Declaration::Hello { fails_under }) => hello.fails_under = fails_under,
                Err(_) => return refuse("`fails_under` must be a list of names"),
            }
        }
        let dialect = Dialect::of(format, &hello);
        let mut vacancies = self.vacancies.lock().await;
        if vacancies.dialect.get_or_insert_with(|| dialect.clone()) != &dialect {
            return refuse("the other agents of this run speak another format or program");
        }
        let shard = vacancies.vacant.pop_first().ok_or_else(|| Rejection {
            reason: "every robot has an agent already".into(),
            retry: true,
        })?;
        Ok((shard, hello))
    }

    /// Serves an agent until the run ends or the agent is lost.
    async fn host(
        self: Arc<Self>,
        shard: usize,
        hello: Hello,
        peer: SocketAddr,
        reader: Reader,
        writer: Writer,
    ) {
        // No robot has two jobs at once, so the queue never fills.
        let (jobs, queue) = mpsc::channel(self.run.shards[shard].len());
        let joined = AgentEvent::Joined {
            name: format!(
                "agent {} ({} at {peer})",
                shard + 1,
                hello.name.escape_debug()
            ),
            dialect: Dialect::of(reader.format(), &hello),
            jobs,
        };
        self.events.send((shard, joined)).await.ok();
        let session = Session::new(&self.run, shard, &hello, reader, writer);
        let reason = session.serve(queue, &self.events).await.err();
        let lost = AgentEvent::Lost(reason.unwrap_or(ConnectionError::Closed));
        self.events.send((shard, lost)).await.ok();
        self.vacancies.lock().await.vacant.insert(shard);
    }
}

fn read_hello(format: Format, frame: &[u8]) -> Result<Hello, Rejection> {
    let known = FIRST_VERSION..=VERSION;
    let version = match (format.decode(frame), format, frame) {
        (Ok(ToHub::Hello(hello)), ..) if known.contains(&hello.version) => return Ok(hello),
        (Ok(ToHub::Hello(hello)), ..) => hello.version,
        // Another version's greeting need not decode.
        (_, Format::Binary, &[0, version, ..]) if !known.contains(&version) => version,
        // The decoder's own complaint could quote the token.
        _ => return refuse("the greeting is malformed"),
    };
    refuse(format!(
        "the agent speaks version {version} of the wire, and the hub versions {FIRST_VERSION} to {VERSION}"
    ))
}
