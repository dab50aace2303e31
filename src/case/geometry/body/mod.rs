//! A solid body, and what the bodies leave of the grid.

mod cut_cells;
mod intersection;

pub(crate) use cut_cells::cut_cells;

use super::extent::Extent;
use crate::case::syntax::mistake::Place;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Body {
    pub name: String,
    pub place: Place,
    pub extent: Extent,
}
