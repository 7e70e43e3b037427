//! A scenario in a form that is the same on every machine.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use ring::digest::{SHA256, digest};

use crate::{Error, Result, Scenario};

/// One combination's resolved scenario, which names each file by the hash of its content.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Case {
    pub text: String,
    /// By hash.
    pub inputs: BTreeMap<String, Input>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Input {
    pub path: PathBuf,
    pub bytes: usize,
}

impl Case {
    pub fn of(scenario: &Scenario) -> Result<Self> {
        let (mut hashes, mut inputs) = (BTreeMap::new(), BTreeMap::new());
        for path in scenario.input_files() {
            let content = read(path)?;
            let (hash, bytes) = (hash(&content), content.len());
            hashes.insert(path, hash.clone());
            inputs.insert(
                hash,
                Input {
                    path: path.into(),
                    bytes,
                },
            );
        }
        let text = scenario.toml_naming(|path| hashes[path].clone());
        Ok(Self { text, inputs })
    }
}

impl Input {
    /// The content, if it still has this hash.
    pub fn read(&self, expected: &str) -> Result<Vec<u8>> {
        let content = read(&self.path)?;
        if hash(&content) != expected {
            return Err(
                Error::input("the file has changed since the sweep began").in_file(&self.path)
            );
        }
        Ok(content)
    }
}

fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path)
        .map_err(|cause| Error::input(format!("cannot read the file: {cause}")).in_file(path))
}

/// SHA-256, in hexadecimal.
pub(super) fn hash(content: &[u8]) -> String {
    let hash = digest(&SHA256, content);
    hash.as_ref()
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}
