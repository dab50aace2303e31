//! Shapes, the points that they cover, and the cells that bodies cut.

mod body;
mod edge;
mod extent;
mod footprint;
mod index;
mod location;
mod polygon;
mod volume;

pub(super) use body::{Body, cut_cells};
pub(super) use extent::{Extent, Shape};
pub(super) use footprint::{Footprint, Profile};
pub(super) use index::ShapeIndex;
pub(super) use location::Location;
pub(super) use polygon::Polygon;
