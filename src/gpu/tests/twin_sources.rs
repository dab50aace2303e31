//! The Rust side of `twin_sources.wgsl`, for the functions of `physics/source`.

use super::twin_calls::Results;
use crate::model::fluid::MAX_FLUIDS;
use crate::number::real::Real;
use crate::physics::flux::characteristic::Stencil;
use crate::physics::flux::face::Flanks;
use crate::physics::flux::{flux_limiter, hllc};
use crate::physics::source::{capillarity, logarithm, phase_change, step_limit, transport};
use crate::physics::state::cell::conserved;
use crate::physics::state::conserved::Conserved;
use crate::solver::Problem;

pub(super) fn source_results<R: Real<Mask = bool> + Into<f64>>(
    out: &mut Results,
    problem: &Problem,
    cells: &Stencil<R, MAX_FLUIDS>,
    flanks: &Flanks<R, MAX_FLUIDS>,
    courant: R,
) {
    let (mix, effects, [_, _, left, right, ..]) = (&problem.mixture(), &problem.effects, cells);
    let Some(boiling) = &effects.boiling else { return };
    let number = |value: f64| courant.constant(value);
    out.put("logarithm", &[logarithm::logarithm(left.mass[1])]);
    out.put("growth", &[logarithm::growth(left.velocity[0] * 0.005)]);

    let patch = std::array::from_fn(|j| {
        std::array::from_fn(|i| capillarity::level(mix, &cells[(i * j + i + j) % 6]))
    });
    out.put(
        "curvature",
        &[capillarity::curvature(&patch, [2.0, 3.0].map(number), [0.5, 0.4, 0.3].map(number), 1.0)],
    );
    let around = [[1.0, 2.0, 4.0], [8.0, 3.0, 5.0]].map(|side| side.map(number));
    out.put("face_curvature", &[capillarity::face_curvature(mix, [left, right], flanks, around)]);
    out.put("laplace_parts", &capillarity::laplace_parts(mix, cells, number(1e7)));

    let lengths = transport::Lengths {
        per_width: [2.0, 3.0].map(number),
        per_breadth: number(4.0),
        bend: [0.5, 0.25].map(number),
    };
    let rings = transport::Rings { count: 2.0, across_the_radius: true };
    let added = transport::flux_diffusive(mix, effects, cells, flanks, &lengths, rings);
    out.put("flux_diffusive", &[&added.momentum[..], &[added.energy], &added.hoop].concat());
    let flux = hllc::flux_hllc(mix, problem.scheme, left, right);
    out.put(
        "safe_addition",
        &[flux_limiter::safe_addition(
            mix,
            [left, right],
            &flux,
            added.momentum,
            added.energy,
            added.hoop,
            [courant; 2],
        )],
    );
    let speeds = step_limit::effect_speeds(mix, effects, left, number(0.5), 7.0);
    out.put(
        "effect_speeds",
        &[&speeds[..], &[step_limit::limiting_speed(left.sound_speed, speeds)]].concat(),
    );

    let state = [conserved(left), Conserved::filled(number(0.0))];
    out.put(
        "imbalance",
        &phase_change::imbalance(mix, problem.scheme, boiling, &state[0], state[1].energy),
    );
    let [after, _] = phase_change::boiled(mix, problem.scheme, boiling, state);
    out.put("boiled", &[after.mass[0], after.energy]);

    let range = [left, right].map(|cell| cell.velocity[0] * 0.01);
    out.put("near_a_surface", &[f64::from(capillarity::near_a_surface(range))]);
    out.put("wall_distance", &[transport::wall_distance(left.fraction[0] * 4.0)]);
}
