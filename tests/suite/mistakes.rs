//! Each mistake in a case is shown at its line, with its cause and a remedy.

use crate::support::*;
use shockdrop::{Backend, Case, ErrorKind, Options, Simulation};

pub const GOOD: &str = r#"title = "A drop"
[constants]
R = 0.25
[grid]
x = [0.0, 1.0]
y = [0.0, 1.0]
cells = [12, 10]
[time]
end = 1e-4
cfl = 0.5
[boundary]
left = "wall"
[fluid.vapour]
gamma = 1.3
cp = 2000
[[region]]
fluid = { air = 0.5, vapour = 0.5 }
pressure = 1e5
temperature = 300
[[region]]
circle = { center = [0.5, 0.5], radius = "R" }
fluid = "water"
pressure = "2e5 + 1e4*x"
temperature = 290
velocity = [-10.0, 0.0]
[output]
images = ["pressure"]
"#;

pub fn set_up(text: &str) -> Result<Simulation, shockdrop::Error> {
    Simulation::new(&Case::from_toml(text)?, &Options::default().backend(Backend::Cpu))
}

fn changed(from: &str, to: &str) -> String {
    assert!(GOOD.contains(from), "{from}");
    GOOD.replacen(from, to, 1)
}

#[test]
fn mistakes_are_shown_at_their_lines() {
    let mistakes: &[(&str, &str, usize, &[&str])] = &[
        (
            "temperature = 300",
            "temprature = 300",
            19,
            &["unknown key `temprature`", "did you mean `temperature`?"],
        ),
        ("temperature = 290", "temperature = 290\nwhere = 0.25", 25, &["true or false"]),
        ("temperature = 290", "temperature = 290\nwhere = 'x<1 and y<1'", 25, &["write &&"]),
        ("[boundary]", "[boundry]", 11, &["did you mean `boundary`?"]),
        ("\"water\"", "\"watre\"", 22, &["unknown fluid `watre`", "did you mean `water`?"]),
        ("\"wall\"", "\"wal\"", 12, &["did you mean `wall`?"]),
        ("[\"pressure\"]", "[\"presure\"]", 27, &["did you mean `pressure`?"]),
        ("gamma = 1.3", "gamma = 1", 14, &["`gamma` is 1", "greater than 1"]),
        ("gamma = 1.3", "gamma = 0.195", 14, &["1/(γ − 1)", "write 6.128"]),
        ("cp = 2000", "cp = 2000\ndensity = 0.7", 16, &["both `cp` and `density`"]),
        ("cp = 2000", "density = 0", 15, &["`density`", "positive"]),
        ("temperature = 300", "temperature = -5", 19, &["kelvin"]),
        (
            "[boundary]",
            "[scheme]\nmodel = 'five-equation'\ninterface = 'sharp'\n[boundary]",
            13,
            &["sharp interface needs"],
        ),
        (
            "temperature = 290",
            "temperature = 290\nshock = { mach = 2, settled = true }",
            25,
            &["the same everywhere"],
        ),
        ("cp = 2000", "cp = -2000", 15, &["`cp`", "positive"]),
        ("cp = 2000", "", 13, &["lacks `cp`"]),
        ("pressure = 1e5", "pressure = -1e5", 18, &["`pressure`", "positive"]),
        ("pressure = 1e5", "pressure = nan", 18, &["not a finite number"]),
        ("[-10.0, 0.0]", "[inf, 0.0]", 25, &["not a finite number"]),
        ("[-10.0, 0.0]", "[1e200, 0.0]", 20, &["beyond the range"]),
        ("air = 0.5", "air = 0.4", 17, &["sum to 0.9"]),
        ("temperature = 300", "temperature = 300\ndensity = 1", 20, &["all three", "exactly two"]),
        ("temperature = 300", "", 18, &["only one", "exactly two"]),
        ("cp = 2000", "cp = 2000\np_inf = 1e8", 23, &["`vapour` and `water` are two liquids"]),
        ("\"wall\"", "\"periodic\"", 12, &["`left` is periodic, but `right` is not"]),
        ("end = 1e-4", "start = 1\nend = 1e-4", 10, &["after the start"]),
        ("cfl = 0.5", "cfl = 0.5\ndt = 1e-6", 11, &["both `cfl` and `dt`"]),
        ("2e5 + 1e4*x", "2e5*sqrt(x - 0.5)", 23, &["fails at x = 0.", "NaN"]),
        ("2e5 + 1e4*x", "2e5*(x - 0.5)", 23, &["must be positive", "at x = 0."]),
        ("2e5 + 1e4*x", "2e5 + 1e4*", 23, &["end of the expression"]),
        ("2e5 + 1e4*x", "2 bar", 23, &["SI units"]),
        ("\"R\"", "\"2R\"", 21, &["write * to multiply"]),
        ("\"R\"", "\"max(1,2,3)\"", 21, &["has 3 arguments", "give it 2"]),
        ("x = [0.0, 1.0]", "x = [0,4*R]", 5, &["expressions in quotes"]),
        ("R = 0.25", "ρ = 0.25", 3, &["stands in quotes"]),
        ("\"R\"", "\"r\"", 21, &["unknown name `r`", "did you mean `R`?"]),
        ("cfl = 0.5", "cfl = 0,5", 10, &["decimal comma"]),
        ("cfl = 0.5", "cfl = \"0,5\"", 10, &["decimal comma"]),
        ("x = [0.0, 1.0]", "x = [0, 1,5]", 5, &["decimal comma"]),
        ("x = [0.0, 1.0]", "x = [1.0, 0.0]", 5, &["lower to a higher"]),
        ("[12, 10]", "[12]", 7, &["needs 2"]),
        ("[12, 10]", "[0, 10]", 7, &["whole number"]),
        ("[12, 10]", "[1e6, 1e6]", 7, &["TB of memory"]),
        (
            "pressure = 1e5",
            "where = \"x < 1\"\npressure = 1e5",
            18,
            &["first region covers everything"],
        ),
        ("temperature = 290", "temperature = 290\nshock = { mach = 0.9 }", 25, &["above 1"]),
        (
            "temperature = 290",
            "temperature = 290\nshock = { pressure = 1e5 }",
            25,
            &["must exceed"],
        ),
        ("images = [\"pressure\"]", "every = 1e-20", 27, &["limit of 1000000 outputs"]),
        (
            "images = [\"pressure\"]",
            "probes = [{ name = \"p\", at = [2, 0] }]",
            27,
            &["within the grid"],
        ),
        (
            "[\"pressure\"]",
            "[{ field = \"pressure\", scale = \"log\", range = [0, 1] }]",
            27,
            &["cannot reach 0"],
        ),
    ];
    set_up(GOOD).unwrap();
    for &(from, to, line, parts) in mistakes {
        let error = set_up(&changed(from, to)).expect_err(to);
        assert_eq!(error.kind(), ErrorKind::Input);
        assert_mentions(
            &error.to_string(),
            &[&[&format!("case:{line}:"), "help: "], parts].concat(),
        );
    }
}

