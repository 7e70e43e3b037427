//! An independent set over a short radio: simulated annealing with one move, "I enter, and the
//! heads around me leave".
//!
//! ```text
//! Out ──gain──▶ Bidding ──highest bid──▶ Ousting ──no head left around──▶ Head ──ousted──▶ Out
//! ```
//!
//! A bidder with no head around it becomes one at once. What counts as a gain depends on the
//! robot's [`Mood`].

mod heirs;
mod mood;
mod rivals;
mod status;

use rand::Rng;

use crate::mesh::{Frame, Neighbour, Neighbours, Radio, fingerprint, silent};
use crate::{Activation, Hardware, Profile, Protocol, Senses, Stream, Timing, Turn, in_range};
use mood::Mood;
use rivals::Rivals;
use status::{Phase, Status};

/// The share of its weight that an heir is counted with, since it may lose its bid.
const EXPLORING_TRUST: f64 = 0.7;
/// The same among moving robots, where it may be gone before its turn.
const ALERT_TRUST: f64 = 0.25;
/// A gain below this share of a robot's weight may be a rounding error.
const LEAST_GAIN: f64 = 1e-9;
/// After giving way this often to heads that do not hear it, a robot stays out.
const MOST_REBUFFS: u8 = 8;
/// Robots that disagree on who is a rival could oust each other in a ring, but only this often.
const MOST_OUSTINGS: u8 = 8;

/// Maximum weighted independent set for robots that sense nothing and have a short radio.
///
/// The output is whether a robot is selected. The radio must reach at least as far as `range`.
#[derive(Clone, Copy, Debug)]
pub struct Mesh {
    range: f64,
    radio: Radio,
}

/// One robot's memory.
pub struct State {
    neighbours: Neighbours<Status>,
    phase: Phase,
    /// The fingerprint of its rivals and their distances.
    rivals: u64,
    /// Rounds since that changed.
    calm: u32,
    /// Rounds for which it has waited for a rival to give way.
    standoff: u32,
    /// How often it has given way, since it settled, to a head that did not react to it.
    rebuffs: u8,
    /// How often it has ousted others since it settled, on a radio that can leave them in doubt.
    oustings: u8,
}

impl Mesh {
    /// No two selected robots are to be within `range` of each other.
    pub fn new(range: f64, hardware: Hardware, timing: Timing) -> Self {
        let radio = Radio::new(hardware, timing);
        Self { range, radio }
    }

    fn mood(&self, state: &State) -> Mood {
        Mood::after(state.calm, self.radio.timing)
    }

