//! How a stage's work is cut into tiles and laid over threads.

use crate::solver::grid::{Grid, Indices};
use crate::solver::memory::state_bytes;
use crate::solver::{Precision, Problem};

/// The cells of a tile of the sweeps: in 1D, in 2D, and on a software driver with a grid of some width, whose cache wants long rows.
const SWEPT_CELLS: [Indices; 3] = [[128, 1, 1], [32, 32, 1], [128, 32, 1]];
/// The same in 3D: on a card, where the cells around a large tile cost least, and on a software driver.
const SWEPT_CELLS_IN_3D: [Indices; 2] = [[32, 32, 16], [32, 16, 8]];
/// The threads of a workgroup on a card, in 1D and otherwise, and the cells of a tile for each of them.
const THREADS: [usize; 2] = [128, 256];
const CELLS_A_THREAD: usize = 4;
/// In 3D the scratch memory is at most this share of the state's, unless that leaves it under the second size.
const SCRATCH_IN_3D: (f64, u64) = (0.125, 16 << 20);
/// On a smaller grid one more kernel to compile and dispatch costs more than it saves.
const LEAST_CELLS_TO_DEFER: usize = 2048;
/// One dispatch covers a band of tiles. On a card that has at least this many, to keep it busy. Beyond that
/// there are `BANDS` of them, so that the scratch memory is a small share of the state's.
const LEAST_BAND: usize = 512;
const BANDS: usize = 8;
/// The cells that a software driver's workgroup takes in turn. They keep it well short of the 65,535 rounds after which
/// lavapipe silently ends all loops.
const CELLS_IN_TURN: usize = 1 << 15;
const CELLS_IN_TURN_IN_3D: usize = 1 << 13;

/// The shape of a GPU's kernels. Both give the same flow, to rounding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Kernel {
    /// One long kernel with shared memory; the default on cards. 3D always has sweeps.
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
    cells: Indices,
    row_axis: usize,
    /// The workgroups that share it.
    pub groups: usize,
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
        let ([columns, rows, _], flat) =
            (problem.subdomain().shape(), problem.grid.dimensions == 1);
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
            cells: [width - 1, pass_rows * passes - usize::from(!flat), 1],
            row_axis: 1,
            groups: 1,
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
        let (is_software, axes) = (compiler == Compiler::Software, problem.grid.components());
        let is_wide = is_software && problem.grid.axes[0].cells >= 2 * SWEPT_CELLS[2][0];
        let cells = match dimensions {
            3 => SWEPT_CELLS_IN_3D[usize::from(is_software)],
            _ => SWEPT_CELLS[(dimensions - 1) * (1 + usize::from(is_wide))],
        };
        let widened =
            |by: usize| cells[..dimensions].iter().map(|along| along + by).product::<usize>();
        let keeps_fractions = scheme.stores_fractions() || scheme.bounds_fractions();
        let cell_quads = 1 + (axes + 2 * fluids).div_ceil(4);
        let flux_quads = (axes + 2 + fluids * (1 + usize::from(keeps_fractions))).div_ceil(4);
        let face_quads = flux_quads
            + usize::from(scheme.two_temperatures())
            + usize::from(problem.has_non_conservative_terms());
        let faces = widened(1) * dimensions;
        // One vector of a software driver.
        let threads = if is_software { 8 } else { THREADS[usize::from(dimensions > 1)] };
        let groups = if is_software { 1 } else { widened(0).div_ceil(CELLS_A_THREAD * threads) };
        let extras =
            usize::from(problem.has_bodies()) + usize::from(problem.effects.act_at_faces());
        let is_long = fluids + usize::from(scheme.two_temperatures()) + 2 * extras + (axes - 2) > 3;
        Tile {
            shape: Shape::Sweeps(compiler),
            cells,
            row_axis: problem.grid.row_axis(),
            groups,
            own: vec![
                ("THREADS", threads),
                ("TILE_GROUPS", groups),
                ("CELLS", widened(6)),
                ("FACES_ACROSS", widened(1)),
                ("CELL_QUADS", cell_quads),
                ("FLUX_QUADS", flux_quads),
                ("FACE_QUADS", face_quads),
            ],
            quads: widened(6) * cell_quads + faces * face_quads,
            faces,
            // By the whole grid, so that all ranks agree.
            defers_rare: is_software
                && dimensions > 1
                && problem.grid.cells() >= LEAST_CELLS_TO_DEFER,
            is_in_parts: compiler == Compiler::Fxc && is_long,
        }
    }

    /// The tiles of a slab that are in work at once, and those that one dispatch covers, if no buffer may have more than `limit` bytes.
    pub fn band(
        &self,
        size: Indices,
        (problem, precision): (&Problem, Precision),
        mut limit: u64,
    ) -> [usize; 2] {
        let Shape::Sweeps(compiler) = self.shape else { return [usize::MAX; 2] };
        let mut in_turn = CELLS_IN_TURN;
        if problem.grid.dimensions == 3 {
            let (share, least) = SCRATCH_IN_3D;
            limit = limit.min(
                ((share * state_bytes(problem, precision) as f64) as u64).clamp(least, 16 * least),
            );
            in_turn = CELLS_IN_TURN_IN_3D;
        }
        let (count, fitting) =
            (self.count(size), limit as usize / (4 * self.quads * precision.bytes()));
        let (slots, turns) = match compiler {
            Compiler::Software => {
                let cores = std::thread::available_parallelism().map_or(1, usize::from);
                (4 * cores, in_turn / ((self.cells[0] + 1) * self.cells[1] * self.cells[2]))
            }
            _ => (count.div_ceil(BANDS).max(LEAST_BAND), 1),
        };
        let slots = slots.min(count).min(fitting).max(1);
        [slots, slots * turns]
    }

    /// The sizes of the buffers of `shaders/kernels/scratch.wgsl` for so many tiles.
    pub fn scratch_bytes(&self, slots: usize, precision: Precision) -> Vec<u64> {
        let each = [4 * self.quads * precision.bytes(), 4 * (self.faces + 1)];
        each[..self.scratch_buffers()].iter().map(|bytes| (bytes * slots) as u64).collect()
    }

    pub fn scratch_buffers(&self) -> usize {
        usize::from(self.quads > 0) + usize::from(self.defers_rare)
    }

    /// The sizes that the stage's kernels need to know.
    pub fn constants(&self) -> Vec<(&'static str, usize)> {
        let sizes = [
            ("WIDTH", self.cells[0] + 1),
            ("DEPTH", self.cells[1]),
            ("HEIGHT", self.cells[self.row_axis]),
        ];
        [&sizes, &self.own[..]].concat()
    }

    /// The cells that each tile has of a row.
    pub fn row_cells(&self, grid: &Grid) -> Vec<usize> {
        let cut =
            |all: usize, most: usize| (0..all).step_by(most).map(move |at| most.min(all - at));
        let depths = cut(grid.row_lines(), self.cells[1]);
        depths
            .flat_map(|depth| {
                cut(grid.axes[0].cells, self.cells[0]).map(move |width| width * depth)
            })
            .collect()
    }

    /// The tiles that cover a slab of `size` cells.
    pub fn count(&self, size: Indices) -> usize {
        size.iter().zip(self.cells).map(|(all, own)| all.div_ceil(own)).product()
    }
}
