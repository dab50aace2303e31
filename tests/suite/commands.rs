//! The commands other than `render`, as a user meets them.

use crate::support::*;

#[test]
fn a_run_says_what_it_chose_and_takes_a_new_folder_each_time() {
    let dir = WorkDir::new();
    dir.write("mon cas.toml", dir.expect(0, "cases sod"));
    for _ in 0..2 {
        let said = printed(
            0,
            &dir.command("run --backend cpu --steps 2").arg("mon cas.toml").output().unwrap(),
        );
        assert_mentions(
            &said,
            &[
                "Sod's shock tube",
                "CPU",
                "f64 (the default on the CPU)",
                "400 cells",
                "memory",
                "done at step 2",
            ],
        );
        assert!(!said.contains(['\x1b', '\r']));
    }
    assert_eq!(dir.list("runs"), ["mon cas-001", "mon cas-002"]);
    assert_eq!(dir.expect(0, "run sod --backend cpu --steps 0 --quiet"), "");
}

#[test]
fn bad_input_is_status_2_and_leaves_no_folder() {
    let dir = WorkDir::new();
    let refusals = [
        ("run buble-collapse", "did you mean `bubble-collapse`?"),
        ("run sod --set scheme.limiters=full --precision f32", "need f64"),
        (
            "run sod --set region.1.velocity=1e5 --precision f32 --backend cpu",
            "beyond what f32 can resolve",
        ),
        ("run sod --adapter no-such-card", "there is no adapter"),
        ("run sod --threads 0", "--threads"),
        ("run bubble-collapse --backend cpu --set grid.cells=[63000,63000]", "GB of memory"),
        ("cases sdo", "did you mean `sod`?"),
        ("render .", "not a run's folder"),
    ];
    for (arguments, part) in refusals {
        assert_mentions(&dir.expect(2, arguments), &[part]);
    }
    assert!(dir.list("").is_empty());
}

#[cfg(not(feature = "mpi"))]
#[test]
fn under_mpirun_a_plain_build_says_once_that_it_has_no_mpi() {
    let dir = WorkDir::new();
    let as_rank = |rank: &str| {
        let mut command = dir.command("run sod --backend cpu --steps 1");
        command.env("OMPI_COMM_WORLD_SIZE", "2").env("OMPI_COMM_WORLD_RANK", rank);
        command
    };
    assert_mentions(
        &printed(2, &as_rank("0").output().unwrap()),
        &["without MPI", "--features mpi"],
    );
    assert_eq!(printed(2, &as_rank("1").output().unwrap()), "");
    for variables in [
        [("SLURM_PROCID", "0"), ("SLURM_STEP_NUM_TASKS", "4")],
        [("PALS_RANKID", "0"), ("PALS_LOCAL_SIZE", "4")],
    ] {
        let output = dir.command("run sod --backend cpu --steps 1").envs(variables).output();
        assert_mentions(&printed(2, &output.unwrap()), &["4 ranks"]);
    }
    assert!(dir.list("").is_empty());
    printed(0, &as_rank("1").env("SHOCKDROP_MPI", "off").output().unwrap());
}

#[cfg(target_os = "linux")]
#[test]
fn without_a_driver_auto_takes_the_cpu_and_gpu_refuses() {
    let dir = WorkDir::new();
    let run = |arguments| {
        dir.command(arguments)
            .env("VK_ICD_FILENAMES", dir.path("none"))
            .env("VK_DRIVER_FILES", dir.path("none"))
            .output()
            .unwrap()
    };
    assert_mentions(&printed(0, &run("run sod --steps 1")), &["CPU", "no real GPU was found"]);
    assert_mentions(&printed(2, &run("run sod --backend gpu")), &["mesa-vulkan-drivers"]);
}

#[test]
fn check_explains_a_case_and_draws_it() {
    let dir = WorkDir::new();
    // The paper's post-shock state, and 1.47 times its sound speed of 346.46 m/s.
    let said = dir.expect(0, "check water-cylinder --draw start.png");
    assert_mentions(
        &said,
        &[
            "238558",
            "228.007",
            "346.46",
            "Mach 1.47 shock",
            "509.29",
            "first step",
            "steps",
            "memory",
            "disk",
        ],
    );
    image::open(dir.path("start.png")).unwrap();
    assert_eq!(dir.list(""), ["start.png"]);
}

