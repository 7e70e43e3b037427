//! Facility location over a short radio: local search that opens, closes and swaps.
//!
//! Every robot broadcasts what it pays now, and what it would pay without its facility. From that a
//! robot works out what a move of its own gains. It bids the gain, every client repeats the highest
//! bid that concerns it, and the move is made if no higher bid comes back.
//!
//! ```text
//! Closed ──gain──▶ Opening ──highest bid──▶ (Replacing ──the old one has closed──▶) Open
//! Open ──saving──▶ Closing ──highest bid──▶ Closed
//! ```

mod amount;
mod market;
mod status;

use rand::Rng;

use crate::mesh::{Frame, Neighbours, Radio, fingerprint, silent};
use crate::{Activation, Hardware, Key, Profile, Protocol, Senses, Stream, Timing, Turn};
use amount::Amount;
use market::Market;
use status::{Phase, Status};

/// The gain that a robot's first move must bring, as a share of its cost.
const LEAST_GAIN: f64 = 1e-3;
/// The loss that it may take to open, in the same measure. It lets a swarm cross a plateau.
const LEEWAY: f64 = 4e-3;
/// The share by which chance raises a bid, to decide between equal gains.
const JITTER: f64 = 0.01;

/// Facility location for robots that sense nothing and have a short radio.
///
/// The output is whether a robot is open. A closed one has an open one within its cost divided by
/// its demand, over a link that works both ways.
#[derive(Clone, Copy, Debug)]
pub struct Mesh {
    radio: Radio,
}

/// One robot's memory.
pub struct State {
    neighbours: Neighbours<Status>,
    phase: Phase,
    /// Rounds since the phase began.
    waited: u32,
    /// The fingerprint of its surroundings.
    surroundings: u64,
    /// How often it has opened or closed in these surroundings.
    moves: u8,
}

impl Mesh {
    /// The protocol for robots with this hardware.
    pub fn new(hardware: Hardware, timing: Timing) -> Self {
        Self {
            radio: Radio::new(hardware, timing),
        }
    }

    /// The rounds in which a bid most likely reaches the clients, and their votes come back.
    fn voting_rounds(&self) -> u32 {
        self.radio.timing.retry - 1 + self.radio.timing.lease / 10
    }

    /// One round of the diagram above.
    fn next_phase(&self, state: &State, market: Market<'_>) -> Phase {
        let (me, least_gain) = (market.me, state.least_gain(market));
        let votes_are_in = state.waited >= self.voting_rounds();
        let is_outbid = |bid| bid < market.highest_bid();
        let opening = || {
            let opening = market.opening(least_gain);
            let pays = opening.gain > least_gain - LEEWAY * me.cost;
            (pays || market.bill.server.is_none()).then_some(opening)
        };
        let saving = || Some(market.saving()).filter(|&saving| saving > least_gain);
        match state.phase {
            Phase::Closed => match opening().map(|opening| state.bid(me, opening.gain)) {
                Some(bid) if !is_outbid(bid) => Phase::Opening { bid },
                _ => Phase::Closed,
            },
            Phase::Opening { bid } => match opening() {
                None => Phase::Closed,
                Some(_) if is_outbid(bid) => Phase::Closed,
                Some(_) if !votes_are_in => state.phase,
                Some(opening) => opening
                    .replaces
                    .map_or(Phase::Open, |old| Phase::Replacing { old }),
            },
            Phase::Replacing { old } => {
                let waits = market.is_open(old) && state.waited <= self.radio.timing.lease;
                if waits { state.phase } else { Phase::Open }
            }
            Phase::Open | Phase::Closing { .. } if market.is_replaced() => Phase::Closed,
            Phase::Open => match saving().map(|saving| state.bid(me, saving)) {
                Some(bid) if !is_outbid(bid) => Phase::Closing { bid },
                _ => Phase::Open,
            },
            Phase::Closing { bid } => match saving() {
                None => Phase::Open,
                Some(_) if is_outbid(bid) => Phase::Open,
                Some(_) if !votes_are_in => state.phase,
                Some(_) => Phase::Closed,
            },
        }
    }
}

impl State {
    /// It doubles with every second move, since robots that disagree on a distance or a link could
    /// otherwise undo each other's moves for ever.
    fn least_gain(&self, market: Market<'_>) -> f64 {
        // Beside far dearer peers, the rounding of their bills would pass for a gain.
        let stake = market.me.cost.max(LEAST_GAIN * market.highest_fallback());
        stake * LEAST_GAIN * (1u64 << (self.moves / 2).min(63)) as f64
    }

    /// A bid stays the same while its gain does, so that a robot which is outbid can sleep.
    fn bid(&self, me: &Profile, gain: f64) -> Amount {
        const JITTERS: Key = Key::new(0, "bid");
        let luck = JITTERS.with(me.id.number().into()).with(self.moves.into());
        Amount::new(gain.max(f64::MIN_POSITIVE) * (1.0 + JITTER * luck.unit()))
    }

    /// Whether it may act without hearing anything new.
    fn is_busy(&self) -> bool {
        !matches!(self.phase, Phase::Closed | Phase::Open)
    }

    fn enter(&mut self, phase: Phase) {
        if phase.is_open() != self.phase.is_open() {
            self.moves = self.moves.saturating_add(1);
        }
        if phase != self.phase {
            (self.phase, self.waited) = (phase, 0);
        }
    }
}

impl Protocol for Mesh {
    type State = State;
    type Message = Frame<Status>;
    type Output = bool;

    const SLEEPS: bool = true;

    fn range(&self, me: &Profile) -> f64 {
        self.radio.range(me.cost / me.demand)
    }

    fn sensing_range(&self, _: &Profile) -> f64 {
        0.0
    }

    fn start(&self, _: &Senses<'_>) -> State {
        State {
            neighbours: Neighbours::new(),
            phase: Phase::Closed,
            waited: 0,
            surroundings: 0,
            moves: 0,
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
            return silent(news || state.is_busy());
        }
        let market = Market::new(me, &state.neighbours, state.phase.is_open());
        let surroundings = fingerprint(state.neighbours.iter());
        if surroundings != state.surroundings {
            (state.surroundings, state.moves) = (surroundings, 0);
        }
        state.waited = state.waited.saturating_add(1);
        let phase = self.next_phase(state, market);
        let status = market.status(phase);
        state.enter(phase);
        state
            .neighbours
            .say(&self.radio, now, status, state.is_busy())
    }

    fn output(&self, state: &State) -> bool {
        state.phase.is_open()
    }

    fn is_dormant(&self, state: &State) -> bool {
        state.neighbours.is_dormant(&self.radio)
    }

    fn corrupt(&self, senses: &Senses<'_>, random: &mut Stream) -> State {
        let me = senses.me();
        let status = |random: &mut Stream| Status::arbitrary(me, random);
        State {
            neighbours: Neighbours::arbitrary(me.id, me.cost / me.demand, random, status),
            phase: status(random).phase,
            waited: random.random::<u32>() >> random.random_range(0..32),
            surroundings: random.random(),
            moves: random.random(),
        }
    }

    fn bytes_per_neighbour(&self) -> usize {
        Neighbours::<Status>::BYTES_EACH
    }
}
