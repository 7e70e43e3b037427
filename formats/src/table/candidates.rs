//! The rows near the top of a table that could be its header.

use super::exports;
use super::layout::{SAMPLE, holds_numbers, join_words};
use super::names::{self, Certainty};
use super::numbers::is_number;
use super::records::{Record, Records, SPACES};
use super::roles::{self, Role, Subject};
use crate::Column;
use crate::source::Source;

pub(super) struct Header<'a> {
    pub names: Record<'a>,
    pub rows: Records<'a>,
    /// Whether rows of its width follow, whether a separator other than spaces parts its known
    /// names, how many those are, and whether it is not a comment.
    pub rank: (bool, bool, usize, bool),
}

pub(super) fn headers<'a>(
    source: &Source,
    subject: Subject,
    mut rows: Records<'a>,
) -> Vec<Header<'a>> {
    let mut headers = Vec::new();
    for _ in 0..SAMPLE {
        let Some(mut names) = rows.next() else { break };
        if rows.separator == SPACES {
            join_words(&mut names);
        }
        let fields = names.fields.iter();
        let roles: Vec<_> = fields.map(|name| role_of(source, subject, name)).collect();
        let known = roles.iter().flatten().count();
        let numbers = names.filled().filter(|name| is_number(name)).count();
        if known == 0 || numbers > 0 && known <= numbers {
            continue;
        }
        let is_key = matches!(roles[0], Some(Role::Id | Role::Time | Role::From));
        exports::widen(&mut names, &rows, is_key);
        let fits = rows.clone().take(20).any(|row| {
            !row.is_marked
                && row.fields.len() >= names.width()
                && row.width() <= names.fields.len()
                && row.filled().any(holds_numbers)
        });
        // A sentence also splits into words, of which one may happen to be a known name.
        let is_convincing = known >= 2 || known == names.filled().count();
        let may_be_prose = names.is_marked || rows.separator == SPACES;
        let is_header = match fits {
            true => is_convincing || !may_be_prose,
            false => is_convincing && (!names.is_marked || known == names.filled().count()),
        };
        if is_header && suits(subject, &names, &roles, fits) {
            let is_delimited = rows.separator != SPACES && known >= 2;
            let rank = (fits, is_delimited, known, !names.is_marked);
            headers.push(Header {
                names,
                rows: rows.clone(),
                rank,
            });
        }
    }
    headers
}

/// The role that the scenario gives a name, or that it suggests well enough to show a header.
fn role_of(source: &Source, subject: Subject, name: &str) -> Option<Role> {
    let is_it =
        |column: &Column| matches!(column, Column::Name(own) if roles::same_name(own, name));
    let chosen = roles::chosen(&source.options.columns).find(|entry| is_it(entry.1));
    let counts =
        |guess: &(Role, Certainty)| subject == Subject::Trace || guess.1 >= Certainty::Possible;
    let suggested = || Some(names::recognise(name, subject).filter(counts)?.0);
    chosen.map(|entry| entry.0).or_else(suggested)
}

/// Whether a row names what a log cannot do without. Logs have a usual order of columns, so a
/// comment above one is more often a remark than a header.
fn suits(subject: Subject, names: &Record, roles: &[Option<Role>], fits: bool) -> bool {
    let is_place = |role: &Option<Role>| role.is_some_and(Role::is_place);
    let places = roles.iter().filter(|role| is_place(role)).count();
    let has_ends = roles.contains(&Some(Role::From)) && roles.contains(&Some(Role::To));
    // One that is not as wide as the rows matters only if it changes their order.
    let is_remark = names.is_marked
        && (names.filled().any(names::is_prose)
            || !fits && matches!(roles[0], Some(Role::Time | Role::From)));
    match subject {
        Subject::Things => true,
        _ if is_remark => false,
        Subject::Trace if names.is_marked => {
            let has_usual_places = roles.get(2..4).is_some_and(|xy| xy.iter().all(is_place));
            places > 0 && places < roles.iter().flatten().count() || fits && has_usual_places
        }
        Subject::Trace => places > 0,
        // `tx rx 0.5` is a row.
        Subject::Links => {
            has_ends && (roles.contains(&Some(Role::Delivery)) || !names.filled().any(is_number))
        }
    }
}
