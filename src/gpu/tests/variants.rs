//! Every shader variant through naga, and the host's structs against the shaders'.

use crate::case::Case;
use crate::case::shipped;
use crate::gpu::clock::{self, Clock};
use crate::gpu::device::Completion;
use crate::gpu::pipeline::COMPLETION_BINDING;
use crate::gpu::preprocess::words;
use crate::gpu::shaders::Shaders;
use crate::gpu::slab::{MIRRORED, NO_SLIP, SEGMENT, SlabUniform};
use crate::gpu::tile::{Compiler, Shape};
use crate::model::fluid::{Fluid, MAX_FLUIDS};
use crate::model::scheme::{Limiters, Model, Scheme, Space};
use crate::physics::update::runge_kutta::Integrator;
use crate::solver::field::Field;
use crate::solver::layer::{Layer, Shading};
use crate::solver::view::View;
use crate::solver::{Precision, Problem};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Module, back};
use rayon::prelude::*;
use std::collections::HashSet;
use std::mem::offset_of;
use std::sync::Mutex;

/// What WebGPU guarantees.
const LEAST_MEMORY: usize = 16 << 10;
const TILED: Shape = Shape::Tiled { memory: 32 << 10 };
const DX12: Shape = Shape::Sweeps(Compiler::Fxc);

fn problem(fluids: usize, dimensions: usize, scheme: Scheme) -> Problem {
    let mut case = Case::shipped(["sod", "bubble-collapse"][dimensions.min(2) - 1]).unwrap();
    if dimensions == 3 {
        case = case.with(&["grid.z=[0,1]", "grid.cells=[128,128,128]", "output={}", "region=[{fluid='air',density=1,pressure=1e5},{where='x<0.01',fluid='water',pressure=1e9,temperature=300}]"]).unwrap();
    }
    let gases = (1..fluids).map(|k| Fluid::gas(1.5 - 0.05 * k as f64, 1000.0));
    let integrator = [Integrator::Euler, Integrator::SspRk2, Integrator::SspRk3]
        [(fluids + 2 * dimensions + 2) % 3];
    Problem {
        fluids: [Fluid::WATER].into_iter().chain(gases).collect(),
        scheme,
        integrator,
        ..case.problem().clone()
    }
}

/// Stretched, and with conditions at its sides.
fn ducted() -> Problem {
    let settings = ["boundary={left='reservoir',right='pressure'}"];
    Case::shipped("shocked-drop").unwrap().with(&settings).unwrap().problem().clone()
}

/// With every kind of surrounding.
fn surrounded(fluids: usize, scheme: Scheme) -> Problem {
    let case = Case::from_toml(include_str!("../../../tests/suite/surroundings.toml")).unwrap();
    Problem { fluids: problem(fluids, 2, scheme).fluids, scheme, ..case.problem().clone() }
}

/// With all that real fluids have.
fn real(model: &str) -> Problem {
    let case = Case::from_toml(include_str!("../../../tests/suite/real_fluids.toml")).unwrap();
    let model = format!("scheme.model={model}");
    case.with(&[&model, "physics.tensile_strength=1e7", "fluid.water.fit=real"])
        .unwrap()
        .problem()
        .clone()
}

/// With all that 3D has.
fn everything_in_3d(model: &str) -> Problem {
    let case = Case::from_toml(include_str!("../../../tests/suite/everything_in_3d.toml")).unwrap();
    case.with(&[&format!("scheme.model={model}")]).unwrap().problem().clone()
}

fn schemes() -> Vec<Scheme> {
    let mut schemes = vec![Scheme::STANDARD];
    for model in [Model::Fractional, Model::FiveEquation, Model::TwoTemperature] {
        for (limiters, blending) in [Limiters::Lean, Limiters::Full, Limiters::Off]
            .into_iter()
            .flat_map(|l| [(l, true), (l, false)])
        {
            schemes.push(Scheme {
                model,
                space: Space::WcnsIs,
                limiters,
                blending,
                carbuncle_fix: blending,
                sharp: blending && model != Model::FiveEquation,
                as_published: !blending,
            });
        }
    }
    let first_order = |model| Scheme { model, space: Space::FirstOrder, ..Scheme::STANDARD };
    schemes.extend(
        [Model::Fractional, Model::FiveEquation, Model::FourEquation, Model::TwoTemperature]
            .map(first_order),
    );
    schemes
}

