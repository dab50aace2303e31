//! The Rust side of `twin_geometry.wgsl`, for the functions of `geometry` and for a whole update.

use super::twin_calls::{Results, sides, vector};
use crate::model::fluid::MAX_FLUIDS;
use crate::number::real::Real;
use crate::physics::flux::face::NonConservative;
use crate::physics::flux::hllc::flux_hllc;
use crate::physics::flux::stencil::{Stencil, Transverse};
use crate::physics::geometry::metric::{self, Metric};
use crate::physics::geometry::side::{self, Condition::*};
use crate::physics::geometry::{body, boundary, gravity};
use crate::physics::measure::maxima::signal_speed;
use crate::physics::pair::Vector;
use crate::physics::state::cell::{Cell, cell_from_conserved, conserved, flux_physical};
use crate::physics::state::conserved::{Conserved, add_scaled, scaled};
use crate::physics::state::phases::Phases;
use crate::physics::update::runge_kutta::{Compensated, net_flux};
use crate::physics::update::stage::{self, Gain};
use crate::solver::Problem;

pub(super) fn geometry_results<R: Real<Mask = bool> + Into<f64>, const D: usize>(
    out: &mut Results,
    problem: &Problem,
    cells: &Stencil<R, MAX_FLUIDS, D>,
    transverse: &Transverse<R, MAX_FLUIDS, D>,
    courant: R,
) {
    let (mix, effects, [_, _, left, right, ..]) = (&problem.mixture(), &problem.effects, cells);
    let number = |value: f64| courant.constant(value);
    let [area, area_difference, half_g_dx, volume, inverse_radius] =
        [1.25, 0.5, 300.0, 1.0, 2.0].map(number);
    let metric = Metric { area, area_difference, half_g_dx, volume, inverse_radius };
    let (open, faces) =
        (sides([0.25, 0.75].map(number)), [left, right].map(|cell| flux_physical(mix, cell)));
    let faces = sides(faces.each_ref());
    out.flux(
        "net_flux_with_metric",
        &metric::net_flux_with_metric(mix, faces, left.pressure, &metric, 1),
    );
    let thin = Cell { pressure: left.pressure * 1e-4, ..*left };
    out.put("side_pressure", &[metric::side_pressure(&thin, 1)]);
    out.put("radial_speed", &[metric::radial_speed(mix, left, &metric, 1)]);
    out.put("radial_courant", &[metric::radial_courant(mix, left, &metric, courant * 0.25)]);
    let speed = |axis| signal_speed(mix, effects, left, &metric, (axis, axis == 1), 7.0);
    out.put("signal_speed", &[speed(0), speed(1)]);
    let heads = [-50.0, 0.0, 100.0, 200.0, 300.0, 400.0].map(number);
    let mut at_face = *cells;
    gravity::hydrostatic_stencil(mix, &mut at_face, heads);
    out.put("hydrostatic_stencil", &at_face.map(|cell| cell.pressure));
    out.put("weight_and_work", &gravity::weight_and_work(mix, faces, left.density, &metric));
    let frames = cells.map(|cell| Conserved { ratio: number(1.0), ..conserved(&cell) });
    let steps = [1, 2, 3].map(|i| add_scaled(mix, &frames[i], &frames[i - 1], number(-1.0)));
    out.conserved(
        "since_frame",
        &boundary::since_frame(mix, problem.scheme, &frames[1], &steps, number(0.375)),
    );
    // The velocity along x picks the condition.
    let condition = match left.velocity[0].into() {
        ..0.0 => Reservoir,
        ..500.0 => Pressure,
        _ => Velocity,
    };
    let at_side = side::side_state(
        mix,
        side::Side { condition, axis: 1, outward: -1.0, head: 30.0 },
        left,
        right,
    );
    out.put("side_state", &[at_side.pressure, at_side.outflow]);

    let terms = sides([[0, 1], [4, 5]].map(|pair| NonConservative {
        force: sides(pair.map(|i| cells[i].pressure)),
        work: sides(pair.map(|i| cells[i].energy * 100.0)),
    }));
    let terms = problem.has_non_conservative_terms().then_some(terms);
    out.flux(
        "net_flux_with_sources",
        &stage::net_flux_with_sources(mix, faces, terms, left, &metric, (1, problem.has_gravity())),
    );
    update_results(out, problem, cells, courant);
    // The rest is of bodies, which 3D lacks.
    if D > 2 {
        return;
    }
    out.put("cut_metric", &body::cut_metric(&metric, open).fields()[..4]);
    out.put("wall_area", &[body::wall_area(&metric, open)]);
    out.put("wall_excess", &[body::wall_excess(left, vector([-0.5, 0.25, 0.0].map(number)))]);
    // The velocities along the face pick the kinds.
    let kinds = cells.map(|cell| match cell.velocity[1].into() {
        ..-500.0 => number(body::SOLID),
        ..500.0 => number(body::WHOLE),
        _ => number(body::CUT),
    });
    for cell in body::mirrored_stencil(mix, cells, kinds, effects.viscosity.is_some()) {
        out.cell("mirrored_stencil", &cell);
    }
    let (own, beside) =
        (sides([kinds[2], kinds[3]]), sides([[kinds[0], kinds[4]], [kinds[5], kinds[1]]]));
    let seen = body::mirrored_neighbours(
        mix,
        sides([left, right]),
        own,
        &transverse[1],
        beside,
        effects.viscosity.is_some(),
    );
    for cell in [seen.left, seen.right].as_flattened() {
        out.put("mirrored_neighbours", &[cell.pressure, cell.velocity[1]]);
    }
    let geometry = (&Vector::splat(metric), &vector([open, sides([1.0, 0.625].map(number)), open]));
    let impulse = stage::wall_impulse(
        mix,
        effects,
        left,
        geometry,
        vector([0.5, 0.25, 0.0]),
        vector([2.0, 3.0, 0.0].map(number)),
    );
    out.put("wall_impulse", &impulse[..]);
}

/// A first stage of the third cell, with first-order fluxes.
fn update_results<R: Real<Mask = bool> + Into<f64>, const D: usize>(
    out: &mut Results,
    problem: &Problem,
    cells: &Stencil<R, MAX_FLUIDS, D>,
    courant: R,
) {
    let (mix, scheme, zero) = (&problem.mixture(), problem.scheme, courant.constant(0.0));
    let base = Conserved { ratio: zero + 1.5, ..conserved(&cells[2]) };
    let start = Compensated { base, compensation: scaled(mix, &base, zero + 4e-8) };
    let (now, before) = (
        cell_from_conserved(mix, scheme, &base, start.compensation.energy),
        Conserved::filled(zero),
    );
    let faces = [1, 2].map(|i| flux_hllc(mix, scheme, &cells[i], &cells[i + 1]));
    let gain = Gain { conserved: before, phases: Phases::none(zero), activity: zero };
    let gain = stage::add_inflow(
        mix,
        scheme,
        &gain,
        &net_flux(mix, sides(faces.each_ref())),
        &cells[2],
        courant * 0.5,
    );
    out.put("add_inflow", &[gain.activity]);
    let next = stage::updated(mix, scheme, &start, (&now, &before), &gain, (zero + 0.5, false));
    out.conserved("updated", &next.increment);
    out.conserved("updated", &next.state.base);
    out.put("updated", &[next.state.base.ratio, next.activity]);
}
