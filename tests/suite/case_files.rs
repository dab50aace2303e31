//! Case files as people save and type them, and as nobody should.

use crate::mistakes::{GOOD, set_up};
use crate::support::*;
use shockdrop::Case;

fn outcome(case: &Case) -> Vec<(String, Vec<f64>)> {
    let end = CPU.solve(case);
    end.field_names().into_iter().map(|name| (name.clone(), end.field(&name).unwrap())).collect()
}

fn clean() -> Vec<(String, Vec<f64>)> {
    outcome(&Case::from_toml(GOOD).unwrap())
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let text = format!("# 20 °C, café\n{GOOD}");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let saved = [
        marked.clone().into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        text.chars().map(|c| c as u8).collect(),
    ];
    let dir = WorkDir::new();
    for bytes in saved {
        dir.write("mon cas été.toml", bytes);
        let case = Case::from_file(dir.path("mon cas été.toml")).unwrap();
        assert_eq!(case.toml(), text);
        assert!(outcome(&case) == clean());
    }
}

#[test]
fn ways_of_typing_change_nothing() {
    let ways = [
        ("\"water\"", "\"Water\""),
        ("\"water\"", "“water”"),
        ("\"wall\"", "' WALL '"),
        ("air = 0.5, vapour", "vapour = 0.5, AIR"),
        ("[grid]", "[Grid]"),
        ("center", "centre"),
        ("[0.0, 1.0]", "[0, 1]"),
        ("[0.0, 1.0]", "[0., 1.E0]"),
        ("[12, 10]", "[12.0, \"10\"]"),
        ("cfl = 0.5", "cfl\u{a0}=\u{a0}.5"),
        ("pressure = 1e5", "Pressure = \" 100000 \""),
        ("-10.0", "−10"),
        ("-10.0", "–10"),
        ("-10.0", "'–\u{200b}10'"),
        ("2e5 + 1e4*x", "2e5 + 1E4 × X"),
        (
            "[boundary]",
            "[scheme]\nblending = True\nmodel = 'Fractional'\nspace = 'WCNS_IS'\n[boundary]",
        ),
    ];
    for (from, to) in ways {
        assert!(GOOD.contains(from));
        assert!(outcome(&Case::from_toml(&GOOD.replacen(from, to, 1)).unwrap()) == clean(), "{to}");
    }
}

#[test]
fn settings_equal_edits_and_keep_comments() {
    let case = Case::from_toml(&format!("# mine\n{GOOD}")).unwrap();
    let set = case
        .with(&[
            "grid.cells=[9,7]",
            "time.dt=1e-5",
            "scheme.limiters=full",
            "region.2.temperature=280+10*y",
            "constants.R=.3",
        ])
        .unwrap();
    let edits = [
        ("[12, 10]", "[9, 7]"),
        ("cfl = 0.5", "dt = 1e-5\n[scheme]\nlimiters = 'full'"),
        ("= 290", "= '280+10*y'"),
        ("0.25", "0.3"),
    ];
    let edited =
        edits.into_iter().fold(GOOD.to_string(), |text, (from, to)| text.replacen(from, to, 1));
    assert!(outcome(&set) == outcome(&Case::from_toml(&edited).unwrap()));
    assert!(set.toml().starts_with("# mine"));
    for (setting, part) in [
        ("grid.cell=3", "did you mean `cells`"),
        ("region.3.pressure=1", "from 1 to 2"),
        ("region.pressure=1", "which region"),
        ("cfl", "table.key=value"),
    ] {
        assert_mentions(&case.with(&[setting]).unwrap_err().to_string(), &[part]);
    }
}

#[test]
fn settings_reach_whatever_the_reader_accepts() {
    let typed = GOOD.replace("center", "Centre").replace("290", "290\nshock = { pressure = 1e9 }");
    let set = Case::from_toml(&typed.replace("R = ", "'ρ' = 1\ncfl = 1\nR = ")).unwrap().with(&[
        "region.2.circle.center.1=0.4",
        "region.2.shock.mach=1.1",
        "region.1={fluid='air',pressure='1e5*ρ*cfl',temperature=310}",
        "grid.x=[-min(1,2),1]",
        "constants.ρ=2",
        "Constants.dt=5",
    ]);
    let edits = [
        ("[0.5, 0.5]", "[0.4, 0.5]"),
        ("290", "290\nshock = { mach = 1.1 }"),
        (
            "{ air = 0.5, vapour = 0.5 }\npressure = 1e5\ntemperature = 300",
            "'air'\npressure = 2e5\ntemperature = 310",
        ),
        ("x = [0.0", "x = [-1.0"),
    ];
    let edited =
        edits.into_iter().fold(GOOD.to_string(), |text, (from, to)| text.replacen(from, to, 1));
    assert!(outcome(&set.unwrap()) == outcome(&Case::from_toml(&edited).unwrap()));

    let lone = "grid = { x = [0, 1], cells = 4 }\ntime.end = 1\n[region]\nfluid = 'air'\npressure = 1\ndensity = 1";
    let lone = Case::from_toml(lone).unwrap().with(&["region.1.density=2"]).unwrap();
    assert_near(CPU.start(&lone).snapshot().unwrap().field("density").unwrap()[0], 2.0, 1e-14);
}

