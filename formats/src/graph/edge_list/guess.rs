//! Whether rows are edges or positions, where nobody has said so.
//!
//! Two columns of whole numbers may be either. The nodes of a graph recur, and in both columns.

use std::collections::HashSet;
use std::hash::Hash;
use std::ops::Range;

use super::layout::Layout;
use crate::table::names::{Certainty, place_certainty, words};
use crate::table::numbers::is_number;
use crate::table::records::Record;

/// Fewer rows fall into the order of an edge list by chance.
const FEWEST_ORDERED: usize = 5;
/// A table this short may have been typed, and then often starts from the origin.
const MOST_TYPED: usize = 20;
/// Two ends, a length and a time.
const MOST_FIELDS: usize = 4;
const BOTH: &str = "these rows may be the edges of a graph, or positions";

pub(super) enum Guess {
    Edges,
    Table,
    Open(&'static str),
}

pub(super) fn of(layout: &Layout) -> Guess {
    if let Some(header) = layout.header.as_ref().filter(|_| layout.names_ends) {
        let leads = |column| layout.columns.contains(&column) || header.field(column).is_empty();
        return match places(header, Certainty::Possible) {
            0 => Guess::Edges,
            _ if leads(0) && leads(1) => {
                Guess::Open("the header names both a position and the ends of an edge")
            }
            _ => Guess::Table,
        };
    }
    if has_header_of_places(layout) {
        Guess::Table
    } else if layout.has_dictionaries || layout.has_arrows {
        Guess::Edges
    } else if layout.ends(&layout.first).into_iter().any(is_number) {
        of_numbers(layout)
    } else {
        of_names(layout)
    }
}

/// How many of a row's fields name a position, at least so surely.
fn places(row: &Record, least: Certainty) -> usize {
    row.filled()
        .filter(|name| place_certainty(name) >= Some(least))
        .count()
}

fn has_header_of_places(layout: &Layout) -> bool {
    // One word of a comment says little.
    let is_header = |row: &Record| places(row, Certainty::Vague) > usize::from(row.is_marked);
    // `x y` is an edge if `y z` follows.
    let second = layout.rows().nth(1).unwrap_or_default();
    let recurs = |end: &&str| !is_number(end) && layout.ends(&second).contains(end);
    let is_edge = layout.has_dictionaries || layout.ends(&layout.first).iter().any(recurs);
    layout.above.iter().any(is_header) || !is_edge && is_header(&layout.first)
}

/// The distinct values at each end.
struct Ends<T>([HashSet<T>; 2]);

impl<T: Hash + Eq> Ends<T> {
    fn of(pairs: impl Iterator<Item = [T; 2]>) -> Self {
        Self(
            pairs
                .map(|[from, to]| (from, to))
                .collect::<(HashSet<_>, HashSet<_>)>()
                .into(),
        )
    }

    fn shared(&self) -> usize {
        self.0[0].intersection(&self.0[1]).count()
    }

    fn nodes(&self) -> usize {
        self.0[0].len() + self.0[1].len() - self.shared()
    }
}

fn of_names(layout: &Layout) -> Guess {
    let (first, width) = (&layout.first, layout.first.width() - layout.columns[0]);
    let fits = |row: Record| {
        row.width() == first.width()
            && !layout.ends(&row).iter().any(|end| end.contains(['(', '[']))
    };
    if width > 3 || width == 3 && layout.length.is_none() || !layout.rows().all(fits) {
        return Guess::Table;
    }
    let later = Ends::of(
        layout
            .rows()
            .skip(1)
            .map(|row| layout.ends(&row).map(str::to_owned)),
    );
    let [from, to] = layout.ends(first);
    let recurs = |name| later.0.iter().any(|names| names.contains(name));
    let crosses = later.shared() > 0 || later.0[1].contains(from) || later.0[0].contains(to);
    let has_numbers = later
        .0
        .iter()
        .any(|names| names.iter().all(|name| is_number(name)));
    // Split at its decimal commas, `a 1,5 2,5` has the second name `5 2`.
    if has_numbers || to.split(' ').next().is_some_and(is_number) {
        Guess::Table
    } else if !recurs(from) && !recurs(to) && width == 2 {
        Guess::Open("this row may be an edge, or a header that needs `# ` before it")
    } else if crosses || width == 2 {
        Guess::Edges
    } else {
        Guess::Open(BOTH)
    }
}

fn of_numbers(layout: &Layout) -> Guess {
    let is_narrow = layout.first.width() - layout.columns[0] <= MOST_FIELDS;
    let Some(pairs) = is_narrow.then(|| Pairs::of(layout)).flatten() else {
        return Guess::Table;
    };
    let has_third = layout.length.is_some();
    let is_zero = |column| {
        layout
            .rows()
            .all(|row| whole_number(row.field(column)) == Some(0))
    };
    let are_points = !pairs.recur()
        || pairs.are_geometric()
        || layout.length.is_some_and(is_zero)
        || has_third && pairs.start_with_ids();
    let could_be_ids = has_third && pairs.are_keyed();
    let is_typical = pairs.are_typical() && !could_be_ids && layout.header.is_none();
    match (are_points, layout.above.iter().any(speaks_of_edges)) {
        _ if counts(layout).is_some() => Guess::Edges,
        (true, false) => Guess::Table,
        (false, is_told) if is_told || is_typical => Guess::Edges,
        _ => Guess::Open(BOTH),
    }
}

/// The whole numbers at both ends of every row.
struct Pairs {
    all: Vec<[u64; 2]>,
    distinct: HashSet<[u64; 2]>,
    ends: Ends<u64>,
    loops: usize,
    least: u64,
    /// From the least number to the greatest.
    span: u64,
}

impl Pairs {
    fn of(layout: &Layout) -> Option<Self> {
        let all = pairs(layout)?;
        let (least, most) = (*all.iter().flatten().min()?, *all.iter().flatten().max()?);
        Some(Self {
            distinct: all.iter().copied().collect(),
            ends: Ends::of(all.iter().copied()),
            loops: all.iter().filter(|[from, to]| from == to).count(),
            least,
            span: most - least,
            all,
        })
    }

