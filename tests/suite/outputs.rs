//! What a run writes.

use crate::support::*;
use base64::prelude::{BASE64_STANDARD, Engine};
use std::f64::consts::PI;

/// A square of water drifting through air in the upper left of a wide box, with awkward names.
const DRIFT: &str = r#"title = "<b>Drift</b> & \"co\""
[grid]
x = [0.0, 2.0]
y = [1.0, 2.0]
cells = [40, 20]
[time]
end = 1e-3
[boundary]
left = "periodic"
right = "periodic"
[fluid.'a<i>r, "dry"/&']
gamma = 1.4
cp = 1007
[[region]]
fluid = 'a<i>r, "dry"/&'
pressure = 1e7
temperature = 300
velocity = [100, 0]
[[region]]
box = { x = [0.3, 0.6], y = [1.5, 1.8] }
fluid = "water"
pressure = 1e7
temperature = 300
velocity = [100, 0]
[output]
every = 4e-4
images = ["schlieren", 'volume_fraction_a<i>r, "dry"/&', { field = "density", name = "..", scale = "log", range = [1, 2000], crop = { x = [0, 1] } }]
fields = ["npz", "vti"]
probes = [{ name = '=a,"b"', at = [0.5, 1.66] }]
"#;
const AIR: &str = r#"a<i>r, "dry"/&"#;

fn drift(backend: &str) -> WorkDir {
    let dir = WorkDir::new();
    dir.write("drift.toml", DRIFT);
    dir.expect(0, &format!("run drift.toml --out run --backend {backend}"));
    dir
}

