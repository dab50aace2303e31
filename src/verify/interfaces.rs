//! Where a liquid meets a gas: different temperatures, uniform drift, and sharp edges.

use super::profile::{crossings, largest, line, radius_along};
use super::{Verifier, largest_error, list};
use crate::case::Case;
use crate::error::Result;
use crate::exact::riemann::{Riemann, Side};
use crate::model::fluid::Fluid;
use std::f64::consts::TAU;

const TWO_TEMPERATURES: &str = "scheme.model=two-temperature";
const SHARP: [(&str, &str); 2] =
    [("two temperatures", TWO_TEMPERATURES), ("fractional, sharp", "scheme.interface=sharp")];

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    hot_gas(verifier)?;
    textbook_water(verifier)?;
    moving_drop(verifier)?;
    for (name, setting) in verifier.first_or_all(&SHARP, 1, "slab and disc, fractional, sharp") {
        slab(verifier, name, setting)?;
        disc(verifier, name, setting)?;
    }
    Ok(())
}

fn hot_gas(verifier: &mut Verifier) -> Result<()> {
    let case = Case::from_toml(
        r#"grid = { x = [0, 1], cells = 400 }
        time = { end = 2e-4 }
        region = [
            { fluid = "air", pressure = 1e7, temperature = 3000 },
            { where = "x > 0.5", fluid = "water", pressure = 101325, temperature = 298 },
        ]"#,
    )?;
    let side = |fluid: Fluid, pressure, temperature| Side {
        fluid,
        density: fluid.density(pressure, temperature),
        velocity: 0.0,
        pressure,
    };
    let exact = Riemann::solve(side(Fluid::AIR, 1e7, 3000.0), side(Fluid::WATER, 101325.0, 298.0));
    let exact = exact.expect("these states leave no vacuum").velocity;
    for (name, physics) in [("", "physics={}"), (", with a vapour", "physics.vapour=steam")] {
        let end = verifier.solve(&case.with(&[TWO_TEMPERATURES, physics])?)?;
        let name = format!("hot gas beside water{name}: largest speed (m/s)");
        verifier.near(&name, &[exact], &[largest_error(&end, "velocity_x", 0.0)?], 0.003);
    }
    Ok(())
}

/// With the handbook's cp this water is at 98 K, beside air at 293 K.
fn textbook_water(verifier: &mut Verifier) -> Result<()> {
    let case = Case::from_toml(
        r#"grid = { x = [0, 1], cells = 200 }
        time = { end = 2e-3 }
        boundary = { left = "periodic", right = "periodic" }
        fluid.water = { gamma = 6.12, p_inf = 3.43e8, cp = 4186 }
        region = [
            { fluid = "air", pressure = 101325, density = 1.2, velocity = 100 },
            { box = { x = [0.25, 0.5] }, fluid = "water", pressure = 101325, density = 1000, velocity = 100 },
        ]"#,
    )?;
    let end = verifier.solve(&case.with(&[TWO_TEMPERATURES])?)?;
    let error = largest([
        largest_error(&end, "pressure", 101325.0)? / 101325.0,
        largest_error(&end, "velocity_x", 100.0)? / 100.0,
    ]);
    let bound = if verifier.single() { 2e-3 } else { 1e-5 };
    verifier.below("cold slab drifting in air: relative error of p and u", bound, error);
    Ok(())
}

