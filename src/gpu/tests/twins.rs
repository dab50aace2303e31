//! Each WGSL physics function against its Rust twin, on seeded random states.
//!
//! Both sides read the same inputs and list their results in the same order. Near a cancellation
//! or a switch, rounding alone moves a result far, so each is allowed what the Rust twin's own
//! result moves when its inputs change by a few rounding errors.

use super::twin_calls::rust_results;
use super::{adapter, precisions};
use crate::case::Case;
use crate::gpu::evaluate;
use crate::model::fluid::{Equilibrium, Fluid};
use crate::model::scheme::{Limiters, Model, Scheme, Space};
use crate::number::single::Single;
use crate::physics::state::cell::{cell_from_conserved, wave_speeds};
use crate::physics::state::conserved::Point;
use crate::solver::{Precision, Problem};
use fastrand::Rng;

const SAMPLES: usize = 400;

/// Six cells, a slope, and λ. Some stencils are nearly smooth, others have violent jumps.
fn random_inputs(problem: &Problem, random: &mut Rng) -> Vec<f64> {
    let (mix, fluids) = (problem.mixture(), problem.fluids.len());
    let components = problem.grid.components();
    let roughness = 10f64.powf(-3.0 * random.f64());
    let shared: Vec<_> = (0..fluids + components + 2).map(|_| random.f64()).collect();
    let (mut inputs, mut fastest) = (Vec::new(), 0.0);
    for index in 0..7 {
        let unit: Vec<_> =
            shared.iter().map(|shared| shared + roughness * (random.f64() - shared)).collect();
        let weights: Vec<_> =
            unit[components + 2..].iter().map(|unit| 10f64.powf(-11.0 * unit * unit)).collect();
        let state = Equilibrium {
            fraction: std::array::from_fn(|k| {
                weights.get(k).map_or(0.0, |weight| weight / weights.iter().sum::<f64>())
            }),
            pressure: 10f64.powf(5.0 + 5.0 * unit[0]),
            temperature: 10f64.powf(2.0 + 2.0 * unit[1]),
            ratio: if problem.scheme.two_temperatures() { 10f64.powf(unit[2] - 0.3) } else { 1.0 },
            velocity: [2, 3, 4]
                .map(|i| if i - 2 < components { 4000.0 * (unit[i] - 0.5) } else { 0.0 }),
        };
        let cell = cell_from_conserved(
            &mix,
            problem.scheme,
            &Point::from_equilibrium(&problem.fluids, &state),
            0.0,
        );
        fastest = wave_speeds(&cell)[0].max(fastest);
        let values = [
            &cell.mass[..fluids],
            &cell.fraction[..fluids],
            &cell.velocity[..components],
            &[cell.pressure, cell.density, cell.sound_speed, cell.energy],
        ]
        .concat();
        // The seventh becomes a slope, often steep enough to need limiting.
        let scale =
            |value: f64| if index == 6 { value * 6.0 * (random.f64() - 0.6) } else { value };
        inputs.extend(values.into_iter().map(scale));
    }
    inputs.push(0.5 / fastest);
    inputs
}

