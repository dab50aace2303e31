//! A run that starts `from` another's folder, on another grid.

use crate::support::*;
use std::collections::BTreeMap;

const BUBBLE: &str = "[grid]
geometry = 'axisymmetric'
x = [0, 3e-3]
y = [0, 2e-3]
cells = [48, 32]
[time]
end = 5e-6
[scheme]
model = 'two-temperature'
[physics]
tensile_strength = 2.5e7
[boundary]
left = 'wall'
right = 'wall'
top = 'wall'
[fluid.water]
fit = 'real'
[[region]]
fluid = 'water'
pressure = '3e6 - 2.9e6*min(1, 0.9e-3/hypot(x - 1.43e-3, y))'
temperature = 298
[[region]]
circle = { center = [1.43e-3, 0], radius = 0.9e-3, smooth = 0.5 }
fluid = 'air'
pressure = 1e5
temperature = 500
";
const FROM: &str = "--set region=[{from='first'}] --set time.end=1e-5";

type History = BTreeMap<String, Vec<f64>>;

/// Runs `case.toml`, and gives its history and what it said.
fn run(dir: &WorkDir, out: &str, flags: &str) -> (History, String) {
    let said = dir.expect(0, &format!("run case.toml --backend cpu --force --out {out} {flags}"));
    (read_csv(&dir.path(&format!("{out}/history.csv"))), said)
}

#[track_caller]
fn assert_carried_over(first: &History, second: &History) {
    for name in ["mass_water", "mass_air", "energy"] {
        assert_near(second[name][0], *first[name].last().unwrap(), 1e-11);
    }
    assert_eq!(Some(&second["time"][0]), first["time"].last());
}

/// The most cells in a row that hold over a hundredth of each phase, within the rows nearest the axis.
fn thickness(dir: &WorkDir, run: &str) -> usize {
    let (shape, air) = &read_npz(&dir.path(&format!("{run}/final.npz")))["volume_fraction_air"];
    let mixed = |row: &[f64]| row.iter().filter(|share| (0.01..0.99).contains(*share)).count();
    air.chunks(shape[1] as usize).take(4).map(mixed).max().unwrap()
}

#[test]
fn any_grid_gets_each_mass_and_the_energy_and_a_sharp_interface() {
    let dir = WorkDir::new();
    dir.write("case.toml", BUBBLE);
    // A sudden collapse leaves foam, and water near its strength.
    let (first, _) = run(&dir, "first", "--set region.1.pressure=3e7");
    for cells in ["[192,128]", "[31,19]"] {
        let (second, said) =
            run(&dir, "second", &format!("{FROM} --steps 5 --set grid.cells={cells}"));
        assert_carried_over(&first, &second);
        assert!(
            second["pressure_min"].last().unwrap() > &-2.5e7 && !said.contains("other fluids"),
            "{said}"
        );
    }
    let (first, _) = run(&dir, "first", "");
    let stretched =
        "[60,30] --set grid.fine={x=[0.6e-3,2.2e-3],y=[0,0.8e-3]} --set grid.growth=1.1";
    for cells in ["[48,32]", "[192,128]", "[71,53]", "[31,19]", stretched] {
        let (second, said) =
            run(&dir, "second", &format!("{FROM} --steps 0 --set grid.cells={cells}"));
        assert_carried_over(&first, &second);
        assert!(!said.contains("warning"), "{said}");
        assert_near(second["momentum_x"][0], *first["momentum_x"].last().unwrap(), 1e-9);
        assert_near(second["volume_air"][0], *first["volume_air"].last().unwrap(), 2e-3);
        assert!(thickness(&dir, "second") <= thickness(&dir, "first") + 1, "{cells}");
        assert!(
            second["pressure_max"][0] < 1.01 * first["pressure_max"].last().unwrap(),
            "{cells}"
        );
        let (second, _) =
            run(&dir, "second", &format!("{FROM} --steps 20 --set grid.cells={cells}"));
        // The surface rings on the old grid too. A jolt of a twentieth of its speed would pass this.
        assert!(second["pressure_peak"].last() < first["pressure_peak"].last(), "{cells}");
    }
}

#[test]
fn every_model_goes_on_as_it_would_have_on_the_same_grid() {
    let dir = WorkDir::new();
    let open = BUBBLE
        .replace("right = 'wall'", "right = 'open'")
        .replace("tensile_strength = 2.5e7", "gravity = [-1e5, 0]");
    dir.write(
        "case.toml",
        open.replace("[48, 32]", "[18, 12]")
            + "[[body]]\nbox = { x = [2.5e-3, 2.8e-3], y = [0, 1e-3] }",
    );
    for model in ["two-temperature", "fractional", "five-equation"] {
        let model = format!("--set scheme.model={model}");
        run(&dir, "first", &model);
        run(&dir, "second", &format!("{model} {FROM}"));
        run(&dir, "whole", &format!("{model} --set time.end=1e-5 --set output.times=[5e-6]"));
        let [second, whole] =
            ["second", "whole"].map(|run| read_npz(&dir.path(&format!("{run}/final.npz"))));
        let in_fluid = |field: &[f64]| {
            Vec::from_iter(field.iter().zip(&whole["solid"].1).map(|(a, solid)| a * (1.0 - solid)))
        };
        let difference =
            distance(&in_fluid(&second["pressure"].1), &in_fluid(&whole["pressure"].1));
        assert!(difference < 1e-6, "{model}: {difference}");
    }
}

