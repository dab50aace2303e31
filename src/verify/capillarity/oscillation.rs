//! Drops that oscillate, against Rayleigh's periods.

use super::Drop;
use crate::error::Result;
use crate::snapshot::Snapshot;
use crate::verify::Verifier;
use crate::verify::profile::{Profile, crossings, largest};

/// The liquid's moment with the mode's harmonic polynomial, which is 0 for a round drop.
fn deformation(now: &Snapshot, drop: Drop) -> Result<f64> {
    let (water, x, y) = (now.field("volume_fraction_water")?, now.x(), now.y());
    let radii = Vec::from_iter(now.z().into_iter().flat_map(|z| y.iter().map(move |y| y.hypot(z))));
    let has_rings = drop.is_sphere && !drop.is_3d;
    let integral = |of: &dyn Fn(f64, f64) -> f64| -> f64 {
        let cells = water
            .iter()
            .enumerate()
            .map(|(at, share)| (share, x[at % x.len()], radii[at / x.len()]));
        cells.map(|(share, x, y)| share * of(x, y) * if has_rings { y } else { 1.0 }).sum()
    };
    let centre = if drop.is_centred() { 0.0 } else { integral(&|x, _| x) / integral(&|_, _| 1.0) };
    let across = if drop.mode == 2 { 1.0 } else { 3.0 } / if drop.is_sphere { 2.0 } else { 1.0 };
    Ok(integral(&|x, y| (x - centre).powi(drop.mode - 2) * ((x - centre).powi(2) - across * y * y)))
}

/// The deformation over that at the start, against the time in Rayleigh's periods.
fn history(verifier: &Verifier, drop: Drop, amplitude: f64, periods: f64) -> Result<Profile> {
    let mut simulation = verifier.start(&drop.case(amplitude)?)?;
    let start = deformation(&simulation.snapshot()?, drop)?;
    let times = (0..=(periods * 60.0) as u32).map(|sample| f64::from(sample) / 60.0);
    let sample = |time: f64| {
        simulation.advance_to(time * drop.period())?;
        Ok((time, deformation(&simulation.snapshot()?, drop)? / start))
    };
    times.map(sample).collect()
}

pub(super) fn oscillating(verifier: &mut Verifier, drop: Drop) -> Result<()> {
    let times = crossings(&history(verifier, drop, 0.05, 1.35)?, 0.0);
    let period = times.get(2).map_or(f64::NAN, |third| third - times[0]) * drop.period();
    verifier.near(&format!("{}: period (s)", drop.name()), &[drop.period()], &[period], 0.04);
    Ok(())
}

/// Its surface moves by a fraction of a cell.
pub(super) fn oscillating_gently(verifier: &mut Verifier, drop: Drop) -> Result<()> {
    let found = history(verifier, drop, 0.02, 2.2)?;
    let period = match crossings(&found, 0.0)[..] {
        [a, b, c, d, ..] => 0.5 * ((c + d) - (a + b)),
        _ => f64::NAN,
    };
    let name = format!("{}, mode {} at 2%", drop.name(), drop.mode);
    verifier.near(&format!("{name}: period over Rayleigh's"), &[1.0], &[period], 0.03);
    let late = found.iter().filter(|sample| sample.0 > 0.75).map(|sample| sample.1.abs());
    verifier.below("its amplitude from one period on, over the first", 1.0, largest(late));
    Ok(())
}
