//! A treasure's part: gather a team, keep it, and mend it when a member leaves.

use rand::Rng;

use super::Mesh;
use super::drift::Drifts;
use super::market::{Market, Plan};
use super::status::{Call, MOST_NAMED, Notice, arbitrary_choice, arbitrary_ids};
use crate::{Id, Stream, Timing};

/// How often a treasure may borrow or raid among the same robots. Each try may start a chain that
/// lifts one more treasure, and the limit ends the search.
const TRIES: u8 = 12;
/// The chance that a treasure acts on a plan in this round. Those that act together often collide.
const RESOLVE: f64 = 0.5;

#[derive(Clone, Debug)]
enum Phase {
    /// No team can be had.
    Stuck,
    /// A team can be had, but others may go first.
    Hesitating,
    /// Some of the team have yet to pledge.
    Gathering { plan: Plan, rounds: u32 },
    /// The whole team has pledged.
    Lifted { team: Vec<Id> },
}

#[derive(Clone, Debug)]
pub(super) struct Site {
    phase: Phase,
    tries: u8,
    /// The [fingerprint](Market::fingerprint) of the robots for which `tries` counts.
    tried_among: u64,
    pub drifts: Drifts,
}

impl Site {
    pub fn new() -> Self {
        Self {
            phase: Phase::Stuck,
            tries: 0,
            tried_among: 0,
            drifts: Drifts::default(),
        }
    }

    pub fn is_busy(&self) -> bool {
        matches!(self.phase, Phase::Hesitating | Phase::Gathering { .. }) || self.drifts.any_moves()
    }

    pub fn act(
        &mut self,
        mesh: &Mesh,
        market: &Market,
        elapsed: u32,
        random: &mut Stream,
    ) -> Notice {
        let robots = market.fingerprint();
        if robots != self.tried_among || self.drifts.any_moves() {
            (self.tried_among, self.tries) = (robots, 0);
        }
        self.phase = match std::mem::replace(&mut self.phase, Phase::Stuck) {
            Phase::Stuck | Phase::Hesitating => match self.plan(market, random) {
                Some(plan) if random.random_bool(RESOLVE) => self.begin(plan),
                Some(_) => Phase::Hesitating,
                None => Phase::Stuck,
            },
            Phase::Gathering { plan, .. } if market.is_complete(&plan.team) => {
                Phase::Lifted { team: plan.team }
            }
            // Two treasures that raid each other may trade robots for ever.
            Phase::Gathering { plan, rounds } if rounds > patience(&plan, mesh.radio.timing) => {
                Phase::Hesitating
            }
            Phase::Gathering { plan, rounds } if market.allows(&plan) => Phase::Gathering {
                plan,
                rounds: rounds.saturating_add(elapsed),
            },
            Phase::Gathering { .. } => match market.hire(random) {
                Some(plan) => self.begin(plan),
                None => Phase::Hesitating,
            },
            Phase::Lifted { team } if market.is_complete(&team) => Phase::Lifted { team },
            // Without hesitating, so that the rest of the team stay.
            Phase::Lifted { .. } => match self.plan(market, random) {
                Some(plan) => self.begin(plan),
                None => Phase::Stuck,
            },
        };
        self.notice(market)
    }

    /// The way to a team that disturbs others least.
    fn plan(&self, market: &Market, random: &mut Stream) -> Option<Plan> {
        if let Some(plan) = market.hire(random) {
            return Some(plan);
        }
        let may_try = self.tries < TRIES;
        if may_try && let Some(plan) = market.borrow(random) {
            return Some(plan);
        }
        // Among moving robots, raids break more teams than their chains make.
        if may_try && !self.drifts.any_moves() {
            market.raid(random)
        } else {
            market.displace(random)
        }
    }

    fn begin(&mut self, plan: Plan) -> Phase {
        self.tries = self.tries.saturating_add(plan.borrows.into());
        Phase::Gathering { plan, rounds: 0 }
    }

    fn notice(&self, market: &Market) -> Notice {
        let (is_lifted, call) = match &self.phase {
            Phase::Stuck | Phase::Hesitating => (false, Call::Disband),
            Phase::Gathering { plan, .. } => {
                let robots = market.missing(&plan.team).take(MOST_NAMED).collect();
                let rival = plan.rival;
                // A member that is about to leave serves while its successor is invited.
                (market.members_suffice(), Call::Invite { robots, rival })
            }
            Phase::Lifted { team } => {
                let dismissed: Box<[Id]> = market.surplus(team).take(MOST_NAMED).collect();
                let room = MOST_NAMED - dismissed.len();
                let replaceable = market.replaceable(team).take(room).collect();
                (
                    true,
                    Call::Keep {
                        dismissed,
                        replaceable,
                    },
                )
            }
        };
        let weight = market.need.weight();
        Notice {
            weight,
            is_lifted,
            call,
        }
    }

    pub fn arbitrary(me: Id, drifts: Drifts, random: &mut Stream) -> Self {
        let plan = Plan {
            team: arbitrary_ids(me, random),
            rival: arbitrary_choice(me, random),
            borrows: random.random(),
        };
        let rounds = random.random::<u32>() >> random.random_range(0..32);
        let phase = match random.random_range(0..4) {
            0 => Phase::Stuck,
            1 => Phase::Hesitating,
            2 => Phase::Gathering { plan, rounds },
            _ => Phase::Lifted { team: plan.team },
        };
        Self {
            phase,
            tries: random.random(),
            tried_among: random.random(),
            drifts,
        }
    }
}

/// The rounds in which a whole team can be invited and answer.
fn patience(plan: &Plan, timing: Timing) -> u32 {
    let calls = plan.team.len().div_ceil(MOST_NAMED) as u32;
    calls.saturating_mul(timing.lease.saturating_add(timing.retry))
}
