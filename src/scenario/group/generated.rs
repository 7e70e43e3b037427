//! Things that a layout places.

use super::listed::Placing;
use super::section::{GroupSection, Places, Size};
use crate::Result;
use crate::formats::MAX_THINGS;
use crate::keys::Scope;
use crate::scenario::layout::{Area, Layout, Shape};

const THINGS_PER_CLUSTER: usize = 50;
/// The default spread, as a share of the distance between clusters: they rarely merge.
const SPREAD_SHARE: f64 = 0.125;

impl GroupSection {
    pub(super) fn rule_out_layout(&mut self, scope: &Scope, by: &str) -> Result<()> {
        scope.rule_out("layout", &mut self.layout, by)?;
        self.rule_out_area(scope, by)
    }

    pub(super) fn rule_out_area(&mut self, scope: &Scope, by: &str) -> Result<()> {
        scope.rule_out("dimensions", &mut self.dimensions, by)?;
        scope.rule_out("size", &mut self.size, by)?;
        scope.rule_out("density", &mut self.density, by)?;
        scope.rule_out("clusters", &mut self.clusters, by)?;
        scope.rule_out("spread", &mut self.spread, by)
    }

    /// The number of things, and their places.
    pub(super) fn generate(
        &mut self,
        scope: &Scope,
        within: Option<Area>,
    ) -> Result<(usize, Places)> {
        let count = scope.count("count", self.count.unwrap_or(0), MAX_THINGS)?;
        let shape = match self.layout {
            Some(Placing::Shape(shape)) => shape,
            _ => Shape::default(),
        };
        self.layout = Some(Placing::Shape(shape));
        if shape != Shape::Clusters {
            scope.rule_out("clusters", &mut self.clusters, &scope.key("layout"))?;
            scope.rule_out("spread", &mut self.spread, &scope.key("layout"))?;
        }
        let area = self.area(scope, shape, count, within)?;
        let layout = match shape {
            Shape::Uniform => Layout::Uniform,
            Shape::Clusters => self.clusters(scope, count, &area)?,
            Shape::Lattice => Layout::lattice(count, &area),
            Shape::Line => Layout::Grid([count, 1, 1]),
            Shape::Ring if area.dimensions == 1 => {
                let help = format!(
                    "change `{}` or `{}`",
                    scope.key("dimensions"),
                    scope.key("size")
                );
                return Err(scope
                    .error("layout", "is a ring, which needs two dimensions or three")
                    .help(help));
            }
            Shape::Ring => Layout::Ring { count },
        };
        Ok((count, Places::Generated(area, layout)))
    }

    fn clusters(&mut self, scope: &Scope, count: usize, area: &Area) -> Result<Layout> {
        let clusters = *self
            .clusters
            .get_or_insert(count.div_ceil(THINGS_PER_CLUSTER));
        if clusters > count {
            return Err(scope.error("clusters", format!("is more than `{}`", scope.key("count"))));
        }
        let clusters = scope.count("clusters", clusters, count)?;
        let spread = *self
            .spread
            .get_or_insert(SPREAD_SHARE * area.side_of_part(clusters));
        Ok(Layout::Clusters {
            clusters,
            spread: scope.positive("spread", spread)?,
        })
    }

    fn area(
        &mut self,
        scope: &Scope,
        shape: Shape,
        count: usize,
        within: Option<Area>,
    ) -> Result<Area> {
        scope.either(("size", &mut self.size), ("density", &mut self.density))?;
        if let (Some(area), None, None) = (within, &self.size, self.density) {
            let dimensions = self.dimensions(scope, area.dimensions)?;
            let mut area = Area { dimensions, ..area };
            area.low[dimensions..].fill(0.0);
            area.size[dimensions..].fill(0.0);
            return Ok(area);
        }
        let usual = if shape == Shape::Line { 1 } else { 2 };
        let dimensions = self.dimensions(scope, within.map_or(usual, |area| area.dimensions))?;
        let mut size = [0.0; 3];
        match &self.size {
            Some(Size::Side(side)) => size[..dimensions].fill(scope.positive("size", *side)?),
            Some(Size::Sides(sides)) => {
                for (axis, &side) in sides.iter().enumerate() {
                    size[axis] = scope.positive("size", side)?;
                }
            }
            None => {
                let density = scope.positive("density", *self.density.get_or_insert(1.0))?;
                size = shape.size_for(count, density, dimensions);
            }
        }
        let mut low = within.map_or([0.0; 3], |area| area.low);
        low[dimensions..].fill(0.0);
        Ok(Area {
            dimensions,
            low,
            size,
        })
    }

    fn dimensions(&mut self, scope: &Scope, usual: usize) -> Result<usize> {
        let Some(Size::Sides(sides)) = &self.size else {
            return scope.count("dimensions", *self.dimensions.get_or_insert(usual), 3);
        };
        let sides = sides.len();
        if !(1..=3).contains(&sides) {
            return Err(scope.error(
                "size",
                format!("must have one to three sides, but has {sides}"),
            ));
        }
        if self.dimensions != Some(sides) {
            scope.rule_out("dimensions", &mut self.dimensions, &scope.key("size"))?;
        }
        Ok(*self.dimensions.insert(sides))
    }
}
