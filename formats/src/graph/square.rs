//! A square table as things: their distances, or a graph's adjacency matrix.

use super::Edge;
use crate::matrix::{MOST_COORDINATES, Matrix};
use crate::source::{Source, shown};
use crate::{Dataset, Geometry, Holds, Result};

/// Reads a plain table that is said or seen to be a matrix. Otherwise `None`.
pub(crate) fn read(source: &Source) -> Option<Result<Dataset>> {
    let holds = source.options.holds();
    if holds == Some(Holds::Distances) {
        return Some(Matrix::of(source).and_then(|matrix| things(source, matrix, "matrix")));
    }
    let (matrix, is_labelled) = Matrix::seen_in(source)?;
    let size = matrix.names.len();
    // So few columns may be an id and coordinates, or edges, which are seldom symmetric.
    if !is_labelled && size <= MOST_COORDINATES + 1 && asymmetry(&matrix).is_some() {
        return None;
    }
    if !is_labelled && size <= MOST_COORDINATES && holds.is_none() {
        let error = source.file_error("this table could hold distances, edges or positions");
        let [distances, edges, positions] =
            ["distances", "edges", "positions"].map(|what| source.holds(what));
        let error = error.help(format!("say which: {distances}, {edges}, or {positions}"));
        return matrix
            .distances
            .iter()
            .any(|&entry| entry > 0.0)
            .then_some(Err(error));
    }
    Some(things(source, matrix, "matrix"))
}

pub(super) fn things(source: &Source, matrix: Matrix, format: &'static str) -> Result<Dataset> {
    let size = matrix.names.len() as u32;
    let pairs = (0..size).flat_map(|from| (0..size).map(move |to| (from, to)));
    let entries = pairs
        .zip(&matrix.distances)
        .map(|((from, to), &entry)| (from, to, entry));
    let entries = entries.filter(|&(from, to, entry): &Edge| from != to && entry.is_finite());
    let geometry = match source.options.holds() {
        Some(Holds::Edges) => Geometry::Graph(super::simplify(
            entries.filter(|edge| edge.2 > 0.0).collect(),
        )),
        None if entries.clone().any(|edge| edge.2 == 0.0) => {
            let (distances, edges) = (source.holds("distances"), source.holds("edges"));
            let error =
                source.file_error("a 0 in this matrix may be a distance, or the lack of an edge");
            return Err(error.help(format!("say which: {distances}, or {edges}")));
        }
        _ => {
            if let Some([from, to]) =
                asymmetry(&matrix).map(|pair| pair.map(|at| shown(&matrix.names[at])))
            {
                let cause = format!("the distance from {from} to {to} differs from the way back");
                return Err(source
                    .file_error(cause)
                    .help("the matrix must be symmetric"));
            }
            Geometry::Distances(entries.filter(|&(from, to, _)| from < to).collect())
        }
    };
    Ok(Dataset {
        format,
        ..Dataset::new(matrix.names, geometry)
    })
}

/// A pair whose two entries differ by more than rounding.
fn asymmetry(matrix: &Matrix) -> Option<[usize; 2]> {
    let size = matrix.names.len();
    let mut pairs = (0..size).flat_map(|to| (0..to).map(move |from| [from, to]));
    pairs.find(|&[from, to]| {
        let [there, back] = [from * size + to, to * size + from].map(|at| matrix.distances[at]);
        there.min(back) < there.max(back) * (1.0 - 1e-12)
    })
}
