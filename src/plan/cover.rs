//! `swarmlet plan cover`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use swarmlet_central::plan::cover::{self, Cover, Options};

use super::{Answer, Common, Goal, Input, Plan, Table, at_least_one, length, refused};
use crate::cli::Status;
use crate::report::map::{Map, Overlay, Standing};
use crate::words::{counted, number};
use crate::{Error, Result};
use crate::{Mark, Role};

type Corners = [[f64; 2]; 2];

#[derive(Args)]
pub struct Arguments {
    /// The points, each of weight 1 unless there is a weight column
    file: PathBuf,
    /// The radius of each disk
    #[arg(long, value_name = "R", value_parser = length, allow_negative_numbers = true)]
    radius: f64,
    /// How many disks to place
    #[arg(long, value_name = "M", default_value = "1", value_parser = at_least_one, allow_negative_numbers = true)]
    disks: usize,
    /// Place one disk over the least weight instead
    #[arg(long)]
    least: bool,
    /// Two opposite corners of where its centre may lie [default: around the points]
    #[arg(long, value_name = "X,Y,X,Y", requires = "least", value_parser = corners, allow_hyphen_values = true)]
    region: Option<Corners>,
    /// How near the optimum to come [default: exact where that is quick]
    #[arg(long)]
    method: Option<Method>,
    /// The gap to the optimum that must be proven [default: 0.05]
    #[arg(long, value_name = "E", value_parser = fraction, allow_negative_numbers = true)]
    epsilon: Option<f64>,
    /// The steps that the search may take, in millions
    #[arg(long, value_name = "N", default_value_t = (Options::STEPS / MILLION) as usize, value_parser = at_least_one)]
    effort: usize,
    #[command(flatten)]
    common: Common,
}

const MILLION: u64 = 1_000_000;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Method {
    /// The optimum
    Exact,
    /// Within epsilon of the optimum
    Approx,
}

fn fraction(text: &str) -> std::result::Result<f64, &'static str> {
    let fraction = text
        .parse()
        .ok()
        .filter(|&value| value > 0.0 && value < 1.0);
    fraction.ok_or("expected a number above 0 and below 1")
}

fn corners(text: &str) -> std::result::Result<Corners, &'static str> {
    let finite = |part: &str| part.trim().parse().ok().filter(|at: &f64| at.is_finite());
    match text.split(',').map(finite).collect::<Vec<_>>()[..] {
        [Some(a), Some(b), Some(c), Some(d)] => Ok([[a, b], [c, d]]),
        _ => Err("expected two corners, as four numbers: 0,0,100,50"),
    }
}

impl Arguments {
    pub(super) fn execute(self) -> Result<Status> {
        if self.least && self.disks > 1 {
            let error = Error::input(format!(
                "--least places one disk, and --disks is {}",
                self.disks
            ));
            return Err(error.help("more disks would all go to the same place"));
        }
        self.common
            .execute(std::slice::from_ref(&self.file), || self.answer())
    }

    fn options(&self) -> Options {
        let mut options = Options::new(self.radius);
        options.epsilon = self.epsilon.unwrap_or(options.epsilon);
        options.steps = (self.effort as u64).saturating_mul(MILLION);
        options.method = match self.method {
            None => cover::Method::Auto,
            Some(Method::Exact) => cover::Method::Exact,
            Some(Method::Approx) => cover::Method::Approx,
        };
        options
    }