    fn rivals<'a>(&self, neighbours: &'a Neighbours<Status>) -> Rivals<'a> {
        Rivals::new(neighbours, self.range, self.radio.hardware.noise)
    }

    fn count_calm(&self, state: &mut State) {
        let rivals = fingerprint(self.rivals(&state.neighbours).iter());
        state.calm = if rivals == state.rivals {
            state.calm.saturating_add(1)
        } else {
            0
        };
        state.rivals = rivals;
    }

    /// One round of the diagram above.
    fn advance(&self, state: &mut State, me: &Profile, random: &mut Stream) {
        let (mood, lease) = (self.mood(state), self.radio.timing.lease);
        let rivals = match mood {
            // Among moving robots, a head that falls silent has most likely left.
            Mood::Alert => self
                .rivals(&state.neighbours)
                .heard_within((lease / 2).max(2)),
            _ => self.rivals(&state.neighbours),
        };
        let holders = rivals.holders().count();
        // To count on an heir that is about to be blocked sets off one futile move after another.
        let is_heir = holders == 1 && !rivals.are_entering();
        let out = Phase::Out { is_heir };
        let mine = Status {
            weight: me.weight,
            phase: state.phase,
        };
        // A holder that has not given way after a frame each way does not count me as a rival.
        let is_ignored =
            || state.standoff / 2 > lease || !rivals.holders().all(Neighbour::is_two_way);
        let is_exploring = matches!(mood, Mood::Exploring { .. });
        let mut gain = || gain(rivals, me, mood, random);
        state.phase = match mine.phase {
            Phase::Out { .. } => {
                let gain = gain();
                if self.wants_to_enter(state, rivals, me, gain) {
                    Phase::Bidding { gain }
                } else {
                    out
                }
            }
            // A head may have appeared since the bid.
            Phase::Bidding { .. } if holders > 0 && !is_exploring && gain() <= 0.0 => out,
            _ if holders > 0 && is_ignored() => {
                state.rebuffs = state.rebuffs.saturating_add(1);
                out
            }
            _ if rivals.iter().any(|rival| mine.gives_way(me.id, rival)) => out,
            Phase::Bidding { gain } | Phase::Ousting { gain } if holders > 0 => {
                Phase::Ousting { gain }
            }
            _ => Phase::Head {
                heirs: rivals.heirs(me.weight),
            },
        };
        let waits = mine.phase.holds() && state.phase.holds() && holders > 0;
        state.standoff = if waits {
            state.standoff.saturating_add(1)
        } else {
            0
        };
        let ousts = matches!(
            (mine.phase, state.phase),
            (Phase::Bidding { .. }, Phase::Ousting { .. })
        );
        state.oustings = state.oustings.saturating_add(ousts.into());
        if mood != Mood::Settled {
            (state.rebuffs, state.oustings) = (0, 0);
        }
    }

    fn wants_to_enter(&self, state: &State, rivals: Rivals<'_>, me: &Profile, gain: f64) -> bool {
        let is_worth_it = if rivals.holders().next().is_none() {
            // Rivalries that only one side knows of can form a ring in which each drives out the next.
            let is_mutual = |rival: &Neighbour<Status>| {
                rival.is_two_way() && in_range(rival.distance.most(), self.range)
            };
            state.rebuffs < MOST_REBUFFS || rivals.iter().all(is_mutual)
        } else {
            let may_oust = self.radio.is_exact() || state.oustings < MOST_OUSTINGS;
            let is_heard = state.rebuffs == 0 && rivals.holders().all(Neighbour::is_two_way);
            gain > LEAST_GAIN * me.weight && may_oust && is_heard
        };
        is_worth_it && !rivals.are_entering()
    }

    /// Whether a robot may act without hearing anything new.
    fn is_busy(&self, state: &State) -> bool {
        state.phase.is_entering() || state.standoff > 0 || self.mood(state) != Mood::Settled
    }
}

/// What a robot that is out expects of entering.
fn gain(rivals: Rivals<'_>, me: &Profile, mood: Mood, random: &mut Stream) -> f64 {
    let sure_gain = me.weight - rivals.ousted_weight();
    let hope = |trust: f64| trust * rivals.inherited_weight(me.id);
    match mood {
        Mood::Alert => sure_gain + hope(ALERT_TRUST),
        Mood::Exploring { temperature } => {
            let daring = -temperature * (1.0 - random.random::<f64>()).ln();
            sure_gain + hope(EXPLORING_TRUST) + daring * rivals.heaviest().max(me.weight)
        }
        Mood::Settled => sure_gain,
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
            phase: Phase::Out { is_heir: false },
            rivals: 0,
            calm: 0,
            standoff: 0,
            rebuffs: 0,
            oustings: 0,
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
            return silent(news || self.is_busy(state));
        }
        self.count_calm(state);
        self.advance(state, me, &mut now.random());
        let status = Status {
            weight: me.weight,
            phase: state.phase,
        };
        let is_busy = self.is_busy(state);
        state.neighbours.say(&self.radio, now, status, is_busy)
    }

    fn output(&self, state: &State) -> bool {
        match state.phase {
            Phase::Out { .. } | Phase::Bidding { .. } => false,
            // By now the ousted have most likely heard, and to wait for their word leaves a gap.
            Phase::Ousting { .. } => state.standoff >= self.radio.timing.lease.div_ceil(4),
            Phase::Head { .. } => true,
        }
    }

    fn is_dormant(&self, state: &State) -> bool {
        state.neighbours.is_dormant(&self.radio)
    }

    fn corrupt(&self, senses: &Senses<'_>, random: &mut Stream) -> State {
        let me = senses.me();
        let status = |random: &mut Stream| Status::arbitrary(me, random);
        State {
            neighbours: Neighbours::arbitrary(me.id, self.range, random, status),
            phase: status(random).phase,
            rivals: random.random(),
            calm: random.random::<u32>() >> random.random_range(0..32),
            standoff: random.random::<u32>() >> random.random_range(0..32),
            rebuffs: random.random(),
            oustings: random.random(),
        }
    }

    fn bytes_per_neighbour(&self) -> usize {
        Neighbours::<Status>::BYTES_EACH
    }
}
