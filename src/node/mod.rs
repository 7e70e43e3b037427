//! The JSON lines that go into a node and come out of it.

mod log;
mod update;

use std::io::{self, BufRead, Read};

use serde_json::{Map, Value};

pub(crate) use log::{Entry, Logs};
pub(crate) use update::{Update, Updater};

/// Far more than any update or decision takes.
const LONGEST_LINE: u64 = 1 << 20;

/// A line that is not blank.
pub(crate) struct Line {
    /// From 1.
    pub number: usize,
    /// Its object, or what is wrong with it.
    pub object: Result<Map<String, Value>, String>,
    /// Whether the input ended in the middle of it.
    pub is_cut_off: bool,
}

/// Reads JSON lines in bounded memory.
pub(crate) fn lines(mut input: impl BufRead) -> impl Iterator<Item = io::Result<Line>> {
    let mut number = 0;
    let mut next = move || loop {
        let mut bytes = Vec::new();
        let mut part = input.by_ref().take(LONGEST_LINE);
        if part.read_until(b'\n', &mut bytes)? == 0 {
            return Ok(None);
        }
        number += 1;
        let (object, is_cut_off) = if part.limit() == 0 && !bytes.ends_with(b"\n") {
            input.skip_until(b'\n')?;
            (Err(format!("it has over {LONGEST_LINE} bytes")), false)
        } else if bytes.trim_ascii().is_empty() {
            continue;
        } else {
            match serde_json::from_slice(bytes.trim_ascii_end()) {
                Ok(Value::Object(object)) => (Ok(object), false),
                Ok(_) => (Err("it is not a JSON object".into()), false),
                Err(cause) => (
                    Err(format!("it is not JSON, from column {}", cause.column())),
                    cause.is_eof() && !bytes.ends_with(b"\n"),
                ),
            }
        };
        return Ok(Some(Line {
            number,
            object,
            is_cut_off,
        }));
    };
    std::iter::from_fn(move || next().transpose())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bad_line_costs_only_itself() {
        let long = vec![b'x'; 3 * LONGEST_LINE as usize];
        let input = [b"{}\r\n\n\xff\n[]\n", &long[..], b"\n{\n{}\n{\"a\":"].concat();
        let outline = |line: io::Result<Line>| {
            let line = line.unwrap();
            (line.number, line.object.is_ok(), line.is_cut_off)
        };
        assert_eq!(
            Vec::from_iter(lines(&input[..]).map(outline)),
            [
                (1, true, false),
                (3, false, false),
                (4, false, false),
                (5, false, false),
                (6, false, false),
                (7, true, false),
                (8, false, true)
            ]
        );
    }
}
