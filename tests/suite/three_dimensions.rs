//! The solver over three axes: against 2D, against itself mirrored, and on each back end.

use crate::support::*;
use shockdrop::{Backend, Case, Options, Precision, Simulation, Snapshot};

const AXES: [&str; 3] = ["x", "y", "z"];
const SIDES: [[&str; 2]; 3] = [["left", "right"], ["bottom", "top"], ["back", "front"]];

pub fn everything() -> Case {
    Case::from_toml(include_str!("everything_in_3d.toml")).unwrap()
}

/// Smooth flow that varies along two of the grid's `axes`, and is periodic along the third if there is one.
fn laid(axes: &[usize], settings: &[&str]) -> Case {
    let in_order = |values: [&str; 3]| {
        let place = |axis| axes.iter().position(|&own| own == axis).unwrap();
        Vec::from_iter((0..axes.len()).map(|axis| values[place(axis)])).join(", ")
    };
    let [a, b] = [0, 1].map(|place| AXES[axes[place]]);
    let ends = axes.iter().map(|&axis| format!("{} = [0, 1], ", AXES[axis]));
    let sides = axes.iter().zip([["wall", "fixed"], ["periodic"; 2], ["periodic"; 2]]).map(
        |(&axis, [low, high])| {
            format!("{} = '{low}', {} = '{high}'", SIDES[axis][0], SIDES[axis][1])
        },
    );
    let velocity = [format!("'30*sin(2*pi*{b})*{a}'"), format!("'-40 + 30*cos(pi*{a})'")];
    let text = format!(
        "grid = {{ {} cells = [{}] }}
        time = {{ end = 5e-5, dt = 5e-6 }}
        boundary = {{ {} }}
        physics = {{ gravity = [{}], viscosity = true, conduction = true }}
        fluid.water = {{ viscosity = 500, conductivity = 1e6 }}
        [[region]]
        fluid = {{ water = '0.5 + 0.2*sin(2*pi*({a} - {b}))', air = '0.5 - 0.2*sin(2*pi*({a} - {b}))' }}
        pressure = '1e8*(2 + cos(pi*{a})*sin(2*pi*{b}))'
        temperature = '300 + 20*cos(2*pi*{a})'
        velocity = [{}]",
        String::from_iter(ends),
        in_order(["21", "19", "3"]),
        Vec::from_iter(sides).join(", "),
        in_order(["-1e4", "0", "0"]),
        in_order([&velocity[0], &velocity[1], "0"]),
    );
    Case::from_toml(&text).unwrap().with(settings).unwrap()
}

fn equals_2d_in_each_plane(target: Target, model: &str) {
    let flat = CPU.solve(&laid(&[0, 1], &[model]));
    for axes in [[0, 1, 2], [1, 2, 0], [2, 0, 1]] {
        let deep = target.solve(&laid(&axes, &[model]));
        let ([nx, ny, _], velocity) =
            (deep.cells_3d(), axes.map(|axis| format!("velocity_{}", AXES[axis])));
        let names = [("velocity_x", &velocity[0][..]), ("velocity_y", &velocity[1])];
        for (name, own) in names.into_iter().chain(["density", "pressure"].map(|name| (name, name)))
        {
            let (found, plane) = (deep.field(own).unwrap(), flat.field(name).unwrap());
            let expected = (0..found.len()).map(|cell| {
                let at = [cell % nx, cell / nx % ny, cell / (nx * ny)];
                plane[at[axes[1]] * 21 + at[axes[0]]]
            });
            let difference = distance(&found, &Vec::from_iter(expected));
            assert!(
                difference < target.pick(1e-13, 1e-5),
                "{own}, {axes:?}, {target:?}: {difference:e}"
            );
        }
        assert!(largest_error(&deep, &velocity[2], 0.0) < target.pick(1e-12, 1e-4));
    }
}

#[test]
fn a_2d_problem_in_each_plane_gives_the_2d_answer() {
    for precision in [Precision::F64, Precision::F32] {
        for model in ["scheme.model=fractional", "scheme.model=two-temperature"] {
            equals_2d_in_each_plane(Target { precision, ..CPU }, model);
        }
    }
}

#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn a_2d_problem_in_each_plane_gives_the_2d_answer_on_the_gpu() {
    equals_2d_in_each_plane(best_gpu(), "scheme.model=fractional");
}

/// A drop with surface tension, struck by a pressure that is even in each coordinate.
fn struck_drop(settings: &[&str]) -> Case {
    let text = "grid = { x = [-1, 1], y = [-1, 1], z = [-1, 1], cells = [18, 18, 18] }
        time = { end = 5e-4 }
        scheme = { model = 'two-temperature' }
        physics = { surface_tension = 1e4 }
        region = [
            { fluid = 'air', pressure = '1e6*(1 + 9*(abs(x) + abs(y) + abs(z) > 1.3))', temperature = 300 },
            { sphere = { center = [0, 0, 0], radius = 0.55 }, fluid = 'water', pressure = 1e6, temperature = 300 },
        ]";
    Case::from_toml(text).unwrap().with(settings).unwrap()
}

