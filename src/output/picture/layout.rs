//! What a picture's pixels mean. It is stored in the PNG file, and the page reads positions and values from it.

use super::canvas::Area;
use serde::Serialize;

/// That of the PNG's text chunk.
pub(crate) const KEYWORD: &str = "shockdrop";

#[derive(Serialize)]
pub(super) struct Layout {
    pub time: f64,
    /// One for each half.
    pub legends: Vec<Legend>,
    #[serde(flatten)]
    pub content: Content,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Content {
    Map(Map),
    /// The points of a 1D profile, and the places of its outline.
    Profile {
        window: [f64; 2],
        points: Vec<(f64, f64)>,
        surfaces: Vec<f64>,
    },
}

#[derive(Serialize)]
pub(super) struct Map {
    /// The pixels that show the field.
    pub area: Area,
    /// Those among them that the time's label hides.
    pub hidden: Option<Area>,
    /// Those of the picture's two axes, unless they are x and y.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub names: Option<[&'static str; 2]>,
    /// Their ends.
    pub window: [[f64; 2]; 2],
    /// From left to right, and from the bottom up: the axis, and whether it is reversed.
    pub axes: [(usize, bool); 2],
}

#[derive(Serialize)]
pub(super) struct Legend {
    pub label: String,
    pub unit: &'static str,
    pub range: [f64; 2],
    pub log: bool,
    #[serde(flatten)]
    pub shades: Option<Shades>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Shades {
    /// 256 of them, from the low end up, each as six hexadecimal digits.
    Colors(String),
    /// From white to black, with darkness rising as a `power` of the place on the scale. The liquid's
    /// values are first multiplied by the `gain`, and a body has the shade `solid`.
    Gray { power: f64, gain: f64, solid: u8 },
}

/// At most twice `count` of a curve's points: the lowest and the highest of each stretch, or a gap.
pub(super) fn thinned(points: &[(f64, f64)], count: usize) -> Vec<(f64, f64)> {
    let extremes = |stretch: &[(f64, f64)]| {
        let by_value = |a: &usize, b: &usize| stretch[*a].1.total_cmp(&stretch[*b].1);
        let indices = 0..stretch.len();
        let mut kept = Vec::from_iter(
            indices.clone().min_by(by_value).into_iter().chain(indices.max_by(by_value)),
        );
        kept.sort_unstable();
        kept.dedup();
        Vec::from_iter(kept.into_iter().map(|index| stretch[index]))
    };
    points.chunks(points.len().div_ceil(count).max(1)).flat_map(extremes).collect()
}
