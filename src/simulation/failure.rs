//! Explains why a run cannot go on, or has become slow.

use super::Simulation;
use super::limit::{Cause, StepLimit};
use crate::error::{Error, Result};
use crate::field::Field;
use crate::model::scheme::Limiters;
use crate::physics::state::conserved::{LARGEST_IN_F32, Point, internal_energy};
use crate::physics::state::mixture::free_share;
use crate::snapshot::value_at;
use crate::solver::{Precision, SAFE_CFL, Stepping};
use crate::text::{number, seconds};

/// The error for a step that fails even at the size `dt`.
pub(super) fn inadmissible(simulation: &mut Simulation, dt: f64) -> Result<Error> {
    let (cell, bad) = simulation.solver.diagnose(dt)?;
    let cause = format!("even a step of {} leaves {}", seconds(dt), defect(simulation, &bad));
    explain(simulation, &cause, cell)
}

/// The error for a step size that has become useless.
pub(super) fn collapsed(simulation: &mut Simulation) -> Result<Error> {
    let limit = step_limit(simulation)?;
    let cause = format!(
        "the stable step size has collapsed to {}, limited by {}",
        seconds(SAFE_CFL / limit.rate),
        limit.cause.describe(&simulation.case.problem().grid)
    );
    explain(simulation, &cause, limit.cell)
}

/// The warning for a step that has fallen from its `first` size to `size`.
pub(super) fn slowdown(
    simulation: &mut Simulation,
    [first, size]: [f64; 2],
    was_retried: bool,
) -> Result<String> {
    let limit = step_limit(simulation)?;
    let (problem, cell) = (simulation.case.problem(), limit.cell);
    let point = simulation.solver.points(&[cell])?[0];
    let value = |field| number(value_at(problem, &problem.mixture(), &point, field), 3);
    let detail = match limit.cause {
        // The back ends look ahead, so the cell beside it may still be at rest.
        Cause::Inflow { .. } => "where it is fast or is about to be".into(),
        _ => format!(
            "where the density is {} kg/m³, the pressure {} Pa and the speed {} m/s",
            value(Field::Density),
            value(Field::Pressure),
            value(Field::Speed),
        ),
    };
    Ok(format!(
        "the step has fallen from {} to {} by step {} at t = {}{}: it is limited by {} in {}, {detail}",
        seconds(first),
        seconds(size),
        simulation.steps(),
        seconds(simulation.time()),
        if was_retried { ", after longer ones failed" } else { "" },
        limit.cause.describe(&problem.grid),
        describe_cell(simulation, cell),
    ))
}

/// The strictest of all cells and inflows.
pub(super) fn step_limit(simulation: &mut Simulation) -> Result<StepLimit> {
    let problem = simulation.case.problem();
    let velocity = simulation.progress.frame.map_or(0.0, |frame| frame.velocity);
    let inflow =
        StepLimit::of_inflow(problem, &simulation.surroundings, (simulation.time(), velocity))?;
    Ok(inflow.stricter(simulation.solver.step_limit(problem)?))
}

/// Its indices count from the first visible cell.
fn describe_cell(simulation: &Simulation, cell: usize) -> String {
    let grid = &simulation.case.problem().grid;
    let position = grid.indices(cell).map(|index| index as isize);
    let each = [0, 1, 2]
        .map(|axis| (position[axis] - grid.axes[axis].visible().start as isize).to_string());
    let list = each[..grid.dimensions].join(", ");
    let indices = if grid.dimensions == 1 { list } else { format!("({list})") };
    let [x, y, z] = grid.centre(position);
    format!("cell {indices} at {}", grid.describe([x + simulation.moment().frame_position, y, z]))
}

fn defect(simulation: &Simulation, bad: &Point) -> String {
    let (problem, names) = (simulation.case.problem(), simulation.case.fluids());
    let lacking = |values: &[f64]| {
        names
            .iter()
            .zip(values)
            .find(|(_, value)| **value <= 0.0)
            .map(|(name, &value)| (name, number(value, 3)))
    };
    if (0..problem.variables())
        .any(|variable| !bad.variable(problem.layout(), variable).is_finite())
    {
        "a state that is not finite".into()
    } else if let Some((name, value)) = lacking(&bad.mass) {
        format!("{name} with a partial density of {value} kg/m³")
    } else if let Some((name, value)) =
        lacking(&bad.fraction).filter(|_| problem.scheme.stores_fractions())
    {
        format!("{name} with a volume fraction of {value}")
    } else if free_share(&problem.mixture(), &bad.mass) < 1e-6 {
        "fluid that is denser than its covolume allows".into()
    } else if simulation.precision() == Precision::F32
        && problem.units.express(bad).energy > 0.99 * LARGEST_IN_F32
    {
        format!("an energy of {} J/m³, which is beyond f32's range", number(bad.energy, 3))
    } else {
        let internal = number(internal_energy(&problem.mixture(), bad), 3);
        format!(
            "no real sound speed (an internal energy of {internal} J/m³ in a total of {})",
            number(bad.energy, 3)
        )
    }
}

fn explain(simulation: &mut Simulation, cause: &str, cell: usize) -> Result<Error> {
    let good = simulation.solver.points(&[cell])?[0];
    let (problem, names) = (simulation.case.problem(), simulation.case.fluids());
    let mix = problem.mixture();
    let shown = |field: &Field| {
        !matches!(
            field,
            Field::SoundSpeed | Field::SoundSpeedFrozen | Field::PartialDensity(_) | Field::Solid
        )
    };
    let line = |field: Field| {
        format!(
            "    {}: {}\n",
            field.caption(names),
            number(value_at(problem, &mix, &good, field), 6)
        )
    };
    let state: String = Field::stored(problem).into_iter().filter(shown).map(line).collect();
    let remedy = if problem.scheme.limiters == Limiters::Off {
        "the limiters are off; remove `limiters = \"off\"`"
    } else if problem.stepping != Stepping::Longest
        && simulation.solver.proposal().size * simulation.solver.proposal().rate > 1.01 * SAFE_CFL
    {
        "the step is longer than the scheme is stable for; use `cfl = 0.5`"
    } else if problem.scheme.stores_fractions() {
        "the five-equation model has no guarantee of positivity; the fractional model has"
    } else if simulation.precision() == Precision::F32 {
        "the state may be beyond f32; continue with `--resume --precision f64`"
    } else {
        "check the initial state with `shockdrop check`, or try a lower CFL number"
    };
    Ok(Error::run(format!(
        "the run stopped after step {} at t = {}: {cause} in {}\n  the cell's last good state:\n{state}  help: {remedy}",
        simulation.steps(),
        seconds(simulation.time()),
        describe_cell(simulation, cell),
    )))
}
