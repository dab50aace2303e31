//! The part of the domain that a region covers: a shape, a condition, or both.

use super::data::Data;
use super::direction::no_y_axis;
use super::keys;
use super::polygon::Polygon;
use super::reader::expression::Scope;
use super::reader::mistake::{Checked, Place};
use super::reader::node::{Formula, Node, Table};
use super::site::Site;
use crate::solver::grid::Grid;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
enum Shape {
    Circle {
        center: Vec<Formula>,
        radius: Formula,
    },
    /// The bounds along each axis that has them.
    Box(Vec<(usize, [Formula; 2])>),
    Polygon(Polygon),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Extent {
    /// Of the shape, if there is one.
    pub place: Place,
    condition: Option<Formula>,
    shape: Option<Shape>,
    /// The width of the edge in cells.
    pub smooth: f64,
    /// It covers no more than this does.
    pub within: Option<Arc<Data>>,
}

impl Extent {
    pub fn read(region: &Table, scope: &Scope) -> Checked<Extent> {
        let (shape, smooth) = read_shape(region, scope)?;
        let place = shapes(region).next().map_or(region.place.clone(), |node| node.place());
        Ok(Extent {
            place,
            condition: region.read("where", |node| node.formula(scope))?,
            shape,
            smooth,
            within: None,
        })
    }

    pub fn is_everything(&self) -> bool {
        self.shape.is_none() && self.condition.is_none()
    }

    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        let of_shape: Vec<_> = match &self.shape {
            Some(Shape::Circle { center, radius }) => center.iter().chain([radius]).collect(),
            Some(Shape::Box(bounds)) => bounds.iter().flat_map(|(_, ends)| ends).collect(),
            _ => Vec::new(),
        };
        of_shape.into_iter().chain(&self.condition)
    }

    /// Of a circle of fixed size.
    pub fn diameter(&self) -> Option<f64> {
        let Some(Shape::Circle { radius, .. }) = &self.shape else { return None };
        radius.expression.is_constant().then(|| 2.0 * radius.expression.at([0.0; 2], None))
    }

    /// Gives a circle without `smooth` the edge of a sharp interface, since steps have no curvature.
    pub fn round_off(&mut self, table: &Table) {
        let circle = table.get("circle").and_then(|node| node.table(keys::CIRCLE).ok());
        if circle.is_some_and(|circle| circle.get("smooth").or(table.get("smooth")).is_none()) {
            self.smooth = 0.5;
        }
    }

    /// Points at which a thin shape is sure to be found.
    pub fn corners(&self, grid: &Grid) -> Vec<[f64; 2]> {
        match (&self.shape, self.bounds(grid)) {
            (Some(Shape::Polygon(polygon)), _) => polygon.corners.clone(),
            (_, Some([x, y])) => x.iter().flat_map(|&x| y.map(|y| [x, y])).collect(),
            _ => Vec::new(),
        }
    }

    /// How much of the point it covers: 0 or 1, or between on a smooth edge.
    pub fn cover(&self, site: Site) -> Checked<f64> {
        self.blurred(site, self.smooth)
    }

    fn blurred(&self, site: Site, smooth: f64) -> Checked<f64> {
        if self.within.as_ref().is_some_and(|data| !data.covers(site)) {
            return Ok(0.0);
        }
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
            Some(Shape::Polygon(polygon)) if smooth == 0.0 => {
                cover = polygon.holds(site.point).into()
            }
            Some(Shape::Polygon(polygon)) => {
                cover = edge(polygon.depth(site.point), spacing[0].max(spacing[1]));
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

    /// The ends along each axis of a shape of fixed size, within the grid.
    fn bounds(&self, grid: &Grid) -> Option<[[f64; 2]; 2]> {
        let fixed = |formula: &Formula| {
            formula.expression.is_constant().then(|| formula.expression.at([0.0; 2], None))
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
            Shape::Polygon(polygon) => (0..2).for_each(|axis| narrow(axis, polygon.bounds[axis])),
        }
        Some(bounds)
    }

    /// The volume within the grid of a shape of fixed size, with a sharp edge, in planar cells. It
    /// comes from points that are spread evenly over the shape, and is good to half a percent.
    pub fn true_volume(&self, grid: &Grid) -> Option<f64> {
        let bounds = self.bounds(grid)?;
        let [columns, rows] = [[1024, 1], [96, 96]][grid.dimensions - 1];
        let steps = [
            (bounds[0][1] - bounds[0][0]) / columns as f64,
            (bounds[1][1] - bounds[1][0]) / rows as f64,
        ];
        let (mut inside, mut volume) = (0.0, 0.0);
        for indices in (0..columns * rows).map(|index| [index % columns, index / columns]) {
            let point =
                [0, 1].map(|axis| bounds[axis][0] + (indices[axis] as f64 + 0.5) * steps[axis]);
            let site = Site::new(grid, point);
            let cover = self.blurred(site, 0.0).ok()?;
            (inside, volume) = (inside + cover, volume + cover * site.girth());
        }
        // A condition may leave a sliver that too few of the points fall in.
        let known = steps[0] > 0.0 && steps[1] > 0.0 && inside > 0.1 * (columns * rows) as f64;
        known.then(|| volume * steps[0] * steps[1] / (grid.spacing()[0] * grid.spacing()[1]))
    }
}

fn shapes<'a>(table: &Table<'a>) -> impl Iterator<Item = Node<'a>> {
    ["circle", "box", "polygon"].into_iter().filter_map(|key| table.get(key))
}

fn read_shape(region: &Table, scope: &Scope) -> Checked<(Option<Shape>, f64)> {
    let mut smooth = region.get("smooth");
    let shape = match shapes(region).collect::<Vec<_>>()[..] {
        [first, second, ..] => {
            return Err(second.mistake(
                format!("this has both a {} and a {}", first.name, second.name),
                "keep one, and cut it with `where`",
            ));
        }
        [node] if node.name == "polygon" => Some(Shape::Polygon(Polygon::read(&node, scope)?)),
        [node] if node.name == "circle" => {
            let table = node.table(keys::CIRCLE)?;
            smooth = table.get("smooth").or(smooth);
            let center = table.need("center")?.vector(scope.coordinates, scope)?;
            let center = center.iter().map(|node| node.formula(scope)).collect::<Checked<_>>()?;
            Some(Shape::Circle { center, radius: table.need("radius")?.formula(scope)? })
        }
        [node] => {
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
        [] => None,
    };
    match smooth {
        Some(node) if shape.is_none() => Err(node.mistake(
            "`smooth` needs a circle, a box or a polygon",
            "add one, or write the volume fractions with tanh",
        )),
        Some(node) => Ok((shape, node.number_that(scope, "0 or more", |cells| cells >= 0.0)?)),
        None => Ok((shape, 0.0)),
    }
}
