//! The scenarios of `configs/`, built in so that an installed binary can write them out.

/// A ready scenario.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Example {
    /// The file's name without `.toml`.
    pub name: &'static str,
    pub text: &'static str,
    /// The name and text of each file that the scenario expects beside it.
    pub files: &'static [(&'static str, &'static str)],
}

macro_rules! config {
    ($($part:literal),+) => {
        include_str!(concat!("../../configs/", $($part),+))
    };
}

macro_rules! example {
    ($name:literal $(, $file:literal)*) => {
        Example { name: $name, text: config!($name, ".toml"), files: &[$(($file, config!($file))),*] }
    };
}

pub(crate) const ALL: &[Example] = &[
    example!("drones"),
    example!("facility"),
    example!("mwis"),
    example!("treasure"),
    example!("treasure-skills"),
    example!("dispatch"),
    example!("beacon"),
    example!("lossy"),
    example!("partition"),
    example!("moving"),
    example!("kinetic"),
    example!("centre"),
    example!("facility-rounds"),
    example!("mwis-rounds"),
    example!("recovery-loss"),
    example!("facility-motion"),
    example!("centre-speed"),
    example!("dispatch-range"),
    example!("domino", "domino.txt"),
    example!("warehouse", "warehouse.csv"),
];

pub(crate) fn find(name: &str) -> Option<&'static Example> {
    ALL.iter().find(|example| example.name == name)
}

impl Example {
    /// The scenario's first comment line.
    pub fn description(&self) -> &'static str {
        let first_line = self.text.lines().next().unwrap_or_default();
        first_line.trim_start_matches('#').trim()
    }
}
