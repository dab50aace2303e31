//! The Rust side of `twin_calls.wgsl`: the same calls, in the same order.

use crate::model::fluid::MAX_FLUIDS;
use crate::number::real::Real;
use crate::physics::flux::{
    blending, carbuncle, characteristic, face, flux_limiter, hllc, interpolation_limiter, thinc,
    weno,
};
use crate::physics::measure::tally::tally_length;
use crate::physics::measure::{schlieren, tally};
use crate::physics::setting::{body, geometry, gravity, inflow};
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
                ratio: v.pressure,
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
        self.phases(name, &flux.phases);
    }

    fn phases<R: Into<f64> + Copy>(&mut self, name: &'static str, phases: &Phases<R>) {
        self.put(name, &[phases.volume, phases.energy].concat());
    }
}

fn setting_results<R: Real<Mask = bool> + Into<f64>>(
    out: &mut Results,
    problem: &Problem,
    cells: &characteristic::Stencil<R, N>,
    flanks: &face::Flanks<R, N>,
    courant: R,
) {
    let (mix, [_, _, left, right, ..]) = (&problem.mixture(), cells);
    let number = |value: f64| courant.constant(value);
    let [area, flare, drop, volume, bend] = [1.25, 0.5, 300.0, 1.0, 2.0].map(number);
    let (metric, open) =
        (geometry::Metric { area, flare, drop, volume, bend }, [0.25, 0.75].map(number));
    let faces = [&flux_physical(mix, left), &flux_physical(mix, right)];
    out.flux("net_flux_shaped", &geometry::net_flux_shaped(mix, faces, left.pressure, &metric, 1));
    let thin = Cell { pressure: left.pressure * 1e-4, ..*left };
    out.put("side_pressure", &[geometry::side_pressure(&thin, 1)]);
    out.put("radial_speed", &[geometry::radial_speed(mix, left, &metric, 1)]);
    out.put("radial_courant", &[geometry::radial_courant(mix, left, &metric, courant * 0.25)]);
    let drops = [-50.0, 0.0, 100.0, 200.0, 300.0, 400.0].map(number);
    out.put("weightless", &gravity::weightless(mix, cells, drops).map(|cell| cell.pressure));
    out.put("weight_and_work", &gravity::weight_and_work(mix, faces, left.density, &metric));
    out.put("narrowed", &body::narrowed(&metric, open).fields()[..4]);
    out.put(
        "wall",
        &[body::wall_area(&metric, open), body::wall_excess(left, [-0.5, 0.25].map(number))],
    );
    // The velocities along the face pick the kinds.
    let kinds = cells.map(|cell| match cell.velocity[1].into() {
        ..-500.0 => number(body::SOLID),
        ..500.0 => number(body::WHOLE),
        _ => number(body::CUT),
    });
    body::mirrored(mix, cells, kinds, problem.effects.viscosity.is_some())
        .iter()
        .for_each(|cell| out.cell("mirrored", cell));
    let across = [[kinds[0], kinds[4]], [kinds[5], kinds[1]]];
    let seen = body::mirrored_flanks(mix, [left, right], [kinds[2], kinds[3]], flanks, across);
    seen.as_flattened().iter().for_each(|cell| out.put("mirrored_flanks", &[cell.pressure]));
    let frames = cells.map(|cell| Conserved { ratio: number(1.0), ..conserved(&cell) });
    let steps = [1, 2, 3].map(|i| add_scaled(mix, &frames[i], &frames[i - 1], number(-1.0)));
    out.conserved(
        "since_frame",
        &inflow::since_frame(mix, problem.scheme, &frames[1], &steps, number(0.375)),
    );
}

