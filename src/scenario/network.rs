//! The `[network]` and `[sensing]` sections.

use serde::{Deserialize, Serialize};
use swarmlet_sim::{Access, Burst, Fading, Network};
use toml::Value;

use super::presets::RadioName;
use super::script::LostSection;
use crate::Result;
use crate::formats::{Columns, MAX_MAGNITUDE};
use crate::keys::Scope;

const MOST_DELAY: u32 = 1_000_000;
const DEFAULT_EXPONENT: f64 = 2.0;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct NetworkSection {
    pub range: Option<f64>,
    pub links: Option<String>,
    pub columns: Option<Columns>,
    pub usable: Option<f64>,
    pub radio: Option<RadioName>,
    pub payload: Option<u32>,
    pub channel: Option<Access>,
    pub rate: Option<f64>,
    pub overhead: Option<u32>,
    pub round_ms: Option<f64>,
    pub interference: Option<f64>,
    pub transmit_mw: Option<f64>,
    pub receive_mw: Option<f64>,
    pub idle_mw: Option<f64>,
    lease: Option<u32>,
    // Of two keys that a slip is equally near, the later is suggested.
    pub lost: Option<Vec<LostSection>>,
    loss: Option<f64>,
    delay: Option<Value>,
    duplication: Option<f64>,
    burst: Option<BurstSection>,
    fading: Option<FadingSection>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct BurstSection {
    enter: Option<f64>,
    leave: Option<f64>,
    loss: Option<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct FadingSection {
    loss: Option<f64>,
    at: Option<f64>,
    exponent: Option<f64>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SensingSection {
    range: Option<f64>,
    noise: Option<f64>,
    pub position: Option<bool>,
}

impl NetworkSection {
    pub fn resolve(&mut self, scope: &Scope) -> Result<Network> {
        let mut network = Network::default();
        self.apply_preset();
        network.range = self
            .range
            .map(|range| scope.positive("range", range))
            .transpose()?;
        network.payload = self.payload(scope)?;
        network.channel = self.channel(scope)?;
        network.lease = self
            .lease
            .map(|rounds| scope.count("lease", rounds, MOST_DELAY))
            .transpose()?;
        network.loss = chance(scope, "loss", Some(*self.loss.get_or_insert(0.0)))?;
        let duplication = *self.duplication.get_or_insert(0.0);
        network.duplication = chance(scope, "duplication", Some(duplication))?;
        network.delay = delay(scope, self.delay.get_or_insert_with(|| vec![0, 0].into()))?;
        if let Some(burst) = &mut self.burst {
            network.burst = Some(burst.resolve(&scope.within("burst"))?);
        }
        if let Some(fading) = &mut self.fading {
            network.fading = Some(fading.resolve(&scope.within("fading"))?);
        }
        Ok(network)
    }
}

impl BurstSection {
    fn resolve(&mut self, scope: &Scope) -> Result<Burst> {
        Ok(Burst::new(
            chance(scope, "enter", self.enter)?,
            chance(scope, "leave", self.leave)?,
            chance(scope, "loss", Some(*self.loss.get_or_insert(1.0)))?,
        ))
    }
}

impl FadingSection {
    fn resolve(&mut self, scope: &Scope) -> Result<Fading> {
        Ok(Fading::new(
            chance(scope, "loss", self.loss)?,
            self.at.map(|at| scope.positive("at", at)).transpose()?,
            scope.positive("exponent", *self.exponent.get_or_insert(DEFAULT_EXPONENT))?,
        ))
    }
}

impl SensingSection {
    pub fn range(&self, scope: &Scope) -> Result<Option<f64>> {
        self.range
            .map(|range| scope.between("range", range, 0.0, MAX_MAGNITUDE))
            .transpose()
    }

    /// The largest relative error of a sensed distance.
    pub fn noise(&mut self, scope: &Scope) -> Result<f64> {
        let noise = *self.noise.get_or_insert(0.0);
        if noise >= 1.0 {
            return Err(scope.error("noise", format!("must be below 1, but is {noise:?}")));
        }
        scope.between("noise", noise, 0.0, 1.0)
    }
}

fn chance(scope: &Scope, name: &str, value: Option<f64>) -> Result<f64> {
    value
        .ok_or_else(|| scope.error(name, "is missing"))
        .and_then(|value| scope.between(name, value, 0.0, 1.0))
        .map_err(|error| error.help("give a chance from 0 to 1, such as 0.3 for 30%"))
}

fn delay(scope: &Scope, value: &Value) -> Result<[u32; 2]> {
    let rounds = |value: &Value| u32::try_from(value.as_integer()?).ok();
    let ends = match value.as_array().map(Vec::as_slice) {
        Some([least, most]) => rounds(least).zip(rounds(most)),
        _ => rounds(value).map(|fixed| (fixed, fixed)),
    };
    match ends {
        Some((least, most)) if least <= most && most <= MOST_DELAY => Ok([least, most]),
        _ => {
            let rule =
                format!("whole rounds from 0 to {MOST_DELAY}, as one number or [least, most]");
            Err(scope.error("delay", format!("must be {rule}, but is {value}")))
        }
    }
}
