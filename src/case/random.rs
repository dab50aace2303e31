//! Seeded cases that mix the sides, integrators and features, for the tests.

use super::Case;
use fastrand::Rng;

const SIDES: [&str; 6] = ["outflow", "wall", "no-slip", "fixed", "open", "periodic"];
const INTEGRATORS: [&str; 3] = ["ssp-rk3", "ssp-rk2", "euler"];
pub(crate) const FEATURES: [&[&str]; 9] = [
    &[],
    &["scheme.model=two-temperature", "grid.geometry=axisymmetric", "boundary.bottom=wall"],
    &["physics={surface_tension=1e3,viscosity=true,conduction=true}"],
    &["physics.vapour=steam", "region.1.fluid=water", "region.2.temperature=500"],
    &["body=[{circle={center=[0.3,0.7],radius=0.1}}]", "scheme.interface=sharp"],
    // A side that starts to blow after some steps, when the cells beside it are asleep.
    &["boundary={left='fixed'}", "region.1.velocity=['1e7*max(0, t - 5e-6)',0]"],
    &["physics.gravity=[0,-1e3]"],
    &["region.1.velocity=[200,0]", "scheme.as_published=true"],
    &["physics.tensile_strength=1e5", "region.1.fluid=water", "fluid.water.fit=real"],
];

/// A small blast somewhere in still fluid, with one of the features.
pub(crate) fn random_case(seed: usize, cells: &str) -> Case {
    let mut random = Rng::with_seed(seed as u64);
    let mut features = FEATURES[seed % FEATURES.len()].to_vec();
    let mut ends = || match [0; 2].map(|_| SIDES[random.usize(..SIDES.len())]) {
        both if both.contains(&"periodic") && seed % FEATURES.len() != 1 => ["periodic"; 2],
        both => both.map(|side| match side {
            "periodic" => "wall",
            "no-slip" if seed % FEATURES.len() != 2 => "wall",
            _ => side,
        }),
    };
    let ([left, right], [bottom, top]) = (ends(), ends());
    let [x, y] = [0; 2].map(|_| random.f64());
    let (y, grid, sides) = if cells.contains(',') {
        (format!(", {y}"), "y = [0, 1],", format!(", bottom = '{bottom}', top = '{top}'"))
    } else {
        features.retain(|setting| !["[", "axi", "bottom"].iter().any(|of| setting.contains(of)));
        (String::new(), "", String::new())
    };
    let text = format!(
        "grid = {{ x = [0, 1], {grid} cells = {cells} }}
        time = {{ end = 1e-3, integrator = '{}', cfl = 0.3 }}
        boundary = {{ left = '{left}', right = '{right}'{sides} }}
        [[region]]
        fluid = 'air'
        pressure = 1e5
        temperature = 300
        [[region]]
        circle = {{ center = [{x}{y}], radius = 0.04 }}
        fluid = 'water'
        pressure = 1e7
        temperature = 300",
        INTEGRATORS[seed % 3]
    );
    Case::from_bytes("case", text.as_bytes(), &features, Default::default()).unwrap()
}
