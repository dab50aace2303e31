//! The Rust side of `twin_calls.wgsl`: the same calls, in the same order.

use crate::model::fluid::MAX_FLUIDS;
use crate::number::real::Real;
use crate::physics::flux::{
    blending, carbuncle, characteristic, dissipation, face, flux_limiter, hllc,
    interpolation_limiter, slip, thinc, weno,
};
use crate::physics::measure::{integrals, schlieren};
use crate::physics::pair::{ByPhase, Sides, Vector};
use crate::physics::state::cell::*;
use crate::physics::state::conserved::*;
use crate::physics::state::phases::{self, Phases};
use crate::physics::state::{mixture, relaxation};
use crate::physics::update::{runge_kutta, two_temperatures};
use crate::solver::Problem;

const N: usize = MAX_FLUIDS;

pub(super) struct Results {
    fluids: usize,
    values: Vec<(&'static str, f64)>,
}

impl Results {
    pub fn put<R: Into<f64> + Copy>(&mut self, name: &'static str, values: &[R]) {
        self.values.extend(values.iter().map(|&value| (name, value.into())));
    }

    pub fn conserved<R: Into<f64> + Copy, const D: usize>(
        &mut self,
        name: &'static str,
        w: &Conserved<R, N, D>,
    ) {
        self.put(
            name,
            &[&w.mass[..self.fluids], &w.fraction[..self.fluids], &w.momentum[..], &[w.energy]]
                .concat(),
        );
    }

    fn primitive<R: Into<f64> + Copy, const D: usize>(
        &mut self,
        name: &'static str,
        v: &Primitive<R, N, D>,
    ) {
        self.conserved(
            name,
            &Conserved {
                mass: v.mass,
                fraction: v.fraction,
                momentum: v.velocity,
                energy: v.pressure,
                ratio: v.pressure,
            },
        );
    }

