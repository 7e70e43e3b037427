//! What hub and agents say to each other. `docs/reference/wire.md` describes it.
//!
//! The binary form depends on the order of variants and fields: changing either takes a new
//! [`VERSION`]. `Hello`, its `version` and `Refused` stay first in every version.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};
use serde_json::value::RawValue;
use swarmlet_agents::random::Key;
use swarmlet_agents::{Hardware, Id, Point, Profile, Timing};

use crate::ProtocolSpec;

pub const VERSION: u8 = 2;
/// A hub also serves this one, which lacks `Hardware`, and all that agents can say after `Done`.
pub const FIRST_VERSION: u8 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ToHub {
    Hello(Hello),
    Alive,
    /// What does this robot sense within this radius?
    Look {
        robot: Id,
        radius: f64,
    },
    /// How far is one thing that this robot senses from each of these others?
    Measure {
        robot: Id,
        from: Id,
        to: Vec<Id>,
    },
    /// One report for each cue, in their order.
    Done(Vec<CueReport>),
    /// Asks for the `Ranges` of this work, if there is any, and of all later work.
    Ranging,
    /// A robot has looked this far, and none of this agent's had before.
    Looked(f64),
    /// Several `Look`s in one question: each a robot and a radius.
    Looks(Vec<(Id, f64)>),
    /// These of the work's robots, by their cues' numbers, need no cue until they hear something new.
    Dormant(Vec<u32>),
    /// A robot's protocol has failed, and so the agent gives up.
    Failed {
        robot: Id,
        reason: String,
    },
    /// These of the work's robots, by their cues' numbers, steer by these vectors.
    Steps(Vec<(u32, Point)>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ToAgent {
    Refused {
        reason: String,
        retry: bool,
    },
    Welcome(Welcome),
    Ping,
    Work(Work),
    Seen(Sight),
    Distances(Vec<Option<f64>>),
    End,
    /// Comes before the profiles of things that have attributes of a problem's own.
    Attributes(Vec<(Id, Attributes)>),
    /// Follows the welcome.
    Hardware(Hardware),
    /// The measured distance to the sender of each letter that each cue hears, in their order.
    Ranges(Vec<f64>),
    /// Answers the first of the `Looks`, and as many more as are not too much for a frame.
    Sights(Vec<Sight>),
    /// Where the robot of each cue of the next work is, if robots know that.
    Positions(Vec<Point>),
}

/// One thing's attributes that its profile has no field for.
pub type Attributes = BTreeMap<String, f64>;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Hello {
    pub version: u8,
    pub token: Option<String>,
    /// What the hub's messages call this agent.
    pub name: String,
    /// The name of the agent's own protocol; `None` for the scenario's.
    pub program: Option<String>,
    /// Send no robot's neighbours until it has looked at its whole range.
    pub asks: bool,
    /// What `swarmlet check` is to leave out. Only JSON has it, as a [`Declaration`].
    #[serde(skip)]
    pub fails_under: Vec<String>,
}

/// The part of a JSON greeting that the binary form has no place for.
#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Declaration {
    Hello {
        #[serde(default)]
        fails_under: Vec<String>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Welcome {
    pub protocol: ProtocolSpec,
    pub timing: Timing,
    pub key: Key,
    pub timeout_ms: u64,
    pub robots: Vec<Hosted>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Hosted {
    pub profile: Profile,
    pub range: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Work {
    pub round: u32,
    /// Each letter once, however many of the robots hear it.
    pub letters: Vec<EncodedLetter>,
    pub cues: Vec<Cue>,
    /// Sent apart, and only to an agent that wants them.
    #[serde(skip)]
    pub ranges: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EncodedLetter {
    pub from: Id,
    pub message: Payload,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cue {
    pub robot: Id,
    pub step: Step,
    /// How often the robot has acted before in this round.
    pub repeat: u32,
    pub senses_changed: bool,
    /// Indices into the work's letters.
    pub heard: Vec<u32>,
    /// Everything in range, if that changed and the robot is known to want it.
    pub sight: Option<Sight>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Step {
    Start,
    Corrupt,
    Act,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Sight {
    /// The things and their distances, by id.
    pub near: Vec<(Id, f64)>,
    /// Those among them that this agent has not been told of before.
    pub profiles: Vec<Profile>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CueReport {
    pub robot: Id,
    pub output: Payload,
    pub message: Option<Payload>,
    #[serde(default)]
    pub busy: bool,
    /// The listening range, if it changed.
    pub listening: Option<f64>,
    /// Sent apart.
    #[serde(skip)]
    pub is_dormant: bool,
    /// Sent apart.
    #[serde(skip)]
    pub step: Option<Box<Point>>,
}

/// A value that is encoded already: bytes in the binary form, and any JSON value in the other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Payload(pub Vec<u8>);

impl Serialize for Payload {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if !serializer.is_human_readable() {
            return serializer.serialize_bytes(&self.0);
        }
        let json: &RawValue = serde_json::from_slice(&self.0).map_err(ser::Error::custom)?;
        json.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Payload {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes: Vec<u8> = if deserializer.is_human_readable() {
            Box::<RawValue>::deserialize(deserializer)?.get().into()
        } else {
            serde_bytes::deserialize(deserializer)?
        };
        Ok(Self(bytes))
    }
}
