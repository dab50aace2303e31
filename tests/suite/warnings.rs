//! A case that is valid but suspect gets a warning at its line, with the remedy; any other gets none.

use crate::support::*;
use shockdrop::Case;

const TUBE: &str = r#"[grid]
x = [0, 1]
cells = 200
[time]
end = 1e-4
[[region]]
fluid = "air"
pressure = 101325
temperature = 298
[[region]]
box = { x = [0.5, 2] }
fluid = "water"
pressure = 101325
temperature = 298
"#;

const TWO: &str = "scheme.model=two-temperature";

fn warnings(settings: &[&str]) -> Vec<String> {
    CPU.start(&Case::from_toml(TUBE).unwrap().with(settings).unwrap()).warnings().to_vec()
}

/// The one warning, which must show the line that has `marked` on it.
#[track_caller]
fn assert_warns(settings: &[&str], marked: &str, parts: &[&str]) {
    let found = warnings(settings);
    assert_eq!(found.len(), 1, "{found:#?}");
    assert_mentions(&found[0], &[&[marked, "help: "], parts].concat());
}

#[test]
fn a_hot_gas_beside_a_liquid() {
    let hot = "region.1.temperature=900";
    let advice = ["beside gas at 900 K", "two-temperature"];
    assert_warns(&[hot], "14 | temperature", &advice);
    assert_mentions(&warnings(&[hot, "region.2.smooth=6"]).concat(), &advice);
    let blurred_bubble = "region=[{fluid='water',pressure=1e5,temperature=298},\
        {box={x=[0.47,0.53]},smooth=3,fluid='air',pressure=1e5,temperature=900}]";
    assert_mentions(&warnings(&[blurred_bubble]).concat(), &["temperature=900", advice[0]]);
    let along_y = ["grid={x=[0,1],y=[0,1],cells=[4,40]}", "region.2.box={y=[0.5,2]}"];
    assert_warns(&[hot, along_y[0], along_y[1]], "temperature = 298", &advice);
    assert_warns(
        &[hot, "region.2.box.x=[1,2]", "boundary.right=fixed"],
        "temperature = 298",
        &advice,
    );
    assert_warns(
        &["region.1.temperature=1e8", TWO],
        "temperature = 298",
        &["holds the gas within"],
    );
    for valid in
        [&[hot, TWO][..], &[hot, "scheme.model=five-equation"], &["region.1.temperature=293"]]
    {
        assert_eq!(warnings(valid), [""; 0]);
    }
    // The hot gas does not touch the water.
    assert_eq!(warnings(&["region.1.temperature=298 + 600*(x < 0.2)"]), [""; 0]);
}

#[test]
fn a_shock_in_bubbly_water_with_two_temperatures() {
    let shock = ["region.2.fluid={water=0.5,air=0.5}", "region.2.shock={mach=3}", TWO];
    assert_warns(&shock, "10 | [[region]]", &["uncertain by some percent"]);
    assert_eq!(warnings(&[shock[1], TWO]), [""; 0]);
}

#[test]
fn values_in_other_units() {
    let celsius = warnings(&["region.1.temperature=20", "region.2.temperature=20"]);
    assert_eq!(celsius.len(), 2);
    assert_mentions(&celsius[0], &[":9:", "Celsius", "293.15"]);
    assert_mentions(&celsius[1], &[":14:", "Celsius", "15239 kg/m³"]);

    let handbook = "fluid.water={gamma=7.15,p_inf=3.309e8,cp=4186}";
    assert_warns(&[handbook], "cp=4186", &["308.", "`density` in place of `cp`"]);
    assert_warns(&["fluid.air={gamma=1.4,cp=1.007}"], "cp=1.007", &["kJ"]);
    let grams = "region=[{fluid='water',pressure=1e5,density=1}]";
    assert_warns(&[grams], "density=1", &["g/cm³", "write 1000"]);
    let table = "fluid.water={gamma=6.12,p_inf=3.43e8,density=1.025}";
    assert_warns(&[table], "density=1.025", &["g/cm³", "write 1025"]);
    let compressed = "region=[{fluid='air',pressure=1e6,density=0.012}]";
    assert_warns(&[compressed], "density=0.012", &["g/cm³", "write 12"]);
    assert_warns(&["fluid.air={gamma=1.4,cp=1.007}", "region.1.pressure=5e5"], "cp=1.007", &["kJ"]);
}

