//! Plain tables about nodes that have no positions: their distances, and their attributes.

use std::path::Path;

use super::source::{Quantity, Source, shown};
use super::table::layout::starts;
use super::table::records::{Record, Records, SPACES};
use super::{Dataset, Decimal, Geometry, Holds, ReadOptions, text};
use crate::Result;

/// Up to this size, a square table of numbers could as well hold coordinates.
pub(crate) const MOST_COORDINATES: usize = 3;

/// A square table of distances, which need not be symmetric.
pub struct Matrix {
    /// Of the rows, and so of the columns.
    pub names: Vec<String>,
    /// Row after row, each holding the distances from one node. `inf` means that there is no way.
    pub distances: Vec<f64>,
}

impl Matrix {
    /// Reads a file that is `known` to be a matrix, or that looks like one; otherwise `None`.
    pub fn read(path: &Path, decimal: Option<Decimal>, known: bool) -> Result<Option<Self>> {
        with_source(path, decimal, |source| {
            let header = header(source);
            let recognised = header.is_some() || is_bare_matrix(source);
            if !known && !recognised {
                return Ok(None);
            }
            let matrix = Self::parse(source, header);
            if !known && matrix.as_ref().is_ok_and(Self::is_adjacency) {
                let error =
                    source.file_error("these zeros and ones may be distances, or a graph's edges");
                return Err(error.help(format!("pass --matrix, or {}", source.holds("edges"))));
            }
            if known
                || matrix
                    .as_ref()
                    .is_ok_and(|matrix| !matrix.could_be_positions(source))
            {
                return matrix.map(Some);
            }
            match matrix {
                Err(error) if rows(source).count() > MOST_COORDINATES + 1 => Err(error),
                Ok(matrix) if matrix.names.len() > 1 && matrix.zeros() == matrix.names.len() => {
                    Err(source
                        .file_error("this table could hold distances or positions")
                        .help("pass --matrix, or give the positions a header"))
                }
                _ => Ok(None),
            }
        })
    }

    /// Reads a file that is known to be a matrix.
    pub(crate) fn of(source: &Source) -> Result<Self> {
        Self::parse(source, header(source))
    }

    /// The matrix that a file looks like, and whether it names its rows.
    pub(crate) fn seen_in(source: &Source) -> Option<(Self, bool)> {
        let header = header(source);
        let is_labelled = header.is_some();
        let is_zero = |(at, row): (usize, Record)| {
            row.field(at)
                .parse::<f64>()
                .ok()
                .is_none_or(|entry| entry == 0.0)
        };
        let has_zero_diagonal = match is_labelled {
            true => rows(source).enumerate().skip(1).all(is_zero),
            false => is_bare_matrix(source),
        };
        // An adjacency matrix may have loops, and is wider than a list of edges.
        let is_wide = rows(source).next()?.width() > MOST_COORDINATES + 1;
        let is_likely = has_zero_diagonal || is_wide && source.options.holds == Some(Holds::Edges);
        let matrix = is_likely.then(|| Self::parse(source, header).ok())??;
        Some((matrix, is_labelled))
    }

    fn is_adjacency(&self) -> bool {
        let size = self.names.len();
        size > MOST_COORDINATES
            && self.zeros() > size
            && self
                .distances
                .iter()
                .all(|entry| [0.0, 1.0].contains(entry))
    }

    fn zeros(&self) -> usize {
        self.distances
            .iter()
            .filter(|&&distance| distance == 0.0)
            .count()
    }

    fn could_be_positions(&self, source: &Source) -> bool {
        self.names.len() <= MOST_COORDINATES && header(source).is_none()
    }

    fn parse(source: &Source, header: Option<Vec<String>>) -> Result<Self> {
        let labels = usize::from(header.is_some());
        let names = header.unwrap_or_else(|| {
            (1..)
                .zip(rows(source))
                .map(|(row, _)| format!("{row}"))
                .collect()
        });
        let (mut distances, mut lines) = (Vec::new(), Vec::new());
        for (from, row) in rows(source).skip(labels).enumerate() {
            if row.width() != names.len() + labels {
                let (size, found) = (names.len(), row.width() - labels);
                let cause = format!(
                    "a matrix of {size} nodes needs {size} distances in a row, not {found}"
                );
                return Err(source.error(row.line, cause));
            }
            for (to, field) in row.fields[labels..row.width()].iter().enumerate() {
                distances.push(match field {
                    _ if from == to => 0.0,
                    field if field.eq_ignore_ascii_case("inf") => f64::INFINITY,
                    field => amount(source, row.line, "the distance", field)?,
                });
            }
            lines.push(row.line);
        }
        if names.is_empty() {
            return Err(source.file_error("the file holds no distances"));
        }
        source.distinct(&names, &lines)?;
        Ok(Self { names, distances })
    }
}