#[test]
fn the_schema_accepts_the_shipped_cases_and_not_a_typo() {
    let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
    compiler
        .add_resource(
            "urn:case",
            serde_json::from_str(&WorkDir::new().expect(0, "schema")).unwrap(),
        )
        .unwrap();
    let schema = compiler.compile("urn:case", &mut schemas).unwrap();
    let verdict = |text: &str| {
        schemas
            .validate(&toml::from_str(text).unwrap(), schema)
            .map_err(|error| format!("{error:#}"))
    };
    for name in crate::shipped::names() {
        let case = shockdrop::Case::shipped(&name).unwrap();
        verdict(case.toml()).unwrap();
        assert!(verdict(&case.toml().replace("pressure =", "presure =")).is_err());
    }
}

#[test]
fn help_version_devices_and_completions() {
    let dir = WorkDir::new();
    assert_mentions(&dir.expect(0, "--help"), &["Examples:", "shockdrop run bubble-hot-spot"]);
    assert_mentions(&dir.expect(0, "--version"), &[env!("CARGO_PKG_VERSION")]);
    assert_mentions(&dir.expect(0, "devices"), &["\n0 ", "CPU back end"]);
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert_mentions(&dir.expect(0, &format!("completions {shell}")), &["resume"]);
    }
}

#[test]
fn no_color_is_honoured() {
    let dir = WorkDir::new();
    let colored = |no_color| {
        printed(
            2,
            &dir.command("cases none")
                .env("CLICOLOR_FORCE", "1")
                .env("NO_COLOR", no_color)
                .output()
                .unwrap(),
        )
        .contains('\x1b')
    };
    assert!(colored("") && !colored("1"));
}

#[test]
fn verify_passes_on_the_cpu_in_f32() {
    // The checks of other machines have these two, which take as long as all the others.
    let said = verify("f32 --skip cavities --skip capillarity");
    assert_mentions(&said, &["needs f64"]);
}

#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn verify_passes_on_the_cpu_in_f64() {
    assert!(!verify("f64 --skip cavities --skip capillarity").contains("needs f64"));
}

fn verify(precision_and_flags: &str) -> String {
    let said = WorkDir::new()
        .expect(0, &format!("verify --backend cpu --precision {precision_and_flags}"));
    assert_mentions(&said, &["compensation survives", "19.897", "SSP-RK2", "three-fluid-shock"]);
    said
}

#[test]
fn a_plot_that_cannot_be_written_is_no_miss() {
    let dir = WorkDir::new();
    dir.write("file", "");
    let said = dir.expect(1, "verify --backend cpu --only temporal --plots file/plots");
    assert_mentions(&said, &[" 0 failed", "cannot write"]);
    assert!(!said.contains("do not trust"), "{said}");
}

#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn bench_measures_each_device_against_the_cpu() {
    let dir = WorkDir::new();
    assert_mentions(
        &dir.expect(0, "bench --set grid.cells=[48,30] --json bench.json"),
        &["ns/cell-stage", "speed-up"],
    );
    let report: serde_json::Value = serde_json::from_slice(&dir.read("bench.json")).unwrap();
    let results = report["results"].as_array().unwrap();
    assert!(
        results.len() >= targets().len()
            && results[0]["speed_up"] == 1.0
            && results[0]["distance"] == 0.0
    );
    let variants = report["variants"].as_array().unwrap();
    assert!(variants.len() >= 4 && variants[1]["name"] == "three fluids", "{variants:?}");
    for result in &results[1..] {
        let found = result["distance"].as_f64().unwrap();
        assert!(0.0 < found && found < 1e-3, "{result}");
    }
}

#[test]
fn two_fluids_fit_the_memory_budget() {
    for (target, budget) in targets().into_iter().map(|target| (target, target.pick(240.0, 140.0)))
    {
        let dir = WorkDir::new();
        dir.expect(
            0,
            &format!(
                "run bubble-collapse --steps 0 --out run --backend {:?} --precision {}",
                target.backend, target.precision
            ),
        );
        assert!(dir.summary("run")["bytes_per_cell"].as_f64().unwrap() <= budget, "{target:?}");
    }
}