#[test]
fn combinations_that_cannot_work_are_refused_at_their_lines() {
    let round = changed("cells =", "geometry = 'axisymmetric'\ncells =");
    let planar = |from, to| changed(from, to);
    let curved = |from: &str, to: &str| round.replacen(from, to, 1);
    let with = |more: &str| format!("{GOOD}{more}");
    for (text, line, part) in [
        (curved("axisymmetric", "spherical"), 7, "a 2D grid cannot"),
        (curved("y = [0.0, 1.0]", "y = [-1, 1]"), 6, "cannot be negative"),
        (curved("left = \"wall\"", "bottom = 'open'"), 13, "it is the axis"),
        (curved("left = \"wall\"", "top = 'periodic'"), 13, "cannot be periodic"),
        (
            curved("y = [0.0", "y = [0.1").replace("left = \"wall\"", "bottom = 'open'"),
            13,
            "faces the axis",
        ),
        (format!("{round}[physics]\ngravity = [0, -9.81]"), 30, "along a radius"),
        (planar("\"wall\"", "'axis'"), 12, "radius 0"),
        (planar("[\"pressure\"]", "[{ field = 'mach', below = 'speed' }]"), 27, "no half below"),
        (planar("290", "290\nshock = { mach = 2 }\nwave = { pressure = 1 }"), 26, "both"),
        (planar("\"wall\"", "'no-slip'"), 12, "without viscosity"),
        (with("[physics]\nviscosity = true"), 13, "has no `viscosity`"),
        (with("[physics]\nviscosity = 1e-3"), 29, "[fluid.NAME] table"),
        (planar("cp = 2000", "cp = 2000\nconductivity = -1"), 16, "from 0"),
        (with("[physics]\nsurface_tension = -1"), 29, "from 0"),
        (
            with("[physics]\nsurface_tension = 1\n[scheme]\ninterface = 'diffuse'"),
            29,
            "needs sharp",
        ),
        (with("[physics]\nsurface_tension = 1").replace("\"water\"", "'air'"), 29, "lacks one"),
        (with("[physics]\nvapour = 'vapour'"), 13, "no `boiling_point`"),
        (with("[physics]\nvapour = 'water'"), 29, "must be a gas"),
        (with("[physics]\nvapour = 'stem'"), 29, "did you mean `steam`"),
        (with("[physics]\nvapour = 'steam'\n[scheme]\nmodel = 'five-equation'"), 29, "fractional"),
        (with("[[body]]\nname = 'a'"), 28, "no shape"),
        (with("[[body]]\nwhere = 'x > -1'"), 28, "fill the whole grid"),
        (with("[[body]]\nwhere = 'x > t'"), 29, "`t`"),
        (with("[[body]]\npolygon = [[0, 0], [1, 1]]"), 29, "corners"),
        (
            with("probes = [{ name = 'p', at = [0.1, 0.5] }]\n[[body]]\nwhere = 'x < 0.3'"),
            28,
            "within a body",
        ),
        (planar("\"wall\"", "'fixed'").replace("1e5", "'1e5*(1 - 2e4*t)'"), 18, "t = "),
    ] {
        let error = set_up(&text).expect_err(&text).to_string();
        assert_mentions(&error, &[&format!("case:{line}:"), "help: ", part]);
    }
}

