//! SUMO's floating car data.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::samples::{Sample, Samples};
use super::{Quantity, Source, Trace};
use crate::Result;

pub(super) fn recognises(source: &Source) -> bool {
    source.text.trim_start().starts_with('<')
}

pub(super) fn read(source: &Source) -> Result<Trace> {
    let mut reader = Reader::from_str(source.text);
    let mut samples = Samples::default();
    let (mut line, mut counted, mut depth) = (1, 0, 0);
    let (mut time, mut in_degrees) = (None, false);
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
            // SUMO records its options in a comment, and nowhere else.
            Event::Comment(text) => {
                in_degrees |=
                    String::from_utf8_lossy(&text).contains("<fcd-output.geo value=\"true\"")
            }
            Event::Start(tag) | Event::Empty(tag) => {
                let element = Element {
                    source,
                    line,
                    tag: &tag,
                };
                match (tag.name().as_ref(), time) {
                    (b"timestep", _) => time = Some(element.number("time", Quantity::Coordinate)?),
                    (b"vehicle" | b"person", Some(time)) => {
                        let point = element.point(in_degrees)?;
                        samples.add(&element.text("id")?, Sample { line, time, point });
                    }
                    _ => {}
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
    if in_degrees {
        samples.project();
    }
    Ok(Trace {
        was_geographic: in_degrees,
        ..samples.into_trace(source)?
    })
}

struct Element<'a> {
    source: &'a Source<'a>,
    line: usize,
    tag: &'a BytesStart<'a>,
}

impl Element<'_> {
    fn text(&self, name: &str) -> Result<String> {
        let attribute = self.tag.try_get_attribute(name).ok().flatten();
        let text =
            attribute.and_then(|attribute| Some(attribute.unescape_value().ok()?.into_owned()));
        text.ok_or_else(|| {
            self.source.error(
                self.line,
                format!("the attribute `{name}` is missing or damaged"),
            )
        })
    }

    fn number(&self, name: &str, kind: Quantity) -> Result<f64> {
        self.source.number(self.line, name, &self.text(name)?, kind)
    }

    fn point(&self, in_degrees: bool) -> Result<[f64; 3]> {
        let plain = |name| self.number(name, Quantity::Coordinate);
        let z = match self.tag.try_get_attribute("z") {
            Ok(None) => 0.0,
            _ => plain("z")?,
        };
        Ok(if in_degrees {
            [
                self.number("y", Quantity::Latitude)?,
                self.number("x", Quantity::Longitude)?,
                z,
            ]
        } else {
            [plain("x")?, plain("y")?, z]
        })
    }
}
