//! The picture of a 1D field.

use super::layout::{Content, Layout, Legend, thinned};
use super::plot::{self, Curve, Plot, Style};
use super::{Picture, time_label};
use crate::case::Case;
use crate::case::plan::Image;
use crate::contour::{crossings, depth};
use crate::snapshot::Moment;

/// The layout keeps the extremes of so many stretches of cells.
const STRETCHES: usize = 2000;

/// An outline is a vertical line at each surface among the [`liquid_bytes`](super::liquid_bytes).
pub(super) fn draw(
    case: &Case,
    image: &Image,
    moment: Moment,
    values: Vec<f64>,
    liquid: &[u8],
) -> Picture {
    let axis = case.grid().axes[0];
    let x = moment.in_laboratory(axis.centres());
    let window = image.crop[0].unwrap_or(axis.range).map(|x| x + moment.frame_position);
    let mut curves = vec![Curve::line("", x.iter().copied().zip(values))];
    let shown = curves[0].points.iter().filter(|point| (window[0]..=window[1]).contains(&point.0));
    let points = thinned(&Vec::from_iter(shown.copied()), STRETCHES);
    let liquid = if image.outline { liquid } else { &[] };
    let mut depths = Vec::from_iter(liquid.iter().map(|&byte| depth(f64::from(byte) / 255.0)));
    case.problem().blank_solids(0, &mut depths, f64::NAN);
    let surfaces = crossings(&x, &depths);
    let upright =
        |&x: &f64| Curve::line("", [(x, -f64::INFINITY), (x, f64::INFINITY)]).styled(Style::Exact);
    curves.extend(surfaces.iter().map(upright));
    let plot = Plot {
        title: case.title().into(),
        note: time_label(case, moment.time),
        labels: ["x (m)".into(), image.field.caption(case.fluids())],
        ranges: [Some(window), image.range],
        log: [false, image.log],
        curves,
    };
    let (label, unit) = (image.field.label(case.fluids()), image.field.unit());
    let legend =
        Legend { label, unit, range: plot.scales()[1].range, log: image.log, shades: None };
    let content = Content::Profile { window, points, surfaces };
    Picture {
        layout: Some(Layout { time: moment.time, legends: vec![legend], content }),
        ..plot::draw(&[plot])
    }
}
