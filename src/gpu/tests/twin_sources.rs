//! The Rust side of `twin_sources.wgsl`, for the functions of `physics/source`.

use super::twin_calls::{Results, sides, vector};
use crate::model::fluid::MAX_FLUIDS;
use crate::number::real::Real;
use crate::physics::flux::stencil::{Stencil, Transverse};
use crate::physics::flux::{cavity, hllc};
use crate::physics::geometry::gravity::least_pressure;
use crate::physics::measure::maxima::liquid_tension;
use crate::physics::pair::Sides;
use crate::physics::source::{
    breakage, capillarity, curvature, level, logarithm, phase_change, step_limit, transport,
};
use crate::physics::state::cell::{Cell, cell_from_conserved, conserved};
use crate::physics::state::cohesion::is_held;
use crate::physics::state::conserved::{Conserved, density};
use crate::physics::state::mixture::{energy_at_pressure, free_volumes};
use crate::physics::update::runge_kutta::Compensated;
use crate::solver::Problem;

pub(super) fn source_results<R: Real<Mask = bool> + Into<f64>, const D: usize>(
    out: &mut Results,
    problem: &Problem,
    cells: &Stencil<R, MAX_FLUIDS, D>,
    transverse: &Transverse<R, MAX_FLUIDS, D>,
    courant: R,
) {
    let (mix, effects, [_, _, left, right, ..]) = (&problem.mixture(), &problem.effects, cells);
    let Some(boiling) = &effects.boiling else { return };
    let number = |value: f64| courant.constant(value);
    out.put("logarithm", &[logarithm::logarithm(left.mass[1])]);
    out.put("exp_minus_one", &[logarithm::exp_minus_one(left.velocity[0] * 0.005)]);

    curvature_results(out, problem, cells);
    let mut rest = *cells;
    capillarity::subtract_laplace_pressure(mix, &mut rest, number(1e7));
    out.put("subtract_laplace_pressure", &rest.map(|cell| cell.pressure));
    let terms = capillarity::capillary_terms(mix, cells, number(1e7));
    out.sides("capillary_terms", terms.force);
    out.sides("capillary_terms", terms.work);

    let lengths = transport::Lengths {
        per_width: sides([2.0, 3.0].map(number)),
        per_transverse_width: vector([4.0, 4.0, 5.0].map(number)),
        inverse_radius: sides([0.5, 0.25].map(number)),
    };
    let rings = transport::Rings { count: 2.0, normal_is_radial: true };
    let added = transport::flux_diffusive(mix, effects, cells, transverse, &lengths, rings);
    out.put("flux_diffusive", &[&added.momentum[..], &[added.energy]].concat());
    let (flux, courant) =
        (hllc::flux_hllc(mix, problem.scheme, left, right), Sides::splat(courant));
    let (flux, hoop) = transport::with_diffusion(mix, sides([left, right]), &flux, &added, courant);
    out.flux("with_diffusion", &flux);
    out.sides("with_diffusion", hoop);
    // In a gas this thin the coefficients are bounded.
    let thin =
        Cell { mass: left.mass.map(|mass| mass * 1e-9), density: left.density * 1e-9, ..*left };
    out.put("bounded", &step_limit::effect_speeds(mix, effects, &thin, number(0.5), 7.0)[..2]);
    let speeds = step_limit::effect_speeds(mix, effects, left, number(0.5), 7.0);
    out.put(
        "effect_speeds",
        &[&speeds[..], &[step_limit::limiting_speed(left.sound_speed, speeds)]].concat(),
    );

    let base = Conserved { ratio: number(1.5), ..conserved(left) };
    let state = Compensated { base, compensation: Conserved::filled(number(0.0)) };
    out.put(
        "imbalance",
        &phase_change::imbalance(
            mix,
            problem.scheme,
            boiling,
            &state.base,
            state.compensation.energy,
        ),
    );
    let after = phase_change::after_phase_change(mix, problem.scheme, boiling, &state).base;
    out.put("after_phase_change", &[after.mass[0], after.energy]);

    let range = [left, right].map(|cell| cell.velocity[0] * 0.01);
    out.put("near_a_surface", &[f64::from(level::near_a_surface(range))]);
    out.put("wall_distance", &[transport::wall_distance(left.fraction[0] * 4.0)]);
}