#[test]
fn snapshots_agree_and_have_the_stated_shapes_and_times() {
    let dir = drift("cpu");
    let last = read_npz(&dir.path("run/final.npz"));
    assert_eq!(last, read_npz(&dir.path("run/fields/00003.npz")));
    assert_eq!(last.len(), 14);
    assert_eq!(
        (&last["x"].0[..], &last["y"].0[..], &last["time"]),
        (&[40][..], &[20][..], &(vec![], vec![1e-3]))
    );
    assert_near(last["y"].1[0], 1.025, 1e-12);
    let (shape, water) = &last["volume_fraction_water"];
    assert_eq!(shape, &[20, 40]);
    assert!(water[13 * 40 + 11] > 0.9 && water[6 * 40 + 11] < 1e-6);

    let vti = dir.text("run/fields/00003.vti");
    assert_mentions(
        &vti,
        &[
            r#"WholeExtent="0 40 0 20 0 0" Origin="0e0 1e0 0""#,
            "partial_density_a&lt;i&gt;r, &quot;dry&quot;/&amp;",
        ],
    );
    let encoded = vti
        .split(r#"Name="volume_fraction_water""#)
        .nth(1)
        .unwrap()
        .split(['>', '<'])
        .nth(1)
        .unwrap();
    let expected: Vec<_> = 6400u64
        .to_le_bytes()
        .into_iter()
        .chain(water.iter().flat_map(|value| value.to_le_bytes()))
        .collect();
    assert!(BASE64_STANDARD.decode(encoded).unwrap() == expected);
    let series = dir.text("run/fields/series.pvd");
    assert_mentions(
        &series,
        &[
            r#"timestep="0e0" file="00000.vti""#,
            r#"timestep="8e-4" file="00002.vti""#,
            r#"timestep="1e-3" file="00003.vti""#,
        ],
    );
    assert_eq!(dir.text("run/case.toml"), DRIFT);
}

#[test]
fn the_history_and_pictures_show_the_drift_on_both_back_ends() {
    for (backend, precision) in [("cpu", "f64"), ("gpu", "f32")] {
        let dir = drift(backend);
        let summary = dir.summary("run");
        assert_eq!(
            [&summary["status"], &summary["backend"], &summary["precision"]],
            ["done", backend, precision]
        );
        assert!(
            summary["ns_per_cell_stage"].as_f64().unwrap() > 0.0 && summary["retried_steps"] == 0
        );

        let history = read_csv(&dir.path("run/history.csv"));
        let last = |column: &str| *history[column].last().unwrap();
        // Water has ρ = (p + p∞)/(2800 T), and the square's area is 0.09 of 2.
        let (water, air) = ((1e7 + 8.533e8) / (2800.0 * 300.0), 1e7 / (1007.0 * 0.4 / 1.4 * 300.0));
        let mass = 0.09 * water + 1.91 * air;
        let energy = 0.09 * ((1e7 + 3.0 * 8.533e8) / 2.0 - 1.148e6 * water)
            + 1.91 * 1e7 / 0.4
            + 5000.0 * mass;
        for (column, expected) in [
            ("mass_water", 0.09 * water),
            (&format!("mass_{AIR}"), 1.91 * air),
            ("momentum_x", 100.0 * mass),
            ("energy", energy),
        ] {
            assert_near(history[column][0], expected, 1e-5);
        }
        let expected = [
            ("volume_water", 0.09),
            ("centroid_x_water", 0.55),
            ("centroid_y_water", 1.65),
            ("velocity_x_water", 100.0),
            ("pressure_min", 1e7),
            ("temperature_max", 300.0),
            ("probe_=a,\"b\"_pressure", 1e7),
        ];
        expected.into_iter().for_each(|(column, value)| assert_near(last(column), value, 5e-3));
        assert_eq!((last("time"), last("step")), (1e-3, summary["steps"].as_f64().unwrap()));
        assert!(history["time"].is_sorted_by(|a, b| a < b) && history["time"].contains(&4e-4));

        assert_eq!(
            dir.list("run/images"),
            ["%2E%2E", "schlieren", "volume_fraction_a%3Ci%3Er, %22dry%22%2F&"]
        );
        assert_eq!(
            dir.list("run/images/%2E%2E"),
            ["00000.png", "00001.png", "00002.png", "00003.png"]
        );
        let picture = image::open(dir.path("run/images/schlieren/00000.png")).unwrap().into_luma8();
        assert_eq!(picture.width(), 2 * picture.height());
        let shade = |x: f64, y: f64| {
            picture
                .get_pixel(
                    (x / 2.0 * f64::from(picture.width())) as u32,
                    ((2.0 - y) * f64::from(picture.height())) as u32,
                )
                .0[0]
        };
        assert!(
            shade(0.45, 1.49) < 30 && shade(0.45, 1.21) == 255 && shade(1.55, 1.49) == 255,
            "y is up, and edges are dark"
        );
        assert!((0..100).any(|x| picture.get_pixel(x + 10, 22).0[0] < 100), "the time label");
    }
}

#[test]
fn the_drag_coefficient_is_that_of_the_force_on_the_fluid() {
    // A pressure gradient G pushes all of the gas in a unit square with the force G.
    let dir = WorkDir::new();
    dir.write(
        "push.toml",
        r#"grid = { x = [0, 1], y = [0, 1], cells = [200, 1] }
        time = { end = 2e-5, dt = 1e-6 }
        boundary = { left = "fixed", right = "fixed" }
        region = [{ fluid = "air", pressure = "1e5 - 300*x", density = 1 }]
        output = { history_steps = 2, drag = { fluid = "air", diameter = 0.5, density = 3, velocity = 100 } }"#,
    );
    dir.expect(0, "run push.toml --out run --backend cpu");
    assert_near(
        read_csv(&dir.path("run/history.csv"))["drag_coefficient"][1],
        300.0 / (0.5 * 3.0 * 1e4 * 0.5),
        2e-3,
    );
}

#[test]
fn a_1d_run_writes_profiles_and_csv_at_every_cadence() {
    let dir = WorkDir::new();
    dir.expect(0, "run sod --backend cpu --out a --set output.every_steps=2 --steps 5 --set output.fields=[csv,npz]");
    assert_eq!(dir.list("a/images"), ["density", "pressure", "temperature", "velocity_x"]);
    assert_eq!(read_csv(&dir.path("a/history.csv"))["step"], [0.0, 2.0, 4.0, 5.0]);
    let (table, arrays) =
        (read_csv(&dir.path("a/fields/00003.csv")), read_npz(&dir.path("a/final.npz")));
    assert_eq!((&table["x"], &table["pressure"]), (&arrays["x"].1, &arrays["pressure"].1));
    assert!(arrays["density"].0 == [400] && !arrays.contains_key("y"));

    dir.expect(0, "run sod --backend cpu --out b --set output.times=[0.1,0.0314,0.1] --set output.fields=npz --set output.images=[]");
    let time = |name: &String| read_npz(&dir.path(&format!("b/fields/{name}")))["time"].1[0];
    assert_eq!(dir.list("b/fields").iter().map(time).collect::<Vec<_>>(), [0.0, 0.0314, 0.1, 0.2]);
}

#[test]
fn the_schlieren_field_is_the_relative_gradient() {
    let case = shockdrop::Case::shipped("spatial-convergence").unwrap().with(&[
        "region=[{fluid='air',pressure=1e5,density='exp(sin(pi*x) + 2*cos(pi*y))'}]",
        "grid.cells=[400,300]",
        "output.images=[]",
    ]);
    let start = CPU.start(&case.unwrap()).snapshot().unwrap();
    let x = start.x();
    let exact: Vec<_> = start
        .y()
        .iter()
        .flat_map(|y| x.iter().map(move |x| PI * (PI * x).cos().hypot(2.0 * (PI * y).sin())))
        .collect();
    assert!(distance(&start.field("schlieren").unwrap(), &exact) < 1e-3);
}

#[test]
fn render_redraws_and_animates_from_any_format() {
    let dir = drift("cpu");
    let command = "render run --field density --log --range 1,2000 --crop 0,1 --field speed --field sound_speed_wood --animate";
    dir.expect(0, command);
    assert!(dir.read("run/renders/density/00002.png") == dir.read("run/images/%2E%2E/00002.png"));
    (0..4).for_each(|index| {
        std::fs::remove_file(dir.path(&format!("run/fields/0000{index}.npz"))).unwrap()
    });
    dir.expect(0, &format!("{command} --out from-vti"));
    assert!(dir.read("from-vti/density.gif") == dir.read("run/renders/density.gif"));

    dir.expect(0, "render run");
    let gif = image::codecs::gif::GifDecoder::new(std::io::Cursor::new(
        dir.read("run/renders/schlieren.gif"),
    ))
    .unwrap();
    assert_eq!(image::AnimationDecoder::into_frames(gif).count(), 4);
    dir.expect(0, "render run --history centroid_x_water");
    image::open(dir.path("run/renders/history.png")).unwrap();
    assert_mentions(&dir.expect(2, "render run --field presure"), &["did you mean `pressure`"]);
    assert_mentions(&dir.expect(2, "render run --field density --crop 5,6"), &["outside the grid"]);
    dir.write("run/fields/00001.vti", "<VTKFile");
    assert_mentions(&dir.expect(2, "render run --field density"), &["00001.vti"]);
}
