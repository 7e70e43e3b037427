//! A row's position, from a column for each axis or from one for all.

use super::layout::{Layout, SAMPLE};
use super::numbers::{self, split_pair};
use super::records::{Record, Records};
use super::roles::AXES;
use super::{Role, Table, names};
use crate::Result;
use crate::source::{Quantity, Source, shown};

impl Table<'_> {
    pub fn is_geographic(&self) -> bool {
        self.layout.roles.is_geographic()
    }

    /// Of plain coordinates.
    pub fn dimensions(&self) -> usize {
        let apart = AXES.iter().filter(|&&axis| self.has(axis)).count();
        (self.parts + apart).min(AXES.len())
    }

    /// Whether a row has nothing in place of its position.
    pub fn lacks_position(&self, row: &Record) -> bool {
        let mut roles = self.layout.roles.iter();
        roles.all(|(role, column)| !role.is_place() || row.field(column).is_empty())
    }

    /// Coordinates in the unit of x, or latitude, longitude and a height in metres.
    pub fn point(&self, row: &Record) -> Result<[f64; 3]> {
        let mut point = [0.0; 3];
        let mut read = |axis: usize, what, text, kind| -> Result<()> {
            let value = numbers::parse_small(text);
            point[axis] = self.source.check(row.line, what, text, value, kind)?;
            Ok(())
        };
        if let Some(parts) = self.parts(row)? {
            let kinds = match self.is_geographic() {
                true => [
                    ("latitude", Quantity::Latitude),
                    ("longitude", Quantity::Longitude),
                ],
                false => [("x", Quantity::Coordinate), ("y", Quantity::Coordinate)],
            };
            let kinds = kinds.into_iter().chain([("z", Quantity::Coordinate)]);
            for (axis, (text, (what, kind))) in parts.into_iter().zip(kinds).enumerate() {
                read(axis, what, text, kind)?;
            }
        }
        for ((value, axis), scale) in point.iter_mut().zip(AXES).zip(self.units.scales) {
            if let Some(number) = self.number(row, axis, Quantity::Coordinate)? {
                *value = number * scale[0] / scale[1];
            }
        }
        Ok(point)
    }

    /// The text of a row's latitude and longitude, or of the coordinates that share a field.
    fn parts<'r>(&self, row: &'r Record) -> Result<Option<Vec<&'r str>>> {
        let (role, form) = match (self.is_geographic(), self.parts) {
            (true, _) => (Role::Position, "latitude, longitude"),
            (false, 3) => (Role::Point, "x, y, z"),
            (false, _) => (Role::Point, "x, y"),
        };
        let Some(text) = self.field(row, role) else {
            let latitude = self.field(row, Role::Latitude);
            let pair = latitude.zip(self.field(row, Role::Longitude));
            return Ok(pair.map(|(latitude, longitude)| vec![latitude, longitude]));
        };
        let is_like_the_first =
            |parts: &Vec<_>| role == Role::Position || parts.len() == self.parts;
        let mut parts = coordinates(text).filter(is_like_the_first).ok_or_else(|| {
            let cause = format!("the position {} is not `{form}`", shown(text));
            let help = format!("for other coordinates set {}", Role::X.setting(self.source));
            self.source.error(row.line, cause).help(help)
        })?;
        if role == Role::Position && (self.layout.roles.longitude_first || is_wkt(text)) {
            parts.swap(0, 1);
        }
        Ok(Some(parts))
    }
}

pub(super) fn parts_in_first_row(layout: &Layout) -> usize {
    let count = |column| {
        let first = layout.rows.clone().unmarked().next()?;
        Some(coordinates(first.field(column))?.len())
    };
    layout.roles.get(Role::Point).and_then(count).unwrap_or(0)
}

/// Whether a field is a point as GIS programs write it: `POINT (x y)`.
fn is_wkt(field: &str) -> bool {
    field
        .get(..5)
        .is_some_and(|start| start.eq_ignore_ascii_case("point"))
}

fn is_enclosed(field: &str) -> bool {
    field.ends_with([')', ']'])
}

/// The two or three parts of a field such as `1.5, 2`, `(1, 2, 3)`, `[1. 2.]` or `POINT (1 2)`.
fn coordinates(field: &str) -> Option<Vec<&str>> {
    if !is_enclosed(field) {
        return split_pair(field).map(Vec::from);
    }
    // With decimal commas.
    let pair = split_pair(field).filter(|pair| pair.iter().all(|part| numbers::is_number(part)));
    let (_, inside) = field.split_once(['(', '['])?;
    let parts = inside.split([',', ';', ' ', '(', ')', '[', ']']);
    // NumPy's numbers print as `np.float64(1.5)` within a tuple.
    let parts = parts.filter(|part| !part.is_empty() && !part.starts_with("np."));
    let parts: Vec<_> = pair.map_or_else(|| parts.collect(), Vec::from);
    matches!(parts.len(), 2 | 3).then_some(parts)
}

fn values(field: &str) -> Option<Vec<f64>> {
    let parts = coordinates(field)?;
    parts.into_iter().map(numbers::parse_small).collect()
}

/// Whether a field holds several coordinates in brackets.
pub(super) fn is_tuple(field: &str) -> bool {
    is_enclosed(field) && values(field).is_some()
}

/// Whether a column whose name leaves it open holds degrees or plain coordinates.
pub(super) fn role_of(
    source: &Source,
    header: &Record,
    column: usize,
    rows: &Records,
) -> Result<Role> {
    let top: Vec<_> = rows.clone().unmarked().take(SAMPLE).collect();
    let fields = || top.iter().map(|row| row.field(column));
    let mut points: Vec<_> = fields().filter_map(values).collect();
    if fields().any(is_wkt) {
        points.iter_mut().for_each(|point| point.swap(0, 1));
    }
    let is_off_the_globe = |point: &&Vec<f64>| point[0].abs() > 90.0 || point[1].abs() > 360.0;
    // A few are slips among degrees, and get their own error.
    let are_off_the_globe = points.iter().filter(is_off_the_globe).count() * 10 > points.len();
    let are_whole = points.iter().flatten().all(|value| value.fract() == 0.0);
    // Places in one region agree in their degrees, and differ far behind the point.
    let is_near = |point: &Vec<f64>| (0..2).all(|axis| (point[axis] - points[0][axis]).abs() < 2.0);
    let is_fine = |value: &f64| (value * 1e2 - (value * 1e2).round()).abs() > 1e-6;
    let are_regional = points.iter().all(is_near)
        && points.iter().any(|point| point[..2].iter().any(is_fine))
        && points.iter().all(|point| point[0].hypot(point[1]) > 10.0);
    let name = header.field(column);
    if points.is_empty() {
        Ok(Role::Position)
    } else if are_off_the_globe || are_whole {
        Ok(Role::Point)
    } else if are_regional {
        Ok(Role::Position)
    } else if names::words(name) == ["pos"] {
        // As Mesa and NetworkX call it.
        Ok(Role::Point)
    } else if !fields().any(is_enclosed) {
        Ok(Role::Position)
    } else {
        let [degrees, plain] = [Role::Position, Role::Point].map(|role| role.setting(source));
        let cause = format!("{} may hold degrees or plain coordinates", shown(name));
        let help = format!("name it in {degrees} for degrees, or in {plain}");
        Err(source.error(header.line, cause).help(help))
    }
}
