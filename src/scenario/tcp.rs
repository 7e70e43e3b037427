//! The `[tcp]` section.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use swarmlet_net::{HubSettings, OnLoss};

use crate::keys::Scope;
use crate::{Result, interrupt};

const DEFAULT_TIMEOUT_MS: f64 = 10_000.0;
const TIMEOUTS_MS: [f64; 2] = [100.0, 86_400_000.0];

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct TcpSection {
    timeout_ms: Option<f64>,
    work_timeout_ms: Option<f64>,
    on_loss: Option<OnLoss>,
}

impl TcpSection {
    pub fn resolve(&mut self, scope: &Scope) -> Result<HubSettings> {
        let timeout = *self.timeout_ms.get_or_insert(DEFAULT_TIMEOUT_MS);
        let [least, most] = TIMEOUTS_MS;
        let timeout = scope.between("timeout_ms", timeout, least, most)?;
        let work_timeout = self
            .work_timeout_ms
            .map(|time| scope.between("work_timeout_ms", time, least, most));
        Ok(HubSettings {
            work_timeout: work_timeout
                .transpose()?
                .map(|time| Duration::from_millis(time as u64)),
            timeout: Duration::from_millis(timeout as u64),
            on_loss: *self.on_loss.get_or_insert_default(),
            interrupted: interrupt::requested,
        })
    }
}
