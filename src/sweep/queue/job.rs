//! What a sweep and a worker say to each other, in JSON.

use std::collections::BTreeMap;
use std::io::Write;

use serde::{Deserialize, Serialize};
use tempfile::NamedTempFile;

use crate::keys::Draft;
use crate::sweep::plan::VERSION;
use crate::sweep::{Outcome, Plan, Record};
use crate::{Error, Registry, Result, Scenario};

const FORMAT: u32 = 1;
/// A failure's message can quote its input, and must still fit in a result.
const LONGEST_FAILURE: usize = 2000;

/// The content of input files, by hash.
pub(super) type Files = BTreeMap<String, Vec<u8>>;

/// One run.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Job {
    format: u32,
    swarmlet: String,
    /// The hash of the program that must run it, if it is of a user's own variant.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub program: Option<String>,
    /// The variant that the worker's own `--agent` is to stand for. A job never holds a command.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub agent: Option<String>,
    /// TOML, in which each file's name is a key of `inputs`.
    scenario: String,
    seed: u64,
    /// The length of each file, by hash.
    pub inputs: BTreeMap<String, usize>,
}

impl Job {
    pub fn new(plan: &Plan, run: usize) -> Self {
        let case = plan.case(run);
        Self {
            format: FORMAT,
            swarmlet: VERSION.into(),
            program: plan.program.clone(),
            agent: plan.agent(run).map(|program| program.variant.clone()),
            scenario: case.text.clone(),
            seed: plan.seed(run),
            inputs: case
                .inputs
                .iter()
                .map(|(hash, input)| (hash.clone(), input.bytes))
                .collect(),
        }
    }

    pub fn encode(&self) -> Vec<u8> {
        serde_json::to_vec(self).expect("a job is strings and numbers")
    }

    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let job: Self = serde_json::from_slice(bytes)
            .map_err(|cause| Error::input(format!("a worker cannot read the job: {cause}")))?;
        if (job.format, job.swarmlet.as_str()) != (FORMAT, VERSION) {
            let cause = format!(
                "a worker has Swarmlet {VERSION}, but the sweep has {}",
                job.swarmlet
            );
            return Err(Error::input(cause));
        }
        // Hashes become parts of subjects.
        let is_hash =
            |name: &String| name.len() == 64 && name.bytes().all(|b| b.is_ascii_hexdigit());
        if !job.inputs.keys().all(is_hash) {
            return Err(Error::input(
                "the job names an input by something other than its hash",
            ));
        }
        Ok(job)
    }

    /// The loaders read paths, so each file is on disk, under a random name, while they do.
    pub fn scenario(&self, files: &Files, registry: &Registry) -> Result<Scenario> {
        let (mut copies, mut paths) = (Vec::new(), BTreeMap::new());
        for (hash, content) in files {
            let copy = NamedTempFile::with_prefix("swarmlet-")
                .and_then(|mut copy| copy.write_all(content).map(|()| copy))
                .map_err(|cause| {
                    Error::failure(format!("a worker cannot store an input: {cause}"))
                })?;
            paths.insert(hash.clone(), copy.path().to_owned());
            copies.push(copy);
        }
        let mut scenario = Scenario::resolve(Draft::enclosing(&self.scenario, paths)?, registry)?;
        scenario.settings.seed = self.seed;
        Ok(scenario)
    }
}

/// A worker's answer to a job.
#[derive(Serialize, Deserialize)]
struct Reply {
    format: u32,
    record: Option<Record>,
    failure: Option<String>,
    /// The hash of the worker's program.
    #[serde(default)]
    program: Option<String>,
    /// Whether the worker has an `--agent`.
    #[serde(default)]
    has_agent: bool,
}

pub(super) fn encode_outcome(
    outcome: Outcome,
    program: Option<String>,
    has_agent: bool,
) -> Vec<u8> {
    let failure = outcome
        .as_ref()
        .err()
        .map(|cause| cause.chars().take(LONGEST_FAILURE).collect());
    let answer = Reply {
        format: FORMAT,
        record: outcome.ok(),
        failure,
        program,
        has_agent,
    };
    serde_json::to_vec(&answer).expect("an answer is strings and numbers")
}

/// `None` if the answer came from a worker that lacks the program or the agent for this run.
pub(super) fn decode_outcome(bytes: &[u8], plan: &Plan, run: usize) -> Option<Outcome> {
    let unreadable = || "the worker's answer cannot be read".into();
    let Ok(reply) = serde_json::from_slice::<Reply>(bytes) else {
        return Some(Err(unreadable()));
    };
    let lacks_program = plan.program.is_some() && plan.program != reply.program;
    if lacks_program || (plan.agent(run).is_some() && !reply.has_agent) {
        return None;
    }
    let record = reply.record.filter(|_| reply.format == FORMAT);
    Some(record.ok_or_else(|| reply.failure.unwrap_or_else(unreadable)))
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    fn job(version: &str, scenario: &str, inputs: Value) -> Result<Job> {
        let job = json!({"format": 1, "swarmlet": version, "scenario": scenario, "seed": 1, "inputs": inputs});
        Job::decode(job.to_string().as_bytes())
    }

    #[test]
    fn no_key_of_a_job_reaches_a_local_file() {
        let mut file = NamedTempFile::new().unwrap();
        file.write_all(b"id,time,x,y\na,0,0,0\nb,0,1,1\n").unwrap();
        let named = format!("file = '{}'", file.path().display());
        for scenario in [
            format!("robots.{named}"),
            format!("robots.count = 2\ntreasures.{named}"),
            format!("mobility = {{ model = 'trace', {named} }}"),
        ] {
            Scenario::parse(&scenario).unwrap();
            let refusal = job(VERSION, &scenario, json!({}))
                .unwrap()
                .scenario(&Files::new(), &Registry::new());
            assert!(
                refusal
                    .unwrap_err()
                    .cause()
                    .contains("did not come with the job")
            );
        }
    }

    #[test]
    fn a_job_of_another_version_or_with_a_path_for_a_hash_is_refused() {
        let refusal = |job: Result<Job>| job.unwrap_err().to_string();
        assert!(refusal(job("0.0.0", "", json!({}))).contains("the sweep has 0.0.0"));
        assert!(refusal(job(VERSION, "", json!({"fleet.csv": 5}))).contains("its hash"));
    }
}
