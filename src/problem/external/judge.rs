//! The conversation with a program that judges a problem: a line of JSON each way.
//! `docs/reference/judge-program.md` describes it.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{ChildStdout, Stdio};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use swarmlet_net::{Process, shell};
use swarmlet_sim::{Error, Id, Result};

const VERSION: u32 = 1;
const LONGEST_ANSWER: u64 = 256 << 20;

/// The program's first line.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Description {
    version: u32,
    pub name: String,
    pub objective: String,
    pub aim: Option<Aim>,
    /// Each with its default.
    #[serde(default)]
    pub parameters: toml::Table,
    /// Each with its default, if it has one.
    #[serde(default)]
    pub attributes: Map<String, Value>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Aim {
    Least,
    Most,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Checked {
    /// `None` stands for infinity.
    pub objective: Option<f64>,
    #[serde(default)]
    pub violations: Vec<(String, Vec<Id>)>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Bounded {
    pub bound: Option<f64>,
}

pub(super) struct Judge {
    command: String,
    process: Process,
    answers: BufReader<ChildStdout>,
    /// Once it has failed, every question gets that error.
    failure: Option<Error>,
}

impl Judge {
    pub fn start(command: &str) -> Result<(Self, Description)> {
        let mut shell = shell(command);
        shell.stdin(Stdio::piped());
        let mut process = Process::start(shell, true)
            .map_err(|cause| Error::failure(format!("cannot start `{command}`: {cause}")))?;
        let answers = process.child.stdout.take().expect("its output is piped");
        let mut judge = Self {
            command: command.into(),
            answers: BufReader::new(answers),
            process,
            failure: None,
        };
        match judge.read::<Description>() {
            Ok(description) if description.version == VERSION => Ok((judge, description)),
            Ok(_) => Err(judge.fail(&format!("its version is not {VERSION}"))),
            Err(cause) => Err(judge.fail(&cause)),
        }
    }

    pub fn ask<T: DeserializeOwned>(&mut self, question: &Value) -> Result<T> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        // If it has stopped reading, the lack of an answer says so.
        if let Some(input) = &mut self.process.child.stdin {
            input.write_all(format!("{question}\n").as_bytes()).ok();
        }
        self.read().map_err(|cause| self.fail(&cause))
    }

    fn read<T: DeserializeOwned>(&mut self) -> std::result::Result<T, String> {
        let mut line = Vec::new();
        let mut answers = self.answers.by_ref().take(LONGEST_ANSWER);
        match answers.read_until(b'\n', &mut line) {
            Ok(1..) => serde_json::from_slice(&line)
                .map_err(|cause| format!("its answer is malformed: {cause}")),
            _ => Err("it gave no answer".into()),
        }
    }

    pub fn fail(&mut self, cause: &str) -> Error {
        let (command, words) = (&self.command, self.process.last_words());
        let cause = format!("the judge failed: {cause}\n  The program `{command}` {words}");
        self.failure.insert(Error::failure(cause)).clone()
    }
}
