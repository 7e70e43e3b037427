//! Finds an edge list's separator, its header, and the columns of the ends and the length.

use std::cmp::Reverse;

use crate::source::{Source, shown};
use crate::table::exports::widen;
use crate::table::layout::{SAMPLE, join_words, starts};
use crate::table::names::words;
use crate::table::numbers::is_number;
use crate::table::records::{Record, Records, SPACES};
use crate::table::roles::{Role, find_column};
use crate::{Column, Holds, Legend, Result};

/// Of several columns or attributes, the first of these is the length.
pub(super) const LENGTHS: [&str; 5] = ["length", "distance", "dist", "weight", "cost"];
const ENDS: [[&[&str]; 2]; 5] = [
    [
        &["from", "source", "src", "origin", "sender", "tx"],
        &[
            "to",
            "target",
            "dst",
            "dest",
            "destination",
            "receiver",
            "rx",
        ],
    ],
    [&["tail"], &["head"]],
    [&["parent"], &["child"]],
    [&["u"], &["v"]],
    [&["1", "a"], &["2", "b"]],
];
/// Words that may stand beside those. A number or `a` names an end only beside one of them.
const NODES: [&str; 6] = ["node", "vertex", "id", "name", "robot", "station"];

pub(super) struct Layout<'a> {
    /// Stands at the first edge.
    rows: Records<'a>,
    /// The comments and other rows above it.
    pub above: Vec<Record<'a>>,
    pub header: Option<Record<'a>>,
    /// Whether the header or the scenario names the ends.
    pub names_ends: bool,
    pub first: Record<'a>,
    pub columns: [usize; 2],
    pub length: Option<usize>,
    /// NetworkX's dictionaries of attributes follow the ends.
    pub has_dictionaries: bool,
    pub reads_dictionaries: bool,
    /// The rows read `a -> b`.
    pub has_arrows: bool,
}

impl<'a> Layout<'a> {
    /// `None` if no row has two fields, unless the file is said to hold edges.
    pub fn find(source: &Source<'a>) -> Option<Result<Self>> {
        let start = starts(source)
            .into_iter()
            .min_by_key(|rows| Reverse(fitness(rows)))?;
        let layout =
            Self::headed(source, start.clone()).unwrap_or_else(|| Self::bare(source, start));
        let is_told = source.options.holds() == Some(Holds::Edges);
        (is_told || layout.names_ends || layout.first.width() >= 2)
            .then(|| layout.with_columns(source))
    }

    fn at(rows: Records<'a>, above: Vec<Record<'a>>, header: Option<Record<'a>>) -> Self {
        let first = rows.clone().unmarked().next().unwrap_or_default();
        // pandas and R write an index, and no name above it.
        let skip = usize::from(
            header
                .as_ref()
                .is_some_and(|header| header.field(0).is_empty()),
        );
        let has_arrows = ["->", "--", "<->", "=>"].contains(&first.field(1));
        let ends_dictionary = first.filled().last().is_some_and(|end| end.ends_with('}'));
        Self {
            has_arrows,
            has_dictionaries: header.is_none()
                && first.field(2).starts_with('{')
                && ends_dictionary,
            reads_dictionaries: false,
            names_ends: false,
            columns: [skip, skip + 1 + usize::from(has_arrows)],
            length: None,
            rows,
            above,
            header,
            first,
        }
    }

    /// The layout below a row that names both ends.
    fn headed(source: &Source, mut rows: Records<'a>) -> Option<Self> {
        let mut above = Vec::new();
        while let Some(mut row) = rows.next().filter(|_| above.len() < SAMPLE) {
            if !row.is_marked && row.filled().any(is_number) {
                break;
            }
            if rows.separator == SPACES {
                join_words(&mut row);
            }
            widen(&mut row, &rows, true);
            if let Some(columns) = named_ends(source, &row) {
                let mut below = rows.clone().unmarked().take(SAMPLE).peekable();
                // A comment may be a sentence, and `u` and `v` may be nodes.
                let fits = below
                    .peek()
                    .is_none_or(|first| first.width() == row.width());
                let is_node = |name: &str| name.len() == 1 && row.filled().any(|own| own == name);
                let is_edge = below.any(|edge| columns.iter().any(|&at| is_node(edge.field(at))));
                if !is_edge && (!row.is_marked || fits && columns == [0, 1]) {
                    let layout = Self::at(rows, above, Some(row));
                    return Some(Self {
                        columns,
                        names_ends: true,
                        ..layout
                    });
                }
            }
            above.push(row);
        }
        None
    }

    /// The layout from the first row on that is like those below it.
    fn bare(source: &Source, mut rows: Records<'a>) -> Self {
        let numbers = |row: &Record| [0, 1, 2].map(|column| is_number(row.field(column)));
        let top: Vec<_> = rows.clone().unmarked().take(SAMPLE).collect();
        let lower = &top[top.len() / 2..];
        let usual = [0, 1, 2].map(|column| lower.iter().all(|row| numbers(row)[column]));
        let is_heading = |row: &Record| {
            let lacks = |column: usize| usual[column] && !numbers(row)[column];
            let is_wordy = !row.filled().any(is_number);
            let holds_keys = source.record_on(row.line) == Some(0);
            holds_keys
                || row.field(0).is_empty()
                || is_wordy && (lacks(0) && lacks(1) || lacks(2) && row.width() > 2)
        };
        let (mut above, mut ahead) = (Vec::new(), rows.clone());
        while let Some(row) = ahead.next().filter(|row| row.is_marked || is_heading(row)) {
            if above.len() == SAMPLE {
                break;
            }
            above.push(row);
            rows = ahead.clone();
        }
        let mut header = above.iter().rfind(|row| !row.is_marked).cloned();
        header
            .iter_mut()
            .for_each(|header| widen(header, &rows, false));
        let width = lower.first().map_or(0, Record::width);
        Self::at(rows, above, header.filter(|header| header.width() == width))
    }

