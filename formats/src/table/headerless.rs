//! The columns of a table with no header: by convention an optional id and then x, y and z,
//! `time id x y z`, or `from to delivery`.

use super::numbers::{is_number, parse};
use super::records::{Record, Records};
use super::roles::{AXES, Role, Roles, Subject, listed};
use super::{exports, times};
use crate::Decimal;
use crate::Result;
use crate::source::Source;

/// What all the values of a column have in common.
#[derive(Clone, Default)]
struct ColumnStats {
    filled: usize,
    numbers: usize,
    /// Values that are digits alone.
    naturals: usize,
    /// Values that equal their row's number, counting from 0 and from 1.
    in_step: [usize; 2],
    /// Values that are no larger than the one before, if both are digits alone.
    setbacks: usize,
    last: Option<u64>,
}

impl ColumnStats {
    fn note(&mut self, field: &str) {
        if field.is_empty() {
            return;
        }
        let natural = field.parse::<u64>().ok();
        self.numbers += usize::from(natural.is_some() || is_number(field));
        self.naturals += usize::from(natural.is_some());
        let value = parse(field, Decimal::Point).or_else(|| parse(field, Decimal::Comma));
        for (start, count) in self.in_step.iter_mut().enumerate() {
            *count += usize::from(value == Some((self.filled + start) as f64));
        }
        self.setbacks += usize::from(natural.is_some() && natural <= self.last);
        self.last = natural;
        self.filled += 1;
    }

    fn is_text(&self) -> bool {
        self.numbers == 0
    }

    fn is_natural(&self) -> bool {
        self.naturals == self.filled
    }

    fn counts_rows(&self) -> bool {
        self.filled > 1 && self.in_step.contains(&self.filled)
    }
}

/// `first` is the first of the `rows`. With `is_indexed`, its first column is no part of the data.
pub(super) fn roles(
    source: &Source,
    subject: Subject,
    (first, is_indexed): (&Record, bool),
    rows: Records,
) -> Result<Roles> {
    let mut roles = Roles::from_scenario(source, subject, first, false)?;
    let start = usize::from(is_indexed);
    if subject == Subject::Things {
        if is_indexed && exports::holds_names(&rows) {
            roles.offer(Role::Id, Some(0));
        }
        things(source, &mut roles, (first, start), rows)?;
    } else {
        in_order(source, subject, &mut roles, (first, start))?;
    }
    roles.check(source, subject, first)?;
    Ok(roles)
}

/// Hands the roles that the scenario leaves open to the free columns from `start` on.
fn in_order(
    source: &Source,
    subject: Subject,
    roles: &mut Roles,
    (first, start): (&Record, usize),
) -> Result<()> {
    use Role::*;
    // A table drawn with bars has an empty field at each end.
    let start =
        start + usize::from(first.field(start).is_empty() && first.fields.len() > first.width());
    let is_placed = roles.is_flat() || roles.is_geographic();
    let is_dated = times::is_date(first.field(start)) && times::is_clock(first.field(start + 1));
    let (mut order, usual) = match subject {
        Subject::Links => (vec![From, To, Delivery], "from to delivery"),
        _ => (vec![Date, Time, Id, X, Y, Z], "time id x y z"),
    };
    order.retain(|&role| {
        roles.lacks(role) && (role != Date || is_dated) && !(role.is_place() && is_placed)
    });
    let free: Vec<_> = (start..first.fields.len())
        .filter(|&at| roles.is_free(at))
        .collect();
    let needed = order.iter().filter(|&&role| role != Z).count();
    let filled = free.iter().filter(|&&at| at < first.width()).count();
    let is_settled = is_placed || roles.get(Delivery).is_some();
    if free.len() < needed || filled > order.len() && !is_settled {
        let cause = format!(
            "the table has no header, and {} is not `{usual}`",
            listed(first)
        );
        let key = source.key("columns");
        let help = format!("add a header that names the columns, or number them in {key}");
        return Err(source.error(first.line, cause).help(help));
    }
    for (role, column) in order.into_iter().zip(free).take(filled.max(needed)) {
        roles.set(role, column);
    }
    Ok(())
}

fn things(
    source: &Source,
    roles: &mut Roles,
    (first, start): (&Record, usize),
    mut rows: Records,
) -> Result<()> {
    let mut stats = vec![ColumnStats::default(); first.fields.len()];
    let mut row = Record::default();
    while rows.read(&mut row) {
        if !row.is_marked {
            stats
                .iter_mut()
                .zip(&row.fields)
                .for_each(|(stats, field)| stats.note(field));
        }
    }
    let mut free: Vec<usize> = (start..stats.len())
        .filter(|&at| stats[at].filled > 0 && roles.is_free(at))
        .collect();
    let is_placed = roles.is_flat() || roles.is_geographic();
    let unclear = |cause: &str| {
        let [id, x, y] = [Role::Id, Role::X, Role::Y].map(|role| role.setting(source));
        source
            .error(
                first.line,
                format!("the table has no header, and in {} {cause}", listed(first)),
            )
            .help(format!(
                "add a header such as `id,x,y`, or number the columns with {x}, {y} and {id}"
            ))
    };

    if roles.lacks(Role::Id)
        && let Some(&column) = free.first()
    {
        let is_leading = stats[start..column].iter().all(|stats| stats.filled == 0);
        let is_id = match is_placed {
            true => is_leading && (stats[column].is_text() || stats[column].counts_rows()),
            false => starts_with_id(&free.iter().map(|&at| &stats[at]).collect::<Vec<_>>())
                .ok_or_else(|| unclear("the first column may be an id or x"))?,
        };
        if is_id {
            roles.set(Role::Id, free.remove(0));
        }
    }
    if !is_placed {
        free.retain(|&column| !stats[column].is_text());
        if free.is_empty() || free.len() + usize::from(roles.get(Role::Z).is_some()) > AXES.len() {
            return Err(unclear("it is not clear which columns give the position"));
        }
        AXES.into_iter()
            .zip(free)
            .for_each(|(axis, column)| roles.set(axis, column));
    }
    Ok(())
}

/// Whether the first of these columns is the id, or `None` if both readings are sensible.
fn starts_with_id(columns: &[&ColumnStats]) -> Option<bool> {
    let first = columns[0];
    let numeric = columns.iter().filter(|column| !column.is_text()).count();
    match numeric {
        _ if first.is_text() => Some(true),
        // NumPy writes ids as 1.0, 2.0 and so on, but so are points along a line written.
        3.. if !first.is_natural() && first.counts_rows() => (numeric > 3).then_some(true),
        _ if !first.is_natural() => Some(false),
        1 => Some(false),
        2 => (!first.counts_rows()).then_some(false),
        _ if first.counts_rows() => Some(true),
        // Whole numbers in no order, beside others like them, are the points of a grid.
        3 if first.setbacks > 1 && columns.iter().all(|column| column.is_natural()) => Some(false),
        3 => None,
        _ => (first.setbacks == 0).then_some(true),
    }
}
