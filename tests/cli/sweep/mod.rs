//! `swarmlet sweep` and `swarmlet worker`.

mod extension;
mod folder;
mod refusals;
mod tables;
#[cfg(unix)]
mod workers;

use std::collections::BTreeMap;

use crate::background::Running;
use crate::support::{MWIS, Ran, Sandbox};

/// A run that lasts, and takes no CPU time.
const ENDLESS: &str =
    "--set schedule.mode=free --set schedule.period_ms=100 --set schedule.rounds=1000000";

type Row = BTreeMap<String, String>;

impl Sandbox {
    /// With `swarm.toml`, whose runs take milliseconds.
    fn for_sweeps() -> Self {
        let sandbox = Self::new();
        let robots = "[robots]\ncount = 30\nweight = { uniform = [1, 9] }";
        sandbox.write(
            "swarm.toml",
            &format!("seed = 5\n{robots}\n[protocol]\n{MWIS}\n"),
        );
        sandbox
    }

    fn add_to_scenario(&self, text: &str) {
        self.write("swarm.toml", &(self.read("swarm.toml") + text));
    }

    fn sweep(&self, options: &str) -> Ran {
        self.on_swarm("sweep", options)
    }

    fn start_sweep(&self, options: &str) -> Running {
        self.start(&format!("sweep swarm.toml -v {options}"))
    }

    fn rows(&self, file: &str) -> Vec<Row> {
        let mut table = csv::Reader::from_path(self.path(file)).unwrap();
        table.deserialize().map(Result::unwrap).collect()
    }

    fn column(&self, file: &str, name: &str) -> Vec<String> {
        self.rows(file)
            .iter()
            .map(|row| row[name].clone())
            .collect()
    }

    #[track_caller]
    fn assert_same_sweep(&self, expected: &str, found: &str) {
        self.assert_same_tables(expected, found);
        let manifest = |out| self.read(&format!("{out}/sweep.json"));
        assert_eq!(manifest(found), manifest(expected));
    }

    /// Asserts that two folders hold the same tables, and that no run is recorded twice.
    #[track_caller]
    fn assert_same_tables(&self, expected: &str, found: &str) {
        for file in ["runs.csv", "summary.csv"] {
            let [expected, found] =
                [expected, found].map(|out| self.read(&format!("{out}/{file}")));
            assert_eq!(found, expected, "{file}");
        }
        assert_eq!(self.recorded(found), self.recorded(expected));
    }

    fn recorded(&self, out: &str) -> usize {
        self.read(&format!("{out}/journal.jsonl"))
            .matches('\n')
            .count()
    }
}