/// Water of this `shape` in air, drifting in a periodic unit square, or along its x axis alone.
fn drifting(
    cells: &[usize],
    shape: &str,
    velocity: &[f64],
    end: f64,
    setting: &str,
) -> Result<Case> {
    let (y, sides) = match cells.len() {
        1 => ("", ""),
        _ => ("y = [0, 1],", r#", bottom = "periodic", top = "periodic""#),
    };
    let state = format!("pressure = 101325, temperature = 298, velocity = {velocity:?}");
    Case::from_toml(&format!(
        r#"grid = {{ x = [0, 1], {y} cells = {cells:?} }}
        time = {{ end = {end:e} }}
        boundary = {{ left = "periodic", right = "periodic" {sides} }}
        region = [{{ fluid = "air", {state} }}, {{ {shape}, fluid = "water", {state} }}]"#
    ))?
    .with(&[setting])
}

fn moving_drop(verifier: &mut Verifier) -> Result<()> {
    for (name, setting) in [("fractional", "scheme.model=fractional"), SHARP[0]] {
        let drop = "circle = { center = [0.5, 0.5], radius = 0.2 }";
        let case = drifting(&[40, 40], drop, &[100.0, 50.0], 3e-4, setting)?;
        let (mut simulation, mut error) = (verifier.start(&case)?, 0f64);
        while !simulation.is_finished() {
            simulation.step()?;
            let extremes = simulation.totals()?.pressure;
            error =
                largest(extremes.iter().map(|extreme| (extreme - 101325.0).abs()).chain([error]));
        }
        let bound = if verifier.single() { 150.0 } else { 10.0 };
        verifier.below(
            &format!("drifting drop, {name}: error of p at any step (Pa)"),
            bound,
            error,
        );
    }
    Ok(())
}

/// The cells of each of a line's two edges that are neither liquid nor gas.
fn edge_widths(line: impl Iterator<Item = f64>) -> [f64; 2] {
    let line: Vec<_> = line.collect();
    let mixed =
        |half: &[f64]| half.iter().filter(|alpha| (0.01..=0.99).contains(*alpha)).count() as f64;
    let (first, second) = line.split_at(line.len() / 2);
    [mixed(first), mixed(second)]
}

fn note_widths(verifier: &mut Verifier, name: &str, widths: &[f64]) {
    verifier.note(
        name,
        "at most 3".into(),
        list(widths, 2),
        widths.iter().all(|&width| width <= 3.0),
    );
}

fn slab(verifier: &mut Verifier, name: &str, setting: &str) -> Result<()> {
    let case = drifting(&[100], "box = { x = [0.25, 0.75] }", &[200.0], 0.01, setting)?;
    let mut simulation = verifier.start(&case)?;
    // At the end it is where it began, as one that never moved would be.
    simulation.advance_to(5e-4)?;
    let edges =
        crossings(&line(&simulation.snapshot()?, "volume_fraction_water", [0, 0], [1, 0])?, 0.5);
    verifier.near(
        &format!("slab after 10 cells, {name}: its edges (m)"),
        &[0.35, 0.85],
        &edges,
        0.002,
    );
    simulation.advance_to(case.end_time())?;
    let end = simulation.snapshot()?;
    let widths = edge_widths(end.field("volume_fraction_water")?.into_iter());
    note_widths(verifier, &format!("slab after 200 cells, {name}: cells in each edge"), &widths);
    Ok(())
}

fn disc(verifier: &mut Verifier, name: &str, setting: &str) -> Result<()> {
    const CELLS: usize = 50;
    const RADIUS: f64 = 0.3;
    let shape = format!("circle = {{ center = [0.5, 0.5], radius = {RADIUS} }}");
    let end = verifier.solve(&drifting(&[CELLS; 2], &shape, &[1000.0; 2], 4e-3, setting)?)?;
    let water = end.field("volume_fraction_water")?;
    let lines =
        [(CELLS * CELLS / 2, 1), (CELLS / 2, CELLS), (0, CELLS + 1), (CELLS - 1, CELLS - 1)];
    let widths = lines.map(|(first, stride)| {
        edge_widths(water[first..].iter().copied().step_by(stride).take(CELLS))
    });
    note_widths(
        verifier,
        &format!("disc after 200 cells, {name}: cells in each edge"),
        widths.as_flattened(),
    );
    let errors = (0..72).map(|ray| {
        (radius_along(&end, &water, [0.5; 2], TAU * f64::from(ray) / 72.0) / RADIUS - 1.0).abs()
    });
    verifier.below(
        &format!("disc after 200 cells, {name}: error of any radius"),
        0.03,
        largest(errors),
    );
    Ok(())
}
