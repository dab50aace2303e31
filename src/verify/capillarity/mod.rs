//! Drops and bubbles with surface tension: at rest, oscillating, and in a stream.

mod oscillation;
mod rest;

use super::{PAPERS_WATER, Verifier, WALLS, list};
use crate::case::Case;
use crate::error::Result;
use oscillation::{oscillating, oscillating_gently};
use rest::{at_rest, off_the_grid};
use std::f64::consts::TAU;

const RADIUS: f64 = 1e-6;
const TENSION: f64 = 0.072;
/// As stiff as air is fast, which takes a fifth of the steps.
pub(super) const SOFT: &str = "fluid.water={gamma=3,p_inf=4e7,density=1022.77}";
const DENSITIES: [f64; 2] = [1022.77, 1.182];

#[derive(Clone, Copy)]
struct Drop {
    is_sphere: bool,
    /// An octant of it.
    is_3d: bool,
    is_soft: bool,
    /// 2 or 3. There are six cells a radius for each.
    mode: i32,
    /// Of its centre along x, in cells.
    shift: f64,
}

const SOFT_SPHERE: Drop =
    Drop { is_sphere: true, is_3d: false, is_soft: true, mode: 2, shift: 0.0 };

pub(super) fn oscillating_octant(verifier: &mut Verifier) -> Result<()> {
    oscillating(verifier, Drop { is_3d: true, ..SOFT_SPHERE })
}

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    let soft = SOFT_SPHERE;
    if verifier.runs_in_full("drops at rest, and the periods of more drops and modes") {
        for (is_sphere, is_soft) in [(false, true), (true, true), (false, false), (true, false)] {
            at_rest(verifier, Drop { is_sphere, is_soft, ..soft })?;
            oscillating(verifier, Drop { is_sphere, is_soft, ..soft })?;
        }
        for (is_sphere, mode) in [(false, 2), (true, 2), (false, 3), (true, 3)] {
            oscillating_gently(verifier, Drop { is_sphere, mode, shift: 0.3, ..soft })?;
        }
    } else {
        oscillating(verifier, soft)?;
        oscillating_gently(verifier, Drop { is_sphere: false, ..soft })?;
    }
    off_the_grid(verifier)?;
    in_a_stream(verifier)
}

impl Drop {
    fn name(self) -> String {
        format!(
            "{} of {} water",
            if self.is_sphere { "sphere" } else { "cylinder" },
            if self.is_soft { "soft" } else { "stiff" }
        )
    }

    fn is_centred(self) -> bool {
        self.mode == 2 && self.shift == 0.0
    }

    fn jump(self) -> f64 {
        TENSION / RADIUS * if self.is_sphere { 2.0 } else { 1.0 }
    }

    /// Rayleigh's.
    fn period(self) -> f64 {
        let ([liquid, gas], n) = (DENSITIES, f64::from(self.mode));
        let inertia = match self.is_sphere {
            true => ((n + 1.0) * liquid + n * gas) / (n + 2.0),
            false => liquid + gas,
        };
        TAU * (inertia * RADIUS.powi(3) / (n * (n * n - 1.0) * TENSION)).sqrt()
    }

    /// Half of it between walls, or a quarter if it is centred.
    fn case(self, amplitude: f64) -> Result<Case> {
        let geometry = if self.is_sphere { "axisymmetric" } else { "planar" };
        let (rows, centre) = (10 * self.mode, self.shift * RADIUS / f64::from(6 * self.mode));
        let (left, columns) = if self.is_centred() { ("0", rows) } else { ("-5*R/3", 2 * rows) };
        let (grid, across, zeros) = match self.is_3d {
            true => (format!("z=[0,'5*R/3'],cells=[{columns},{rows},{rows}]"), "y, z", "0,0"),
            false => (format!("geometry='{geometry}',cells=[{columns},{rows}]"), "y", "0"),
        };
        let cosine = format!("((x - {centre:e})/hypot(x - {centre:e}, {across}))");
        let shape = match (self.is_sphere, self.mode) {
            (false, 2) => format!("2*{cosine}^2 - 1"),
            (false, _) => format!("4*{cosine}^3 - 3*{cosine}"),
            (true, 2) => format!("1.5*{cosine}^2 - 0.5"),
            (true, _) => format!("2.5*{cosine}^3 - 1.5*{cosine}"),
        };
        let case = Case::shipped("oscillating-drop")?.with(&[
            &format!("grid={{x=['{left}','5*R/3'],y=[0,'5*R/3'],{grid}}}"),
            &format!("region.2.circle={{center=[{centre:e},{zeros}],radius='R*(1 + {amplitude}*({shape}))'}}"),
            &format!("region.2.pressure=101325 + {}", self.jump()),
            &format!("time.end={:e}", 3.0 * self.period()),
            if self.is_3d { WALLS } else { "boundary.bottom=wall" },
            "output={}",
        ])?;
        case.with(&[if self.is_soft { SOFT } else { PAPERS_WATER }])
    }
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
