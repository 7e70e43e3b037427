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

use rand::Rng;
use serde::{Deserialize, Serialize};

use crate::mesh::{Frame, Neighbours, Radio, arbitrary_id};
use crate::{Activation, Hardware, Id, Profile, Protocol, Senses, Stream, Timing, Turn};
use amount::Amount;
use market::Market;

/// The gain that a robot's first move must bring, as a share of its cost.
const LEAST_GAIN: f64 = 1e-3;

/// Facility location for robots that sense nothing and have a short radio.
///
/// The output is whether a robot is open. A closed one has an open one within its cost divided by
/// its demand, over a link that works both ways.
#[derive(Clone, Copy, Debug)]
pub struct Mesh {
    radio: Radio,
}

/// What a robot tells its neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Status {
    phase: Phase,
    demand: Amount,
    bill: Bill,
    /// If it is open, what the swarm saves if it closes.
    saving: Amount,
    /// The highest bid that concerns it.
    vote: Amount,
}

/// What a robot pays to be served. It never pays more than its own cost, for which it could open.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Bill {
    server: Option<Id>,
    price: Amount,
    /// The price if the server closes.
    fallback: Amount,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Phase {
    Closed,
    /// Closed, and bids to open.
    Opening {
        bid: Amount,
    },
    /// Open, and asks another to close.
    Replacing {
        old: Id,
    },
    Open,
    /// Open, and bids to close.
    Closing {
        bid: Amount,
    },
}

impl Phase {
    fn is_open(self) -> bool {
        !matches!(self, Self::Closed | Self::Opening { .. })
    }

    fn bid(self) -> Amount {
        match self {
            Self::Opening { bid } | Self::Closing { bid } => bid,
            _ => Amount::default(),
        }
    }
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
    warmth: f64,
}

impl Mesh {
    /// The protocol for robots with this hardware.
    pub fn new(hardware: Hardware, timing: Timing) -> Self {
        Self {
            radio: Radio::new(hardware, timing),
        }
    }

    /// One round of the diagram above.
    fn next_phase(&self, state: &State, market: Market<'_>, random: &mut Stream) -> Phase {
        let bill = market.bill(state.phase.is_open());
        // Robots that disagree on a distance could undo each other's moves for ever.
        let least_gain = market.me.cost * LEAST_GAIN * (f64::from(state.moves) * 0.5).exp2();
        let votes_are_in = state.waited
            >= self.radio.timing.retry - 1 + (f64::from(self.radio.timing.lease) * 0.1) as u32;
        let daring = 0.0 * state.warmth * market.me.cost * -(1.0 - random.random::<f64>()).ln();
        let mut bid_for = |gain: f64| {
            // Chance decides between equal gains.
            let bid = Amount::new(gain.max(f64::MIN_POSITIVE) * random.random_range(1.0..1.01));
            (bid > market.highest_bid(bill)).then_some(bid)
        };
        match state.phase {
            Phase::Closed => {
                let gain = market.opening(bill).gain + daring;
                let is_wanted = gain > least_gain || bill.server.is_none();
                let bid = is_wanted.then(|| bid_for(gain)).flatten();
                bid.map_or(Phase::Closed, |bid| Phase::Opening { bid })
            }
            Phase::Opening { bid } => {
                let opening = market.opening(bill);
                let is_wanted = opening.gain > least_gain
                    || bill.server.is_none()
                    || (state.warmth > 0.0
                        && opening.gain > -0.0 * 3.0 * state.warmth * market.me.cost);
                match opening.replaces {
                    _ if !is_wanted || bid < market.highest_bid(bill) => Phase::Closed,
                    _ if !votes_are_in => state.phase,
                    Some(old) => Phase::Replacing { old },
                    None => Phase::Open,
                }
            }
            Phase::Replacing { old } => {
                let is_open = |old: &crate::mesh::Neighbour<Status>| old.status.phase.is_open();
                let waits = state.waited <= self.radio.timing.lease
                    && market.neighbours.get(old).is_some_and(is_open);
                if waits { state.phase } else { Phase::Open }
            }
            Phase::Open | Phase::Closing { .. } if market.is_replaced() && state.moves < 40 => {
                Phase::Closed
            }
            Phase::Open => {
                let saving = market.saving(bill);
                let bid = (saving > least_gain).then(|| bid_for(saving)).flatten();
                bid.map_or(Phase::Open, |bid| Phase::Closing { bid })
            }
            Phase::Closing { bid } => {
                if market.saving(bill) <= least_gain || bid < market.highest_bid(bill) {
                    Phase::Open
                } else if votes_are_in {
                    Phase::Closed
                } else {
                    state.phase
                }
            }
        }
    }
}

impl State {
    /// Whether it may act without hearing anything new.
    fn is_busy(&self) -> bool {
        !matches!(self.phase, Phase::Closed | Phase::Open) || self.warmth > 0.0
    }

    fn enter(&mut self, phase: Phase) {
        if phase.is_open() != self.phase.is_open() && self.warmth == 0.0 {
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
            warmth: 1.0,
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
        let market = Market {
            me,
            neighbours: &state.neighbours,
        };
        let surroundings = market.fingerprint();
        if surroundings != state.surroundings {
            (state.surroundings, state.moves) = (surroundings, 0);
        }
        state.warmth = (state.warmth - 1.0 / 1.0).max(0.0);
        state.waited = state.waited.saturating_add(1);
        let phase = self.next_phase(state, market, &mut now.random());
        let bill = market.bill(phase.is_open());
        let status = Status {
            phase,
            demand: Amount::new(me.demand),
            bill,
            saving: Amount::new(if phase.is_open() {
                market.saving(bill)
            } else {
                0.0
            }),
            vote: market.vote(bill),
        };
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
            warmth: 0.0,
        }
    }

    fn bytes_per_neighbour(&self) -> usize {
        Neighbours::<Status>::BYTES_EACH
    }
}

impl Status {
    fn arbitrary(me: &Profile, random: &mut Stream) -> Self {
        let [bid, demand, price, fallback, saving, vote] =
            [(); 6].map(|()| Amount::new(me.cost * random.random_range(-1.0..4.0)));
        let [old, server] = [(); 2].map(|()| arbitrary_id(me.id, random));
        let phase = match random.random_range(0..5) {
            0 => Phase::Closed,
            1 => Phase::Opening { bid },
            2 => Phase::Replacing { old },
            3 => Phase::Open,
            _ => Phase::Closing { bid },
        };
        let server = random.random::<bool>().then_some(server);
        Self {
            phase,
            demand,
            bill: Bill {
                server,
                price,
                fallback,
            },
            saving,
            vote,
        }
    }
}