fn compare(problem: &Problem, precision: Precision) {
    let mut random = Rng::with_seed(problem.fluids.len() as u64);
    let twin = |inputs: &[f64]| match (precision, problem.grid.components()) {
        (Precision::F32, 2) => rust_results::<_, 2>(problem, inputs, Single(0.0)),
        (Precision::F32, _) => rust_results::<_, 3>(problem, inputs, Single(0.0)),
        (Precision::F64, 2) => rust_results::<_, 2>(problem, inputs, 0.0),
        (Precision::F64, _) => rust_results::<_, 3>(problem, inputs, 0.0),
    };
    let rounding = if precision == Precision::F32 { f32::EPSILON.into() } else { f64::EPSILON };
    let inputs: Vec<_> = (0..SAMPLES).map(|_| random_inputs(problem, &mut random)).collect();
    let sources = problem.effects.boiling.map_or("", |_| include_str!("twin_sources.wgsl"));
    let found = evaluate(
        &adapter(),
        problem,
        precision,
        &[include_str!("twin_calls.wgsl"), include_str!("twin_geometry.wgsl"), sources].concat(),
        &inputs,
        twin(&inputs[0]).len(),
    )
    .unwrap();

    let (mut allowances, mut limited) = (Vec::new(), [0, 0]);
    for (sample, (inputs, found)) in inputs.iter().zip(found).enumerate() {
        let expected = twin(inputs);
        let jitter = |_| {
            twin(
                &inputs
                    .iter()
                    .map(|value| value * (1.0 + 4.0 * rounding * (random.f64() - 0.5)))
                    .collect::<Vec<_>>(),
            )
        };
        let jittered: Vec<_> = (0..24).map(jitter).collect();
        for (index, (&(name, expected), found)) in expected.iter().zip(found).enumerate() {
            let spread = jittered
                .iter()
                .map(|results| (results[index].1 - expected).abs())
                .fold(0.0, f64::max);
            // Sixteen factors of an exponential each add a rounding error of their own.
            let own = if ["one_minus_tanh", "hcs_share"].contains(&name) { 64.0 } else { 8.0 };
            let allowed = 8.0 * spread + own * rounding * expected.abs() + 1e-30;
            assert!(
                (found - expected).abs() <= allowed,
                "{name} [{index}], sample {sample}, {precision}: {found:e} is not {expected:e} ± {allowed:e}"
            );
            allowances.push(allowed / expected.abs().max(1e-20));
        }
        let of = |wanted: &str| {
            expected
                .iter()
                .filter(|(name, _)| *name == wanted)
                .map(|result| result.1)
                .collect::<Vec<_>>()
        };
        limited[0] += usize::from(of("filled") != of("limit_interpolation"));
        limited[1] += usize::from(of("trial") != of("limit_flux"));
    }
    allowances.sort_by(f64::total_cmp);
    assert!(
        allowances[allowances.len() / 2] < 200.0 * rounding,
        "the comparison is too loose to mean much"
    );
    assert!(
        limited.iter().all(|count| (10..SAMPLES - 10).contains(count)),
        "the limiters acted {limited:?} times"
    );
}

fn problem(fluids: &[Fluid], scheme: Scheme) -> Problem {
    Problem {
        fluids: fluids.to_vec(),
        scheme,
        ..Case::shipped("bubble-collapse").unwrap().problem().clone()
    }
}

#[test]
fn the_standard_scheme_with_one_two_and_four_fluids() {
    let four = [Fluid::WATER, Fluid::AIR, Fluid::HELIUM, Fluid::SF6];
    for fluids in [&four[..1], &four[..2], &four] {
        precisions()
            .into_iter()
            .for_each(|precision| compare(&problem(fluids, Scheme::STANDARD), precision));
    }
}

#[test]
fn two_temperatures_with_two_and_three_fluids() {
    let three = [Fluid::WATER, Fluid::AIR, Fluid::SF6];
    for (fluids, precision) in [&three[..2], &three]
        .into_iter()
        .flat_map(|f| precisions().into_iter().map(move |p| (f, p)))
    {
        compare(&problem(fluids, Scheme::TWO_TEMPERATURES), precision);
    }
}

#[test]
fn real_fluids() {
    let case = Case::from_toml(include_str!("../../../tests/suite/real_fluids.toml")).unwrap();
    let problem = Problem { gravity: [0.0, 9.81, 0.0], ..case.problem().clone() };
    precisions().into_iter().for_each(|precision| compare(&problem, precision));
}

