//! What lies on the server: jobs, results, and input files in chunks.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::time::Duration;

use async_nats::jetstream::consumer::{PullConsumer, pull};
use async_nats::jetstream::context::PublishErrorKind;
use async_nats::jetstream::message::StreamMessage;
use async_nats::jetstream::stream::{self, RawMessageErrorKind, RetentionPolicy, Stream};
use async_nats::jetstream::{self, Context, Message};
use futures::{StreamExt, TryStreamExt};

use super::Server;
use crate::sweep::case::{Input, hash};
use crate::{Error, Result};

const JOBS: &str = "swarmlet.jobs";
const RESULTS: &str = "swarmlet.results";
const FILES: &str = "swarmlet.files";
const CONSUMER: &str = "workers";
/// Far below the server's usual limit of 1 MiB for a message.
const CHUNK: usize = 128 << 10;
const DEFAULT_LEASE: Duration = Duration::from_secs(30);
/// How long the server keeps what an abandoned sweep left.
const KEEP: Duration = Duration::from_secs(30 * 24 * 3600);
const PULL: Duration = Duration::from_secs(2);

/// A subject ends in the sweep's id and then the run's number, or a file's hash and chunk.
pub(super) struct Store {
    context: Context,
    lease: Option<Duration>,
    jobs: Stream,
    data: Stream,
    workers: PullConsumer,
}

impl Store {
    pub async fn open(server: &Server) -> Result<Self> {
        let context = jetstream::new(server.connect().await?);
        Self::create(context, server.lease).await.map_err(|error| {
            error
                .at(server.address())
                .help("the server needs JetStream: start it with --jetstream")
        })
    }

    /// Makes the streams again, in case the server came back without them.
    pub async fn repair(&self) -> Result<()> {
        Self::create(self.context.clone(), self.lease)
            .await
            .map(drop)
    }

    async fn create(context: Context, lease: Option<Duration>) -> Result<Self> {
        let stream = async |name: &str, subjects: &[&str], retention| {
            let config = stream::Config {
                name: name.into(),
                subjects: subjects.iter().map(|start| format!("{start}.>")).collect(),
                retention,
                max_age: KEEP,
                ..Default::default()
            };
            context
                .get_or_create_stream(config)
                .await
                .map_err(failed("open the queue"))
        };
        let jobs = stream("SWARMLET_JOBS", &[JOBS], RetentionPolicy::WorkQueue).await?;
        let data = stream("SWARMLET_DATA", &[RESULTS, FILES], RetentionPolicy::Limits).await?;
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
        let workers = workers.map_err(failed("open the queue"))?;
        Ok(Self {
            context,
            lease,
            jobs,
            data,
            workers,
        })
    }

    pub async fn queue(&self, sweep: &str, run: usize, job: Vec<u8>) -> Result<()> {
        self.publish(format!("{JOBS}.{sweep}.{run}"), job).await
    }

    /// The runs that wait for a worker, or that one is working on.
    pub async fn queued(&self, sweep: &str) -> Result<BTreeSet<usize>> {
        let subjects = self
            .jobs
            .info_with_subjects(format!("{JOBS}.{sweep}.*"))
            .await;
        let subjects: Vec<_> = subjects
            .map_err(failed("list the queue"))?
            .try_collect()
            .await
            .map_err(failed("list the queue"))?;
        Ok(subjects
            .iter()
            .filter_map(|(subject, _)| run_of(subject))
            .collect())
    }

    /// Leases a job of any sweep, if one comes soon.
    pub async fn take(&self) -> Result<Option<Message>> {
        let pull = self.workers.batch().max_messages(1).expires(PULL);
        let mut batch = pull.messages().await.map_err(failed("ask for a job"))?;
        match batch.next().await {
            Some(job) => job.map(Some).map_err(failed("ask for a job")),
            // A queue that the server has lost is as silent as an empty one.
            None => self
                .workers
                .get_info()
                .await
                .map(|_| None)
                .map_err(failed("find the queue")),
        }
    }