fn kernels(problem: &Problem, precision: Precision, shapes: &[Shape]) -> Vec<(String, String)> {
    let shaders = |shape| Shaders { problem, precision, shape };
    let any = shaders(TILED);
    let others = [
        ("mark_active", any.mark_active()),
        ("maxima", any.maxima()),
        ("probe", any.probe()),
        ("next_step", any.next_step()),
        ("integrals", any.integrals()),
    ];
    let is_3d = problem.grid.dimensions == 3;
    let picture = (!is_3d).then(|| ("picture", any.picture()));
    // In 3D a card sweeps too.
    let shapes = shapes.iter().map(|&shape| match shape {
        Shape::Tiled { .. } if is_3d => Shape::Sweeps(Compiler::Card),
        _ => shape,
    });
    let stages = shapes
        .flat_map(|shape| shaders(shape).stage().unwrap())
        .map(|(name, source)| (name, Ok(source)));
    let timed_boundary =
        problem.has_timed_boundary.then(|| ("timed_boundary", any.timed_boundary()));
    let curvatures = problem.effects.surface_tension.iter().flat_map(|_| [3, 1]);
    let curvatures =
        curvatures.map(|ghosts| (["", "curvature", "", "level"][ghosts], any.curvatures(ghosts)));
    let change_phase = problem.effects.change_phase().then(|| ("change_phase", any.change_phase()));
    // The longest field, on a scale that needs all three kernels.
    let layer = Layer {
        field: Field::Mach,
        view: if is_3d { View::Slice { axis: 1, cell: 0 } } else { View::Whole },
        crop: [0..1, 0..1],
        shading: Shading::Scale { range: None, log: true },
    };
    let layers = ["layer_extremes", "layer_range", "layer_bytes"].into_iter();
    let layers = layers.filter(|_| problem.grid.dimensions > 1 && problem.has_metrics());
    let through =
        [Field::Schlieren, Field::Surface].into_iter().filter(|_| is_3d && problem.has_metrics());
    let through =
        through.map(|field| Layer { field, view: View::Through { axis: 2 }, ..layer.clone() });
    let views = Vec::from_iter(through.chain(is_3d.then(|| layer.clone())));
    stages
        .chain(layers.map(|name| (name, any.layer(&layer, name))))
        .chain(views.iter().map(|layer| ("layer_view", any.layer(layer, "layer_view"))))
        .chain(others)
        .chain(picture)
        .chain(timed_boundary)
        .chain(curvatures)
        .chain(change_phase)
        .map(|(name, source)| (name.into(), source.unwrap()))
        .collect()
}

/// Validated with no optional capability but f64, and that only for f64.
fn validate(source: &str, precision: Precision) -> (Module, ModuleInfo) {
    let module = naga::front::wgsl::parse_str(source)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    let capabilities =
        if precision == Precision::F64 { Capabilities::FLOAT64 } else { Capabilities::empty() };
    let info = Validator::new(ValidationFlags::all(), capabilities).validate(&module);
    let info = info.unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    (module, info)
}

/// As wgpu translates for FXC what `Device::compile` gives it.
fn hlsl(module: &Module, info: &ModuleInfo) -> String {
    let options = back::hlsl::Options {
        shader_model: back::hlsl::ShaderModel::V5_1,
        special_constants_binding: Some(back::hlsl::BindTarget { space: 1, ..Default::default() }),
        zero_initialize_workgroup_memory: false,
        restrict_indexing: false,
        force_loop_bounding: false,
        ..Default::default()
    };
    let mut text = String::new();
    let written =
        back::hlsl::Writer::new(&mut text, &options, &Default::default()).write(module, info, None);
    assert!(written.unwrap().entry_point_names.iter().all(Result::is_ok));
    let mut seen = HashSet::new();
    for line in text.lines().filter(|line| line.ends_with(") {") && !line.starts_with(' ')) {
        assert!(seen.insert(line), "FXC refuses a second `{line}`");
    }
    text
}

/// A kernel without the constants that are mere numbers to a compiler.
fn structure(source: &str) -> String {
    let shaping =
        ["FLUIDS", "DIMENSIONS", "IS_THROUGH", "PART", "GHOST_LAYERS", "WIDTH", "PASS_ROWS"];
    let shapes_the_code = |line: &&str| match line.strip_prefix("const ") {
        Some(constant) => words(constant).any(|word| shaping.contains(&word) || word == "true"),
        None => true,
    };
    source.lines().filter(shapes_the_code).collect()
}

