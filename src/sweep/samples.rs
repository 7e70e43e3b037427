//! How many runs lie behind each median of a stored summary, which its confidence level depends on.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use super::folder::JOURNAL;
use super::journal::Line;
use super::manifest::Manifest;

/// The runs that count towards each figure, for each row of a summary with these `runs`.
///
/// A row is empty if the folder's journal does not hold its runs.
pub(crate) fn sample_sizes(folder: &Path, runs: &[usize]) -> Vec<BTreeMap<String, usize>> {
    let mut sizes = vec![BTreeMap::new(); runs.len()];
    let numbering = Manifest::read(folder).and_then(|manifest| manifest.numbering(runs.len()));
    let (Some(numbering), Ok(journal)) = (numbering, fs::read(folder.join(JOURNAL))) else {
        return sizes;
    };
    let (mut unfound, mut seen) = (runs.to_vec(), BTreeSet::new());
    let lines = journal.split(|&byte| byte == b'\n');
    // The journal only grows, so the summary's runs are its first, even if it has gone on since.
    for Line { run, record } in lines.filter_map(|line| serde_json::from_slice(line).ok()) {
        if let Some((row, _)) = numbering.locate(run)
            && unfound[row] > 0
            && seen.insert(run)
        {
            unfound[row] -= 1;
            for name in record.observed() {
                *sizes[row].entry(name.clone()).or_default() += 1;
            }
        }
    }
    for (row, _) in sizes.iter_mut().zip(unfound).filter(|(_, runs)| *runs > 0) {
        row.clear();
    }
    sizes
}
