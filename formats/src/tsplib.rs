//! TSPLIB files: coordinates, or an explicit matrix of distances.

use std::collections::HashMap;

use super::source::{Quantity, Source, shown};
use super::{Dataset, Geometry};
use crate::Result;

type Line<'a> = (usize, &'a str);

pub(super) fn recognises(text: &str) -> bool {
    text.lines().take(200).any(|line| {
        let key = keyword(line).0;
        key == "DIMENSION" && line.contains(':')
            || [
                "EDGE_WEIGHT_TYPE",
                "NODE_COORD_SECTION",
                "EDGE_WEIGHT_SECTION",
            ]
            .iter()
            .any(|known| key.eq_ignore_ascii_case(known))
    })
}

/// Splits `KEY : value`, whose colon is optional.
fn keyword(line: &str) -> (&str, &str) {
    let is_gap = |c: char| c == ':' || c.is_whitespace();
    let (key, value) = line.trim().split_once(is_gap).unwrap_or((line.trim(), ""));
    (key, value.trim_start_matches(is_gap))
}

/// A keyword's value, and the lines of data that follow it.
struct Entry<'a> {
    line: usize,
    value: &'a str,
    data: Vec<Line<'a>>,
}

struct File<'a> {
    source: &'a Source<'a>,
    entries: HashMap<String, Entry<'a>>,
}

pub(super) fn read(source: &Source) -> Result<Dataset> {
    let file = File::split(source)?;
    let dimension = file.entry("DIMENSION")?;
    let count = source.node_count(dimension.line, dimension.value)?;
    let metric = file.entry("EDGE_WEIGHT_TYPE")?;
    let flat = |dimensions, scale: f64| -> Result<Dataset> {
        let kinds = &[Quantity::Coordinate; 3][..dimensions];
        let (names, points) = file.nodes(count, kinds, |value| value / scale)?;
        Ok(Dataset::new(names, Geometry::Points { dimensions, points }))
    };
    let geographic = |to_degrees: fn(f64) -> f64| -> Result<Dataset> {
        let kinds = [Quantity::Latitude, Quantity::Longitude];
        let (names, points) = file.nodes(count, &kinds, to_degrees)?;
        Ok(Dataset::new(names, Geometry::Geographic(points)))
    };
    let things = match metric.value.to_ascii_uppercase().as_str() {
        "EUC_2D" | "CEIL_2D" => flat(2, 1.0),
        "EUC_3D" => flat(3, 1.0),
        "ATT" => flat(2, 10f64.sqrt()),
        "GEO" => geographic(|value| value.trunc() + value.fract() * 100.0 / 60.0),
        "GEOM" => geographic(|degrees| degrees),
        "EXPLICIT" => {
            let distances = file.matrix(count)?;
            Ok(Dataset::numbered(count, Geometry::Distances(distances)))
        }
        _ => Err(source
            .error(
                metric.line,
                format!("the metric {} is not supported", shown(metric.value)),
            )
            .help("EUC_2D, EUC_3D, CEIL_2D, ATT, GEO, GEOM and EXPLICIT are")),
    };
    Ok(Dataset {
        format: "TSPLIB",
        ..things?
    })
}

impl<'a> File<'a> {
    fn split(source: &'a Source) -> Result<Self> {
        let mut entries: Vec<(String, Entry)> = Vec::new();
        let is_content = |(_, text): &Line| !text.is_empty() && !text.starts_with(['#', '`']);
        for (line, text) in source.lines().filter(is_content) {
            let (key, value) = keyword(text);
            if key.eq_ignore_ascii_case("EOF") {
                break;
            }
            let is_keyword =
                key.starts_with(char::is_alphabetic) && (key.contains('_') || text.contains(':'));
            match entries.last_mut() {
                Some((open, entry)) if open.ends_with("_SECTION") && !is_keyword => {
                    entry.data.push((line, text));
                }
                _ => {
                    let data = Vec::new();
                    entries.push((key.to_ascii_uppercase(), Entry { line, value, data }));
                }
            }
        }
        let mut by_key = HashMap::new();
        for (key, entry) in entries {
            let (line, matters) = (entry.line, key == "DIMENSION" || key.contains('_'));
            if let Some(first) = by_key.insert(key, entry).filter(|_| matters) {
                let cause = format!("this keyword is repeated from line {}", first.line);
                return Err(source.error(line, cause));
            }
        }
        Ok(Self {
            source,
            entries: by_key,
        })
    }

