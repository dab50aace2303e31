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
    let desk = Desk::new();
    for bytes in saved {
        desk.write("mon cas été.toml", bytes);
        let case = Case::from_file(desk.path("mon cas été.toml")).unwrap();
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
