//! Shader assembly: a problem's constants, then the physics, then one kernel.

use super::preprocess::{Definitions, File};
use super::reachable::keep_reachable;
use super::sizes::{frame_ring_size, metric_count};
use super::tile::{Compiler, Shape, Tile};
use crate::error::Result;
use crate::model::effects::{Cohesion, Effects, Property};
use crate::model::fluid::has_covolume;
use crate::model::scheme::{Limiters, Model, Space};
use crate::physics::state::mixture::Unloaded;
use crate::solver::boundary::{LONGEST_STEP, LOOKAHEAD, SUBDIVISIONS};
use crate::solver::field::Field;
use crate::solver::layer::{Layer, Shading};
use crate::solver::view::View;
use crate::solver::{Precision, Problem, quiet};

macro_rules! wgsl {
    ($folder:literal: $($name:literal),+) => {
        &[$(File {
            name: concat!("shaders/", $folder, "/", $name, ".wgsl"),
            text: include_str!(concat!("../../shaders/", $folder, "/", $name, ".wgsl")),
        }),+]
    };
}

const PHYSICS: &[&[File]] = &[
    wgsl!("physics": "pair", "branch"),
    wgsl!("physics/state": "mixture", "conserved", "layout", "phases", "relaxation", "cell"),
    wgsl!("physics/flux": "stencil", "weno", "characteristic", "interpolation_limiter", "hllc", "carbuncle"),
    wgsl!("physics/flux": "dissipation", "slip", "thinc", "blending", "flux_limiter", "face"),
    wgsl!("physics/update": "runge_kutta", "two_temperatures", "stage"),
    wgsl!("physics/geometry": "metric", "gravity", "body", "boundary", "side"),
    wgsl!("physics/measure": "schlieren", "integrals", "maxima"),
];

const SOURCES: &[File] = wgsl!("physics/source": "logarithm", "level", "normals", "heights", "curvature", "capillarity", "transport", "step_limit");

/// The switches that choose a kernel's sweeps.
const SWEEPS: [&str; 3] = ["SWEEPS_CELLS", "SWEEPS_FACES", "SWEEPS_UPDATE"];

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

/// As `shaders/kernels/field.wgsl` numbers a field, and its axis, fluid or phase.
fn field_number(field: Field) -> (usize, usize) {
    match field {
        Field::Density => (0, 0),
        Field::Pressure => (1, 0),
        Field::Temperature => (2, 0),
        Field::Velocity(axis) => (3, axis),
        Field::SoundSpeed => (4, 0),
        Field::SoundSpeedFrozen => (5, 0),
        Field::VolumeFraction(fluid) => (6, fluid),
        Field::PartialDensity(fluid) => (7, fluid),
        Field::PhaseTemperature(phase) => (8, phase),
        Field::Speed => (9, 0),
        Field::SoundSpeedWood => (10, 0),
        Field::Schlieren => (11, 0),
        Field::Mach => (12, 0),
        Field::Vorticity => (13, 0),
        Field::Solid => (14, 0),
        Field::VorticityAlong(axis) => (15, axis),
        Field::Surface => (16, 0),
    }
}

