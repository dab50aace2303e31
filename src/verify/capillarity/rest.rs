//! Drops and bubbles at their Laplace pressure, which should stay at rest.

use super::{DENSITIES, Drop, RADIUS, SOFT, TENSION};
use crate::case::Case;
use crate::error::Result;
use crate::simulation::Simulation;
use crate::verify::profile::largest;
use crate::verify::{AIR, Verifier, WATER, list};

/// The largest speed over √(σ/ρR).
fn currents(simulation: &mut Simulation) -> Result<f64> {
    let now = simulation.snapshot()?;
    let fluid =
        now.field("speed")?.into_iter().zip(now.field("solid")?).filter(|cell| cell.1 == 0.0);
    Ok(largest(fluid.map(|cell| cell.0)) / (TENSION / (DENSITIES[0] * RADIUS)).sqrt())
}

pub(super) fn at_rest(verifier: &mut Verifier, drop: Drop) -> Result<()> {
    let case = drop.case(0.0)?;
    let mut simulation = verifier.start(&case)?;
    let (mut jump, mut found) = (0.0, [0.0; 2]);
    for sample in 0..40 {
        simulation.advance_to(1.35 * drop.period() * (f64::from(sample + 1) / 40.0))?;
        let (pressure, half) =
            (simulation.snapshot()?.field("pressure")?, usize::from(sample >= 20));
        jump += half as f64 * (pressure[0] - pressure[pressure.len() - 1]) / 20.0;
        found[half] = largest([currents(&mut simulation)?, found[half]]);
    }
    verifier.near(&format!("{}: Laplace's jump (Pa)", drop.name()), &[drop.jump()], &[jump], 0.004);
    verifier.note(
        "its false currents over √(σ/ρR), early and late",
        "under 0.02, and not growing".into(),
        list(&found, 2),
        found[0] < 0.02 && found[1] <= found[0],
    );
    Ok(())
}

/// Off the grid's lines of symmetry, on flat cells, and on a slope. Lengths are in radii.
pub(super) fn off_the_grid(verifier: &mut Verifier) -> Result<()> {
    let around_an_axis =
        "geometry = 'axisymmetric', x = ['-2*R', '2*R'], y = [0, '2*R'], cells = [48, 24]";
    let flat_cells = "x = [0, '1.5*R'], y = [0, '1.5*R'], cells = [18, 72]";
    let over_a_body = "x = ['-1.5*R', '1.5*R'], y = ['-R', '1.5*R'], cells = [36, 30]";
    let slope = |slope: f64| format!("body=[{{where='y < {slope}*x'}}]");
    let (gentle, steep) = (slope(0.1), slope(-0.37));
    let problems: [(&str, &str, f64, f64, &[&str]); 4] = [
        ("a bubble off centre", around_an_axis, 0.025, 4e-7, &[SOFT]),
        ("a bubble on flat cells", flat_cells, 0.0, 7e-8, &[]),
        ("a drop on a slope of 0.1", over_a_body, 0.0, 1.4e-7, &[&gentle]),
        ("a drop on a slope of 0.37", over_a_body, 0.0, 1.4e-7, &[&steep]),
    ];
    for &(name, grid, centre, end, settings) in
        verifier.first_or_all(&problems, 1, "flat cells and slopes")
    {
        let is_drop = grid == over_a_body;
        let (outer, inner) = if is_drop { (AIR, "water") } else { (WATER, "air") };
        let jump = TENSION / RADIUS * if grid == around_an_axis { 2.0 } else { 1.0 };
        let case = Case::from_toml(&format!(
            "constants = {{ R = {RADIUS:e} }}
            grid = {{ {grid} }}
            time = {{ end = {end:e} }}
            scheme = {{ model = 'two-temperature' }}
            physics = {{ surface_tension = {TENSION} }}
            boundary = {{ left = 'wall', right = 'wall', bottom = 'wall', top = 'wall' }}
            region = [
                {{ {outer} }},
                {{ circle = {{ center = ['{centre}*R', 0], radius = 'R' }}, fluid = '{inner}', pressure = '101325 + {jump}', temperature = 298 }},
            ]"
        ))?;
        stays(verifier, name, &case.with(settings)?, usize::from(!is_drop))?;
    }
    Ok(())
}

/// The currents wander by about a hundredth, so only more than that counts as growth.
fn stays(verifier: &mut Verifier, name: &str, case: &Case, fluid: usize) -> Result<()> {
    let mut simulation = verifier.start(case)?;
    let centroid = |simulation: &mut Simulation| -> Result<f64> {
        let totals = simulation.totals()?.fluids[fluid];
        Ok(totals.moment[0] / totals.mass / RADIUS)
    };
    let (start, mut drift, mut found) = (centroid(&mut simulation)?, 0.0, [0.0; 2]);
    for sample in 0..40 {
        simulation.advance_to(case.end_time() * (f64::from(sample + 1) / 40.0))?;
        let half = &mut found[usize::from(sample >= 20)];
        *half = largest([currents(&mut simulation)?, *half]);
        drift = largest([(centroid(&mut simulation)? - start).abs(), drift]);
    }
    verifier.below(&format!("{name}: drift in radii"), 0.03, drift);
    verifier.note(
        "its false currents over √(σ/ρR), early and late",
        "under 0.04, and at most 0.01 higher".into(),
        list(&found, 2),
        largest(found) < 0.04 && found[1] <= found[0] + 0.01,
    );
    Ok(())
}