#[test]
fn a_collapse_that_changes_its_grid_halfway_keeps_its_time() {
    let dir = WorkDir::new();
    dir.write(
        "case.toml",
        dir.expect(0, "cases spherical-collapse").replace("history_steps = 5", "history_steps = 1"),
    );
    let collapse = |history: &History| {
        let rows = history["time"].iter().zip(&history["volume_air"]);
        *rows.min_by(|a, b| a.1.total_cmp(b.1)).unwrap().0
    };
    let whole = collapse(&run(&dir, "whole", "--set grid.cells=200").0);
    run(&dir, "first", "--set grid.cells=200 --set time.end=5.5e-6 --precision f32");
    // The first of these sees less than the run did, and the second sees into its sponge layer.
    for grid in ["x=[0,2e-3],cells=270", "x=[0,0.02],fine={x=[0,1e-3]},cells=77"] {
        let flags =
            format!("--set region=[{{from='first'}}] --set grid={{geometry='spherical',{grid}}}");
        let (second, said) = run(&dir, "second", &flags);
        assert_near(collapse(&second), whole, 0.01);
        assert!(!said.contains("warning"), "{said}");
    }
}

#[test]
fn a_sphere_seeds_an_axisymmetric_run_which_then_needs_it_no_more() {
    let dir = WorkDir::new();
    dir.write("case.toml", BUBBLE);
    let sphere = "--set grid={geometry='spherical',x=[0,3e-3],cells=60} --set boundary={right='open'} --set time.end=3e-7 \
        --set region.1.pressure=3e6 \
        --set region.2={where='x<5e-4',fluid='air',pressure=1e5,temperature=500}";
    let (first, _) = run(&dir, "first", sphere);
    let seeded =
        "--set region.2={from={file='first',center=[1.43e-3,0]}} --set grid.cells=[150,100]";
    let (second, _) = run(&dir, "second", &format!("{seeded} --steps 2"));
    // The two domains hold other amounts of water, and so of the trace of air in it.
    assert_near(second["mass_air"][0], *first["mass_air"].last().unwrap(), 1e-5);
    assert_near(second["centroid_x_air"][0], 1.43e-3, 1e-3);
    assert!(thickness(&dir, "second") <= 6);
    std::fs::remove_dir_all(dir.path("first")).unwrap();
    dir.expect(0, "run second/case.toml --resume --steps 4");
    assert_mentions(
        &dir.expect(0, &format!("run case.toml --out second {seeded} --resume --steps 6")),
        &["its own copy"],
    );
}

#[test]
fn a_later_region_leaves_a_reservoir_its_state() {
    let dir = WorkDir::new();
    dir.write(
        "case.toml",
        "grid = { x = [0, 1], cells = 20 }
        time = { end = 0.06 }
        boundary = { left = 'reservoir', right = 'pressure' }
        region = [
            { fluid = 'air', pressure = 1e5, temperature = 300 },
            { where = 'x < 0.1', fluid = 'air', pressure = 1.5e5, temperature = 300 },
        ]",
    );
    let (first, _) = run(&dir, "first", "");
    let (second, _) =
        run(&dir, "second", "--set region.3.from=first --set grid.x=[0.1,1] --set time.end=0.12");
    let speed = |history: &History| *history["velocity_x_air"].last().unwrap();
    assert_near(speed(&second), speed(&first), 1e-3);
    let said = dir.expect(0, "check case.toml --set region=[{from='first'}] --set time.end=1");
    assert_mentions(&said, &["that run's last cells"]);
    assert_mentions(
        &dir.expect(0, "check second/case.toml --set grid.cells=13"),
        &["only interpolated"],
    );
}

#[test]
fn a_folder_that_cannot_serve_is_named() {
    let dir = WorkDir::new();
    dir.write("case.toml", BUBBLE);
    run(&dir, "first", "--steps 1");
    let check =
        |status, flags: &str| dir.expect(status, &format!("check case.toml {FROM} {flags}"));
    assert_mentions(&check(0, "--set fluid.water.fit=paper"), &["other fluids"]);
    assert_mentions(
        &check(2, "--set grid={x=[0,1],cells=9} --set boundary={}"),
        &["that run is 2D"],
    );
    assert_mentions(&check(2, "--set grid.geometry=planar"), &["another geometry"]);
    assert_mentions(&check(2, "--set time.end=1e-12"), &["after the start"]);
    let whole = dir.read("first/checkpoint.bin");
    dir.write("first/checkpoint.bin", &whole[..whole.len() / 2]);
    assert_mentions(&check(2, ""), &["cannot start from", "damaged"]);
    std::fs::remove_file(dir.path("first/checkpoint.bin")).unwrap();
    assert_mentions(&check(2, ""), &["no checkpoint"]);
}