/// With `SHOCKDROP_HLSL` set to a folder, they are left there for FXC: those of the shipped cases,
/// and the largest, with the most fluids. Of kernels that differ only in numbers it is the longest,
/// which has the fewest zeros to fold away.
#[test]
fn the_kernels_for_dx12_translate_to_hlsl() {
    let shipped = shipped::all().map(|(name, _)| Case::shipped(name).unwrap().problem().clone());
    let published = Scheme { as_published: true, ..Scheme::TWO_TEMPERATURES };
    let in_f32 = [Scheme::STANDARD, Scheme::TWO_TEMPERATURES, published].into_iter();
    let largest = in_f32.map(|scheme| problem(MAX_FLUIDS, 2, scheme));
    let busiest = [
        surrounded(3, Scheme::TWO_TEMPERATURES),
        real("fractional"),
        real("two-temperature"),
        ducted(),
        everything_in_3d("two-temperature"),
        problem(3, 3, Scheme::TWO_TEMPERATURES),
    ];
    let mut all = Vec::new();
    for problem in &shipped.chain(largest).chain(busiest).collect::<Vec<_>>() {
        let mut own = kernels(problem, Precision::F32, &[DX12]);
        let (fluids, dimensions) = (problem.fluids.len(), problem.grid.dimensions);
        if fluids == 2 && dimensions < 3 {
            let shaders = Shaders { problem, precision: Precision::F32, shape: TILED };
            let temporal = include_str!("../../../shaders/kernels/temporal.wgsl");
            own.push(("evaluate".into(), shaders.evaluate(temporal, 33, 2).unwrap()));
        }
        let label = |(name, source)| (format!("{fluids}-fluids-{dimensions}d-{name}"), source);
        all.extend(own.into_iter().map(label));
    }
    all.sort_by_key(|(_, source)| std::cmp::Reverse(source.len()));
    let mut seen = HashSet::new();
    all.retain(|(_, source)| seen.insert(structure(source)));
    all.par_iter().enumerate().for_each(|(number, (label, source))| {
        let (module, info) = validate(source, Precision::F32);
        let text = hlsl(&module, &info);
        if let Some(folder) = std::env::var_os("SHOCKDROP_HLSL") {
            let file = format!("{number:03}-{label}.{}.hlsl", module.entry_points[0].name);
            std::fs::write(std::path::Path::new(&folder).join(file), text).unwrap();
        }
    });
}

fn check_variant(name: &str, source: &str, precision: Precision, problem: &Problem) {
    let (module, info) = validate(source, precision);
    let shared = module
        .global_variables
        .iter()
        .filter(|(_, variable)| variable.space == naga::AddressSpace::WorkGroup);
    let size = |(_, variable): (_, &naga::GlobalVariable)| {
        module.types[variable.ty].inner.size(module.to_ctx()).next_multiple_of(16)
    };
    let memory = shared.map(size).sum::<u32>() as usize;
    assert!(memory <= LEAST_MEMORY, "{name} needs {memory} bytes for {problem:?}");
    if precision == Precision::F32 {
        let written =
            back::msl::write_string(&module, &info, &Default::default(), &Default::default());
        assert!(written.unwrap().1.entry_point_names.iter().all(Result::is_ok));
        hlsl(&module, &info);
    }
}

#[test]
fn every_variant_is_valid_and_those_in_f32_translate_to_msl_and_hlsl() {
    let problems = schemes().into_iter().flat_map(|scheme| {
        let least = 1 + usize::from(scheme.sharp || scheme.two_temperatures());
        let counts = (least..=3).chain([MAX_FLUIDS]);
        let plain = counts.flat_map(move |fluids| [1, 2].map(|d| problem(fluids, d, scheme)));
        let has_3d = matches!(scheme.model, Model::Fractional | Model::TwoTemperature);
        plain.chain([surrounded(least + 1, scheme)]).chain(has_3d.then(|| problem(2, 3, scheme)))
    });
    let models = ["fractional", "two-temperature"];
    let problems = problems.chain(models.map(real)).chain(models.map(everything_in_3d));
    let problems = problems.chain([surrounded(2, Scheme::STANDARD).on_subdomain(9..20), ducted()]);
    let shapes = [Shape::Tiled { memory: LEAST_MEMORY }, Shape::Sweeps(Compiler::Software)];
    let seen = Mutex::new(HashSet::new());
    problems.collect::<Vec<_>>().par_iter().for_each(|problem| {
        let in_f32 = (!problem.scheme.needs_f64()).then_some(Precision::F32);
        for precision in in_f32.into_iter().chain([Precision::F64]) {
            for (name, source) in kernels(problem, precision, &shapes) {
                let is_new = seen.lock().unwrap().insert(source.clone());
                if is_new {
                    check_variant(&name, &source, precision, problem);
                }
            }
        }
    });
    println!("{} distinct shaders", seen.lock().unwrap().len());
}

