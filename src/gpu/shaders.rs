//! Shader assembly: a problem's constants, then the physics, then one kernel.

use super::band::{Band, Shape};
use super::prune::prune;
use super::sizes::{metric_count, reel_dimensions};
use super::unroll::unroll;
use crate::model::effects::{Effects, Property};
use crate::model::scheme::{Limiters, Model, Space};
use crate::solver::drive::{FORESIGHT, LONGEST_STEP, TICKS};
use crate::solver::{Precision, Problem, quiet};

macro_rules! wgsl {
    ($folder:literal: $($name:literal),+) => {
        concat!($(include_str!(concat!("../../shaders/", $folder, "/", $name, ".wgsl"))),+)
    };
}

const PHYSICS: &str = concat!(
    wgsl!("physics/state": "mixture", "conserved", "phases", "relaxation", "cell"),
    wgsl!("physics/flux": "weno", "characteristic", "interpolation_limiter", "hllc", "carbuncle"),
    wgsl!("physics/flux": "thinc", "blending", "flux_limiter", "face"),
    wgsl!("physics/update": "runge_kutta", "two_temperatures"),
    wgsl!("physics/setting": "geometry", "gravity", "body", "inflow"),
    wgsl!("physics/measure": "schlieren", "tally"),
);

const SOURCES: &str =
    wgsl!("physics/source": "logarithm", "capillarity", "transport", "step_limit");

/// The threads in a workgroup of the kernels that give each cell one.
pub(super) const GROUP: usize = 64;

pub(super) struct Shaders<'a> {
    pub problem: &'a Problem,
    pub precision: Precision,
    pub shape: Shape,
}

fn list(values: &[f64]) -> String {
    values.iter().map(|value| format!("{value:e}")).collect::<Vec<_>>().join(", ")
}

fn declare((name, value): (&str, String)) -> String {
    format!("const {name} = {value};\n")
}

