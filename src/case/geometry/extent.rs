//! The part of the domain that a region covers: a shape, a condition, or both.

use super::edge::{edge_mean, edge_profile, mean_reach};
use super::footprint::Footprint;
use super::location::Location;
use super::polygon::Polygon;
use crate::case::syntax::interval::Interval;
use crate::case::syntax::mistake::{Checked, Place};
use crate::case::syntax::node::Formula;
use crate::solver::grid::Grid;
use std::ops::Range;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shape {
    /// In 3D, a sphere.
    Circle { center: Vec<Formula>, radius: Formula },
    /// The bounds along each axis that has them.
    Box(Vec<(usize, [Formula; 2])>),
    /// In 3D it reaches through all z.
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
    /// Whether a circle's edge is averaged over each cell, and has that width along its normal.
    pub is_averaged: bool,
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

    pub fn is_timed(&self) -> bool {
        self.formulas().any(|formula| formula.expression.is_timed())
    }

    /// Of a circle of fixed size.
    pub fn diameter(&self) -> Option<f64> {
        let Some(Shape::Circle { radius, .. }) = &self.shape else { return None };
        radius.expression.is_constant().then(|| 2.0 * radius.expression.at([0.0; 3], None))
    }

    /// Of a circle that lies still, along one of its axes.
    pub fn centre(&self, axis: usize) -> Option<f64> {
        let Some(Shape::Circle { center, .. }) = &self.shape else { return None };
        let along = &center.get(axis)?.expression;
        along.is_constant().then(|| along.at([0.0; 3], None))
    }

    /// Points at which a thin shape in 1D or 2D is sure to be found.
    pub fn corners(&self, grid: &Grid) -> Vec<[f64; 3]> {
        match (&self.shape, self.bounding_box(grid)) {
            (Some(Shape::Polygon(polygon)), _) => {
                polygon.corners.iter().map(|&[x, y]| [x, y, 0.0]).collect()
            }
            (_, Some([x, y, _])) => x.iter().flat_map(|&x| y.map(|y| [x, y, 0.0])).collect(),
            _ => Vec::new(),
        }
    }

    /// How much of the point it covers: 0 or 1, or between on a smooth edge.
    pub fn cover(&self, location: Location) -> Checked<f64> {
        self.blurred(location, self.smooth)
    }

    pub(super) fn blurred(&self, location: Location, smooth: f64) -> Checked<f64> {
        let is_within = |own: Footprint| {
            own.holds(location.point) && (own.reaches_ghosts || location.time.is_none())
        };
        if !self.within.is_none_or(is_within) {
            return Ok(0.0);
        }
        // Cells as wide as those far from an edge would give it tails there.
        let width = |axis: usize, depth: f64| {
            location.grid.axes[axis].narrowest_within(location.point[axis], depth.abs())
        };
        let edge = |depth: f64, spacing: f64| edge_profile(depth, smooth, spacing);
        let mut cover = 1.0;
        match &self.shape {
            Some(Shape::Circle { center, radius }) => {
                let mut offset = [0.0; 3];
                for (axis, center) in center.iter().enumerate() {
                    offset[axis] = location.point[axis] - location.finite(center, "center")?;
                }
                let distance = (offset[0].powi(2) + offset[1].powi(2) + offset[2].powi(2)).sqrt();
                let depth = location.positive(radius, "radius")? - distance;
                let spacing = [0, 1, 2].map(|axis| width(axis, depth));
                let widest = spacing[..center.len()].iter().copied().fold(0.0, f64::max);
                cover = if self.is_averaged && smooth > 0.0 && distance > 0.0 {
                    edge_mean(
                        depth,
                        smooth,
                        [0, 1, 2].map(|i| offset[i].abs() / distance * spacing[i]),
                    )
                } else {
                    edge(depth, widest)
                };
            }
            Some(Shape::Box(bounds)) => {
                for &(axis, ref bounds) in bounds {
                    let [low, high] =
                        [location.finite(&bounds[0], "box")?, location.finite(&bounds[1], "box")?];
                    let depths = [location.point[axis] - low, high - location.point[axis]];
                    let [a, b] = depths.map(|depth| edge(depth, width(axis, depth)));
                    cover *= (a + b - 1.0).max(0.0);
                }
            }
            Some(Shape::Polygon(polygon)) if smooth == 0.0 => {
                cover = polygon.holds(location.point).into()
            }
            Some(Shape::Polygon(polygon)) => {
                let depth = polygon.depth(location.point);
                cover = edge(depth, width(0, depth).max(width(1, depth)));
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

    /// Bounds on [`Extent::cover`] within a box and a span of time; unknown if it may fail.
    pub fn cover_bounds(
        &self,
        grid: &Grid,
        area: &[Interval; 3],
        time: Option<Interval>,
    ) -> Interval {
        let Some(mut cover) = self.shape_bounds(grid, area, time) else { return Interval::UNKNOWN };
        if let Some(footprint) = self.within {
            let is_point = area.iter().all(|range| range.is_point());
            let counts = footprint.reaches_ghosts || time.is_none();
            match is_point.then(|| counts && footprint.holds(area.map(|range| range.low))) {
                Some(true) => {}
                Some(false) => return Interval::point(0.0),
                None => cover.low = 0.0,
            }
        }
        let Some(condition) = self.condition.as_ref().filter(|_| cover.high > 0.0) else {
            return cover;
        };
        match condition.expression.bounds(area, time) {
            truth if truth.is(0.0) => truth,
            truth if truth.is(1.0) => cover,
            Interval::UNIT => Interval::new(0.0, cover.high),
            _ => Interval::UNKNOWN,
        }
    }

    /// It follows [`Extent::blurred`] operation by operation, so that both round alike.
    fn shape_bounds(
        &self,
        grid: &Grid,
        area: &[Interval; 3],
        time: Option<Interval>,
    ) -> Option<Interval> {
        // The least and the greatest width that an edge may count in, along the wider of some axes.
        let widths = |axes: Range<usize>, depth: Interval| {
            axes.fold([0.0f64; 2], |[least, most], axis| {
                let (own, Interval { low, high }) = (&grid.axes[axis], area[axis]);
                let nearest = own.fine()[0].midpoint(own.fine()[1]).max(low).min(high);
                let [a, b] = [low, high].map(|at| own.narrowest_within(at, depth.abs().low));
                [least.max(own.narrowest_within(nearest, depth.abs().high)), most.max(a).max(b)]
            })
        };
        let edge = |depth: Interval, axes: Range<usize>| {
            let [a, b] = widths(axes, depth)
                .map(|width| depth.map(|depth| edge_profile(depth, self.smooth, width)));
            if a == b || !a.is_finite() {
                a
            } else {
                Interval::new(a.low.min(b.low), a.high.max(b.high))
            }
        };
        let finite = |formula: &Formula| {
            Some(formula.expression.bounds(area, time)).filter(|bounds| bounds.is_finite())
        };
        Some(match &self.shape {
            Some(Shape::Circle { center, radius }) => {
                let mut squared = Interval::point(0.0);
                for (range, center) in area.iter().zip(center) {
                    let part = range.minus(finite(center)?).abs().map(|offset| offset.powi(2));
                    squared = Interval::new(squared.low + part.low, squared.high + part.high);
                }
                let radius = finite(radius).filter(|radius| radius.low > 0.0)?;
                let depth = radius.minus(squared.map(f64::sqrt));
                let reach = mean_reach(self.smooth) * widths(0..center.len(), depth)[1];
                if !self.is_averaged {
                    edge(depth, 0..center.len())
                } else if area.iter().all(|range| range.is_point()) {
                    let location = Location::new(grid, area.map(|range| range.low));
                    let shape = Extent { condition: None, within: None, ..self.clone() };
                    Interval::point(shape.cover(location).ok()?)
                } else {
                    Interval::new(f64::from(depth.low > reach), f64::from(depth.high > -reach))
                }
            }
            Some(Shape::Box(sides)) => {
                let mut cover = Interval::point(1.0);
                for &(axis, [ref low, ref high]) in sides {
                    let depths = [area[axis].minus(finite(low)?), finite(high)?.minus(area[axis])];
                    let [a, b] = depths.map(|depth| edge(depth, axis..axis + 1));
                    cover.low *= (a.low + b.low - 1.0).max(0.0);
                    cover.high *= (a.high + b.high - 1.0).max(0.0);
                }
                cover
            }
            Some(Shape::Polygon(polygon)) => edge(polygon.depth_bounds(area), 0..2),
            None => Interval::point(1.0),
        })
    }

    /// The ends along each axis of a shape of fixed size, within the grid.
    pub(super) fn bounding_box(&self, grid: &Grid) -> Option<[[f64; 2]; 3]> {
        let fixed = |formula: &Formula| {
            formula.expression.is_constant().then(|| formula.expression.at([0.0; 3], None))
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
}