/// With `SHOCKDROP_SPIRV` set to a folder, the kernels for real GPUs are left there for analysis.
#[test]
fn the_kernels_for_cards_translate_to_spirv() {
    let sizes = [(2, Precision::F32), (3, Precision::F32), (2, Precision::F64)];
    let schemes = [("default", Scheme::STANDARD), ("two-temperature", Scheme::TWO_TEMPERATURES)];
    let plain = sizes.into_iter().flat_map(|(fluids, precision)| {
        schemes.map(|(model, scheme)| (model, problem(fluids, 2, scheme), precision))
    });
    let shipped =
        ["shocked-drop", "wedge", "drop-in-stream", "cavitating-column", "viscous-shock-tube"]
            .map(|name| (name, Case::shipped(name).unwrap().problem().clone(), Precision::F32));
    let everything = ("surrounded", surrounded(2, Scheme::TWO_TEMPERATURES), Precision::F32);
    for (model, problem, precision) in plain.chain(shipped).chain([everything]).chain([
        ("real", real("two-temperature"), Precision::F32),
        ("real", real("fractional"), Precision::F32),
        ("3d", problem(2, 3, Scheme::STANDARD), Precision::F32),
        ("3d-two-temperature", problem(2, 3, Scheme::TWO_TEMPERATURES), Precision::F32),
        ("3d-everything", everything_in_3d("two-temperature"), Precision::F32),
    ]) {
        let (fluids, problem) =
            (problem.fluids.len(), Problem { integrator: Integrator::SspRk3, ..problem });
        for (name, source) in kernels(&problem, precision, &[TILED]) {
            let (module, info) = validate(&source, precision);
            // As `Device::compile` asks for them.
            let options = back::spv::Options {
                lang_version: (1, 3),
                force_loop_bounding: false,
                zero_initialize_workgroup_memory:
                    back::spv::ZeroInitializeWorkgroupMemoryMode::None,
                ..Default::default()
            };
            let words = back::spv::write_vec(&module, &info, &options, None).unwrap();
            assert_eq!(words[0], 0x0723_0203);
            if let Some(folder) = std::env::var_os("SHOCKDROP_SPIRV") {
                let path = std::path::Path::new(&folder)
                    .join(format!("{name}-{model}-{fluids}-fluids-{precision}.spv"));
                std::fs::write(path, bytemuck::cast_slice(&words)).unwrap();
            }
        }
    }
}

#[test]
fn the_hosts_structs_and_constants_match_the_shaders() {
    let source = Shaders {
        problem: &problem(2, 2, Scheme::STANDARD),
        precision: Precision::F64,
        shape: TILED,
    }
    .stage()
    .unwrap()
    .remove(0)
    .1;
    let (module, _) = validate(&source, Precision::F64);
    let layout = |name: &str| match &module
        .types
        .iter()
        .find(|(_, ty)| ty.name.as_deref() == Some(name))
        .unwrap()
        .1
        .inner
    {
        naga::TypeInner::Struct { members, span } => (
            members
                .iter()
                .map(|member| (member.name.as_deref().unwrap(), member.offset as usize))
                .collect::<Vec<_>>(),
            *span as usize,
        ),
        _ => unreachable!(),
    };
    macro_rules! offsets {
        ($type:ty: $($field:ident),+) => { vec![$((stringify!($field), offset_of!($type, $field))),+] };
    }
    let slab = offsets!(SlabUniform: ghosts, before, after, size, own, swept, band, pitch, stage, first_row, first_partial, zero, stage_time, slots, lines, padding);
    assert_eq!(layout("Slab"), (slab, size_of::<SlabUniform>()));
    assert_eq!(
        layout("Completion"),
        (offsets!(Completion: serial, workgroups), size_of::<Completion>())
    );
    let fields = offsets!(Clock: per_spacing, ghost_speeds, speeds, frame_time, interval, cfl, fixed_step, dt, budget, status, steps, highest, tension, resets, serial, full_steps, every_cell, computed, frame_velocity, limiter_cfl, padding);
    assert_eq!(layout("Clock"), (fields, size_of::<Clock>()));

    // A kernel keeps only the constants that it uses.
    let source = source
        + include_str!("../../../shaders/kernels/clock.wgsl")
        + include_str!("../../../shaders/kernels/slab.wgsl")
        + include_str!("../../../shaders/kernels/stage.wgsl");
    let statuses =
        [("RUNNING", clock::RUNNING), ("FAILED", clock::FAILED), ("STARTING", clock::STARTING)];
    let others = [
        format!("SEGMENT = {SEGMENT};"),
        format!("MIRRORED = {MIRRORED};"),
        format!("BLOCK = {};", clock::BLOCK),
        format!("NO_SLIP = {NO_SLIP};"),
        format!("@binding({COMPLETION_BINDING}) var<storage, read_write> completion"),
        format!("NO_CELL = {:#x}u;", clock::NO_CELL),
    ];
    for constant in
        statuses.map(|(name, value)| format!("{name} = {value:?};")).into_iter().chain(others)
    {
        assert!(source.contains(&constant), "{constant}");
    }
}
