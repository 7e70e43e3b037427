//! The folder that `plan --out` names.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::Plan;
use crate::Result;
use crate::output::{PendingFile, prepare_folder, publish_all};
use crate::report::{OPENING, PAGE, RECORDING, Recording};
use crate::text::cell;

const TABLE: &str = "points.csv";
const RESULT: &str = "plan.json";
/// How every table begins. The planner's columns follow.
const COLUMNS: &str = "id,role,";

/// `points.csv`: a row for each point.
pub struct Table {
    columns: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// The columns after `id` and `role`.
    pub fn new(columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let first = COLUMNS.split_terminator(',').map(String::from);
        Self {
            columns: first.chain(columns.into_iter().map(Into::into)).collect(),
            rows: Vec::new(),
        }
    }

    /// Any of the user's text among `fields` must have passed through [`cell`].
    pub fn push(&mut self, id: &str, role: &str, fields: impl IntoIterator<Item = String>) {
        let first = [cell(id).into_owned(), role.into()];
        self.rows.push(first.into_iter().chain(fields).collect());
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut table = csv::Writer::from_writer(out);
        table.write_record(&self.columns)?;
        self.rows
            .iter()
            .try_for_each(|row| table.write_record(row))?;
        table.flush()
    }
}

/// A folder that can take a plan's files without harm to the user's own.
pub struct Folder(PathBuf);

impl Folder {
    pub fn prepare(path: &Path, inputs: &[PathBuf]) -> Result<Self> {
        let files = [
            (TABLE, COLUMNS),
            (RECORDING, ""),
            (PAGE, OPENING),
            (RESULT, "{\n  \"format\":"),
        ];
        prepare_folder(path, files, inputs.iter().map(PathBuf::as_path))?;
        Ok(Self(path.into()))
    }

    /// The result comes last, so that it vouches for the rest.
    pub fn write(&self, plan: &Plan, table: &Table, recording: &Recording) -> Result<()> {
        let path = |name| self.0.join(name);
        let pending = [
            PendingFile::new(&path(TABLE), |out| table.write(out)),
            PendingFile::new(&path(RECORDING), |out| recording.write(out)),
            PendingFile::new(&path(PAGE), |out| {
                out.write_all(recording.page()?.as_bytes())
            }),
            PendingFile::new(&path(RESULT), |out| {
                serde_json::to_writer_pretty(&mut *out, plan)?;
                writeln!(out)
            }),
        ];
        publish_all(&self.0, pending)
    }
}
