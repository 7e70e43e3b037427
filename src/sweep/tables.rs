//! `runs.csv` and `summary.csv`.

use std::io::{self, Write};

use super::figures::{FACTS, names};
use super::journal::Records;
use super::statistics::Spread;
use super::{Plan, Record};
use crate::text::cell;

/// The finished runs of one combination.
pub(crate) struct Group<'a> {
    pub values: Vec<&'a str>,
    records: Vec<&'a Record>,
}

pub(crate) fn groups<'a>(plan: &'a Plan, records: &'a Records) -> impl Iterator<Item = Group<'a>> {
    (0..plan.combinations()).map(|combination| Group {
        values: plan.values(combination),
        records: finished(plan, records, combination)
            .map(|(_, record)| record)
            .collect(),
    })
}

/// In the order of the seeds.
fn finished<'a>(
    plan: &'a Plan,
    records: &'a Records,
    combination: usize,
) -> impl Iterator<Item = (usize, &'a Record)> {
    let runs = plan.numbering.runs_of(combination);
    runs.filter_map(|run| Some((run, records.get(&run)?)))
}

impl Group<'_> {
    pub const COUNTS: [&'static str; 3] = ["runs", "unstable", "invalid"];

    /// In the order of [`Self::COUNTS`].
    pub fn counts(&self) -> [usize; 3] {
        let count = |test: fn(&Record) -> bool| self.records.iter().filter(|run| test(run)).count();
        [
            self.records.len(),
            count(|run| !run.stabilized),
            count(|run| !run.valid),
        ]
    }

    /// `None` if the figure of this name applies to no run.
    pub fn spread(&self, name: &str) -> Option<Spread> {
        let values: Vec<_> = self
            .records
            .iter()
            .filter_map(|run| run.observation(name))
            .collect();
        (!values.is_empty()).then(|| Spread::of(values))
    }
}

pub(super) fn write_runs(plan: &Plan, records: &Records, out: &mut dyn Write) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(out);
    let names = names(records.values());
    let heading = keys(plan).chain(FACTS).chain(names.iter().copied());
    table.write_record(heading.map(|name| cell(name).into_owned()))?;
    for combination in 0..plan.combinations() {
        for (run, record) in finished(plan, records, combination) {
            let values = plan.values(combination);
            let facts = [
                plan.seed(run).to_string(),
                cell(&record.digest).into(),
                record.stabilized.to_string(),
                record.valid.to_string(),
            ];
            let figures = names.iter().map(|name| number(record.value(name)));
            table.write_record(values.into_iter().map(value).chain(facts).chain(figures))?;
        }
    }
    table.flush()
}

pub(super) fn write_summary(plan: &Plan, records: &Records, out: &mut dyn Write) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(out);
    let names = names(records.values());
    let columns = names.iter().map(|name| cell(name)).flat_map(|name| {
        ["median", "p95", "ci_low", "ci_high"].map(|statistic| format!("{name}_{statistic}"))
    });
    table.write_record(
        keys(plan)
            .chain(Group::COUNTS)
            .map(String::from)
            .chain(columns),
    )?;
    for group in groups(plan, records) {
        let counts = group.counts().map(|count| count.to_string());
        let statistics = names.iter().flat_map(|name| {
            let spread = group.spread(name).unwrap_or_default();
            [spread.median, spread.p95, spread.ci_low, spread.ci_high].map(number)
        });
        let values = group.values.iter().copied().map(value);
        table.write_record(values.chain(counts).chain(statistics))?;
    }
    table.flush()
}

fn keys(plan: &Plan) -> impl Iterator<Item = &str> {
    plan.axes.iter().map(|axis| axis.key.as_str())
}

/// A negative number is no formula.
fn value(text: &str) -> String {
    match text.parse::<f64>() {
        Ok(number) if number.is_finite() => text.into(),
        _ => cell(text).into(),
    }
}

fn number(value: Option<f64>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}
