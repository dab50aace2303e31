//! The pictures that a GPU paints are those that the host draws.

use crate::support::*;
use shockdrop::Case;

/// In units far from SI's, with a body, an open side and cells that widen.
const CASE: &str = "[grid]
geometry = 'axisymmetric'
x = [0, 1]
y = [0, 0.6]
fine = { x = [0, 0.6] }
cells = [23, 21]
growth = 1.1
[time]
end = 4e-5
[scheme]
model = 'two-temperature'
[boundary]
right = 'open'
[[region]]
fluid = 'water'
pressure = '3e8*(2 + sin(9*x + 5*y))'
temperature = '300 + 40*x'
velocity = ['200*cos(7*y)', '90*sin(6*x)*y']
[[region]]
circle = { center = [0.31, 0], radius = 0.22, smooth = 0.5 }
fluid = 'air'
pressure = 2e8
temperature = 900
[[body]]
circle = { center = [0.62, 0.33], radius = 0.13 }
";

fn pixels(dir: &WorkDir, file: &str) -> image::RgbImage {
    image::load_from_memory(&dir.read(file)).unwrap().into_rgb8()
}

fn compare(images: &[String]) {
    let dir = WorkDir::new();
    dir.write(
        "case.toml",
        format!("{CASE}[output]\nevery = 4e-5\nimages = [{}]", images.join(", ")),
    );
    for backend in ["cpu", "gpu"] {
        dir.expect(0, &format!("run case.toml --backend {backend} --out {backend}"));
    }
    assert_eq!(dir.list("gpu/images").len(), images.len());
    for name in dir.list("cpu/images") {
        let [host, device] =
            ["cpu", "gpu"].map(|run| pixels(&dir, &format!("{run}/images/{name}/00001.png")));
        assert_eq!(host.dimensions(), device.dimensions());
        // Neighbouring colours differ by under 6. The host's gradients end at the open side, and the device's do not.
        let unlike = host.iter().zip(device.iter()).filter(|(a, b)| a.abs_diff(**b) > 6).count();
        let allowed = if name.contains("vorticity") { 0.03 } else { 0.001 };
        assert!(
            (unlike as f64) < allowed * host.len() as f64,
            "{name}: {unlike} of {}",
            host.len()
        );
    }
}

#[test]
fn each_kind_of_scale() {
    compare(
        &[
            "{ field = 'schlieren', below = { field = 'speed', range = [0, 300] } }",
            "{ field = 'density', scale = 'log', crop = { x = [0.1, 0.7], y = [0.1, 0.5] } }",
        ]
        .map(String::from),
    );
}

#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn every_field() {
    let names = CPU.start(&Case::from_toml(CASE).unwrap()).snapshot().unwrap().field_names();
    compare(&Vec::from_iter(
        names.iter().map(|name| format!("{{ field = '{name}', colors = 'viridis' }}")),
    ));
}

/// A snapshot needs the state, so with those every output ends a batch.
#[test]
fn outputs_within_a_batch_are_those_at_its_end() {
    let dir = WorkDir::new();
    let run = "run bubble-collapse --backend gpu --set grid.cells=[40,25] --set output.every_steps=2 --set output.history_steps=7 --set output.probes=[{name='a',at=[0.008,0]}]";
    dir.expect(0, &format!("{run} --out singly --set output.fields=[npz]"));
    dir.expect(0, &format!("{run} --out batched --steps 31"));
    dir.expect(0, &format!("{run} --out batched --resume"));
    let pictures = dir.list("singly/images/schlieren");
    assert!(pictures.len() > 25 && pictures == dir.list("batched/images/schlieren"));
    let pictures = pictures.iter().map(|name| format!("images/schlieren/{name}"));
    for file in pictures.chain(["history.csv", "final.npz"].map(String::from)) {
        assert!(
            dir.read(&format!("singly/{file}")) == dir.read(&format!("batched/{file}")),
            "{file}"
        );
    }
}