    pub fn cell<R: Into<f64> + Copy, const D: usize>(
        &mut self,
        name: &'static str,
        c: &Cell<R, N, D>,
    ) {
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

    pub fn flux<R: Into<f64> + Copy, const D: usize>(
        &mut self,
        name: &'static str,
        flux: &Flux<R, N, D>,
    ) {
        self.conserved(name, &flux.conserved);
        self.put(name, &[flux.velocity]);
        self.phases(name, &flux.phases);
    }

    pub fn phases<R: Into<f64> + Copy>(&mut self, name: &'static str, phases: &Phases<R>) {
        self.by_phase(name, phases.volume);
        self.by_phase(name, phases.energy);
    }

    pub fn by_phase<R: Into<f64> + Copy>(&mut self, name: &'static str, pair: ByPhase<R>) {
        self.put(name, &[pair.liquid, pair.gas]);
    }

    pub fn sides<R: Into<f64> + Copy>(&mut self, name: &'static str, pair: Sides<R>) {
        self.put(name, &[pair.left, pair.right]);
    }
}

pub(super) fn sides<T>([left, right]: [T; 2]) -> Sides<T> {
    Sides { left, right }
}

/// As many of the `values` as there are axes.
pub(super) fn vector<T: Copy, const D: usize>(values: [T; 3]) -> Vector<T, D> {
    Vector(std::array::from_fn(|axis| values[axis]))
}

pub(super) fn rust_results<R: Real<Mask = bool> + Into<f64>, const D: usize>(
    problem: &Problem,
    inputs: &[f64],
    model: R,
) -> Vec<(&'static str, f64)> {
    let (mix, scheme, fluids) = (&problem.mixture(), problem.scheme, problem.fluids.len());
    let given: Vec<R> = inputs.iter().map(|&value| model.constant(value)).collect();
    let cell_at = |index: usize| {
        let at = &given[index * (2 * fluids + D + 4)..];
        let each = |first: usize| std::array::from_fn(|k| at[first + k.min(fluids - 1)]);
        let [pressure, density, sound_speed, energy] =
            std::array::from_fn(|i| at[2 * fluids + D + i]);
        Cell {
            mass: each(0),
            fraction: each(fluids),
            velocity: Vector(std::array::from_fn(|i| at[2 * fluids + i])),
            pressure,
            density,
            sound_speed,
            energy,
        }
    };
    let primitive = |c: Cell<R, N, D>| Primitive {
        mass: c.mass,
        fraction: c.fraction,
        velocity: c.velocity,
        pressure: c.pressure,
    };
    let (cells, slope, courant) =
        (std::array::from_fn(cell_at), primitive(cell_at(6)), given[given.len() - 1]);
    let (left, right) = (&cells[2], &cells[3]);
    let (w, compensation) =
        (Conserved { ratio: model.constant(1.5), ..conserved(left) }, left.energy * 4e-8);
    let beside = |places: [[usize; 2]; 2]| sides(places.map(|pair| pair.map(|i| cells[i])));
    let first = beside([[0, 4], [5, 1]]);
    let transverse = vector([first, first, beside([[1, 5], [4, 0]])]);
    let mut out = Results { fluids, values: Vec::new() };

    out.put(
        "energy_at_pressure",
        &[mixture::energy_at_pressure(mix, &left.fraction, left.pressure)],
    );
    out.put("pressure_at_energy", &[mixture::pressure_at_energy(mix, &left.fraction, left.energy)]);
    out.put("scaled_modulus", &[mixture::scaled_modulus(mix, &left.fraction, left.pressure)]);
    out.put("surplus_compensation", &[relaxation::surplus_compensation(mix, &w)]);
    out.put(
        "mean_temperature",
        &[mixture::mean_temperature(mix, &left.mass, &left.fraction, left.energy)],
    );
    out.put("internal_energy", &[internal_energy(mix, &w)]);
    let marginal = add_scaled(mix, &w, &conserved(right), model.constant(-0.7));
    out.put("admissible", &[f64::from(admissible(mix, scheme, &marginal))]);
    let state = relaxation::thermodynamics(mix, scheme, &w, compensation);
    out.put(
        "thermodynamics",
        &[&[state.pressure, state.temperature], &state.fraction[..fluids]].concat(),
    );
    out.put(
        "sound_speed_relaxed",
        &[relaxation::sound_speed_relaxed(mix, &w.mass, &state, left.density)],
    );
    out.cell("cell_from_conserved", &cell_from_conserved(mix, scheme, &w, compensation));
    out.cell("cell_from_primitive", &cell_from_primitive(mix, &primitive(*left)));
    out.flux("flux_physical", &flux_physical(mix, left));
    out.put("wave_speeds", &wave_speeds(left)[..]);
    let steps = std::array::from_fn(|i| cells[i + 1].pressure - cells[i].pressure);
    out.sides("weno_slopes", weno::weno_slopes(scheme, steps));
    for size in [1.0, 1e-16, 1e-20] {
        out.sides("wave_slopes", weno::wave_slopes(scheme, steps.map(|step| step * size)));
    }
    let slopes = characteristic::characteristic_slopes(mix, scheme, &cells);
    out.primitive("characteristic_slopes", &slopes.left);
    out.primitive("characteristic_slopes", &slopes.right);
    let unlimited = interpolation_limiter::interpolated(mix, left, &slope);
    out.primitive("interpolated", &unlimited);
    out.primitive("filled", &interpolation_limiter::filled(mix, scheme, left, &unlimited));
    out.primitive(
        "limit_interpolation",
        &interpolation_limiter::limit_interpolation(mix, scheme, left, &slope),
    );
    out.flux("flux_hllc", &hllc::flux_hllc(mix, scheme, left, right));
    out.put("one_minus_tanh", &[blending::one_minus_tanh(left.velocity[0].abs() * 1e-3)]);
    out.put("hcs_share", &[blending::hcs_share(&cells)]);
    let trial = flux_physical(mix, &cells[0]);
    out.flux(
        "flux_blended",
        &blending::flux_blended(mix, scheme, &cells, &trial, model.constant(0.75)),
    );
    out.flux("trial", &trial);
    out.flux(
        "limit_flux",
        &flux_limiter::limit_flux(
            mix,
            scheme,
            left,
            right,
            &trial,
            sides([courant, courant * 0.9]),
        ),
    );
    out.put("across_a_shock", &[f64::from(carbuncle::across_a_shock(&transverse[1]))]);
    out.put("hll_share", &[carbuncle::hll_share(&transverse[1])]);
    out.flux("flux_hll", &carbuncle::flux_hll(mix, scheme, left, right));
    let context = dissipation::FaceContext {
        aspect: vector(
            [[0.75, 0.5], [0.75, 0.5], [1.25, 1.5]]
                .map(|pair| sides(pair.map(|value| model.constant(value)))),
        ),
        spreading: sides([0.25, 0.125].map(|value| model.constant(value))),
        normal_is_radial: left.velocity[0].above(0.0),
        least_kept: problem.least_kept(),
        kept_per_mach: dissipation::kept_per_mach(left.velocity[1]),
    };
    let midpoint = face::flux_midpoint(mix, scheme, &cells, &transverse, &context);
    let flux = face::flux_from_midpoint(mix, scheme, &cells, &midpoint, Sides::splat(courant));
    out.flux("flux_from_midpoint", &flux);
    out.conserved(
        "net_inflow",
        &runge_kutta::net_inflow(
            mix,
            &runge_kutta::net_flux(mix, sides([&trial, &flux_physical(mix, right)])),
            &left.fraction,
        ),
    );
    let increment = runge_kutta::with_compensation(mix, &conserved(right), &conserved(&cells[4]));
    out.conserved("two_sum", &runge_kutta::two_sum(mix, &w, &increment).base);
    out.conserved(
        "without_compensation",
        &runge_kutta::without_compensation(mix, &w, &conserved(right)),
    );
    out.put("magnitude", &[runge_kutta::magnitude(mix, scheme, &w)]);
    let around = [[0, 1], [3, 4], [5, 2]].map(|pair| sides(pair.map(|i| cells[i].density)));
    out.put(
        "schlieren",
        &[schlieren::schlieren(left.density, vector::<_, D>(around), vector([2.0, 3.0, 1.5]))],
    );
    out.put("marked", &[schlieren::marked(left.pressure, left.mass[0], left.density)]);
    let mut terms = vec![model; integrals::integrals_length(fluids, D)];
    let [column, size] = [7.0, 0.75].map(|value| model.constant(value));
    integrals::cell_integrals(mix, scheme, &w, compensation, column, size, &mut terms);
    out.put("cell_integrals", &terms);
    super::twin_geometry::geometry_results(&mut out, problem, &cells, &transverse, courant);
    super::twin_sources::source_results(&mut out, problem, &cells, &transverse, courant);
    super::twin_sources::cohesion_results(&mut out, problem, left);
    if !scheme.two_temperatures() {
        return out.values;
    }

    out.by_phase(
        "phase_temperatures",
        phases::phase_temperatures(mix, &left.mass, &left.fraction, left.pressure),
    );
    out.phases("phase_flux_physical", &phase_flux_physical(mix, left));
    out.put("spans_two_phases", &[f64::from(thinc::spans_two_phases(mix, &cells))]);
    out.put("at_interface", &[f64::from(thinc::at_interface(mix, &cells))]);
    let contrasts =
        [thinc::contrast(mix, &cells[0], &cells[5]), thinc::contrast(mix, &cells[1], &cells[4])];
    let across = vector([contrasts, contrasts, [contrasts[1], contrasts[0]]]);
    let (volume, along) = (
        phases::phase_sums(mix, &left.fraction),
        [contrasts[1], thinc::contrast(mix, left, right)],
    );
    out.put("steepness", &[contrasts[0], thinc::steepness(volume, along, across)]);
    let acoustic = dissipation::acoustic_share(&cells, &transverse, &context);
    out.put("acoustic_share", &[acoustic]);
    let row = [&cells[1], left, right];
    out.primitive(
        "sharp_state",
        &thinc::sharp_state(mix, row, slope.velocity, across, 1.0, acoustic),
    );
    let mut states = sides([cells[1], cells[4]]);
    out.put("jump_kept", &[dissipation::jump_kept(&states, acoustic, &context)]);
    let mut slip = flux_physical(mix, &Cell { velocity: Vector::splat(model), ..*left });
    slip::add_gas_slip(
        mix,
        scheme,
        &mut slip,
        sides([left, right]),
        model.constant(0.75),
        problem.least_kept(),
    );
    out.flux("add_gas_slip", &slip);
    dissipation::reduce_jump(&mut states, model.constant(0.25));
    out.cell("reduce_jump", &states.left);
    out.cell("reduce_jump", &states.right);
    // Two Euler steps of `left`, the first with the fluxes between its neighbours.
    let [lower, upper] = [1, 2].map(|i| hllc::flux_hllc(mix, scheme, &cells[i], &cells[i + 1]));
    let net = runge_kutta::net_flux(mix, sides([&lower, &upper]));
    let inflow = two_temperatures::phase_inflow(mix, &net, left);
    out.phases("phase_inflow", &inflow);
    out.put("phase_magnitude", &[runge_kutta::phase_magnitude(&inflow)]);
    let (dt_per_dx, net) = (courant * 0.5, runge_kutta::net_inflow(mix, &net, &left.fraction));
    let before = Conserved { ratio: model.constant(0.125), ..scaled(mix, &net, dt_per_dx) };
    let start = cell_from_conserved(mix, scheme, &w, compensation);
    let now = cell_from_conserved(
        mix,
        scheme,
        &add_scaled(mix, &w, &before, model.constant(1.0)),
        compensation,
    );
    let (inflow, half) =
        (phases::add_scaled_phases(&Phases::none(model), &inflow, dt_per_dx), model.constant(0.5));
    let increment = two_temperatures::ratio_increment(
        mix,
        [&start, &now],
        w.ratio,
        [&before; 2],
        &inflow,
        half,
    );
    out.put("ratio_increment", &[increment]);
    out.put("needs_ratio", &[f64::from(two_temperatures::needs_ratio(mix, &now, &inflow))]);
    out.values
}
