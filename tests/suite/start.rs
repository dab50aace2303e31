//! Starting from arrays.

use crate::support::*;
use npyz::WriterBuilder;
use shockdrop::{Case, Options, Run, Snapshot, Start};
use std::io::Write;

const GRID: &str = "grid = { x = [0, 3], y = [0, 2], cells = [3, 2] }\ntime = { end = 1e-3 }\n";

type Array<'a> = (&'a str, &'a [u64], &'a [f64]);

const AIR: [Array; 5] = [
    ("volume_fraction_air", &[], &[1.0]),
    ("velocity_x", &[2, 3], &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]),
    ("velocity_y", &[], &[0.0]),
    ("pressure", &[], &[1e5]),
    ("temperature", &[], &[300.0]),
];

fn npy(&(_, shape, values): &Array, order: npyz::Order, single: bool) -> Vec<u8> {
    let mut bytes = Vec::new();
    macro_rules! write {
        ($values:expr) => {{
            let options = npyz::WriteOptions::new().default_dtype().shape(shape).order(order);
            let mut writer = options.writer(&mut bytes).begin_nd().unwrap();
            writer.extend($values).unwrap();
            writer.finish().unwrap();
        }};
    }
    if single {
        write!(values.iter().map(|&value| value as f32))
    } else {
        write!(values.iter().copied())
    }
    bytes
}