#[test]
fn a_case_without_dimensions_or_with_cold_or_soft_liquids_is_not_suspect() {
    let valid: [&[&str]; 4] = [
        &[
            "fluid={air={gamma=1.4,cp=3.5},water={gamma=5.5,p_inf=1.505,cp=1}}",
            "region=[{fluid='air',pressure=1,temperature=1},{where='x>0.5',fluid='water',pressure=1e-3,temperature=1}]",
        ],
        &[
            "region=[{fluid='air',pressure=1,temperature=1},{where='x>0.5',fluid='air',pressure=0.1,density=1e-3}]",
        ],
        &[
            "fluid.oxygen={gamma=2.5,p_inf=4e8,cp=6500}",
            "region=[{fluid='oxygen',pressure=1e5,temperature=90},{where='x>0.5',fluid='air',pressure=1e5,temperature=90}]",
        ],
        &["fluid.water={gamma=3,p_inf=1e6,density=1000}"],
    ];
    for settings in valid {
        assert_eq!(warnings(settings), [""; 0], "{settings:?}");
    }
}

#[test]
fn a_shape_that_the_grid_distorts() {
    // Four cells stand for π·1.5² = 7.07.
    let circle = [
        "grid={x=[0,1],y=[0,1],cells=[20,20]}",
        "region.2.circle={center=[0.5,0.5],radius=0.075}",
        "region.2.fluid=helium",
    ];
    assert_warns(&circle, "radius=0.075", &["43.", "too small", "smooth"]);
    assert_warns(&["region.2.box.x=[0.5,0.513]"], "0.513", &["15.4% too large"]);
    let mended = [circle[0], circle[1], circle[2], "region.2.smooth=0.3", "grid.cells=[40,40]"];
    let half_outside = [circle[0], "region.2.circle={center=[0,0.5],radius=0.4}"];
    let cut = [circle[0], "region.2.circle={center=[0.5,0.5],radius=0.4}", "region.2.where=x>0.5"];
    for valid in [&mended[..], &half_outside, &cut] {
        assert_eq!(warnings(valid), [""; 0], "{valid:?}");
    }
}

const SQUARE: &str = "grid={x=[0,1],y=[0,1],cells=[40,40]}";

#[test]
fn a_drop_or_a_bubble_of_under_four_cells() {
    let drop = |radius: f64| {
        format!(
            "region.2={{circle={{center=[0.4,0.6],radius={radius}}},smooth=0.3,fluid='water',pressure=101325,temperature=298}}"
        )
    };
    assert_warns(&[SQUARE, &drop(0.09)], "radius=0.09", &["drop is only 3.6 cells", "refine"]);
    let inverted = [SQUARE, &drop(0.09), "region.1.fluid=water", "region.2.fluid=air"];
    assert_warns(&inverted, "radius=0.09", &["bubble is only 3.6 cells"]);
    assert_eq!(warnings(&[SQUARE, &drop(0.11)]), [""; 0]);
    let over_a_pool = "region=[{fluid='air',pressure=1e5,temperature=298},\
        {box={y=[-1,0.45]},fluid='water',pressure=1e5,temperature=298},\
        {circle={center=[0.4,0.6],radius=0.09},smooth=0.3,fluid='water',pressure=1e5,temperature=298}]";
    assert_warns(&[SQUARE, over_a_pool], "radius=0.09", &["drop is only 3.6 cells"]);
    assert_eq!(warnings(&[SQUARE, &drop(0.09), "region.2.fluid=helium"]), [""; 0]);
}

/// By Keller and Miksis it shrinks to 0.32 of its radius, and then grows again.
#[test]
fn a_bubble_that_collapses_to_under_four_cells_is_reported_also_after_a_resume() {
    let (dir, run) =
        (WorkDir::new(), "run spherical-collapse --backend cpu --set output.images=[]");
    let coarse = format!("{run} --set grid.cells=44 --out coarse");
    let parts = ["bubble is under 4 cells in radius", "refine the grid"];
    assert_mentions(&dir.expect(0, &format!("{coarse} --steps 800")), &parts);
    assert!(dir.summary("coarse")["time"].as_f64().unwrap() > 14e-6, "it has grown again");
    dir.expect(0, &format!("{coarse} --resume"));
    let summary = dir.summary("coarse");
    let [warning] = &summary["warnings"].as_array().unwrap()[..] else { panic!("{summary}") };
    assert_mentions(warning.as_str().unwrap(), &parts);

    dir.expect(0, &format!("{run} --set grid.cells=56 --out fine"));
    assert_eq!(dir.summary("fine")["warnings"], serde_json::json!([]));
}

