//! An instance as an integer program in CPLEX LP format, for the user's own solver.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use swarmlet_sim::{Id, Kind, World};

use crate::bound::facility::own_horizons;
use crate::bound::link_limit;
use crate::problem::{Problem, SKILLS, slots_of};
use crate::space::near::Near;

/// The format allows 255 characters, and a variable holds two names.
const LONGEST_NAME: usize = 100;

/// A coefficient and a variable.
type Term = (f64, String);

/// Writes an integer program whose optimum is the problem's.
///
/// `name_of_id` must tell robots apart, and treasures. In a name, each byte other than an ASCII
/// letter, digit or `_` becomes `#` and two hex digits. An overlong name becomes `@` and the id.
///
/// # Errors
/// If writing fails, or for beacon and the centre, which have no such program.
pub fn write_lp<N: Display>(
    world: &World,
    problem: &Problem,
    name_of_id: impl Fn(Id) -> N,
    writer: impl Write,
) -> io::Result<()> {
    let ids = world.profiles().iter().map(|thing| thing.id);
    let mut program = Program {
        world,
        robots: &slots_of(world, Kind::Robot),
        names: &ids
            .map(|id| escape(&name_of_id(id).to_string(), id))
            .collect::<Vec<_>>(),
        out: Output(BufWriter::new(writer)),
    };
    match *problem {
        Problem::Facility { .. } => program.facility()?,
        Problem::Mwis { range } => program.mwis(range)?,
        Problem::Treasure { range, skills, .. } => program.treasure(range, skills)?,
        Problem::Beacon { .. } | Problem::Centre => {
            let cause = "the problem has no integer program";
            return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        }
    }
    writeln!(program.out.0, "End")?;
    program.out.0.flush()
}

fn escape(name: &str, id: Id) -> String {
    let spell = |byte: u8| match byte.is_ascii_alphanumeric() || byte == b'_' {
        true => char::from(byte).to_string(),
        false => format!("#{byte:02x}"),
    };
    let escaped: String = name.bytes().map(spell).collect();
    if escaped.len() > LONGEST_NAME {
        format!("@{id}")
    } else {
        escaped
    }
}

struct Program<'a, W: Write> {
    world: &'a World,
    robots: &'a [usize],
    /// By slot.
    names: &'a [String],
    out: Output<W>,
}

impl<W: Write> Program<'_, W> {
    fn facility(&mut self) -> io::Result<()> {
        let Self {
            world,
            robots,
            names,
            ..
        } = *self;
        let profiles = world.profiles();
        let near = Near::new(world, robots);
        let own = own_horizons(&near, link_limit(world));
        let servers = |client: usize| {
            let mut horizon = own[client];
            near.search(client, horizon, usize::MAX, |other, distance| {
                horizon = horizon.min(own[other] + distance);
                horizon
            });
            within(world, client, horizon, Kind::Robot)
        };
        let open = |slot: usize| format!("open({})", names[slot]);
        let serves =
            |server: usize, client: usize| format!("serves({},{})", names[server], names[client]);

        let costs = robots.iter().flat_map(|&client| {
            let robot = &profiles[client];
            let trips = servers(client).into_iter();
            let trips =
                trips.map(move |(server, way)| (robot.demand * way, serves(server, client)));
            [(robot.cost, open(client))].into_iter().chain(trips)
        });
        self.out.objective("Minimize", costs)?;
        for &client in robots {
            let servers = servers(client);
            let trips = servers
                .iter()
                .map(|&(server, _)| (1.0, serves(server, client)));
            self.out.row(trips.chain([(1.0, open(client))]), ">= 1")?;
            for (server, _) in servers {
                self.out.row(
                    [(1.0, serves(server, client)), (-1.0, open(server))],
                    "<= 0",
                )?;
            }
        }
        self.out.binaries(robots.iter().map(|&slot| open(slot)))
    }

    fn mwis(&mut self, range: f64) -> io::Result<()> {
        let Self {
            world,
            robots,
            names,
            ..
        } = *self;
        let selected = |slot: usize| format!("selected({})", names[slot]);
        let weights = robots
            .iter()
            .map(|&slot| (world.profiles()[slot].weight, selected(slot)));
        self.out.objective("Maximize", weights)?;
        for &slot in robots {
            for (rival, _) in within(world, slot, range, Kind::Robot) {
                if slot < rival {
                    self.out
                        .row([(1.0, selected(slot)), (1.0, selected(rival))], "<= 1")?;
                }
            }
        }
        self.out.binaries(robots.iter().map(|&slot| selected(slot)))
    }

    fn treasure(&mut self, range: f64, skills: bool) -> io::Result<()> {
        let Self {
            world,
            robots,
            names,
            ..
        } = *self;
        let (profiles, treasures) = (world.profiles(), slots_of(world, Kind::Treasure));
        let lifted = |slot: usize| format!("lifted({})", names[slot]);
        let goes = |robot: usize, to: usize| format!("goes({},{})", names[robot], names[to]);
        let trips = |&robot: &usize| {
            let goals = within(world, robot, range, Kind::Treasure).into_iter();
            goals.map(move |(goal, _)| goes(robot, goal))
        };

        self.out.objective(
            "Maximize",
            treasures.iter().map(|&slot| (1.0, lifted(slot))),
        )?;
        for &treasure in &treasures {
            let team = within(world, treasure, range, Kind::Robot);
            let mut require = |need: f64, amount: &dyn Fn(usize) -> f64| {
                let given = team
                    .iter()
                    .map(|&(robot, _)| (amount(robot).min(need), goes(robot, treasure)));
                self.out
                    .row(given.chain([(-need, lifted(treasure))]), ">= 0")
            };
            if !skills {
                require(profiles[treasure].weight, &|robot| profiles[robot].strength)?;
                continue;
            }
            // Hall's condition: any needed skills are held by at least as many robots.
            for set in [SKILLS[0], SKILLS[1], SKILLS[0] | SKILLS[1]] {
                if set & profiles[treasure].skills == set {
                    let able = |robot: usize| f64::from(profiles[robot].skills & set != 0);
                    require(f64::from(set.count_ones()), &able)?;
                }
            }
        }
        for trips in robots.iter().map(trips).filter(|trips| trips.len() > 0) {
            self.out.row(trips.map(|trip| (1.0, trip)), "<= 1")?;
        }
        let lifts = treasures.iter().map(|&slot| lifted(slot));
        self.out
            .binaries(lifts.chain(robots.iter().flat_map(trips)))
    }
}

