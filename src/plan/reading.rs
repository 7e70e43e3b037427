//! The options that say how to read a planner's files.

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::{Map, Value};

use super::Input;
use crate::formats::trace::Trace;
use crate::formats::{Columns, Decimal, Holds, ReadOptions};
use crate::{Error, Result};

#[derive(Args)]
pub struct Reading {
    /// Name a table's column, or number it from 1: x=East, id=1
    #[arg(long = "column", value_name = "KEY=COLUMN", value_parser = column)]
    columns: Vec<(String, Value)>,
    /// The decimal mark, where the numbers leave it open
    #[arg(long, value_name = "MARK", value_parser = [".", ","])]
    decimal: Option<String>,
    /// What a file of bare numbers holds, where it does not show
    #[arg(long, value_name = "WHAT", value_parser = ["positions", "edges", "distances"])]
    holds: Option<String>,
    /// Ignore the points' heights
    #[arg(long)]
    flat: bool,
}

fn column(text: &str) -> std::result::Result<(String, Value), &'static str> {
    let (key, column) = text.split_once('=').ok_or("expected KEY=COLUMN")?;
    let column = column.parse::<usize>().map_or(column.into(), Value::from);
    Ok((key.into(), column))
}

impl Reading {
    /// Reads a file, with those of its `attributes` ("weight", "cost", "demand") that it has.
    pub fn read(&self, path: &Path, attributes: &[&'static str]) -> Result<Input> {
        Ok(self.read_all(&[path.into()], attributes)?.remove(0))
    }

    /// As [`read`](Self::read), with one map for all the files' degrees.
    pub fn read_all(&self, paths: &[PathBuf], attributes: &[&'static str]) -> Result<Vec<Input>> {
        let mut inputs = Input::read_all(paths, &self.options(attributes)?)?;
        inputs.iter_mut().for_each(|input| self.adjust(input));
        Ok(inputs)
    }

    pub fn read_trace(&self, path: &Path) -> Result<Trace> {
        let options = self.options(&["time", "date"])?;
        Trace::read(path, &options)
    }

    /// Applies the options that concern points once they are read.
    pub fn adjust(&self, input: &mut Input) {
        if self.flat {
            input.flatten();
        }
    }

    pub fn names_columns(&self) -> bool {
        !self.columns.is_empty()
    }

    pub fn decimal(&self) -> Option<Decimal> {
        self.decimal.as_deref().map(|mark| match mark {
            "," => Decimal::Comma,
            _ => Decimal::Point,
        })
    }

    pub fn holds(&self) -> Option<Holds> {
        self.holds.as_deref().map(|what| match what {
            "edges" => Holds::Edges,
            "distances" => Holds::Distances,
            _ => Holds::Positions,
        })
    }

    fn options(&self, attributes: &[&'static str]) -> Result<ReadOptions> {
        const PLACES: [&str; 11] = [
            "id",
            "x",
            "y",
            "z",
            "latitude",
            "longitude",
            "position",
            "point",
            "from",
            "to",
            "length",
        ];
        let keys = [&PLACES, attributes].concat();
        let mut named = Map::new();
        for (key, column) in &self.columns {
            if !keys.contains(&key.as_str()) {
                let error = Error::input(format!("--column: this plan uses no {key:?}"));
                return Err(error.help(format!("the keys are {}", keys.join(", "))));
            }
            if named.insert(key.clone(), column.clone()).is_some() {
                return Err(Error::input(format!("--column names {key} twice")));
            }
        }
        let columns: Columns = serde_json::from_value(named.into())
            .map_err(|cause| Error::input(format!("--column: {cause}")))?;
        Ok(ReadOptions {
            section: ReadOptions::COMMAND_LINE,
            columns,
            decimal: self.decimal(),
            holds: self.holds(),
            attributes: attributes.into(),
            ..ReadOptions::default()
        })
    }
}
