//! All that the page of a run or a plan shows, and the file that keeps it.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use swarmlet_sim::{Messages, Point, Recovery};

use super::map::{Map, Overlay};
use super::series::{Sample, series};
use super::{page, parse, unreadable};
use crate::Result;
use crate::run::{ChannelUse, Finished, Judgement};
use crate::words::{number, word};

/// The recording's name in a folder.
pub(crate) const RECORDING: &str = "recording.json.gz";
/// A new field does not change it.
const FORMAT: u32 = 1;
/// Far more than any run writes.
const MOST_BYTES: u64 = 1 << 30;
const MOST_DISTURBANCES: usize = 1000;
/// A longer path is drawn with fewer stops than rounds.
const MOST_STOPS: usize = 10_000;

#[derive(Serialize, Deserialize)]
pub(crate) struct Recording {
    format: u32,
    title: String,
    subtitle: String,
    /// Labels and values, shown under the title.
    pub(super) facts: Vec<(String, String)>,
    #[serde(default)]
    pub(super) notes: Vec<String>,
    pub map: Map,
    /// `None` if there are no rounds.
    pub(super) run: Option<Replay>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Replay {
    pub protocol: String,
    /// What the objective is called.
    #[serde(default)]
    pub objective: String,
    /// Whether one algorithm decided, without messages.
    #[serde(default)]
    pub central: bool,
    /// Whether that made one decision for the whole swarm.
    #[serde(default)]
    pub decides_for_all: bool,
    rounds: u32,
    /// Rounds from one frame of the map to the next.
    stride: u32,
    stabilized: bool,
    interrupted: bool,
    rounds_to_stabilize: u32,
    messages: Messages,
    channel: Option<ChannelUse>,
    oracle: Judgement,
    pub centre: Option<Value>,
    series: Vec<Sample>,
    disturbances: Vec<Recovery>,
}

impl Recording {
    /// A page with a map and no rounds.
    pub fn still(title: String, subtitle: String, facts: Vec<(String, String)>, map: Map) -> Self {
        Self {
            format: FORMAT,
            title,
            subtitle,
            facts,
            notes: Vec::new(),
            map,
            run: None,
        }
    }

    pub(super) fn of_run(run: &Finished, mut map: Map, stride: u32) -> Self {
        let (result, findings) = (&run.result, &run.findings);
        map.overlays.extend(
            findings
                .path
                .iter()
                .filter_map(|(label, places)| path(label, places)),
        );
        let title = format!("{} ({})", result.protocol, result.variant);
        let (mode, seed, digest) = (word(&result.mode), result.seed, &result.digest);
        let subtitle = format!("{mode} schedule · seed {seed} · digest {digest}");
        let replay = Replay {
            protocol: result.protocol.clone(),
            objective: run.objective.name.into(),
            central: run.variant.is_central,
            decides_for_all: run.variant.decides_for_all,
            rounds: result.rounds_run,
            stride,
            stabilized: result.stabilized,
            interrupted: result.interrupted,
            rounds_to_stabilize: result.rounds_to_stabilize,
            messages: result.messages,
            channel: result.channel,
            oracle: result.oracle.clone(),
            centre: result.centre.clone(),
            series: series(run),
            disturbances: result
                .recoveries
                .iter()
                .take(MOST_DISTURBANCES)
                .cloned()
                .collect(),
        };
        let facts = findings
            .figures
            .iter()
            .map(|&(name, value)| fact(name, value));
        Self {
            notes: findings.notes.clone(),
            run: Some(replay),
            ..Self::still(title, subtitle, facts.collect(), map)
        }
    }

    /// The whole HTML file.
    pub fn page(&self) -> io::Result<String> {
        page::render(self, page::RUN)
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut packer = GzEncoder::new(out, Compression::fast());
        packer.write_all(&serde_json::to_vec(self)?)?;
        packer.try_finish()
    }

    pub(super) fn read(path: &Path) -> Result<Self> {
        let mut json = Vec::new();
        File::open(path)
            .and_then(|file| GzDecoder::new(file).take(MOST_BYTES).read_to_end(&mut json))
            .map_err(|cause| unreadable(path, cause))?;
        let mut recording: Self = parse(path, &json, FORMAT)?;
        super::upgrade::fill_in(&mut recording);
        if !recording.map.is_whole() {
            return Err(unreadable(
                path,
                "its parts disagree on the number of robots",
            ));
        }
        Ok(recording)
    }
}

/// A figure as the page's header shows it.
pub(super) fn fact(name: &str, value: f64) -> (String, String) {
    let text = if value.is_finite() {
        number(value)
    } else {
        "infinite".into()
    };
    (name.replace('_', " "), text)
}

fn path(label: &str, places: &[Option<Point>]) -> Option<Overlay> {
    let last = places.len().checked_sub(1)?;
    let rounds = (0..last).step_by(places.len().div_ceil(MOST_STOPS));
    let stop = |round: usize| Some((round as u32, places[round]?));
    Some(Overlay::Path {
        label: label.into(),
        stops: rounds.chain([last]).filter_map(stop).collect(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::map::{Overlay, Standing};
    use crate::{Mark, Role, Scenario};

    #[test]
    fn a_still_page_holds_its_roles_and_overlays_and_no_markup_of_the_users() {
        let scenario = Scenario::parse("[robots]\ncount = 3\nsize = [2.0, 2.0]").unwrap();
        const SENSOR: Role = Role::new("sensor", Mark::Ordinary);
        let sensor = |_| Standing {
            role: &SENSOR,
            partner: None,
            range: 1.0,
        };
        let mut map = Map::still(&scenario.swarm().unwrap(), sensor);
        map.overlays.push(Overlay::Sites {
            label: "</script>".into(),
            points: vec![[1.0, 2.0, 0.0]],
        });
        assert!(map.is_whole());
        let page = Recording::still("plan".into(), String::new(), Vec::new(), map)
            .page()
            .unwrap();
        assert!(page.contains(r#""role_names":["sensor"]"#));
        assert!(
            page.contains(r#"{"shape":"sites","label":"\u003c/script>","points":[[1.0,2.0,0.0]]}"#)
        );
    }
}
