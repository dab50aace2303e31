//! Open sides let waves out, and fixed sides send them in.

use super::profile::{highest, largest, mean};
use super::{AIR, SOUND_IN_AIR, SOUND_IN_WATER, Verifier, WATER, largest_error};
use crate::case::Case;
use crate::error::Result;
use crate::model::fluid::ROOM;
use std::f64::consts::TAU;

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    shock_leaves(verifier)?;
    tone(verifier)?;
    if verifier.runs_in_full("a round pulse and a blast leave; a pulse is focused") {
        round_pulse(verifier)?;
        blast_leaves(verifier)?;
        focus(verifier)?;
    }
    Ok(())
}

fn shock_leaves(verifier: &mut Verifier) -> Result<()> {
    let case = Case::from_toml(&format!(
        "grid = {{ x = [0, 1], cells = {} }}
        time = {{ end = 5e-4 }}
        boundary = {{ right = 'open' }}
        region = [{{ {WATER} }}, {{ where = 'x < 0.5', {WATER}, shock = {{ pressure = 1.9e9 }} }}]",
        if verifier.full { 800 } else { 200 }
    ))?;
    let echo = largest_error(&verifier.solve(&case)?, "pressure", 1.9e9)? / 1.9e9;
    verifier.below("a 1.9 GPa shock leaves: the share that comes back", 0.01, echo);
    Ok(())
}

/// Against a grid so large that nothing has come back from its sides.
fn round_pulse(verifier: &mut Verifier) -> Result<()> {
    const CELLS: usize = 50;
    let pressures = |size: usize, side: &str| {
        let (cells, swell) = (size * CELLS, "(1 + 1e-3*exp(-100*(x^2 + y^2)))");
        let mut simulation = verifier.start(&Case::from_toml(&format!(
            "grid = {{ x = [0, {size}], y = [0, {size}], cells = [{cells}, {cells}] }}
            time = {{ end = 1 }}
            boundary = {{ left = 'wall', bottom = 'wall', right = '{side}', top = '{side}' }}
            region = [{{ fluid = 'air', pressure = '1e5*{swell}', temperature = '298*{swell}^(2/7)' }}]"
        ))?)?;
        let at = |tenths: u32| {
            simulation.advance_to(0.1 * f64::from(tenths) / SOUND_IN_AIR)?;
            let pressure = simulation.snapshot()?.field("pressure")?;
            Ok(pressure.chunks(cells).take(CELLS).flat_map(|row| &row[..CELLS]).copied().collect())
        };
        (10..=25).map(at).collect::<Result<Vec<Vec<f64>>>>()
    };
    let (found, free) = (pressures(1, "open")?.concat(), pressures(2, "outflow")?);
    let height = largest(free[0].iter().map(|pressure| pressure - 1e5));
    let echo = largest(found.iter().zip(free.concat()).map(|(a, b)| (a - b).abs()));
    verifier.below("a round pulse leaves: the share that comes back", 0.005, echo / height);
    Ok(())
}

fn blast_leaves(verifier: &mut Verifier) -> Result<()> {
    let case = Case::from_toml(&format!(
        "grid = {{ x = [0, 1], y = [0, 1], cells = [60, 60] }}
        time = {{ end = 0.03 }}
        boundary = {{ left = 'wall', bottom = 'wall', right = 'open', top = 'open' }}
        region = [
            {{ {AIR} }},
            {{ where = 'hypot(x, y) <= 0.1', fluid = 'air', pressure = 2e6, temperature = 298 }},
        ]"
    ))?;
    let settled = mean(verifier.solve(&case)?.field("pressure")?.into_iter());
    verifier.near("a blast leaves: mean pressure (Pa)", &[ROOM.pressure], &[settled], 0.001);
    Ok(())
}

/// Six periods cross five wavelengths of water.
fn tone(verifier: &mut Verifier) -> Result<()> {
    let case = Case::from_toml(&format!(
        "grid = {{ x = [0, '5e-6*{SOUND_IN_WATER}'], cells = 100 }}
        time = {{ end = 14e-6 }}
        boundary = {{ left = 'fixed', right = 'open' }}
        region = [{{ {WATER}, wave = {{ pressure = '5e4*sin(2*pi*1e6*t)*(0 < t < 6e-6)' }} }}]"
    ))?;
    let mut simulation = verifier.start(&case)?;
    simulation.advance_to(6e-6)?;
    let now = simulation.snapshot()?;
    let points: Vec<_> = now.x().into_iter().zip(now.field("pressure")?).skip(80).collect();
    // Only what is in phase with the exact wave counts.
    let in_phase =
        |(x, pressure): (f64, f64)| -2.0 * pressure * (TAU * 1e6 * x / SOUND_IN_WATER).sin();
    let height = mean(points.into_iter().map(in_phase));
    verifier.near(
        "a 1 MHz tone at 20 cells: its fifth wave's height (Pa)",
        &[5e4],
        &[height],
        0.01,
    );
    simulation.advance_to(case.end_time())?;
    let left = largest_error(&simulation.snapshot()?, "pressure", ROOM.pressure)? / 5e4;
    verifier.below("the tone leaves: the share that stays", 5e-5, left);
    Ok(())
}

/// A disc sends a pulse that is timed to meet at 10 mm. Diffraction draws the peak a little nearer.
fn focus(verifier: &mut Verifier) -> Result<()> {
    let places: Vec<_> = (60..120).map(|cell| (f64::from(cell) + 0.5) * 1e-4).collect();
    let probes: Vec<_> =
        places.iter().map(|x| format!("{{ name = '{x}', at = [{x}, 0] }}")).collect();
    let case = Case::from_toml(&format!(
        "constants = {{ c = {SOUND_IN_WATER}, F = 0.01, a = 0.01, w = 1.5e-7 }}
        grid = {{ geometry = 'axisymmetric', x = [0, 0.012], y = [0, 0.011], cells = [120, 110] }}
        time = {{ end = 1.1e-5 }}
        boundary = {{ left = 'fixed', right = 'open' }}
        output = {{ probes = [{}] }}
        [[region]]
        {}
        wave = {{ pressure = '1e5*(y < a)*exp(-((t - (hypot(F, a) - hypot(F - x, y))/c)/w - 3)^2)' }}",
        probes.join(", "),
        WATER.replace(", ", "\n")
    ))?;
    let mut simulation = verifier.start(&case)?;
    simulation.advance_to(case.end_time())?;
    let peaks: Vec<_> = places.into_iter().zip(simulation.peaks.probes).collect();
    verifier.near("a focused pulse peaks at (m)", &[0.01], &[highest(&peaks).0], 0.04);
    Ok(())
}
