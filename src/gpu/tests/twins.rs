//! Each WGSL physics function against its Rust twin, on seeded random states.
//!
//! Both sides read the same inputs and list their results in the same order. Near a cancellation
//! or a switch, rounding alone moves a result far, so each is allowed what the Rust twin's own
//! result moves when its inputs change by a few rounding errors.

use super::{adapter, precisions};
use crate::case::Case;
use crate::gpu::evaluate;
use crate::model::fluid::{Equilibrium, Fluid, MAX_FLUIDS};
use crate::model::scheme::{Limiters, Model, Scheme, Space};
use crate::number::real::Real;
use crate::number::single::Single;
use crate::physics::flux::{
    blending, carbuncle, characteristic, face, flux_limiter, hllc, interpolation_limiter, weno,
};
use crate::physics::measure::tally::tally_length;
use crate::physics::measure::{schlieren, tally};
use crate::physics::state::cell::*;
use crate::physics::state::conserved::*;
use crate::physics::state::{mixture, relaxation};
use crate::physics::update::runge_kutta;
use crate::solver::{Precision, Problem};
use fastrand::Rng;

const SAMPLES: usize = 400;
const N: usize = MAX_FLUIDS;

/// Six cells, a slope, and λ. Some stencils are nearly smooth, others have violent jumps.
fn random_inputs(problem: &Problem, random: &mut Rng) -> Vec<f64> {
    let (mix, fluids) = (problem.mixture(), problem.fluids.len());
    let roughness = 10f64.powf(-3.0 * random.f64());
    let shared: Vec<_> = (0..fluids + 4).map(|_| random.f64()).collect();
    let (mut inputs, mut fastest) = (Vec::new(), 0.0);
    for index in 0..7 {
        let unit: Vec<_> =
            shared.iter().map(|shared| shared + roughness * (random.f64() - shared)).collect();
        let weights: Vec<_> =
            unit[4..].iter().map(|unit| 10f64.powf(-11.0 * unit * unit)).collect();
        let state = Equilibrium {
            fraction: std::array::from_fn(|k| {
                weights.get(k).map_or(0.0, |weight| weight / weights.iter().sum::<f64>())
            }),
            pressure: 10f64.powf(5.0 + 5.0 * unit[0]),
            temperature: 10f64.powf(2.0 + 2.0 * unit[1]),
            velocity: [unit[2], unit[3]].map(|unit| 4000.0 * (unit - 0.5)),
        };
        let cell = cell_from_conserved(
            &mix,
            problem.scheme,
            &Point::from_equilibrium(&problem.fluids, &state),
        );
        fastest = wave_speeds(&cell)[0].max(fastest);
        let values = [
            &cell.mass[..fluids],
            &cell.fraction[..fluids],
            &cell.velocity,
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

struct Results {
    fluids: usize,
    values: Vec<(&'static str, f64)>,
}

impl Results {
    fn put<R: Into<f64> + Copy>(&mut self, name: &'static str, values: &[R]) {
        self.values.extend(values.iter().map(|&value| (name, value.into())));
    }

    fn conserved<R: Into<f64> + Copy>(&mut self, name: &'static str, w: &Conserved<R, N>) {
        self.put(
            name,
            &[&w.mass[..self.fluids], &w.fraction[..self.fluids], &w.momentum, &[w.energy]]
                .concat(),
        );
    }

    fn primitive<R: Into<f64> + Copy>(&mut self, name: &'static str, v: &Primitive<R, N>) {
        self.conserved(
            name,
            &Conserved {
                mass: v.mass,
                fraction: v.fraction,
                momentum: v.velocity,
                energy: v.pressure,
            },
        );
    }

    fn cell<R: Into<f64> + Copy>(&mut self, name: &'static str, c: &Cell<R, N>) {
        self.primitive(
            name,
            &Primitive {
                mass: c.mass,
                fraction: c.fraction,
                velocity: c.velocity,
                pressure: c.pressure,
            },
        );
        self.put(name, &[c.density, c.sound_speed, c.energy]);
    }

    fn flux<R: Into<f64> + Copy>(&mut self, name: &'static str, flux: &Flux<R, N>) {
        self.conserved(name, &flux.carried);
        self.put(name, &[flux.velocity]);
    }
}

/// The Rust side of `twins.wgsl`.
fn rust_results<R: Real<Mask = bool> + Into<f64>>(
    problem: &Problem,
    inputs: &[f64],
    model: R,
) -> Vec<(&'static str, f64)> {
    let (mix, scheme, fluids) = (&problem.mixture(), problem.scheme, problem.fluids.len());
    let given: Vec<R> = inputs.iter().map(|&value| model.constant(value)).collect();
    let cell_at = |index: usize| {
        let at = &given[index * (2 * fluids + 6)..];
        let each = |first: usize| std::array::from_fn(|k| at[first + k.min(fluids - 1)]);
        let [u, v, pressure, density, sound_speed, energy] =
            std::array::from_fn(|i| at[2 * fluids + i]);
        Cell {
            mass: each(0),
            fraction: each(fluids),
            velocity: [u, v],
            pressure,
            density,
            sound_speed,
            energy,
        }
    };
    let primitive = |c: Cell<R, N>| Primitive {
        mass: c.mass,
        fraction: c.fraction,
        velocity: c.velocity,
        pressure: c.pressure,
    };
    let (cells, slope, courant) =
        (std::array::from_fn(cell_at), primitive(cell_at(6)), given[given.len() - 1]);
    let (left, right, w) = (&cells[2], &cells[3], conserved(&cells[2]));
    let mut out = Results { fluids, values: Vec::new() };

    out.put(
        "energy_at_pressure",
        &[mixture::energy_at_pressure(mix, &left.fraction, left.pressure)],
    );
    out.put("pressure_at_energy", &[mixture::pressure_at_energy(mix, &left.fraction, left.energy)]);
    out.put(
        "bulk_modulus_frozen",
        &[mixture::bulk_modulus_frozen(mix, &left.fraction, left.pressure)],
    );
    out.put(
        "mean_temperature",
        &[mixture::mean_temperature(mix, &left.mass, &left.fraction, left.energy)],
    );
    out.put("internal_energy", &[internal_energy(mix, &w)]);
    let doubtful = runge_kutta::add_scaled(mix, &w, &conserved(right), model.constant(-0.7));
    out.put("admissible", &[f64::from(admissible(mix, scheme, &doubtful))]);
    let state = relaxation::thermodynamics(mix, scheme, &w);
    out.put(
        "thermodynamics",
        &[&[state.pressure, state.temperature], &state.fraction[..fluids]].concat(),
    );
    out.put(
        "sound_speed_relaxed",
        &[relaxation::sound_speed_relaxed(mix, &w.mass, &state, left.density)],
    );
    out.cell("cell_from_conserved", &cell_from_conserved(mix, scheme, &w));
    out.cell("cell_from_primitive", &cell_from_primitive(mix, &primitive(*left)));
    out.flux("flux_physical", &flux_physical(mix, left));
    out.put("wave_speeds", &wave_speeds(left));
    out.put(
        "weno_slopes",
        &weno::weno_slopes(std::array::from_fn(|i| cells[i + 1].pressure - cells[i].pressure)),
    );
    characteristic::characteristic_slopes(mix, &cells)
        .iter()
        .for_each(|slope| out.primitive("characteristic_slopes", slope));
    out.primitive("interpolated", &interpolation_limiter::interpolated(mix, left, &slope));
    out.primitive(
        "limit_interpolation",
        &interpolation_limiter::limit_interpolation(mix, left, &slope),
    );
    out.flux("flux_hllc", &hllc::flux_hllc(mix, left, right));
    out.put("one_minus_tanh", &[blending::one_minus_tanh(left.velocity[0].abs() * 1e-3)]);
    out.put("hcs_share", &[blending::hcs_share(&cells)]);
    let bold = flux_physical(mix, &cells[0]);
    out.flux("flux_blended", &blending::flux_blended(mix, &cells, &bold, model.constant(0.75)));
    out.flux("bold", &bold);
    out.flux("limit_flux", &flux_limiter::limit_flux(mix, scheme, left, right, &bold, courant));
    out.put("hll_share", &[carbuncle::hll_share(left, right)]);
    out.flux("flux_hll", &carbuncle::flux_hll(mix, left, right));
    out.flux("face_flux", &face::face_flux(mix, scheme, &cells, model.constant(0.25), courant));
    out.conserved(
        "net_inflow",
        &runge_kutta::net_inflow(mix, &bold, &flux_physical(mix, right), &left.fraction),
    );
    out.conserved(
        "stage_state",
        &runge_kutta::stage_state(mix, &w, &conserved(right), &conserved(&cells[4])),
    );
    out.put(
        "schlieren",
        &[schlieren::schlieren(
            left.density,
            [cells[0].density, cells[1].density],
            [right.density, cells[4].density],
            [2.0, 3.0],
        )],
    );
    out.put("marked", &[schlieren::marked(left.pressure, left.mass[0], left.density)]);
    let mut terms = vec![model; tally_length(fluids)];
    tally::tally_cell(mix, scheme, &w, model.constant(7.0), &mut terms);
    out.put("tally_cell", &terms);
    out.values
}

fn compare(problem: &Problem, precision: Precision) {
    let mut random = Rng::with_seed(problem.fluids.len() as u64);
    let twin = |inputs: &[f64]| match precision {
        Precision::F32 => rust_results(problem, inputs, Single(0.0)),
        Precision::F64 => rust_results(problem, inputs, 0.0),
    };
    let rounding = if precision == Precision::F32 { f32::EPSILON.into() } else { f64::EPSILON };
    let inputs: Vec<_> = (0..SAMPLES).map(|_| random_inputs(problem, &mut random)).collect();
    let found = evaluate(
        &adapter(),
        problem,
        precision,
        include_str!("twins.wgsl"),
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
        limited[0] += usize::from(of("interpolated") != of("limit_interpolation"));
        limited[1] += usize::from(of("bold") != of("limit_flux"));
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
fn the_other_models() {
    let four_equation =
        Scheme { model: Model::FourEquation, space: Space::FirstOrder, ..Scheme::STANDARD };
    compare(&problem(&[Fluid::AIR, Fluid::SF6], four_equation), Precision::F32);
    if precisions().contains(&Precision::F64) {
        let five_equation = Scheme {
            model: Model::FiveEquation,
            limiters: Limiters::Full,
            blending: false,
            carbuncle_fix: true,
            ..Scheme::STANDARD
        };
        compare(&problem(&[Fluid::WATER, Fluid::AIR, Fluid::SF6], five_equation), Precision::F64);
    }
}

#[test]
fn the_shader_compiler_keeps_rounding_errors() {
    let source = "fn row(g: Given) -> Found {
        let base = Conserved(PerFluid(g[0]), Pair(g[0]), g[0], PerFluid());
        let error = rounding_error(base, Conserved(), Conserved(PerFluid(g[1]), Pair(g[1]), g[1], PerFluid()), zero());
        return Found(error.mass[0], error.momentum.x, error.momentum.y, error.energy, add_compensated(Pair(g[0], 0.0), g[1], zero()).y);
    }";
    // 1 + (2⁻²³ + 2⁻³⁰) rounds to 1 + 2⁻²³ in f32.
    let lost = 0.5f64.powi(30);
    let found = evaluate(
        &adapter(),
        &problem(&[Fluid::AIR], Scheme::STANDARD),
        Precision::F32,
        source,
        &[vec![1.0, 129.0 * lost]],
        5,
    );
    assert_eq!(found.unwrap(), [[lost; 5]]);
}
