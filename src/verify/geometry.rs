//! Cylinders and spheres of gas: rest, Sedov's blast and Noh's implosion.

use super::profile::{front, line, mean};
use super::{Verifier, largest_error};
use crate::case::Case;
use crate::error::Result;
use crate::output::picture::plot::{Curve, Plot, Style};

/// Along the axis, the diagonal and the radius.
const RAYS: [[usize; 2]; 3] = [[1, 0], [1, 1], [0, 1]];
/// Halfway up the exact jump in Sedov's density.
const HALFWAY: f64 = 3.5;

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    rest(verifier)?;
    sedov(verifier)?;
    if verifier.runs_in_full("Noh's implosion") { noh(verifier) } else { Ok(()) }
}

fn quadrant(cells: usize) -> Result<Case> {
    let cells = format!("grid.cells=[{cells},{cells}]");
    Case::shipped("sedov")?.with(&["grid.x=[0,1.2]", &cells, "boundary.left=wall"])
}

fn rest(verifier: &mut Verifier) -> Result<()> {
    let case = quadrant(12)?.with(&["region.1.pressure=1.2345", "time.end=2"])?;
    let speed = largest_error(&verifier.solve(&case)?, "speed", 0.0)?;
    verifier.note(
        "rest around an axis: largest speed",
        "0".into(),
        speed.to_string(),
        speed == 0.0,
    );
    Ok(())
}

fn sedov(verifier: &mut Verifier) -> Result<()> {
    let coarse = ["grid.x=[0,1.1]", "grid.y=[0,1.1]", "constants.w=0.1"];
    let case = if verifier.full { quadrant(100)? } else { quadrant(56)?.with(&coarse)? };
    let end = verifier.solve(&case)?;
    let (mut radii, mut curves) = (Vec::new(), Vec::new());
    for (ray, name) in RAYS.into_iter().zip(["along the axis", "diagonal", "across the axis"]) {
        let density = line(&end, "density", [0, 0], ray)?;
        radii.push(front(&density, HALFWAY));
        curves.push(Curve::line(name, density));
    }
    verifier.near(
        "Sedov's radius along the axis, the diagonal and across",
        &[1.0; 3],
        &radii,
        0.01,
    );
    if !verifier.runs_in_full("Sedov's radius, cylindrical and spherical") {
        return Ok(());
    }
    for (geometry, power, energy, radius) in
        [("cylindrical", 2, 0.311357, 0.75), ("spherical", 3, 0.851072, 1.0)]
    {
        let case = Case::shipped("sedov")?.with(&[
            &format!("grid={{geometry='{geometry}',x=[0,1.2],cells=240}}"),
            &format!("region.1.pressure=1e-5 + 0.4*{energy}*exp(-(x/w)^2)/(sqrt(pi)*w)^{power}"),
            "output={}",
        ])?;
        let density = line(&verifier.solve(&case)?, "density", [0, 0], RAYS[0])?;
        let name = format!("Sedov's radius, {geometry}");
        verifier.near(&name, &[radius], &[front(&density, HALFWAY)], 0.01);
    }
    curves.push(Curve::line("exact shock", [(1.0, 1.0), (1.0, 6.0)]).styled(Style::Exact));
    let (title, labels) = ("Sedov's blast".into(), ["radius".into(), "density".into()]);
    verifier.plot("sedov", &[Plot { title, labels, curves, ..Plot::default() }]);
    Ok(())
}

/// Cold gas falls on a centre, fed by sides that follow the exact inflow. The shock is then at 0.2.
fn noh(verifier: &mut Verifier) -> Result<()> {
    let flat = |geometry| format!("grid = {{ geometry = '{geometry}', x = [0, 1], cells = 200 }}");
    let round =
        "grid = { geometry = 'axisymmetric', x = [0, 0.5], y = [0, 0.5], cells = [100, 100] }";
    for (name, grid, power) in [
        ("cylindrical", flat("cylindrical"), 1),
        ("spherical", flat("spherical"), 2),
        ("along the axis, the diagonal and across", round.into(), 2),
    ] {
        let (rays, top, r, velocity) = match grid == round {
            true => (
                &RAYS[..],
                ", top = 'fixed'",
                "hypot(x, y)",
                "['-x/hypot(x, y)', '-y/hypot(x, y)']",
            ),
            false => (&RAYS[..1], "", "x", "-1"),
        };
        let end = verifier.solve(&Case::from_toml(&format!(
            "{grid}
            time = {{ end = 0.6 }}
            boundary = {{ left = 'wall', right = 'fixed'{top} }}
            fluid.gas = {{ gamma = '5/3', cp = 2.5 }}
            [[region]]
            fluid = 'gas'
            density = '(1 + t/{r})^{power}'
            pressure = '1e-5*(1 + t/{r})^({power}*5/3)'
            velocity = {velocity}"
        ))?)?;
        let plateau = |&ray: &[usize; 2]| {
            let density = line(&end, "density", [0, 0], ray)?.into_iter();
            Ok(mean(density.filter(|(r, _)| (0.05..0.18).contains(r)).map(|point| point.1)))
        };
        let found = rays.iter().map(plateau).collect::<Result<Vec<_>>>()?;
        let exact = vec![4f64.powi(power + 1); rays.len()];
        verifier.near(&format!("Noh's density, {name}"), &exact, &found, 0.04);
    }
    Ok(())
}
