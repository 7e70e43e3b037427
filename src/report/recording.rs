//! All that the page of a run or a plan shows, and the file that keeps it.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde::{Deserialize, Serialize};
use swarmlet_central::{Stop, Voyage};
use swarmlet_sim::{Messages, Recovery};

use super::map::{Map, Overlay};
use super::series::{Sample, series};
use super::{page, parse, unreadable};
use crate::Result;
use crate::run::{Finished, Judgement, word};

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
    facts: Vec<(String, String)>,
    pub map: Map,
    /// `None` if there are no rounds.
    run: Option<Replay>,
}

#[derive(Serialize, Deserialize)]
struct Replay {
    protocol: String,
    rounds: u32,
    /// Rounds from one frame of the map to the next.
    stride: u32,
    stabilized: bool,
    interrupted: bool,
    rounds_to_stabilize: u32,
    messages: Messages,
    oracle: Judgement,
    centre: Option<Voyage>,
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
            map,
            run: None,
        }
    }

    pub(super) fn of_run(run: &Finished, mut map: Map, stride: u32) -> Self {
        map.overlays.extend(vehicle(&run.path));
        let result = &run.result;
        let title = format!("{} ({})", result.protocol, result.variant);
        let (mode, seed, digest) = (word(&result.mode), result.seed, &result.digest);
        let subtitle = format!("{mode} schedule · seed {seed} · digest {digest}");
        let replay = Replay {
            protocol: result.protocol.clone(),
            rounds: result.rounds_run,
            stride,
            stabilized: result.stabilized,
            interrupted: result.interrupted,
            rounds_to_stabilize: result.rounds_to_stabilize,
            messages: result.messages,
            oracle: result.oracle.clone(),
            centre: result.centre,
            series: series(run),
            disturbances: result
                .recoveries
                .iter()
                .take(MOST_DISTURBANCES)
                .cloned()
                .collect(),
        };
        Self {
            run: Some(replay),
            ..Self::still(title, subtitle, Vec::new(), map)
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
        let recording: Self = parse(path, &json, FORMAT)?;
        if !recording.map.is_whole() {
            return Err(unreadable(
                path,
                "its parts disagree on the number of robots",
            ));
        }
        Ok(recording)
    }
}

fn vehicle(path: &[Stop]) -> Option<Overlay> {
    let last = path.len().checked_sub(1)?;
    let rounds = (0..last).step_by(path.len().div_ceil(MOST_STOPS));
    let stop = |round: usize| Some((round as u32, path[round].place?));
    Some(Overlay::Path {
        label: "vehicle".into(),
        stops: rounds.chain([last]).filter_map(stop).collect(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;
    use crate::report::map::{Overlay, Standing};

    #[test]
    fn a_still_page_holds_its_roles_and_overlays_and_no_markup_of_the_users() {
        let scenario = Scenario::parse("[robots]\ncount = 3\nsize = [2.0, 2.0]").unwrap();
        let sensor = |_| Standing {
            role: "sensor",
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
