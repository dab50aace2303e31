//! Lines: their surfaces in the history, their files, and their pictures.

use crate::support::*;
use shockdrop::Case;

/// A disc of water drifts at 30 and 20 m/s through cells that widen.
const DRIFT: &str = "[grid]
x = [0, 1]
y = [0, 1]
fine = { x = [0, 0.7] }
cells = [35, 50]
growth = 1.05
[time]
end = 4e-4
[scheme]
model = 'two-temperature'
[[region]]
fluid = 'air'
pressure = 1e5
temperature = '300 + 20*x + 10*y'
velocity = [30, 20]
[[region]]
circle = { center = [0.413, 0.447], radius = 0.21, smooth = 0.5 }
fluid = 'water'
pressure = 1e5
temperature = 300
velocity = [30, 20]
[output]
every = 1e-4
images = []
lines = [
    { name = 'slant', from = [0.95, 0.8], to = [0.05, 0.17] },
    { name = 'dry/..', from = [0.1, 0.93], to = [0.9, 0.85] },
]
";
const CELL: f64 = 0.02;

fn drift() -> WorkDir {
    let dir = WorkDir::new();
    dir.write("case.toml", DRIFT);
    dir
}

/// Where the slanting line meets the exact circle.
fn exact_surfaces(time: f64) -> [f64; 2] {
    let length = 0.9f64.hypot(0.63);
    let centre = [0.413 + 30.0 * time - 0.95, 0.447 + 20.0 * time - 0.8];
    let along = (-0.9 * centre[0] - 0.63 * centre[1]) / length;
    let half_chord =
        (0.21f64.powi(2) - centre[0].powi(2) - centre[1].powi(2) + along * along).sqrt();
    [along - half_chord, along + half_chord]
}

#[test]
fn surfaces_are_found_to_a_tenth_of_a_cell_and_fields_are_interpolated_on_both_back_ends() {
    let dir = drift();
    let painted =
        "--backend gpu --set output.every_steps=3 --set output.images=[schlieren] --steps 40";
    for (out, flags) in [("cpu", "--backend cpu"), ("gpu", painted)] {
        dir.expect(0, &format!("run case.toml --out {out} {flags}"));
        let history = read_csv(&dir.path(&format!("{out}/history.csv")));
        assert!(history["time"].len() > 4);
        for (row, &time) in history["time"].iter().enumerate() {
            let found = ["first", "last"].map(|end| history[&format!("line_slant_{end}")][row]);
            for (found, exact) in found.into_iter().zip(exact_surfaces(time)) {
                assert!((found - exact).abs() < 0.1 * CELL, "{out}: {found} for {exact} at {time}");
            }
        }
        assert!(history["line_dry/.._first"].iter().all(|distance| distance.is_nan()));

        let file = read_npz(&dir.path(&format!("{out}/lines/dry%2F.%2E.npz")));
        let (times, x, y) = (&file["time"].1, &file["x"].1, &file["y"].1);
        assert_eq!(file["temperature"].0, [times.len() as u64, file["distance"].1.len() as u64]);
        assert_eq!([times[0], times[times.len() - 1]], [0.0, *history["time"].last().unwrap()]);
        for (&time, row) in times.iter().zip(file["temperature"].1.chunks(x.len())) {
            for (point, &found) in row.iter().enumerate() {
                let exact =
                    300.0 + 20.0 * (x[point] - 30.0 * time) + 10.0 * (y[point] - 20.0 * time);
                assert_near(found, exact, 2e-5);
            }
        }
    }
}

#[test]
fn a_line_stands_still_while_the_grid_follows_a_slab() {
    let dir = WorkDir::new();
    dir.write(
        "case.toml",
        "grid = { x = [0, 1], cells = 50, follow = 'water' }
        time = { end = 4e-3 }
        scheme = { model = 'two-temperature' }
        boundary = { left = 'fixed', right = 'fixed' }
        output = { every = 1e-3, images = [], lines = [{ name = 'a', from = 0.1, to = 3 }] }
        region = [
            { fluid = 'air', pressure = 1e5, temperature = 300, velocity = 300 },
            { box = { x = [0.307, 0.6], smooth = 0.5 }, fluid = 'water', pressure = 1e5, temperature = 300, velocity = 300 },
        ]",
    );
    dir.expect(0, "run case.toml --backend cpu --out run");
    let history = read_csv(&dir.path("run/history.csv"));
    for (time, first) in history["time"].iter().zip(&history["line_a_first"]) {
        assert!((first - (0.207 + 300.0 * time)).abs() < 0.1 * CELL, "{first} at {time}");
    }
    let file = read_npz(&dir.path("run/lines/a.npz"));
    let last = file["velocity_x"].1.chunks(file["x"].1.len()).last().unwrap();
    for (x, speed) in file["x"]
        .1
        .iter()
        .zip(last)
        .filter(|(x, _)| (*x - 1.7).abs() > 0.53 || (*x - 1.7).abs() < 0.47)
    {
        assert!(
            if (1.2..2.2).contains(x) { (speed - 300.0).abs() < 0.1 } else { speed.is_nan() },
            "{x}"
        );
    }
}

