//! The queue's streams and consumer, and what to do when a server will not have them.

use std::time::{Duration, Instant};

use async_nats::jetstream::consumer::{PullConsumer, pull};
use async_nats::jetstream::stream::{ConsumerErrorKind, RetentionPolicy, Stream};
use async_nats::jetstream::{Context, ErrorCode};
use tokio::time::sleep;
use tracing::warn;

use super::RETRY;
use super::streams::{self, Obstacle, Purpose, REPLICAS, is_lack_of_room};
use crate::{Error, Result};

pub(super) const JOBS: &str = "swarmlet.jobs";
pub(super) const RESULTS: &str = "swarmlet.results";
pub(super) const FILES: &str = "swarmlet.files";
const CONSUMER: &str = "workers";
const DEFAULT_LEASE: Duration = Duration::from_secs(30);
/// How long a start waits for a cluster that has no leader.
const ELECTION: Duration = Duration::from_secs(60);
pub(super) const MORE_ROOM: &str = "raise the account's max_file, the server's max_file_store or \
    the stream's max_bytes, whichever is reached";

const JOB_STREAM: Purpose = Purpose {
    name: "SWARMLET_JOBS",
    subjects: &[JOBS],
    retention: RetentionPolicy::WorkQueue,
    eighths: 1,
};
const DATA_STREAM: Purpose = Purpose {
    name: "SWARMLET_DATA",
    subjects: &[RESULTS, FILES],
    retention: RetentionPolicy::Limits,
    eighths: 6,
};

pub(super) struct Queue {
    pub jobs: Stream,
    pub data: Stream,
    /// It has as many replicas as its stream.
    pub workers: PullConsumer,
}

impl Queue {
    /// At the start, when a server that cannot serve is an error.
    pub async fn open(context: &Context, lease: Option<Duration>) -> Result<Self> {
        let (server, since) = (context.client().server_info(), Instant::now());
        let clustered = server.cluster.is_some();
        let queue = loop {
            match Self::find_or_create(context, lease).await {
                Ok(queue) => break queue,
                Err(Obstacle::Unavailable(_)) if clustered && since.elapsed() < ELECTION => {
                    sleep(RETRY).await;
                }
                Err(obstacle) => return Err(explain(&obstacle, server.jetstream, clustered)),
            }
        };
        let is_fragile = |stream: &Stream| stream.cached_info().config.num_replicas < REPLICAS;
        if clustered && (is_fragile(&queue.jobs) || is_fragile(&queue.data)) {
            warn!(
                "the cluster does not grant the queue {REPLICAS} replicas, so it stops while the \
                 server that holds it is away"
            );
        }
        Ok(queue)
    }

    pub async fn find_or_create(
        context: &Context,
        lease: Option<Duration>,
    ) -> std::result::Result<Self, Obstacle> {
        let clustered = context.client().server_info().cluster.is_some();
        // The data first: where room is short, the jobs make do with what is left.
        let data = streams::open(context, &DATA_STREAM, clustered).await?;
        let jobs = streams::open(context, &JOB_STREAM, clustered).await?;
        let config = pull::Config {
            durable_name: Some(CONSUMER.into()),
            ack_wait: lease.unwrap_or(DEFAULT_LEASE),
            max_ack_pending: -1,
            max_waiting: 1 << 16,
            ..Default::default()
        };
        let workers = match lease {
            Some(_) => jobs.create_consumer(config).await,
            None => jobs.get_or_create_consumer(CONSUMER, config).await,
        };
        let workers = workers.map_err(|cause| match cause.kind() {
            ConsumerErrorKind::JetStream(error) => error.into(),
            _ => Obstacle::unavailable(cause),
        })?;
        Ok(Self {
            jobs,
            data,
            workers,
        })
    }
}

fn explain(obstacle: &Obstacle, has_jetstream: bool, clustered: bool) -> Error {
    const START_JETSTREAM: &str = "the server needs JetStream: start it with --jetstream";
    let (cause, help) = match obstacle {
        Obstacle::Unavailable(cause) => {
            let help = match (has_jetstream, clustered) {
                (false, _) => START_JETSTREAM,
                (true, true) => "most of the cluster's servers must be running",
                (true, false) => "the account needs JetStream, and the user access to $JS.API.>",
            };
            (cause.clone(), help)
        }
        Obstacle::Refused(error) => {
            let help = match error.error_code() {
                _ if !has_jetstream && !clustered => START_JETSTREAM,
                _ if is_lack_of_room(error) => MORE_ROOM,
                ErrorCode::JETSTREAM_NOT_ENABLED => START_JETSTREAM,
                ErrorCode::JETSTREAM_NOT_ENABLED_FOR_ACCOUNT => "enable JetStream for this account",
                _ => "the account must allow two streams on disk and one consumer",
            };
            (error.to_string(), help)
        }
    };
    Error::failure(format!("cannot open the queue on the NATS server: {cause}")).help(help)
}
