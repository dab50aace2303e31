//! Spherical bubbles that collapse: alone, beside a wall, and under a pulse.

use super::profile::{Profile, from_trough, highest, largest, least, mean, radius_along};
use super::{PAPERS_WATER, Verifier};
use crate::case::Case;
use crate::error::Result;
use crate::exact::bubble::Bubble;
use crate::model::fluid::{Fluid, ROOM};
use crate::output::picture::plot::{Curve, Plot, Style};
use std::f64::consts::PI;

const SAMPLES: usize = 240;
/// In starting radii, from a converged solution of the same equations, for the paper's water, on a grid that moves with the
/// fluid: the least radius and the rebound at a pressure ratio of 10, and the rebound at 1400.
pub(super) const MILD: [f64; 2] = [0.3212, 0.815];
const VIOLENT_REBOUND: f64 = 0.269;

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    let plots = [collapse(verifier)?, near_wall(verifier)?, pulse(verifier)?];
    slow_collapse(verifier, 25, [0.025, 0.2])?;
    if verifier.runs_in_full("collapses around an axis, at ratio 1400, and slowly on more cells") {
        slow_collapse(verifier, 50, [0.01, 0.07])?;
        round_bubble(verifier, 40)?;
        round_bubble(verifier, 60)?;
        collapse_around_an_axis(verifier)?;
        violent_collapse(verifier)?;
    }
    verifier.plot("cavities", &plots);
    Ok(())
}

/// Times, and the radius of a sphere with the gas's volume. The grid holds the share `held` of that.
pub(super) fn radii(verifier: &Verifier, case: &Case, held: f64) -> Result<Profile> {
    let mut simulation = verifier.start(case)?;
    let sample = |index: usize| {
        simulation.advance_to(case.end_time() * (index as f64 / SAMPLES as f64))?;
        let volume = simulation.totals()?.fluids[1].volume / held;
        Ok((simulation.time(), (0.75 * volume / PI).cbrt()))
    };
    (0..=SAMPLES).map(sample).collect()
}

/// In the liquid of a `case`.
pub(super) fn air_bubble(case: &Case, radius: f64, pressure: f64, far_pressure: f64) -> Bubble {
    let liquid = &case.problem().fluids[0];
    let density = liquid.density(far_pressure, ROOM.temperature);
    let sound_speed = liquid.sound_speed(far_pressure, ROOM.temperature);
    Bubble { radius, pressure, gamma: Fluid::AIR.gamma, density, sound_speed }
}

/// The least radius and the rebound, in units of `radius`.
pub(super) fn bounce(history: &[(f64, f64)], radius: f64) -> [f64; 2] {
    [from_trough(history)[0].1 / radius, highest(from_trough(history)).1 / radius]
}

pub(super) fn plot(title: &str, found: Profile, theory: Profile) -> Plot {
    let theory = Curve::line("Keller–Miksis", theory.into_iter().step_by(50)).styled(Style::Exact);
    Plot {
        title: title.into(),
        labels: ["t (s)".into(), "radius (m)".into()],
        curves: vec![Curve::line("shockdrop", found), theory],
        ..Plot::default()
    }
}

fn collapse(verifier: &mut Verifier) -> Result<Plot> {
    let case = Case::shipped("spherical-collapse")?;
    let found = radii(verifier, &case.with(&[PAPERS_WATER])?, 1.0)?;
    let name = "collapse at ratio 10: least radius and rebound";
    verifier.near(name, &MILD, &bounce(&found, 1e-3), 0.005);
    let found = radii(verifier, &case, 1.0)?;
    let theory = air_bubble(&case, 1e-3, 1e6, 1e7).history(case.end_time(), |_| 1e7);
    let name = "the same in real water, against Keller–Miksis";
    verifier.near(name, &bounce(&theory, 1e-3), &bounce(&found, 1e-3), 0.02);
    Ok(plot("spherical-collapse", found, theory))
}

fn collapse_around_an_axis(verifier: &mut Verifier) -> Result<()> {
    let case = Case::shipped("spherical-collapse")?.with(&[
        "grid={geometry='axisymmetric',x=[0,'2*R'],y=[0,'2*R'],cells=[50,50]}",
        "boundary={left='wall',right='open',top='open'}",
        "time.end=12e-6",
        PAPERS_WATER,
        "region.1.pressure=p_far + R/hypot(x, y) * (p_bubble - p_far)",
        "region.2.where=hypot(x, y) < R",
    ])?;
    let found = bounce(&radii(verifier, &case, 0.5)?, 1e-3)[0];
    verifier.near("collapse at ratio 10, axisymmetric: least radius", &MILD[..1], &[found], 0.015);
    Ok(())
}

/// Half a millimetre of air at 3 kPa, in water at one atmosphere.
fn at_one_atmosphere(settings: &[&str]) -> Result<Case> {
    let constants = "constants={R=0.5e-3,p_bubble=3000,p_far=101325}";
    Case::shipped("spherical-collapse")?.with(&[&[constants, PAPERS_WATER], settings].concat())
}

