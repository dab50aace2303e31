//! Viscosity and conduction, in units in which the gas has a density and a pressure of 1.

use super::profile::{front, largest, line, mean};
use super::{Verifier, list};
use crate::case::Case;
use crate::error::Result;
use crate::exact::shock::bisect;
use std::f64::consts::TAU;

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    viscous_tube(verifier)?;
    becker(verifier)?;
    if !verifier.runs_in_full("waves that decay, Couette flow and pipe flow") {
        return Ok(());
    }
    decay(verifier, "shear wave on a diagonal", shear_wave)?;
    decay(verifier, "temperature wave", temperature_wave)?;
    couette(verifier)?;
    pipe(verifier)
}

fn gas(viscosity: f64, conductivity: f64, rest: &str) -> Result<Case> {
    Case::from_toml(&format!(
        "physics.viscosity = true
        physics.conduction = true
        fluid.gas = {{ gamma = 1.4, cp = 3.5, viscosity = {viscosity}, conductivity = {conductivity} }}
        {rest}"
    ))
}

/// `wave` gives the share that is left when the exact one has fallen to 1/e.
fn decay(
    verifier: &mut Verifier,
    name: &str,
    wave: fn(&Verifier, usize) -> Result<f64>,
) -> Result<()> {
    let (exact, coarse, fine) = (f64::exp(-1.0), wave(verifier, 32)?, wave(verifier, 64)?);
    verifier.near(&format!("{name}, 32 cells: the share left"), &[exact], &[coarse], 0.005);
    let order = ((coarse - exact) / (fine - exact)).abs().log2();
    verifier.note(
        "its order, to 64 cells",
        "2, to one decimal, or more".into(),
        list(&[order], 3),
        order >= 1.95,
    );
    Ok(())
}

fn shear_wave(verifier: &Verifier, cells: usize) -> Result<f64> {
    let end = verifier.solve(&gas(0.01, 0.0, &format!(
        "grid = {{ x = [0, 1], y = [0, 1], cells = [{cells}, {cells}] }}
        time = {{ end = '1/(0.02*(2*pi)^2)' }}
        boundary = {{ left = 'periodic', right = 'periodic', bottom = 'periodic', top = 'periodic' }}
        region = [{{ fluid = 'gas', density = 1, pressure = 1, velocity = ['sin(2*pi*(x + y))/100', '-sin(2*pi*(x + y))/100'] }}]"
    ))?)?;
    let (y, row) = (end.y()[0], line(&end, "velocity_x", [0, 0], [1, 0])?);
    Ok(mean(row.into_iter().map(|(x, u)| 200.0 * u * (TAU * (x + y)).sin())))
}

/// It starts with the velocity at which the gas then expands, and so makes no sound.
fn temperature_wave(verifier: &Verifier, cells: usize) -> Result<f64> {
    let end = verifier.solve(&gas(0.0, 0.0035, &format!(
        "grid = {{ x = [0, 1], cells = {cells} }}
        time = {{ end = '1000/(2*pi)^2' }}
        boundary = {{ left = 'periodic', right = 'periodic' }}
        region = [{{ fluid = 'gas', pressure = 1, temperature = '1 + sin(2*pi*x)/200', velocity = '2e-3*pi*cos(2*pi*x)/200' }}]"
    ))?)?;
    let row = line(&end, "temperature", [0, 0], [1, 0])?;
    Ok(mean(row.into_iter().map(|(x, t)| 400.0 * (t - 1.0) * (TAU * x).sin())))
}

