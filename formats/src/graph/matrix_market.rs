//! Matrix Market: a sparse matrix as a graph, and a dense one as distances or coordinates.

use super::{dataset, miscount, node, simplify, square};
use crate::matrix::{MOST_COORDINATES, Matrix};
use crate::source::{Quantity, Source, shown};
use crate::{Dataset, Geometry, Result};

const FORMAT: &str = "Matrix Market";
const BANNER: &str = "%%MatrixMarket matrix coordinate|array FIELD SYMMETRY";

type Line<'a> = (usize, &'a str);

pub(crate) fn recognises(text: &str) -> bool {
    // Some collections write the banner with one percent sign.
    let start = text.trim_start().strip_prefix('%').unwrap_or("");
    let word = start
        .trim_start_matches(['%', ' '])
        .get(.."MatrixMarket".len());
    word.is_some_and(|word| word.eq_ignore_ascii_case("MatrixMarket"))
}

pub(crate) fn read(source: &Source) -> Result<Dataset> {
    let mut lines = source.lines().filter(|(_, text)| !text.is_empty());
    let (line, banner) = lines.next().ok_or_else(|| source.nothing())?;
    let mut lines = lines.filter(|(_, text)| !text.starts_with('%'));
    let unknown = || source.error(line, format!("{} is not `{BANNER}`", shown(banner)));
    let words = banner.to_ascii_lowercase();
    let [.., "matrix", storage, field, symmetry] = words.split_whitespace().collect::<Vec<_>>()[..]
    else {
        return Err(unknown());
    };
    let values = match field {
        "pattern" => 0,
        "real" | "double" | "integer" => 1,
        "complex" => 2,
        _ => return Err(unknown()),
    };
    let sizes = lines
        .next()
        .ok_or_else(|| source.file_error("the matrix has no line of sizes"))?;
    match (storage, symmetry) {
        ("coordinate", "general" | "symmetric" | "skew-symmetric" | "hermitian") => {
            sparse(source, sizes, values, lines)
        }
        ("array", "general" | "symmetric") if values == 1 => {
            dense(source, sizes, symmetry == "symmetric", lines)
        }
        ("array", _) => Err(source.error(
            line,
            "a dense matrix must be real, and general or symmetric",
        )),
        _ => Err(unknown()),
    }
}

/// Each entry is an edge, with `values` numbers after its row and column.
fn sparse<'a>(
    source: &Source,
    (header, sizes): Line,
    values: usize,
    lines: impl Iterator<Item = Line<'a>>,
) -> Result<Dataset> {
    let malformed = || {
        source.error(
            header,
            format!("{} is not `ROWS COLUMNS ENTRIES`", shown(sizes)),
        )
    };
    let [rows, columns, entries] = sizes.split_whitespace().collect::<Vec<_>>()[..] else {
        return Err(malformed());
    };
    let (count, declared) = (
        source.node_count(header, rows)?,
        entries.parse().map_err(|_| malformed())?,
    );
    if source.node_count(header, columns)? != count {
        let cause = format!("a graph's matrix is square, but this one is {rows} by {columns}");
        return Err(source.error(header, cause));
    }
    let (mut edges, mut fields) = (Vec::new(), Vec::new());
    for (line, text) in lines {
        fields.clear();
        fields.extend(text.split_whitespace());
        if fields.len() != 2 + values {
            let form = [
                "ROW COLUMN",
                "ROW COLUMN VALUE",
                "ROW COLUMN REAL IMAGINARY",
            ][values];
            return Err(source.error(line, format!("{} is not `{form}`", shown(text))));
        }
        let value = fields.get(2).map_or(Ok(1.0), |field| {
            source.number(line, "the entry", field, Quantity::Coordinate)
        })?;
        edges.push((
            node(source, line, fields[0], count)?,
            node(source, line, fields[1], count)?,
            value,
        ));
    }
    if edges.len() != declared {
        return Err(miscount(source, header, "entries", declared, edges.len()));
    }
    let mut edges = simplify(edges);
    // A Laplacian or a stiffness matrix has a graph's pattern, but no lengths.
    let has_lengths = values == 1 && edges.iter().all(|edge| edge.2 >= 0.0);
    if !has_lengths {
        edges.iter_mut().for_each(|edge| edge.2 = 1.0);
    }
    Ok(Dataset {
        format: if has_lengths {
            FORMAT
        } else {
            "Matrix Market pattern"
        },
        ..dataset(source, header, count, edges)?
    })
}

/// The entries come column after column, and only from the diagonal down if it `is_symmetric`.
fn dense<'a>(
    source: &Source,
    (header, sizes): Line,
    is_symmetric: bool,
    lines: impl Iterator<Item = Line<'a>>,
) -> Result<Dataset> {
    let [rows, columns] = sizes.split_whitespace().collect::<Vec<_>>()[..] else {
        return Err(source.error(header, format!("{} is not `ROWS COLUMNS`", shown(sizes))));
    };
    let (rows, columns) = (
        source.node_count(header, rows)?,
        source.node_count(header, columns)?,
    );
    let are_points = !is_symmetric && columns <= MOST_COORDINATES && rows != columns;
    if rows != columns && !are_points {
        let cause =
            format!("a matrix of {rows} by {columns} holds neither distances nor coordinates");
        return Err(source.error(header, cause));
    }
    let kind = if are_points {
        Quantity::Coordinate
    } else {
        Quantity::Amount
    };
    let entries = lines.map(|(line, text)| source.number(line, "the entry", text, kind));
    let entries = entries.collect::<Result<Vec<_>>>()?;
    let declared = if is_symmetric {
        rows.saturating_mul(rows + 1) / 2
    } else {
        rows.saturating_mul(columns)
    };
    if entries.len() != declared {
        return Err(miscount(source, header, "entries", declared, entries.len()));
    }
    let entry = |row: usize, column: usize| match (is_symmetric, row.max(column), row.min(column)) {
        (true, row, column) => entries[column * rows + row - column * (column + 1) / 2],
        _ => entries[column * rows + row],
    };
    if are_points {
        let point = |row| {
            [0, 1, 2].map(|axis| {
                if axis < columns {
                    entry(row, axis)
                } else {
                    0.0
                }
            })
        };
        let points = (0..rows).map(point).collect();
        let things = Dataset::numbered(
            rows,
            Geometry::Points {
                dimensions: columns,
                points,
            },
        );
        return Ok(Dataset {
            format: FORMAT,
            ..things
        });
    }
    if source.options.holds().is_none() && (0..rows).any(|node| entry(node, node) != 0.0) {
        let error = source.file_error("the diagonal is not 0, so these may be no distances");
        let (distances, edges) = (source.holds("distances"), source.holds("edges"));
        return Err(error.help(format!("say what they are: {distances}, or {edges}")));
    }
    let matrix = Matrix {
        names: (1..=rows).map(|node| node.to_string()).collect(),
        distances: (0..rows * rows)
            .map(|at| entry(at / rows, at % rows))
            .collect(),
    };
    square::things(source, matrix, FORMAT)
}
