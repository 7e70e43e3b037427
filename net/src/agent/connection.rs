//! An agent's connection to its hub.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use swarmlet_agents::Id;
use tokio::net::TcpStream;
use tokio::runtime::Runtime;
use tokio::sync::Mutex;
use tokio_rustls::TlsConnector;
use tokio_rustls::rustls::pki_types::ServerName;
use tracing::{info, warn};

use crate::frames::{
    ConnectionError, FRAME_LIMIT, Format, Frames, Reader, Transport, Writer, split, within,
};
use crate::wire::{Attributes, Hello, ToAgent, ToHub, Welcome};
use crate::{BEATS_PER_TIMEOUT, runtime};
use crate::{Error, Result};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// A hub answers only once it has placed its swarm.
const WELCOME_TIMEOUT: Duration = Duration::from_secs(120);
const RETRY_PAUSE: Duration = Duration::from_millis(100);
const FULL_HUB_PAUSE: Duration = Duration::from_secs(1);
/// A crowded hub may drop a greeting, but not again and again.
const MOST_DROPPED_GREETINGS: u32 = 5;

type ConnectionResult<T> = std::result::Result<T, ConnectionError>;

/// The way to a hub.
pub struct Connector<'a> {
    address: &'a str,
    tls: Option<(TlsConnector, ServerName<'static>)>,
    hello: ToHub,
}

impl<'a> Connector<'a> {
    pub fn new(address: &'a str, tls: Option<TlsConnector>, hello: Hello) -> Result<Self> {
        let host = address
            .rsplit_once(':')
            .filter(|(_, port)| port.parse::<u16>().is_ok_and(|port| port > 0))
            .and_then(|(host, _)| ServerName::try_from(host.trim_matches(['[', ']'])).ok())
            .ok_or_else(|| Error::input(format!("the address {address:?} is not HOST:PORT")))?;
        Ok(Self {
            address,
            tls: tls.map(|tls| (tls, host.to_owned())),
            hello: ToHub::Hello(hello),
        })
    }

    /// Tries until the hub is up and has room, or `patience` has run out.
    pub fn join(&self, patience: Option<Duration>) -> Result<(Connection, Welcome)> {
        let (runtime, since) = (runtime(None)?, Instant::now());
        let fail = |why: &str| Error::failure(format!("cannot join {}: {why}", self.address));
        let (mut was_up, mut dropped, mut said) = (false, 0, String::new());
        loop {
            let connect = async { Ok(TcpStream::connect(self.address).await?) };
            let stream = runtime.block_on(within(CONNECT_TIMEOUT, connect));
            let greet = |stream| runtime.block_on(within(WELCOME_TIMEOUT, self.greet(stream)));
            let (obstacle, pause) = match stream.map(greet) {
                Ok(Ok((ToAgent::Welcome(welcome), reader, writer))) => {
                    info!(robots = welcome.robots.len(), "joined {}", self.address);
                    let timeout = Duration::from_millis(welcome.timeout_ms);
                    return Ok((Connection::new(runtime, reader, writer, timeout)?, welcome));
                }
                Ok(Ok((ToAgent::Refused { reason, retry }, ..))) if retry => {
                    was_up = true;
                    (reason, FULL_HUB_PAUSE)
                }
                Ok(Ok((ToAgent::Refused { reason, .. }, ..))) => return Err(fail(&reason)),
                Ok(Ok(_)) => return Err(fail("it spoke out of turn")),
                Ok(Err(error)) if dropped == MOST_DROPPED_GREETINGS => {
                    let help = "TLS must be on at both ends or at neither; the hub's log says more";
                    return Err(fail(&error.to_string()).help(help));
                }
                Ok(Err(error)) => {
                    dropped += 1;
                    (error.to_string(), RETRY_PAUSE * dropped)
                }
                Err(_) if was_up => return Err(fail("the hub is gone")),
                Err(error) => (error.to_string(), RETRY_PAUSE),
            };
            if patience.is_some_and(|patience| since.elapsed() >= patience) {
                return Err(fail(&obstacle));
            }
            if obstacle != said {
                warn!("waiting for {}: {}", self.address, obstacle.escape_debug());
                said = obstacle;
            }
            std::thread::sleep(pause);
        }
    }

    async fn greet(&self, stream: TcpStream) -> ConnectionResult<(ToAgent, Reader, Writer)> {
        stream.set_nodelay(true)?;
        let stream: Box<dyn Transport> = match &self.tls {
            Some((tls, host)) => Box::new(tls.connect(host.clone(), stream).await?),
            None => Box::new(stream),
        };
        let (mut reader, mut writer) =
            split(stream, Frames::new(Some(Format::Binary), FRAME_LIMIT));
        writer
            .send(&Format::Binary.frame(&self.hello)?, CONNECT_TIMEOUT)
            .await?;
        let answer = Format::Binary.decode(&reader.frame().await?)?;
        Ok((answer, reader, writer))
    }
}

/// A connection that blocks its caller. Another thread keeps it alive during a slow activation.
pub struct Connection {
    /// Of every thing that the hub has introduced.
    pub attributes: HashMap<Id, Attributes>,
    reader: Reader,
    writer: Arc<Mutex<Writer>>,
    timeout: Duration,
    /// It has no thread of its own, which each answer would have to wake first.
    runtime: Arc<Runtime>,
    /// The other thread ends when this is dropped.
    _alive: mpsc::Sender<()>,
}

impl Connection {
    fn new(runtime: Runtime, reader: Reader, writer: Writer, timeout: Duration) -> Result<Self> {
        let (runtime, writer) = (Arc::new(runtime), Arc::new(Mutex::new(writer)));
        let (alive, is_alive) = mpsc::channel();
        let (its_runtime, its_writer) = (Arc::clone(&runtime), Arc::clone(&writer));
        let keep_alive = move || {
            let pause = || is_alive.recv_timeout(timeout / BEATS_PER_TIMEOUT);
            let beat = || its_runtime.block_on(send(&its_writer, &ToHub::Alive, timeout));
            while pause() == Err(RecvTimeoutError::Timeout) && beat().is_ok() {}
        };
        let refusal = |cause| Error::failure(format!("cannot start a thread: {cause}"));
        std::thread::Builder::new()
            .spawn(keep_alive)
            .map_err(refusal)?;
        Ok(Self {
            attributes: HashMap::new(),
            reader,
            writer,
            timeout,
            runtime,
            _alive: alive,
        })
    }

    pub fn send(&mut self, message: &ToHub) -> Result<()> {
        let send = send(&self.writer, message, self.timeout);
        self.runtime.block_on(send).map_err(lost)
    }

    /// The next message that is neither a ping nor attributes.
    pub fn receive(&mut self) -> Result<ToAgent> {
        loop {
            let frame = self
                .runtime
                .block_on(within(self.timeout, self.reader.frame()));
            match frame.and_then(|frame| Format::Binary.decode(&frame)) {
                Ok(ToAgent::Ping) => {}
                Ok(ToAgent::Attributes(things)) => self.attributes.extend(things),
                message => return message.map_err(lost),
            }
        }
    }
}

async fn send(writer: &Mutex<Writer>, message: &ToHub, timeout: Duration) -> ConnectionResult<()> {
    let frame = Format::Binary.frame(message)?;
    writer.lock().await.send(&frame, timeout).await
}

fn lost(reason: ConnectionError) -> Error {
    Error::failure(format!("the hub is gone: {reason}"))
}

pub fn unexpected_message() -> Error {
    Error::failure("the hub sent something that makes no sense here")
}