    pub async fn answer(&self, job: &Message, answer: Vec<u8>) -> Result<()> {
        self.publish(job.subject.replacen(JOBS, RESULTS, 1), answer)
            .await
    }

    /// The oldest result that has not been discarded.
    pub async fn result(&self, sweep: &str) -> Result<Option<StreamMessage>> {
        first(&self.data, format!("{RESULTS}.{sweep}.*")).await
    }

    pub async fn discard(&self, result: &StreamMessage) -> Result<()> {
        let deleted = self.data.delete_message(result.sequence).await;
        deleted.map(drop).map_err(failed("remove a result"))
    }

    /// Sends a file unless the server has it. Chunks go in order, so the last vouches for the rest.
    pub async fn upload(&self, sweep: &str, hash: &str, input: &Input) -> Result<()> {
        let subject = |chunk| chunk_subject(sweep, hash, chunk);
        let last = input.bytes.saturating_sub(1) / CHUNK;
        if first(&self.data, subject(last)).await?.is_none() {
            for (chunk, bytes) in input.read(hash)?.chunks(CHUNK).enumerate() {
                self.publish(subject(chunk), bytes.into()).await?;
            }
        }
        Ok(())
    }

    /// `None` if the file is missing or damaged.
    pub async fn download(
        &self,
        job: &Message,
        name: &str,
        bytes: usize,
    ) -> Result<Option<Vec<u8>>> {
        let sweep = job.subject.split('.').nth(2).unwrap_or_default();
        let mut content = Vec::new();
        for chunk in 0..bytes.div_ceil(CHUNK) {
            match first(&self.data, chunk_subject(sweep, name, chunk)).await? {
                Some(message) => content.extend(message.payload),
                None => break,
            }
        }
        Ok((hash(&content) == name).then_some(content))
    }

    /// Removes a sweep's jobs, one by one, which leaves the workers' place in the queue alone.
    pub async fn withdraw(&self, sweep: &str) -> Result<()> {
        while let Some(job) = first(&self.jobs, format!("{JOBS}.{sweep}.*")).await? {
            // This fails if a worker has just finished the job.
            self.jobs.delete_message(job.sequence).await.ok();
        }
        Ok(())
    }

    /// Removes a sweep's files and results.
    pub async fn clear(&self, sweep: &str) -> Result<()> {
        for start in [FILES, RESULTS] {
            let purge = self.data.purge().filter(format!("{start}.{sweep}.>"));
            purge.await.map_err(failed("remove the sweep's files"))?;
        }
        Ok(())
    }

    /// Returns once the server has stored the message.
    async fn publish(&self, subject: String, payload: Vec<u8>) -> Result<()> {
        let bytes = payload.len();
        let stored = async { self.context.publish(subject, payload.into()).await?.await };
        stored.await.map(drop).map_err(|cause| match cause.kind() {
            PublishErrorKind::MaxPayloadExceeded => {
                Error::input(format!("the NATS server takes no message of {bytes} bytes"))
                    .help("raise its max_payload")
            }
            _ => failed("store a message")(cause),
        })
    }
}

/// The number that a job's or a result's subject ends in.
pub(super) fn run_of(subject: &str) -> Option<usize> {
    subject.rsplit('.').next()?.parse().ok()
}

fn chunk_subject(sweep: &str, hash: &str, chunk: usize) -> String {
    format!("{FILES}.{sweep}.{hash}.{chunk}")
}

async fn first(stream: &Stream, subject: String) -> Result<Option<StreamMessage>> {
    match stream
        .raw_message_builder()
        .next_by_subject(subject)
        .send()
        .await
    {
        Err(cause) if cause.kind() == RawMessageErrorKind::NoMessageFound => Ok(None),
        found => found.map(Some).map_err(failed("read a message")),
    }
}

fn failed<E: Display>(action: &'static str) -> impl Fn(E) -> Error {
    move |cause| Error::failure(format!("cannot {action} on the NATS server: {cause}"))
}
