//! Teams from one-hop talk alone: treasures invite, robots pledge.
//!
//! ```text
//! a treasure without a team takes the first of these that yields one, and invites it:
//!     hire      free robots
//!     borrow    also robots that their teams can replace with free ones      (costs a try)
//!     raid      also the robots of any one rival, which then does the same   (costs a try)
//!     displace  free robots and those of one heavier rival
//! a robot pledges to the lightest treasure that invites it
//! once all have pledged, the treasure says that it is lifted, and they go
//! ```

mod drift;
mod market;
mod need;
mod robot;
mod site;
mod status;

use crate::mesh::{Frame, Neighbours, Radio};
use crate::{Activation, Hardware, Id, Kind, Profile, Protocol, Senses, Stream, Timing, Turn};
use drift::{Drift, Drifts};
use market::Market;
use robot::Robot;
use site::Site;
use status::Status;

/// Forms teams with nothing but a short radio. It senses nothing, and is self-stabilizing.
///
/// A robot's output is the treasure that it goes to.
#[derive(Clone, Copy, Debug)]
pub struct Mesh {
    range: f64,
    skills: bool,
    radio: Radio,
}

impl Mesh {
    /// No robot travels farther than `range`. With `skills`, a treasure needs one robot for each of
    /// its skills, and not its weight in strength.
    pub fn new(range: f64, skills: bool, hardware: Hardware, timing: Timing) -> Self {
        let radio = Radio::new(hardware, timing);
        Self {
            range,
            skills,
            radio,
        }
    }
}

/// The memory of a robot or a treasure.
#[derive(Clone, Debug)]
pub struct State {
    heard: Neighbours<Status>,
    role: Role,
}

#[derive(Clone, Debug)]
enum Role {
    Robot(Robot),
    Treasure(Site),
}

impl Protocol for Mesh {
    type State = State;
    type Message = Frame<Status>;
    type Output = Option<Id>;

    const SLEEPS: bool = true;

    fn range(&self, _: &Profile) -> f64 {
        self.radio.range(self.range)
    }

    fn sensing_range(&self, _: &Profile) -> f64 {
        0.0
    }

    fn start(&self, senses: &Senses<'_>) -> State {
        let role = match senses.me().kind {
            Kind::Robot => Role::Robot(Robot::default()),
            Kind::Treasure => Role::Treasure(Site::new()),
        };
        State {
            heard: Neighbours::new(),
            role,
        }
    }

    fn activate(
        &self,
        state: &mut State,
        now: &Activation<'_, Self::Message>,
    ) -> Turn<Self::Message> {
        let (State { heard, role }, me) = (state, now.senses.me());
        heard.hear(&self.radio, now);
        let (status, is_busy) = match role {
            Role::Robot(robot) => (Status::Robot(robot.act(self, me, heard)), false),
            Role::Treasure(site) => {
                site.drifts.update(heard, now.elapsed);
                let market = Market::new(self, me, heard, &site.drifts);
                let notice = site.act(self, &market, now.elapsed, &mut now.random());
                (Status::Treasure(notice), site.is_busy())
            }
        };
        heard.say(&self.radio, now, status, is_busy)
    }

    fn output(&self, state: &State) -> Option<Id> {
        match &state.role {
            Role::Robot(robot) => robot.goal,
            Role::Treasure(_) => None,
        }
    }

    fn is_dormant(&self, state: &State) -> bool {
        let is_still = match &state.role {
            Role::Robot(_) => true,
            Role::Treasure(site) => site.drifts.is_dormant(),
        };
        is_still && state.heard.is_dormant(&self.radio)
    }

    fn corrupt(&self, senses: &Senses<'_>, random: &mut Stream) -> State {
        let me = senses.me();
        let status = |random: &mut Stream| Status::arbitrary(me.id, random);
        let heard = Neighbours::arbitrary(me.id, self.range, random, status);
        let role = match me.kind {
            Kind::Robot => Role::Robot(Robot::arbitrary(me.id, random)),
            Kind::Treasure => {
                let drifts = Drifts::arbitrary(&heard, self.range, random);
                Role::Treasure(Site::arbitrary(me.id, drifts, random))
            }
        };
        State { heard, role }
    }

    fn bytes_per_neighbour(&self) -> usize {
        Neighbours::<Status>::BYTES_EACH + size_of::<Drift>() / 2
    }
}
