//! Setting up the streams, in the way that the cluster and the account allow.

use std::time::Duration;

use async_nats::jetstream::response::Response;
use async_nats::jetstream::stream::{Config, DiscardPolicy, RetentionPolicy, Stream};
use async_nats::jetstream::{self, Context, ErrorCode};
use serde_json::{Value, json};

/// The fewest copies of which a majority is left when a server is lost.
pub(super) const REPLICAS: usize = 3;
/// How long the server keeps what an abandoned sweep left.
const KEEP: Duration = Duration::from_secs(30 * 24 * 3600);
/// What the streams share, if they must state sizes and the account has no quota.
const USUAL_QUOTA: u64 = 1_000_000_000;
const LEAST_SIZE: u64 = 32 << 10;

/// What a stream is for.
pub(super) struct Purpose {
    pub name: &'static str,
    pub subjects: &'static [&'static str],
    pub retention: RetentionPolicy,
    /// Its part of the quota, if it must state a size.
    pub eighths: u64,
}

/// Why a stream cannot be had.
pub(super) enum Obstacle {
    /// A cluster gives no answer while it elects a leader.
    Unavailable(String),
    Refused(jetstream::Error),
}

impl From<jetstream::Error> for Obstacle {
    fn from(error: jetstream::Error) -> Self {
        match error.error_code() {
            ErrorCode::CLUSTER_NOT_AVAILABLE | ErrorCode::STREAM_OFFLINE => {
                Self::Unavailable(error.to_string())
            }
            _ => Self::Refused(error),
        }
    }
}

impl Obstacle {
    pub fn unavailable(cause: impl ToString) -> Self {
        Self::Unavailable(cause.to_string())
    }
}

/// Whether the account or the server has no room for what was asked.
pub(super) fn is_lack_of_room(error: &jetstream::Error) -> bool {
    match error.error_code() {
        ErrorCode::ACCOUNT_RESOURCES_EXCEEDED
        | ErrorCode::INSUFFICIENT_RESOURCES
        | ErrorCode::STORAGE_RESOURCES_EXCEEDED => true,
        ErrorCode::STREAM_STORE_FAILED => error.to_string().contains("maximum"),
        ErrorCode::CLUSTER_NO_PEERS => error.to_string().contains("insufficient storage"),
        _ => false,
    }
}

/// Finds or makes a stream, with [`REPLICAS`] copies if `clustered` and the cluster grants them.
pub(super) async fn open(
    context: &Context,
    purpose: &Purpose,
    clustered: bool,
) -> Result<Stream, Obstacle> {
    let name = purpose.name;
    match ask(context, format!("STREAM.INFO.{name}"), &json!({})).await {
        Ok(found) if clustered => replicate(context, name, found["config"].clone()).await?,
        Ok(_) => {}
        Err(Obstacle::Refused(error)) if error.error_code() == ErrorCode::STREAM_NOT_FOUND => {
            match create(context, purpose, if clustered { REPLICAS } else { 1 }).await {
                Err(Obstacle::Refused(_)) if clustered => create(context, purpose, 1).await?,
                created => created?,
            }
        }
        Err(obstacle) => return Err(obstacle),
    }
    context
        .get_stream(name)
        .await
        .map_err(Obstacle::unavailable)
}

/// The configuration stays JSON, so that settings which this client does not know are kept.
async fn replicate(context: &Context, name: &str, mut config: Value) -> Result<(), Obstacle> {
    let copies = config["num_replicas"].as_u64();
    if copies.is_none_or(|copies| copies >= REPLICAS as u64) {
        return Ok(());
    }
    config["num_replicas"] = REPLICAS.into();
    match ask(context, format!("STREAM.UPDATE.{name}"), &config).await {
        Ok(_) | Err(Obstacle::Refused(_)) => Ok(()),
        Err(obstacle) => Err(obstacle),
    }
}

async fn create(context: &Context, purpose: &Purpose, replicas: usize) -> Result<(), Obstacle> {
    let account = ask(context, "INFO".into(), &json!({})).await?;
    let mut size = required_size(&account, purpose, replicas);
    loop {
        let subjects = purpose.subjects.iter().map(|start| format!("{start}.>"));
        let config = Config {
            name: purpose.name.into(),
            subjects: subjects.collect(),
            retention: purpose.retention,
            max_age: KEEP,
            max_bytes: size.map_or(-1, |size| size as i64),
            // A full stream must refuse a message, and not drop another to make room.
            discard: DiscardPolicy::New,
            num_replicas: replicas,
            ..Default::default()
        };
        match ask(context, format!("STREAM.CREATE.{}", purpose.name), &config).await {
            // Someone else was quicker.
            Err(Obstacle::Refused(error)) if error.error_code() == ErrorCode::STREAM_NAME_EXIST => {
                return Ok(());
            }
            // What other streams and accounts have reserved cannot be asked.
            Err(Obstacle::Refused(error)) if is_lack_of_room(&error) && size > Some(LEAST_SIZE) => {
                size = size.map(|size| size / 2);
            }
            created => return created.map(drop),
        }
    }
}

/// `None` unless the account has `max_bytes_required`.
fn required_size(account: &Value, purpose: &Purpose, replicas: usize) -> Option<u64> {
    // A tier's quota counts one copy, and a plain account's counts all.
    let (limits, copies) = match account["tiers"].get(format!("R{replicas}")) {
        Some(tier) => (&tier["limits"], 1),
        None => (&account["limits"], replicas as u64),
    };
    let limit = |name: &str| limits[name].as_u64().filter(|&bytes| bytes > 0);
    let quota = limit("max_storage").map_or(USUAL_QUOTA, |bytes| bytes / copies);
    let most = limit("storage_max_stream_bytes").unwrap_or(u64::MAX);
    let size = (quota / 8 * purpose.eighths).clamp(1, most);
    (limits["max_bytes_required"] == true).then_some(size)
}

async fn ask(
    context: &Context,
    subject: String,
    request: &impl serde::Serialize,
) -> Result<Value, Obstacle> {
    let response = context.request(subject, request).await;
    match response.map_err(Obstacle::unavailable)? {
        Response::Ok(answer) => Ok(answer),
        Response::Err { error } => Err(error.into()),
    }
}
