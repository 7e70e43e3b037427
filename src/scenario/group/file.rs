//! Things that come from a file.

use std::mem::take;

use super::section::{Context, GroupSection, replace_column, section_name};
use crate::formats::{self, Column, Columns, Dataset, Geometry, ReadOptions};
use crate::names::natural_order;
use crate::scenario::Input;
use crate::scenario::values::Given;
use crate::{Error, Result};

impl GroupSection {
    /// Reads the file, in the natural order of its names, and makes `self.file` absolute.
    pub(super) fn read_file(&mut self, file: &str, context: &Context) -> Result<Dataset> {
        let scope = &context.scope;
        let path = scope.draft.locate(&scope.key("file"), file)?;
        if file.is_empty() {
            return Err(scope.error("file", "is empty"));
        }
        if matches!(path.try_exists(), Ok(false)) {
            return Err(scope.error(
                "file",
                format!("names {}, but there is no such file", path.display()),
            ));
        }
        let mut data = formats::read(&path, &self.read_options(context)?)?;
        check_limits(&mut data, context).map_err(|error| error.in_file(&path))?;
        sort_by_name(&mut data);
        self.input = Some(Input::of_things(&data));
        let absolute = std::path::absolute(&path).unwrap_or(path);
        self.file = Some(absolute.to_string_lossy().into_owned());
        Ok(data)
    }

    /// Asks only for the attributes that the protocol uses and the scenario leaves to the file.
    fn read_options(&mut self, context: &Context) -> Result<ReadOptions> {
        let scope = &context.scope;
        let mut columns = self.columns.take().unwrap_or_default();
        let (mut wanted, mut named) = (Vec::new(), Vec::new());
        for name in context.numeric().chain(["skills"]) {
            let key = format!("columns.{name}");
            let mut column = replace_column(&mut columns, name, None);
            if let Err(by) = context.attribute(name) {
                scope.rule_out(&key, &mut column, &by)?;
            } else if name == "skills" {
                scope.either((name, &mut self.skills), (&key, &mut column))?;
                wanted.extend(self.skills.is_none().then_some(name));
            } else {
                let given = self.given(name);
                scope.either((name, given), (&key, &mut column))?;
                if let Some(Given::Column(header)) = given {
                    named.push((name, Column::Name(header.clone())));
                }
                wanted.extend(matches!(given, None | Some(Given::Column(_))).then_some(name));
            }
            replace_column(&mut columns, name, column);
        }
        self.columns = (columns != Columns::default()).then(|| columns.clone());
        for (name, column) in named {
            replace_column(&mut columns, name, Some(column));
        }
        let (own_attributes, attributes) =
            wanted.iter().partition(|name| context.own.contains(name));
        Ok(ReadOptions {
            section: section_name(context.kind),
            columns,
            decimal: self.decimal,
            attributes,
            own_attributes,
            holds: self.holds,
            ..ReadOptions::default()
        })
    }
}

fn check_limits(data: &mut Dataset, context: &Context) -> Result<()> {
    let names = take(&mut data.names);
    for (name, values) in numeric_columns(data) {
        let Ok([least, most]) = context.attribute(name).map(|attribute| attribute.limits()) else {
            continue;
        };
        if let Some(row) = values
            .iter()
            .position(|value| !(least..=most).contains(value))
        {
            let (side, limit) = if values[row] < least {
                ("below", least)
            } else {
                ("above", most)
            };
            let cause = format!(
                "the {name} of {:?} is {side} the limit of {limit:?}",
                names[row]
            );
            return Err(Error::input(cause));
        }
    }
    data.names = names;
    Ok(())
}

fn numeric_columns(data: &mut Dataset) -> impl Iterator<Item = (&'static str, &mut Vec<f64>)> {
    let standard = [
        ("cost", &mut data.cost),
        ("demand", &mut data.demand),
        ("weight", &mut data.weight),
        ("strength", &mut data.strength),
    ];
    let present = standard
        .into_iter()
        .filter_map(|(name, values)| Some((name, values.as_mut()?)));
    present.chain(data.own.iter_mut().map(|(&name, values)| (name, values)))
}

pub(super) fn take_values(data: &mut Dataset, attribute: &str) -> Option<Vec<f64>> {
    let (_, values) = numeric_columns(data).find(|&(name, _)| name == attribute)?;
    Some(take(values))
}

/// Sorts before anything is computed, so that not even rounding depends on the order of the rows.
pub(crate) fn sort_by_name(data: &mut Dataset) {
    let mut rows: Vec<usize> = (0..data.names.len()).collect();
    rows.sort_unstable_by(|&a, &b| natural_order(&data.names[a], &data.names[b]));
    reorder(&mut data.names, &rows);
    for (_, values) in numeric_columns(data) {
        reorder(values, &rows);
    }
    if let Some(skills) = &mut data.skills {
        reorder(skills, &rows);
    }
    match &mut data.geometry {
        Geometry::Points { points, .. } | Geometry::Geographic(points) => reorder(points, &rows),
        Geometry::Graph(edges) | Geometry::Distances(edges) => {
            let mut ranks = vec![0; rows.len()];
            for (rank, row) in (0..).zip(rows) {
                ranks[row] = rank;
            }
            for (from, to, _) in edges.iter_mut() {
                let (a, b): (u32, u32) = (ranks[*from as usize], ranks[*to as usize]);
                (*from, *to) = (a.min(b), a.max(b));
            }
            edges.sort_unstable_by_key(|&(from, to, _)| (from, to));
        }
    }
}

fn reorder<T: Default>(items: &mut Vec<T>, rows: &[usize]) {
    *items = rows.iter().map(|&row| take(&mut items[row])).collect();
}
