//! The folder that `--out` names.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::PendingFile;
use super::tables::{ROBOT_COLUMNS, write_robots, write_rounds};
use crate::report::{self, Recording};
use crate::run::Finished;
use crate::{Error, Result, Scenario};

const SCENARIO: &str = "scenario.toml";
const RESOLVED: &str = "# The scenario as it ran, with every override and default written out.";
/// How that comment begins, and also that of a scenario which `check` found.
pub(crate) const SCENARIO_OPENING: &str = "# The scenario as it ran,";
const ELSEWHERE: &str = "give --out another folder";

/// One file of the folder.
struct RunFile {
    name: &'static str,
    /// How ours begins, where a user's own file could have the same name.
    opening: &'static str,
    write: fn(&Scenario, &Finished, &Recording, &mut dyn Write) -> io::Result<()>,
}

/// In the order of publication, after the scenario: the result comes last, so that it vouches for the rest.
const FILES: [RunFile; 5] = [
    RunFile {
        name: "robots.csv",
        opening: ROBOT_COLUMNS,
        write: |_, run, _, out| write_robots(run, out),
    },
    RunFile {
        name: "rounds.csv",
        opening: "",
        write: |_, run, _, out| write_rounds(run, out),
    },
    RunFile {
        name: report::RECORDING,
        opening: "",
        write: |_, _, recording, out| recording.write(out),
    },
    RunFile {
        name: report::PAGE,
        opening: report::OPENING,
        write: |_, _, recording, out| out.write_all(recording.page()?.as_bytes()),
    },
    RunFile {
        name: "result.json",
        opening: "",
        write: |_, run, _, out| {
            serde_json::to_writer_pretty(&mut *out, &run.stored())?;
            writeln!(out)
        },
    },
];

/// A folder that can take a run's files without harm to the user's own.
pub(crate) struct Folder(PathBuf);

impl Folder {
    /// Makes and checks the folder, so that a long run does not end with nowhere to go.
    pub fn prepare<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<Self> {
        let others = FILES.map(|file| (file.name, file.opening));
        let files = std::iter::once((SCENARIO, SCENARIO_OPENING)).chain(others);
        prepare_folder(path, files, inputs)?;
        Ok(Self(path.into()))
    }

    /// Where the report goes.
    pub fn page(&self) -> PathBuf {
        self.0.join(report::PAGE)
    }

    pub fn write(&self, scenario: &Scenario, run: &Finished, recording: &Recording) -> Result<()> {
        let text = format!("{RESOLVED}\n{}", scenario.resolved_toml());
        self.write_as(&text, scenario, Some((run, recording)))
    }

    /// As [`write`](Self::write), with the scenario as this `text`. Without a run it stands alone,
    /// as an earlier run's files would pass for its own.
    pub fn write_as(
        &self,
        text: &str,
        scenario: &Scenario,
        run: Option<(&Finished, &Recording)>,
    ) -> Result<()> {
        let mut pending = vec![PendingFile::new(&self.0.join(SCENARIO), |out| {
            out.write_all(text.as_bytes())
        })];
        let paths = FILES.iter().map(|file| (file, self.0.join(file.name)));
        if let Some((run, recording)) = run {
            pending.extend(paths.map(|(file, path)| {
                PendingFile::new(&path, |out| (file.write)(scenario, run, recording, out))
            }));
        } else if pending[0].is_ok() {
            paths.for_each(|(_, path)| _ = fs::remove_file(path));
        }
        publish_all(&self.0, pending)
    }
}

/// Makes a folder, and checks that it can take these files, each a name and how it begins.
pub(crate) fn prepare_folder<'a>(
    path: &Path,
    files: impl IntoIterator<Item = (&'static str, &'static str)>,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    let inputs: Vec<_> = inputs.into_iter().flat_map(fs::canonicalize).collect();
    let unusable = |cause: io::Error| {
        let is_full = matches!(
            cause.kind(),
            io::ErrorKind::FileTooLarge | io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded
        );
        let blame = if is_full {
            Error::failure
        } else {
            Error::input
        };
        blame(format!("cannot write results here: {cause}"))
            .in_file(path)
            .help(ELSEWHERE)
    };
    fs::create_dir_all(path).map_err(unusable)?;
    for (name, opening) in files {
        check_replaceable(&path.join(name), opening, &inputs)?;
    }
    PendingFile::new(&path.join("probe"), |out| writeln!(out)).map_err(unusable)?;
    Ok(())
}

/// Publishes a folder's files in order, or none if any could not be written.
pub(crate) fn publish_all(
    folder: &Path,
    pending: impl IntoIterator<Item = io::Result<PendingFile>>,
) -> Result<()> {
    let pending: io::Result<Vec<PendingFile>> = pending.into_iter().collect();
    pending
        .and_then(|pending| pending.into_iter().try_for_each(PendingFile::publish))
        .map_err(|cause| Error::failure(format!("cannot write results: {cause}")).in_file(folder))
}

/// Refuses a file that is one of `inputs`, or does not begin as ours do.
pub(crate) fn check_replaceable(path: &Path, opening: &str, inputs: &[PathBuf]) -> Result<()> {
    let Ok(existing) = fs::canonicalize(path) else {
        return Ok(());
    };
    let what = if inputs.contains(&existing) {
        "an input of this run"
    } else if !existing.is_file() || !begins_with(&existing, opening) {
        "something that no earlier run wrote"
    } else {
        return Ok(());
    };
    Err(Error::input(format!("the results would overwrite {what}"))
        .in_file(path)
        .help(ELSEWHERE))
}

fn begins_with(path: &Path, opening: &str) -> bool {
    let mut start = vec![0; opening.len()];
    let read = File::open(path).and_then(|mut file| file.read_exact(&mut start));
    read.is_ok() && start == opening.as_bytes()
}
