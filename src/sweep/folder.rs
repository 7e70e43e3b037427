//! The folder that holds one sweep.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::journal::{Journal, Records};
use super::manifest::{ELSEWHERE, MANIFEST, Manifest};
use super::numbering::Numbering;
use super::tables::{write_runs, write_summary};
use super::{Plan, Record};
use crate::output::PendingFile;
use crate::report::PAGE;
use crate::{Error, Result};

pub(super) const JOURNAL: &str = "journal.jsonl";
const RUNS: &str = "runs.csv";
const SUMMARY: &str = "summary.csv";
const QUEUE_ID: &str = "queue-id";

/// A sweep's folder, which no other process can open as long as this exists.
pub(crate) struct Folder {
    path: PathBuf,
    journal: Journal,
}

impl Folder {
    /// Starts the sweep of the scenario `name` here, or takes it up where it stopped.
    ///
    /// If the folder has it with fewer seeds, `plan` is renumbered to follow on from them.
    pub fn open(path: &Path, name: &str, plan: &mut Plan) -> Result<Self> {
        let unusable = |cause: io::Error| match cause.kind() {
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded => unwritable(path, cause),
            ErrorKind::WouldBlock => Error::input("another sweep is running in this folder")
                .in_file(path)
                .help(format!("wait for it, or {ELSEWHERE}")),
            _ => Error::input(format!("cannot write results here: {cause}"))
                .in_file(path)
                .help(ELSEWHERE),
        };
        // Before the lock, to leave nothing in a folder that is refused; after it, to be sure.
        stored_numbering(path, plan)?;
        fs::create_dir_all(path).map_err(unusable)?;
        let mut journal = Journal::lock(&path.join(JOURNAL)).map_err(unusable)?;
        let stored = stored_numbering(path, plan)?;
        if let Some(stored) = stored.clone() {
            plan.numbering = stored.extended_to(plan.numbering.seeds());
        }
        // An extension is this one atomic write, and it comes before any of the new runs.
        if stored.as_ref() != Some(&plan.numbering) {
            let manifest = Manifest::new(name, plan).text();
            PendingFile::new(&path.join(MANIFEST), |out| {
                out.write_all(manifest.as_bytes())
            })
            .and_then(PendingFile::publish)
            .map_err(unusable)?;
        }
        journal.recover(plan.runs()).map_err(unusable)?;
        Ok(Self {
            path: path.into(),
            journal,
        })
    }

    pub fn records(&self) -> &Records {
        &self.journal.records
    }

    pub fn record(&mut self, run: usize, record: Record) -> Result<()> {
        self.journal
            .append(run, record)
            .map_err(|cause| unwritable(&self.path, cause))
    }

    pub fn write_tables(&self, plan: &Plan) -> Result<()> {
        let (path, records) = (&self.path, self.records());
        let write = || {
            let runs = PendingFile::new(&path.join(RUNS), |out| write_runs(plan, records, out))?;
            let summary =
                PendingFile::new(&path.join(SUMMARY), |out| write_summary(plan, records, out))?;
            runs.publish()?;
            summary.publish()
        };
        write().map_err(|cause| unwritable(path, cause))
    }

    /// The sweep's name on a NATS server. It is kept, so that a restart finds its queued runs.
    pub fn queue_id(&self) -> Result<String> {
        let path = self.path.join(QUEUE_ID);
        let stored = fs::read_to_string(&path).unwrap_or_default();
        let id = match u64::from_str_radix(stored.trim(), 16) {
            Ok(id) => return Ok(format!("{id:016x}")),
            Err(_) => getrandom::u64()
                .map_err(|cause| Error::failure(format!("cannot draw an id: {cause}")))?,
        };
        PendingFile::new(&path, |out| writeln!(out, "{id:016x}"))
            .and_then(PendingFile::publish)
            .map_err(|cause| unwritable(&self.path, cause))?;
        Ok(format!("{id:016x}"))
    }
}

/// `None` if the folder is vacant. It is an error if it holds anything but this sweep.
fn stored_numbering(folder: &Path, plan: &Plan) -> Result<Option<Numbering>> {
    match Manifest::read(folder) {
        Some(manifest) => manifest
            .check(plan)
            .map(Some)
            .map_err(|error| error.in_file(folder)),
        None => check_vacant(folder).map(|()| None),
    }
}

fn check_vacant(folder: &Path) -> Result<()> {
    // A folder with a run's result has that run's report, too.
    for name in [
        MANIFEST,
        JOURNAL,
        RUNS,
        SUMMARY,
        QUEUE_ID,
        "result.json",
        PAGE,
    ] {
        let path = folder.join(name);
        // A start that was killed before it wrote the manifest leaves an empty journal.
        if path
            .symlink_metadata()
            .is_ok_and(|file| name != JOURNAL || file.len() > 0)
        {
            let error = Error::input("this is in the sweep's way, and no sweep here wrote it");
            return Err(error.in_file(&path).help(ELSEWHERE));
        }
    }
    Ok(())
}

fn unwritable(folder: &Path, cause: io::Error) -> Error {
    Error::failure(format!("cannot write results: {cause}"))
        .in_file(folder)
        .help("the runs recorded so far are safe; put this right, and the same command goes on")
}