pub(super) fn rust_results<R: Real<Mask = bool> + Into<f64>>(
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
    let (left, right) = (&cells[2], &cells[3]);
    let (w, fine) =
        (Conserved { ratio: model.constant(1.5), ..conserved(left) }, left.energy * 4e-8);
    let flanks = [[cells[0], cells[4]], [cells[5], cells[1]]];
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
    let doubtful = add_scaled(mix, &w, &conserved(right), model.constant(-0.7));
    out.put("admissible", &[f64::from(admissible(mix, scheme, &doubtful))]);
    let state = relaxation::thermodynamics(mix, scheme, &w, fine);
    out.put(
        "thermodynamics",
        &[&[state.pressure, state.temperature], &state.fraction[..fluids]].concat(),
    );
    out.put(
        "sound_speed_relaxed",
        &[relaxation::sound_speed_relaxed(mix, &w.mass, &state, left.density)],
    );
    out.cell("cell_from_conserved", &cell_from_conserved(mix, scheme, &w, fine));
    out.cell("cell_from_primitive", &cell_from_primitive(mix, &primitive(*left)));
    out.flux("flux_physical", &flux_physical(mix, left));
    out.put("wave_speeds", &wave_speeds(left));
    let steps = std::array::from_fn(|i| cells[i + 1].pressure - cells[i].pressure);
    out.put("weno_slopes", &weno::weno_slopes(scheme, steps));
    for size in [1.0, 1e-16, 1e-20] {
        out.put("wave_slopes", &weno::wave_slopes(scheme, steps.map(|step| step * size)));
    }
    characteristic::characteristic_slopes(mix, scheme, &cells)
        .iter()
        .for_each(|slope| out.primitive("characteristic_slopes", slope));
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
    let bold = flux_physical(mix, &cells[0]);
    out.flux(
        "flux_blended",
        &blending::flux_blended(mix, scheme, &cells, &bold, model.constant(0.75)),
    );
    out.flux("bold", &bold);
    out.flux(
        "limit_flux",
        &flux_limiter::limit_flux(mix, scheme, left, right, &bold, [courant, courant * 0.9]),
    );
    out.put("across_a_shock", &[f64::from(carbuncle::across_a_shock(left, right))]);
    out.put("hll_share", &[carbuncle::hll_share(left, right)]);
    out.flux("flux_hll", &carbuncle::flux_hll(mix, scheme, left, right));
    out.flux("face_flux", &face::face_flux(mix, scheme, &cells, &flanks, [courant; 2]));
    out.conserved(
        "net_inflow",
        &runge_kutta::net_inflow(
            mix,
            &runge_kutta::net_flux(mix, [&bold, &flux_physical(mix, right)]),
            &left.fraction,
        ),
    );
    let owed = runge_kutta::owing(mix, &conserved(right), &conserved(&cells[4]));
    out.conserved("paid", &runge_kutta::paid(mix, &w, &owed)[0]);
    out.conserved("beyond_carry", &runge_kutta::beyond_carry(mix, &w, &conserved(right)));
    out.put("magnitude", &[runge_kutta::magnitude(mix, scheme, &w)]);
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
    tally::tally_cell(mix, scheme, &w, fine, [7.0, 0.75].map(|x| model.constant(x)), &mut terms);
    out.put("tally_cell", &terms);
    setting_results(&mut out, problem, &cells, &flanks, courant);
    super::twin_sources::source_results(&mut out, problem, &cells, &flanks, courant);
    if !scheme.two_temperatures() {
        return out.values;
    }

    out.put(
        "phase_temperatures",
        &phases::phase_temperatures(mix, &left.mass, &left.fraction, left.pressure),
    );
    out.phases("phase_flux_physical", &phase_flux_physical(mix, left));
    out.put("at_interface", &[f64::from(thinc::at_interface(mix, &cells))]);
    let across =
        [thinc::contrast(mix, &cells[0], &cells[5]), thinc::contrast(mix, &cells[1], &cells[4])];
    let (volume, along) =
        (phases::phase_sums(mix, &left.fraction), [across[1], thinc::contrast(mix, left, right)]);
    out.put("steepness", &[across[0], thinc::steepness(volume, along, across)]);
    out.primitive(
        "sharp_state",
        &thinc::sharp_state(mix, [&cells[1], left, right], slope.velocity[1], across),
    );
    // Two Euler steps of `left`, the first with the fluxes between its neighbours.
    let [lower, upper] = [1, 2].map(|i| hllc::flux_hllc(mix, scheme, &cells[i], &cells[i + 1]));
    let net = runge_kutta::net_flux(mix, [&lower, &upper]);
    let inflow = two_temperatures::phase_inflow(mix, &net, left);
    out.phases("phase_inflow", &inflow);
    out.put("phase_magnitude", &[runge_kutta::phase_magnitude(&inflow)]);
    let (reach, net) = (courant * 0.5, runge_kutta::net_inflow(mix, &net, &left.fraction));
    let before = Conserved { ratio: model.constant(0.125), ..scaled(mix, &net, reach) };
    let start = cell_from_conserved(mix, scheme, &w, fine);
    let now =
        cell_from_conserved(mix, scheme, &add_scaled(mix, &w, &before, model.constant(1.0)), fine);
    let (inflow, half) =
        (phases::add_scaled_phases(&Phases::none(model), &inflow, reach), model.constant(0.5));
    let increment = two_temperatures::ratio_increment(
        mix,
        [&start, &now],
        w.ratio,
        [&before; 2],
        &inflow,
        half,
    );
    out.put("ratio_increment", &[increment]);
    out.values
}