/// A standing shock at Mach 2 and a Prandtl number of 3/4, which starts as a step.
fn becker(verifier: &mut Verifier) -> Result<()> {
    const VISCOSITY: f64 = 0.03;
    let ahead = 2.0 * 1.4f64.sqrt();
    let behind = 0.375 * ahead;
    let end = verifier.solve(&gas(VISCOSITY, VISCOSITY * 3.5 / 0.75, &format!(
        "grid = {{ x = [-0.4, 0.4], cells = 160 }}
        time = {{ end = 1 }}
        boundary = {{ left = 'fixed', right = 'fixed' }}
        region = [
            {{ fluid = 'gas', density = 1, pressure = 1, velocity = {ahead} }},
            {{ where = 'x > 0', fluid = 'gas', density = '8/3', pressure = 4.5, velocity = {behind} }},
        ]"
    ))?)?;
    let place = |u: f64| {
        let length = 8.0 * 1.4 * VISCOSITY / (3.0 * 2.4 * ahead * (ahead - behind));
        length * (ahead * (ahead - u).ln() - behind * (u - behind).ln())
    };
    let (found, middle) = (line(&end, "velocity_x", [0, 0], [1, 0])?, 0.5 * (ahead + behind));
    let shift = front(&found, middle) - place(middle);
    let exact = |x: f64| bisect(behind, ahead, |u| place(u) <= x - shift);
    let share = largest(found.iter().map(|&(x, u)| (u - exact(x)).abs())) / (ahead - behind);
    verifier.below("Becker's shock: largest error of u over its jump", 0.002, share);
    Ok(())
}

/// The largest error of a flow along x, over its largest speed of 0.01.
fn channel(
    verifier: &mut Verifier,
    name: &str,
    case: &Case,
    bound: f64,
    exact: fn(f64) -> f64,
) -> Result<()> {
    let found = line(&verifier.solve(case)?, "velocity_x", [0, 0], [0, 1])?;
    let error = largest(found.iter().map(|&(y, u)| (u - exact(y)).abs()));
    verifier.below(&format!("{name}: largest error over the top speed"), bound, 100.0 * error);
    Ok(())
}

/// A liquid five times as viscous lies under the gas. The interface halves a cell.
fn couette(verifier: &mut Verifier) -> Result<()> {
    let case = gas(0.1, 0.0,
        "grid = { x = [0, 1], y = [0, 1], cells = [1, 21] }
        time = { end = 30 }
        scheme = { model = 'two-temperature' }
        boundary = { left = 'periodic', right = 'periodic', bottom = 'no-slip', top = 'fixed' }
        fluid.oil = { gamma = 3, p_inf = 9, cp = 1.5, viscosity = 0.5, conductivity = 0 }
        [[region]]
        fluid = { oil = 'min(1, max(0, 0.5 + (0.5 - y)/dy))', gas = 'min(1, max(0, 0.5 - (0.5 - y)/dy))' }
        pressure = 1
        temperature = 1
        velocity = ['(y > 1)*(5*y - 2)/300', 0]",
    )?;
    channel(verifier, "two-layer Couette flow", &case, 0.02, |y| y.max(5.0 * y - 2.0) / 300.0)
}

fn pipe(verifier: &mut Verifier) -> Result<()> {
    let case = gas(
        0.1,
        0.0,
        "grid = { geometry = 'axisymmetric', x = [0, 1], y = [0, 1], cells = [1, 16] }
        time = { end = 15 }
        physics.gravity = [0.004, 0]
        boundary = { left = 'periodic', right = 'periodic', top = 'no-slip' }
        region = [{ fluid = 'gas', density = 1, pressure = 1 }]",
    )?;
    channel(verifier, "pipe flow", &case, 0.002, |r| 0.01 * (1.0 - r * r))
}

/// Away from the wall, the first shock is that of the exact Riemann problem, at Mach 2.37.
fn viscous_tube(verifier: &mut Verifier) -> Result<()> {
    let case =
        Case::shipped("viscous-shock-tube")?.with(&["grid.cells=[200,8]", "time.end=0.18"])?;
    let pressure = line(&verifier.solve(&case)?, "pressure", [0, 7], [1, 0])?;
    let shock = front(&pressure, 0.5 * (1.0 + 6.39) * 1.2 / 1.4);
    verifier.near(
        "viscous shock tube: the first shock's place",
        &[0.5 + 0.18 * 2.371],
        &[shock],
        0.006,
    );
    Ok(())
}