    fn entry(&self, key: &str) -> Result<&Entry<'a>> {
        let missing = || {
            self.source
                .file_error(format!("this TSPLIB file has no {key}"))
        };
        self.entries.get(key).ok_or_else(missing)
    }

    fn nodes(
        &self,
        count: usize,
        kinds: &[Quantity],
        convert: impl Fn(f64) -> f64,
    ) -> Result<(Vec<String>, Vec<[f64; 3]>)> {
        let (source, section) = (self.source, self.entry("NODE_COORD_SECTION")?);
        let (mut names, mut lines, mut points) = (Vec::new(), Vec::new(), Vec::new());
        for &(line, text) in &section.data {
            let fields: Vec<_> = text.split_whitespace().collect();
            if fields.len() != kinds.len() + 1 {
                let wanted = kinds.len();
                let cause = format!("{} is not an id and {wanted} coordinates", shown(text));
                return Err(source.error(line, cause));
            }
            let mut point = [0.0; 3];
            for ((value, &kind), field) in point.iter_mut().zip(kinds).zip(&fields[1..]) {
                *value = convert(source.number(line, "the coordinate", field, kind)?);
            }
            names.push(fields[0].to_owned());
            lines.push(line);
            points.push(point);
        }
        if names.len() != count {
            let cause = format!(
                "DIMENSION is {count}, but this section has {} nodes",
                names.len()
            );
            return Err(source.error(section.line, cause));
        }
        source.distinct(&names, &lines)?;
        Ok((names, points))
    }

    /// Which columns a row of the matrix lists: those below, on and above the diagonal.
    fn layout(&self) -> Result<[bool; 3]> {
        let format = self.entry("EDGE_WEIGHT_FORMAT")?;
        // A triangle by columns is the opposite triangle by rows, as the matrix is symmetric.
        match format.value.to_ascii_uppercase().as_str() {
            "FULL_MATRIX" => Ok([true, true, true]),
            "UPPER_ROW" | "LOWER_COL" => Ok([false, false, true]),
            "LOWER_ROW" | "UPPER_COL" => Ok([true, false, false]),
            "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => Ok([false, true, true]),
            "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => Ok([true, true, false]),
            _ => {
                let cause = format!("{} is not a matrix layout", shown(format.value));
                Err(self.source.error(format.line, cause))
            }
        }
    }

    fn matrix(&self, count: usize) -> Result<Vec<(u32, u32, f64)>> {
        let (source, section) = (self.source, self.entry("EDGE_WEIGHT_SECTION")?);
        let [below, diagonal, above] = self.layout()?;
        let entries = section
            .data
            .iter()
            .flat_map(|&(line, text)| text.split_whitespace().map(move |field| (line, field)));
        let count = count as u64;
        let wanted = count * (count - 1) / 2 * (u64::from(below) + u64::from(above))
            + count * u64::from(diagonal);
        let found = entries.clone().count() as u64;
        if found != wanted {
            let cause = format!("DIMENSION {count} needs {wanted} distances, not {found}");
            return Err(source.error(section.line, cause));
        }

        let count = count as u32;
        let cells = (0..count).flat_map(|row| {
            let first = if below { 0 } else { row + u32::from(!diagonal) };
            let end = if above {
                count
            } else {
                row + u32::from(diagonal)
            };
            (first..end).map(move |column| (row, column))
        });
        let mut edges: Vec<(u32, u32, f64)> = Vec::new();
        for ((row, column), (line, field)) in cells.zip(entries).filter(|((a, b), _)| a != b) {
            let length = source.number(line, "the distance", field, Quantity::Amount)?;
            if row < column || !above {
                edges.push((row.min(column), row.max(column), length));
            } else if edges[edges.partition_point(|e| (e.0, e.1) < (column, row))].2 != length {
                let (from, to) = (row + 1, column + 1);
                let cause = format!("the distance from {from} to {to} differs from the way back");
                return Err(source
                    .error(line, cause)
                    .help("the matrix must be symmetric"));
            }
        }
        edges.sort_unstable_by_key(|&(from, to, _)| (from, to));
        Ok(edges)
    }
}