#[test]
fn a_quarter_of_a_bubble_counts_as_whole_and_a_drop_that_leaves_as_large() {
    let dir = WorkDir::new();
    let run = |radius: f64, velocity: f64, side: &str| {
        dir.write("case.toml", format!(
            "grid = {{ x = [0, 16], y = [0, 16], cells = [16, 16] }}
            time = {{ end = 0.02 }}
            scheme = {{ interface = 'sharp' }}
            boundary = {{ left = '{side}', bottom = 'wall' }}
            output = {{ images = [] }}
            region = [
                {{ fluid = 'air', pressure = 1e5, temperature = 298, velocity = [{velocity}, 0] }},
                {{ where = 'hypot(x + {velocity}/100, y) < {radius}', fluid = 'water', pressure = 1e5, temperature = 298, velocity = [{velocity}, 0] }},
            ]"
        ));
        dir.expect(0, "run case.toml --backend cpu --out run --force");
        dir.summary("run")["warnings"].to_string()
    };
    assert_mentions(&run(3.0, 0.0, "wall"), &["drop is under 4 cells"]);
    assert_eq!(run(5.0, 0.0, "wall"), "[]");
    assert_eq!(run(4.6, -800.0, "outflow"), "[]");
}

#[test]
fn a_jet_is_no_small_drop_and_an_atmosphere_hides_no_small_bubble() {
    let dir = WorkDir::new();
    let run = |setting: &str, regions: &str| {
        dir.write(
            "case.toml",
            format!(
                "{setting}
            time = {{ end = 0.03 }}
            scheme = {{ model = 'two-temperature' }}
            output = {{ images = [] }}
            region = [{{ fluid = 'air', pressure = 1e7, temperature = 298 }}, {regions}]"
            ),
        );
        dir.expect(0, "run case.toml --backend cpu --out run --force");
        dir.summary("run")["warnings"].to_string()
    };
    let water = "fluid = 'water', pressure = 1e7, temperature = 298";
    let inlet = "grid = { x = [0, 16], y = [0, 16], cells = [16, 16] }\nboundary.left = 'fixed'";
    let jet = format!("{{ where = 'x < 0', {water}, velocity = [50, 0] }}");
    assert_eq!(run(inlet, &jet), "[]");
    let bubble =
        "circle = { center = 0, radius = 5 }, fluid = 'helium', pressure = 1e5, temperature = 298";
    let layers = format!("{{ where = 'x < 12', {water} }}, {{ {bubble} }}");
    let sphere = "grid = { geometry = 'spherical', x = [0, 40], cells = 40 }";
    assert_mentions(&run(sphere, &layers), &["bubble is under 4 cells"]);
}

#[test]
fn an_edge_that_is_foam_or_changes_a_mass() {
    let (wide, shock) = ("region.2.smooth=1.5", "region.1.shock={mach=1.1}");
    assert_warns(&[TWO, wide, shock], "[0.5, 2]", &["layer of foam", "smooth = 0.5"]);
    assert_warns(&[wide, "region.1.pressure=3e5"], "[0.5, 2]", &["layer of foam"]);
    let capillary = [wide, "region.1.pressure=3e5", "physics.surface_tension=0.07"];
    assert_warns(&capillary, "[0.5, 2]", &["layer of foam"]);
    for valid in
        [&[wide][..], &[TWO, shock, "region.2.smooth=0.5"], &[wide, shock, "region.2.fluid=air"]]
    {
        assert_eq!(warnings(valid), [""; 0], "{valid:?}");
    }
    // With α = (1 + tanh 2x)/2 the gas has α(1 + 99(1 − α)) of its density: 99 × 0.22 more at each
    // edge, beside 20 cells.
    let cavity = "region=[{fluid='water',pressure=1e7,temperature=298},\
        {box={x=[0.4,0.5]},smooth=0.5,fluid='air',pressure=1e5,temperature=298}]";
    assert_warns(&[TWO, cavity], "[0.4,0.5]", &["mass 21", "too large"]);
    assert_eq!(warnings(&[TWO, cavity, "region.2.smooth=0"]), [""; 0]);
}

#[test]
fn laplaces_pressure_neither_changes_a_mass_nor_drives_a_flow() {
    let bubble = [
        "grid={geometry='axisymmetric',x=[-2e-6,2e-6],y=[0,2e-6],cells=[48,24]}",
        "physics.surface_tension=0.072",
        "region.1.fluid=water",
        "region.2={circle={center=[0,0],radius=1e-6},fluid='air',pressure=245325,temperature=298}",
        "body=[{where='y > 1.6e-6 + x/10'}]",
    ];
    assert_eq!(warnings(&bubble), [""; 0]);
    assert_mentions(
        &warnings(&[&bubble[..], &["region.2.pressure=1e7"]].concat()).concat(),
        &["too small"],
    );
}

