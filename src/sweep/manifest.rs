//! `sweep.json`, which says what sweep a folder holds.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use super::Plan;
use super::numbering::Numbering;
use super::plan::VERSION;
use crate::{Error, Result};

pub(crate) const MANIFEST: &str = "sweep.json";
/// The version of the manifest, the journal and the tables.
const FORMAT: u32 = 1;
/// It adds `seed_counts`. Only an extended sweep has it, so that earlier versions open all others.
pub(crate) const EXTENDED_FORMAT: u32 = 2;
pub(super) const ELSEWHERE: &str = "give --out another folder";

pub(super) struct Manifest(Value);

impl Manifest {
    pub fn new(name: &str, plan: &Plan) -> Self {
        Self::numbered(name, plan, &plan.numbering)
    }

    fn numbered(name: &str, plan: &Plan, numbering: &Numbering) -> Self {
        let vary = plan
            .axes
            .iter()
            .map(|axis| json!({"key": axis.key, "values": axis.values}));
        let mut fields = json!({
            "format": FORMAT,
            "swarmlet": VERSION,
            "name": name,
            "vary": Vec::from_iter(vary),
            "seeds": Vec::from_iter((plan.first_seed..).take(numbering.seeds())),
            "fingerprint": plan.fingerprint(numbering.seeds()),
        });
        if numbering.seed_counts().len() > 1 {
            fields["format"] = EXTENDED_FORMAT.into();
            fields["seed_counts"] = numbering.seed_counts().into();
        }
        Self(fields)
    }

    /// `None` if the folder has none that a sweep wrote.
    pub fn read(folder: &Path) -> Option<Self> {
        let stored = fs::read(folder.join(MANIFEST)).ok()?;
        let fields: Value = serde_json::from_slice(&stored).ok()?;
        fields["fingerprint"].is_string().then_some(Self(fields))
    }

    pub fn text(&self) -> String {
        format!("{:#}\n", self.0)
    }

    /// `None` if the format is unknown, or the fields contradict each other.
    pub fn numbering(&self, combinations: usize) -> Option<Numbering> {
        let seeds = self.0["seeds"].as_array()?.len();
        let counts: Vec<usize> = match u32::try_from(self.0["format"].as_u64()?).ok()? {
            FORMAT => vec![seeds],
            EXTENDED_FORMAT => serde_json::from_value(self.0["seed_counts"].clone()).ok()?,
            _ => return None,
        };
        let (&first, later) = counts.split_first()?;
        let start = Numbering::new(combinations, first);
        let numbering = later.iter().copied().fold(start, Numbering::extended_to);
        (numbering.seed_counts() == counts && numbering.seeds() == seeds).then_some(numbering)
    }

    /// How the stored runs are numbered. It is an error unless they are all runs of `plan`.
    pub fn check(&self, plan: &Plan) -> Result<Numbering> {
        let different = |how: &str| {
            Error::input(format!("this folder holds a different sweep: {how}")).help(ELSEWHERE)
        };
        let numbering = self
            .numbering(plan.combinations())
            .ok_or_else(|| different("it is in another format, or sweep.json is damaged"))?;
        let ours = Self::numbered("", plan, &numbering);
        let differences = [
            ("swarmlet", "another version of Swarmlet began it"),
            ("vary", "it varies other keys or values"),
            ("seeds", "it has other seeds"),
            (
                "fingerprint",
                "its scenario or an input file differs, or its own protocol was rebuilt or edited",
            ),
        ];
        let differs = |(field, _): &&(&str, &str)| self.0[field] != ours.0[field];
        if let Some((_, how)) = differences.iter().find(differs) {
            return Err(different(how));
        }
        let seeds = numbering.seeds();
        if seeds > plan.numbering.seeds() {
            let help = format!("give --seeds {seeds} or more, or {ELSEWHERE}");
            return Err(different(&format!("it has other seeds, {seeds} of them")).help(help));
        }
        Ok(numbering)
    }
}
