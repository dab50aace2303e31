//! A grid that follows a fluid gives what a long fixed one does, in the laboratory's frame.

use crate::support::*;
use shockdrop::{Case, Snapshot};

/// A dense stream carries a drop for more than the grid's length.
const DROP: &str = "[grid]
geometry = 'axisymmetric'
x = [-3, 3]
y = [0, 3]
fine = { y = [0, 1.5] }
cells = [36, 9]
growth = 1.15
follow = 'water'
[time]
end = 0.05
[scheme]
model = 'two-temperature'
[boundary]
left = 'open'
right = 'open'
top = 'open'
[[region]]
fluid = 'air'
pressure = 2e7
temperature = 300
velocity = [250, 0]
[[region]]
circle = { center = [0, 0], radius = 1, smooth = 0.5 }
fluid = 'water'
pressure = 2e7
temperature = 300
velocity = [150, 0]
[output]
every = 0.01
fields = ['npz', 'vti']
probes = [{ name = 'behind', at = [-1.6, 0] }, { name = 'ahead', at = [4.1, 0] }]
";

#[test]
fn a_drop_takes_the_path_that_it_has_on_a_long_fixed_grid() {
    let dir = WorkDir::new();
    dir.write("follows.toml", DROP);
    dir.write(
        "fixed.toml",
        DROP.replace("follow = 'water'", "").replace("[-3, 3]", "[-3, 12]").replace("[36", "[90"),
    );
    let [follows, fixed] = ["follows", "fixed"].map(|name| {
        dir.expect(0, &format!("run {name}.toml --backend cpu --out {name}"));
        read_csv(&dir.path(&format!("{name}/history.csv")))
    });
    let last = |name: &str| [&follows, &fixed].map(|history| *history[name].last().unwrap());
    for name in ["centroid_x_water", "velocity_x_water", "mass_water", "probe_ahead_pressure_peak"]
    {
        assert_near(last(name)[0], last(name)[1], 0.02);
    }
    let (travelled, centre) =
        (*follows["frame_position"].last().unwrap(), last("centroid_x_water")[0]);
    assert!(travelled > 7.0 && (travelled - centre).abs() < 0.5, "{travelled}, {centre}");
    let [behind, ahead] =
        ["behind", "ahead"].map(|name| &follows[&format!("probe_{name}_velocity_x")]);
    assert_near(behind[0], 250.0, 1e-6);
    assert!(
        behind[behind.len() - 1].is_nan()
            && ahead[0].is_nan()
            && ahead.iter().any(|&speed| speed > 150.0)
    );

    let case = Case::from_toml(DROP).unwrap();
    for file in ["final.npz", "fields/00005.vtr"] {
        let end = Snapshot::open(&case, dir.path(&format!("follows/{file}"))).unwrap();
        assert_near(end.x_edges()[0], travelled - 3.0, 1e-12);
        assert_near(*end.field("velocity_x").unwrap().last().unwrap(), 250.0, 0.05);
    }
    assert_near(
        read_npz(&dir.path("follows/final.npz"))["x"].1[0],
        travelled - 3.0 + 1.0 / 12.0,
        1e-12,
    );
}

#[test]
fn it_resumes_exactly_and_agrees_on_the_gpu() {
    let dir = WorkDir::new();
    let case = Case::from_toml(DROP)
        .unwrap()
        .with(&[
            "boundary={left='fixed'}",
            "region.2.velocity=[0,0]",
            "time.end=0.02",
            "time.cfl=0.5",
        ])
        .unwrap();
    dir.write("case.toml", case.toml());
    for flags in ["--backend cpu", "--backend gpu --precision f32"] {
        dir.expect(0, &format!("run case.toml {flags} --out whole --force"));
        dir.expect(0, &format!("run case.toml {flags} --out parts --force --steps 240"));
        dir.expect(0, &format!("run case.toml {flags} --out parts --resume"));
        for file in ["final.npz", "history.csv"] {
            assert!(
                dir.read(&format!("whole/{file}")) == dir.read(&format!("parts/{file}")),
                "{file} with {flags}"
            );
        }
    }
    let history = read_csv(&dir.path("whole/history.csv"));
    assert!(history["frame_velocity"].windows(2).filter(|pair| pair[0] != pair[1]).count() >= 2);
    let [found, expected] =
        [Snapshot::open(&case, dir.path("whole/final.npz")).unwrap(), CPU.solve(&case)];
    assert!(
        distance(&found.field("velocity_x").unwrap(), &expected.field("velocity_x").unwrap())
            < 2e-3
    );
    assert!((found.x()[0] - expected.x()[0]).abs() < 1e-3);
}

#[test]
fn a_run_goes_on_from_where_its_grid_has_come_to() {
    let dir = WorkDir::new();
    dir.write("case.toml", DROP);
    let fixed = DROP.replace("follow = 'water'", "").replace("[-3, 3]", "[-1, 9]");
    dir.write("fixed.toml", fixed.replace("[-1.6, 0]", "[0, 0]"));
    dir.expect(0, "run case.toml --backend cpu --out first --set time.end=0.025");
    let first = read_csv(&dir.path("first/history.csv"));
    for name in ["case", "fixed"] {
        let flags =
            "--backend cpu --force --steps 1 --set region.3.from=first --set grid.cells=[70,18]";
        dir.expect(0, &format!("run {name}.toml --out second {flags}"));
        let second = read_csv(&dir.path("second/history.csv"));
        for name in ["mass_water", "centroid_x_water", "velocity_x_water"] {
            assert_near(second[name][0], *first[name].last().unwrap(), 2e-3);
        }
    }
    let said = dir.expect(2, "check case.toml --set region.2.circle.center=[30,0]");
    assert_mentions(&said, &["only a trace", "| follow ="]);
}

#[test]
fn what_would_travel_with_the_grid_is_refused() {
    let case = Case::from_toml(DROP).unwrap();
    for (settings, word) in [
        (&["body=[{box={x=[2,3]}}]"][..], "body"),
        (&["boundary.right=wall"], "wall"),
        (&["boundary.left=reservoir"], "reservoir"),
        (&["boundary.top=no-slip", "physics.viscosity=true"], "no-slip"),
        (&["grid.follow=watter"], "water"),
    ] {
        assert_mentions(&refusal(&case, settings), &[word, "| follow ="]);
    }
}
