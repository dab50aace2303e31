//! Charges of TNT under water, against Cole's fit to experiments and a solution on a moving grid.

use super::Verifier;
use super::cavities::{air_bubble, plot, radii};
use super::profile::{from_trough, highest, largest, least};
use crate::case::Case;
use crate::error::Result;
use crate::exact::bubble::Bubble;

/// Of a kilogram, in m.
const RADIUS: f64 = 0.05271;
/// That of the same charge, 91 m deep, on a grid that moves with the fluid.
const PERIOD: f64 = 45.3e-3;

/// The peak pressure at a distance from a kilogram (Cole, "Underwater Explosions", 1948).
fn cole(distance: f64) -> f64 {
    52.4e6 * distance.powf(-1.13)
}

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    peaks(verifier)?;
    pulsation(verifier)?;
    under_a_surface(verifier)
}

fn peaks(verifier: &mut Verifier) -> Result<()> {
    let case = Case::shipped("underwater-charge")?;
    let mut simulation = verifier.start(&case)?;
    simulation.advance_to(7e-4)?;
    let found: Vec<_> = simulation.peaks.probes.iter().map(|peak| peak - 9.9e5).collect();
    let expected = [10.0, 20.0].map(|radii| cole(radii * RADIUS));
    verifier.near("1 kg of TNT: Cole's peaks at 10 and 20 radii (Pa)", &expected, &found, 0.15);
    Ok(())
}

/// Keller–Miksis cannot follow the blast, so it starts from the largest bubble. The gas is then on the
/// isentrope of the charge, and its covolume no longer matters.
fn pulsation(verifier: &mut Verifier) -> Result<()> {
    let cells = if verifier.full { "grid.cells=600" } else { "grid.cells=120" };
    let case = Case::shipped("underwater-charge")?.with(&[cells])?;
    let found = radii(verifier, &case, 1.0)?;
    let (start, radius) = highest(&found);
    let top = found.partition_point(|point| point.0 < start);
    let period = from_trough(&found[top..])[0].0;
    verifier.near("its first period, 91 m deep (s)", &[PERIOD], &[period], 0.03);

    let free = |radius: f64| (radius / RADIUS).powi(3) / 1630.0 - 4.6e-4;
    let pressure = 0.3 * 4.294e6 / free(RADIUS) * (free(RADIUS) / free(radius)).powf(1.3);
    let bubble = Bubble { gamma: 1.3, ..air_bubble(&case, radius, pressure, 9.9e5) };
    let theory = bubble.history(case.end_time() - start, |_| 9.9e5);
    let theory: Vec<_> = theory.into_iter().map(|(time, radius)| (start + time, radius)).collect();
    let name = "its time from the largest bubble to the least: Keller–Miksis (s)";
    let expected = from_trough(&theory)[0].0 - start;
    verifier.near(name, &[expected], &[period - start], verifier.by_form(0.02, 0.03));
    verifier.plot("underwater-charge", &[plot("underwater-charge", found, theory)]);
    Ok(())
}

/// The surface leaves at twice the speed of the water behind the shock, and the water below it breaks.
fn under_a_surface(verifier: &mut Verifier) -> Result<()> {
    let cells = if verifier.full { "grid.cells=[200,100]" } else { "grid.cells=[100,50]" };
    let near = ["grid.x=[-0.9,0.1]", "grid.y=[0,0.5]", cells, "time.end=4e-4"];
    let case = Case::shipped("surface-charge")?.with(&near)?;
    let end = verifier.solve(&case)?;
    let lowest = least(end.field("pressure")?);
    let name = "a charge under the surface: lowest pressure (Pa)";
    verifier.note(name, "-5e5 to 0".into(), format!("{lowest:.3e}"), (-5e5..0.0).contains(&lowest));
    let (water, speed) = (end.field("volume_fraction_water")?, end.field("velocity_x")?);
    let on_the_axis = end.x().into_iter().zip(water).zip(speed);
    let spray = on_the_axis.filter(|&((x, water), _)| x > -0.1 && water > 0.5).map(|cell| cell.1);
    let name = "its surface's speed, from Cole's peak (m/s)";
    let expected = 2.0 * cole(0.5) / (997.1 * 1496.3);
    verifier.near(name, &[expected], &[largest(spray)], 0.3);
    Ok(())
}
