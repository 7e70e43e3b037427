//! Turns a file's bytes into text, whatever its compression, encoding and line ends.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use swarmlet_sim::available_memory;

use crate::{Error, Result};

/// The most bytes in a file, before and after decompression.
const MAX_BYTES: u64 = 2 << 30;
/// Less memory than this is not worth asking the system about.
const LITTLE: f64 = 1e7;
/// How many bytes or characters decide what kind of file this is.
const SAMPLE: usize = 4096;

/// Reads a text file, gzipped or not. Lines of the result end in `\n`, and it is not blank.
pub fn read_text(path: &Path) -> Result<String> {
    read_bytes(path)
        .and_then(|bytes| decode(bytes, MAX_BYTES))
        .map_err(|error| error.in_file(path))
}

/// Refuses to go on if `what` of a file needs more memory than there is.
pub(crate) fn check_memory(what: &str, bytes: f64) -> Result<()> {
    let Some(available) = (bytes > LITTLE)
        .then(available_memory)
        .filter(|&free| bytes > free)
    else {
        return Ok(());
    };
    let (needed, available) = (bytes / 1e9, available / 1e9);
    let cause = format!(
        "the file is too large: {what} need {needed:.2} GB of memory, but {available:.2} GB are available"
    );
    Err(Error::input(cause).help("use a part of the file, or raise the limit on memory"))
}

fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    if path.is_dir() {
        return Err(Error::input("this is a folder, not a file"));
    }
    let file = File::open(path).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Error::input("there is no such file"),
        _ => Error::input(format!("cannot read the file: {error}")),
    })?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    read_up_to(file, size, MAX_BYTES, "read the file")
}

/// Reads to the end, asking for memory before it is taken. `expected` bytes need one request.
fn read_up_to(mut reader: impl Read, expected: u64, limit: u64, action: &str) -> Result<Vec<u8>> {
    let fail = |cause: String| Error::input(format!("cannot {action}: {cause}"));
    let (mut bytes, mut known) = (Vec::new(), expected);
    while known <= limit {
        let room = (known + 1)
            .max(2 * bytes.len() as u64)
            .max(SAMPLE as u64)
            .min(limit + 1);
        check_memory("its bytes", room as f64)?;
        let more = room - bytes.len() as u64;
        bytes.reserve_exact(more as usize);
        let read = reader.by_ref().take(more).read_to_end(&mut bytes);
        if (read.map_err(|error| fail(error.to_string()))? as u64) < more {
            return Ok(bytes);
        }
        known = bytes.len() as u64;
    }
    Err(fail(format!(
        "it holds more than the limit of {} MiB",
        limit >> 20
    )))
}

pub(super) fn decode(mut bytes: Vec<u8>, limit: u64) -> Result<String> {
    if bytes.starts_with(b"\x1f\x8b") {
        bytes = read_up_to(
            MultiGzDecoder::new(&bytes[..]),
            0,
            limit,
            "unpack the gzip file",
        )?;
    }
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        let error = Error::input("this is a workbook or a zip archive, not a text file");
        return Err(error.help("save the sheet as CSV, or unpack the archive"));
    }
    let mut text = to_unicode(bytes)?;
    if is_binary(&text) {
        return Err(Error::input("this is a binary file, not a text file"));
    }
    if text.contains('\r') {
        text = with_line_feeds(text);
    }
    // DOS tools end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    if text.trim().is_empty() {
        return Err(Error::input("the file is empty"));
    }
    Ok(text)
}

/// Turns CRLF and CR into LF in place, as two copies of a large file may not fit in memory.
fn with_line_feeds(text: String) -> String {
    let mut bytes = text.into_bytes();
    let (mut kept, mut next) = (0, 0);
    while let Some(length) = memchr::memchr(b'\r', &bytes[next..]) {
        bytes.copy_within(next..next + length, kept);
        (kept, next) = (kept + length, next + length + 1);
        if bytes.get(next) != Some(&b'\n') {
            bytes[kept] = b'\n';
            kept += 1;
        }
    }
    bytes.drain(kept..next);
    String::from_utf8(bytes).expect("only ASCII was changed")
}

fn to_unicode(mut bytes: Vec<u8>) -> Result<String> {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked(&bytes), 0));
    bytes.drain(..mark);
    if encoding == UTF_8 {
        return Ok(String::from_utf8(bytes).unwrap_or_else(|error| legacy(error.as_bytes())));
    }
    check_memory("its characters", 1.5 * bytes.len() as f64)?;
    encoding
        .decode_without_bom_handling_and_without_replacement(&bytes)
        .map(String::from)
        .ok_or_else(|| Error::input("this is a binary file, or UTF-16 text that is damaged"))
}

/// Digits and separators have a zero high byte in UTF-16, which shows the byte order.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let pairs = || bytes.chunks_exact(2).take(SAMPLE);
    let zeros = |side: usize| pairs().filter(|pair| pair[side] == 0).count();
    let (first, second) = (zeros(0), zeros(1));
    if first.abs_diff(second) * 3 <= pairs().count() {
        UTF_8
    } else if first > second {
        UTF_16BE
    } else {
        UTF_16LE
    }
}

/// Reads what is not UTF-8 as Windows-1252, so a file edited in both keeps all its letters.
fn legacy(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// Text has a stray control character at most; one byte in ten of compressed data is one.
fn is_binary(text: &str) -> bool {
    let sample = || text.chars().take(SAMPLE);
    let is_odd = |c: &char| c.is_ascii_control() && !"\t\n\r\x0c\x1a\x1b".contains(*c);
    sample().filter(is_odd).count() * 25 > sample().count()
}
