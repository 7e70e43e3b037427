//! A node's log: a line at the start, and one at each change. Each line says all that holds then.

use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::{Map, Value};
use swarmlet_sim::Id;
use tracing::warn;

use super::{Update, Updater, lines};
use crate::{Error, Scenario, Swarm};

/// One line. Only `id` and `output` are needed.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Entry {
    pub id: String,
    pub output: Value,
    /// Seconds since 1970, by the node's clock.
    pub time: Option<f64>,
    /// The name of the protocol, if a program ran its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub program: Option<String>,
    #[serde(flatten)]
    pub update: Update,
}

impl Entry {
    /// An output that is an id, as a log has it: by name, unless nothing has that id.
    pub fn named(output: &Value, swarm: &Swarm) -> Value {
        let id = output.as_u64().and_then(|id| u32::try_from(id).ok());
        match id.map(Id::new) {
            Some(id) if swarm.world.slot_of(id).is_some() => swarm.name_of(id).into(),
            _ => output.clone(),
        }
    }
}

/// A line, and where it is.
pub(crate) struct Found<'a> {
    pub entry: Entry,
    file: &'a Path,
    line: usize,
}

impl Found<'_> {
    pub fn error(&self, cause: String) -> Error {
        Error::input(cause).on_line(self.file, self.line)
    }
}

/// The last word of each thing, by slot.
pub(crate) struct Logs<'a>(pub Vec<Option<Found<'a>>>);

impl<'a> Logs<'a> {
    /// With `of_ids`, outputs that are names become ids.
    pub fn read(
        files: &'a [PathBuf],
        scenario: &Scenario,
        swarm: &Swarm,
        of_ids: bool,
    ) -> crate::Result<Self> {
        let reader = Reader {
            swarm,
            find: &swarm.names.matcher(),
            updater: Updater::new(scenario, &swarm.world)?,
            of_ids,
        };
        let mut last: Vec<Option<Found<'a>>> = (0..swarm.world.len()).map(|_| None).collect();
        for file in files {
            let unreadable = |cause| Error::input(format!("cannot be read: {cause}")).in_file(file);
            for line in lines(BufReader::new(File::open(file).map_err(unreadable)?)) {
                let line = line.map_err(unreadable)?;
                if line.is_cut_off {
                    warn!(
                        "{}: ignored the last line, which is cut off",
                        file.display()
                    );
                    continue;
                }
                let read = line.object.and_then(|keys| reader.entry(keys));
                let (slot, entry) = read.map_err(|cause| {
                    Error::input(format!("this is no line of a node's log: {cause}"))
                        .on_line(file, line.number)
                })?;
                // Within a file the order counts, since a clock can be set back.
                let is_newer = |old: &Found<'_>| {
                    let times = old.entry.time.zip(entry.time);
                    old.file != file && times.is_some_and(|(old, new)| old > new)
                };
                if !last[slot].as_ref().is_some_and(is_newer) {
                    let line = line.number;
                    last[slot] = Some(Found { entry, file, line });
                }
            }
        }
        Ok(Self(last))
    }
}

struct Reader<'a> {
    swarm: &'a Swarm,
    find: &'a dyn Fn(&str) -> Option<Id>,
    updater: Updater,
    of_ids: bool,
}

impl Reader<'_> {
    fn id_of(&self, name: &str) -> Result<Id, String> {
        let find = self.find;
        find(name).ok_or_else(|| format!("the scenario has no robot {name:?}"))
    }

    fn entry(&self, mut keys: Map<String, Value>) -> Result<(usize, Entry), String> {
        let id = match keys.remove("id") {
            Some(Value::String(name)) => name,
            Some(Value::Number(name)) => name.to_string(),
            _ => return Err("it has no `id` with a robot's name".into()),
        };
        let slot = self.swarm.world.slot_of(self.id_of(&id)?);
        let slot = slot.expect("each name has a slot");
        let output = match keys.remove("output").ok_or("it has no `output`")? {
            Value::String(name) if self.of_ids => self.id_of(&name)?.number().into(),
            output => output,
        };
        let mut changed = match keys.remove("attributes") {
            Some(Value::Object(attributes)) => attributes,
            None => Map::new(),
            Some(_) => return Err("its `attributes` are not an object".into()),
        };
        let time = keys.get("time").and_then(Value::as_f64);
        let program = keys
            .get("program")
            .and_then(Value::as_str)
            .map(String::from);
        changed.extend(
            keys.into_iter()
                .filter(|(key, _)| Updater::is_positional(key)),
        );
        let entry = Entry {
            id,
            output,
            time,
            program,
            update: self.updater.extend(slot, Update::default(), &changed)?,
        };
        Ok((slot, entry))
    }
}
