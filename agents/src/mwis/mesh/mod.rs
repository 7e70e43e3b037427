//! An independent set over a short radio: simulated annealing with one move, "I enter, and the
//! heads around me leave".
//!
//! ```text
//! Out ──gain──▶ Bidding ──highest bid──▶ Ousting ──no head left around──▶ Head ──ousted──▶ Out
//! ```
//!
//! A warm robot counts on the heirs of those it ousts, and takes a loss now and then. A cold one
//! enters only for a sure gain, so the weight then rises until the swarm is at rest.

mod heirs;
mod rivals;

use rand::Rng;
use serde::{Deserialize, Serialize};

use crate::mesh::{Frame, Neighbour, Neighbours, Radio};
use crate::{Activation, Hardware, Id, Profile, Protocol, Senses, Stream, Timing, Turn, tie_break};
use heirs::Heirs;
use rivals::Rivals;

/// The rounds in which a new robot cools down, on a radio that loses nothing.
const COOLING_ROUNDS: f64 = 150.0;
/// The mean loss that a new robot takes, as a share of the heaviest weight around it.
const FIRST_TEMPERATURE: f64 = 0.12;
/// The warmth that a robot regains when a rival comes or goes.
const REWARMED: f64 = 0.25;
/// The share of its weight that an heir is counted with, since it may lose its bid.
const TRUST_IN_HEIRS: f64 = 0.7;
/// A gain below this share of a robot's weight may be a rounding error.
const LEAST_GAIN: f64 = 1e-9;
/// After giving way this often to heads that do not hear it, a robot stays out.
const MOST_REBUFFS: u8 = 8;

/// Maximum weighted independent set for robots that sense nothing and have a short radio.
///
/// The output is whether a robot is selected. The radio must reach at least as far as `range`.
#[derive(Clone, Copy, Debug)]
pub struct Mesh {
    range: f64,
    radio: Radio,
}

/// What a robot tells its neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Status {
    weight: f64,
    phase: Phase,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Phase {
    /// Not selected.
    Out { has_one_head: bool },
    /// Wants to enter, unless a rival wants it more.
    Bidding { gain: f64 },
    /// Has won, and waits for the heads around it to leave.
    Ousting { gain: f64 },
    /// Selected.
    Head { heirs: Heirs },
}

/// One robot's memory.
pub struct State {
    neighbours: Neighbours<Status>,
    phase: Phase,
    /// From 1 when switched on down to 0.
    warmth: f64,
    /// The fingerprint of its rivals.
    rivals: u64,
    /// Rounds for which it has waited for a rival to give way.
    standoff: u32,
    /// How often it has given way, since it cooled, to a head that did not react to it.
    rebuffs: u8,
}

impl Mesh {
    /// No two selected robots are to be within `range` of each other.
    pub fn new(range: f64, hardware: Hardware, timing: Timing) -> Self {
        let radio = Radio::new(hardware, timing);
        Self { range, radio }
    }

    fn rivals<'a>(&self, neighbours: &'a Neighbours<Status>) -> Rivals<'a> {
        Rivals::new(neighbours, self.range, self.radio.hardware.noise)
    }

    /// Moves take longer on a radio that loses or delays frames, which its lease reflects.
    fn cooling_rounds(&self) -> f64 {
        let slowness = f64::from(self.radio.timing.lease) / f64::from(Timing::default().lease);
        COOLING_ROUNDS * slowness.powf(0.5).clamp(1.0, 4.0)
    }

    fn cool(&self, state: &mut State) {
        state.warmth = (state.warmth.min(1.0) - 1.0 / self.cooling_rounds()).max(0.0);
        let rivals = self.rivals(&state.neighbours).fingerprint();
        if rivals != state.rivals {
            state.rivals = rivals;
            state.warmth = state.warmth.max(REWARMED);
        }
        if state.warmth > 0.0 {
            state.rebuffs = 0;
        }
    }

    /// One round of the diagram above.
    fn advance(&self, state: &mut State, me: &Profile, random: &mut Stream) {
        let rivals = self.rivals(&state.neighbours);
        let out = || Phase::Out {
            has_one_head: rivals.holders().count() == 1,
        };
        let mine = Status {
            weight: me.weight,
            phase: state.phase,
        };
        let gives_way_to = |rival: &Neighbour<Status>| mine.gives_way(me.id, rival);
        let is_opposed = rivals.holders().next().is_some();
        // A holder that has not given way after a frame each way does not count me as a rival.
        let is_ignored = rivals.holders().any(|holder| !holder.is_two_way())
            || state.standoff / 2 > self.radio.timing.lease;
        let is_holder = matches!(state.phase, Phase::Ousting { .. } | Phase::Head { .. });
        state.phase = match state.phase {
            Phase::Out { .. } => self.bid(state, me, random).unwrap_or_else(out),
            _ if is_opposed && is_ignored => {
                state.rebuffs = state.rebuffs.saturating_add(1);
                out()
            }
            _ if rivals.iter().any(gives_way_to) => out(),
            Phase::Bidding { gain } => Phase::Ousting { gain },
            Phase::Ousting { .. } if is_opposed => state.phase,
            Phase::Ousting { .. } | Phase::Head { .. } => Phase::Head {
                heirs: rivals.heirs(me.weight),
            },
        };
        let waits = is_holder && is_opposed;
        state.standoff = if waits {
            state.standoff.saturating_add(1)
        } else {
            0
        };
    }

    /// The bid of a robot that is out, if it wants to enter.
    fn bid(&self, state: &State, me: &Profile, random: &mut Stream) -> Option<Phase> {
        let rivals = self.rivals(&state.neighbours);
        let is_moving = |phase| matches!(phase, Phase::Bidding { .. } | Phase::Ousting { .. });
        if rivals
            .iter()
            .any(|rival| rival.is_two_way() && is_moving(rival.status.phase))
        {
            return None;
        }
        let mut gain = me.weight - rivals.ousted_weight();
        if state.warmth > 0.0 {
            let temperature = FIRST_TEMPERATURE * state.warmth * rivals.heaviest().max(me.weight);
            gain += TRUST_IN_HEIRS * rivals.inherited_weight(me.id);
            gain -= temperature * (1.0 - random.random::<f64>()).ln();
        }
        let wants_to_enter = if rivals.holders().next().is_none() {
            // One-way links can form a ring in which each robot in turn drives out the next.
            state.rebuffs < MOST_REBUFFS || rivals.iter().all(Neighbour::is_two_way)
        } else {
            let can_oust = state.rebuffs == 0 && rivals.holders().all(Neighbour::is_two_way);
            can_oust && gain > LEAST_GAIN * me.weight
        };
        wants_to_enter.then_some(Phase::Bidding { gain })
    }
}

