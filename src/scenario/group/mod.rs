//! The `[robots]` and `[treasures]` sections.

mod file;
mod generated;

use serde::{Deserialize, Serialize};
use swarmlet_sim::{Kind, Point};

use super::Scope;
use super::attribute::{Attribute, Skills, Values};
use super::layout::{Area, Layout, Shape};
use super::mobility::Recording;
use super::names::Roll;
use super::protocol::ProtocolSection;
use crate::Result;
use crate::formats::{Columns, Dataset, Decimal, Geometry};
pub(crate) use file::sort_by_name;

const NUMERIC: [&str; 4] = ["cost", "demand", "weight", "strength"];

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct GroupSection {
    pub file: Option<String>,
    columns: Option<Columns>,
    decimal: Option<Decimal>,
    count: Option<usize>,
    layout: Option<Shape>,
    dimensions: Option<usize>,
    size: Option<Size>,
    density: Option<f64>,
    clusters: Option<usize>,
    spread: Option<f64>,
    cost: Option<Attribute>,
    demand: Option<Attribute>,
    weight: Option<Attribute>,
    strength: Option<Attribute>,
    skills: Option<Skills>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number, or a list of one to three")]
enum Size {
    Side(f64),
    Sides(Vec<f64>),
}

/// What a section is resolved against.
pub(super) struct Context<'a> {
    scope: Scope<'a>,
    kind: Kind,
    protocol: Option<&'a ProtocolSection>,
}

impl<'a> Context<'a> {
    pub fn new(top: &Scope<'a>, kind: Kind, protocol: Option<&'a ProtocolSection>) -> Self {
        Self {
            scope: top.within(section_name(kind)),
            kind,
            protocol,
        }
    }

    /// The key that leaves an attribute unused. A library user's protocol may use any.
    fn ignored_by(&self, attribute: &str) -> Option<&'static str> {
        self.protocol?.ignores(self.kind, attribute)
    }
}

pub(super) fn section_name(kind: Kind) -> &'static str {
    if kind == Kind::Robot {
        "robots"
    } else {
        "treasures"
    }
}

/// All robots, or all treasures, by the rank of their names.
#[derive(Debug)]
pub(super) struct Group {
    pub kind: Kind,
    pub names: Roll,
    pub places: Places,
    /// Cost, demand, weight and strength.
    pub numeric: [Values; 4],
    pub skills: Values,
}

#[derive(Debug)]
pub(super) enum Places {
    Generated(Area, Layout),
    Listed(Area, Vec<Point>),
    Edges(Vec<(u32, u32, f64)>),
}

impl Places {
    pub fn area(&self) -> Option<Area> {
        match self {
            Self::Generated(area, _) | Self::Listed(area, _) => Some(*area),
            Self::Edges(_) => None,
        }
    }
}

impl GroupSection {
    /// Checks which keys go together, and reads the file if there is one. With neither a file nor
    /// a count, the things are those of the `recording`.
    pub fn read(
        &mut self,
        context: &Context,
        recording: Option<&Recording>,
    ) -> Result<Option<Dataset>> {
        let scope = &context.scope;
        scope.either(("file", &mut self.file), ("count", &mut self.count))?;
        for (name, attribute) in NUMERIC.into_iter().zip(self.numeric()) {
            if let Some(by) = context.ignored_by(name) {
                scope.rule_out(name, attribute, by)?;
            }
        }
        if let Some(by) = context.ignored_by("skills") {
            scope.rule_out("skills", &mut self.skills, by)?;
        }
        if let Some(file) = self.file.clone() {
            self.rule_out_layout(scope, &scope.key("file"))?;
            return self.read_file(&file, context).map(Some);
        }
        if let (None, Some(recording)) = (self.count, recording) {
            let by = "mobility.file";
            self.rule_out_layout(scope, by)?;
            scope.rule_out("columns", &mut self.columns, by)?;
            scope.rule_out("decimal", &mut self.decimal, by)?;
            let mut data = recording.robots();
            file::sort_by_name(&mut data);
            return Ok(Some(data));
        }
        if self.count.is_none() {
            let (things, file) = (section_name(context.kind), scope.key("file"));
            return Err(scope.error(
                "count",
                format!("or `{file}` is needed: there are no {things}"),
            ));
        }
        scope.rule_out("columns", &mut self.columns, &scope.key("count"))?;
        scope.rule_out("decimal", &mut self.decimal, &scope.key("count"))?;
        Ok(None)
    }

    /// Resolves the section, given what [`Self::read`] returned. Generated treasures lie `within`
    /// the robots' area.
    pub fn resolve(
        &mut self,
        context: &Context,
        mut data: Option<Dataset>,
        within: Option<Area>,
    ) -> Result<Group> {
        let mut numeric = NUMERIC.map(|_| Values::Constant(1.0));
        for (index, attribute) in self.numeric().into_iter().enumerate() {
            let name = NUMERIC[index];
            let column = data
                .as_mut()
                .and_then(|data| file::numeric(data)[index].take());
            numeric[index] = match (attribute, column) {
                _ if context.ignored_by(name).is_some() => continue,
                (None | Some(Attribute::Column(_)), Some(values)) => Values::ByRank(values),
                (attribute, _) => attribute
                    .get_or_insert(Attribute::Number(1.0))
                    .resolve(&context.scope, name)?,
            };
        }
        let skills = self.skills(context, data.as_mut().and_then(|data| data.skills.take()))?;
        let (names, places) = match data {
            Some(data) => (Roll::Listed(data.names.into()), listed(data.geometry)),
            None => {
                let (count, places) = self.generate(&context.scope, within)?;
                let prefix = if context.kind == Kind::Robot { "" } else { "t" };
                (Roll::Numbered(prefix, count), places)
            }
        };
        Ok(Group {
            kind: context.kind,
            names,
            places,
            numeric,
            skills,
        })
    }

    fn numeric(&mut self) -> [&mut Option<Attribute>; 4] {
        [
            &mut self.cost,
            &mut self.demand,
            &mut self.weight,
            &mut self.strength,
        ]
    }

    fn skills(&mut self, context: &Context, column: Option<Vec<u8>>) -> Result<Values> {
        let scope = &context.scope;
        match (&self.skills, column) {
            (Some(skills), _) => skills.resolve(scope),
            (None, Some(bits)) => Ok(Values::ByRank(bits.into_iter().map(f64::from).collect())),
            _ if context.protocol.is_none() || context.ignored_by("skills").is_some() => {
                Ok(Values::Constant(0.0))
            }
            _ if context.kind == Kind::Treasure => {
                self.skills.insert(Skills::Same("ab".into())).resolve(scope)
            }
            _ => Err(scope
                .error("skills", "is missing, and `protocol.skills` needs it")
                .help("set it to a list such as [\"a\", \"b\"], or give the file a skills column")),
        }
    }
}

fn listed(geometry: Geometry) -> Places {
    match geometry {
        Geometry::Points { dimensions, points } => {
            Places::Listed(Area::around(dimensions, &points), points)
        }
        Geometry::Graph(edges) | Geometry::Distances(edges) => Places::Edges(edges),
        Geometry::Geographic(_) => unreachable!("degrees become metres before a group is resolved"),
    }
}
