//! `swarmlet plan gateways`.

use std::path::PathBuf;
use std::slice;

use clap::{Args, ValueEnum};
use swarmlet_central::plan::gateways::{self, Method, Objective, Placement, Route};
use swarmlet_sim::Id;

use super::{Answer, Common, Goal, Input, Plan, Table, at_least_one, length, refused};
use crate::Result;
use crate::cli::Status;
use crate::report::map::{Map, Overlay, Standing};
use crate::text::cell;
use crate::words::{counted, listed, number};
use crate::{Mark, Role};

#[derive(Args)]
pub struct Arguments {
    /// The nodes' positions
    file: PathBuf,
    /// How far a radio carries; in metres if the file gives degrees
    #[arg(long, value_name = "R", value_parser = length, allow_negative_numbers = true)]
    range: f64,
    /// How many gateways
    #[arg(long, value_name = "K", value_parser = at_least_one, allow_negative_numbers = true)]
    k: usize,
    /// How to search [default: the best that is quick]
    #[arg(long, value_enum)]
    method: Option<MethodName>,
    /// Which hops to make least
    #[arg(long, value_enum, default_value_t = Hops::Worst)]
    objective: Hops,
    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodName {
    /// The optimum, for few gateways
    Exact,
    /// Within one hop of the optimum, for one gateway
    Approx,
    /// Any size, with a bound on the optimum
    Greedy,
    /// The optimum, for nodes on a line
    Line,
}

#[derive(Clone, Copy, ValueEnum)]
enum Hops {
    /// Those of the node that has the most
    #[value(alias = "max")]
    Worst,
    /// Those of all nodes together
    Sum,
}

impl Arguments {
    pub(super) fn execute(self) -> Result<Status> {
        self.common
            .execute(slice::from_ref(&self.file), || self.answer())
    }

    fn answer(&self) -> Result<Answer> {
        let input = self.common.reading.read(&self.file, &[])?;
        let method = self.method.map(|name| match name {
            MethodName::Exact => Method::Exact,
            MethodName::Approx => Method::Approx,
            MethodName::Greedy => Method::Greedy,
            MethodName::Line => Method::Line,
        });
        let (objective, objective_name) = match self.objective {
            Hops::Worst => (Objective::Worst, "worst"),
            Hops::Sum => (Objective::Sum, "sum"),
        };
        let (points, range) = (input.plane()?, self.range);
        let found = gateways::place(&points, range, self.k, objective, method).map_err(refused)?;

        let left_out: Vec<String> = input
            .data
            .names
            .iter()
            .zip(&found.routes)
            .filter(|(_, route)| route.is_none())
            .map(|(name, _)| name.clone())
            .collect();
        let [value, bound] =
            [found.objective, found.bound].map(|hops| hops.map(|hops| hops as f64));
        let feasible = match (value, bound) {
            (Some(_), _) => Some(true),
            (None, None) => Some(false),
            (None, Some(_)) => None,
        };
        let plan = Plan::new("gateways", found.method.name(), &input, Goal::Least)
            .judged(value, bound, found.factor)
            .with_sites(&input, &found.sites)
            .with("hops", objective_name)
            .with("parts", found.parts)
            .with("feasible", feasible)
            .with("needed", found.needed)
            .with("unreached", &left_out[..]);
        let (gateways, nodes) = (
            counted(self.k as u64, "gateway"),
            counted(input.len() as u64, "node"),
        );
        Ok(Answer {
            plan,
            heading: format!("{gateways} for {nodes} at range {}", number(range)),
            rows: self.rows(&found),
            trouble: (!left_out.is_empty()).then(|| self.trouble(&found, &left_out)),
            files: Box::new(move || {
                (
                    table(&input, &points, &found),
                    map(&input, &points, &found, range),
                )
            }),
        })
    }

