//! The speed of a sound pulse in bubbly water, which only thermal relaxation gets right.

use super::{SOUND_IN_AIR, Verifier, simulate};
use crate::case::Case;
use crate::error::Result;
use crate::output::picture::plot::{Curve, Plot, Style};
use crate::simulation::options::Choice;
use crate::snapshot::Snapshot;
use crate::solver::Precision;

/// The paper's four-equation sound speed for equal volumes of water and air.
const SOUND_SPEED: f64 = 19.897;
const TIMES: [f64; 2] = [0.03, 0.05];
/// First order needs no finer grid to come within the error of the fit.
const GRIDS: [(&str, [usize; 3]); 2] =
    [("wcns-is", [800, 1600, 3200]), ("first-order", [400, 800, 1600])];
/// The paper's pulse has 1% of the ambient pressure. Once resolved it outruns sound by more than
/// the scheme's error, so convergence is measured with a pulse a hundred times weaker.
const WEAK: &str = "constants.A=1e-4";

/// Positions and excess pressures in the mixture.
fn pulse(snapshot: &Snapshot) -> Result<Vec<(f64, f64)>> {
    let points = snapshot.x().into_iter().zip(snapshot.field("pressure")?);
    Ok(points.filter(|&(x, _)| x > -0.4).map(|(x, pressure)| (x, pressure - 101325.0)).collect())
}

/// The centre of the Gaussian that fits a pulse best, by Gauss–Newton steps. At a fit the three
/// parameters are nearly independent, so each takes its own step.
fn gaussian_centre(pulse: &[(f64, f64)]) -> f64 {
    let (mut centre, mut height) =
        pulse.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    let mut width = 0.6
        * (pulse[1].0 - pulse[0].0)
        * pulse.iter().filter(|point| point.1 > 0.5 * height).count() as f64;
    for _ in 0..200 {
        let step = |power: i32| {
            let (mut along, mut norm) = (0.0, 0.0);
            for &(x, y) in pulse {
                let z = (x - centre) / width;
                let model = height * (-z * z).exp();
                let slope = model * z.powi(power);
                (along, norm) = (along + slope * (y - model), norm + slope * slope);
            }
            along / norm
        };
        (height, centre, width) = (
            height * (1.0 + 0.5 * step(0)),
            centre + 0.25 * width * step(1),
            width * (1.0 + 0.25 * step(2)),
        );
    }
    centre
}

/// The root-mean-square distance of a pulse's energy from where sound should be at the last time.
fn spread(pulse: &[(f64, f64)]) -> f64 {
    // It has crossed 0.25 m of air to enter the mixture at x = −0.5.
    let exact = -0.5 + SOUND_SPEED * (TIMES[1] - 0.25 / SOUND_IN_AIR);
    let moment = |power| pulse.iter().map(|(x, y)| (x - exact).powi(power) * y * y).sum::<f64>();
    (moment(2) / moment(0)).sqrt()
}

/// The pulse's speed, and its last shape.
fn measure(choice: &Choice, cells: usize, settings: &[&str]) -> Result<(f64, Vec<(f64, f64)>)> {
    let case =
        Case::shipped("acoustic-pulse")?.with(&[&format!("grid.cells={cells}")])?.with(settings)?;
    let mut simulation = simulate(choice, &case)?;
    let mut at = |time| simulation.advance_to(time).and_then(|()| pulse(&simulation.snapshot()?));
    let (first, last) = (at(TIMES[0])?, at(TIMES[1])?);
    Ok(((gaussian_centre(&last) - gaussian_centre(&first)) / (TIMES[1] - TIMES[0]), last))
}

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    for precision in [Precision::F64, Precision::F32] {
        let label = format!("sound speed at 800 cells in {precision} (m/s)");
        if precision != verifier.choice.precision && !verifier.runs_in_full(&label) {
            continue;
        }
        match verifier.in_precision(precision) {
            Some(choice) => {
                verifier.near(&label, &[SOUND_SPEED], &[measure(&choice, 800, &[])?.0], 0.002)
            }
            None => verifier.needs_f64(&label),
        }
    }
    if !verifier.runs_in_full("convergence of the sound speed") {
        return Ok(());
    }
    let Some(choice) = verifier.in_precision(Precision::F64) else {
        verifier.needs_f64("convergence of the sound speed");
        return Ok(());
    };
    let (mut speeds, mut shapes) = (Vec::new(), Vec::new());
    for (space, grids) in GRIDS {
        let runs = grids
            .iter()
            .map(|&cells| measure(&choice, cells, &[WEAK, &format!("scheme.space={space}")]))
            .collect::<Result<Vec<_>>>()?;
        let label = format!("{space} in f64, {grids:?} cells");
        let spreads: Vec<_> = runs.iter().map(|run| spread(&run.1)).collect();
        verifier.falling(&format!("{label}: distance from the exact pulse (m)"), &spreads);
        let fitted: Vec<_> = runs.iter().map(|run| run.0).collect();
        if space == "first-order" {
            let errors: Vec<_> = fitted.iter().map(|speed| (speed - SOUND_SPEED).abs()).collect();
            verifier.falling(&format!("{label}: error of the speed (m/s)"), &errors);
        } else {
            // The pulse is no exact Gaussian, so the fit scatters by more than this scheme errs.
            verifier.near(&format!("{label}: speed (m/s)"), &[SOUND_SPEED; 3], &fitted, 0.002);
        }
        speeds.push(
            Curve::line(space, grids.iter().zip(&runs).map(|(&cells, run)| (cells as f64, run.0)))
                .styled(Style::Marked),
        );
        shapes.push(Curve::line(
            &format!("{space}, {} cells", grids[2]),
            runs[grids.len() - 1].1.clone(),
        ));
    }
    speeds.push(
        Curve::line("exact", [(300.0, SOUND_SPEED), (3300.0, SOUND_SPEED)]).styled(Style::Exact),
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
    );
    Ok(())
}