#[test]
fn an_octant_between_walls_equals_the_whole_and_no_axis_is_special() {
    let whole = CPU.solve(&struck_drop(&[]));
    let octant = CPU.solve(&struck_drop(&[
        "grid={x=[0,1],y=[-1,0],z=[0,1],cells=[9,9,9]}",
        "boundary={left='wall',top='wall',back='wall'}",
    ]));
    let read = |end: &Snapshot, name, size: usize, to: fn([usize; 3]) -> [usize; 3]| {
        let values = end.field(name).unwrap();
        let cells =
            (0..size.pow(3)).map(|cell| to([cell % size, cell / size % size, cell / size / size]));
        Vec::from_iter(cells.map(|[i, j, k]| values[(k * 18 + j) * 18 + i]))
    };
    for name in ["density", "pressure", "velocity_x", "velocity_y", "velocity_z"] {
        let part = read(&whole, name, 9, |[i, j, k]| [i + 9, j, k + 9]);
        let difference = distance(&octant.field(name).unwrap(), &part);
        assert!(difference < 1e-9, "{name}: {difference:e}");
    }
    let turned = read(&whole, "velocity_y", 18, |[i, j, k]| [k, i, j]);
    let difference = distance(&turned, &whole.field("velocity_x").unwrap());
    assert!(difference < 1e-9, "{difference:e}");
}

#[test]
fn the_gpu_agrees_with_the_cpu_with_all_effects() {
    let (case, target) = (everything().with(&["time.end=2e-5"]).unwrap(), best_gpu());
    let (name, difference) = largest_difference(&target.solve(&case), &CPU.solve(&case));
    assert!(difference < target.pick(1e-10, 1e-3), "{name}: {difference:e}");
}

fn quiet_tiles_change_no_bit(backend: Backend, cells: &str, threads: [usize; 2]) {
    let case = struck_drop(&[
        cells,
        "physics={}",
        "boundary={bottom='periodic',top='periodic',back='wall'}",
        "region.1.pressure=1e6",
        "region.2.pressure=1e8",
        "region.2.sphere={center=[0.7,0.95,-0.6],radius=0.15}",
    ]);
    let [quiet, every] = [false, true].map(|every_cell| {
        let options = Options::default().backend(backend).precision(Precision::F32);
        let options = options.every_cell(every_cell).threads(threads[usize::from(every_cell)]);
        let mut simulation = Simulation::new(&case, &options).unwrap();
        (0..8).for_each(|_| simulation.step().unwrap());
        simulation.snapshot().unwrap()
    });
    assert_eq!(largest_difference(&quiet, &every).1, 0.0);
}

#[test]
fn quiet_tiles_and_threads_change_no_bit() {
    quiet_tiles_change_no_bit(Backend::Cpu, "grid.cells=[200,45,30]", [3, 1]);
}

#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn quiet_tiles_change_no_bit_on_the_gpu() {
    quiet_tiles_change_no_bit(Backend::Gpu, "grid.cells=[70,50,34]", [0, 0]);
}

#[test]
fn a_grid_that_follows_a_drop_keeps_it_in_place() {
    let case = struck_drop(&[
        "physics={}",
        "grid.follow=water",
        "region.1.pressure=1e6",
        "region.1.velocity=[400,0,0]",
        "region.2.velocity=[400,0,0]",
        "time.end=3e-3",
    ]);
    let end = CPU.solve(&case);
    let (water, x) = (end.field("volume_fraction_water").unwrap(), end.x());
    let moment: f64 = water.iter().zip(x.iter().cycle()).map(|(share, x)| share * x).sum();
    assert_near(moment / water.iter().sum::<f64>(), 1.2, 0.01);
}

#[test]
fn what_3d_lacks_is_refused_at_its_line() {
    let case = struck_drop(&["physics={}", "scheme.model=fractional"]);
    for (setting, said) in [
        ("scheme.model=five-equation", "1D and 2D"),
        ("body=[{box={x=[0,1]}}]", "3D"),
        ("grid.geometry=axisymmetric", "z"),
        ("output.images=[{field='density',slice={x=3}}]", "within the grid"),
        ("output.images=[{field='density',slice={x=0},through='z'}]", "both"),
        ("output.probes=[{name='a',at=[0,0]}]", "3"),
        ("grid.cells=[3000,3000,3000]", "memory"),
    ] {
        assert_mentions(&refusal(&case, &[setting]), &[said]);
    }
    let flat = Case::shipped("bubble-collapse").unwrap();
    assert_mentions(&refusal(&flat, &["output.images=[{field='density',through='z'}]"]), &["3D"]);
}

/// The CPU has other kernels for two fluids, for up to four, and for more.
#[test]
fn any_number_of_fluids_gives_the_2d_answer() {
    let fluids = ["air", "helium", "argon", "co2", "sf6", "nitrogen", "steam", "water"];
    for count in 1..=fluids.len() {
        let share = |name: &&str| format!("{name} = '1/{count}'");
        let mixture = Vec::from_iter(fluids[..count].iter().map(share)).join(", ");
        let [plane, space] = ["cells = [20, 8]", "z = [0, 1], cells = [20, 8, 1]"].map(|cells| {
            let text = format!(
                "grid = {{ x = [0, 1], y = [0, 1], {cells} }}
                time = {{ end = 5e-5, dt = 5e-6 }}
                region = [{{ fluid = {{ {mixture} }}, pressure = '1e5*(2 + x*y)', temperature = 400 }}]"
            );
            CPU.solve(&Case::from_toml(&text).unwrap())
        });
        for name in ["pressure", "velocity_y"] {
            let difference = distance(&space.field(name).unwrap(), &plane.field(name).unwrap());
            assert!(difference < 1e-10, "{name} with {count} fluids: {difference:e}");
        }
    }
}
