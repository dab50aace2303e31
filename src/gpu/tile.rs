//! How a stage's work is cut into tiles and laid over threads.

use crate::solver::{Precision, Problem};

/// The threads in a workgroup of the per-thread kernel: one vector of a software driver.
const GROUP_THREADS: usize = 8;
/// A wider tile reads fewer cells twice, but has a longer window to move.
const THREAD_COLUMNS: usize = 8;

/// What sweeps one tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// A workgroup, within this many bytes of shared memory. For cards.
    ///
    /// FXC, DX12's compiler, gets a tile of one pass and reads each stencil once. That kernel is
    /// slower to run, but takes less than half as long to compile. A long one comes in three parts.
    Tiled { memory: usize, for_fxc: bool },
    /// One thread. For software drivers.
    PerThread,
}

pub(super) struct Tile {
    shape: Shape,
    /// One more than the cells along x.
    width: usize,
    /// The rows that a workgroup computes at once, and how many such passes sweep a tile.
    pass_rows: usize,
    passes: usize,
    height: usize,
    in_parts: bool,
}

/// The numbers of a flux that a cell's update needs.
fn flux_fields(problem: &Problem) -> usize {
    let (fluids, scheme) = (problem.fluids.len(), problem.scheme);
    let extra = if scheme.stores_fractions() {
        1 + fluids
    } else {
        5 * usize::from(scheme.two_temperatures())
    };
    fluids + 3 + extra + 4 * usize::from(problem.has_non_conservative_terms())
}

/// The numbers that one part of a stage keeps of a face for the next.
fn kept_fields(problem: &Problem) -> usize {
    let (fluids, scheme) = (problem.fluids.len(), problem.scheme);
    let fractions = usize::from(scheme.stores_fractions() || scheme.bounds_fractions());
    let fours = 1
        + usize::from(scheme.two_temperatures())
        + usize::from(problem.has_non_conservative_terms());
    4 * fours + fluids * (1 + fractions)
}

impl Tile {
    pub fn new(shape: Shape, problem: &Problem, precision: Precision) -> Tile {
        let ([columns, rows], flat) = (problem.subdomain().shape(), problem.grid.dimensions == 1);
        let Shape::Tiled { memory, for_fxc } = shape else {
            // As large as still leaves work for two vectors, and well short of the 65,535 rounds
            // after which lavapipe silently ends all loops.
            let cells =
                if flat { columns.div_ceil(2 * GROUP_THREADS).min(128) } else { THREAD_COLUMNS };
            let stacked = (2 * GROUP_THREADS / columns.div_ceil(cells)).max(rows.div_ceil(96));
            return Tile {
                shape,
                width: cells + 1,
                pass_rows: 1,
                passes: 1,
                height: rows.div_ceil(stacked),
                in_parts: false,
            };
        };
        let bytes = |[width, pass_rows]: [usize; 2]| {
            let [cell_rows, flux_rows] =
                if flat { [1, 1] } else { [pass_rows + 5, 2 * pass_rows + 1] };
            let cells = (width + 5) * cell_rows * (5 + 2 * problem.fluids.len());
            // Each of the two arrays may be padded to 16 bytes.
            (cells + width * flux_rows * flux_fields(problem)) * precision.bytes() + 32
        };
        let sizes: &[_] = match (flat, for_fxc) {
            (true, _) => &[[64, 1], [32, 1]],
            (false, false) => &[[32, 4], [16, 8], [16, 4], [8, 4], [8, 2], [4, 2]],
            (false, true) => &[[16, 8], [8, 8], [8, 4], [4, 4]],
        };
        let [width, pass_rows] =
            sizes.iter().copied().find(|&size| bytes(size) <= memory).unwrap_or([2, 2]);
        // Tall tiles read fewer rows twice, but a card needs some hundreds of them to be busy.
        let tallest = columns.div_ceil(width - 1) * rows / (pass_rows * 512);
        let passes = if for_fxc || flat { 1 } else { tallest.clamp(2, 16) };
        let extras =
            usize::from(problem.has_bodies()) + usize::from(problem.effects.act_at_faces());
        let long =
            problem.fluids.len() + usize::from(problem.scheme.two_temperatures()) + 2 * extras > 3;
        let height = pass_rows * passes - usize::from(!flat);
        Tile { shape, width, pass_rows, passes, height, in_parts: for_fxc && long }
    }

    pub fn has_one_pass(&self) -> bool {
        self.passes == 1
    }

    pub fn is_in_parts(&self) -> bool {
        self.in_parts
    }

    /// The numbers that wait between the parts of a stage on a slab of `size` cells.
    pub fn kept_faces(&self, problem: &Problem, size: [usize; 2]) -> Option<usize> {
        let threads = self.width * self.pass_rows * problem.grid.dimensions;
        self.in_parts.then(|| self.groups(size) * threads * kept_fields(problem))
    }

    /// A bound on the size of any buffer, over that of a slab's state.
    pub fn largest_buffer(&self) -> u64 {
        if self.in_parts { 16 } else { 1 }
    }

    /// The sizes that the stage kernel needs to know.
    pub fn constants(&self, problem: &Problem) -> Vec<(&'static str, usize)> {
        let flat = problem.grid.dimensions == 1;
        let own = match self.shape {
            Shape::Tiled { .. } => vec![
                ("PASS_ROWS", self.pass_rows),
                ("PASSES", self.passes),
                ("FLUX_FIELDS", flux_fields(problem)),
                ("KEPT_FIELDS", kept_fields(problem)),
            ],
            Shape::PerThread => vec![
                ("GROUP_THREADS", GROUP_THREADS),
                ("WINDOW", if flat { 6 } else { 5 * (self.width + 5) + 1 }),
                ("ROW_OF_FLUXES", if flat { 1 } else { self.width }),
            ],
        };
        [vec![("WIDTH", self.width), ("HEIGHT", self.height)], own].concat()
    }

    /// The cells along x of each tile in a row of them.
    pub fn widths(&self, columns: usize) -> Vec<usize> {
        (0..columns).step_by(self.width - 1).map(|at| (self.width - 1).min(columns - at)).collect()
    }

    /// The tiles that cover a slab of `size` cells.
    pub fn count(&self, size: [usize; 2]) -> usize {
        size[0].div_ceil(self.width - 1) * size[1].div_ceil(self.height)
    }

    /// The workgroups that sweep them.
    pub fn groups(&self, size: [usize; 2]) -> usize {
        let tiles = self.count(size);
        if self.shape == Shape::PerThread { tiles.div_ceil(GROUP_THREADS) } else { tiles }
    }
}
