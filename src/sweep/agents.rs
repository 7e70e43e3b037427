//! A user's program among a sweep's variants.

use std::fs;

use swarmlet_net::Program;

use super::case::hash;
use crate::scenario::Axis;

const KEY: &str = "protocol.variant";

#[derive(Default)]
pub(crate) struct Agents {
    programs: Vec<Program>,
    /// Of the commands, unless there are none.
    pub(super) fingerprint: Option<String>,
}

impl Agents {
    /// A word of a command that names a file stands for its content, so that an edit is noticed.
    pub fn new<'a>(programs: Vec<Program>, commands: impl Iterator<Item = &'a str>) -> Self {
        let words = commands.flat_map(|text| shlex::split(text).unwrap_or(vec![text.into()]));
        let content = |word: &str| {
            fs::metadata(word)
                .ok()?
                .is_file()
                .then(|| fs::read(word).ok())?
        };
        let hashes = words.map(|word| hash(&content(&word).unwrap_or(word.into())));
        let names = programs.iter().map(|program| program.variant.clone());
        let all: Vec<String> = hashes.chain(names).collect();
        Self {
            fingerprint: (!programs.is_empty()).then(|| hash(all.join(" ").as_bytes())),
            programs,
        }
    }

    /// Where the variant is varied, each of the program's names is among its values.
    pub(super) fn join(&self, axes: &mut Vec<Axis>) -> crate::Result<()> {
        let names = self.programs.iter().map(|program| &program.variant);
        if let Some(axis) = axes.iter_mut().find(|axis| axis.key == KEY) {
            let missing = Vec::from_iter(names.filter(|name| !axis.values.contains(name)).cloned());
            axis.values.extend(missing);
        } else if self.programs.len() > 1 {
            let names = Vec::from_iter(names.cloned()).join(",");
            axes.push(Axis::parse(&format!("{KEY}={names}"))?);
        }
        Ok(())
    }

    /// The program that a value of a key stands for.
    pub(super) fn named(&self, key: &str, value: &str) -> Option<&Program> {
        let mut programs = self.programs.iter();
        programs.find(|program| key == KEY && program.variant == value)
    }

    /// The program that runs the robots, given each axis's value.
    pub(super) fn running(&self, axes: &[Axis], values: &[&str]) -> Option<&Program> {
        match axes.iter().position(|axis| axis.key == KEY) {
            Some(axis) => self.named(KEY, values[axis]),
            None => self.programs.first(),
        }
    }
}