/// The ids in the first row, if the first column repeats them. The corner may be left out.
fn header(source: &Source) -> Option<Vec<String>> {
    let mut rows = rows(source);
    let first = rows.next()?;
    let labels = rows
        .take(first.width() + 1)
        .map(|row| row.field(0).to_owned());
    let labels: Vec<_> = labels.collect();
    let corner = first
        .width()
        .checked_sub(labels.len())
        .filter(|&corner| corner <= 1)?;
    // A symmetric table of bare numbers also repeats its first row in its first column.
    let is_distance = corner == 1 && first.field(0).parse::<f64>().is_ok();
    let repeats = first.fields[corner..first.width()] == labels[..];
    (repeats && !is_distance && labels.len() > 1).then_some(labels)
}

/// Whether the table is square, with zeros on its diagonal.
fn is_bare_matrix(source: &Source) -> bool {
    let size = rows(source).next().map_or(0, |row| row.width());
    let is_zero = |field: &str| field.replace(',', ".").parse() == Ok(0.0);
    size > 0
        && rows(source)
            .enumerate()
            .all(|(at, row)| is_zero(row.field(at)))
        && rows(source).count() == size
}

/// Reads a table with the header `id` and one or both of `weight` and `cost`.
pub fn read_attributes(path: &Path, decimal: Option<Decimal>) -> Result<Dataset> {
    with_source(path, decimal, |source| {
        let header = rows(source).next().unwrap_or_default();
        let column = |name| {
            header
                .fields
                .iter()
                .position(|field| field.eq_ignore_ascii_case(name))
        };
        let Some(id) = column("id").filter(|_| column("weight").or(column("cost")).is_some())
        else {
            return Err(source.file_error("the header must name `id`, and `weight` or `cost`"));
        };
        let body: Vec<_> = rows(source).skip(1).collect();
        let values = |name| {
            let of_column = |at| {
                body.iter()
                    .map(|row| amount(source, row.line, name, row.field(at)))
                    .collect::<Result<Vec<_>>>()
            };
            column(name).map(of_column).transpose()
        };
        let (names, lines): (Vec<_>, Vec<_>) = body
            .iter()
            .map(|row| (row.field(id).to_owned(), row.line))
            .unzip();
        source.distinct(&names, &lines)?;
        Ok(Dataset {
            weight: values("weight")?,
            cost: values("cost")?,
            ..Dataset::new(names, Geometry::Graph(Vec::new()))
        })
    })
}

fn with_source<T>(
    path: &Path,
    decimal: Option<Decimal>,
    read: impl FnOnce(&Source) -> Result<T>,
) -> Result<T> {
    let options = ReadOptions {
        section: ReadOptions::COMMAND_LINE,
        decimal,
        ..ReadOptions::default()
    };
    read(&Source {
        path,
        text: &text::read_text(path)?,
        options: &options,
    })
}

fn rows<'a>(source: &Source<'a>) -> impl Iterator<Item = Record<'a>> + use<'a> {
    let mut lines = source.lines().map(|(_, text)| text);
    let first = lines.find(|text| !text.is_empty() && !text.starts_with(['#', '%']));
    let commas_are_decimal = source.options.decimal == Some(Decimal::Comma);
    let separates = |&mark: &char| {
        first.is_some_and(|text| text.contains(mark)) && !(mark == ',' && commas_are_decimal)
    };
    let separator = [';', '\t', '|', ','].into_iter().find(separates);
    match &starts(source)[..] {
        [stated] => stated.clone().unmarked(),
        _ => Records::new(source.text, 1, separator.unwrap_or(SPACES)).unmarked(),
    }
}

pub(crate) fn amount(source: &Source, line: usize, what: &str, field: &str) -> Result<f64> {
    let value = match source.options.decimal {
        Some(Decimal::Comma) if field.contains('.') => None,
        Some(Decimal::Comma) => field.replace(',', ".").parse().ok(),
        _ => field.parse().ok(),
    };
    source
        .check(line, what, field, value, Quantity::Amount)
        .map_err(|error| match field.contains(',') && value.is_none() {
            true => error.help(format!(
                "if {} has a decimal comma, say so with {}",
                shown(field),
                source.key("decimal")
            )),
            false => error,
        })
}