impl Shaders<'_> {
    /// The problem's constants, some `sizes`, the ledger, and `code`.
    fn assemble(&self, sizes: &[(&str, usize)], code: &str) -> String {
        let [frames, frame_length] = match self.problem.is_driven {
            true => reel_dimensions(self.problem, self.precision),
            false => [1; 2],
        };
        let counts = [
            ("FRAMES", frames),
            ("FRAME_LENGTH", frame_length),
            ("FORESIGHT", FORESIGHT),
            ("LONGEST_STEP", LONGEST_STEP),
            ("TICKS", TICKS as usize),
            ("METRICS", metric_count(self.problem)),
            ("FLUIDS", self.problem.fluids.len()),
            ("VARIABLES", self.problem.variables()),
            ("FOR_FXC", matches!(self.shape, Shape::Team { for_fxc: true, .. }).into()),
        ];
        let counts = [&counts, sizes].concat();
        let declared: String =
            counts.iter().map(|(name, value)| format!("const {name} = {value};\n")).collect();
        // Each copy of a climb would be the whole kernel.
        let counts: Vec<_> =
            counts.into_iter().filter(|&(name, value)| name != "CLIMBS" || value == 1).collect();
        let whole = [&self.constants(), &declared, wgsl!("kernels": "ledger"), code].concat();
        let off = self.switches().into_iter().filter(|(_, on)| !on).map(|(name, _)| name);
        prune(&unroll(&whole, &counts), &off.collect::<Vec<_>>())
    }

    fn switches(&self) -> Vec<(&'static str, bool)> {
        let problem @ Problem { scheme, grid, gravity, effects, .. } = self.problem;
        vec![
            ("SINGLE", self.precision == Precision::F32),
            ("STORES_FRACTIONS", scheme.stores_fractions()),
            ("BOUNDS_FRACTIONS", scheme.bounds_fractions()),
            ("TWO_TEMPERATURES", scheme.two_temperatures()),
            ("SHARP", scheme.sharp),
            ("AS_PUBLISHED", scheme.as_published),
            ("FOUR_EQUATION", scheme.model == Model::FourEquation),
            ("FIRST_ORDER", scheme.space == Space::FirstOrder),
            ("LIMITERS", scheme.limiters != Limiters::Off),
            ("BLENDING", scheme.blending),
            ("CARBUNCLE_FIX", scheme.carbuncle_fix),
            ("SHAPED", problem.has_metrics()),
            ("SHAPED_X", problem.is_shaped(0)),
            ("SHAPED_Y", problem.is_shaped(1)),
            ("CURVED", grid.radial().is_some()),
            ("HIDES_CELLS", grid.has_hidden_cells()),
            ("GRAVITY", problem.has_gravity()),
            ("GRAVITY_X", gravity[0] != 0.0),
            ("GRAVITY_Y", gravity[1] != 0.0),
            ("BODIES", problem.has_bodies()),
            ("RESTATES", problem.has_gravity() || problem.has_bodies()),
            ("DRIVEN", problem.is_driven),
            ("HALOS", problem.band.is_some()),
            ("CAPILLARY", effects.surface_tension.is_some()),
            ("VISCOUS", effects.viscosity.is_some()),
            ("CONDUCTS", effects.conductivity.is_some()),
            ("DIFFUSES", effects.diffuses()),
            ("ACTS_AT_FACES", effects.act_at_faces()),
            ("ASIDES", problem.has_asides()),
            ("IN_PARTS", self.band().is_in_parts()),
            ("WHOLE_STAGE", !self.band().is_in_parts()),
        ]
    }

    /// The physics that the problem needs, with the constants of its effects.
    fn physics(&self) -> String {
        let Problem { effects, grid, fluids, .. } = self.problem;
        if *effects == Effects::default() {
            return PHYSICS.into();
        }
        let each = |property: Option<Property>| {
            format!("PerFluid({})", list(&property.unwrap_or_default()[..fluids.len()]))
        };
        let mut numbers = vec![
            ("SURFACE_TENSION", effects.surface_tension.unwrap_or_default()),
            ("RINGS", grid.rings()),
            ("PER_WIDTH", grid.per_spacing()[0]),
            ("PER_HEIGHT", grid.per_spacing()[1]),
        ];
        let mut others = vec![
            ("VISCOSITY", each(effects.viscosity)),
            ("CONDUCTIVITY", each(effects.conductivity)),
        ];
        let mut code = [PHYSICS, SOURCES].concat();
        if let Some(boiling) = effects.boiling {
            numbers.extend([
                ("HEAT_OF_CONDENSING", fluids[0].q - fluids[boiling.vapour].q),
                ("BOILING_PRESSURE", boiling.pressure),
                ("BOILING_TEMPERATURE", boiling.temperature),
                ("BOILING_LATENT", boiling.latent),
                ("BOILING_CAPACITY", boiling.capacity),
                ("BOILING_POYNTING", boiling.poynting),
                ("BOILING_TRACE", boiling.trace),
            ]);
            others.push(("VAPOUR", boiling.vapour.to_string()));
            code += wgsl!("physics/source": "phase_change");
        }
        let numbers = numbers.into_iter().map(|(name, value)| (name, format!("{value:e}")));
        numbers.chain(others).map(declare).collect::<String>() + &code
    }

    fn with_physics(&self, kernel: &str) -> String {
        self.assemble(&[], &(self.physics() + kernel))
    }

    /// A kernel that has the bindings and the functions of a stage.
    fn with_stage(&self, kernel: &str) -> String {
        let mut code = self.physics();
        code += wgsl!("kernels": "slab", "base", "setting", "clock", "watch", "band");
        code += wgsl!("kernels": "stage", "stage_setting");
        if self.problem.effects.act_at_faces() {
            let binding = "OWN_BINDINGS + 1".into();
            code += &(declare(("SURFACE_BINDING", binding)) + wgsl!("kernels": "stage_source"));
        }
        self.assemble(&self.band().constants(self.problem), &(code + kernel))
    }

    /// The whole stage, or its three parts.
    pub fn stage(&self) -> Vec<String> {
        if self.shape == Shape::Solo {
            return vec![self.with_stage(wgsl!("kernels": "stage_solo"))];
        }
        let team = |part: usize, rest: &str| {
            let part = declare(("PART", part.to_string()));
            self.with_stage(&[&part, wgsl!("kernels": "ring", "stage_team"), rest].concat())
        };
        if !self.band().is_in_parts() {
            return vec![team(2, "")];
        }
        let problem = self.problem;
        let before = [problem.has_metrics(), problem.effects.surface_tension.is_some()];
        let binding = format!("OWN_BINDINGS + {}", before.iter().filter(|&&bound| bound).count());
        let parts = declare(("FACES_BINDING", binding)) + wgsl!("kernels": "stage_parts");
        (0..3).map(|part| team(part, &parts)).collect()
    }

    /// With three `ghosts` around the cells it finds the levels, and with one the curvatures.
    pub fn contour(&self, ghosts: usize) -> String {
        self.with_stage(&(declare(("AROUND", ghosts.to_string())) + wgsl!("kernels": "contour")))
    }

    pub fn boil(&self) -> String {
        self.with_physics(wgsl!("kernels": "slab", "clock", "watch", "in_place", "boil"))
    }

    pub fn roll(&self) -> String {
        let [[left, right], [bottom, top]] = quiet::restless_depths(self.problem);
        let constants = [
            ("GRID_ROWS", self.problem.portion().axis.cells.to_string()),
            ("STEP_REACH", quiet::reach(self.problem).to_string()),
            ("RESTLESS_LEFT", left.to_string()),
            ("RESTLESS_RIGHT", right.to_string()),
            ("RESTLESS_BOTTOM", bottom.to_string()),
            ("RESTLESS_TOP", top.to_string()),
        ];
        let kernel = wgsl!("kernels": "slab", "clock", "watch", "band", "roll");
        let code = constants.map(declare).concat() + &self.physics() + kernel;
        self.assemble(&self.band().constants(self.problem), &code)
    }

    pub fn survey(&self) -> String {
        self.with_physics(wgsl!("kernels": "slab", "base", "setting", "clock", "watch", "survey"))
    }

    pub fn probe(&self) -> String {
        self.with_physics(wgsl!("kernels": "slab", "base", "clock", "probe"))
    }

    pub fn drive(&self) -> String {
        self.with_physics(wgsl!("kernels": "slab", "clock", "in_place", "drive"))
    }

    pub fn tick(&self) -> String {
        self.assemble(&[], wgsl!("kernels": "clock", "tick"))
    }

    pub fn totals(&self) -> String {
        self.with_physics(wgsl!("kernels": "slab", "base", "setting", "totals"))
    }

    pub fn picture(&self) -> String {
        self.with_physics(wgsl!("kernels": "slab", "base", "setting", "clock", "picture"))
    }

    /// The kernel around a function `row` from `given` numbers to `found` ones.
    pub fn evaluate(&self, row: &str, given: usize, found: usize) -> String {
        let lengths = format!("const GIVEN = {given};\nconst FOUND = {found};\n");
        self.with_physics(&[&lengths, wgsl!("kernels": "evaluate"), row].concat())
    }

    pub fn band(&self) -> Band {
        Band::new(self.shape, self.problem, self.precision)
    }

    /// Scalars stay untyped, because naga cannot do arithmetic on typed f64 constants.
    fn constants(&self) -> String {
        let Problem { integrator, grid, .. } = self.problem;
        let mix = self.problem.mixture();
        let fluids = mix.count();
        // naga's SPIR-V tells an alias of an array from the array.
        let per_fluid = |values: &[f64]| format!("PerFluid({})", list(&values[..fluids]));
        let [stiffness, rest] = if self.precision == Precision::F32 {
            mix.split_stiffness()
        } else {
            [mix.stiffness, 0.0]
        };
        // naga's HLSL gives an alias and its array one name, so only one of them may be constructed.
        let weights = integrator.weights();
        let stage_weights = if weights.len() == fluids {
            per_fluid(weights)
        } else {
            format!("array<real, STAGES>({})", list(weights))
        };
        let constants = [
            ("DIMENSIONS", grid.dimensions.to_string()),
            ("P_INF", format!("{:e}", mix.p_inf)),
            ("STIFFNESS", format!("{stiffness:e}")),
            ("STIFFNESS_REST", format!("{rest:e}")),
            ("LEAST_ENERGY", format!("{:e}", mix.least_energy())),
            ("ENERGY_PER_PRESSURE", per_fluid(&mix.energy_per_pressure)),
            ("CV", per_fluid(&mix.cv)),
            ("CP", per_fluid(&mix.cp)),
            ("GAS_CONSTANT", per_fluid(&mix.gas_constant)),
            ("Q", per_fluid(&mix.q)),
            ("STAGES", integrator.weights().len().to_string()),
            ("STAGE_WEIGHTS", stage_weights),
        ];
        let enable = if self.precision == Precision::F64 { "enable wgpu_f64;\n" } else { "" };
        let switches = self.switches().into_iter().map(|(name, on)| (name, on.to_string()));
        let constants: String = constants.into_iter().chain(switches).map(declare).collect();
        let aliases = "alias Pair = vec2<real>;\nalias PerFluid = array<real, FLUIDS>;";
        format!("{enable}alias real = {};\n{aliases}\n{constants}", self.precision)
    }
}
