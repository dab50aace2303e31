//! Outlines, mirror images and turns, read back through each picture's own layout.

use crate::support::*;
use serde_json::Value;
use shockdrop::Case;

/// Each velocity equals its coordinate, so its mirror image does too.
const CASE: &str = "grid = { x = [0, 1.5], y = [0, 1], cells = [60, 40] }
time = { end = 1 }
boundary = { left = 'wall', bottom = 'wall', top = 'wall' }
region = [
    { fluid = 'air', pressure = '1e5*(1 + x + 2*y)', temperature = 300, velocity = ['x', 'y'] },
    { circle = { center = [0.61, 0], radius = 0.33, smooth = 0.5 }, fluid = 'water', pressure = '1e5*(1 + x + 2*y)', temperature = 300, velocity = ['x', 'y'] },
]
";

struct Figure {
    pixels: image::RgbImage,
    layout: Value,
}

impl Figure {
    fn open(dir: &WorkDir, file: &str) -> Figure {
        let bytes = dir.read(file);
        let reader = png::Decoder::new(std::io::Cursor::new(&bytes)).read_info().unwrap();
        let layout = serde_json::from_str(&reader.info().utf8_text[0].get_text().unwrap()).unwrap();
        Figure { pixels: image::load_from_memory(&bytes).unwrap().into_rgb8(), layout }
    }

    fn number(&self, pointer: &str) -> f64 {
        self.layout.pointer(pointer).and_then(Value::as_f64).unwrap()
    }

    /// At shares of the field's width from the left, and of its height from the bottom.
    fn color(&self, [across, up]: [f64; 2]) -> [u8; 3] {
        let area = [0, 1, 2, 3].map(|index| self.number(&format!("/map/area/{index}")));
        self.pixels[((area[0] + across * area[2]) as u32, (area[1] + (1.0 - up) * area[3]) as u32)]
            .0
    }

    fn value(&self, shares: [f64; 2]) -> f64 {
        let [r, g, b] = self.color(shares);
        let mut colors = self.layout["legends"][0]["colors"].as_str().unwrap().as_bytes().chunks(6);
        let level =
            colors.position(|color| color == format!("{r:02x}{g:02x}{b:02x}").as_bytes()).unwrap();
        let [low, high] = [0, 1].map(|end| self.number(&format!("/legends/0/range/{end}")));
        low + (high - low) * level as f64 / 255.0
    }
}

fn figures(backend: &str, images: &[&str]) -> Vec<Figure> {
    let dir = WorkDir::new();
    let named =
        images.iter().enumerate().map(|(index, keys)| format!("{{ name = '{index}', {keys} }}"));
    dir.write("case.toml", format!("{CASE}output.images = [{}]", Vec::from_iter(named).join(", ")));
    dir.expect(0, &format!("run case.toml --out run --steps 0 --backend {backend}"));
    (0..images.len())
        .map(|index| Figure::open(&dir, &format!("run/images/{index}/00000.png")))
        .collect()
}

#[test]
fn a_turn_puts_the_named_direction_up_and_reflects_nothing() {
    let images = ["y", "x", "-y", "-x"].map(|up| format!("field = 'pressure', up = '{up}'"));
    let [across, up] = [0.2, 0.9];
    let points = [[across, up], [up, 1.0 - across], [1.0 - across, 1.0 - up], [1.0 - up, across]];
    for (figure, [x, y]) in
        figures("cpu", &images.each_ref().map(String::as_str)).iter().zip(points)
    {
        assert_near(figure.value([across, up]), 1e5 * (1.0 + 1.5 * x + 2.0 * y), 0.03);
    }
}

#[test]
fn a_mirror_image_has_the_other_sign_of_the_velocity_across_its_wall() {
    let both = "mirror = ['left', 'bottom']";
    let images =
        ["velocity_x", "velocity_y", "pressure"].map(|field| format!("field = '{field}', {both}"));
    for backend in ["cpu", "gpu"] {
        let drawn = figures(backend, &images.each_ref().map(String::as_str));
        assert_eq!(drawn[0].layout["map"]["window"], serde_json::json!([[-1.5, 1.5], [-1.0, 1.0]]));
        for shares in [[0.1, 0.2], [0.1, 0.9], [0.7, 0.3], [0.8, 0.8]] {
            let [x, y]: [f64; 2] = [3.0 * shares[0] - 1.5, 2.0 * shares[1] - 1.0];
            let exact = [x, y, 1e5 * (1.0 + x.abs() + 2.0 * y.abs())];
            drawn
                .iter()
                .zip(exact)
                .for_each(|(figure, exact)| assert_near(figure.value(shares), exact, 0.05));
        }
    }
    let above = &figures("cpu", &["field = 'velocity_y', mirror = 'top'"])[0];
    assert_near(above.value([0.5, 0.6]), -0.8, 0.03);
}

#[test]
fn an_outline_lies_on_the_surface_and_nowhere_else() {
    let images = ["pressure", "schlieren"]
        .map(|field| format!("field = '{field}', outline = true, mirror = 'bottom'"));
    for backend in ["cpu", "gpu"] {
        let drawn = figures(backend, &images.each_ref().map(String::as_str));
        for (figure, color) in drawn.iter().zip([[255; 3], [225, 25, 35]]) {
            for angle in (0..40).map(|step| 0.157 * f64::from(step)) {
                let at = |radius: f64| {
                    figure.color([
                        (0.61 + radius * angle.cos()) / 1.5,
                        0.5 + 0.5 * radius * angle.sin(),
                    ])
                };
                assert!([0.328, 0.33, 0.332].map(at).contains(&color), "{backend} at {angle}");
                assert!(![0.31, 0.35].map(at).contains(&color), "{backend} at {angle}");
            }
        }
    }
}

#[test]
fn what_cannot_be_mirrored_or_turned_is_refused() {
    let (plane, tube) = (Case::from_toml(CASE).unwrap(), Case::shipped("sod").unwrap());
    for (case, keys, cause) in [
        (&plane, "mirror='right'", "no wall"),
        (&plane, "mirror=['top','bottom']", "opposite"),
        (&plane, "mirror='left',crop={x=[0.5,1]}", "leaves out that wall"),
        (&plane, "mirror='top',below='speed'", "no half below"),
        (&plane, "up='z'", "up"),
        (&tube, "mirror='left'", "1D"),
        (&tube, "up='x'", "1D"),
    ] {
        assert_mentions(
            &refusal(case, &[&format!("output.images=[{{field='density',{keys}}}]")]),
            &[cause],
        );
    }
}

#[test]
fn a_figures_size_does_not_depend_on_its_labels() {
    let images = ["[0, 1]", "[-1000, 1000]", "[101324.9, 101325]"]
        .map(|range| format!("field = 'pressure', range = {range}"));
    let drawn = figures("cpu", &images.each_ref().map(String::as_str));
    assert!(drawn.iter().all(|figure| figure.pixels.dimensions() == drawn[0].pixels.dimensions()));
}
