//! How a stage's work is cut into tiles and laid over threads.

use crate::solver::{Precision, Problem};

/// The cells of a tile of the sweeps: in 1D, in 2D, and on a software driver with a grid of some width, whose cache wants long rows.
const SWEPT_CELLS: [[usize; 2]; 3] = [[128, 1], [32, 32], [128, 32]];
/// On a smaller grid one more kernel to compile and dispatch costs more than it saves.
const LEAST_CELLS_TO_DEFER: usize = 2048;
/// One dispatch covers a band of tiles. On a card that has at least this many, to keep it busy. Beyond that
/// there are `BANDS` of them, so that the scratch memory is a small share of the state's.
const LEAST_BAND: usize = 512;
const BANDS: usize = 8;
/// The cells that a software driver's workgroup takes in turn. They keep it well short of the 65,535 rounds after which
/// lavapipe silently ends all loops.
const CELLS_IN_TURN: usize = 1 << 15;

/// The shape of a GPU's kernels. Both give the same flow, to rounding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Kernel {
    /// One long kernel with shared memory; the default on cards.
    Tiled,
    /// Several short kernels; the default on DX12 and on software drivers.
    Sweeps,
}

/// A [`Kernel`] on some device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// One kernel, within this many bytes of shared memory.
    Tiled { memory: usize },
    /// Short kernels for the cells, the faces and the update.
    Sweeps(Compiler),
}

/// What the sweeps must suit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Compiler {
    Card,
    /// DX12's, which is very slow on long kernels.
    Fxc,
    /// That of a software driver, which runs both sides of every branch.
    Software,
}

