//! The keys of `[network]` that describe frames, the shared channel and the radio's power.

use swarmlet_sim::{Access, Channel};

use super::network::NetworkSection;
use crate::Result;
use crate::keys::Scope;
use crate::run::Powers;
use crate::words::number;

const DEFAULT_ROUND_MS: f64 = 500.0;
/// A day, which keeps a round's nanoseconds exact.
const LONGEST_ROUND_MS: f64 = 86_400_000.0;
const MOST_BYTES: u32 = 1 << 30;
const GIVE_A_RATE: &str =
    "give `network.rate` in bits a second, or a preset such as radio = \"802.15.4\"";

impl NetworkSection {
    /// Fills in what a preset says and the section does not.
    pub(super) fn apply_preset(&mut self) {
        let Some(preset) = self.radio.map(|name| name.preset()) else {
            return;
        };
        self.payload.get_or_insert(preset.payload);
        self.overhead.get_or_insert(preset.overhead);
        self.rate.get_or_insert(preset.rate);
        self.channel.get_or_insert(preset.access);
        if let Some([transmit, receive]) = preset.powers {
            self.transmit_mw.get_or_insert(transmit);
            self.receive_mw.get_or_insert(receive);
        }
    }

    pub(super) fn payload(&self, scope: &Scope) -> Result<Option<u32>> {
        self.payload
            .map(|bytes| scope.count("payload", bytes, MOST_BYTES))
            .transpose()
    }

    /// `None` if frames take no time.
    pub(super) fn channel(&mut self, scope: &Scope) -> Result<Option<Channel>> {
        let Some(rate) = self.rate else {
            return self.check_needs_no_rate(scope).map(|()| None);
        };
        let round_ms = *self.round_ms.get_or_insert(DEFAULT_ROUND_MS);
        let mut channel = Channel::new(
            *self.channel.get_or_insert_default(),
            scope.positive("rate", rate)?,
            *self.overhead.get_or_insert(0),
            scope.between("round_ms", round_ms, 1e-3, LONGEST_ROUND_MS)? / 1e3,
        );
        if channel.airtime(1) > channel.round {
            let shortest = number(1e3 * channel.airtime(1));
            let complaint = format!(
                "is {round_ms}, but even a frame of one byte is on the air for {shortest} ms"
            );
            return Err(scope
                .error("round_ms", complaint)
                .help("lengthen it, or raise `network.rate`"));
        }
        if let Some(reach) = self.interference {
            let Some(range) = self.range else {
                return Err(scope.error("interference", "needs `network.range`"));
            };
            let below = |error: crate::Error| {
                error.help("frames disturb at least as far as `network.range`")
            };
            scope.positive("interference", reach)?;
            channel.interference = Some(
                scope
                    .between("interference", reach, range, f64::MAX)
                    .map_err(below)?,
            );
        }
        Ok(Some(channel))
    }

    fn check_needs_no_rate(&self, scope: &Scope) -> Result<()> {
        let timed = [
            (
                "channel",
                self.channel.is_some_and(|access| access != Access::Ideal),
            ),
            ("overhead", self.overhead.is_some()),
            ("round_ms", self.round_ms.is_some()),
            ("interference", self.interference.is_some()),
            ("transmit_mw", self.transmit_mw.is_some()),
            ("receive_mw", self.receive_mw.is_some()),
            ("idle_mw", self.idle_mw.is_some()),
        ];
        match timed.into_iter().find(|&(_, is_given)| is_given) {
            Some((key, _)) => Err(scope
                .error(key, "needs frames that take time")
                .help(GIVE_A_RATE)),
            None => Ok(()),
        }
    }

    /// `None` unless the scenario or its preset states them.
    pub(super) fn powers(&mut self, scope: &Scope) -> Result<Option<Powers>> {
        if self
            .transmit_mw
            .or(self.receive_mw)
            .or(self.idle_mw)
            .is_none()
        {
            return Ok(None);
        }
        let power = |key, value: Option<f64>| {
            let missing = || scope.error(key, "is missing, and the energy needs it");
            scope.between(key, value.ok_or_else(missing)?, 0.0, 1e12)
        };
        Ok(Some(Powers {
            sending: power("transmit_mw", self.transmit_mw)?,
            receiving: power("receive_mw", self.receive_mw)?,
            idle: power("idle_mw", Some(*self.idle_mw.get_or_insert(0.0)))?,
        }))
    }
}