#[test]
fn text_stays_as_it_was_typed_or_gets_a_warning() {
    let fine = GOOD.replace("[12, 10]", "[48, 40]");
    let warnings = |case: &Case| CPU.start(case).warnings().concat();
    let titled = |title: &str| Case::from_toml(&fine.replace("\"A drop\"", title)).unwrap();
    for (typed, title) in [
        ("“The ‘big’”", "The ‘big’"),
        ("‘Sod’s 2\" tube’", "Sod’s 2\" tube"),
        (r"“$\theta$”", r"$\theta$"),
        (r#""$\\theta$""#, r"$\theta$"),
    ] {
        assert_eq!((titled(typed).title(), &warnings(&titled(typed))[..]), (title, ""));
    }
    assert_mentions(&warnings(&titled(r#""$\theta$""#)), &[r"`\t`", "single quotes"]);
    for path in [r"C:\Users\me\start.npz", r"data\new.npz"] {
        let error = Case::from_toml(&format!("{GOOD}[[region]]\nfrom = \"{path}\"")).unwrap_err();
        assert_mentions(&error.to_string(), &["single quotes"]);
    }

    let dir = WorkDir::new();
    for mark in [&b""[..], b"\xef\xbb\xbf"] {
        let text = fine.replace("A drop", "#3 café").chars().map(|c| c as u8).collect::<Vec<_>>();
        dir.write("case.toml", [mark, &text].concat());
        let case =
            Case::from_file(dir.path("case.toml")).unwrap().with(&["constants.RR=1"]).unwrap();
        assert_eq!(case.title(), "#3 café");
        assert_mentions(
            &warnings(&case),
            &["Windows-1252", "`RR` was set, but the case does not use it"],
        );
    }
    assert_eq!(
        warnings(&titled("''").with(&["constants.T=280", "region.1.temperature=T + 10"]).unwrap()),
        ""
    );
}

#[test]
fn a_smooth_box_is_the_papers_tanh_profile() {
    let start =
        CPU.start(&Case::shipped("interface-advection-smooth").unwrap()).snapshot().unwrap();
    let [water, pressure] =
        ["volume_fraction_water", "pressure"].map(|name| start.field(name).unwrap());
    for (i, x) in start.x().into_iter().enumerate() {
        let inside = 0.5 * (((x - 0.25) / 0.012).tanh() - ((x - 0.75) / 0.012).tanh());
        assert_near(water[i], 1e-8 + (1.0 - 2e-8) * inside, 1e-7);
        assert_near(pressure[i], 101325.0, 1e-10);
    }
}

#[test]
fn mangled_cases_never_panic() {
    let pieces = [
        "\"", "'", "[", "]", "{", "}", "=", ",", "\n", "#", "-", "(", ")", "^", "0", "1e308",
        "1e-320", "nan", "é", "“", "\\", "\0", "\t", "x", ".", "\"\"\"", "🌊",
    ];
    let (mut random, mut accepted) = (fastrand::Rng::with_seed(5), 0);
    for _ in 0..20_000 {
        let mut text: Vec<String> = GOOD.chars().map(String::from).collect();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..text.len());
            text[at] = [
                String::new(),
                pieces[random.usize(..pieces.len())].into(),
                text[at].clone() + pieces[random.usize(..pieces.len())],
            ][random.usize(..3)]
            .clone();
        }
        let text = text.concat();
        let _ = Case::from_toml(GOOD)
            .unwrap()
            .with(&[text.lines().nth(random.usize(..20)).unwrap_or_default()]);
        if let Ok(mut simulation) = set_up(&text) {
            let _ = simulation.step();
            accepted += 1;
        }
    }
    assert!((100..10_000).contains(&accepted), "{accepted}");
}
