//! What lies on the server: jobs, results, and input files in chunks.

use std::collections::BTreeSet;
use std::error::Error as _;
use std::fmt::Display;
use std::time::Duration;

use async_nats::jetstream::context::PublishErrorKind;
use async_nats::jetstream::message::StreamMessage;
use async_nats::jetstream::stream::{RawMessageErrorKind, Stream};
use async_nats::jetstream::{self, Context, Message};
use futures::{StreamExt, TryStreamExt};
use tokio::time::timeout;

use super::Server;
use super::setup::{FILES, JOBS, Queue, RESULTS};
use super::streams::is_lack_of_room;
use crate::sweep::case::{Input, hash};
use crate::{Error, Result};

/// Far below the server's usual limit of 1 MiB for a message.
const CHUNK: usize = 128 << 10;
/// How long messages are removed one by one, before the rest are purged.
const DISCARDING: Duration = Duration::from_secs(4);
/// Room for several results.
const SPARE: usize = 8 << 10;
pub(super) const PULL: Duration = Duration::from_secs(1);

/// The server's words for why it had no room. A wait does not cure that, but a sweep may.
pub(super) struct Full(pub String);

/// Whether something that reached the server is kept there.
pub(super) type Stored = std::result::Result<(), Full>;

/// A subject ends in the sweep's id and then the run's number, or a file's hash and chunk.
pub(super) struct Store {
    context: Context,
    lease: Option<Duration>,
    queue: Queue,
}

impl Store {
    pub async fn open(server: &Server) -> Result<Self> {
        let context = jetstream::new(server.connect().await?);
        let queue = Queue::open(&context, server.lease).await;
        Ok(Self {
            queue: queue.map_err(|error| error.at(server.address()))?,
            context,
            lease: server.lease,
        })
    }

    /// Tries to make the streams again, in case the server came back without them.
    pub async fn repair(&self) {
        Queue::find_or_create(&self.context, self.lease).await.ok();
    }

    pub async fn queue(&self, sweep: &str, run: usize, job: Vec<u8>) -> Result<Stored> {
        self.publish(format!("{JOBS}.{sweep}.{run}"), job).await
    }

    /// Whether results still fit. If they did not, no job could ever end and make room.
    pub async fn try_room(&self, sweep: &str) -> Result<Stored> {
        let subject = format!("{FILES}.{sweep}.spare");
        let stored = self.publish(subject.clone(), vec![0; SPARE]).await?;
        self.discard_all(&subject).await?;
        Ok(stored)
    }

    /// The runs that wait for a worker, or that one is working on.
    pub async fn queued(&self, sweep: &str) -> Result<BTreeSet<usize>> {
        let subjects = self
            .queue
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
        let pull = self.queue.workers.batch().max_messages(1).expires(PULL);
        let mut batch = pull.messages().await.map_err(failed("ask for a job"))?;
        match batch.next().await {
            Some(job) => job.map(Some).map_err(failed("ask for a job")),
            // A queue that the server has lost is as silent as an empty one.
            None => self
                .queue
                .workers
                .get_info()
                .await
                .map(|_| None)
                .map_err(failed("find the queue")),
        }
    }

    pub async fn answer(&self, job: &Message, answer: Vec<u8>) -> Result<()> {
        let subject = job.subject.replacen(JOBS, RESULTS, 1);
        let stored = self.publish(subject, answer).await?;
        stored.map_err(|Full(cause)| failed("store a result")(cause))
    }

    /// The oldest result that has not been discarded.
    pub async fn result(&self, sweep: &str) -> Result<Option<StreamMessage>> {
        first(&self.queue.data, format!("{RESULTS}.{sweep}.*")).await
    }

    pub async fn discard(&self, result: &StreamMessage) -> Result<()> {
        let deleted = self.queue.data.delete_message(result.sequence).await;
        deleted.map(drop).map_err(failed("remove a result"))
    }

    async fn discard_all(&self, subject: &str) -> Result<()> {
        while let Some(message) = first(&self.queue.data, subject.into()).await? {
            self.discard(&message).await?;
        }
        Ok(())
    }

    /// Sends a file unless the server has it. Chunks go in order, so its ends vouch for the rest.
    pub async fn upload(&self, sweep: &str, hash: &str, input: &Input) -> Result<Stored> {
        let subject = |chunk| chunk_subject(sweep, hash, chunk);
        let has =
            async |chunk| Ok::<_, Error>(first(&self.queue.data, subject(chunk)).await?.is_some());
        if input.bytes == 0 || has((input.bytes - 1) / CHUNK).await? && has(0).await? {
            return Ok(Ok(()));
        }
        for (chunk, bytes) in input.read(hash)?.chunks(CHUNK).enumerate() {
            // What an earlier attempt stored must not take up room twice.
            if !has(chunk).await?
                && let Err(full) = self.publish(subject(chunk), bytes.into()).await?
            {
                return Ok(Err(full));
            }
        }
        // A stream that someone else set up may drop its oldest messages to make room.
        Ok(match has(0).await? {
            true => Ok(()),
            false => Err(Full("the stream dropped its start to store its end".into())),
        })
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
            match first(&self.queue.data, chunk_subject(sweep, name, chunk)).await? {
                Some(message) => content.extend(message.payload),
                None => break,
            }
        }
        Ok((hash(&content) == name).then_some(content))
    }

    /// Removes a sweep's jobs, one by one, which leaves the workers' place in the queue alone.
    pub async fn withdraw(&self, sweep: &str) -> Result<()> {
        while let Some(job) = first(&self.queue.jobs, format!("{JOBS}.{sweep}.*")).await? {
            // This fails if a worker has just finished the job.
            self.queue.jobs.delete_message(job.sequence).await.ok();
        }
        Ok(())
    }

    /// Removes a sweep's files, and its results too if `finished`.
    pub async fn clear(&self, sweep: &str, finished: bool) -> Result<()> {
        for start in [FILES].into_iter().chain(finished.then_some(RESULTS)) {
            let subject = format!("{start}.{sweep}.>");
            // NATS 2.9 goes on charging a quota for what was purged, until it restarts.
            if self
                .context
                .client()
                .server_info()
                .version
                .starts_with("2.9.")
            {
                timeout(DISCARDING, self.discard_all(&subject)).await.ok();
            }
            let purge = self.queue.data.purge().filter(subject);
            purge.await.map_err(failed("remove the sweep's files"))?;
        }
        Ok(())
    }

    /// Returns once the server has stored the message, or refused it.
    async fn publish(&self, subject: String, payload: Vec<u8>) -> Result<Stored> {
        let bytes = payload.len();
        let stored = async { self.context.publish(subject, payload.into()).await?.await };
        let Err(cause) = stored.await else {
            return Ok(Ok(()));
        };
        let refusal = cause
            .source()
            .and_then(|source| source.downcast_ref::<jetstream::Error>());
        match (cause.kind(), refusal) {
            (_, Some(refusal)) if is_lack_of_room(refusal) => Ok(Err(Full(refusal.to_string()))),
            (PublishErrorKind::MaxPayloadExceeded, _) => {
                let cause = format!("the NATS server takes no message of {bytes} bytes");
                Err(Error::input(cause).help("raise its max_payload"))
            }
            _ => Err(failed("store a message")(cause)),
        }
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