    /// Applies the scenario's `columns`, and finds the length.
    fn with_columns(mut self, source: &Source) -> Result<Self> {
        let chosen = &source.options.columns;
        let (top, is_header) = (
            self.header.as_ref().unwrap_or(&self.first),
            self.header.is_some(),
        );
        let find = |role, column| find_column(source, top, is_header, role, column);
        for (end, role, column) in [(0, Role::From, &chosen.from), (1, Role::To, &chosen.to)] {
            if let Some(column) = column {
                self.columns[end] = find(role, column)?;
            }
        }
        if self.columns[0] == self.columns[1] {
            let cause = format!(
                "column {} cannot hold both ends of an edge",
                self.columns[0] + 1
            );
            let (from, to) = (source.key("columns.from"), source.key("columns.to"));
            return Err(source
                .error(top.line, cause)
                .help(format!("set {from} and {to}")));
        }
        let named = |name: &&str| {
            let has_name = |field: &str| words(field).iter().any(|word| word == name);
            top.fields.iter().position(|field| has_name(field))
        };
        let third = self.columns[1] + 1;
        self.length = match &chosen.length {
            Some(Column::Number(0)) => None,
            Some(column) => Some(find(Role::Length, column)?),
            None if self.names_ends => LENGTHS.iter().find_map(named),
            None => {
                Some(third).filter(|&at| at != self.columns[0] && is_number(self.first.field(at)))
            }
        };
        self.reads_dictionaries = self.has_dictionaries && chosen.length.is_none();
        Ok(self)
    }

    pub fn rows(&self) -> impl Iterator<Item = Record<'a>> + use<'a> {
        self.rows.clone().unmarked()
    }

    pub fn ends<'r>(&self, row: &'r Record) -> [&'r str; 2] {
        self.columns.map(|column| row.field(column))
    }

    pub fn check_width(&self, source: &Source, row: &Record) -> Result<()> {
        let model = self.header.as_ref().unwrap_or(&self.first);
        let fits = row.fields.len() >= model.width() && row.width() <= model.fields.len();
        if row.width() >= 2 && (fits || self.has_dictionaries) {
            return Ok(());
        }
        let (wanted, found) = (model.width().max(2), row.width());
        let cause = format!(
            "the edge at {} has {found} fields, not {wanted}",
            shown(row.field(0))
        );
        Err(source.error(row.line, cause))
    }

    pub fn legend(&self) -> Legend {
        let label = |column| match &self.header {
            Some(header) if !header.field(column).is_empty() => Column::Name(
                header
                    .field(column)
                    .trim_start_matches(['#', '%', ' '])
                    .into(),
            ),
            _ => Column::Number(column + 1),
        };
        let length = self.length.or(self.reads_dictionaries.then_some(2));
        let mut used = vec![("from", self.columns[0]), ("to", self.columns[1])];
        used.extend(length.map(|column| ("length", column)));
        used.sort_by_key(|&(_, column)| column);
        let width = match &self.header {
            _ if self.has_dictionaries => 3,
            Some(header) => header.width(),
            None => self.first.width(),
        };
        let free = (0..width).filter(|column| used.iter().all(|entry| entry.1 != *column));
        Legend {
            ignored: free.map(label).collect(),
            columns: used.iter().map(|&(key, at)| (key, label(at))).collect(),
            unit: None,
        }
    }
}

/// How well a separator parts the rows near the top: into two clean ends, and into numbers.
fn fitness(rows: &Records) -> [usize; 3] {
    let top: Vec<_> = rows.clone().unmarked().take(SAMPLE).collect();
    let wide = || top.iter().filter(|row| row.width() >= 2);
    let is_clean = |row: &&Record| {
        let is_mixed = |end| row.field(end).contains([',', ';', '|', '\t', '{']);
        !is_mixed(0) && !is_mixed(1)
    };
    let numbers = wide()
        .flat_map(Record::filled)
        .filter(|field| is_number(field));
    [
        wide().filter(is_clean).count(),
        numbers.count(),
        wide().count(),
    ]
}

/// The columns whose names are those of an edge's ends, or those that the scenario gives.
pub(crate) fn named_ends(source: &Source, header: &Record) -> Option<[usize; 2]> {
    let chosen = &source.options.columns;
    let names: Vec<_> = header
        .fields
        .iter()
        .take(SAMPLE)
        .map(|name| end_word(name))
        .collect();
    let find = |column: &Option<Column>, usual: &[&str]| match column {
        Some(name @ Column::Name(_)) => find_column(source, header, true, Role::From, name).ok(),
        _ => names
            .iter()
            .position(|name| name.as_deref().is_some_and(|name| usual.contains(&name))),
    };
    ENDS.iter()
        .find_map(|[from, to]| Some([find(&chosen.from, from)?, find(&chosen.to, to)?]))
}

/// The one word that may say which end a column holds: `from` in `FromNodeId`, `2` in `node2`.
fn end_word(name: &str) -> Option<String> {
    let mut word = words(name).concat();
    let length = word.len();
    for node in NODES {
        word = word.replace(node, "");
    }
    (word.len() < length || !["1", "2", "a", "b"].contains(&word.as_str())).then_some(word)
}
