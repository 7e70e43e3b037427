//! Accepts connections, and gives a seat to each that greets properly.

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
use super::{Dialect, Hosting, News, Terms};
use crate::frames::{
    Broken, Format, Frames, GREETING_LIMIT, Reader, Transport, Writer, split, within,
};
use crate::wire::{Hello, ToAgent, ToHub, VERSION};

/// Connections that have yet to greet. One more ends the oldest, so idlers cannot block the door.
const MOST_WAITING: usize = 128;
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

pub struct Door {
    hosting: Hosting,
    terms: Arc<Terms>,
    news: mpsc::Sender<(usize, News)>,
    lobby: Mutex<Lobby>,
}

struct Lobby {
    vacant: BTreeSet<usize>,
    /// That of the first agent.
    dialect: Option<Dialect>,
}

struct Refusal {
    reason: String,
    retry: bool,
}

fn refuse<T>(reason: impl Into<String>) -> Result<T, Refusal> {
    Err(Refusal {
        reason: reason.into(),
        retry: false,
    })
}

impl Door {
    pub fn open(
        runtime: &Runtime,
        hosting: &Hosting,
        terms: Arc<Terms>,
        news: mpsc::Sender<(usize, News)>,
    ) -> std::io::Result<()> {
        let _inside = runtime.enter();
        let listener = TcpListener::from_std(hosting.listener.try_clone()?)?;
        let lobby = Lobby {
            vacant: (0..terms.stretches.len()).collect(),
            dialect: None,
        };
        let door = Self {
            hosting: hosting.clone(),
            terms,
            news,
            lobby: Mutex::new(lobby),
        };
        runtime.spawn(Arc::new(door).accept(listener));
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
            let door = Arc::clone(&self);
            let greeting = tokio::spawn(async move {
                if let Err(reason) = within(door.terms.timeout, door.greet(stream, peer)).await {
                    warn!("closed the connection from {peer}: {reason}");
                }
            });
            waiting.push_back((peer, greeting));
        }
    }

    async fn greet(self: &Arc<Self>, stream: TcpStream, peer: SocketAddr) -> Result<(), Broken> {
        stream.set_nodelay(true)?;
        let stream: Box<dyn Transport> = match &self.hosting.tls {
            Some(tls) => Box::new(tls.accept(stream).await?),
            None => Box::new(stream),
        };
        let (mut reader, mut writer) = split(stream, Frames::new(None, GREETING_LIMIT));
        let (frame, format) = (reader.frame().await?, reader.format());
        match self.admit(format, &frame).await {
            Ok((seat, hello)) => {
                reader.trust();
                tokio::spawn(Arc::clone(self).host(seat, hello, peer, reader, writer));
                Ok(())
            }
            Err(Refusal { reason, retry }) => {
                let broken = Broken::Rule(reason.clone());
                let frame = format.frame(&ToAgent::Refused { reason, retry })?;
                writer.send(&frame, self.terms.timeout).await.ok();
                Err(broken)
            }
        }
    }

    async fn admit(&self, format: Format, frame: &[u8]) -> Result<(usize, Hello), Refusal> {
        let mut hello = read_hello(format, frame)?;
        let offered = hello.token.take();
        if (self.hosting.token.as_ref()).is_some_and(|token| !token.admits(offered.as_deref())) {
            return refuse("the token is wrong or missing");
        }
        if format == Format::Json {
            hello.program.get_or_insert_with(|| "external".into());
        }
        let dialect = Dialect {
            format,
            program: hello.program.clone(),
        };
        let mut lobby = self.lobby.lock().await;
        if lobby.dialect.get_or_insert_with(|| dialect.clone()) != &dialect {
            return refuse("the other agents of this run speak another format or program");
        }
        let seat = lobby.vacant.pop_first().ok_or_else(|| Refusal {
            reason: "every robot has an agent already".into(),
            retry: true,
        })?;
        Ok((seat, hello))
    }

    /// Serves an agent until the run ends or the agent is lost.
    async fn host(
        self: Arc<Self>,
        seat: usize,
        hello: Hello,
        peer: SocketAddr,
        reader: Reader,
        writer: Writer,
    ) {
        // No robot has two jobs at once, so the queue never fills.
        let (jobs, queue) = mpsc::channel(self.terms.stretches[seat].len());
        let joined = News::Joined {
            name: format!(
                "agent {} ({} at {peer})",
                seat + 1,
                hello.name.escape_debug()
            ),
            dialect: Dialect {
                format: reader.format(),
                program: hello.program,
            },
            jobs,
        };
        self.news.send((seat, joined)).await.ok();
        let session = Session::new(&self.terms, seat, hello.asks, reader, writer);
        let reason = session.serve(queue, &self.news).await.err();
        let lost = News::Lost(reason.unwrap_or(Broken::Closed));
        self.news.send((seat, lost)).await.ok();
        self.lobby.lock().await.vacant.insert(seat);
    }
}

fn read_hello(format: Format, frame: &[u8]) -> Result<Hello, Refusal> {
    let version = match (format.decode(frame), format, frame) {
        (Ok(ToHub::Hello(hello)), ..) if hello.version == VERSION => return Ok(hello),
        (Ok(ToHub::Hello(hello)), ..) => hello.version,
        // Another version's greeting need not decode.
        (_, Format::Binary, &[0, version, ..]) if version != VERSION => version,
        // The decoder's own complaint could quote the token.
        _ => return refuse("the greeting is malformed"),
    };
    refuse(format!(
        "the agent speaks version {version} of the wire, and the hub version {VERSION}"
    ))
}
