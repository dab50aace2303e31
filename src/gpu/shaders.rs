//! Shader assembly: a problem's constants, then the physics, then one kernel.

use super::clock::MAX_BATCH;
use super::unroll::unroll;
use crate::model::scheme::{Limiters, Model, Space};
use crate::solver::{Precision, Problem};

macro_rules! wgsl {
    ($folder:literal: $($name:literal),+) => {
        concat!($(include_str!(concat!("../../shaders/", $folder, "/", $name, ".wgsl"))),+)
    };
}

const PHYSICS: &str = concat!(
    wgsl!("physics/state": "mixture", "conserved", "relaxation", "cell"),
    wgsl!("physics/flux": "weno", "characteristic", "interpolation_limiter", "hllc", "carbuncle"),
    wgsl!("physics/flux": "blending", "flux_limiter", "face"),
    wgsl!("physics/update": "runge_kutta"),
    wgsl!("physics/measure": "schlieren", "tally"),
);

/// The threads in a workgroup of the marching sweep and of the picture kernel.
pub(super) const GROUP: usize = 64;
/// The cells that one thread of the marching sweep updates.
const RUN: usize = 64;

/// How a sweep's work is laid over threads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// For real GPUs, within this many bytes of workgroup memory.
    Tiled { memory: usize },
    /// For software drivers.
    Marching,
}

pub(super) struct Shaders<'a> {
    pub problem: &'a Problem,
    pub precision: Precision,
    pub shape: Shape,
}

impl Shaders<'_> {
    /// The physics functions for this problem, followed by `kernel`.
    fn with_physics(&self, kernel: &str) -> String {
        let source = [&self.constants(), PHYSICS, wgsl!("kernels": "ledger"), kernel].concat();
        let counts =
            [("FLUIDS", self.problem.fluids.len()), ("VARIABLES", self.problem.variables())];
        unroll(&source, &counts)
    }

    pub fn sweep(&self, axis: usize) -> String {
        let (constants, kernel) = match self.shape {
            Shape::Marching => (format!("const RUN = {RUN};"), wgsl!("kernels": "sweep_marching")),
            Shape::Tiled { memory } => {
                let [width, height] = self.tile(axis, memory);
                (
                    format!("const TILE_WIDTH = {width};\nconst TILE_HEIGHT = {height};"),
                    wgsl!("kernels": "sweep_tiled"),
                )
            }
        };
        let shared = wgsl!("kernels": "slab", "clock", "sweep");
        self.with_physics(&format!("const AXIS = {axis};\n{constants}\n{shared}{kernel}"))
    }

    pub fn survey(&self) -> String {
        self.with_physics(wgsl!("kernels": "slab", "survey"))
    }

    pub fn probe(&self) -> String {
        self.with_physics(wgsl!("kernels": "slab", "clock", "probe"))
    }

    pub fn tick(&self) -> String {
        self.with_physics(wgsl!("kernels": "clock", "tick"))
    }

    pub fn totals(&self) -> String {
        self.with_physics(wgsl!("kernels": "slab", "totals"))
    }

    pub fn picture(&self) -> String {
        self.with_physics(wgsl!("kernels": "slab", "clock", "picture"))
    }

    /// The kernel around a function `row` from `given` numbers to `found` ones.
    pub fn evaluate(&self, row: &str, given: usize, found: usize) -> String {
        let lengths = format!("const GIVEN = {given};\nconst FOUND = {found};\n");
        self.with_physics(&[&lengths, wgsl!("kernels": "evaluate"), row].concat())
    }

    /// The workgroups that sweep a slab of `size` cells.
    pub fn sweep_groups(&self, axis: usize, size: [usize; 2]) -> usize {
        match self.shape {
            Shape::Marching => (size[axis].div_ceil(RUN) * size[1 - axis]).div_ceil(GROUP),
            Shape::Tiled { memory } => {
                let tile = self.tile(axis, memory);
                size[axis].div_ceil(tile[axis] - 1) * size[1 - axis].div_ceil(tile[1 - axis])
            }
        }
    }

    /// The faces in a tile along x and y: 256, or fewer if their cells would not fit `memory`.
    fn tile(&self, axis: usize, memory: usize) -> [usize; 2] {
        // WGSL aligns a struct to its vec2 member.
        let cell = 2 * self.problem.fluids.len() + 6;
        let flux = self.problem.variables() + 1;
        let mut tile =
            [[64, if self.problem.grid.dimensions == 1 { 1 } else { 4 }], [16, 16]][axis];
        let bytes = |tile: [usize; 2]| {
            tile[1 - axis] * ((tile[axis] + 5) * cell + tile[axis] * flux) * self.precision.bytes()
        };
        // Each of the three arrays may be padded to 16 bytes.
        while bytes(tile) + 48 > memory {
            tile[if tile[1 - axis] > 1 { 1 - axis } else { axis }] /= 2;
        }
        tile
    }

    /// Scalars stay untyped, because naga cannot do arithmetic on typed f64 constants.
    fn constants(&self) -> String {
        let Problem { scheme, integrator, grid, .. } = self.problem;
        let mix = self.problem.mixture();
        let fluids = mix.count();
        let array = |values: &[f64]| {
            let values: Vec<_> = values.iter().map(|value| format!("{value:e}")).collect();
            format!("array<real, {}>({})", values.len(), values.join(", "))
        };
        let constants = [
            ("SINGLE", (self.precision == Precision::F32).to_string()),
            ("DIMENSIONS", grid.dimensions.to_string()),
            ("FLUIDS", fluids.to_string()),
            ("VARIABLES", self.problem.variables().to_string()),
            ("P_INF", format!("{:e}", mix.p_inf)),
            ("STIFFNESS", format!("{:e}", mix.stiffness)),
            ("LEAST_ENERGY", format!("{:e}", mix.least_energy())),
            ("ENERGY_PER_PRESSURE", array(&mix.energy_per_pressure[..fluids])),
            ("CV", array(&mix.cv[..fluids])),
            ("GAS_CONSTANT", array(&mix.gas_constant[..fluids])),
            ("Q", array(&mix.q[..fluids])),
            ("STORES_FRACTIONS", scheme.stores_fractions().to_string()),
            ("BOUNDS_FRACTIONS", scheme.bounds_fractions().to_string()),
            ("FOUR_EQUATION", (scheme.model == Model::FourEquation).to_string()),
            ("FIRST_ORDER", (scheme.space == Space::FirstOrder).to_string()),
            ("LIMITERS", (scheme.limiters != Limiters::Off).to_string()),
            ("BLENDING", scheme.blending.to_string()),
            ("CARBUNCLE_FIX", scheme.carbuncle_fix.to_string()),
            ("STAGES", integrator.weights().len().to_string()),
            ("STAGE_WEIGHTS", array(integrator.weights())),
            ("MAX_BATCH", MAX_BATCH.to_string()),
        ];
        let enable = if self.precision == Precision::F64 { "enable wgpu_f64;\n" } else { "" };
        let constants =
            constants.map(|(name, value)| format!("const {name} = {value};\n")).concat();
        format!("{enable}alias real = {};\n{constants}", self.precision)
    }
}
