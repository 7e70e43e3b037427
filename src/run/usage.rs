//! What a run cost the radios: their time on the air, and their energy.

use serde::{Deserialize, Serialize};
use swarmlet_sim::{Airtime, Channel};

/// What a radio draws in each state, in milliwatts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Powers {
    pub sending: f64,
    pub receiving: f64,
    pub idle: f64,
}

impl Powers {
    fn millijoules(&self, time: &Airtime) -> f64 {
        self.sending * time.sending + self.receiving * time.receiving + self.idle * time.idle
    }
}

/// The result's `channel`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct ChannelUse {
    /// The length of the run on the air.
    pub seconds: f64,
    pub mean_load: f64,
    pub highest_load: f64,
    pub mean_energy_mj: Option<f64>,
    pub highest_energy_mj: Option<f64>,
}

/// Empty if frames take no time.
#[derive(Default)]
pub(crate) struct Usage {
    pub summary: Option<ChannelUse>,
    /// Names, each with its values by slot.
    pub columns: Vec<(&'static str, Vec<f64>)>,
    /// The mean load in each round from 1.
    pub loads: Vec<f64>,
}

impl Usage {
    pub(super) fn new(
        channel: &Channel,
        powers: Option<Powers>,
        airtimes: &[Airtime],
        loads: Vec<f64>,
    ) -> Self {
        let was_on = |time: &Airtime| time.sending + time.receiving + time.idle > 0.0;
        let radios = airtimes.iter().filter(|time| was_on(time)).count().max(1) as f64;
        let mean = |values: &Vec<f64>| values.iter().sum::<f64>() / radios;
        let highest = |values: &Vec<f64>| values.iter().copied().fold(0.0, f64::max);
        let load = airtimes.iter().map(Airtime::load).collect();
        let energy = powers.map(|powers| {
            airtimes
                .iter()
                .map(|time| powers.millijoules(time))
                .collect()
        });
        let summary = ChannelUse {
            seconds: channel.round * loads.len() as f64,
            mean_load: mean(&load),
            highest_load: highest(&load),
            mean_energy_mj: energy.as_ref().map(mean),
            highest_energy_mj: energy.as_ref().map(highest),
        };
        let sending = airtimes.iter().map(|time| time.sending).collect();
        let mut columns = vec![("airtime_s", sending), ("load", load)];
        columns.extend(energy.map(|energy| ("energy_mj", energy)));
        Self {
            summary: Some(summary),
            columns,
            loads,
        }
    }
}
