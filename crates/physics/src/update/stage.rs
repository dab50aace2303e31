//! One cell's Runge–Kutta stage: what it gains from its faces and walls, and its next state.

use super::runge_kutta::{
    Compensated, magnitude, net_inflow, phase_magnitude, two_sum, with_compensation,
    without_compensation,
};
use super::two_temperatures::{needs_ratio, phase_inflow, ratio_increment};
use crate::flux::face::NonConservative;
use crate::geometry::body::{wall_area, wall_excess};
use crate::geometry::gravity::weight_and_work;
use crate::geometry::metric::{Metric, net_flux_with_metric, net_through_faces, side_pressure};
use crate::model::effects::Effects;
use crate::model::scheme::Scheme;
use crate::number::real::Real;
use crate::pair::{Sides, Vector, squared};
use crate::source::transport::{viscosity, wall_distance};
use crate::state::cell::{Cell, Flux, cell_from_conserved};
use crate::state::conserved::{Conserved, add_scaled, scaled};
use crate::state::mixture::Mixture;
use crate::state::phases::{Phases, add_scaled_phases};
use crate::state::relaxation::surplus_compensation;

/// D + Δt·L(W), while its terms are being added up.
#[derive(Clone, Copy)]
pub struct Gain<R, const N: usize, const D: usize> {
    pub conserved: Conserved<R, N, D>,
    pub phases: Phases<R>,
    /// Zero only if nothing flows in, however long the step.
    pub activity: R,
}

#[derive(Clone, Copy)]
pub struct Updated<R, const N: usize, const D: usize> {
    /// Of the base, for the next stage.
    pub increment: Conserved<R, N, D>,
    pub state: Compensated<R, N, D>,
    /// Zero only if nothing has flowed in and no stored number has changed.
    pub activity: R,
}

/// What a cell gains along an axis that has metrics, in units of Δt/Δx.
#[inline(always)]
pub fn net_flux_with_sources<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    faces: Sides<&Flux<R, N, D>>,
    terms: Option<Sides<NonConservative<R>>>,
    cell: &Cell<R, N, D>,
    metric: &Metric<R>,
    (axis, has_gravity): (usize, bool),
) -> Flux<R, N, D> {
    let mut net = net_flux_with_metric(mix, faces, side_pressure(cell, axis), metric, axis);
    let Conserved { momentum, energy, .. } = &mut net.conserved;
    if has_gravity {
        let [weight, work] = weight_and_work(mix, faces, cell.density, metric);
        (momentum[axis], *energy) = (momentum[axis] + weight, *energy + work);
    }
    // The cell lies on the right of its lower face.
    if let Some(Sides { left: lower, right: upper }) = terms {
        momentum[axis] =
            momentum[axis] + net_through_faces(lower.force.right, upper.force.left, metric);
        *energy = *energy + net_through_faces(lower.work.right, upper.work.left, metric);
    }
    net
}

/// Adds the `net` flux along one axis.
#[inline(always)]
pub fn add_inflow<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    gain: &Gain<R, N, D>,
    net: &Flux<R, N, D>,
    cell: &Cell<R, N, D>,
    dt_per_dx: R,
) -> Gain<R, N, D> {
    let inflow = net_inflow(mix, net, &cell.fraction);
    let mut sum = Gain {
        conserved: add_scaled(mix, &gain.conserved, &inflow, dt_per_dx),
        phases: gain.phases,
        activity: gain.activity + magnitude(mix, scheme, &inflow),
    };
    if scheme.two_temperatures() {
        let inflow = phase_inflow(mix, net, cell);
        sum.phases = add_scaled_phases(&gain.phases, &inflow, dt_per_dx);
        sum.activity = sum.activity + phase_magnitude(&inflow);
    }
    sum
}

/// The momentum that a cut cell gains from its wall, beyond what its own pressure gives.
#[inline(always)]
pub fn wall_impulse<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    effects: &Effects,
    cell: &Cell<R, N, D>,
    (metric, open): (&Vector<Metric<R>, D>, &Vector<Sides<R>, D>),
    dt_per_dx: Vector<f64, D>,
    per_width: Vector<R, D>,
) -> Vector<R, D> {
    let normal = per_axis!(|i| wall_area(&metric[i], open[i]) * dt_per_dx[i]);
    let excess = wall_excess(cell, normal);
    let impulse = per_axis!(|i| normal[i] * excess);
    let Some(each) = &effects.viscosity else { return impulse };
    let area_per_width = squared(per_axis!(|i| normal[i] * per_width[i])).sqrt();
    let distance = wall_distance(sum_axes!(|i| open[i].left) + sum_axes!(|i| open[i].right));
    let drag = viscosity(mix, effects, each, cell) * area_per_width / distance;
    per_axis!(|i| impulse[i] - drag * cell.velocity[i])
}

/// Ends a stage. The step began at `start`, and the stage has read the cell as `now`, which is that
/// plus the change `before`. The `gain` includes that change.
#[inline(always)]
pub fn updated<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    start: &Compensated<R, N, D>,
    (now, before): (&Cell<R, N, D>, &Conserved<R, N, D>),
    gain: &Gain<R, N, D>,
    (weight, is_last): (R, bool),
) -> Updated<R, N, D> {
    let Compensated { base, compensation } = start;
    let mut change = scaled(mix, &gain.conserved, weight);
    if scheme.two_temperatures() {
        let is_needed = needs_ratio(mix, now, &gain.phases);
        change.ratio = before.ratio;
        if R::any(is_needed) {
            let error = surplus_compensation(mix, compensation);
            let cells = [&cell_from_conserved(mix, scheme, base, error), now];
            let found =
                ratio_increment(mix, cells, base.ratio, [before, &change], &gain.phases, weight);
            change.ratio = R::select(is_needed, found, before.ratio);
        }
    }
    let increment = with_compensation(mix, compensation, &change);
    let state = two_sum(mix, base, &increment);
    let mut activity = gain.activity + magnitude(mix, scheme, &change);
    if R::SINGLE && is_last {
        let moved = without_compensation(mix, &state.compensation, compensation);
        activity = activity + magnitude(mix, scheme, &moved);
    }
    Updated { increment, state, activity }
}
