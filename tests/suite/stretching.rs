//! Grids with a fine part: what stays exact on them, and what their outputs show.

use crate::support::*;
use shockdrop::{Case, Snapshot};
use std::f64::consts::PI;

/// A drop across the edge of the fine part, in a closed cylinder.
const DROP: &str = "[grid]
geometry = 'axisymmetric'
x = [-1, 2]
y = [0, 1.5]
fine = { x = [0, 0.4], y = [0.1, 0.3] }
cells = [16, 8]
growth = 1.1
widest = 0.125
[time]
end = 3e-4
[scheme]
model = 'two-temperature'
[boundary]
left = 'wall'
right = 'wall'
top = 'wall'
[[region]]
fluid = 'air'
pressure = 1e5
temperature = 300
[[region]]
circle = { center = [0.5, 0], radius = 0.45, smooth = 0.5 }
fluid = 'water'
pressure = 1e5
temperature = 300
";

fn drop_with(settings: &[&str]) -> Case {
    Case::from_toml(DROP).unwrap().with(settings).unwrap()
}

/// ∫ f(x) times a field, over the rings that a snapshot's edges give.
fn integral(snapshot: &Snapshot, field: &str, factor: fn(f64) -> f64) -> f64 {
    let (x, y, values) = (snapshot.x_edges(), snapshot.y_edges(), snapshot.field(field).unwrap());
    let ring = |y: &[f64]| PI * (y[1] * y[1] - y[0] * y[0]);
    let along = |x: &[f64]| (x[1] - x[0]) * factor(0.5 * (x[0] + x[1]));
    let sizes = y.windows(2).flat_map(|y| x.windows(2).map(move |x| ring(y) * along(x)));
    sizes.zip(values).map(|(size, value)| size * value).sum()
}

#[test]
fn a_stream_stays_uniform_and_water_under_gravity_at_rest() {
    let sides = "boundary={left='fixed',right='open',top='open'}";
    let stream =
        "region=[{fluid={air=0.5,water=0.5},pressure=1e5,temperature=300,velocity=[300,0]}]";
    let end = CPU.solve(&drop_with(&[sides, stream, "physics={viscosity=true}"]));
    assert_eq!(
        end.field("pressure").unwrap(),
        CPU.start(&drop_with(&[sides, stream])).snapshot().unwrap().field("pressure").unwrap()
    );
    // As on any grid, the limiters act on the drop's tails.
    let end =
        CPU.solve(&drop_with(&[sides, "region.1.velocity=[300,0]", "region.2.velocity=[300,0]"]));
    assert!(
        largest_error(&end, "velocity_x", 300.0) < 1e-3
            && largest_error(&end, "pressure", 1e5) < 1.0
    );
    let water = "{fluid='water',pressure='1e5 + 1022.7*9.81*(2 - x)',density=1022.7}";
    for side in ["wall", "pressure", "velocity", "open"] {
        let settings = [
            "physics.gravity=[-9.81,0]",
            &format!("boundary.right={side}"),
            "scheme={}",
            "time.end=2e-3",
        ];
        let end = CPU.solve(&drop_with(&[&settings[..], &[&format!("region=[{water}]")]].concat()));
        assert!(largest_error(&end, "speed", 0.0) < 1e-10, "{side}");
    }
}

#[test]
fn the_history_is_exact_and_sums_the_true_cells() {
    let dir = WorkDir::new();
    dir.write("case.toml", drop_with(&["region.1.pressure=1e5*(2 + sin(3*x + y))"]).toml());
    for (flags, tolerance) in [("--backend cpu", 1e-13), ("--backend gpu --precision f32", 1e-6)] {
        dir.expect(0, &format!("run case.toml --out out --force {flags}"));
        let (history, case) = (read_csv(&dir.path("out/history.csv")), drop_with(&[]));
        for name in ["mass_water", "mass_air", "energy"] {
            assert_near(*history[name].last().unwrap(), history[name][0], tolerance);
        }
        let end = Snapshot::open(&case, dir.path("out/final.npz")).unwrap();
        let mass = integral(&end, "partial_density_water", |_| 1.0);
        assert_near(history["mass_water"][0], mass, tolerance);
        let moment = integral(&end, "partial_density_water", |x| x);
        assert_near(*history["centroid_x_water"].last().unwrap(), moment / mass, tolerance);
        assert_near(history["volume_water"][0], 4.0 / 3.0 * PI * 0.45f64.powi(3), 0.03);
    }
}

#[test]
fn gradients_use_the_true_widths() {
    let flow = "region=[{fluid='air',pressure=1e5,density='5 + x + 2*y',velocity=['3*y', '7*x']}]";
    let start = CPU.start(&drop_with(&[flow])).snapshot().unwrap();
    assert!(largest_error(&start, "vorticity", 4.0) < 1e-9);
    let ([columns, rows], [gradient, density]) =
        (start.cells(), ["schlieren", "density"].map(|name| start.field(name).unwrap()));
    for cell in (1..rows - 1).flat_map(|j| (1..columns - 1).map(move |i| j * columns + i)) {
        assert_near(gradient[cell] * density[cell], 5f64.sqrt(), 0.04);
    }
}

