//! Turns a file's bytes into text, whatever its compression, encoding and line ends.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use crate::{Error, Result};

/// The most bytes in a file, before and after decompression.
const MAX_BYTES: u64 = 2 << 30;
/// How many bytes or characters decide what kind of file this is.
const SAMPLE: usize = 4096;

/// Reads a text file, gzipped or not. Lines of the result end in `\n`, and it is not blank.
pub fn read_text(path: &Path) -> Result<String> {
    read_bytes(path)
        .and_then(|bytes| decode(bytes, MAX_BYTES))
        .map_err(|error| error.in_file(path))
}

fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    if path.is_dir() {
        return Err(Error::input("this is a folder, not a file"));
    }
    File::open(path)
        .and_then(|file| read_up_to(file, MAX_BYTES))
        .map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => Error::input("there is no such file"),
            _ => Error::input(format!("cannot read the file: {error}")),
        })
}

fn read_up_to(reader: impl Read, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if reader.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit {
        let cause = format!("it holds more than the limit of {} MiB", limit >> 20);
        return Err(io::Error::other(cause));
    }
    Ok(bytes)
}

pub(super) fn decode(mut bytes: Vec<u8>, limit: u64) -> Result<String> {
    if bytes.starts_with(b"\x1f\x8b") {
        bytes = read_up_to(MultiGzDecoder::new(&bytes[..]), limit)
            .map_err(|error| Error::input(format!("cannot unpack the gzip file: {error}")))?;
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
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS tools end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    if text.trim().is_empty() {
        return Err(Error::input("the file is empty"));
    }
    Ok(text)
}

fn to_unicode(mut bytes: Vec<u8>) -> Result<String> {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked(&bytes), 0));
    bytes.drain(..mark);
    if encoding == UTF_8 {
        return Ok(String::from_utf8(bytes).unwrap_or_else(|error| legacy(error.as_bytes())));
    }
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