#[test]
fn a_circle_off_the_axis() {
    let round = "grid={geometry='axisymmetric',x=[0,1],y=[0,1],cells=[40,40]}";
    let off = "region.2.circle={center=[0.7,0.5],radius=0.2}";
    assert_warns(&[round, off], "[0.7,0.5]", &["a ring", "y = 0"]);
    let body = "body=[{circle={center=[0.2,0.5],radius=0.1}}]";
    assert_warns(&[round, body], "[0.2,0.5]", &["a ring"]);
    assert_eq!(
        warnings(&[round, off, "region.2.circle.center=[0.7,0]", "region.2.smooth=0.3"]),
        [""; 0]
    );
    assert_eq!(warnings(&[SQUARE, off]), [""; 0]);
}

#[test]
fn a_slanting_body_that_is_thin_or_in_slow_liquid() {
    let plate = |thickness: f64| {
        let (low, high) = (0.3 + thickness, 0.4 + thickness);
        format!("body=[{{polygon=[[0.05,0.3],[0.45,0.4],[0.45,{high}],[0.05,{low}]]}}]")
    };
    for thickness in [0.002, 0.035] {
        assert_warns(&[SQUARE, &plate(thickness)], "polygon", &["thinner than two cells"]);
    }
    let wedge = "body=[{polygon=[[0.05,0],[0.45,0],[0.45,0.15]]}]";
    let angle =
        "body=[{polygon=[[0.1,0.3],[0.4,0.3],[0.4,0.325],[0.125,0.325],[0.125,0.6],[0.1,0.6]]}]";
    for valid in [&plate(0.06), wedge, angle, "body=[{box={x=[0.1,0.4],y=[0.3,0.325]}}]"] {
        assert_eq!(warnings(&[SQUARE, valid]), [""; 0], "{valid}");
    }

    let (cylinder, slow) =
        ("body=[{circle={center=[0.75,0.5],radius=0.1}}]", "region.2.velocity=[5,0]");
    assert_warns(&[SQUARE, cylinder, slow], "circle", &["Mach number of 0.0032", "p_inf"]);
    let (in_the_air, pushed) = (cylinder.replace("0.75", "0.25"), "region.2.pressure=1.2e5");
    assert_warns(&[SQUARE, &in_the_air, slow], "circle", &["Mach number of 0.0032"]);
    assert_warns(&[SQUARE, cylinder, pushed, "time.end=1"], "circle", &["Mach number of 0.0038"]);
    let valid: [&[&str]; 5] = [
        &[cylinder],
        &[cylinder, pushed],
        &[cylinder, "region.2.velocity=[300,0]"],
        &[cylinder, slow, "region.2.pressure=8e6"],
        &["body=[{box={x=[0.7,0.8],y=[0.4,0.6]}}]", slow],
    ];
    for settings in valid {
        assert_eq!(warnings(&[&[SQUARE], settings].concat()), [""; 0], "{settings:?}");
    }
}

#[test]
fn settings_that_can_have_no_effect() {
    assert_warns(&[TWO, "region.2.fluid=helium"], "two-temperature", &["has no liquid"]);
    let backwards = ["region.2.fluid=air", "region.2.shock={mach=2,direction='+x',settled=true}"];
    assert_warns(&backwards, "settled=true", &["cannot be settled", "direction"]);
}

#[test]
fn a_fluids_density_stands_in_for_its_cp() {
    let case = Case::from_toml(TUBE)
        .unwrap()
        .with(&["fluid.water={gamma=6.12,p_inf=3.43e8,density=1025}"]);
    assert_near(
        CPU.start(&case.unwrap()).snapshot().unwrap().field("density").unwrap()[199],
        1025.0,
        1e-7,
    );
}

#[test]
fn surroundings_that_will_not_do_what_they_seem_to() {
    let down = "physics.gravity=9.81";
    assert_warns(&[down], "10 | [[region]]", &["far from hydrostatic", "+ 10033*(x - x0)"]);
    assert_eq!(warnings(&[down, "region.2.pressure=101325 + 1000*9.81*(x - 0.5)"]), [""; 0]);

    let timed = "region.1.pressure=101325*(1 + t)";
    assert_warns(&[timed], "6 | [[region]]", &["beyond no fixed side"]);
    assert_eq!(warnings(&[timed, "boundary.left=fixed"]), [""; 0]);
    assert_eq!(warnings(&[timed, "constants.t=1e-3"]), [""; 0]);

    let loud = "region.2.wave={pressure='1e6*sin(1e6*t)',direction='-x'}";
    assert_warns(&[loud, "boundary.right=fixed"], "1e6*sin", &["tension is cut off"]);
    let falling = "region.1.pressure=101325*(0.5 + x)";
    assert_warns(&[falling, "boundary.left=open"], "101325*(0.5", &["beyond an open side"]);
    assert_warns(&["body=[{box={x=[3,4]}}]"], "x=[3,4]", &["blocks no cell"]);
}