/// Of random cells, which lie beside a body if the problem has one. Then of a bent surface near a diagonal, which has heights.
fn curvature_results<R: Real<Mask = bool> + Into<f64>, const D: usize>(
    out: &mut Results,
    problem: &Problem,
    cells: &Stencil<R, MAX_FLUIDS, D>,
) {
    let number = |value: f64| cells[0].density.constant(value);
    let metric = level::PatchMetric::<R, D> {
        per_width: vector([2.0, 3.0, 2.5].map(number)),
        growth: vector([0.125, -0.0625, 0.03125].map(number)),
        inverse_radius: [0.5, 0.4, 0.3].map(number),
        rings: if D > 2 { 0.0 } else { 1.0 },
    };
    let layers = |level: &dyn Fn([usize; 3]) -> level::Level<R>| {
        let patch = |k| std::array::from_fn(|j| std::array::from_fn(|i| level([j, i, k])));
        Vec::from_iter((0..if D > 2 { 5 } else { 1 }).map(patch))
    };
    let mut random =
        layers(&|[j, i, k]| level::level(&problem.mixture(), &cells[(i * j + i + j + k) % 6]));
    let mut open = [[1.0; 2]; 2];
    let whole = [[open.map(|pair| sides(pair.map(number))); 3]; 3];
    if problem.has_bodies() {
        (random[0][0][1].liquid, open) = (number(level::ABSENT), [[1.0, 0.75], [1.0, 0.5]]);
    }
    let cut =
        curvature::curvature(&random, &[[open.map(|pair| sides(pair.map(number))); 3]; 3], &metric);
    let shift = cells[2].sound_speed / (cells[2].sound_speed + cells[3].sound_speed) * 3.0;
    let bent = layers(&|at| {
        let [j, i, k] = at.map(|index| index as f64 - 2.0);
        let depth = if D > 2 { k * (2.75 + 0.125 * (i - j + k)) } else { 0.0 };
        // This is 1, but lets the jitter reach each logit's own rounding.
        let cell = &cells[(at[0] + 2 * at[1] + 3 * at[2]) % 6];
        let one = density(&problem.mixture(), &cell.mass) / cell.density;
        let logit = (shift + (2.9 * j - 3.0 * i + 0.25 * i * j + depth)) * one;
        level::Level { logit, liquid: (logarithm::exp_minus_one(-logit) + 2.0).recip() }
    });
    let whole = curvature::curvature(&bent, &whole, &metric);
    out.put("curvature", &[cut.value, cut.weight, whole.value, whole.weight]);
    let (one, other) = ([cut, whole, whole], [cut, whole, cut]);
    out.put(
        "face_curvature",
        &[curvature::face_curvature::<R, D>(sides([[one, other, other], [other, one, other]]))],
    );
}

/// On liquid with more or less gas, which is squeezed, stretched or overloaded as the cell's velocity says.
pub(super) fn cohesion_results<R: Real<Mask = bool> + Into<f64>, const D: usize>(
    out: &mut Results,
    problem: &Problem,
    cell: &Cell<R, MAX_FLUIDS, D>,
) {
    let (mix, scheme, effects) = (&problem.mixture(), problem.scheme, &problem.effects);
    let (Some(cohesion), Some(boiling)) = (&effects.cohesion, &effects.boiling) else { return };
    let [amount, load] = [0, 1].map(|axis| cell.velocity[axis] * 0.00025 + 0.5);
    let (zero, square) =
        (Conserved::<R, MAX_FLUIDS, D>::filled(load.constant(0.0)), amount * amount);
    let (mut mass, mut fraction) = ([square * cohesion.seed * square; MAX_FLUIDS], zero.fraction);
    // This is 1, but lets the jitter reach the energy's rounding, on which a low pressure depends.
    let whole = cell.fraction[0] + cell.fraction[1];
    (mass[0], fraction[0]) = (whole * mix.unloaded.density, load.constant(1.0));
    let pressure = (load * -3.0 + 0.5) * cohesion.strength;
    let energy = energy_at_pressure(mix, &free_volumes(mix, &mass, &fraction), pressure) * whole;
    let base = Conserved { mass, energy, ratio: load.constant(1.5), ..zero };
    let relaxed = cell_from_conserved(mix, scheme, &base, zero.energy);
    out.cell("hold", &relaxed);
    out.put("is_held", &[f64::from(is_held(mix, cohesion, (&relaxed.mass, &relaxed.fraction)))]);
    out.put("least_pressure", &[least_pressure(mix, &relaxed), liquid_tension(&relaxed)]);
    let (cavity, mut states) = (Cell { mass, ..*cell }, sides([*cell, relaxed]));
    let marked = sides([true, cell.velocity[1].above(0.0)]);
    cavity::yield_to_cavities(mix, &mut states, sides([&cavity, &relaxed]), marked);
    out.put("is_cavity", &[f64::from(cavity::is_cavity(mix, cohesion, &cavity))]);
    out.put("yield_to_cavities", &[states.left.velocity[0], states.right.velocity[0]]);
    let start = Compensated { base, compensation: zero };
    let broken = breakage::after_breakage(mix, scheme, cohesion, &start);
    out.conserved("after_breakage", &broken.base);
    let boiled = phase_change::after_phase_change(mix, scheme, boiling, &broken).base;
    out.put(
        "may_change",
        &[broken.base.ratio, boiled.mass[boiling.vapour] - broken.base.mass[boiling.vapour]],
    );
}