/// Stokes's first problem: a wall stops a stream, and the layer grows out of the fine part.
#[test]
fn a_viscous_layer_spreads_into_wider_cells() {
    let case = Case::from_toml(
        "grid = { x = [0, 1], y = [0, 0.02], fine = { y = [0, 0.001] }, cells = [1, 5], growth = 1.1 }
        time = { end = 1e-3 }
        physics = { viscosity = true }
        boundary = { left = 'periodic', right = 'periodic', bottom = 'no-slip', top = 'wall' }
        fluid = { air = { viscosity = 0.01 } }
        region = [{ fluid = 'air', pressure = 1e5, density = 1, velocity = [1, 0] }]",
    );
    let end = CPU.solve(&case.unwrap());
    for (y, found) in end.y().into_iter().zip(end.field("velocity_x").unwrap()) {
        let step = y / (4.0 * 0.01 * 1e-3f64).sqrt() / 1000.0;
        let terms = (0..1000).map(|i| (-((f64::from(i) + 0.5) * step).powi(2)).exp());
        let erf = 2.0 / PI.sqrt() * step * terms.sum::<f64>();
        assert!((found - erf).abs() < 0.004, "{found} for {erf} at {y}");
    }
}

#[test]
fn files_carry_the_edges_and_pictures_the_true_aspect() {
    let dir = WorkDir::new();
    let images =
        "output.images=['schlieren',{field='schlieren',name='near',crop={x=[0,0.4],y=[0.1,0.3]}}]";
    let case = drop_with(&["output.fields=['npz','vti']", images, "time.end=1e-5"]);
    dir.write("case.toml", case.toml());
    let said = dir.expect(0, "check case.toml");
    assert_mentions(&said, &["0.025 × 0.025 m up to 0.125 × 0.125 m", "the fine part has 16×8"]);
    dir.expect(0, "run case.toml --backend cpu --out out");
    let arrays = read_npz(&dir.path("out/final.npz"));
    for (name, ends) in [("x", [-1.0, 2.0]), ("y", [0.0, 1.5])] {
        let (centres, edges) = (&arrays[name].1, &arrays[&format!("{name}_edges")].1);
        assert!(distance(&[edges[0], edges[centres.len()]], &ends) < 1e-14);
        assert!(
            distance(&Vec::from_iter(edges.windows(2).map(|x| 0.5 * (x[0] + x[1]))), centres)
                < 1e-14
        );
    }
    assert_mentions(&dir.text("out/fields/00001.vtr"), &["<RectilinearGrid", "<Coordinates>"]);
    assert_mentions(&dir.text("out/fields/series.pvd"), &["00001.vtr"]);
    let saved = Snapshot::open(&case, dir.path("out/fields/00001.vtr")).unwrap();
    assert_eq!(saved.field("pressure").unwrap(), arrays["pressure"].1);

    let open = |name: &str| {
        image::open(dir.path(&format!("out/images/{name}/00000.png"))).unwrap().into_luma8()
    };
    let (whole, near) = (open("schlieren"), open("near"));
    assert!(whole.width() == whole.height() && near.width() == 2 * near.height());
    // The drop's surface is darkest where it crosses the axis, at x = 0.05 and 0.95 m.
    let darkness = |x: f64| {
        255 - whole[(((x + 1.0) / 3.0 * f64::from(whole.width())) as u32, whole.height() / 2)][0]
    };
    assert!(
        darkness(0.05) > 200 && darkness(0.95) > 150 && darkness(-0.6) < 10 && darkness(1.8) < 10
    );
}

#[test]
fn a_snapshot_of_a_stretched_grid_starts_it_again() {
    let dir = WorkDir::new();
    dir.write("case.toml", drop_with(&["region.1.pressure=1e5*(2 + sin(3*x + y))"]).toml());
    dir.expect(0, "run case.toml --backend cpu --out first");
    let said = dir.expect(
        0,
        "run case.toml --backend cpu --out again --steps 0 --set region=[{from='first/final.npz'}]",
    );
    assert!(!said.contains("does not reach"), "{said}");
    let [first, again] =
        ["first", "again"].map(|run| read_npz(&dir.path(&format!("{run}/final.npz"))));
    assert!(distance(&again["density"].1, &first["density"].1) < 1e-7);
}

#[test]
fn mistakes_are_shown_at_their_lines() {
    let case = drop_with(&[]);
    for (setting, words) in [
        ("grid.fine.x=[1,2.5]", ["outside the domain", "5 | fine"]),
        ("grid.growth=1.21", ["from 1 to 1.2", "7 | growth"]),
        ("grid.growth=0.9", ["from 1 to 1.2", "7 | growth"]),
        ("grid.widest=0.02", ["0.025 m", "8 | widest"]),
        ("grid.fine={}", ["there is none", "7 | growth"]),
        ("grid.fine.x=[0,1e-12]", ["limit of 1e9", "5 | fine"]),
    ] {
        assert_mentions(&refusal(&case, &[setting]), &words);
    }
    let uneven =
        drop_with(&["boundary={left='periodic',right='periodic'}", "grid.fine.x=[-1,-0.6]"]);
    assert_mentions(&CPU.start(&uneven).warnings().concat(), &["meet at the periodic sides"]);
}