#[test]
fn a_body_has_no_values_and_is_no_surface() {
    let dir = drift();
    dir.expect(
        0,
        "run case.toml --out run --backend cpu --steps 1 --set body=[{box={x=[0,0.34]}}]",
    );
    let (history, file) =
        (read_csv(&dir.path("run/history.csv")), read_npz(&dir.path("run/lines/slant.npz")));
    assert_eq!(history["line_slant_first"], history["line_slant_last"]);
    for (x, pressure) in file["x"].1.iter().zip(&file["pressure"].1) {
        assert_eq!(pressure.is_nan(), *x < 0.34, "{x}");
    }
}

#[test]
fn a_resumed_run_has_the_same_file_and_may_add_a_line() {
    let (dir, run) = (drift(), "run case.toml --backend cpu");
    let same =
        |name: &str| dir.read(&format!("whole/{name}")) == dir.read(&format!("parts/{name}"));
    dir.expect(0, &format!("{run} --out whole"));
    dir.expect(0, &format!("{run} --out parts --steps 15"));
    dir.expect(0, &format!("{run} --out parts --resume --steps 30"));
    std::fs::remove_file(dir.path("parts/lines/slant.npz")).unwrap();
    assert_mentions(
        &dir.expect(0, &format!("{run} --out parts --resume")),
        &["slant.npz is missing"],
    );
    assert!(same("lines/slant.npz") && same("lines/dry%2F.%2E.npz") && same("history.csv"));

    let resume = |status, end: &str, name: &str| {
        let line = format!("output.lines=[{{name='{name}',from=[0,0.45],to=[1,0.45]}}]");
        dir.expect(status, &format!("{run} --out parts --resume --set time.end={end} --set {line}"))
    };
    assert_mentions(&resume(2, "6e-4", "slant"), &["the place of a line"]);
    resume(0, "6e-4", "level");
    assert_eq!(read_npz(&dir.path("parts/lines/level.npz"))["time"].1, [5e-4, 6e-4]);
    let first = &read_csv(&dir.path("parts/history.csv"))["line_level_first"];
    assert!(first[0].is_nan() && first[first.len() - 1] > 0.2 && same("lines/slant.npz"));
    assert_mentions(&resume(2, "7e-4", "slant"), &["has had a line `slant` before"]);
    dir.expect(0, "run sod --out parts --force");
    assert!(!dir.path("parts/lines").exists());
}

#[test]
fn render_draws_each_line_and_names_what_it_cannot() {
    let dir = drift();
    dir.expect(0, "run case.toml --backend cpu --out run");
    assert_mentions(&dir.expect(0, "render run"), &["`dry/..` meets no surface"]);
    dir.expect(0, "render run --line slant --field speed --colors gray");
    let drawn = ["dry%2F..-pressure", "slant-pressure", "slant-speed", "slant-surface"];
    assert_eq!(dir.list("run/renders/lines"), drawn.map(|name| format!("{name}.png")));
    assert_mentions(&dir.expect(2, "render run --line slent"), &["did you mean `slant`"]);
    assert_mentions(
        &dir.expect(2, "render run --line slant --field mach"),
        &["does not hold `mach`"],
    );
}

#[test]
fn a_line_outside_the_domain_or_without_length_is_refused() {
    let case = Case::from_toml(DRIFT).unwrap();
    for (setting, cause) in [
        ("output.lines.1.to=[0.5,1.01]", "within the grid"),
        ("output.lines.1.to=[0.95,0.8]", "shorter than a cell"),
        ("output.lines.1.name='Dry/..'", "are named"),
    ] {
        assert_mentions(&refusal(&case, &[setting]), &[cause]);
    }
}

#[test]
fn a_snapshots_surface_is_the_circle_with_the_liquid_on_its_left() {
    let case = Case::from_toml(DRIFT).unwrap();
    let [circle] = &CPU.start(&case).snapshot().unwrap().surface().unwrap()[..] else { panic!() };
    let area: f64 =
        circle.windows(2).map(|it| 0.5 * (it[0][0] * it[1][1] - it[0][1] * it[1][0])).sum();
    assert_near(area, std::f64::consts::PI * 0.21 * 0.21, 0.005);
    assert!(circle.iter().all(|[x, y]| ((x - 0.413).hypot(y - 0.447) - 0.21).abs() < 0.1 * CELL));

    let on_the_floor = case.with(&["region.2.circle.center=[0.413,0]"]).unwrap();
    let [arc] = &CPU.start(&on_the_floor).snapshot().unwrap().surface().unwrap()[..] else {
        panic!()
    };
    assert!(arc[0][0] > 0.6 && arc[0][1] == 0.0 && arc[arc.len() - 1][1] == 0.0);
}

#[test]
fn a_surface_is_followed_through_a_periodic_side() {
    let dir = WorkDir::new();
    let line = "output={images=[],history_steps=3,lines=[{name='a',from=0,to=1}]}";
    dir.expect(
        0,
        &format!(
            "run interface-advection --backend cpu --out run --set grid.cells=40 --set {line}"
        ),
    );
    let history = read_csv(&dir.path("run/history.csv"));
    let (first, last) = (&history["line_a_first"], &history["line_a_last"]);
    assert!(first.iter().any(|&at| at < 0.005));
    first.iter().zip(last).for_each(|(first, last)| assert_near(last - first, 0.5, 0.02));
}
