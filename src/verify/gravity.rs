//! Water under air: it stays still, and sloshes with the right period.

use super::profile::{crossings, largest};
use super::{Verifier, largest_error};
use crate::case::Case;
use crate::error::Result;
use std::f64::consts::TAU;

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    still_water(verifier)?;
    if verifier.runs_in_full("a standing surface wave") { standing_wave(verifier) } else { Ok(()) }
}

fn still_water(verifier: &mut Verifier) -> Result<()> {
    let steps = if verifier.full { 10_000 } else { 1000 };
    for model in ["fractional", "two-temperature"] {
        let name = format!("still water, {model}: speed in {steps} steps (m/s)");
        let mut simulation = verifier.start(&Case::from_toml(&format!(
            "grid = {{ x = [-1, 1], cells = 80 }}
            time = {{ end = 1 }}
            scheme = {{ model = '{model}' }}
            physics = {{ gravity = -9.81 }}
            boundary = {{ left = 'wall', right = 'open' }}
            region = [
                {{ fluid = 'air', temperature = 298, pressure = '101325 - 1.182*9.81*x' }},
                {{ where = 'x < 0', fluid = 'water', temperature = 298, pressure = '101325 - 1022.77*9.81*x' }},
            ]"
        ))?)?;
        let mut fastest = 0.0;
        while simulation.steps() < steps {
            simulation.advance(1.0, 100.min(steps - simulation.steps()))?;
            fastest = largest([fastest, largest_error(&simulation.snapshot()?, "speed", 0.0)?]);
        }
        verifier.below(&name, if verifier.single() { 2e-4 } else { 1e-5 }, fastest);
    }
    Ok(())
}

/// Half a wave of 1 m, on water 0.5 m deep under 0.25 m of gas. Both fluids are soft, to save steps.
fn standing_wave(verifier: &mut Verifier) -> Result<()> {
    let case = Case::from_toml(
        "grid = { x = [0, 0.5], y = [-0.5, 0.25], cells = [16, 24] }
        time = { end = 0.65 }
        scheme = { model = 'two-temperature' }
        physics = { gravity = [0, -9.81] }
        boundary = { left = 'wall', right = 'wall', bottom = 'wall', top = 'wall' }
        fluid.water = { gamma = 3, p_inf = 1e6, density = 1100 }
        fluid.gas = { gamma = 1.4, density = 34 }
        [[region]]
        fluid.water = '0.5 - 0.5*tanh(2*(y - 0.02*cos(2*pi*x))/dy)'
        fluid.gas = '0.5 + 0.5*tanh(2*(y - 0.02*cos(2*pi*x))/dy)'
        temperature = 298
        pressure = '3000 + 9810*max(0, 0.02*cos(2*pi*x)*exp(2*pi*min(y, 0)) - y)'",
    )?;
    let mut simulation = verifier.start(&case)?;
    let centroid = |index: u32| {
        simulation.advance_to(case.end_time() * (f64::from(index) / 130.0))?;
        let water = simulation.totals()?.fluids[0];
        Ok((simulation.time(), water.moment[0] / water.mass))
    };
    let level = crossings(&(0..=130).map(centroid).collect::<Result<Vec<_>>>()?, 0.25);
    let period = level.get(1).map_or(f64::NAN, |second| 2.0 * (second - level[0]));
    let inertia = 1000.0 / (0.5 * TAU).tanh() + 1.0 / (0.25 * TAU).tanh();
    let exact = TAU / (9.81 * TAU * 999.0 / inertia).sqrt();
    verifier.near("a standing surface wave: period (s)", &[exact], &[period], 0.01);
    Ok(())
}