/// With so many `cells` a radius, and `tolerances` for the time and for the least radius.
fn slow_collapse(verifier: &mut Verifier, cells: usize, tolerances: [f64; 2]) -> Result<()> {
    let grid = format!("grid={{geometry='spherical',x=[0,'2*R'],cells={}}}", 2 * cells);
    let case = at_one_atmosphere(&[&grid, "time.end=52e-6"])?;
    let (mut simulation, mut found) = (verifier.start(&case)?, vec![(0.0, 0.5e-3)]);
    // It turns within a fraction of a microsecond.
    for sample in 0..=300 {
        simulation.advance_to(case.end_time() - 2e-8 * f64::from(300 - sample))?;
        found.push((simulation.time(), (0.75 * simulation.totals()?.fluids[1].volume / PI).cbrt()));
    }
    let theory = air_bubble(&case, 0.5e-3, 3000.0, ROOM.pressure)
        .history(case.end_time(), |_| ROOM.pressure);
    let [exact, found] = [&theory, &found].map(|radii| from_trough(radii)[0]);
    let name = format!("collapse at 1 atm, {cells} cells a radius");
    verifier.near(&format!("{name}: time (s)"), &[exact.0], &[found.0], tolerances[0]);
    verifier.near(&format!("{name}: least radius (m)"), &[exact.1], &[found.1], tolerances[1]);
    Ok(())
}

/// The same around an axis, from 32 cells a radius to about half that. With 40 `rows` they are square.
fn round_bubble(verifier: &mut Verifier, rows: usize) -> Result<()> {
    let end = verifier.solve(&at_one_atmosphere(&[
        &format!("grid={{geometry='axisymmetric',x=[0,'1.25*R'],y=[0,'1.25*R'],cells=[40,{rows}]}}"),
        "boundary={left='wall',right='open',top='open'}",
        "time.end=44e-6",
        "region.1.pressure=p_far + min(1, R/hypot(x, y)) * (p_bubble - p_far)",
        "region.2={circle={center=[0,0],radius='R',smooth=0.5},fluid='air',pressure='p_bubble',temperature=298}",
    ])?)?;
    let air = end.field("volume_fraction_air")?;
    let radii =
        || (0..=45).map(|ray| radius_along(&end, &air, [0.0; 2], PI / 90.0 * f64::from(ray)));
    let spread = (largest(radii()) - least(radii())) / mean(radii());
    let name = format!("collapse at 1 atm, axisymmetric on 40×{rows} cells: spread of the radii");
    verifier.below(&name, 0.08, spread);
    Ok(())
}

fn violent_collapse(verifier: &mut Verifier) -> Result<()> {
    let settings = [
        "grid.cells=400",
        "constants.p_bubble=3550",
        "constants.p_far=5e6",
        "time.end=2e-5",
        PAPERS_WATER,
    ];
    let case = Case::shipped("spherical-collapse")?.with(&settings)?;
    let rebound = bounce(&radii(verifier, &case, 1.0)?, 1e-3)[1];
    verifier.near("collapse at ratio 1400: rebound", &[VIOLENT_REBOUND], &[rebound], 0.025);
    Ok(())
}

/// A wall at the distance h delays a collapse by the share 0.205 R/h (Rattray, 1951).
fn near_wall(verifier: &mut Verifier) -> Result<Plot> {
    let cells = if verifier.full { "grid.cells=[72,36]" } else { "grid.cells=[24,12]" };
    let case = Case::shipped("bubble-near-wall")?.with(&[cells])?;
    let found = radii(verifier, &case, 1.0)?;
    let theory = air_bubble(&case, 1e-3, 1e5, 1e7).history(case.end_time(), |_| 1e7);
    let delayed = from_trough(&theory)[0].0 * (1.0 + 0.205 / 1.5);
    let name = "collapse beside a wall: Rattray's time (s)";
    verifier.near(name, &[delayed], &[from_trough(&found)[0].0], verifier.by_form(0.01, 0.04));
    Ok(plot("bubble-near-wall, and the same bubble alone", found, theory))
}

/// The theory keeps the bubble round, and takes the pulse to be the same all over it.
fn pulse(verifier: &mut Verifier) -> Result<Plot> {
    let cells = if verifier.full { "grid.cells=[192,60]" } else { "grid.cells=[64,20]" };
    let case = Case::shipped("lithotripter")?.with(&[cells])?;
    let found = radii(verifier, &case, 1.0)?;
    let bubble = air_bubble(&case, 50e-6, ROOM.pressure, ROOM.pressure);
    let arrival = 5.0 * bubble.radius / bubble.sound_speed;
    let theory = bubble.history(case.end_time(), |time| {
        let t = time - arrival;
        let shape = 2.0 * (-9.1e5 * t).exp() * (2.0 * PI * 83.3e3 * t + PI / 3.0).cos();
        ROOM.pressure + if t > 0.0 { 35e6 * shape } else { 0.0 }
    });
    let [expected, measured] = [&theory, &found].map(|radii| from_trough(radii)[0].0 - arrival);
    verifier.near(
        "lithotripter: time from the pulse to the collapse (s)",
        &[expected],
        &[measured],
        verifier.by_form(0.04, 0.06),
    );
    Ok(plot("lithotripter", found, theory))
}