impl Shaders<'_> {
    /// What a `kernel` uses of the problem's constants, of more `counts`, and of the physics.
    fn assemble(&self, counts: &[(&str, usize)], kernel: &[File]) -> Result<String> {
        let [frames, frame_length] = match self.problem.has_timed_boundary {
            true => frame_ring_size(self.problem, self.precision),
            false => [1; 2],
        };
        let layout = self.problem.layout();
        let common = [
            ("FRAMES", frames),
            ("FRAME_LENGTH", frame_length),
            ("LOOKAHEAD", LOOKAHEAD),
            ("LONGEST_STEP", LONGEST_STEP),
            ("SUBDIVISIONS", SUBDIVISIONS as usize),
            ("METRICS", metric_count(self.problem)),
            ("FLUIDS", self.problem.fluids.len()),
            ("VARIABLES", layout.count()),
            ("MASS", layout.mass(0)),
            ("MOMENTUM", layout.momentum(0)),
            ("ENERGY", layout.energy()),
            ("RATIO", layout.ratio()),
            ("FRACTION", layout.fraction(0)),
            ("FOR_FXC", (self.shape == Shape::Sweeps(Compiler::Fxc)).into()),
            ("DIMENSIONS", self.problem.grid.dimensions),
            ("AXES", layout.components),
            ("QUAD_BYTES", 4 * self.precision.bytes()),
        ];
        let (counts, mut switches) = (&[&common, counts].concat(), self.switches());
        let chosen = counts.iter().filter(|(name, _)| SWEEPS.contains(name));
        switches.extend(chosen.map(|&(name, count)| (name, count > 0)));
        let switches = &switches;
        let (effects, physics) = self.physics();
        let mut source = self.constants() + &effects;
        source.extend(counts.iter().map(|(name, count)| declare((name, count.to_string()))));
        for &file in
            [wgsl!("kernels": "completion", "index"), &physics[..], kernel].into_iter().flatten()
        {
            source += &Definitions { switches, counts }.preprocess(file)?;
        }
        Ok(keep_reachable(&source))
    }

    /// What `#if` may name. Each is also a constant.
    pub fn switches(&self) -> Vec<(&'static str, bool)> {
        let problem @ Problem { scheme, grid, effects, .. } = self.problem;
        vec![
            ("SINGLE", self.precision == Precision::F32),
            ("THREE_AXES", grid.dimensions == 3),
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
            ("HAS_METRICS", problem.has_metrics()),
            ("CURVED", grid.radial().is_some()),
            ("STRETCHED", grid.is_stretched()),
            ("SPONGE_LAYER", grid.has_sponge_layer()),
            ("GRAVITY", problem.has_gravity()),
            ("BODIES", problem.has_bodies()),
            ("ADJUSTS_STENCIL", problem.has_gravity() || problem.has_bodies()),
            ("TIMED_BOUNDARY", problem.has_timed_boundary),
            ("SIDE_CONDITIONS", grid.has_side_conditions()),
            ("HALOS", problem.own_rows.is_some()),
            ("HAS_COVOLUME", has_covolume(&problem.fluids)),
            ("COHESION", effects.cohesion.is_some()),
            ("BOILS", effects.boiling.is_some()),
            ("DIFFUSE_BOILING", effects.boiling.is_some_and(|boiling| boiling.is_diffuse)),
            ("CAPILLARY", effects.surface_tension.is_some()),
            ("VISCOUS", effects.viscosity.is_some()),
            ("CONDUCTS", effects.conductivity.is_some()),
            ("DIFFUSES", effects.diffuses()),
            ("ACTS_AT_FACES", effects.act_at_faces()),
            ("NON_CONSERVATIVE", problem.has_non_conservative_terms()),
            ("TAKES_TURNS", self.shape == Shape::Sweeps(Compiler::Software)),
            ("DEFERS_RARE", self.tile().defers_rare),
        ]
    }

    /// The constants of the problem's effects, and the physics that it needs.
    fn physics(&self) -> (String, Vec<File<'static>>) {
        let Problem { effects, grid, fluids, .. } = self.problem;
        let mut files = PHYSICS.concat();
        let always = [
            ("RINGS", grid.rings()),
            ("LEAST_KEPT", self.problem.least_kept()),
            ("AXIS_WEIGHT", self.problem.stepping.axis_weight()),
        ];
        let always = always.map(|(name, value)| declare((name, format!("{value:e}")))).concat();
        if *effects == Effects::default() {
            return (always, files);
        }
        let each = |property: Option<Property>| {
            format!("PerFluid({})", list(&property.unwrap_or_default()[..fluids.len()]))
        };
        let mut numbers = vec![
            ("SURFACE_TENSION", effects.surface_tension.unwrap_or_default()),
            ("RAREFACTION_PER_DENSITY", effects.rarefaction.per_density),
            ("RAREFACTION_LENGTH", effects.rarefaction.length),
        ];
        let mut others = vec![
            ("VISCOSITY", each(effects.viscosity)),
            ("CONDUCTIVITY", each(effects.conductivity)),
        ];
        files.extend(SOURCES);
        let vapour = effects.boiling.map(|boiling| boiling.vapour);
        if let Some(gas) = vapour.or(effects.cohesion.map(|cohesion| cohesion.gas)) {
            numbers.push(("HEAT_OF_CONDENSING", fluids[0].q - fluids[gas].q));
            others.push(("RELEASED", gas.to_string()));
            files.extend(wgsl!("physics/source": "transfer"));
        }
        if let Some(cohesion) = effects.cohesion {
            numbers.extend([
                ("TENSILE_STRENGTH", cohesion.strength),
                ("LARGEST_HELD", Cohesion::LARGEST_HELD),
                ("LEAST_SPECIFIC_VOLUME", cohesion.specific_volume[0]),
                ("MOST_SPECIFIC_VOLUME", cohesion.specific_volume[1]),
                ("COHESION_PER_MASS", cohesion.per_mass),
                ("SEED", cohesion.seed),
                ("NUCLEUS", cohesion.nucleus),
            ]);
            files.extend(wgsl!("physics/state": "cohesion"));
            files.extend(wgsl!("physics/flux": "cavity"));
            files.extend(wgsl!("physics/source": "breakage"));
        }
        if let Some(boiling) = effects.boiling {
            numbers.extend([
                ("BOILING_PRESSURE", boiling.pressure),
                ("BOILING_TEMPERATURE", boiling.temperature),
                ("BOILING_LATENT", boiling.latent),
                ("BOILING_CAPACITY", boiling.capacity),
                ("BOILING_POYNTING", boiling.poynting),
                ("BOILING_TRACE", boiling.trace),
            ]);
            others.push(("NONCONDENSABLE", each(self.problem.mixture().noncondensable)));
            files.extend(wgsl!("physics/source": "phase_change"));
        }
        let numbers = numbers.into_iter().map(|(name, value)| (name, format!("{value:e}")));
        (numbers.chain(others).map(declare).chain([always]).collect(), files)
    }

    /// A kernel that has the bindings and the functions of a stage.
    fn with_stage(&self, counts: &[(&str, usize)], kernel: &[File]) -> Result<String> {
        let mut files =
            wgsl!("kernels": "slab", "base", "geometry", "clock", "activity", "tile").to_vec();
        files.extend(wgsl!("kernels": "stage", "stage_geometry"));
        if self.problem.effects.act_at_faces() {
            files.extend(wgsl!("kernels": "stage_source"));
        }
        files.extend(kernel);
        self.assemble(&[&self.tile().constants(), counts].concat(), &files)
    }

    /// The kernels of a stage in their order, each with its name.
    pub fn stage(&self) -> Result<Vec<(&'static str, String)>> {
        if let Shape::Tiled { .. } = self.shape {
            return Ok(vec![(
                "stage",
                self.with_stage(&[], wgsl!("kernels": "ring", "stage_tiled"))?,
            )]);
        }
        let mut files = wgsl!("kernels": "scratch", "scratch_face", "quads", "sweeps").to_vec();
        files.extend(wgsl!("kernels": "sweep_cells", "sweep_lines", "sweep_faces", "sweep_update"));
        let parts = if self.tile().is_in_parts { 1..=2 } else { 0..=0 };
        let mut kernels = vec![("cells", [1, 0, 0], 0), ("update", [0, 0, 1], 0)];
        kernels.splice(1..1, parts.map(|part| ("faces", [0, 1, 0], part)));
        if self.shape == Shape::Sweeps(Compiler::Software) {
            kernels = vec![("stage", [1; 3], 0)];
        }
        let source = |(name, chosen, part)| {
            let counts = Vec::from_iter(SWEEPS.into_iter().zip(chosen).chain([("PART", part)]));
            Ok((name, self.with_stage(&counts, &files)?))
        };
        kernels.into_iter().map(source).collect()
    }

    /// With three `ghosts` around the cells it finds the levels, and with one the curvatures.
    pub fn curvatures(&self, ghosts: usize) -> Result<String> {
        self.with_stage(&[("GHOST_LAYERS", ghosts)], wgsl!("kernels": "curvatures"))
    }

    pub fn change_phase(&self) -> Result<String> {
        let kernel = wgsl!("kernels": "slab", "clock", "activity", "in_place", "change_phase");
        self.assemble(&[], kernel)
    }

    pub fn mark_active(&self) -> Result<String> {
        let mut counts = self.tile().constants();
        counts.extend([
            ("GRID_ROWS", self.problem.subdomain().axis.cells),
            ("STEP_RADIUS", quiet::step_radius(self.problem)),
        ]);
        self.assemble(&counts, wgsl!("kernels": "slab", "clock", "activity", "tile", "mark_active"))
    }

    pub fn maxima(&self) -> Result<String> {
        let kernel = wgsl!("kernels": "slab", "base", "geometry", "clock", "activity", "maxima");
        self.assemble(&[], kernel)
    }

    pub fn probe(&self) -> Result<String> {
        self.assemble(&[], wgsl!("kernels": "slab", "base", "clock", "probe"))
    }

    pub fn timed_boundary(&self) -> Result<String> {
        self.assemble(&[], wgsl!("kernels": "slab", "clock", "in_place", "timed_boundary"))
    }

    pub fn next_step(&self) -> Result<String> {
        self.assemble(&[], wgsl!("kernels": "clock", "next_step"))
    }

    pub fn integrals(&self) -> Result<String> {
        self.assemble(&[], wgsl!("kernels": "slab", "base", "geometry", "integrals"))
    }

    pub fn picture(&self) -> Result<String> {
        self.assemble(
            &[],
            wgsl!("kernels": "slab", "base", "geometry", "clock", "field", "picture"),
        )
    }

    /// One of the kernels that paint a layer, by its name.
    pub fn layer(&self, layer: &Layer, kernel: &str) -> Result<String> {
        let ((field, index), is_log) =
            (field_number(layer.field), matches!(layer.shading, Shading::Scale { log: true, .. }));
        let uses_table = matches!(layer.shading, Shading::Table { .. });
        let counts = [
            ("FIELD", field),
            ("FIELD_INDEX", index),
            ("LOGARITHMIC", is_log.into()),
            ("USES_TABLE", uses_table.into()),
            ("VIEW_AXIS", layer.view.axis()),
            ("IS_THROUGH", matches!(layer.view, View::Through { .. }).into()),
        ];
        let mut files =
            wgsl!("kernels": "slab", "base", "geometry", "clock", "field", "layer").to_vec();
        let all = wgsl!("kernels": "layer_view", "layer_extremes", "layer_range", "layer_bytes");
        files.extend(all.iter().filter(|file| file.name.contains(kernel)));
        self.assemble(&counts, &files)
    }

    /// The kernel around a function `row` from `given` numbers to `found` ones.
    pub fn evaluate(&self, row: &str, given: usize, found: usize) -> Result<String> {
        let [kernel] = *wgsl!("kernels": "evaluate");
        let row = File { name: "the source of `row`", text: row };
        self.assemble(&[("GIVEN", given), ("FOUND", found)], &[kernel, row])
    }

    pub fn tile(&self) -> Tile {
        Tile::new(self.shape, self.problem, self.precision)
    }

    /// Scalars stay untyped, because naga cannot do arithmetic on typed f64 constants.
    fn constants(&self) -> String {
        let integrator = self.problem.integrator;
        let mix = self.problem.mixture();
        let fluids = mix.count();
        // naga's SPIR-V tells an alias of an array from the array.
        let per_fluid = |values: &[f64]| format!("PerFluid({})", list(&values[..fluids]));
        let Unloaded { density, energy, slope } = mix.unloaded;
        // naga's HLSL gives an alias and its array one name, so only one of them may be constructed.
        let weights = integrator.weights();
        let stage_weights = if weights.len() == fluids {
            per_fluid(weights)
        } else {
            format!("array<real, STAGES>({})", list(weights))
        };
        let (problem, depths) = (self.problem, quiet::always_active_depths(self.problem));
        let axes = 0..problem.grid.components();
        let index = |value: &dyn Fn(usize) -> usize| {
            format!(
                "Index({})",
                Vec::from_iter(axes.clone().map(|axis| value(axis).to_string())).join(", ")
            )
        };
        let heads = |end: usize| {
            let head = |axis| problem.side(axis, end, 1).map_or(0.0, |side| side.head);
            format!("Vector({})", list(&Vec::from_iter(axes.clone().map(head))))
        };
        let constants = [
            ("METRICS_ALONG", index(&|axis| problem.has_metrics_along(axis).into())),
            ("GRAVITY_ALONG", index(&|axis| (problem.gravity[axis] != 0.0).into())),
            ("ALWAYS_ACTIVE_LOW", index(&|axis| depths[axis][0])),
            ("ALWAYS_ACTIVE_HIGH", index(&|axis| depths[axis][1])),
            ("LOW_HEADS", heads(0)),
            ("HIGH_HEADS", heads(1)),
            ("P_INF", format!("{:e}", mix.p_inf)),
            ("STIFFNESS", format!("{:e}", mix.stiffness)),
            ("UNLOADED_DENSITY", format!("{density:e}")),
            ("UNLOADED_ENERGY", format!("{:e}", energy[0])),
            ("UNLOADED_ENERGY_REST", format!("{:e}", energy[1])),
            ("UNLOADED_SLOPE", format!("{:e}", slope[0])),
            ("UNLOADED_SLOPE_REST", format!("{:e}", slope[1])),
            ("GREATEST_TENSION", format!("{:e}", mix.greatest_tension())),
            ("COVOLUME", per_fluid(&mix.covolume)),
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
