//! A run of cells along x, as the kernels read it.

use shockdrop_physics::pair::Vector;

/// The lanes of the widest vector.
pub const WIDEST: usize = 16;
/// Where a scratch row's first cell is: room for the ghosts before it, and still aligned.
pub const MARGIN: usize = WIDEST;
/// The most columns in a strip.
pub const STRIP: usize = 512;

/// The cells of one strip that share their y and z: a run of `pitch` values for each variable, of which `cells` count.
#[derive(Clone, Copy)]
pub struct Line<'a, T> {
    pub values: &'a [T],
    /// Their rounding errors. f64 has none, and never reads these.
    pub compensation: &'a [T],
    pub pitch: usize,
    pub cells: usize,
}

/// The metrics along one axis of the cells in a line, from some column on.
#[derive(Clone, Copy)]
pub struct Metrics<'a, T> {
    pub values: &'a [T],
    /// From one field to the next.
    pub pitch: usize,
    /// From one column to the next: 0 along y and z, where a whole line shares one vector of copies.
    pub stride: usize,
}

/// What sets the cells of a line apart from those of a plain grid.
#[derive(Clone, Copy)]
pub struct LineGeometry<'a, T> {
    pub metrics: Vector<Option<Metrics<'a, T>>>,
    pub radial: Option<usize>,
    pub kinds: Option<&'a [T]>,
}
