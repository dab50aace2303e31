//! The part of the domain that a region covers: a shape, a condition, or both.

use super::keys;
use super::reader::expression::Scope;
use super::reader::mistake::{Checked, Mistake, Place};
use super::reader::node::{Formula, Table};
use super::site::Site;
use crate::solver::grid::Grid;

#[derive(Clone, Debug, PartialEq)]
enum Shape {
    Circle {
        center: Vec<Formula>,
        radius: Formula,
    },
    /// The bounds along each axis that has them.
    Box(Vec<(usize, [Formula; 2])>),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Extent {
    /// Of the shape, if there is one.
    pub place: Place,
    condition: Option<Formula>,
    shape: Option<Shape>,
    /// The width of the edge in cells.
    pub smooth: f64,
}

impl Extent {
    pub fn read(region: &Table, scope: &Scope) -> Checked<Extent> {
        let (shape, smooth) = read_shape(region, scope)?;
        let place = region
            .get("circle")
            .or(region.get("box"))
            .map_or(region.place.clone(), |node| node.place());
        Ok(Extent {
            place,
            condition: region.read("where", |node| node.formula(scope))?,
            shape,
            smooth,
        })
    }

    /// How much of the point it covers: 0 or 1, or between on a smooth edge.
    pub fn cover(&self, site: Site) -> Checked<f64> {
        self.blurred(site, self.smooth)
    }

    fn blurred(&self, site: Site, smooth: f64) -> Checked<f64> {
        let spacing = site.grid.spacing();
        // Depth is the distance inside an edge.
        let edge = |depth: f64, spacing: f64| match smooth {
            0.0 => f64::from(depth >= 0.0),
            cells => 0.5 * (1.0 + (depth / (cells * spacing)).tanh()),
        };
        let mut cover = 1.0;
        match &self.shape {
            Some(Shape::Circle { center, radius }) => {
                let mut squared = 0.0;
                for (axis, center) in center.iter().enumerate() {
                    squared += (site.point[axis] - site.finite(center, "center")?).powi(2);
                }
                let widest = spacing[..center.len()].iter().copied().fold(0.0, f64::max);
                cover = edge(site.positive(radius, "radius")? - squared.sqrt(), widest);
            }
            Some(Shape::Box(bounds)) => {
                for &(axis, ref bounds) in bounds {
                    let [low, high] =
                        [site.finite(&bounds[0], "box")?, site.finite(&bounds[1], "box")?];
                    let (at, spacing) = (site.point[axis], spacing[axis]);
                    cover *= (edge(at - low, spacing) + edge(high - at, spacing) - 1.0).max(0.0);
                }
            }
            None => {}
        }
        const RULE: &str = "true or false, like \"x > 0.25\"";
        match &self.condition {
            Some(condition)
                if cover > 0.0
                    && site.value(condition, "where", RULE, |truth| {
                        truth == 0.0 || truth == 1.0
                    })? == 0.0 =>
            {
                Ok(0.0)
            }
            _ => Ok(cover),
        }
    }

    /// The volume within the grid of a shape of fixed size, with a sharp edge, in cells. It comes
    /// from points that are spread evenly over the shape, and is good to half a percent.
    pub fn true_volume(&self, grid: &Grid) -> Option<f64> {
        let fixed = |formula: &Formula| {
            formula.expression.is_constant().then(|| formula.expression.at([0.0; 2]))
        };
        let mut bounds = grid.axes.map(|axis| axis.range);
        let mut narrow = |axis: usize, [low, high]: [f64; 2]| {
            bounds[axis] = [bounds[axis][0].max(low), bounds[axis][1].min(high)];
        };
        match self.shape.as_ref()? {
            Shape::Circle { center, radius } => {
                for (axis, center) in center.iter().enumerate() {
                    narrow(
                        axis,
                        [fixed(center)? - fixed(radius)?, fixed(center)? + fixed(radius)?],
                    );
                }
            }
            Shape::Box(sides) => {
                for (axis, [low, high]) in sides {
                    narrow(*axis, [fixed(low)?, fixed(high)?]);
                }
            }
        }
        let [columns, rows] = [[1024, 1], [96, 96]][grid.dimensions - 1];
        let steps = [
            (bounds[0][1] - bounds[0][0]) / columns as f64,
            (bounds[1][1] - bounds[1][0]) / rows as f64,
        ];
        let mut inside = 0.0;
        for indices in (0..columns * rows).map(|index| [index % columns, index / columns]) {
            let point =
                [0, 1].map(|axis| bounds[axis][0] + (indices[axis] as f64 + 0.5) * steps[axis]);
            inside += self.blurred(Site { grid, point }, 0.0).ok()?;
        }
        // A condition may leave a sliver that too few of the points fall in.
        let known = steps[0] > 0.0 && steps[1] > 0.0 && inside > 0.1 * (columns * rows) as f64;
        known.then(|| inside * steps[0] * steps[1] / (grid.spacing()[0] * grid.spacing()[1]))
    }
}

fn read_shape(region: &Table, scope: &Scope) -> Checked<(Option<Shape>, f64)> {
    let mut smooth = region.get("smooth");
    let shape = match (region.get("circle"), region.get("box")) {
        (Some(_), Some(node)) => {
            return Err(node.mistake(
                "this region has both a circle and a box",
                "keep one, and cut it with `where`",
            ));
        }
        (Some(node), None) => {
            let table = node.table(keys::CIRCLE)?;
            smooth = table.get("smooth").or(smooth);
            let center = table.need("center")?.vector(scope.coordinates, scope)?;
            let center = center.iter().map(|node| node.formula(scope)).collect::<Checked<_>>()?;
            Some(Shape::Circle { center, radius: table.need("radius")?.formula(scope)? })
        }
        (None, Some(node)) => {
            let table = node.table(keys::BOX)?;
            smooth = table.get("smooth").or(smooth);
            let mut bounds = Vec::new();
            for (axis, node) in [(0, table.get("x")), (1, table.get("y"))] {
                let Some(node) = node else { continue };
                if axis == scope.coordinates {
                    return Err(no_y_axis(&node.place()));
                }
                let ends = node.exactly(2, "[0.0, 1.5]")?;
                let ends = [ends[0].formula(scope)?, ends[1].formula(scope)?];
                if ends.iter().all(|end| end.expression.is_constant()) {
                    node.interval(scope)?;
                }
                bounds.push((axis, ends));
            }
            Some(Shape::Box(bounds))
        }
        (None, None) => None,
    };
    match smooth {
        Some(node) if shape.is_none() => Err(node.mistake(
            "`smooth` needs a circle or a box",
            "add one, or write the volume fractions with tanh",
        )),
        Some(node) => Ok((shape, node.number_that(scope, "0 or more", |cells| cells >= 0.0)?)),
        None => Ok((shape, 0.0)),
    }
}

pub(super) fn no_y_axis(place: &Place) -> Mistake {
    place.mistake("a 1D grid has no y axis", "use x, or give the grid a `y`")
}
