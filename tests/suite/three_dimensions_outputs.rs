//! What a 3D run writes, resumes from and starts from.

use crate::support::*;
use crate::three_dimensions::everything;
use shockdrop::{Case, Snapshot};
use std::f64::consts::PI;

/// A ball of water at rest off the grid's lines, in air whose density rises along x.
const BALL: &str = "[grid]
x = [0, 1]
y = [0, 0.8]
z = [0, 1.2]
fine = { z = [0.2, 0.9] }
cells = [40, 32, 28]
[time]
end = 1e-6
[[region]]
fluid = 'air'
pressure = 1e5
density = '1 + x'
[[region]]
sphere = { center = [0.43, 0.38, 0.56], radius = 0.25, smooth = 0.5 }
fluid = 'water'
pressure = 1e5
temperature = 300
[output]
fields = ['npz', 'vti']
probes = [{ name = 'air', at = [0.9125, 0.1, 1.1] }]
lines = [{ name = 'slant', from = [0.43, 0.38, 0.56], to = [0.73, 0.08, 0.86] }]
";

#[test]
fn snapshots_probes_and_lines_know_three_axes() {
    let dir = WorkDir::new();
    dir.write("ball.toml", BALL);
    dir.expect(0, "run ball.toml --backend cpu --out double");
    dir.expect(0, "run ball.toml --backend cpu --out single --set output.precision=f32");
    let history = read_csv(&dir.path("double/history.csv"));
    let first = |part: &str| history.iter().find(|column| column.0.contains(part)).unwrap().1[0];
    assert_near(first("slant"), 0.25, 0.01);
    assert_near(first("air_density"), 1.9125, 1e-6);
    assert_near(first("volume_water"), 4.0 / 3.0 * PI * 0.25f64.powi(3), 0.03);

    let arrays = read_npz(&dir.path("double/final.npz"));
    assert_eq!(arrays["velocity_z"].0, [arrays["z"].0[0], 32, 40]);
    let case = Case::from_toml(BALL).unwrap();
    for ending in ["npz", "vtr"] {
        let file = |run: &str| format!("{run}/fields/00001.{ending}");
        let [double, single] =
            ["double", "single"].map(|run| Snapshot::open(&case, dir.path(&file(run))).unwrap());
        assert_eq!(double.field("density").unwrap(), arrays["density"].1);
        let rounded =
            Vec::from_iter(arrays["density"].1.iter().map(|&value| f64::from(value as f32)));
        assert_eq!(single.field("density").unwrap(), rounded);
        assert!(dir.read(&file("single")).len() < dir.read(&file("double")).len() * 11 / 20);
    }
}

#[test]
fn views_show_what_a_camera_would() {
    let start = CPU.start(&Case::from_toml(BALL).unwrap()).snapshot().unwrap();
    let view = |image: &str| start.view(image).unwrap();
    assert_near(view("{ field = 'density', slice = { y = 0.05 } }")[40 * 3 + 10], 1.2625, 1e-6);
    // Light is bent by the gradient across its path alone.
    assert!(view("{ field = 'schlieren', through = 'x' }")[32 + 1] < 1e-9);
    let along_z = view("{ field = 'schlieren', through = 'z' }");
    assert_near(along_z[40 + 1], 1.0 / 1.0375, 1e-6);
    assert_near(along_z[40 + 38], 1.0 / 1.9625, 1e-6);
    let surface = view("{ field = 'surface', through = 'z' }");
    let covered = surface.iter().filter(|shade| shade.to_bits() != surface[0].to_bits()).count();
    assert_near(covered as f64, PI * 100.0, 0.05);
}

#[test]
fn a_resumed_run_has_the_same_bits_and_its_outputs_can_be_rendered() {
    let dir = WorkDir::new();
    dir.write(
        "case.toml",
        everything().with(&["time.end=3e-5", "output.fields=[npz]"]).unwrap().toml(),
    );
    let run = "run case.toml --backend cpu --precision f32";
    dir.expect(0, &format!("{run} --out whole"));
    dir.expect(0, &format!("{run} --out parts --steps 3"));
    dir.expect(0, &format!("{run} --out parts --resume"));
    assert!(dir.read("whole/final.npz") == dir.read("parts/final.npz"));
    dir.expect(0, "render parts --field pressure --slice x=0.4");
    dir.expect(0, "render parts --field surface --through y");
    assert_eq!(dir.list("parts/renders").len(), 2);
}

