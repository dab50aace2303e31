//! Drops at 12 cells a radius: at rest, oscillating, and in a stream.

use super::profile::{crossings, largest};
use super::{Verifier, largest_error, list};
use crate::case::Case;
use crate::error::Result;
use std::f64::consts::{PI, TAU};

const RADIUS: f64 = 1e-6;
const TENSION: f64 = 0.072;
/// As stiff as air is fast, which takes a fifth of the steps.
const SOFT: &str = "fluid.water={gamma=3,p_inf=4e7,density=1022.77}";
const DENSITIES: [f64; 2] = [1022.77, 1.182];

#[derive(Clone, Copy)]
struct Drop {
    is_sphere: bool,
    is_soft: bool,
}

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    if !verifier.runs_in_full("drops at rest, and the periods of three more") {
        oscillating(verifier, Drop { is_sphere: true, is_soft: true })?;
        return in_a_stream(verifier);
    }
    for (is_sphere, is_soft) in [(false, true), (true, true), (false, false), (true, false)] {
        at_rest(verifier, Drop { is_sphere, is_soft })?;
        oscillating(verifier, Drop { is_sphere, is_soft })?;
    }
    in_a_stream(verifier)
}

impl Drop {
    fn name(self) -> String {
        format!(
            "{} of {} water",
            if self.is_sphere { "sphere" } else { "cylinder" },
            if self.is_soft { "soft" } else { "real" }
        )
    }

    fn jump(self) -> f64 {
        TENSION / RADIUS * if self.is_sphere { 2.0 } else { 1.0 }
    }

    /// Rayleigh's, of the second mode.
    fn period(self) -> f64 {
        let [liquid, gas] = DENSITIES;
        let inertia =
            if self.is_sphere { (3.0 * liquid + 2.0 * gas) / 24.0 } else { (liquid + gas) / 6.0 };
        TAU * (inertia * RADIUS.powi(3) / TENSION).sqrt()
    }

    /// A quarter of it, between walls.
    fn case(self, stretch: f64) -> Result<Case> {
        let (geometry, mode) = match self.is_sphere {
            true => ("axisymmetric", "1.5*x^2/(x^2 + y^2) - 0.5"),
            false => ("planar", "(x^2 - y^2)/(x^2 + y^2)"),
        };
        let case = Case::shipped("oscillating-drop")?.with(&[
            &format!("grid={{geometry='{geometry}',x=[0,'5*R/3'],y=[0,'5*R/3'],cells=[20,20]}}"),
            &format!("region.2.circle.radius=R*(1 + {stretch}*({mode}))"),
            &format!("region.2.pressure=101325 + {}", self.jump()),
            &format!("time.end={:e}", 1.35 * self.period()),
            "boundary.bottom=wall",
            "output={}",
        ])?;
        if self.is_soft { case.with(&[SOFT]) } else { Ok(case) }
    }
}

fn at_rest(verifier: &mut Verifier, drop: Drop) -> Result<()> {
    let case = drop.case(0.0)?;
    let mut simulation = verifier.start(&case)?;
    let (mut jump, mut currents) = (0.0, [0.0; 2]);
    for sample in 0..40 {
        simulation.advance_to(case.end_time() * (f64::from(sample + 1) / 40.0))?;
        let now = simulation.snapshot()?;
        let (pressure, half) = (now.field("pressure")?, usize::from(sample >= 20));
        jump += half as f64 * (pressure[0] - pressure[pressure.len() - 1]) / 20.0;
        let speed = largest_error(&now, "speed", 0.0)? / (TENSION / (DENSITIES[0] * RADIUS)).sqrt();
        currents[half] = largest([speed, currents[half]]);
    }
    verifier.near(&format!("{}: Laplace's jump (Pa)", drop.name()), &[drop.jump()], &[jump], 0.004);
    verifier.note(
        "its false currents over √(σ/ρR), early and late",
        "under 0.02, and not growing".into(),
        list(&currents, 2),
        currents[0] < 0.02 && currents[1] <= currents[0],
    );
    Ok(())
}

fn oscillating(verifier: &mut Verifier, drop: Drop) -> Result<()> {
    let case = drop.case(0.05)?;
    let mut simulation = verifier.start(&case)?;
    // The centroid of the round shape is this much further along x than along y.
    let round = if drop.is_sphere { 2.0 / PI } else { 1.0 };
    let oblong = |sample: u32| {
        simulation.advance_to(case.end_time() * (f64::from(sample) / 100.0))?;
        let [x, y] = simulation.totals()?.fluids[0].moment;
        Ok((simulation.time(), x / y))
    };
    let times = crossings(&(0..=100).map(oblong).collect::<Result<Vec<_>>>()?, round);
    let period = times.get(2).map_or(f64::NAN, |third| third - times[0]);
    verifier.near(&format!("{}: period (s)", drop.name()), &[drop.period()], &[period], 0.04);
    Ok(())
}

/// Drops break above a Weber number near 12 (Pilch and Erdman, 1987).
fn in_a_stream(verifier: &mut Verifier) -> Result<()> {
    let columns = if verifier.full { 144 } else { 72 };
    let grid = format!(
        "grid={{geometry='axisymmetric',x=['-1.5*D','4.5*D'],y=[0,'2*D'],cells=[{columns},{}]}}",
        columns / 3
    );
    for (weber, holds) in [(3, true), (100, false)] {
        let settings = [&format!("constants.We={weber}"), &grid, "time.end=1.5*T"];
        let case = Case::shipped("drop-in-stream")?.with(&settings)?;
        let mut simulation = verifier.start(&case)?;
        let mut volume = |time: f64, least: f64| {
            simulation.advance_to(time)?;
            let now = simulation.snapshot()?;
            let (water, radii) = (now.field("volume_fraction_water")?, now.y());
            let rows = water.chunks(columns).zip(radii);
            Ok(rows
                .map(|(row, r)| r * row.iter().filter(|&&share| share > least).sum::<f64>())
                .sum::<f64>())
        };
        let (whole, core) = (volume(0.0, 0.0)?, volume(case.end_time(), 0.5)?);
        verifier.note(
            &format!("a drop at a Weber number of {weber}: the share left in its core"),
            if holds { "over half" } else { "under half" }.into(),
            list(&[core / whole], 2),
            if holds { core > 0.5 * whole } else { core < 0.5 * whole },
        );
    }
    Ok(())
}