/// The other things of one kind in range, and their distances.
fn within(world: &World, centre: usize, range: f64, kind: Kind) -> Vec<(usize, f64)> {
    let mut found = Vec::new();
    world.visit_within(centre, range, |slot, distance| {
        if world.profiles()[slot].kind == kind {
            found.push((slot, distance));
        }
    });
    found
}

struct Output<W: Write>(BufWriter<W>);

impl<W: Write> Output<W> {
    fn objective(&mut self, sense: &str, terms: impl Iterator<Item = Term>) -> io::Result<()> {
        write!(self.0, "{sense}\n objective:")?;
        self.sum(terms)?;
        writeln!(self.0, "\nSubject To")
    }

    fn row(&mut self, terms: impl IntoIterator<Item = Term>, relation: &str) -> io::Result<()> {
        self.sum(terms)?;
        writeln!(self.0, " {relation}")
    }

    fn sum(&mut self, terms: impl IntoIterator<Item = Term>) -> io::Result<()> {
        for (at, (coefficient, variable)) in terms.into_iter().enumerate() {
            // Some readers limit the length of a line.
            if at > 0 && at % 2 == 0 {
                write!(self.0, "\n  ")?;
            }
            let sign = if coefficient < 0.0 { '-' } else { '+' };
            match coefficient.abs() {
                1.0 => write!(self.0, " {sign} {variable}")?,
                size => write!(self.0, " {sign} {size:?} {variable}")?,
            }
        }
        Ok(())
    }

    fn binaries(&mut self, mut variables: impl Iterator<Item = String>) -> io::Result<()> {
        writeln!(self.0, "Binary")?;
        variables.try_for_each(|variable| writeln!(self.0, " {variable}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{FACILITY, MWIS, things, treasure};

    /// The program for two things joined by an edge, with single spaces between its words.
    fn program(robots: usize, problem: &Problem, names: [&str; 2]) -> io::Result<String> {
        let mut profiles = things(robots, 2 - robots);
        (profiles[1].cost, profiles[1].weight) = (2.0, 3.0);
        let (world, mut text) = (World::on_graph(&profiles, [(0, 1, 0.5)]), Vec::new());
        write_lp(&world, problem, |id| names[id.number() as usize], &mut text)?;
        let text = String::from_utf8(text).unwrap();
        Ok(text.split_whitespace().collect::<Vec<_>>().join(" "))
    }

    #[test]
    fn facility_serves_each_robot_from_an_open_one() {
        assert_eq!(
            program(2, &FACILITY, ["a", "b"]).unwrap(),
            "Minimize objective: + open(a) + 0.5 serves(b,a) + 2.0 open(b) + 0.5 serves(a,b) \
             Subject To + serves(b,a) + open(a) >= 1 + serves(b,a) - open(b) <= 0 \
             + serves(a,b) + open(b) >= 1 + serves(a,b) - open(a) <= 0 Binary open(a) open(b) End"
        );
    }

    #[test]
    fn a_treasure_needs_its_weight_in_strength() {
        assert_eq!(
            program(1, &treasure(false), ["r", "t"]).unwrap(),
            "Maximize objective: + lifted(t) Subject To + goes(r,t) - 3.0 lifted(t) >= 0 \
             + goes(r,t) <= 1 Binary lifted(t) goes(r,t) End"
        );
    }

    #[test]
    fn names_cannot_break_out_of_their_variables() {
        assert_eq!(
            program(2, &MWIS, ["é +\n", &"x".repeat(300)]).unwrap(),
            "Maximize objective: + selected(#c3#a9#20#2b#0a) + 3.0 selected(@1) Subject To \
             + selected(#c3#a9#20#2b#0a) + selected(@1) <= 1 \
             Binary selected(#c3#a9#20#2b#0a) selected(@1) End"
        );
    }

    #[test]
    fn beacon_is_refused() {
        let beacon = Problem::Beacon {
            range: 1.0,
            unchanged: true,
        };
        let error = program(2, &beacon, ["a", "b"]).unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::InvalidInput);
    }
}
