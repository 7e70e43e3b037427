//! Things that come from a file.

use std::mem::take;

use super::{Attribute, Context, GroupSection, NUMERIC, section_name};
use crate::formats::{self, Column, Columns, Dataset, Geometry, ReadOptions};
use crate::scenario::names::natural_order;
use crate::scenario::scope::MIN_POSITIVE;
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
        if let Some(row) = data
            .demand
            .iter()
            .flatten()
            .position(|&demand| demand < MIN_POSITIVE)
        {
            let cause = format!(
                "the demand of {:?} is below the limit of {MIN_POSITIVE:e}",
                data.names[row]
            );
            return Err(Error::input(cause).in_file(&path));
        }
        sort_by_name(&mut data);
        let absolute = std::path::absolute(&path).unwrap_or(path);
        self.file = Some(absolute.to_string_lossy().into_owned());
        Ok(data)
    }

    /// Asks only for the attributes that the protocol uses and the scenario leaves to the file.
    fn read_options(&mut self, context: &Context) -> Result<ReadOptions> {
        let scope = &context.scope;
        let mut columns = self.columns.take().unwrap_or_default();
        let names = NUMERIC.into_iter().chain(["skills"]);
        for (name, column) in names.zip(attribute_columns(&mut columns)) {
            if let Some(by) = context.ignored_by(name) {
                scope.rule_out(&format!("columns.{name}"), column, by)?;
            }
        }
        scope.either(
            ("skills", &mut self.skills),
            ("columns.skills", &mut columns.skills),
        )?;
        let mut attributes = Vec::from_iter(self.skills.is_none().then_some("skills"));
        let mut named = Vec::new();
        for (index, attribute) in self.numeric().into_iter().enumerate() {
            let (name, column) = (NUMERIC[index], &mut attribute_columns(&mut columns)[index]);
            scope.either((name, attribute), (&format!("columns.{name}"), column))?;
            match attribute {
                None => attributes.push(name),
                Some(Attribute::Column(header)) => {
                    attributes.push(name);
                    named.push((index, Column::Name(header.clone())));
                }
                Some(_) => {}
            }
        }
        attributes.retain(|name| context.ignored_by(name).is_none());
        self.columns = (columns != Columns::default()).then(|| columns.clone());
        for (index, column) in named {
            *attribute_columns(&mut columns)[index] = Some(column);
        }
        Ok(ReadOptions {
            section: section_name(context.kind),
            columns,
            decimal: self.decimal,
            attributes,
            own_attributes: Vec::new(),
        })
    }
}

/// In the order of [`NUMERIC`], then the skills.
fn attribute_columns(columns: &mut Columns) -> [&mut Option<Column>; 5] {
    [
        &mut columns.cost,
        &mut columns.demand,
        &mut columns.weight,
        &mut columns.strength,
        &mut columns.skills,
    ]
}

/// In the order of [`NUMERIC`].
pub(super) fn numeric(data: &mut Dataset) -> [&mut Option<Vec<f64>>; 4] {
    [
        &mut data.cost,
        &mut data.demand,
        &mut data.weight,
        &mut data.strength,
    ]
}

/// Sorts before anything is computed, so that not even rounding depends on the order of the rows.
pub(crate) fn sort_by_name(data: &mut Dataset) {
    let mut rows: Vec<usize> = (0..data.names.len()).collect();
    rows.sort_unstable_by(|&a, &b| natural_order(&data.names[a], &data.names[b]));
    reorder(&mut data.names, &rows);
    for values in numeric(data).into_iter().flatten() {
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
