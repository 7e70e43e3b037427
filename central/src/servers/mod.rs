//! The online k-server routing algorithms of Bonifaci and Stougie (WAOA 2006).
//!
//! The paper's servers serve in passing. Ours must end a round on a treasure, so a way is measured
//! in whole rounds, and a proof may cost a few rounds more.

mod fleet;
mod interval;
mod return_home;
mod speeds;
#[cfg(test)]
mod tests;
mod tours;

use serde::{Deserialize, Serialize};
use swarmlet_sim::{Central, Id, Point, World};

use fleet::Fleet;
use interval::Interval;
use return_home::ReturnHome;
use speeds::Speeds;

/// An algorithm for [`Servers`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Routing {
    /// Algorithm 1, for the last completion.
    GroupReturnHome,
    /// Algorithm 2, for the mean completion.
    GroupInterval,
    /// Algorithms 3 and 4, for both, along the first axis.
    GeometricSpeeds,
}

/// What is proven of a run: a round of completion is at most `ratio` times that of the offline
/// optimum with so many `robots`, plus `rounds`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Guarantee {
    /// Whether that holds for the last completion.
    pub of_last: bool,
    /// Whether it holds for the mean completion, which counts from round 0 and not from the release.
    pub of_mean: bool,
    /// The competitive ratio.
    pub ratio: f64,
    /// What stopping in whole rounds may add.
    pub rounds: usize,
    /// The optimum's robots.
    pub robots: usize,
}

/// A dispatcher that sees every robot and every treasure that has appeared. The paper has no
/// teams, so a treasure that some robot could not serve alone waits until all can go there.
pub struct Servers {
    routing: Routing,
    group: Option<usize>,
    /// The round that the next world is of.
    round: u32,
    plan: Option<(Fleet, Plan)>,
    /// Why nothing is proven.
    doubt: Option<&'static str>,
    goals: Vec<Option<Id>>,
    steps: Vec<(u32, Point)>,
}

enum Plan {
    ReturnHome(ReturnHome),
    Interval(Interval),
    Speeds(Speeds),
}

impl Servers {
    /// `group` is the paper's k*: the robots that set out together. By default all do.
    pub fn new(routing: Routing, group: Option<usize>) -> Self {
        Self {
            routing,
            group,
            round: 0,
            plan: None,
            doubt: None,
            goals: Vec::new(),
            steps: Vec::new(),
        }
    }

    /// What is proven of the run so far, or why nothing is.
    ///
    /// # Errors
    /// If the run is outside the paper's model, or a tour was not solved exactly.
    pub fn guarantee(&self) -> Result<Guarantee, &'static str> {
        let (fleet, plan) = self.plan.as_ref().ok_or("no robot can move")?;
        if let Some(doubt) = self.doubt.or(fleet.doubt) {
            return Err(doubt);
        }
        let (of_last, of_mean, ratio, rounds, robots) = match plan {
            Plan::ReturnHome(plan) => (true, false, plan.ratio(), 1, fleet.group),
            Plan::Interval(_) => (false, true, Interval::ratio(fleet), 0, fleet.group),
            Plan::Speeds(plan) => {
                let ratio = plan.ratio().ok_or("each half of the line needs a robot")?;
                (true, true, ratio, fleet.seen.len(), fleet.robots.len())
            }
        };
        Ok(Guarantee {
            of_last,
            of_mean,
            ratio,
            rounds,
            robots,
        })
    }

    /// Starts afresh whenever a robot has come or gone.
    fn muster(&mut self, world: &World) {
        let robots = Fleet::movers(world);
        let known = self
            .plan
            .as_ref()
            .map_or(&[][..], |(fleet, _)| &fleet.robots);
        if robots == known {
            return;
        }
        if self.round > 0 {
            self.doubt = Some("robots came or went");
        }
        self.plan = Fleet::new(world, robots, self.group).map(|fleet| {
            let plan = match self.routing {
                Routing::GroupReturnHome => Plan::ReturnHome(ReturnHome::new(&fleet)),
                Routing::GroupInterval => Plan::Interval(Interval::default()),
                Routing::GeometricSpeeds => Plan::Speeds(Speeds::new(&fleet)),
            };
            (fleet, plan)
        });
    }
}

impl Central for Servers {
    /// The treasure that a robot drives to.
    type Output = Option<Id>;

    const PER_ROBOT: bool = true;

    fn advance(&mut self, world: &World, _jumped: &[usize]) -> &[Option<Id>] {
        self.muster(world);
        (self.goals, self.steps) = (vec![None; world.len()], Vec::new());
        if let Some((fleet, plan)) = self.plan.as_mut().filter(|_| self.round > 0) {
            let (has_news, round) = (fleet.look(world), f64::from(self.round));
            let places = match plan {
                Plan::ReturnHome(plan) => plan.drive(fleet, round, has_news),
                Plan::Interval(plan) => plan.drive(fleet, round),
                Plan::Speeds(plan) => plan.drive(fleet, round),
            };
            let heavy = fleet.heavy.filter(|_| fleet.waiting.is_empty());
            for (robot, place) in places.into_iter().enumerate() {
                let place = heavy.map_or(place, |slot| fleet.place(slot));
                let (slot, here) = (fleet.robots[robot], fleet.place_of(robot));
                let goal = heavy.or(fleet.routes[robot].front().copied());
                self.goals[slot] = goal.map(|goal| world.profiles()[goal].id);
                self.steps
                    .push((slot as u32, [0, 1, 2].map(|axis| place[axis] - here[axis])));
            }
        }
        self.round += 1;
        &self.goals
    }

    fn steps(&self) -> &[(u32, Point)] {
        &self.steps
    }

    fn is_busy(&self) -> bool {
        self.plan
            .as_ref()
            .is_some_and(|(fleet, _)| !fleet.waiting.is_empty())
    }
}
