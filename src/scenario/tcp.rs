//! The `[tcp]` section.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Scope;
use crate::Result;

const DEFAULT_TIMEOUT_MS: f64 = 10_000.0;
const TIMEOUTS_MS: [f64; 2] = [100.0, 86_400_000.0];

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct TcpSection {
    timeout_ms: Option<f64>,
    on_loss: Option<OnLoss>,
}

/// How a hub treats its agents. The other engines ignore it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TcpSettings {
    /// The silence after which a connection counts as lost.
    pub timeout: Duration,
    pub on_loss: OnLoss,
}

/// What follows when an agent is lost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum OnLoss {
    /// The run fails.
    #[default]
    Fail,
    /// Its robots crash, and restart when an agent takes its place.
    Crash,
}

impl TcpSection {
    pub fn resolve(&mut self, scope: &Scope) -> Result<TcpSettings> {
        let timeout = *self.timeout_ms.get_or_insert(DEFAULT_TIMEOUT_MS);
        let [least, most] = TIMEOUTS_MS;
        let timeout = scope.between("timeout_ms", timeout, least, most)?;
        Ok(TcpSettings {
            timeout: Duration::from_millis(timeout as u64),
            on_loss: *self.on_loss.get_or_insert_default(),
        })
    }
}