fn zipped(entries: impl IntoIterator<Item = (String, Vec<u8>)>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default()
        .compression_method(zip::CompressionMethod::Deflated);
    for (name, bytes) in entries {
        archive.start_file(name + ".npy", options).unwrap();
        archive.write_all(&bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// [`AIR`] with some arrays changed or added, and one left out.
fn air(changed: &[Array], without: &str) -> Vec<u8> {
    let kept =
        AIR.iter().filter(|own| own.0 != without && changed.iter().all(|new| new.0 != own.0));
    zipped(kept.chain(changed).map(|array| (array.0.into(), npy(array, npyz::Order::C, false))))
}

fn start_of(case: &Case) -> Snapshot {
    CPU.start(case).snapshot().unwrap()
}

fn arrays(snapshot: &Snapshot) -> Vec<(String, Vec<usize>, Vec<f64>)> {
    let [nx, ny] = snapshot.cells();
    let mut arrays = vec![("x".into(), vec![nx], snapshot.x())];
    arrays.extend((ny > 1).then(|| ("y".into(), vec![ny], snapshot.y())));
    let shape = &[ny, nx][usize::from(ny == 1)..];
    let field = |name: String| (name.clone(), shape.to_vec(), snapshot.field(&name).unwrap());
    arrays.into_iter().chain(snapshot.field_names().into_iter().map(field)).collect()
}

#[test]
fn a_file_gives_the_same_state_in_either_order_and_precision() {
    let dir = WorkDir::new();
    dir.write("case.toml", format!("{GRID}[[region]]\nfrom = 'start.npz'"));
    let by_columns = ("velocity_x", &[2, 3][..], &[1.0, 4.0, 2.0, 5.0, 3.0, 6.0][..]);
    let other = AIR.iter().map(|array| match array.0 {
        "velocity_x" => (array.0.into(), npy(&by_columns, npyz::Order::Fortran, true)),
        name => (name.into(), npy(array, npyz::Order::C, true)),
    });
    for file in [air(&[], ""), zipped(other)] {
        dir.write("start.npz", file);
        let start = start_of(&Case::from_file(dir.path("case.toml")).unwrap());
        assert!(distance(&start.field("velocity_x").unwrap(), AIR[1].2) < 1e-15);
        assert_near(
            start.field("density").unwrap()[4],
            1e5 / (300.0 * 1007.0 * (1.0 - 1.0 / 1.4)),
            1e-14,
        );
    }
}

#[test]
fn a_wrong_file_is_refused_by_the_name_of_its_array() {
    let dir = WorkDir::new();
    dir.write("case.toml", format!("{GRID}[[region]]\nfrom = 'start.npz'"));
    let header = |dictionary: &str| {
        [b"\x93NUMPY\x01\x00\x76\x00", format!("{dictionary:117}\n").as_bytes()].concat()
    };
    let pickle = header("{'descr': '|O', 'fortran_order': False, 'shape': (), }");
    let huge = header("{'descr': '<f8', 'fortran_order': False, 'shape': (100000, 100000), }");
    let whole = air(&[], "");
    let files: [(_, &[_]); 14] = [
        (air(&[], "velocity_y"), &["no array `velocity_y`"]),
        (air(&[], "temperature"), &["no array `temperature`", "`density`"]),
        (air(&[], "volume_fraction_air"), &["volume_fraction_<fluid>"]),
        (
            air(&[("pressure", &[3, 2], &[1e5; 6])], ""),
            &["`pressure`", "(3, 2)", "(2, 3)", "transpose"],
        ),
        (
            air(&[("pressure", &[2, 3], &[1.0, 1.0, 1.0, 1.0, 1.0, f64::NAN])], ""),
            &["`pressure` has NaN at [1, 2]"],
        ),
        (air(&[("temperature", &[], &[-5.0])], ""), &["`temperature` is -5"]),
        (
            air(&[("volume_fraction_air", &[], &[0.5])], ""),
            &["`volume_fraction_air`", "sum to 0.5"],
        ),
        (air(&[("volume_fraction_ayr", &[], &[0.0])], ""), &["unknown fluid `ayr`"]),
        (
            air(&[("x", &[3], &[2.0, 1.0, 0.0]), ("y", &[2], &[0.0, 1.0])], ""),
            &["`x` does not rise"],
        ),
        (zipped([("notes".into(), pickle)]), &["`notes` is a pickle"]),
        (zipped([("pressure".into(), huge)]), &["`pressure`", "limit"]),
        (b"\x80\x04\x95".to_vec(), &["it is a pickle"]),
        (whole[..whole.len() / 2].to_vec(), &["truncated"]),
        (Vec::new(), &["no `.npz`"]),
    ];
    for (file, words) in files {
        dir.write("start.npz", file);
        assert_mentions(&dir.expect(2, "run case.toml"), &[words, &["start.npz"]].concat());
    }
    assert_eq!(dir.list(""), ["case.toml", "start.npz"]);

    dir.write(
        "start.npz",
        air(
            &[("density", &[], &[5.0]), ("x", &[3], &[0.0, 0.1, 0.2]), ("y", &[2], &[0.5, 1.5])],
            "",
        ),
    );
    assert_mentions(
        &dir.expect(0, "check case.toml"),
        &["`density` is not used", "does not reach", "3×2 points"],
    );
}

#[test]
fn a_linear_field_is_interpolated_exactly_and_a_patch_covers_only_itself() {
    let text = "grid = { x = [0, 4], y = [0, 4], cells = [8, 8] }\ntime = { end = 1 }
        region = { fluid = 'air', pressure = 1e5, temperature = 300 }";
    let (x, y) = (vec![0.25, 0.4, 1.75], vec![0.0, 2.0, 4.0]);
    let pressure = |x: f64, y: f64| 2e5 + 3e4 * x - 1e4 * y;
    let values = y.iter().flat_map(|&y| x.iter().map(move |&x| pressure(x, y))).collect();
    let fixed = [("temperature", 300.0), ("velocity_x", 7.0), ("velocity_y", 0.0)];
    let given = [("pressure", vec![3, 3], values), ("x", vec![3], x), ("y", vec![3], y)];
    let given = given.into_iter().chain(fixed.map(|(name, value)| (name, vec![], vec![value])));
    let start = start_of(&Case::from_toml(text).unwrap().with_state(given).unwrap());
    for (cell, found) in start.field("pressure").unwrap().into_iter().enumerate() {
        let (x, y) = (start.x()[cell % 8], start.y()[cell / 8]);
        assert_near(found, if x < 2.5 { pressure(x.min(1.75), y) } else { 1e5 }, 1e-13);
    }
}

#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn a_snapshot_gives_its_state_back_and_seeds_a_finer_grid_on_every_target() {
    for name in ["bubble-hot-spot", "underwater-explosion", "shocked-drop", "wedge"] {
        let case = coarse(&Case::shipped(name).unwrap());
        let mut simulation = CPU.start(&case);
        simulation.advance_to(0.5 * (case.start_time() + case.end_time())).unwrap();
        let halfway = simulation.snapshot().unwrap();
        let seeded = case.with_state(arrays(&halfway)).unwrap();
        // Otherwise the traces that a shock has squeezed would be raised again.
        let again = start_of(&seeded.with(&["scheme.trace=1e-20"]).unwrap());
        for field in ["density", "pressure", "velocity_x"] {
            let [found, given] = [&again, &halfway].map(|one| {
                let both = one.field(field).unwrap().into_iter().zip(one.field("solid").unwrap());
                both.map(|(value, solid)| value * (1.0 - solid)).collect::<Vec<_>>()
            });
            assert!(
                distance(&found, &given) < 1e-7,
                "{name}, {field}: {:e}",
                distance(&found, &given)
            );
        }

        let [nx, ny] = halfway.cells();
        let fine = seeded
            .with(&[&format!("grid.cells=[{}, {}]", 2 * nx + 1, 2 * ny), "time.cfl=0.5"])
            .unwrap();
        let area = |one: &Snapshot| {
            let volume = one.field(&format!("volume_fraction_{}", case.fluids()[0])).unwrap();
            let (x, y) = (one.x_edges(), one.y_edges());
            let areas =
                y.windows(2).flat_map(|y| x.windows(2).map(move |x| (x[1] - x[0]) * (y[1] - y[0])));
            areas.zip(volume).map(|(area, fraction)| area * fraction).sum::<f64>()
        };
        assert_near(area(&start_of(&fine)), area(&halfway), 0.01);
        let wanted = |target: &Target| name == "bubble-hot-spot" || target.backend == CPU.backend;
        for target in targets().into_iter().filter(wanted) {
            let mut simulation = target.start(&fine);
            (0..20).for_each(|_| simulation.step().unwrap());
            assert_eq!(simulation.retried_steps(), 0, "{name} on {target:?}");
        }
    }
}

/// The exact shock of a point blast in a gas with γ = 1.4 is at 1.033 (E t²/ρ)^(1/5).
#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn a_spherical_blast_goes_on_around_an_axis_as_sedov_says() {
    let energy = 4.0 / 3.0 * std::f64::consts::PI * 0.02f64.powi(3) * 1e4 / 0.4;
    let regions = "[[region]]\nfluid = 'air'\ndensity = 1\npressure = 'if(x < 0.02, 1e4, 1e-5)'";
    let line = format!(
        "grid = {{ geometry = 'spherical', x = [0, 1], cells = 200 }}\ntime.end = 0.1\n{regions}"
    );
    let early = CPU.solve(&Case::from_toml(&line).unwrap());
    let plane = format!(
        "grid = {{ geometry = 'axisymmetric', x = [-0.7, 0.7], y = [0, 0.7], cells = [140, 70] }}
        time = {{ start = 0.1, end = 0.25 }}\n{regions}"
    );
    let late = CPU.solve(&Case::from_toml(&plane).unwrap().with_state(arrays(&early)).unwrap());
    let density = late.field("density").unwrap();
    for [across, up] in [[1, 0], [-1, 0], [0, 1], [1, 1]] {
        let ray = (0..69).map(|k: isize| ((70 + across * k) as usize, (up * k) as usize));
        let (i, j) = ray
            .max_by(|a, b| density[a.1 * 140 + a.0].total_cmp(&density[b.1 * 140 + b.0]))
            .unwrap();
        assert_near(late.x()[i].hypot(late.y()[j]), 1.033 * (energy * 0.25 * 0.25).powf(0.2), 0.03);
    }
}

#[test]
fn beyond_an_open_side_the_far_field_stays_or_a_warning_says_that_it_is_unknown() {
    let case = Case::shipped("spherical-collapse").unwrap();
    let radius = |end: &Snapshot| end.field("volume_fraction_air").unwrap().iter().sum::<f64>();
    let seeded = case.with_state(arrays(&start_of(&case))).unwrap();
    assert_eq!(CPU.start(&seeded).warnings(), [""; 0]);
    assert_near(radius(&CPU.solve(&seeded)), radius(&CPU.solve(&case)), 1e-4);

    let (dir, early) = (WorkDir::new(), "--set time.end=5e-6");
    dir.expect(0, &format!("run spherical-collapse {early} --out early"));
    let later = dir.expect(0, "check spherical-collapse --set region.3.from=early/final.npz");
    assert_mentions(&later, &["open side", "false wave"]);
    let first = dir.expect(0, "check spherical-collapse --set region=[{from='early/final.npz'}]");
    assert_mentions(&first, &["open side", "not uniform"]);
}

#[test]
fn a_users_case_file_is_never_made_to_name_the_copy() {
    let (dir, text) = (WorkDir::new(), format!("{GRID}[[region]]\nfrom = 'start.npz'"));
    dir.write("case.toml", &text);
    dir.write("start.npz", air(&[], ""));
    assert_mentions(&dir.expect(2, "run case.toml --out ."), &["would overwrite your case.toml"]);
    assert_eq!(dir.text("case.toml"), text);
}

#[test]
fn a_run_resumes_after_its_file_is_gone() {
    let dir = WorkDir::new();
    dir.expect(0, "run bubble-hot-spot --set grid.cells=[32,20] --steps 30 --out coarse");
    dir.write(
        "fine.toml",
        dir.expect(0, "cases bubble-hot-spot") + "[[region]]\nfrom = 'coarse/final.npz'\n",
    );
    let run = "run fine.toml --set grid.cells=[48,30]";
    assert!(!dir.expect(0, &format!("{run} --steps 9 --out whole")).contains("warning"));
    dir.expect(0, &format!("{run} --steps 3 --out parts"));
    std::fs::remove_dir_all(dir.path("coarse")).unwrap();
    dir.expect(0, &format!("{run} --steps 6 --out parts --resume"));
    std::fs::rename(dir.path("parts"), dir.path("moved")).unwrap();
    dir.expect(0, "run moved/case.toml --steps 9 --resume");
    assert!(dir.read("moved/final.npz") == dir.read("whole/final.npz"));

    dir.expect(0, "run moved/case.toml --steps 9 --out moved --force");
    assert!(dir.read("moved/final.npz") == dir.read("whole/final.npz"));
    let copies = || dir.list("moved").iter().filter(|name| name.starts_with("start-")).count();
    assert_eq!(copies(), 1);
    dir.expect(0, "run sod --steps 1 --out moved --force");
    assert_eq!(copies(), 0);
}

#[test]
fn the_library_runs_into_a_folder_as_the_command_does() {
    let (dir, options) = (WorkDir::new(), Options::default().backend(CPU.backend));
    dir.expect(0, "run sod --backend cpu --out command");
    let (case, folder) = (Case::shipped("sod").unwrap(), dir.path("library"));
    let open = |start| Run::new(&case, &options, Some(&folder), start);
    open(Start::New).unwrap().finish(None, |simulation| simulation.steps() < 10).unwrap();
    assert_eq!(dir.summary("library")["status"], "interrupted");
    assert_mentions(&open(Start::New).unwrap_err().to_string(), &["already holds a run"]);
    open(Start::Resume).unwrap().finish(None, |_| true).unwrap();
    for file in ["final.npz", "history.csv", "index.html"] {
        assert!(
            dir.read(&format!("library/{file}")) == dir.read(&format!("command/{file}")),
            "{file}"
        );
    }
    let end = Snapshot::open(&case, folder.join("final.npz")).unwrap();
    assert_eq!(end.field("pressure").unwrap(), read_npz(&folder.join("final.npz"))["pressure"].1);
    let last = dir.list("library/images/density").pop().unwrap();
    assert!(end.png("density").unwrap() == dir.read(&format!("library/images/density/{last}")));
}
