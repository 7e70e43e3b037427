//! The file that makes a sweep resumable: a line of JSON for each finished run.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use tracing::warn;

use super::Record;

/// By the number of the run.
pub(super) type Records = BTreeMap<usize, Record>;

#[derive(Serialize, Deserialize)]
pub(super) struct Line {
    pub run: usize,
    pub record: Record,
}

/// It stays locked until it is dropped, or the process ends in any way.
pub(super) struct Journal {
    file: File,
    pub records: Records,
}

impl Journal {
    /// Fails with [`io::ErrorKind::WouldBlock`] if another process has it.
    pub fn lock(path: &Path) -> io::Result<Self> {
        let mut options = File::options();
        let file = options.read(true).append(true).create(true).open(path)?;
        file.try_lock()?;
        Ok(Self {
            file,
            records: Records::new(),
        })
    }

    /// Reads what earlier starts finished, and removes a line that one of them left half written.
    pub fn recover(&mut self, runs: usize) -> io::Result<()> {
        let mut bytes = Vec::new();
        self.file.read_to_end(&mut bytes)?;
        let is_end = |byte: &u8| *byte == b'\n';
        let whole = bytes.iter().rposition(is_end).map_or(0, |end| end + 1);
        if whole < bytes.len() {
            self.file.set_len(whole as u64)?;
        }
        for (line, number) in bytes[..whole].split_inclusive(is_end).zip(1..) {
            match serde_json::from_slice(line) {
                Ok(Line { run, record }) if run < runs => {
                    self.records.entry(run).or_insert(record);
                }
                _ => warn!("line {number} of the journal is damaged, and does not count"),
            }
        }
        Ok(())
    }

    /// Returns once the record is on the disk.
    pub fn append(&mut self, run: usize, record: Record) -> io::Result<()> {
        let line = Line { run, record };
        let mut bytes = serde_json::to_vec(&line)?;
        bytes.push(b'\n');
        self.file.write_all(&bytes)?;
        self.file.sync_data()?;
        self.records.insert(run, line.record);
        Ok(())
    }
}