    fn answer(&self) -> Result<Answer> {
        let input = self.common.reading.read(&self.file, &["weight"])?;
        let (points, options) = (input.plane()?, self.options());
        let weights = input
            .data
            .weight
            .clone()
            .unwrap_or_else(|| vec![1.0; points.len()]);
        let region = self
            .least
            .then(|| self.region(&input, &points))
            .transpose()?;
        let cover = match region {
            Some(region) => cover::least(&points, &weights, region, &options),
            None => cover::most(&points, &weights, self.disks, &options),
        };
        let cover = cover.map_err(refused)?;

        let (total, held) = (
            weights.iter().sum(),
            cover.covered.iter().filter(|&&held| held).count(),
        );
        let plan = self
            .plan(&input, &cover)
            .with("covered", held)
            .with("total_weight", total);
        let mut covered = format!(
            "{} of {}",
            number(held as f64),
            counted(points.len() as u64, "point")
        );
        if input.data.weight.is_some() {
            covered += &format!(", weighing {} of {}", number(cover.weight), number(total));
        }
        let mut rows = vec![("covered", covered)];
        if cover.sites.len() < self.disks {
            let spare = counted((self.disks - cover.sites.len()) as u64, "disk");
            rows.push(("spare", format!("{spare}, with nothing left to cover")));
        }
        let unproven = (!cover.within_epsilon).then(|| {
            let epsilon = options.epsilon;
            format!("The search ended before it proved a gap of {epsilon}. More --effort may help.")
        });
        // Only a gap that the user asked for makes the plan a failure.
        let trouble = unproven.clone().filter(|_| self.epsilon.is_some());
        rows.extend(
            unproven
                .filter(|_| trouble.is_none())
                .map(|text| ("note", text)),
        );
        let radius = self.radius;
        Ok(Answer {
            plan,
            heading: format!(
                "{} of radius {} over the {} weight",
                counted(self.disks as u64, "disk"),
                number(radius),
                if self.least { "least" } else { "most" },
            ),
            rows,
            trouble,
            files: Box::new(move || {
                (
                    table(&input, &weights, &cover),
                    map(&input, &cover, radius, region),
                )
            }),
        })
    }

    /// The region in the plane of the points.
    fn region(&self, input: &Input, points: &[[f64; 2]]) -> Result<Corners> {
        let Some([a, b]) = self.region else {
            let end = |pick: fn(f64, f64) -> f64| {
                [0, 1].map(|axis| points.iter().map(|point| point[axis]).fold(f64::NAN, pick))
            };
            return Ok([end(f64::min), end(f64::max)]);
        };
        let corners = input.metres(a).zip(input.metres(b));
        let is_degrees =
            |[latitude, longitude]: [f64; 2]| latitude.abs() <= 90.0 && longitude.abs() <= 180.0;
        if corners.is_some() && !(is_degrees(a) && is_degrees(b)) {
            let error = Error::input("--region is not in degrees, and the file is");
            return Err(error.help("give LATITUDE,LONGITUDE,LATITUDE,LONGITUDE"));
        }
        Ok(corners.map_or([a, b], Into::into))
    }

    fn plan(&self, input: &Input, cover: &Cover) -> Plan {
        let epsilon = self.options().epsilon;
        let (goal, factor) = match self.least {
            true => (Goal::Least, 1.0 + epsilon),
            false => (Goal::Most, 1.0 - epsilon),
        };
        let (method, factor) =
            match cover.weight == cover.bound && self.method != Some(Method::Approx) {
                true => ("exact", Some(1.0)),
                false => ("approx", cover.within_epsilon.then_some(factor)),
            };
        Plan::new("cover", method, input, goal)
            .judged(Some(cover.weight), Some(cover.bound), factor)
            .with_sites(input, &cover.sites)
            .with("radius", self.radius)
            .with("disks", self.disks)
    }
}

fn role(is_covered: bool) -> &'static Role {
    const COVERED: Role = Role::new("covered", Mark::Ordinary);
    const UNCOVERED: Role = Role::new("uncovered", Mark::Idle);
    if is_covered { &COVERED } else { &UNCOVERED }
}

fn table(input: &Input, weights: &[f64], cover: &Cover) -> Table {
    let mut table = Table::new(["weight"]);
    for ((name, weight), &is_covered) in input.data.names.iter().zip(weights).zip(&cover.covered) {
        table.push(name, role(is_covered).name, [weight.to_string()]);
    }
    table
}

fn map(input: &Input, cover: &Cover, radius: f64, region: Option<Corners>) -> Map {
    let swarm = input.swarm();
    let mut map = Map::still(&swarm, |slot| Standing {
        role: role(cover.covered[swarm.world.profiles()[slot].id.number() as usize]),
        partner: None,
        range: 0.0,
    });
    let points: Vec<_> = cover.sites.iter().map(|&site| input.lift(site)).collect();
    map.overlays.push(Overlay::Circles {
        label: "disk".into(),
        centres: points.clone(),
        radius,
    });
    map.overlays.push(Overlay::Sites {
        label: "site".into(),
        points,
    });
    if let Some([a, b]) = region {
        let ring = [a, [a[0], b[1]], b, [b[0], a[1]], a].map(|corner| input.lift(corner));
        let ends = ring.windows(2).map(|side| [side[0], side[1]]).collect();
        map.overlays.push(Overlay::Links {
            label: "region".into(),
            ends,
        });
    }
    map
}
