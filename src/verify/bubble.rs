//! The bubble collapse at the paper's 512×320: the cavity's volume, and the jet's arrival.

use super::{AS_PUBLISHED, Verifier, list};
use crate::case::Case;
use crate::error::Result;
use crate::field::Field;
use crate::output::picture::plot::{Curve, Plot, Style};
use crate::simulation::Simulation;
use crate::snapshot::value_at;
use std::f64::consts::PI;

/// Times in nanoseconds, and V/V₀ from the program that made `tests/reference`.
const VOLUMES: [(u32, f64); 5] =
    [(638, 0.866), (1000, 0.751), (1500, 0.574), (2240, 0.308), (2800, 0.118)];
const INITIAL_VOLUME: f64 = PI * 0.003 * 0.003;

/// The jet has struck when no cell on the axis is mostly air.
fn has_struck(simulation: &mut Simulation) -> Result<bool> {
    let problem = simulation.case.problem();
    let ([nx, ny, _], mix) = (problem.grid.shape(), problem.mixture());
    let axis = simulation.solver.points(&(ny / 2 * nx..).take(nx).collect::<Vec<_>>())?;
    Ok(axis.iter().all(|point| value_at(problem, &mix, point, Field::VolumeFraction(1)) < 0.5))
}

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    if !verifier.runs_in_full("the paper's bubble collapse: its volumes and its jet") {
        return Ok(());
    }
    let mut simulation =
        verifier.start(&Case::shipped("bubble-collapse")?.with(&[AS_PUBLISHED])?)?;
    let mut times: Vec<u32> = (0..=3000)
        .step_by(100)
        .chain((2690..2850).step_by(2))
        .chain(VOLUMES.map(|(time, _)| time))
        .collect();
    times.sort_unstable();
    times.dedup();
    let (mut history, mut arrival) = (Vec::new(), None);
    for time in times {
        simulation.advance_to(1e-9 * f64::from(time))?;
        history.push((time, simulation.solver.totals()?.fluids[1].volume / INITIAL_VOLUME));
        if arrival.is_none() && has_struck(&mut simulation)? {
            arrival = Some(time);
        }
    }
    let measured: Vec<_> = history
        .iter()
        .filter(|(time, _)| VOLUMES.iter().any(|listed| listed.0 == *time))
        .map(|point| point.1)
        .collect();
    let expected = VOLUMES.map(|(_, volume)| volume);
    let passed = measured
        .iter()
        .zip(expected)
        .all(|(measured, expected)| (measured - expected).abs() <= 0.003);
    verifier.note(
        "V/V₀ at 0.638, 1, 1.5, 2.24, 2.8 µs",
        format!("{} ±0.003", list(&expected, 3)),
        list(&measured, 4),
        passed,
    );
    let struck = arrival.map_or("never".into(), |time| (f64::from(time) / 1e3).to_string());
    verifier.note(
        "the jet strikes the far wall (µs)",
        "2.7 to 2.8".into(),
        struck,
        arrival.is_some_and(|time| (2700..=2800).contains(&time)),
    );

    let in_microseconds = |(time, volume): (u32, f64)| (1e-3 * f64::from(time), volume);
    let curves = vec![
        Curve::line("shockdrop", history.into_iter().map(in_microseconds)),
        Curve::line("reference", VOLUMES.map(in_microseconds)).styled(Style::Dots),
    ];
    verifier.plot(
        "bubble-volume",
        &[Plot {
            title: "The cavity's volume".into(),
            labels: ["t (µs)".into(), "V/V₀".into()],
            curves,
            ..Plot::default()
        }],
    );
    Ok(())
}
