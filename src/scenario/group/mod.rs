//! The `[robots]` and `[treasures]` sections.

mod file;
mod generated;
mod listed;
mod section;

use swarmlet_sim::Kind;

use super::layout::Area;
use super::population::Listed;
use super::values::{Given, Skills, Values};
use crate::formats::{Dataset, Geometry};
use crate::keys::Scope;
use crate::names::NameList;
use crate::problem::Attribute;
use crate::words::counted;
use crate::{Error, Result};
pub(crate) use file::sort_by_name;
use listed::name_prefix;
pub(super) use section::{Context, GroupSection, Places, section_name};

/// All robots, or all treasures, by the rank of their names.
#[derive(Debug)]
pub(super) struct Group {
    pub kind: Kind,
    pub names: NameList,
    pub places: Places,
    /// Those that the run uses.
    pub attributes: Vec<(&'static str, Values)>,
}

impl GroupSection {
    /// Checks which keys go together, and reads the file if there is one. With neither a file nor
    /// a count, the things are those that are `listed`.
    pub fn read(&mut self, context: &Context, listed: Option<Listed>) -> Result<Option<Dataset>> {
        let scope = &context.scope;
        scope.either(("file", &mut self.file), ("count", &mut self.count))?;
        self.read_own(context)?;
        for name in context.numeric() {
            if let Err(by) = context.attribute(name) {
                scope.rule_out(name, self.given(name), &by)?;
            }
        }
        if let Err(by) = context.attribute("skills") {
            scope.rule_out("skills", &mut self.skills, &by)?;
        }
        if let Some(file) = self.file.clone() {
            self.rule_out_layout(scope, &scope.key("file"))?;
            return self.read_file(&file, context).map(Some);
        }
        if let Some(data) = self.read_listing(context)? {
            self.rule_out_reading(scope, &scope.key("layout"))?;
            return Ok(Some(data));
        }
        if let (
            None,
            Some(Listed {
                robots: mut data,
                key: by,
                ..
            }),
        ) = (self.count, listed)
        {
            self.rule_out_layout(scope, by)?;
            self.rule_out_reading(scope, by)?;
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
        self.rule_out_reading(scope, &scope.key("count"))?;
        Ok(None)
    }

    fn rule_out_reading(&mut self, scope: &Scope, by: &str) -> Result<()> {
        scope.rule_out("columns", &mut self.columns, by)?;
        scope.rule_out("decimal", &mut self.decimal, by)?;
        scope.rule_out("holds", &mut self.holds, by)
    }

    /// Resolves the section, given what [`Self::read`] returned. Generated treasures lie `within`
    /// the robots' area.
    pub fn resolve(
        &mut self,
        context: &Context,
        mut data: Option<Dataset>,
        within: Option<Area>,
    ) -> Result<Group> {
        let mut attributes = Vec::new();
        for attribute in context.numeric().flat_map(|name| context.attribute(name)) {
            let column = data
                .as_mut()
                .and_then(|data| file::take_values(data, attribute.name));
            attributes.push((attribute.name, self.values(context, &attribute, column)?));
        }
        if let Ok(attribute) = context.attribute("skills") {
            let column = data.as_mut().and_then(|data| data.skills.take());
            attributes.push(("skills", self.skills(context, &attribute, column)?));
        }
        let (names, places) = match data {
            Some(data) => (NameList::Listed(data.names.into()), listed(data.geometry)),
            None => {
                let (count, places) = self.generate(&context.scope, within)?;
                (NameList::Numbered(name_prefix(context.kind), count), places)
            }
        };
        for (name, values) in &attributes {
            if let Values::ByRank(values) = values
                && values.len() != names.len()
            {
                let (given, things) = (
                    counted(values.len() as u64, "value"),
                    section_name(context.kind),
                );
                let complaint = format!("lists {given}, but `{things}` has {}", names.len());
                return Err(context.scope.error(name, complaint));
            }
        }
        Ok(Group {
            kind: context.kind,
            names,
            places,
            attributes,
        })
    }

    fn values(
        &mut self,
        context: &Context,
        attribute: &Attribute,
        column: Option<Vec<f64>>,
    ) -> Result<Values> {
        let given = self.given(attribute.name);
        if let (None | Some(Given::Column(_)), Some(values)) = (&given, column) {
            return Ok(Values::ByRank(values));
        }
        if given.is_none() {
            *given = attribute.default().map(Given::Number);
        }
        let help =
            "give a number, a rule such as { uniform = [1, 5] }, or a file with such a column";
        match given {
            Some(given) => given.resolve(&context.scope, attribute),
            None => Err(missing(context, attribute).help(help)),
        }
    }

    fn skills(
        &mut self,
        context: &Context,
        attribute: &Attribute,
        column: Option<Vec<u8>>,
    ) -> Result<Values> {
        let scope = &context.scope;
        match (&self.skills, column) {
            (Some(skills), _) => skills.resolve(scope),
            (None, Some(bits)) => Ok(Values::ByRank(bits.into_iter().map(f64::from).collect())),
            _ if context.choice.is_none() => Ok(Values::Constant(0.0)),
            _ if context.kind == Kind::Treasure => {
                self.skills.insert(Skills::Same("ab".into())).resolve(scope)
            }
            _ => Err(missing(context, attribute)
                .help("set it to a list such as [\"a\", \"b\"], or give the file a skills column")),
        }
    }
}

fn missing(context: &Context, attribute: &Attribute) -> Error {
    let user = match (attribute.condition, context.choice) {
        (Some((parameter, true)), _) => format!("`protocol.{parameter}`"),
        (_, Some(choice)) => format!("{} {}", choice.variant().name, choice.problem.name),
        (_, None) => "the protocol".into(),
    };
    context
        .scope
        .error(attribute.name, format!("is missing, and {user} needs it"))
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