impl State {
    /// Whether it may act without hearing anything new.
    fn is_busy(&self) -> bool {
        let is_moving = matches!(self.phase, Phase::Bidding { .. } | Phase::Ousting { .. });
        is_moving || self.warmth != 0.0 || self.standoff > 0
    }
}

impl Protocol for Mesh {
    type State = State;
    type Message = Frame<Status>;
    type Output = bool;

    const SLEEPS: bool = true;

    fn range(&self, _: &Profile) -> f64 {
        self.radio.range(self.range)
    }

    fn sensing_range(&self, _: &Profile) -> f64 {
        0.0
    }

    fn start(&self, _: &Senses<'_>) -> State {
        State {
            neighbours: Neighbours::new(),
            phase: Phase::Out {
                has_one_head: false,
            },
            warmth: 1.0,
            rivals: 0,
            standoff: 0,
            rebuffs: 0,
        }
    }

    fn activate(
        &self,
        state: &mut State,
        now: &Activation<'_, Self::Message>,
    ) -> Turn<Self::Message> {
        let me = now.senses.me();
        let news = state.neighbours.hear(&self.radio, now);
        if now.elapsed == 0 {
            // A phase must be broadcast before the next begins.
            return if news || state.is_busy() {
                Turn::wait()
            } else {
                Turn::rest()
            };
        }
        self.cool(state);
        self.advance(state, me, &mut now.random());
        let status = Status {
            weight: me.weight,
            phase: state.phase,
        };
        state
            .neighbours
            .say(&self.radio, now, status, state.is_busy())
    }

    fn output(&self, state: &State) -> bool {
        matches!(state.phase, Phase::Head { .. })
    }

    fn is_dormant(&self, state: &State) -> bool {
        state.neighbours.is_dormant(&self.radio)
    }

    fn corrupt(&self, senses: &Senses<'_>, random: &mut Stream) -> State {
        let me = senses.me();
        let status = |random: &mut Stream| Status::arbitrary(me.id, me.weight, random);
        State {
            neighbours: Neighbours::arbitrary(me.id, self.range, random, status),
            phase: status(random).phase,
            warmth: random.random_range(-2.0..2.0),
            rivals: random.random(),
            standoff: random.random::<u32>() >> random.random_range(0..32),
            rebuffs: random.random(),
        }
    }

    fn bytes_per_neighbour(&self) -> usize {
        Neighbours::<Status>::BYTES_EACH
    }
}

impl Status {
    fn gives_way(self, me: Id, rival: &Neighbour<Self>) -> bool {
        use Phase::{Bidding, Head, Ousting};
        let is_less =
            |mine: f64, theirs: f64| (mine, tie_break(me)) < (theirs, tie_break(rival.id));
        match (self.phase, rival.status.phase) {
            (Bidding { .. } | Head { .. }, Ousting { .. }) => true,
            (Bidding { gain }, Bidding { gain: theirs })
            | (Ousting { gain }, Ousting { gain: theirs }) => is_less(gain, theirs),
            (Head { .. }, Head { .. }) => is_less(self.weight, rival.status.weight),
            _ => false,
        }
    }

    fn arbitrary(me: Id, scale: f64, random: &mut Stream) -> Self {
        let gain = scale * random.random_range(-4.0..4.0);
        let phase = match random.random_range(0..4) {
            0 => Phase::Out {
                has_one_head: random.random(),
            },
            1 => Phase::Bidding { gain },
            2 => Phase::Ousting { gain },
            _ => Phase::Head {
                heirs: Heirs::arbitrary(me, random),
            },
        };
        let weight = scale * random.random_range(0.0..4.0);
        Self { weight, phase }
    }
}
