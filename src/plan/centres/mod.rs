//! `swarmlet plan centres`.

mod answer;
mod slots;

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use swarmlet_central::plan::centres::{Limit, Request, Service, place};

use crate::cli::Status;
use crate::formats::Dataset;
use crate::formats::matrix::read_attributes;
use crate::plan::{Answer, Common, Input, at_least_one, length, refused};
use crate::words::counted;
use crate::{Error, Result};
use slots::Period;

#[derive(Args)]
#[command(group(ArgGroup::new("limit").required(true)))]
pub struct Centres {
    /// Positions, a weighted graph or a distance matrix for each time slot; or one trace
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// How many centres to choose
    #[arg(long, group = "limit", value_parser = at_least_one)]
    k: Option<usize>,
    /// Choose centres whose costs add up to at most this
    #[arg(long, group = "limit", value_name = "COST", value_parser = length)]
    budget: Option<f64>,
    /// Choose only among these nodes, which need no centre themselves
    #[arg(long, value_name = "ID,...", value_delimiter = ',')]
    suppliers: Vec<String>,
    /// Give every node this many centres
    #[arg(long, group = "service", value_name = "ALPHA", value_parser = at_least_one)]
    fold: Option<usize>,
    /// Give this many centres to every node that is not one
    #[arg(long, group = "service", value_name = "ALPHA", value_parser = at_least_one)]
    neighbours: Option<usize>,
    /// Let a centre serve at most this many nodes in a slot
    #[arg(long, group = "service", value_name = "NODES", value_parser = at_least_one)]
    capacity: Option<usize>,
    /// The radius wanted in each slot
    #[arg(long, value_name = "RADIUS,...", value_delimiter = ',', value_parser = length)]
    within: Vec<f64>,
    /// A table of each id's weight, cost or both, in place of the slots' own
    #[arg(long, value_name = "FILE")]
    attributes: Option<PathBuf>,
    /// Ignore the nodes' weights
    #[arg(long)]
    unweighted: bool,
    /// Read every file as a plain square table of distances
    #[arg(long, group = "source", conflicts_with = "holds")]
    matrix: bool,
    /// Read the file as a trace, with a slot at each of these times
    #[arg(long, group = "source", value_name = "TIME,...", value_delimiter = ',')]
    at: Vec<f64>,
    /// Read the file as a trace, with this many slots from its start to its end
    #[arg(long, group = "source", value_name = "SLOTS", value_parser = at_least_one)]
    samples: Option<usize>,
    /// The slot that the map of --out shows
    #[arg(long, value_name = "SLOT", default_value = "1", requires = "out", value_parser = at_least_one)]
    show: usize,
    #[command(flatten)]
    common: Common,
}

impl Centres {
    pub fn execute(self) -> Result<Status> {
        let inputs: Vec<_> = self.files.iter().chain(&self.attributes).cloned().collect();
        self.common.execute(&inputs, || self.answer())
    }

    fn answer(&self) -> Result<Answer> {
        let mut periods = self.periods()?;
        let request = self.request(&mut periods)?;
        let weighted = request.weights.is_some();
        let limit = request.limit.clone();
        let placement = place(request).map_err(refused)?;
        Ok(answer::describe(self, periods, placement, weighted, &limit))
    }

    fn periods(&self) -> Result<Vec<Period>> {
        let reading = &self.common.reading;
        let periods = if self.at.is_empty() && self.samples.is_none() {
            let wanted = [
                (!self.unweighted).then_some("weight"),
                self.budget.map(|_| "cost"),
            ];
            let attributes: Vec<_> = wanted.into_iter().flatten().collect();
            slots::read(&self.files, reading, &attributes, self.matrix)
                .map_err(|error| self.advise_on_trace(error))?
        } else if let [trace] = &self.files[..] {
            slots::sample(trace, reading, &self.at, self.samples)?
        } else {
            return Err(Error::input("--at and --samples take one file, the trace"));
        };
        let slots = counted(periods.len() as u64, "slot");
        if ![0, periods.len()].contains(&self.within.len()) {
            return Err(Error::input(format!(
                "--within needs one radius for each of {slots}"
            )));
        }
        if self.show > periods.len() {
            return Err(Error::input(format!(
                "--show {} is beyond the {slots}",
                self.show
            )));
        }
        Ok(periods)
    }

