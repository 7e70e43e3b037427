//! Real radios. `docs/guide/hardware.md` says where each figure comes from.

use serde::{Deserialize, Serialize};
use swarmlet_sim::Access;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum RadioName {
    #[serde(rename = "802.15.4")]
    Ieee802154,
    Ble,
    EspNow,
    Crazyflie,
    Kilobot,
}

pub(super) struct Preset {
    pub payload: u32,
    pub overhead: u32,
    pub rate: f64,
    pub access: Access,
    /// In milliwatts, while sending and while receiving.
    pub powers: Option<[f64; 2]>,
}

impl RadioName {
    pub fn preset(self) -> Preset {
        let (payload, overhead, rate, access, powers) = match self {
            Self::Ieee802154 => (116, 17, 250e3, Access::Csma, Some([52.2, 56.4])),
            Self::Ble => (31, 16, 1e6, Access::Aloha, None),
            Self::EspNow => (250, 67, 1e6, Access::Csma, None),
            Self::Crazyflie => (60, 12, 2e6, Access::Aloha, None),
            Self::Kilobot => (9, 3, 30e3, Access::Csma, None),
        };
        Preset {
            payload,
            overhead,
            rate,
            access,
            powers,
        }
    }
}
