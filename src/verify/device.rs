//! Checks of the device's arithmetic and of its shader compiler.

use super::profile::largest;
use super::{Verifier, distance, simulate, snapshot_distance};
use crate::case::Case;
use crate::error::Result;
use crate::simulation::Simulation;
use crate::simulation::options::{Backend, Device, Options};
use crate::solver::Precision;
use std::f64::consts::TAU;

/// So slow that each step changes the density by a tenth of what f32 can hold beside it.
const CREEP: f64 = 1e-6;

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    compensation(verifier)?;
    conservation(verifier)?;
    against_the_cpu(verifier)
}

/// Without compensated summation this wave would not move at all.
pub(super) fn compensation(verifier: &mut Verifier) -> Result<()> {
    let case = Case::from_toml(&format!(
        r#"grid = {{ x = [0, 1], cells = 64 }}
        time = {{ end = 20 }}
        boundary = {{ left = "periodic", right = "periodic" }}
        region = [{{ fluid = "air", pressure = 1, density = "1.5 + 0.25*sin(2*pi*x)", velocity = {CREEP:e} }}]"#
    ))?;
    let choice = verifier.in_precision(Precision::F32).unwrap_or(verifier.choice.clone());
    let mut simulation = simulate(&choice, &case)?;
    let before = simulation.snapshot()?;
    simulation.advance_to(case.end_time())?;
    let after = simulation.snapshot()?.field("density")?;
    let change: Vec<_> =
        after.iter().zip(before.field("density")?).map(|(after, before)| after - before).collect();
    let exact: Vec<_> = before
        .x()
        .iter()
        .map(|x| -CREEP * case.end_time() * 0.25 * TAU * (TAU * x).cos())
        .collect();
    verifier.below(
        "compensation survives: error of a creeping wave in f32",
        1e-3,
        distance(&change, &exact),
    );
    Ok(())
}

fn conservation(verifier: &mut Verifier) -> Result<()> {
    let case = Case::shipped("spatial-convergence")?.with(&[
        "grid.cells=[21,18]",
        "time.cfl=0.5",
        "time.end=0.05",
        "region.1.pressure=1e7*(2 + sin(pi*x))",
    ])?;
    let totals = |simulation: &mut Simulation| {
        let problem = case.problem();
        let points = simulation.solver.points(&Vec::from_iter(0..problem.grid.cells()))?;
        let total = |variable| {
            points.iter().map(|point| point.variable(problem.layout(), variable)).sum::<f64>()
        };
        Ok((0..problem.variables()).map(total).collect::<Vec<_>>())
    };
    let mut simulation = verifier.start(&case)?;
    let before = totals(&mut simulation)?;
    simulation.advance_to(case.end_time())?;
    let drift = largest(
        totals(&mut simulation)?
            .iter()
            .zip(before)
            .map(|(after, before)| (after / before - 1.0).abs()),
    );
    let name = format!("drift of mass, momentum and energy in {} steps", simulation.steps());
    verifier.below(&name, if verifier.single() { 1e-6 } else { 1e-12 }, drift);
    Ok(())
}

fn against_the_cpu(verifier: &mut Verifier) -> Result<()> {
    let name = "bubble collapse at 101×63: distance from the CPU in f64";
    if matches!(verifier.choice.device, Device::Cpu { .. }) && !verifier.single() {
        verifier.skip(name, "this device is the reference");
        return Ok(());
    }
    let case = Case::shipped("bubble-collapse")?.with(&["grid.cells=[101,63]", "time.end=2e-6"])?;
    let mut reference = Simulation::new(&case, &Options::default().backend(Backend::Cpu))?;
    reference.advance_to(case.end_time())?;
    let distance = snapshot_distance(&verifier.solve(&case)?, &reference.snapshot()?)?;
    verifier.below(name, if verifier.single() { 1e-3 } else { 1e-4 }, distance);
    Ok(())
}