    fn advise_on_trace(&self, error: Error) -> Error {
        match &self.files[..] {
            [file]
                if !self.matrix
                    && self
                        .common
                        .reading
                        .read_trace(file)
                        .is_ok_and(|trace| trace.waypoints().count() > trace.robots.len()) =>
            {
                error.help("if the file is a trace, choose its slots with --at or --samples")
            }
            _ => error,
        }
    }

    fn request(&self, periods: &mut [Period]) -> Result<Request> {
        let mut table = match &self.attributes {
            Some(path) => Some(Input::new(
                path,
                read_attributes(path, self.common.reading.decimal())?,
            )),
            None => None,
        };
        if let Some(table) = &mut table {
            table.spell_like(&periods[0].input);
            slots::same_ids(&periods[0].input, table)?;
        }
        let attribute = |name, of: fn(&Dataset) -> &Option<Vec<f64>>| match table
            .as_ref()
            .and_then(|table| of(&table.data).clone())
        {
            Some(values) => Ok(Some(values)),
            None => agreed(periods, name, of),
        };
        let limit = match self.budget {
            Some(budget) => {
                let missing = Error::input("--budget needs each node's cost");
                let missing = missing.help("add a `cost` column, or a table of --attributes");
                Limit::Budget(
                    budget,
                    attribute("costs", |data| &data.cost)?.ok_or(missing)?,
                )
            }
            None => Limit::Count(self.k.unwrap_or(0)),
        };
        let weights = match self.unweighted {
            true => None,
            false => attribute("weights", |data| &data.weight)?,
        };
        let slots = periods.iter_mut().map(Period::take_slot).collect();
        let mut request = Request::new(periods[0].input.len(), slots, limit);
        request.weights = weights.filter(|all| all.iter().any(|&weight| weight != 1.0));
        request.suppliers = self.suppliers(&periods[0].input)?;
        request.thresholds = (!self.within.is_empty()).then(|| self.within.clone());
        request.service = self.service();
        Ok(request)
    }

    fn service(&self) -> Service {
        self.neighbours
            .map(Service::Neighbours)
            .or(self.capacity.map(Service::Capacity))
            .unwrap_or(Service::Fold(self.fold.unwrap_or(1)))
    }

    fn suppliers(&self, input: &Input) -> Result<Option<Vec<usize>>> {
        let node = |id: &String| {
            let unknown =
                || Error::input(format!("--suppliers names {id:?}, which is not an id here"));
            input
                .data
                .names
                .iter()
                .position(|name| name == id.trim())
                .ok_or_else(|| unknown().in_file(&input.path))
        };
        let nodes: Vec<_> = self.suppliers.iter().map(node).collect::<Result<_>>()?;
        Ok((!nodes.is_empty()).then_some(nodes))
    }
}

/// An attribute that any slots may give, as long as they agree.
fn agreed(
    periods: &[Period],
    name: &str,
    of: fn(&Dataset) -> &Option<Vec<f64>>,
) -> Result<Option<Vec<f64>>> {
    let mut givers = periods
        .iter()
        .filter(|period| of(&period.input.data).is_some());
    let Some(first) = givers.next() else {
        return Ok(None);
    };
    let values = of(&first.input.data);
    if let Some(other) = givers.find(|other| of(&other.input.data) != values) {
        let cause = format!(
            "the {name} differ from those of {}, and must not change with time",
            first.label
        );
        return Err(Error::input(cause).in_file(&other.input.path));
    }
    Ok(values.clone())
}