#[test]
fn spherical_and_axisymmetric_runs_seed_a_3d_one() {
    let blast = |grid: &str, distance: &str| {
        format!(
            "grid = {{ {grid} }}
            time = {{ end = 2e-4 }}
            boundary = {{ left = 'wall' }}
            region = [{{ fluid = 'air', pressure = '1e5*(1 + 9*exp(-({distance}/0.2)^2))', temperature = 300 }}]"
        )
    };
    let dir = WorkDir::new();
    dir.write("line.toml", blast("geometry = 'spherical', x = [0, 2], cells = 200", "x"));
    dir.write(
        "plane.toml",
        blast(
            "geometry = 'axisymmetric', x = [0, 2], y = [0, 2], cells = [100, 100]",
            "hypot(x, y)",
        ),
    );
    let walls = "boundary={left='wall',bottom='wall',back='wall'}";
    let cube = blast("x = [0, 1], y = [0, 1], z = [0, 1], cells = [32, 32, 32]", "hypot(x, y, z)");
    let cube = Case::from_toml(&cube).unwrap().with(&[walls, "time.end=5e-4"]).unwrap();
    let direct = CPU.solve(&cube);
    for seed in ["line", "plane"] {
        dir.expect(0, &format!("run {seed}.toml --backend cpu --out {seed}"));
        let from = format!("region=[{{from={:?}}}]", dir.path(seed));
        let seeded = CPU.solve(&cube.with(&[&from, "time.start=2e-4"]).unwrap());
        for (name, tolerance) in [("pressure", 0.002), ("velocity_y", 0.02), ("velocity_z", 0.02)] {
            let difference = distance(&seeded.field(name).unwrap(), &direct.field(name).unwrap());
            assert!(difference < tolerance, "{name} from the {seed}: {difference}");
        }
    }
}

/// The lower edge of that run's grid rounds to just above 0, and the middle cells of this one lie on the axis.
#[test]
fn an_axisymmetric_seed_covers_the_cells_on_its_axis_and_its_copies_stay_in_2d() {
    let dir = WorkDir::new();
    let air =
        |pressure: f64| format!("{{ fluid = 'air', pressure = {pressure}, temperature = 300 }}");
    let case = |grid: &str, regions: &str| {
        format!("grid = {{ {grid} }}\ntime = {{ end = 1e-6 }}\nregion = [{regions}]")
    };
    let rings = "geometry = 'axisymmetric', x = [-0.9, 0.9], y = [0, 0.9], cells = [20, 10]";
    let cube = "x = [-0.5, 0.5], y = [-0.5, 0.5], z = [-0.5, 0.5], cells = [6, 7, 7]";
    dir.write("seed.toml", case(rings, &air(2e5)));
    dir.expect(0, "run seed.toml --backend cpu --out seed --set time.end=1e-7");
    let from = |name: &str| format!("{}, {{ from = {:?} }}", air(1e5), dir.path(name));
    let seeded = CPU.solve(&Case::from_toml(&case(cube, &from("seed"))).unwrap());
    assert!(largest_error(&seeded, "pressure", 2e5) < 1e-3);

    dir.write("again.toml", case(rings, &from("seed")));
    dir.expect(0, "run again.toml --backend cpu --out again");
    let copy = dir.list("again").into_iter().find(|name| name.starts_with("start-")).unwrap();
    dir.write("cube.toml", case(cube, &from(&format!("again/{copy}"))));
    assert_mentions(&dir.expect(2, "check cube.toml"), &["a grid with fewer axes"]);
}

#[test]
fn a_shape_that_is_set_takes_a_spheres_place() {
    let ball = Case::from_toml(BALL).unwrap();
    let slab = ball.with(&["region.2.box={x=[0,0.5]}"]).unwrap();
    assert!(!slab.toml().contains("sphere"));
    assert!(
        !slab
            .with(&["region.2.sphere={center=[0,0,0],radius=0.5}"])
            .unwrap()
            .toml()
            .contains("box")
    );
}

#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn a_gpu_paints_the_views_that_the_host_draws() {
    let dir = WorkDir::new();
    let images = "output.images=['surface',{field='surface',through='x'},{field='schlieren',through='z'},\
        {field='schlieren',through='y',colors='inferno'},{field='schlieren',slice={x=0.4}},\
        {field='vorticity_x',slice={y=0.3}},{field='pressure',slice={x=0.5}},{field='speed',outline=true}]";
    let stirred = "region.1.velocity=['9*z*z','20*sin(3*z)','30*x*y']";
    let case = Case::from_toml(BALL)
        .unwrap()
        .with(&[images, stirred, "output.fields=[]", "region.2.pressure=3e7*(1 + y)"])
        .unwrap();
    dir.write("case.toml", case.toml());
    for backend in ["cpu", "gpu"] {
        dir.expect(0, &format!("run case.toml --backend {backend} --out {backend}"));
    }
    assert_eq!(dir.list("gpu/images").len(), 8);
    for name in dir.list("cpu/images") {
        let [host, device] = ["cpu", "gpu"].map(|run| {
            let bytes = dir.read(&format!("{run}/images/{name}/00001.png"));
            image::load_from_memory(&bytes).unwrap().into_rgb8()
        });
        let unlike = host.iter().zip(device.iter()).filter(|(a, b)| a.abs_diff(**b) > 6).count();
        assert!(
            host.len() == device.len() && unlike < host.len() / 500,
            "{name}: {unlike} of {}",
            host.len()
        );
    }
}
