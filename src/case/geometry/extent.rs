//! The part of the domain that a region covers: a shape, a condition, or both.

use super::footprint::Footprint;
use super::location::Location;
use super::polygon::Polygon;
use crate::case::syntax::mistake::{Checked, Place};
use crate::case::syntax::node::Formula;
use crate::solver::grid::Grid;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shape {
    Circle {
        center: Vec<Formula>,
        radius: Formula,
    },
    /// The bounds along each axis that has them.
    Box(Vec<(usize, [Formula; 2])>),
    Polygon(Polygon),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Extent {
    /// Of the shape, if there is one.
    pub place: Place,
    pub condition: Option<Formula>,
    pub shape: Option<Shape>,
    /// The width of the edge in cells.
    pub smooth: f64,
    /// It covers no more than this does.
    pub within: Option<Footprint>,
}

impl Extent {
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

    /// Points at which a thin shape is sure to be found.
    pub fn corners(&self, grid: &Grid) -> Vec<[f64; 2]> {
        match (&self.shape, self.bounds(grid)) {
            (Some(Shape::Polygon(polygon)), _) => polygon.corners.clone(),
            (_, Some([x, y])) => x.iter().flat_map(|&x| y.map(|y| [x, y])).collect(),
            _ => Vec::new(),
        }
    }

    /// How much of the point it covers: 0 or 1, or between on a smooth edge.
    pub fn cover(&self, location: Location) -> Checked<f64> {
        self.blurred(location, self.smooth)
    }

    fn blurred(&self, location: Location, smooth: f64) -> Checked<f64> {
        if self.within.is_some_and(|footprint| !footprint.holds(location.point)) {
            return Ok(0.0);
        }
        let spacing = location.grid.spacing();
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
                    squared += (location.point[axis] - location.finite(center, "center")?).powi(2);
                }
                let widest = spacing[..center.len()].iter().copied().fold(0.0, f64::max);
                cover = edge(location.positive(radius, "radius")? - squared.sqrt(), widest);
            }
            Some(Shape::Box(bounds)) => {
                for &(axis, ref bounds) in bounds {
                    let [low, high] =
                        [location.finite(&bounds[0], "box")?, location.finite(&bounds[1], "box")?];
                    let (at, spacing) = (location.point[axis], spacing[axis]);
                    cover *= (edge(at - low, spacing) + edge(high - at, spacing) - 1.0).max(0.0);
                }
            }
            Some(Shape::Polygon(polygon)) if smooth == 0.0 => {
                cover = polygon.holds(location.point).into()
            }
            Some(Shape::Polygon(polygon)) => {
                cover = edge(polygon.depth(location.point), spacing[0].max(spacing[1]));
            }
            None => {}
        }
        const RULE: &str = "true or false, like \"x > 0.25\"";
        match &self.condition {
            Some(condition)
                if cover > 0.0
                    && location.value(condition, "where", RULE, |truth| {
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
            let location = Location::new(grid, point);
            let cover = self.blurred(location, 0.0).ok()?;
            (inside, volume) = (inside + cover, volume + cover * location.metric());
        }
        // A condition may leave a sliver that too few of the points fall in.
        let known = steps[0] > 0.0 && steps[1] > 0.0 && inside > 0.1 * (columns * rows) as f64;
        known.then(|| volume * steps[0] * steps[1] / (grid.spacing()[0] * grid.spacing()[1]))
    }
}
