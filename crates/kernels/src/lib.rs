//! The loops of the CPU back end over a row's vectors, compiled for each instruction set, precision
//! and number of fluids. Callers see only trait objects, so a change to them compiles no loop again.

pub mod blocks;
mod faces;
mod flow;
pub mod line;
mod measure;
mod rows;
mod sets;
mod shaped;
mod sources;
mod update;

pub use sets::{Compiled, Specification, instruction_set};
pub use sources::{Patches, SOURCE_FIELDS, Sources};

use blocks::{Blocks, Columns};
use line::{Line, Metrics, Place, STRIP, WIDEST};

/// The length of one field in a scratch row: a strip, its ghosts, and spare lanes.
pub const PITCH: usize = STRIP + 3 * WIDEST;

#[derive(Clone, Copy)]
pub struct Stage {
    pub last: bool,
    pub weight: f64,
    /// Δt/Δx and Δt/Δy.
    pub reach: [f64; 2],
    pub dimensions: usize,
}

/// A run of faces across one axis, with the scratch rows of the cells around them.
#[derive(Clone, Copy)]
pub struct Faces<'a, T> {
    pub axis: usize,
    pub columns: Columns,
    pub courant: f64,
    pub stencil: [&'a [T]; 6],
    /// For the cells before and after a face, their two neighbours across the axis.
    pub flanks: Flanking<'a, T>,
    /// Across a radius, those of the cells before and after a face.
    pub radial: Option<[Metrics<'a, T>; 2]>,
}

pub type Flanking<'a, T> = [[&'a [T]; 2]; 2];

/// What changes the cells that some faces see.
pub struct Around<'a, T> {
    /// The stencil's metrics, if there is gravity along it.
    pub gravity: Option<[Metrics<'a, T>; 6]>,
    /// The kinds of the stencil and of the flanks, near a body.
    pub kinds: Option<([&'a [T]; 6], Flanking<'a, T>)>,
}

/// What the update of one line reads and writes.
pub struct Update<'a, T> {
    pub columns: Columns,
    pub cells: &'a [T],
    /// For each axis, the fluxes through the lower and the upper faces.
    pub faces: [[&'a [T]; 2]; 2],
    /// Likewise the asides of [`Sources`].
    pub asides: Option<[[&'a [T]; 2]; 2]>,
    pub metrics: [Option<Metrics<'a, T>>; 2],
    pub gravity: [bool; 2],
    /// Near a body, how far each of the four faces is open.
    pub openings: Option<&'a [T]>,
    pub base: Line<'a, T>,
    /// What the base is owed so far; none in the first stage, where that is the carry.
    pub before: Option<&'a [T]>,
    /// What it is owed next; in the last stage, the next carry.
    pub after: &'a mut [T],
    pub next_base: &'a mut [T],
}

/// The largest wave speeds and pressure among some cells.
#[derive(Clone, Copy)]
pub struct Survey {
    pub speeds: [f64; 2],
    pub pressure: f64,
}

impl Survey {
    pub const EMPTY: Survey = Survey { speeds: [0.0; 2], pressure: f64::MIN };

    pub fn and(self, other: Survey) -> Survey {
        let speeds = [0, 1].map(|axis| self.speeds[axis].max(other.speeds[axis]));
        Survey { speeds, pressure: self.pressure.max(other.pressure) }
    }
}

pub trait Kernels<T>: Send + Sync {
    /// The length of a scratch row.
    fn row_length(&self) -> usize;
    /// Writes a stage's state into a scratch row, followed by the rounding error of its energy.
    fn assemble(&self, base: Line<T>, owed: Option<&[T]>, columns: Columns, conserved: &mut [T]);
    /// Turns such a row into one of cells.
    fn relax(&self, conserved: &[T], columns: Columns, cells: &mut [T]);
    /// Writes ten scratch rows: the stencil and the flanks as the fluxes must see them.
    fn restate(&self, faces: &Faces<T>, around: &Around<T>, seen: &mut [T]);
    /// The fluxes through some faces. Meanwhile the `upcoming` lines are fetched into the cache.
    fn fluxes(&self, faces: Faces<T>, fluxes: &mut [T], upcoming: [&[T]; 3]);
    /// Returns the blocks that stir, and the first cell that is left inadmissible.
    fn update(&self, stage: Stage, update: Update<T>) -> (Blocks, Option<usize>);
    fn survey(&self, line: Line<T>, place: Place<T>) -> Survey;
    fn tally(&self, line: Line<T>, place: Place<T>, tally: &mut [f64]);
}