#[test]
fn suspect_settings_get_warnings() {
    assert!(set_up(&changed("[12, 10]", "[48, 40]")).unwrap().warnings().is_empty());
    for (from, to, parts) in [
        ("[0.5, 0.5]", "[5, 5]", ["case:20:", "covers no cell"]),
        ("cfl = 0.5", "cfl = 0.8", ["case:10:", "above 0.5"]),
    ] {
        assert_mentions(&set_up(&changed(from, to)).unwrap().warnings().concat(), &parts);
    }
}

#[test]
fn input_past_a_limit_gets_a_short_refusal() {
    let nine: String = (0..9).map(|k| format!("[fluid.g{k}]\ngamma = 1.4\ncp = 1000\n[[region]]\nfluid = 'g{k}'\npressure = 1\ndensity = 1\n")).collect();
    let excesses = [
        (format!("{GOOD}#{}", "x".repeat(1 << 20)), "1 MiB"),
        (changed("[12, 10]", &"[".repeat(100_000)), "80 levels"),
        (changed("R = 0.25", &format!("{}R = 1", "a.".repeat(100_000))), "80 levels"),
        (changed("1e4*x", &"(".repeat(1000)), "64 levels"),
        (changed("1e4*x", &"1+".repeat(100_000)), "4096 characters"),
        (changed("[fluid.vapour]", &format!("[fluid.{}]", "v".repeat(100_000))), "64 bytes"),
        (format!("{GOOD}{nine}"), "limit of 8"),
    ];
    for (text, limit) in excesses {
        let error = Case::from_toml(&text).unwrap_err().to_string();
        assert!(error.contains(limit) && error.len() < 1000, "{error}");
    }
}