    fn is_lattice(&self) -> bool {
        self.distinct.len() == self.ends.0[0].len() * self.ends.0[1].len()
    }

    /// Whether the numbers could be nodes: close together, or about as few as a connected graph has.
    fn recur(&self) -> bool {
        let (rows, nodes) = (self.all.len(), self.ends.nodes());
        let are_dense = self.span / 2 < nodes as u64 && nodes < 2 * rows;
        let is_grid = self.ends.shared() == 0 && self.is_lattice();
        are_dense || !is_grid && nodes <= rows + 1 + rows / 4
    }

    /// Whether there are loops of a kind that points on the diagonal explain better.
    fn are_geometric(&self) -> bool {
        let is_typed = self.all.len() < MOST_TYPED && self.distinct.contains(&[0, 0]);
        self.loops > 0 && (self.is_lattice() || is_typed || self.loops * 2 >= self.all.len())
    }

    /// Whether no first number repeats.
    fn are_keyed(&self) -> bool {
        self.ends.0[0].len() == self.all.len()
    }

    /// Whether the first numbers are ids, and the second not their parents in a tree.
    fn start_with_ids(&self) -> bool {
        let rows = self.all.len();
        let counts_rows = |start| self.all.iter().map(|pair| pair[0]).eq((start..).take(rows));
        let are_ids = counts_rows(0) || counts_rows(1) || self.are_keyed() && rows >= MOST_TYPED;
        are_ids && (self.loops > 0 || self.ends.nodes() > rows + 1)
    }

    /// Whether they use every number from 0 or 1 up, with the lesser first or in both directions.
    fn are_typical(&self) -> bool {
        let is_mirrored =
            |&[from, to]: &[u64; 2]| from != to && self.distinct.contains(&[to, from]);
        let is_ordered =
            self.all.iter().all(|[from, to]| from < to) || self.all.iter().all(is_mirrored);
        let uses_all = self.least <= 1 && self.span == self.ends.nodes() as u64 - 1;
        uses_all && is_ordered && self.all.len() >= FEWEST_ORDERED
    }
}

/// As the comments of SNAP and KONECT do.
fn speaks_of_edges(row: &Record) -> bool {
    const WORDS: [&str; 8] = [
        "edges",
        "edgelist",
        "directed",
        "undirected",
        "unweighted",
        "posweighted",
        "sym",
        "asym",
    ];
    let mut all = row.filled().flat_map(words);
    all.any(|word| WORDS.contains(&word.as_str()))
}

/// Also as a float, which is how NumPy writes it.
pub(super) fn whole_number(field: &str) -> Option<u64> {
    field.parse().ok().or_else(|| {
        let value: f64 = field.parse().ok()?;
        ((0.0..1e15).contains(&value) && value.fract() == 0.0).then_some(value as u64)
    })
}

fn pair(layout: &Layout, row: &Record) -> Option<[u64; 2]> {
    let [from, to] = layout.ends(row).map(whole_number);
    Some([from?, to?])
}

/// Every row's ends, if all are whole numbers.
fn pairs(layout: &Layout) -> Option<Vec<[u64; 2]>> {
    layout.rows().map(|row| pair(layout, &row)).collect()
}

/// What a first row says that can be read as `NODES EDGES`.
pub(super) struct Counts {
    pub nodes: Range<u64>,
    /// The row cannot be an edge between those nodes.
    pub are_certain: bool,
}

pub(super) fn counts(layout: &Layout) -> Option<Counts> {
    let is_bare = layout.header.is_none() && layout.first.width() == 2;
    let [nodes, edges] = pair(layout, &layout.first).filter(|pair| is_bare && pair[1] >= 3)?;
    let below = pairs(layout)?.split_off(1);
    let start = u64::from(below.iter().flatten().all(|&node| node > 0));
    let nodes = start..start.saturating_add(nodes);
    // Few nodes are on no edge, so a far larger number counts something else.
    let fits = below.len() as u64 == edges && nodes.end / 4 <= edges;
    let is_weighted = layout.rows().nth(1).is_some_and(|row| row.width() > 2);
    (fits && below.iter().flatten().all(|node| nodes.contains(node))).then(|| Counts {
        are_certain: is_weighted || start == 0 || !nodes.contains(&edges),
        nodes,
    })
}
