//! Pages that open offline: a run to replay, a plan's map, or a sweep's curves.

mod logged;
pub(crate) mod map;
mod page;
mod recorder;
mod recording;
mod series;
mod sweep;
mod track;
mod upgrade;

use std::path::{Path, PathBuf};

use crate::output::PendingFile;
use crate::sweep::MANIFEST;
use crate::{Error, Result};
pub(crate) use page::{OPENING, PAGE};
pub(crate) use recorder::Recorder;
pub(crate) use recording::{RECORDING, Recording};

/// Builds the page of a run's or a sweep's folder from that folder alone, and says where it is.
pub(crate) fn write(folder: &Path) -> Result<PathBuf> {
    let (path, recording) = (folder.join(PAGE), folder.join(RECORDING));
    let html = if folder.join(MANIFEST).exists() {
        page::render(&sweep::read(folder)?, page::SWEEP)
    } else if recording.exists() {
        Recording::read(&recording)?.page()
    } else {
        let cause = format!("found neither {RECORDING} nor {MANIFEST}");
        let help = "give the folder that --out of `swarmlet run` or `swarmlet sweep` named";
        return Err(Error::input(cause).in_file(folder).help(help));
    };
    crate::output::check_replaceable(&path, OPENING, &[])
        .map_err(|error| error.help("move that file away"))?;
    html.and_then(|html| PendingFile::new(&path, |out| out.write_all(html.as_bytes())))
        .and_then(PendingFile::publish)
        .map_err(|cause| {
            Error::failure(format!("cannot write the page: {cause}")).in_file(&path)
        })?;
    Ok(path)
}

fn unreadable(file: &Path, cause: impl std::fmt::Display) -> Error {
    Error::input(format!("cannot be read, or is damaged: {cause}")).in_file(file)
}

/// Parses a stored JSON object, unless its `format` is not from 1 to `known`.
fn parse<T: serde::de::DeserializeOwned>(file: &Path, json: &[u8], known: u32) -> Result<T> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        format: u32,
    }
    let Versioned { format } = serde_json::from_slice(json).map_err(|e| unreadable(file, e))?;
    if !(1..=known).contains(&format) {
        let cause = format!("has format {format}, and this version reads format {known}");
        return Err(Error::input(cause)
            .in_file(file)
            .help("use a later Swarmlet"));
    }
    serde_json::from_slice(json).map_err(|cause| unreadable(file, cause))
}
