//! The XML of `sumo --fcd-output`.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::{KINDS, Recording, Sample, Source, Trace};
use crate::Result;
use crate::source::Quantity;
use crate::table::times::clock;

pub(in crate::trace) fn recognises(source: &Source) -> bool {
    source.text.trim_start().starts_with('<')
}

/// The option `fcd-output.geo`, which SUMO records as it was typed, in a comment or as metadata.
fn geo_option(text: &str) -> Option<bool> {
    const OPTION: &str = "fcd-output.geo";
    let value = |at: usize| {
        let (before, after) = (&text[..at], &text[at + OPTION.len()..]);
        let is_option = before.ends_with(['<', '-']) || before.ends_with("&lt;");
        let words = after.split(|c: char| !c.is_alphanumeric() && c != '-');
        let mut words = words.filter(|word| !["", "value", "quot"].contains(word));
        let word = words.next().unwrap_or_default().to_lowercase();
        let is_off = ["false", "f", "no", "off", "0", "-"].contains(&word.as_str());
        (is_option && !after.starts_with('.')).then_some(!is_off)
    };
    memchr::memmem::find_iter(text.as_bytes(), OPTION).find_map(value)
}

pub(in crate::trace) fn read(source: &Source) -> Result<Trace> {
    let mut reader = Reader::from_str(source.text);
    let mut recording = Recording::new();
    let (mut line, mut counted, mut depth) = (1, 0, 0);
    let mut time = None;
    loop {
        let position = (reader.buffer_position() as usize).min(source.text.len());
        line += source.text.as_bytes()[counted..position]
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count();
        counted = position;
        let event = reader.read_event().map_err(|error| {
            source.error(line, format!("the XML is damaged or cut off: {error}"))
        })?;
        depth +=
            i64::from(matches!(event, Event::Start(_))) - i64::from(matches!(event, Event::End(_)));
        match event {
            Event::Start(tag) | Event::Empty(tag) => {
                let element = Element {
                    source,
                    line,
                    tag: &tag,
                };
                let name = tag.name();
                let kind = KINDS.iter().find(|kind| kind.as_bytes() == name.as_ref());
                if name.as_ref() == b"timestep" {
                    recording.samples.note_moment(*time.insert(element.time()?));
                } else if let Some((kind, time)) = kind.zip(time) {
                    let (point, id) = (element.point()?, element.text("id")?);
                    let speed = element.optional("speed");
                    recording.add((kind, &id), Sample { line, time, point }, speed.as_deref());
                }
            }
            Event::Eof if depth > 0 => return Err(source.error(line, "the XML is cut off")),
            Event::Eof => break,
            _ => {}
        }
    }
    if time.is_none() {
        let error = source.file_error("this XML has no `timestep`, so it is no SUMO trace");
        return Err(error.help("write one with `sumo --fcd-output`"));
    }
    Ok(Trace {
        format: "SUMO",
        ..recording.into_trace(source, geo_option(source.text))?
    })
}

struct Element<'a> {
    source: &'a Source<'a>,
    line: usize,
    tag: &'a BytesStart<'a>,
}

impl Element<'_> {
    fn optional(&self, name: &str) -> Option<String> {
        let attribute = self.tag.try_get_attribute(name).ok()??;
        Some(attribute.unescape_value().ok()?.into_owned())
    }

    fn text(&self, name: &str) -> Result<String> {
        self.optional(name).ok_or_else(|| {
            self.source.error(
                self.line,
                format!("the attribute `{name}` is missing or damaged"),
            )
        })
    }

    fn number(&self, name: &str) -> Result<f64> {
        let text = self.text(name)?;
        self.source
            .number(self.line, name, &text, Quantity::Coordinate)
    }

    /// Seconds, or a clock time with `--human-readable-time`.
    fn time(&self) -> Result<f64> {
        clock(&self.text("time")?).map_or_else(|| self.number("time"), Ok)
    }

    fn point(&self) -> Result<[f64; 3]> {
        let z = match self.tag.try_get_attribute("z") {
            Ok(None) => 0.0,
            _ => self.number("z")?,
        };
        Ok([self.number("x")?, self.number("y")?, z])
    }
}
