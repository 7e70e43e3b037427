//! Splits text into rows of fields.
//!
//! The csv crate cannot split at runs of spaces, nor see a quote that follows padding.

use std::borrow::Cow;

/// Stands for any run of spaces and tabs.
pub(crate) const SPACES: char = ' ';

/// A row that is not empty. Its fields are unquoted and trimmed.
#[derive(Clone, Default)]
pub(crate) struct Record<'a> {
    pub line: usize,
    pub fields: Vec<Cow<'a, str>>,
    /// The line starts as comments do.
    pub is_marked: bool,
    /// How many fields stood in quotes, and whether the first did.
    pub quoted: usize,
    pub starts_quoted: bool,
}

impl Record<'_> {
    /// The number of fields, less the empty ones at the end.
    pub fn width(&self) -> usize {
        self.fields
            .iter()
            .rposition(|field| !field.is_empty())
            .map_or(0, |last| last + 1)
    }

    pub fn field(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", |field| field)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.fields
            .iter()
            .map(|field| &**field)
            .filter(|field| !field.is_empty())
    }

    /// Empty rows, and lines such as `---|---` that are drawn under a header.
    fn is_blank(&self) -> bool {
        self.filled()
            .all(|field| field.len() >= 2 && field.bytes().all(|byte| b"-=:+| ".contains(&byte)))
    }
}

/// A place in the text, from which rows are read.
#[derive(Clone)]
pub(crate) struct Records<'a> {
    rest: &'a str,
    line: usize,
    pub separator: char,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, line: usize, separator: char) -> Self {
        Self {
            rest: text,
            line,
            separator,
        }
    }

    /// The rows that are no comments.
    pub fn unmarked(self) -> impl Iterator<Item = Record<'a>> {
        self.filter(|row| !row.is_marked)
    }

    /// Reads the next row into `record`, reusing its memory. Returns false at the end.
    pub fn read(&mut self, record: &mut Record<'a>) -> bool {
        while !self.rest.is_empty() {
            self.skip_padding();
            record.line = self.line;
            record.is_marked = ["#", "%", "//", "```"]
                .iter()
                .any(|m| self.rest.starts_with(m));
            record.fields.clear();
            (record.quoted, record.starts_quoted) = (0, self.rest.starts_with('"'));
            while self.read_field(record) {}
            self.line += 1;
            if !record.is_blank() {
                return true;
            }
        }
        false
    }

    /// Returns whether the row has another field.
    fn read_field(&mut self, record: &mut Record<'a>) -> bool {
        let quoted = self.quoted(record.is_marked);
        record.quoted += usize::from(quoted.is_some());
        let field = quoted.unwrap_or_else(|| {
            let end = self
                .rest
                .find(|c| self.ends_field(c))
                .unwrap_or(self.rest.len());
            let (field, rest) = self.rest.split_at(end);
            self.rest = rest;
            Cow::Borrowed(trim(field))
        });
        record.fields.push(field);
        if self.separator == SPACES {
            self.skip_padding();
            if self.rest.starts_with("# ") {
                self.rest = self.rest.trim_start_matches(|c| c != '\n');
            }
            if !self.rest.is_empty() && !self.rest.starts_with('\n') {
                return true;
            }
        }
        let mut rest = self.rest.chars();
        let continues = rest.next().is_some_and(|end| end != '\n');
        self.rest = rest.as_str();
        if continues {
            self.skip_padding();
        }
        continues
    }

    /// Reads a field in quotes. One whose quote does not close at its end is plain text.
    fn quoted(&mut self, within_line: bool) -> Option<Cow<'a, str>> {
        let body = self.rest.strip_prefix('"')?;
        let mut end = body.find('"')?;
        while body[end + 1..].starts_with('"') {
            end += 2 + body[end + 2..].find('"')?;
        }
        let (field, after) = (&body[..end], &body[end + 1..]);
        let rest = match self.separator {
            SPACES => after,
            _ => after.trim_start_matches(|c| self.is_padding(c)),
        };
        let breaks = field.bytes().filter(|&byte| byte == b'\n').count();
        if rest.starts_with(|c| !self.ends_field(c)) || (within_line && breaks > 0) {
            return None;
        }
        self.rest = rest;
        self.line += breaks;
        Some(match trim(field) {
            field if field.contains('"') => Cow::Owned(field.replace("\"\"", "\"")),
            field => Cow::Borrowed(field),
        })
    }

    fn ends_field(&self, c: char) -> bool {
        c == '\n' || c == self.separator || (self.separator == SPACES && c.is_whitespace())
    }

    fn is_padding(&self, c: char) -> bool {
        c.is_whitespace() && c != '\n' && (c != self.separator || c == SPACES)
    }

    fn skip_padding(&mut self) {
        self.rest = self.rest.trim_start_matches(|c| self.is_padding(c));
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Record<'a>;

    fn next(&mut self) -> Option<Record<'a>> {
        let mut record = Record::default();
        self.read(&mut record).then_some(record)
    }
}

fn trim(field: &str) -> &str {
    field.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{feff}' | '\u{200b}'))
}