pub(super) struct Tile {
    shape: Shape,
    /// One more than the cells along x.
    width: usize,
    height: usize,
    /// The sizes that only this shape's kernels know.
    own: Vec<(&'static str, usize)>,
    /// What a tile keeps between the sweeps: fours of numbers, and faces.
    quads: usize,
    faces: usize,
    /// Whether a first sweep over the faces leaves the rare branches to a second.
    pub defers_rare: bool,
    /// Whether the faces take two dispatches.
    pub is_in_parts: bool,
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

impl Tile {
    pub fn new(shape: Shape, problem: &Problem, precision: Precision) -> Tile {
        match shape {
            Shape::Tiled { memory } => Tile::tiled(memory, problem, precision),
            Shape::Sweeps(compiler) => Tile::swept(compiler, problem),
        }
    }

    fn tiled(memory: usize, problem: &Problem, precision: Precision) -> Tile {
        let ([columns, rows], flat) = (problem.subdomain().shape(), problem.grid.dimensions == 1);
        let bytes = |[width, pass_rows]: [usize; 2]| {
            let [cell_rows, flux_rows] =
                if flat { [1, 1] } else { [pass_rows + 5, 2 * pass_rows + 1] };
            let cells = (width + 5) * cell_rows * (5 + 2 * problem.fluids.len());
            // Each of the two arrays may be padded to 16 bytes.
            (cells + width * flux_rows * flux_fields(problem)) * precision.bytes() + 32
        };
        let sizes: &[_] = match flat {
            true => &[[64, 1], [32, 1]],
            false => &[[32, 4], [16, 8], [16, 4], [8, 4], [8, 2], [4, 2]],
        };
        let [width, pass_rows] =
            sizes.iter().copied().find(|&size| bytes(size) <= memory).unwrap_or([2, 2]);
        // Tall tiles read fewer rows twice, but a card needs some hundreds of them to be busy.
        let tallest = columns.div_ceil(width - 1) * rows / (pass_rows * 512);
        let passes = if flat { 1 } else { tallest.clamp(2, 16) };
        Tile {
            shape: Shape::Tiled { memory },
            width,
            height: pass_rows * passes - usize::from(!flat),
            own: vec![
                ("PASS_ROWS", pass_rows),
                ("PASSES", passes),
                ("FLUX_FIELDS", flux_fields(problem)),
            ],
            quads: 0,
            faces: 0,
            defers_rare: false,
            is_in_parts: false,
        }
    }

    fn swept(compiler: Compiler, problem: &Problem) -> Tile {
        let (fluids, scheme, dimensions) =
            (problem.fluids.len(), problem.scheme, problem.grid.dimensions);
        let (is_software, across) = (compiler == Compiler::Software, dimensions - 1);
        let is_wide = is_software && problem.grid.axes[0].cells >= 2 * SWEPT_CELLS[2][0];
        let [columns, height] = SWEPT_CELLS[across * (1 + usize::from(is_wide))];
        let width = columns + 1;
        let keeps_fractions = scheme.stores_fractions() || scheme.bounds_fractions();
        let (cell_quads, fluid_quads) =
            (2 + fluids / 2, (fluids * (1 + usize::from(keeps_fractions))).div_ceil(4));
        let face_quads = 1
            + fluid_quads
            + usize::from(scheme.two_temperatures())
            + usize::from(problem.has_non_conservative_terms());
        let faces = width * (height + across) * dimensions;
        let extras =
            usize::from(problem.has_bodies()) + usize::from(problem.effects.act_at_faces());
        let is_long = fluids + usize::from(scheme.two_temperatures()) + 2 * extras > 3;
        Tile {
            shape: Shape::Sweeps(compiler),
            width,
            height,
            own: vec![
                // One vector of a software driver.
                ("THREADS", if is_software { 8 } else { 128 * dimensions }),
                ("CELL_QUADS", cell_quads),
                ("FLUID_QUADS", fluid_quads),
                ("FACE_QUADS", face_quads),
            ],
            quads: (width + 5) * (height + 6 * across) * cell_quads + faces * face_quads,
            faces,
            // By the whole grid, so that all ranks agree.
            defers_rare: is_software
                && dimensions == 2
                && problem.grid.cells() >= LEAST_CELLS_TO_DEFER,
            is_in_parts: compiler == Compiler::Fxc && is_long,
        }
    }

    /// The workgroups of one dispatch on a slab, and the tiles that they cover, if no buffer may have more than `limit` bytes.
    pub fn band(&self, size: [usize; 2], precision: Precision, limit: u64) -> [usize; 2] {
        let Shape::Sweeps(compiler) = self.shape else { return [usize::MAX; 2] };
        let (count, fitting) =
            (self.count(size), limit as usize / (4 * self.quads * precision.bytes()));
        let (slots, turns) = match compiler {
            Compiler::Software => {
                let cores = std::thread::available_parallelism().map_or(1, usize::from);
                (4 * cores, CELLS_IN_TURN / (self.width * self.height))
            }
            _ => (count.div_ceil(BANDS).max(LEAST_BAND), 1),
        };
        let slots = slots.min(count).min(fitting).max(1);
        [slots, slots * turns]
    }

    /// The sizes of the buffers of `shaders/kernels/scratch.wgsl` for so many workgroups.
    pub fn scratch_bytes(&self, slots: usize, precision: Precision) -> Vec<u64> {
        let each = [4 * self.quads * precision.bytes(), 4 * (self.faces + 1)];
        each[..self.scratch_buffers()].iter().map(|bytes| (bytes * slots) as u64).collect()
    }

    pub fn scratch_buffers(&self) -> usize {
        usize::from(self.quads > 0) + usize::from(self.defers_rare)
    }

    /// The sizes that the stage's kernels need to know.
    pub fn constants(&self) -> Vec<(&'static str, usize)> {
        [&[("WIDTH", self.width), ("HEIGHT", self.height)], &self.own[..]].concat()
    }

    /// The cells along x of each tile in a row of them.
    pub fn widths(&self, columns: usize) -> Vec<usize> {
        (0..columns).step_by(self.width - 1).map(|at| (self.width - 1).min(columns - at)).collect()
    }

    /// The tiles that cover a slab of `size` cells.
    pub fn count(&self, size: [usize; 2]) -> usize {
        size[0].div_ceil(self.width - 1) * size[1].div_ceil(self.height)
    }
}