#[test]
fn covolumes_and_cohesion() {
    let case = Case::from_toml(include_str!("../../../tests/suite/real_fluids.toml")).unwrap();
    let real =
        ["fluid.water={fit='real'}", "fluid.air.covolume=1e-3", "physics.tensile_strength=2e7"];
    let case = case.with(&[&real[..], &["scheme.model=two-temperature"]].concat()).unwrap();
    let mut both = Problem { gravity: [0.0, 9.81, 0.0], ..case.problem().clone() };
    both.effects.boiling.as_mut().unwrap().is_diffuse = true;
    for problem in [both, problem(&[Fluid::REAL_WATER], Scheme::STANDARD)] {
        precisions().into_iter().for_each(|precision| compare(&problem, precision));
    }
}

#[test]
fn three_axes() {
    let case = Case::from_toml(include_str!("../../../tests/suite/everything_in_3d.toml")).unwrap();
    let problem = case.with(&["scheme.model=two-temperature"]).unwrap().problem().clone();
    precisions().into_iter().for_each(|precision| compare(&problem, precision));
}

#[test]
fn the_other_models() {
    let published = Scheme { as_published: true, ..Scheme::STANDARD };
    compare(&problem(&[Fluid::WATER, Fluid::AIR], published), Precision::F32);
    let four_equation =
        Scheme { model: Model::FourEquation, space: Space::FirstOrder, ..Scheme::STANDARD };
    compare(&problem(&[Fluid::AIR, Fluid::SF6], four_equation), Precision::F32);
    if precisions().contains(&Precision::F64) {
        let five_equation = Scheme {
            model: Model::FiveEquation,
            limiters: Limiters::Full,
            blending: false,
            as_published: true,
            ..Scheme::STANDARD
        };
        compare(&problem(&[Fluid::WATER, Fluid::AIR, Fluid::SF6], five_equation), Precision::F64);
    }
}

#[test]
fn the_shader_compiler_keeps_rounding_errors() {
    let source = "fn row(g: Given) -> Found {
        let base = Conserved(PerFluid(g[0]), Vector(g[0]), g[0], PerFluid(), g[0]);
        let error = two_sum(base, Conserved(PerFluid(g[1]), Vector(g[1]), g[1], PerFluid(), g[1])).compensation;
        return Found(error.mass[0], error.momentum.x, error.momentum.y, error.energy, error.ratio, add_compensated(Pair(g[0], 0.0), g[1]).y);
    }";
    // 1 + (2⁻²³ + 2⁻³⁰) rounds to 1 + 2⁻²³ in f32.
    let lost = 0.5f64.powi(30);
    let found = evaluate(
        &adapter(),
        &problem(&[Fluid::AIR], Scheme::STANDARD),
        Precision::F32,
        source,
        &[vec![1.0, 129.0 * lost]],
        6,
    );
    assert_eq!(found.unwrap(), [[lost; 6]]);
}

/// The guards must fall back as their twins do, for which every comparison with NaN is false.
#[test]
fn the_guards_fall_back_on_nan() {
    let source = "fn row(g: Given) -> Found {
        let state = Primitive(PerFluid(500.0, 0.5), PerFluid(0.5, 0.5), Vector(0.0), g[0]);
        let cell = cell_from_primitive(state);
        let limited = limit_interpolation(cell, Primitive(PerFluid(), PerFluid(), Vector(0.0), g[1]));
        let liquid = warming_at_one_pressure(cell, Phases(ByPhase(0.0), ByPhase(g[1], 0.0)), PerFluid());
        let gas = warming_at_one_pressure(cell, Phases(ByPhase(0.0, g[1] * 1e-9), ByPhase(0.0)), PerFluid());
        return Found(limited.pressure, real(liquid.valid), real(gas.valid));
    }";
    let (problem, inputs) = (
        problem(&[Fluid::WATER, Fluid::AIR], Scheme::TWO_TEMPERATURES),
        [vec![1e5, 2.0], vec![1e5, f64::NAN]],
    );
    for precision in precisions() {
        let found = evaluate(&adapter(), &problem, precision, source, &inputs, 3).unwrap();
        assert_eq!(found, [[1e5 + 1.0, 1.0, 1.0], [1e5, 0.0, 0.0]], "{precision}");
    }
}
