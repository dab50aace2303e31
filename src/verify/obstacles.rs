//! Supersonic streams of air on a wedge, on blunt bodies and on a drop.

use super::profile::{front, largest, least, line, mean};
use super::{AIR, SOUND_IN_AIR, Verifier};
use crate::case::Case;
use crate::error::Result;
use crate::model::fluid::ROOM;

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    wedge(verifier)?;
    shocked_drop(verifier)?;
    if verifier.runs_in_full("bow shocks of a sphere and a cylinder") {
        bow_shocks(verifier)
    } else {
        Ok(())
    }
}

fn wedge(verifier: &mut Verifier) -> Result<()> {
    const RISE: f64 = 2.822;
    // The smallest cut cells are the last to become steady.
    let (cells, end) = if verifier.full { (150, "time.end=5e-3") } else { (50, "time.end=2.5e-3") };
    let case =
        Case::shipped("wedge")?.with(&[&format!("grid.cells=[{cells},{}]", cells * 3 / 5), end])?;
    let mut simulation = verifier.start(&case)?;
    simulation.advance_to(case.end_time())?;
    let (end, span) = (simulation.snapshot()?, cells * 2 / 5..cells * 9 / 10);
    let columns = span.clone().map(|column| line(&end, "pressure", [column, 0], [0, 1]));
    let columns = columns.collect::<Result<Vec<_>>>()?;
    let heights = [&columns[0], &columns[span.len() - 1]]
        .map(|column| front(column, 0.5 * (1.0 + RISE) * ROOM.pressure));
    let angle =
        (heights[1] - heights[0]).atan2((span.len() - 1) as f64 / cells as f64).to_degrees();
    let name = "Mach 3 on a 15° wedge: the shock's angle";
    verifier.note(name, "32.24 ±0.1".into(), format!("{angle:.2}"), (angle - 32.24).abs() <= 0.1);

    let wall = columns.iter().map(|column| column[0].1 / ROOM.pressure);
    let found = [least(wall.clone()), mean(wall.clone()), largest(wall)];
    verifier.near(
        "its least, mean and highest pressure, over the stream's",
        &[RISE; 3],
        &found,
        verifier.by_form(0.005, 0.03),
    );
    let push = 0.8 * RISE * ROOM.pressure;
    let exact = [push * 15f64.to_radians().tan(), -push];
    verifier.near("its force (N/m)", &exact, &simulation.totals()?.forces[0], 0.005);
    Ok(())
}

/// Billig's (1967) fits to experiments give the distance in radii.
fn bow_shocks(verifier: &mut Verifier) -> Result<()> {
    for (name, geometry, [factor, exponent]) in
        [("sphere", "axisymmetric", [0.143, 3.24]), ("cylinder", "planar", [0.386, 4.67])]
    {
        let end = verifier.solve(&Case::from_toml(&format!(
            "grid = {{ geometry = '{geometry}', x = [-2, 0], y = [0, 3], cells = [40, 60] }}
            time = {{ end = 0.025 }}
            boundary = {{ left = 'fixed', bottom = 'wall' }}
            region = [{{ {AIR}, velocity = ['3*{SOUND_IN_AIR}', 0] }}]
            body = [{{ circle = {{ center = [0, 0], radius = 1 }} }}]"
        ))?)?;
        // Halfway up a normal shock at Mach 3.
        let shock = front(&line(&end, "pressure", [0, 0], [1, 0])?, 17.0 / 3.0 * ROOM.pressure);
        let billig = factor * f64::exp(exponent / 9.0);
        verifier.near(
            &format!("bow shock of a {name} at Mach 3: distance"),
            &[billig],
            &[-1.0 - shock],
            0.03,
        );
    }
    Ok(())
}

/// Before it flattens, the drop stops the shocked air as a Pitot tube does. Sound that rings at its
/// nose is averaged out.
fn shocked_drop(verifier: &mut Verifier) -> Result<()> {
    let cells = if verifier.full { "[120,60]" } else { "[72,36]" };
    let grid =
        format!("grid={{geometry='axisymmetric',x=['-2*D','D'],y=[0,'1.5*D'],cells={cells}}}");
    let mut simulation =
        verifier.start(&Case::shipped("shocked-drop")?.with(&[&grid, "boundary={}"])?)?;
    let at_the_nose = |tenths: u32| {
        simulation.advance_to(1e-7 * f64::from(tenths))?;
        let now = simulation.snapshot()?;
        let water = now.field("volume_fraction_water")?;
        let nose = water.iter().take_while(|&&share| share < 0.5).count().saturating_sub(1);
        Ok(now.field("pressure")?[nose])
    };
    let found = mean((50..=90).map(at_the_nose).collect::<Result<Vec<_>>>()?.into_iter());
    // Behind a Mach 2.4 shock: 6.553 atmospheres, at a Mach number of 1.158.
    let squared = 1.158 * 1.158;
    let rayleigh = f64::powf(1.2 * squared, 3.5) * f64::powf(6.0 / (7.0 * squared - 1.0), 2.5);
    let exact = 6.553 * rayleigh * ROOM.pressure;
    let tolerance = verifier.by_form(0.015, 0.03);
    verifier.near("a shocked drop: Pitot pressure at its nose (Pa)", &[exact], &[found], tolerance);
    Ok(())
}
