//! The speed of a sound pulse in bubbly water, which only thermal relaxation gets right.

use super::{Verifier, simulate};
use crate::case::Case;
use crate::error::Result;
use crate::output::picture::plot::{Curve, Plot, Style};
use crate::simulation::options::Choice;
use crate::snapshot::Snapshot;
use crate::solver::Precision;

/// The paper's four-equation sound speed for equal volumes of water and air.
const SOUND_SPEED: f64 = 19.897;
const TIMES: [f64; 2] = [0.03, 0.05];
const GRIDS: [usize; 3] = [800, 1600, 3200];

/// Positions and excess pressures in the mixture.
fn pulse(snapshot: &Snapshot) -> Result<Vec<(f64, f64)>> {
    let points = snapshot.x().into_iter().zip(snapshot.field("pressure")?);
    Ok(points.filter(|&(x, _)| x > -0.4).map(|(x, pressure)| (x, pressure - 101325.0)).collect())
}

/// The centre of the Gaussian that fits a pulse's top: the vertex of a parabola through its
/// logarithm, by least squares with the weights that undo the logarithm's stretching.
fn gaussian_centre(pulse: &[(f64, f64)]) -> f64 {
    let (origin, peak) =
        pulse.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    let top: Vec<_> =
        pulse.iter().filter(|point| point.1 > 0.2 * peak).map(|&(x, y)| (x - origin, y)).collect();
    let sum =
        |term: &dyn Fn(f64, f64) -> f64| top.iter().map(|&(x, y)| y * y * term(x, y)).sum::<f64>();
    let [m0, m1, m2, m3, m4] = [0, 1, 2, 3, 4].map(|power| sum(&|x, _| x.powi(power)));
    let [r0, r1, r2] = [0, 1, 2].map(|power| sum(&|x, y| x.powi(power) * y.ln()));
    // The normal equations with the constant term eliminated.
    let [a, b, c] = [m2 - m1 * m1 / m0, m3 - m1 * m2 / m0, m4 - m2 * m2 / m0];
    let [s1, s2] = [r1 - m1 * r0 / m0, r2 - m2 * r0 / m0];
    origin - 0.5 * (c * s1 - b * s2) / (a * s2 - b * s1)
}

/// The pulse's speed, and its last shape.
fn measure(choice: &Choice, space: &str, cells: usize) -> Result<(f64, Vec<(f64, f64)>)> {
    let case = Case::shipped("acoustic-pulse")?
        .with(&[&format!("grid.cells={cells}"), &format!("scheme.space={space}")])?;
    let mut simulation = simulate(choice, &case)?;
    let mut at = |time| simulation.advance_to(time).and_then(|()| pulse(&simulation.snapshot()?));
    let (first, last) = (at(TIMES[0])?, at(TIMES[1])?);
    Ok(((gaussian_centre(&last) - gaussian_centre(&first)) / (TIMES[1] - TIMES[0]), last))
}

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    for precision in [Precision::F64, Precision::F32] {
        let label = format!("sound speed at 800 cells in {precision} (m/s)");
        match verifier.in_precision(precision) {
            _ if !verifier.full && precision != verifier.choice.precision => {}
            Some(choice) => {
                verifier.near(&label, &[SOUND_SPEED], &[measure(&choice, "wcns-is", 800)?.0], 0.002)
            }
            None => verifier.needs_f64(&label),
        }
    }
    if !verifier.full {
        return Ok(());
    }
    let (mut speeds, mut shapes) = (Vec::new(), Vec::new());
    for space in ["wcns-is", "first-order"] {
        let runs = GRIDS
            .iter()
            .map(|&cells| measure(&verifier.choice, space, cells))
            .collect::<Result<Vec<_>>>()?;
        let errors: Vec<_> = runs.iter().map(|(speed, _)| (speed - SOUND_SPEED).abs()).collect();
        verifier.falling(
            &format!("{space}, {GRIDS:?} cells: error of the speed (m/s)"),
            0.8,
            &errors,
        );
        speeds.push(
            Curve::line(space, GRIDS.iter().zip(&runs).map(|(&cells, run)| (cells as f64, run.0)))
                .styled(Style::Marked),
        );
        shapes.push(Curve::line(space, runs[GRIDS.len() - 1].1.clone()));
    }
    speeds.push(
        Curve::line("exact", [(700.0, SOUND_SPEED), (3300.0, SOUND_SPEED)]).styled(Style::Exact),
    );
    let plot = |labels: [&str; 2], curves| Plot {
        labels: labels.map(String::from),
        curves,
        ..Plot::default()
    };
    verifier.plot(
        "acoustic",
        &[
            plot(["cells", "sound speed (m/s)"], speeds),
            plot(["x (m)", "excess pressure at 50 ms (Pa)"], shapes),
        ],
    )
}
