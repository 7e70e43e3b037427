//! What became of a node's frames.

use serde::Serialize;

/// Why a frame's message did not reach the protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dropped {
    OutOfRange,
    Unconfirmed,
    Replayed,
    Forged,
    CutOff,
    Foreign,
    Unreadable,
    Surplus,
}

/// Totals since a node started. Each frame from another node is in one of those after `unsent`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Counts {
    /// Activations.
    pub rounds: u64,
    /// Frames, each counted once however many peers there are.
    pub sent: u64,
    /// Datagrams that the system refused, and messages too long for one.
    pub unsent: u64,
    /// Messages that the protocol got.
    pub delivered: u64,
    /// Good frames without a message, and messages still unread.
    pub idle: u64,
    /// From beyond the radio's or the listening range.
    pub out_of_range: u64,
    /// From a sender that had not yet proven to be alive: a new one, or a recording.
    pub unconfirmed: u64,
    /// No newer than one that came before.
    pub replayed: u64,
    /// With a wrong tag.
    pub forged: u64,
    /// Shorter than they say.
    pub cut_off: u64,
    /// Of another swarm, protocol, version or program.
    pub foreign: u64,
    /// With the right tag, and contents that make no sense.
    pub unreadable: u64,
    /// Pushed out by newer ones from the same sender in the same round.
    pub surplus: u64,
}

impl Counts {
    /// Counts a frame, and says whether it is the first of its sort.
    pub(super) fn note(&mut self, cause: Dropped) -> bool {
        let count = match cause {
            Dropped::OutOfRange => &mut self.out_of_range,
            Dropped::Unconfirmed => &mut self.unconfirmed,
            Dropped::Replayed => &mut self.replayed,
            Dropped::Forged => &mut self.forged,
            Dropped::CutOff => &mut self.cut_off,
            Dropped::Foreign => &mut self.foreign,
            Dropped::Unreadable => &mut self.unreadable,
            Dropped::Surplus => &mut self.surplus,
        };
        *count += 1;
        *count == 1
    }
}

impl Dropped {
    /// What to tell the user, unless such frames are part of a healthy swarm.
    pub fn warning(self) -> Option<&'static str> {
        Some(match self {
            Self::OutOfRange | Self::Unconfirmed => return None,
            Self::Replayed => "is replayed, doubled or overtaken",
            Self::Forged => "is forged or damaged, or its sender has another key",
            Self::CutOff => "is cut off",
            Self::Foreign => "is of another swarm, protocol or version",
            Self::Unreadable => "has the right key, but cannot be read",
            Self::Surplus => "is one too many in a round; its sender's rounds may be shorter",
        })
    }
}