    fn rows(&self, found: &Placement) -> Vec<(&'static str, String)> {
        let hops: Vec<u64> = found
            .routes
            .iter()
            .flatten()
            .map(|route| route.hops.into())
            .collect();
        let (worst, sum) = (
            hops.iter().copied().max().unwrap_or(0),
            hops.iter().sum::<u64>(),
        );
        let mean = number((100.0 * sum as f64 / hops.len() as f64).round() / 100.0);
        let (worst, sum) = (number(worst as f64), number(sum as f64));
        let mut text = match self.objective {
            Hops::Worst => format!("{worst} at worst, {mean} on average"),
            Hops::Sum => format!("{sum} in all, {mean} on average, {worst} at worst"),
        };
        if found.objective.is_none() {
            text += ", of those reached";
        }
        let mut rows = vec![("hops", text)];
        if found.parts > 1 {
            rows.push((
                "network",
                format!("in {}", counted(found.parts as u64, "separate part")),
            ));
        }
        if found.sites.len() < self.k {
            let spare = counted((self.k - found.sites.len()) as u64, "gateway");
            rows.push((
                "spare",
                format!("{spare}: every node is already at one hop"),
            ));
        }
        rows
    }

    fn trouble(&self, found: &Placement, left_out: &[String]) -> String {
        let gateways = counted(self.k as u64, "gateway");
        let verdict = match found.bound {
            None => format!(
                "{gateways} cannot reach every node: it takes at least {}.",
                number(found.needed as f64)
            ),
            Some(_) => {
                format!("Found no way for {gateways} to reach every node, though there may be one.")
            }
        };
        format!(
            "{verdict}\nThis plan leaves out {}: {}.\nRaise --k or --range.",
            counted(left_out.len() as u64, "node"),
            listed(left_out)
        )
    }
}

fn role(route: Option<Route>) -> &'static Role {
    const SERVED: Role = Role::new("served", Mark::Ordinary);
    const UNREACHED: Role = Role::new("unreached", Mark::Failed);
    route.map_or(&UNREACHED, |_| &SERVED)
}

/// The gateways, numbered from 1, and then the nodes.
fn table(input: &Input, points: &[[f64; 2]], found: &Placement) -> Table {
    let degrees = input.degrees(points[0]).map(|_| ["latitude", "longitude"]);
    let columns = ["gateway", "hops", "via", "x", "y"].into_iter();
    let mut table = Table::new(columns.chain(degrees.into_iter().flatten()));
    let mut push = |id: &str, role, fields: [String; 3], place: [f64; 2]| {
        let place = place
            .into_iter()
            .chain(input.degrees(place).into_iter().flatten());
        table.push(
            id,
            role,
            fields
                .into_iter()
                .chain(place.map(|value| value.to_string())),
        );
    };
    for (number, &site) in (1..).zip(&found.sites) {
        push(
            "",
            "gateway",
            [format!("{number}"), "0".into(), String::new()],
            site,
        );
    }
    let names = &input.data.names;
    for (node, &route) in found.routes.iter().enumerate() {
        let fields = route.map(
            |Route {
                 hops, gateway, via, ..
             }| {
                let via = via.map(|via| cell(&names[via]).into_owned());
                [
                    (gateway + 1).to_string(),
                    hops.to_string(),
                    via.unwrap_or_default(),
                ]
            },
        );
        push(
            &names[node],
            role(route).name,
            fields.unwrap_or_default(),
            points[node],
        );
    }
    table
}

fn map(input: &Input, points: &[[f64; 2]], found: &Placement, range: f64) -> Map {
    let swarm = input.swarm();
    let mut first_hops = Vec::new();
    let mut map = Map::still(&swarm, |slot| {
        let node = swarm.world.profiles()[slot].id.number() as usize;
        let route = found.routes[node];
        if let Some(Route {
            gateway, via: None, ..
        }) = route
        {
            first_hops.push([found.sites[gateway], points[node]].map(|place| input.lift(place)));
        }
        Standing {
            role: role(route),
            partner: route.and_then(|route| Some(Id::new(route.via? as u32))),
            range,
        }
    });
    let sites: Vec<_> = found.sites.iter().map(|&site| input.lift(site)).collect();
    map.overlays = vec![
        Overlay::Circles {
            label: "range".into(),
            centres: sites.clone(),
            radius: range,
        },
        Overlay::Links {
            label: "first hop".into(),
            ends: first_hops,
        },
        Overlay::Sites {
            label: "gateway".into(),
            points: sites,
        },
    ];
    map
}
