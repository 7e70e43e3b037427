//! The judge. A maximal matching touches every link, so it is an edge dominating set, and it has
//! at most twice the links of the smallest one.

use swarmlet::oracle::components;
use swarmlet::words::counted;
use swarmlet::{
    Bound, Effort, Findings, Id, Kind, Mark, Objective, Parameters, Part, Problem, Result, Role,
    Swarm, Variant, Verdict, World,
};

use crate::protocol::Propose;

const PAIRED: Role = Role::new("paired", Mark::Ordinary).partner("paired with");
const SINGLE: Role = Role::new("single", Mark::Idle);

pub struct Matching {
    pub range: f64,
}

pub fn variants() -> [Variant<Matching>; 2] {
    [("degree", true), ("random", false)].map(|(name, by_degree)| {
        Variant::new(name, move |&Matching { range }, parameters| {
            let lease = parameters.timing().lease;
            Ok(Propose {
                range,
                lease,
                by_degree,
            })
        })
    })
}

impl Problem for Matching {
    /// The robot's partner.
    type Decision = Option<Id>;

    const NAME: &'static str = "matching";
    const OBJECTIVE: Objective = Objective::least("pairs");
    const PARAMETERS: &'static [&'static str] = &["range"];

    fn new(parameters: &mut Parameters<'_>) -> Result<Self> {
        Ok(Self {
            range: parameters.range()?,
        })
    }

    fn check(&self, world: &World, partners: &[Option<Id>]) -> Verdict {
        let mut verdict = Verdict::new(0.0);
        for robot in world.present_slots() {
            let (me, near) = (
                world.profiles()[robot].id,
                world.neighbours(robot, self.range),
            );
            let Some(partner) = partners[robot] else {
                if let Some(&other) = near.iter().find(|&&other| partners[other].is_none()) {
                    verdict.reject(world, "two single robots are in range", &[robot, other]);
                }
                continue;
            };
            match world.slot_of(partner).filter(|other| near.contains(other)) {
                None => verdict.reject(world, "a robot's partner is not in range", &[robot]),
                Some(other) if partners[other] == Some(me) => verdict.objective += 0.5,
                Some(other) => verdict.reject(world, "a partner does not agree", &[robot, other]),
            }
        }
        verdict
    }

    fn roles(&self, _: &World, partners: &[Option<Id>]) -> Vec<Part> {
        let part = |partner: &Option<Id>| partner.map_or(SINGLE.alone(), |id| PAIRED.with(id));
        partners.iter().map(part).collect()
    }

    fn describe(&self, swarm: &Swarm, partners: &[Option<Id>]) -> Findings {
        let pair = |(name, robot): (String, usize)| {
            let (me, partner) = (swarm.world.profiles()[robot].id, partners[robot]?);
            let other = swarm
                .world
                .slot_of(partner)
                .filter(|&other| swarm.world.present()[other])?;
            (me < partner && partners[other] == Some(me)).then(|| [name, swarm.name_of(partner)])
        };
        let pairs: Vec<_> = swarm.named(|_| true).filter_map(pair).collect();
        let singles = swarm.world.present_slots().count() - 2 * pairs.len();
        let sentence = format!(
            "{}; {} single",
            counted(pairs.len() as u64, "pair"),
            singles
        );
        let mut findings = Findings::new("pairs", pairs, sentence);
        findings.figure("singles", singles as f64);
        findings
    }

    /// Among robots that are all in range of each other, at most one stays single. So split each
    /// connected group into such cliques: all of its robots but one for each clique need a partner.
    fn bound(&self, world: &World, _: Effort) -> Option<Bound> {
        let near: Vec<_> = (0..world.len())
            .map(|robot| world.neighbours(robot, self.range))
            .collect();
        let (mut pairs, mut is_taken) = (0, vec![false; world.len()]);
        for mut group in components(world, &world.slots_of(Kind::Robot), self.range) {
            let mut paired: usize = 0;
            group.sort_by_key(|&robot| near[robot].len());
            for robot in group {
                if std::mem::replace(&mut is_taken[robot], true) {
                    continue;
                }
                let mut candidates = near[robot].clone();
                candidates.retain(|&other| !is_taken[other]);
                while let Some(&next) = candidates.iter().min_by_key(|&&other| near[other].len()) {
                    candidates.retain(|other| near[next].binary_search(other).is_ok());
                    is_taken[next] = true;
                    paired += 1;
                }
            }
            pairs += paired.div_ceil(2);
        }
        Some(Bound::new(pairs as f64, false))
    }
}
